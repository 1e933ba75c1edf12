//! A path on its way: all that a back end reads and writes.

use gpuhc_algebra::{Ball, DoubleDouble};
use num_complex::Complex64;

use crate::tuning::TUNING;

/// One unknown at a path's current point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coordinate {
    pub value: Complex64,
    /// The low words of `value`, after work in double-double.
    pub low: Complex64,
    /// `dx/dt`, after refinement.
    pub velocity: Complex64,
    /// An estimate of the distance to the exact path, after refinement.
    pub error: f64,
}

impl Coordinate {
    /// The real and the imaginary part.
    #[inline]
    pub fn parts(&self) -> [DoubleDouble; 2] {
        let Self { value, low, .. } = self;
        [DoubleDouble { hi: value.re, lo: low.re }, DoubleDouble { hi: value.im, lo: low.im }]
    }

    /// The disc of that radius about it.
    pub fn ball(&self, radius: f64) -> Ball {
        let centre = Ball::from_complex(self.value, 128) + Ball::from_complex(self.low, 128);
        let radius = centre.radius() + radius.into();
        centre.within(radius)
    }

    /// How far the exact value may be.
    #[inline]
    pub fn tolerance(&self) -> f64 {
        TUNING.error_margin * self.error
    }

    /// Whether it can be told from 0.
    #[inline]
    pub fn is_resolved(&self) -> bool {
        self.value.l1_norm() > self.tolerance()
    }

    /// Whether it has too few correct digits to be given to a user.
    pub fn is_rough(&self) -> bool {
        self.error > TUNING.rough_error * self.value.l1_norm()
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        let gap = (self.value - other.value) + (self.low - other.low);
        gap.re.abs().max(gap.im.abs()) <= self.tolerance() + other.tolerance()
    }
}

/// The real and the imaginary part.
#[inline]
pub(crate) fn parts(value: Complex64) -> [DoubleDouble; 2] {
    [value.re.into(), value.im.into()]
}

/// Why a back end let go of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Not yet tracked, or stopped by a cancellation.
    Waiting,
    /// At `t = 0`.
    Landed,
    /// At the leg's pause.
    Paused,
    /// No step could be taken at this precision, or it took too many.
    Stalled,
    /// Not heading for a wanted root. Its point is not kept.
    Dropped,
}

#[derive(Clone, Debug)]
pub(crate) struct Path {
    /// An index into the batch's routes.
    pub route: usize,
    pub x: Vec<Coordinate>,
    pub t: f64,
    /// The step to try next.
    pub step: f64,
    /// The steps tried so far, accepted or not.
    pub steps: u32,
    pub status: Status,
    /// The cheapest rung that has not stalled on this path.
    pub rung: Rung,
    /// After refinement: whether Newton's method converged; at `t = 0`, to a regular root.
    pub converged: bool,
    /// After refinement: the relative change of an unknown per relative change of the terms.
    pub condition: f64,
    /// The same, relative to the largest unknown.
    pub norm_condition: f64,
}

impl Path {
    pub fn new(route: usize, x: &[Complex64], t: f64, rung: Rung) -> Self {
        let x = x.iter().map(|&value| Coordinate { value, ..Coordinate::default() }).collect();
        let status = Status::Waiting;
        Self {
            route,
            x,
            t,
            step: t,
            steps: 0,
            status,
            rung,
            converged: false,
            condition: 1.0,
            norm_condition: 1.0,
        }
    }

    /// Notes how a back end has let go of it: at `t`, if it accepted a point, with the step that
    /// it would try next, and after so many steps.
    #[inline]
    pub fn stop(&mut self, leg: Leg, status: Status, t: Option<f64>, (step, steps): (f64, u32)) {
        if let Some(t) = t {
            self.t = if status == Status::Paused { leg.pause } else { t };
        }
        // After a stall, the last step says little about the next rung.
        self.step = if status == Status::Stalled { self.t } else { step.max(0.2 * self.t) };
        (self.status, self.steps) = (status, self.steps + steps);
    }

    /// If it has stalled, it waits on the next rung that `leg` allows.
    pub fn climb(&mut self, leg: Leg) {
        if self.status == Status::Stalled
            && let Some(next) = leg.rung_after(self)
        {
            (self.rung, self.status) = (next, Status::Waiting);
        }
    }

