//! The step loop: a path per lane, each at its own `t`, and a new one as soon as it ends.

use super::lanes::{Bits, Lanes, Running, Token, each_lane};
use super::step_control::Bounds;
use super::stepper::{Endings, Stepper};
use crate::backend::Batch;
use crate::backend::step_rule::StepRule;
use crate::backend::threads::Queue;
use crate::path::{Leg, Path, Status};

/// Tracks paths from `queue` until it is empty.
pub(super) fn work<V: Running>(
    token: V::Token,
    batch: &Batch,
    queue: &Queue,
    (rule, leg): (&StepRule, Leg),
) {
    let mut spare = Vec::with_capacity(2 * V::COUNT);
    queue.take(V::COUNT, &mut spare);
    if spare.is_empty() {
        return;
    }
    let splat = |value| V::Coarse::splat(token, value);
    let bounds = Bounds::new((rule, leg), batch.sieve, batch.tracker.homotopy.unknowns, splat);
    let mut lanes = Tracker::<V> {
        batch,
        rule,
        leg,
        paths: (0..V::COUNT).map(|_| None).collect(),
        busy: 0,
        stepper: Stepper::new(token, &batch.tracker.programs, (rule, leg), bounds),
    };
    token.enable(
        #[cfg_attr(optimised, inline(always))]
        || lanes.drain(queue, &mut spare),
    );
}

struct Tracker<'a, 'q, V: Lanes> {
    batch: &'a Batch<'a>,
    rule: &'a StepRule,
    leg: Leg,
    paths: Vec<Option<&'q mut Path>>,
    busy: Bits,
    stepper: Stepper<'a, V>,
}

impl<'q, V: Running> Tracker<'_, 'q, V> {
    #[cfg_attr(optimised, inline(always))]
    fn drain(&mut self, queue: &Queue<'q, '_>, spare: &mut Vec<&'q mut Path>) {
        let all = Bits::MAX >> (Bits::BITS as usize - V::COUNT);
        let (mut exhausted, mut ended) = (false, 0);
        while !self.batch.options.is_cancelled() {
            let idle = all & !self.busy;
            if idle != 0 && !(exhausted && spare.is_empty()) {
                if spare.len() < idle.count_ones() as usize && !exhausted {
                    let before = spare.len();
                    queue.take(idle.count_ones().max(4) as usize, spare);
                    exhausted = spare.len() == before;
                }
                self.fill(idle, spare);
            }
            if self.busy == 0 {
                break;
            }
            ended += self.step().count_ones() as usize;
            if let Some(meter) = self.batch.meter.filter(|_| ended >= 64 || self.busy == 0) {
                meter.count(std::mem::take(&mut ended));
            }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn fill(&mut self, idle: Bits, spare: &mut Vec<&'q mut Path>) {
        let Stepper { parameters, history, control, floor, .. } = &mut self.stepper;
        for lane in each_lane(idle) {
            let Some(path) = spare.pop() else { break };
            parameters.load(lane, self.batch.routes, path.route);
            for (differences, x) in history.differences.iter_mut().zip(&path.x) {
                differences[0].set(lane, x.parts());
            }
            let outset = self.rule.outset(path, V::EPSILON);
            let places = [&mut history.times[0], &mut control.step, &mut control.noise, floor];
            for (place, value) in places.into_iter().zip(outset) {
                place.set(lane, value.into());
            }
            self.paths[lane] = Some(path);
            self.busy |= 1 << lane;
        }
        history.restart(idle);
        control.restart(idle);
    }

    /// Tries one step in every lane, and gives the lanes whose path has ended.
    #[cfg_attr(optimised, inline(always))]
    fn step(&mut self) -> Bits {
        let Endings { dropped, landed, paused, any } = self.stepper.step();
        let ended = self.busy & any;
        for lane in each_lane(ended) {
            let status =
                [(dropped, Status::Dropped), (landed, Status::Landed), (paused, Status::Paused)]
                    .into_iter()
                    .find(|(mask, _)| mask >> lane & 1 == 1);
            self.release(lane, status.map_or(Status::Stalled, |(_, status)| status));
        }
        self.busy &= !ended;
        ended
    }

    #[cfg_attr(optimised, inline(always))]
    fn release(&mut self, lane: usize, status: Status) {
        let Some(path) = self.paths[lane].take() else { return };
        let Stepper { history, control, .. } = &self.stepper;
        // Without one accepted step, the path is better as it came than rounded.
        let started = history.known[0] >> lane & 1 == 1;
        if started && status != Status::Dropped {
            for (x, differences) in path.x.iter_mut().zip(&history.differences) {
                differences[0].store(lane, x);
            }
        }
        let t = started.then_some(history.times[0].get(lane).hi);
        let (step, steps) = (control.step.get(lane).hi, control.steps.get(lane).hi as u32);
        path.stop(self.leg, status, t, (step, steps));
    }
}
