//! Systems from text, of the kinds that solvers get wrong.

use gpuhc::num_complex::Complex64;
use gpuhc::{Error, Evidence, Options, Outcome, Simd, Solutions, StartKind, System, SystemBuilder};

use crate::{assert_sound, multiplicity_at};

/// The sound solutions at the default options.
fn solved(text: &str) -> Solutions {
    let roots = System::parse(text).unwrap().solve().unwrap();
    assert_sound(&roots, text);
    roots
}

/// The solutions at several seeds and on each instruction set.
fn solutions(text: &str) -> Vec<Solutions> {
    let system = System::parse(text).unwrap();
    let seeds = (0..3).map(|seed| Options::new().seed(seed));
    let options = seeds.chain(Simd::available().map(|simd| Options::new().seed(3).simd(simd)));
    options
        .map(|options| system.solve_with(&options).unwrap())
        .inspect(|roots| assert_sound(roots, text))
        .collect()
}

/// The system has exactly these roots, with these multiplicities.
fn assert_roots(text: &str, expected: &[(&[f64], usize)]) {
    for roots in solutions(text) {
        assert!(roots.len() == expected.len() && !roots.has_component(), "{text}: {roots:?}");
        assert_eq!(roots.real().len(), expected.len(), "{text}");
        for (point, multiplicity) in expected {
            assert_eq!(
                multiplicity_at(&roots, point, 1e-11),
                *multiplicity,
                "{text} at {point:?}: {roots:?}"
            );
        }
    }
}

fn cyclic(n: usize) -> String {
    let term = |start: usize, length| {
        (start..start + length).map(|k| format!("x{}", k % n)).collect::<Vec<_>>().join("*")
    };
    let sum = |length| (0..n).map(|start| term(start, length)).collect::<Vec<_>>().join(" + ");
    (1..n).map(sum).chain([term(0, n) + " - 1"]).collect::<Vec<_>>().join("\n")
}

#[test]
fn zero_coordinates_are_exact() {
    assert_roots("-3*x", &[(&[0.0], 1)]);
    assert_roots("x + y; x - 2*y", &[(&[0.0, 0.0], 1)]);
    let axes: [(&[f64], _); 4] =
        [(&[0.0, 0.0], 1), (&[2.0, 0.0], 1), (&[0.0, 1.0 / 3.0], 1), (&[1.25, 0.75], 1)];
    assert_roots("x*(x + y - 2); y*(x - 3*y + 1)", &axes);
}

#[test]
fn multiple_roots_are_listed_once() {
    assert_roots("x^2 - 6*x + 9", &[(&[3.0], 2)]);
    assert_roots("(x - 1)^3*(x + 2)", &[(&[1.0], 3), (&[-2.0], 1)]);
    assert_roots("(x - 1)^10", &[(&[1.0], 10)]);
    assert_roots("(x - 1)^14", &[(&[1.0], 14)]);
    assert_roots("x^50", &[(&[0.0], 50)]);
    assert_roots("29/16*x^3 - 2*x*y; y - x^2", &[(&[0.0, 0.0], 3)]);
    assert_roots("x^2 + y^2 - 1; (x - 2)^2 + y^2 - 1", &[(&[1.0, 0.0], 2)]);
    assert_roots("(x - 0.1)^2*(x - 0.7)^3", &[(&[0.1], 2), (&[0.7], 3)]);
    assert_roots("(x - 1)^2*(x - 1.001)^2; y - x", &[(&[1.0, 1.0], 2), (&[1.001, 1.001], 2)]);
    assert_roots(
        "(x - 1)^5*(x + 1)^4*x^3; (y - x)^2",
        &[(&[1.0, 1.0], 10), (&[-1.0, -1.0], 8), (&[0.0, 0.0], 6)],
    );
}

/// Its degree is 58, by a Gröbner basis. The 27 paths to the origin form one cycle.
#[test]
fn a_long_cycle_of_paths_closes() {
    let text = "4*y^2*z + x; y^3 + 2*x*y - 2*x^2*z; z^3 + 2*z^2*w + x*z + 5*y^2 - 3*x*z^2*w;
                w^3 - x + 2*x^2*w - 3*x^2;";
    let roots = solved(text);
    assert_eq!((roots.len(), multiplicity_at(&roots, &[0.0; 4], 0.0)), (32, 27));
}

/// Its degree is 96, by a Gröbner basis. Points near the origin nearly solve it, but do not.
#[test]
fn a_flat_root_is_not_taken_for_a_component() {
    let text = "x + x^3 - y^4 + 5*y^3*z^2 + 5*y*z^4; y^4 - 3*x^2 - y^4*z^3;
                5*x + 2*y^2*z^3 + y^4 + z^5;";
    let roots = solved(text);
    assert_eq!((roots.len(), multiplicity_at(&roots, &[0.0; 3], 0.0)), (77, 20));
    assert!(!roots.has_component());
}

