//! Gaussian elimination on the augmented matrix `[A B]`, with each lane's own pivots.
//!
//! It is in Crout's form: an entry is finished in one sum, in registers, and stored once.

use super::complex::Complex;
use super::lanes::{Float, Lanes, Mask, Token};

/// A lane keeps its pivot unless another is this many times as large: a swap costs as much as an
/// elimination.
const SWAP_RATIO: f64 = 24.0;

/// From this size on, a system is sparse enough that terms which are 0 in every lane are skipped.
const SPARSE_SIZE: usize = 33;

const COLUMN: bool = true;
const ROW: bool = false;

/// `n` rows of `width` entries: the matrix, then the right-hand sides.
pub(super) struct Augmented<V: Lanes> {
    token: V::Token,
    n: usize,
    width: usize,
    entries: Vec<Complex<V>>,
    /// Per column, the size of its unknown. An entry counts for its row's size as much as that.
    pub sizes: Vec<V::Coarse>,
    /// Per row, the reciprocal of its size, so that scaling an equation changes no pivot.
    scales: Vec<V::Coarse>,
    swaps: Vec<V::Mask>,
}

impl<V: Lanes> Augmented<V> {
    pub fn new(token: V::Token, n: usize, sides: usize) -> Self {
        let entries = vec![Complex::splat(token, 0.0); n * (n + sides)];
        let scales = vec![V::Coarse::splat(token, 1.0); n];
        Self {
            token,
            n,
            width: n + sides,
            entries,
            sizes: scales.clone(),
            scales,
            swaps: vec![Mask::NONE; n],
        }
    }

    #[cfg_attr(optimised, inline(always))]
    pub fn row(&mut self, row: usize) -> &mut [Complex<V>] {
        &mut self.entries[row * self.width..][..self.width]
    }

    /// After [`solve`](Self::solve), an unknown for one right-hand side. It is not finite where
    /// the matrix is singular.
    #[cfg_attr(optimised, inline(always))]
    pub fn solution(&self, unknown: usize, side: usize) -> Complex<V> {
        self.entries[unknown * self.width + self.n + side]
    }

    #[inline(never)]
    pub fn solve(&mut self) {
        self.token.enable(
            #[cfg_attr(optimised, inline(always))]
            || {
                self.measure_rows();
                for k in 0..self.n {
                    self.reduce::<COLUMN>(k);
                    self.pivot(k);
                    self.reduce::<ROW>(k);
                }
                self.substitute();
            },
        );
    }

    #[cfg_attr(optimised, inline(always))]
    fn measure_rows(&mut self) {
        for (scale, row) in self.scales.iter_mut().zip(self.entries.chunks_exact(self.width)) {
            let mut size = V::Coarse::splat(self.token, 0.0);
            for (entry, &unknown) in row.iter().zip(&self.sizes) {
                size = size.plus_product(entry.size(), unknown);
            }
            *scale = V::Coarse::splat(self.token, 1.0) / size;
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn pivot(&mut self, k: usize) {
        let (n, width) = (self.n, self.width);
        let ratio = V::Coarse::splat(self.token, SWAP_RATIO);
        let mut best = self.entries[k * width + k].size() * self.scales[k] * ratio;
        let mut undecided = V::Mask::NONE;
        for row in k + 1..n {
            let size = self.entries[row * width + k].size() * self.scales[row];
            self.swaps[row] = best.below(size);
            undecided = undecided | self.swaps[row];
            best = size.blend(self.swaps[row], best);
        }
        // The last row that improved on a lane is its best.
        let mut row = n;
        while !undecided.is_none() && row > k + 1 {
            row -= 1;
            let lanes = self.swaps[row] & undecided;
            if lanes.is_none() {
                continue;
            }
            undecided = undecided & !lanes;
            let (upper, lower) = self.entries.split_at_mut(row * width);
            for (a, b) in upper[k * width..][..width].iter_mut().zip(&mut lower[..width]) {
                (*a, *b) = (b.blend(lanes, *a), a.blend(lanes, *b));
            }
            self.scales[row] = self.scales[k].blend(lanes, self.scales[row]);
        }
    }

    /// Finishes column `k` from the diagonal down, or row `k` beyond it, divided by the pivot.
    #[cfg_attr(optimised, inline(always))]
    fn reduce<const DOWN: bool>(&mut self, k: usize) {
        let (mut first, end) = if DOWN { (k, self.n) } else { (k + 1, self.width) };
        let diagonal = self.entries[k * self.width + k];
        let scale = if DOWN { diagonal } else { diagonal.reciprocal(self.token) };
        // Three entries at a time share their loads, and just fit in the registers.
        while first + 3 <= end {
            self.reduce_entries::<DOWN, 3>(k, first, scale);
            first += 3;
        }
        match end - first {
            2 => self.reduce_entries::<DOWN, 2>(k, first, scale),
            1 => self.reduce_entries::<DOWN, 1>(k, first, scale),
            _ => {}
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn reduce_entries<const DOWN: bool, const COUNT: usize>(
        &mut self,
        k: usize,
        first: usize,
        scale: Complex<V>,
    ) {
        let (along, across) = if DOWN { (self.width, 1) } else { (1, self.width) };
        let place = |line: usize, m: usize| line * along + m * across;
        let entries = &mut self.entries[..=place(first + COUNT - 1, k)];
        #[allow(unsafe_code, reason = "bounds checks cost a quarter of this SIMD loop")]
        // SAFETY: it is called with `line < first + COUNT` and `m <= k`, and `place` grows with both.
        let entry = |line: usize, m: usize| unsafe { *entries.get_unchecked(place(line, m)) };
        let mut sums: [_; COUNT] = std::array::from_fn(|j| entry(first + j, k));
        let zero = V::Coarse::splat(self.token, 0.0);
        for m in 0..k {
            let shared = entry(m, k);
            if self.n >= SPARSE_SIZE && shared.size().at_most(zero).is_all(V::COUNT) {
                continue;
            }
            for (j, sum) in sums.iter_mut().enumerate() {
                *sum = sum.minus_product(shared, entry(first + j, m));
            }
        }
        for (j, sum) in sums.into_iter().enumerate() {
            entries[place(first + j, k)] = if DOWN { sum } else { sum * scale };
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn substitute(&mut self) {
        let (n, width) = (self.n, self.width);
        for k in (1..n).rev() {
            let (upper, lower) = self.entries.split_at_mut(k * width);
            for (side, &known) in lower[..width].iter().enumerate().skip(n) {
                for row in upper.chunks_exact_mut(width) {
                    row[side] = row[side].minus_product(row[k], known);
                }
            }
        }
    }
}
