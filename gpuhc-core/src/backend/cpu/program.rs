//! Compiles a graph for the interpreter: products are fused into sums, instructions are ordered
//! in runs of one form, and memory slots are reused so that they stay in the first-level cache.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gpuhc_algebra::{DoubleDouble, Expr, Graph, Op};
use rustc_hash::FxHashMap;

use super::form::Form;

/// The operands of an instruction count slots in this many bytes, the least size of one. The
/// true size is then a multiplier that a processor's addressing applies for free.
pub(super) const SLOT_UNIT: usize = 16;
/// How far ahead of its turn an instruction may run to join others of its form. More makes
/// longer runs, and keeps more slots alive.
const LOOKAHEAD: usize = 96;

/// Consecutive instructions of one form.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub form: Form,
    pub count: u32,
    /// The interpreter's code for the form.
    pub kernel: u8,
}

/// Slots begin with the inputs and then the number 1, which no instruction overwrites.
#[derive(Debug)]
pub(super) struct Program {
    pub runs: Vec<Run>,
    /// Per instruction its destination, then its operands.
    pub operands: Vec<u32>,
    /// The factors of the multiples, in the order of use; a complex one is two.
    pub constants: Vec<DoubleDouble>,
    pub inputs: usize,
    pub slots: usize,
    /// The slot of each output, and whether that holds its negative; `None` for one that is always 0.
    pub outputs: Vec<Option<(u32, bool)>>,
}

/// One summand. Nodes are those of the graph.
#[derive(Clone, Copy)]
enum Term {
    Value(Expr),
    Product(Expr, usize),
    Multiple([DoubleDouble; 2], usize),
}

struct Instruction {
    node: usize,
    form: Form,
    /// Its nodes in `Compiler::sources`, and its factors in `Compiler::factors`.
    sources: std::ops::Range<usize>,
    factors: std::ops::Range<usize>,
}

struct Compiler<'a> {
    graph: &'a Graph,
    uses: Vec<u32>,
    /// The nodes that are a part of their one user's sum.
    fused: Vec<bool>,
    /// The nodes whose slot holds their negative, which halves the number of forms.
    flipped: Vec<bool>,
    instructions: Vec<Instruction>,
    sources: Vec<usize>,
    factors: Vec<DoubleDouble>,
}

const ONE: usize = Expr::ONE.index();

fn negated_if(factor: [DoubleDouble; 2], negate: bool) -> [DoubleDouble; 2] {
    if negate { factor.map(|part| -part) } else { factor }
}

impl Program {
    /// The graph's inputs from `inputs` on stand for the reciprocals of `divisors`.
    pub fn compile(graph: &Graph, inputs: usize, divisors: &[Expr], outputs: &[Expr]) -> Self {
        let roots = [outputs, divisors].concat();
        let mut uses = graph.uses(&roots);
        uses.resize(graph.ops().len(), 0);
        let mut compiler = Compiler {
            graph,
            fused: vec![false; uses.len()],
            flipped: vec![false; uses.len()],
            uses,
            instructions: Vec::new(),
            sources: Vec::new(),
            factors: Vec::new(),
        };
        compiler.fuse(&roots, inputs, divisors);
        let order = compiler.schedule();
        compiler.allocate(&order, inputs, outputs)
    }

    /// The real multiplications and additions of one run, a fused pair counted once.
    #[cfg(any(feature = "cuda", feature = "probe"))]
    pub fn operations(&self) -> usize {
        let each = |Form { added, subtracted, products, negated_products, .. }: Form| {
            2 * (added + subtracted).saturating_sub(1) + 4 * (products + negated_products)
        };
        let sums = self.runs.iter().map(|run| (run.count * each(run.form)) as usize);
        sums.sum::<usize>() + 2 * self.constants.len()
    }
}

