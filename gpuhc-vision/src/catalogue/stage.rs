//! Random points and cameras, from which the pose problems make their scenes.

use std::f64::consts::TAU;

use nalgebra::{SVector, Vector2, Vector3};
use rand::Rng;

use crate::Pose;
use crate::geometry::{about_z, upright};

pub(super) type Random = rand_pcg::Pcg64;

/// `N` points in the cube of side 2, and `V` cameras that look at it from any side and at any roll,
/// from 3 to 7 away. Each aims at a point of its own in the cube.
pub(super) struct Stage<const V: usize, const N: usize> {
    pub cameras: [Pose; V],
    pub points: [Vector3<f64>; N],
}

impl<const V: usize, const N: usize> Stage<V, N> {
    pub fn new(random: &mut Random) -> Self {
        let cameras = std::array::from_fn(|_| camera(random));
        Self { cameras, points: std::array::from_fn(|_| in_cube(random)) }
    }

    /// The points in calibrated coordinates, for each view.
    pub fn images(&self) -> [[Vector2<f64>; N]; V] {
        self.cameras.map(|camera| self.points.map(|point| image(&camera.apply(&point))))
    }

    /// The unit tangent in `view` of the line through the point numbered `point`.
    pub fn tangent(&self, view: usize, point: usize, direction: &Vector3<f64>) -> Vector2<f64> {
        let camera = &self.cameras[view];
        let (y, dy) = (camera.apply(&self.points[point]), camera.rotation * direction);
        (dy.xy() - image(&y) * dy.z).normalize()
    }

    /// The distance between the first two cameras.
    pub fn baseline(&self) -> f64 {
        (self.cameras[1].centre() - self.cameras[0].centre()).norm()
    }

    /// The pose of `view` against the first, with the baseline as the unit.
    pub fn relative(&self, view: usize) -> Pose {
        let pose = self.cameras[view].after(&self.cameras[0].inverse());
        Pose::new(pose.rotation, pose.translation / self.baseline())
    }
}

/// The calibrated image of the point `y` of a camera's frame.
pub(super) fn image(y: &Vector3<f64>) -> Vector2<f64> {
    y.xy() / y.z
}

/// Each entry is uniform between -1 and 1.
pub(super) fn in_cube<const D: usize>(random: &mut Random) -> SVector<f64, D> {
    SVector::from_fn(|_, _| random.random_range(-1.0..1.0))
}

/// Uniform on the unit sphere.
pub(super) fn direction<const D: usize>(random: &mut Random) -> SVector<f64, D> {
    loop {
        let v = in_cube::<D>(random);
        if (0.01..1.0).contains(&v.norm_squared()) {
            return v.normalize();
        }
    }
}

/// A focal length in pixels.
pub(super) fn focal_length(random: &mut Random) -> f64 {
    random.random_range(500.0..3000.0)
}

fn camera(random: &mut Random) -> Pose {
    let centre = direction(random) * random.random_range(3.0..7.0);
    let aim = upright(&(in_cube(random) * 0.7 - centre)).expect("the camera is outside the cube");
    let (sin, cos) = random.random_range(0.0..TAU).sin_cos();
    let rotation = about_z(cos, sin) * aim;
    Pose::new(rotation, -rotation * centre)
}
