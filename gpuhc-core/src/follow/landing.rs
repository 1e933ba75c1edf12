//! Takes paths straight to regular roots.

use num_complex::Complex64;

use super::{End, Fate};
use crate::Result;
use crate::backend::{Batch, Precision};
use crate::path::{Coordinate, Leg, Path, Rung, Status};

/// Without an endgame, a path that cannot land from here has failed.
const GIVE_UP: f64 = 1e-10;
/// Past this condition number, work goes on in double-double.
pub(super) const DOUBLE_CONDITION: f64 = 3e8;
/// An unknown below this is near enough to the floor of double-double to be affected by it.
const TINY: f64 = 1e-10;
/// Each gains up to 30 orders of magnitude.
const MAGNIFICATIONS: usize = 4;

/// Tracks `count` paths, with no endgame.
pub(super) fn land(
    batch: &Batch,
    count: usize,
    start: &dyn Fn(usize) -> Path,
    care: u8,
) -> Result<Vec<End>> {
    let leg = Leg { pause: GIVE_UP, ..Leg::direct(care, Rung::Pivoted) };
    let mut paths: Vec<_> = (0..count).map(start).collect();
    descend(batch, &mut paths, leg, &|path| path.condition * f64::EPSILON > 1e-9)?;
    Ok(paths.into_iter().map(End::of).collect())
}

/// Advances `paths`, and refines those that land.
pub(super) fn descend(
    batch: &Batch,
    paths: &mut [Path],
    leg: Leg,
    rough: &dyn Fn(&Path) -> bool,
) -> Result<()> {
    let mut due: Vec<_> = paths.iter_mut().collect();
    batch.advance(&mut due, leg)?;
    due.retain(|path| path.status == Status::Landed);
    refine(batch, &mut due, leg, rough);
    Ok(())
}

/// Refines in `f64`; then in double-double the paths that it could not show regular, or that are
/// `rough`. Only those stay in `paths`.
pub(super) fn refine(
    batch: &Batch,
    paths: &mut Vec<&mut Path>,
    leg: Leg,
    rough: &dyn Fn(&Path) -> bool,
) {
    let extended = |path: &Path| path.condition > DOUBLE_CONDITION;
    let mut plain: Vec<_> = paths.iter_mut().map(|p| &mut **p).filter(|p| !extended(p)).collect();
    batch.refine(&mut plain, leg, Precision::Double);
    paths.retain(|path| extended(path) || !path.regular || rough(path));
    batch.refine(paths, leg, Precision::Extended);
}

/// Refinement measures a tiny unknown against a floor, so that 0 is an ordinary value. That hides
/// a root with `1e-40` beside `1e20`, or rounds it to 0. This looks again, without the floor.
pub(super) fn resolve_tiny_unknowns(batch: &Batch, paths: &mut [Path], leg: Leg) {
    let mut open: Vec<_> = paths.iter_mut().filter(|path| path.status == Status::Landed).collect();
    for _ in 0..MAGNIFICATIONS {
        open.retain(|path| {
            let hidden = |x: &Coordinate| !path.regular || x.is_rough();
            let tiny = |x: &Coordinate| x.value != Complex64::ZERO && x.value.l1_norm() < TINY;
            path.x.iter().any(|x| tiny(x) && hidden(x))
        });
        let mut trials = refined_copies(batch, &open, leg, Precision::Relative).into_iter();
        open.retain_mut(|path| {
            // A point that moves on towards 0 may be nearing a singular root.
            let sound = |new: &Path| path.regular || !new.x.iter().any(Coordinate::is_rough);
            let better = trials.next().filter(|new| new.regular && sound(new));
            better.map(|new| **path = new).is_some()
        });
    }
}

/// Near infinity, Newton's updates can shrink for a while with no root in sight. An ill-conditioned
/// root is believed only if it stays where it is when it is refined again.
pub(super) fn confirm_roots(batch: &Batch, paths: &mut [Path], leg: Leg) {
    let doubtful = |path: &&mut Path| {
        path.status == Status::Landed && path.regular && path.condition > DOUBLE_CONDITION
    };
    let mut open: Vec<_> = paths.iter_mut().filter(doubtful).collect();
    for precision in [Precision::Extended, Precision::Relative] {
        let mut trials = refined_copies(batch, &open, leg, precision).into_iter();
        open.retain(|path| {
            let stays =
                |new: Path| new.regular && new.x.iter().zip(&path.x).all(|(a, b)| a.meets(b));
            !trials.next().is_some_and(stays)
        });
    }
    open.into_iter().for_each(|path| path.regular = false);
}

fn refined_copies(batch: &Batch, paths: &[&mut Path], leg: Leg, precision: Precision) -> Vec<Path> {
    let mut copies: Vec<Path> = paths.iter().map(|path| Path::clone(path)).collect();
    batch.refine(&mut Vec::from_iter(&mut copies), leg, precision);
    copies
}

impl End {
    /// A path that has neither landed nor been stopped counts as failed, until shown otherwise.
    pub(super) fn of(path: Path) -> Self {
        let fate = match path.status {
            Status::Landed if path.regular => Fate::Regular,
            Status::Dropped => Fate::Dropped,
            Status::Waiting => Fate::Cancelled,
            Status::Landed | Status::Paused | Status::Stalled => Fate::Failed,
        };
        Self {
            fate,
            x: path.x,
            condition: path.condition,
            entry: Vec::new(),
            merged: false,
            recalled: false,
        }
    }
}
