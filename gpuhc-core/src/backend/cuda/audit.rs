//! Compares a kernel with the CPU path by path.
//!
//! Comparing roots is not enough: the CPU would rescue every path of a broken kernel.

use super::device::lock;
use crate::Result;
use crate::backend::step_rule::StepRule;
use crate::backend::{Batch, cpu};
use crate::options::audit::Audit;
use crate::path::{Coordinate, Leg, Path, Rung, Status};

/// Ends that were reached by different steps agree only as far as a tracker corrects them.
const SAME_END: f64 = 1e-3;

/// Does `on_gpu`, and has the CPU take the same paths by the same rule, in the precision of `rung`.
pub(super) fn watch(
    audit: &Audit,
    batch: &Batch,
    paths: &mut [&mut Path],
    (rung, way): (Rung, (&StepRule, Leg)),
    on_gpu: impl FnOnce(&mut [&mut Path]) -> Result<()>,
) -> Result<()> {
    let mut twins: Vec<Path> = paths.iter().map(|path| (**path).clone()).collect();
    let fresh: Vec<_> = twins.iter().map(|path| path.steps == 0 && way.1.care == 0).collect();
    cpu::track(&Batch { meter: None, ..*batch }, &mut Vec::from_iter(&mut twins), rung, way);
    on_gpu(paths)?;

    // How far rounding moves an end, and the last step, which sums up all the steps before it.
    let [same_end, same_step] = if rung == Rung::Single { [1e-4, 3e-3] } else { [1e-10, 1e-7] };
    let mut tallies = lock(&audit.tallies);
    for ((path, twin), fresh) in paths.iter().zip(&twins).zip(fresh) {
        let within = |tolerance: f64| {
            let near = |(a, b): (&Coordinate, &Coordinate)| {
                (a.value - b.value).norm() <= tolerance * (1.0 + b.value.norm())
            };
            path.status == Status::Dropped || path.x.iter().zip(&twin.x).all(near)
        };
        let is_stalled = path.status == Status::Stalled;
        let agreed = is_stalled || (path.status == twin.status && within(SAME_END));
        let in_step = path.status == twin.status
            && path.steps == twin.steps
            && (is_stalled || within(same_end))
            && (path.step - twin.step).abs() <= same_step * twin.step;
        let tally = &mut tallies[usize::from(!fresh)];
        tally.paths += 1;
        tally.unaided += usize::from(!is_stalled);
        tally.agreed += usize::from(agreed);
        tally.in_step += usize::from(in_step);
        tally.identical +=
            usize::from(in_step && (path.t, path.step) == (twin.t, twin.step) && within(0.0));
    }
    Ok(())
}
