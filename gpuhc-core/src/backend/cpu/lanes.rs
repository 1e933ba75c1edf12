//! Real numbers, one per path: the only code that knows an instruction set or a precision.
//!
//! No operation mixes lanes, so a path's result does not depend on its neighbours.

use std::f64::consts::{LN_2, LOG2_E};
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use fearless_simd::prelude::*;
use gpuhc_algebra::{DoubleDouble, Word};

/// Some of the lanes.
pub(super) trait Mask:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    const NONE: Self;

    /// Whether it is known to have no lane. That only ever saves work.
    fn is_none(self) -> bool;
    /// Whether it is known to have all of so many lanes.
    fn is_all(self, lanes: usize) -> bool;
}

/// The mask of a processor: a bit per lane.
pub(super) type Bits = u32;

impl Mask for Bits {
    const NONE: Self = 0;

    #[cfg_attr(optimised, inline(always))]
    fn is_none(self) -> bool {
        self == 0
    }
    #[cfg_attr(optimised, inline(always))]
    fn is_all(self, lanes: usize) -> bool {
        self.count_ones() as usize == lanes
    }
}

/// Proof that the processor has an instruction set.
pub(super) trait Token: Copy + Send + Sync {
    /// Compiles `work`, and all that is inlined into it, for the instruction set.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;
}

pub(super) trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    type Token: Token;
    type Mask: Mask;
    /// The hardware type of as many lanes, in which steps are controlled.
    type Coarse: Float<Token = Self::Token, Mask = Self::Mask>;
    /// The number in one lane.
    type Scalar: Copy;
    const COUNT: usize;
    const EPSILON: f64;
    /// Whether every imaginary part is 0, so that complex arithmetic can leave them alone.
    const REAL: bool = false;

    fn round(value: DoubleDouble) -> Self::Scalar;
    fn broadcast(token: Self::Token, value: Self::Scalar) -> Self;
    fn get(&self, lane: usize) -> DoubleDouble;
    fn set(&mut self, lane: usize, value: DoubleDouble);
    fn coarse(self) -> Self::Coarse;
    fn widen(token: Self::Token, value: Self::Coarse) -> Self;
    /// `self` in the lanes of `mask`, and `other` in the rest.
    fn blend(self, mask: Self::Mask, other: Self) -> Self;

    /// `self + a * b`.
    #[cfg_attr(optimised, inline(always))]
    fn plus_product(self, a: Self, b: Self) -> Self {
        self + a * b
    }

    /// `self - a * b`.
    #[cfg_attr(optimised, inline(always))]
    fn minus_product(self, a: Self, b: Self) -> Self {
        self - a * b
    }

    #[cfg_attr(optimised, inline(always))]
    fn splat(token: Self::Token, value: f64) -> Self {
        Self::broadcast(token, Self::round(value.into()))
    }
}

