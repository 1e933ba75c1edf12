//! Tracks the roots that are multiple at every instance.

use num_complex::Complex64;

use super::deflation::Deflated;
use super::weights::Scaled;
use super::{Family, unscale};
use crate::follow::{self, Ledger};
use crate::homotopy::Route;
use crate::path::Coordinate;
use crate::run::Run;
use crate::solutions::{Findings, Point};
use crate::start::MultipleRoot;
use crate::{Failure, Outcome, Result, residual};

impl Family {
    /// The multiple roots at other generic parameters, if every one gets there.
    pub(super) fn multiple_roots_at(
        &self,
        params: &[Complex64],
        run: &Run,
    ) -> Result<Option<Vec<MultipleRoot>>> {
        let mut found = [Findings::default()];
        self.add_multiple_roots(&mut found, &[params.to_vec()], run)?;
        let roots = found[0]
            .points
            .iter()
            .map(|root| MultipleRoot { x: root.x.clone(), multiplicity: root.multiplicity });
        Ok((roots.len() == self.start.multiple.len()).then(|| roots.collect()))
    }

    /// Adds to each result the multiple roots of its instance, each with as many paths as meet
    /// there.
    pub(super) fn add_multiple_roots(
        &self,
        found: &mut [Findings],
        instances: &[Vec<Complex64>],
        run: &Run,
    ) -> Result<()> {
        let count = self.start.multiple.len();
        if count == 0 {
            return Ok(());
        }
        let scaled: Vec<Scaled> =
            instances.iter().map(|params| self.weights.scale(params)).collect();
        let routes: Vec<_> =
            scaled.iter().map(|p| Route::between(&self.start.params, &p.params)).collect();
        let (mut ledgers, mut multiplicities): (Vec<_>, _) =
            (instances.iter().map(|_| Ledger::new(count, 0)).collect(), Vec::new());
        for Deflated { tracker, support, roots } in &self.deflated {
            let due =
                || (0..routes.len()).flat_map(|route| (0..roots.len()).map(move |k| (route, k)));
            let starts = due().map(|(route, k)| (route, &roots[k].x[..], 1.0));
            for ((route, k), mut path) in
                due().zip(follow::land(&run.unmetered().batch(tracker, &routes, 0), starts, 1)?)
            {
                let tracked = std::mem::replace(
                    &mut path.x,
                    vec![Coordinate::default(); self.start.unknowns],
                );
                support.iter().zip(tracked).for_each(|(&j, x)| path.x[j] = x);
                ledgers[route].enter(multiplicities.len() + k, &path, |root: &mut Point| {
                    unscale(root, &scaled[route].units)?;
                    let holds =
                        residual::relative(self.system.tables(), &instances[route], &root.x) < 1e-9;
                    holds.then_some(Outcome::Singular).ok_or(Failure::Stalled)
                });
            }
            multiplicities.extend(roots.iter().map(|root| root.multiplicity));
        }
        for (found, mut ledger) in found.iter_mut().zip(ledgers) {
            ledger.multiply(&multiplicities);
            found.append(ledger.into_findings(run));
        }
        Ok(())
    }
}
