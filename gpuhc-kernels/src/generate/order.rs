//! Orders a trace so that few values are alive at once: a thread has 255 registers, and the rest
//! is spilled to memory.
//!
//! An operation runs when something first needs it, or before that if it is the last to read some
//! value, which then makes room for its result.

use super::trace::{Op, Trace};

/// The nodes that `roots` need and a step does not have at hand, each after its operands.
pub(super) fn order(trace: &Trace, roots: &[usize]) -> Vec<usize> {
    let count = trace.nodes.len();
    let (mut users, mut reads) = (vec![Vec::new(); count], vec![0; count]);
    roots.iter().for_each(|&root| reads[root] += 1);
    for node in (0..count).rev() {
        if reads[node] > 0 {
            for source in sources(trace, node) {
                users[source].push(node);
                reads[source] += 1;
            }
        }
    }
    let done = trace.nodes.iter().map(|node| node.op.is_at_hand()).collect();
    let mut order = Order { trace, users, reads, done, list: Vec::new() };
    let mut stack: Vec<_> = roots.iter().rev().copied().collect();
    while let Some(&node) = stack.last() {
        match sources(trace, node).filter(|&source| !order.done[source]).max() {
            Some(source) => stack.push(source),
            None => order.run(stack.pop().into_iter().collect()),
        }
    }
    order.list
}

/// The distinct operands of a node, without constants.
pub(super) fn sources(trace: &Trace, node: usize) -> impl Iterator<Item = usize> {
    let nodes = trace.nodes[node].operands.map(|operand| operand.node());
    let is_variable = move |k: usize| !matches!(trace.nodes[nodes[k]].op, Op::Constant(_));
    (0..3)
        .filter(move |&k| is_variable(k) && !nodes[..k].contains(&nodes[k]))
        .map(move |k| nodes[k])
}

struct Order<'a> {
    trace: &'a Trace,
    users: Vec<Vec<usize>>,
    /// Those still to come.
    reads: Vec<u32>,
    done: Vec<bool>,
    list: Vec<usize>,
}

impl Order<'_> {
    /// Runs the nodes that are `due`, and then all that takes no further room.
    fn run(&mut self, mut due: Vec<usize>) {
        while let Some(node) = due.pop() {
            if std::mem::replace(&mut self.done[node], true) {
                continue;
            }
            self.list.push(node);
            sources(self.trace, node).for_each(|source| self.reads[source] -= 1);
            let dying = sources(self.trace, node).filter(|&source| self.reads[source] == 1);
            let users = dying.chain([node]).flat_map(|source| &self.users[source]);
            due.extend(users.filter(|&&user| self.takes_no_room(user)));
        }
    }

    fn takes_no_room(&self, node: usize) -> bool {
        !self.done[node]
            && sources(self.trace, node).all(|source| self.done[source])
            && sources(self.trace, node).any(|source| self.reads[source] == 1)
    }
}
