//! The rates that the benchmarks compare with the processor's peak, in fused multiply-adds of one
//! `f32` vector per nanosecond.

use std::sync::Arc;
use std::time::Instant;

use gpuhc_algebra::generic;

pub use crate::backend::rates::{dense_solve, fma_peak};
use crate::backend::{on_threads, rates};
use crate::family::Family;
use crate::homotopy::Route;
use crate::path::{Leg, Path, Rung};
use crate::run::Run;
use crate::{Backend, Options, StartSystem, System};

/// Whole steps of the fastest rung, between generic parameters of a family. `None` if `start` does
/// not fit `system`, or that rung has no fixed order of elimination.
pub fn step(system: &System, start: &StartSystem) -> Option<f64> {
    let run = Run::for_start(&Options::new().threads(1).backend(Backend::Cpu));
    let family = Family::restore(&Arc::new(system.clone()), start.clone(), &run).ok()??;
    let operations = rates::step_operations(&family.tracker)?;
    let route = |route: usize| {
        let target: Vec<_> = (0..start.params.len()).map(|k| generic(1000 * route + k)).collect();
        Route::between(&start.params, &target)
    };
    let routes: Vec<_> = (0..4096_usize.div_ceil(start.paths())).map(route).collect();
    let batch = run.batch(&family.tracker, &routes, 0);
    let once = || {
        let roots = |route| {
            start.roots.chunks(start.unknowns).map(move |x| Path::new(route, x, 1.0, Rung::Single))
        };
        let mut paths: Vec<_> = (0..routes.len()).flat_map(roots).collect();
        let clock = Instant::now();
        batch.advance(&mut Vec::from_iter(&mut paths), Leg::direct(0, Rung::Single))?;
        let steps: u32 = paths.iter().map(|path| path.steps).sum();
        Ok(f64::from(steps) * operations / clock.elapsed().as_nanos() as f64)
    };
    (0..5).filter_map(|_| on_threads(&run.options, once).ok()).reduce(f64::max)
}
