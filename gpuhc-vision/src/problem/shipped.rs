//! The start systems that come with the crate.

use crate::{Problem, RealRoot};

/// What it takes to find a problem's start system again.
#[cfg_attr(not(feature = "catalogue"), allow(dead_code, reason = "only the catalogue seeds"))]
pub(crate) trait Seeded: Problem {
    /// The generic number of complex roots, counting whole sign orbits.
    const ROOTS: usize;

    /// The inverse of [`Problem::recover`] on a scene's truth. Monodromy starts from it.
    fn root(input: &Self::Input, frame: &Self::Frame, truth: &Self::Solution) -> RealRoot<Self>;
}

/// The body of [`Problem::solver`], from the file of this name in `start/`.
macro_rules! shipped {
    ($name:literal) => {{
        let bytes = include_bytes!(concat!("../../start/", $name, ".start"));
        gpuhc_core::Solver::from_start(gpuhc_core::StartSystem::from_bytes(bytes)?, Self::options())
    }};
}
pub(crate) use shipped;
