//! Newton's method to full precision, with an estimate of the error and a test of regularity.
//!
//! Beside `H`, each iteration solves for a *probe*: the magnitudes of the equations at fixed
//! phases. Times the precision, that is what rounding does to `x`. The point is regular if the
//! probe, and so the inverse Jacobian, hardly changes over a move far larger than the error.

use num_complex::Complex64;

use super::complex::Complex;
use super::corrector::{DRIFT, Pivoted, UPDATE};
use super::interpreter::Machine;
use super::lanes::{Float, Lanes, Mask, Token, each_lane};
use super::parameters::Parameters;
use crate::backend::Batch;
use crate::backend::threads::Queue;
use crate::path::{Leg, Path};

const PROBE: usize = 2;
const ITERATIONS: usize = 8;
/// The probe of a regular point changes by less than this; at a double root, by half.
const VARIATION: f64 = 0.1;
/// The move over which that is seen is at least this many times the rounding error.
const CLEARANCE: f64 = 30.0;

/// The residual of a root is about the square of its last update.
const LAST_UPDATE: f64 = 1e-7;

/// Refines paths from `queue` until it is empty.
pub(super) fn work<V: Lanes>(token: V::Token, batch: &Batch, queue: &Queue, leg: Leg, floor: f64) {
    let mut paths = Vec::with_capacity(V::COUNT);
    queue.take(V::COUNT, &mut paths);
    if paths.is_empty() {
        return;
    }
    let (homotopy, programs) = (&batch.tracker.homotopy, &batch.tracker.programs);
    let (n, vector) = (homotopy.unknowns, vec![Complex::splat(token, 0.0); homotopy.unknowns]);
    let mut refiner = Refiner::<V> {
        token,
        floor,
        parameters: Parameters::new(token, homotopy, leg),
        pivoted: Pivoted::new(token, programs, 1),
        magnitudes: Machine::new(token, programs.magnitudes()),
        phases: (0..n).map(|k| Complex64::cis(2.4 * ((k + 1) * (k + 2)) as f64)).collect(),
        sizes: vec![V::Coarse::splat(token, 1.0); n],
        update: vector.clone(),
        drift: vector.clone(),
        probe: vector.clone(),
        last_probe: vector,
    };
    token.enable(
        #[cfg_attr(optimised, inline(always))]
        || {
            while !paths.is_empty() {
                refiner.refine(batch, &mut paths);
                paths.clear();
                queue.take(V::COUNT, &mut paths);
            }
        },
    );
}

struct Refiner<'a, V: Lanes> {
    token: V::Token,
    floor: f64,
    parameters: Parameters<V>,
    pivoted: Pivoted<'a, V>,
    magnitudes: Machine<'a, V::Coarse>,
    phases: Vec<Complex64>,
    sizes: Vec<V::Coarse>,
    update: Vec<Complex<V>>,
    drift: Vec<Complex<V>>,
    probe: Vec<Complex<V>>,
    last_probe: Vec<Complex<V>>,
}

