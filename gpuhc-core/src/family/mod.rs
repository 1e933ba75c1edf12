//! Solves the instances of a system with parameters, each from the same generic roots.

mod centre;
mod find;
mod mend;
mod squared;

use std::borrow::Cow;
use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use crate::backend::{Batch, Tracker, prefers_gpu};
use crate::direct::Instance;
use crate::follow::{self, Target};
use crate::homotopy::Route;
use crate::run::Run;
use crate::solutions::Findings;
use crate::start::Generic;
use crate::symmetry::Orbits;
use crate::{Error, Result, StartSystem, System};

/// Instances are tracked together until they have this many paths: enough that the last lanes to
/// drain cost little, and few enough to stay in the cache.
const PATHS_PER_CHUNK: usize = 4096;
/// A GPU runs thousands of paths at once, and wants several times that.
const GPU_PATHS_PER_CHUNK: usize = 16_384;

#[derive(Debug)]
pub(crate) struct Family {
    pub start: StartSystem,
    pub tracker: Tracker,
    system: Arc<System>,
    orbits: Orbits,
    surplus: bool,
}

impl Family {
    /// `finish` completes each instance's result, on the thread that has its data in cache.
    pub fn solve(
        &self,
        instances: &[Vec<Complex64>],
        run: &Run,
        finish: &(dyn Fn(&[Complex64], Findings) -> Findings + Sync),
    ) -> Result<Vec<Findings>> {
        let paths = self.orbits.paths();
        run.expect(paths * instances.len());
        let chunk = |instances: &[Vec<Complex64>]| -> Result<Vec<Findings>> {
            let each = instances.iter().zip(self.track(instances, run)?);
            each.map(|(p, found)| Ok(finish(p, self.mend(p, found, run)?))).collect()
        };
        let on_gpu = prefers_gpu(&run.options, self.start.unknowns, paths * instances.len());
        let size =
            if on_gpu { GPU_PATHS_PER_CHUNK } else { PATHS_PER_CHUNK }.div_ceil(paths.max(1));
        if instances.len() <= size {
            return chunk(instances);
        }
        let chunks: Result<Vec<_>> =
            instances.par_chunks(size).with_max_len(1).map(chunk).collect();
        Ok(chunks?.into_iter().flatten().collect())
    }

    fn track(&self, instances: &[Vec<Complex64>], run: &Run) -> Result<Vec<Findings>> {
        if self.start.singular {
            return Ok(vec![Findings::default(); instances.len()]);
        }
        let routes: Vec<_> =
            instances.iter().map(|p| Route::between(&self.start.params, p)).collect();
        let mut findings = self.follow(&self.orbits, &routes, run)?;
        for found in &mut findings {
            (found.start, found.short_start) = (self.start.kind, !self.start.exhaustive);
            found.known_component = self.start.component;
        }
        Ok(findings)
    }

    fn follow(&self, starts: &Orbits, routes: &[Route], run: &Run) -> Result<Vec<Findings>> {
        // A path stands for its whole orbit, so a sign that a symmetry changes says nothing of it.
        let mut sieve = run.sieve.clone();
        if let Some(sieve) = &mut sieve {
            sieve.positive.retain(|&j| !starts.flips().iter().any(|flip| flip.changes(j)));
        }
        let batch = Batch { sieve: sieve.as_ref(), ..run.batch(&self.tracker, routes, 0) };
        follow::solve(&batch, starts, &|k| self.target(&routes[k].target))
    }

    fn target<'a>(&'a self, params: &'a [Complex64]) -> Target<'a> {
        let sizes = params.iter().map(Complex64::l1_norm).filter(|&size| size > 0.0);
        let (least, most) =
            sizes.fold((1.0, 1.0), |(least, most), size| (size.min(least), size.max(most)));
        let equations = move || Cow::Owned(self.system.tables().polynomials(params));
        Target::new(equations, self.surplus, f64::DIGITS as i32, most / least)
    }
}

/// A start system for `instance`, if it has at most `paths` paths.
fn affordable(instance: &Instance, paths: usize, run: &Run) -> Result<Option<Generic>> {
    match Generic::new(&instance.squared(), paths.min(run.options.max_paths), run) {
        Err(Error::Limit(_)) => Ok(None),
        start => start.map(Some),
    }
}