impl Compiler<'_> {
    fn fuse(&mut self, roots: &[Expr], inputs: usize, divisors: &[Expr]) {
        let ops = self.graph.ops();
        let mut stored = vec![false; ops.len()];
        roots.iter().for_each(|root| stored[root.index()] = true);
        for (node, op) in ops.iter().enumerate() {
            if let (1.., Op::Add(a, b)) = (self.uses[node], op) {
                for operand in [a.index(), b.index()] {
                    let computed = matches!(ops[operand], Op::Add(..) | Op::Mul(..));
                    self.fused[operand] = computed && self.uses[operand] == 1;
                }
            }
        }
        let (mut terms, mut stack) = (Vec::new(), Vec::new());
        for (node, &op) in ops.iter().enumerate().skip(ONE + 1) {
            match op {
                _ if self.uses[node] == 0 || self.fused[node] => {}
                Op::Constant(_) if !stored[node] => {}
                Op::Input(input) => {
                    if let Some(index) = (input as usize).checked_sub(inputs) {
                        let divisor = self.signed(divisors[index]);
                        self.flipped[node] = divisor.is_negated();
                        self.sources.push(divisor.index());
                        let sources = self.sources.len() - 1..self.sources.len();
                        let form = Form::default();
                        self.instructions.push(Instruction { node, form, sources, factors: 0..0 });
                    }
                }
                _ => {
                    self.collect(node, &mut terms, &mut stack);
                    self.emit(node, &terms);
                }
            }
        }
    }

    /// `expr` in terms of what its node's slot holds.
    fn signed(&self, expr: Expr) -> Expr {
        expr.negated_if(self.flipped[expr.index()])
    }

    /// The summands of `node`.
    fn collect(&self, node: usize, terms: &mut Vec<Term>, stack: &mut Vec<Expr>) {
        let multiple = |factor: [DoubleDouble; 2], of: Expr| {
            let of = self.signed(of);
            Term::Multiple(negated_if(factor, of.is_negated()), of.index())
        };
        let constant = |expr: Expr| {
            let value = self.graph.as_constant(Expr::of(expr.index()))?;
            Some(negated_if(value.double_double(), expr.is_negated()))
        };
        terms.clear();
        stack.push(Expr::of(node));
        while let Some(expr) = stack.pop() {
            let open = expr.index() == node || self.fused[expr.index()];
            let negate = expr.is_negated();
            match self.graph.ops()[expr.index()] {
                Op::Add(a, b) if open => stack.extend([b.negated_if(negate), a.negated_if(negate)]),
                Op::Mul(a, b) if open => {
                    terms.push(match (constant(a), constant(b)) {
                        (Some(factor), _) => multiple(factor, b.negated_if(negate)),
                        (_, Some(factor)) => multiple(factor, a.negated_if(negate)),
                        _ => {
                            let negate = negate != self.flipped[b.index()];
                            Term::Product(self.signed(a).negated_if(negate), b.index())
                        }
                    });
                }
                _ => terms.push(match constant(expr) {
                    Some(value) if expr.index() != ONE => Term::Multiple(value, ONE),
                    _ => Term::Value(self.signed(expr)),
                }),
            }
        }
    }

    fn emit(&mut self, node: usize, terms: &[Term]) {
        let vote = |term: &Term| match term {
            Term::Value(a) => 1000 * if a.is_negated() { 1 } else { -1 },
            Term::Product(a, _) => i64::from(a.is_negated()) * 2 - 1,
            Term::Multiple(..) => 0,
        };
        let flip = terms.iter().map(vote).sum::<i64>() > 0;
        self.flipped[node] = flip;
        let kind = |term: &Term| match term {
            Term::Value(a) => usize::from(a.is_negated() != flip),
            Term::Product(a, _) => 2 + usize::from(a.is_negated() != flip),
            Term::Multiple(factor, _) => 4 + usize::from(factor[1].hi != 0.0),
        };
        let (first_source, first_factor) = (self.sources.len(), self.factors.len());
        let counts = [0, 1, 2, 3, 4, 5].map(|wanted| {
            let mut count = 0;
            for term in terms.iter().filter(|term| kind(term) == wanted) {
                count += 1;
                match *term {
                    Term::Value(a) => self.sources.push(a.index()),
                    Term::Product(a, b) => self.sources.extend([a.index(), b]),
                    Term::Multiple(factor, a) => {
                        self.sources.push(a);
                        self.factors.extend(&negated_if(factor, flip)[..wanted - 3]);
                    }
                }
            }
            count
        });
        self.instructions.push(Instruction {
            node,
            form: Form::from(counts),
            sources: first_source..self.sources.len(),
            factors: first_factor..self.factors.len(),
        });
    }

    /// List scheduling: take the earliest instruction that is ready, and with it those of its
    /// form that are ready and not far ahead. No instruction of a run waits for another.
    fn schedule(&self) -> Vec<usize> {
        let count = self.instructions.len();
        let mut producer = vec![usize::MAX; self.uses.len()];
        let mut waiting = vec![0; count];
        // The users of each instruction, as linked lists in one array.
        let (mut first_user, mut links) = (vec![usize::MAX; count], Vec::new());
        let mut forms = FxHashMap::default();
        let mut form_of = Vec::with_capacity(count);
        for (index, instruction) in self.instructions.iter().enumerate() {
            for &source in &self.sources[instruction.sources.clone()] {
                if let Some(head) = first_user.get_mut(producer[source]) {
                    links.push((index, std::mem::replace(head, links.len())));
                    waiting[index] += 1;
                }
            }
            producer[instruction.node] = index;
            let next = forms.len();
            form_of.push(*forms.entry(instruction.form).or_insert(next));
        }
        let mut ready = vec![BinaryHeap::new(); forms.len()];
        (0..count).filter(|&i| waiting[i] == 0).for_each(|i| ready[form_of[i]].push(Reverse(i)));
        let (mut order, mut done) = (Vec::with_capacity(count), vec![false; count]);
        for earliest in 0..count {
            if done[earliest] {
                continue;
            }
            let (start, heap) = (order.len(), &mut ready[form_of[earliest]]);
            while heap.peek().is_some_and(|next| next.0 <= earliest + LOOKAHEAD) {
                order.extend(heap.pop().map(|next| next.0));
            }
            for &index in &order[start..] {
                done[index] = true;
                let mut link = first_user[index];
                while let Some(&(user, next)) = links.get(link) {
                    waiting[user] -= 1;
                    if waiting[user] == 0 {
                        ready[form_of[user]].push(Reverse(user));
                    }
                    link = next;
                }
            }
        }
        order
    }

    fn allocate(&self, order: &[usize], inputs: usize, outputs: &[Expr]) -> Program {
        let mut slot_of = vec![inputs; self.uses.len()];
        let mut reads = vec![0_u32; self.uses.len()];
        self.sources.iter().for_each(|&source| reads[source] += 1);
        outputs.iter().for_each(|output| reads[output.index()] += 1);
        for (node, op) in self.graph.ops().iter().enumerate() {
            if let Op::Input(input) = op {
                slot_of[node] = *input as usize;
            }
        }
        let (mut runs, mut operands, mut constants) = (Vec::<Run>::new(), Vec::new(), Vec::new());
        let (mut slots, mut free) = (inputs + 1, Vec::new());
        for instruction in order.iter().map(|&index| &self.instructions[index]) {
            let sources = &self.sources[instruction.sources.clone()];
            for &source in sources {
                reads[source] -= 1;
                if reads[source] == 0 && slot_of[source] > inputs {
                    free.push(slot_of[source]);
                }
            }
            slot_of[instruction.node] = free.pop().unwrap_or_else(|| {
                slots += 1;
                slots - 1
            });
            let nodes = std::iter::once(&instruction.node).chain(sources);
            operands.extend(nodes.map(|&node| (slot_of[node] * SLOT_UNIT) as u32));
            constants.extend(&self.factors[instruction.factors.clone()]);
            let form = instruction.form;
            match runs.last_mut() {
                Some(run) if run.form == form => run.count += 1,
                _ => runs.push(Run { form, count: 1, kernel: form.kernel() }),
            }
        }
        let place = |&output: &Expr| {
            let slot = slot_of[output.index()] as u32;
            (output != Expr::ZERO).then(|| (slot, self.signed(output).is_negated()))
        };
        Program {
            runs,
            operands,
            constants,
            inputs,
            slots,
            outputs: outputs.iter().map(place).collect(),
        }
    }
}

#[cfg(test)]
mod tests;