impl<V: Lanes> Refiner<'_, V> {
    /// A path that is not regular keeps its point.
    #[cfg_attr(optimised, inline(always))]
    fn refine(&mut self, batch: &Batch, paths: &mut [&mut Path]) {
        let (token, n) = (self.token, self.sizes.len());
        macro_rules! all {
            ($value:expr) => {
                V::Coarse::splat(token, $value)
            };
        }
        let (mut t, mut floor) = (all!(0.0), all!(self.floor));
        for (lane, path) in paths.iter_mut().enumerate() {
            self.parameters.load(lane, batch.routes, path.route);
            for (input, x) in self.pivoted.machine.inputs().iter_mut().zip(&path.x) {
                input.set(lane, x.number());
            }
            t.set(lane, path.t.into());
            floor.set(lane, path.floor(self.floor).into());
            path.regular = false;
        }
        self.parameters.write(t, &mut self.pivoted.machine.inputs()[n..]);
        self.measure(t, floor);

        let mut open = Mask::MAX >> (Mask::BITS as usize - paths.len());
        let (mut moved, mut plain_moved, mut kicked): (_, _, Mask) = (all!(0.0), all!(0.0), 0);
        for iteration in 0..ITERATIONS {
            self.solve();
            let [size, condition, variation] = self.norms(all!(0.0));
            // The probe of an unknown that is 0 can be so large as to hide a double root in another.
            let [plain_size, plain_condition, plain_variation] = self.norms(all!(1.0));
            let plain_noise = (plain_condition + all!(1.0)) * all!(CLEARANCE * V::EPSILON);
            let plain_remainder = plain_variation * plain_size * plain_size / plain_moved;
            let plainly_regular =
                plain_variation.below(all!(VARIATION)) & plain_remainder.at_most(plain_noise);
            let noise = (condition + all!(1.0)) * all!(V::EPSILON);
            let remainder = variation * size * size / moved;
            // An isolated root draws a kicked point back; along a curve of solutions it stays.
            let returned = !kicked | moved.at_most(size + size);
            let converged = returned
                & variation.below(all!(VARIATION))
                & (noise * all!(CLEARANCE)).at_most(moved)
                & size.at_most(moved + moved)
                & remainder.at_most(noise)
                & ((size.below(all!(LAST_UPDATE)) & plainly_regular) | all!(0.0).below(t));
            // Updates that grow again are rounding that the probe missed: the Jacobian is singular
            // to working precision, and a small update would come only by chance.
            if iteration >= 2 {
                open &= !(moved + moved + noise * all!(10.0 * CLEARANCE)).below(size);
            }

            // A point that is already exact is moved on purpose, along the probe.
            let exact = size.below(noise * all!(4.0 * CLEARANCE)) & !converged;
            let kick = (noise * all!(10.0 * CLEARANCE) / condition).blend(exact, all!(0.0));
            (moved, kicked) = ((kick * condition).blend(exact, size), exact);
            plain_moved = (kick * plain_condition).blend(exact, plain_size);
            for (j, x) in self.pivoted.machine.inputs()[..n].iter_mut().enumerate() {
                *x = (*x - self.update[j]).plus_scaled(V::widen(token, kick), self.probe[j]);
            }
            for lane in each_lane(open & converged) {
                self.store(lane, paths[lane], condition.get(lane).hi, noise.get(lane).hi);
            }
            open &= !converged & noise.below(all!(1.0));
            if open == 0 {
                break;
            }
            std::mem::swap(&mut self.probe, &mut self.last_probe);
        }
    }

    /// The update and the probe, relative to the unknowns' sizes plus `offset`; and the probe's
    /// change, relative to itself.
    #[cfg_attr(optimised, inline(always))]
    fn norms(&self, offset: V::Coarse) -> [V::Coarse; 3] {
        let [mut update, mut probe, mut change] = [V::Coarse::splat(self.token, 0.0); 3];
        for (j, &size) in self.sizes.iter().enumerate() {
            let weight = V::Coarse::splat(self.token, 1.0) / (size + offset);
            update = update.plus_product(weight, self.update[j].size());
            probe = probe.plus_product(weight, self.probe[j].size());
            change = change.plus_product(weight, (self.probe[j] - self.last_probe[j]).size());
        }
        [update, probe, change / probe]
    }

    #[cfg_attr(optimised, inline(always))]
    fn measure(&mut self, t: V::Coarse, floor: V::Coarse) {
        let (sizes, rest) = self.magnitudes.inputs().split_at_mut(self.sizes.len());
        for (j, (input, x)) in sizes.iter_mut().zip(self.pivoted.machine.inputs()).enumerate() {
            self.sizes[j] = x.square().sqrt() + floor;
            *input = Complex::real(self.token, self.sizes[j]);
        }
        self.pivoted.scale_unknowns(&self.sizes);
        self.parameters.write_sizes(t, rest);
        self.magnitudes.run();
    }

    #[cfg_attr(optimised, inline(always))]
    fn solve(&mut self) {
        let n = self.sizes.len();
        for (row, &phase) in self.phases.iter().enumerate() {
            let magnitude = V::widen(self.token, self.magnitudes.output(row).re);
            self.pivoted.matrix.row(row)[n + PROBE] =
                Complex::splat(self.token, phase).scale(magnitude);
        }
        self.pivoted.solve();
        self.pivoted.read(UPDATE, &mut self.update);
        self.pivoted.read(DRIFT, &mut self.drift);
        self.pivoted.read(PROBE, &mut self.probe);
    }

    #[cfg_attr(optimised, inline(always))]
    fn store(&mut self, lane: usize, path: &mut Path, condition: f64, noise: f64) {
        for (j, x) in path.x.iter_mut().enumerate() {
            self.pivoted.machine.inputs()[j].store(lane, x);
            x.velocity = -self.drift[j].get(lane);
            // One entry of the probe can be small by chance, so the whole has a share in each.
            let shared = (V::EPSILON + 1e-3 * noise) * self.sizes[j].get(lane).hi;
            x.error = V::EPSILON * self.probe[j].get(lane).l1_norm() + shared;
        }
        (path.regular, path.condition) = (true, condition);
    }
}
