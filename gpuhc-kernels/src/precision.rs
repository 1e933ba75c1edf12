//! Numbers as a device holds them.

use num_complex::Complex64;

/// The arithmetic of a kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Precision {
    /// `f32`.
    Single,
    /// `f64`.
    Double,
}

impl Precision {
    /// The size of a real number.
    #[doc(hidden)]
    pub fn bytes(self) -> usize {
        match self {
            Self::Single => 4,
            Self::Double => 8,
        }
    }

    /// The binary digits after the point.
    pub(crate) fn digits(self) -> u32 {
        match self {
            Self::Single => f32::MANTISSA_DIGITS - 1,
            Self::Double => f64::MANTISSA_DIGITS - 1,
        }
    }

    /// The distance from 1 to the next number.
    pub fn epsilon(self) -> f64 {
        match self {
            Self::Single => f32::EPSILON.into(),
            Self::Double => f64::EPSILON,
        }
    }
}

/// Appends real numbers as a device holds them.
pub fn pack(precision: Precision, values: impl IntoIterator<Item = f64>, bytes: &mut Vec<u8>) {
    let values = values.into_iter();
    match precision {
        Precision::Single => bytes.extend(values.flat_map(|x| (x as f32).to_le_bytes())),
        Precision::Double => bytes.extend(values.flat_map(f64::to_le_bytes)),
    }
}

/// Appends complex numbers as a device holds them.
pub fn pack_complex(
    precision: Precision,
    values: impl IntoIterator<Item = Complex64>,
    bytes: &mut Vec<u8>,
) {
    pack(precision, values.into_iter().flat_map(|z| [z.re, z.im]), bytes);
}

/// Words as a device holds them.
pub fn pack_words(words: &[u32]) -> impl Iterator<Item = u8> {
    words.iter().flat_map(|word| word.to_le_bytes())
}

/// The inverse of [`pack_words`].
pub fn unpack_words(bytes: &[u8]) -> Vec<u32> {
    bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect()
}

/// The inverse of [`pack`].
pub fn unpack(precision: Precision, bytes: &[u8]) -> Vec<f64> {
    match precision {
        Precision::Single => {
            bytes.as_chunks().0.iter().map(|&word| f32::from_le_bytes(word).into()).collect()
        }
        Precision::Double => {
            bytes.as_chunks().0.iter().map(|&word| f64::from_le_bytes(word)).collect()
        }
    }
}

/// The inverse of [`pack_complex`].
pub fn unpack_complex(precision: Precision, bytes: &[u8]) -> Vec<Complex64> {
    unpack(precision, bytes).as_chunks().0.iter().map(|&[re, im]| Complex64::new(re, im)).collect()
}
