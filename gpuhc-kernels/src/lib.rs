//! The CUDA kernels of gpuhc: the precompiled generic ones, the generator of the others, and the
//! layout of all that they read and write. Nothing here needs CUDA to build.
//!
//! This crate is internal. Depend on `gpuhc`, whose interface is stable.

mod generate;
mod launch;
mod module;
mod monomials;
mod precision;
mod schedule;
mod segment;

pub use generate::{Flag, Generated, Jobs, Real, Reports, Step};
pub use launch::{Argument, End, Ending, Launch, Paths, Residents, Rule, Track};
pub use module::{Code, LANES, MIN_CAPABILITY, MIN_DRIVER, Module};
pub use precision::{
    Precision, pack, pack_complex, pack_words, unpack, unpack_complex, unpack_words,
};
pub use schedule::{Schedule, Unfit};
pub use segment::{segment, segment_degree};
