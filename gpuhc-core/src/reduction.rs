//! Eliminates unknowns that occur linearly with a constant coefficient, such as translations.
//!
//! Nothing is divided by, so at all parameters the smaller system has the same roots, with the same
//! multiplicities.

use gpuhc_algebra::{Expr, Graph, Tape};
use num_complex::Complex64;

use crate::homotopy::Homotopy;

/// A smaller system must cost less than this share of a step, to repay the way back.
const WORTHWHILE: f64 = 0.7;
/// The operations that trying substitutions may copy.
const MOST_WORK: usize = 2_000_000;
/// Only an equation with such short numbers is substituted. Numbers are exact, so in a dense system
/// they would grow without bound.
const MOST_BITS: u32 = 256;

/// The way between a system and its smaller one.
#[derive(Debug)]
pub(crate) struct Reduction {
    /// The unknowns that are left, in order.
    pub kept: Vec<usize>,
    /// From those and the parameters, to every unknown.
    lift: Tape,
}

impl Reduction {
    /// With the smaller system, if there is one that is worthwhile.
    pub fn of(homotopy: &Homotopy) -> Option<(Self, Homotopy)> {
        let (n, params) = (homotopy.unknowns, homotopy.params);
        let (mut graph, inputs) = homotopy.graph();
        let equations = homotopy.tape.replay_first(n, &mut graph, &inputs);
        // The equations that are left, and then the value of each unknown.
        let (mut all, mut kept) = ([&equations, &inputs[..n]].concat(), Vec::from_iter(0..n));
        let (mut row, mut work) = (0, 0);
        while row < kept.len() && kept.len() > 1 && work < MOST_WORK {
            if !Tape::record(&graph, &[all[row]]).constants.iter().all(|c| c.is_short(MOST_BITS)) {
                row += 1;
                continue;
            }
            let (gradient, tape) = (graph.gradient(all[row], n), Tape::record(&graph, &all));
            let substitute = |(place, &j): (usize, &usize)| {
                let factor = graph.as_constant(gradient[j])?.reciprocal()?;
                work += tape.code.len();
                let mut images = inputs.clone();
                images[j] = Expr::ZERO;
                let rest = Tape::record(&graph, &[all[row]]).replay(&mut graph, &images)[0];
                images[j] = graph.scale(-factor, rest);
                let mut after = tape.replay(&mut graph, &images);
                // A higher degree would cost more steps than the smaller matrix saves.
                let degrees = graph.formal_degrees(n);
                let is_no_higher =
                    (0..kept.len()).all(|i| degrees[after[i].index()] <= degrees[all[i].index()]);
                after.remove(row);
                is_no_higher.then_some((place, after))
            };
            match kept.iter().enumerate().find_map(substitute) {
                Some((place, after)) => {
                    kept.remove(place);
                    all = after;
                }
                None => row += 1,
            }
        }
        if kept.len() == n {
            return None;
        }
        let mut smaller = Graph::new();
        let mut images = vec![Expr::ZERO; inputs.len()];
        for (place, j) in kept.iter().copied().chain(n..n + params).enumerate() {
            images[j] = smaller.input(place);
        }
        let all = Tape::record(&graph, &all).replay(&mut smaller, &images);
        let (equations, lift) = (&all[..kept.len()], Tape::record(&smaller, &all[kept.len()..]));
        let reduced = Homotopy::new(&mut smaller, equations, params, homotopy.motion);
        ((reduced.size() as f64) < WORTHWHILE * homotopy.size() as f64)
            .then_some((Self { kept, lift }, reduced))
    }

    pub fn project<'a>(&'a self, x: &'a [Complex64]) -> impl Iterator<Item = Complex64> {
        self.kept.iter().map(|&j| x[j])
    }

    pub fn lift(&self, x: impl Iterator<Item = Complex64>, params: &[Complex64]) -> Vec<Complex64> {
        self.lift.evaluate(&Vec::from_iter(x.chain(params.iter().copied())))
    }
}
