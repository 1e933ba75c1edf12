//! A result before it has a type, as the solver's stages pass it on.

use std::cmp::Reverse;

use num_complex::Complex64;

use crate::{Certificate, Outcome, StartKind};

/// One isolated root, before it has a type.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Point {
    pub x: Vec<Complex64>,
    pub multiplicity: usize,
    pub certificate: Option<Certificate>,
}

impl Point {
    pub fn is_singular(&self) -> bool {
        self.multiplicity > 1
    }

    /// An imaginary part within the root's error has been set to 0.
    pub fn is_real(&self) -> bool {
        self.x.iter().all(|x| x.im == 0.0)
    }
}

/// What was found for one instance, before it has a type.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Findings {
    pub points: Vec<Point>,
    pub outcomes: Vec<Outcome>,
    pub start: StartKind,
    /// The start system may itself lack roots.
    pub short_start: bool,
    /// A component is known of although no path need have ended on it.
    pub known_component: bool,
}

impl Findings {
    pub fn count(&self, outcome: Outcome) -> usize {
        self.outcomes.iter().filter(|&&o| o == outcome).count()
    }

    /// One root after another.
    pub fn coordinates(&self) -> Vec<Complex64> {
        self.points.iter().flat_map(|point| &point.x).copied().collect()
    }

    pub fn has_component(&self) -> bool {
        self.known_component || self.outcomes.contains(&Outcome::OnComponent)
    }

    /// Of two solves of one instance, the one that settled more.
    pub fn or_better(self, other: Self) -> Self {
        let merit = |found: &Self| {
            let open = found.count(Outcome::Failed) + found.count(Outcome::Cancelled);
            (found.points.iter().map(|point| point.multiplicity).sum::<usize>(), Reverse(open))
        };
        if merit(&other) > merit(&self) { other } else { self }
    }

    /// Removes some roots, and gives their paths another outcome.
    pub fn remove(&mut self, outcome: Outcome, mut unfit: impl FnMut(&mut Point) -> bool) {
        // The regular roots are in the order of their paths; singular paths are interchangeable.
        let mut regular = 0;
        self.points.retain_mut(|point| {
            let (own, skipped) = if point.is_singular() {
                (Outcome::Singular, 0)
            } else {
                (Outcome::Regular, regular)
            };
            let paths =
                self.outcomes.iter_mut().enumerate().skip(skipped).filter(|path| *path.1 == own);
            let removed = unfit(point);
            for (index, path) in paths.take(point.multiplicity) {
                regular = if point.is_singular() { regular } else { index + 1 };
                *path = if removed { outcome } else { own };
            }
            !removed
        });
    }
}
