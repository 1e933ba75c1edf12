//! Absolute pose and motion of a rolling-shutter camera, from six points.

use gpuhc_core::{polysystem, sort};
use nalgebra::{Vector2, Vector3};

use super::Absolute;
use super::world::{Cayley, World};
use crate::geometry::{general_position, spread, unprojected};
use crate::problem::{Seeded, shipped};
use crate::{Pose, Problem, RealRoot, Reason};

polysystem! {
    /// Each point projects to `w g` under the pose at the time of its row, `g[1]`. The rotation
    /// during the frame is linearised, and the pose's own is not.
    pub struct Block {
        unknowns { r: Vector<3>, spin: Vector<3>, shift: Vector<2>, depth, v: Vector<3> }
        params { w, g: [Vector<2>; 6], point: [Vector<3>; 6] }
        equations {
            for i in 0..6 {
                let (still, time) = (cayley(r) * point[i], g[i][1]);
                let y = still + time * cross(spin, still);
                y[0..2] + shift + time * v[0..2] == (w * y[2] + depth + time * v[2]) * g[i];
            }
        }
    }
}

/// A camera that moves while it reads its rows: see [`apply`](Self::apply).
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct MovingPose {
    /// From the world to the camera, as it reads the row of the principal point.
    pub pose: Pose,
    /// The angular velocity, in radians per unit of time.
    pub spin: Vector3<f64>,
    /// The change of the translation per unit of time.
    pub velocity: Vector3<f64>,
}

impl MovingPose {
    /// `R x + t + time (spin x R x + velocity)`: the point `x` in the camera's frame at `time`.
    /// A pixel's time is its calibrated row, `(y - cy) / fy`.
    pub fn apply(&self, x: &Vector3<f64>, time: f64) -> Vector3<f64> {
        self.pose.apply(x) + (self.spin.cross(&(self.pose.rotation * x)) + self.velocity) * time
    }
}

/// The pose and motion of a calibrated rolling-shutter camera, from six known points. The solution
/// that spins least comes first.
#[derive(Clone, Copy, Debug)]
pub struct RollingShutter6pt;

impl Problem for RollingShutter6pt {
    type Input = Absolute<6>;
    type Solution = MovingPose;
    type Block = Block;
    type Params = BlockParams;
    type Frame = (World, f64);

    const CHARTS: usize = 2;

    fn prepare(input: &Absolute<6>, chart: usize) -> Result<(BlockParams, Self::Frame), Reason> {
        let g = unprojected(&input.intrinsics, &input.pixels)?.map(|g| g.xy());
        general_position(&[input.points])?;
        let w = spread(&g, &Vector2::zeros())?;
        let g = g.map(|g| g / w);
        let world = World::for_cayley(&input.points, &g, chart)?;
        Ok((BlockParams { w, g, point: input.points.map(|point| world.point(&point)) }, (world, w)))
    }

    fn recover(
        input: &Absolute<6>,
        &(world, w): &Self::Frame,
        root: &RealRoot<Self>,
    ) -> Option<MovingPose> {
        let cayley = Cayley { r: root.r, w };
        let (local, spin) = (cayley.pose(&root.shift.push(root.depth)), root.spin / w);
        let velocity =
            cayley.unscaled(&root.v) / w + spin.cross(&(local.rotation * world.origin()));
        let pose = world.pose(&local).if_finite()?;
        let moving = MovingPose { pose, spin, velocity: velocity * world.unit };
        let mut seen = input.points.iter().zip(&input.pixels);
        let time = |pixel| input.intrinsics.unproject(pixel).y;
        seen.all(|(point, pixel)| moving.apply(point, time(pixel)).z > 0.0).then_some(moving)
    }

    fn rank(_: &Absolute<6>, solutions: &mut Vec<MovingPose>) {
        sort::by_size(solutions, |pose| pose.spin.norm_squared());
    }

    shipped!();
}

impl Seeded for RollingShutter6pt {
    const ROOTS: usize = 64;

    fn root(_: &Absolute<6>, &(world, w): &Self::Frame, truth: &MovingPose) -> RealRoot<Self> {
        let local = world.local(&truth.pose);
        let cayley = Cayley::of(&local.rotation, w);
        let v = truth.velocity / world.unit - truth.spin.cross(&(local.rotation * world.origin()));
        let (t, v) = (cayley.scaled(&local.translation), cayley.scaled(&v) * w);
        BlockUnknowns { r: cayley.r, spin: truth.spin * w, shift: t.xy(), depth: t.z, v }
    }
}
