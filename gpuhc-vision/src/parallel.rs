//! Work on each instance, shared among threads.

/// Fewer items than this take less time than waking a thread.
const GRAIN: usize = 128;

/// Maps `items` in order, on at most `threads` threads: 0 for all.
pub(crate) fn map<T: Sync, U: Send>(
    threads: usize,
    items: &[T],
    f: impl Fn(&T) -> U + Sync,
) -> Vec<U> {
    let size = if threads == 0 { GRAIN } else { items.len().div_ceil(threads).max(GRAIN) };
    let share = |items: &[T]| items.iter().map(&f).collect::<Vec<_>>();
    gpuhc_core::parallel::map(items.chunks(size), share).into_iter().flatten().collect()
}
