//! Squares a system up: the first `n` equations each take in a generic sum of the rest.
//!
//! Every isolated root stays isolated. The roots that this adds are regular, and are removed at the
//! end.

use std::cmp::Reverse;

use gpuhc_algebra::{Expr, Graph, Monomial, Number, Polynomial, Tables, degree, generic};

use crate::{Error, Result, sort};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Squaring {
    /// Per equation of the square system, the equations that it sums, with their factors.
    rows: Vec<Vec<(usize, Number)>>,
    surplus: bool,
}

impl Squaring {
    /// Equations that vanish identically are left out. The factors do not depend on a seed, since
    /// stored start systems solve the squared system.
    pub fn new(equations: &[Polynomial], unknowns: usize) -> Result<Self> {
        Self::keeping(&[], equations, unknowns)
    }

    /// For a family, whose parameters may obey equations of their own. The equations without
    /// parameters stay unmixed where that is safe, since every sum that breaks one adds roots.
    pub fn unmixed(tables: &Tables, reciprocals: usize) -> Result<Self> {
        let (equations, n) = (tables.supports(), tables.shape.unknowns);
        let given = equations.len() - reciprocals;
        let is_constant = |&i: &usize| {
            let starts = &tables.terms.ht.starts;
            starts[i] == starts[i + 1] && unknowns_of(&equations[i]).all(|j| j < n - reciprocals)
        };
        let mut kept: Vec<_> = (0..given).filter(is_constant).collect();
        sort::by_key(&mut kept, |&i| degree(&equations[i]));
        // An equation lowers the dimension if, in unknowns that no earlier one has, it has a term
        // with a constant coefficient.
        let mut seen = vec![false; n];
        kept.retain(|&i| {
            let new_part = |m: &Monomial| Vec::from_iter(m.powers().filter(|power| !seen[power.0]));
            let mut parts: Vec<_> =
                equations[i].keys().map(|m| (new_part(m), m.powers().count())).collect();
            sort::by(&mut parts, Ord::cmp);
            let lowers = parts.iter().any(|part| !part.0.is_empty())
                && parts
                    .chunk_by(|a, b| a.0 == b.0)
                    .any(|same| matches!(same, [(new, all)] if new.len() == *all));
            unknowns_of(&equations[i]).filter(|_| lowers).for_each(|j| seen[j] = true);
            lowers
        });
        kept.extend(given..equations.len());
        Self::keeping(&kept, &equations, n)
    }

    fn keeping(unmixed: &[usize], equations: &[Polynomial], unknowns: usize) -> Result<Self> {
        let mut kept: Vec<_> = (0..equations.len()).filter(|&i| !equations[i].is_empty()).collect();
        if kept.len() < unknowns {
            return Err(Error::Underdetermined { equations: kept.len(), unknowns });
        }
        let surplus = kept.len() > unknowns;
        if surplus {
            // Adding lower degrees to higher ones costs no paths.
            sort::by_key(&mut kept, |&i| (!unmixed.contains(&i), Reverse(degree(&equations[i]))));
        }
        let (leading, rest) = kept.split_at(unknowns);
        let row = |(row, &own): (usize, &usize)| {
            let others = rest.iter().enumerate().filter(|_| !unmixed.contains(&own));
            let others = others.map(|(k, &i)| (i, generic(row * rest.len() + k).into()));
            std::iter::once((own, Number::ONE)).chain(others).collect()
        };
        Ok(Self { rows: leading.iter().enumerate().map(row).collect(), surplus })
    }

    pub fn has_surplus(&self) -> bool {
        self.surplus
    }

    pub fn expressions(&self, graph: &mut Graph, equations: &[Expr]) -> Vec<Expr> {
        let sum = |row: &Vec<(usize, Number)>| {
            let pairs: Vec<_> =
                row.iter().map(|(i, c)| (graph.constant(c.clone()), equations[*i])).collect();
            graph.dot(pairs)
        };
        self.rows.iter().map(sum).collect()
    }

    pub fn polynomials(&self, equations: &[Polynomial]) -> Vec<Polynomial> {
        let sum = |row: &Vec<(usize, Number)>| {
            let mut sum = equations[row[0].0].clone();
            for (i, factor) in &row[1..] {
                for (monomial, c) in &equations[*i] {
                    let total = sum.entry(monomial.clone()).or_insert(Number::ZERO);
                    *total = &*total + &(factor * c);
                }
            }
            sum
        };
        self.rows.iter().map(sum).collect()
    }
}

fn unknowns_of(f: &Polynomial) -> impl Iterator<Item = usize> {
    f.keys().flat_map(Monomial::powers).map(|power| power.0)
}
