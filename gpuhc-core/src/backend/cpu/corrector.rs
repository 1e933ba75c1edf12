//! Newton's method at a fixed `t`, and the velocity `dx/dt`, which shares its elimination.

use super::complex::Complex;
use super::elimination::Order;
use super::interpreter::Machine;
use super::lanes::{Lanes, Token};
use super::lu::Augmented;
use super::parameters::Parameters;
use super::programs::Programs;

/// Solves `dH/dx [update, drift, ..] = [H, dH/dt, ..]` with pivoting. The velocity is `-drift`.
pub(super) struct Pivoted<'a, V: Lanes> {
    token: V::Token,
    pub machine: Machine<'a, V>,
    pub matrix: Augmented<V>,
    pub order: Order,
}

/// The right-hand sides of [`Pivoted`].
pub(super) const UPDATE: usize = 0;
pub(super) const DRIFT: usize = 1;

impl<'a, V: Lanes> Pivoted<'a, V> {
    /// The caller fills the `extra` right-hand sides.
    pub fn new(token: V::Token, programs: &'a Programs, extra: usize) -> Self {
        let order = programs.arrangement();
        let matrix = Augmented::new(token, order.len(), 2 + extra);
        Self { token, machine: Machine::new(token, programs.linearisation()), matrix, order }
    }

    /// Pivots are chosen as if each unknown were in units of its `size`. Without that, a huge
    /// unknown beside a tiny one leaves the elimination no correct digit.
    #[cfg_attr(optimised, inline(always))]
    pub fn scale_unknowns(&mut self, sizes: &[V::Coarse]) {
        for (size, &(_, unknown)) in self.matrix.sizes.iter_mut().zip(&self.order) {
            *size = sizes[unknown];
        }
    }

    /// Linearises at the machine's inputs, and solves.
    #[inline(never)]
    pub fn solve(&mut self) {
        self.machine.run();
        let n = self.order.len();
        self.token.enable(
            #[cfg_attr(optimised, inline(always))]
            || {
                for row in 0..n {
                    for (column, entry) in self.matrix.row(row)[..n + 2].iter_mut().enumerate() {
                        *entry = self.machine.output(row * (n + 2) + column);
                    }
                }
            },
        );
        self.matrix.solve();
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn read(&self, side: usize, solution: &mut [Complex<V>]) {
        for (k, &(_, unknown)) in self.order.iter().enumerate() {
            solution[unknown] = self.matrix.solution(k, side);
        }
    }
}

pub(super) enum Corrector<'a, V: Lanes> {
    /// Both Newton steps in one program, with a fixed elimination order.
    Planned(Machine<'a, V>),
    Pivoted(Pivoted<'a, V>),
}

/// What two Newton steps gave.
pub(super) struct Correction<V> {
    pub first: Vec<Complex<V>>,
    pub second: Vec<Complex<V>>,
    /// `-dx/dt`.
    pub drift: Vec<Complex<V>>,
}

impl<'a, V: Lanes> Corrector<'a, V> {
    pub fn new(token: V::Token, programs: &'a Programs, pivot: bool) -> Self {
        match if pivot { None } else { programs.corrector() } {
            Some(program) => Self::Planned(Machine::new(token, program)),
            None => Self::Pivoted(Pivoted::new(token, programs, 0)),
        }
    }

    /// Takes two Newton steps from `x` at `t`.
    #[cfg_attr(optimised, inline(always))]
    pub fn correct(
        &mut self,
        x: &[Complex<V>],
        t: V::Coarse,
        parameters: &Parameters<V>,
        result: &mut Correction<V>,
    ) {
        let n = x.len();
        let inputs = match self {
            Self::Planned(machine) | Self::Pivoted(Pivoted { machine, .. }) => machine.inputs(),
        };
        inputs[..n].copy_from_slice(x);
        parameters.write(t, &mut inputs[n..]);
        match self {
            Self::Planned(machine) => {
                machine.run();
                for j in 0..n {
                    result.first[j] = machine.output(j);
                    result.second[j] = machine.output(n + j);
                    result.drift[j] = machine.output(2 * n + j);
                }
            }
            Self::Pivoted(pivoted) => {
                pivoted.solve();
                pivoted.read(UPDATE, &mut result.first);
                for (x, &update) in pivoted.machine.inputs().iter_mut().zip(&result.first) {
                    *x = *x - update;
                }
                pivoted.solve();
                pivoted.read(UPDATE, &mut result.second);
                pivoted.read(DRIFT, &mut result.drift);
            }
        }
    }
}
