//! Three views of four points with one unknown focal length, from depths.

use gpuhc_core::{Options, Result, Solver, polysystem};
use nalgebra::{Vector2, Vector3};

use super::{FocalPoses, UncalibratedTriplet, poses_of};
use crate::problem::{Seeded, real_roots, shipped};
use crate::{Pose, Problem, RealRoot, Reason};

polysystem! {
    /// The tetrahedron of the points `d (g, f)` has one shape in all views: five inner products of
    /// its edges agree, and so does its volume. A sixth inner product in the volume's place would
    /// admit mirror images, and make the true root singular in a planar scene.
    ///
    /// `s` is `f^2`. The first point has `depth` (1 in the first view) and the image `(x, 0)`; the
    /// others are deeper by `relief`, and their images lie `offset` from it.
    pub struct Block {
        unknowns { s, depth: [Scalar; 2], relief: [Vector<3>; 3] }
        params { x: [Scalar; 3], offset: [[Vector<2>; 3]; 3] }
        equations {
            fn shape(s, depth, relief, x, offset) {
                fn edge(depth, relief, offset) {
                    [(depth + relief) * offset[0], (depth + relief) * offset[1], relief]
                }
                fn inner(a, b, x, s) {
                    (a[0] + x * a[2]) * (b[0] + x * b[2]) + a[1] * b[1] + s * a[2] * b[2]
                }
                let a = edge(depth, relief[0], offset[0]);
                let b = edge(depth, relief[1], offset[1]);
                let c = edge(depth, relief[2], offset[2]);
                [
                    inner(a, a, x, s), inner(a, b, x, s), inner(b, b, x, s),
                    inner(a, c, x, s), inner(b, c, x, s), dot(c, cross(a, b)),
                ]
            }
            let first = shape(s, 1, relief[0], x[0], offset[0]);
            for v in 1..3 {
                shape(s, depth[v - 1], relief[v], x[v], offset[v]) == first;
            }
        }
    }
}

/// Trifocal pose with an unknown focal length, from four points.
#[derive(Clone, Copy, Debug)]
pub struct TrifocalFocal;

/// The normalised images in the block's order of points.
pub struct Frame {
    order: [usize; 4],
    images: [[Vector2<f64>; 4]; 3],
    unit: f64,
}

impl Problem for TrifocalFocal {
    type Input = UncalibratedTriplet;
    type Solution = FocalPoses;
    type Block = Block;
    type Params = BlockParams;
    type Frame = Frame;

    const CHARTS: usize = 2;
    const RETRY_WITH_ENDGAME: bool = false;

    fn prepare(input: &Self::Input, chart: usize) -> Result<(BlockParams, Frame), Reason> {
        let (images, unit) = input.normalised()?;
        // The equations lean on the first three points, which must not be collinear.
        let area = |[i, j, k, _]: &[usize; 4]| -> f64 {
            images.iter().map(|g| (g[*j] - g[*i]).perp(&(g[*k] - g[*i])).powi(2)).sum()
        };
        let orders = [[0, 1, 2, 3], [1, 2, 3, 0], [2, 3, 0, 1], [3, 0, 1, 2]];
        let mut order =
            orders.into_iter().max_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or(orders[0]);
        order[..3].rotate_left(chart % 3);
        let images = images.map(|view| order.map(|i| view[i]));
        let offset = images.map(|g| {
            let axis = g[0].try_normalize(0.0).unwrap_or(Vector2::x());
            [1, 2, 3].map(|i| Vector2::new(axis.dot(&(g[i] - g[0])), axis.perp(&(g[i] - g[0]))))
        });
        Ok((BlockParams { x: images.map(|g| g[0].norm()), offset }, Frame { order, images, unit }))
    }

    fn recover(_: &Self::Input, frame: &Frame, root: &RealRoot<Self>) -> Option<FocalPoses> {
        let first = [1.0, root.depth[0], root.depth[1]];
        let depths = [0, 1, 2].map(|v| root.relief[v].insert_row(0, 0.0).add_scalar(first[v]));
        if root.s <= 0.0 || depths.iter().any(|view| view.min() <= 0.0) {
            return None;
        }
        let f = root.s.sqrt();
        let triangle = |v: usize| [0, 1, 2].map(|i| frame.images[v][i].push(f) * depths[v][i]);
        Some(FocalPoses { poses: poses_of([0, 1, 2].map(triangle))?, focal: f * frame.unit })
    }

    fn same(a: &FocalPoses, b: &FocalPoses) -> bool {
        a.is_near(b)
    }

    fn options() -> Options {
        real_roots(&["s", "depth"])
    }

    fn solver() -> Result<Solver<Block>> {
        shipped!("trifocal-focal")
    }
}

impl Seeded for TrifocalFocal {
    const ROOTS: usize = 668;

    fn root(input: &Self::Input, frame: &Frame, truth: &FocalPoses) -> RealRoot<Self> {
        let points = input.true_points(truth);
        let points = frame.order.map(|i| points[i]);
        let poses = [Pose::identity(), truth.poses[0], truth.poses[1]];
        let d = poses.map(|pose| points.map(|point| pose.apply(&point).z / points[0].z));
        let relief = d.map(|d| Vector3::new(d[1], d[2], d[3]).add_scalar(-d[0]));
        BlockUnknowns { s: (truth.focal / frame.unit).powi(2), depth: [d[1][0], d[2][0]], relief }
    }
}
