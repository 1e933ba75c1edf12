//! Dense elimination modulo a prime.

use gpuhc_algebra::Field;

use crate::sort;

/// Sums of products of residues, which are reduced only when they are read.
#[derive(Clone, Copy)]
pub(super) struct Lazy(u64);

impl Lazy {
    pub fn new(field: Field) -> Self {
        Self(2 * u64::from(field.prime()).pow(2))
    }

    /// `sum + a * b`, less a multiple of the prime that keeps it from overflowing.
    #[inline(always)]
    pub fn add_product(self, sum: u64, a: u32, b: u32) -> u64 {
        // Only the widest vectors have a minimum of `u64`s.
        let less = (sum + u64::from(a) * u64::from(b)).wrapping_sub(self.0);
        less.wrapping_add((less as i64 >> 63) as u64 & self.0)
    }

    pub fn add_multiple(self, sums: &mut [u64], factor: u32, row: &[u32]) {
        vectorised(
            #[inline(always)]
            move || {
                for (sum, &entry) in sums.iter_mut().zip(row) {
                    *sum = self.add_product(*sum, factor, entry);
                }
            },
        );
    }
}

/// Compiles `work`, and what is inlined into it, for the widest vectors.
#[inline(always)]
pub(super) fn vectorised(work: impl FnOnce()) {
    fearless_simd::dispatch!(fearless_simd::Level::new(), _simd => work());
}

/// Independent rows, each 1 at its pivot, and 0 before it and at the pivots of earlier rows.
pub(super) struct Echelon {
    field: Field,
    pub rows: Vec<(usize, Vec<u32>)>,
}

impl Echelon {
    pub fn new(field: Field) -> Self {
        Self { field, rows: Vec::new() }
    }

    /// Reduces `row`, and keeps it if it is not 0 in the first `width` columns. If it is, it is
    /// given back. No row may be shorter than an earlier one.
    pub fn insert(&mut self, row: &[u32], width: usize) -> Option<Vec<u32>> {
        let mut row = reduce(self.field, row, &self.rows);
        let Some(pivot) = row[..width].iter().position(|&entry| entry != 0) else {
            return Some(row);
        };
        let inverse = self.field.inverse(row[pivot]);
        row[pivot..].iter_mut().for_each(|entry| *entry = self.field.mul(*entry, inverse));
        self.rows.push((pivot, row));
        None
    }

    /// The rows by their pivots, each 0 at the pivots of all others.
    pub fn into_reduced(mut self) -> Vec<(usize, Vec<u32>)> {
        sort::by_key(&mut self.rows, |row| row.0);
        for k in (0..self.rows.len()).rev() {
            self.rows[k].1 = reduce(self.field, &self.rows[k].1, &self.rows[k + 1..]);
        }
        self.rows
    }
}

fn reduce(field: Field, row: &[u32], by: &[(usize, Vec<u32>)]) -> Vec<u32> {
    let mut sums: Vec<u64> = row.iter().map(|&entry| entry.into()).collect();
    for (pivot, row) in by {
        let factor = field.neg(field.reduce(sums[*pivot]));
        if factor != 0 {
            Lazy::new(field).add_multiple(&mut sums[*pivot..], factor, &row[*pivot..]);
        }
    }
    sums.into_iter().map(|sum| field.reduce(sum)).collect()
}
