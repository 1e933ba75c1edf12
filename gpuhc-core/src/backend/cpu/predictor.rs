//! Guesses where a path is at the next `t`.

use super::complex::Complex;
use super::corrector::{DRIFT, Pivoted};
use super::lanes::{Float, Lanes, Mask};
use super::parameters::Parameters;

/// The accepted points that the Hermite predictor remembers.
const POINTS: usize = 3;
const NODES: usize = 2 * POINTS;
/// A fitted pole this near to the next point (squared, relative) is not believed.
const CLEARANCE: f64 = 0.01;

/// The last few points of each lane's path, with their velocities, as divided differences.
pub(super) struct History<V: Lanes> {
    token: V::Token,
    /// The `t` of each point, newest first.
    pub times: [V::Coarse; POINTS],
    /// The lanes that have each point.
    pub known: [V::Mask; POINTS],
    /// Per unknown, the differences over the times, each taken twice: `x`, `dx/dt`, and on.
    pub differences: Vec<[Complex<V>; NODES]>,
}

impl<V: Lanes> History<V> {
    pub fn new(token: V::Token, unknowns: usize) -> Self {
        let differences = vec![[Complex::splat(token, 0.0); NODES]; unknowns];
        Self {
            token,
            times: [V::Coarse::splat(token, 1.0); POINTS],
            known: [Mask::NONE; POINTS],
            differences,
        }
    }

    /// Takes the newest point of these lanes for a mere guess.
    #[cfg_attr(optimised, inline(always))]
    pub fn forget(&mut self, lanes: V::Mask) {
        for known in &mut self.known {
            *known = *known & !lanes;
        }
    }

    /// Clears all but `x` in the lanes of `fresh`.
    #[cfg_attr(optimised, inline(always))]
    pub fn restart(&mut self, fresh: V::Mask) {
        let zero = Complex::splat(self.token, 0.0);
        self.forget(fresh);
        for differences in &mut self.differences {
            for difference in &mut differences[1..] {
                *difference = zero.blend(fresh, *difference);
            }
        }
    }

    /// Adds the point `x` at `t`, with velocity `-drift`, in the lanes of `accepted`.
    #[cfg_attr(optimised, inline(always))]
    pub fn push(
        &mut self,
        accepted: V::Mask,
        t: V::Coarse,
        x: &[Complex<V>],
        drift: &[Complex<V>],
    ) {
        let (zero, one) = (V::splat(self.token, 0.0), V::splat(self.token, 1.0));
        let mut inverse = [zero; POINTS];
        for k in (0..POINTS - 1).rev() {
            let gap = V::widen(self.token, t) - V::widen(self.token, self.times[k]);
            inverse[k] = (one / gap).blend(self.known[k], zero);
            self.times[k + 1] = self.times[k].blend(accepted, self.times[k + 1]);
            self.known[k + 1] = (self.known[k] & accepted) | (self.known[k + 1] & !accepted);
        }
        self.times[0] = t.blend(accepted, self.times[0]);
        self.known[0] = self.known[0] | accepted;
        for ((old, &x), &drift) in self.differences.iter_mut().zip(x).zip(drift) {
            // `once` runs over the differences with the new time taken once, `new` twice.
            let (mut once, mut new) = (x, [-drift; NODES]);
            new[0] = x;
            for j in 2..NODES {
                once = (once - old[j - 2]).scale(inverse[j / 2 - 1]);
                new[j] = (new[j - 1] - once).scale(inverse[j / 2 - 1]);
            }
            for j in 0..NODES {
                old[j] = new[j].blend(accepted, old[j]);
            }
        }
    }

    /// Extrapolates the Hermite interpolant to `t`. It costs no evaluation.
    ///
    /// The last term is summed as a geometric series, whose pole stands in for the nearest branch
    /// point. All unknowns share that, so it is fitted to all, by their `weights`.
    #[cfg_attr(optimised, inline(always))]
    pub fn hermite(&self, t: V::Coarse, weights: &[V::Coarse], guess: &mut [Complex<V>]) {
        let token = self.token;
        let mut gaps = [t; POINTS];
        for (gap, &time) in gaps.iter_mut().zip(&self.times) {
            *gap = t - time;
        }
        let mut unit = V::Coarse::splat(token, 1.0);
        for &gap in &gaps[..POINTS - 1] {
            unit = unit * gap * gap;
        }
        let mut overlap = Complex::<V::Coarse>::splat(token, 0.0);
        let mut square = V::Coarse::splat(token, 1e-30);
        for (differences, &weight) in self.differences.iter().zip(weights) {
            let [lower, upper] = [differences[NODES - 2].coarse(), differences[NODES - 1].coarse()];
            let (lower, upper) = (lower.scale(unit * weight), upper.scale(unit * weight));
            overlap = overlap.plus_product(lower.conjugate(), upper);
            square = square + lower.square();
        }
        let ratio = overlap.scale(gaps[POINTS - 1] / square);
        let denominator = Complex::splat(token, 1.0) - ratio;
        let clear = V::Coarse::splat(token, CLEARANCE).below(denominator.square());
        let tail = denominator.reciprocal(token).blend(clear, Complex::splat(token, 1.0));
        let tail = tail.scale(gaps[POINTS - 1]);
        let tail = Complex { re: V::widen(token, tail.re), im: V::widen(token, tail.im) };
        for (x, differences) in guess.iter_mut().zip(&self.differences) {
            *x = differences[NODES - 2].plus_product(tail, differences[NODES - 1]);
            for j in (0..NODES - 2).rev() {
                *x = differences[j].plus_scaled(V::widen(token, gaps[j / 2]), *x);
            }
        }
    }

    /// Takes a classical Runge-Kutta step to `t`. Its first stage is the newest point's velocity.
    #[cfg_attr(optimised, inline(always))]
    pub fn runge_kutta(
        &self,
        t: V::Coarse,
        pivoted: &mut Pivoted<V>,
        parameters: &Parameters<V>,
        drift: &mut [Complex<V>],
        guess: &mut [Complex<V>],
    ) {
        let (token, n) = (self.token, guess.len());
        let back = V::widen(token, self.times[0]) - V::widen(token, t);
        let middle = (self.times[0] + t) * V::Coarse::splat(token, 0.5);
        for ((sum, drift), differences) in guess.iter_mut().zip(&mut *drift).zip(&self.differences)
        {
            (*sum, *drift) = (-differences[1], -differences[1]);
        }
        for (time, reach, weight) in [(middle, 0.5, 2.0), (middle, 0.5, 2.0), (t, 1.0, 1.0)] {
            let inputs = pivoted.machine.inputs();
            for ((x, &drift), differences) in inputs.iter_mut().zip(&*drift).zip(&self.differences)
            {
                *x = differences[0].plus_scaled(back * V::splat(token, reach), drift);
            }
            parameters.write(time, &mut inputs[n..]);
            pivoted.solve();
            pivoted.read(DRIFT, drift);
            for (sum, &drift) in guess.iter_mut().zip(&*drift) {
                *sum = sum.plus_scaled(V::splat(token, weight), drift);
            }
        }
        let sixth = back / V::splat(token, 6.0);
        for (x, differences) in guess.iter_mut().zip(&self.differences) {
            *x = differences[0].plus_scaled(sixth, *x);
        }
    }
}
