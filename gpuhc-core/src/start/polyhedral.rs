//! Solves a system of given terms and random coefficients, by Huber and Sturmfels's homotopy.
//!
//! Each mixed cell gives a binomial system. From its roots, the other terms fade in as
//! `exp(-t height)`.

use gpuhc_algebra::{Graph, Monomial, Polynomial, horner};
use num_complex::Complex64;

use super::Generic;
use crate::backend::Tracker;
use crate::cluster::clusters;
use crate::follow::{CAREFUL, cares, transport};
use crate::homotopy::{Homotopy, Motion, Route};
use crate::path::Coordinate;
use crate::polytope::{Abandoned, Cell, binomial_roots, mixed_cells};
use crate::random::{Random, Stream};
use crate::run::Run;
use crate::symmetry::Orbits;
use crate::{Result, StartKind};

/// With the least height at 1, the other terms are below 1e-3 here.
const START_TIME: f64 = 7.0;
/// Routes are long, so only this many exist at once.
const CELLS_AT_ONCE: usize = 4096;
const ATTEMPTS: usize = 3;

pub(super) fn equations(supports: &[Vec<Monomial>], coefficients: &[Complex64]) -> Vec<Polynomial> {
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
    for _ in 1..ATTEMPTS {
        if best.missing > 0 {
            let next = Fade::new(supports, &cells, &tracker, &mut random).solve(run)?;
            best = if next.missing < best.missing { next } else { best };
        }
    }
    Ok(Ok(best))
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
    /// A cell and a root of its binomial system.
    starts: Vec<(usize, Vec<Complex64>)>,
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
        let roots = |(index, cell)| {
            binomial_roots(supports, cell, &angles).into_iter().map(move |x| (index, x))
        };
        let starts = cells.iter().enumerate().flat_map(roots).collect();
        let coefficients = angles.iter().flatten().map(|&angle| Complex64::cis(angle)).collect();
        Self { supports, cells, tracker, coefficients, starts }
    }

    /// A generic system has as many regular roots as there are paths, so any failure or meeting is
    /// an error of tracking, and is tracked again.
    fn solve(&self, run: &Run) -> Result<Generic> {
        let mut ends: Vec<Option<Vec<Coordinate>>> = vec![None; self.starts.len()];
        let (mut due, mut roots): (Vec<_>, _) = ((0..ends.len()).collect(), Vec::new());
        let mut exhausted = vec![false; ends.len()];
        for care in cares() {
            let part = |k: &usize| self.starts[*k].0 / CELLS_AT_ONCE;
            run.expect(due.len());
            for paths in due.chunk_by(|a, b| part(a) == part(b)) {
                paths.iter().zip(self.track(paths, care, run)?).for_each(|(&k, end)| ends[k] = end);
            }
            run.check_cancelled()?;
            due.iter().for_each(|&k| exhausted[k] = care == CAREFUL);
            let (landed, points): (Vec<_>, Vec<_>) =
                ends.iter().enumerate().filter_map(|(k, end)| Some((k, end.as_deref()?))).unzip();
            due = (0..ends.len()).filter(|&k| ends[k].is_none()).collect();
            roots.clear();
            for (index, first) in clusters(&points).into_iter().enumerate() {
                match index == first {
                    true => roots.extend(points[index].iter().map(|x| x.value)),
                    false => due.extend([landed[index], landed[first]]),
                }
            }
            due.retain(|&k| !exhausted[k]);
            due.sort_unstable();
            due.dedup();
            if due.is_empty() {
                break;
            }
        }
        let roots = Orbits::without_symmetry(self.supports.len(), roots);
        let (equations, missing) =
            (equations(self.supports, &self.coefficients), ends.len() - roots.paths());
        Ok(Generic { kind: StartKind::Polyhedral, equations, roots, missing })
    }

    fn track(
        &self,
        paths: &[usize],
        care: usize,
        run: &Run,
    ) -> Result<Vec<Option<Vec<Coordinate>>>> {
        let mut cells: Vec<_> = paths.iter().map(|&k| self.starts[k].0).collect();
        cells.dedup();

        let route = |&cell: &usize| {
            let heights = &self.cells[cell].heights;
            let least = heights.iter().copied().filter(|&h| h > 0.0).fold(f64::INFINITY, f64::min);
            let slope = heights.iter().map(|height| (height / least).into()).collect();
            Route { target: self.coefficients.clone(), slope }
        };
        let routes: Vec<_> = cells.iter().map(route).collect();
        let start = |index: usize| {
            let (cell, x) = &self.starts[paths[index]];
            (cells.partition_point(|c| c < cell), x.clone(), START_TIME * (1 + care) as f64)
        };
        let batch = run.batch(self.tracker, &routes, 0);
        transport(&batch, paths.len(), &start, care)
    }
}
