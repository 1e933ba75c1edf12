//! The quick way, for batches: straight to regular roots, with estimated errors and no endgame.

use num_complex::Complex64;

use super::ledger::Ledger;
use super::state::{Event, first_rung};
use crate::backend::{Batch, Precision, Tracker};
use crate::homotopy::Route;
use crate::path::{Coordinate, Leg, Path, Rung, Status};
use crate::reduction::Reduction;
use crate::run::Run;
use crate::sieve::Sieve;
use crate::solutions::Point;
use crate::tuning::TUNING;
use crate::{Failure, Outcome, Result};

/// A path's route, and its start root with the `t` there.
pub(crate) type Start<'a> = (usize, &'a [Complex64], f64);

/// Tracks paths from `starts`. Those that have landed and converged are at regular roots.
pub(crate) fn land<'a>(
    batch: &Batch,
    starts: impl Iterator<Item = Start<'a>>,
    care: u8,
) -> Result<Vec<Path>> {
    // Double-double costs less than the careful way, which would come next.
    let top = if care > 0 && batch.options.endgame { Rung::ExtendedPivoted } else { Rung::Pivoted };
    let pause = (-f64::from(TUNING.last_depth)).exp2();
    let leg = Leg { pause, bridge: !batch.options.endgame, ..Leg::direct(care, top) };
    let mut paths: Vec<_> =
        starts.map(|(route, x, t)| Path::new(route, x, t, first_rung(care))).collect();
    // The last attempt is on the equations as they were given.
    match batch.tracker.reduced().filter(|_| care < TUNING.most_care) {
        Some((reduction, tracker)) => {
            advance_reduced(&Batch { tracker, ..*batch }, reduction, &mut paths, leg)?
        }
        None => advance(batch, &mut paths, leg)?,
    }
    let due = paths.iter_mut().filter(|path| path.status == Status::Landed).collect();
    refine(batch, due, leg, &|path| match batch.options.endgame {
        true => path.x.iter().any(|x| x.is_rough() && x.value != Complex64::ZERO),
        false => path.condition > TUNING.rough_condition,
    });
    Ok(paths)
}

/// Tracks to the end, with more tries for the paths that pause.
fn advance(batch: &Batch, paths: &mut [Path], leg: Leg) -> Result<()> {
    batch.advance(&mut Vec::from_iter(&mut *paths), leg)?;
    let mut resume = |leg: Leg, rung: &dyn Fn(&Path) -> Option<Rung>| {
        let mut due = Vec::new();
        for path in paths.iter_mut().filter(|path| path.status == Status::Paused) {
            let Some(rung) = rung(path) else { continue };
            (path.rung, path.step) = (rung, path.t);
            due.push(path);
        }
        if due.is_empty() { Ok(()) } else { Batch { meter: None, ..*batch }.advance(&mut due, leg) }
    };
    // Where a pivot of the fixed order is all but 0 at the instance, a path needs its own to land.
    let pivoting = |path: &Path| {
        Rung::ALL.into_iter().find(|&rung| rung > path.rung && rung.pivots() && !path.rung.pivots())
    };
    resume(Leg { pause: leg.pause / 2.0, ..leg }, &pivoting)?;
    // Two real roots that nearly coincide part very late.
    let late = |path: &Path| {
        (leg.bridge && path.is_nearly_real()).then_some(path.rung.max(Rung::Extended))
    };
    resume(Leg { pause: leg.pause * leg.pause, ..leg }, &late)
}

/// Moves `paths` along those of the smaller system of `batch`.
fn advance_reduced(
    batch: &Batch,
    reduction: &Reduction,
    paths: &mut [Path],
    leg: Leg,
) -> Result<()> {
    let place = |j: &usize| reduction.kept.iter().position(|kept| kept == j);
    let sieve = batch
        .sieve
        .map(|sieve| Sieve { positive: sieve.positive.iter().filter_map(place).collect() });
    let unknowns = paths.first().map_or(0, |path| path.x.len());
    for path in paths.iter_mut() {
        reduction.kept.iter().enumerate().for_each(|(place, &j)| path.x[place] = path.x[j]);
        path.x.truncate(reduction.kept.len());
    }
    let batch = Batch { sieve: sieve.as_ref(), ..*batch };
    advance(&batch, paths, leg)?;
    // Lifting may cancel, so it is given every digit.
    batch.refine(
        &mut Vec::from_iter(paths.iter_mut().filter(|path| path.status == Status::Landed)),
        leg,
        Precision::Double,
    );
    for path in paths {
        let (x, params) = (path.x.iter().map(|x| x.value), &batch.routes[path.route].target);
        let lifted =
            if path.status == Status::Landed { reduction.lift(x, params) } else { Vec::new() };
        path.x.clear();
        path.x
            .extend(lifted.into_iter().map(|value| Coordinate { value, ..Coordinate::default() }));
        path.x.resize(unknowns, Coordinate::default());
    }
    Ok(())
}

