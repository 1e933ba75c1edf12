//! Points from their pixels in cameras that are known.

mod cameras;
mod frame;
mod optimum;
mod pairs;
mod polish;
mod radial;

use nalgebra::{Matrix3, Vector3, Vector4};

pub use cameras::{Triangulation2, Triangulation3Cameras, Triangulation4Cameras};
pub use optimum::{Placement, Triangulated, triangulate};
pub use pairs::{
    Triangulation3, Triangulation3Consecutive, Triangulation4, Triangulation4Consecutive,
};
pub use radial::{RadialView, Triangulation2Radial};

use crate::View;

/// The point that one real root of a triangulation problem stands for. A problem lists them by
/// rising cost, on both sides of the cameras; [`triangulate`] chooses among them.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CriticalPoint {
    /// The point.
    pub point: Vector3<f64>,
    /// The sum of its squared pixel errors.
    pub cost: f64,
}

impl CriticalPoint {
    /// `None` if the point has no pixel in some view.
    fn new(views: &[View], point: Vector3<f64>) -> Option<Self> {
        let squared = |view: &View| (view.camera.project(&point) - view.pixel).norm_squared();
        let cost: f64 = views.iter().map(squared).sum();
        cost.is_finite().then_some(Self { point, cost })
    }

    fn is_near(&self, other: &Self) -> bool {
        (self.point - other.point).norm() <= 1e-9 * self.point.norm()
            && (self.cost - other.cost).abs() <= 1e-6 * (1.0 + self.cost)
    }
}

fn sort_by_cost(points: &mut [CriticalPoint]) {
    points.sort_by(|a, b| a.cost.total_cmp(&b.cost));
}

/// One of a fixed sequence of matrices that have no structure, with entries between -1 and 1.
fn arbitrary(index: usize) -> Matrix3<f64> {
    Matrix3::from_fn(|row, column| ((9 * index + 3 * row + column + 1).pow(2) as f64).sin())
}

/// The point of homogeneous coordinates; for one at infinity, a point very far that way.
fn affine(point: &Vector4<f64>) -> Vector3<f64> {
    point.xyz() / point.w.abs().max(1e-30 * point.xyz().norm()).copysign(point.w)
}
