//! Accepts or rejects each lane's step, and sizes the next. [`StepRule`] states the rule.

use super::lanes::Float;
use crate::backend::step_rule::{RETREAT, SIEVE_TIME, STRETCH, StepRule};
use crate::path::Leg;
use crate::sieve::Sieve;

/// The numbers of a step that differ from batch to batch.
pub(super) struct Bounds<F> {
    pub pause: F,
    /// A step times this reaches as far as a path may land from.
    landing: F,
    /// The reciprocal of the error's square, and the contraction's square.
    accuracy: F,
    contraction: F,
    tolerance: F,
    shrink: F,
    growth: F,
    first_move: F,
    rejections: F,
    least_step: F,
    steps: F,
    /// Paths are dropped from this `t` down.
    pub sieve_time: F,
    /// Per unknown, 1 if it is wanted positive, and else 0.
    pub positive: Vec<F>,
}

impl<F> Bounds<F> {
    /// `number` is called for each in a fixed order.
    pub fn new(
        (rule, leg): (&StepRule, Leg),
        sieve: Option<&Sieve>,
        unknowns: usize,
        mut number: impl FnMut(f64) -> F,
    ) -> Self {
        let is_positive = |j| sieve.is_some_and(|sieve| sieve.positive.contains(&j));
        Self {
            pause: number(leg.pause),
            landing: number(if leg.may_land { STRETCH } else { -1.0 }),
            accuracy: number(rule.error.powi(-2)),
            contraction: number(rule.contraction.powi(2)),
            tolerance: number(rule.tolerance),
            shrink: number(rule.shrink),
            growth: number(rule.growth),
            first_move: number(rule.first_move),
            rejections: number(rule.rejections.into()),
            least_step: number(rule.least_step),
            steps: number(rule.steps.into()),
            sieve_time: number(if sieve.is_some() { SIEVE_TIME } else { -1.0 }),
            positive: (0..unknowns).map(|j| number(is_positive(j).into())).collect(),
        }
    }
}

pub(super) struct StepControl<F: Float> {
    token: F::Token,
    pub bounds: Bounds<F>,
    /// The step to try.
    pub step: F,
    pub steps: F,
    pub rejections: F,
    /// The square of an update that may be all rounding.
    pub noise: F,
}

/// The squared sizes of what a step gave.
pub(super) struct Sizes<F> {
    pub first: F,
    pub second: F,
    pub velocity: F,
}

pub(super) struct Verdict<M> {
    pub accepted: M,
    /// Not yet started, but to try again from the corrected point.
    pub settling: M,
    pub stalled: M,
    /// The step gave no numbers.
    pub broken: M,
}

impl<F: Float> StepControl<F> {
    pub fn new(token: F::Token, bounds: Bounds<F>) -> Self {
        let zero = F::splat(token, 0.0);
        Self { token, bounds, step: zero, steps: zero, rejections: zero, noise: zero }
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn restart(&mut self, fresh: F::Mask) {
        let zero = F::splat(self.token, 0.0);
        for counter in [&mut self.steps, &mut self.rejections] {
            *counter = zero.blend(fresh, *counter);
        }
    }

    /// The `t` to step to. A lane that has not `started` stays, to find its velocity.
    #[cfg_attr(optimised, inline(always))]
    pub fn next(&self, t: F, started: F::Mask) -> F {
        let (zero, pause) = (F::splat(self.token, 0.0), self.bounds.pause);
        // A sliver of a step at the end would spoil the divided differences.
        let landing = t.at_most(self.step * self.bounds.landing);
        let pausing = (t - pause).at_most(self.step * F::splat(self.token, STRETCH));
        zero.blend(landing, pause.blend(pausing, t - self.step)).blend(started, t)
    }

    /// Judges the step from `t` to `next`.
    #[cfg_attr(optimised, inline(always))]
    pub fn judge(&mut self, t: F, next: F, sizes: Sizes<F>, started: F::Mask) -> Verdict<F::Mask> {
        let (token, bounds) = (self.token, &self.bounds);
        macro_rules! all {
            ($value:expr) => {
                F::splat(token, $value)
            };
        }
        let (zero, one, taken) = (all!(0.0), all!(1.0), t - next);
        let quiet = sizes.second.at_most(self.noise);
        let contraction = sizes.second / (sizes.first * bounds.contraction);
        let error = sizes.first * bounds.accuracy;
        let strain = error.max(zero.blend(quiet, contraction)).sqrt();
        let finite = (sizes.first + sizes.second + sizes.velocity).below(all!(f64::INFINITY));
        let accepted = finite & strain.at_most(bounds.tolerance);

        let relief = one / strain.sqrt().sqrt().max(all!(1e-3));
        let trend = (next / t).sqrt();
        let after_success = (relief * trend).min(bounds.growth);
        let after_success =
            after_success.min(one).blend(zero.below(self.rejections), after_success);
        let after_failure = (relief * all!(RETREAT)).blend(finite, zero);
        let factor = after_success.blend(accepted, after_failure).max(bounds.shrink);
        let first = self.step.min(bounds.first_move / sizes.velocity.sqrt());
        self.step = (taken * factor).blend(started, first.blend(accepted, self.step));
        self.steps = self.steps + one;
        self.rejections = zero.blend(accepted | !started, self.rejections + one);

        // A point from another rung can need a few Newton steps before it contracts.
        let unsettled = !(started | accepted);
        let stalled = (unsettled & !(finite & self.steps.below(all!(3.0))))
            | bounds.rejections.at_most(self.rejections)
            | self.step.below(t * bounds.least_step)
            | bounds.steps.at_most(self.steps);
        Verdict { accepted, settling: unsettled & !stalled, stalled, broken: !finite }
    }
}
