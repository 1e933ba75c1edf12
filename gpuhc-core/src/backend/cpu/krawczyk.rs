//! Krawczyk's test on all lanes at once. `docs/certification.md` derives the bounds.
//!
//! It needs no interval arithmetic: the *magnitudes* of the equations, which are their values if
//! nothing cancelled, bound both their rounding and how far the Jacobian varies. The residual is in
//! double-double, and all else in `f64`.

use gpuhc_algebra::{DoubleDouble, Number, Word};

use super::complex::Complex;
use super::corrector::Pivoted;
use super::interpreter::Machine;
use super::lanes::{Bits, Float, Lanes, Running, Token, each_lane};
use super::parameters::Parameters;
use crate::backend::Batch;
use crate::backend::threads::Queue;
use crate::path::{Leg, Path, Rung};
use crate::tuning::TUNING;

/// The first right-hand side of the identity, whose solution is the inverse `Y`.
const INVERSE: usize = 2;
/// Each gains the digits that the condition number leaves of `f64`.
const ITERATIONS: usize = 4;
/// A relative radius that another iteration need not improve.
const SHARP: f64 = 1e-19;
/// Where no monomial is beyond `2` to this power or its inverse, underflow is far below rounding.
const RANGE: f64 = 500.0;

/// Tests paths from `queue` until it is empty.
pub(super) fn work<V: Float + Running + Word>(token: V::Token, batch: &Batch, queue: &Queue) {
    let mut paths = Vec::with_capacity(V::COUNT);
    queue.take(V::COUNT, &mut paths);
    if paths.is_empty() {
        return;
    }
    let (homotopy, programs) = (&batch.tracker.homotopy, &batch.tracker.programs);
    let (n, [degree, roundings]) = (homotopy.unknowns, homotopy.degree_and_roundings());
    let (leg, zero) = (Leg::direct(0, Rung::Double), V::splat(token, 0.0));
    let linearisation = &programs.linearisation().outputs;
    let entries = (0..n * n).map(|k| (k / n, k % n));
    let mut test = Test::<V> {
        token,
        degree,
        roundings,
        parameters: Parameters::new(token, homotopy, leg),
        pivoted: Pivoted::new(token, programs, n),
        residuals: Machine::new(token, programs.residuals()),
        magnitudes: Machine::new(token, programs.magnitudes()),
        pattern: entries.filter(|(i, j)| linearisation[i * (n + 2) + j].is_some()).collect(),
        sizes: vec![zero; n],
        rows: vec![
            Row {
                update: Complex::splat(token, 0.0),
                rounding: zero,
                condition: zero,
                defect: zero
            };
            n
        ],
        product: vec![Complex::splat(token, 0.0); n],
    };
    token.enable(
        #[cfg_attr(optimised, inline(always))]
        || {
            while !paths.is_empty() {
                test.run(batch, &mut paths);
                paths.clear();
                queue.take(V::COUNT, &mut paths);
            }
        },
    );
}

struct Test<'a, V: Float + Running + Word> {
    token: V::Token,
    degree: f64,
    roundings: f64,
    parameters: Parameters<V>,
    pivoted: Pivoted<'a, V>,
    /// Its inputs hold the point.
    residuals: Machine<'a, DoubleDouble<V>>,
    magnitudes: Machine<'a, V>,
    /// The entries of the arranged Jacobian that can be other than 0.
    pattern: Vec<(usize, usize)>,
    /// `m`: the discs are a common multiple of these.
    sizes: Vec<V>,
    /// By unknown.
    rows: Vec<Row<V>>,
    product: Vec<Complex<V>>,
}

/// What one row of `Y` gives.
#[derive(Clone, Copy)]
struct Row<V> {
    /// `Y f`, and a bound on its rounding.
    update: Complex<V>,
    rounding: V,
    /// `|Y|` times the magnitudes.
    condition: V,
    /// `|I - Y J| m`.
    defect: V,
}

