//! Exchanges of unknowns. Generic roots suggest them, and the equations confirm them exactly.

use gpuhc_algebra::{Monomial, Number, Polynomial};
use num_complex::Complex64;
use rustc_hash::FxHashSet;

use super::{Orbits, Symmetry};
use crate::sort;

/// The largest group that is used.
const MOST_ORDER: usize = 5040;

/// Generators of the symmetries of `roots`, which are generic: of the signs that they have, and of
/// those that take the first root to another and that `hold`.
pub(crate) fn generators(roots: &Orbits, hold: impl Fn(&Symmetry) -> bool) -> Vec<Symmetry> {
    let (mut generators, mut group) = (Vec::new(), Vec::new());
    let guesses = (1..roots.paths())
        .filter_map(|k| matching(roots.representative(0), roots.representative(k)));
    for (k, guess) in roots.group().iter().cloned().chain(guesses).enumerate() {
        if !group.contains(&guess) && (k < roots.group().len() || hold(&guess)) {
            generators.push(guess);
            match generated(&generators) {
                Some(larger) => group = larger,
                None => drop(generators.pop()),
            }
        }
    }
    generators
}

/// The group of `generators`, without the identity; `None` if it is too large.
pub(crate) fn generated(generators: &[Symmetry]) -> Option<Vec<Symmetry>> {
    let mut group =
        vec![Symmetry(Vec::new()).extended(generators.first().map_or(0, |first| first.0.len()))];
    let (mut seen, mut next) = (FxHashSet::from_iter(group.clone()), 0);
    while let Some(member) = group.get(next).cloned().filter(|_| group.len() <= MOST_ORDER) {
        let products = generators.iter().map(|generator| member.then(generator));
        group.extend(products.filter(|product| seen.insert(product.clone())));
        next += 1;
    }
    (group.len() <= MOST_ORDER).then(|| group.split_off(1))
}

/// Whether it is a permutation, and takes each equation to plus or minus one of them.
pub(crate) fn is_symmetry(symmetry: &Symmetry, equations: &[Polynomial]) -> bool {
    let mut sources: Vec<_> = symmetry.0.iter().map(|entry| entry.0).collect();
    sort::by(&mut sources, Ord::cmp);
    let term = |(monomial, c): (&Monomial, &Number)| {
        monomial.powers().fold((Monomial::default(), c.clone()), |(product, c), (j, power)| {
            let (source, negated) = symmetry.0[j];
            (
                product.times(&Monomial::power(source, power)),
                if negated && power % 2 == 1 { -c } else { c },
            )
        })
    };
    let is_kept = |f: &Polynomial| {
        let image: Polynomial = f.iter().map(term).collect();
        let pairs = |g: &Polynomial, test: fn((&Number, &Number)) -> bool| {
            image.values().zip(g.values()).all(test)
        };
        let mut alike = equations.iter().filter(|g| g.keys().eq(image.keys()));
        alike.any(|g| pairs(g, |(a, b)| (a - b).is_zero()) || pairs(g, |(a, b)| (a + b).is_zero()))
    };
    sources.into_iter().eq(0..symmetry.0.len()) && equations.iter().all(is_kept)
}

/// What takes `from` to `to`, if their coordinates are the same but for order and sign.
fn matching(from: &[Complex64], to: &[Complex64]) -> Option<Symmetry> {
    let mut taken = vec![false; from.len()];
    let source = |(j, y): (usize, &Complex64)| {
        let is = |x: Complex64| (x - y).l1_norm() <= 1e-8 * y.l1_norm() + 1e-14;
        let mut free = std::iter::once(j).chain(0..from.len()).filter(|&i| !taken[i]);
        let found = free.find(|&i| is(from[i]) || is(-from[i]))?;
        taken[found] = true;
        Some((found, !is(from[found])))
    };
    to.iter().enumerate().map(source).collect::<Option<_>>().map(Symmetry)
}
