//! The CUDA back end, on every GPU that is present: see docs/gpu.md.
#![allow(unsafe_code, reason = "the driver's calls")]

mod audit;
mod cost;
mod device;
mod driver;
mod engine;
mod generated;
mod generic;
mod ladder;
mod linear;
mod queue;
mod share;
mod tables;
mod watchdog;

pub use gpuhc_kernels::Precision;

pub(super) use self::ladder::{Cuda, Prepared, plan};
pub use self::linear::{LinearSolutions, solve_linear_batch};
pub use crate::options::audit::{Audit, Tally};
use crate::{Error, Kernel, Result};

/// The names of the GPUs that paths are shared among.
///
/// # Errors
///
/// [`Error::Backend`] if there is none that can run the kernels.
pub fn devices() -> Result<Vec<String>> {
    Ok(device::gpus()?.iter().map(|gpu| gpu.name.clone()).collect())
}

/// Fails if no GPU can be had, or `kernel` cannot take a system of this size.
pub(super) fn check(kernel: Kernel, unknowns: usize) -> Result<()> {
    match cost::oversize(unknowns).filter(|_| kernel == Kernel::Generic) {
        Some(why) => {
            Err(Error::Backend(format!("{why}; use the generated one, or the CPU back end")))
        }
        None => device::gpus().map(drop),
    }
}