/// The first equation is `p(x)` plus the second, whose rounding makes `x = 0` very uncertain.
#[test]
fn a_zero_coordinate_hides_no_double_root() {
    let cases = [
        ("x*(x - 10)", "(U + 7)^2*(U + 1)^2*U", 6, -7.0),
        ("x*(x - 1.1)*(x - 0.1)^6", "(U + 1)*(U - 3)^2*(U - 2)^6", 9, 3.0),
    ];
    for (p, q, count, y) in cases {
        let text = format!("{p} + {q}; {q}").replace('U', "(y + x)");
        let roots = solved(&text);
        assert_eq!((roots.len(), multiplicity_at(&roots, &[0.0, y], 1e-11)), (count, 2), "{text}");
    }
}

#[test]
fn close_roots_stay_apart() {
    assert_roots("(x - 1)*(x - 1.000000001)", &[(&[1.0], 1), (&[1.000000001], 1)]);
    assert_roots("(x - 1e-20)*(x - 2e-20)*(x - 1)", &[(&[1e-20], 1), (&[2e-20], 1), (&[1.0], 1)]);
    let factors: Vec<_> = (1..=20).map(|k| format!("(x - {k})")).collect();
    let points: Vec<_> = (1..=20).map(|k| [f64::from(k)]).collect();
    assert_roots(
        &factors.join("*"),
        &points.iter().map(|point| (&point[..], 1)).collect::<Vec<_>>(),
    );
    for roots in solutions("x^2 - 2*x + 1.000000000000000001") {
        assert_eq!(
            (roots.real().len(), multiplicity_at(&roots, &[Complex64::new(1.0, 1e-9)], 1e-15)),
            (0, 1)
        );
    }
}

#[test]
fn large_roots_are_not_taken_for_infinity() {
    assert_roots("x*y - 1; (x - 1e-7)*(x - 2)", &[(&[1e-7, 1e7], 1), (&[2.0, 0.5], 1)]);
    assert_roots("(x - 1e-15)*(x - 1)*(x - 1e15)", &[(&[1e-15], 1), (&[1.0], 1), (&[1e15], 1)]);
    assert_roots("1e-200*x^2 - 1e100", &[(&[1e150], 1), (&[-1e150], 1)]);
    assert_roots("x + y - 1; x + 1.0000000000001*y - 2", &[(&[1.0 - 1e13, 1e13], 1)]);
    assert_roots("x^2 - y^2 - 1; x - y - 1e-10", &[(&[5e9, 5e9], 1)]);
}

/// Shifting the unknowns adds paths that diverge slowly. Four paths go along with them down to
/// `t = 1e-20`, and then turn to roots near 3,000. The degree is 104, by a Gröbner basis.
#[test]
fn a_linear_change_of_unknowns_loses_no_root() {
    let plain = "V^2*(1 - 3*U^4) + U^4; V^2*z^4 + 5*z + V^5; 2*U*V^4 + 6*z^2 - 1 - U^3*z^4";
    for text in [plain, &plain.replace('U', "(x - 1)").replace('V', "(x + y + 2)")] {
        let roots = solved(text);
        assert_eq!(roots.len(), 104, "{text}");
    }
}

/// The degrees are by a Gröbner basis. One path of each keeps pace with those to infinity for long.
#[test]
fn a_far_root_of_small_integers_is_found() {
    let first = "U*z + z*w^2 + 2*w^2 + U^2; 5*w - 2*V + V^2; 1 + 2*z^2 - 3*V*w^2;
                 z^2 + w^3 - 3*U^2 - 3*z*w^2;";
    let second = "5*U^2 + U - U*V^2*z^2*w; V^2*w + U*V + V - z; 5*U*V*z + 5*w + 1 + U^2 + z^2;
                  w^2 - V*z^2*w^2 - z^2*w;";
    for (plain, degree) in [(first, 24), (second, 23)] {
        let text = plain.replace('U', "(x - 1)").replace('V', "(x + y + 2)");
        for roots in solutions(&text) {
            assert_eq!(roots.len(), degree, "{text}");
        }
    }
}

/// The degree is 100, by a Gröbner basis. Two paths diverge steadily down to `t = 1e-60`.
#[test]
fn a_well_conditioned_path_is_followed_until_it_turns() {
    let text = "2*x^2*y*z^3*w^2 - 0.003*y^2*z*w;
                2*x*y*z*w^3 + 0.2*x*z*w^2 + 7*x*y^3*z*w + 2*x*y - 3*x^3*y^3*z*w^3;
                5*x^2*y*z^3*w^3 + 0.1*x*y^3 - 0.001 + 5*x^2*y^3*z*w + 7*y*w^3;
                0.002*z^2*w + 7 - x*y*w;";
    assert_eq!(solved(text).len(), 100);
}

