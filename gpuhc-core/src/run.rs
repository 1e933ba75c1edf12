//! What one call of the solver carries along.

use crate::backend::{Batch, Meter, Tracker};
use crate::homotopy::Route;
use crate::sieve::Sieve;
use crate::{Error, Options, Result};

pub(crate) struct Run {
    pub options: Options,
    pub sieve: Option<Sieve>,
    pub meter: Option<Meter>,
}

impl Run {
    /// For a start system, which must have every root, whichever are wanted later.
    pub fn for_start(options: &Options) -> Self {
        Self::new(&options.clone().endgame(true).certify(false).digits(0).path_results(false), None)
    }

    pub fn new(options: &Options, sieve: Option<Sieve>) -> Self {
        Self { options: options.clone(), sieve, meter: Meter::new(options) }
    }

    /// A batch that keeps every path, and [`expect`](Self::expect)s `paths` more.
    pub fn batch<'a>(
        &'a self,
        tracker: &'a Tracker,
        routes: &'a [Route],
        paths: usize,
    ) -> Batch<'a> {
        self.expect(paths);
        tracker.expect(paths);
        let (options, meter) = (&self.options, self.meter.as_ref());
        Batch { tracker, routes, options, sieve: None, meter, real: false }
    }

    /// The same without progress reports, for work that was not expected.
    pub fn unmetered(&self) -> Self {
        Self { options: self.options.clone(), sieve: self.sieve.clone(), meter: None }
    }

    /// Adds `paths` to the total that progress is shown of.
    pub fn expect(&self, paths: usize) {
        self.meter.iter().for_each(|meter| meter.expect(paths));
    }

    pub fn check_cancelled(&self) -> Result<()> {
        if self.options.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}
