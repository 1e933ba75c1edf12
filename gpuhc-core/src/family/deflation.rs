//! Makes a multiple root a regular root of a larger system, along which it can be tracked (Leykin,
//! Verschelde and Zhao, 2006).

use std::collections::BTreeMap;

use gpuhc_algebra::{Expr, Graph, Tape, generic};
use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use crate::backend::Tracker;
use crate::follow::regular_roots;
use crate::homotopy::{Homotopy, Motion};
use crate::run::Run;
use crate::start::MultipleRoot;

/// Each deflation up to doubles the unknowns.
const MOST_UNKNOWNS: usize = 64;

/// The multiple roots that have the same zeros, and the same ranks at each deflation.
#[derive(Debug)]
pub(super) struct Deflated {
    pub tracker: Tracker,
    /// The unknowns that are not always 0.
    pub support: Vec<usize>,
    /// With those, and the further ones.
    pub roots: Vec<MultipleRoot>,
}

/// `None` unless every one of `roots`, at the generic parameters `base`, becomes regular.
pub(super) fn deflate(
    family: &Homotopy,
    base: &[Complex64],
    roots: &[MultipleRoot],
    run: &Run,
) -> Option<Vec<Deflated>> {
    let mut kinds = BTreeMap::<[Vec<usize>; 2], (Deflation, Vec<MultipleRoot>)>::new();
    for root in roots {
        let support: Vec<_> = (0..root.x.len()).filter(|&j| root.x[j] != Complex64::ZERO).collect();
        // At the origin, one unknown stays to be tracked.
        let support = if support.is_empty() { vec![0] } else { support };
        let mut x: Vec<_> = support.iter().map(|&j| root.x[j]).collect();
        let (mut system, mut ranks) = (Deflation::of(family, &support), Vec::new());
        loop {
            let jacobian = system.jacobian(&x, base);
            let sizes = jacobian.clone().try_svd(false, false, f64::EPSILON, 1000)?.singular_values;
            let rank = sizes.iter().filter(|&&size| size > 1e-7 * sizes.max().max(1.0)).count();
            if rank == x.len() {
                break;
            }
            if x.len() + rank > MOST_UNKNOWNS || system.equations.len() > 8 * MOST_UNKNOWNS {
                return None;
            }
            // A vector of the kernel, in a generic affine space that holds just one.
            let space = DMatrix::from_fn(x.len(), rank + 1, |i, j| {
                generic((ranks.len() * MOST_UNKNOWNS + i) * MOST_UNKNOWNS + j)
            });
            let images = jacobian * &space;
            let (q, r) = images.columns(0, rank).into_owned().qr().unpack();
            x.extend(&r.solve_upper_triangular(&q.ad_mul(&DVector::from(-images.column(rank))))?);
            system.add_kernel(&space);
            ranks.push(rank);
        }
        kinds
            .entry([support, ranks])
            .or_insert((system, Vec::new()))
            .1
            .push(MultipleRoot { x, ..*root });
    }
    let track =
        |([support, _], (system, mut roots)): ([Vec<usize>; 2], (Deflation, Vec<MultipleRoot>))| {
            let tracker = Tracker::new(system.squared(), Vec::new());
            let points: Vec<_> = roots.iter().flat_map(|root| root.x.clone()).collect();
            let refined = regular_roots(&tracker, base, &points, run);
            let stays = |(x, y): (&Complex64, Complex64)| (x - y).norm() <= 1e-8 * (1.0 + x.norm());
            let values = || refined.iter().flatten().map(|x| x.value);
            let whole = refined.len() == roots.len() && points.iter().zip(values()).all(stays);
            roots
                .iter_mut()
                .flat_map(|root| &mut root.x)
                .zip(values())
                .for_each(|(x, value)| *x = value);
            whole.then_some(Deflated { tracker, support, roots })
        };
    kinds.into_iter().map(track).collect()
}

/// A system with more equations than unknowns. Its parameters are inputs after all that there can
/// be.
struct Deflation {
    graph: Graph,
    equations: Vec<Expr>,
    unknowns: usize,
    params: usize,
    first_parameter: usize,
}

impl Deflation {
    /// The `family`, in which only the unknowns of `support` are not 0.
    fn of(family: &Homotopy, support: &[usize]) -> Self {
        let (n, params, mut graph) = (family.unknowns, family.params, Graph::new());
        let (first_parameter, mut inputs) =
            (n.max(MOST_UNKNOWNS), vec![Expr::ZERO; family.inputs()]);
        support.iter().enumerate().for_each(|(place, &j)| inputs[j] = graph.input(place));
        (0..params).for_each(|k| inputs[n + k] = graph.input(first_parameter + k));
        let equations = family.tape.replay_first(n, &mut graph, &inputs);
        Self { graph, equations, unknowns: support.len(), params, first_parameter }
    }

    fn jacobian(&mut self, x: &[Complex64], params: &[Complex64]) -> DMatrix<Complex64> {
        let entries = self.graph.jacobian(&self.equations, x.len());
        let inputs = [x, &vec![Complex64::ZERO; self.first_parameter - x.len()], params].concat();
        DMatrix::from_row_slice(
            self.equations.len(),
            x.len(),
            &Tape::record(&self.graph, &entries).evaluate(&inputs),
        )
    }

    /// Asks that the Jacobian vanish on `space` times new unknowns and 1.
    fn add_kernel(&mut self, space: &DMatrix<Complex64>) {
        let graph = &mut self.graph;
        let new = (self.unknowns..self.unknowns + space.ncols() - 1).map(|j| graph.input(j));
        let factors: Vec<_> = new.chain([Expr::ONE]).collect();
        let entry = |i: usize| {
            let terms: Vec<_> = space
                .row(i)
                .iter()
                .zip(&factors)
                .map(|(&c, &factor)| graph.scale(c, factor))
                .collect();
            graph.sum(terms)
        };
        let vector: Vec<_> = (0..self.unknowns).map(entry).collect();
        let rates =
            graph.directional(&self.equations, |j| vector.get(j).copied().unwrap_or(Expr::ZERO));
        self.equations.extend(rates);
        self.unknowns += space.ncols() - 1;
    }

    fn squared(self) -> Homotopy {
        let (n, mut graph) = (self.unknowns, Graph::new());
        let place =
            |k: usize| k.checked_sub(self.first_parameter).map_or(k, |parameter| n + parameter);
        let inputs: Vec<_> =
            (0..self.first_parameter + self.params).map(|k| graph.input(place(k))).collect();
        let all = Tape::record(&self.graph, &self.equations).replay(&mut graph, &inputs);
        let (leading, rest) = all.split_at(n);
        let mix = |(row, &own): (usize, &Expr)| {
            let others: Vec<_> = rest
                .iter()
                .enumerate()
                .map(|(k, &f)| graph.scale(generic(row * rest.len() + k + 7), f))
                .collect();
            graph.sum(others.into_iter().chain([own]))
        };
        let equations: Vec<_> = leading.iter().enumerate().map(mix).collect();
        Homotopy::new(&mut graph, &equations, self.params, Motion::Straight)
    }
}
