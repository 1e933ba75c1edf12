//! Runs a [`Program`] on all lanes at once. The lanes share the cost of decoding it.

#![allow(unsafe_code, reason = "bounds checks would double the work of a SIMD instruction")]

use super::complex::Complex;
use super::form::{COMMON, Form};
use super::lanes::{Lanes, Token};
use super::program::{Program, SLOT_UNIT};

/// A program with its constants at one precision, and its memory.
pub(super) struct Machine<'a, V: Lanes> {
    token: V::Token,
    program: &'a Program,
    constants: Vec<V::Scalar>,
    slots: Vec<Complex<V>>,
}

const RECIPROCAL: u8 = 0;

/// Gives the commonest forms a loop of their own, with the counts as constants.
macro_rules! kernels {
    ($($code:literal)*) => {
        impl<V: Lanes> Cursor<V> {
            /// # Safety
            /// The cursor must be at the start of `program`.
            #[cfg_attr(optimised, inline(always))]
            unsafe fn run(&mut self, program: &Program) {
                for run in &program.runs {
                    // SAFETY: the cursor is at this run, as each run reads exactly its own words.
                    unsafe {
                        match run.kernel {
                            RECIPROCAL => self.reciprocals(run.count),
                            // Decoding is nothing beside double-double, and its code is large.
                            $($code if V::EPSILON > 1e-20 => self.sums(const { COMMON[$code] }.into(), run.count),)*
                            _ => self.sums(run.form, run.count),
                        }
                    }
                }
            }
        }
    };
}

kernels!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);

impl<'a, V: Lanes> Machine<'a, V> {
    pub fn new(token: V::Token, program: &'a Program) -> Self {
        let constants = program.constants.iter().map(|&constant| V::round(constant)).collect();
        let slots = vec![Complex::splat(token, 1.0); program.slots];
        Self { token, program, constants, slots }
    }

    /// The inputs, which keep their values from run to run.
    #[cfg_attr(optimised, inline(always))]
    pub fn inputs(&mut self) -> &mut [Complex<V>] {
        &mut self.slots[..self.program.inputs]
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn output(&self, index: usize) -> Complex<V> {
        match self.program.outputs[index] {
            Some((slot, true)) => -self.slots[slot as usize],
            Some((slot, false)) => self.slots[slot as usize],
            None => Complex::splat(self.token, 0.0),
        }
    }

    #[inline(never)]
    pub fn run(&mut self) {
        let (token, program) = (self.token, self.program);
        let operands = program.operands.as_ptr();
        let (constants, slots) = (self.constants.as_ptr(), self.slots.as_mut_ptr());
        token.enable(
            #[cfg_attr(optimised, inline(always))]
            move || {
                // SAFETY: the cursor is new. `Program::compile` wrote the operands and constants
                // that its runs read, and every slot that they name is below `program.slots`.
                unsafe { Cursor { token, operands, constants, slots }.run(program) }
            },
        );
    }
}

/// A position in a program. Each method must be called only where the program has what it reads.
struct Cursor<V: Lanes> {
    token: V::Token,
    operands: *const u32,
    constants: *const V::Scalar,
    slots: *mut Complex<V>,
}

impl<V: Lanes> Cursor<V> {
    #[cfg_attr(optimised, inline(always))]
    unsafe fn slot(&mut self) -> *mut Complex<V> {
        // SAFETY: the next word is an operand, so it names a slot.
        unsafe {
            let operand = self.operands.read() as usize;
            self.operands = self.operands.add(1);
            self.slots.byte_add(operand * (size_of::<Complex<V>>() / SLOT_UNIT))
        }
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn value(&mut self) -> Complex<V> {
        // SAFETY: as for `slot`; all slots are initialised.
        unsafe { self.slot().read() }
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn constant(&mut self) -> V {
        // SAFETY: the current term has a constant left.
        unsafe {
            self.constants = self.constants.add(1);
            V::broadcast(self.token, self.constants.sub(1).read())
        }
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn reciprocals(&mut self, count: u32) {
        for _ in 0..count {
            // SAFETY: a reciprocal has a destination and one operand.
            unsafe { self.slot().write(self.value().reciprocal(self.token)) }
        }
    }

    #[cfg_attr(optimised, inline(always))]
    unsafe fn sums(&mut self, form: Form, count: u32) {
        for _ in 0..count {
            // SAFETY: this reads the words and constants that `form` says the instruction has.
            unsafe {
                let destination = self.slot();
                let mut sum =
                    if form.added > 0 { self.value() } else { Complex::splat(self.token, 0.0) };
                for _ in 1..form.added {
                    sum = sum + self.value();
                }
                for _ in 0..form.subtracted {
                    sum = sum - self.value();
                }
                for _ in 0..form.products {
                    sum = sum.plus_product(self.value(), self.value());
                }
                for _ in 0..form.negated_products {
                    sum = sum.minus_product(self.value(), self.value());
                }
                for _ in 0..form.real_multiples {
                    sum = sum.plus_scaled(self.constant(), self.value());
                }
                for _ in 0..form.complex_multiples {
                    let factor = Complex { re: self.constant(), im: self.constant() };
                    sum = sum.plus_product(factor, self.value());
                }
                match V::REAL {
                    true => (*destination).re = sum.re,
                    false => destination.write(sum),
                }
            }
        }
    }
}
