//! What both kinds of kernel must do.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use gpuhc_core::cuda::Precision::{Double, Single};
use gpuhc_core::{Backend, Cancel, Error, Expression, Kernel, Options, Simd, Solver, StartKind};
use gpuhc_core::{System, SystemBuilder, Wanted, polysystem};

use crate::SHARED;
use crate::compare::{compare, cpu, dense, follows_the_cpu, instances, unknowns};

macro_rules! with_each_kernel {
    ($($test:ident,)*) => {
        mod generic {$(
            #[test]
            fn $test() { super::$test(super::Kernel::Generic) }
        )*}
        mod generated {$(
            #[test]
            fn $test() { super::$test(super::Kernel::Generated) }
        )*}
    };
}

with_each_kernel! {
    a_block_follows_the_cpu,
    straight_line_homotopies_follow_the_cpu,
    every_size_class_follows_the_cpu,
    more_coefficients_than_shared_memory_holds,
    what_stalls_in_single_precision_goes_on_in_double,
    singular_roots_and_infinity_are_accounted_for_as_on_the_cpu,
    the_sieve_drops_what_the_cpu_drops,
    a_result_does_not_depend_on_its_batch,
    progress_is_counted_once_and_cancelling_stops_the_launches,
}

polysystem! {
    struct Conics {
        unknowns { x, y }
        params { a, b, c }
        equations { x^2 + a^3 * y^2 + x == b; x * y + a * b * y - c * x == 1 + 2i; }
    }
}

fn conics(count: usize) -> Vec<ConicsParams> {
    instances(count, 3).iter().map(|p| ConicsParams { a: p[0], b: p[1], c: p[2] }).collect()
}

fn a_block_follows_the_cpu(kernel: Kernel) {
    follows_the_cpu(&Solver::<Conics>::with_options(cpu(kernel)).unwrap(), &conics(100), 4);
}

fn straight_line_homotopies_follow_the_cpu(kernel: Kernel) {
    for (text, roots) in [
        ("x^3 - 2*x + 5", 3),
        // A high power, and one entry far longer than the others.
        ("x^9 + y - 2; y - 0.1*(1 + x + z)^2 + 0.1*x^2 + 0.2*x*z + 0.1*z^2; z - 0.5*x + 3", 9),
        ("(x + y + z + w + 1)^3 + x^3 - 2; y - 2*x + 1; z + 3*x - y; w^2 - x - 3", 6),
        ("x^2 - 1; x*y - 2; y^2 - 4; x^3 - x", 2),
    ] {
        let solver = text.parse::<System>().unwrap().solver(cpu(kernel)).unwrap();
        follows_the_cpu(&solver, &[[0.0; 0]], roots);
    }
}

fn every_size_class_follows_the_cpu(kernel: Kernel) {
    for n in [8, 9, 16, 17, 32] {
        follows_the_cpu(&dense(n).solver(cpu(kernel)).unwrap(), &instances(1, 1), 2);
    }
}

fn more_coefficients_than_shared_memory_holds(kernel: Kernel) {
    // 1,200 of them with their derivatives are 38 KB in f64, and 19 in f32.
    let (builder, n) = (SystemBuilder::new(), 4);
    let (x, p) = (unknowns(&builder, n), builder.parameter("p"));
    let weights = instances(1, 1200).remove(0);
    let term = |(k, &weight): (usize, &f64)| {
        let powers = [k % 7, k / 7 % 7, k / 49 % 5, k / 245];
        let monomial: Expression =
            x.iter().zip(powers).map(|(x, power)| x.pow(power as u32)).product();
        (p + weight) * 0.01 * monomial
    };
    builder.equation(x[0] - p);
    builder.equation(x[1] - 0.5 * x[0]);
    builder.equation(x[2] - 0.3 * x[1] + 0.1);
    builder.equation(x[3] + weights.iter().enumerate().map(term).sum::<Expression>());
    follows_the_cpu(&builder.build().unwrap().solver(cpu(kernel)).unwrap(), &[[0.7], [-0.4]], 4);
}

fn what_stalls_in_single_precision_goes_on_in_double(kernel: Kernel) {
    let builder = SystemBuilder::new();
    let (x, p) = (builder.unknown("x"), builder.parameter("p"));
    // In f32 the constant is infinite.
    builder.equation(1e40 * (x * x + x - p));
    let (found, tally) =
        compare(&builder.build().unwrap().solver(cpu(kernel)).unwrap(), &[[6.0]], Single);
    assert_eq!((found[0].len(), tally.paths, tally.unaided, tally.agreed), (2, 2, 0, 2));
}

