//! The matches that a rotation alone explains, and what the others say of the translation.
//!
//! Samples of distant points fit any translation. So the rotation is taken from those points, and the
//! translation from pairs of the others.

use std::f64::consts::PI;
use std::slice;

use gpuhc_core::sort;
use nalgebra::{Matrix3, Vector3};
use rand_pcg::Pcg64;

use super::geometry::Supported;
use super::refine::{moved_freely, refine};
use super::relative::{Epipolar, PIXELS, PairMatches, SECOND, WIDTH};
use super::search::draw;
use super::table::{Freedom, Model, ROTATION, each_block};
use super::wide::{Wide, Wide3};
use crate::Pose;
use crate::geometry::aligning;

/// A background has at least this share of the matches that it is sought among.
const BACKGROUND: f64 = 0.25;
/// The most pairs that are tried.
const PAIRS: usize = 10_000;

impl PairMatches {
    /// The pose that has the rotation of a distant background, and suits most other matches.
    pub(super) fn before_background(
        &self,
        best: Option<Supported<Pose>>,
        threshold: f64,
        random: &mut Pcg64,
    ) -> Option<Pose> {
        let rotation = self.background(best.map(|best| best.1), threshold, random)?;
        let gaps = self.table.errors(&Turn::of(rotation));
        let near: Vec<_> =
            self.table.all.rows.iter().copied().filter(|&k| gaps[k] > threshold).collect();
        let start = Pose::new(rotation, best.map_or(Vector3::x(), |best| best.0.translation));
        let from_pair = |pair: [[Vector3<f64>; 2]; 2]| {
            let [a, b] = pair.map(|[first, second]| (rotation * first).cross(&second));
            let t = a.cross(&b).normalize();
            let depth = Pose::new(rotation, t).depths(&pair[0][0], &pair[0][1])[0];
            Epipolar(Pose::new(rotation, t * depth.signum()))
        };
        Some(self.best_of_pairs(Epipolar(start), &near, 0.0, threshold, random, from_pair).0.0)
    }

    /// The rotation that explains the inliers, unless more of them have parallax than chance allows.
    pub(super) fn rotation_alone(
        &self,
        (pose, inliers): Supported<Pose>,
        threshold: f64,
        random: &mut Pcg64,
    ) -> Option<Matrix3<f64>> {
        let rotation = self.background(Some(inliers), threshold, random)?;
        let (gaps, errors) =
            (self.table.errors(&Turn::of(rotation)), self.table.errors(&Epipolar(*pose)));
        let mut own: Vec<_> = inliers.iter().map(|&k| errors[k]).collect();
        own.sort_by(f64::total_cmp);
        // Three standard deviations, once five errors have been fitted away.
        let noise = own.get((own.len() + 5) / 2).map_or(threshold, |median| 4.5 * median);
        let noise = noise.clamp(threshold / 10.0, threshold);

        // The chances that gaps in random directions would have fitted.
        let (mut chances, mut misses) = (Vec::new(), 0.0);
        for (k, gap) in gaps.iter().enumerate().filter(|(_, gap)| **gap > noise) {
            match errors[k] <= noise && inliers.binary_search(&k).is_ok() {
                true => chances.push((noise / gap).asin() / PI),
                false => misses += 1.0,
            }
        }
        chances.sort_by(f64::total_cmp);
        // The log-likelihood ratio for a `share` of near points. Any two gaps fit some translation.
        let evidence = |share: f64| {
            let hits =
                chances.iter().skip(2).map(|chance| (share * (chance.recip() - 1.0)).ln_1p());
            hits.sum::<f64>() + misses * (-share).ln_1p()
        };
        let pairs = (chances.len() as f64 + misses).powi(2) / 2.0;
        let is_evident = |k: i32| evidence(0.99 * 0.7_f64.powi(k)) > pairs.ln_1p() + 2.0;
        (!(0..16).any(is_evident)).then_some(rotation)
    }

