//! The start system of one square system: chosen, solved, stored and restored.

use gpuhc_algebra::{Monomial, Polynomial, degree};

use super::{StartSystem, polyhedral, total_degree};
use crate::polytope::{Abandoned, fills_bezout_bound};
use crate::run::Run;
use crate::symmetry::Orbits;
use crate::{Error, Result, StartKind};

/// A solved system `G` for the straight-line homotopy to one square system.
#[derive(Clone, Debug)]
pub(crate) struct Generic {
    pub kind: StartKind,
    pub equations: Vec<Polynomial>,
    pub roots: Orbits,
    /// The roots that `G` is known to have, but that were not found.
    pub missing: usize,
}

impl Generic {
    /// Fails with [`Error::Limit`] past `max_paths`.
    pub fn new(square: &[Polynomial], max_paths: usize, run: &Run) -> Result<Self> {
        let bezout = bezout_bound(square);
        let affordable = bezout <= max_paths as f64;
        let refuse = |need: String| {
            let advice = "raise it with `--max-paths` or `Options::max_paths`";
            Err(Error::Limit(format!("{need}; the limit is {max_paths} paths: {advice}")))
        };
        let supports = supports(square);
        let kind = match run.options.start {
            StartKind::Monodromy => {
                return Err(Error::Invalid("monodromy needs a system with parameters".into()));
            }
            _ if bezout == 0.0 => StartKind::TotalDegree,
            StartKind::Auto if fills_bezout_bound(&supports) => StartKind::TotalDegree,
            kind => kind,
        };
        if kind != StartKind::TotalDegree {
            // The search for cells may cost about what it could save, in nanoseconds.
            let fallback = kind == StartKind::Auto && affordable;
            let work =
                if fallback { 2e7 + 1e5 * bezout } else { 1.5e9_f64.max(750.0 * max_paths as f64) };
            let volume = if fallback { bezout as usize - 1 } else { max_paths };
            match polyhedral::solve(&supports, volume as u64, work as u64, run)? {
                Ok(start) => return Ok(start),
                Err(Abandoned::Stopped) => return Err(Error::Cancelled),
                Err(_) if fallback => {}
                Err(Abandoned::Volume) => return refuse("the mixed volume is too large".into()),
                Err(Abandoned::Work) => {
                    return refuse(format!(
                        "the total degree is {bezout:.3e}, and the mixed volume is out of reach"
                    ));
                }
            }
        }
        if affordable {
            Ok(total_degree::solve(square))
        } else {
            refuse(format!("the total degree is {bezout:.3e}"))
        }
    }

    pub fn store(&self, fingerprint: u64) -> StartSystem {
        let coefficients = self.equations.iter().flat_map(|g| g.values()).map(|c| c.value());
        StartSystem {
            fingerprint,
            kind: self.kind,
            unknowns: self.equations.len(),
            params: coefficients.filter(|_| self.kind == StartKind::Polyhedral).collect(),
            roots: self.roots.representatives().to_vec(),
            count: self.roots.paths() + self.missing,
            exhaustive: self.missing == 0,
            component: false,
            singular: false,
        }
    }

    /// The inverse of [`store`](Self::store), or `None` if `start` does not fit `square`.
    pub fn restore(square: &[Polynomial], start: &StartSystem) -> Option<Self> {
        let supports = supports(square);
        if start.kind == StartKind::TotalDegree {
            let bezout = bezout_bound(square);
            return (bezout == start.paths() as f64).then(|| total_degree::solve(square));
        }
        let missing =
            start.count.checked_sub(start.paths()).filter(|&missing| missing <= start.paths())?;
        (supports.iter().map(Vec::len).sum::<usize>() == start.params.len()).then(|| Self {
            kind: start.kind,
            equations: polyhedral::equations(&supports, &start.params),
            roots: Orbits::without_symmetry(square.len(), start.roots.clone()),
            missing,
        })
    }
}

/// The monomials of each equation, and 1: with it, no root of a generic system has a zero
/// coordinate, so that its roots in the torus lead to all affine roots (Li and Wang).
fn supports(equations: &[Polynomial]) -> Vec<Vec<Monomial>> {
    let support = |f: &Polynomial| {
        let higher = f.keys().filter(|monomial| monomial.degree() > 0).cloned();
        std::iter::once(Monomial::default()).chain(higher).collect()
    };
    equations.iter().map(support).collect()
}

fn bezout_bound(square: &[Polynomial]) -> f64 {
    square.iter().map(|f| f64::from(degree(f))).product()
}
