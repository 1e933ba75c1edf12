//! Write polynomial equations inline, and get every isolated solution, by homotopy continuation.
//!
//! - [`polysystem!`] turns equations with parameters into tables at compile time, and a [`Solver`]
//!   finds the [`Solutions`] of any number of instances.
//! - [`System`] reads equations from text, and [`SystemBuilder`] builds them at run time.
//! - [`Anchors`] find some real roots, far faster, from solved examples.
//! - `vision` has the minimal problems of computer vision: geometry in, poses and points out.
//!
//! ```
//! use gpuhc::{Solver, polysystem};
//!
//! polysystem! {
//!     struct Cubic {
//!         unknowns { x }
//!         params { p, q }
//!         equations { x^3 + p * x == q; }
//!     }
//! }
//!
//! let roots = Solver::<Cubic>::new()?.solve(&CubicParams { p: 6.0, q: 20.0 })?;
//! assert_eq!((roots.len(), roots.is_complete()), (3, true));
//! assert!(roots.real().all(|root| (root.x - 2.0).abs() < 1e-14));
//! # Ok::<(), gpuhc::Error>(())
//! ```
//!
//! Unoptimised, the solver is about 100 times slower, and says so once: build with `--release`.
//!
//! | Feature | |
//! |---|---|
//! | `vision` | On by default. Without it, the build is shorter. |
//! | `cuda` | The back end for NVIDIA GPUs. It links to the driver. |
//! | `serde` | `Serialize` for all results, and `Deserialize` for poses, points and counts. |

pub use gpuhc_core::{Anchors, polysystem};
pub use gpuhc_core::{
    Backend, BackendChoice, Cancel, Kernel, Options, Progress, Simd, StartKind, Wanted,
};
pub use gpuhc_core::{
    Certificate, Evidence, Failure, Outcome, PathCounts, PathResult, Root, Roots, Solutions,
    Solver, StartSystem,
};
pub use gpuhc_core::{Error, Parameters, PolySystem, Result, Scalar, System, Variables};
pub use gpuhc_core::{Expression, SystemBuilder};
pub use gpuhc_core::{nalgebra, num_complex};
#[cfg(feature = "vision")]
#[doc(inline)]
pub use gpuhc_vision as vision;

/// What the cargo feature `cuda` adds, besides making [`Backend::Cuda`] work.
#[cfg(feature = "cuda")]
pub mod cuda {
    pub use gpuhc_core::cuda::{LinearSolutions, Precision, devices, solve_linear_batch};
}

/// The pages of the manual, whose Rust code is compiled by the tests.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/catalogue.md")]
    mod catalogue {}
    #[doc = include_str!("../docs/families.md")]
    mod families {}
    #[doc = include_str!("../docs/formats.md")]
    mod formats {}
    #[doc = include_str!("../docs/gpu.md")]
    mod gpu {}
    #[doc = include_str!("../docs/macro.md")]
    mod polysystem {}
    #[doc = include_str!("../docs/own-problem.md")]
    mod own_problem {}
    #[doc = include_str!("../docs/trust.md")]
    mod trust {}
    #[doc = include_str!("../docs/vision.md")]
    mod vision {}
}
