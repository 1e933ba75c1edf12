//! Complex numbers, one per path, with the real and imaginary parts in separate vectors.

use std::ops::{Add, Mul, Neg, Sub};

use gpuhc_algebra::DoubleDouble;
use num_complex::Complex64;

use super::lanes::{Float, Lanes};
use crate::path::Coordinate;

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Complex<V> {
    pub re: V,
    pub im: V,
}

/// A number from its parts. On real lanes, the imaginary one is the 0 that `$z` has.
macro_rules! parts {
    ($z:expr, $re:expr, $im:expr) => {
        Self { re: $re, im: if V::REAL { $z.im } else { $im } }
    };
    // With what the imaginary parts add to the real one.
    ($z:expr, $re:expr, $also:ident($a:expr, $b:expr), $im:expr) => {
        parts!($z, if V::REAL { $re } else { $re.$also($a, $b) }, $im)
    };
}

impl<V: Lanes> Complex<V> {
    #[cfg_attr(optimised, inline(always))]
    pub fn splat(token: V::Token, value: impl Into<Complex64>) -> Self {
        let value = value.into();
        Self { re: V::splat(token, value.re), im: V::splat(token, value.im) }
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn real(token: V::Token, re: V::Coarse) -> Self {
        Self { re: V::widen(token, re), im: V::splat(token, 0.0) }
    }

    /// `self + a * b`.
    #[cfg_attr(optimised, inline(always))]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        parts!(
            self,
            self.re.plus_product(a.re, b.re),
            minus_product(a.im, b.im),
            self.im.plus_product(a.re, b.im).plus_product(a.im, b.re)
        )
    }

    /// `self - a * b`.
    #[cfg_attr(optimised, inline(always))]
    pub fn minus_product(self, a: Self, b: Self) -> Self {
        parts!(
            self,
            self.re.minus_product(a.re, b.re),
            plus_product(a.im, b.im),
            self.im.minus_product(a.re, b.im).minus_product(a.im, b.re)
        )
    }

    /// `self + factor * a`.
    #[cfg_attr(optimised, inline(always))]
    pub fn plus_scaled(self, factor: V, a: Self) -> Self {
        parts!(self, self.re.plus_product(factor, a.re), self.im.plus_product(factor, a.im))
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn scale(self, factor: V) -> Self {
        parts!(self, self.re * factor, self.im * factor)
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn conjugate(self) -> Self {
        parts!(self, self.re, -self.im)
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn reciprocal(self, token: V::Token) -> Self {
        if V::REAL {
            return Self { re: V::splat(token, 1.0) / self.re, ..self };
        }
        self.conjugate()
            .scale(V::splat(token, 1.0) / (self.re * self.re).plus_product(self.im, self.im))
    }

    /// The squared modulus.
    #[cfg_attr(optimised, inline(always))]
    pub fn square(self) -> V::Coarse {
        let (re, im) = (self.re.coarse(), self.im.coarse());
        if V::REAL { re * re } else { (re * re).plus_product(im, im) }
    }

    /// `|re| + |im|`: the modulus to within a factor of 1.42, without overflow.
    #[cfg_attr(optimised, inline(always))]
    pub fn size(self) -> V::Coarse {
        let re = self.re.coarse().abs();
        if V::REAL { re } else { re + self.im.coarse().abs() }
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn coarse(self) -> Complex<V::Coarse> {
        Complex { re: self.re.coarse(), im: self.im.coarse() }
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn blend(self, mask: V::Mask, other: Self) -> Self {
        parts!(other, self.re.blend(mask, other.re), self.im.blend(mask, other.im))
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn get(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re.get(lane).hi, self.im.get(lane).hi)
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn set(&mut self, lane: usize, [re, im]: [DoubleDouble; 2]) {
        self.re.set(lane, re);
        if !V::REAL {
            self.im.set(lane, im);
        }
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn store(&self, lane: usize, x: &mut Coordinate) {
        let [re, im]: [DoubleDouble; 2] = [self.re.get(lane), self.im.get(lane)];
        (x.value, x.low) = (Complex64::new(re.hi, im.hi), Complex64::new(re.lo, im.lo));
    }
}

impl<V: Lanes> Add for Complex<V> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn add(self, other: Self) -> Self {
        parts!(self, self.re + other.re, self.im + other.im)
    }
}

impl<V: Lanes> Sub for Complex<V> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn sub(self, other: Self) -> Self {
        parts!(self, self.re - other.re, self.im - other.im)
    }
}

impl<V: Lanes> Neg for Complex<V> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn neg(self) -> Self {
        parts!(self, -self.re, -self.im)
    }
}

impl<V: Lanes> Mul for Complex<V> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn mul(self, other: Self) -> Self {
        parts!(
            self,
            self.re * other.re,
            minus_product(self.im, other.im),
            (self.re * other.im).plus_product(self.im, other.re)
        )
    }
}
