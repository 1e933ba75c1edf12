//! The tracker's fused linear solve, on its own.

use std::sync::Mutex;
use std::time::Duration;

use gpuhc_kernels::{LANES, Launch, Module, Precision, pack_complex, unpack, unpack_complex};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::device::lock;
use super::driver::Outcome;
use super::queue::Queue;
use super::share::{Work, share};
use super::watchdog;
use crate::{Error, Result};

/// A pivot is rounding error if it is at most this many epsilons for each unknown.
const SINGULAR_EPSILONS: f64 = 4.0;

/// What [`solve_linear_batch`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LinearSolutions {
    /// For each system, `x`; or `None` if `A` is singular to the working precision.
    pub x: Vec<Option<DVector<Complex64>>>,
    /// The time of the launches, added up, without packing and copies.
    pub kernel_time: Duration,
}

/// Solves `A x = b` for each pair, a warp to a system, by LU with partial pivoting on `[A b]` fused
/// with back substitution. Rows and columns are first scaled by powers of two.
///
/// # Errors
///
/// [`Error::Invalid`] unless all the systems are finite and of one size, from 1 to 32.
/// [`Error::Backend`] if no GPU can be had.
pub fn solve_linear_batch(
    systems: &[(DMatrix<Complex64>, DVector<Complex64>)],
    precision: Precision,
) -> Result<LinearSolutions> {
    let n = systems.first().map_or(1, |(_, b)| b.len());
    let module = Module::fitting(precision, n).filter(|_| n > 0).ok_or_else(|| {
        Error::Invalid(format!("the batched linear solve takes 1 to {LANES} unknowns, not {n}"))
    })?;
    for (index, (a, b)) in systems.iter().enumerate() {
        if a.shape() != (n, n) || b.len() != n {
            let (rows, columns, length) = (a.nrows(), a.ncols(), b.len());
            return Err(Error::Invalid(format!(
                "linear system {index} has a {rows} x {columns} matrix and {length} right-hand \
                 entries, where the batch has {n} unknowns"
            )));
        } else if !a.iter().chain(b).all(|z| z.is_finite()) {
            return Err(Error::Invalid(format!("linear system {index} is not finite")));
        }
    }
    let batch = LinearBatch { n, module, kernel_time: Mutex::default() };
    let mut x = vec![None; systems.len()];
    share(&batch, &mut Vec::from_iter(systems.iter().zip(&mut x)))?;
    Ok(LinearSolutions { x, kernel_time: *lock(&batch.kernel_time) })
}

/// A system, and the place for its solution.
type Item<'a> = (&'a (DMatrix<Complex64>, DVector<Complex64>), &'a mut Option<DVector<Complex64>>);

struct LinearBatch {
    n: usize,
    module: &'static Module,
    kernel_time: Mutex<Duration>,
}

impl Work<Item<'_>> for LinearBatch {
    fn capacity(&self) -> usize {
        watchdog::steps(1, 12 * self.n * (self.n + 10), self.module.precision)
    }

    fn bytes(&self, items: &[Item]) -> usize {
        items.len() * (2 * self.n * (self.n + 2) + 1) * self.module.precision.bytes()
    }

    fn launch(&self, queue: &mut Queue, items: &mut [Item]) -> Outcome<()> {
        let (n, precision) = (self.n, self.module.precision);
        let (mut augmented, mut scales) = (Vec::new(), Vec::new());
        for ((a, b), _) in &*items {
            let mut scaled = DMatrix::from_iterator(n, n + 1, a.iter().chain(b).copied());
            scales.push(equilibrate(&mut scaled));
            pack_complex(precision, scaled.iter().copied(), &mut augmented);
        }
        let launch = Launch::solve(self.module, n, items.len(), &augmented);
        queue.run(&launch)?;
        let outputs = launch.outputs(|position, length| queue.read(position, length))?;
        *lock(&self.kernel_time) += queue.kernel_time;
        let (x, pivots) = (unpack_complex(precision, &outputs[0]), unpack(precision, &outputs[1]));
        let solutions = x.chunks(n).zip(pivots).zip(scales).map(|((x, pivot), scales)| {
            let regular = pivot > SINGULAR_EPSILONS * n as f64 * precision.epsilon();
            regular.then(|| DVector::from_fn(n, |j, _| x[j] * (scales[j] / scales[n])))
        });
        items.iter_mut().zip(solutions).for_each(|(item, x)| *item.1 = x);
        Ok(())
    }
}

/// Brings the rows of `A`, then the columns of `[A b]`, to about unit size, so that they fit in
/// `f32` and a small pivot means a singular matrix. Gives the columns' factors.
fn equilibrate(augmented: &mut DMatrix<Complex64>) -> Vec<f64> {
    fn factor<'a>(entries: impl Iterator<Item = &'a Complex64>) -> f64 {
        let largest = entries.fold(0.0, |max: f64, z| max.max(z.re.abs()).max(z.im.abs()));
        if largest > 0.0 { (-largest.log2().round()).clamp(-1022.0, 1022.0).exp2() } else { 1.0 }
    }
    let n = augmented.nrows();
    for mut row in augmented.row_iter_mut() {
        let factor = factor(row.iter().take(n));
        row.apply(|z| *z *= factor);
    }
    let columns = augmented.column_iter_mut().map(|mut column| {
        let factor = factor(column.iter());
        column.apply(|z| *z *= factor);
        factor
    });
    columns.collect()
}
