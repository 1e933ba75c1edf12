//! The nearest neighbours among a few thousand points, by trying them all: a point to a lane.

use super::lanes::{Bits, Float, Token, each_lane};

/// See [`nearest`](super::nearest).
pub(super) fn search<F: Float<Mask = Bits>>(
    token: F::Token,
    points: &[f64],
    queries: &[f64],
    width: usize,
    count: usize,
) -> Vec<Vec<usize>> {
    // The distance grows with `p.p / 2 - p.q`. Spare lanes are infinitely far.
    let mut blocks = Vec::new();
    for points in points.chunks(width * F::COUNT) {
        let mut block = vec![F::splat(token, 0.0); width + 1];
        block[width] = F::splat(token, f64::INFINITY);
        for (lane, point) in points.chunks(width).enumerate() {
            let square = point.iter().map(|x| x * x / 2.0).sum();
            for (entry, &x) in block.iter_mut().zip(point.iter().chain([&square])) {
                entry.set(lane, x.into());
            }
        }
        blocks.append(&mut block);
    }
    let (mut found, mut query) = (Vec::new(), vec![F::splat(token, 0.0); width]);
    let mut best: Vec<(f64, usize)> = Vec::with_capacity(count + 1);
    token.enable(
        #[cfg_attr(optimised, inline(always))]
        || {
            for row in queries.chunks(width) {
                for (entry, &x) in query.iter_mut().zip(row) {
                    *entry = F::splat(token, x);
                }
                let mut bar = F::splat(token, f64::INFINITY);
                for (k, block) in blocks.chunks_exact(width + 1).enumerate() {
                    let mut far = block[width];
                    for (&p, &q) in block.iter().zip(&query) {
                        far = far.minus_product(p, q);
                    }
                    for lane in each_lane(far.below(bar)) {
                        let entry = (far.get(lane).hi, k * F::COUNT + lane);
                        best.push(entry);
                        let mut place = best.len() - 1;
                        while place > 0 && best[place - 1].0 > entry.0 {
                            best[place] = best[place - 1];
                            place -= 1;
                        }
                        best[place] = entry;
                        best.truncate(count);
                        if best.len() == count {
                            bar = F::splat(token, best[count - 1].0);
                        }
                    }
                }
                found.push(best.drain(..).map(|entry| entry.1).collect());
            }
        },
    );
    found
}
