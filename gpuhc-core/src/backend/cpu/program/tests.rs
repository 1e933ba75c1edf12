//! Random graphs, as tapes and as programs, against the arithmetic that made them.

use gpuhc_algebra::Tape;
use num_complex::Complex64;
use rand::{Rng, SeedableRng};

use super::*;
use crate::backend::cpu::complex::Complex;
use crate::backend::cpu::interpreter::Machine;
use crate::backend::cpu::lanes::Alone;

const INPUTS: [Complex64; 3] =
    [Complex64::new(0.6, 0.3), Complex64::new(-0.4, 0.7), Complex64::new(0.9, -0.2)];

/// Some of the nodes of a new graph, with either sign, and their values. Inputs and constants are
/// among them, so that any kind of node can be the first of a tape, or a bare output.
fn sample(random: &mut impl Rng) -> (Graph, Vec<Expr>, Vec<Complex64>) {
    let (mut graph, mut nodes) = (Graph::new(), Vec::new());
    nodes.extend(INPUTS.iter().enumerate().map(|(k, &value)| (graph.input(k), value)));
    let constants = [0.0.into(), 1.0.into(), 0.5.into(), Complex64::new(0.25, -1.0)];
    nodes.extend(constants.map(|value| (graph.constant(value), value)));
    let [operations, outputs] = [random.random_range(0..40), random.random_range(1..12)];
    let mut pick = |nodes: &[(Expr, Complex64)]| {
        let (node, value) = nodes[random.random_range(0..nodes.len())];
        if random.random() { (-node, -value) } else { (node, value) }
    };
    for k in 0..operations {
        let ((a, x), (b, y)) = (pick(&nodes), pick(&nodes));
        nodes.push(if k % 5 < 3 { (graph.add(a, b), x + y) } else { (graph.mul(a, b), x * y) });
    }
    let (outputs, values) = (0..outputs).map(|_| pick(&nodes)).unzip();
    (graph, outputs, values)
}

#[test]
fn tapes_and_programs_compute_their_graphs() {
    for seed in 0..3000 {
        let (graph, outputs, expected) = sample(&mut rand_pcg::Pcg64::seed_from_u64(seed));
        let check = |found: Vec<Complex64>| {
            let is_near =
                |(a, b): (&Complex64, &Complex64)| (a - b).norm() < 1e-9 * (1.0 + b.norm());
            assert!(found.iter().zip(&expected).all(is_near), "{seed}: {found:?} for {expected:?}");
        };
        let (tape, mut copy) = (Tape::record(&graph, &outputs), Graph::new());
        check(tape.evaluate(&INPUTS));

        let inputs = [0, 1, 2].map(|k| copy.input(k));
        let outputs = tape.replay(&mut copy, &inputs);
        let program = Program::compile(&copy, INPUTS.len(), &[], &outputs);
        let mut machine = Machine::<Alone>::new((), &program);
        machine.inputs().copy_from_slice(&INPUTS.map(|x| Complex::splat((), x)));
        machine.run();
        check((0..outputs.len()).map(|k| machine.output(k).get(0)).collect());
    }
}
