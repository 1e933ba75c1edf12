//! Solves one system from nothing, by the straight-line homotopy `(1 - t) F + t gamma G`.

mod scaling;

use std::sync::Arc;

use gpuhc_algebra::{Expr, Graph, Number, Polynomial, degree, horner};
use num_complex::Complex64;

use self::scaling::Scaling;
use crate::backend::{Batch, Tracker};
use crate::follow::{self, Census, Measured, Starts, Target};
use crate::homotopy::{Homotopy, Motion, Route};
use crate::random::{Random, Stream};
use crate::run::Run;
use crate::solutions::Findings;
use crate::square::Squaring;
use crate::start::Generic;
use crate::tuning::TUNING;
use crate::{Options, Result, StartKind, System};

/// A system at given parameters.
pub(crate) struct Instance {
    system: Arc<System>,
    params: Vec<Complex64>,
    equations: Vec<Polynomial>,
    squaring: Squaring,
    /// See [`generic`](Self::generic).
    for_start: bool,
}

impl Instance {
    pub fn new(system: &Arc<System>, params: &[Complex64]) -> Result<Self> {
        let equations = system.tables().polynomials(params);
        let squaring = Squaring::new(&equations, system.tables().shape.unknowns)?;
        Ok(Self {
            system: system.clone(),
            params: params.to_vec(),
            equations,
            squaring,
            for_start: false,
        })
    }

    /// For a start system at random parameters. Their digits hide no degeneracy, and a false root
    /// here can lead to a true one elsewhere.
    pub fn generic(self, squaring: Option<Squaring>) -> Self {
        Self { for_start: true, squaring: squaring.unwrap_or(self.squaring), ..self }
    }

    /// The square system, which the start system is made for.
    pub fn squared(&self) -> Vec<Polynomial> {
        self.squaring.polynomials(&self.equations)
    }

    /// `start` must have been made for [`squared`](Self::squared).
    pub fn solve(&self, start: &Generic, run: &Run) -> Result<Findings> {
        let mut census = Census::new(false);
        if self.for_start && run.options.start == StartKind::Auto {
            census.abandon_at =
                TUNING.complete_limit.saturating_mul(run.options.effort.max(1).into());
        }
        follow::best_of(&mut census, run, |number, census| {
            self.attempt(start, number, census, run).map(Some)
        })
    }

    /// One homotopy. Each `number` has its own `gamma`.
    pub fn attempt(
        &self,
        start: &Generic,
        number: usize,
        census: &mut Census,
        run: &Run,
    ) -> Result<Findings> {
        let scaling = &self.scaling(number);
        let scaled = scaling.apply(&self.equations);
        let seed = run.options.seed.wrapping_add((number as u64) << 32);
        let (tracker, routes) = self.homotopy(start, scaling, &scaled, seed);
        let batch =
            Batch { sieve: run.sieve.as_ref(), ..run.batch(&tracker, &routes, start.paths()) };
        let root = |k| (k < start.paths()).then(|| start.root(k));
        let starts = Starts { count: start.paths() + start.missing, root: &root };
        let target = self.target(scaled, scaling, run);
        Ok(Findings { start: start.kind, ..follow::solve(&batch, &starts, &target, census, run)? })
    }

    /// That of the first attempt.
    pub fn tracker(&self, start: &Generic, options: &Options) -> Tracker {
        let scaling = &self.scaling(0);
        self.homotopy(start, scaling, &scaling.apply(&self.equations), options.seed).0
    }

    /// The straight line from the start system to the `scaled` equations.
    fn homotopy(
        &self,
        start: &Generic,
        scaling: &Scaling,
        scaled: &[Polynomial],
        seed: u64,
    ) -> (Tracker, [Route; 1]) {
        let (n, mut random) = (scaling.unknowns.len(), Random::new(seed, Stream::Gamma));
        let mut graph = Graph::new();
        let x: Vec<_> = (0..n).map(|j| graph.input(j)).collect();
        let (u, v) = (graph.input(n), graph.input(n + 1));
        let f = self.expressions(&mut graph, &x, scaling, scaled);
        let f = self.squaring.expressions(&mut graph, &f);
        let blend = |(f, g): (Expr, &Polynomial)| {
            let g = expression(&mut graph, g, &x);
            graph.dot([(u, f), (v, g)])
        };
        let h: Vec<_> = f.into_iter().zip(&start.equations).map(blend).collect();

        let (beginning, end) =
            ([Complex64::ZERO, random.gamma()], [Complex64::ONE, Complex64::ZERO]);
        let chosen = (0..start.paths()).step_by(start.paths().div_ceil(4).max(1));
        let mut samples: Vec<_> =
            chosen.map(|k| [&start.root(k)[..], &beginning].concat()).collect();
        samples.push([&random.complex(n)[..], &end].concat());
        let tracker = Tracker::new(Homotopy::new(&mut graph, &h, 2, Motion::Straight), samples);
        (tracker, [Route::between(&beginning, &end)])
    }

    fn scaling(&self, attempt: usize) -> Scaling {
        let n = self.system.tables().shape.unknowns;
        // One tiny coefficient can mislead the balance.
        let mut scaling = if attempt == 2 {
            Scaling::with(&self.equations, vec![0; n])
        } else {
            Scaling::balance(&self.equations, n)
        };
        if self.for_start && self.squaring.has_surplus() {
            // Scaling the equations before they are summed would move the false roots.
            scaling.equations.fill(0);
        }
        scaling
    }

    fn target(&self, scaled: Vec<Polynomial>, scaling: &Scaling, run: &Run) -> Target {
        let (units, squaring) = (scaling.unknowns.clone(), &self.squaring);
        if !self.for_start {
            let rounded = squaring.has_surplus() && follow::is_rounded(&self.equations);
            let measured = Measured::new(&self.system, &self.params, &run.options);
            return Target::new(scaled, squaring, (rounded, Some(measured)), units, &run.options);
        }
        let mut target = Target::new(
            squaring.polynomials(&scaled),
            squaring,
            (false, None),
            units,
            &run.options,
        );
        target.height = follow::height(self.system.tables().tape.constants.iter());
        target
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
            factors.map(|(&x, &power)| graph.scale(Number::ONE.shifted(power), x)).collect();
        let params: Vec<_> = self.params.iter().map(|&p| graph.constant(p)).collect();
        let written = self.system.tables().equations(graph, &unscaled, &params);
        let degrees = graph.formal_degrees(x.len());
        let largest = scaling.unknowns.iter().map(|power| power.unsigned_abs()).max().unwrap_or(0);
        let choose = |((f, written), &power): ((&Polynomial, Expr), &i32)| {
            let nested = expression(graph, f, x);
            // Leading terms that cancel, or large factors that do, would leave only their rounding.
            let sound = degrees[written.index()] == degree(f)
                && largest * degree(f) + power.unsigned_abs() < 300;
            match sound && graph.products(&[written]) <= graph.products(&[nested]) + 1 {
                true => graph.scale(Number::ONE.shifted(power), written),
                false => nested,
            }
        };
        scaled.iter().zip(written).zip(&scaling.equations).map(choose).collect()
    }
}

fn expression(graph: &mut Graph, f: &Polynomial, x: &[Expr]) -> Expr {
    let terms =
        f.iter().map(|(monomial, c)| (monomial.clone(), graph.constant(c.clone()))).collect();
    horner(graph, terms, x)
}
