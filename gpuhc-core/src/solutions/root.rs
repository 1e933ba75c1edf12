//! One root of a result.

use std::fmt;

use num_complex::Complex64;

use super::Point;
use crate::{Certificate, Solutions, System, Variables, residual};

/// The iterator of [`Solutions::iter`].
pub struct Roots<'a, S> {
    pub(super) solutions: &'a Solutions<S>,
    pub(super) points: std::slice::Iter<'a, Point>,
}

impl<'a, S> Iterator for Roots<'a, S> {
    type Item = Root<'a, S>;

    fn next(&mut self) -> Option<Root<'a, S>> {
        Some(Root { solutions: self.solutions, point: self.points.next()? })
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.points.size_hint()
    }
}

impl<S> ExactSizeIterator for Roots<'_, S> {}

/// One isolated root.
pub struct Root<'a, S = System> {
    solutions: &'a Solutions<S>,
    point: &'a Point,
}

impl<'a, S: Variables> Root<'a, S> {
    /// The coordinates, in the order of [`System::variables`].
    pub fn x(&self) -> &'a [Complex64] {
        &self.point.x
    }

    /// The root as the system's unknowns.
    pub fn complex(&self) -> S::Unknowns<Complex64> {
        S::unknowns(self.x())
    }

    /// The root as the system's unknowns, if it is real.
    pub fn real(&self) -> Option<S::Unknowns<f64>> {
        self.is_real().then(|| S::unknowns(&self.x().iter().map(|x| x.re).collect::<Vec<_>>()))
    }

    /// Whether every imaginary part is within the root's numerical error of 0.
    pub fn is_real(&self) -> bool {
        self.point.is_real()
    }

    /// Whether the Jacobian is singular here.
    pub fn is_singular(&self) -> bool {
        self.point.is_singular()
    }

    /// The multiplicity: 1 for a regular root.
    pub fn multiplicity(&self) -> usize {
        self.point.multiplicity
    }

    /// The largest value of an equation at [`x`](Self::x), relative to the sum of the sizes of
    /// its terms. It is computed on each call.
    pub fn residual(&self) -> f64 {
        residual::relative(self.solutions.system.tables(), &self.solutions.params, self.x())
    }

    /// The proof that this is a root, if [`Options::certify`](field@crate::Options::certify) was
    /// set and the proof went through.
    pub fn certificate(&self) -> Option<&'a Certificate> {
        self.point.certificate.as_ref()
    }
}

impl<S> fmt::Debug for Root<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.point.fmt(f)
    }
}
