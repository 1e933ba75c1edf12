//! Takes a batch up the rungs that a GPU has, and leaves the rest to the CPU.

use std::sync::OnceLock;

use gpuhc_kernels::Precision;

use super::audit;
use super::cost::{self, Demand, FAILURE, Refusal};
use super::engine::Engine;
use super::generated::Kernels;
use super::generic::{self, Warps};
use super::tables::DeviceTables;
use crate::backend::cpu::Cpu;
use crate::backend::step_rule::StepRule;
use crate::backend::{Advance, Batch, Tracker};
use crate::homotopy::Motion;
use crate::path::{Leg, Path, Rung, Status, waiting};
use crate::{Backend, Error, Kernel, Options, Result};

/// A step that pivots and is Runge-Kutta's, in `f64`, costs the CPU about so many of its first rung.
const PIVOTED_COST: usize = 10;

/// What this back end has made of a homotopy, each part when it was first needed.
#[derive(Debug, Default)]
pub(crate) struct Prepared {
    /// Or why the system does not fit the generic kernel.
    tables: OnceLock<Result<DeviceTables, String>>,
    kernels: Kernels,
}

/// The GPUs, with the CPU behind them.
pub(crate) struct Cuda;

impl Advance for Cuda {
    fn advance(&self, batch: &Batch, paths: &mut [&mut Path], leg: Leg) -> Result<()> {
        let mut batch = *batch;
        match batch.options.backend {
            Backend::Cpu => {}
            Backend::Cuda => climb(&mut batch, paths, leg)?,
            // What a failed launch had is still waiting, so the CPU can take over.
            Backend::Auto => {
                if let Err(error) = climb(&mut batch, paths, leg) {
                    FAILURE.get_or_init(|| error.to_string());
                }
            }
        }
        Cpu.advance(&batch, paths, leg)
    }
}

/// The kernel for so many paths from their start roots, `more` than are expected already; with
/// its time and the CPU's.
pub(crate) fn plan(
    tracker: &Tracker,
    options: &Options,
    paths: usize,
    more: usize,
) -> Result<(Kernel, [f64; 2]), Refusal> {
    if options.backend == Backend::Cpu {
        return Err(Refusal::Asked);
    }
    let demand = demand(tracker, options, paths, (Leg::direct(0, Rung::Double), true));
    cost::choose(options, &Demand { expected: tracker.expected().saturating_add(more), ..demand })
}

fn demand(tracker: &Tracker, options: &Options, paths: usize, (leg, fresh): (Leg, bool)) -> Demand {
    let (homotopy, operations) = (&tracker.homotopy, tracker.programs.step_operations());
    let is_plain = homotopy.motion == Motion::Straight && leg.is_direct() && leg.may_land;
    let generic = cost::oversize(homotopy.unknowns)
        .or_else(|| tracker.device.tables.get()?.as_ref().err().cloned())
        .or_else(|| (!is_plain).then(|| "the generic kernel follows straight lines".into()));
    // A polyhedral start is too brief to compile a kernel for, unless the cost or the user says so.
    let is_asked = fresh && (is_plain || options.kernel == Kernel::Generated);
    Demand {
        operations,
        paths,
        expected: if fresh { tracker.expected() } else { 0 },
        unfit: [generic, cost::overlong(operations)],
        is_generated: tracker.device.kernels.any(),
        insisted: options.backend == Backend::Cuda && is_asked,
    }
}

/// `None` leaves the paths to the CPU.
fn pick(
    batch: &Batch,
    options: &Options,
    mut demand: Demand,
    paths: &[&mut Path],
) -> Result<Option<Kernel>> {
    let (tracker, must) = (batch.tracker, demand.insisted);
    demand.insisted |= options.audit.is_some();
    loop {
        match cost::choose(options, &demand) {
            Ok((Kernel::Generic, _)) => {
                match tracker
                    .device
                    .tables
                    .get_or_init(|| DeviceTables::new(&tracker.homotopy, paths))
                {
                    Ok(_) => return Ok(Some(Kernel::Generic)),
                    Err(why) => demand.unfit[0] = Some(why.clone()),
                }
            }
            Ok((kernel, _)) => return Ok(Some(kernel)),
            Err(refusal) if must => return Err(Error::Backend(refusal.to_string())),
            Err(_) => return Ok(None),
        }
    }
}

