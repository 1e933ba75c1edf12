//! From a ray to a pixel and back, through a lens that distorts.

use gpuhc_core::{Error, Result};
use nalgebra::{Matrix2, Vector2};

use crate::Intrinsics;

/// COLMAP's camera models, by their number in binary files, and the parameters of those we know.
pub(crate) const COLMAP_MODELS: [(&str, &str); 18] = [
    ("SIMPLE_PINHOLE", "f cx cy"),
    ("PINHOLE", "fx fy cx cy"),
    ("SIMPLE_RADIAL", "f cx cy k1"),
    ("RADIAL", "f cx cy k1 k2"),
    ("OPENCV", "fx fy cx cy k1 k2 p1 p2"),
    ("OPENCV_FISHEYE", "fx fy cx cy k1 k2 k3 k4"),
    ("FULL_OPENCV", "fx fy cx cy k1 k2 p1 p2 k3 d1 d2 d3"),
    ("FOV", ""),
    ("SIMPLE_RADIAL_FISHEYE", "f cx cy k1"),
    ("RADIAL_FISHEYE", "f cx cy k1 k2"),
    ("THIN_PRISM_FISHEYE", ""),
    ("RAD_TAN_THIN_PRISM_FISHEYE", ""),
    ("SIMPLE_DIVISION", ""),
    ("DIVISION", ""),
    ("SIMPLE_FISHEYE", "f cx cy"),
    ("FISHEYE", "fx fy cx cy"),
    ("EUCM", ""),
    ("EQUIRECTANGULAR", ""),
];

/// Focal lengths, a principal point and distortion: the map from the ray `(x, y, 1)` to its pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    intrinsics: Intrinsics,
    distortion: Option<Distortion>,
}

/// OpenCV's model, which holds all the others.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Distortion {
    /// Whether the radius is the ray's angle from the axis, not its tangent.
    fisheye: bool,
    numerator: [f64; 4],
    denominator: [f64; 3],
    tangential: [f64; 2],
}

impl From<Intrinsics> for Lens {
    fn from(intrinsics: Intrinsics) -> Self {
        Self { intrinsics, distortion: None }
    }
}

impl Lens {
    /// A lens of one of COLMAP's models, with the parameters in COLMAP's order.
    ///
    /// The models are `SIMPLE_PINHOLE`, `PINHOLE`, `SIMPLE_RADIAL`, `RADIAL`, `OPENCV`,
    /// `FULL_OPENCV`, and the fisheyes `SIMPLE_FISHEYE`, `FISHEYE`, `SIMPLE_RADIAL_FISHEYE`,
    /// `RADIAL_FISHEYE` and `OPENCV_FISHEYE`.
    pub fn new(model: &str, parameters: &[f64]) -> Result<Self> {
        let names = parameter_names(model)?;
        let invalid = |cause: String| Err(Error::Invalid(cause));
        if parameters.len() != names.len() {
            let (expected, found) = (names.len(), parameters.len());
            return invalid(format!("a {model} camera has {expected} parameters, not {found}"));
        }
        if !parameters.iter().all(|value| value.is_finite()) {
            return invalid("a parameter of the camera is not finite".into());
        }
        let get = |name| names.iter().position(|&n| n == name).map_or(0.0, |at| parameters[at]);
        let focal = Vector2::new(get("f") + get("fx"), get("f") + get("fy"));
        if focal.min() <= 0.0 {
            return invalid(format!("the focal length is {}, and must be positive", focal.min()));
        }
        let distortion = Distortion {
            fisheye: model.ends_with("FISHEYE"),
            numerator: ["k1", "k2", "k3", "k4"].map(get),
            denominator: ["d1", "d2", "d3"].map(get),
            tangential: ["p1", "p2"].map(get),
        };
        let distortion = (distortion != Distortion::default()).then_some(distortion);
        let intrinsics = Intrinsics::new(focal.x, focal.y, get("cx"), get("cy"));
        Ok(Self { intrinsics, distortion })
    }

    /// The lens without its distortion.
    pub fn intrinsics(&self) -> Intrinsics {
        self.intrinsics
    }

    /// The pixel of the ray `(x, y, 1)`.
    pub fn project(&self, ray: Vector2<f64>) -> Vector2<f64> {
        self.linearise(ray).0
    }

    /// The ray `(x, y, 1)` of a pixel, or `None` if it is outside the image of every ray.
    pub fn unproject(&self, pixel: Vector2<f64>) -> Option<Vector2<f64>> {
        let target = self.intrinsics.unproject(&pixel).xy();
        let ray = self.distortion.map_or(Some(target), |distortion| distortion.invert(target))?;
        ray.iter().all(|x| x.is_finite()).then_some(ray)
    }

    /// The pixel of a ray, and its derivative by the ray.
    pub(crate) fn linearise(&self, ray: Vector2<f64>) -> (Vector2<f64>, Matrix2<f64>) {
        let scale = Matrix2::from_diagonal(&self.intrinsics.focal);
        let Some(distortion) = &self.distortion else {
            return (scale * ray + self.intrinsics.principal, scale);
        };
        let (distorted, slope) = distortion.apply(ray);
        (scale * distorted + self.intrinsics.principal, scale * slope)
    }
}

pub(crate) fn parameter_names(model: &str) -> Result<Vec<&'static str>> {
    let known = || COLMAP_MODELS.iter().filter(|(_, names)| !names.is_empty());
    let found = known().find(|(name, _)| *name == model);
    found.map(|(_, names)| names.split(' ').collect()).ok_or_else(|| {
        let known = known().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        Error::Invalid(format!(
            "the camera model {model} is not supported; these are: {known}. \
             `colmap image_undistorter` converts a model to PINHOLE"
        ))
    })
}

