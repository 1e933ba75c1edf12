//! Follows each path to its fate.
//!
//! Most paths land on a regular root at once. The others pause at checkpoints, each a hundred
//! times nearer to `t = 0`, until they land after all, diverge beyond doubt, or settle on a
//! singular point.

use num_complex::Complex64;

use super::cauchy::{self, Centroid};
use super::landing::{DOUBLE_CONDITION, descend, land, refine, resolve_tiny_unknowns};
use super::target::{Target, accuracy};
use super::trend::{Heading, Leap, Trend};
use super::{End, Fate};
use crate::Result;
use crate::backend::Batch;
use crate::cluster::crowded;
use crate::multiplicity::Local;
use crate::path::{Coordinate, Leg, Path, Rung, Status};

const FIRST_CHECKPOINT: f64 = 1e-4;
const CHECKPOINT_RATIO: f64 = 1e-2;
const LAST_CHECKPOINT: f64 = 1e-80;
/// At each level of care, Cauchy's integral waits for this `t`: regular roots that are close
/// together look like one singular root until the paths part.
const SINGULAR_DEPTH: [f64; 3] = [2e-6, 2e-12, 2e-20];
/// Double-double cannot go a checkpoint further than this condition number.
const MOST_CONDITION: f64 = 1e20;
/// A diverging path is followed to this size at least, however slow it is: it may yet turn back.
const LEAST_INFINITY: f64 = 1e13;
/// The steps of one rung between two checkpoints; some 20 is usual.
const STEPS_PER_ROUND: u32 = 80;
/// The relative error at which the integral is believed.
const SINGULAR_ACCURACY: f64 = 1e-14;

/// A path in the endgame.
struct Pursuit {
    index: usize,
    path: Path,
    trend: Trend,
    /// The checkpoints that its next leap may pass over.
    stride: usize,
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
    let mut game = Endgame { batch: *batch, targets, leg, ends: Vec::with_capacity(count) };
    let mut paths: Vec<_> = (0..count).map(start).collect();
    game.descend(&mut paths, start)?;
    (game.batch.meter, game.batch.sieve) = (None, None);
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
    while !pursuits.is_empty() {
        pursuits = game.round(pursuits)?;
    }
    Ok(game.ends)
}

struct Endgame<'a, 't> {
    batch: Batch<'a>,
    targets: &'a [Target<'t>],
    leg: Leg,
    ends: Vec<End>,
}

impl Endgame<'_, '_> {
    /// Takes `paths` to the next checkpoint, or to a regular root. One that lands on anything
    /// else is taken there again from `before(its index)`, and is not let land.
    fn descend(&self, paths: &mut [Path], before: &dyn Fn(usize) -> Path) -> Result<()> {
        let rough = |path: &Path| {
            self.targets[path.route].surplus || path.x.iter().any(Coordinate::is_rough)
        };
        descend(&self.batch, paths, self.leg, &rough)?;
        resolve_tiny_unknowns(&self.batch, paths, self.leg);
        let mut again = Vec::new();
        for (index, path) in paths.iter_mut().enumerate() {
            if path.status == Status::Landed && !self.is_regular_root(path) {
                *path = before(index);
                again.push(path);
            }
        }
        Batch { meter: None, ..self.batch }.advance(&mut again, Leg { may_land: false, ..self.leg })
    }

    /// Refinement can be fooled by unknowns that it cannot resolve, so the equations have a say.
    fn is_regular_root(&self, path: &Path) -> bool {
        let (target, x) = (&self.targets[path.route], &path.x);
        // On a component where some unknowns are 0, the Jacobian is singular only by their
        // rounding errors, which can be steady by chance.
        let on_component = || {
            !x.iter().all(Coordinate::is_resolved) && target.structure(x, 1) == Local::OnComponent
        };
        // Beside a huge unknown, a tiny one that is wrong spoils whole terms.
        let spoilt = || {
            let doubtful = path.is_far_out() && x.iter().any(Coordinate::is_rough);
            doubtful && !target.surplus && !target.holds_at(x)
        };
        path.regular && !on_component() && !spoilt()
    }

    /// Refines paths at a checkpoint, well enough to read their trend and to go on.
    fn measure(&self, paths: &mut Vec<&mut Path>) {
        refine(&self.batch, paths, self.leg, &|path| path.condition > DOUBLE_CONDITION);
        for path in paths.iter_mut().filter(|path| path.condition > DOUBLE_CONDITION) {
            path.rung = path.rung.max(Rung::Extended);
        }
    }

