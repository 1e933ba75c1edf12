//! The ways to a family's generic roots: a complete solve, monodromy, or a stored start system.

use std::sync::Arc;

use gpuhc_algebra::Arranged;
use num_complex::Complex64;

use super::deflation::deflate;
use super::search::{Generics, search};
use super::squared::Squared;
use super::weights::{Weights, shifted};
use super::{Family, affordable};
use crate::direct::Instance;
use crate::follow::regular_roots;
use crate::homotopy::Homotopy;
use crate::random::{Random, Stream};
use crate::run::Run;
use crate::start::{Generic, Monodromy, MultipleRoot, Seed, fingerprint};
use crate::symmetry::{Orbits, generated, generators};
use crate::system::lower::lower;
use crate::tuning::TUNING;
use crate::{Error, Evidence, Result, StartKind, StartSystem, System};

impl Family {
    /// From a complete solve at generic parameters, which finds every component of a reducible
    /// family; where that is too large, by monodromy from random roots.
    pub fn find(system: &Arc<System>, run: &Run) -> Result<Self> {
        let (squared, base) = (Squared::new(system, true)?, generic_parameters(system, run));
        let (generics, kind) = match solve_completely(&squared, &base, run)? {
            Some((generics, kind)) if generics.exhaustive || generics.roots.is_empty() => {
                (generics, kind)
            }
            Some((generics, kind)) => (search(&squared, &base, generics, &[], run)?, kind),
            None => (search(&squared, &base, Generics::default(), &[], run)?, StartKind::Monodromy),
        };
        assemble(squared, base, generics, kind, run)
    }

    pub fn from_seeds(system: &Arc<System>, seeds: &[Seed], run: &Run) -> Result<Self> {
        let (squared, base) = (Squared::new(system, true)?, generic_parameters(system, run));
        let weights = Weights::new(system.tables(), &base);
        let scale = |seed: &Seed| {
            let scaled = weights.scale(&seed.p);
            let x = seed.x.iter().zip(scaled.units).map(|(&x, unit)| shifted(x, (-unit).into()));
            Seed { x: x.collect(), p: scaled.params }
        };
        let mut generics = search(
            &squared,
            &base,
            Generics::default(),
            &Vec::from_iter(seeds.iter().map(scale)),
            run,
        )?;
        let mut kind = StartKind::Monodromy;
        if !generics.exhaustive && !generics.traced && run.options.effort > 0 {
            // Their components may be all that there are.
            let count = |found: &Generics| {
                Orbits::of(squared.unknowns(), &found.roots, found.signs.clone()).roots()
            };
            let all = solve_completely(
                &squared,
                &base,
                &Run::for_start(&run.options.clone().start(StartKind::Auto)),
            )?;
            let is_same =
                |all: &Generics| all.exhaustive && !all.singular && count(all) == count(&generics);
            (generics, kind) = all.filter(|all| is_same(&all.0)).unwrap_or((generics, kind));
        }
        assemble(squared, base, generics, kind, run)
    }

    /// `None` unless the roots of `start` are distinct regular roots of this family.
    pub fn restore(system: &Arc<System>, start: StartSystem, run: &Run) -> Result<Option<Self>> {
        let squared = Squared::new(system, start.unmixed)?;
        let n = squared.unknowns();
        let fits = start.params.len() == system.tables().shape.params
            && start.generators.iter().flatten().all(squared.symmetry_test(&start.params));
        let group =
            || start.generators.as_deref().map_or_else(|| Some(squared.signs.clone()), generated);
        let Some(group) = fits.then(group).flatten() else { return Ok(None) };
        let tracker =
            squared.planned(&start.params, &Orbits::without_symmetry(n, start.roots.clone()));
        let mut roots = regular_roots(&tracker, &start.params, &start.roots, run);
        // The stored values are kept, so that a loaded solver gives what the saved one gave.
        for (x, &stored) in roots.iter_mut().flatten().zip(&start.roots) {
            x.error += (x.value - stored).norm();
            (x.value, x.low) = (stored, Complex64::ZERO);
        }
        let accurate = roots.iter().flatten().all(|x| x.error < 1e-4 * (1.0 + x.value.norm()));
        let orbits = Orbits::of(n, &roots, group);
        let whole = accurate && orbits.paths() == start.paths() && orbits.roots() == start.count;
        Ok(whole.then(|| squared.with_roots(start, orbits, tracker, run)).flatten())
    }
}

fn generic_parameters(system: &System, run: &Run) -> Vec<Complex64> {
    Random::new(run.options.seed, Stream::Parameters).complex(system.tables().shape.params)
}

