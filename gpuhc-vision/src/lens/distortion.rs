//! The maps from the ray `(x, y, 1)` to its image at a focal length of 1.

use nalgebra::{Matrix2, Matrix2x3, Matrix3x2, Vector2, Vector3};

/// A point, and its derivative.
type Mapped = (Vector2<f64>, Matrix2<f64>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Distortion {
    Series(Series),
    /// The field-of-view model, with its angle.
    Fov(f64),
    Division(f64),
    /// The enhanced unified model, with its alpha and beta.
    Unified(f64, f64),
    /// Longitude and latitude.
    Sphere,
}

/// OpenCV's model, with those that extend it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Series {
    /// Whether the radius is the ray's angle from the axis, not its tangent.
    pub fisheye: bool,
    /// Whether the tangential and prism terms are of the radially distorted point.
    pub chained: bool,
    pub numerator: [f64; 6],
    pub denominator: [f64; 3],
    pub tangential: [f64; 2],
    /// The factors of `r^2` and `r^4` in x, and then in y.
    pub prism: [f64; 4],
}

impl Series {
    fn apply(&self, ray: Vector2<f64>) -> Mapped {
        let (p, inner) = if self.fisheye { equidistant(ray) } else { (ray, Matrix2::identity()) };
        let (above, d_above) = one_plus_series(&self.numerator, p.norm_squared());
        let (below, d_below) = one_plus_series(&self.denominator, p.norm_squared());
        let (image, slope) = radial(p, above / below, (d_above - above / below * d_below) / below);
        let (q, d_q) = if self.chained { (image, slope) } else { (p, Matrix2::identity()) };
        // OpenCV's tangential terms are 2 (a.q) q + (q.q) a, with a = (p2, p1).
        let (a, r2) = (Vector2::new(self.tangential[1], self.tangential[0]), q.norm_squared());
        let [second, fourth] = [0, 1].map(|k| Vector2::new(self.prism[k], self.prism[2 + k]));
        let shift = 2.0 * a.dot(&q) * q + r2 * (a + second + r2 * fourth);
        let d_shift = Matrix2::identity() * a.dot(&q)
            + q * a.transpose()
            + (a + second + 2.0 * r2 * fourth) * q.transpose();
        (image + shift, (slope + 2.0 * d_shift * d_q) * inner)
    }
}

impl Distortion {
    pub fn apply(&self, ray: Vector2<f64>) -> Mapped {
        let r2 = ray.norm_squared();
        match *self {
            Self::Series(ref series) => series.apply(ray),
            Self::Fov(angle) => {
                let stretch = 2.0 * (angle / 2.0).tan();
                let (image, slope) = equidistant(stretch * ray);
                (image / angle, slope * stretch / angle)
            }
            Self::Division(k) => {
                let root = (1.0 - 4.0 * k * r2).sqrt();
                radial(ray, 2.0 / (1.0 + root), 4.0 * k / (root * (1.0 + root).powi(2)))
            }
            Self::Unified(alpha, beta) => {
                let root = (1.0 + beta * r2).sqrt();
                let factor = (alpha * root + 1.0 - alpha).recip();
                radial(ray, factor, -factor * factor * alpha * beta / (2.0 * root))
            }
            Self::Sphere => {
                let (image, slope) = spherical(&ray.push(1.0));
                (image, slope.fixed_columns::<2>(0).into())
            }
        }
    }

    /// Newton's method, damped so as to stay on the sheet of the optical axis: a polynomial folds
    /// back far from it.
    pub fn invert(&self, target: Vector2<f64>) -> Option<Vector2<f64>> {
        let (mut ray, mut miss, mut slope) = (Vector2::zeros(), target, Matrix2::identity());
        for _ in 0..100 {
            if miss.norm() <= 1e-14 * target.norm() {
                break;
            }
            let step = slope.try_inverse()? * miss;
            let trials = (0..30).map(|halvings| ray + step * 0.5f64.powi(halvings));
            let better = trials.map(|ray| (ray, self.apply(ray))).find(|(ray, (image, slope))| {
                let unfolded = slope.determinant() > 0.0 && image.dot(ray) >= 0.0;
                unfolded && (target - image).norm() < miss.norm()
            });
            let Some((next, (image, next_slope))) = better else { break };
            (ray, miss, slope) = (next, target - image, next_slope);
        }
        (miss.norm() <= 1e-10 * target.norm()).then_some(ray)
    }
}

/// The longitude and latitude of any direction, and their derivative.
pub(super) fn spherical(y: &Vector3<f64>) -> (Vector2<f64>, Matrix2x3<f64>) {
    let level = y.x.hypot(y.z);
    let east = Vector3::new(y.z, 0.0, -y.x) / (level * level);
    let south = Vector3::new(-y.x * y.y / level, level, -y.z * y.y / level) / y.norm_squared();
    (
        Vector2::new(y.x.atan2(y.z), y.y.atan2(level)),
        Matrix3x2::from_columns(&[east, south]).transpose(),
    )
}

/// `factor * p`, where the factor has this `change` by `p.p`.
fn radial(p: Vector2<f64>, factor: f64, change: f64) -> Mapped {
    (factor * p, Matrix2::identity() * factor + 2.0 * change * p * p.transpose())
}

/// `1 + k[0] x + k[1] x^2 + ...` and its derivative.
fn one_plus_series(k: &[f64], x: f64) -> (f64, f64) {
    let horner = |(value, slope): (f64, f64), k: &f64| (value * x + k, slope * x + value);
    k.iter().rev().chain(&[1.0]).fold((0.0, 0.0), horner)
}

/// Replaces a ray's radius by its angle from the axis.
fn equidistant(ray: Vector2<f64>) -> Mapped {
    let r2 = ray.norm_squared();
    let (ratio, change) = if r2 < 1e-8 {
        (1.0 - r2 / 3.0, -2.0 / 3.0)
    } else {
        let ratio = r2.sqrt().atan() / r2.sqrt();
        (ratio, (1.0 / (1.0 + r2) - ratio) / r2)
    };
    radial(ray, ratio, change / 2.0)
}
