//! Lanes that compute nothing, but write down what is done to them. A step on them is the body of
//! the generated CUDA kernel, so that has the CPU's arithmetic, operation for operation.

use std::ops::{Add, Div, Mul, Neg, Sub};

use gpuhc_algebra::DoubleDouble;
use gpuhc_kernels::{Flag, Generated, Precision, Real, Step};

use super::complex::Complex;
use super::lanes::{Float, Lanes, Mask, split_decay};
use super::parameters::lines;
use super::programs::Programs;
use super::step_control::Bounds;
use super::stepper::{Endings, Stepper};
use crate::backend::Batch;
use crate::backend::step_rule::StepRule;
use crate::homotopy::Route;
use crate::path::{Leg, Rung, Status};

/// The kernel reports a path's status as its place here.
pub const STATUSES: [Status; 4] =
    [Status::Stalled, Status::Paused, Status::Landed, Status::Dropped];

/// The kernel of a homotopy, in `real` arithmetic or complex.
///
/// A path is given as [`StepRule::outset`] and then its point. Its report is its status, its `t` or
/// -1 if no point was accepted, its next step and its number of steps.
pub fn kernel(programs: &Programs, precision: Precision, real: bool) -> Generated {
    Generated::new(
        precision,
        || if real { step::<true>(programs) } else { step::<false>(programs) },
    )
}

/// The numbers that all paths of a launch share.
pub fn shared_numbers(batch: &Batch, way: (&StepRule, Leg)) -> Vec<f64> {
    let mut numbers = Vec::new();
    Bounds::new(way, batch.sieve, batch.tracker.homotopy.unknowns, |value| numbers.push(value));
    numbers
}

/// The numbers that all paths of a route share.
pub fn route_numbers(route: &Route, leg: Leg, real: bool) -> impl Iterator<Item = f64> {
    let parts = if real { 1 } else { 2 };
    lines(route, leg).flatten().flat_map(move |z| z.into_iter().take(parts).map(|part| part.hi))
}

fn step<const REAL: bool>(programs: &Programs) -> Step {
    // The rungs that the kernel serves differ only in their precision and their bounds.
    let leg = Leg::direct(0, Rung::Double);
    let way = (&StepRule::new(Rung::Double, leg), leg);
    let bounds = Bounds::new(way, None, programs.homotopy.unknowns, |_| Traced(Real::shared()));
    let mut stepper = Stepper::<Traced<REAL>>::new((), programs, way, bounds);
    let lines = stepper.parameters.lines.iter_mut().flatten();
    lines.flat_map(parts).for_each(|part| *part = Real::of_route());
    let [given, cleared] = state(&mut stepper);
    given.into_iter().for_each(|number| *number = Real::given());
    cleared.into_iter().for_each(|number| *number = Real::cleared());
    stepper.history.known.fill_with(Flag::cleared);

    let Endings { dropped, landed, paused, any } = stepper.step();

    let Stepper { history, control, .. } = &mut stepper;
    let place = |status, (cause, place): (Flag, f64)| Real::constant(place).select(cause, status);
    let causes = [(paused, 1.0), (landed, 2.0), (dropped, 3.0)];
    let status = causes.into_iter().fold(Real::constant(0.0), place);
    let t = history.times[0].0.select(history.known[0], Real::constant(-1.0));
    Step {
        ended: any,
        report: [status, t, control.step.0, control.steps.0],
        has_point: history.known[0] & !dropped,
        point: history.differences.iter_mut().flat_map(|x| parts(&mut x[0])).map(|x| *x).collect(),
        flags: history.known.to_vec(),
        numbers: state(&mut stepper).into_iter().flatten().map(|number| *number).collect(),
    }
}

/// What a path carries from step to step: the numbers that it is given, and those that begin at 0.
fn state<'s, const REAL: bool>(stepper: &'s mut Stepper<Traced<REAL>>) -> [Vec<&'s mut Real>; 2] {
    let Stepper { history, control, floor, .. } = stepper;
    let [t, earlier @ ..] = &mut history.times;
    let mut given = vec![&mut t.0, &mut control.step.0, &mut control.noise.0, &mut floor.0];
    let mut cleared = vec![&mut control.steps.0, &mut control.rejections.0];
    cleared.extend(earlier.iter_mut().map(|t| &mut t.0));
    for [x, higher @ ..] in &mut history.differences {
        given.extend(parts(x));
        cleared.extend(higher.iter_mut().flat_map(parts));
    }
    [given, cleared]
}

fn parts<const REAL: bool>(z: &mut Complex<Traced<REAL>>) -> impl Iterator<Item = &mut Real> {
    [&mut z.re.0, &mut z.im.0].into_iter().take(if REAL { 1 } else { 2 })
}

/// It has the least size that the interpreter's slots allow.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Traced<const REAL: bool>(Real);

macro_rules! traced {
    ($($method:ident($($argument:ident),*)),*) => {$(
        fn $method(self $(, $argument: Self)*) -> Self {
            Self(self.0.$method($($argument.0),*))
        }
    )*};
    ($($trait:ident: $method:ident($($argument:ident)?)),*) => {$(
        impl<const REAL: bool> $trait for Traced<REAL> {
            type Output = Self;
            traced!($method($($argument)?));
        }
    )*};
}

traced!(Add: add(b), Sub: sub(b), Mul: mul(b), Div: div(b), Neg: neg());

impl<const REAL: bool> Lanes for Traced<REAL> {
    type Token = ();
    type Mask = Flag;
    type Coarse = Self;
    type Scalar = f64;
    const COUNT: usize = 1;
    // Nothing is rounded before the kernel is written.
    const EPSILON: f64 = 0.0;
    const REAL: bool = REAL;

    traced!(plus_product(a, b));

    fn minus_product(self, a: Self, b: Self) -> Self {
        self.plus_product(-a, b)
    }
    fn round(value: DoubleDouble) -> f64 {
        value.hi
    }
    fn broadcast((): (), value: f64) -> Self {
        Self(Real::constant(value))
    }
    fn get(&self, _: usize) -> DoubleDouble {
        self.0.as_constant().unwrap_or(f64::NAN).into()
    }
    fn set(&mut self, _: usize, value: DoubleDouble) {
        self.0 = Real::constant(value.hi);
    }
    fn coarse(self) -> Self {
        self
    }
    fn widen((): (), value: Self) -> Self {
        value
    }
    fn blend(self, mask: Flag, other: Self) -> Self {
        Self(self.0.select(mask, other.0))
    }
}

impl<const REAL: bool> Float for Traced<REAL> {
    traced!(max(b), min(b), abs(), sqrt());

    fn below(self, other: Self) -> Flag {
        self.0.below(other.0)
    }
    fn at_most(self, other: Self) -> Flag {
        self.0.at_most(other.0)
    }
    fn decay(self) -> Self {
        let [series, shifted] = split_decay((), self, Real::digits());
        series * Self(shifted.0.to_exponent())
    }
}

impl Mask for Flag {
    const NONE: Self = Self::FALSE;

    fn is_none(self) -> bool {
        self == Self::FALSE
    }
    fn is_all(self, _: usize) -> bool {
        self == !Self::FALSE
    }
}
