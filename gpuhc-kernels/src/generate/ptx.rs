//! The text of the kernel.
//!
//! Every operation names its rounding, which keeps the assembler from fusing any two. So a device
//! rounds as the CPU's lanes do.

use std::fmt::Write;

use super::Step;
use super::order::{order, sources};
use super::trace::{Node, Op, Operand, Trace};
use crate::Precision;

macro_rules! emit {
    ($writer:expr, $($format:tt)*) => {{
        let _ = writeln!($writer.text, "\t{};", format_args!($($format)*));
        $writer.instructions += 1;
    }};
}

/// The kernel, and the instructions of its step.
pub(super) fn write(trace: &Trace, step: &Step) -> (String, usize) {
    let numbers = trace.numbers.iter().zip(step.numbers.iter().map(|number| number.0));
    let flags = trace.flags.iter().zip(step.flags.iter().map(|flag| flag.0));
    let carried: Vec<_> = numbers.chain(flags).map(|(&old, new)| (old, new)).collect();
    let results = step.report.iter().chain(&step.point).map(|number| number.0);
    let roots = [step.ended.0, step.has_point.0].into_iter().chain(results);
    let roots: Vec<_> = roots.chain(carried.iter().map(|pair| pair.1)).map(Operand::node).collect();
    let list = order(trace, &roots);

    let mut writer = Writer::new(trace, &list, &roots);
    for &(old, new) in carried.iter().filter(|pair| !pair.1.is_negated()) {
        writer.predecessor[new.node()] = Some(old);
    }
    let take = writer.part(|writer| writer.take());
    let before = writer.instructions;
    let body = writer.part(|writer| {
        list.iter().for_each(|&node| writer.compute(node));
        let [ended, has_point] = [step.ended.0, step.has_point.0].map(|flag| writer.name(flag));
        emit!(writer, "and.pred %ended, {ended}, %busy");
        emit!(writer, "and.pred %has_point, {has_point}, %ended");
    });
    let instructions = writer.instructions - before;
    let [report, point] = [(&step.report[..], "%report"), (&step.point, "%point")]
        .map(|(numbers, to)| writer.part(|writer| writer.store(numbers, to)));
    let carry = writer.part(|writer| writer.carry(&carried));

    let (real, bytes) = (writer.real, trace.precision.bytes());
    let given = trace.numbers.iter().filter(|&&node| matches!(trace.nodes[node].op, Op::Given(_)));
    let text = format!(
        include_str!("frame.ptx"),
        real = real,
        nodes = trace.nodes.len(),
        given_bytes = given.count() * bytes,
        route_bytes = trace.route_length() * bytes,
        report_bytes = step.report.len() * bytes,
        point_bytes = step.point.len() * bytes,
        take = take,
        step = body,
        report = report,
        point = point,
        carry = carry,
    );
    (text, instructions)
}

/// Node `k` has the register `%v{k}` or `%p{k}`, and its negative has `%n{k}` or `%q{k}`.
struct Writer<'a> {
    trace: &'a Trace,
    real: &'static str,
    text: String,
    instructions: usize,
    /// Per node, the reads still to come,
    reads: Vec<u32>,
    /// the carried node whose next value it is,
    predecessor: Vec<Option<usize>>,
    /// the node whose register it has,
    register: Vec<usize>,
    /// and whether it has been loaded, and negated.
    loaded: Vec<bool>,
    negated: Vec<bool>,
}

impl<'a> Writer<'a> {
    fn new(trace: &'a Trace, list: &[usize], roots: &[usize]) -> Self {
        let count = trace.nodes.len();
        let mut reads = vec![0; count];
        let operands = list.iter().flat_map(|&node| sources(trace, node));
        operands.chain(roots.iter().copied()).for_each(|node| reads[node] += 1);
        Self {
            trace,
            real: if trace.precision == Precision::Single { "f32" } else { "f64" },
            text: String::new(),
            instructions: 0,
            reads,
            predecessor: vec![None; count],
            register: (0..count).collect(),
            loaded: vec![false; count],
            negated: vec![false; count],
        }
    }

    /// The text that `work` writes. A part may be skipped, so its negatives are of no use after it.
    fn part(&mut self, work: impl FnOnce(&mut Self)) -> String {
        work(self);
        self.negated.fill(false);
        std::mem::take(&mut self.text)
    }

    /// What an instruction calls `operand`, which is negated first if need be.
    fn name(&mut self, operand: Operand) -> String {
        let (node, real) = (operand.node(), self.real);
        match (self.trace.constant(operand), self.trace.precision) {
            (Some(value), Precision::Single) => {
                return format!("0f{:08X}", (value as f32).to_bits());
            }
            (Some(value), _) => return format!("0d{:016X}", value.to_bits()),
            _ => {}
        }
        let is_flag = self.trace.nodes[node].op.is_flag();
        let [plain, negative] = if is_flag { ["%p", "%q"] } else { ["%v", "%n"] };
        let (plain, negative) =
            (format!("{plain}{}", self.register[node]), format!("{negative}{node}"));
        if !operand.is_negated() {
            return plain;
        }
        if !std::mem::replace(&mut self.negated[node], true) {
            match is_flag {
                true => emit!(self, "not.pred {negative}, {plain}"),
                false => emit!(self, "neg.{real} {negative}, {plain}"),
            }
        }
        negative
    }

