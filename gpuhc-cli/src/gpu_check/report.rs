//! Runs the checks, and prints each as it ends.

use gpuhc_core::Options;
use gpuhc_core::cuda::devices;
use rand::SeedableRng;
use rand_pcg::Pcg64;
use serde::Serialize;

use super::check::Check;
use super::{linear, paths};
use crate::console::json_line;
use crate::context::Context;
use crate::failure::{Failure, Result};

#[derive(Serialize)]
struct Report {
    devices: Vec<String>,
    checks: Vec<Check>,
    passed: bool,
}

pub fn run(count: usize, context: &Context) -> Result<()> {
    let text = |text: String| if context.json() { Ok(()) } else { context.print(&text) };
    let (devices, mut checks) = (devices()?, Vec::new());
    text(format!("GPUs: {}\n\n{:<45}{:>10}{:>10}\n", devices.join(", "), "", "CPU ms", "GPU ms"))?;
    let mut record = |check: Check| {
        text(check.to_string())?;
        checks.push(check);
        context.check_interrupt()
    };
    let random = &mut Pcg64::seed_from_u64(context.seed());
    let options = context.options(Options::new());
    for n in linear::SIZES {
        linear::check(n, count, random)?.into_iter().try_for_each(&mut record)?;
    }
    for case in paths::cases(options.kernel) {
        let checks = paths::check(case, count, &options, random);
        context.check_interrupt()?;
        checks?.into_iter().try_for_each(&mut record)?;
    }
    let failed = checks.iter().filter(|check| !check.passed).count();
    if context.json() {
        context.print(&json_line(&Report { devices, checks, passed: failed == 0 }))?;
    }
    match failed {
        0 => text("\nThe GPU agrees with the CPU.\n".into()),
        _ => Err(Failure::run(format!(
            "{failed} check(s) failed: use `--backend cpu` on this machine"
        ))),
    }
}
