//! A stable sort for where speed does not matter. Each use of the standard library's compiles
//! some 12 kB of code anew; all of these share one.

use std::cmp::Ordering;

/// As [`slice::sort_by`].
pub(crate) fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    for (place, source) in
        swaps(items.len(), &|a, b| compare(&items[a], &items[b])).into_iter().enumerate()
    {
        items.swap(place, source);
    }
}

/// As [`slice::sort_by_key`].
pub(crate) fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |a, b| key(a).cmp(&key(b)));
}

/// Puts the least `size` first.
pub fn by_size<T>(items: &mut [T], size: impl Fn(&T) -> f64) {
    by(items, |a, b| size(a).total_cmp(&size(b)));
}

/// For each place in turn, the place to swap it with.
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources = Vec::from_iter(0..count);
    sources.sort_by(|&a, &b| compare(a, b));
    for place in 0..count {
        // An item at an earlier place has been swapped away from it.
        while sources[place] < place {
            sources[place] = sources[sources[place]];
        }
    }
    sources
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    #[test]
    fn it_agrees_with_the_standard_sort() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(1);
        for count in 0..200 {
            let mut items = Vec::from_iter((0..count).map(|k| (random.random_range(0..30), k)));
            let mut expected = items.clone();
            expected.sort_unstable();
            super::by_key(&mut items, |item| item.0);
            assert_eq!(items, expected);
        }
    }
}