    fn take(&mut self) {
        let (trace, real, zero) = (self.trace, self.real, self.name(Operand::ZERO));
        for &node in &trace.numbers {
            match trace.nodes[node].op {
                Op::Given(place) => {
                    let offset = place * trace.precision.bytes();
                    emit!(self, "ld.global.nc.{real} %v{node}, [%given+{offset}]");
                }
                _ => emit!(self, "mov.{real} %v{node}, {zero}"),
            }
        }
        for node in trace.flags.iter().chain([&Operand::FALSE.node()]) {
            emit!(self, "mov.pred %p{node}, 0");
        }
    }

    /// Loads the number at `place` of `nodes`, and those beside it.
    fn load(&mut self, nodes: &[usize], place: usize, from: &str) {
        let (real, length) = (self.real, self.trace.vector_length());
        let first = place - place % length;
        if std::mem::replace(&mut self.loaded[nodes[first]], true) {
            return;
        }
        let name =
            |k| nodes.get(first + k).map_or(format!("%spare{k}"), |node| format!("%v{node}"));
        let names = Vec::from_iter((0..length).map(name)).join(", ");
        let offset = first * self.trace.precision.bytes();
        emit!(self, "ld.global.nc.v{length}.{real} {{{names}}}, [{from}+{offset}]");
    }

    fn compute(&mut self, node: usize) {
        let (trace, real) = (self.trace, self.real);
        let Node { op, operands: [a, b, c] } = trace.nodes[node];
        let (mnemonic, operands) = match op {
            Op::Shared(place) => return self.load(&trace.shared, place, "%shared"),
            Op::OfRoute(place) => return self.load(&trace.of_route, place, "%route"),
            Op::Add if a.is_negated() => ("sub.rn", vec![b, a.plain()]),
            Op::Add if b.is_negated() => ("sub.rn", vec![a, b.plain()]),
            Op::Add => ("add.rn", vec![a, b]),
            Op::Mul => ("mul.rn", vec![a, b]),
            Op::Fma if a.is_negated() && self.ease_of_negating(b) > self.ease_of_negating(a) => {
                ("fma.rn", vec![a.plain(), b.negated_if(true), c])
            }
            Op::Fma => ("fma.rn", vec![a, b, c]),
            Op::Div if a == Operand::ONE => ("rcp.rn", vec![b]),
            Op::Div => ("div.rn", vec![a, b]),
            Op::Max => ("max", vec![a, b]),
            Op::Min => ("min", vec![a, b]),
            Op::Abs => ("abs", vec![a]),
            Op::Sqrt => ("sqrt.rn", vec![a]),
            Op::ToExponent => ("shl", vec![a]),
            Op::Select => ("selp", vec![a, b, c]),
            Op::Below => ("setp.lt", vec![a, b]),
            Op::AtMost => ("setp.le", vec![a, b]),
            Op::And => ("and", vec![a, b]),
            Op::Constant(_) | Op::False | Op::Given(_) | Op::Cleared(_) | Op::ClearedFlag(_) => {
                return;
            }
        };
        let operands =
            Vec::from_iter(operands.into_iter().map(|operand| self.name(operand))).join(", ");
        sources(trace, node).for_each(|source| self.reads[source] -= 1);
        // A new value that goes straight to the old one's register needs no move.
        if let Some(old) = self.predecessor[node].filter(|&old| self.reads[old] == 0) {
            self.register[node] = old;
        }
        let result = self.name(Operand::of(node));
        match op {
            Op::And => emit!(self, "and.pred {result}, {operands}"),
            Op::ToExponent => {
                let (bits, digits) = (8 * trace.precision.bytes(), trace.precision.digits());
                emit!(self, "shl.b{bits} {result}, {operands}, {digits}");
            }
            _ => emit!(self, "{mnemonic}.{real} {result}, {operands}"),
        }
    }

    /// A negative that is there already is free, and else one that may serve again is best.
    fn ease_of_negating(&self, operand: Operand) -> u32 {
        let is_free = self.negated[operand.node()] || self.trace.constant(operand).is_some();
        if is_free { u32::MAX } else { self.reads[operand.node()] }
    }

    fn store(&mut self, numbers: &[super::Real], to: &str) {
        let (real, bytes) = (self.real, self.trace.precision.bytes());
        for (place, number) in numbers.iter().enumerate() {
            let name = self.name(number.0);
            emit!(self, "st.global.{real} [{to}+{}], {name}", place * bytes);
        }
    }

    /// Moves each new value to the register of the old. All are read before any is written.
    fn carry(&mut self, carried: &[(usize, Operand)]) {
        let mut moves = Vec::new();
        for &(old, new) in carried {
            if new.is_negated() || self.register[new.node()] != old {
                let (kind, [to, through]) = match self.trace.nodes[old].op.is_flag() {
                    true => ("pred", ["%p", "%next_p"]),
                    false => (self.real, ["%v", "%next_v"]),
                };
                let name = self.name(new);
                emit!(self, "mov.{kind} {through}{old}, {name}");
                moves.push(format!("mov.{kind} {to}{old}, {through}{old}"));
            }
        }
        moves.iter().for_each(|line| emit!(self, "{line}"));
    }
}
