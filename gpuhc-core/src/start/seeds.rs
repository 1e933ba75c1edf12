//! The roots that monodromy begins from.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use crate::homotopy::Homotopy;
use crate::random::Random;

/// A root `x` at the parameters `p`.
pub(crate) struct Seed {
    pub p: Vec<Complex64>,
    pub x: Vec<Complex64>,
}

/// Roots from nothing: Gauss-Newton on `x` and `p` together, from random points. Many are taken,
/// since each may lie on another component.
pub(crate) fn random_seeds(homotopy: &Homotopy, random: &mut Random) -> Vec<Seed> {
    let (n, params) = (homotopy.unknowns, homotopy.params);
    let descend = |mut inputs: Vec<Complex64>| {
        inputs.resize(homotopy.inputs(), Complex64::ZERO);
        for _ in 0..60 {
            let at = homotopy.tape.evaluate(&inputs);
            let mut jacobian = DMatrix::from_row_slice(n, n, &at[n..][..n * n])
                .resize_horizontally(n + params, Complex64::ZERO);
            for k in n..n + params {
                inputs[k + params] = Complex64::ONE;
                jacobian
                    .column_mut(k)
                    .copy_from_slice(&homotopy.tape.evaluate(&inputs)[n + n * n..]);
                inputs[k + params] = Complex64::ZERO;
            }
            let gram = &jacobian * jacobian.adjoint();
            let step =
                jacobian.adjoint() * gram.lu().solve(&DVector::from_column_slice(&at[..n]))?;
            inputs
                .iter_mut()
                .zip(&step)
                .for_each(|(value, change)| *value -= change / step.norm().max(1.0));
            if step.norm() < 1e-11 {
                return Some(Seed { p: inputs[n..n + params].to_vec(), x: inputs[..n].to_vec() });
            }
        }
        None
    };
    (0..32).map(|_| random.complex(n + params)).filter_map(descend).collect()
}
