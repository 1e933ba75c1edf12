//! Tracks with the generated kernel, in which a thread does what a lane of the CPU does.

use std::sync::OnceLock;

use gpuhc_kernels::{Generated, Jobs, LANES, Precision, Reports};
use num_complex::Complex64;

use super::driver::{Code, Outcome};
use super::engine::Engine;
use super::queue::Queue;
use super::share::{Work, share};
use super::watchdog;
use crate::Result;
use crate::backend::Batch;
use crate::backend::cpu::traced::{self, STATUSES};
use crate::backend::step_rule::StepRule;
use crate::path::{Leg, Path};

/// The warps of 255 registers a thread that a multiprocessor holds.
const WARPS: usize = 8;

/// The kernels of a homotopy: complex and real, each in two precisions.
#[derive(Debug, Default)]
pub(super) struct Kernels([[OnceLock<Generated>; 2]; 2]);

impl Kernels {
    pub fn any(&self) -> bool {
        self.0.iter().flatten().any(|kernel| kernel.get().is_some())
    }

    pub fn engine<'a>(&'a self, batch: &'a Batch, precision: Precision) -> Threads<'a> {
        let place = &self.0[usize::from(batch.real)][usize::from(precision == Precision::Double)];
        let kernel =
            place.get_or_init(|| traced::kernel(&batch.tracker.programs, precision, batch.real));
        Threads { batch, kernel, steps: watchdog::steps(WARPS, kernel.instructions, precision) }
    }
}

pub(super) struct Threads<'a> {
    batch: &'a Batch<'a>,
    kernel: &'a Generated,
    /// Those of a warp in one launch.
    steps: usize,
}

impl Engine for Threads<'_> {
    fn slice(&self) -> u32 {
        (self.steps - self.steps / 4) as u32
    }

    fn track(&self, paths: &mut [&mut Path], (rule, leg): (&StepRule, Leg)) -> Result<()> {
        let numbers = traced::shared_numbers(self.batch, (rule, leg));
        share(&Launches { threads: self, rule, leg, numbers }, paths)
    }
}

struct Launches<'a> {
    threads: &'a Threads<'a>,
    rule: &'a StepRule,
    leg: Leg,
    numbers: Vec<f64>,
}

impl Launches<'_> {
    /// A warp takes no path that could keep it past its steps.
    fn rounds(&self) -> usize {
        self.threads.steps - self.rule.steps as usize
    }

    fn pack(&self, paths: &[&mut Path]) -> Jobs<'_> {
        let Threads { batch, kernel, .. } = self.threads;
        let (mut jobs, mut numbers) = (Jobs::new(kernel, &self.numbers, paths.len()), Vec::new());
        for paths in paths.chunk_by(|a, b| a.route == b.route) {
            jobs.push_route(traced::route_numbers(
                &batch.routes[paths[0].route],
                self.leg,
                batch.real,
            ));
            for path in paths {
                numbers.clear();
                numbers.extend(self.rule.outset(path, kernel.precision.epsilon()));
                match batch.real {
                    true => numbers.extend(path.x.iter().map(|x| x.value.re)),
                    false => numbers.extend(path.x.iter().flat_map(|x| [x.value.re, x.value.im])),
                }
                jobs.push_path(&numbers);
            }
        }
        jobs
    }

    fn unpack(&self, found: &Reports, paths: &mut [&mut Path]) -> Outcome<()> {
        let is_sound = found.point_paths.iter().all(|&k| (k as usize) < found.reports.len())
            && found.reports.iter().all(|report| (0.0..STATUSES.len() as f64).contains(&report[0]));
        if found.reports.is_empty() || !is_sound {
            return Err(Code::NONSENSE);
        }
        let parts = if self.threads.batch.real { 1 } else { 2 };
        for (&k, point) in
            found.point_paths.iter().zip(found.points.chunks(parts * paths[0].x.len()))
        {
            for (x, z) in paths[k as usize].x.iter_mut().zip(point.chunks(parts)) {
                (x.value, x.low) =
                    (Complex64::new(z[0], *z.get(1).unwrap_or(&0.0)), Complex64::ZERO);
            }
        }
        for (path, &[status, t, step, steps]) in paths.iter_mut().zip(&found.reports) {
            let steps = (steps as u32).min(self.rule.steps);
            path.stop(self.leg, STATUSES[status as usize], (t >= 0.0).then_some(t), (step, steps));
        }
        Ok(())
    }
}

impl Work<&mut Path> for Launches<'_> {
    fn capacity(&self) -> usize {
        // Few paths take fewer steps than this, so more would only be sent again.
        WARPS * LANES * self.rounds().div_ceil(16)
    }

    fn bytes(&self, paths: &[&mut Path]) -> usize {
        let [path, route] = Jobs::bytes(self.threads.kernel);
        paths.len() * path + paths.chunk_by(|a, b| a.route == b.route).count() * route
    }

    fn launch(&self, queue: &mut Queue, mut paths: &mut [&mut Path]) -> Outcome<()> {
        while !paths.is_empty() && !self.is_cancelled() {
            let jobs = self.pack(paths);
            let warps = paths.len().div_ceil(LANES).min(WARPS * queue.gpu.multiprocessors);
            queue.run(&jobs.launch(warps, self.rounds()))?;
            let found = jobs.reports(|position, length| queue.read(position, length))?;
            self.unpack(&found, paths)?;
            paths = &mut paths[found.reports.len()..];
        }
        Ok(())
    }

    fn is_cancelled(&self) -> bool {
        self.threads.batch.options.is_cancelled()
    }
}
