//! Moves paths from one checkpoint to the next, by tracking or by a leap.

use num_complex::Complex64;

use super::{CHECKPOINT_RATIO, Endgame, LAST_CHECKPOINT, MOST_CONDITION, Pursuit};
use crate::Result;
use crate::backend::Batch;
use crate::follow::landing::{
    DOUBLE_CONDITION, confirm_roots, descend, refine, resolve_tiny_unknowns,
};
use crate::follow::trend::{Heading, Leap};
use crate::multiplicity::Local;
use crate::path::{Coordinate, Leg, Path, Rung, Status};

/// A path whose `t` shrinks by this factor before it stalls was only short of steps.
const HEADWAY: f64 = 0.3;

impl Endgame<'_, '_> {
    /// Takes refined paths on to the next checkpoint, for as long as they make headway.
    pub(super) fn go_on(&self, before: &[&Path]) -> Result<Vec<Path>> {
        let mut paths: Vec<_> = before.iter().map(|&path| path.clone()).collect();
        self.descend(&mut paths, &|index| before[index].clone())?;
        let mut slow = Vec::new();
        for (path, old) in paths.iter_mut().zip(before).filter(|p| p.0.status != Status::Landed) {
            path.keep_relative_errors(old);
            if path.status == Status::Stalled && path.t < HEADWAY * old.t {
                slow.push(path);
            }
        }
        if !slow.is_empty() {
            let further = self.go_on(&Vec::from_iter(slow.iter().map(|path| &**path)))?;
            slow.into_iter().zip(further).for_each(|(path, further)| *path = further);
        }
        Ok(paths)
    }

    /// Takes `paths` to the next checkpoint, or to a regular root. One that lands on anything
    /// else is taken there again from `before(its index)`, and is not let land.
    pub(super) fn descend(&self, paths: &mut [Path], before: &dyn Fn(usize) -> Path) -> Result<()> {
        let rough = |path: &Path| {
            self.targets[path.route].surplus || path.x.iter().any(Coordinate::is_rough)
        };
        descend(&self.batch, paths, self.leg, &rough)?;
        resolve_tiny_unknowns(&self.batch, paths, self.leg);
        confirm_roots(&self.batch, paths, self.leg);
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
    pub(super) fn measure(&self, paths: &mut Vec<&mut Path>) {
        refine(&self.batch, paths, self.leg, &|path| path.condition > DOUBLE_CONDITION);
        for path in paths.iter_mut().filter(|path| path.condition > DOUBLE_CONDITION) {
            path.rung = path.rung.max(Rung::Extended);
        }
    }

    /// Moves diverging paths on by Newton's method alone, from where their series says they will
    /// be, and takes them out of `pursuits`. A path that turns back on the way is not there.
    pub(super) fn leap(&self, pursuits: &mut Vec<Pursuit>, far: bool) -> Vec<Pursuit> {
        let guess = |Pursuit { path, trend, stride, .. }: &Pursuit| {
            if trend.heading != Heading::Diverging || self.leg.care > 0 || (far && *stride == 0) {
                return None;
            }
            let resolution = self.targets[path.route].resolution;
            let deepest = if self.relentless { LAST_CHECKPOINT } else { resolution };
            let mut t = self.leg.pause;
            for _ in 0..if far { *stride } else { 0 } {
                let useful = t >= deepest && path.condition * path.t / t < MOST_CONDITION;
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
}
