//! Each tracker against the CPU's, path by path.

use gpuhc_core::cuda::{Audit, Tally};
use gpuhc_core::{Backend, Kernel, Options, Simd, Solutions, Wanted};
use rand::Rng;

use super::check::{Check, PRECISIONS, timed};
use super::families;
use crate::failure::Result;

/// The instances whose paths are compared one by one, at least and at most.
const AUDITED: [usize; 2] = [6, 64];
/// A few paths pass so near another that rounding decides their steps, or even their end.
const AGREEING: f64 = 0.9;
const IN_STEP: f64 = 0.7;

#[derive(Clone, Copy)]
pub struct Case {
    kernel: Kernel,
    unknowns: usize,
    is_dense: bool,
}

/// Each generic module at its full size, and two generated kernels; of those that `kernel` allows.
pub fn cases(kernel: Kernel) -> impl Iterator<Item = Case> {
    let sizes =
        [8, 16, 32].map(|n| (Kernel::Generic, n)).into_iter().chain([(Kernel::Generated, 6)]);
    sizes.filter(move |size| [Kernel::Auto, size.0].contains(&kernel)).flat_map(
        |(kernel, unknowns)| [true, false].map(|is_dense| Case { kernel, unknowns, is_dense }),
    )
}

pub fn check(
    case: Case,
    count: usize,
    options: &Options,
    random: &mut impl Rng,
) -> Result<Vec<Check>> {
    let Case { kernel, unknowns: n, is_dense } = case;
    // The generic kernel gets more coefficients than its shared memory holds.
    let terms = if kernel == Kernel::Generic { 1300 } else { 80 };
    let (system, shape, wanted) = match is_dense {
        true => (families::dense(n)?, "dense", Wanted::All),
        false => (families::long(n, terms)?, "long", Wanted::Positive(vec!["x0".into()])),
    };
    let options = options.clone().kernel(kernel).wanted(wanted);
    let cpu = system.solver(options.clone().backend(Backend::Cpu))?;
    let mut instance = |_| [(); 3].map(|()| random.random_range(-1.0..1.0));
    let instances: Vec<[f64; 3]> = (0..count.max(AUDITED[0])).map(&mut instance).collect();
    let name = format!(
        "{}, {shape} n = {n}",
        if kernel == Kernel::Generic { "generic" } else { "generated" }
    );
    // Without vectors the CPU has neither `f32` nor fused operations.
    let is_exact = kernel == Kernel::Generated && options.simd != Simd::Scalar;

    let mut checks = Vec::new();
    for (precision, label) in PRECISIONS {
        let audit = Audit::new(precision);
        let audited = &instances[..instances.len().min(AUDITED[1])];
        cpu.reconfigured(audit.options(options.clone().endgame(false)))?.solve_batch(audited)?;
        let [Tally { paths, unaided, agreed, in_step, identical }, _] = audit.tallies();
        let agreed = agreed - (paths - unaided);
        let enough = |some: usize, share: f64| some > 0 && some as f64 >= share * paths as f64;
        checks.push(Check {
            name: format!("paths, {name}, {label}"),
            passed: enough(agreed, AGREEING) && enough(in_step, IN_STEP) && (!is_exact || identical == paths),
            detail: format!("{agreed} of {paths} end as on the CPU, {in_step} by the same steps, {identical} bit for bit"),
            cpu_ms: None,
            gpu_ms: None,
        });
    }

    let (gpu, instances) =
        (cpu.reconfigured(options.clone().backend(Backend::Cuda))?, &instances[..count]);
    let (expected, cpu_ms) = timed(|| cpu.solve_batch(instances));
    let (found, gpu_ms) = timed(|| gpu.solve_batch(instances));
    let same = found?.iter().zip(&expected?).filter(|(a, b)| same_roots(a, b)).count();
    let choice = cpu.reconfigured(options.backend(Backend::Auto))?.backend_for(count);
    let auto = if choice.backend() == Backend::Cuda { "cuda" } else { "cpu" };
    checks.push(Check {
        name: format!("solve, {name}"),
        passed: same == count,
        detail: format!("{same} of {count} have the CPU's roots; auto is {auto}: {choice}"),
        cpu_ms,
        gpu_ms,
    });
    Ok(checks)
}

fn same_roots(a: &Solutions, b: &Solutions) -> bool {
    let within = |a: &Solutions, b: &Solutions| {
        a.iter().all(|a| {
            b.iter().any(|b| {
                a.x().iter().zip(b.x()).all(|(a, b)| (a - b).norm() <= 1e-8 * (1.0 + b.norm()))
            })
        })
    };
    a.len() == b.len() && within(a, b) && within(b, a)
}
