//! What stays on the devices as long as its solver lives: the term tables and the start roots.

use std::collections::hash_map::{Entry, HashMap};
use std::fmt;
use std::sync::Mutex;

use gpuhc_algebra::{Limits, TermTables, expand};
use gpuhc_kernels::{Precision, Residents, Schedule, pack_complex, pack_words, segment_degree};
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::device::lock;
use super::driver::Outcome;
use super::queue::{Buffer, Queue};
use crate::homotopy::Homotopy;
use crate::path::Path;

/// Start roots past this many coordinates go with each launch, to be cut to fit as it is.
const RESIDENT_COORDINATES: usize = 1 << 18;

pub(super) struct DeviceTables {
    pub(super) terms: TermTables,
    pub(super) schedule: Schedule,
    /// Of the coefficients, in `t`.
    pub(super) degree: usize,
    roots: Vec<Complex64>,
    /// Each root's index, by its [`key`].
    indices: FxHashMap<u64, usize>,
    /// By the device's ordinal.
    uploads: Mutex<HashMap<(i32, Precision), [Buffer; 4]>>,
}

impl DeviceTables {
    /// Every instance of a solver starts from the same roots, so those of the first are kept.
    pub(super) fn new(homotopy: &Homotopy, paths: &[&mut Path]) -> Result<Self, String> {
        let terms = homotopy.terms.clone().map_or_else(|| tabulate(homotopy), Ok)?;
        let schedule = Schedule::new(&terms, homotopy.unknowns).map_err(|why| why.to_string())?;
        let first = paths.iter().take_while(|path| path.route == paths[0].route);
        let kept = first.take(RESIDENT_COORDINATES / homotopy.unknowns);
        Ok(Self {
            degree: segment_degree(&terms.coefficients, homotopy.params),
            indices: kept.clone().map(|path| key(path)).zip(0..).collect(),
            roots: kept.flat_map(|path| path.x.iter().map(|x| x.value)).collect(),
            uploads: Mutex::default(),
            terms,
            schedule,
        })
    }

    pub(super) fn root_count(&self) -> usize {
        self.roots.len() / self.schedule.unknowns
    }

    /// The resident root that `path` stands on, if it does.
    pub(super) fn root_of(&self, path: &Path) -> Option<usize> {
        let (n, index) = (self.schedule.unknowns, *self.indices.get(&key(path))?);
        path.x.iter().map(|x| &x.value).eq(&self.roots[index * n..][..n]).then_some(index)
    }

    /// The copies on the queue's device, which the first call makes.
    pub(super) fn on(&self, queue: &Queue, precision: Precision) -> Outcome<Residents> {
        let mut uploads = lock(&self.uploads);
        let copies = match uploads.entry((queue.gpu.ordinal, precision)) {
            Entry::Occupied(copies) => copies.into_mut(),
            Entry::Vacant(place) => {
                let (mut scalars, mut roots) = (Vec::new(), Vec::new());
                pack_complex(precision, self.terms.scalars.iter().map(|s| s.value()), &mut scalars);
                pack_complex(precision, self.roots.iter().copied(), &mut roots);
                place.insert([
                    queue.upload(
                        &pack_words(self.schedule.terms.as_flattened()).collect::<Vec<_>>(),
                    )?,
                    queue.upload(&pack_words(&self.schedule.entries).collect::<Vec<_>>())?,
                    queue.upload(&scalars)?,
                    queue.upload(&roots)?,
                ])
            }
        };
        let [terms, entries, scalars, roots] = copies.each_ref().map(|buffer| buffer.address);
        Ok(Residents { terms, entries, scalars, roots })
    }
}

fn key(path: &Path) -> u64 {
    let words = path.x.iter().map(|x| x.value.re.to_bits() ^ x.value.im.to_bits().rotate_left(32));
    words.fold(0, |key, word| key.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(5) ^ word)
}

/// The tables of a homotopy that is not a block as written: scaled, squared up, or joined to a
/// start system.
fn tabulate(homotopy: &Homotopy) -> Result<TermTables, String> {
    let ((mut graph, inputs), n) = (homotopy.graph(), homotopy.unknowns);
    let h = homotopy.tape.replay_first(n, &mut graph, &inputs);
    let expanded = expand(&mut graph, &h, n, Limits::default()).map_err(|(_, error)| {
        format!("the homotopy cannot be expanded into the kernel's terms: {error}")
    })?;
    Ok(TermTables::new(&mut graph, &expanded, n, homotopy.params))
}

impl fmt::Debug for DeviceTables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DeviceTables").finish_non_exhaustive()
    }
}
