//! Start systems, path trackers, refinement, results and file formats of gpuhc.
//!
//! This crate is internal. Depend on `gpuhc`, which re-exports what is stable here.

// Each group uses only itself and those above it.

// Tools.
#[doc(hidden)]
pub mod parallel;
#[doc(hidden)]
pub mod sort;

// What is asked.
mod error;
mod options;
mod sieve;
mod system;
mod tuning;

// Mathematics that tracks no path.
mod budget;
mod count;
mod matching;
mod multiplicity;
mod polytope;
mod random;
mod residual;
mod square;

// Paths, and what they come to.
mod cluster;
mod homotopy;
mod path;
mod reduction;
mod solutions;
mod symmetry;

// Tracking.
mod backend;
mod follow;
mod run;

// Solving.
mod anchors;
mod direct;
mod family;
mod solver;
mod start;

// For the other crates of gpuhc, and its benchmarks.
#[doc(hidden)]
pub mod format;
#[cfg(feature = "probe")]
#[doc(hidden)]
pub mod probe;

pub use anchors::Anchors;
pub use backend::BackendChoice;
#[cfg(feature = "cuda")]
pub use backend::cuda;
pub use error::{Error, Result};
pub use options::{Backend, Cancel, Kernel, Options, Progress, Simd, StartKind, Wanted};
pub use solutions::{
    Certificate, Evidence, Failure, Outcome, PathCounts, PathResult, Root, Roots, Solutions,
};
pub use solver::Solver;
pub use start::StartSystem;
pub use system::{Expression, Parameters, PolySystem, Scalar, System, SystemBuilder, Variables};
pub use {nalgebra, num_complex};

#[doc(hidden)]
pub use {options::Dealer, system::expansion as __private};
