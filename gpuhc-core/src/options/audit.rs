//! How `gpuhc gpu-check` and the tests ask for the kernel to be compared with the CPU.

use std::sync::{Arc, Mutex, PoisonError};

use gpuhc_kernels::Precision;

use crate::{Backend, Options};

/// Has the CPU follow each path that the GPU is given, by the same method. The GPU is given
/// every path that it can take.
#[derive(Clone, Debug)]
pub struct Audit {
    pub(crate) first: Precision,
    pub(crate) tallies: Arc<Mutex<[Tally; 2]>>,
}

/// Counts of paths.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    /// Given to the GPU.
    pub paths: usize,
    /// Not stalled.
    pub unaided: usize,
    /// Ended as on the CPU, or stalled, and so are compared on the next rung.
    pub agreed: usize,
    /// Ended or stalled as on the CPU, after the same steps.
    pub in_step: usize,
    /// Of those, the same to the last bit.
    pub identical: usize,
}

impl Audit {
    /// Paths will begin in the precision `first`.
    pub fn new(first: Precision) -> Self {
        Self { first, tallies: Arc::default() }
    }

    /// `options`, on the GPU and under this audit.
    pub fn options(&self, options: Options) -> Options {
        Options { audit: Some(self.clone()), backend: Backend::Cuda, ..options }
    }

    /// The counts so far: of paths from their start roots, and of paths that went on or were tried
    /// again.
    pub fn tallies(&self) -> [Tally; 2] {
        *self.tallies.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
