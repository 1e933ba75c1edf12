//! Absolute pose, focal length and principal point from five points.

use gpuhc_core::{polysystem, sort};
use nalgebra::{Matrix3, Vector2, Vector3};

use super::facing;
use super::world::{Cayley, World};
use crate::geometry::{NEGLIGIBLE, general_position, mean, spread};
use crate::problem::{Seeded, shipped};
use crate::{Intrinsics, Pose, Problem, RealRoot, Reason};

polysystem! {
    /// Four points project to their images `g`, and a fifth to its `column`. `w` is `1 / f`, and
    /// `shear` is `w` times the principal point, so that all but `r` enter linearly.
    pub struct Block {
        unknowns { r: Vector<3>, shift: Vector<2>, depth, w, shear: Vector<2> }
        params { g: [Vector<2>; 4], column, point: [Vector<3>; 5] }
        equations {
            for i in 0..4 {
                let y = cayley(r) * point[i];
                y[0..2] + y[2] * shear + shift == (w * y[2] + depth) * g[i];
            }
            let y = cayley(r) * point[4];
            y[0] + y[2] * shear[0] + shift[0] == (w * y[2] + depth) * column;
        }
    }
}

/// Five known points, not in a plane, seen by a camera of which only square pixels are assumed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnknownCamera {
    /// Where each point is seen.
    pub pixels: [Vector2<f64>; 5],
    /// The points, in the world's frame.
    pub points: [Vector3<f64>; 5],
}

/// A pose, with the camera's intrinsics.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CalibratedPose {
    /// From the world to the camera.
    pub pose: Pose,
    /// The two focal lengths are equal.
    pub intrinsics: Intrinsics,
}

/// The pose, focal length and principal point of a camera, from five known points. Nine of the ten
/// coordinates give the candidates, and the one that fits the tenth best is returned.
#[derive(Clone, Copy, Debug)]
pub struct PnpPrincipalPoint;

/// The world's frame, and the origin and unit of the image in pixels.
pub struct Frame {
    world: World,
    origin: Vector2<f64>,
    unit: f64,
}

impl Problem for PnpPrincipalPoint {
    type Input = UnknownCamera;
    type Solution = CalibratedPose;
    type Block = Block;
    type Params = BlockParams;
    type Frame = Frame;

    const CHARTS: usize = 2;

    fn prepare(input: &UnknownCamera, chart: usize) -> Result<(BlockParams, Frame), Reason> {
        general_position(&[input.points])?;
        let origin = mean(&input.pixels);
        let unit = spread(&input.pixels, &origin)?;
        let mut g = input.pixels.map(|pixel| (pixel - origin) / unit);
        let world = World::for_cayley(&input.points, &g, chart)?;
        let mut point = input.points.map(|point| world.point(&point));
        // The four points that are used whole span the largest tetrahedron.
        let volume = |last: usize| {
            let edges = [2, 3, 4].map(|i| point[(last + i) % 5] - point[(last + 1) % 5]);
            Matrix3::from_columns(&edges).determinant().abs()
        };
        let last = (0..5).max_by(|&a, &b| volume(a).total_cmp(&volume(b))).unwrap_or(4);
        if volume(last) <= NEGLIGIBLE {
            return Err(Reason::Degenerate("the points lie in one plane"));
        }
        point.swap(last, 4);
        g.swap(last, 4);
        let params = BlockParams { g: [g[0], g[1], g[2], g[3]], column: g[4].x, point };
        Ok((params, Frame { world, origin, unit }))
    }

    fn recover(
        input: &UnknownCamera,
        frame: &Frame,
        root: &RealRoot<Self>,
    ) -> Option<CalibratedPose> {
        let w = Some(root.w).filter(|&w| w > 0.0)?;
        let t = (root.shift - root.shear * (root.depth / w)).push(root.depth);
        let pose = facing(frame.world.pose(&Cayley { r: root.r, w }.pose(&t)), &input.points)?;
        let focal = frame.unit / w;
        let principal = frame.origin + root.shear * focal;
        let intrinsics = Intrinsics::new(focal, focal, principal.x, principal.y);
        intrinsics.is_valid().then_some(CalibratedPose { pose, intrinsics })
    }

    fn rank(input: &UnknownCamera, solutions: &mut Vec<CalibratedPose>) {
        let error = |CalibratedPose { pose, intrinsics }: &CalibratedPose| -> f64 {
            let pairs = input.points.iter().zip(&input.pixels);
            pairs
                .map(|(point, pixel)| (intrinsics.project(&pose.apply(point)) - pixel).norm())
                .sum()
        };
        sort::by_size(solutions, error);
        solutions.truncate(1);
    }

    shipped!(positive: "w", "depth");
}

impl Seeded for PnpPrincipalPoint {
    const ROOTS: usize = 20;

    fn root(_: &UnknownCamera, frame: &Frame, truth: &CalibratedPose) -> RealRoot<Self> {
        let (local, w) = (frame.world.local(&truth.pose), frame.unit / truth.intrinsics.focal.x);
        let cayley = Cayley::of(&local.rotation, w);
        let t = cayley.scaled(&local.translation);
        let c = (truth.intrinsics.principal - frame.origin) / frame.unit;
        BlockUnknowns { r: cayley.r, shift: t.xy() + c * t.z, depth: t.z, w, shear: c * w }
    }
}
