//! Moves a start system next to the instances that it will serve, which shortens every path.

use num_complex::Complex64;

use super::Family;
use crate::homotopy::Route;
use crate::random::{Random, Stream};
use crate::run::Run;
use crate::symmetry::Orbits;
use crate::tuning::TUNING;
use crate::{Error, Result, StartSystem, follow, sort};

/// How far the new parameters lie from the median, in spreads, along and across the real line.
/// Nearer to the line, paths would pass close to the real singular instances.
const ALONG: f64 = 0.5;
const ACROSS: f64 = 1.5;
const ATTEMPTS: usize = 8;

impl Family {
    /// The same roots, at parameters among those of the `typical` instances: at least one.
    pub fn centred_on(&self, typical: &[Vec<Complex64>], run: &Run) -> Result<Self> {
        let typical: Vec<_> =
            typical.iter().map(|params| self.weights.scale(params).params).collect();
        let column = |k: usize| typical.iter().map(|params| params[k].re).collect();
        let ranges: Vec<_> =
            (0..self.start.params.len()).map(|k| median_and_spread(column(k))).collect();
        let place = |(z, &(median, spread)): (Complex64, &(f64, f64))| {
            median + spread * Complex64::new(ALONG * z.re, ACROSS * z.im)
        };
        let mut random = Random::new(run.options.seed, Stream::Detour);
        for _ in 0..ATTEMPTS {
            let params: Vec<_> =
                random.complex(ranges.len()).into_iter().zip(&ranges).map(place).collect();
            let carried = self.carried_to(&params, run)?;
            run.check_cancelled()?;
            let Some(orbits) = carried else { continue };
            let roots = orbits.representatives().to_vec();
            let Some(multiple) = self.multiple_roots_at(&params, run)? else { continue };
            let start = StartSystem { params, roots, multiple, ..self.start.clone() };
            if let Some(family) = Self::restore(&self.system, start, run)? {
                return Ok(family);
            }
        }
        Err(Error::Start("not all roots could be carried to the typical instances".into()))
    }

    /// The roots at other generic parameters, if every one gets there.
    pub(super) fn carried_to(&self, params: &[Complex64], run: &Run) -> Result<Option<Orbits>> {
        let routes = [Route::between(&self.start.params, params)];
        let starts = (0..self.orbits.paths()).map(|k| (0, self.orbits.representative(k), 1.0));
        let ends = follow::land(&run.batch(&self.tracker, &routes, 0), starts, TUNING.most_care)?;
        let roots: Vec<_> = ends.into_iter().filter(|end| end.converged).map(|end| end.x).collect();
        let orbits = Orbits::of(self.start.unknowns, &roots, self.orbits.group().to_vec());
        Ok((orbits.roots() == self.orbits.roots()).then_some(orbits))
    }
}

/// The spread is a standard deviation that ignores the tails. It is never 0, since a parameter
/// that is constant in the sample must be generic all the same.
fn median_and_spread(mut values: Vec<f64>) -> (f64, f64) {
    sort::by_size(&mut values, |&value| value);
    let quantile = |percent: usize| values[values.len() * percent / 100];
    let spread = (quantile(84) - quantile(16)).max(quantile(50).abs()) / 2.0;
    (quantile(50), if spread > 0.0 { spread } else { 1.0 })
}
