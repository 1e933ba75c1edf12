//! Solves one system from nothing, by the straight-line homotopy `(1 - t) F + t gamma G`.

mod digits;
mod scaling;

use std::borrow::Cow;
use std::sync::Arc;

use gpuhc_algebra::{Expr, Graph, Number, Polynomial, degree, horner};
use num_complex::Complex64;

use self::scaling::{Scaling, times_two_to};
use crate::backend::{Batch, Tracker};
use crate::follow::{self, Target};
use crate::homotopy::{Homotopy, Motion, Route};
use crate::random::{Random, Stream};
use crate::run::Run;
use crate::solutions::Findings;
use crate::square::Squaring;
use crate::start::Generic;
use crate::{Error, Outcome, Result, System};

/// Homotopies to try, each with another `gamma`, while paths fail.
const ATTEMPTS: usize = 3;
const MOST_PATHS_TO_REPEAT: usize = 2_000;

/// A system at given parameters.
pub(crate) struct Instance {
    system: Arc<System>,
    params: Vec<Complex64>,
    equations: Vec<Polynomial>,
    squaring: Squaring,
    /// The significant digits of its numbers.
    digits: i32,
    /// See [`generic`](Self::generic).
    for_start: bool,
}

impl Instance {
    pub fn new(system: &Arc<System>, params: &[Complex64]) -> Result<Self> {
        let equations = system.tables().polynomials(params);
        if !equations.iter().flat_map(|f| f.values()).all(Number::is_finite) {
            return Err(Error::Invalid(
                "a coefficient overflows or underflows at these parameters".into(),
            ));
        }
        let squaring = Squaring::new(&equations, system.variables().len())?;
        Ok(Self {
            system: system.clone(),
            params: params.to_vec(),
            digits: digits::significant(&equations),
            equations,
            squaring,
            for_start: false,
        })
    }

    /// For a start system at random parameters. Its digits hide no degeneracy, and a false root
    /// here can lead to a true one elsewhere.
    pub fn generic(self) -> Self {
        Self { digits: 1, for_start: true, ..self }
    }

    /// The square system, which the start system is made for.
    pub fn squared(&self) -> Vec<Polynomial> {
        self.squaring.polynomials(&self.equations)
    }

    /// `start` must have been made for [`squared`](Self::squared).
    pub fn solve(&self, start: &Generic, run: &Run) -> Result<Findings> {
        let n = self.system.variables().len();
        let mut random = Random::new(run.options.seed, Stream::Gamma);
        let mut balanced = Scaling::balance(&self.equations, n);
        if self.for_start && self.squaring.has_surplus() {
            // Scaling the equations before they are summed would move the false roots.
            balanced.equations.fill(0);
        }
        let mut best = self.attempt(start, &balanced, &mut random, run)?;
        // For a large start system, monodromy recovers a lost root far more cheaply.
        let attempts =
            if self.for_start && start.roots.paths() > MOST_PATHS_TO_REPEAT { 1 } else { ATTEMPTS };
        for attempt in 1..attempts {
            if best.count(Outcome::Failed) == 0
                || !run.options.endgame
                || run.options.is_cancelled()
            {
                break;
            }
            // One tiny coefficient can mislead the balance.
            let plain = Scaling::with(&self.equations, vec![0; n]);
            let scaling = if attempt == 2 && !self.for_start { &plain } else { &balanced };
            best = best.or_better(self.attempt(start, scaling, &mut random, run)?);
        }
        best.outcomes.extend(std::iter::repeat_n(Outcome::Failed, start.missing));
        Ok(Findings { start: start.kind, ..best })
    }

    fn attempt(
        &self,
        start: &Generic,
        scaling: &Scaling,
        random: &mut Random,
        run: &Run,
    ) -> Result<Findings> {
        let (n, scaled) = (scaling.unknowns.len(), scaling.apply(&self.equations));
        let mut graph = Graph::new();
        let x: Vec<_> = (0..n).map(|j| graph.input(j)).collect();
        let (u, v) = (graph.input(n), graph.input(n + 1));
        let f = self.expressions(&mut graph, &x, scaling, &scaled);
        let f = self.squaring.expressions(&mut graph, &f);
        let blend = |(f, g): (Expr, &Polynomial)| {
            let g = expression(&mut graph, g, &x);
            graph.dot([(u, f), (v, g)])
        };
        let h: Vec<_> = f.into_iter().zip(&start.equations).map(blend).collect();

        let (beginning, end) =
            ([Complex64::ZERO, random.gamma()], [Complex64::ONE, Complex64::ZERO]);
        let mut samples = start.roots.samples(&beginning);
        samples.push([&random.complex(n)[..], &end].concat());
        let tracker = Tracker::new(Homotopy::new(&mut graph, &h, 2, Motion::Straight), samples);
        let routes = [Route::between(&beginning, &end)];
        let checked = || match self.for_start {
            true => Cow::Owned(self.squaring.polynomials(&scaled)),
            false => Cow::Borrowed(&scaled[..]),
        };
        let least =
            scaled.iter().flat_map(|f| f.values()).map(|c| c.value().l1_norm()).fold(1.0, f64::min);
        let surplus = self.squaring.has_surplus() && !self.for_start;
        let target = |_| Target::new(checked, surplus, self.digits, 1.0 / least);
        let batch = Batch {
            sieve: run.sieve.as_ref(),
            ..run.batch(&tracker, &routes, start.roots.paths())
        };
        let mut findings = follow::solve(&batch, &start.roots, &target)?.swap_remove(0);
        scaling.undo(&mut findings);
        Ok(findings)
    }

    /// Each scaled equation in the form that is cheaper to evaluate: as written, or by Horner.
    fn expressions(
        &self,
        graph: &mut Graph,
        x: &[Expr],
        scaling: &Scaling,
        scaled: &[Polynomial],
    ) -> Vec<Expr> {
        let factors = x.iter().zip(&scaling.unknowns);
        let unscaled: Vec<_> =
            factors.map(|(&x, &power)| graph.scale(times_two_to(1.0, power), x)).collect();
        let params: Vec<_> = self.params.iter().map(|&p| graph.constant(p)).collect();
        let written = self.system.tables().equations(graph, &unscaled, &params);
        let degrees = graph.formal_degrees();
        let largest = scaling.unknowns.iter().map(|power| power.unsigned_abs()).max().unwrap_or(0);
        let choose = |((f, written), &power): ((&Polynomial, Expr), &i32)| {
            let nested = expression(graph, f, x);
            // Leading terms that cancel, or large factors that do, would leave only their rounding.
            let sound = degrees[written.index()] == degree(f)
                && largest * degree(f) + power.unsigned_abs() < 300;
            match sound && graph.products(&[written]) <= graph.products(&[nested]) + 1 {
                true => graph.scale(times_two_to(1.0, power), written),
                false => nested,
            }
        };
        scaled.iter().zip(written).zip(&scaling.equations).map(choose).collect()
    }
}

fn expression(graph: &mut Graph, f: &Polynomial, x: &[Expr]) -> Expr {
    let terms = f.iter().map(|(monomial, &c)| (monomial.clone(), graph.constant(c))).collect();
    horner(graph, terms, x)
}
