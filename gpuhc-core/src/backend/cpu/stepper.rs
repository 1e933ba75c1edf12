//! One step of a path in every lane: predict, correct, judge. The generated CUDA kernel is a trace
//! of this code.

use super::complex::Complex;
use super::corrector::{Correction, Corrector};
use super::lanes::{Float, Lanes, Mask};
use super::parameters::Parameters;
use super::predictor::History;
use super::programs::Programs;
use super::step_control::{Bounds, Sizes, StepControl};
use crate::backend::step_rule::{SIEVE_MARGIN, SIEVE_REACH, StepRule};
use crate::path::Leg;

pub(super) struct Stepper<'a, V: Lanes> {
    token: V::Token,
    runge_kutta: bool,
    /// See [`StepRule::floor`].
    pub floor: V::Coarse,
    pub parameters: Parameters<V>,
    pub history: History<V>,
    pub control: StepControl<V::Coarse>,
    corrector: Corrector<'a, V>,
    correction: Correction<V>,
    guess: Vec<Complex<V>>,
    /// Each unknown's size, and its reciprocal.
    sizes: Vec<V::Coarse>,
    weights: Vec<V::Coarse>,
}

/// The lanes whose path has ended. The first that holds is the cause.
pub(super) struct Endings<M> {
    pub dropped: M,
    pub landed: M,
    pub paused: M,
    pub any: M,
}

impl<'a, V: Lanes> Stepper<'a, V> {
    pub fn new(
        token: V::Token,
        programs: &'a Programs,
        (rule, leg): (&StepRule, Leg),
        bounds: Bounds<V::Coarse>,
    ) -> Self {
        let n = programs.homotopy.unknowns;
        let vector = vec![Complex::splat(token, 0.0); n];
        Self {
            token,
            runge_kutta: rule.runge_kutta,
            floor: V::Coarse::splat(token, rule.floor),
            parameters: Parameters::new(token, &programs.homotopy, leg),
            history: History::new(token, n),
            control: StepControl::new(token, bounds),
            corrector: Corrector::new(token, programs, rule.pivots),
            correction: Correction {
                first: vector.clone(),
                second: vector.clone(),
                drift: vector.clone(),
            },
            guess: vector,
            sizes: vec![V::Coarse::splat(token, 1.0); n],
            weights: vec![V::Coarse::splat(token, 1.0); n],
        }
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn step(&mut self) -> Endings<V::Mask> {
        let (t, started) = (self.history.times[0], self.history.known[0]);
        let next = self.control.next(t, started);
        let (one, floor) = (V::Coarse::splat(self.token, 1.0), self.floor);
        for (j, differences) in self.history.differences.iter().enumerate() {
            self.sizes[j] = differences[0].size() + floor;
            self.weights[j] = one / self.sizes[j];
        }
        if let Corrector::Pivoted(pivoted) = &mut self.corrector {
            pivoted.scale_unknowns(&self.sizes);
        }
        match &mut self.corrector {
            Corrector::Pivoted(pivoted) if self.runge_kutta => {
                let (drift, guess) = (&mut self.correction.drift, &mut self.guess);
                self.history.runge_kutta(next, pivoted, &self.parameters, drift, guess);
            }
            _ => self.history.hermite(next, &self.weights, &mut self.guess),
        }
        self.corrector.correct(&self.guess, next, &self.parameters, &mut self.correction);

        let zero = V::Coarse::splat(self.token, 0.0);
        let mut sizes = Sizes { first: zero, second: zero, velocity: zero };
        let Correction { first, second, drift } = &self.correction;
        for (j, (x, &weight)) in self.guess.iter_mut().zip(&self.weights).enumerate() {
            *x = *x - first[j] - second[j];
            sizes.first = sizes.first + first[j].coarse().scale(weight).square();
            sizes.second = sizes.second + second[j].coarse().scale(weight).square();
            sizes.velocity = sizes.velocity + drift[j].coarse().scale(weight).square();
        }

        let speed = sizes.velocity;
        let verdict = self.control.judge(t, next, sizes, started);
        self.history.push(verdict.accepted | verdict.settling, next, &self.guess, drift);
        self.history.forget(verdict.settling);

        let landed = verdict.accepted & next.at_most(zero);
        let paused = verdict.accepted & next.at_most(self.control.bounds.pause);
        let dropped = verdict.accepted & self.unwanted(next, speed);
        let mut any = paused | dropped | verdict.stalled;
        // A pivot may be 0 at the instance itself, as where a parameter is. Shorter steps would
        // then come ever nearer, and never land.
        if let Corrector::Planned(_) = self.corrector {
            any = any | (verdict.broken & next.at_most(zero));
        }
        Endings { dropped, landed, paused, any }
    }

    /// The lanes that are further from a wanted root than they can still move. `speed` is the
    /// squared size of the velocity.
    #[cfg_attr(optimised, inline(always))]
    fn unwanted(&self, t: V::Coarse, speed: V::Coarse) -> V::Mask {
        let (token, bounds) = (self.token, &self.control.bounds);
        let zero = V::Coarse::splat(token, 0.0);
        let late = t.at_most(bounds.sieve_time);
        if late.is_none() {
            return late;
        }
        let mut distance = zero;
        for ((x, &weight), &positive) in self.guess.iter().zip(&self.weights).zip(&bounds.positive)
        {
            let off = Complex { re: x.re.coarse().min(zero) * positive, im: x.im.coarse() };
            distance = distance + off.scale(weight).square();
        }
        let reach = V::Coarse::splat(token, SIEVE_MARGIN)
            .plus_product(t * V::Coarse::splat(token, SIEVE_REACH), speed.sqrt());
        late & reach.below(distance.sqrt())
    }
}