    /// Whether it stands near a real point of moderate size.
    pub fn is_nearly_real(&self) -> bool {
        let ([slant, size], mut values) = (TUNING.bridge_reach, self.x.iter().map(|x| x.value));
        values.all(|x| x.im.abs() < slant * (1.0 + x.re.abs()) && x.l1_norm() < size)
    }

    /// The size below which an unknown's error is absolute and not relative: `usual`, but less
    /// late on a path that is far out, where a tiny unknown matters as a factor of a huge one.
    pub fn floor(&self, usual: f64) -> f64 {
        if self.t == 0.0 || self.t > 1e-3 || self.x.iter().all(|x| x.value.l1_norm() < 1e3) {
            return usual;
        }
        let resolved = self.x.iter().filter(|x| x.is_resolved());
        resolved.map(|x| 1e-3 * x.value.l1_norm()).fold(usual, f64::min).max(1e-100)
    }
}

/// Those of `paths` that wait on `rung`.
pub(crate) fn waiting<'a>(paths: &'a mut [&mut Path], rung: Rung) -> Vec<&'a mut Path> {
    let paths = paths.iter_mut().map(|path| &mut **path);
    paths.filter(|path| path.rung == rung && path.status == Status::Waiting).collect()
}

/// The ways to track, from the fastest to the surest. A path that stalls climbs one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rung {
    /// `f32`, the Hermite predictor, a sparse elimination in a fixed order.
    Single,
    /// The same in `f64`.
    Double,
    /// `f64`, Runge-Kutta 4, LU with pivoting.
    Pivoted,
    /// `Double` in double-double.
    Extended,
    /// `Extended`, but by LU with pivoting.
    ExtendedPivoted,
}

impl Rung {
    pub const ALL: [Self; 5] =
        [Self::Single, Self::Double, Self::Pivoted, Self::Extended, Self::ExtendedPivoted];

    /// Whether it takes Runge-Kutta steps. Their stages leave the path, so their length falls with
    /// the square root of the condition number: too fast where double-double is needed.
    pub fn is_runge_kutta(self) -> bool {
        self == Self::Pivoted
    }

    /// The bits of its numbers.
    pub fn bits(self) -> u32 {
        match self {
            Self::Single => 24,
            Self::Double | Self::Pivoted => 53,
            Self::Extended | Self::ExtendedPivoted => 106,
        }
    }

    /// Whether each lane chooses its own pivots.
    pub fn pivots(self) -> bool {
        matches!(self, Self::Pivoted | Self::ExtendedPivoted)
    }
}

/// A stretch that a batch of paths follows together. At a path's `t`, its route is taken at
/// `origin + t direction`, which lets an endgame leave the real line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leg {
    pub origin: Complex64,
    pub direction: Complex64,
    /// A path stops here, unless it can land: step from above straight to 0.
    pub pause: f64,
    pub may_land: bool,
    /// Each level shortens the steps.
    pub care: u8,
    /// The last rung to try.
    pub top: Rung,
    /// Whether a path that stalls in `f64` goes on in double-double, whatever the top, if it is far
    /// from its end or near a real point. The others most often have no regular end.
    pub bridge: bool,
    /// Cuts the steps that a rung allows, where the leg is short.
    pub steps: u32,
}

impl Leg {
    /// Whether `t` is that of the route itself.
    #[inline]
    pub fn is_direct(&self) -> bool {
        self.origin == Complex64::ZERO && self.direction == Complex64::ONE
    }

    /// Where a path goes on that has stalled.
    fn rung_after(&self, path: &Path) -> Option<Rung> {
        let next = Rung::ALL.get(path.rung as usize + 1).copied()?;
        let is_worthy = path.t > TUNING.bridge_time || path.is_nearly_real();
        match self.bridge && is_worthy && path.rung >= Rung::Double {
            true => Some(next.max(Rung::Extended)),
            false => (next <= self.top).then_some(next),
        }
    }

    /// Down the real line to 0.
    pub fn direct(care: u8, top: Rung) -> Self {
        Self {
            origin: 0.0.into(),
            direction: 1.0.into(),
            pause: 0.0,
            may_land: true,
            care,
            top,
            bridge: false,
            steps: u32::MAX,
        }
    }
}
