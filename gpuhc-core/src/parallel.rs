//! Maps on the threads of rayon's current pool.

use std::sync::OnceLock;

use rayon::prelude::*;

/// Boxed, so that rayon's machinery is compiled once and not for every caller.
type Job<'a> = Box<dyn FnOnce() + Send + 'a>;

/// `f` of each item, in order. Each is a job of its own.
pub fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    f: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let items = Vec::from_iter(items);
    let (mut results, f): (Vec<Option<U>>, _) = (items.iter().map(|_| None).collect(), &f);
    let mut jobs: Vec<Job> = Vec::new();
    for (item, result) in items.into_iter().zip(&mut results) {
        jobs.push(Box::new(move || *result = Some(f(item))));
    }
    run(jobs);
    results.into_iter().flatten().collect()
}

/// [`map`] that begins no more jobs after an error.
pub(crate) fn try_map<T: Send, U: Send, E: Send + Sync>(
    items: impl IntoIterator<Item = T>,
    f: impl Fn(T) -> Result<U, E> + Sync,
) -> Result<Vec<U>, E> {
    let error = OnceLock::new();
    let results = map(items, |item| match error.get() {
        None => f(item).map_err(|cause| error.set(cause)).ok(),
        Some(_) => None,
    });
    error.into_inner().map_or_else(|| Ok(results.into_iter().flatten().collect()), Err)
}

fn run(jobs: Vec<Job>) {
    match jobs.len() {
        0 | 1 => jobs.into_iter().for_each(|job| job()),
        _ => jobs.into_par_iter().with_max_len(1).for_each(|job| job()),
    }
}
