//! `gpuhc gpu-check`: runs every kernel, compares it with the CPU, and prints the timings.

#[cfg(feature = "cuda")]
mod check;
#[cfg(feature = "cuda")]
mod families;
#[cfg(feature = "cuda")]
mod linear;
#[cfg(feature = "cuda")]
mod paths;
#[cfg(feature = "cuda")]
mod report;

/// Check the CUDA back end against the CPU, and time both
#[derive(clap::Args)]
#[command(after_help = "Example:\n  gpuhc gpu-check --instances 10000")]
pub struct Args {
    /// The instances of each family to time, and the linear systems of each size
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    instances: u32,
}

#[cfg(feature = "cuda")]
pub fn run(args: &Args, context: &crate::context::Context) -> crate::failure::Result<()> {
    report::run(args.instances as usize, context)
}

#[cfg(not(feature = "cuda"))]
pub fn run(_: &Args, _: &crate::context::Context) -> crate::failure::Result<()> {
    let advice = "this build has no CUDA back end to check: rebuild with `--features cuda`";
    Err(crate::failure::Failure::run(advice))
}
