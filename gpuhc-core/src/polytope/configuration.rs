//! The supports as rows of a tableau, in the order in which the search takes them up.

use std::ops::Range;

use gpuhc_algebra::Monomial;
use rand::Rng;

use super::{Abandoned, Cell, failure::Failure, modular, vertices};
use crate::budget::Budget;
use crate::sort;

/// The most entries of the matrix of exponents.
const MAX_ENTRIES: usize = 1 << 24;

/// One equation, and the unknown that is set free when it is taken up.
pub(super) struct Stage {
    pub equation: usize,
    pub unknown: usize,
    pub rows: Range<usize>,
}

pub(super) struct Configuration<'a> {
    supports: &'a [Vec<Monomial>],
    pub stages: Vec<Stage>,
    /// For each row, the index of its point in its support.
    points: Vec<usize>,
    /// For each equation, where its points begin among those of all supports.
    offsets: Vec<usize>,
}

/// An integer height for each point of all supports.
pub(super) struct Lifting {
    lifts: Vec<i64>,
    range: i64,
}

impl Lifting {
    pub fn len(&self) -> usize {
        self.lifts.len()
    }
}

impl<'a> Configuration<'a> {
    /// Gives `None` if the mixed volume is zero.
    pub fn new(
        supports: &'a [Vec<Monomial>],
        random: &mut impl Rng,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Abandoned> {
        let n = supports.len();
        let kept = supports.iter().map(|support| vertices::candidates(support, budget));
        let kept = kept.collect::<Result<Vec<_>, _>>()?;
        if n.saturating_mul(n + kept.iter().map(Vec::len).sum::<usize>()) > MAX_ENTRIES {
            return Err(Abandoned::Work);
        }
        // The last equation alone adds no vertices to a curve, so the largest goes last.
        let bulk = |equation: usize| {
            let degree = supports[equation].iter().map(Monomial::degree).max().unwrap_or(0);
            (kept[equation].len() as u64).saturating_sub(1).pow(2) * u64::from(degree)
        };
        let bulks: Vec<_> = (0..n).map(bulk).collect();
        let mut equations: Vec<usize> = (0..n).collect();
        sort::by_key(&mut equations, |&equation| bulks[equation]);

        // The first k equations must have isolated roots in the first k unknowns. They do where a
        // generic vector from the span of each support gives nonzero leading minors.
        let mut spans = vec![0; n * n];
        for (stage, &equation) in equations.iter().enumerate() {
            for &point in &kept[equation] {
                let weight = random.random_range(1..modular::PRIME);
                for (unknown, exponent) in supports[equation][point].powers() {
                    let entry = &mut spans[stage * n + unknown];
                    *entry = modular::mul_add(weight, exponent.into(), *entry);
                }
            }
        }
        let (mut stages, mut points, mut usage) = (Vec::new(), Vec::new(), vec![0; n]);
        for (stage, &equation) in equations.iter().enumerate() {
            let (pivot, below) = spans[stage * n..].split_at_mut(n);
            let powers = kept[equation].iter().flat_map(|&at| supports[equation][at].powers());
            powers.for_each(|(unknown, exponent)| usage[unknown] += u64::from(exponent));
            // Unknowns of low degree keep the early curves small.
            let eligible = (0..n).filter(|&unknown| pivot[unknown] != 0);
            let Some(unknown) = eligible.min_by_key(|&unknown| usage[unknown]) else {
                return Ok(None);
            };
            budget.spend(2 * modular::eliminate(pivot, unknown, below.chunks_mut(n)))?;
            let rows = points.len()..points.len() + kept[equation].len();
            points.extend(&kept[equation]);
            stages.push(Stage { equation, unknown, rows });
        }
        let mut offsets = vec![0];
        for support in supports {
            offsets.push(offsets[offsets.len() - 1] + support.len());
        }
        Ok(Some(Self { supports, stages, points, offsets }))
    }

    /// The number of rows that are points. One row for each unknown follows them.
    pub fn points(&self) -> usize {
        self.points.len()
    }

    /// The rows that are points, each with its equation and its index in the support.
    fn rows(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let stages = self.stages.iter();
        stages
            .flat_map(|stage| stage.rows.clone().map(|row| (row, stage.equation, self.points[row])))
    }

    /// Random lifts of `bits` bits. Points that were dropped lie above all others, and so above
    /// the lower hull.
    pub fn lift(&self, bits: u32, random: &mut impl Rng) -> Lifting {
        let range = 1_i64 << bits;
        let mut lifts = vec![range; self.offsets[self.supports.len()]];
        for (_, equation, point) in self.rows() {
            lifts[self.offsets[equation] + point] = random.random_range(0..range);
        }
        Lifting { lifts, range }
    }

    /// The nonzero entries `(row, column, value)` of the first tableau. Column `k` has the
    /// exponents of stage `k`'s unknown, and column `n` the lifts.
    pub fn entries(&self, lifting: &Lifting) -> Vec<(usize, usize, f64)> {
        let n = self.stages.len();
        let mut column = vec![0; n];
        let mut entries = Vec::new();
        for (k, stage) in self.stages.iter().enumerate() {
            column[stage.unknown] = k;
            entries.push((self.points() + stage.unknown, k, 1.0));
        }
        for (row, equation, point) in self.rows() {
            let powers = self.supports[equation][point].powers();
            entries.extend(powers.map(|(unknown, power)| (row, column[unknown], power.into())));
            entries.push((row, n, lifting.lifts[self.offsets[equation] + point] as f64));
        }
        entries
    }

    /// The cell with two `rows` of each stage as edges, and the inner normal `normal / volume`.
    ///
    /// The heights come from the supports themselves, which checks the search.
    pub fn cell(
        &self,
        lifting: &Lifting,
        rows: &[[u32; 2]],
        normal: &[i64],
        volume: u64,
    ) -> Result<Cell, Failure> {
        let scale = (volume as i64).checked_mul(4 * lifting.range).ok_or(Failure::Overflow)? / 4;
        let unit = 1.0 / scale as f64;
        let mut edges = vec![[0; 2]; self.stages.len()];
        for (stage, pair) in self.stages.iter().zip(rows) {
            edges[stage.equation] = pair.map(|row| self.points[row as usize]);
        }
        let mut heights = Vec::with_capacity(lifting.lifts.len());
        for ((support, &offset), edge) in self.supports.iter().zip(&self.offsets).zip(&edges) {
            // Only differences of these need to fit, and the tableau held the largest of them.
            let level = |point: usize| {
                let lift = lifting.lifts[offset + point] * volume as i64;
                support[point].powers().fold(lift, |sum, (unknown, exponent)| {
                    sum.wrapping_add(normal[unknown].wrapping_mul(exponent.into()))
                })
            };
            let floor = level(edge[0]);
            for point in 0..support.len() {
                let height = level(point).wrapping_sub(floor);
                if height < 0 || (height == 0) != edge.contains(&point) {
                    return Err(Failure::Tie);
                }
                heights.push((height as f64 * unit) as f32);
            }
        }
        Ok(Cell { edges, volume, heights })
    }
}
