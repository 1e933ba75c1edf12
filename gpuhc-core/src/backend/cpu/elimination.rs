//! A sparse LU in an order that is fixed per system, written into the graph as straight-line code.
//!
//! A complex pivot vanishes on a set of real codimension two, which a path all but never meets
//! before its end. A path that comes close stalls, and goes on with pivoting.

use gpuhc_algebra::{Expr, Graph};
use num_complex::Complex64;

/// A pivot may be this small beside the largest entry of its column, at the worst sample.
const THRESHOLD: f64 = 0.02;

/// Longer straight-line code would take more time and memory to compile than it saves.
const MOST_PRODUCTS: usize = 100_000;

/// The row and column of each pivot in turn.
pub(super) type Order = Vec<(usize, usize)>;

/// Markowitz's rule: of the pivots that are large enough in every sample, the one that fills in
/// least. `pattern` marks the entries that can be nonzero. Gives `None` if the samples share no
/// order, or none that is short enough.
pub(super) fn choose_order(
    n: usize,
    mut pattern: Vec<bool>,
    mut samples: Vec<Vec<Complex64>>,
) -> Option<Order> {
    for row in samples.iter_mut().flat_map(|sample| sample.chunks_mut(n)) {
        let largest = row.iter().map(Complex64::l1_norm).fold(0.0, f64::max);
        row.iter_mut().for_each(|entry| *entry /= largest);
    }
    let (mut rows, mut columns): (Vec<_>, Vec<_>) = ((0..n).collect(), (0..n).collect());
    let (mut order, mut products) = (Order::new(), 0);
    while !rows.is_empty() {
        let in_row: Vec<_> =
            (0..n).map(|r| columns.iter().filter(|&&c| pattern[r * n + c]).count()).collect();
        let mut best = (f64::INFINITY, 0, 0);
        for &c in &columns {
            let entries = || rows.iter().copied().filter(|&r| pattern[r * n + c]);
            let largest: Vec<_> = samples
                .iter()
                .map(|a| entries().map(|r| a[r * n + c].l1_norm()).fold(1e-300, f64::max))
                .collect();
            let in_column = entries().count();
            for r in entries() {
                let sizes =
                    samples.iter().zip(&largest).map(|(a, top)| a[r * n + c].l1_norm() / top);
                let worst = sizes.fold(1.0, |worst, size| if size >= worst { worst } else { size });
                let fill = ((in_row[r] - 1) * (in_column - 1)) as f64;
                let penalty = if worst >= THRESHOLD { 0.0 } else { 1e6 / worst };
                let cost = fill + penalty + (1.0 - worst);
                if worst > 1e-8 && cost < best.0 {
                    best = (cost, r, c);
                }
            }
        }
        let (cost, row, column) = best;
        products += in_row[row] * rows.iter().filter(|&&r| pattern[r * n + column]).count();
        if !cost.is_finite() || products > MOST_PRODUCTS {
            return None;
        }
        rows.retain(|&r| r != row);
        columns.retain(|&c| c != column);
        for &r in &rows {
            if !pattern[r * n + column] {
                continue;
            }
            columns.iter().for_each(|&c| pattern[r * n + c] |= pattern[row * n + c]);
            for a in &mut samples {
                let factor = a[r * n + column] / a[row * n + column];
                for &c in &columns {
                    a[r * n + c] = a[r * n + c] - factor * a[row * n + c];
                }
            }
        }
        order.push((row, column));
    }
    Some(order)
}

/// A graph with division: a reciprocal is a new input, which `divisors` defines.
pub(super) struct Dividing {
    pub graph: Graph,
    pub inputs: usize,
    pub divisors: Vec<Expr>,
}

/// `A = L U` in pivot order. `U` has a unit diagonal, and `L`'s is kept as reciprocals.
pub(super) struct Factors<'a> {
    order: &'a Order,
    entries: Vec<Expr>,
}

impl Dividing {
    fn reciprocal(&mut self, divisor: Expr) -> Expr {
        if let Some(value) = self.graph.as_constant(divisor) {
            // A pivot of 0 has passed the samples only if they were NaN; its paths will stall.
            return self.graph.constant(value.reciprocal().unwrap_or(f64::NAN.into()));
        }
        self.divisors.push(divisor);
        self.graph.input(self.inputs + self.divisors.len() - 1)
    }

    /// Crout's form: each entry is one sum of products, so it is stored once.
    pub fn factor<'a>(&mut self, matrix: &[Expr], order: &'a Order) -> Factors<'a> {
        let n = order.len();
        let mut lu = vec![Expr::ZERO; n * n];
        for k in 0..n {
            let column = (k..n).map(|i| (i, k));
            for (i, j) in column.chain((k + 1..n).map(|j| (k, j))) {
                let known = self.graph.dot((0..k).map(|m| (lu[i * n + m], lu[m * n + j])));
                let rest = self.graph.sub(matrix[order[i].0 * n + order[j].1], known);
                lu[i * n + j] = match i.cmp(&j) {
                    std::cmp::Ordering::Equal => self.reciprocal(rest),
                    std::cmp::Ordering::Greater => rest,
                    std::cmp::Ordering::Less => self.graph.mul(rest, lu[k * n + k]),
                };
            }
        }
        Factors { order, entries: lu }
    }
}

impl Factors<'_> {
    /// Solves for each right-hand side, side by side so that their chains of latency overlap.
    pub fn solve<const K: usize>(&self, graph: &mut Graph, sides: [&[Expr]; K]) -> [Vec<Expr>; K] {
        let (n, lu) = (self.order.len(), &self.entries);
        let mut ys = sides.map(|_| vec![Expr::ZERO; n]);
        for i in 0..n {
            for (y, side) in ys.iter_mut().zip(sides) {
                let known = graph.dot((0..i).map(|m| (lu[i * n + m], y[m])));
                let rest = graph.sub(side[self.order[i].0], known);
                y[i] = graph.mul(rest, lu[i * n + i]);
            }
        }
        for i in (0..n).rev() {
            for y in &mut ys {
                let known = graph.dot((i + 1..n).rev().map(|m| (lu[i * n + m], y[m])));
                y[i] = graph.sub(y[i], known);
            }
        }
        ys.map(|y| {
            let mut x = y.clone();
            self.order.iter().zip(y).for_each(|(pivot, value)| x[pivot.1] = value);
            x
        })
    }
}
