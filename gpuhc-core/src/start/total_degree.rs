//! The start system `x^d = c`, with as many roots as Bezout's bound.

use std::cmp::Reverse;
use std::f64::consts::TAU;

use gpuhc_algebra::{Monomial, Number, Polynomial, degree, generic};
use num_complex::Complex64;

use super::generic::{Generic, Roots};
use crate::{StartKind, matching, sort};

pub(super) fn solve(square: &[Polynomial]) -> Generic {
    let (n, owners) = (square.len(), owners(square));
    let degrees: Vec<_> = owners.iter().map(|&i| degree(&square[i]) as usize).collect();
    let mut equations = vec![Polynomial::new(); n];
    for (j, &i) in owners.iter().enumerate() {
        let terms = [
            (Monomial::power(j, degrees[j] as u32), Number::ONE),
            (Monomial::default(), (-Complex64::cis(phase(j))).into()),
        ];
        equations[i] = terms.into();
    }
    let unity = |(j, &d): (usize, &usize)| {
        (0..d).map(|k| Complex64::cis((TAU * k as f64 + phase(j)) / d as f64)).collect()
    };
    let roots = Roots::Grid(degrees.iter().enumerate().map(unity).collect());
    Generic { kind: StartKind::TotalDegree, equations, roots, missing: 0 }
}

/// With `x^d = 1`, a start root is too often a root of the target, and its path stands still.
fn phase(unknown: usize) -> f64 {
    generic(unknown).arg()
}

/// For each unknown an equation, where possible one that it occurs in. Then one elimination order
/// serves the start system and the target.
fn owners(square: &[Polynomial]) -> Vec<usize> {
    let n = square.len();
    let choices = |f: &Polynomial| {
        let mut highest = vec![0; n];
        f.keys()
            .flat_map(Monomial::powers)
            .for_each(|(j, power)| highest[j] = power.max(highest[j]));
        let mut occurring: Vec<_> = (0..n).filter(|&j| highest[j] > 0).collect();
        sort::by_key(&mut occurring, |&j| Reverse(highest[j]));
        occurring
    };
    let choices: Vec<_> = square.iter().map(choices).collect();
    let owners = matching::owners(&choices);
    let mut left = (0..n).filter(|&i| !owners.contains(&Some(i)));
    owners.iter().filter_map(|owner| owner.or_else(|| left.next())).collect()
}
