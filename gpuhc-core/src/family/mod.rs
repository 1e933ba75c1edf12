//! Solves the instances of a system with parameters, each from the same generic roots.

mod careful;
mod centre;
mod deflation;
mod find;
mod member;
mod multiple;
mod search;
mod squared;
mod weights;

use std::sync::Arc;

use num_complex::Complex64;

pub(crate) use self::member::family_of;
use self::weights::{Weights, shifted};
use crate::backend::{Batch, Tracker, paths_at_once};
use crate::direct::Instance;
use crate::follow::{self, Census, Ledger, Measured};
use crate::homotopy::Route;
use crate::path::Path;
use crate::run::Run;
use crate::solutions::{Findings, Point};
use crate::square::Squaring;
use crate::start::Generic;
use crate::symmetry::{Orbits, Symmetry};
use crate::{
    Error, Evidence, Failure, Outcome, Result, StartKind, StartSystem, System, parallel, residual,
};

#[derive(Debug)]
pub(crate) struct Family {
    pub start: StartSystem,
    pub tracker: Tracker,
    system: Arc<System>,
    orbits: Orbits,
    squaring: Squaring,
    weights: Weights,
    deflated: Vec<deflation::Deflated>,
}

impl Family {
    pub fn solve(&self, instances: &[Vec<Complex64>], run: &Run) -> Result<Vec<Findings>> {
        let (paths, options) = (self.orbits.paths(), &run.options);
        run.expect(paths * instances.len());
        self.tracker.expect(paths * instances.len());
        // The quick way proves nothing.
        let careful = self.start.singular || options.certify || options.digits > 0;
        let chunk = |instances: &[Vec<Complex64>]| -> Result<Vec<Findings>> {
            if options.is_cancelled() && !options.path_results {
                let outcomes = vec![Outcome::Cancelled; self.orbits.roots().max(1)];
                return Ok(vec![
                    Findings {
                        outcomes,
                        start: self.start.kind,
                        ..Findings::default()
                    };
                    instances.len()
                ]);
            }
            if careful {
                let counted = |_: &Findings| run.meter.iter().for_each(|meter| meter.count(paths));
                return instances
                    .iter()
                    .map(|p| self.solve_carefully(p, &mut Census::new(true), run).inspect(counted))
                    .collect();
            }
            let settle = |(params, found): (&Vec<Complex64>, Findings)| match options.endgame
                && found.count(Outcome::Failed) > 0
                && !options.is_cancelled()
            {
                true => {
                    let careful = self.solve_carefully(params, &mut Census::new(true), run)?;
                    Ok(if options.is_cancelled() { careful.or_better(found) } else { careful })
                }
                false => Ok(found),
            };
            instances.iter().zip(self.solve_quickly(instances, run)?).map(settle).collect()
        };
        let at_once = paths_at_once(options, self.tracker.smallest(), paths * instances.len());
        let size = if careful { 1 } else { at_once.div_ceil(paths.max(1)) };
        Ok(parallel::try_map(instances.chunks(size), chunk)?.into_iter().flatten().collect())
    }