/// The degree is 182, by a Gröbner basis. An unknown falls by 14 orders between two checkpoints.
#[test]
fn an_unknown_may_shrink_below_its_last_error() {
    assert_eq!(solved(&(cyclic(6) + " + 3e-6*x0*x1*x2*x3*x4*x5^2")).len(), 182);
}

/// A small term calls roots back from infinity, with condition numbers past `1e20`. The degrees are
/// by a Gröbner basis.
#[test]
#[ignore = "slow: hundreds of paths in ball arithmetic"]
fn roots_past_double_double_are_found() {
    for (power, term, degree) in [(5, "1e-3*a*c^5", 348), (2, "6e-5*e", 216)] {
        let equation = |k| {
            let extra = if k == power { term } else { "0" };
            format!("2*(b^{k} + c^{k} + e^{k} - a^{k} - d^{k}) + {extra} = 1;")
        };
        let text: String = (2..=6).map(equation).collect();
        assert_eq!(solved(&text).len(), degree, "{term}");
    }
}

#[test]
fn tiny_coordinates_are_not_taken_for_zero() {
    assert_roots("(x - 1e-50)*(x - 1); y - 1 - x", &[(&[1e-50, 1.0], 1), (&[1.0, 2.0], 1)]);
    assert_roots("(x - 1e-100)*(x - 1)*(x - 2)", &[(&[1e-100], 1), (&[1.0], 1), (&[2.0], 1)]);
}

/// Balanced, the roots 1 and 2 are so large that no `t` tells them from infinity.
#[test]
fn a_tiny_root_costs_no_other() {
    for power in [110, 160, 270] {
        assert_factors(&[(10_f64.powi(-power), 1), (1.0, 1), (2.0, 1)]);
    }
}

/// The coefficients are generic, so the system has as many regular roots as its mixed volume.
#[test]
fn a_root_may_have_a_huge_unknown_beside_a_tiny_one() {
    let text = "0.023 + 0.304*x^3*y^9*z^11 + 1.043*y^13*z^5;
                -0.754 - 0.576*y^7 + 1.371*x^8*y^6*z^5 - 1.735*x^10*z^3 - 0.721*y^13;
                0.607 - 1.97*x^13*z^8 + 1.067*x^5*z^7 + 0.694*y^14*z^3;";
    let roots = solved(text);
    assert_eq!((roots.len(), roots.paths().tracked), (1911, 1911));
    let spans = |x: &[Complex64]| x[0].norm() > 1e40 * x[2].norm();
    assert_eq!(roots.iter().filter(|root| spans(root.x())).count(), 2);
}

#[test]
fn inconsistent_systems_have_no_roots() {
    for text in
        ["x*y - 1; x*y - 2", "x + y - 1; x + y - 2", "x^2 - 4; x - 3", "x - 1; x - 1.000000000001"]
    {
        assert_roots(text, &[]);
    }
}

#[test]
fn surplus_and_vanishing_equations_leave_the_true_roots() {
    assert_roots("x^2 + y^2 - 25; x*y - 12; x - y - 1", &[(&[4.0, 3.0], 1), (&[-3.0, -4.0], 1)]);
    assert_roots(
        "x^2 - 4; (x + y)^2 - x^2 - 2*x*y - y^2; y - x",
        &[(&[2.0, 2.0], 1), (&[-2.0, -2.0], 1)],
    );
    // Squared up, this has multiplicity 4.
    assert_roots("x^2; x*y; y^2", &[(&[0.0, 0.0], 3)]);
}

#[test]
fn points_of_a_component_are_not_listed() {
    let cases: [(&str, &[&[f64]]); 4] = [
        ("x*(x - 1); x*(y - 2)", &[&[1.0, 2.0]]),
        ("(x^2 + y^2 - 1)*(x - 3); (x^2 + y^2 - 1)*(y - 5)", &[&[3.0, 5.0]]),
        ("x + y - 1; 2*x + 2*y - 2", &[]),
        ("x^2; x*y", &[]),
    ];
    for (text, isolated) in cases {
        for roots in solutions(text) {
            assert!(roots.has_component() && roots.len() == isolated.len(), "{text}: {roots:?}");
            assert!(isolated.iter().all(|point| multiplicity_at(&roots, point, 1e-12) == 1));
        }
    }
}

/// Cyclic-8 has 1,152 isolated roots, and curves on which some 900 paths end.
#[test]
fn many_paths_to_a_component_give_no_false_root() {
    let system = System::parse(&cyclic(8)).unwrap();
    for seed in 0..4 {
        let roots = system.solve_with(&Options::new().seed(seed)).unwrap();
        assert_eq!((roots.len(), roots.has_component()), (1152, true), "seed {seed}");
    }
}

