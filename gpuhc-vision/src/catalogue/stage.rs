//! Random points and cameras, from which the pose problems make their scenes.

use std::f64::consts::TAU;

use nalgebra::{Rotation3, SVector, Vector2, Vector3};
use rand::{Rng, SeedableRng};

use crate::Pose;
use crate::geometry::{about_z, upright};

/// How the cameras and the points of a scene lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Points in the cube of side 2, and cameras that look at it from any side and at any roll, from
    /// 3 to 7 away. Each aims at a point of its own in the cube. Start systems are centred on these.
    Around,
    /// A random field of view, range of depths, and length, direction and bend of the motion. Anchors
    /// are made from these.
    Any,
    /// A metre or two forward at a time, past points that are 5 to 50 m ahead.
    Car,
    /// Level flight, looking down from 50 m on ground with 10 m of relief.
    Drone,
    /// A field of 6 degrees, on a subject at 20 times its size, from up to 20 degrees apart.
    Telephoto,
}

/// The source of scenes of one kind.
pub(crate) struct Random {
    kind: Kind,
    numbers: rand_pcg::Pcg64,
}

impl Random {
    pub fn new(kind: Kind, seed: u64) -> Self {
        Self { kind, numbers: SeedableRng::seed_from_u64(seed) }
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.numbers.random_range(low..high)
    }

    /// Uniform in its logarithm.
    fn scale(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }
}

/// `V` cameras, and `N` points in front of them.
pub(super) struct Stage<const V: usize, const N: usize> {
    pub cameras: [Pose; V],
    pub points: [Vector3<f64>; N],
}

impl<const V: usize, const N: usize> Stage<V, N> {
    pub fn new(random: &mut Random) -> Self {
        let (z, one) = (Vector3::z(), Vector3::repeat(1.0));
        match random.kind {
            Kind::Around => {
                let cameras = std::array::from_fn(|_| camera(random));
                Self { cameras, points: std::array::from_fn(|_| in_cube(random)) }
            }
            Kind::Any => loop {
                let (field, baseline) = (random.scale(0.04, 1.0), random.scale(0.04, 1.5));
                let (depth, turn) =
                    (1.0 + field * random.scale(0.3, 6.0), random.between(0.0, 1.0));
                let (stride, sway) = (in_cube::<3>(random), random.scale(0.1, 3.0));
                let cameras = std::array::from_fn(|v| {
                    let step = (stride + in_cube::<3>(random) * sway) / (1.0 + sway);
                    let centre = step * baseline * v as f64;
                    let aim = z + in_cube::<3>(random) * field / 2.0 - centre;
                    aimed(centre, aim, turn * random.between(-1.0, 1.0))
                });
                let points = std::array::from_fn(|_| {
                    (in_cube::<2>(random) * field).push(1.0) * random.scale(1.0 / depth, depth)
                });
                let seen =
                    |camera: &Pose| points.iter().all(|x| camera.apply(x).normalize().z > 0.5);
                if cameras.iter().all(seen) {
                    break Self { cameras, points };
                }
            },
            Kind::Car => Self::along(
                random,
                1.5 * z,
                Vector3::new(0.15, 0.03, 0.4),
                0.04,
                [0.7, 0.25, 5.0, 50.0],
            ),
            Kind::Drone => {
                Self::along(random, 8.0 * Vector3::x(), one, 0.05, [0.6, 0.45, 45.0, 55.0])
            }
            Kind::Telephoto => {
                let cameras = std::array::from_fn(|_| {
                    let centre =
                        Vector3::new(3.5, 1.0, 2.0).component_mul(&in_cube(random)) - 20.0 * z;
                    aimed(centre, 0.3 * in_cube::<3>(random) - centre, random.between(-0.1, 0.1))
                });
                Self { cameras, points: std::array::from_fn(|_| in_cube(random)) }
            }
        }
    }

    /// Cameras a `step` apart, but for a `sway` and a `turn`. The points fill the last one's half
    /// field in x and y, between two depths.
    fn along(
        random: &mut Random,
        step: Vector3<f64>,
        sway: Vector3<f64>,
        turn: f64,
        [x, y, near, far]: [f64; 4],
    ) -> Self {
        let cameras: [_; V] = std::array::from_fn(|v| {
            let rotation = Rotation3::new(turn * in_cube::<3>(random)).into_inner();
            Pose::new(
                rotation,
                -rotation * (step * v as f64 + sway.component_mul(&in_cube(random))),
            )
        });
        let points = std::array::from_fn(|_| {
            let ray = Vector3::new(random.between(-x, x), random.between(-y, y), 1.0);
            cameras[V - 1].inverse().apply(&(ray * random.scale(near, far)))
        });
        Self { cameras, points }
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
    SVector::from_fn(|_, _| random.between(-1.0, 1.0))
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
    random.between(500.0, 3000.0)
}

fn camera(random: &mut Random) -> Pose {
    let centre = direction(random) * random.between(3.0, 7.0);
    let aim = in_cube(random) * 0.7 - centre;
    aimed(centre, aim, random.between(0.0, TAU))
}

fn aimed(centre: Vector3<f64>, aim: Vector3<f64>, roll: f64) -> Pose {
    let rotation = about_z(roll.cos(), roll.sin()) * upright(&aim).unwrap_or_default();
    Pose::new(rotation, -rotation * centre)
}

/// The pixel `u` that the division model undistorts to `ideal = u / (1 + k u.u)`.
pub(super) fn divided(k: f64, ideal: Vector2<f64>) -> Vector2<f64> {
    ideal * (2.0 / (1.0 + (1.0 - 4.0 * k * ideal.norm_squared()).sqrt()))
}
