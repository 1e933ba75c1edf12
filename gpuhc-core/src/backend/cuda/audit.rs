//! Compares the kernel with the CPU path by path.
//!
//! Comparing roots is not enough: the CPU would rescue every path of a broken kernel.

use super::{Precision, lock};
use crate::Result;
use crate::backend::{Batch, cpu};
use crate::options::audit::Audit;
use crate::path::{Coordinate, Leg, Path, Rung, Status};

/// Two ends of one path differ by at most this, relatively. It allows for `f32`.
const SAME_END: f64 = 1e-3;

pub(super) fn watch(
    audit: &Audit,
    batch: &Batch,
    paths: &mut [&mut Path],
    leg: Leg,
    on_gpu: impl FnOnce(&Batch, &mut [&mut Path]) -> Result<()>,
) -> Result<()> {
    let first = if audit.first == Precision::Single { Rung::Single } else { Rung::Double };
    paths.iter_mut().for_each(|path| path.rung = first);
    let mut twins: Vec<Path> = paths.iter().map(|path| (**path).clone()).collect();
    let unmetered = Batch { meter: None, ..*batch };
    cpu::track(&unmetered, &mut twins.iter_mut().collect::<Vec<_>>(), leg, Rung::Pivoted);
    on_gpu(batch, paths)?;

    // Where the steps differ, one may pause on its way to where the other has landed.
    let mut ends: Vec<Path> = paths.iter().map(|path| (**path).clone()).collect();
    let behind = ends.iter_mut().zip(&mut twins).filter_map(|(a, b)| match (a.status, b.status) {
        (Status::Paused, Status::Landed) => Some(a),
        (Status::Landed, Status::Paused) => Some(b),
        _ => None,
    });
    cpu::track(
        &unmetered,
        &mut behind.collect::<Vec<_>>(),
        Leg { pause: 0.0, ..leg },
        Rung::Pivoted,
    );

    let mut tally = lock(&audit.tally);
    for (path, twin) in ends.iter().zip(&twins) {
        let agreed = agree(path, twin);
        tally.paths += 1;
        tally.unaided += usize::from(path.status != Status::Waiting && path.rung == first);
        tally.agreed += usize::from(agreed);
        tally.in_step += usize::from(agreed && path.steps == twin.steps);
    }
    Ok(())
}

fn agree(path: &Path, twin: &Path) -> bool {
    let near = |(a, b): (&Coordinate, &Coordinate)| {
        (a.value - b.value).norm() <= SAME_END * (1.0 + b.value.norm())
    };
    let anywhere = path.status == Status::Dropped;
    path.status == twin.status && (anywhere || path.x.iter().zip(&twin.x).all(near))
}
