//! From anchors to the roots of an instance.

use std::sync::Arc;

use gpuhc_algebra::{Graph, Shape, generic};
use num_complex::Complex64;

use super::table::Table;
use crate::backend::{self, Precision, Tracker};
use crate::follow::estimate;
use crate::homotopy::{Homotopy, Motion, Route};
use crate::path::{Leg, Path, Rung, Status};
use crate::run::Run;
use crate::sieve::Sieve;
use crate::solutions::{Findings, Point};
use crate::start::Seed;
use crate::tuning::TUNING;
use crate::{Error, Options, Outcome, Result, StartKind, System, parallel, residual};

/// The paths of one thread's share, which stays in its cache.
const SHARE: usize = 1024;

/// [`Anchors`](super::Anchors) without their types.
#[derive(Clone)]
pub(super) struct Anchored {
    pub system: Arc<System>,
    pub table: Arc<Table>,
    pub options: Options,
    pub tries: usize,
    tracker: Arc<Tracker>,
    positive: Vec<usize>,
}

impl Anchored {
    pub fn new(system: &System, table: Table, options: Options) -> Result<Self> {
        let some = table.anchors.iter().step_by(table.anchors.len().div_ceil(4));
        let samples = some.map(|Seed { p, x }| [&x[..], p].concat()).collect();
        let anchored = Self {
            tracker: Arc::new(Tracker::new(real_square(system)?, samples)),
            system: Arc::new(system.clone()),
            table: Arc::new(table),
            options: Options::new(),
            tries: 8,
            positive: Vec::new(),
        };
        anchored.reconfigured(options)
    }

    pub fn reconfigured(&self, options: Options) -> Result<Self> {
        backend::check(&options, self.tracker.homotopy.unknowns)?;
        if options.certify || options.digits > 0 || options.path_results {
            let cause = "anchors give no proofs, further digits or records of paths: use a solver";
            return Err(Error::Invalid(cause.into()));
        }
        let positive = Sieve::new(&options.wanted, &self.system)?.map(|sieve| sieve.positive);
        Ok(Self { options, positive: positive.unwrap_or_default(), ..self.clone() })
    }

    pub fn solve(&self, instances: &mut [Vec<Complex64>]) -> Result<Vec<Findings>> {
        self.system.derive_instances(instances)?;
        if let Some(k) = instances.iter().position(|p| p.iter().any(|p| p.im != 0.0)) {
            return Err(Error::Invalid(format!("instance {k}: anchors need real parameters")));
        }
        let run = Run::new(&self.options, None);
        let paths = instances.len() * self.tries.min(self.table.anchors.len());
        run.expect(paths);
        self.tracker.expect(paths);
        let on_gpu = paths > SHARE && backend::prefers_gpu(&self.options, &self.tracker, paths);
        let share = if on_gpu { TUNING.gpu_paths_at_once } else { SHARE };
        let shares = instances.chunks(share.div_ceil(self.tries));
        let found: Vec<_> = backend::on_threads(&self.options, || {
            parallel::try_map(shares, |share| self.solve_share(share, &run))
        })?;
        Ok(found.into_iter().flatten().collect())
    }

    fn solve_share(&self, instances: &[Vec<Complex64>], run: &Run) -> Result<Vec<Findings>> {
        let nearest =
            self.table.nearest(instances.iter().map(|p| &p[..]), self.tries, run.options.simd);
        let pairs = nearest.iter().zip(instances).flat_map(|(anchors, p)| {
            anchors.iter().map(move |&k| (&self.table.anchors[k], &p[..]))
        });
        let (routes, mut paths) = self.follow(pairs, run)?;

        let (mut rest, mut distinct) = (&mut paths[..], Vec::new());
        for anchors in &nearest {
            let first = distinct.len();
            for path in rest.split_off_mut(..anchors.len()).into_iter().flatten() {
                let is_new = |known: &&mut Path| !is_near(path, known.x.iter().map(|x| x.value));
                if self.is_wanted(path) && distinct[first..].iter().all(is_new) {
                    distinct.push(path);
                }
            }
        }
        run.batch(&self.tracker, &routes, 0).refine(&mut distinct, leg(), Precision::Double);

        let mut paths = paths.iter();
        let account = |(anchors, p): (&Vec<usize>, &Vec<Complex64>)| {
            let mut found = Findings { start: StartKind::Anchors, ..Findings::default() };
            for path in paths.by_ref().take(anchors.len()) {
                let root = self.root(path, p, &found.points);
                found.outcomes.push(match (&root, path.status) {
                    (Some(_), _) => Outcome::Regular,
                    (_, Status::Waiting) => Outcome::Cancelled,
                    _ => Outcome::Dropped,
                });
                found.points.extend(root);
            }
            found
        };
        Ok(nearest.iter().zip(instances).map(account).collect())
    }