fn singular_roots_and_infinity_are_accounted_for_as_on_the_cpu(kernel: Kernel) {
    let system: System = "(x - 1)^2 * (x + 2); x*y - 3".parse().unwrap();
    let solver = system.solver(cpu(kernel).start(StartKind::TotalDegree)).unwrap();
    let (found, tally) = compare(&solver, &[[0.0; 0]], Single);
    let paths = found[0].paths();
    assert_eq!((paths.regular, paths.singular, paths.at_infinity, tally.paths), (1, 2, 3, 6));
}

fn the_sieve_drops_what_the_cpu_drops(kernel: Kernel) {
    let builder = SystemBuilder::new();
    let (x, p) = (unknowns(&builder, 2), builder.parameter("p"));
    // Roots that are close together keep the steps short down to where the sieve begins.
    builder.equation((x[0] * x[0] + x[0] - 2.0) * (x[0] * x[0] + 1.0) - 1e-3 * p);
    builder.equation((x[1] - 1.0).pow(2) - p * 1e-5);
    for wanted in [Wanted::Real, Wanted::Positive(vec!["x0".into()])] {
        let roots = if wanted == Wanted::Real { 4 } else { 2 };
        let solver = builder.build().unwrap().solver(cpu(kernel).wanted(wanted)).unwrap();
        let (found, tally) = compare(&solver, &[[1e-3]], Double);
        assert_eq!((found[0].len(), found[0].paths().dropped), (roots, 8 - roots));
        assert_eq!(tally.in_step, tally.paths);
    }
}

fn a_result_does_not_depend_on_its_batch(kernel: Kernel) {
    let solver = Solver::<Conics>::with_options(cpu(kernel).backend(Backend::Cuda)).unwrap();
    let instances = conics(100);
    let together = solver.solve_batch(&instances).unwrap();
    std::thread::scope(|scope| {
        for (params, expected) in instances.iter().zip(&together).step_by(5) {
            scope.spawn(|| assert!(solver.solve(params).unwrap() == *expected));
        }
    });
}

fn progress_is_counted_once_and_cancelling_stops_the_launches(kernel: Kernel) {
    let solver = Solver::<Conics>::with_options(cpu(kernel)).unwrap();
    let (gpu, done) = (cpu(kernel).backend(Backend::Cuda), Arc::new(AtomicUsize::new(0)));
    let seen = done.clone();
    let counting = gpu.clone().progress(move |progress| _ = seen.fetch_max(progress.done, Relaxed));
    solver.reconfigured(counting).unwrap().solve_batch(&conics(50)).unwrap();
    assert_eq!(done.load(Relaxed), 200);

    let cancel = Cancel::new();
    cancel.raise();
    let found = solver.reconfigured(gpu.cancel(cancel)).unwrap().solve_batch(&conics(50)).unwrap();
    assert!(found.iter().all(|found| found.paths().cancelled == 4 && !found.is_complete()));
}

#[test]
fn auto_weighs_the_cpus_time_against_a_start_and_says_why() {
    let options = Options::new().threads(1).simd(Simd::Scalar);
    for (n, instances, backend, reason) in [
        (6, 100, Backend::Cpu, "the CPU should take"),
        (6, 1 << 24, Backend::Cuda, "the generated kernel should take"),
        (33, 1 << 24, Backend::Cuda, "the generated kernel should take"),
    ] {
        let choice = dense(n).solver(options.clone()).unwrap().backend_for(instances);
        assert!(choice.backend() == backend && choice.to_string().contains(reason), "{choice}");
    }
    let gpu = Options::new().backend(Backend::Cuda);
    for (instances, kernel) in [(1, "generic"), (1 << 24, "generated")] {
        let choice = dense(6).solver(gpu.clone()).unwrap().backend_for(instances);
        assert!(choice.to_string().contains(kernel), "{choice}");
    }
    let error = dense(33).solver(gpu.kernel(Kernel::Generic)).unwrap_err();
    assert!(matches!(&error, Error::Backend(text) if text.contains("1 to 32 unknowns")), "{error}");
}

fn benchmark(name: &str, roots: usize, kernel: Kernel) {
    let system = System::read(format!("{SHARED}/systems/paper/{name}.txt")).unwrap();
    let solver = system.solver(cpu(kernel).start(StartKind::Polyhedral)).unwrap();
    for first in [Single, Double] {
        let (found, tally) = compare(&solver, &[[0.0; 0]], first);
        assert_eq!(found[0].len(), roots);
        assert!(100 * tally.agreed >= 95 * tally.paths && tally.paths >= roots, "{tally:?}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn cyclic7_has_the_cpus_roots() {
    benchmark("cyclic7", 924, Kernel::Generated);
}

#[test]
#[ignore = "reads ../shared"]
fn d1_has_the_cpus_roots() {
    benchmark("d1", 48, Kernel::Generic);
}
