//! Each lane's route, and its parameters at the lane's own `t`.

use gpuhc_algebra::DoubleDouble;
use num_complex::Complex64;

use super::complex::Complex;
use super::lanes::{Float, Lanes};
use crate::homotopy::{Homotopy, Motion, Route};
use crate::path::{Leg, parts};

pub(super) struct Parameters<V: Lanes> {
    token: V::Token,
    motion: Motion,
    leg: Leg,
    /// Per parameter, its value at the end of the leg, and the route's slope along the leg.
    pub lines: Vec<[Complex<V>; 2]>,
    /// The route that each lane holds.
    held: Vec<usize>,
}

impl<V: Lanes> Parameters<V> {
    pub fn new(token: V::Token, homotopy: &Homotopy, leg: Leg) -> Self {
        let lines = vec![[Complex::splat(token, 1.0); 2]; homotopy.params];
        Self { token, motion: homotopy.motion, leg, lines, held: vec![usize::MAX; V::COUNT] }
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn load(&mut self, lane: usize, routes: &[Route], index: usize) {
        if std::mem::replace(&mut self.held[lane], index) == index {
            return;
        }
        for (line, [target, slope]) in self.lines.iter_mut().zip(lines(&routes[index], self.leg)) {
            line[0].set(lane, target);
            line[1].set(lane, slope);
        }
    }

    /// Writes `p(t)` and then `dp/dt` to `inputs`.
    #[cfg_attr(optimised, inline(always))]
    pub fn write(&self, t: V::Coarse, inputs: &mut [Complex<V>]) {
        let (values, rates) = inputs.split_at_mut(self.lines.len());
        let each = values.iter_mut().zip(rates).zip(&self.lines);
        if self.motion == Motion::Straight {
            let t = V::widen(self.token, t);
            for ((value, rate), &[target, slope]) in each {
                (*value, *rate) = (target.plus_scaled(t, slope), slope);
            }
        } else {
            for ((value, rate), &[target, slope]) in each {
                *value = target.scale(V::widen(self.token, (-t * slope.re.coarse()).decay()));
                *rate = value.scale(-slope.re);
            }
        }
    }

    /// Writes a bound on the summands of each parameter, which its rounding error follows.
    #[cfg_attr(optimised, inline(always))]
    pub fn write_sizes(&self, t: V::Coarse, sizes: &mut [Complex<V::Coarse>]) {
        for (size, &[target, slope]) in sizes.iter_mut().zip(&self.lines) {
            let bound = match self.motion {
                Motion::Straight => target.size().plus_product(t, slope.size()),
                Motion::Toric => target.size() * (-t * slope.re.coarse()).decay(),
            };
            *size = Complex::real(self.token, bound);
        }
    }
}

/// The entries of [`Parameters::lines`] for a route.
#[cfg_attr(optimised, inline(always))]
pub(super) fn lines(route: &Route, leg: Leg) -> impl Iterator<Item = [[DoubleDouble; 2]; 2]> {
    route.target.iter().zip(&route.slope).map(move |(&target, &slope)| match leg.is_direct() {
        true => [parts(target), parts(slope)],
        false => [fused(target, slope, leg.origin), fused(0.0.into(), slope, leg.direction)],
    })
}

/// `a + b * c` in double-double.
fn fused(a: Complex64, b: Complex64, c: Complex64) -> [DoubleDouble; 2] {
    let ([re, im], product) = (parts(a), DoubleDouble::product);
    [re + product(b.re, c.re) - product(b.im, c.im), im + product(b.re, c.im) + product(b.im, c.re)]
}
