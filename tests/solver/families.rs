//! Start systems without hints: their evidence, symmetries, units and tolerances.

use gpuhc::nalgebra::{Matrix3, Vector3};
use gpuhc::{Error, Evidence, Options, Solver, StartKind, StartSystem, System};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::multiplicity_at;

/// It is taken through a file, so that each kind of start system is seen to be stored whole.
fn solver(text: &str, options: Options) -> Solver {
    let system = System::parse(text).unwrap();
    let found = system.solver(options.clone()).unwrap();
    let start = StartSystem::from_bytes(&found.start_system().to_bytes()).unwrap();
    assert_eq!(&start, found.start_system());
    system.solver_from_start(start, options).unwrap()
}

/// `cos(1)` has no residue, so the evidence cannot be a count.
#[test]
fn the_trace_test_waits_for_roots_that_small_loops_do_not_reach() {
    for seed in 0..10 {
        let system =
            System::parse("parameters a, b\nx^3 = a + 5000 cos(1)\ny^2 + x y = b").unwrap();
        let x = (5000.0 * 1_f64.cos()).cbrt();
        let seeds = [([0.0, 1.0 + x], vec![x, 1.0])];
        let solver = system.solver_from_roots(&seeds, Options::new().seed(seed)).unwrap();
        let roots = solver.solve(&[1.0, 2.0]).unwrap();
        assert_eq!((roots.len(), roots.evidence()), (6, Some(Evidence::Trace)), "seed {seed}");
    }
}

#[test]
fn monodromy_without_seeds_has_every_component_or_says_so() {
    let text = "parameters a, b, c\n(x - a)(x^2 - b)(x + y - 1) = 0\n(y^3 + x y - c)(y - 2) = 0";
    for seed in 0..10 {
        let options = Options::new().seed(seed).start(StartKind::Monodromy);
        let roots = solver(text, options).solve(&[5.0, 9.5, 10.0]).unwrap();
        assert_eq!((roots.len(), roots.evidence()), (16, Some(Evidence::Count)), "seed {seed}");
    }
    let double =
        solver("parameters a\n(x - a)^2 (x + 1)", Options::new().start(StartKind::Monodromy));
    assert!(!double.solve(&[3.0]).unwrap().is_complete());
}

#[test]
fn a_change_of_sign_does_not_lead_off_the_seeds_component() {
    let system = System::parse("parameters a\nx^2 = a^2").unwrap();
    let solver = system.solver_from_roots(&[([2.0], vec![2.0])], Options::new()).unwrap();
    let start = StartSystem::from_bytes(&solver.start_system().to_bytes()).unwrap();
    let roots = system.solver_from_start(start, Options::new()).unwrap().solve(&[3.0]).unwrap();
    assert_eq!(roots.real().collect::<Vec<_>>(), [[3.0]]);
}

#[test]
fn one_path_is_tracked_for_each_orbit_of_permutations() {
    let sums = |last: &str| {
        format!(
            "parameters a, b, c\nx + y + z = a\nx^2 + y^2 + z^2 = b\nx^3 + y^3 + {last} z^3 = c"
        )
    };
    let symmetric = solver(&sums("1"), Options::new());
    assert_eq!((symmetric.start_system().len(), symmetric.start_system().paths()), (6, 1));
    let roots = symmetric.solve(&[7.0, 21.0, 73.0]).unwrap();
    assert!(
        roots.is_complete()
            && roots.len() == 6
            && multiplicity_at(&roots, &[4.0, 1.0, 2.0], 1e-13) == 1
    );
    let merged = symmetric.solve(&[4.0, 6.0, 10.0]).unwrap();
    assert_eq!((merged.len(), multiplicity_at(&merged, &[1.0, 2.0, 1.0], 1e-13)), (3, 2));
    assert_eq!(solver(&sums("1.000000000001"), Options::new()).start_system().paths(), 3);
}