/// Lanes of a hardware type. A comparison with NaN is false.
pub(super) trait Float: Lanes<Coarse = Self> {
    fn below(self, other: Self) -> Self::Mask;
    fn at_most(self, other: Self) -> Self::Mask;
    /// Either operand where one is NaN; so is [`min`](Self::min).
    fn max(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// `exp(self)` for `self <= 0`, which stays clear of subnormal numbers.
    fn decay(self) -> Self;
}

/// Lanes of this processor, which can be told apart.
pub(super) trait Running: Lanes<Mask = Bits> {}

impl<V: Lanes<Mask = Bits>> Running for V {}

/// [`Float::decay`] as a factor near 1, and a number whose low bits are the exponent field of the
/// other. The type has so many `digits` after the point.
#[cfg_attr(optimised, inline(always))]
pub(super) fn split_decay<F: Float>(token: F::Token, x: F, digits: u32) -> [F; 2] {
    let (bias, order) = if digits < 52 { (127.0, 6) } else { (1023.0, 12) };
    // Adding this rounds to a whole number, and leaves it, biased, in the low bits.
    let shift = F::splat(token, (1_u64 << digits) as f64 + bias);
    let twos = (x * F::splat(token, LOG2_E)).max(F::splat(token, -bias / 3.0));
    let shifted = twos + shift;
    let rest = (twos - (shifted - shift)) * F::splat(token, LN_2);
    let (mut series, mut coefficient) = (F::splat(token, 0.0), 1.0);
    for k in 1..=order {
        coefficient /= f64::from(k);
    }
    for k in (0..=order).rev() {
        series = F::splat(token, if k < 2 { 1.0 } else { coefficient }).plus_product(series, rest);
        coefficient *= f64::from(k);
    }
    [series, shifted]
}

macro_rules! arithmetic {
    ([$($generics:tt)*] $type:ty) => {
        arithmetic!([$($generics)*] $type, Add add +, Sub sub -, Mul mul *, Div div /);
        impl<$($generics)*> Neg for $type {
            type Output = Self;
            #[cfg_attr(optimised, inline(always))]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }
    };
    ($generics:tt $type:ty, $($trait:ident $method:ident $op:tt),*) => {
        $(arithmetic!(@one $generics $type, $trait $method $op);)*
    };
    (@one [$($generics:tt)*] $type:ty, $trait:ident $method:ident $op:tt) => {
        impl<$($generics)*> $trait for $type {
            type Output = Self;
            #[cfg_attr(optimised, inline(always))]
            fn $method(self, other: Self) -> Self {
                Self(self.0 $op other.0)
            }
        }
    };
}

/// The members of [`Lanes`] that are the same for every hardware type.
macro_rules! hardware {
    ($scalar:ty) => {
        type Mask = Bits;
        type Coarse = Self;
        type Scalar = $scalar;
        const EPSILON: f64 = <$scalar>::EPSILON as f64;

        #[cfg_attr(optimised, inline(always))]
        fn round(value: DoubleDouble) -> $scalar {
            value.hi as $scalar
        }
        #[cfg_attr(optimised, inline(always))]
        fn coarse(self) -> Self {
            self
        }
        #[cfg_attr(optimised, inline(always))]
        fn widen(_: Self::Token, value: Self) -> Self {
            value
        }
    };
}

#[derive(Clone, Copy)]
pub(super) struct Vectorised<S>(pub S);

impl<S: Simd> Token for Vectorised<S> {
    #[cfg_attr(optimised, inline(always))]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.vectorize(work)
    }
}

macro_rules! vector {
    ($name:ident, $scalar:ty, $vector:ident, $mask:ident) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name<S: Simd>(S::$vector);

        arithmetic!([S: Simd] $name<S>);

        impl<S: Simd> Lanes for $name<S> {
            type Token = Vectorised<S>;
            const COUNT: usize = <S::$vector as SimdBase<S>>::LEN;
            hardware!($scalar);

            #[cfg_attr(optimised, inline(always))]
            fn broadcast(token: Self::Token, value: $scalar) -> Self {
                Self(S::$vector::splat(token.0, value))
            }
            #[cfg_attr(optimised, inline(always))]
            fn get(&self, lane: usize) -> DoubleDouble {
                f64::from(self.0[lane]).into()
            }
            #[cfg_attr(optimised, inline(always))]
            fn set(&mut self, lane: usize, value: DoubleDouble) {
                self.0[lane] = Self::round(value);
            }
            #[cfg_attr(optimised, inline(always))]
            fn blend(self, mask: Bits, other: Self) -> Self {
                Self(S::$mask::from_bitmask(self.0.token(), mask.into()).select(self.0, other.0))
            }
            #[cfg_attr(optimised, inline(always))]
            fn plus_product(self, a: Self, b: Self) -> Self {
                Self(a.0.mul_add(b.0, self.0))
            }
            #[cfg_attr(optimised, inline(always))]
            fn minus_product(self, a: Self, b: Self) -> Self {
                Self((-a.0).mul_add(b.0, self.0))
            }
        }

        impl<S: Simd> Float for $name<S> {
            #[cfg_attr(optimised, inline(always))]
            fn below(self, other: Self) -> Bits {
                self.0.simd_lt(other.0).to_bitmask() as Bits
            }
            #[cfg_attr(optimised, inline(always))]
            fn at_most(self, other: Self) -> Bits {
                self.0.simd_le(other.0).to_bitmask() as Bits
            }
            #[cfg_attr(optimised, inline(always))]
            fn max(self, other: Self) -> Self {
                Self(self.0.max(other.0))
            }
            #[cfg_attr(optimised, inline(always))]
            fn min(self, other: Self) -> Self {
                Self(self.0.min(other.0))
            }
            #[cfg_attr(optimised, inline(always))]
            fn abs(self) -> Self {
                Self(self.0.abs())
            }
            #[cfg_attr(optimised, inline(always))]
            fn sqrt(self) -> Self {
                Self(self.0.sqrt())
            }
            #[cfg_attr(optimised, inline(always))]
            fn decay(self) -> Self {
                const DIGITS: u32 = <$scalar>::MANTISSA_DIGITS - 1;
                let [series, shifted] = split_decay(Vectorised(self.0.token()), self, DIGITS);
                Self(series.0 * S::$vector::from_bits(shifted.0.to_bits() << DIGITS))
            }
        }
    };
}

