//! The precompiled CUDA kernels of gpuhc, and the layout of all that
//! they read and write. Nothing here needs CUDA to build.
//!
//! This crate is internal. Depend on `gpuhc`, whose interface is stable.

mod launch;
mod module;
mod precision;
mod schedule;
mod segment;

pub use launch::{Argument, End, Ending, Launch, Paths, Residents, Rule, Track};
pub use module::{LANES, MIN_CAPABILITY, MIN_DRIVER, Module};
pub use precision::{Precision, pack, pack_complex, pack_words, unpack, unpack_complex};
pub use schedule::{Schedule, SharedLayout, Unfit};
pub use segment::{segment, segment_degree};
