//! Anchors: solved instances, from which one real path leads to a root of an instance like them.
//!
//! The method is that of Hruby, Duff, Leykin and Pajdla, "Learning to Solve Hard Minimal Problems".

mod choose;
mod file;
mod follow;
mod table;

use std::marker::PhantomData;
use std::sync::Arc;

use self::follow::Anchored;
use self::table::Table;
use crate::solver::given;
use crate::{Options, Parameters, PolySystem, Result, Solutions, System, Variables};

/// Finds some real roots of an instance, far faster than a [`Solver`](crate::Solver) finds all.
///
/// An instance is reached from the few solved examples that are most like it, each along one real
/// path. Many such paths lead nowhere, so a result is never complete, and is often
/// empty. That suits RANSAC. It works best where parameters and unknowns are of order one, and
/// symmetries have been normalised away.
///
/// ```
/// # use gpuhc_core::{Anchors, Options, polysystem};
/// polysystem! {
///     struct Cubic {
///         unknowns { x }
///         params { p, q }
///         equations { x^3 + p * x == q; }
///     }
/// }
///
/// let example = |k: u8| {
///     let (x, p) = (f64::from(k).sin(), 2.0 + f64::from(k).cos());
///     (CubicParams { p, q: x * x * x + p * x }, CubicUnknowns { x })
/// };
/// let examples: Vec<_> = (0..100).map(example).collect();
/// let anchors = Anchors::<Cubic>::from_examples(&examples, 10, Options::new())?;
/// let roots = anchors.solve(&CubicParams { p: 2.0, q: 3.0 })?;
/// assert!(roots.real().any(|root| (root.x - 1.0).abs() < 1e-12) && !roots.is_complete());
/// # Ok::<(), gpuhc_core::Error>(())
/// ```
pub struct Anchors<S = System> {
    anchored: Anchored,
    block: PhantomData<fn() -> S>,
}

impl<S: PolySystem> Anchors<S> {
    /// Chooses up to `count` of the `examples`: those from which most of the others are reached.
    /// An example is an instance with its wanted root; fifty for each anchor are plenty.
    ///
    /// # Errors
    /// If there is no example, or one is not real, or is no root.
    pub fn from_examples<P: Parameters<S>>(
        examples: &[(P, S::Unknowns<f64>)],
        count: usize,
        options: Options,
    ) -> Result<Self> {
        let seeds = given::seeds::<S, P, f64>(S::system(), examples);
        choose::choose(S::system(), seeds, count, options).map(Self::of)
    }

    /// The inverse of [`to_bytes`](Self::to_bytes).
    ///
    /// # Errors
    /// If the bytes are damaged, or were made for another system.
    pub fn from_bytes(bytes: &[u8], options: Options) -> Result<Self> {
        Self::restore(S::system(), bytes, options)
    }
}

impl System {
    /// As [`Anchors::from_examples`].
    pub fn anchors<P: Parameters<Self>>(
        &self,
        examples: &[(P, Vec<f64>)],
        count: usize,
        options: Options,
    ) -> Result<Anchors> {
        choose::choose(self, given::seeds::<Self, P, f64>(self, examples), count, options)
            .map(Anchors::of)
    }

    /// As [`Anchors::from_bytes`].
    pub fn anchors_from_bytes(&self, bytes: &[u8], options: Options) -> Result<Anchors> {
        Anchors::restore(self, bytes, options)
    }
}

impl<S: Variables> Anchors<S> {
    /// Some real roots of one instance. A path that led to none, or to one that another path found,
    /// counts as dropped.
    pub fn solve<P: Parameters<S>>(&self, params: &P) -> Result<Solutions<S>> {
        Ok(self.solve_batch(std::slice::from_ref(params))?.swap_remove(0))
    }

    /// The same for each instance, in order. Only a batch fills the SIMD lanes.
    pub fn solve_batch<P: Parameters<S>>(&self, instances: &[P]) -> Result<Vec<Solutions<S>>> {
        let system = &self.anchored.system;
        let mut instances: Vec<_> = instances.iter().map(|p| given::scalars(system, p)).collect();
        let each = self.anchored.solve(&mut instances)?.into_iter().zip(instances);
        Ok(each.map(|(found, params)| Solutions::new(found, Arc::clone(system), params)).collect())
    }

    /// Sets how many anchors an instance tries, from 1 to 1,024. By default it is 8.
    #[must_use]
    pub fn tries(mut self, tries: usize) -> Self {
        self.anchored.tries = tries.clamp(1, 1024);
        self
    }

    /// The same anchors with other options. This is cheap.
    pub fn reconfigured(&self, options: Options) -> Result<Self> {
        self.anchored.reconfigured(options).map(Self::of)
    }

    /// The anchors in a versioned format, which is the same on every machine.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.anchored.table.to_bytes(&self.anchored.system)
    }

    fn of(anchored: Anchored) -> Self {
        Self { anchored, block: PhantomData }
    }

    fn restore(system: &System, bytes: &[u8], options: Options) -> Result<Self> {
        Anchored::new(system, Table::from_bytes(bytes, system)?, options).map(Self::of)
    }
}

impl<S> Clone for Anchors<S> {
    fn clone(&self) -> Self {
        Self { anchored: self.anchored.clone(), block: PhantomData }
    }
}

impl<S> std::fmt::Debug for Anchors<S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (count, tries) = (self.anchored.table.anchors.len(), self.anchored.tries);
        f.debug_struct("Anchors")
            .field("count", &count)
            .field("tries", &tries)
            .finish_non_exhaustive()
    }
}
