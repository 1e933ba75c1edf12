//! Solves a system of given terms and random coefficients, by Huber and Sturmfels's homotopy.
//!
//! Each mixed cell gives a binomial system. From its roots, the other terms fade in as
//! `exp(-t height)`.

use gpuhc_algebra::{Graph, Monomial, Polynomial, horner};
use num_complex::Complex64;

use super::StartSystem;
use super::generic::{Generic, Roots};
use crate::backend::{Tracker, paths_at_once};
use crate::follow::{self, Ledger};
use crate::homotopy::{Homotopy, Motion, Route};
use crate::path::{Leg, Path, Rung, Status};
use crate::polytope::{Abandoned, Cell, binomial_roots, mixed_cells};
use crate::random::{Random, Stream};
use crate::run::Run;
use crate::tuning::TUNING;
use crate::{Outcome, Result, StartKind};

/// With the least height at 1, the other terms are below 1e-3 here.
const START_TIME: f64 = 7.0;

fn equations(supports: &[Vec<Monomial>], coefficients: &[Complex64]) -> Vec<Polynomial> {
    let mut coefficients = coefficients.iter().map(|&c| c.into());
    supports
        .iter()
        .map(|support| support.iter().cloned().zip(&mut coefficients).collect())
        .collect()
}

pub(super) fn solve(
    supports: &[Vec<Monomial>],
    max_volume: u64,
    max_work: u64,
    run: &Run,
) -> Result<Result<Generic, Abandoned>> {
    let mut random = Random::new(run.options.seed, Stream::Polyhedral);
    let cells = match mixed_cells(supports, random.seed(), max_volume, max_work, &|| {
        run.options.is_cancelled()
    }) {
        Ok(cells) => cells,
        Err(reason) => return Ok(Err(reason)),
    };
    let tracker = Tracker::new(homotopy(supports), Vec::new());
    let mut best = Fade::new(supports, &cells, &tracker, &mut random).solve(run)?;
    for _ in 1..TUNING.attempts {
        if best.missing > 0 {
            let next = Fade::new(supports, &cells, &tracker, &mut random).solve(run)?;
            best = if next.missing < best.missing { next } else { best };
        }
    }
    Ok(Ok(best))
}

/// `None` unless `start` has distinct roots of its equations, and their number is the mixed volume.
pub(super) fn restore(
    supports: &[Vec<Monomial>],
    start: &StartSystem,
    run: &Run,
) -> Result<Option<Generic>> {
    let missing = start.count - start.paths();
    if supports.iter().map(Vec::len).sum::<usize>() != start.params.len() || missing > start.paths()
    {
        return Ok(None);
    }
    let cells = mixed_cells(supports, run.options.seed, start.count as u64, u64::MAX / 2, &|| {
        run.options.is_cancelled()
    });
    run.check_cancelled()?;
    let volume = cells.map(|cells| cells.iter().map(|cell| cell.volume).sum::<u64>());

    let tracker = Tracker::new(homotopy(supports), Vec::new());
    let routes = [Route::between(&start.params, &start.params)];
    let (batch, mut ledger) = (run.batch(&tracker, &routes, 0), Ledger::new(start.paths(), 0));
    let stored: Vec<_> = start.roots.chunks(supports.len()).enumerate().collect();
    for stored in stored.chunks(TUNING.paths_at_once) {
        let path = |&(_, x): &(usize, &[Complex64])| Path {
            status: Status::Landed,
            ..Path::new(0, x, 0.0, Rung::Double)
        };
        let mut paths: Vec<_> = stored.iter().map(path).collect();
        follow::refine(&batch, paths.iter_mut().collect(), Leg::direct(0, Rung::Double), &|_| {
            false
        });
        for (&(k, x), path) in stored.iter().zip(&mut paths) {
            path.converged &= path
                .x
                .iter()
                .zip(x)
                .all(|(new, x)| (new.value - x).norm() < 1e-6 * (1.0 + x.norm()));
            ledger.enter(k, path, |_| Ok(Outcome::Regular));
        }
    }
    let whole =
        volume == Ok(start.count as u64) && ledger.into_findings(run).points.len() == start.paths();
    let (equations, roots) =
        (equations(supports, &start.params), Roots::Listed(start.roots.clone()));
    Ok(whole.then_some(Generic { kind: start.kind, equations, roots, missing }))
}

