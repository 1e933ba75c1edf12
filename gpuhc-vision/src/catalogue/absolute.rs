//! The rows and scenes of the absolute pose problems.

use nalgebra::Vector2;

use super::Record;
use super::format::{Format, Row, Width, flat};
use super::stage::{Random, Stage, direction, divided, focal_length, image, in_cube};
use crate::{
    Absolute, CalibratedPose, Correspondences, FittedPose, Intrinsics, MovingPose, Pose, Quiver,
    Quivers, RadialPose, Uncalibrated, UnknownCamera, UprightPoints,
};

fn calibrated<const N: usize>(row: &mut Row) -> Absolute<N> {
    Absolute { intrinsics: Intrinsics::default(), pixels: row.vectors(), points: row.vectors() }
}

impl Format for Absolute<3> {
    type Solution = Pose;

    const COLUMNS: &str = "[point 3][x y], then [point 3][X Y Z]";
    const WIDTH: Width = Width::Exactly(15);

    fn from_row(row: &[f64]) -> Self {
        calibrated(&mut Row(row))
    }

    fn scene(random: &mut Random) -> (Vec<f64>, Pose) {
        let stage = Stage::<1, 3>::new(random);
        ([flat(&stage.images()[0]), flat(&stage.points)].concat(), stage.cameras[0])
    }

    fn record(pose: &Pose) -> Record {
        Record::of(&[*pose])
    }
}

impl Format for Correspondences {
    type Solution = FittedPose;

    const COLUMNS: &str = "[point n][x y X Y Z]";
    const WIDTH: Width = Width::Groups { size: 5, at_least: 3 };

    fn from_row(row: &[f64]) -> Self {
        let pairs = row.chunks_exact(5).map(Row).map(|mut row| (row.vector(), row.vector()));
        let (pixels, points) = pairs.unzip();
        Self { intrinsics: Intrinsics::default(), pixels, points }
    }

    fn scene(random: &mut Random) -> (Vec<f64>, FittedPose) {
        let stage = Stage::<1, 8>::new(random);
        let pairs = stage.images()[0].into_iter().zip(stage.points);
        let row = pairs.flat_map(|(g, x)| [g.x, g.y, x.x, x.y, x.z]).collect();
        (row, FittedPose { pose: stage.cameras[0], cost: 0.0 })
    }

    fn record(solution: &FittedPose) -> Record {
        Record::of(&[solution.pose]).with("cost", &[solution.cost])
    }
}

impl Format for Uncalibrated<4> {
    type Solution = RadialPose;

    const COLUMNS: &str =
        "[point 4][x y] in pixels from the principal point, then [point 4][X Y Z]";
    const WIDTH: Width = Width::Exactly(20);

    fn from_row(row: &[f64]) -> Self {
        let mut row = Row(row);
        Self { principal: Vector2::zeros(), pixels: row.vectors(), points: row.vectors() }
    }

    fn scene(random: &mut Random) -> (Vec<f64>, RadialPose) {
        let stage = Stage::<1, 4>::new(random);
        let (focal, distortion) = (focal_length(random), random.between(-0.4, 0.0));
        let pixels = stage.images()[0].map(|u| focal * divided(distortion, u));
        let row = [flat(&pixels), flat(&stage.points)];
        (row.concat(), RadialPose { pose: stage.cameras[0], focal, distortion })
    }

    fn record(solution: &RadialPose) -> Record {
        let record = Record::of(&[solution.pose]).with("focal", &[solution.focal]);
        record.with("distortion", &[solution.distortion])
    }
}

impl Format for UprightPoints {
    type Solution = Pose;

    const COLUMNS: &str = "[point 4][x y], [point 4][X Y Z], the vertical in the camera [x y z] and in the world [X Y Z], then the error in radians";
    const WIDTH: Width = Width::Exactly(27);

    fn from_row(row: &[f64]) -> Self {
        let mut row = Row(row);
        let (points, [camera_vertical, world_vertical]) = (calibrated(&mut row), row.vectors());
        Self { points, camera_vertical, world_vertical, threshold: row.0[0] }
    }