    /// All instances share the lanes, with one path for each orbit.
    fn solve_quickly(&self, instances: &[Vec<Complex64>], run: &Run) -> Result<Vec<Findings>> {
        // A path stands for its whole orbit, so a sign that a symmetry changes says nothing of it.
        let (orbits, mut sieve) = (&self.orbits, run.sieve.clone());
        if let Some(sieve) = &mut sieve {
            let wanted = sieve.positive.clone();
            let stays = |(source, negated): (usize, bool)| !negated && wanted.contains(&source);
            sieve
                .positive
                .retain(|&j| orbits.group().iter().all(|member: &Symmetry| stays(member.0[j])));
        }
        let scaled: Vec<_> = instances.iter().map(|params| self.weights.scale(params)).collect();
        let routes: Vec<_> =
            scaled.iter().map(|p| Route::between(&self.start.params, &p.params)).collect();
        let surplus = instances.iter().filter(|_| self.squaring.has_surplus());
        let measured: Vec<_> =
            surplus.map(|p| Measured::new(&self.system, p, &run.options)).collect();
        let mut batch = Batch { sieve: sieve.as_ref(), ..run.batch(&self.tracker, &routes, 0) };
        let mut ledgers: Vec<_> =
            instances.iter().map(|_| Ledger::new(orbits.roots(), 1)).collect();
        let (mut open, mut care): (Vec<_>, _) = ((0..instances.len()).collect(), 0);
        while !open.is_empty() && !run.options.is_cancelled() {
            let queued = |&route: &usize| {
                let origins = ledgers[route].queued_at(care).into_iter().map(|k| orbits.origin(k));
                let mut origins: Vec<_> = origins.map(|k| (route, k)).collect();
                origins.sort_unstable();
                origins.dedup();
                origins
            };
            let due: Vec<_> = open.iter().flat_map(queued).collect();
            let starts = due.iter().map(|&(route, k)| (route, orbits.representative(k), 1.0));
            for (&(route, k), path) in due.iter().zip(follow::land(&batch, starts, care)?) {
                ledgers[route].requeue(k, care);
                let params = &instances[route];
                ledgers[route].enter(k, &path, |root| {
                    unscale(root, &scaled[route].units)?;
                    self.admit(root, &path, params, measured.get(route), run)
                });
            }
            for tracked in due.chunk_by(|a, b| a.0 == b.0) {
                let (route, ledger) = (tracked[0].0, &mut ledgers[tracked[0].0]);
                for ((origin, symmetry), image) in orbits.images().zip(orbits.paths()..) {
                    if tracked.binary_search(&(route, origin)).is_ok() {
                        ledger.mirror(origin, symmetry, image);
                    }
                }
                ledger.compare();
            }
            let level = |route: usize| ledgers[route].least_care();
            open.retain(|&route| level(route).is_some());
            (care, batch.meter) =
                (open.iter().filter_map(|&route| level(route)).min().unwrap_or(0), None);
        }
        let close = |ledger: Ledger| {
            let found = ledger.into_findings(run);
            let evidence = self.evidence(&found);
            Findings { start: self.start.kind, component: self.start.component, evidence, ..found }
        };
        let mut found: Vec<_> = ledgers.into_iter().map(close).collect();
        self.add_multiple_roots(&mut found, instances, run)?;
        Ok(found)
    }

    /// What the start system vouches for, if each of its roots has led to a regular root.
    fn evidence(&self, found: &Findings) -> Option<Evidence> {
        let settled =
            found.outcomes.iter().all(|o| matches!(o, Outcome::Regular | Outcome::Extraneous));
        match &self.start {
            _ if !settled => None,
            StartSystem { traced: true, .. } => Some(Evidence::Trace),
            StartSystem { exhaustive: true, kind: StartKind::Monodromy, .. } => {
                Some(Evidence::Count)
            }
            start => start.exhaustive.then_some(Evidence::Paths),
        }
    }

    fn is_real_at(&self, params: &[Complex64]) -> bool {
        let constants = &self.system.tables().tape.constants;
        params.iter().all(|p| p.im == 0.0) && constants.iter().all(|c| c.filter().value().im == 0.0)
    }

    /// The quick way's verdict on a regular root of the square system.
    fn admit(
        &self,
        root: &mut Point,
        path: &Path,
        params: &[Complex64],
        measured: Option<&Measured>,
        run: &Run,
    ) -> Result<Outcome, Failure> {
        let residual = |root: &Point| residual::relative(self.system.tables(), params, &root.x);
        if let Some(measured) = measured {
            return measured.admit(root, residual, self.is_real_at(params));
        }
        // A tiny unknown may have too few digits, or have been taken for 0.
        let is_rough = || path.x.iter().any(|x| x.is_resolved() && x.is_rough());
        match run.options.endgame && (is_rough() || (root.zero > 0.0 && residual(root) > 1e-9)) {
            true => Err(Failure::PrecisionLimit),
            false => Ok(Outcome::Regular),
        }
    }
}

/// Takes a root back to the user's units.
fn unscale(root: &mut Point, units: &[i32]) -> Result<(), Failure> {
    let mut zero: f64 = 0.0;
    for (x, &unit) in root.x.iter_mut().zip(units) {
        if *x == Complex64::ZERO {
            zero = zero.max(shifted(root.zero.into(), unit.into()).re);
        } else if unit != 0 {
            *x = Some(shifted(*x, unit.into()))
                .filter(|x| x.l1_norm().is_normal())
                .ok_or(Failure::OutOfRange)?;
        }
    }
    root.zero = zero;
    Ok(())
}

/// A start system for `instance`, if it has at most `paths` paths.
fn affordable(instance: &Instance, paths: usize, run: &Run) -> Result<Option<Generic>> {
    match Generic::new(&instance.squared(), paths.min(run.options.max_paths), run) {
        Err(Error::Limit(_)) => Ok(None),
        start => start.map(Some),
    }
}
