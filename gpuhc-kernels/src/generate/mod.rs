//! Writes the PTX of a kernel in which a thread tracks a path, from a trace of one step.
//!
//! The kernel knows nothing of homotopies. A thread takes a path from a queue, repeats the step
//! until that says that the path has ended, reports, and takes the next.

mod launch;
mod order;
mod ptx;
mod trace;
mod value;

use std::hash::{DefaultHasher, Hash, Hasher};

pub use self::launch::{Jobs, Reports};
use self::trace::Trace;
pub use self::value::{Flag, Real};
use crate::Precision;

/// What one step makes of a path.
#[derive(Debug)]
pub struct Step {
    /// The new value of each number that was [`given`](Real::given) or [`cleared`](Real::cleared),
    /// in the order in which those were made.
    pub numbers: Vec<Real>,
    /// The same for each [`Flag::cleared`].
    pub flags: Vec<Flag>,
    /// Whether the path has ended.
    pub ended: Flag,
    /// What every path that has ended sends back,
    pub report: [Real; 4],
    /// and what only those do
    pub point: Vec<Real>,
    /// for which this holds.
    pub has_point: Flag,
}

/// A kernel for one homotopy.
#[derive(Debug)]
pub struct Generated {
    /// Its arithmetic.
    pub precision: Precision,
    /// The instructions of a step.
    pub instructions: usize,
    ptx: String,
    /// A hash of the PTX.
    key: u64,
    /// The numbers of a route, with their padding, and of a point.
    route_length: usize,
    point_length: usize,
}

impl Generated {
    /// Every [`Real`] and [`Flag`] must be made and used within `step`, on this thread.
    pub fn new(precision: Precision, step: impl FnOnce() -> Step) -> Self {
        let (trace, step) = Trace::record(precision, step);
        let (ptx, instructions) = ptx::write(&trace, &step);
        let mut hasher = DefaultHasher::new();
        ptx.hash(&mut hasher);
        let (route_length, point_length) = (trace.route_length(), step.point.len());
        Self { precision, instructions, key: hasher.finish(), ptx, route_length, point_length }
    }
}
