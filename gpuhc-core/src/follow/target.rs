//! The system at the end of a route, which a path's end is checked against.

use std::borrow::Cow;
use std::cell::OnceCell;

use gpuhc_algebra::{Number, Polynomial};

use crate::multiplicity::{Local, local_structure};
use crate::path::Coordinate;
use crate::residual;

const LEAST_RESOLUTION: f64 = 1e-60;

pub(crate) struct Target<'a> {
    source: Box<dyn Fn() -> Cow<'a, [Polynomial]> + 'a>,
    equations: OnceCell<Cow<'a, [Polynomial]>>,
    /// It has more equations than unknowns, so that a path can end on a false root.
    pub surplus: bool,
    /// The last digit of its longest number. Rounding to that splits a multiple root into regular
    /// ones, whose paths part only at a `t` this small.
    pub grain: f64,
    /// A root that shows itself only below this `t` is taken for infinity.
    pub resolution: f64,
    /// A root may be this large and not show itself by then, since `t` cannot be small enough.
    pub reach: f64,
}

impl<'a> Target<'a> {
    /// `equations` gives the system before squaring up. Most instances never need it.
    /// Its numbers have `digits` significant digits, and the largest is `spread` times the least.
    pub fn new(
        equations: impl Fn() -> Cow<'a, [Polynomial]> + 'a,
        surplus: bool,
        digits: i32,
        spread: f64,
    ) -> Self {
        // A degenerate system that was rounded has true roots that hang on its last digit; and a
        // small coefficient may not show until `t` is below its square.
        let resolution = 10_f64.powi(-(digits + 5).max(11)) / spread.powi(2);
        Self {
            source: Box::new(equations),
            equations: OnceCell::new(),
            surplus,
            grain: 10_f64.powi(-digits),
            resolution: resolution.max(LEAST_RESOLUTION),
            reach: if resolution < LEAST_RESOLUTION { spread } else { 0.0 },
        }
    }

    /// Whether a regular root of the squared system satisfies every equation.
    pub(super) fn admits(&self, x: &[Coordinate], condition: f64) -> bool {
        // Numbers that fill an `f64` were rounded, so surplus equations hold to that precision only.
        let slack = if self.grain < 2e-15 { 1e-14 * condition.clamp(1e2, 1e7) } else { 1e-26 };
        let ball = |x: &Coordinate| Number {
            radius: x.tolerance() + slack * x.value.norm(),
            ..x.number()
        };
        !self.surplus
            || residual::may_vanish(self.equations(), &x.iter().map(ball).collect::<Vec<_>>())
    }

    /// Whether the equations hold at `x`, with 0 for what cannot be told from it.
    pub(super) fn holds_at(&self, x: &[Coordinate]) -> bool {
        let x: Vec<_> = x.iter().map(|x| x.snapped().value()).collect();
        residual::cancels(self.equations(), &x)
    }

    /// What the solutions are like at `x`, where at most `paths` paths end.
    pub(super) fn structure(&self, x: &[Coordinate], paths: usize) -> Local {
        let centre: Vec<_> = x.iter().map(Coordinate::snapped).collect();
        local_structure(self.equations(), &centre, 10.0 * accuracy(x).max(1e-29), paths)
    }

    fn equations(&self) -> &[Polynomial] {
        self.equations.get_or_init(|| (self.source)())
    }
}

/// The largest error of a point: relative, and absolute for coordinates below 1.
pub(super) fn accuracy(x: &[Coordinate]) -> f64 {
    x.iter().map(|x| x.error / x.value.norm().max(1.0)).fold(0.0, f64::max)
}
