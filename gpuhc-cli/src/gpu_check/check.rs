//! The result of one check.

use std::fmt;
use std::time::Instant;

use gpuhc_core::cuda::Precision;
use serde::Serialize;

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

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:<7}{:<38}", if self.passed { "ok" } else { "FAILED" }, self.name)?;
        for time in [self.cpu_ms, self.gpu_ms] {
            write!(f, "{:>10}", time.map_or(String::new(), |ms| format!("{ms:.2}")))?;
        }
        writeln!(f, "  {}", self.detail)
    }
}

/// The result of `work`, and its milliseconds.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, Option<f64>) {
    let began = Instant::now();
    (work(), Some(1e3 * began.elapsed().as_secs_f64()))
}
