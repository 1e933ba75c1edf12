//! The start system of one square system.

use gpuhc_algebra::Polynomial;
use num_complex::Complex64;

use super::StartSystem;
use crate::StartKind;

/// A solved system `G` for the straight-line homotopy to one square system.
#[derive(Clone, Debug)]
pub(crate) struct Generic {
    pub kind: StartKind,
    pub equations: Vec<Polynomial>,
    pub(super) roots: Roots,
    /// The roots that `G` is known to have, but that were not found.
    pub missing: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Roots {
    /// Every choice of one value for each unknown.
    Grid(Vec<Vec<Complex64>>),
    /// One root after another.
    Listed(Vec<Complex64>),
}

impl Generic {
    /// The number of roots that were found.
    pub fn paths(&self) -> usize {
        match &self.roots {
            Roots::Grid(values) if values.iter().any(Vec::is_empty) => 0,
            Roots::Grid(values) => values.iter().map(Vec::len).product(),
            Roots::Listed(roots) => roots.len() / self.equations.len(),
        }
    }

    pub fn root(&self, mut index: usize) -> Vec<Complex64> {
        let n = self.equations.len();
        let digit = |values: &Vec<Complex64>| {
            let value = values[index % values.len()];
            index /= values.len();
            value
        };
        match &self.roots {
            Roots::Grid(values) => values.iter().map(digit).collect(),
            Roots::Listed(roots) => roots[index * n..][..n].to_vec(),
        }
    }

    pub fn store(&self, fingerprint: u64) -> StartSystem {
        let coefficients = self.equations.iter().flat_map(|g| g.values()).map(|c| c.value());
        StartSystem {
            fingerprint,
            kind: self.kind,
            unknowns: self.equations.len(),
            params: coefficients.filter(|_| self.kind == StartKind::Polyhedral).collect(),
            roots: (0..self.paths()).flat_map(|k| self.root(k)).collect(),
            count: self.paths() + self.missing,
            exhaustive: self.missing == 0,
            traced: false,
            unmixed: false,
            generators: None,
            multiple: Vec::new(),
            component: false,
            singular: false,
        }
    }
}
