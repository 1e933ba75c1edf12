//! Real reconstructions, which are not ours to distribute.

use std::path::{Path, PathBuf};

use gpuhc_core::Options;
use gpuhc_vision::NumberRows;
use gpuhc_vision::{Model, Problem, Track, Triangulation4Cameras, View, triangulate};

use crate::descent;

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data").join(name)
}

fn first_views(model: &Model, count: usize) -> (Vec<&Track>, Vec<Vec<View>>) {
    let tracks = model.tracks.iter().filter(|track| track.observations.len() >= count);
    tracks.map(|track| (track, model.views(track).take(count).collect())).unzip()
}

#[test]
#[ignore = "needs the dinosaur data"]
fn every_dinosaur_track_reaches_its_optimal_cost() {
    let model = Model::read(data("dinosaur")).unwrap();
    let (tracks, views) = first_views(&model, 4);
    assert_eq!(tracks.len(), 1516);
    let results = triangulate(&views, &Options::new()).unwrap();
    let mut rows = NumberRows::open(data("dinosaur/optimal-cost.txt")).unwrap();
    for (index, (track, result)) in tracks.iter().zip(results).enumerate() {
        let &[row, optimal] = rows.next_row(2).unwrap().unwrap() else { unreachable!() };
        assert_eq!(track.id as f64, row);
        // On a sample: the best root of the exact cameras is the optimum with no polish.
        let exact = (index % 20 == 0).then(|| {
            let views = views[index][..].try_into().unwrap();
            Triangulation4Cameras::solve(views).unwrap().solutions[0].cost
        });
        for cost in exact.into_iter().chain([result.unwrap().cost]) {
            assert!((cost - optimal).abs() <= 1e-7 * optimal, "track {row}: {cost}, not {optimal}");
        }
    }
}

#[test]
#[ignore = "needs the ladybug data"]
fn no_ladybug_track_costs_more_than_gauss_newton_finds_in_front() {
    let model = Model::read(data("ladybug/problem-49-7776-pre.txt")).unwrap();
    for count in 2..=4 {
        let (tracks, views) = first_views(&model, count);
        let results = triangulate(&views, &Options::new()).unwrap();
        for ((track, views), result) in tracks.iter().zip(&views).zip(results) {
            let found = result.unwrap();
            let rival = descent::least_cost_in_front(views, track.point.as_slice());
            let place = format!("track {} in {count} views: {found:?}, and {rival}", track.id);
            assert!(descent::is_in_front(views, &found.point), "{place}");
            assert!(found.cost <= rival * (1.0 + 1e-6) + 1e-9, "{place}");
        }
    }
}
