//! A kernel against the CPU's tracker, root by root and path by path.

use gpuhc_core::cuda::Precision::{self, Double, Single};
use gpuhc_core::cuda::{Audit, Tally};
use gpuhc_core::num_complex::Complex64;
use gpuhc_core::{Backend, Expression, Kernel, Options, Solutions, Solver};
use gpuhc_core::{Parameters, System, SystemBuilder, Variables};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

/// On the CPU, with the kernel that it is to be compared with.
pub fn cpu(kernel: Kernel) -> Options {
    Options::new().backend(Backend::Cpu).kernel(kernel)
}

pub fn instances(count: usize, params: usize) -> Vec<Vec<f64>> {
    let mut rng = Pcg64::seed_from_u64(3);
    (0..count).map(|_| (0..params).map(|_| rng.random_range(-2.0..2.0)).collect()).collect()
}

/// Solves on the CPU and on the GPU, checks that the roots are the same, and counts the paths.
/// A generated kernel must do exactly what the CPU's lanes do.
pub fn compare<S: Variables, P: Parameters<S>>(
    solver: &Solver<S>,
    instances: &[P],
    first: Precision,
) -> (Vec<Solutions<S>>, Tally) {
    let audit = Audit::new(first);
    let gpu = solver.reconfigured(audit.options(solver.options().clone())).unwrap();
    let found = gpu.solve_batch(instances).unwrap();
    for (found, expected) in found.iter().zip(solver.solve_batch(instances).unwrap()) {
        assert_eq!((found.len(), found.paths().failed), (expected.len(), 0));
        for root in &expected {
            let near = |(a, b): (&Complex64, &Complex64)| (a - b).norm() <= 1e-8 * (1.0 + b.norm());
            let twins = found.iter().filter(|other| other.x().iter().zip(root.x()).all(near));
            assert_eq!(twins.count(), 1, "{root:?}");
        }
    }
    let [tally, later] = audit.tallies();
    eprintln!("{first:?}: {tally:?}, then {later:?}");
    assert!(100 * later.agreed >= 95 * later.paths, "{later:?}");
    if solver.options().kernel == Kernel::Generated {
        assert_eq!((tally.identical, later.identical), (tally.paths, later.paths));
    }
    (found, tally)
}

/// The kernel alone must have taken the paths where the CPU did; in `f64`, by the same steps.
pub fn follows_the_cpu<S: Variables, P: Parameters<S>>(
    solver: &Solver<S>,
    instances: &[P],
    roots: usize,
) {
    for first in [Single, Double] {
        let (found, tally) = compare(solver, instances, first);
        assert!(found.iter().all(|found| found.len() == roots), "{found:?}");
        let most = |paths| paths > 0 && 100 * paths >= 98 * tally.paths;
        assert!(most(tally.agreed) && most(tally.unaided), "{first:?}: {tally:?}");
        assert!(first == Single || most(tally.in_step), "{tally:?}");
    }
}

pub fn unknowns(builder: &SystemBuilder, n: usize) -> Vec<Expression<'_>> {
    (0..n).map(|i| builder.unknown(format!("x{i}"))).collect()
}

/// A family with two roots, and no zero in its Jacobian.
pub fn dense(n: usize) -> System {
    let (builder, weights) = (SystemBuilder::new(), instances(n, n));
    let (x, p) = (unknowns(&builder, n), builder.parameter("p"));
    for (i, weights) in weights.iter().enumerate() {
        // With constant coefficients, unknowns would be eliminated.
        let dense = (p + 3.0) * x.iter().zip(weights).map(|(&x, &w)| w * x).sum::<Expression>();
        // Rows of very different scales, which must not mislead the pivoting.
        let scale = 100_f64.powi(i as i32 % 3);
        builder
            .equation(scale * (if i == 0 { dense * x[0] + x[1] } else { dense } - p * x[i] - 1.0));
    }
    builder.build().unwrap()
}
