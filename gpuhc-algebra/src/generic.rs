//! Numbers in general position.

use num_complex::Complex64;

/// The `k`th of a fixed sequence of unrelated numbers of modulus near 1. Only operations that
/// IEEE 754 rounds exactly are used, so that it is the same on every machine.
///
/// Stored start systems depend on it, so it must never change.
pub fn generic(k: usize) -> Complex64 {
    let noise = |frequency: f64| (frequency * (k as f64 + 2.3).sqrt()).fract();
    let z = Complex64::new(noise(9137.137) - 0.5, noise(5231.719) - 0.5);
    z * ((0.8 + 0.4 * noise(7411.977)) / z.norm_sqr().sqrt())
}