/// Takes the meter away once it has counted the paths.
fn climb(batch: &mut Batch, paths: &mut [&mut Path], leg: Leg) -> Result<()> {
    let (tracker, options) = (batch.tracker, batch.options);
    let count = paths.iter().filter(|path| path.rung <= Rung::Double).count();
    if count == 0 {
        return Ok(());
    }
    let fresh = leg.care == 0 && paths.iter().all(|path| path.steps == 0);
    let Some(kernel) = pick(batch, options, demand(tracker, options, count, (leg, fresh)), paths)?
    else {
        return Ok(());
    };
    let is_double = options.audit.as_ref().is_some_and(|audit| audit.first == Precision::Double);
    if is_double && leg.top >= Rung::Double {
        waiting(paths, Rung::Single).into_iter().for_each(|path| path.rung = Rung::Double);
    }
    run(batch, kernel, waiting(paths, Rung::Single), (Rung::Single, leg))?;
    if leg.top < Rung::Double {
        return Ok(());
    }

    // A step in `f64` polishes the ends, so that the host need only check them.
    let is_rough = |path: &Path| {
        kernel == Kernel::Generated && (path.rung, path.status) == (Rung::Single, Status::Landed)
    };
    let is_due = |path: &&mut Path| {
        is_rough(path) || (path.rung, path.status) == (Rung::Double, Status::Waiting)
    };
    run(
        batch,
        kernel,
        paths.iter_mut().map(|path| &mut **path).filter(is_due).collect(),
        (Rung::Double, leg),
    )?;

    // The generic kernel pivots, so it takes on what the fixed order cannot.
    let stalled = waiting(paths, Rung::Pivoted);
    if kernel == Kernel::Generated && !stalled.is_empty() {
        let later = demand(tracker, options, stalled.len(), (leg, false));
        let later = Demand { operations: PIVOTED_COST * later.operations, ..later };
        if let Some(kernel) = pick(batch, &options.clone().kernel(Kernel::Generic), later, &[])? {
            run(batch, kernel, stalled, (Rung::Pivoted, leg))?;
        }
    }
    Ok(())
}

/// Moves `paths` on one rung. Those that stall then wait on the next.
fn run(
    batch: &mut Batch,
    kernel: Kernel,
    mut paths: Vec<&mut Path>,
    (rung, leg): (Rung, Leg),
) -> Result<()> {
    if paths.is_empty() {
        return Ok(());
    }
    let precision = if rung == Rung::Single { Precision::Single } else { Precision::Double };
    let (prepared, open) =
        (&batch.tracker.device, paths.iter_mut().map(|path| &mut **path).collect());
    let moved = match (kernel, prepared.tables.get()) {
        (Kernel::Generic, Some(Ok(tables))) => {
            let engine = Warps { batch, tables, precision };
            in_slices(&engine, batch, open, rung, (generic::rule(rung, leg), leg))
        }
        _ => {
            let engine = prepared.kernels.engine(batch, precision);
            in_slices(&engine, batch, open, rung, (StepRule::new(rung, leg), leg))
        }
    };
    if let Some(meter) = batch.meter.take() {
        meter.count(paths.iter().filter(|path| path.status != Status::Waiting).count());
    }
    for path in paths {
        // An end that cannot be polished is left for the host to judge.
        if path.t == 0.0 && path.status == Status::Stalled {
            path.status = Status::Landed;
        }
        path.climb(leg);
    }
    moved
}

/// A path that one launch has no time for goes on in the next.
fn in_slices(
    engine: &impl Engine,
    batch: &Batch,
    mut open: Vec<&mut Path>,
    rung: Rung,
    (whole, leg): (StepRule, Leg),
) -> Result<()> {
    let mut left = whole.steps;
    while !open.is_empty() {
        let rule = StepRule { steps: left.min(engine.slice()), ..whole };
        left -= rule.steps;
        let before: Vec<_> = open.iter().map(|path| path.steps).collect();
        let track = |paths: &mut [&mut Path]| engine.track(paths, (&rule, leg));
        match &batch.options.audit {
            Some(audit) => audit::watch(audit, batch, &mut open, (rung, (&rule, leg)), track)?,
            None => track(&mut open)?,
        }
        let mut before = before.into_iter();
        open.retain(|path| {
            let is_cut = before.next() == path.steps.checked_sub(rule.steps);
            is_cut && left > 0 && path.status == Status::Stalled
        });
        open.iter_mut().for_each(|path| path.status = Status::Waiting);
    }
    Ok(())
}