impl Distortion {
    fn apply(&self, ray: Vector2<f64>) -> (Vector2<f64>, Matrix2<f64>) {
        let (p, inner) = if self.fisheye { equidistant(ray) } else { (ray, Matrix2::identity()) };
        let r2 = p.norm_squared();
        let (above, d_above) = one_plus_series(&self.numerator, r2);
        let (below, d_below) = one_plus_series(&self.denominator, r2);
        let radial = above / below;
        let d_radial = (d_above - radial * d_below) / below;
        // OpenCV's tangential terms are 2 (a.p) p + (p.p) a, with a = (p2, p1).
        let a = Vector2::new(self.tangential[1], self.tangential[0]);
        let factor = radial + 2.0 * a.dot(&p);
        let slope = Matrix2::identity() * factor
            + 2.0 * (p * (d_radial * p + a).transpose() + a * p.transpose());
        (factor * p + r2 * a, slope * inner)
    }

    /// Newton's method, damped so as to stay on the sheet of the optical axis: a polynomial folds
    /// back far from it.
    fn invert(&self, target: Vector2<f64>) -> Option<Vector2<f64>> {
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

/// The pixel `u` that the division model undistorts to `ideal = u / (1 + k u.u)`.
pub(crate) fn divided(k: f64, ideal: Vector2<f64>) -> Vector2<f64> {
    ideal * (2.0 / (1.0 + (1.0 - 4.0 * k * ideal.norm_squared()).sqrt()))
}

/// `1 + k[0] x + k[1] x^2 + ...` and its derivative.
fn one_plus_series(k: &[f64], x: f64) -> (f64, f64) {
    let horner = |(value, slope): (f64, f64), k: &f64| (value * x + k, slope * x + value);
    k.iter().rev().chain(&[1.0]).fold((0.0, 0.0), horner)
}

/// Replaces a ray's radius by its angle from the axis. Returns the derivative too.
fn equidistant(ray: Vector2<f64>) -> (Vector2<f64>, Matrix2<f64>) {
    let r2 = ray.norm_squared();
    let (ratio, change) = if r2 < 1e-8 {
        (1.0 - r2 / 3.0, -2.0 / 3.0)
    } else {
        let ratio = r2.sqrt().atan() / r2.sqrt();
        (ratio, (1.0 / (1.0 + r2) - ratio) / r2)
    };
    (ratio * ray, Matrix2::identity() * ratio + change * ray * ray.transpose())
}

#[cfg(test)]
mod tests {
    use super::*;

    const VALUES: [f64; 12] =
        [900.0, 950.0, 320.0, 240.0, -0.2, 0.05, 0.002, -0.001, 0.01, 0.03, -0.02, 0.004];

    fn lenses() -> impl Iterator<Item = Lens> {
        COLMAP_MODELS.iter().filter(|(_, names)| !names.is_empty()).map(|(model, names)| {
            let values = &VALUES[usize::from(names.starts_with("f "))..];
            Lens::new(model, &values[..names.split(' ').count()]).unwrap()
        })
    }

    #[test]
    fn the_derivative_matches_finite_differences() {
        for (lens, ray) in lenses().flat_map(|lens| [(lens, [0.4, -0.3]), (lens, [1e-5, 0.0])]) {
            let ray = Vector2::from(ray);
            for (axis, step) in [Vector2::x() * 1e-6, Vector2::y() * 1e-6].into_iter().enumerate() {
                let change = (lens.project(ray + step) - lens.project(ray - step)) / 2e-6;
                assert!((lens.linearise(ray).1.column(axis) - change).norm() < 1e-5, "{lens:?}");
            }
        }
    }

    #[test]
    fn unproject_inverts_project() {
        for lens in lenses() {
            for ray in [[0.0, 0.0], [0.1, 0.02], [-0.7, 0.6]].map(Vector2::from) {
                assert!((lens.unproject(lens.project(ray)).unwrap() - ray).norm() < 1e-12);
            }
        }
    }

    #[test]
    fn a_pixel_beyond_the_fold_has_no_ray() {
        // r - r^3 / 2 peaks at 0.544.
        let lens = Lens::new("SIMPLE_RADIAL", &[1.0, 0.0, 0.0, -0.5]).unwrap();
        assert!(lens.unproject(Vector2::new(0.54, 0.0)).is_some_and(|ray| ray.x < 0.817));
        assert_eq!(lens.unproject(Vector2::new(0.55, 0.0)), None);
    }

    #[test]
    fn full_opencv_follows_its_written_formula() {
        let [fx, fy, cx, cy, k1, k2, p1, p2, k3, k4, k5, k6] = VALUES;
        let (x, y, s) = (0.4, -0.3, 0.25);
        let radial = (1.0 + s * (k1 + s * (k2 + s * k3))) / (1.0 + s * (k4 + s * (k5 + s * k6)));
        let u = fx * (x * radial + 2.0 * p1 * x * y + p2 * (s + 2.0 * x * x)) + cx;
        let v = fy * (y * radial + 2.0 * p2 * x * y + p1 * (s + 2.0 * y * y)) + cy;
        let pixel = Lens::new("FULL_OPENCV", &VALUES).unwrap().project(Vector2::new(x, y));
        assert!((pixel - Vector2::new(u, v)).norm() < 1e-10);
    }
}
