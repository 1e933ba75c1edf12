//! What only a generated kernel can do.

use gpuhc_core::cuda::Audit;
use gpuhc_core::cuda::Precision::Single;
use gpuhc_core::{Kernel, StartKind, System};

use crate::compare::{compare, cpu, dense, follows_the_cpu, instances};

const KERNEL: Kernel = Kernel::Generated;

#[test]
fn more_unknowns_than_a_warp_has_lanes() {
    follows_the_cpu(&dense(48).solver(cpu(KERNEL)).unwrap(), &instances(2, 1), 2);
}

#[test]
fn division() {
    let text = "variables x, y\nparameters a, b\nx^2 + y^2 = a + 3\ny/(x - 1) + 1/y = b";
    follows_the_cpu(
        &System::parse(text).unwrap().solver(cpu(KERNEL)).unwrap(),
        &instances(9, 2),
        4,
    );
}

#[test]
fn the_polyhedral_homotopy() {
    let system = System::parse(include_str!("../../../examples/cyclic5.txt")).unwrap();
    let audit = Audit::new(Single);
    let solver = system.solver(audit.options(cpu(KERNEL).start(StartKind::Polyhedral))).unwrap();
    let [tally, _] = audit.tallies();
    assert!(tally.paths >= 70 && tally.identical == tally.paths, "{tally:?}");
    let on_cpu = solver.reconfigured(cpu(KERNEL)).unwrap();
    assert_eq!(compare(&on_cpu, &[[0.0; 0]], Single).0[0].len(), 70);
}

#[test]
fn real_anchors() {
    let text = "variables x, y\nparameters a, b\nx^3 + x y = a\ny^3 + y + x^2 = b";
    let example = |z: &Vec<f64>| {
        let (x, y) = (1.25 + z[0] / 3.0, z[1] / 2.0);
        (vec![x * x * x + x * y, y * y * y + y + x * x], vec![x, y])
    };
    let examples: Vec<_> = instances(400, 2).iter().map(example).collect();
    let anchors = System::parse(text).unwrap().anchors(&examples[..300], 30, cpu(KERNEL)).unwrap();
    let (params, audit) =
        (Vec::from_iter(examples[300..].iter().map(|e| e.0.clone())), Audit::new(Single));
    let on_gpu = anchors.reconfigured(audit.options(cpu(KERNEL))).unwrap();
    let found = on_gpu.solve_batch(&params).unwrap();
    assert!(found == anchors.solve_batch(&params).unwrap());
    assert!(found.iter().filter(|roots| !roots.is_empty()).count() >= 95);
    let [tally, _] = audit.tallies();
    assert_eq!((tally.paths, tally.identical), (800, 800));
}
