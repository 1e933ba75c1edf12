//! Points from their pixels in cameras that are known.

mod convex;
mod frame;
mod optimum;
mod polish;

use gpuhc_core::sort;
use nalgebra::{Matrix3, Vector3, Vector4};

pub use optimum::{Placement, Triangulated, triangulate};

use crate::View;
use crate::problem::{Near, problems};

problems! {
    mod cameras {}
        Triangulation2("triangulation-2", no_pose, "every critical point of the pixel error in 2 cameras"),
        Triangulation3Cameras("triangulation-3-cameras", no_pose, "every critical point of the pixel error in 3 cameras"),
        Triangulation4Cameras("triangulation-4-cameras", no_pose, "every critical point of the pixel error in 4 cameras");
    mod pairs {}
        Triangulation3("triangulation-3", no_pose, "a point in 3 cameras, from the epipolar constraints of all pairs"),
        Triangulation3Consecutive("triangulation-3-consecutive", no_pose, "a point in 3 cameras, from the epipolar constraints of consecutive pairs"),
        Triangulation4("triangulation-4", no_pose, "a point in 4 cameras, from the epipolar constraints of all pairs"),
        Triangulation4Consecutive("triangulation-4-consecutive", no_pose, "a point in 4 cameras, from the epipolar constraints of consecutive pairs");
    mod radial { RadialView } Triangulation2Radial("triangulation-2-radial", no_pose, "a point in 2 cameras with radial distortion (division model)");
}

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
        let squared = |view: &View| {
            view.camera
                .lens
                .miss(&(view.camera.matrix * point.push(1.0)), view.pixel)
                .0
                .norm_squared()
        };
        let cost: f64 = views.iter().map(squared).sum();
        cost.is_finite().then_some(Self { point, cost })
    }
}

impl Near for CriticalPoint {
    fn is_near(&self, other: &Self) -> bool {
        (self.point - other.point).norm() <= 1e-9 * self.point.norm()
            && (self.cost - other.cost).abs() <= 1e-6 * (1.0 + self.cost)
    }
}

fn sort_by_cost(points: &mut [CriticalPoint]) {
    sort::by_size(points, |point| point.cost);
}

/// One of a fixed sequence of matrices that have no structure, with entries between -1 and 1.
fn arbitrary(index: usize) -> Matrix3<f64> {
    Matrix3::from_fn(|row, column| ((9 * index + 3 * row + column + 1).pow(2) as f64).sin())
}

/// The point of homogeneous coordinates; for one at infinity, a point very far that way.
fn affine(point: &Vector4<f64>) -> Vector3<f64> {
    point.xyz() / point.w.abs().max(1e-30 * point.xyz().norm()).copysign(point.w)
}
