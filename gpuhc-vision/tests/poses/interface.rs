//! Batches, the validity of every solution, and a user's own problem.

use gpuhc_core::{Cancel, Wanted, polysystem};
use gpuhc_vision::{
    Correspondences, Intrinsics, Matches, P3p, PnpOptimal, Pose, Problem, RealRoot, Reason,
    Relpose5pt, Relpose5ptDepths,
};
use nalgebra::{Matrix3, Rotation3, Vector2, vector};

use crate::rig::{POINTS, Rig, V3};

fn rigs() -> impl Iterator<Item = Rig> {
    (0..300).map(|k| {
        let turn = Rotation3::new(vector![0.3, 0.5, 0.8] * f64::from(k));
        Rig::new(Rig::general_cameras(), POINTS.map(|x| turn * x))
    })
}

fn assert_is_rotation(r: &Matrix3<f64>) {
    assert!((r.tr_mul(r) - Matrix3::identity()).amax() < 1e-9 && r.determinant() > 0.0, "{r}");
}

#[test]
fn a_batch_keeps_its_order_around_bad_instances_at_any_number_of_threads() {
    let mut inputs: Vec<_> = rigs().map(|rig| rig.absolute()).collect();
    inputs[7].pixels[0].x = f64::NAN;
    inputs[8].points[0] = inputs[8].points[2];
    let answers = P3p::solve_batch(&inputs, &P3p::options()).unwrap();
    assert_eq!(answers, P3p::solve_batch(&inputs, &P3p::options().threads(1)).unwrap());
    assert_eq!(answers[7].reason, Some(Reason::NotFinite));
    assert_eq!(answers[8].reason, Some(Reason::RepeatedPoints));
    for (input, answer) in inputs.iter().zip(&answers).skip(9) {
        assert!(!answer.solutions.is_empty());
        for pose in &answer.solutions {
            assert_is_rotation(&pose.rotation);
            for (point, pixel) in input.points.iter().zip(&input.pixels) {
                let y = pose.apply(point);
                assert!(y.z > 0.0 && (input.intrinsics.project(&y) - pixel).norm() < 1e-6);
            }
        }
    }
    assert!(P3p::solve_batch(&[], &P3p::options()).unwrap().is_empty());
}

#[test]
fn every_relative_pose_meets_the_epipolar_constraints() {
    let inputs: Vec<_> = rigs().map(|rig| rig.matches()).collect();
    let answers = Relpose5pt::solve_batch(&inputs, &Relpose5pt::options()).unwrap();
    assert!(answers.iter().map(|answer| answer.solutions.len()).sum::<usize>() > inputs.len());
    for (input, answer) in inputs.iter().zip(answers) {
        for Pose { rotation, translation } in answer.solutions {
            assert_is_rotation(&rotation);
            assert!((translation.norm() - 1.0).abs() < 1e-12);
            for i in 0..5 {
                let [a, b] = [0, 1].map(|v| input.intrinsics[v].unproject(&input.pixels[v][i]));
                assert!(b.dot(&translation.cross(&(rotation * a))).abs() < 1e-9);
            }
        }
    }
}

/// In this scene, the path to the only pose passes close to a root that is no essential matrix.
#[test]
fn a_path_that_jumps_to_a_spurious_root_costs_no_pose() {
    let pixels = [
        [
            vector![-0.2208218103964037, 0.018028342457241598],
            vector![0.0460411447819297, 0.21812059974493506],
            vector![-0.18190706593105577, 0.0025779955227425134],
            vector![-0.38805545342229697, 0.15066318454162564],
            vector![-0.020722724577378383, 0.5629663151814734],
        ],
        [
            vector![0.0964260114863862, -0.0877526005943375],
            vector![0.037418458681852035, 0.05189720772029087],
            vector![0.10558205580206931, -0.06949787441387448],
            vector![0.042684721082558996, -0.16263972241982788],
            vector![-0.09824874378158048, 0.015638454749359286],
        ],
    ];
    let input = Matches { intrinsics: [Intrinsics::default(); 2], pixels };
    let expected = Relpose5ptDepths::solve(&input).unwrap().solutions;
    let found =
        &Relpose5pt::solve_batch(&[input], &Relpose5pt::options().wanted(Wanted::All)).unwrap()[0];
    assert_eq!((found.solutions.len(), expected.len(), found.paths.failed), (1, 1, 0));
    assert!(found.solutions[0].angle_to(&expected[0]) < 1e-7);
}

