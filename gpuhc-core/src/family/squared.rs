//! A family with as many equations as unknowns, before it has roots.

use std::sync::Arc;

use gpuhc_algebra::{Graph, Polynomial, Shape};
use num_complex::Complex64;

use super::Family;
use super::deflation::deflate;
use super::weights::Weights;
use crate::backend::Tracker;
use crate::homotopy::{Homotopy, Motion};
use crate::run::Run;
use crate::square::Squaring;
use crate::symmetry::{Orbits, Symmetry, is_symmetry, sign_symmetries};
use crate::{Result, StartSystem, System};

pub(super) struct Squared {
    pub system: Arc<System>,
    pub signs: Vec<Symmetry>,
    /// Whether its squaring is an unmixed one that differs from the plain one.
    pub unmixed: bool,
    pub squaring: Squaring,
}

impl Squared {
    pub fn new(system: &Arc<System>, unmixed: bool) -> Result<Self> {
        let tables = system.tables();
        let (equations, n) = (tables.supports(), tables.shape.unknowns);
        let plain = Squaring::new(&equations, n)?;
        let squaring =
            if unmixed { Squaring::unmixed(tables, system.reciprocals())? } else { plain.clone() };
        // A surplus equation may be in no sum.
        let signs = sign_symmetries(&[squaring.polynomials(&equations), equations].concat(), n);
        Ok(Self { system: system.clone(), signs, unmixed: squaring != plain, squaring })
    }

    pub fn unknowns(&self) -> usize {
        self.system.tables().shape.unknowns
    }

    pub fn polynomials(&self, params: &[Complex64]) -> Vec<Polynomial> {
        self.squaring.polynomials(&self.system.tables().polynomials(params))
    }

    /// The test of a symmetry, of the equations and of their square system, at generic `params`.
    pub fn symmetry_test(&self, params: &[Complex64]) -> impl Fn(&Symmetry) -> bool {
        let systems = std::cell::LazyCell::new(|| {
            [self.system.tables().polynomials(params), self.polynomials(params)]
        });
        move |symmetry| systems.iter().all(|equations| is_symmetry(symmetry, equations))
    }

    pub fn homotopy(&self) -> Homotopy {
        let tables = self.system.tables();
        let Shape { equations, unknowns, params } = tables.shape;
        if equations == unknowns {
            return Homotopy {
                tape: tables.tape.clone(),
                #[cfg(feature = "cuda")]
                terms: Some(tables.terms.clone()),
                unknowns,
                params,
                motion: Motion::Straight,
            };
        }
        let mut graph = Graph::new();
        let inputs: Vec<_> = (0..unknowns + params).map(|k| graph.input(k)).collect();
        let written = tables.equations(&mut graph, &inputs[..unknowns], &inputs[unknowns..]);
        let h = self.squaring.expressions(&mut graph, &written);
        Homotopy::new(&mut graph, &h, params, Motion::Straight)
    }

    /// A tracker that needs no roots to be made, and pivots at every step.
    pub fn pivoting(&self) -> Tracker {
        Tracker::new(self.homotopy(), Vec::new())
    }

    /// A tracker whose order of elimination suits `roots` at `base`.
    pub fn planned(&self, base: &[Complex64], roots: &Orbits) -> Tracker {
        Tracker::new(self.homotopy(), roots.samples(base))
    }

    /// `None` if a multiple root of `start` cannot be tracked.
    pub fn with_roots(
        self,
        start: StartSystem,
        orbits: Orbits,
        tracker: Tracker,
        run: &Run,
    ) -> Option<Family> {
        let deflated = deflate(&tracker.homotopy, &start.params, &start.multiple, run)?;
        let weights = Weights::new(self.system.tables(), &start.params);
        Some(Family {
            squaring: self.squaring,
            system: self.system,
            start,
            tracker,
            orbits,
            weights,
            deflated,
        })
    }
}
