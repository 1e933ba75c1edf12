//! Newton's method to full precision, with an estimate of the error.
//!
//! Beside `H`, each iteration solves for a *probe*: the magnitudes of the equations at fixed
//! phases. Its size is the condition number, and times the precision, what rounding does to `x`.

use num_complex::Complex64;

use super::complex::Complex;
use super::corrector::{DRIFT, Pivoted, UPDATE};
use super::interpreter::Machine;
use super::lanes::{Bits, Float, Lanes, Running, Token, each_lane};
use super::parameters::Parameters;
use crate::backend::Batch;
use crate::backend::threads::Queue;
use crate::path::{Leg, Path};
use crate::tuning::TUNING;

const PROBE: usize = 2;

/// Refines paths from `queue` until it is empty.
pub(super) fn work<V: Running>(token: V::Token, batch: &Batch, queue: &Queue, leg: Leg) {
    let mut paths = Vec::with_capacity(V::COUNT);
    queue.take(V::COUNT, &mut paths);
    if paths.is_empty() {
        return;
    }
    let (homotopy, programs) = (&batch.tracker.homotopy, &batch.tracker.programs);
    let (n, vector) = (homotopy.unknowns, vec![Complex::splat(token, 0.0); homotopy.unknowns]);
    let mut refiner = Refiner::<V> {
        token,
        parameters: Parameters::new(token, homotopy, leg),
        pivoted: Pivoted::new(token, programs, 1),
        magnitudes: Machine::new(token, programs.magnitudes()),
        phases: (0..n).map(|k| Complex64::cis(2.4 * ((k + 1) * (k + 2)) as f64)).collect(),
        sizes: vec![V::Coarse::splat(token, 1.0); n],
        update: vector.clone(),
        drift: vector.clone(),
        probe: vector,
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

struct Refiner<'a, V: Running> {
    token: V::Token,
    parameters: Parameters<V>,
    pivoted: Pivoted<'a, V>,
    magnitudes: Machine<'a, V::Coarse>,
    phases: Vec<Complex64>,
    sizes: Vec<V::Coarse>,
    update: Vec<Complex<V>>,
    drift: Vec<Complex<V>>,
    probe: Vec<Complex<V>>,
}

impl<V: Running> Refiner<'_, V> {
    /// A path that does not converge keeps its point.
    #[cfg_attr(optimised, inline(always))]
    fn refine(&mut self, batch: &Batch, paths: &mut [&mut Path]) {
        let (token, n) = (self.token, self.sizes.len());
        macro_rules! all {
            ($value:expr) => {
                V::Coarse::splat(token, $value)
            };
        }
        let floors = if V::EPSILON < 1e-20 { TUNING.extended_floors } else { [TUNING.floor; 2] };
        let (mut t, mut floor) = (all!(0.0), all!(1.0));
        for (lane, path) in paths.iter_mut().enumerate() {
            self.parameters.load(lane, batch.routes, path.route);
            for (input, x) in self.pivoted.machine.inputs().iter_mut().zip(&path.x) {
                input.set(lane, x.parts());
            }
            t.set(lane, path.t.into());
            floor.set(lane, path.floor(floors[usize::from(path.t > 0.0)]).into());
            path.converged = false;
        }
        self.parameters.write(t, &mut self.pivoted.machine.inputs()[n..]);
        self.measure(t, floor);

        let mut open = Bits::MAX >> (Bits::BITS as usize - paths.len());
        let on_path = all!(0.0).below(t);
        for _ in 0..TUNING.newton_iterations {
            self.solve();
            let [size, condition] = self.norms();
            let noise = (condition + all!(1.0)) * all!(V::EPSILON);
            let at_noise = size.at_most(noise * all!(30.0));
            // Kantorovich: the condition number bounds the curvature too.
            let regular = (condition * (size + noise)).below(all!(TUNING.kantorovich))
                & (at_noise | size.at_most(all!(0.1 * V::EPSILON.sqrt())));
            let accurate = at_noise & noise.below(all!(TUNING.checkpoint_error));
            let converged = (on_path & accurate) | (!on_path & regular);
            for (x, &update) in self.pivoted.machine.inputs().iter_mut().zip(&self.update) {
                *x = *x - update;
            }
            for lane in each_lane(open & converged) {
                self.store(lane, paths[lane], condition.get(lane).hi);
            }
            open &= !converged & !at_noise & noise.below(all!(1.0));
            if open == 0 {
                break;
            }
        }
    }

    /// The update and the probe, relative to the unknowns' sizes.
    #[cfg_attr(optimised, inline(always))]
    fn norms(&self) -> [V::Coarse; 2] {
        let [mut update, mut probe] = [V::Coarse::splat(self.token, 0.0); 2];
        for (j, &size) in self.sizes.iter().enumerate() {
            let weight = V::Coarse::splat(self.token, 1.0) / size;
            update = update.plus_product(weight, self.update[j].size());
            probe = probe.plus_product(weight, self.probe[j].size());
        }
        [update, probe]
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
    fn store(&mut self, lane: usize, path: &mut Path, condition: f64) {
        let (mut largest, mut furthest) = (0.0, 0.0);
        for (j, x) in path.x.iter_mut().enumerate() {
            self.pivoted.machine.inputs()[j].store(lane, x);
            x.velocity = -self.drift[j].get(lane);
            let (size, probe) = (self.sizes[j].get(lane).hi, self.probe[j].get(lane).l1_norm());
            // One entry of the probe can be small by chance, so the whole has a share in each.
            x.error = V::EPSILON * (probe + (1.0 + 1e-3 * condition) * size);
            (largest, furthest) = (size.max(largest), probe.max(furthest));
        }
        (path.converged, path.condition) = (true, condition);
        path.norm_condition = (furthest / largest).max(1.0);
    }
}
