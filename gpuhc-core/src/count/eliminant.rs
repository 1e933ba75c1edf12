//! The roots of a small system from one polynomial in one unknown, which no disguise of the system
//! can hide: its [`Representation`], lifted from many primes.

use gpuhc_algebra::{Ball, Embedding, Lift, Magnitude, Ratios};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::basis::{Basis, Step};
use super::deflation::{approximate_roots, taylor};
use super::quotient::Quotient;
use super::representation::Representation;
use super::{Counter, Equations};
use crate::budget::{Budget, Halt};
use crate::cluster::meet;
use crate::parallel;

/// A root, and its multiplicity.
type Enclosed = (Vec<Ball>, usize);

/// The weights of the linear form are below this. Larger ones would need more primes.
const WEIGHTS: u64 = 1 << 10;
/// The work that a prime takes beside what its budget counts.
const OVERHEAD: u64 = 20_000;
/// It is not begun with the work for fewer primes than this.
const LEAST_PRIMES: usize = 8;

/// An eliminant in the making.
pub(crate) struct Elimination {
    lift: Lift,
    trace: Vec<Step>,
    quotient: Quotient,
    form: Vec<u32>,
    distinct: usize,
    /// The primes at which to try to finish next.
    due: usize,
    /// All so far, and that of the last prime.
    work: u64,
    cost: u64,
}

pub(crate) struct Eliminant {
    /// Those of `f`, and then of each `g`.
    coefficients: Ratios,
    degree: usize,
}

impl Elimination {
    /// For a system that `counter` has found to have so many `distinct` roots. `None` if it has pi,
    /// or the `limit` on work is too low.
    pub fn new(
        counter: &Counter,
        distinct: usize,
        limit: u64,
        stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let Counter { exact, equations, work, .. } = counter;
        let lift =
            Lift::new(&exact.coefficients).filter(|_| LEAST_PRIMES as u64 * work <= limit)?;
        let mut basis = Basis::new(counter.basis.field, equations, exact.unknowns, exact.seed);
        let budget = &mut Budget::new(limit, stop);
        basis.trace = Some(Vec::new());
        basis.complete(budget).ok()?;
        let standard = basis.standard_monomials(budget).ok()?;
        let quotient = Quotient::new(&mut basis, &standard, budget).ok()?;
        let (trace, form, work) = (basis.trace?, Vec::new(), budget.spent());
        Some(Self { lift, trace, quotient, form, distinct, due: LEAST_PRIMES, work, cost: work })
    }

    /// Goes on while all its work stays within `limit`.
    pub fn advance(
        &mut self,
        counter: &mut Counter,
        limit: u64,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<Eliminant> {
        let Counter { exact, random, .. } = counter;
        loop {
            let primes = match self.lift.primes() {
                0 => 1,
                known => {
                    (self.due - known).min((limit.saturating_sub(self.work) / self.cost) as usize)
                }
            };
            if primes == 0 || self.work >= limit || stop() {
                return None;
            }
            // Two roots may share the value of a form.
            if self.lift.primes() == 0 {
                self.form =
                    (0..exact.unknowns).map(|_| (1 + random.seed() % WEIGHTS) as u32).collect();
            }
            let embeddings: Vec<_> = (0..primes).map(|_| exact.draw(random)).collect();
            let image = |embedding| {
                let budget = &mut Budget::new(limit - self.work, stop);
                (self.image(exact, embedding, budget), budget.spent() + OVERHEAD)
            };
            let images = parallel::map(&embeddings, image);
            for (embedding, (image, cost)) in embeddings.iter().zip(images) {
                (self.work, self.cost) = (self.work + cost, cost);
                image.iter().for_each(|conjugates| self.lift.push(embedding, conjugates));
            }
            if self.lift.primes() == self.due {
                self.work += 20 * (self.due as u64).pow(2);
                self.due += self.due / 4;
                if let Some(coefficients) = self.lift.finish() {
                    return Some(Eliminant { coefficients, degree: self.distinct });
                }
            }
        }
    }

    /// The coefficients modulo a prime, for each conjugate, unless that prime is unlucky.
    fn image(
        &self,
        exact: &Equations,
        embedding: &Embedding,
        budget: &mut Budget,
    ) -> Option<Vec<Vec<u32>>> {
        let (field, mut random) = (embedding.field, Pcg64Mcg::seed_from_u64(exact.seed));
        let conjugate = |k| {
            let mut coefficients = Basis::first_coefficients(&exact.under(embedding, k)?);
            for step in &self.trace {
                step.repeat(field, &mut coefficients, &mut random, budget)?;
            }
            let Representation { f, g, .. } =
                Representation::new(&self.quotient, (field, &coefficients), &self.form, budget)
                    .ok()?;
            (f.len() == self.distinct + 1).then(|| [f, g.concat()].concat())
        };
        (0..exact.coefficients.conjugates()).map(conjugate).collect()
    }
}

impl Eliminant {
    /// An enclosure of each root, with its multiplicity; `None` if that takes more bits.
    pub fn roots(&self, bits: u32, budget: &mut Budget) -> Result<Option<Vec<Enclosed>>, Halt> {
        let coefficients = self.coefficients.balls(bits);
        let (f, g) = coefficients.split_at(self.degree + 1);
        let Some(values) = approximate_roots(f, budget)? else { return Ok(None) };
        let root = |value: Ball| {
            // A disc of `degree` times Newton's update holds a root.
            let near = taylor(f, &value, 2);
            let value = value
                .within((&near[0] * &near[1].reciprocal()?).bound() * (self.degree as f64).into());
            let mut g = g.chunks(self.degree).map(|g| taylor(g, &value, 1).swap_remove(0));
            let weight = g.next()?;
            let multiplicity = &weight * &taylor(f, &value, 2)[1].reciprocal()?;
            (multiplicity.radius() < Magnitude::two_to(-2)).then_some(())?;
            let inverse = weight.reciprocal()?;
            Some((g.map(|g| &g * &inverse).collect(), multiplicity.value().re.round() as usize))
        };
        let roots: Option<Vec<(Vec<_>, _)>> = values.into_iter().map(root).collect();
        // If no two meet, they are all.
        Ok(roots.filter(|roots| {
            (0..roots.len()).all(|k| roots[..k].iter().all(|other| !meet(&other.0, &roots[k].0)))
        }))
    }
}
