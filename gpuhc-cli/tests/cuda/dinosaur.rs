//! Four-view triangulation of real tracks.

use gpuhc_core::Backend;
use gpuhc_core::cuda::{Audit, Precision};
use gpuhc_vision::{Model, Observation, Problem, Triangulation4Cameras, View};

use crate::SHARED;

#[test]
#[ignore = "reads ../shared"]
fn a_sample_of_tracks_has_the_cpus_points_and_the_least_costs() {
    let folder = format!("{SHARED}/data/dinosaur");
    let model = Model::read(&folder).unwrap();
    let listed = std::fs::read_to_string(format!("{folder}/optimal-cost.txt")).unwrap();
    let (mut tracks, mut costs) = (Vec::new(), Vec::new());
    for line in listed.lines().filter(|line| !line.starts_with('#')).step_by(304) {
        let (row, cost) = line.trim().split_once(char::is_whitespace).unwrap();
        let track =
            model.tracks.iter().find(|track| track.id == row.parse::<u64>().unwrap()).unwrap();
        let view = |seen: &Observation| View {
            camera: model.images[seen.image].camera,
            pixel: seen.pixel,
        };
        tracks.push(std::array::from_fn(|v| view(&track.observations[v])));
        costs.push(cost.trim().parse::<f64>().unwrap());
    }
    assert_eq!(tracks.len(), 5);

    // `triangulate` would prove these minima global, and track nothing.
    let (audit, options) = (Audit::new(Precision::Single), Triangulation4Cameras::options());
    let found =
        Triangulation4Cameras::solve_batch(&tracks, &audit.options(options.clone())).unwrap();
    let expected =
        Triangulation4Cameras::solve_batch(&tracks, &options.backend(Backend::Cpu)).unwrap();
    for ((found, expected), cost) in found.into_iter().zip(expected).zip(costs) {
        let (found, expected) = (found.solutions[0], expected.solutions[0]);
        assert!((found.point - expected.point).norm() <= 1e-8 * expected.point.norm());
        assert!((found.cost - cost).abs() <= 1e-5 * (1.0 + cost), "{} for {cost}", found.cost);
    }
    let [tally, _] = audit.tallies();
    eprintln!("{tally:?}");
    assert!(tally.paths >= tracks.len() && 100 * tally.agreed >= 95 * tally.paths, "{tally:?}");
}
