//! Every vision problem, beside Table 2 of the paper.

use gpuhc_vision::catalogue::{Entry, Scene, problems};

use crate::Result;
use crate::report::{Section, milliseconds, times};
use crate::work::{self, Effort};

/// Each row of Table 2: the GPU's milliseconds for one instance, and our formulations of it.
const PAPER: [(f64, &[&str]); 14] = [
    (154.19, &["trifocal-focal", "trifocal-focal-quaternion"]),
    (18.60, &["triangulation-4", "triangulation-4-consecutive", "triangulation-4-cameras"]),
    (26.89, &["relpose-5pt-depths"]),
    (27.11, &["rolling-shutter-6pt"]),
    (8.17, &["triangulation-3", "triangulation-3-consecutive", "triangulation-3-cameras"]),
    (7.18, &["pnp-optimal"]),
    (7.51, &["p4p-focal-radial"]),
    (3.06, &["triangulation-2-radial"]),
    (1.57, &["p4p-vertical"]),
    (0.95, &["relpose-3pt-homography"]),
    (3.87, &["pnp-principal-point"]),
    (1.23, &["pose-quiver-focal"]),
    (0.22, &["p3p", "p3p-quaternion"]),
    (0.96, &["relpose-5pt", "relpose-5pt-quaternion"]),
];

/// The milliseconds that GPU-HC's README states, for the problems whose names begin so.
const LATER: [(f64, &str); 17] = [
    (16.67, "trifocal-focal"),
    (54.44, "trifocal-point-tangent"),
    (4.77, "generalized-trifocal-4pt"),
    (5.11, "generalized-trifocal-6line"),
    (7.26, "relpose-5pt-depths"),
    (1.77, "relpose-5pt-quaternion"),
    (0.61, "relpose-5pt"),
    (8.92, "rolling-shutter-6pt"),
    (1.74, "triangulation-4"),
    (0.88, "triangulation-3"),
    (0.83, "triangulation-2-radial"),
    (0.77, "pnp-optimal"),
    (0.43, "p4p-vertical"),
    (0.84, "relpose-3pt-homography"),
    (3.45, "pnp-principal-point"),
    (0.75, "pose-quiver-focal"),
    (0.15, "p3p"),
];

/// As in a batch of `gpuhc minimal`.
const PATHS_IN_BATCH: usize = 1 << 15;

pub fn run(effort: Effort) -> Result<Section> {
    let mut section = Section::new(
        "catalogue",
        &[
            "problem",
            "paths",
            "truth found",
            "in a batch, ms",
            "alone, ms",
            "paper's GPU (stated), ms",
            "paper / batch",
            "paper / alone",
            "GPU-HC now (stated), ms",
        ],
    );
    let mut inputs = Vec::new();
    for problem in problems() {
        let paths = (problem.start)()?.paths();
        let scenes = work::scenes(problem, effort.pick(2, PATHS_IN_BATCH.div_ceil(paths)));
        inputs.push((problem, paths, latency(problem, &scenes, effort)?, scenes));
    }
    let works = inputs.iter().map(|(p, .., scenes)| work::batch(p, scenes, two_threads(p)));
    let timings = work::best_of(effort.pick(1, 3), &works.collect::<Vec<_>>())?;

    let (mut best, mut over) = ([0.0f64; PAPER.len()], Vec::new());
    for ((problem, paths, alone, scenes), timing) in inputs.iter().zip(timings) {
        let (name, each) = (format!("`{}`", problem.name), timing.seconds / scenes.len() as f64);
        let mut paper = ["-"; 3].map(String::from);
        if let Some(row) = PAPER.iter().position(|row| row.1.contains(&problem.name)) {
            let stated = PAPER[row].0 / 1e3;
            paper = [format!("{:.2}", PAPER[row].0), times(stated / each), times(stated / alone)];
            if timing.answers.suffice() {
                best[row] = best[row].max(stated / each);
                section.bar(problem.name, stated / each);
            }
            if each >= stated || !timing.answers.suffice() {
                over.push(name.clone());
            }
        }
        let (each, alone) = (milliseconds(each), milliseconds(*alone));
        let [stated, batched, single] = &paper;
        let later = LATER.iter().find(|row| problem.name.starts_with(row.1));
        let later = later.map_or("-".into(), |row| format!("{:.2}", row.0));
        section.row(&[
            &name,
            paths,
            &timing.answers,
            &each,
            &alone,
            stated,
            batched,
            single,
            &later,
        ]);
    }

    let under = best.iter().filter(|&&ratio| ratio > 1.0).count();
    let mut measured = format!("{under} of {} rows", PAPER.len());
    if under == PAPER.len() {
        measured += &format!(", by {} or more", times(best.into_iter().fold(f64::MAX, f64::min)));
    }
    if !over.is_empty() {
        measured += &format!("; not with {}", over.join(", "));
    }
    let work = "Table 2, per instance in a batch, two cores";
    section.target(work, "under the paper's GPU time", measured, under == PAPER.len());
    Ok(section)
}

fn two_threads(problem: &Entry) -> gpuhc::Options {
    (problem.options)().threads(2)
}

/// The median time of one instance by itself.
fn latency(problem: &Entry, scenes: &[Scene], effort: Effort) -> Result<f64> {
    let options = two_threads(problem);
    // The first call loads the start system.
    problem.solve(&scenes[..1], &options)?;
    let alone = |scene| Ok(work::timed(|| problem.solve(scene, &options))?.0);
    let sample = scenes.chunks(1).take(effort.pick(1, 21));
    let mut seconds = sample.map(alone).collect::<Result<Vec<_>>>()?;
    seconds.sort_by(f64::total_cmp);
    Ok(seconds[seconds.len() / 2])
}
