//! Robust estimation: any [`Problem`], on data with outliers.

mod absolute;
mod refine;
mod relative;
mod search;
mod triplet;

use gpuhc_core::{Options, Result};

pub use absolute::PointMatches;
pub use relative::PairMatches;
pub use triplet::TripletMatches;

use self::search::Search;
use crate::Problem;

/// Data with outliers, to which solutions of the problem `P` can be fitted.
pub trait Estimator<P: Problem>: Sync {
    /// How many data make one instance of `P`.
    const SAMPLE: usize;

    /// How many data there are.
    fn count(&self) -> usize;

    /// The instance of [`SAMPLE`](Self::SAMPLE) distinct data.
    fn instance(&self, sample: &[usize]) -> P::Input;

    /// Each datum's distance from `solution`, in order, in the unit of [`Ransac::threshold`].
    /// NaN marks an outlier.
    ///
    /// [`Ransac::threshold`]: field@Ransac::threshold
    fn errors(&self, solution: &P::Solution) -> impl Iterator<Item = f64>;

    /// A solution near `solution` that fits `inliers` better, where errors above `scale` should
    /// count less. Without it, the result is the best solution of a sample.
    fn refine(&self, solution: &P::Solution, inliers: &[usize], scale: f64) -> Option<P::Solution> {
        let _ = (solution, inliers, scale);
        None
    }
}

/// RANSAC with a truncated quadratic score, local optimisation and an adaptive stop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ransac {
    /// The largest error of an inlier: in pixels, for the estimators of this crate.
    pub threshold: f64,
    /// It stops once a sample of inliers has been drawn with this probability.
    pub confidence: f64,
    /// It draws at least this many samples, since noise spoils many that have only inliers.
    pub min_samples: usize,
    /// It draws at most this many samples.
    pub max_samples: usize,
    /// The solver's options, or `None` for the [problem's own](Problem::options). Their seed draws
    /// the samples: one seed gives one result.
    pub options: Option<Options>,
}

/// What [`Ransac::run`] found.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Consensus<S> {
    /// The best solution, refined on its inliers.
    pub solution: S,
    /// The data within the threshold of it, in order.
    pub inliers: Vec<usize>,
    /// The samples that were solved.
    pub samples: usize,
    /// Whether [`Ransac::confidence`](field@Ransac::confidence) was reached. If not, a solution
    /// with more inliers may exist.
    pub confident: bool,
}

impl Ransac {
    /// The defaults: a confidence of 0.9999, and 64 to 10,000 samples.
    pub fn new(threshold: f64) -> Self {
        Self { threshold, confidence: 0.9999, min_samples: 64, max_samples: 10_000, options: None }
    }

    /// Sets [`confidence`](field@Self::confidence).
    #[must_use]
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// Sets [`min_samples`](field@Self::min_samples).
    #[must_use]
    pub fn min_samples(self, min_samples: usize) -> Self {
        Self { min_samples, ..self }
    }

    /// Sets [`max_samples`](field@Self::max_samples).
    #[must_use]
    pub fn max_samples(self, max_samples: usize) -> Self {
        Self { max_samples, ..self }
    }

    /// Sets [`options`](field@Self::options).
    #[must_use]
    pub fn options(self, options: Options) -> Self {
        Self { options: Some(options), ..self }
    }

    /// The solution of `P` that most of `data` agree with, or `None` if no sample gave one.
    ///
    /// # Errors
    /// If there are fewer data than a sample has, a setting is out of range, or the solver fails.
    pub fn run<P: Problem>(
        &self,
        data: &impl Estimator<P>,
    ) -> Result<Option<Consensus<P::Solution>>>
    where
        P::Solution: Sync,
    {
        Search::new(self, data)?.run()
    }
}