    /// Tracks each anchor's root to the parameters beside it, to the accuracy of `f32`.
    pub fn follow<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Seed, &'a [Complex64])>,
        run: &Run,
    ) -> Result<(Vec<Route>, Vec<Path>)> {
        let start = |(k, (anchor, target)): (usize, (&Seed, _))| {
            (Route::between(&anchor.p, target), Path::new(k, &anchor.x, 1.0, Rung::Single))
        };
        let (routes, mut paths): (Vec<_>, Vec<_>) = pairs.enumerate().map(start).unzip();
        run.batch(&self.tracker, &routes, 0)
            .advance_real(&mut Vec::from_iter(&mut paths), leg())?;
        Ok((routes, paths))
    }

    fn is_wanted(&self, path: &Path) -> bool {
        path.status == Status::Landed && self.positive.iter().all(|&j| path.x[j].value.re > 0.0)
    }

    /// The real root of all the equations that a path has reached, unless it is `known`.
    fn root(&self, path: &Path, params: &[Complex64], known: &[Point]) -> Option<Point> {
        let root = (path.converged && self.is_wanted(path)).then(|| estimate(path))?;
        let (tables, tolerance) = (self.system.tables(), self.options.tolerance.unwrap_or(0.0));
        let holds = tables.shape.equations == tables.shape.unknowns
            || residual::relative(tables, params, &root.x) <= tolerance.max(1e-9);
        let is_new = known.iter().all(|other| !is_near(path, other.x.iter().copied()));
        (root.real && holds && is_new).then_some(root)
    }
}

/// Whether a path stands at `x`, as far as `f32` can tell.
pub(super) fn is_near(path: &Path, x: impl Iterator<Item = Complex64>) -> bool {
    let near =
        |a: Complex64, b: Complex64| (a - b).l1_norm() <= TUNING.anchor_gap * (1.0 + b.l1_norm());
    path.x.iter().zip(x).all(|(a, b)| near(a.value, b))
}

/// A real path that stalls has most likely met a fold, where more precision would not help.
fn leg() -> Leg {
    Leg { steps: TUNING.anchor_steps, ..Leg::direct(0, Rung::Single) }
}

/// The family, with real multiples of any surplus equations added to the others.
fn real_square(system: &System) -> Result<Homotopy> {
    let tables = system.valid_tables()?;
    let Shape { equations, unknowns, params } = tables.shape;
    if equations < unknowns {
        let hidden = system.reciprocals();
        return Err(Error::Underdetermined {
            equations: equations - hidden,
            unknowns: unknowns - hidden,
        });
    }
    let mut graph = Graph::new();
    let inputs: Vec<_> = (0..unknowns + params).map(|k| graph.input(k)).collect();
    let mut square = tables.equations(&mut graph, &inputs[..unknowns], &inputs[unknowns..]);
    for (k, surplus) in square.split_off(unknowns).into_iter().enumerate() {
        for (i, sum) in square.iter_mut().enumerate() {
            let factor = graph.constant(generic(k * unknowns + i).re);
            let term = graph.mul(factor, surplus);
            *sum = graph.add(*sum, term);
        }
    }
    Ok(Homotopy::new(&mut graph, &square, params, Motion::Straight))
}
