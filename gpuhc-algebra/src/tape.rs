//! The instruction tape: the part of a graph that some outputs need, frozen in order.

use std::borrow::Cow;
use std::ops::{Add, Mul, Neg};

use num_complex::Complex64;

use crate::{Expr, Filter, Graph, Number, Op};

/// What a [`Tape`] can be evaluated in.
pub trait Ring: Clone + Add<Output = Self> + Mul<Output = Self> + Neg<Output = Self> {
    /// A constant of the tape.
    fn constant(value: &Number) -> Self;
}

impl Ring for Number {
    #[inline]
    fn constant(value: &Number) -> Self {
        value.clone()
    }
}

impl Ring for Filter {
    #[inline]
    fn constant(value: &Number) -> Self {
        *value.filter()
    }
}

impl Ring for Complex64 {
    #[inline]
    fn constant(value: &Number) -> Self {
        value.value()
    }
}

/// Straight-line instructions with every common subexpression shared. The fields are public so
/// that a macro can emit one as a `static`.
#[derive(Clone, Debug, PartialEq)]
pub struct Tape {
    /// What [`Op::Constant`] indexes.
    pub constants: Cow<'static, [Number]>,
    /// Three words an instruction: the opcode and two operands. See [`Tape::ops`].
    pub code: Cow<'static, [u32]>,
    /// The results, each the word of an [`Expr`].
    pub outputs: Cow<'static, [u32]>,
}

impl Tape {
    /// Records the nodes that `outputs` need.
    pub fn record(graph: &Graph, outputs: &[Expr]) -> Self {
        let uses = graph.uses(outputs);
        let (mut constants, mut code) = (Vec::new(), Vec::new());
        let mut places = vec![0; uses.len()];
        // Not by negating an `Expr`: its node 0 has no sign, and here any node may come first.
        let word = |places: &[u32], of: Expr| places[of.index()] << 1 | u32::from(of.is_negated());
        for index in (0..uses.len()).filter(|&index| uses[index] > 0) {
            places[index] = (code.len() / 3) as u32;
            code.extend(match graph.ops()[index] {
                Op::Constant(_) => {
                    constants.extend(graph.as_constant(Expr::of(index)));
                    [0, constants.len() as u32 - 1, 0]
                }
                Op::Input(input) => [1, input, 0],
                Op::Add(a, b) => [2, word(&places, a), word(&places, b)],
                Op::Mul(a, b) => [3, word(&places, a), word(&places, b)],
            });
        }
        let outputs = outputs.iter().map(|&output| word(&places, output)).collect();
        Self { constants: constants.into(), code: code.into(), outputs }
    }

    /// The instructions. An operand's index is that of an earlier instruction.
    pub fn ops(&self) -> impl Iterator<Item = Op> + '_ {
        self.code.chunks_exact(3).map(|words| match words[0] {
            0 => Op::Constant(words[1]),
            1 => Op::Input(words[1]),
            2 => Op::Add(Expr(words[1]), Expr(words[2])),
            _ => Op::Mul(Expr(words[1]), Expr(words[2])),
        })
    }

    /// Copies the tape into `graph` with `inputs` substituted, and gives its outputs there.
    pub fn replay(&self, graph: &mut Graph, inputs: &[Expr]) -> Vec<Expr> {
        self.replay_first(self.outputs.len(), graph, inputs)
    }

    /// [`replay`](Self::replay) for the first `count` outputs only.
    pub fn replay_first(&self, count: usize, graph: &mut Graph, inputs: &[Expr]) -> Vec<Expr> {
        let outputs = &self.outputs[..count];
        let needed = outputs.iter().map(|&output| Expr(output).index() + 1).max().unwrap_or(0);
        let mut nodes = Vec::with_capacity(needed);
        for op in self.ops().take(needed) {
            nodes.push(match op {
                Op::Constant(index) => graph.constant(self.constants[index as usize].clone()),
                Op::Input(index) => inputs[index as usize],
                Op::Add(a, b) => graph.add(a.through(&nodes), b.through(&nodes)),
                Op::Mul(a, b) => graph.mul(a.through(&nodes), b.through(&nodes)),
            });
        }
        outputs.iter().map(|&output| Expr(output).through(&nodes)).collect()
    }

    /// The outputs at `inputs`, one instruction at a time.
    pub fn evaluate<R: Ring>(&self, inputs: &[R]) -> Vec<R> {
        fn read<R: Ring>(values: &[R], expr: Expr) -> R {
            let value = values[expr.index()].clone();
            if expr.is_negated() { -value } else { value }
        }
        let mut values = Vec::with_capacity(self.code.len() / 3);
        for op in self.ops() {
            values.push(match op {
                Op::Constant(index) => R::constant(&self.constants[index as usize]),
                Op::Input(index) => inputs[index as usize].clone(),
                Op::Add(a, b) => read(&values, a) + read(&values, b),
                Op::Mul(a, b) => read(&values, a) * read(&values, b),
            });
        }
        self.outputs.iter().map(|&output| read(&values, Expr(output))).collect()
    }
}
