//! The numbers of the step control, which every back end shares.

use crate::path::{Leg, Path, Rung};

/// A step is stretched by up to this much to reach the end.
pub(super) const STRETCH: f64 = 1.2;
/// A further factor on the step after a rejection.
pub(super) const RETREAT: f64 = 0.7;

/// No path is dropped before this `t`: about as large a share of them turns sharply after it.
pub(super) const SIEVE_TIME: f64 = 5e-4;
/// A path with `m` windings still moves `m t dx/dt`; this allows for many.
pub(super) const SIEVE_REACH: f64 = 15.0;
pub(super) const SIEVE_MARGIN: f64 = 0.15;

/// A step ends with two Newton updates, whose sizes `d1` and `d2` are Euclidean norms with each
/// unknown divided by `|re| + |im| + floor`. Its *strain* is the larger of `d1 / error` and
/// `d2 / d1 / contraction`; the latter counts only where `d2` is above `noise`.
///
/// A step is accepted if its strain is at most `tolerance`. The next is shorter by the fourth
/// root of the strain, and by the square root of the ratio that `t` shrank by, since singularities
/// gather at 0; all within `shrink..=growth`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StepRule {
    /// Whether the predictor is Runge-Kutta's, and not Hermite's.
    pub runge_kutta: bool,
    /// Whether each path chooses its own pivots.
    pub pivots: bool,
    /// The error of the predictor to aim for.
    pub error: f64,
    /// The ratio of the updates to aim for. It measures how near another path is.
    pub contraction: f64,
    pub tolerance: f64,
    /// An update this small may be all rounding.
    pub noise: f64,
    /// Below this size, the error of an unknown is absolute and not relative.
    pub floor: f64,
    pub shrink: f64,
    pub growth: f64,
    /// The first step moves `x` by at most this.
    pub first_move: f64,
    /// A path stalls after this many rejections in a row,
    pub rejections: u32,
    /// or at a step below this fraction of `t`,
    pub least_step: f64,
    /// or after this many steps of one leg.
    pub steps: u32,
}

impl StepRule {
    pub fn new(rung: Rung, leg: Leg) -> Self {
        let caution = 0.15_f64.powi(leg.care.into());
        let (noise, floor, least_step, steps) = match rung {
            Rung::Single => (7e-4, 0.5, 1e-5, 400),
            Rung::Double => (1e-9, 0.1, 1e-10, 500),
            Rung::Pivoted => (1e-9, 1e-3, 1e-13, 500),
            Rung::Extended | Rung::ExtendedPivoted => (1e-20, 1e-8, 1e-14, 300),
        };
        let hermite = !rung.is_runge_kutta();
        Self {
            runge_kutta: !hermite,
            pivots: rung.pivots(),
            error: caution * if hermite { 0.03 } else { 0.02 },
            contraction: caution * if hermite { 0.025 } else { 0.02 },
            tolerance: 4.0,
            noise,
            floor,
            shrink: 0.25,
            growth: if hermite { 2.5 } else { 3.0 },
            first_move: caution.sqrt() * if hermite { 0.25 } else { 0.5 },
            // A path begins with Euler's step, which is tiny where the condition number is large.
            rejections: if rung >= Rung::Extended { 20 } else { 7 },
            least_step,
            steps: leg.steps.min(steps << leg.care),
        }
    }

    /// What a lane of precision `epsilon` takes from a path besides its point: its `t`, its step,
    /// the square of its noise, and its floor.
    #[inline]
    pub fn outset(&self, path: &Path, epsilon: f64) -> [f64; 4] {
        // The error where the path was last refined is far less than it will be.
        let noise = (1e3 * (path.condition * epsilon)).min(1e-4).max(self.noise);
        [path.t, path.step, noise * noise, path.floor(self.floor)]
    }
}
