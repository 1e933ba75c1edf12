//! The shapes of the instructions that a program is made of.

/// How many terms of each kind an instruction sums. Its operands come in this order.
/// With no terms at all, it is the reciprocal of one operand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub added: u32,
    pub subtracted: u32,
    pub products: u32,
    pub negated_products: u32,
    pub real_multiples: u32,
    pub complex_multiples: u32,
}

/// The commonest forms, by kernel. The first is the reciprocal.
#[rustfmt::skip]
pub(super) const COMMON: [[u32; 6]; 32] = [
    [0; 6],
    [0, 0, 1, 0, 0, 0], [1, 0, 1, 0, 0, 0], [1, 0, 0, 1, 0, 0], [0, 0, 2, 0, 0, 0],
    [0, 0, 1, 1, 0, 0], [1, 0, 2, 0, 0, 0], [1, 0, 1, 1, 0, 0], [1, 0, 0, 2, 0, 0],
    [0, 0, 3, 0, 0, 0], [0, 0, 2, 1, 0, 0], [1, 0, 3, 0, 0, 0], [1, 0, 2, 1, 0, 0],
    [1, 0, 1, 2, 0, 0], [1, 0, 0, 3, 0, 0], [2, 0, 0, 0, 0, 0], [1, 1, 0, 0, 0, 0],
    [0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 2, 0], [1, 0, 0, 0, 1, 0], [0, 0, 1, 0, 1, 0],
    [0, 0, 0, 0, 0, 1], [0, 0, 0, 0, 0, 2], [0, 0, 1, 0, 0, 1], [0, 0, 0, 0, 3, 0],
    [3, 0, 0, 0, 0, 0], [2, 1, 0, 0, 0, 0], [2, 0, 1, 0, 0, 0], [1, 1, 1, 0, 0, 0],
    [0, 0, 4, 0, 0, 0], [0, 0, 2, 2, 0, 0], [0, 0, 3, 1, 0, 0],
];

impl Form {
    /// Its place in [`COMMON`], or one past the end.
    pub fn kernel(self) -> u8 {
        COMMON.iter().take_while(|&&counts| self != counts.into()).count() as u8
    }
}

impl From<[u32; 6]> for Form {
    #[cfg_attr(optimised, inline(always))]
    fn from(counts: [u32; 6]) -> Self {
        let [added, subtracted, products, negated_products, real_multiples, complex_multiples] =
            counts;
        Self { added, subtracted, products, negated_products, real_multiples, complex_multiples }
    }
}
