//! Follows each path to its fate.
//!
//! Most paths land on a regular root at once. The others pause at checkpoints, each a hundred
//! times nearer to `t = 0`, until they land after all, diverge beyond doubt, or settle on a
//! singular point.

mod advance;
mod settle;

use rustc_hash::FxHashSet;

use super::landing::{DOUBLE_CONDITION, land};
use super::target::Target;
use super::trend::Trend;
use super::{End, Fate};
use crate::Result;
use crate::backend::Batch;
use crate::cluster::crowded;
use crate::path::{FAR_OUT, Leg, Path, Rung, Status, size};

const FIRST_CHECKPOINT: f64 = 1e-4;
const CHECKPOINT_RATIO: f64 = 1e-2;
const LAST_CHECKPOINT: f64 = 1e-80;
/// Double-double seldom goes a checkpoint further than this condition number.
const MOST_CONDITION: f64 = 1e20;
/// A diverging path is followed to this size at least, however slow it is: it may yet turn back.
const LEAST_INFINITY: f64 = 1e13;
/// The steps of one rung between two checkpoints; some 20 is usual.
const STEPS_PER_ROUND: u32 = 80;

/// A path in the endgame.
struct Pursuit {
    index: usize,
    path: Path,
    trend: Trend,
    /// The checkpoints that its next leap may pass over.
    stride: usize,
}

/// The paths that have not landed, after one more checkpoint.
struct Round {
    moved: Vec<Pursuit>,
    /// Still at the checkpoint before.
    stuck: Vec<Pursuit>,
    /// Further on already, by an earlier leap.
    ahead: Vec<Pursuit>,
}

/// Tracks `count` paths, with the endgame if the options have it.
pub(super) fn follow(
    batch: &Batch,
    count: usize,
    start: &dyn Fn(usize) -> Path,
    targets: &[Target],
    care: u8,
) -> Result<Vec<End>> {
    if !batch.options.endgame {
        return land(batch, count, start, care);
    }
    let leg = Leg { pause: FIRST_CHECKPOINT, ..Leg::direct(care, Rung::ExtendedPivoted) };
    let mut game = Endgame {
        batch: *batch,
        targets,
        leg,
        ends: Vec::with_capacity(count),
        escaped: Vec::new(),
        relentless: false,
    };
    let mut paths: Vec<_> = (0..count).map(start).collect();
    game.descend(&mut paths, start)?;
    (game.batch.meter, game.batch.sieve) = (None, None);
    let routes: Vec<_> = paths.iter().map(|path| path.route).collect();
    let mut pursuits = Vec::new();
    for (index, path) in paths.into_iter().enumerate() {
        if path.status == Status::Paused {
            let path = Path { rung: path.rung.max(Rung::Double), ..path.clone() };
            pursuits.push(Pursuit { index, path, trend: Trend::default(), stride: 0 });
        }
        game.ends.push(End::of(path));
    }
    game.measure(&mut pursuits.iter_mut().map(|pursuit| &mut pursuit.path).collect());
    pursuits.retain(|pursuit| pursuit.path.regular);
    for pursuit in &mut pursuits {
        pursuit.trend.observe(&pursuit.path);
        game.ends[pursuit.index].entry = pursuit.path.x.clone();
    }
    game.pursue(pursuits)?;
    game.pursue_escaped(&routes)?;
    Ok(game.ends)
}

struct Endgame<'a, 't> {
    batch: Batch<'a>,
    targets: &'a [Target<'t>],
    leg: Leg,
    ends: Vec<End>,
    /// The paths that were taken for infinity, although they could have gone on.
    escaped: Vec<Pursuit>,
    /// Those are being resumed, so that leaps may pass the target's resolution.
    relentless: bool,
}

impl End {
    /// Whether it is a root that nearly passed for infinity.
    fn is_remote(&self) -> bool {
        self.is_far_root(1e-2 * MOST_CONDITION)
            || (self.fate == Fate::Regular && size(&self.x) > LEAST_INFINITY)
    }

    /// Whether it is a root that did pass for infinity, and was found only by luck.
    pub(super) fn is_past_precision(&self) -> bool {
        self.recalled && self.is_far_root(MOST_CONDITION)
    }

