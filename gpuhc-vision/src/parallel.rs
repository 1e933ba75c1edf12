//! Work on each instance, shared among threads.

use rayon::prelude::*;

/// Fewer items than this take less time than waking a thread.
const GRAIN: usize = 128;

/// Boxed, so that rayon's machinery is compiled once and not for every problem.
type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

/// Maps `items` in order, on at most `threads` threads: 0 for all.
pub(crate) fn map<T: Sync, U: Send>(
    threads: usize,
    items: &[T],
    f: impl Fn(&T) -> U + Sync,
) -> Vec<U> {
    let share = if threads == 0 { GRAIN } else { items.len().div_ceil(threads).max(GRAIN) };
    let (mut results, f): (Vec<Option<U>>, _) = (items.iter().map(|_| None).collect(), &f);
    let mut jobs: Vec<Job> = Vec::new();
    for (items, results) in items.chunks(share).zip(results.chunks_mut(share)) {
        jobs.push(Box::new(move || {
            results.iter_mut().zip(items).for_each(|(result, item)| *result = Some(f(item)));
        }));
    }
    run(jobs);
    results.into_iter().flatten().collect()
}

fn run(jobs: Vec<Job>) {
    match jobs.len() {
        1 => jobs.into_iter().for_each(|job| job()),
        _ => jobs.into_par_iter().with_max_len(1).for_each(|job| job()),
    }
}
