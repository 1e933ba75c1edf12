//! How `gpuhc gpu-check` and the tests ask for the kernel to be compared with the CPU.

use std::sync::{Arc, Mutex, PoisonError};

use gpuhc_kernels::Precision;

use crate::{Backend, Options};

/// Has the CPU follow each path that the GPU is given, by the same method in `f64`.
#[derive(Clone, Debug)]
pub struct Audit {
    pub(crate) first: Precision,
    pub(crate) tally: Arc<Mutex<Tally>>,
}

/// Counts of paths.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// Given to the GPU.
    pub paths: usize,
    /// Finished in the first precision.
    pub unaided: usize,
    /// Finished by the GPU, where the CPU finished them.
    pub agreed: usize,
    /// Of those, after the same number of steps.
    pub in_step: usize,
}

impl Audit {
    /// Paths will begin in the precision `first`.
    pub fn new(first: Precision) -> Self {
        Self { first, tally: Arc::default() }
    }

    /// `options`, on the GPU and under this audit.
    pub fn options(&self, options: Options) -> Options {
        Options { audit: Some(self.clone()), backend: Backend::Cuda, ..options }
    }

    /// The counts so far.
    pub fn tally(&self) -> Tally {
        *self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