impl<V: Float + Running + Word> Test<'_, V> {
    #[cfg_attr(optimised, inline(always))]
    fn run(&mut self, batch: &Batch, paths: &mut [&mut Path]) {
        let (token, n) = (self.token, self.sizes.len());
        macro_rules! all {
            ($value:expr) => {
                V::splat(token, $value)
            };
        }
        for (lane, path) in paths.iter_mut().enumerate() {
            self.parameters.load(lane, batch.routes, path.route);
            for (input, x) in self.residuals.inputs().iter_mut().zip(&path.x) {
                input.set(lane, x.parts());
            }
            path.converged = false;
        }
        self.parameters.write(all!(0.0), &mut self.pivoted.machine.inputs()[n..]);
        self.parameters.write_sizes(all!(0.0), &mut self.magnitudes.inputs()[n..]);
        for (wide, p) in
            self.residuals.inputs().iter_mut().zip(self.pivoted.machine.inputs()).skip(n)
        {
            *wide = widen(token, *p);
        }

        let mut open = Bits::MAX >> (Bits::BITS as usize - paths.len());
        for _ in 0..ITERATIONS {
            let in_range = self.evaluate();
            self.multiply();
            let (mut step, mut finite) = (all!(0.0), all!(0.0));
            for (row, &size) in self.rows.iter().zip(&self.sizes) {
                step = step.max((row.update.size() + row.rounding) / size);
                finite = finite + row.update.size() + row.rounding;
            }
            // The discs reach 8 steps, so that they hold the conjugate of a root that may be real.
            let reach = step * all!(8.0) + all!(f64::EPSILON);
            let rounding = 2.0 * f64::EPSILON * (self.roundings + n as f64 + 2.0);
            let variation = (all!(rounding) + reach * all!(2.0 * self.degree)) * all!(self.degree);
            let usable = in_range
                & finite.below(all!(f64::INFINITY))
                & (reach * all!(self.degree)).below(all!(0.5));
            let (mut passed, mut sharp) = (usable, usable);
            for (j, x) in self.residuals.inputs()[..n].iter_mut().enumerate() {
                let (row, size) = (&mut self.rows[j], self.sizes[j]);
                let contracted = row.defect.plus_product(variation, row.condition);
                passed &= contracted.below(size * all!(0.49));
                let remainder = contracted * step * all!(2.01);
                sharp &= remainder.at_most(row.rounding.max(size * all!(SHARP)));
                row.rounding =
                    (row.rounding + remainder).plus_product(size, all!(Number::ROUNDING));
                *x = *x - widen(token, row.update);
            }
            for lane in each_lane(open & passed) {
                self.store(lane, paths[lane]);
            }
            open &= usable & !(passed & sharp);
            if open == 0 {
                break;
            }
        }
    }

    /// The residuals, the magnitudes and `Y`. Gives the lanes whose point is in range.
    #[cfg_attr(optimised, inline(always))]
    fn evaluate(&mut self) -> Bits {
        let (token, n, mut in_range) = (self.token, self.sizes.len(), Bits::MAX);
        let most = (RANGE / self.degree).exp2();
        for (j, size) in self.sizes.iter_mut().enumerate() {
            let x = self.residuals.inputs()[j].coarse();
            *size =
                x.square().sqrt() * V::splat(token, 1.0 + 1e-15) + V::splat(token, TUNING.floor);
            in_range &=
                V::splat(token, 1.0 / most).below(*size) & size.below(V::splat(token, most));
            self.pivoted.machine.inputs()[j] = x;
            self.magnitudes.inputs()[j] = Complex::real(token, *size);
            for (k, entry) in self.pivoted.matrix.row(j)[n + INVERSE..].iter_mut().enumerate() {
                *entry = Complex::splat(token, f64::from(j == k));
            }
        }
        self.pivoted.scale_unknowns(&self.sizes);
        self.pivoted.solve();
        self.residuals.run();
        self.magnitudes.run();
        in_range
    }

    #[cfg_attr(optimised, inline(always))]
    fn multiply(&mut self) {
        let (token, n, Pivoted { matrix, machine, order, .. }) =
            (self.token, self.sizes.len(), &self.pivoted);
        let zero = V::splat(token, 0.0);
        for (k, &(_, unknown)) in order.iter().enumerate() {
            let (mut update, mut terms, mut condition) = (Complex::splat(token, 0.0), zero, zero);
            for i in 0..n {
                let (y, f) = (matrix.solution(k, INVERSE + i), self.residuals.output(i).coarse());
                update = update.plus_product(y, f);
                terms = terms.plus_product(y.size(), f.size());
                condition = condition.plus_product(y.size(), self.magnitudes.output(i).re);
                self.product[i] = Complex::splat(token, f64::from(i == k));
            }
            for &(i, j) in &self.pattern {
                let (y, entry) = (matrix.solution(k, INVERSE + i), machine.output(i * (n + 2) + j));
                self.product[j] = self.product[j].minus_product(y, entry);
            }
            let mut defect = zero;
            for (entry, &(_, column)) in self.product.iter().zip(order) {
                defect = defect.plus_product(entry.size(), self.sizes[column]);
            }
            let rounding = terms * V::splat(token, 2.0 * f64::EPSILON * (n + 2) as f64)
                + condition * V::splat(token, Number::ROUNDING * self.roundings);
            self.rows[unknown] = Row { update, rounding, condition, defect };
        }
    }

    #[cfg_attr(optimised, inline(always))]
    fn store(&mut self, lane: usize, path: &mut Path) {
        let (mut largest, mut furthest) = (0.0, 0.0);
        for (j, x) in path.x.iter_mut().enumerate() {
            self.residuals.inputs()[j].store(lane, x);
            x.error = self.rows[j].rounding.get(lane).hi;
            largest = self.sizes[j].get(lane).hi.max(largest);
            furthest = self.rows[j].condition.get(lane).hi.max(furthest);
        }
        (path.converged, path.norm_condition) = (true, (furthest / largest).max(1.0));
    }
}

#[cfg_attr(optimised, inline(always))]
fn widen<V: Float + Running + Word>(token: V::Token, z: Complex<V>) -> Complex<DoubleDouble<V>> {
    Complex { re: DoubleDouble::widen(token, z.re), im: DoubleDouble::widen(token, z.im) }
}
