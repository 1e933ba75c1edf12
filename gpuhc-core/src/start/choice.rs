//! Chooses between the total degree and the mixed volume, for one square system.

use gpuhc_algebra::{Monomial, Polynomial, degree};

use super::generic::Generic;
use super::{StartSystem, polyhedral, total_degree};
use crate::polytope::{Abandoned, fills_bezout_bound};
use crate::run::Run;
use crate::{Error, Result, StartKind};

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

    /// The inverse of [`store`](Self::store). `None` unless `start` has the terms of `square`, and
    /// distinct roots of its own equations, as many as those have.
    pub fn restore(square: &[Polynomial], start: &StartSystem, run: &Run) -> Result<Option<Self>> {
        if start.kind != StartKind::TotalDegree {
            return polyhedral::restore(&supports(square), start, run);
        }
        let generic =
            (bezout_bound(square) == start.paths() as f64).then(|| total_degree::solve(square));
        Ok(generic.filter(|generic| {
            let roots = (0..generic.paths()).flat_map(|k| generic.root(k));
            roots.zip(&start.roots).all(|(x, stored)| (x - stored).l1_norm() < 1e-9)
        }))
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