/// Refines in `f64`, and then in double-double the paths that did not converge or are `rough`.
pub(crate) fn refine(
    batch: &Batch,
    mut paths: Vec<&mut Path>,
    leg: Leg,
    rough: &dyn Fn(&Path) -> bool,
) {
    let extended = |path: &Path| path.condition > TUNING.double_condition;
    let mut plain: Vec<_> = paths.iter_mut().map(|p| &mut **p).filter(|p| !extended(p)).collect();
    batch.refine(&mut plain, leg, Precision::Double);
    paths.retain(|path| extended(path) || !path.converged || rough(path));
    batch.refine(&mut paths, leg, Precision::Extended);
}

/// Those of `points` that refine to regular roots at `base`.
pub(crate) fn regular_roots(
    tracker: &Tracker,
    base: &[Complex64],
    points: &[Complex64],
    run: &Run,
) -> Vec<Vec<Coordinate>> {
    let routes = [Route::between(base, base)];
    let (batch, leg) = (run.batch(tracker, &routes, 0), Leg::direct(0, Rung::Pivoted));
    let points = points.chunks(tracker.homotopy.unknowns);
    let mut paths: Vec<_> = points.map(|x| Path::new(0, x, 0.0, Rung::Double)).collect();
    refine(&batch, paths.iter_mut().collect(), leg, &|_| false);
    paths.into_iter().filter(|path| path.converged).map(|path| path.x).collect()
}

impl Ledger {
    /// Enters a path as [`land`] left it. `admit` has the last word on its root.
    pub fn enter(
        &mut self,
        k: usize,
        path: &Path,
        admit: impl FnOnce(&mut Point) -> Result<Outcome, Failure>,
    ) {
        self.entries[k].note(path);
        let event = match path.status {
            Status::Landed if path.converged => {
                let mut root = estimate(path);
                match admit(&mut root) {
                    Ok(outcome) => return self.land(k, outcome, root),
                    Err(failure) => Event::Lost(failure),
                }
            }
            Status::Dropped => Event::Reached(Outcome::Dropped),
            Status::Waiting => Event::Reached(Outcome::Cancelled),
            Status::Landed | Status::Paused | Status::Stalled => Event::Lost(Failure::Stalled),
        };
        self.apply(k, event);
    }
}

/// Rounds to `f64`, and sets to 0 what is only error.
pub(crate) fn estimate(path: &Path) -> Point {
    // A large error lies along one direction of the whole point, so it excuses no single part.
    let doubt = |x: &Coordinate, most: f64| x.tolerance().min(most * x.value.l1_norm().max(1.0));
    let real = path.x.iter().all(|x| x.value.im.abs() <= doubt(x, 1e-7));
    let (mut error, mut zero) = (0.0_f64, 0.0_f64);
    let clean = |x: &Coordinate| {
        let size = x.value.l1_norm();
        let dust = if size <= doubt(x, 1e-12) {
            size
        } else {
            x.tolerance().min(8.0 * f64::EPSILON * size)
        };
        let part = |part: f64| if part.abs() <= dust { 0.0 } else { part };
        let value = Complex64::new(part(x.value.re), if real { 0.0 } else { part(x.value.im) });
        let radius = x.tolerance() + (value - x.value).l1_norm();
        match value == Complex64::ZERO {
            true => zero = zero.max(radius),
            false => error = error.max(1.5 * radius / size + f64::EPSILON),
        }
        value
    };
    let x = path.x.iter().map(clean).collect();
    Point { x, error, zero, condition: path.norm_condition, multiplicity: 1, real, details: None }
}
