//! The changes of units that a family allows, such as of every length from metres to millimetres.
//!
//! They bring each instance to the size of the start system. They are by powers of 2, and so exact.

use gpuhc_algebra::{Op, Tables, times_two_to};
use nalgebra::DMatrix;
use num_complex::Complex64;

use crate::sort;

/// A larger weight is no unit, and might overflow.
const MOST_WEIGHT: i64 = 1 << 12;

#[derive(Debug)]
pub(super) struct Weights {
    unknowns: usize,
    /// For each change, the power of it that each unknown and then each parameter takes.
    changes: Vec<Vec<i64>>,
    /// The parameters that have the same unit, and the logarithm of the largest at the start.
    groups: Vec<(Vec<usize>, f64)>,
    /// From how far each group is off, to the changes that best undo it.
    fit: DMatrix<f64>,
}

/// An instance in other units.
pub(super) struct Scaled {
    pub params: Vec<Complex64>,
    /// Unknown `j` is `2^units[j]` times that of these parameters.
    pub units: Vec<i32>,
}

impl Weights {
    pub fn new(tables: &Tables, start: &[Complex64]) -> Self {
        let (unknowns, mut changes) = (tables.shape.unknowns, homogeneities(tables));
        changes.retain(|change| change[unknowns..].iter().any(|&weight| weight != 0));
        let unit = |k: usize| changes.iter().map(move |change| change[unknowns + k]);
        let mut params: Vec<_> =
            (0..start.len()).filter(|&k| unit(k).any(|weight| weight != 0)).collect();
        sort::by(&mut params, |&a, &b| unit(a).cmp(unit(b)));
        let groups = params.chunk_by(|&a, &b| unit(a).eq(unit(b)));
        let groups: Vec<_> = groups.map(|group| (group.to_vec(), size(group, start))).collect();
        let weights = DMatrix::from_fn(groups.len(), changes.len(), |g, c| {
            changes[c][unknowns + groups[g].0[0]] as f64
        });
        // The ridge settles changes that move no parameter together.
        let normal =
            weights.tr_mul(&weights) + DMatrix::identity(changes.len(), changes.len()) * 1e-6;
        let fit = normal
            .cholesky()
            .map_or(weights.transpose() * 0.0, |factors| factors.solve(&weights.transpose()));
        Self { unknowns, changes, groups, fit }
    }

    pub fn scale(&self, params: &[Complex64]) -> Scaled {
        let off = |(group, start): &(Vec<usize>, f64)| {
            Some(size(group, params) - start).filter(|off| off.is_finite())
        };
        let offs: Vec<_> = self.groups.iter().map(|group| off(group).unwrap_or(0.0)).collect();
        let mut powers = vec![0; self.unknowns + params.len()];
        for (change, row) in self.changes.iter().zip(self.fit.row_iter()) {
            // Toward 0, so that an instance of about the right size is left alone.
            let amount =
                row.iter().zip(&offs).map(|(a, b)| a * b).sum::<f64>().clamp(-2e3, 2e3) as i64;
            powers.iter_mut().zip(change).for_each(|(power, weight)| *power += amount * weight);
        }
        let scaled: Vec<_> = params
            .iter()
            .zip(&powers[self.unknowns..])
            .map(|(&p, &power)| shifted(p, -power))
            .collect();
        let is_exact = (scaled.iter().zip(&powers[self.unknowns..]))
            .map(|(&p, &power)| shifted(p, power))
            .eq(params.iter().copied());
        match is_exact && powers.iter().all(|power| power.abs() < 900) {
            true => Scaled {
                params: scaled,
                units: powers[..self.unknowns].iter().map(|&power| power as i32).collect(),
            },
            false => Scaled { params: params.to_vec(), units: vec![0; self.unknowns] },
        }
    }
}

pub(super) fn shifted(z: Complex64, power: i64) -> Complex64 {
    if power == 0 {
        z
    } else {
        Complex64::new(times_two_to(z.re, power), times_two_to(z.im, power))
    }
}

fn size(group: &[usize], params: &[Complex64]) -> f64 {
    group.iter().map(|&k| params[k].re.abs().max(params[k].im.abs())).fold(0.0, f64::max).log2()
}

/// A basis of the weights at which every term of an equation weighs the same.
fn homogeneities(tables: &Tables) -> Vec<Vec<i64>> {
    let (terms, n) = (&tables.terms, tables.shape.unknowns);
    let inputs = n + tables.shape.params;
    if inputs * (inputs + terms.coefficients.code.len()) > 1 << 24 {
        return Vec::new();
    }
    let mut basis: Vec<Vec<i64>> =
        (0..inputs).map(|j| (0..inputs).map(|k| i64::from(j == k)).collect()).collect();
    // The powers of the inputs in one term of each node. Its other terms are made to weigh the
    // same.
    let mut nodes: Vec<Vec<(usize, i64)>> = Vec::new();
    for op in terms.coefficients.ops() {
        nodes.push(match op {
            Op::Constant(_) => Vec::new(),
            Op::Input(k) => vec![(n + k as usize, 1)],
            Op::Add(a, b) => {
                equalise(&mut basis, &nodes[a.index()], &nodes[b.index()]);
                nodes[a.index()].clone()
            }
            Op::Mul(a, b) => {
                let mut powers = [&nodes[a.index()][..], &nodes[b.index()]].concat();
                sort::by(&mut powers, Ord::cmp);
                let same = powers.chunk_by(|a, b| a.0 == b.0);
                same.map(|same| {
                    (same[0].0, same.iter().map(|power| power.1).sum::<i64>().min(1 << 24))
                })
                .collect()
            }
        });
    }
    let powers = |k: usize| -> Vec<_> {
        let coefficient = terms.coefficients.outputs[terms.h.coefficients[k] as usize] as usize / 2;
        let unknowns = terms
            .h
            .variables_of(k)
            .iter()
            .map(|&j| (usize::from(j), 1))
            .filter(|power| power.0 < n);
        unknowns.chain(nodes[coefficient].iter().copied()).collect()
    };
    for equation in terms.h.entries().filter(|terms| !terms.is_empty()) {
        let first = powers(equation.start);
        equation.for_each(|k| equalise(&mut basis, &first, &powers(k)));
    }
    basis
}

/// Keeps the part of `basis` at which two terms weigh the same, by Euclid's algorithm.
fn equalise(basis: &mut Vec<Vec<i64>>, a: &[(usize, i64)], b: &[(usize, i64)]) {
    let weigh = |term: &[(usize, i64)], weights: &[i64]| {
        term.iter().map(|&(j, power)| power * weights[j]).sum::<i64>()
    };
    let gap = |weights: &[i64]| weigh(a, weights) - weigh(b, weights);
    while let Some(least) =
        (0..basis.len()).filter(|&k| gap(&basis[k]) != 0).min_by_key(|&k| gap(&basis[k]).abs())
    {
        let pivot = basis.remove(least);
        for weights in basis.iter_mut() {
            let quotient = gap(weights) / gap(&pivot);
            weights.iter_mut().zip(&pivot).for_each(|(weight, own)| {
                *weight = weight.saturating_sub(quotient.saturating_mul(*own))
            });
        }
        basis.retain(|weights| {
            weights.iter().all(|weight| weight.unsigned_abs() <= MOST_WEIGHT as u64)
        });
        if basis.iter().any(|weights| gap(weights) != 0) {
            basis.push(pivot);
        }
    }
}
