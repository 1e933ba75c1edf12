//! The `polysystem!` macro. These tests evaluate its tables, and solve nothing.

#![deny(warnings)]

mod builtins;
mod derivatives;
mod items;
mod syntax;

use gpuhc::nalgebra::SMatrix;
use gpuhc::num_complex::Complex64;
use gpuhc::{Parameters, PolySystem};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// Seeded complex numbers.
struct Random(Pcg64);

impl Random {
    fn new() -> Self {
        Self(Pcg64::seed_from_u64(1))
    }

    fn scalar(&mut self) -> Complex64 {
        Complex64::new(self.0.random_range(-1.0..1.0), self.0.random_range(-1.0..1.0))
    }

    fn scalars(&mut self, count: usize) -> Vec<Complex64> {
        (0..count).map(|_| self.scalar()).collect()
    }

    fn matrix<const R: usize, const C: usize>(&mut self) -> SMatrix<Complex64, R, C> {
        SMatrix::from_fn(|_, _| self.scalar())
    }
}

/// The left side less the right side of each equation of `S`, from its tape.
fn residuals<S: PolySystem>(
    unknowns: &S::Unknowns<Complex64>,
    params: &impl Parameters<S>,
) -> Vec<Complex64> {
    let (system, mut inputs) = (S::system(), S::scalars(unknowns));
    params.append_to(&mut inputs);
    inputs.extend(system.parameters().map(|_| Complex64::ZERO));
    system.tables().tape.evaluate(&inputs)[..system.equation_count()].to_vec()
}

#[track_caller]
fn assert_close(found: &[Complex64], expected: &[Complex64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (k, (a, b)) in found.iter().zip(expected).enumerate() {
        assert!((a - b).norm() <= tolerance * (1.0 + b.norm()), "entry {k} is {a}, not {b}");
    }
}

#[test]
#[ignore = "slow: it compiles the library again"]
fn one_mistake_gives_one_error() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
