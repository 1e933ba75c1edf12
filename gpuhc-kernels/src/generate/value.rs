//! Numbers and truths that are not yet known. Only such operations are simplified as leave every
//! finite result the same to the last bit.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

use super::trace::{Op, Operand, Trace};
use crate::Precision;

/// A number in a thread of the kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Real(pub(super) Operand);

/// A condition in a thread of the kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flag(pub(super) Operand);

fn node(op: Op, operands: &[Operand]) -> Operand {
    Trace::current(|trace| trace.node(op, operands))
}

impl Real {
    /// It is rounded to the kernel's precision.
    pub fn constant(value: f64) -> Self {
        Self(node(Op::Constant(value.abs().to_bits()), &[]).negated_if(value < 0.0))
    }

    /// The next of the numbers that all paths of a launch share.
    pub fn shared() -> Self {
        Self(Trace::current(|trace| trace.next(Op::Shared, |trace| &mut trace.shared)))
    }

    /// The next of the numbers of the path's route.
    pub fn of_route() -> Self {
        Self(Trace::current(|trace| trace.next(Op::OfRoute, |trace| &mut trace.of_route)))
    }

    /// The next of the numbers that a path is given, and carries from step to step. They come
    /// before any that is [`cleared`](Self::cleared).
    pub fn given() -> Self {
        Self(Trace::current(|trace| trace.next(Op::Given, |trace| &mut trace.numbers)))
    }

    /// One more number that a path carries, which begins as 0.
    pub fn cleared() -> Self {
        Self(Trace::current(|trace| trace.next(Op::Cleared, |trace| &mut trace.numbers)))
    }

    /// The binary digits after the point, in the kernel's precision.
    pub fn digits() -> u32 {
        Trace::current(|trace| Precision::digits(trace.precision))
    }

    /// Its value, if that is known already.
    pub fn as_constant(self) -> Option<f64> {
        Trace::current(|trace| trace.constant(self.0))
    }

    /// `self + a * b`, rounded once.
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        let (low, high) = (a.0.plain().min(b.0.plain()), a.0.plain().max(b.0.plain()));
        if self.is_zero() || low == Operand::ZERO || low == Operand::ONE {
            return self + a * b;
        }
        let differ = self.0.is_negated() ^ a.0.is_negated() ^ b.0.is_negated();
        let sum = node(Op::Fma, &[low.negated_if(differ), high, self.0.plain()]);
        Self(sum.negated_if(self.0.is_negated()))
    }

    /// The larger.
    pub fn max(self, other: Self) -> Self {
        Self(node(Op::Max, &[self.0, other.0]))
    }

    /// The smaller.
    pub fn min(self, other: Self) -> Self {
        Self(node(Op::Min, &[self.0, other.0]))
    }

    /// The size.
    pub fn abs(self) -> Self {
        let plain = self.0.plain();
        Self(if self.as_constant().is_some() { plain } else { node(Op::Abs, &[plain]) })
    }

    /// The square root.
    pub fn sqrt(self) -> Self {
        Self(node(Op::Sqrt, &[self.0]))
    }

    /// The power of two whose exponent field is the low bits of this number.
    pub fn to_exponent(self) -> Self {
        Self(node(Op::ToExponent, &[self.0]))
    }

    /// `self` where `flag` holds, and else `other`.
    pub fn select(self, flag: Flag, other: Self) -> Self {
        let (yes, no) = if flag.0.is_negated() { (other, self) } else { (self, other) };
        if flag.0.plain() == Operand::FALSE || yes == no || (yes.is_zero() && no.is_zero()) {
            return no;
        }
        let negate = yes.0.is_negated() && no.0.is_negated();
        let operands = [yes.0.negated_if(negate), no.0.negated_if(negate), flag.0.plain()];
        Self(node(Op::Select, &operands).negated_if(negate))
    }

    /// False if either is NaN.
    pub fn below(self, other: Self) -> Flag {
        Flag(node(Op::Below, &[self.0, other.0]))
    }

    /// False if either is NaN.
    pub fn at_most(self, other: Self) -> Flag {
        Flag(node(Op::AtMost, &[self.0, other.0]))
    }

    fn is_zero(self) -> bool {
        self.0.plain() == Operand::ZERO
    }
}

impl Neg for Real {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.negated_if(true))
    }
}

impl Add for Real {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (low, high) = (self.0.min(other.0), self.0.max(other.0));
        if low.plain() == Operand::ZERO {
            return Self(high);
        }
        let negate = low.is_negated() && high.is_negated();
        Self(node(Op::Add, &[low.negated_if(negate), high.negated_if(negate)]).negated_if(negate))
    }
}

impl Sub for Real {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Real {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (low, high) = (self.0.min(other.0), self.0.max(other.0));
        let product = match low.plain() {
            Operand::ZERO => return Self(Operand::ZERO),
            Operand::ONE => high.plain(),
            _ => node(Op::Mul, &[low.plain(), high.plain()]),
        };
        Self(product.negated_if(low.is_negated() != high.is_negated()))
    }
}

impl Div for Real {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let quotient = node(Op::Div, &[self.0.plain(), other.0.plain()]);
        Self(quotient.negated_if(self.0.is_negated() != other.0.is_negated()))
    }
}

impl Flag {
    /// It never holds.
    pub const FALSE: Self = Self(Operand::FALSE);

    /// One more condition that a path carries from step to step, which is false at first.
    pub fn cleared() -> Self {
        Self(Trace::current(|trace| trace.next(Op::ClearedFlag, |trace| &mut trace.flags)))
    }
}

impl Not for Flag {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.negated_if(true))
    }
}

impl BitAnd for Flag {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        let (low, high) = (Self(self.0.min(other.0)), Self(self.0.max(other.0)));
        match low {
            Self::FALSE => low,
            _ if low == !Self::FALSE || low == high => high,
            _ => Self(node(Op::And, &[low.0, high.0])),
        }
    }
}

impl BitOr for Flag {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}
