//! The back ends. One only moves points along paths; what the ends mean is decided elsewhere.

mod choice;
mod cpu;
#[cfg(feature = "cuda")]
pub mod cuda;
mod dealt;
mod meter;
pub mod multiprecision;
mod step_rule;
mod threads;
mod unoptimised;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use num_complex::Complex64;

pub use self::choice::BackendChoice;
pub(crate) use self::choice::{paths_at_once, prefers_gpu};
pub(crate) use self::cpu::Precision;
pub(crate) use self::cpu::nearest;
#[cfg(feature = "probe")]
pub(crate) use self::cpu::rates;
pub(crate) use self::meter::Meter;
pub(crate) use self::threads::on_threads;
use crate::homotopy::{Homotopy, Route};
use crate::path::{Leg, Path, Status};
use crate::reduction::Reduction;
use crate::sieve::Sieve;
use crate::{Error, Options, Result};

/// A homotopy with what the back ends have made of it. It is built once per solver.
#[derive(Debug)]
pub(crate) struct Tracker {
    pub homotopy: Arc<Homotopy>,
    programs: cpu::Programs,
    reduced: OnceLock<Option<Box<(Reduction, Tracker)>>>,
    /// The paths that it and its reduction have been asked for, ever.
    expected: Arc<AtomicUsize>,
    #[cfg(feature = "cuda")]
    device: cuda::Prepared,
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
    /// Whether every number is real, so that the first rung may leave out the imaginary parts.
    pub real: bool,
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
            reduced: OnceLock::new(),
            expected: Arc::default(),
        }
    }

    /// Says that so many more paths are coming, before any is tracked. Enough of them repay
    /// starting a GPU.
    pub fn expect(&self, paths: usize) {
        self.expected.fetch_add(paths, Relaxed);
    }

    #[cfg(feature = "cuda")]
    fn expected(&self) -> usize {
        self.expected.load(Relaxed)
    }

    /// The one that batches are first tracked with.
    pub fn smallest(&self) -> &Self {
        self.reduced().map_or(self, |(_, tracker)| tracker)
    }

    /// That of a smaller system with the same paths, if there is one.
    pub fn reduced(&self) -> Option<&(Reduction, Self)> {
        let reduce = || {
            let (reduction, homotopy) = Reduction::of(&self.homotopy)?;
            let params = |sample: &'_ [Complex64]| sample[self.homotopy.unknowns..].to_vec();
            let samples = self
                .programs
                .samples
                .iter()
                .map(|x| reduction.project(x).chain(params(x)).collect());
            let tracker =
                Self { expected: self.expected.clone(), ..Self::new(homotopy, samples.collect()) };
            Some(Box::new((reduction, tracker)))
        };
        self.reduced.get_or_init(reduce).as_deref()
    }
}

/// Fails if `options` ask for something that this machine or this build does not have.
pub(crate) fn check(options: &Options, unknowns: usize) -> Result<()> {
    choice::check(options, unknowns)?;
    if options.digits > 10_000 {
        return Err(Error::Limit(format!("{} digits are over the limit of 10000", options.digits)));
    }
    if let Some(tolerance) = options.tolerance.filter(|tolerance| !(0.0..=0.01).contains(tolerance))
    {
        return Err(Error::Invalid(format!("the tolerance {tolerance} is not from 0 to 0.01")));
    }
    if !options.simd.is_available() {
        let simd = options.simd;
        return Err(Error::Backend(format!("this processor has no {simd:?}: use Simd::widest()")));
    }
    Ok(())
}

/// What a back end does.
trait Advance {
    /// Moves each waiting path along `leg`. One that stalls goes on from there on the next rung.
    fn advance(&self, batch: &Batch, paths: &mut [&mut Path], leg: Leg) -> Result<()>;
}

/// The back end of this process.
#[cfg(feature = "cuda")]
const LOCAL: &dyn Advance = &cuda::Cuda;
#[cfg(not(feature = "cuda"))]
const LOCAL: &dyn Advance = &cpu::Cpu;

impl Batch<'_> {
    /// Moves each path along `leg`.
    pub fn advance(&self, paths: &mut [&mut Path], leg: Leg) -> Result<()> {
        paths.iter_mut().for_each(|path| path.status = Status::Waiting);
        match &self.options.dealer {
            Some(dealer) => dealt::Ranks(&**dealer).advance(self, paths, leg),
            None => LOCAL.advance(self, paths, leg),
        }
    }

    /// Moves real paths along `leg`, in this process.
    pub fn advance_real(&self, paths: &mut [&mut Path], leg: Leg) -> Result<()> {
        let real = self.tracker.homotopy.tape.constants.iter().all(|c| c.value().im == 0.0);
        LOCAL.advance(&Self { real, ..*self }, paths, leg)
    }

    /// Runs Newton's method where each path stands, and sets its errors, velocity and condition.
    pub fn refine(&self, paths: &mut [&mut Path], leg: Leg, precision: Precision) {
        if !paths.is_empty() {
            cpu::refine(self, paths, leg, precision);
        }
    }

    /// Runs Krawczyk's test at `t = 0`. Where it passes, the path has converged, and its errors
    /// are proven bounds.
    pub fn verify(&self, paths: &mut [&mut Path]) {
        if !paths.is_empty() {
            cpu::verify(self, paths);
        }
    }
}
