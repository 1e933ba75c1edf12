//! How much a launch may do. A GPU that drives a display kills one after two seconds.
//!
//! The limit counts instructions and not time, so that where a path is cut never depends on the
//! machine or its load.

use gpuhc_kernels::Precision;

/// The warp instructions of a launch on one multiprocessor, in units of one in `f32`. At 2 ns
/// each, a sixth of the peak rate of the slowest GPUs that the kernels run on, that is half a second.
const BUDGET: usize = 1 << 28;
/// A multiprocessor of a consumer GPU has two lanes for `f64`: some 12 ns for a warp.
const DOUBLE_WEIGHT: usize = 6;

/// The steps that each of a multiprocessor's `warps` may take in one launch.
pub(super) fn steps(warps: usize, instructions: usize, precision: Precision) -> usize {
    let weight = if precision == Precision::Single { 1 } else { DOUBLE_WEIGHT };
    // A path needs a few steps to get going again.
    (BUDGET / (warps * instructions.max(1) * weight)).max(8)
}