    fn scene(random: &mut Random) -> (Vec<f64>, Pose) {
        let (stage, up) = (Stage::<1, 4>::new(random), direction(random));
        let (pose, threshold) = (stage.cameras[0], random.between(0.001, 0.01));
        let g = stage.points.map(|point| {
            let ray = pose.apply(&point).normalize();
            image(&(ray + ray.cross(&direction(random)).normalize() * threshold.tan()))
        });
        let row = [flat(&g), flat(&stage.points), flat(&[pose.rotation * up, up]), vec![threshold]];
        (row.concat(), pose)
    }

    fn record(pose: &Pose) -> Record {
        Record::of(&[*pose])
    }
}

impl Format for UnknownCamera {
    type Solution = CalibratedPose;

    const COLUMNS: &str = "[point 5][x y] in pixels, then [point 5][X Y Z]";
    const WIDTH: Width = Width::Exactly(25);

    fn from_row(row: &[f64]) -> Self {
        let mut row = Row(row);
        Self { pixels: row.vectors(), points: row.vectors() }
    }

    fn scene(random: &mut Random) -> (Vec<f64>, CalibratedPose) {
        let (stage, focal) = (Stage::<1, 5>::new(random), focal_length(random));
        let principal = (in_cube::<2>(random) * 0.2).add_scalar(0.5) * focal;
        let intrinsics = Intrinsics::new(focal, focal, principal.x, principal.y);
        let row = [flat(&stage.images()[0].map(|g| g * focal + principal)), flat(&stage.points)];
        (row.concat(), CalibratedPose { pose: stage.cameras[0], intrinsics })
    }

    fn record(CalibratedPose { pose, intrinsics }: &CalibratedPose) -> Record {
        let record = Record::of(&[*pose]).with("focal", &[intrinsics.focal.x]);
        record.with("principal_point", intrinsics.principal.as_slice())
    }
}

impl Format for Quivers {
    type Solution = CalibratedPose;

    const COLUMNS: &str = "[point 3][x y] in pixels from the principal point, [point 3][X Y Z], then the line's [x y] and [X Y Z]";
    const WIDTH: Width = Width::Exactly(20);

    fn from_row(row: &[f64]) -> Self {
        let mut row = Row(row);
        let pairs = row.vectors::<2, 3>().into_iter().zip(row.vectors::<3, 3>());
        let mut quivers: Vec<_> =
            pairs.map(|(pixel, point)| Quiver { pixel, point, lines: Vec::new() }).collect();
        quivers[0].lines.push((row.vector(), row.vector()));
        Self { principal: Vector2::zeros(), quivers }
    }

    fn scene(random: &mut Random) -> (Vec<f64>, CalibratedPose) {
        let (stage, focal) = (Stage::<1, 3>::new(random), focal_length(random));
        let (line, intrinsics) = (direction(random), Intrinsics::new(focal, focal, 0.0, 0.0));
        let pixels = stage.images()[0].map(|g| g * focal);
        let tangent = stage.tangent(0, 0, &line);
        let row = [flat(&pixels), flat(&stage.points), flat(&[tangent]), flat(&[line])];
        (row.concat(), CalibratedPose { pose: stage.cameras[0], intrinsics })
    }

    fn record(solution: &CalibratedPose) -> Record {
        Record::of(&[solution.pose]).with("focal", &[solution.intrinsics.focal.x])
    }
}

impl Format for Absolute<6> {
    type Solution = MovingPose;

    const COLUMNS: &str = "[point 6][x y], then [point 6][X Y Z]";
    const WIDTH: Width = Width::Exactly(30);

    fn from_row(row: &[f64]) -> Self {
        calibrated(&mut Row(row))
    }

    fn scene(random: &mut Random) -> (Vec<f64>, MovingPose) {
        let stage = Stage::<1, 6>::new(random);
        let (spin, velocity) = (in_cube(random) * 0.1, in_cube(random) * 0.1);
        let truth = MovingPose { pose: stage.cameras[0], spin, velocity };
        // A point's row is the fixed point of a contraction, since the motion is slow.
        let seen = |point| (0..60).fold(Vector2::zeros(), |g, _| image(&truth.apply(&point, g.y)));
        ([flat(&stage.points.map(seen)), flat(&stage.points)].concat(), truth)
    }

    fn record(solution: &MovingPose) -> Record {
        let record = Record::of(&[solution.pose]).with("spin", solution.spin.as_slice());
        record.with("velocity", solution.velocity.as_slice())
    }
}
