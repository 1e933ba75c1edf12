//! Horner's rule in several unknowns, for equations that were written out term by term.

use crate::{Expr, Graph, Monomial};

/// The sum of the terms, with the commonest unknown factored out first.
pub fn horner(graph: &mut Graph, mut terms: Vec<(Monomial, Expr)>, x: &[Expr]) -> Expr {
    let (mut sum, mut counts) = (Expr::ZERO, vec![0_usize; x.len()]);
    loop {
        counts.fill(0);
        terms.iter().flat_map(|term| term.0.powers()).for_each(|(j, _)| counts[j] += 1);
        let Some(j) = (0..x.len()).rev().filter(|&j| counts[j] > 0).max_by_key(|&j| counts[j])
        else {
            return graph.sum(terms.into_iter().map(|term| term.1).chain([sum]));
        };
        // By powers of that unknown, so that the recursion is only as deep as there are unknowns.
        let mut multiples: Vec<_> = terms.extract_if(.., |term| term.0.exponent(j) > 0).collect();
        multiples.sort_by_key(|term| std::cmp::Reverse(term.0.exponent(j)));
        let (mut value, mut above) = (Expr::ZERO, 0_u32);
        for group in multiples.chunk_by(|a, b| a.0.exponent(j) == b.0.exponent(j)) {
            let power = group[0].0.exponent(j);
            let rest = horner(graph, group.iter().map(|(m, c)| (m.without(j), *c)).collect(), x);
            let step = graph.pow(x[j], above.saturating_sub(power));
            (value, above) = (graph.dot([(value, step), (rest, Expr::ONE)]), power);
        }
        let step = graph.pow(x[j], above);
        sum = graph.dot([(sum, Expr::ONE), (value, step)]);
    }
}
