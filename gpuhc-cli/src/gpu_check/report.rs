//! Runs the checks, and prints each as it ends.

use std::fmt::Write;
use std::time::Instant;

use gpuhc_core::Options;
use gpuhc_core::cuda::{Precision, devices};
use rand::SeedableRng;
use rand_pcg::Pcg64;
use serde::Serialize;

use super::{Args, linear, paths};
use crate::console::json_line;
use crate::context::Context;
use crate::failure::{Failure, Result};

pub const PRECISIONS: [(Precision, &str); 2] =
    [(Precision::Single, "f32"), (Precision::Double, "f64")];

#[derive(Serialize)]
pub struct Check {
    pub name: String,
    pub passed: bool,
    pub detail: String,
    /// The times of the same work, in milliseconds.
    pub cpu_ms: Option<f64>,
    pub gpu_ms: Option<f64>,
}

#[derive(Serialize)]
struct Report {
    devices: Vec<String>,
    checks: Vec<Check>,
    passed: bool,
}

pub fn run(args: &Args, context: &Context) -> Result<()> {
    let text = |text: String| if context.json() { Ok(()) } else { context.print(&text) };
    let (devices, mut checks) = (devices()?, Vec::new());
    text(format!("GPUs: {}\n\n{:<35}{:>10}{:>10}\n", devices.join(", "), "", "CPU ms", "GPU ms"))?;
    let mut record = |check: Check| {
        text(line(&check))?;
        checks.push(check);
        context.check_interrupt()
    };
    let (count, random) = (args.instances as usize, &mut Pcg64::seed_from_u64(context.seed()));
    for n in linear::SIZES {
        linear::check(n, count, random)?.into_iter().try_for_each(&mut record)?;
    }
    for n in paths::SIZES {
        let checks = paths::check(n, count, context.options(Options::new()), random);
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

fn line(check: &Check) -> String {
    let mut line = format!("{:<7}{:<28}", if check.passed { "ok" } else { "FAILED" }, check.name);
    for time in [check.cpu_ms, check.gpu_ms] {
        let _ = write!(line, "{:>10}", time.map_or(String::new(), |ms| format!("{ms:.2}")));
    }
    format!("{line}  {}\n", check.detail)
}

/// The result of `work`, and its milliseconds.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Option<f64>) {
    let began = Instant::now();
    (work(), Some(1e3 * began.elapsed().as_secs_f64()))
}