/// No path of cyclic-9 ends on its surfaces of solutions, and it is too large to count.
#[test]
fn a_surface_that_every_path_misses_is_reported() {
    let roots = solved(&cyclic(9));
    assert_eq!((roots.len(), roots.paths().regular, roots.has_component()), (6156, 5994, true));
}

/// On its way to infinity, a path of cyclic-10 has unknowns of `1e14` and `1e-16` at once.
#[test]
fn every_path_of_cyclic_10_is_settled() {
    let roots = System::parse(&cyclic(10)).unwrap().solve().unwrap();
    assert_eq!((roots.len(), roots.paths().at_infinity, roots.is_complete()), (34_940, 1000, true));
}

#[test]
fn a_sparse_system_costs_its_mixed_volume() {
    let system = System::parse(&cyclic(6)).unwrap();
    for (start, paths) in
        [(StartKind::Auto, 156), (StartKind::Polyhedral, 156), (StartKind::TotalDegree, 720)]
    {
        let roots = system.solve_with(&Options::new().start(start)).unwrap();
        assert_sound(&roots, "cyclic 6");
        assert_eq!((roots.len(), roots.real().len(), roots.paths().tracked), (156, 24, paths));
        assert_eq!(
            roots.outcomes().iter().filter(|&&o| o == Outcome::AtInfinity).count(),
            paths - 156
        );
    }
}

#[test]
fn one_seed_gives_one_result_on_any_threads() {
    for text in [cyclic(7), cyclic(4)] {
        let system = System::parse(&text).unwrap();
        let solve = |threads| system.solve_with(&Options::new().seed(9).threads(threads)).unwrap();
        assert!(solve(1) == solve(2) && solve(1) == solve(5));
    }
}

/// The product of linear factors with these roots has just them.
fn assert_factors(expected: &[(f64, usize)]) {
    let factors: Vec<_> = expected.iter().map(|(x, m)| format!("(x - ({x:e}))^{m}")).collect();
    let roots = solved(&factors.join("*"));
    assert_eq!((roots.len(), roots.real().len()), (expected.len(), expected.len()), "{factors:?}");
    assert!(expected.iter().all(|&(x, m)| multiplicity_at(&roots, &[x], 1e-15) == m), "{roots:?}");
}

#[test]
fn precision_rises_for_deep_spread_and_crowded_roots() {
    for power in (15..=25).chain([30, 60]) {
        assert_factors(&[(1.0, power)]);
    }
    for roots in [[2e-47, -3e-45, -3.0, 1e41], [1.0, 2.0, 3.0, 2e140], [2e-38, 1.0, 2e97, 2e145]] {
        assert_factors(&roots.map(|root| (root, 1)));
    }
    assert_factors(&Vec::from_iter((1..=40).map(|k| (f64::from(k), 1))));
}

#[test]
fn legendres_polynomial_of_degree_100_has_its_real_roots() {
    let builder = SystemBuilder::new();
    let x = builder.unknown("x");
    // Bonnet's recursion, for `k!` times each polynomial.
    let next = |(last, p), k: u32| (p, f64::from(2 * k + 1) * x * p - f64::from(k * k) * last);
    builder.equation((1..100).fold((x.pow(0), x), next).1);
    let roots = builder.build().unwrap().solve().unwrap();
    assert_eq!((roots.real().len(), roots.evidence()), (100, Some(Evidence::Proof)));
    // By Vieta's formulas, the squares sum to `n (n - 1) / (2 n - 1)`.
    assert!((roots.real().map(|x| x[0] * x[0]).sum::<f64>() - 9900.0 / 199.0).abs() < 1e-12);
}

#[test]
fn impossible_requests_are_errors() {
    let solve = |text: &str, options| {
        System::parse(text).and_then(|system| system.solve_with(&options)).unwrap_err()
    };
    assert!(matches!(
        solve("x*y - 1; x - x", Options::new()),
        Error::Underdetermined { equations: 1, unknowns: 2, .. }
    ));
    assert!(matches!(solve(&cyclic(7), Options::new().max_paths(900)), Error::Limit(_)));
    assert!(matches!(solve("x^1000 - 2; y^1000 - 3; z^1000 - 5", Options::new()), Error::Limit(_)));
    assert!(matches!(
        solve("x - 1", Options::new().start(StartKind::Monodromy)),
        Error::Invalid(_)
    ));
    let absent = if Simd::Neon.is_available() { Simd::Avx2 } else { Simd::Neon };
    assert!(matches!(solve("x - 1", Options::new().simd(absent)), Error::Backend(_)));
}
