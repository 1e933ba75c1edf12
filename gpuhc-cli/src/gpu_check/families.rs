//! Families that reach all of a kernel's code.

use gpuhc_core::{Expression, Result, System, SystemBuilder};

/// Every entry of the Jacobian depends on the parameters, so that no unknown is eliminated and no
/// part of an unrolled loop is idle. It has four roots.
pub fn dense(n: usize) -> Result<System> {
    let builder = SystemBuilder::new();
    let x: Vec<_> = (0..n).map(|i| builder.unknown(format!("x{i}"))).collect();
    let p = ["p", "q", "r"].map(|name| builder.parameter(name));
    for i in 0..n {
        // The large entry is off the diagonal, so that the elimination must pivot.
        let large = |j| if j == (i + n / 2 + 1) % n { 2.0 * (n as f64).sqrt() } else { 0.0 };
        let linear = (0..n).map(|j| (weight(i * n + j) + large(j)) * x[j]).sum::<Expression>();
        let own = (p[i % 3] + 3.0) * linear - p[(i + 1) % 3] * x[i];
        let own = if i < 2 { own * x[i] + x[1 - i] } else { own };
        // Rows of very different scales must not mislead the pivoting.
        builder.equation(30_f64.powi(i as i32 % 3) * (own - 4.0 * p[2] * p[0] - 1.0));
    }
    builder.build()
}

/// So many `terms` of high degree, each with a coefficient of its own. Its four roots are near each
/// other in pairs, so that their last steps are short.
pub fn long(n: usize, terms: usize) -> Result<System> {
    let builder = SystemBuilder::new();
    let x: Vec<_> = (0..n).map(|i| builder.unknown(format!("x{i}"))).collect();
    let p = ["p", "q", "r"].map(|name| builder.parameter(name));
    builder.equation((x[0] * x[0] - 0.5 * p[0]) * (p[1] + 3.0));
    builder.equation((x[1] - 0.5).pow(2) - 1e-3 * p[1] * p[1] * p[2]);
    let term = |k: usize| {
        let powers = x[0].pow(k as u32 % 15) * x[1].pow(k as u32 / 15 % 15);
        (p[k % 3] + weight(k)) * 0.01 * powers
    };
    for (i, &own) in x.iter().enumerate().skip(2) {
        let sum = (0..terms.div_ceil(n - 2)).map(|k| term(225 * i + k)).sum::<Expression>();
        builder.equation((p[0] + 3.0) * own + 0.3 * p[1] * x[i - 1] + sum - 1.0);
    }
    builder.build()
}

/// Numbers from -1 to 1 with no pattern, and short ones, since a system's numbers are exact.
fn weight(k: usize) -> f64 {
    (((k * k * 37 + k * 101 + 11) % 4093) as f64 - 2046.0) / 2048.0
}
