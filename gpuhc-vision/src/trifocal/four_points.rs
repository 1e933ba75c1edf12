//! Three calibrated views of four points.

use gpuhc_core::{polysystem, sort};

use super::figure::{Figure, Rays, deeper, order, relief};
use crate::geometry::frame_of;
use crate::problem::{Seeded, anchored, shipped};
use crate::{Matches, Pose, Problem, RealRoot, Reason};

polysystem! {
    /// The tetrahedron of the points has one shape in all views. That is one equation too many, so
    /// the last point of the last view is free in `y`.
    ///
    /// Each camera faces the first point, at the depth `width / k`, and sees the others at `k` times
    /// their places in the [`Figure`]. They are deeper by `relief`.
    pub struct Block {
        unknowns { width: [Scalar; 2], relief: [Vector<3>; 3], y }
        params { k: [Scalar; 3], offset: [Vector<2>; 2], parallax, flow: [Vector<2>; 3], across }
        equations {
            fn edge(width, k, z, offset) {
                [(width + k * z) * offset[0], (width + k * z) * offset[1], z]
            }
            fn shape(width, k, z, third, c) {
                let a = edge(width, k, z[0], [1, 0]);
                let b = edge(width, k, z[1], third);
                [dot(a, a), dot(a, b), dot(b, b), dot(a, c), dot(b, c), dot(cross(a, b), c)]
            }
            let c = edge(1, k[0], relief[0][2], offset[1]);
            let first = shape(1, k[0], relief[0], offset[0], c);
            let c = edge(width[0], k[1], relief[1][2], offset[1] + parallax * flow[1]);
            shape(width[0], k[1], relief[1], offset[0] + parallax * flow[0], c) == first;
            let x = (width[1] + k[2] * relief[2][2]) * (offset[1][0] + parallax * across);
            let c = [x, y, relief[2][2]];
            shape(width[1], k[2], relief[2], offset[0] + parallax * flow[2], c) == first;
        }
    }
}

/// The poses of a second and a third calibrated view against the first, from four points. The
/// first translation has length 1.
///
/// Four points say one thing more than the poses need. Each solution fits all but one coordinate of
/// one pixel, and those that fit that one best come first.
#[derive(Clone, Copy, Debug)]
pub struct Trifocal4pt;

impl Problem for Trifocal4pt {
    type Input = Matches<3, 4>;
    type Solution = [Pose; 2];
    type Block = Block;
    type Params = BlockParams;
    /// The rays have depth 1 along the first.
    type Frame = (Figure, Rays);

    const CHARTS: usize = 2;
    const RETRY_WITH_ENDGAME: bool = false;

    fn prepare(input: &Self::Input, chart: usize) -> Result<(BlockParams, Self::Frame), Reason> {
        let rays = input.rays()?;
        let order = order(&rays);
        let rays = rays.map(|g| order.map(|i| g[i] / g[i].dot(&g[order[0]])));
        let images = rays.map(|g| {
            let turn = frame_of(&g[0], &g[1]);
            g.map(|ray| (turn * ray).yz())
        });
        let figure = Figure::new(&images, chart)?;
        let Figure { size: k, offset, parallax, flow: [[a, b], [c, last]], .. } = figure;
        Ok((BlockParams { k, offset, parallax, flow: [a, b, c], across: last.x }, (figure, rays)))
    }

    fn recover(
        _: &Self::Input,
        (figure, rays): &Self::Frame,
        root: &RealRoot<Self>,
    ) -> Option<[Pose; 2]> {
        let width = [1.0, root.width[0], root.width[1]];
        figure.poses(rays, [0, 1, 2].map(|v| deeper(width[v] / figure.size[v], &root.relief[v])))
    }

    fn rank(input: &Self::Input, solutions: &mut Vec<[Pose; 2]>) {
        let ray = |v: usize, i: usize| input.intrinsics[v].unproject(&input.pixels[v][i]);
        let miss = |[second, third]: &[Pose; 2]| -> f64 {
            let point = |i: usize| ray(0, i) * second.depths(&ray(0, i), &ray(1, i))[0];
            let off = |pose: &Pose, v: usize, i: usize| pose.apply(&point(i)).angle(&ray(v, i));
            (0..4).map(|i| off(second, 1, i) + off(third, 2, i)).sum()
        };
        sort::by_size(solutions, miss);
    }

    shipped!(positive: "width"; delicate: Matches::has_little_parallax);
    anchored!("trifocal-4pt", tries: 4);
}

impl Seeded for Trifocal4pt {
    const ROOTS: usize = 272;

    fn root(_: &Self::Input, (figure, rays): &Self::Frame, truth: &[Pose; 2]) -> RealRoot<Self> {
        let (k, depths) = (figure.size, figure.depths(rays, truth));
        let depths = depths.map(|view| view.map(|depth| depth / k[0]));
        BlockUnknowns {
            width: [1, 2].map(|v| depths[v][0] * k[v]),
            relief: depths.map(relief),
            y: depths[2][3] * k[2] * (figure.offset[1] + figure.parallax * figure.flow[1][1]).y,
        }
    }
}