#[test]
fn roots_that_are_always_multiple_are_tracked() {
    let text = "parameters a, b\n(x^2 + y - a)^2 (x - 1) = 0\n(y - b)^3 = 0";
    let solver = solver(text, Options::new().path_results(true));
    let centred = solver.centred_on(&[[7.0, 3.0], [9.0, 2.0]]).unwrap();
    for roots in [&solver, &centred].map(|solver| solver.solve(&[7.0, 3.0]).unwrap()) {
        let found = [-2.0, 1.0, 2.0].map(|x| multiplicity_at(&roots, &[x, 3.0], 1e-12));
        assert_eq!((found, roots.is_complete(), roots.path_results().len()), ([6, 3, 6], true, 15));
    }
    assert_eq!(multiplicity_at(&solver.solve(&[4.0, 3.0]).unwrap(), &[1.0, 3.0], 1e-12), 9);
}

const RANGES: &str = "variables x, y\nparameters a1, b1, r1, a2, b2, r2, a3, b3, r3
    (x - a1)^2 + (y - b1)^2 = r1^2; (x - a2)^2 + (y - b2)^2 = r2^2; (x - a3)^2 + (y - b3)^2 = r3^2";

fn ranges(x: f64, y: f64) -> Vec<f64> {
    [[0.0, 0.0], [4.0, 0.5], [1.0, 3.0]]
        .iter()
        .flat_map(|&[a, b]| [a, b, (x - a).hypot(y - b)])
        .collect()
}

#[test]
fn units_and_offsets_do_not_change_the_roots() {
    let solver = solver(RANGES, Options::new().endgame(false));
    for unit in [1e-30, 1e-3, 1.0, 1e3, 6.4e6, 1e40] {
        let roots =
            solver.solve(&Vec::from_iter(ranges(0.7, 1.1).iter().map(|p| p * unit))).unwrap();
        assert!(
            roots.is_complete() && multiplicity_at(&roots, &[0.7 * unit, 1.1 * unit], 1e-12) == 1
        );
    }
    let solver = self::solver(RANGES.rsplit_once(';').unwrap().0, Options::new());
    let shifted = ranges(0.7, 1.1)
        .into_iter()
        .zip([4.1e6, 3.2e6, 0.0].repeat(3))
        .map(|(p, offset)| p + offset);
    let roots = solver.solve(&Vec::from_iter(shifted)).unwrap();
    assert!(
        roots.is_complete() && multiplicity_at(&roots, &[4.1e6 + 0.7, 3.2e6 + 1.1], 1e-14) == 1
    );
}

#[test]
fn surplus_equations_hold_to_the_digits_that_were_given() {
    let solver = solver(RANGES, Options::new());
    let typed = |places: usize| {
        Vec::from_iter(
            ranges(0.7, 1.1).iter().map(|p| format!("{p:.places$}").parse::<f64>().unwrap()),
        )
    };
    let single = Vec::from_iter(ranges(0.7, 1.1).iter().map(|&p| f64::from(p as f32)));
    for (params, error) in [(typed(4), 1e-3), (typed(6), 1e-5), (typed(10), 1e-9), (single, 1e-5)] {
        let roots = solver.solve(&params).unwrap();
        let root = roots.iter().next().unwrap();
        assert!(roots.is_complete() && roots.len() == 1 && root.is_real());
        assert!((root.x()[0].re - 0.7).abs() <= 0.7 * root.error() && root.error() < 10.0 * error);
    }
    let mut noisy = typed(6);
    noisy[8] = 1.925_538;
    let with = |tolerance| solver.reconfigured(Options::new().tolerance(tolerance)).unwrap();
    assert!(
        solver.solve(&noisy).unwrap().is_empty() && with(0.0).solve(&typed(6)).unwrap().is_empty()
    );
    assert_eq!(with(2e-3).solve(&noisy).unwrap().real().len(), 1);
    assert!(solver.reconfigured(Options::new().tolerance(f64::NAN)).is_err());

    let system = System::parse("x^2 = 2; x = 1.414214").unwrap();
    assert!(system.solve().unwrap().is_empty());
    assert_eq!(system.solve_with(&Options::new().tolerance(1e-6)).unwrap().real().len(), 1);
}

