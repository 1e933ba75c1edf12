//! The precompiled modules: one for each precision and size class.

use crate::Precision;

/// The lanes of a warp, which is a whole block, and so the most unknowns that a kernel takes.
pub const LANES: usize = 32;

/// The oldest compute capability that the PTX runs on.
pub const MIN_CAPABILITY: (i32, i32) = (7, 0);

/// The oldest CUDA version whose driver reads the PTX.
pub const MIN_DRIVER: (i32, i32) = (11, 8);

/// The text of a module.
#[derive(Clone, Copy, Debug)]
pub struct Code<'a> {
    /// It tells the module from every other.
    pub key: u64,
    /// The text.
    pub ptx: &'a str,
}

/// One PTX file, with a tracker and a linear solver in it.
#[derive(Clone, Copy, Debug)]
pub struct Module {
    /// Its arithmetic.
    pub precision: Precision,
    /// The most unknowns that it takes.
    pub size: usize,
    /// The file's stem, which also ends the names of its entries.
    pub name: &'static str,
    /// The file.
    pub ptx: &'static str,
}

macro_rules! module {
    ($precision:ident, $bits:literal, $size:literal) => {
        Module {
            precision: Precision::$precision,
            size: $size,
            name: concat!("f", $bits, "_", $size),
            ptx: include_str!(concat!("../ptx/f", $bits, "_", $size, ".ptx")),
        }
    };
}

/// Every module, the smaller first.
pub(crate) static MODULES: [Module; 6] = [
    module!(Single, 32, 8),
    module!(Double, 64, 8),
    module!(Single, 32, 16),
    module!(Double, 64, 16),
    module!(Single, 32, 32),
    module!(Double, 64, 32),
];

impl Module {
    /// The smallest module that takes this many unknowns.
    pub fn fitting(precision: Precision, unknowns: usize) -> Option<&'static Self> {
        MODULES.iter().find(|module| module.precision == precision && module.size >= unknowns)
    }

    pub(crate) fn code(&self) -> Code<'static> {
        Code { key: (self.size << 8 | self.precision.bytes()) as u64, ptx: self.ptx }
    }

    /// The name in the PTX of the kernel `track` or `solve`.
    pub(crate) fn entry(&self, kernel: &str) -> String {
        format!("{kernel}_{}", self.name)
    }
}
