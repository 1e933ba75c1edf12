//! Every problem of the catalogue, on a seeded sample of its random scenes.

use std::ops::RangeBounds;

use gpuhc_core::{Options, StartSystem, Wanted};
use gpuhc_vision::catalogue::{Kind, find, find_anchors, problems};

#[test]
fn the_shipped_start_systems_have_the_known_root_counts() {
    for problem in problems() {
        let start = (problem.start)().unwrap();
        assert_eq!(start.len(), problem.roots, "{}", problem.name);
        // That is the file which regenerating the problem rewrites.
        let file = format!("{}/start/{}.start", env!("CARGO_MANIFEST_DIR"), problem.name);
        assert_eq!(StartSystem::load(file).unwrap(), start);
    }
}

#[test]
fn one_path_is_tracked_for_each_sign_orbit() {
    let paths = |name| (find(name).unwrap().start)().unwrap().paths();
    assert_eq!(paths("p3p"), 4);
    assert_eq!(paths("pnp-optimal"), 40);
    assert_eq!(paths("relpose-5pt-quaternion"), 20);
    assert_eq!(paths("trifocal-focal-quaternion"), 668);
}

fn monodromy_finds_start_systems_again_from_another_scene(roots: impl RangeBounds<usize>) {
    for problem in problems().iter().filter(|problem| roots.contains(&problem.roots)) {
        let start = (problem.find_start)(&Options::new().seed(5));
        assert_eq!(start.expect(problem.name).len(), problem.roots);
    }
}

#[test]
fn monodromy_finds_the_small_start_systems_again() {
    monodromy_finds_start_systems_again_from_another_scene(..200);
}

#[test]
#[ignore = "slow: thousands of roots"]
fn monodromy_finds_the_large_start_systems_again() {
    monodromy_finds_start_systems_again_from_another_scene(200..);
}

/// A path that jumps to a root which the start system leaves out collides with no other.
#[test]
fn only_the_known_blocks_have_spurious_roots() {
    let has_spurious_curves = |name: &str| {
        ["trifocal-focal", "trifocal-4pt", "generalized"].iter().any(|kind| name.starts_with(kind))
    };
    for problem in problems().iter().filter(|problem| !has_spurious_curves(problem.name)) {
        let spurious = match problem.name {
            "relpose-5pt" => 17,
            "pnp-optimal" => 1,
            _ => 0,
        };
        let complete = (problem.system)().solver(Options::new()).unwrap();
        assert_eq!(complete.start_system().len(), problem.roots + spurious, "{}", problem.name);
    }
}

#[test]
fn dropping_paths_seldom_costs_a_solution() {
    for problem in problems().iter().filter(|problem| problem.roots <= 100) {
        let scenes: Vec<_> = problem.scenes(4).take(200).collect();
        let [usual, thorough] = [(problem.options)(), (problem.options)().wanted(Wanted::All)]
            .map(|options| problem.recall(&scenes, &options).unwrap().solutions);
        assert!(usual + 2 >= thorough, "{}: {usual} of {thorough}", problem.name);
    }
}

#[test]
fn the_truth_comes_back() {
    for problem in problems() {
        let (count, percent) =
            if problem.name.contains("trifocal") { (100, 98) } else { (300, 99) };
        let scenes: Vec<_> = problem.scenes(2).take(count).collect();
        let recall = problem.recall(&scenes, &(problem.options)()).unwrap();
        assert!(100 * recall.found >= percent * count, "{}: {recall:?}", problem.name);
    }
}

#[test]
fn no_row_gives_a_panic_or_a_number_that_is_not_finite() {
    for problem in problems() {
        let scene = problem.scenes(3).next().unwrap().row;
        let mut rows = vec![vec![0.0; scene.len()], vec![1.0; scene.len()]];
        for scale in [1e-300, 1e-30, 1e30, 1e300] {
            rows.push(scene.iter().map(|x| x * scale).collect());
        }
        let spoilt = rows.len();
        for k in 0..scene.len() {
            rows.push(scene.clone());
            rows[spoilt + k][k] = [f64::NAN, f64::INFINITY][k % 2];
        }
        let answers = problem.solve(&rows, &(problem.options)()).unwrap();
        for (k, answer) in answers.iter().enumerate() {
            let place = format!("{}, row {k}: {answer:?}", problem.name);
            assert_eq!(answer.solutions.is_empty(), answer.reason.is_some(), "{place}");
            assert!(answer.solutions.iter().all(|s| s.distance(s) == 0.0), "{place}");
            assert!(k < spoilt || answer.solutions.is_empty(), "{place}");
        }
    }
}

#[test]
fn the_shipped_anchors_reach_scenes_of_other_kinds() {
    for (name, least) in
        [("trifocal-4pt", [200, 80, 160, 200]), ("trifocal-focal", [200, 20, 80, 80])]
    {
        let problem = find(name).unwrap();
        for (kind, least) in
            [Kind::Around, Kind::Car, Kind::Drone, Kind::Telephoto].into_iter().zip(least)
        {
            let scenes: Vec<_> = problem.scenes_of(kind, 1).take(1000).collect();
            let found = problem.anchored_recall(&scenes, &(problem.options)()).unwrap().unwrap();
            assert!(found >= least, "{name}, {kind:?}: {found}");
        }
        let again = find_anchors(name, 10, &Options::new()).unwrap().unwrap();
        assert!((problem.system)().anchors_from_bytes(&again, Options::new()).is_ok());
    }
}
