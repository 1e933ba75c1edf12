//! Whether a batch goes to the GPU or the CPU, and why.

use std::fmt;

use super::Tracker;
use crate::tuning::TUNING;
use crate::{Backend, Options, Result};

#[cfg(not(feature = "cuda"))]
const NOT_BUILT: &str =
    "this build has no CUDA back end: rebuild with `--features cuda`, or use the CPU";

/// Where a batch would be tracked. It displays as the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BackendChoice {
    backend: Backend,
    reason: String,
}

impl BackendChoice {
    /// [`Backend::Cpu`] or [`Backend::Cuda`].
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// If `tracker` were now asked for so many paths.
    #[cfg(feature = "cuda")]
    pub(crate) fn new(options: &Options, tracker: &Tracker, paths: usize) -> Self {
        let at_once = paths.min(TUNING.gpu_paths_at_once);
        let (kernel, [gpu, cpu]) = match super::cuda::plan(tracker, options, at_once, paths) {
            Ok(plan) => plan,
            Err(refusal) => return Self { backend: Backend::Cpu, reason: refusal.to_string() },
        };
        let kernel = if kernel == crate::Kernel::Generic { "generic" } else { "generated" };
        let reason = match options.backend {
            Backend::Cuda => format!("it was asked for, and has the {kernel} kernel"),
            _ => format!("the {kernel} kernel should take {gpu:.1e} s, and the CPU {cpu:.1e} s"),
        };
        Self { backend: Backend::Cuda, reason }
    }

    #[cfg(not(feature = "cuda"))]
    pub(crate) fn new(options: &Options, _: &Tracker, _: usize) -> Self {
        let reason = if options.backend == Backend::Cpu { "it was asked for" } else { NOT_BUILT };
        Self { backend: Backend::Cpu, reason: reason.into() }
    }
}

impl fmt::Display for BackendChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.reason)
    }
}

/// Whether so many `paths`, which `tracker` expects already, would go to a GPU.
#[cfg_attr(not(feature = "cuda"), allow(unused_variables))]
pub(crate) fn prefers_gpu(options: &Options, tracker: &Tracker, paths: usize) -> bool {
    #[cfg(feature = "cuda")]
    return super::cuda::plan(tracker, options, paths.min(TUNING.gpu_paths_at_once), 0).is_ok();
    #[cfg(not(feature = "cuda"))]
    false
}

/// How many of so many `paths` to have in memory at once.
pub(crate) fn paths_at_once(options: &Options, tracker: &Tracker, paths: usize) -> usize {
    let processes = options.dealer.as_ref().map_or(1, |dealer| dealer.processes());
    let on_gpu = paths > TUNING.paths_at_once && prefers_gpu(options, tracker, paths);
    processes * if on_gpu { TUNING.gpu_paths_at_once } else { TUNING.paths_at_once }
}

/// Fails if the GPU was asked for and cannot be had.
#[cfg_attr(not(feature = "cuda"), allow(unused_variables))]
pub(super) fn check(options: &Options, unknowns: usize) -> Result<()> {
    match options.backend {
        #[cfg(feature = "cuda")]
        Backend::Cuda => super::cuda::check(options.kernel, unknowns),
        #[cfg(not(feature = "cuda"))]
        Backend::Cuda => Err(crate::Error::Backend(NOT_BUILT.into())),
        _ => Ok(()),
    }
}