/// The family in which every coefficient is a parameter.
fn homotopy(supports: &[Vec<Monomial>]) -> Homotopy {
    let (mut graph, n) = (Graph::new(), supports.len());
    let x: Vec<_> = (0..n).map(|j| graph.input(j)).collect();
    let mut inputs = n..;
    let equation = |support: &Vec<Monomial>| {
        let terms =
            support.iter().cloned().zip(&mut inputs).map(|(m, k)| (m, graph.input(k))).collect();
        horner(&mut graph, terms, &x)
    };
    let h: Vec<_> = supports.iter().map(equation).collect();
    Homotopy::new(&mut graph, &h, inputs.start - n, Motion::Toric)
}

/// One choice of coefficients.
struct Fade<'a> {
    supports: &'a [Vec<Monomial>],
    cells: &'a [Cell],
    tracker: &'a Tracker,
    coefficients: Vec<Complex64>,
    angles: Vec<Vec<f64>>,
    /// The first path of each cell, and then the number of all.
    firsts: Vec<usize>,
}

impl<'a> Fade<'a> {
    fn new(
        supports: &'a [Vec<Monomial>],
        cells: &'a [Cell],
        tracker: &'a Tracker,
        random: &mut Random,
    ) -> Self {
        let angles: Vec<Vec<_>> =
            supports.iter().map(|s| s.iter().map(|_| random.angle()).collect()).collect();
        let mut firsts = vec![0];
        cells.iter().for_each(|cell| firsts.push(firsts[firsts.len() - 1] + cell.volume as usize));
        let coefficients = angles.iter().flatten().map(|&angle| Complex64::cis(angle)).collect();
        Self { supports, cells, tracker, coefficients, angles, firsts }
    }

    /// A generic system has as many regular roots as there are paths, so any failure or meeting is
    /// an error of tracking, and is tracked again.
    fn solve(&self, run: &Run) -> Result<Generic> {
        let (n, paths) = (self.supports.len(), self.firsts[self.cells.len()]);
        let mut ledger = Ledger::new(paths, TUNING.most_care);
        while let Some(care) = ledger.least_care() {
            let queued = ledger.queued_at(care);
            run.expect(queued.len());
            self.tracker.expect(queued.len());
            for due in queued.chunks(paths_at_once(&run.options, self.tracker, queued.len())) {
                for (&k, path) in due.iter().zip(self.track(due, care, run)?) {
                    // No unknown is 0 here, however small it is.
                    ledger.enter(k, &path, |root| {
                        root.x.iter_mut().zip(&path.x).for_each(|(x, exact)| *x = exact.value);
                        Ok(Outcome::Regular)
                    });
                }
            }
            run.check_cancelled()?;
            ledger.compare();
        }
        let mut roots = Vec::with_capacity(n * paths);
        ledger.roots().for_each(|(_, _, root)| roots.extend(&root.x));
        let (equations, missing) =
            (equations(self.supports, &self.coefficients), paths - roots.len() / n);
        Ok(Generic { kind: StartKind::Polyhedral, equations, roots: Roots::Listed(roots), missing })
    }

    fn track(&self, paths: &[usize], care: u8, run: &Run) -> Result<Vec<Path>> {
        let cell_of = |k: usize| self.firsts.partition_point(|&first| first <= k) - 1;
        let mut cells: Vec<_> = paths.iter().map(|&k| cell_of(k)).collect();
        cells.dedup();
        let roots = |&cell: &usize| binomial_roots(self.supports, &self.cells[cell], &self.angles);
        let roots: Vec<_> = cells.iter().map(roots).collect();
        let route = |&cell: &usize| {
            let heights = &self.cells[cell].heights;
            let least = heights.iter().copied().filter(|&h| h > 0.0).fold(f32::INFINITY, f32::min);
            let slope = heights
                .iter()
                .map(|height| (f64::from(*height) / f64::from(least)).into())
                .collect();
            Route { target: self.coefficients.clone(), slope }
        };
        let routes: Vec<_> = cells.iter().map(route).collect();
        let start = |&k: &usize| {
            let cell = cell_of(k);
            let route = cells.partition_point(|&c| c < cell);
            (route, &roots[route][k - self.firsts[cell]][..], START_TIME * f64::from(1 + care))
        };
        follow::land(&run.batch(self.tracker, &routes, 0), paths.iter().map(start), care)
    }
}