#[test]
fn with_noise_the_optimal_pose_beats_the_truth_and_its_neighbours() {
    for (k, rig) in rigs().enumerate().take(30) {
        let noise = |i: usize| vector![((k + 7 * i) as f64).sin(), ((3 * k + i * i) as f64).cos()];
        let pixels = (0..6).map(|i| rig.pixels[1][i] + noise(i) * 5.0).collect();
        let input =
            Correspondences { intrinsics: rig.intrinsics, pixels, points: rig.points.into() };
        let cost = |pose: &Pose| -> f64 {
            let rays = input.pixels.iter().map(|pixel| rig.intrinsics.unproject(pixel).normalize());
            rays.zip(&input.points).map(|(ray, x)| ray.cross(&pose.apply(x)).norm_squared()).sum()
        };
        let best = PnpOptimal::solve(&input).unwrap().solutions[0];
        assert!((best.cost - cost(&best.pose)).abs() < 1e-12 && best.cost < cost(&rig.cameras[1]));
        for step in [1e-4, -1e-4].into_iter().flat_map(|size| [0, 1, 2].map(|k| V3::ith(k, size))) {
            let turn = Pose::new(Rotation3::new(step).into_inner(), V3::zeros());
            let shift = Pose::new(Matrix3::identity(), step);
            assert!(best.cost < cost(&best.pose.after(&turn)).min(cost(&best.pose.after(&shift))));
        }
    }
}

#[test]
fn a_cancelled_solve_says_so() {
    let cancel = Cancel::new();
    cancel.raise();
    let input = rigs().next().unwrap().absolute();
    let answers = P3p::solve_batch(&[input], &P3p::options().cancel(cancel)).unwrap();
    assert_eq!(answers[0].reason, Some(Reason::Cancelled));
}

polysystem! {
    pub struct Ranges {
        unknowns { at: Vector<2> }
        params { beacon: [Vector<2>; 2], range: [Scalar; 2] }
        equations {
            for i in 0..2 {
                norm_squared(at - beacon[i]) == range[i]^2;
            }
        }
    }
}

/// Where we are, north of the x axis, from the ranges to two beacons.
struct Locate;

impl Problem for Locate {
    type Input = RangesParams;
    type Solution = Vector2<f64>;
    type Block = Ranges;
    type Params = RangesParams;
    type Frame = ();

    fn prepare(input: &RangesParams, _: usize) -> Result<(RangesParams, ()), Reason> {
        Ok((RangesParams { ..*input }, ()))
    }

    fn recover(_: &RangesParams, (): &(), root: &RealRoot<Self>) -> Option<Vector2<f64>> {
        (root.at.y > 0.0).then_some(root.at)
    }
}

#[test]
fn a_users_own_block_is_a_problem() {
    let solve = |y: f64, range| {
        Locate::solve(&RangesParams { beacon: [vector![0.0, y], vector![6.0, y]], range }).unwrap()
    };
    let found = solve(0.0, [5.0, 5.0]).solutions;
    assert!(found.len() == 1 && (found[0] - vector![3.0, 4.0]).norm() < 1e-12);
    assert_eq!(solve(0.0, [1.0, 2.0]).reason, Some(Reason::NoRealRoot));
    assert_eq!(solve(-9.0, [5.0, 5.0]).reason, Some(Reason::NotPhysical));
    assert_eq!(solve(f64::NAN, [5.0, 5.0]).reason, Some(Reason::NotFinite));
}

#[test]
fn a_centred_solver_finds_the_same_roots_near_its_sample_and_far_from_it() {
    let instance =
        |x: f64| RangesParams { beacon: [vector![0.0, 0.0], vector![x, 0.0]], range: [x, x] };
    let typical: Vec<_> = (10..20).map(|x| instance(x.into())).collect();
    let solver = gpuhc_core::Solver::<Ranges>::new().unwrap();
    let centred = solver.centred_on(&typical).unwrap();
    assert_ne!(centred.start_system(), solver.start_system());
    for x in [15.0, -0.01] {
        let roots: Vec<_> = centred.solve(&instance(x)).unwrap().real().collect();
        let is_apex =
            |at: Vector2<f64>| (at.abs() / x.abs() - vector![0.5, 0.75f64.sqrt()]).norm() < 1e-9;
        assert!(roots.len() == 2 && roots.iter().all(|root| is_apex(root.at)));
    }
    assert!(solver.centred_on(&typical[..0]).is_err());
}
