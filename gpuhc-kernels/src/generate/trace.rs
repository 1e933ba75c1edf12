//! The record of a computation: each distinct operation once, after its operands.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::Precision;

/// A node, and in the lowest bit whether it is negated. A device negates an operand for free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Operand(u32);

impl Operand {
    pub const ZERO: Self = Self::of(0);
    pub const ONE: Self = Self::of(1);
    pub const FALSE: Self = Self::of(2);

    pub const fn of(node: usize) -> Self {
        Self(2 * node as u32)
    }

    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    pub fn plain(self) -> Self {
        Self(self.0 & !1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    /// The bits of an `f64`.
    Constant(u64),
    False,
    /// Each of these five has its place among its kind.
    Shared(usize),
    OfRoute(usize),
    Given(usize),
    Cleared(usize),
    ClearedFlag(usize),
    Add,
    Mul,
    /// The product of the first two operands, plus the third.
    Fma,
    Div,
    Max,
    Min,
    Abs,
    Sqrt,
    ToExponent,
    /// The first operand if the third holds, and else the second.
    Select,
    Below,
    AtMost,
    And,
}

impl Op {
    pub fn is_flag(self) -> bool {
        matches!(self, Self::False | Self::ClearedFlag(_) | Self::Below | Self::AtMost | Self::And)
    }

    /// Whether a step finds it there, and need not compute or load it.
    pub fn is_at_hand(self) -> bool {
        use Op::{Cleared, ClearedFlag, Constant, False, Given};
        matches!(self, Constant(_) | False | Given(_) | Cleared(_) | ClearedFlag(_))
    }
}

/// The operands that an operation does not have are 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub op: Op,
    pub operands: [Operand; 3],
}

pub(super) struct Trace {
    pub precision: Precision,
    pub nodes: Vec<Node>,
    known: FxHashMap<Node, Operand>,
    /// The nodes of each kind that have a place, in order.
    pub shared: Vec<usize>,
    pub of_route: Vec<usize>,
    pub numbers: Vec<usize>,
    pub flags: Vec<usize>,
}

thread_local! {
    /// Operators have no argument to carry it in.
    static CURRENT: RefCell<Option<Trace>> = const { RefCell::new(None) };
}

impl Trace {
    pub fn record<T>(precision: Precision, work: impl FnOnce() -> T) -> (Self, T) {
        let (nodes, known, [shared, of_route, numbers, flags]) = Default::default();
        let mut trace = Self { precision, nodes, known, shared, of_route, numbers, flags };
        for op in [Op::Constant(0), Op::Constant(1_f64.to_bits()), Op::False] {
            trace.node(op, &[]);
        }
        CURRENT.set(Some(trace));
        let result = work();
        (CURRENT.take().expect("traces do not nest"), result)
    }

    pub fn current<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        CURRENT.with_borrow_mut(|trace| work(trace.as_mut().expect("a trace is being recorded")))
    }

    pub fn node(&mut self, op: Op, given: &[Operand]) -> Operand {
        let mut node = Node { op, operands: [Operand::ZERO; 3] };
        node.operands[..given.len()].copy_from_slice(given);
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Operand::of(self.nodes.len() - 1)
        })
    }

    /// The next of the nodes that `list` holds.
    pub fn next(&mut self, op: fn(usize) -> Op, list: fn(&mut Self) -> &mut Vec<usize>) -> Operand {
        let place = list(self).len();
        let operand = self.node(op(place), &[]);
        list(self).push(operand.node());
        operand
    }

    pub fn constant(&self, operand: Operand) -> Option<f64> {
        let Op::Constant(bits) = self.nodes[operand.node()].op else { return None };
        Some(if operand.is_negated() { -f64::from_bits(bits) } else { f64::from_bits(bits) })
    }

    /// The numbers of one load, which has 16 bytes.
    pub fn vector_length(&self) -> usize {
        16 / self.precision.bytes()
    }

    pub fn route_length(&self) -> usize {
        self.of_route.len().next_multiple_of(self.vector_length())
    }
}
