//! Where a path is heading, from its points at the endgame's checkpoints.
//!
//! Near `t = 0` each unknown is a power series in `t^(1/m)`. Its leading exponent, the
//! *valuation*, is the limit of `t x' / x`; a negative one means that the path diverges.

use num_complex::Complex64;

use crate::path::{Coordinate, Path};

/// Exponents nearer to 0 than this are not told from it.
const LEAST_EXPONENT: f64 = 0.004;
/// The largest `m` that a leap is tried for.
const MOST_WINDINGS: u32 = 12;

/// An unknown and its `t x' / x`; `None` for one that cannot be told from 0.
type Term = Option<(Complex64, Complex64)>;

#[derive(Clone, Debug, Default)]
struct Sample {
    t: f64,
    x: Vec<Term>,
    /// The size of `t x'`: a multiple of the way that is left.
    motion: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Trend {
    newer: Sample,
    older: Sample,
    /// The exponent of the motion between the two.
    rate: f64,
    pub heading: Heading,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Heading {
    #[default]
    Unclear,
    /// Some unknown grows, but not yet at a steady rate.
    Growing,
    Diverging,
    /// Its motion dies down, but not yet at a steady rate.
    Slowing,
    Converging,
}

/// A guess at a path's point much further on.
pub(super) struct Leap {
    pub x: Vec<Complex64>,
    /// A relative error above this shows that the path has left its series.
    pub slack: f64,
}

impl Trend {
    /// Takes in a refined point.
    pub fn observe(&mut self, path: &Path) {
        let sample =
            |x: &Coordinate| x.is_resolved().then(|| (x.value, path.t * x.velocity.fdiv(x.value)));
        let relative = |x: &Coordinate| path.t * x.velocity.norm() / (1.0 + x.value.norm());
        let motion = path.x.iter().map(relative).sum::<f64>().max(1e-30 * path.t);
        let newer = Sample { t: path.t, x: path.x.iter().map(sample).collect(), motion };
        self.older = std::mem::replace(&mut self.newer, newer);
        let rate = (motion / self.older.motion).ln() / (path.t / self.older.t).ln();
        let slowing = rate > LEAST_EXPONENT;
        let unit_fraction = ((1.0 / rate).round() * rate - 1.0).abs() < 0.03 && rate > 0.2;
        // A slow approach to a finite point has small, steady valuations too.
        let small = slowing && path.x.iter().all(|x| x.value.norm() < 10.0);
        let growing = || self.valuations().filter(|(new, _)| new.re < -LEAST_EXPONENT);
        // A path can be too far out, at its first checkpoint already, to reach a second.
        let plunging = |&(x, rate): &(Complex64, Complex64)| {
            x.norm() > 1e8 && rate.re < -0.9 && (rate - rate.re.round()).norm() < 0.01
        };
        let plunging = self.older.x.is_empty() && self.newer.x.iter().flatten().any(plunging);
        let steady = growing().any(|(new, old)| (new - old).norm() < -0.1 * new.re);
        self.heading = if plunging || (steady && !small) {
            Heading::Diverging
        } else if growing().any(|(new, old)| new.re < 0.9 * old.re && old.re < 0.0) && !small {
            Heading::Growing
        } else if slowing && (unit_fraction || (rate / self.rate - 1.0).abs() < 0.1) {
            Heading::Converging
        } else if slowing {
            Heading::Slowing
        } else {
            Heading::Unclear
        };
        self.rate = rate;
    }

    /// The loops around `t = 0` to try for closing the path, whose cycle may have `fellows` paths.
    pub fn most_windings(&self, fellows: usize) -> usize {
        (4.0 / self.rate.abs()).max(fellows as f64).clamp(24.0, 400.0) as usize
    }

    /// Extrapolates to `t`, if the valuations are plainly fractions. With the leading power divided
    /// out, an unknown is smooth in `s = t^(1/m)`, and is taken as a cubic in `s`.
    pub fn leap(&self, t: f64) -> Option<Leap> {
        let ratio = (self.older.t > 0.0).then(|| self.older.t / self.newer.t)?;
        let (m, defect) = (1..=MOST_WINDINGS).map(f64::from).find_map(|m| {
            let defects = self.valuations().map(|(new, old)| {
                let exact = (new.re * m).round() / m;
                ((new - exact).l1_norm(), (old - exact).l1_norm())
            });
            let (new, old) = defects.fold((1e-30, 1e-30), |a, b| (b.0.max(a.0), b.1.max(a.1)));
            // The defects die down as the second term of the series, which must be in `s` too.
            let order = m * (old / new).ln() / ratio.ln();
            let whole = order > 0.8 && (order - order.round()).abs() < 0.2;
            (new * m < 0.05 && (whole || new < 1e-9)).then_some((m, new))
        })?;
        let (far, near) = (ratio.powf(1.0 / m), (t / self.newer.t).powf(1.0 / m));
        let guess = |pair: (&Term, &Term)| {
            let (Some((new, new_rate)), Some((old, old_rate))) = (*pair.0, *pair.1) else {
                return Complex64::ZERO;
            };
            let power = (new_rate.re * m).round();
            let old = old / far.powf(power);
            let (new_slope, old_slope) =
                (new * (m * new_rate - power), old * (m * old_rate - power) / far);
            let chord = (old - new) / (far - 1.0);
            let second = (chord - new_slope) / (far - 1.0);
            let third = ((old_slope - chord) / (far - 1.0) - second) / (far - 1.0);
            (new + (near - 1.0) * (new_slope + (near - 1.0) * (second + (near - far) * third)))
                * near.powf(power)
        };
        let x = self.newer.x.iter().zip(&self.older.x).map(guess).collect();
        Some(Leap { x, slack: (defect * m).clamp(1e-3, 0.02) })
    }

    /// Of each unknown, at the newer and the older point.
    fn valuations(&self) -> impl Iterator<Item = (Complex64, Complex64)> {
        self.newer.x.iter().zip(&self.older.x).filter_map(|(new, old)| Some(((*new)?.1, (*old)?.1)))
    }
}
