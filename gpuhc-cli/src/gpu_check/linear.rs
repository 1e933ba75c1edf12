//! The batched linear solve against nalgebra's LU.

use gpuhc_core::cuda::solve_linear_batch;
use gpuhc_core::nalgebra::{DMatrix, DVector};
use gpuhc_core::num_complex::Complex64;
use rand::Rng;
use rayon::prelude::*;

use super::check::{Check, PRECISIONS, timed};
use crate::failure::Result;

pub const SIZES: [usize; 6] = [4, 8, 12, 16, 20, 32];

/// The relative difference allowed, in epsilons. The matrices are well conditioned.
const EPSILONS: f64 = 100.0;

pub fn check(n: usize, count: usize, random: &mut impl Rng) -> Result<Vec<Check>> {
    let systems: Vec<_> = (0..count).map(|_| system(n, random)).collect();
    let solve = |(a, b): &(DMatrix<_>, DVector<_>)| a.clone().lu().solve(b);
    let (expected, cpu_ms) = timed(|| systems.par_iter().map(solve).collect::<Vec<_>>());
    let check = |&(precision, label)| {
        // Once untimed, for the driver to compile the module.
        solve_linear_batch(&systems, precision)?;
        let (found, gpu_ms) = timed(|| solve_linear_batch(&systems, precision));
        let found = found?;
        let differences = found.x.iter().zip(&expected).map(|pair| match pair {
            (Some(x), Some(expected)) => (x - expected).norm() / expected.norm(),
            _ => f64::INFINITY,
        });
        let worst = differences.map(f64::abs).max_by(f64::total_cmp).unwrap_or(0.0);
        let kernel_ms = 1e3 * found.kernel_time.as_secs_f64();
        Ok(Check {
            name: format!("linear solve, n = {n}, {label}"),
            passed: worst <= EPSILONS * precision.epsilon(),
            detail: format!("{count} systems, {kernel_ms:.2} ms in launches, error {worst:.0e}"),
            cpu_ms,
            gpu_ms,
        })
    };
    PRECISIONS.iter().map(check).collect()
}

/// A large entry in each row, off the diagonal, makes it well conditioned and in need of pivoting.
fn system(n: usize, random: &mut impl Rng) -> (DMatrix<Complex64>, DVector<Complex64>) {
    let shift = random.random_range(1..n);
    let mut entry =
        || Complex64::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0));
    let large = |i, j| if j == (i + shift) % n { 2.0 * n as f64 } else { 0.0 };
    (DMatrix::from_fn(n, n, |i, j| entry() + large(i, j)), DVector::from_fn(n, |_, _| entry()))
}
