//! Finds the points that are one, to within their errors.

use crate::path::Coordinate;

/// For each point, the index of the first point of its cluster.
pub(crate) fn clusters(points: &[&[Coordinate]]) -> Vec<usize> {
    // Points that meet have overlapping shadows on any line, so one sweep finds them.
    let shadow = |(index, x): (usize, &&[Coordinate])| {
        let (mut centre, mut radius, mut slope) = (0.0, 0.0, 0.5);
        for x in x.iter() {
            slope += if slope > 0.38 { -0.381_966_011 } else { 0.618_033_989 };
            centre += (0.1 + slope * slope) * x.value.re + (1.0 - slope) * x.value.im;
            radius += 3.0 * x.tolerance() + 1e-13 * x.value.l1_norm();
        }
        (centre - radius, centre + radius, index)
    };
    let mut shadows: Vec<_> = points.iter().enumerate().map(shadow).collect();
    shadows.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut parent: Vec<_> = (0..points.len()).collect();
    for (position, &(_, end, a)) in shadows.iter().enumerate() {
        for &(_, _, b) in shadows[position + 1..].iter().take_while(|next| next.0 <= end) {
            let (first_a, first_b) = (first(&mut parent, a), first(&mut parent, b));
            if first_a != first_b && points[a].iter().zip(points[b]).all(|(x, y)| x.meets(y)) {
                parent[first_a.max(first_b)] = first_a.min(first_b);
            }
        }
    }
    for index in 0..parent.len() {
        parent[index] = parent[parent[index]];
    }
    parent
}

/// The indices of the points that share their cluster.
pub(crate) fn crowded(points: &[&[Coordinate]]) -> Vec<usize> {
    let firsts = clusters(points);
    let shared = firsts.iter().enumerate().filter(|(index, first)| index != *first);
    shared.flat_map(|(index, &first)| [index, first]).collect()
}

fn first(parent: &mut [usize], mut index: usize) -> usize {
    while parent[index] != index {
        parent[index] = parent[parent[index]];
        index = parent[index];
    }
    index
}
