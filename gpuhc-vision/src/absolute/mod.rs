//! The pose of one camera against known points.

mod focal_radial;
mod optimal;
mod p3p;
mod p3p_quaternion;
mod principal_point;
mod quiver;
mod rolling_shutter;
mod vertical;
mod world;

use nalgebra::{Vector2, Vector3};

pub use focal_radial::{P4pFocalRadial, RadialPose, Uncalibrated};
pub use optimal::{Correspondences, FittedPose, PnpOptimal};
pub use p3p::P3p;
pub use p3p_quaternion::P3pQuaternion;
pub use principal_point::{CalibratedPose, PnpPrincipalPoint, UnknownCamera};
pub use quiver::{PoseQuiverFocal, Quiver, Quivers};
pub use rolling_shutter::{MovingPose, RollingShutter6pt};
pub use vertical::{P4pVertical, UprightPoints};

use crate::{Intrinsics, Pose};

/// `N` known points, seen by a calibrated camera.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Absolute<const N: usize> {
    /// The camera.
    pub intrinsics: Intrinsics,
    /// Where each point is seen.
    pub pixels: [Vector2<f64>; N],
    /// The points, in the world's frame.
    pub points: [Vector3<f64>; N],
}

/// `pose`, if it is finite and has all `points` in front.
fn facing(pose: Pose, points: &[Vector3<f64>]) -> Option<Pose> {
    pose.if_finite().filter(|pose| points.iter().all(|point| pose.apply(point).z > 0.0))
}