    /// Goes one checkpoint further, and gives the paths that are still unsettled.
    fn round(&mut self, pursuits: Vec<Pursuit>) -> Result<Vec<Pursuit>> {
        let previous = self.leg.pause;
        (self.leg.pause, self.leg.steps) =
            (previous * CHECKPOINT_RATIO, STEPS_PER_ROUND << (2 * self.leg.care));
        let (mut ahead, mut behind): (Vec<_>, Vec<_>) =
            pursuits.into_iter().partition(|p| p.path.t < previous);
        let mut moved = self.leap(&mut behind, true);
        moved.extend(self.leap(&mut behind, false));
        let before = |index: usize| behind[index].path.clone();
        let mut paths: Vec<_> = (0..behind.len()).map(before).collect();
        self.descend(&mut paths, &before)?;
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
                }
            }
        }
        moved.iter_mut().for_each(|pursuit| pursuit.trend.observe(&pursuit.path));
        self.find_merged(&mut moved);
        self.settle(stuck, previous, true)?;
        ahead.extend(self.settle(moved, self.leg.pause, false)?);
        Ok(ahead)
    }

    /// Moves diverging paths on by Newton's method alone, from where their series says they will
    /// be, and takes them out of `pursuits`. A path that turns back on the way is not there.
    fn leap(&self, pursuits: &mut Vec<Pursuit>, far: bool) -> Vec<Pursuit> {
        let guess = |Pursuit { path, trend, stride, .. }: &Pursuit| {
            if trend.heading != Heading::Diverging || self.leg.care > 0 || (far && *stride == 0) {
                return None;
            }
            let mut t = self.leg.pause;
            for _ in 0..if far { *stride } else { 0 } {
                let useful = t >= self.targets[path.route].resolution
                    && path.condition * path.t / t < MOST_CONDITION;
                t *= if useful { CHECKPOINT_RATIO } else { 1.0 };
            }
            let leap = trend.leap(t).filter(|_| !far || t < self.leg.pause)?;
            let (steps, condition) =
                (path.steps, path.condition * if far { path.t / t } else { 1.0 });
            let new = Path::new(path.route, &leap.x, t, path.rung);
            Some((Path { status: Status::Paused, steps, condition, ..new }, leap))
        };
        let mut leaps: Vec<_> = pursuits.iter().map(guess).collect();
        self.measure(&mut leaps.iter_mut().flatten().map(|(path, _)| path).collect());
        let arrived = |(path, leap): &(Path, Leap)| {
            let near = |(x, guess): (&Coordinate, &Complex64)| {
                (x.value - guess).norm() <= leap.slack * guess.norm() + x.tolerance()
            };
            path.regular && path.x.iter().zip(&leap.x).all(near)
        };
        let mut moved = Vec::new();
        for (pursuit, leap) in std::mem::take(pursuits).into_iter().zip(leaps) {
            match leap.filter(arrived) {
                Some((path, _)) => moved.push(Pursuit {
                    path,
                    stride: if far || pursuit.stride == 0 { 2 * pursuit.stride + 2 } else { 1 },
                    ..pursuit
                }),
                None => pursuits.push(pursuit),
            }
        }
        moved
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

    /// Gives a fate to the paths whose trend is beyond doubt, or is all there will be at `last`,
    /// and returns the others. All are at `t`, but for those that have leapt further.
    fn settle(&mut self, mut pursuits: Vec<Pursuit>, t: f64, last: bool) -> Result<Vec<Pursuit>> {
        let (mut finite, mut circuits) = (Vec::new(), Vec::new());
        // A path winds as often as its cycle has paths, and a cycle that failed is retracked whole.
        let fellows = if self.leg.care > 0 { self.ends.len() } else { 0 };
        for pursuit in &pursuits {
            let Pursuit { index, path, trend, .. } = pursuit;
            // A large root looks like infinity until `t` is as small as the root is sensitive.
            let Target { resolution, reach, grain, .. } = self.targets[path.route];
            let size = path.x.iter().map(|x| x.value.norm()).fold(0.0, f64::max);
            let far = (path.t < resolution && size > LEAST_INFINITY)
                || size * resolution * resolution > 1.0;
            let beyond = (far && size > reach) || path.condition > MOST_CONDITION;
            let deep = t < SINGULAR_DEPTH[usize::from(self.leg.care)].min(0.02 * grain)
                || path.condition > MOST_CONDITION;
            let integrate = match trend.heading {
                Heading::Diverging | Heading::Growing => {
                    let sure = if trend.heading == Heading::Diverging {
                        beyond || (last && size > reach)
                    } else {
                        beyond && last
                    };
                    self.ends[*index].fate = if sure { Fate::Diverged } else { Fate::Failed };
                    false
                }
                Heading::Converging => deep || last,
                // With many windings, a path takes too long to show a steady rate.
                Heading::Slowing | Heading::Unclear => {
                    (deep && t < 1e-11 && path.condition < 1e18) || last
                }
            };
            if integrate && path.t == t {
                finite.push(pursuit);
                circuits.push((path.clone(), trend.most_windings(fellows)));
            }
        }
        let ends = cauchy::integrate(&self.batch, circuits, t, self.leg)?;
        let limit = if last { 1e4 * SINGULAR_ACCURACY } else { SINGULAR_ACCURACY };
        for (Pursuit { index, path, .. }, end) in finite.into_iter().zip(ends) {
            let target = &self.targets[path.route];
            if let Some(end) =
                end.filter(|end| accuracy(&end.x) < limit && is_root(end, target, last))
            {
                (self.ends[*index].fate, self.ends[*index].x) = (Fate::Singular, end.x);
            }
        }
        pursuits.retain(|pursuit| self.ends[pursuit.index].fate == Fate::Failed);
        Ok(pursuits)
    }
}

/// Around a cluster of roots, or some of the paths to a multiple one, the centroid is no root. Where
/// the equations are flat it can pass for one, but its terms do not cancel or its multiplicity is
/// too low for its cycle. `last` gives it the benefit of the doubt.
fn is_root(Centroid { x, windings }: &Centroid, target: &Target, last: bool) -> bool {
    // Squaring up can lengthen a cycle.
    let paths = if target.surplus { 1 } else { *windings };
    match target.structure(x, paths) {
        Local::Isolated { multiplicity } if multiplicity < paths => false,
        Local::Undecided => last,
        _ => last || target.surplus || target.holds_at(x),
    }
}
