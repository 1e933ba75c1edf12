//! What the two kinds of kernel have in common.

use crate::Result;
use crate::backend::step_rule::StepRule;
use crate::path::{Leg, Path};

/// A kernel in one precision, ready for the paths of one batch.
pub(super) trait Engine {
    /// The most steps of a path in one launch.
    fn slice(&self) -> u32;

    /// Moves each path until it ends or stalls, which it does after `rule.steps` at the latest.
    fn track(&self, paths: &mut [&mut Path], way: (&StepRule, Leg)) -> Result<()>;
}
