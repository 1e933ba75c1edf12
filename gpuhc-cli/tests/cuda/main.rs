//! The CUDA back end through the real driver calls. The tests that are not ignored pass on a GPU
//! or on a simulator of PTX. `.ci/cuda` runs them all.

mod compare;
mod dinosaur;
mod driver;
mod generated;
mod linear;
mod paths;

const SHARED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared");
