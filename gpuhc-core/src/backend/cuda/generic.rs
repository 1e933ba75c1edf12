//! Tracks with the precompiled kernel, in which a warp reads the term tables for one path.

use gpuhc_kernels::{Ending, Module, Paths, Precision, Rule, Track, segment};
use num_complex::Complex64;

use super::driver::Outcome;
use super::engine::Engine;
use super::queue::Queue;
use super::share::{Work, share};
use super::tables::DeviceTables;
use super::watchdog;
use crate::Result;
use crate::backend::Batch;
use crate::backend::step_rule::{
    RETREAT, SIEVE_MARGIN, SIEVE_REACH, SIEVE_TIME, STRETCH, StepRule,
};
use crate::homotopy::Route;
use crate::path::{Leg, Path, Rung, Status};

/// About the blocks that a multiprocessor runs at once.
const WARPS: usize = 16;

/// The rule of the CPU's Runge-Kutta rung, with the rounding limits of `f32` where they apply.
pub(super) fn rule(rung: Rung, leg: Leg) -> StepRule {
    let rule = StepRule::new(Rung::Pivoted, leg);
    let StepRule { noise, floor, least_step, .. } =
        if rung == Rung::Single { StepRule::new(rung, leg) } else { rule };
    StepRule { noise, floor, least_step, ..rule }
}

pub(super) struct Warps<'a> {
    pub batch: &'a Batch<'a>,
    pub tables: &'a DeviceTables,
    pub precision: Precision,
}

impl Engine for Warps<'_> {
    fn slice(&self) -> u32 {
        watchdog::steps(WARPS, self.tables.schedule.step_instructions(), self.precision) as u32
    }

    fn track(&self, paths: &mut [&mut Path], (rule, leg): (&StepRule, Leg)) -> Result<()> {
        let Self { batch, tables, precision } = *self;
        let positive = batch.sieve.iter().flat_map(|sieve| &sieve.positive);
        let track = Track {
            module: Module::fitting(precision, tables.schedule.unknowns)
                .expect("it has a schedule"),
            schedule: &tables.schedule,
            degree: tables.degree,
            root_count: tables.root_count(),
            rule: numbers(rule, leg, batch.sieve.is_some()),
            positive: positive.fold(0, |mask, j| mask | 1 << j),
        };
        let capacity = WARPS * (self.slice() / rule.steps.max(1)) as usize;
        share(&Launches { batch, tables, track, leg, capacity }, paths)
    }
}

fn numbers(rule: &StepRule, leg: Leg, sieve: bool) -> Rule {
    Rule {
        pause: leg.pause,
        error: rule.error,
        contraction: rule.contraction,
        tolerance: rule.tolerance,
        noise: rule.noise,
        floor: rule.floor,
        shrink: rule.shrink,
        growth: rule.growth,
        first_move: rule.first_move,
        rejections: rule.rejections.into(),
        least_step: rule.least_step,
        steps: rule.steps.into(),
        stretch: STRETCH,
        retreat: RETREAT,
        sieve_from: if sieve { SIEVE_TIME } else { -1.0 },
        sieve_reach: SIEVE_REACH,
        sieve_margin: SIEVE_MARGIN,
    }
}

struct Launches<'a> {
    batch: &'a Batch<'a>,
    tables: &'a DeviceTables,
    track: Track<'a>,
    leg: Leg,
    capacity: usize,
}

impl Work<&mut Path> for Launches<'_> {
    fn capacity(&self) -> usize {
        self.capacity
    }

    fn bytes(&self, paths: &[&mut Path]) -> usize {
        self.track.bytes(paths.chunk_by(|a, b| a.route == b.route).count(), paths.len())
    }

    fn launch(&self, queue: &mut Queue, paths: &mut [&mut Path]) -> Outcome<()> {
        let (track, tables, mut packed) = (&self.track, self.tables, Paths::default());
        for paths in paths.chunk_by(|a, b| a.route == b.route) {
            let Route { target, slope } = &self.batch.routes[paths[0].route];
            let start: Vec<_> = target.iter().zip(slope).map(|(p, slope)| p + slope).collect();
            let coefficients = segment(&tables.terms.coefficients, tables.degree, &start, target);
            track.push_instance(&mut packed, coefficients);
            for path in paths {
                let start = tables.root_of(path).unwrap_or_else(|| {
                    track.push_point(&mut packed, path.x.iter().map(|x| x.value))
                });
                track.push_path(&mut packed, start, path.t, path.step);
            }
        }
        let residents = tables.on(queue, track.module.precision)?;
        queue.run(&track.launch(residents, &packed))?;
        let ends = track.ends(&packed, |position, length| queue.read(position, length))?;
        for (path, end) in paths.iter_mut().zip(ends) {
            let status = match end.ending {
                Ending::Landed => Status::Landed,
                Ending::Paused => Status::Paused,
                Ending::Stalled => Status::Stalled,
                Ending::Dropped => Status::Dropped,
            };
            let (point, t) = end.point.unzip();
            for (x, value) in path.x.iter_mut().zip(point.unwrap_or_default()) {
                (x.value, x.low) = (value, Complex64::ZERO);
            }
            path.stop(self.leg, status, t, (end.step, end.steps.min(track.rule.steps as u32)));
        }
        Ok(())
    }

    fn is_cancelled(&self) -> bool {
        self.batch.options.is_cancelled()
    }
}
