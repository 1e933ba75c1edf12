//! The CPU back end: one path per SIMD lane, from one source for every instruction set.

mod complex;
mod corrector;
mod elimination;
mod form;
mod interpreter;
mod krawczyk;
mod lanes;
mod lu;
mod nearest;
mod pair;
mod parameters;
mod predictor;
mod program;
mod programs;
#[cfg(feature = "probe")]
pub mod rates;
mod refiner;
mod step_control;
mod stepper;
#[cfg(feature = "cuda")]
pub(super) mod traced;
mod tracker;

use fearless_simd::Level;
use gpuhc_algebra::DoubleDouble;

use self::lanes::{Alone, Bits, Doubles, Float, Lanes, Running, Singles, Vectorised};
pub(super) use self::programs::Programs;
use super::step_rule::StepRule;
use super::threads::share_out;
use super::{Advance, Batch};
use crate::path::{Leg, Path, Rung, waiting};
use crate::{Result, Simd};

/// The precisions of refinement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Double,
    Extended,
}

/// Evaluates `$work` with `$token` for the instruction set, and its types of lanes as `$single`
/// and `$double`. An instruction set that the processor lacks falls back to one lane.
macro_rules! dispatch {
    ($simd:expr, |$token:ident, $single:ident, $double:ident| $work:expr) => {{
        match $simd {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Simd::Avx512 if Simd::Avx512.is_available() => {
                dispatch!(@ as_avx512, Avx512, $token, $single, $double, $work)
            }
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Simd::Avx2 if Simd::Avx2.is_available() => {
                dispatch!(@ as_avx2, Avx2, $token, $single, $double, $work)
            }
            #[cfg(target_arch = "aarch64")]
            Simd::Neon if Simd::Neon.is_available() => {
                dispatch!(@ as_neon, Neon, $token, $single, $double, $work)
            }
            _ => {
                #[allow(dead_code)]
                type $single = Alone;
                #[allow(dead_code)]
                type $double = Alone;
                let $token = ();
                $work
            }
        }
    }};
    (@ $get:ident, $level:ident, $token:ident, $single:ident, $double:ident, $work:expr) => {{
        #[allow(dead_code)]
        type $single = pair::Pair<Singles<fearless_simd::$level>>;
        #[allow(dead_code)]
        type $double = Doubles<fearless_simd::$level>;
        let $token = Vectorised(Level::new().$get().expect("its availability was checked"));
        $work
    }};
}

#[cfg(feature = "probe")]
use dispatch;

/// The lanes of this machine's cores.
pub(super) struct Cpu;

impl Advance for Cpu {
    fn advance(&self, batch: &Batch, paths: &mut [&mut Path], leg: Leg) -> Result<()> {
        let mut batch = *batch;
        for rung in Rung::ALL.into_iter().filter(|&rung| rung <= leg.top || leg.bridge) {
            let mut due = waiting(paths, rung);
            if due.is_empty() {
                continue;
            }
            track(&batch, &mut due, rung, (&StepRule::new(rung, leg), leg));
            batch.meter = None;
            due.into_iter().for_each(|path| path.climb(leg));
        }
        Ok(())
    }
}

fn on<V: Running>(token: V::Token, batch: &Batch, paths: &mut [&mut Path], way: (&StepRule, Leg)) {
    share_out(paths, 2 * V::COUNT, |queue| tracker::work::<V>(token, batch, queue, way));
}

/// Moves `paths` in the precision of `rung`.
pub(super) fn track(batch: &Batch, paths: &mut [&mut Path], rung: Rung, way: (&StepRule, Leg)) {
    if !cfg!(optimised) {
        super::unoptimised::notice(paths.len() as u64 * batch.tracker.homotopy.size());
    }
    dispatch!(batch.options.simd, |token, S, D| match rung {
        Rung::Single if batch.real => on::<<S as Realisable>::Real>(token, batch, paths, way),
        Rung::Single => on::<S>(token, batch, paths, way),
        Rung::Double | Rung::Pivoted => on::<D>(token, batch, paths, way),
        Rung::Extended | Rung::ExtendedPivoted => on::<DoubleDouble<D>>(token, batch, paths, way),
    })
}

/// Lanes that have a form for real numbers.
trait Realisable: Lanes {
    type Real: Running<Token = Self::Token>;
}

impl<F: Float<Mask = Bits>> Realisable for pair::Pair<F> {
    type Real = pair::Pair<F, true>;
}

impl Realisable for Alone {
    type Real = Self;
}

/// For each of the `queries`, the places of its `count` nearest `points`, the nearest first. Both
/// are rows of `width` numbers. A query that is too large has fewer.
pub(crate) fn nearest(
    simd: Simd,
    points: &[f64],
    queries: &[f64],
    width: usize,
    count: usize,
) -> Vec<Vec<usize>> {
    dispatch!(simd, |token, S, D| nearest::search::<S>(token, points, queries, width, count))
}

pub(super) fn refine(batch: &Batch, paths: &mut [&mut Path], leg: Leg, precision: Precision) {
    fn on<V: Running>(
        token: V::Token,
        batch: &Batch,
        paths: &mut [&mut Path],
        leg: Leg,
        share: usize,
    ) {
        share_out(paths, share * V::COUNT, |queue| refiner::work::<V>(token, batch, queue, leg));
    }
    dispatch!(batch.options.simd, |token, S, D| match precision {
        Precision::Double => on::<D>(token, batch, paths, leg, 16),
        Precision::Extended => on::<DoubleDouble<D>>(token, batch, paths, leg, 2),
    })
}

pub(super) fn verify(batch: &Batch, paths: &mut [&mut Path]) {
    dispatch!(batch.options.simd, |token, S, D| {
        share_out(paths, 8 * D::COUNT, |queue| krawczyk::work::<D>(token, batch, queue))
    })
}
