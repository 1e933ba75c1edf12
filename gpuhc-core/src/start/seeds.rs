//! The roots that monodromy begins from.

use gpuhc_algebra::Tape;
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use crate::homotopy::Homotopy;
use crate::parallel;
use crate::random::Random;
use crate::tuning::TUNING;

/// A root `x` at the parameters `p`.
#[derive(Clone)]
pub(crate) struct Seed {
    pub p: Vec<Complex64>,
    pub x: Vec<Complex64>,
}

/// Makes roots from nothing: Gauss-Newton on `x` and `p` together, from random points.
pub(crate) struct Sower {
    /// The equations, and their derivatives by both, row by row.
    tape: Tape,
    unknowns: usize,
    inputs: usize,
}

impl Sower {
    pub fn new(homotopy: &Homotopy) -> Self {
        let (unknowns, inputs) = (homotopy.unknowns, homotopy.unknowns + homotopy.params);
        let (mut graph, all) = homotopy.graph();
        let h = homotopy.tape.replay_first(unknowns, &mut graph, &all);
        let jacobian: Vec<_> = h.iter().flat_map(|&f| graph.gradient(f, inputs)).collect();
        Self { tape: Tape::record(&graph, &[h, jacobian].concat()), unknowns, inputs }
    }

    /// Many are taken, since each may lie on another component.
    pub fn seeds(&self, random: &mut Random) -> Vec<Seed> {
        // Parameters that move lead to the nearest component, and fixed ones to any root.
        let point = |k: usize| {
            let mut point = random.complex(self.inputs);
            point[..self.unknowns].iter_mut().for_each(|x| *x *= [1.0, 1.0, 3.0, 10.0][k / 2 % 4]);
            (point, [self.inputs, self.unknowns][k % 2])
        };
        let descend = |(point, moving)| self.descend(point, moving);
        parallel::map((0..TUNING.seeds).map(point), descend).into_iter().flatten().collect()
    }

    /// Only the first inputs are `moving`.
    fn descend(&self, mut point: Vec<Complex64>, moving: usize) -> Option<Seed> {
        let n = self.unknowns;
        for _ in 0..60 {
            let at = self.tape.evaluate(&point);
            let jacobian = DMatrix::from_row_slice(n, self.inputs, &at[n..])
                .resize_horizontally(moving, Complex64::ZERO);
            let gram = &jacobian * jacobian.adjoint();
            let step = jacobian.ad_mul(&gram.lu().solve(&DVector::from_column_slice(&at[..n]))?);
            // A step may double the point, which reaches large roots soon.
            let size = point.iter().map(|x| x.l1_norm()).fold(1.0, f64::max);
            let length = step.norm() / size;
            point.iter_mut().zip(&step).for_each(|(x, change)| *x -= change / length.max(1.0));
            if length < 1e-11 {
                return Some(Seed { p: point.split_off(n), x: point });
            }
        }
        None
    }
}
