//! The options of every subcommand.

use gpuhc_core::Options;

/// Accepted before and after the subcommand.
#[derive(clap::Args)]
#[command(next_help_heading = "Common options")]
pub struct Flags {
    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// The threads to use [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    pub threads: Option<u16>,
    /// Seeds every random choice; one seed gives one result
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Where paths are tracked
    #[arg(long, global = true, value_enum, default_value = "auto")]
    backend: Backend,
    /// Which CUDA kernel starts a path; auto weighs the driver's compile time
    #[arg(long, global = true, value_enum, default_value = "auto")]
    kernel: Kernel,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kernel {
    Auto,
    Generic,
    Generated,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Backend {
    Auto,
    Cpu,
    Cuda,
}

impl Flags {
    /// `options`, with what these flags choose.
    pub fn applied_to(&self, options: Options) -> Options {
        let kernel = match self.kernel {
            Kernel::Auto => gpuhc_core::Kernel::Auto,
            Kernel::Generic => gpuhc_core::Kernel::Generic,
            Kernel::Generated => gpuhc_core::Kernel::Generated,
        };
        options.seed(self.seed).kernel(kernel).backend(match self.backend {
            Backend::Auto => gpuhc_core::Backend::Auto,
            Backend::Cpu => gpuhc_core::Backend::Cpu,
            Backend::Cuda => gpuhc_core::Backend::Cuda,
        })
    }
}
