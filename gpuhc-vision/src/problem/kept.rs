//! Each problem's solver, which lasts as long as the process.

use std::any::{Any, TypeId};
use std::sync::{Arc, PoisonError, RwLock};

use gpuhc_core::{Result, Solver};

use crate::Problem;

/// The solver of `P`, built on first use.
pub(super) fn kept_solver<P: Problem>() -> Result<Arc<Solver<P::Block>>> {
    type Kept = (TypeId, Arc<dyn Any + Send + Sync>);
    static KEPT: RwLock<Vec<Kept>> = RwLock::new(Vec::new());
    let find = |kept: &[Kept]| {
        let (_, solver) = kept.iter().find(|(id, _)| *id == TypeId::of::<P>())?;
        solver.clone().downcast().ok()
    };
    if let Some(solver) = find(&KEPT.read().unwrap_or_else(PoisonError::into_inner)) {
        return Ok(solver);
    }
    // No lock is held here: building uses rayon, whose threads may steal a job that comes this way.
    let solver = Arc::new(P::solver()?);
    let mut kept = KEPT.write().unwrap_or_else(PoisonError::into_inner);
    Ok(find(&kept).unwrap_or_else(|| {
        kept.push((TypeId::of::<P>(), solver.clone()));
        solver
    }))
}
