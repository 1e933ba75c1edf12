//! Tells the user of a debug build why it is slow.

use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Paths times the size of their homotopy: up to a second without optimisation.
const NOTICEABLE: u64 = 200_000;
/// What the rest of a small solve counts for.
const OVERHEAD: u64 = 200;

const NOTICE: &str = "note: gpuhc was compiled without optimisation, which makes it about 100 times \
    slower. Build with `--release`, or put `[profile.dev.package.\"*\"]` and `opt-level = 2` in Cargo.toml.";

/// Says so once, when the work of this process, with that which is about to begin, is noticeable.
pub(super) fn notice(work: u64) {
    static DONE: AtomicU64 = AtomicU64::new(0);
    let work = work + OVERHEAD;
    let before = DONE.fetch_add(work, Relaxed);
    if before < NOTICEABLE && before + work >= NOTICEABLE {
        // A closed stream is no reason to fail a solve.
        let _ = writeln!(std::io::stderr(), "{NOTICE}");
    }
}