    fn is_far_root(&self, condition: f64) -> bool {
        self.fate == Fate::Regular && self.condition > condition && size(&self.x) > FAR_OUT
    }
}

impl Endgame<'_, '_> {
    /// Gives each path a fate.
    fn pursue(&mut self, mut pursuits: Vec<Pursuit>) -> Result<()> {
        while !pursuits.is_empty() {
            let previous = self.leg.pause;
            let Round { mut moved, stuck, ahead } = self.round(pursuits)?;
            self.find_merged(&mut moved);
            self.settle(stuck, previous, true)?;
            pursuits = ahead;
            pursuits.extend(self.settle(moved, self.leg.pause, false)?);
        }
        Ok(())
    }

    /// Looks for roots among the paths that escaped: where that is cheap, and in a system that has
    /// one remote root. `routes` has each end's route.
    fn pursue_escaped(&mut self, routes: &[usize]) -> Result<()> {
        self.resume(&|path| path.condition < DOUBLE_CONDITION)?;
        let remote = self.ends.iter().zip(routes).filter(|(end, _)| end.is_remote());
        let routes: FxHashSet<_> = remote.map(|(_, route)| route).collect();
        self.resume(&|path| routes.contains(&path.route))
    }

    /// Follows the `chosen` paths as far as they go. They stay at infinity unless they land.
    fn resume(&mut self, chosen: &dyn Fn(&Path) -> bool) -> Result<()> {
        let mut pursuits: Vec<_> = self.escaped.extract_if(.., |p| chosen(&p.path)).collect();
        (self.leg.pause, self.relentless) = (FIRST_CHECKPOINT, true);
        while !pursuits.is_empty() {
            let Round { moved, ahead, .. } = self.round(pursuits)?;
            pursuits = moved.into_iter().chain(ahead).collect();
            pursuits.retain(|pursuit| pursuit.path.t > LAST_CHECKPOINT);
        }
        Ok(())
    }

    /// Goes one checkpoint further, and records the paths that land.
    fn round(&mut self, pursuits: Vec<Pursuit>) -> Result<Round> {
        let previous = self.leg.pause;
        (self.leg.pause, self.leg.steps) =
            (previous * CHECKPOINT_RATIO, STEPS_PER_ROUND << (2 * self.leg.care));
        let (ahead, mut behind): (Vec<_>, Vec<_>) =
            pursuits.into_iter().partition(|p| p.path.t < previous);
        let mut moved = self.leap(&mut behind, true);
        moved.extend(self.leap(&mut behind, false));
        let mut paths = self.go_on(&Vec::from_iter(behind.iter().map(|pursuit| &pursuit.path)))?;
        self.measure(&mut paths.iter_mut().filter(|path| path.status == Status::Paused).collect());

        let mut stuck = Vec::new();
        for (pursuit, path) in behind.into_iter().zip(paths) {
            match path.status {
                Status::Paused if path.regular && path.t > LAST_CHECKPOINT => {
                    moved.push(Pursuit { path, stride: 0, ..pursuit });
                }
                Status::Paused | Status::Stalled => stuck.push(pursuit),
                _ => {
                    let (old, new) = (&mut self.ends[pursuit.index], End::of(path));
                    (old.fate, old.x, old.condition) = (new.fate, new.x, new.condition);
                    old.recalled = self.relentless;
                }
            }
        }
        moved.iter_mut().for_each(|pursuit| pursuit.trend.observe(&pursuit.path));
        Ok(Round { moved, stuck, ahead })
    }

    fn find_merged(&mut self, pursuits: &mut [Pursuit]) {
        let place = |pursuit: &Pursuit| (pursuit.path.route, pursuit.path.t.to_bits());
        pursuits.sort_by_key(place);
        for group in pursuits.chunk_by(|a, b| place(a) == place(b)) {
            let points: Vec<_> = group.iter().map(|pursuit| &pursuit.path.x[..]).collect();
            // Paths that converge are, in the end, nearer to each other than their errors.
            let apart = |k: &usize| {
                group[*k]
                    .path
                    .x
                    .iter()
                    .all(|x| x.error < 1e-4 * group[*k].path.t * (1.0 + x.value.norm()))
            };
            crowded(&points)
                .into_iter()
                .filter(apart)
                .for_each(|k| self.ends[group[k].index].merged = true);
        }
    }
}
