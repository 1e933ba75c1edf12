//! From start points to roots: tracks every path to a fate, checks the fates against each other,
//! and tracks again, with more care, the paths that are in doubt.

mod cauchy;
mod endgame;
mod landing;
mod tally;
mod target;
mod trend;

use num_complex::Complex64;
use rustc_hash::FxHashSet;

pub(crate) use self::target::Target;
use crate::Result;
use crate::backend::Batch;
use crate::path::{Coordinate, Path, Rung};
use crate::solutions::Findings;
use crate::symmetry::Orbits;

/// The first rung at each level of care.
const CARE: [Rung; 3] = [Rung::Single, Rung::Double, Rung::Pivoted];
/// The highest level of care.
pub(crate) const CAREFUL: usize = CARE.len() - 1;

/// The level of care of each round of tracking. The last repeats, since a path that is put right
/// can land on a root that another had jumped to.
pub(crate) fn cares() -> impl Iterator<Item = usize> {
    (0..10).map(|round| round.min(CAREFUL))
}

/// What one path, taken alone, came to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fate {
    Regular,
    /// Finite, by Cauchy's integral.
    Singular,
    Diverged,
    Dropped,
    Failed,
    Cancelled,
}

#[derive(Clone, Debug)]
pub(crate) struct End {
    pub fate: Fate,
    pub x: Vec<Coordinate>,
    pub condition: f64,
    /// Where it entered the endgame. Two paths that are there together have merged.
    pub entry: Vec<Coordinate>,
    /// It merged with another path later in the endgame.
    pub merged: bool,
    /// It landed after it had been taken for infinity.
    pub recalled: bool,
}

impl End {
    fn is_finite(&self) -> bool {
        matches!(self.fate, Fate::Regular | Fate::Singular)
    }
}

/// Solves each route of `batch`. `target(route)` describes the system at its end.
pub(crate) fn solve<'a>(
    batch: &Batch,
    starts: &Orbits,
    target: &dyn Fn(usize) -> Target<'a>,
) -> Result<Vec<Findings>> {
    let routes = 0..batch.routes.len();
    let targets: Vec<_> = routes.clone().map(target).collect();
    let mut due: Vec<_> = routes.flat_map(|r| (0..starts.paths()).map(move |k| (r, k))).collect();
    let mut ends: Vec<Vec<End>> = targets.iter().map(|_| Vec::new()).collect();
    let mut findings = vec![Findings::default(); targets.len()];
    let mut batch = *batch;
    let mut exhausted = FxHashSet::default();
    for care in cares() {
        let rung = CARE[care];
        let start = |index: usize| {
            let (route, k) = due[index];
            Path::new(route, starts.representative(k), 1.0, rung)
        };
        let new_ends = endgame::follow(&batch, due.len(), &start, &targets, care as u8)?;
        batch.meter = None;
        for (&(route, k), end) in due.iter().zip(new_ends) {
            match ends[route].get_mut(k) {
                None => ends[route].push(end),
                Some(old) if matches!(end.fate, Fate::Failed | Fate::Cancelled) => {
                    old.merged = false
                }
                Some(old) => *old = end,
            }
        }
        let mut doubtful = Vec::new();
        for route in due.chunk_by(|a, b| a.0 == b.0).map(|paths| paths[0].0) {
            let tally = tally::tally(&ends[route], starts, &targets[route]);
            findings[route] = tally.findings;
            doubtful.extend(tally.doubtful.into_iter().map(|k| (route, k)));
        }
        // Without an endgame a path to infinity fails every time, so it gets one more try only.
        let hopeless = |&(route, k): &(usize, usize)| {
            ends[route][k].fate == Fate::Failed && care > 0 && !batch.options.endgame
        };
        exhausted.extend(due.into_iter().filter(|path| care == CAREFUL || hopeless(path)));
        doubtful.retain(|path| !exhausted.contains(path));
        due = doubtful;
        if due.is_empty() || batch.options.is_cancelled() {
            break;
        }
    }
    Ok(findings)
}

/// Tracks generic paths, which all end regular, and gives the refined end of each that did.
pub(crate) fn transport(
    batch: &Batch,
    count: usize,
    start: &dyn Fn(usize) -> (usize, Vec<Complex64>, f64),
    care: usize,
) -> Result<Vec<Option<Vec<Coordinate>>>> {
    let start = |index| {
        let (route, x, t) = start(index);
        Path::new(route, &x, t, CARE[care])
    };
    let ends = landing::land(batch, count, &start, care as u8)?;
    Ok(ends.into_iter().map(|end| (end.fate == Fate::Regular).then_some(end.x)).collect())
}