#[test]
fn a_system_with_too_many_paths_is_solved_as_one_of_a_family() {
    // Its mixed volume is 25, and it has 5 roots.
    let text = "(x + y)^5 + x = 245; (x + y)^5 + y = 244";
    let roots = solver(text, Options::new().max_paths(8)).solve(&[0.0; 0]).unwrap();
    assert_eq!(
        (roots.len(), roots.is_complete(), roots.start_kind()),
        (5, true, StartKind::Monodromy)
    );
    assert_eq!(multiplicity_at(&roots, &[2.0, 1.0], 1e-15), 1);
    let refused = System::parse(text).unwrap().solver(Options::new().max_paths(4));
    assert!(matches!(refused, Err(Error::Limit(cause)) if cause.contains("max_paths")));
}

/// Eliminating them all exactly would make numbers of many thousand bits, or deep formulas.
#[test]
fn many_dense_linear_equations_are_no_obstacle() {
    for constant in ["", "sin"] {
        let row = |i: usize| {
            let term =
                |j: usize| format!("{constant}({})*x{j}", (((i * 32 + j) as f64).powi(2)).sin());
            (0..32).map(term).collect::<Vec<_>>().join(" + ")
        };
        let linear: String = (1..32).map(|i| format!("{} = p x{i} + 1\n", row(i))).collect();
        let text = format!("parameters p\n{linear}x0 * ({}) = p", row(0));
        let roots =
            System::parse(&text).unwrap().solver(Options::new()).unwrap().solve(&[0.3]).unwrap();
        assert!(roots.len() == 2 && roots.iter().all(|root| root.residual() < 1e-12), "{roots:?}");
    }
}

/// Each has the bare negative of its first unknown or parameter, as a derivative or an argument.
#[test]
fn the_first_input_keeps_its_sign() {
    let decay = solver("parameters a\nx = exp(-a)", Options::new()).solve(&[1.0]).unwrap();
    assert_eq!(decay.real().collect::<Vec<_>>(), [[(-1_f64).exp()]]);

    // Four oscillators. Singular counts 17 roots, of which one is double.
    let network = "variables s0, s1, s2, c0, c1, c2
        parameters w0, w1, w2
        w0 + c0*s1 + 2*c0*s2 - c1*s0 - 2*c2*s0 - s0
        w1 - c0*s1 + c1*s0 + c1*s2 - c2*s1 - s1
        w2 - 2*c0*s2 - c1*s2 + 2*c2*s0 + c2*s1 - s2
        c0^2 + s0^2 = 1
        c1^2 + s1^2 = 1
        c2^2 + s2^2 = 1";
    for start in [StartKind::Auto, StartKind::Monodromy] {
        let solver = solver(network, Options::new().start(start));
        let [special, generic] = [[1.0; 3], [0.3, 0.2, 0.1]].map(|w| solver.solve(&w).unwrap());
        assert_eq!((special.len(), generic.len()), (17, 18));
        assert!(special.iter().chain(&generic).all(|root| root.residual() < 1e-14));
    }
}

/// Whichever order of elimination was fixed, one of its pivots vanishes at some of these.
#[test]
fn parameters_that_spoil_a_pivot_need_no_endgame() {
    let family = "variables x, y, w, z \n parameters a, b, c, d, e, f, g, h, k
        a x + b y + c w = 1; d x + e y + f w = 2; g x + h y + k w = 3; z^2 + (x + y) z = -3i;";
    let solver = solver(family, Options::new().endgame(false));
    let mut random = Pcg64::seed_from_u64(1);
    for values in [[0.0, 1.0, -1.0, 2.0], [0.1, 0.3, 0.9, 2.7], [1e-17, 1.0, 2.0, 3.0]] {
        for _ in 0..200 {
            let params = [(); 9].map(|()| values[random.random_range(0..4)]);
            let matrix = Matrix3::<f64>::from_row_slice(&params);
            if matrix.determinant().abs() > 0.1 {
                let x = (matrix.try_inverse().unwrap() * Vector3::new(1.0, 2.0, 3.0)).x;
                let roots = solver.solve(&params).unwrap();
                assert_eq!(roots.len(), 2, "{params:?}");
                assert!(roots.iter().all(|root| (root.x()[0] - x).norm() < 1e-9), "{params:?}");
            }
        }
    }
}