    /// The rotation that explains many of `among`, or of all matches, by itself.
    fn background(
        &self,
        among: Option<&[usize]>,
        threshold: f64,
        random: &mut Pcg64,
    ) -> Option<Matrix3<f64>> {
        let is_among = |k: &usize| among.is_none_or(|among| among.binary_search(k).is_ok());
        let among: Vec<_> = self.table.all.rows.iter().copied().filter(is_among).collect();
        let from_pair = |[a, b]: [[Vector3<f64>; 2]; 2]| {
            let [from, to] = [0, 1].map(|v| [a[v] + b[v], a[v] - b[v]]);
            Turn::of(aligning(from.each_ref(), to.each_ref()))
        };
        let none = Turn::of(Matrix3::repeat(f64::NAN));
        let (mut turn, count) =
            self.best_of_pairs(none, &among, BACKGROUND, threshold, random, from_pair);
        if count < 4 || (count as f64) < BACKGROUND * among.len() as f64 {
            return None;
        }
        // The loss narrows to the background's own noise, which leaves out points with a little parallax.
        for _ in 0..3 {
            let gaps = self.table.errors(&turn);
            let mut far: Vec<_> =
                among.iter().copied().filter(|&k| gaps[k] <= 2.0 * threshold).collect();
            sort::by_size(&mut far, |&k| gaps[k]);
            let scale = (2.5 * gaps[*far.get(far.len() / 2)?]).max(1e-6 * threshold);
            turn = refine(turn, &self.table.blocks(&far), scale);
        }
        Some(turn.0.rotation)
    }

    /// RANSAC on pairs of `among`, from the model `best`, for one with this `least` share or more.
    fn best_of_pairs<M: Model>(
        &self,
        mut best: M,
        among: &[usize],
        least: f64,
        threshold: f64,
        random: &mut Pcg64,
        from_pair: impl Fn([[Vector3<f64>; 2]; 2]) -> M,
    ) -> (M, usize) {
        let (blocks, mut pair) = (self.table.blocks(among), Vec::new());
        let mut most = blocks.support(&best, threshold, 0.0).unwrap_or(0);
        for tried in 0..PAIRS.min(2 * among.len() * among.len().saturating_sub(1)) {
            let share = (most as f64 / among.len() as f64).max(least);
            // Noise spoils many a pair, so this is twice the usual number.
            if tried as f64 * share * share > 18.0 {
                break;
            }
            let pair = draw(random, among, 2, &mut pair);
            let model = from_pair([self.rays(pair[0]), self.rays(pair[1])]);
            if let Some(count) =
                blocks.support(&model, threshold, share).filter(|&count| count > most)
            {
                (best, most) = (model, count);
            }
        }
        (best, most)
    }
}

/// A rotation alone. A match must move until its rays are parallel.
#[derive(Clone, Copy)]
struct Turn(Pose);

impl Turn {
    fn of(rotation: Matrix3<f64>) -> Self {
        Self(Pose::new(rotation, Vector3::zeros()))
    }
}

impl Model for Turn {
    const RESIDUALS: usize = 3;
    const CONSTRAINTS: usize = 2;

    fn freedoms(&self) -> &'static [Freedom] {
        &[ROTATION]
    }

    fn moved(&self, step: &[f64]) -> Self {
        Self(moved_freely(&self.0, 0.0, step))
    }

    fn poses(&self) -> &[Pose] {
        slice::from_ref(&self.0)
    }

    fn evaluate(&self, blocks: &[Wide], out: &mut [Wide]) {
        each_block(
            blocks,
            out,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |row: &[Wide; WIDTH]| {
                let gap = (Wide3::read(row, 0).turned(&self.0.rotation) - Wide3::read(row, SECOND))
                    * row[PIXELS];
                [gap.square(), gap.0, gap.1, gap.2]
            },
        );
    }
}
