//! The loop of RANSAC: draw, solve, score, optimise, and know when to stop.

use gpuhc_core::{Error, Result};
use rand::SeedableRng;
use rand::seq::index;
use rand_pcg::Pcg64;

use super::{Consensus, Estimator, Ransac};
use crate::Problem;
use crate::parallel::map;

/// The bounds on a batch of samples. The least fills the lanes even at 4 paths a sample. Neither
/// depends on the machine, so neither does the result.
const BATCH: (usize, usize) = (32, 512);

/// A hypothesis is optimised locally if it is among this many best so far.
const CONTENDERS: usize = 4;

/// In local optimisation the threshold shrinks by these factors, to reach inliers that a rough
/// hypothesis misses.
const WIDENINGS: [f64; 4] = [3.0, 1.5, 1.0, 1.0];

/// Cauchy's loss is 95% efficient on Gaussian noise at this multiple of the median error.
const SCALE_PER_MEDIAN: f64 = 3.5;

/// A solution after its score, which is lower for a better one.
type Scored<S> = (f64, S);

pub(super) struct Search<'a, P, E> {
    settings: &'a Ransac,
    data: &'a E,
    problem: std::marker::PhantomData<fn() -> P>,
}

impl<'a, P: Problem<Solution: Sync>, E: Estimator<P>> Search<'a, P, E> {
    pub fn new(settings: &'a Ransac, data: &'a E) -> Result<Self> {
        let Ransac { threshold, confidence, .. } = *settings;
        let fault = if !(threshold > 0.0 && threshold.powi(2).is_normal()) {
            format!("the threshold must be positive and finite, not {threshold}")
        } else if !(confidence > 0.0 && confidence < 1.0) {
            format!("the confidence must lie between 0 and 1, not {confidence}")
        } else if data.count() < E::SAMPLE {
            format!("a sample needs {} matches, and there are {}", E::SAMPLE, data.count())
        } else {
            return Ok(Self { settings, data, problem: std::marker::PhantomData });
        };
        Err(Error::Invalid(fault))
    }

    pub fn run(&self) -> Result<Option<Consensus<P::Solution>>> {
        let settings = self.settings;
        let options = settings.options.clone().unwrap_or_else(P::options);
        let mut random = Pcg64::seed_from_u64(options.seed);
        let (mut best, mut bar) = (None::<Scored<P::Solution>>, vec![f64::INFINITY; CONTENDERS]);
        let (mut samples, mut needed) = (0, usize::MAX);
        loop {
            let left =
                needed.max(settings.min_samples).min(settings.max_samples).saturating_sub(samples);
            if left == 0 {
                break;
            }
            let batch = left.min((samples / 2).clamp(BATCH.0, BATCH.1));
            let inputs: Vec<_> = (0..batch).map(|_| self.draw(&mut random)).collect();
            let answers = P::solve_batch(&inputs, &options)?;
            let cancelled = answers.iter().any(|answer| answer.paths.cancelled > 0);
            samples += batch;

            let solutions = answers.into_iter().flat_map(|answer| answer.solutions).collect();
            let contenders = self.contenders(solutions, &mut bar, options.threads);
            let optimised = contenders.into_iter().map(|contender| self.optimise(contender));
            best = best.into_iter().chain(optimised).min_by(|a, b| a.0.total_cmp(&b.0));
            match &best {
                Some((_, solution)) => needed = self.samples_needed(solution),
                None if cancelled => return Err(Error::Cancelled),
                None => {}
            }
            if cancelled {
                needed = usize::MAX;
                break;
            }
        }
        Ok(best.map(|(_, solution)| {
            let solution = self.finish(solution);
            let inliers = self.inliers(&solution, settings.threshold);
            Consensus { solution, inliers, samples, confident: samples >= needed }
        }))
    }

    fn draw(&self, random: &mut Pcg64) -> P::Input {
        self.data.instance(&index::sample(random, self.data.count(), E::SAMPLE).into_vec())
    }

    /// The sum of the squared errors, each cut at the threshold; infinite if it reaches `bound`.
    fn score(&self, solution: &P::Solution, bound: f64) -> f64 {
        let most = self.settings.threshold.powi(2);
        let add = |sum: f64, error: f64| Some(sum + most.min(error * error)).filter(|&s| s < bound);
        self.data.errors(solution).try_fold(0.0, add).unwrap_or(f64::INFINITY)
    }

    fn inliers(&self, solution: &P::Solution, threshold: f64) -> Vec<usize> {
        let errors = self.data.errors(solution).enumerate();
        errors.filter(|(_, error)| error.abs() <= threshold).map(|(index, _)| index).collect()
    }

    /// The solutions that enter `bar`, which has the best scores so far in rising order.
    fn contenders(
        &self,
        solutions: Vec<P::Solution>,
        bar: &mut Vec<f64>,
        threads: usize,
    ) -> Vec<Scored<P::Solution>> {
        let bound = bar[CONTENDERS - 1];
        let scores = map(threads, &solutions, |each| self.score(each, bound));
        bar.extend(&scores);
        bar.sort_by(f64::total_cmp);
        bar.truncate(CONTENDERS);
        let enters = |(score, _): &Scored<_>| score.is_finite() && *score <= bar[CONTENDERS - 1];
        scores.into_iter().zip(solutions).filter(enters).take(CONTENDERS).collect()
    }

    fn optimise(&self, mut best: Scored<P::Solution>) -> Scored<P::Solution> {
        for threshold in WIDENINGS.map(|widening| widening * self.settings.threshold) {
            let inliers = self.inliers(&best.1, threshold);
            if let Some(refined) = self.refine(&best.1, &inliers, threshold / 2.0) {
                let score = self.score(&refined, best.0);
                best = if score < best.0 { (score, refined) } else { best };
            }
        }
        best
    }

    /// Refines with a loss that suits the inliers' own noise, which may be far below the threshold.
    fn finish(&self, mut solution: P::Solution) -> P::Solution {
        let threshold = self.settings.threshold;
        for _ in 0..3 {
            let errors = self.data.errors(&solution).map(f64::abs);
            let mut errors: Vec<_> = errors.filter(|&error| error <= threshold).collect();
            errors.sort_by(f64::total_cmp);
            // A sample's worth of errors is fitted away, and says nothing of the noise.
            let Some(median) = errors.get((errors.len() + E::SAMPLE) / 2) else { break };
            let scale = (SCALE_PER_MEDIAN * median).max(1e-6 * threshold);
            let inliers = self.inliers(&solution, threshold);
            solution = self.refine(&solution, &inliers, scale).unwrap_or(solution);
        }
        solution
    }

    fn refine(&self, solution: &P::Solution, inliers: &[usize], scale: f64) -> Option<P::Solution> {
        (inliers.len() > E::SAMPLE).then(|| self.data.refine(solution, inliers, scale))?
    }

    fn samples_needed(&self, solution: &P::Solution) -> usize {
        let (inliers, all) = (self.inliers(solution, self.settings.threshold), self.data.count());
        let share =
            |drawn: usize| inliers.len().saturating_sub(drawn) as f64 / (all - drawn) as f64;
        let clean: f64 = (0..E::SAMPLE).map(share).product();
        // The cast saturates where no sample can be clean.
        ((1.0 - self.settings.confidence).ln() / (-clean).ln_1p()).ceil() as usize
    }
}
