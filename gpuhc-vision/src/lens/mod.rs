//! From a ray to a pixel and back, through a lens that distorts.

mod distortion;

use std::f64::consts::{PI, TAU};

use gpuhc_core::{Error, Result};
use nalgebra::{Matrix2, Matrix2x3, Matrix3x2, Vector2, Vector3};

use self::distortion::{Distortion, Series, spherical};
use crate::Intrinsics;

/// COLMAP's camera models, by their number in binary files, and their parameters.
pub(crate) const COLMAP_MODELS: [(&str, &str); 18] = [
    ("SIMPLE_PINHOLE", "f cx cy"),
    ("PINHOLE", "fx fy cx cy"),
    ("SIMPLE_RADIAL", "f cx cy k1"),
    ("RADIAL", "f cx cy k1 k2"),
    ("OPENCV", "fx fy cx cy k1 k2 p1 p2"),
    ("OPENCV_FISHEYE", "fx fy cx cy k1 k2 k3 k4"),
    ("FULL_OPENCV", "fx fy cx cy k1 k2 p1 p2 k3 d1 d2 d3"),
    ("FOV", "fx fy cx cy omega"),
    ("SIMPLE_RADIAL_FISHEYE", "f cx cy k1"),
    ("RADIAL_FISHEYE", "f cx cy k1 k2"),
    ("THIN_PRISM_FISHEYE", "fx fy cx cy k1 k2 p1 p2 k3 k4 x2 y2"),
    ("RAD_TAN_THIN_PRISM_FISHEYE", "fx fy cx cy k1 k2 k3 k4 k5 k6 p2 p1 x2 x4 y2 y4"),
    ("SIMPLE_DIVISION", "f cx cy k"),
    ("DIVISION", "fx fy cx cy k"),
    ("SIMPLE_FISHEYE", "f cx cy"),
    ("FISHEYE", "fx fy cx cy"),
    ("EUCM", "fx fy cx cy alpha beta"),
    ("EQUIRECTANGULAR", "w h"),
];

/// Focal lengths, a principal point and distortion: the map from the ray `(x, y, 1)` to its pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lens {
    intrinsics: Intrinsics,
    distortion: Option<Distortion>,
}

/// A pixel's ray, with the lens replaced by its tangent there. The point `y` of the camera's frame
/// is seen `tangent * y / axis.y` from the pixel, and is in front if `axis.y` is positive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sight {
    /// Of length 1 along the axis.
    pub direction: Vector3<f64>,
    pub axis: Vector3<f64>,
    pub tangent: Matrix2x3<f64>,
    /// The derivative of the direction by the pixel.
    pub slope: Matrix3x2<f64>,
}

impl Sight {
    /// That of a pixel which has no ray.
    pub fn none() -> Self {
        let (direction, slope) = (Vector3::repeat(f64::NAN), Matrix3x2::repeat(f64::NAN));
        Self { direction, axis: direction, tangent: slope.transpose(), slope }
    }

    /// The unit ray, and its derivative by the pixel.
    pub fn unit(&self) -> (Vector3<f64>, Matrix3x2<f64>) {
        let (length, ray) = (self.direction.norm(), self.direction.normalize());
        (ray, (self.slope - ray * ray.tr_mul(&self.slope)) / length)
    }
}

impl From<Intrinsics> for Lens {
    fn from(intrinsics: Intrinsics) -> Self {
        Self { intrinsics, distortion: None }
    }
}

impl Lens {
    /// A lens of one of COLMAP's models, with the parameters in COLMAP's order.
    ///
    /// It takes all 18, from `SIMPLE_PINHOLE` to `EQUIRECTANGULAR`. Only the last sees behind itself.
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
        let focal = Vector2::new(
            get("f") + get("fx") + get("w") / TAU,
            get("f") + get("fy") + get("h") / PI,
        );
        if focal.min() <= 0.0 {
            return invalid(format!("the focal length is {}, and must be positive", focal.min()));
        }
        let series = Series {
            fisheye: model.ends_with("FISHEYE"),
            chained: model.starts_with("RAD_TAN"),
            numerator: ["k1", "k2", "k3", "k4", "k5", "k6"].map(get),
            denominator: ["d1", "d2", "d3"].map(get),
            tangential: ["p1", "p2"].map(get),
            prism: ["x2", "x4", "y2", "y4"].map(get),
        };
        let distortion = match names[names.len() - 1] {
            "omega" if get("omega") != 0.0 => Some(Distortion::Fov(get("omega"))),
            "k" => Some(Distortion::Division(get("k"))),
            "beta" => Some(Distortion::Unified(get("alpha"), get("beta"))),
            "h" => Some(Distortion::Sphere),
            _ => (series != Series::default()).then_some(Distortion::Series(series)),
        };
        let intrinsics = Intrinsics::new(
            focal.x,
            focal.y,
            get("cx") + get("w") / 2.0,
            get("cy") + get("h") / 2.0,
        );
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

