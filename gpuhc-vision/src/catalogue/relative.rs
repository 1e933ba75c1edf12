//! The rows and scenes of the two-view problems.

use nalgebra::Vector3;

use super::Record;
use super::format::{Format, Row, Width, flat};
use super::stage::{Random, Stage};
use crate::{Matches, PlanarPose, Pose, UprightMatches};

fn calibrated<const N: usize>(row: &mut Row) -> Matches<2, N> {
    Matches { intrinsics: Default::default(), pixels: row.views() }
}

impl Format for Matches<2, 5> {
    type Solution = Pose;

    const COLUMNS: &str = "[view 2][point 5][x y]";
    const WIDTH: Width = Width::Exactly(20);

    fn from_row(row: &[f64]) -> Self {
        calibrated(&mut Row(row))
    }

    fn scene(random: &mut Random) -> (Vec<f64>, Pose) {
        let stage = Stage::<2, 5>::new(random);
        (flat(stage.images().as_flattened()), stage.relative(1))
    }

    fn record(pose: &Pose) -> Record {
        Record::of(&[*pose])
    }
}

impl Format for UprightMatches {
    type Solution = PlanarPose;

    const COLUMNS: &str = "[view 2][point 3][x y], then the vertical [view 2][x y z]";
    const WIDTH: Width = Width::Exactly(18);

    fn from_row(row: &[f64]) -> Self {
        let mut row = Row(row);
        Self { matches: calibrated(&mut row), vertical: row.vectors() }
    }

    fn scene(random: &mut Random) -> (Vec<f64>, PlanarPose) {
        let stage = Stage::<2, 3>::new(random);
        let vertical = stage.cameras.map(|camera| camera.rotation * Vector3::z());
        let [a, b, c] = stage.points.map(|point| stage.cameras[0].apply(&point) / stage.baseline());
        let normal = (b - a).cross(&(c - a)).normalize();
        let (normal, distance) = (normal * normal.dot(&a).signum(), normal.dot(&a).abs());
        let row = [flat(stage.images().as_flattened()), flat(&vertical)];
        (row.concat(), PlanarPose { pose: stage.relative(1), normal, distance })
    }

    fn record(solution: &PlanarPose) -> Record {
        let record = Record::of(&[solution.pose]).with("normal", solution.normal.as_slice());
        record.with("distance", &[solution.distance])
    }
}