vector!(Singles, f32, f32s, mask32s);
vector!(Doubles, f64, f64s, mask64s);

impl<S: Simd> Word for Doubles<S> {
    #[cfg_attr(optimised, inline(always))]
    fn product_error(self, other: Self, rounded: Self) -> Self {
        Self(self.0.mul_add_precise(other.0, -rounded.0))
    }
}

/// The portable fallback: one lane.
#[derive(Clone, Copy)]
pub(super) struct Alone(f64);

arithmetic!([] Alone);

impl Token for () {
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }
}

impl Lanes for Alone {
    type Token = ();
    const COUNT: usize = 1;
    hardware!(f64);

    fn broadcast((): (), value: f64) -> Self {
        Self(value)
    }
    fn get(&self, _: usize) -> DoubleDouble {
        self.0.into()
    }
    fn set(&mut self, _: usize, value: DoubleDouble) {
        self.0 = value.hi;
    }
    fn blend(self, mask: Bits, other: Self) -> Self {
        if mask & 1 == 1 { self } else { other }
    }
}

impl Float for Alone {
    fn below(self, other: Self) -> Bits {
        (self.0 < other.0).into()
    }
    fn at_most(self, other: Self) -> Bits {
        (self.0 <= other.0).into()
    }
    fn max(self, other: Self) -> Self {
        if self.0 > other.0 { self } else { other }
    }
    fn min(self, other: Self) -> Self {
        if self.0 < other.0 { self } else { other }
    }
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    fn decay(self) -> Self {
        Self(self.0.max(-200.0).exp())
    }
}

impl Word for Alone {
    fn product_error(self, other: Self, rounded: Self) -> Self {
        Self(self.0.product_error(other.0, rounded.0))
    }
}

impl<W: Float + Word> Lanes for DoubleDouble<W> {
    type Token = W::Token;
    type Mask = W::Mask;
    type Coarse = W;
    type Scalar = DoubleDouble;
    const COUNT: usize = W::COUNT;
    const EPSILON: f64 = W::EPSILON * W::EPSILON;

    #[cfg_attr(optimised, inline(always))]
    fn round(value: DoubleDouble) -> DoubleDouble {
        value
    }
    #[cfg_attr(optimised, inline(always))]
    fn broadcast(token: W::Token, value: DoubleDouble) -> Self {
        Self { hi: W::splat(token, value.hi), lo: W::splat(token, value.lo) }
    }
    #[cfg_attr(optimised, inline(always))]
    fn get(&self, lane: usize) -> DoubleDouble {
        DoubleDouble { hi: self.hi.get(lane).hi, lo: self.lo.get(lane).hi }
    }
    #[cfg_attr(optimised, inline(always))]
    fn set(&mut self, lane: usize, value: DoubleDouble) {
        self.hi.set(lane, value.hi.into());
        self.lo.set(lane, value.lo.into());
    }
    #[cfg_attr(optimised, inline(always))]
    fn coarse(self) -> W {
        self.hi
    }
    #[cfg_attr(optimised, inline(always))]
    fn widen(token: W::Token, hi: W) -> Self {
        Self { hi, lo: W::splat(token, 0.0) }
    }
    #[cfg_attr(optimised, inline(always))]
    fn blend(self, mask: W::Mask, other: Self) -> Self {
        Self { hi: self.hi.blend(mask, other.hi), lo: self.lo.blend(mask, other.lo) }
    }
}

/// The lanes of `mask`, lowest first.
pub(super) fn each_lane(mut mask: Bits) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}