    /// All NaN for a pixel that has no ray.
    pub(crate) fn sight(&self, pixel: Vector2<f64>) -> Sight {
        let (direction, axis) = match self.distortion {
            Some(Distortion::Sphere) => (self.on_sphere(pixel), self.on_sphere(pixel)),
            _ => (
                self.unproject(pixel).map_or(Sight::none().direction, |ray| ray.push(1.0)),
                Vector3::z(),
            ),
        };
        let tangent = self.see(&direction).1;
        let inverse = tangent.insert_row(2, 0.0) + Vector3::z() * axis.transpose();
        let slope = inverse.try_inverse().unwrap_or_default().fixed_columns::<2>(0).into();
        Sight { direction, axis, tangent, slope }
    }

    /// The pixel of the point `y` of the camera's frame, and its derivative.
    pub(crate) fn see(&self, y: &Vector3<f64>) -> (Vector2<f64>, Matrix2x3<f64>) {
        if self.distortion == Some(Distortion::Sphere) {
            let ((image, slope), scale) =
                (spherical(y), Matrix2::from_diagonal(&self.intrinsics.focal));
            return (scale * image + self.intrinsics.principal, scale * slope);
        }
        let ray = y.xy() / y.z;
        let (pixel, slope) = self.linearise(ray);
        (pixel, slope * Matrix2x3::new(1.0, 0.0, -ray.x, 0.0, 1.0, -ray.y) / y.z)
    }

    /// How far from `pixel` the line through `y` is seen, and the derivative of that.
    pub(crate) fn miss(
        &self,
        y: &Vector3<f64>,
        pixel: Vector2<f64>,
    ) -> (Vector2<f64>, Matrix2x3<f64>) {
        if self.distortion != Some(Distortion::Sphere) {
            let (seen, slope) = self.see(y);
            return (seen - pixel, slope);
        }
        let (sign, width) = (self.depth(y, pixel).signum(), TAU * self.intrinsics.focal.x);
        let (seen, slope) = self.see(&(sign * y));
        // The left and the right edge meet.
        (seen - pixel - Vector2::x() * width * ((seen.x - pixel.x) / width).round(), sign * slope)
    }

    /// Positive if the point `y`, which is seen at about `pixel`, is in front.
    pub(crate) fn depth(&self, y: &Vector3<f64>, pixel: Vector2<f64>) -> f64 {
        if self.distortion == Some(Distortion::Sphere) { self.on_sphere(pixel).dot(y) } else { y.z }
    }

    fn on_sphere(&self, pixel: Vector2<f64>) -> Vector3<f64> {
        let angles = self.intrinsics.unproject(&pixel);
        Vector3::new(
            angles.y.cos() * angles.x.sin(),
            angles.y.sin(),
            angles.y.cos() * angles.x.cos(),
        )
    }

    /// The pixel of a ray, and its derivative by the ray.
    fn linearise(&self, ray: Vector2<f64>) -> (Vector2<f64>, Matrix2<f64>) {
        let scale = Matrix2::from_diagonal(&self.intrinsics.focal);
        let Some(distortion) = &self.distortion else {
            return (scale * ray + self.intrinsics.principal, scale);
        };
        let (distorted, slope) = distortion.apply(ray);
        (scale * distorted + self.intrinsics.principal, scale * slope)
    }
}

pub(crate) fn parameter_names(model: &str) -> Result<Vec<&'static str>> {
    let known = || COLMAP_MODELS.iter();
    let found = known().find(|(name, _)| *name == model);
    found.map(|(_, names)| names.split(' ').collect()).ok_or_else(|| {
        let known = known().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        Error::Invalid(format!(
            "the camera model {model} is not known; these are: {known}. \
             `colmap image_undistorter` converts a model to PINHOLE"
        ))
    })
}

#[cfg(test)]
mod tests;
