//! Four points in three views, with all that does not bear on their shape taken out.
//!
//! The points and the views get an order of their own. Each image is then moved, turned and scaled,
//! so that its first point is `(0, 0)` and its second `(1, 0)`. So all is of order one at any focal
//! length, and like instances have like numbers, which is what anchors need.

use nalgebra::{Vector2, Vector3};

use super::Images;
use crate::{Pose, Reason};

/// The unit rays of the points, in each view.
pub(super) type Rays = [[Vector3<f64>; 4]; 3];

/// The order in which the first two points are the furthest apart, and the third makes the largest
/// triangle with them, and is nearer to the first.
pub(super) fn order(rays: &Rays) -> [usize; 4] {
    let orders =
        [[0, 1, 2, 3], [0, 2, 1, 3], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 0, 2], [2, 3, 0, 1]];
    // Past a right angle, one point would be behind a camera that faces the other.
    let length = |&[i, j, ..]: &[usize; 4]| -> f64 {
        rays.iter().map(|g| (g[i] - g[j]).norm_squared().min(g[i].dot(&g[j]).max(1e-9))).product()
    };
    let [a, b, c, d] =
        orders.into_iter().max_by(|p, q| length(p).total_cmp(&length(q))).unwrap_or(orders[0]);
    let area = |i: usize| rays.iter().map(|g| g[a].cross(&g[b]).dot(&g[i]).abs()).sum::<f64>();
    let (c, d) = if area(c) < area(d) { (d, c) } else { (c, d) };
    let is_nearer = rays.iter().map(|g| (g[a] - g[b]).dot(&g[c])).sum::<f64>() >= 0.0;
    if is_nearer { [a, b, c, d] } else { [b, a, c, d] }
}

pub struct Figure {
    /// The view that each of the figure's is.
    views: [usize; 3],
    /// For each of those, the length of the first edge, and where the origin of the image is.
    pub(super) size: [f64; 3],
    pub(super) origin: [Vector2<f64>; 3],
    /// The third and the fourth point in the first view. In a later one they are `parallax * flow`
    /// from there. The flows have length 1 together, since a shape depends mostly on their direction.
    pub(super) offset: [Vector2<f64>; 2],
    pub(super) parallax: f64,
    pub(super) flow: [[Vector2<f64>; 2]; 2],
}

impl Figure {
    /// From the ordered points. An odd `chart` gives the mirror image, which has the same depths.
    pub(super) fn new(images: &Images, chart: usize) -> Result<Self, Reason> {
        let placed = images.map(|g| {
            let edge = (g[1] - g[0]) / (g[1] - g[0]).norm_squared();
            [g[2], g[3], Vector2::zeros()]
                .map(|at| Vector2::new(edge.dot(&(at - g[0])), edge.perp(&(at - g[0]))))
        });
        let side = placed.iter().map(|g| g[0].y).sum::<f64>();
        if !side.is_finite() {
            return Err(Reason::RepeatedPoints);
        }
        let mut views = [0, 1, 2];
        views.sort_by(|&v, &w| (side * placed[w][0].y).total_cmp(&(side * placed[v][0].y)));
        let mirror = if (side < 0.0) == chart.is_multiple_of(2) { -1.0 } else { 1.0 };
        let placed = views.map(|v| placed[v].map(|at| Vector2::new(at.x, mirror * at.y)));
        let size = views.map(|v| (images[v][1] - images[v][0]).norm());
        let offset = [placed[0][0], placed[0][1]];
        let moves = [1, 2].map(|v| [0, 1].map(|i| placed[v][i] - offset[i]));
        let parallax = moves.as_flattened().iter().map(|by| by.norm_squared()).sum::<f64>().sqrt();
        let flow = moves.map(|view| view.map(|by| by / parallax.max(f64::MIN_POSITIVE)));
        Ok(Self { views, size, origin: placed.map(|g| g[2]), offset, parallax, flow })
    }

    /// The poses at which the points lie at `depths` along `rays`, if all are in front. The depths
    /// are in the figure's order of views.
    pub(super) fn poses(&self, rays: &Rays, depths: [[f64; 4]; 3]) -> Option<[Pose; 2]> {
        let mut points = *rays;
        for (&v, depths) in self.views.iter().zip(depths) {
            points[v].iter_mut().zip(depths).for_each(|(point, depth)| *point *= depth);
        }
        let in_front = points.as_flattened().iter().all(|point| point.z > 0.0);
        super::poses_of(points.map(|[a, b, c, _]| [a, b, c])).filter(|_| in_front)
    }

    /// The inverse of [`poses`](Self::poses), with a first depth of 1.
    pub(super) fn depths(&self, rays: &Rays, poses: &[Pose; 2]) -> [[f64; 4]; 3] {
        let depth = |v: usize, i: usize| {
            poses[v.max(1) - 1].depths(&rays[0][i], &rays[v.max(1)][i])[v.min(1)]
        };
        self.views.map(|v| [0, 1, 2, 3].map(|i| depth(v, i) / depth(self.views[0], 0)))
    }
}

/// A first depth, and those that are deeper by `relief`.
pub(super) fn deeper(first: f64, relief: &Vector3<f64>) -> [f64; 4] {
    relief.insert_row(0, 0.0).add_scalar(first).into()
}

/// The inverse of [`deeper`].
pub(super) fn relief([first, rest @ ..]: [f64; 4]) -> Vector3<f64> {
    Vector3::from(rest).add_scalar(-first)
}
