//! Two vectors side by side. An elimination is a long chain of dependent steps, and the second
//! vector keeps the processor busy while the first waits.

use std::ops::{Add, Div, Mul, Neg, Sub};

use gpuhc_algebra::DoubleDouble;

use super::lanes::{Bits, Float, Lanes};

#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Pair<F, const REAL: bool = false>(F, F);

macro_rules! pairwise {
    ($($method:ident($($argument:ident),*)),*) => {$(
        #[cfg_attr(optimised, inline(always))]
        fn $method(self $(, $argument: Self)*) -> Self {
            Self(self.0.$method($($argument.0),*), self.1.$method($($argument.1),*))
        }
    )*};
    ($($trait:ident: $method:ident($($argument:ident)?)),*) => {$(
        impl<F: Float, const REAL: bool> $trait for Pair<F, REAL> {
            type Output = Self;
            pairwise!($method($($argument)?));
        }
    )*};
}

pairwise!(Add: add(b), Sub: sub(b), Mul: mul(b), Div: div(b), Neg: neg());

impl<F: Float<Mask = Bits>, const REAL: bool> Lanes for Pair<F, REAL> {
    type Token = F::Token;
    type Mask = Bits;
    type Coarse = Self;
    type Scalar = F::Scalar;
    const COUNT: usize = 2 * F::COUNT;
    const EPSILON: f64 = F::EPSILON;
    const REAL: bool = REAL;

    pairwise!(plus_product(a, b), minus_product(a, b), coarse());

    #[cfg_attr(optimised, inline(always))]
    fn round(value: DoubleDouble) -> F::Scalar {
        F::round(value)
    }
    #[cfg_attr(optimised, inline(always))]
    fn broadcast(token: F::Token, value: F::Scalar) -> Self {
        Self(F::broadcast(token, value), F::broadcast(token, value))
    }
    #[cfg_attr(optimised, inline(always))]
    fn get(&self, lane: usize) -> DoubleDouble {
        (if lane < F::COUNT { &self.0 } else { &self.1 }).get(lane % F::COUNT)
    }
    #[cfg_attr(optimised, inline(always))]
    fn set(&mut self, lane: usize, value: DoubleDouble) {
        (if lane < F::COUNT { &mut self.0 } else { &mut self.1 }).set(lane % F::COUNT, value);
    }
    #[cfg_attr(optimised, inline(always))]
    fn widen(_: F::Token, value: Self) -> Self {
        value
    }
    #[cfg_attr(optimised, inline(always))]
    fn blend(self, mask: Bits, other: Self) -> Self {
        Self(self.0.blend(mask, other.0), self.1.blend(mask >> F::COUNT, other.1))
    }
}

impl<F: Float<Mask = Bits>, const REAL: bool> Float for Pair<F, REAL> {
    pairwise!(max(b), min(b), abs(), sqrt(), decay());

    #[cfg_attr(optimised, inline(always))]
    fn below(self, other: Self) -> Bits {
        self.0.below(other.0) | self.1.below(other.1) << F::COUNT
    }
    #[cfg_attr(optimised, inline(always))]
    fn at_most(self, other: Self) -> Bits {
        self.0.at_most(other.0) | self.1.at_most(other.1) << F::COUNT
    }
}
