//! Which kernel is expected to finish first, or whether the CPU is.
//!
//! The times of a GPU are estimates from counts of instructions: none has been measured.

use std::sync::OnceLock;

use gpuhc_kernels::{LANES, Unfit};

use super::device::{gpus, has_started};
use crate::{Backend, Kernel, Options, Simd};

/// The steps of a typical path, and of the longest of a batch.
const STEPS: [f64; 2] = [50.0, 200.0];
/// The seconds of one vector operation of a step, on one core.
const CPU_OPERATION: f64 = 4e-10;
/// What the host spends on a path that a GPU tracks.
const HOST_PATH: f64 = 5e-7;
/// The seconds of a warp instruction on a multiprocessor that is full, and on one that is not.
const INSTRUCTION: [f64; 2] = [1e-9, 4e-9];
/// The instructions of a step for each of the CPU's operations: in the generic kernel, and in the
/// generated one.
const EXPANSION: [f64; 2] = [3.0, 1.2];
const LAUNCH: f64 = 1e-4;
/// Starting the driver, and making a context.
const START: f64 = 0.3;
/// What `ptxas` takes for a generated kernel in both precisions, for each operation of its step.
const COMPILATION: f64 = 3e-4;
/// Those of a good GPU, assumed until the driver has started.
const MULTIPROCESSORS: usize = 64;
/// A longer step would take the driver most of an hour to compile.
const MOST_OPERATIONS: usize = 400_000;

/// Once a GPU has failed, `Auto` keeps to the CPU: most faults spoil a context for good.
pub(super) static FAILURE: OnceLock<String> = OnceLock::new();

/// Paths that are to be tracked.
#[derive(Clone)]
pub(super) struct Demand {
    /// The CPU's real operations of a step.
    pub operations: usize,
    /// Those of this batch,
    pub paths: usize,
    /// and all that their homotopy has been asked for, which repay the one-off costs together.
    pub expected: usize,
    /// Why the generic kernel cannot take them, and why a generated one cannot.
    pub unfit: [Option<String>; 2],
    pub is_generated: bool,
    /// Whether the CPU is no choice.
    pub insisted: bool,
}

/// Why not the GPU.
#[derive(thiserror::Error, Debug)]
pub(crate) enum Refusal {
    #[error("it was asked for")]
    Asked,
    #[error("the CPU should take {0:.1e} s, and a GPU {1:.1e} s with its start")]
    Slower(f64, f64),
    #[error("{0}")]
    Obstacle(String),
}

/// Why the generic kernel cannot take a system of this size.
pub(super) fn oversize(unknowns: usize) -> Option<String> {
    (unknowns > LANES).then(|| Unfit::Unknowns(unknowns).to_string())
}

/// Why no kernel is generated for such a step.
pub(super) fn overlong(operations: usize) -> Option<String> {
    (operations > MOST_OPERATIONS).then(|| {
        format!("a kernel is generated for up to {MOST_OPERATIONS} operations a step, and the system has {operations}")
    })
}

/// The kernel with its time, and the CPU's time. A small solve never starts the driver.
pub(super) fn choose(options: &Options, demand: &Demand) -> Result<(Kernel, [f64; 2]), Refusal> {
    if let Some(failure) = FAILURE.get().filter(|_| options.backend == Backend::Auto) {
        return Err(Refusal::Obstacle(format!("earlier, {failure}")));
    }
    let start = if has_started() { 0.0 } else { START };
    if start > 0.0 {
        demand.cheapest(options, start, MULTIPROCESSORS)?;
    }
    let gpus = gpus().map_err(|error| Refusal::Obstacle(error.to_string()))?;
    demand.cheapest(options, 0.0, gpus.iter().map(|gpu| gpu.multiprocessors).sum())
}

impl Demand {
    fn cheapest(
        &self,
        options: &Options,
        start: f64,
        multiprocessors: usize,
    ) -> Result<(Kernel, [f64; 2]), Refusal> {
        let threads =
            if options.threads > 0 { options.threads } else { rayon::current_num_threads() };
        let lanes = match options.simd {
            Simd::Avx512 => 16.0,
            Simd::Avx2 => 8.0,
            Simd::Neon => 4.0,
            Simd::Scalar => 1.0,
        };
        let (operations, paths) = (self.operations as f64, self.paths.max(1) as f64);
        let (all, threads) = ((self.expected as f64).max(paths), threads as f64);
        let cpu = all * STEPS[0] * operations * CPU_OPERATION / lanes / threads;
        let gpu = |generated: bool| {
            let step = operations * EXPANSION[usize::from(generated)];
            let warps = if generated { paths / LANES as f64 } else { paths };
            let full = warps * STEPS[0] * step * INSTRUCTION[0] / multiprocessors as f64;
            let batch = full.max(STEPS[1] * step * INSTRUCTION[1]) + LAUNCH;
            let compiling =
                if generated && !self.is_generated { operations * COMPILATION } else { 0.0 };
            start + compiling + all * (batch / paths + HOST_PATH / threads)
        };
        let kinds = [Kernel::Generic, Kernel::Generated].into_iter().zip(&self.unfit);
        let allowed = kinds.filter(|(kernel, _)| [Kernel::Auto, *kernel].contains(&options.kernel));
        let fit = allowed.clone().filter(|(_, unfit)| unfit.is_none());
        let times = fit.map(|(kernel, _)| (kernel, gpu(kernel == Kernel::Generated)));
        match times.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((kernel, gpu)) if self.insisted || gpu < cpu => Ok((kernel, [gpu, cpu])),
            Some((_, gpu)) => Err(Refusal::Slower(cpu, gpu)),
            None => {
                let causes: Vec<_> = allowed.filter_map(|(_, unfit)| unfit.clone()).collect();
                Err(Refusal::Obstacle(format!("{}; use the CPU back end", causes.join(", and "))))
            }
        }
    }
}
