//! Rows and synthetic scenes of the triangulation problems.

use nalgebra::{Matrix3x4, Rotation3, Vector2, Vector3};

use super::Record;
use super::format::{Format, Width};
use super::stage::{Random, divided, in_cube};
use crate::{Camera, CriticalPoint, Intrinsics, RadialView, View};

/// A camera's 12 numbers and a pixel.
const VIEW_WIDTH: usize = 14;

impl<const N: usize> Format for [View; N] {
    type Solution = CriticalPoint;

    const COLUMNS: &str = "for each view: its 3 x 4 matrix row by row, pixel x y";
    const WIDTH: Width = Width::Exactly(VIEW_WIDTH * N);

    fn from_row(row: &[f64]) -> Self {
        std::array::from_fn(|k| view(&row[k * VIEW_WIDTH..]))
    }

    fn scene(random: &mut Random) -> (Vec<f64>, CriticalPoint) {
        track(N, random)
    }

    fn record(solution: &CriticalPoint) -> Record {
        point_and_cost(solution)
    }
}

impl Format for [RadialView; 2] {
    type Solution = CriticalPoint;

    const COLUMNS: &str = "for each of 2 views: its 3 x 4 matrix row by row, distorted \
                                   pixel x y from the centre of distortion, k";
    const WIDTH: Width = Width::Exactly(2 * (VIEW_WIDTH + 1));

    fn from_row(row: &[f64]) -> Self {
        [row, &row[VIEW_WIDTH + 1..]].map(|row| {
            let View { camera, pixel } = view(row);
            RadialView { matrix: camera.matrix, distortion: row[VIEW_WIDTH], pixel }
        })
    }

    fn scene(random: &mut Random) -> (Vec<f64>, CriticalPoint) {
        let (pinholes, truth) = track(2, random);
        let mut row = Vec::new();
        for numbers in pinholes.chunks(VIEW_WIDTH) {
            let (k, pixel) = (random.between(-3e-7, 0.0), view(numbers).pixel);
            let distorted = divided(k, pixel);
            row.extend(numbers[..12].iter().chain(&distorted).chain([&k]));
        }
        (row, truth)
    }

    fn record(solution: &CriticalPoint) -> Record {
        point_and_cost(solution)
    }
}

fn view(row: &[f64]) -> View {
    let camera = Camera::projective(Matrix3x4::from_row_slice(&row[..12]));
    View { camera, pixel: Vector2::new(row[12], row[13]) }
}

fn point_and_cost(solution: &CriticalPoint) -> Record {
    Record::default().with("point", solution.point.as_slice()).with("cost", &[solution.cost])
}

/// A point near the origin, seen by cameras that stand anywhere around it and look roughly at it.
/// Their principal points are 0.
fn track(views: usize, random: &mut Random) -> (Vec<f64>, CriticalPoint) {
    let (point, mut row) = (in_cube(random), Vec::new());
    for _ in 0..views {
        let mut pose = Rotation3::new(in_cube::<3>(random) * 3.0).matrix().insert_column(3, 0.0);
        pose.set_column(3, &(in_cube::<3>(random) + Vector3::z() * random.between(4.0, 10.0)));
        let focal = random.between(500.0, 2000.0);
        let matrix = Intrinsics::new(focal, focal, 0.0, 0.0).matrix() * pose;
        row.extend(&matrix.transpose());
        row.extend(&Camera::projective(matrix).project(&point));
    }
    (row, CriticalPoint { point, cost: 0.0 })
}
