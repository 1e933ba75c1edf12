//! A set of roots, by its orbits.

use num_complex::Complex64;

use super::Symmetry;
use crate::path::Coordinate;
use crate::{cluster, sort};

/// A set of roots, as one of each orbit and the symmetries that give the rest.
#[derive(Clone, Debug)]
pub(crate) struct Orbits {
    unknowns: usize,
    representatives: Vec<Complex64>,
    group: Vec<Symmetry>,
    /// A representative and a symmetry, for each root that is not itself a representative.
    images: Vec<(usize, usize)>,
}

impl Orbits {
    /// `representatives` holds the coordinates of one root after another.
    pub fn without_symmetry(unknowns: usize, representatives: Vec<Complex64>) -> Self {
        Self { unknowns, representatives, group: Vec::new(), images: Vec::new() }
    }

    /// The orbits of refined `roots`, which may repeat. They keep their order.
    pub fn of(unknowns: usize, roots: &[Vec<Coordinate>], group: Vec<Symmetry>) -> Self {
        let (firsts, size) = (cluster_images(roots, &group), group.len() + 1);
        let mut orbits = Self { group, ..Self::without_symmetry(unknowns, Vec::new()) };
        for (root, base) in
            roots.iter().zip((0..).step_by(size)).filter(|&(_, base)| firsts[base] == base)
        {
            let (k, distinct) =
                (orbits.paths(), |member: &usize| firsts[base + 1 + member] == base + 1 + member);
            orbits.images.extend((0..size - 1).filter(distinct).map(|member| (k, member)));
            orbits.representatives.extend(root.iter().map(|x| x.value));
        }
        orbits
    }

    /// The same under a large `group`, in which most of `roots` are images of others.
    pub fn of_few(unknowns: usize, roots: &[Vec<Coordinate>], group: Vec<Symmetry>) -> Self {
        // No symmetry changes the sum of the moduli, so only roots that share it can share an
        // orbit.
        let size = |root: &[Coordinate]| root.iter().map(|x| x.value.l1_norm()).sum::<f64>();
        let mut sorted: Vec<_> = roots.iter().map(|root| (size(root), root)).collect();
        sort::by_size(&mut sorted, |root| root.0);
        let mut firsts: Vec<Vec<Coordinate>> = Vec::new();
        for alike in sorted.chunk_by(|a, b| b.0 - a.0 <= 1e-7 * b.0) {
            let mut rest: Vec<_> = alike.iter().map(|root| root.1).collect();
            while let Some(first) = rest.pop() {
                for image in group.iter().map(|member| member.image(first)) {
                    rest.retain(|root| !root.iter().zip(&image).all(|(x, y)| x.meets(y)));
                }
                firsts.push(first.clone());
            }
        }
        Self::of(unknowns, &firsts, group)
    }

    /// The number of orbits.
    pub fn paths(&self) -> usize {
        self.representatives.len() / self.unknowns.max(1)
    }

    pub fn roots(&self) -> usize {
        self.paths() + self.images.len()
    }

    pub fn representatives(&self) -> &[Complex64] {
        &self.representatives
    }

    pub fn representative(&self, k: usize) -> &[Complex64] {
        &self.representatives[k * self.unknowns..][..self.unknowns]
    }

    /// Root `k` of all: the representatives come first.
    pub fn root(&self, k: usize) -> Vec<Complex64> {
        let Some(image) = k.checked_sub(self.paths()) else {
            return self.representative(k).to_vec();
        };
        let (origin, member) = self.images[image];
        self.group[member].image_of_values(self.representative(origin))
    }

    /// The representative of root `k`.
    pub fn origin(&self, k: usize) -> usize {
        k.checked_sub(self.paths()).map_or(k, |image| self.images[image].0)
    }

    pub fn group(&self) -> &[Symmetry] {
        &self.group
    }

    pub fn images(&self) -> impl Iterator<Item = (usize, &Symmetry)> {
        self.images.iter().map(|&(k, member)| (k, &self.group[member]))
    }

    /// A few of the roots, each followed by `params`: points to choose an elimination order at.
    pub fn samples(&self, params: &[Complex64]) -> Vec<Vec<Complex64>> {
        let chosen = (0..self.paths()).step_by(self.paths().div_ceil(4).max(1));
        chosen.map(|k| [self.representative(k), params].concat()).collect()
    }
}

/// The clusters of a list in which each root is followed by its images.
fn cluster_images(roots: &[Vec<Coordinate>], group: &[Symmetry]) -> Vec<usize> {
    let mut all = Vec::new();
    for root in roots {
        all.push(root.clone());
        all.extend(group.iter().map(|member| member.image(root)));
    }
    cluster::of_coordinates(&all)
}
