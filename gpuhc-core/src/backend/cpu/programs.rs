//! The programs that the CPU runs for one homotopy, each compiled when first needed.

use std::sync::{Arc, OnceLock};

use gpuhc_algebra::{Expr, Op};
use num_complex::Complex64;

use super::elimination::{Dividing, Order, choose_order};
use super::program::Program;
use crate::homotopy::Homotopy;

#[derive(Debug)]
pub(crate) struct Programs {
    pub(super) homotopy: Arc<Homotopy>,
    pub samples: Vec<Vec<Complex64>>,
    order: OnceLock<Option<Order>>,
    corrector: OnceLock<Option<Program>>,
    linearisation: OnceLock<Program>,
    magnitudes: OnceLock<Program>,
    residuals: OnceLock<Program>,
}

impl Programs {
    pub fn new(homotopy: Arc<Homotopy>, samples: Vec<Vec<Complex64>>) -> Self {
        let (order, corrector, linearisation, magnitudes, residuals) = Default::default();
        Self { homotopy, samples, order, corrector, linearisation, magnitudes, residuals }
    }

    fn order(&self) -> Option<&Order> {
        let choose = || {
            let n = self.homotopy.unknowns;
            let jacobian = |sample: &Vec<Complex64>| {
                let mut inputs = sample.clone();
                inputs.resize(self.homotopy.inputs(), 0.0.into());
                self.homotopy.tape.evaluate(&inputs)[n..][..n * n].to_vec()
            };
            let samples: Vec<_> = self.samples.iter().map(jacobian).collect();
            let zero = |&entry: &u32| {
                let tape = &self.homotopy.tape;
                entry == 0
                    && matches!(tape.ops().next(), Some(Op::Constant(_)))
                    && tape.constants[0].is_zero()
            };
            let pattern =
                self.homotopy.tape.outputs[n..][..n * n].iter().map(|e| !zero(e)).collect();
            if samples.is_empty() { None } else { choose_order(n, pattern, samples) }
        };
        self.order.get_or_init(choose).as_ref()
    }

    /// The equation and the unknown for each row and column of a dense LU. The sparse order
    /// needs the fewest swaps, and keeps the most zeros.
    pub(super) fn arrangement(&self) -> Order {
        self.order()
            .cloned()
            .unwrap_or_else(|| (0..self.homotopy.unknowns).map(|k| (k, k)).collect())
    }

    /// From `x`, `p`, `dp/dt` to two successive Newton updates, and `-dx/dt` after the first.
    /// `None` if there is no fixed elimination order.
    pub(super) fn corrector(&self) -> Option<&Program> {
        let compile = || {
            let (homotopy, order) = (&self.homotopy, self.order()?);
            let (graph, mut inputs) = homotopy.graph();
            let mut code = Dividing { graph, inputs: inputs.len(), divisors: Vec::new() };
            let at = homotopy.linearise(&mut code.graph, &inputs);
            let [first] = code.factor(&at.hx, order).solve(&mut code.graph, [&at.h]);
            inputs.iter_mut().zip(&first).for_each(|(x, &update)| *x = code.graph.sub(*x, update));
            let at = homotopy.linearise(&mut code.graph, &inputs);
            let [second, drift] =
                code.factor(&at.hx, order).solve(&mut code.graph, [&at.h, &at.ht]);
            Some(Program::compile(
                &code.graph,
                code.inputs,
                &code.divisors,
                &[first, second, drift].concat(),
            ))
        };
        self.corrector.get_or_init(compile).as_ref()
    }

    /// About the real operations of a step on the first rungs.
    #[cfg(feature = "cuda")]
    pub fn step_operations(&self) -> usize {
        let n = self.homotopy.unknowns;
        let dense = || 2 * (self.linearisation().operations() + 3 * n * n * (n + 3));
        self.corrector().map_or_else(dense, Program::operations) + 110 * n
    }

    /// From `x`, `p`, `dp/dt` to the rows of `[dH/dx, H, dH/dt]`, as arranged.
    pub(super) fn linearisation(&self) -> &Program {
        self.linearisation.get_or_init(|| {
            let (mut graph, inputs) = self.homotopy.graph();
            let (at, order) = (self.homotopy.linearise(&mut graph, &inputs), self.arrangement());
            let mut outputs = Vec::new();
            for &(row, _) in &order {
                outputs.extend(order.iter().map(|&(_, column)| at.hx[row * order.len() + column]));
                outputs.extend([at.h[row], at.ht[row]]);
            }
            Program::compile(&graph, inputs.len(), &[], &outputs)
        })
    }

    /// From `x`, `p`, `dp/dt` to `H`, as arranged.
    pub(super) fn residuals(&self) -> &Program {
        self.residuals.get_or_init(|| {
            let (mut graph, inputs) = self.homotopy.graph();
            let h = self.homotopy.tape.replay_first(self.homotopy.unknowns, &mut graph, &inputs);
            let outputs: Vec<_> = self.arrangement().iter().map(|&(row, _)| h[row]).collect();
            Program::compile(&graph, inputs.len(), &[], &outputs)
        })
    }

    /// From `|x|`, `|p|` to what each equation would sum to if nothing cancelled, as arranged.
    /// Its rounding error is about that times the precision.
    pub(super) fn magnitudes(&self) -> &Program {
        self.magnitudes.get_or_init(|| {
            let (tape, (mut graph, inputs)) = (&self.homotopy.tape, self.homotopy.graph());
            let equations = &tape.outputs[..self.homotopy.unknowns];
            let needed = equations.iter().map(|&output| Expr(output).index() + 1).max();
            let mut nodes: Vec<Expr> = Vec::new();
            for op in tape.ops().take(needed.unwrap_or(0)) {
                nodes.push(match op {
                    Op::Constant(index) => {
                        graph.constant(tape.constants[index as usize].value().norm())
                    }
                    Op::Input(index) => inputs[index as usize],
                    Op::Add(a, b) => graph.add(nodes[a.index()], nodes[b.index()]),
                    Op::Mul(a, b) => graph.mul(nodes[a.index()], nodes[b.index()]),
                });
            }
            let row = |&(row, _): &(usize, usize)| nodes[Expr(equations[row]).index()];
            let outputs: Vec<_> = self.arrangement().iter().map(row).collect();
            Program::compile(&graph, self.homotopy.unknowns + self.homotopy.params, &[], &outputs)
        })
    }
}
