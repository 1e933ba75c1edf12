//! The loop of RANSAC: draw, solve, keep the best, and know when to stop.

use gpuhc_core::{Error, Options, Result, sort};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::judge::{Judge, Scored};
use super::{Consensus, Estimator, Ransac};
use crate::Problem;
use crate::parallel::map;

/// The bounds on a batch of samples, solved in full and from anchors. The least fills the lanes even
/// at 4 paths a sample. None depends on the machine, so neither does the result.
const BATCH: (usize, usize) = (32, 512);
const ANCHORED_BATCH: (usize, usize) = (128, 2048);

/// A hypothesis is optimised locally if it is among this many best so far.
const CONTENDERS: usize = 4;

/// The anchors' success rate on a scene is measured on so many samples. Before that it is assumed,
/// and below the least, samples are solved in full.
const PROBES: usize = 96;
const ASSUMED_RATE: f64 = 0.5;
const LEAST_RATE: f64 = 0.02;

pub(super) struct Search<'a, P: Problem, E> {
    settings: &'a Ransac,
    judge: Judge<'a, P, E>,
    options: Options,
    random: Pcg64,
    drawable: Vec<usize>,
    /// The best scores of hypotheses as they came, in rising order.
    bar: Vec<f64>,
    /// The best optimised solutions that differ, in order; and the inliers of the first.
    leaders: Vec<Scored<P::Solution>>,
    inliers: Vec<usize>,
    /// The samples solved in full, and from anchors; and what one of the latter counts for.
    solved: usize,
    anchored: usize,
    rate: f64,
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
            let (judge, options) =
                (Judge::new(data, threshold), settings.options.clone().unwrap_or_else(P::options));
            let drawable = judge
                .geometry
                .map(|g| g.matches().drawable.clone())
                .filter(|some| some.len() >= E::SAMPLE);
            return Ok(Self {
                settings,
                judge,
                random: Pcg64::seed_from_u64(options.seed),
                options,
                drawable: drawable.unwrap_or_else(|| (0..data.count()).collect()),
                bar: vec![f64::INFINITY; CONTENDERS],
                leaders: Vec::new(),
                inliers: Vec::new(),
                solved: 0,
                anchored: 0,
                rate: ASSUMED_RATE,
            });
        };
        Err(Error::Invalid(fault))
    }

    pub fn run(mut self) -> Result<Option<Consensus<P::Solution>>> {
        let (&Ransac { min_samples, max_samples, .. }, report) =
            (self.settings, self.options.take_progress());
        if !self.settings.anchors || P::solve_anchored(&[], &self.options)?.is_none() {
            self.rate = 0.0;
        }
        self.try_rivals();
        // The inliers of the best solution when it was last reviewed.
        let mut reviewed = None;
        while !self.options.is_cancelled() {
            let goal = self.samples_needed().max(min_samples).min(max_samples);
            report(self.samples().min(goal), goal);
            if self.samples() < goal {
                self.solve_batch(goal - self.samples())?;
            } else if reviewed.is_none_or(|inliers| 10 * self.inliers.len() > 11 * inliers) {
                self.try_rivals();
                self.rate = if self.anchored > 0 { self.measured_rate()? } else { 0.0 };
                reviewed = Some(self.inliers.len());
            } else {
                break;
            }
        }
        match self.options.is_cancelled() {
            true if self.leaders.is_empty() => Err(Error::Cancelled),
            cancelled => Ok(self.conclude(cancelled)),
        }
    }

    fn samples(&self) -> usize {
        self.solved + (self.anchored as f64 * self.rate) as usize
    }

    fn drawable_inliers(&self) -> impl Iterator<Item = usize> {
        self.inliers.iter().copied().filter(|k| self.drawable.binary_search(k).is_ok())
    }

    fn samples_needed(&self) -> usize {
        let inliers = self.drawable_inliers().count();
        let share = |drawn: usize| {
            inliers.saturating_sub(drawn) as f64 / (self.drawable.len() - drawn) as f64
        };
        let clean: f64 = (0..E::SAMPLE).map(share).product();
        // The cast saturates where no sample can be clean.
        ((1.0 - self.settings.confidence).ln() / (-clean).ln_1p()).ceil() as usize
    }

    /// Solves a batch of the samples that are `left`.
    fn solve_batch(&mut self, left: usize) -> Result<()> {
        let anchored = self.rate >= LEAST_RATE;
        let (left, done, (least, most)) = match anchored {
            true => ((left as f64 / self.rate).ceil() as usize, &mut self.anchored, ANCHORED_BATCH),
            false => (left, &mut self.solved, BATCH),
        };
        let batch = left.min((*done / 2).clamp(least, most));
        *done += batch;
        let (mut sample, mut inputs) = (Vec::new(), Vec::new());
        for _ in 0..batch {
            // A sample with one pixel twice is not clean, and is degenerate, which makes it slow.
            let sample = draw(&mut self.random, &self.drawable, E::SAMPLE, &mut sample);
            if !self.judge.equal.is_shared(sample) {
                inputs.push(self.judge.data.instance(sample));
            }
        }
        let solutions: Vec<_> = match anchored {
            true => {
                P::solve_anchored(&inputs, &self.options)?.into_iter().flatten().flatten().collect()
            }
            false => P::solve_batch(&inputs, &self.options)?
                .into_iter()
                .flat_map(|answer| answer.solutions)
                .collect(),
        };

        let (judge, bound) = (&self.judge, self.bar[CONTENDERS - 1]);
        let scores = map(self.options.threads, &solutions, |each| judge.score(each, bound));
        self.bar.extend(scores.iter().filter(|score| score.is_finite()));
        self.bar.sort_by(f64::total_cmp);
        self.bar.truncate(CONTENDERS);
        let bound = self.bar[CONTENDERS - 1];
        let enters = |(score, _): &Scored<_>| score.is_finite() && *score <= bound;
        scores
            .into_iter()
            .zip(solutions)
            .filter(enters)
            .take(CONTENDERS)
            .for_each(|contender| self.enter(contender));
        Ok(())
    }

    fn try_rivals(&mut self) {
        let Some(geometry) = self.judge.geometry else { return };
        let best = self.leaders.first().map(|best| (&best.1, &self.inliers[..]));
        let share = self.inliers.len() as f64 / self.judge.data.count() as f64;
        for rival in geometry.rivals_of(best, self.judge.threshold, &mut self.random) {
            if geometry.is_promising(&rival, 3.0 * self.judge.threshold, share / 2.0) {
                self.enter((self.judge.score(&rival, f64::INFINITY), rival));
            }
        }
    }

    /// Optimises a hypothesis, and gives it its place among the leaders.
    fn enter(&mut self, contender: Scored<P::Solution>) {
        let (score, solution) = self.judge.optimise(contender);
        let (inliers, geometry) = (self.judge.inliers(&solution), self.judge.geometry);
        let is_same = |other: &Scored<_>| {
            geometry.is_none_or(|g| !g.differs((&solution, &inliers), &other.1))
        };
        if self.leaders.iter().any(|other| other.0 <= score && is_same(other)) {
            return;
        }
        self.leaders.retain(|other| !is_same(other));
        let place = self.leaders.partition_point(|other| other.0 <= score);
        self.leaders.insert(place, (score, solution));
        self.leaders.truncate(CONTENDERS);
        if place == 0 {
            self.inliers = inliers;
        }
    }

    /// How often the anchors find the best solution again from a sample of its inliers, less one
    /// standard deviation.
    fn measured_rate(&mut self) -> Result<f64> {
        let (among, judge) = (Vec::from_iter(self.drawable_inliers()), &self.judge);
        // Fewer inliers are too near to what any sample has, to tell success from failure.
        let Some((_, best)) = self.leaders.first().filter(|_| among.len() >= 3 * E::SAMPLE) else {
            return Ok(0.0);
        };
        let mut sample = Vec::new();
        let instance = |_| {
            judge.data.exact_instance(best, draw(&mut self.random, &among, E::SAMPLE, &mut sample))
        };
        let inputs: Vec<_> = (0..PROBES).map(instance).collect();
        let enough = 0.8 * self.inliers.len() as f64;
        let is_best = |solution: &P::Solution| {
            judge.is_promising(solution, enough / judge.data.count() as f64)
                && judge.inliers(solution).len() as f64 >= enough
        };
        let answers = P::solve_anchored(&inputs, &self.options)?.unwrap_or_default();
        let rate = answers.iter().filter(|solutions| solutions.iter().any(is_best)).count() as f64
            / PROBES as f64;
        Ok(rate - (rate * (1.0 - rate) / PROBES as f64).sqrt())
    }

    fn conclude(mut self, cancelled: bool) -> Option<Consensus<P::Solution>> {
        let (samples, judge) = (self.samples().min(self.settings.max_samples), &self.judge);
        let enough = !cancelled && samples >= self.samples_needed();
        let share = 0.8 * self.inliers.len() as f64 / judge.data.count() as f64;
        let close = self
            .leaders
            .into_iter()
            .enumerate()
            .filter(|(place, each)| *place == 0 || judge.is_promising(&each.1, share));
        let mut finished: Vec<_> = close.map(|(_, each)| judge.finish(each.1)).collect();
        sort::by_size(&mut finished, |model| model.0);
        let mut finished = finished.into_iter().map(|each| each.1);
        let mut solution = finished.next()?;
        let (mut inliers, mut undetermined, mut alternatives) =
            (judge.inliers(&solution), Vec::new(), Vec::new());
        if let Some(geometry) = judge.geometry {
            let (open, reduced) =
                geometry.undetermined((&solution, &inliers), judge.threshold, &mut self.random);
            // Where a value is open, the other solutions are a continuum.
            for other in
                finished.filter(|other| open.is_empty() && judge.is_as_good(&solution, other))
            {
                if alternatives
                    .iter()
                    .chain([&solution])
                    .all(|known| geometry.differs((known, &inliers), &other))
                {
                    alternatives.push(other);
                }
            }
            if let Some(reduced) = reduced {
                (inliers, solution) = (judge.inliers(&reduced), reduced);
            }
            undetermined = open.into_iter().map(String::from).collect();
        }
        let confident = enough && undetermined.is_empty() && alternatives.is_empty();
        Some(Consensus { solution, inliers, samples, confident, undetermined, alternatives })
    }
}

/// `size` distinct ones of `among`, in `sample`.
pub(super) fn draw<'s>(
    random: &mut Pcg64,
    among: &[usize],
    size: usize,
    sample: &'s mut Vec<usize>,
) -> &'s [usize] {
    sample.clear();
    while sample.len() < size {
        let next = among[random.random_range(0..among.len())];
        if !sample.contains(&next) {
            sample.push(next);
        }
    }
    sample
}
