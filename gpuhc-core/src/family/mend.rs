//! A second chance for an instance with failed paths.

use num_complex::Complex64;

use super::{Family, affordable};
use crate::direct::Instance;
use crate::follow;
use crate::homotopy::Route;
use crate::random::{Random, Stream};
use crate::run::Run;
use crate::solutions::Findings;
use crate::symmetry::Orbits;
use crate::{Error, Outcome, Result, StartKind};

/// An instance is solved again from nothing up to this many paths.
const RETRY_PATHS: usize = 5_000;

impl Family {
    /// Solves the instance from nothing, with its own scaling, where that is affordable, and else
    /// by way of other generic parameters. A family with a multiple root has only the first way.
    pub(super) fn mend(
        &self,
        params: &[Complex64],
        found: Findings,
        run: &Run,
    ) -> Result<Findings> {
        let (kind, singular) = (self.start.kind, self.start.singular);
        let failed =
            found.count(Outcome::Failed) > 0 && run.options.endgame && !run.options.is_cancelled();
        if !failed && !singular {
            return Ok(found);
        }
        let options = run.options.clone().start(StartKind::Auto);
        let run = Run { options, sieve: run.sieve.clone(), meter: None };
        let limit = if singular { usize::MAX } else { RETRY_PATHS };
        let afresh = |instance: Instance| match kind {
            StartKind::Monodromy => Ok(None),
            _ => affordable(&instance, limit, &run)?
                .map(|start| instance.solve(&start, &run))
                .transpose(),
        };
        match Instance::new(&self.system, params).and_then(afresh) {
            Ok(Some(fresh)) if singular => Ok(fresh),
            Ok(Some(fresh)) => Ok(found.or_better(fresh)),
            Err(Error::Underdetermined { .. }) => {
                Ok(Findings { known_component: true, start: kind, ..Findings::default() })
            }
            Ok(None) | Err(Error::Invalid(_) | Error::Cancelled) if singular => {
                Ok(Findings { short_start: true, start: kind, ..found })
            }
            Ok(None) => self.detour(params, found, &run),
            Err(Error::Invalid(_) | Error::Cancelled) => Ok(found),
            Err(error) => Err(error),
        }
    }

    fn detour(&self, params: &[Complex64], found: Findings, run: &Run) -> Result<Findings> {
        let mut halfway = Random::new(run.options.seed, Stream::Detour).complex(params.len());
        halfway.iter_mut().zip(params).for_each(|(q, p)| *q = 0.5 * (p + *q * p.norm().max(0.1)));
        let Some(orbits) = self.carried_to(&halfway, run)? else { return Ok(found) };
        let routes = [Route::between(&halfway, params)];
        let Findings { points, outcomes, .. } = self.follow(&orbits, &routes, run)?.swap_remove(0);
        let other = Findings { points, outcomes, ..found.clone() };
        Ok(found.or_better(other))
    }

    /// The roots at other generic parameters, if every one of them gets there.
    fn carried_to(&self, params: &[Complex64], run: &Run) -> Result<Option<Orbits>> {
        let routes = [Route::between(&self.start.params, params)];
        let start = |k| (0, self.orbits.representative(k).to_vec(), 1.0);
        let batch = run.batch(&self.tracker, &routes, 0);
        let ends = follow::transport(&batch, self.orbits.paths(), &start, 1)?;
        let roots: Vec<_> = ends.into_iter().flatten().collect();
        let orbits = Orbits::of(self.start.unknowns, &roots, self.orbits.flips().to_vec());
        Ok((orbits.roots() == self.orbits.roots()).then_some(orbits))
    }
}
