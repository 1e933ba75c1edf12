//! What a user can choose about a solve.

#[cfg(feature = "cuda")]
pub(crate) mod audit;
mod dealer;
mod progress;
mod simd;

use std::sync::Arc;

pub use dealer::Dealer;
pub(crate) use progress::Callback;
pub use progress::{Cancel, Progress};
pub use simd::Simd;

/// How to solve. The defaults find every isolated root, on all cores.
///
/// ```
/// # use gpuhc_core::Options;
/// let options = Options::new().seed(7).threads(1);
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Seeds every random choice. One seed gives one result, at any number of threads.
    pub seed: u64,
    /// The threads to use; 0 uses rayon's current pool, which has one per core.
    pub threads: usize,
    /// Where paths are tracked.
    pub backend: Backend,
    /// Which kernel starts a path on a GPU.
    pub kernel: Kernel,
    /// The CPU's instruction set. By default, the widest that it has.
    pub simd: Simd,
    /// The kind of start system.
    pub start: StartKind,
    /// A solve that needs more paths than this is refused.
    pub max_paths: usize,
    /// Whether each regular root of a square system gets a [`Certificate`](crate::Certificate).
    /// A system without parameters is put to the same test anyway; a batch is then slower.
    pub certify: bool,
    /// Whether to pursue paths that end singular or at infinity. Without it they count as failed,
    /// which saves time where only regular roots matter.
    pub endgame: bool,
    /// The roots to look for.
    pub wanted: Wanted,
    /// The most bits of precision. A path that needs more fails. Those of `digits` come on top.
    pub max_bits: u32,
    /// Multiplies the limits on the work of the exact count, and of tracking past double-double.
    /// With 0 there is neither.
    pub effort: u32,
    /// If not 0, each root also has [so many digits](crate::Root::digits): at most 10,000.
    pub digits: usize,
    /// Whether to keep [a record of each path](crate::Solutions::path_results).
    pub path_results: bool,
    /// The relative error of the data, within which surplus equations count as holding. By default
    /// it follows from the digits of an instance's parameters; with 0, they are as good as an
    /// `f64`.
    pub tolerance: Option<f64>,
    pub(crate) progress: Option<Callback>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) dealer: Option<Arc<dyn Dealer>>,
    #[cfg(feature = "cuda")]
    pub(crate) audit: Option<audit::Audit>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 0,
            threads: 0,
            backend: Backend::Auto,
            kernel: Kernel::Auto,
            simd: Simd::widest(),
            start: StartKind::Auto,
            max_paths: 2_000_000,
            certify: false,
            endgame: true,
            wanted: Wanted::All,
            max_bits: 4096,
            effort: 1,
            digits: 0,
            path_results: false,
            tolerance: None,
            progress: None,
            cancel: None,
            dealer: None,
            #[cfg(feature = "cuda")]
            audit: None,
        }
    }
}

macro_rules! setters {
    ($($field:ident: $type:ty),*) => {$(
        #[doc = concat!("Sets [`", stringify!($field), "`](field@Self::", stringify!($field), ").")]
        #[must_use]
        pub fn $field(self, $field: $type) -> Self {
            Self { $field, ..self }
        }
    )*};
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters!(
        seed: u64, threads: usize, backend: Backend, kernel: Kernel, simd: Simd,
        start: StartKind, max_paths: usize, certify: bool, endgame: bool, wanted: Wanted,
        max_bits: u32, effort: u32, digits: usize, path_results: bool
    );

    /// Sets [`tolerance`](field@Self::tolerance), from 0 to 0.01.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Calls `report`, from any of the solver's threads, as paths end.
    #[must_use]
    pub fn progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Callback(Arc::new(report))), ..self }
    }

    /// Stops early once `cancel` is raised. The result has the roots found so far, and says that
    /// it is incomplete.
    #[must_use]
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self { cancel: Some(cancel), ..self }
    }

    /// A singular root takes about three times the bits of its digits.
    pub(crate) fn bits_allowed(&self) -> u32 {
        self.max_bits.min(1 << 20) + 10 * self.digits as u32
    }

    /// Takes the progress reports over, for work that is not counted in paths.
    #[doc(hidden)]
    pub fn take_progress(&mut self) -> impl Fn(usize, usize) + use<> {
        let callback = self.progress.take();
        move |done, total| callback.iter().for_each(|report| report.0(Progress { done, total }))
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_raised)
    }
}

/// Where paths are tracked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The GPU if there is one and it is expected to be faster, its start included; else the CPU.
    #[default]
    Auto,
    /// The CPU's SIMD lanes.
    Cpu,
    /// NVIDIA GPUs. It needs the cargo feature `cuda`.
    Cuda,
}

/// Which kernel starts a path on a GPU.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kernel {
    /// The one that is expected to finish first, the driver's compilation included.
    #[default]
    Auto,
    /// The precompiled one, in which a warp tracks a path. It takes up to 32 unknowns.
    Generic,
    /// One that is made for the system at run time, in which a thread tracks a path. It does far
    /// less work, but the driver takes seconds to compile it.
    Generated,
}

/// The kind of start system.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum StartKind {
    /// The cheaper of total degree and polyhedral; where both are too large, monodromy.
    #[default]
    Auto,
    /// As many paths as the product of the degrees.
    TotalDegree,
    /// As many paths as the mixed volume, with the origin added to each support.
    Polyhedral,
    /// Loops in the parameters of a family, until the exact count or the trace test is met.
    Monodromy,
    /// That of a result from [`Anchors`](crate::Anchors). A solver refuses it.
    Anchors,
}

/// The roots to look for. A path that is heading elsewhere is dropped early, which is faster, and
/// now and then loses a wanted root.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wanted {
    /// All complex roots.
    #[default]
    All,
    /// The real roots, and those within `1e-6` of real: rounding the parameters can turn a real
    /// double root into such a pair.
    Real,
    /// Those of `Real` at which the unknowns with these names are positive. The name of an array
    /// or a vector stands for all its entries.
    Positive(Vec<String>),
}
