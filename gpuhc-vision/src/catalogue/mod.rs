//! Every problem by its name, on rows of numbers and with random scenes: for the command, the tests
//! and the benchmarks.

mod absolute;
mod anchors;
mod entry;
mod estimation;
mod format;
mod generalized;
mod recall;
mod record;
mod relative;
mod sightings;
mod stage;
mod triangulation;
mod trifocal;

use std::sync::OnceLock;

pub use anchors::{ANCHORS, find_anchors};
pub use entry::Entry;
pub use estimation::Estimation;
pub use format::Width;
pub use recall::{Recall, Scene};
pub use record::{Record, status};
pub use sightings::{Sightings, mount_of};
pub use stage::Kind;

/// The catalogue.
pub fn problems() -> &'static [Entry] {
    use crate::{absolute, generalized, relative, triangulation, trifocal};
    // A static that named the entries would have all their code compiled into every test.
    static ALL: OnceLock<Vec<Entry>> = OnceLock::new();
    ALL.get_or_init(|| {
        let folders: [&[Entry]; 5] = [
            absolute::entries!(),
            relative::entries!(),
            trifocal::entries!(),
            generalized::entries!(),
            triangulation::entries!(),
        ];
        folders.concat()
    })
}

/// The problem with this name.
pub fn find(name: &str) -> Option<&'static Entry> {
    problems().iter().find(|entry| entry.name == name)
}