/// Every isolated root at `base`, unless that costs too much.
fn solve_completely(
    squared: &Squared,
    base: &[Complex64],
    run: &Run,
) -> Result<Option<(Generics, StartKind)>> {
    let (pivoting, signs) = (squared.pivoting(), squared.signs.clone());
    let reduced = pivoting.reduced().and_then(|(reduction, tracker)| {
        Some((reduction, expanded(&tracker.homotopy, &squared.system)?))
    });
    let instance = match &reduced {
        Some((_, system)) => Instance::new(system, base)?.generic(None),
        None => Instance::new(&squared.system, base)?.generic(Some(squared.squaring.clone())),
    };
    let square = instance.squared();
    let [paths, work] = TUNING.complete_paths;
    let paths = paths.min(work / square.iter().map(|f| f.len()).sum::<usize>());
    let start = match run.options.start {
        StartKind::Monodromy => None,
        StartKind::Auto => {
            affordable(&instance, paths.saturating_mul(run.options.effort.max(1) as usize), run)?
        }
        _ => Some(Generic::new(&square, run.options.max_paths, run)?),
    };
    let Some(start) = start else { return Ok(None) };
    let mut found = instance.solve(&start, run)?;
    run.check_cancelled()?;
    if let Some((reduction, _)) = reduced {
        found
            .points
            .iter_mut()
            .for_each(|root| root.x = reduction.lift(root.x.iter().copied(), base));
    }

    let mut roots = regular_roots(&pivoting, base, &found.coordinates(), run);
    let singular = roots.len() < found.points.len();
    let multiple = found.points.iter().filter(|root| root.multiplicity > 1);
    let mut multiple: Vec<_> = multiple
        .map(|root| MultipleRoot { x: root.x.clone(), multiplicity: root.multiplicity })
        .collect();
    if roots.len() + multiple.len() != found.points.len() || squared.squaring.has_surplus() {
        multiple.clear();
    }
    if found.evidence == Some(Evidence::Paths) {
        // Loops recover a root that was taken for infinity, from the others of its component.
        let planned = squared.planned(base, &Orbits::of(squared.unknowns(), &roots, Vec::new()));
        let mut loops = Monodromy::new(
            &planned,
            base,
            &signs,
            Random::new(run.options.seed, Stream::Monodromy),
            run,
        );
        loops.add(roots);
        loops.settle([1, 256])?;
        roots = loops.roots().to_vec();
    }
    let (exhaustive, component) = (found.evidence.is_some(), found.component);
    Ok(Some((
        Generics { roots, signs, multiple, exhaustive, traced: false, component, singular },
        start.kind,
    )))
}

/// A reduced family as a system, unless it has far more terms than the `whole`, or lost an
/// equation.
fn expanded(homotopy: &Homotopy, whole: &System) -> Option<Arc<System>> {
    let (mut graph, inputs) = homotopy.graph();
    let (unknowns, params) = (homotopy.unknowns, homotopy.params);
    let equations = homotopy.tape.replay_first(unknowns, &mut graph, &inputs);
    let arranged = Arranged { graph, equations, unknowns, params, derived: Vec::new() };
    let system =
        lower(arranged, vec![String::new(); unknowns], vec![String::new(); params]).ok()?;
    let [own, given] = [&system, whole].map(|system| &system.tables().terms.h);
    let is_fit = own.scalars.len() <= 4 * given.scalars.len()
        && own.entries().all(|terms| !terms.is_empty());
    is_fit.then(|| Arc::new(system))
}

fn assemble(
    squared: Squared,
    base: Vec<Complex64>,
    generics: Generics,
    kind: StartKind,
    run: &Run,
) -> Result<Family> {
    let Generics { roots, signs, mut multiple, exhaustive, traced, component, singular } = generics;
    let n = squared.unknowns();
    let orbits = Orbits::of(n, &roots, signs);
    // A permutation may lead to a component that is not wanted; the signs alone do not.
    let hold = squared.symmetry_test(&base);
    let choose = |generators: Vec<_>| {
        let group = generated(&generators).filter(|group| {
            group.len() != squared.signs.len()
                || group.iter().any(|member| !squared.signs.contains(member))
        })?;
        Some((Orbits::of_few(n, &roots, group), generators))
            .filter(|chosen| chosen.0.roots() == orbits.roots())
    };
    let chosen =
        choose(generators(&orbits, hold)).or_else(|| choose(generators(&orbits, |_| false)));
    let (orbits, generators) =
        chosen.map_or((orbits, None), |(orbits, generators)| (orbits, Some(generators)));
    if !multiple.is_empty() && deflate(&squared.homotopy(), &base, &multiple, run).is_none() {
        multiple.clear();
    }
    let tracker = squared.planned(&base, &orbits);
    let start = StartSystem {
        fingerprint: fingerprint(squared.system.tables()),
        kind,
        unknowns: n,
        params: base,
        roots: orbits.representatives().to_vec(),
        count: orbits.roots(),
        unmixed: squared.unmixed,
        singular: singular && multiple.is_empty(),
        generators,
        multiple,
        exhaustive,
        traced,
        component,
    };
    squared
        .with_roots(start, orbits, tracker, run)
        .ok_or_else(|| Error::Start("a multiple root was lost".into()))
}
