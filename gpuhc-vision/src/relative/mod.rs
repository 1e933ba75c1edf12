//! The relative pose of two calibrated views.

mod depths;
mod essential;
mod homography;
mod quaternion;

use nalgebra::{Matrix3, Vector2, Vector3};

pub use depths::Relpose5ptDepths;
pub use essential::Relpose5pt;
pub use homography::{PlanarPose, Relpose3ptHomography, UprightMatches};
pub use quaternion::Relpose5ptQuaternion;

use crate::geometry::{general_position, parallax, rays};
use crate::{Intrinsics, Pose, Reason};

/// `N` points, each seen in `V` calibrated views.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matches<const V: usize, const N: usize> {
    /// The camera of each view.
    pub intrinsics: [Intrinsics; V],
    /// The pixels of the points, for each view.
    pub pixels: [[Vector2<f64>; N]; V],
}

/// The unit rays of the points in two views.
type Rays<const N: usize> = [[Vector3<f64>; N]; 2];

impl<const N: usize> Matches<2, N> {
    fn rays(&self) -> Result<Rays<N>, Reason> {
        let [first, second] = [0, 1].map(|v| rays(&self.intrinsics[v], &self.pixels[v]));
        let rays = [first?, second?];
        general_position(&self.pixels)?;
        parallax(&rays[0], &rays[1]).map(|()| rays)
    }
}

/// The pose with a unit translation along `t` or `-t` that has every point in front of both views.
fn in_front(rotation: Matrix3<f64>, t: &Vector3<f64>, rays: &Rays<5>) -> Option<Pose> {
    let pose = Pose::new(rotation, t.normalize());
    let depths = [0, 1, 2, 3, 4].map(|i| pose.depths(&rays[0][i], &rays[1][i]));
    let depths = depths.as_flattened().iter();
    let sign = [1.0, -1.0].into_iter().find(|sign| depths.clone().all(|d| sign * d > 0.0))?;
    Pose::new(rotation, pose.translation * sign).if_finite()
}
