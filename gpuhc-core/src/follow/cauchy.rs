//! The end of a path by Cauchy's integral, which needs no point near the singularity.
//!
//! The path is followed around `t = 0`, through four corners a loop, until it closes. The mean of
//! `x` at the corners cancels every power of `t` but the multiples of 4; the mean of `t x'`
//! keeps the same powers except the constant, and so measures the error.

use gpuhc_algebra::Number;
use num_complex::Complex64;

use crate::Result;
use crate::backend::{Batch, Precision};
use crate::path::{Coordinate, Leg, Path, Status};

struct Circuit {
    path: Path,
    first: Vec<Coordinate>,
    most_windings: usize,
    sums: Vec<Number>,
    moments: Vec<Complex64>,
    noise: Vec<f64>,
    open: bool,
    end: Option<Centroid>,
}

/// The mean of a cycle of paths, which is their end if they have but one.
pub(super) struct Centroid {
    pub x: Vec<Coordinate>,
    /// The number of paths in the cycle.
    pub windings: usize,
}

/// The end of each path that closes within its number of windings. All stand at `radius`.
pub(super) fn integrate(
    batch: &Batch,
    paths: Vec<(Path, usize)>,
    radius: f64,
    leg: Leg,
) -> Result<Vec<Option<Centroid>>> {
    let mut circuits: Vec<_> = paths.into_iter().map(Circuit::new).collect();
    batch.refine(&mut open(&mut circuits), leg, Precision::Extended);
    for circuit in &mut circuits {
        (circuit.first, circuit.open) = (circuit.path.x.clone(), circuit.path.regular);
    }
    let (mut corner, mut corners) = (Complex64::from(radius), 0);
    while circuits.iter().any(|circuit| circuit.open) {
        let next = corner * Complex64::I;
        let side =
            Leg { origin: next, direction: corner - next, pause: 0.0, may_land: true, ..leg };
        let mut paths = open(&mut circuits);
        paths.iter_mut().for_each(|path| (path.t, path.step) = (1.0, 0.5));
        batch.advance(&mut paths, side)?;
        batch.refine(&mut paths, side, Precision::Extended);
        (corner, corners) = (next, corners + 1);
        for circuit in circuits.iter_mut().filter(|circuit| circuit.open) {
            circuit.sample(side, corners);
        }
    }
    Ok(circuits.into_iter().map(|circuit| circuit.end).collect())
}

fn open(circuits: &mut [Circuit]) -> Vec<&mut Path> {
    circuits.iter_mut().filter(|circuit| circuit.open).map(|circuit| &mut circuit.path).collect()
}

impl Circuit {
    fn new((path, most_windings): (Path, usize)) -> Self {
        let n = path.x.len();
        let (sums, moments, noise) = (vec![Number::ZERO; n], vec![0.0.into(); n], vec![0.0; n]);
        Self { path, first: Vec::new(), most_windings, sums, moments, noise, open: true, end: None }
    }

    fn sample(&mut self, side: Leg, corners: usize) {
        self.open = self.path.status == Status::Landed && self.path.regular;
        for (j, x) in self.path.x.iter().enumerate() {
            let moment = x.velocity * (side.origin / side.direction);
            self.sums[j] = self.sums[j] + x.number();
            self.moments[j] += moment;
            self.noise[j] += x.error + f64::EPSILON * moment.norm();
        }
        if !self.open || !corners.is_multiple_of(4) {
            return;
        }
        if self.path.x.iter().zip(&self.first).all(|(x, first)| x.meets(first)) {
            let count = corners as f64;
            let mean = |j: usize| {
                let [re, re_low, im, im_low, _] = self.sums[j].divide(count.into())?.words();
                let error = (self.moments[j].norm() / 4.0 + self.noise[j]) / count;
                let (value, low) = (Complex64::new(re, im), Complex64::new(re_low, im_low));
                Some(Coordinate { value, low, error, ..Coordinate::default() })
            };
            let x: Option<_> = (0..self.sums.len()).map(mean).collect();
            self.end = x.map(|x| Centroid { x, windings: corners / 4 });
        }
        self.open = self.end.is_none() && corners < 4 * self.most_windings;
    }
}
