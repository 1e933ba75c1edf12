//! From the roots of a block to the solutions of a problem.

use gpuhc_core::num_complex::Complex64;
use gpuhc_core::{PathCounts, Root, Solutions, Variables};

use crate::{Problem, Reason};

/// The imaginary part, relative, that rounding may give a real double root. `Wanted::Real` keeps
/// more than this.
const SPLIT: f64 = 3e-7;

/// The solutions of one instance, or why it has none.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Answer<S> {
    /// The real, physically valid solutions.
    pub solutions: Vec<S>,
    /// Why there is no solution; `None` exactly when there is one.
    pub reason: Option<Reason>,
    /// How the paths ended, in the chart where the fewest failed. If `failed` is not 0, a solution
    /// may be missing.
    pub paths: PathCounts,
}

impl<S> Answer<S> {
    pub(super) fn none(reason: Reason) -> Self {
        Self { solutions: Vec::new(), reason: Some(reason), paths: PathCounts::default() }
    }
}

pub(super) fn answer<P: Problem>(
    input: &P::Input,
    frame: &P::Frame,
    roots: &Solutions<P::Block>,
) -> Answer<P::Solution> {
    let (mut solutions, mut any_real) = (Vec::new(), false);
    for root in roots.iter().filter_map(|root| nearly_real(&root)) {
        any_real = true;
        add::<P>(&mut solutions, P::recover(input, frame, &root));
    }
    P::rank(input, &mut solutions);
    let paths = with_jumps::<P>(frame, roots);
    let reason = solutions.is_empty().then_some(match () {
        () if paths.cancelled > 0 => Reason::Cancelled,
        () if roots.has_component() => {
            Reason::Degenerate("the data admit a continuum of solutions")
        }
        () if paths.failed > 0 => Reason::PathsFailed,
        () if any_real => Reason::NotPhysical,
        () => Reason::NoRealRoot,
    });
    Answer { solutions, reason, paths }
}

/// The counts, with the paths that jumped to a spurious root as failed. A complex root without its
/// conjugate shows that one of them lost nothing real, so that one counts as dropped.
fn with_jumps<P: Problem>(frame: &P::Frame, roots: &Solutions<P::Block>) -> PathCounts {
    let jumped = |root: &Root<_>| !root.is_singular() && P::is_spurious(frame, &root.complex());
    let (mut paths, jumps) = (roots.paths(), roots.iter().filter(jumped).count());
    if jumps > 0 {
        let proper: Vec<_> =
            roots.iter().filter(|root| !jumped(root)).map(|root| root.x()).collect();
        let mirrored = |a: &[Complex64], b: &[Complex64]| {
            a.iter().zip(b).all(|(a, b)| (a.conj() - b).norm() < 1e-6 * (1.0 + b.norm()))
        };
        let single = proper.iter().filter(|a| !proper.iter().any(|b| mirrored(a, b)));
        let harmless = single.count().min(jumps);
        paths.regular -= jumps;
        paths.dropped += harmless;
        paths.failed += jumps - harmless;
    }
    paths
}

/// Rounding the data can split a real double root into two conjugates, about 1e-8 apart. One of them
/// stands for it.
fn nearly_real<S: Variables>(root: &Root<S>) -> Option<S::Unknowns<f64>> {
    root.real().or_else(|| {
        let furthest = root.x().iter().map(|x| x.im).max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
        let near =
            furthest > 0.0 && root.x().iter().all(|x| x.im.abs() < SPLIT * (1.0 + x.re.abs()));
        near.then(|| S::unknowns(&root.x().iter().map(|x| x.re).collect::<Vec<_>>()))
    })
}

pub(super) fn merge<P: Problem>(
    input: &P::Input,
    into: &mut Answer<P::Solution>,
    more: Answer<P::Solution>,
) {
    let ran = more.paths.tracked > 0 && more.paths.cancelled == 0;
    if ran && more.paths.failed < into.paths.failed {
        (into.paths, into.reason) = (more.paths, more.reason.or(into.reason));
    }
    add::<P>(&mut into.solutions, more.solutions);
    P::rank(input, &mut into.solutions);
    into.reason = into.solutions.is_empty().then(|| into.reason.unwrap_or(Reason::NotPhysical));
}

fn add<P: Problem>(known: &mut Vec<P::Solution>, more: impl IntoIterator<Item = P::Solution>) {
    for solution in more {
        if !known.iter().any(|other| P::same(other, &solution)) {
            known.push(solution);
        }
    }
}
