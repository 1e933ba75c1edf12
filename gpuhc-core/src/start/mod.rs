//! Start systems: solved systems from which paths lead to every isolated root of the target.

mod choice;
mod fibre;
mod fingerprint;
mod generic;
mod monodromy;
mod polyhedral;
mod seeds;
mod total_degree;
pub(crate) mod trace;

use num_complex::Complex64;

pub(crate) use self::fingerprint::{Fnv, fingerprint};
pub(crate) use self::generic::Generic;
pub(crate) use self::monodromy::Monodromy;
pub(crate) use self::seeds::{Seed, Sower};
use crate::StartKind;
use crate::symmetry::Symmetry;

/// What a [`Solver`](crate::Solver) finds once, and tracks every instance from. It can be stored.
///
/// For a system with parameters, it is the regular roots at generic complex parameters. For one
/// without, it is a system of the same terms with generic coefficients, and its roots.
#[derive(Clone, Debug, PartialEq)]
pub struct StartSystem {
    /// Of the system that this was made for.
    pub(crate) fingerprint: u64,
    pub(crate) kind: StartKind,
    pub(crate) unknowns: usize,
    /// The generic parameters or coefficients; none for total degree without parameters.
    pub(crate) params: Vec<Complex64>,
    /// The coordinates of one root of each orbit, one root after another.
    pub(crate) roots: Vec<Complex64>,
    /// The roots in all, counting whole orbits.
    pub(crate) count: usize,
    /// It has a root for every isolated root of any instance.
    pub(crate) exhaustive: bool,
    /// It has every root of some components, by the trace test.
    pub(crate) traced: bool,
    /// It is of [`Squaring::unmixed`](crate::square::Squaring::unmixed).
    pub(crate) unmixed: bool,
    /// They generate its symmetries. Without them, those are the signs that the equations allow.
    pub(crate) generators: Option<Vec<Symmetry>>,
    /// The multiple generic roots, if they can be tracked.
    pub(crate) multiple: Vec<MultipleRoot>,
    /// The family has a curve or surface of solutions at generic parameters.
    pub(crate) component: bool,
    /// The family has a multiple root at generic parameters that cannot be tracked, so each
    /// instance is solved from nothing.
    pub(crate) singular: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct MultipleRoot {
    pub x: Vec<Complex64>,
    pub multiplicity: u32,
}

impl StartSystem {
    /// The number of its roots.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether it has no roots.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The paths that are tracked per instance: one per orbit of the signs and permutations.
    pub fn paths(&self) -> usize {
        self.roots.len() / self.unknowns.max(1)
    }

    /// How it was found. Never [`StartKind::Auto`].
    pub fn kind(&self) -> StartKind {
        self.kind
    }

    /// Whether it is known to have every root of every component. The trace test cannot show that.
    pub fn is_exhaustive(&self) -> bool {
        self.exhaustive
    }
}
