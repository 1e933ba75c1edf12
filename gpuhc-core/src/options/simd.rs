//! The instruction sets, and which of them this processor has.

use fearless_simd::Level;

/// An instruction set of the CPU back end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simd {
    /// One path at a time, on any processor.
    Scalar,
    /// 128 bits, on AArch64.
    Neon,
    /// 256 bits with FMA, on x86.
    Avx2,
    /// 512 bits, on x86 from Ice Lake and Zen 4.
    Avx512,
}

impl Simd {
    /// Whether this processor has the instruction set.
    pub fn is_available(self) -> bool {
        match self {
            Self::Scalar => true,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512 => Level::new().as_avx512().is_some(),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => Level::new().as_avx2().is_some(),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => Level::new().as_neon().is_some(),
            _ => false,
        }
    }

    /// The instruction sets that this processor has, narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Self::Scalar, Self::Neon, Self::Avx2, Self::Avx512]
            .into_iter()
            .filter(|s| s.is_available())
    }

    /// The widest instruction set that this processor has.
    pub fn widest() -> Self {
        Self::available().last().unwrap_or(Self::Scalar)
    }
}
