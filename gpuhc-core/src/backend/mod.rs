//! The back ends. One only moves points along paths; what the ends mean is decided elsewhere.

mod choice;
mod cpu;
#[cfg(feature = "cuda")]
pub mod cuda;
mod dealt;
mod meter;
mod threads;
mod tuning;

use std::sync::Arc;

use num_complex::Complex64;

pub use self::choice::BackendChoice;
pub(crate) use self::choice::prefers_gpu;
pub(crate) use self::cpu::Precision;
pub(crate) use self::cpu::rates;
pub(crate) use self::meter::Meter;
pub(crate) use self::threads::on_threads;
use crate::homotopy::{Homotopy, Route};
use crate::path::{Leg, Path, Rung, Status};
use crate::sieve::Sieve;
use crate::{Error, Options, Result};

/// A homotopy with what the back ends have made of it. It is built once per solver.
#[derive(Debug)]
pub(crate) struct Tracker {
    pub homotopy: Arc<Homotopy>,
    programs: cpu::Programs,
    /// Made when the GPU first gets a batch; or why the system does not fit it.
    #[cfg(feature = "cuda")]
    device: std::sync::OnceLock<Result<cuda::DeviceTables, String>>,
}

/// All that is the same for a batch of paths.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub tracker: &'a Tracker,
    pub routes: &'a [Route],
    pub options: &'a Options,
    pub sieve: Option<&'a Sieve>,
    /// Told of each path that leaves the lowest rung.
    pub meter: Option<&'a Meter>,
}

impl Tracker {
    /// `samples` are points `(x, p)` on typical paths, at which an elimination order is chosen.
    /// Without any, every rung pivots.
    pub fn new(homotopy: Homotopy, samples: Vec<Vec<Complex64>>) -> Self {
        let homotopy = Arc::new(homotopy);
        Self {
            programs: cpu::Programs::new(homotopy.clone(), samples),
            homotopy,
            #[cfg(feature = "cuda")]
            device: Default::default(),
        }
    }
}

/// Fails if `options` ask for something that this machine or this build does not have.
pub(crate) fn check(options: &Options, unknowns: usize) -> Result<()> {
    choice::check(options, unknowns)?;
    if !options.simd.is_available() {
        let simd = options.simd;
        return Err(Error::Backend(format!("this processor has no {simd:?}: use Simd::widest()")));
    }
    Ok(())
}

impl Batch<'_> {
    /// Moves each path along `leg`. One that stalls goes on from there on the next rung.
    pub fn advance(&self, paths: &mut [&mut Path], leg: Leg) -> Result<()> {
        match &self.options.dealer {
            Some(dealer) => self.advance_dealt(&**dealer, paths, leg),
            None => self.advance_here(paths, leg),
        }
    }

    fn advance_here(&self, paths: &mut [&mut Path], leg: Leg) -> Result<()> {
        paths.iter_mut().for_each(|path| path.status = Status::Waiting);
        let mut batch = *self;
        #[cfg(feature = "cuda")]
        if cuda::advance(self, paths, leg)? {
            batch.meter = None;
        }
        for rung in Rung::ALL.into_iter().filter(|&rung| rung <= leg.top) {
            let waiting = |path: &Path| path.rung == rung && path.status == Status::Waiting;
            let mut due: Vec<_> =
                paths.iter_mut().map(|p| &mut **p).filter(|p| waiting(p)).collect();
            if due.is_empty() {
                continue;
            }
            cpu::track(&batch, &mut due, leg, rung);
            batch.meter = None;
            for path in due.into_iter().filter(|p| p.status == Status::Stalled && rung < leg.top) {
                path.rung = Rung::ALL[rung as usize + 1];
                path.status = Status::Waiting;
            }
        }
        Ok(())
    }

    /// Runs Newton's method where each path stands, and sets its errors, velocity and regularity.
    pub fn refine(&self, paths: &mut [&mut Path], leg: Leg, precision: Precision) {
        if !paths.is_empty() {
            cpu::refine(self, paths, leg, precision);
        }
    }
}
