//! Absolute pose from matches between pixels and known points.

use nalgebra::{SVector, Vector2, Vector3};

use super::Estimator;
use super::refine::{moved_freely, refine};
use crate::lens::divided;
use crate::{
    Absolute, CalibratedPose, Correspondences, FittedPose, Intrinsics, Lens, MovingPose, P3p,
    P3pQuaternion, P4pFocalRadial, PnpOptimal, PnpPrincipalPoint, Pose, Problem, RadialPose,
    RollingShutter6pt, Uncalibrated, UnknownCamera,
};

/// Pixels of one image, matched with known points: the [`Estimator`] of [`P3p`],
/// [`P3pQuaternion`], [`PnpOptimal`], [`RollingShutter6pt`], [`P4pFocalRadial`] and
/// [`PnpPrincipalPoint`].
///
/// A match's error is the distance in pixels from its point's image, which must be in front.
#[derive(Clone, Debug)]
pub struct PointMatches {
    lens: Lens,
    matches: Vec<Match>,
}

#[derive(Clone, Copy, Debug)]
struct Match {
    pixel: Vector2<f64>,
    ray: Vector2<f64>,
    point: Vector3<f64>,
}

impl PointMatches {
    /// Takes the image's [`Lens`] or [`Intrinsics`], and each pixel with its point. Of the lens,
    /// [`P4pFocalRadial`] uses only the principal point, and [`PnpPrincipalPoint`] nothing.
    pub fn new(lens: impl Into<Lens>, matches: &[(Vector2<f64>, Vector3<f64>)]) -> Self {
        let lens = lens.into();
        let ray = |pixel| lens.unproject(pixel).unwrap_or(Vector2::repeat(f64::NAN));
        let matches = matches.iter().map(|&(pixel, point)| Match { pixel, ray: ray(pixel), point });
        Self { lens, matches: matches.collect() }
    }

    fn pick<T, const N: usize>(&self, sample: &[usize], part: fn(&Match) -> T) -> [T; N] {
        std::array::from_fn(|i| part(&self.matches[sample[i]]))
    }

    fn calibrated<const N: usize>(&self, sample: &[usize]) -> Absolute<N> {
        let (pixels, points) = (self.pick(sample, |m| m.ray), self.pick(sample, |m| m.point));
        Absolute { intrinsics: Intrinsics::default(), pixels, points }
    }

    fn residual<S: Viewpoint>(&self, solution: &S, datum: &Match) -> Vector2<f64> {
        let y = solution.in_camera(datum);
        if y.z <= 0.0 {
            return Vector2::repeat(f64::INFINITY);
        }
        solution.pixel(&self.lens, y.xy() / y.z) - datum.pixel
    }

    /// Refines the pose, and the `D - 6` other numbers of a solution.
    fn fit<S: Viewpoint, const D: usize>(&self, start: &S, inliers: &[usize], scale: f64) -> S {
        let inliers: Vec<_> = inliers.iter().map(|&i| self.matches[i]).collect();
        // Steps turn about the points, not the world's origin, which may be very far from them.
        let pivot = inliers.iter().map(|m| m.point).sum::<Vector3<f64>>() / inliers.len() as f64;
        let unit =
            inliers.iter().map(|m| start.in_camera(m).norm()).sum::<f64>() / inliers.len() as f64;
        let centred: Vec<_> =
            inliers.iter().map(|m| Match { point: m.point - pivot, ..*m }).collect();
        let residuals = |solution: &S| centred.iter().map(|m| self.residual(solution, m)).collect();
        let moved = |solution: &S, step: &SVector<f64, D>| solution.moved(unit, step.as_slice());
        let fitted = refine(start.with_origin(&pivot), scale, residuals, moved);
        fitted.with_origin(&-pivot).scored(&inliers)
    }
}

/// A solution of an absolute pose problem.
trait Viewpoint: Copy {
    fn pose(&mut self) -> &mut Pose;

    /// Moves what it has besides a pose. `unit` is the distance of the points.
    fn move_rest(&mut self, _unit: f64, _step: &[f64]) {}

    fn in_camera(mut self, datum: &Match) -> Vector3<f64> {
        self.pose().apply(&datum.point)
    }

    fn pixel(&self, lens: &Lens, ray: Vector2<f64>) -> Vector2<f64> {
        lens.project(ray)
    }

    /// The same camera, in a world whose origin is moved to `origin`.
    fn with_origin(mut self, origin: &Vector3<f64>) -> Self {
        self.pose().translation = self.pose().apply(origin);
        self
    }

    /// Brings a cost that it carries up to date.
    fn scored(self, _inliers: &[Match]) -> Self {
        self
    }

    fn moved(mut self, unit: f64, step: &[f64]) -> Self {
        *self.pose() = moved_freely(self.pose(), unit, step);
        self.move_rest(unit, &step[6..]);
        self
    }
}

impl Viewpoint for Pose {
    fn pose(&mut self) -> &mut Pose {
        self
    }
}

impl Viewpoint for FittedPose {
    fn pose(&mut self) -> &mut Pose {
        &mut self.pose
    }

    fn scored(self, inliers: &[Match]) -> Self {
        let off_ray = |m: &Match| self.in_camera(m).cross(&m.ray.push(1.0).normalize());
        Self { cost: inliers.iter().map(|m| off_ray(m).norm_squared()).sum(), ..self }
    }
}

impl Viewpoint for MovingPose {
    fn pose(&mut self) -> &mut Pose {
        &mut self.pose
    }

    fn move_rest(&mut self, unit: f64, step: &[f64]) {
        self.spin += Vector3::from_row_slice(&step[..3]);
        self.velocity += unit * Vector3::from_row_slice(&step[3..]);
    }

    fn in_camera(self, datum: &Match) -> Vector3<f64> {
        self.apply(&datum.point, datum.ray.y)
    }

    fn with_origin(self, origin: &Vector3<f64>) -> Self {
        let velocity = self.velocity + self.spin.cross(&(self.pose.rotation * origin));
        Self { pose: self.pose.with_origin(origin), velocity, ..self }
    }
}

impl Viewpoint for RadialPose {
    fn pose(&mut self) -> &mut Pose {
        &mut self.pose
    }

    fn move_rest(&mut self, _: f64, step: &[f64]) {
        self.focal *= step[0].exp();
        self.distortion += step[1];
    }

    fn pixel(&self, lens: &Lens, ray: Vector2<f64>) -> Vector2<f64> {
        self.focal * divided(self.distortion, ray) + lens.intrinsics().principal
    }
}

impl Viewpoint for CalibratedPose {
    fn pose(&mut self) -> &mut Pose {
        &mut self.pose
    }

    fn move_rest(&mut self, _: f64, step: &[f64]) {
        self.intrinsics.principal += self.intrinsics.focal.x * Vector2::new(step[1], step[2]);
        self.intrinsics.focal *= step[0].exp();
    }

    fn pixel(&self, _: &Lens, ray: Vector2<f64>) -> Vector2<f64> {
        self.intrinsics.project(&ray.push(1.0))
    }
}

macro_rules! estimators {
    ($($problem:ty: sample $sample:literal, freedoms $freedoms:literal, $instance:expr;)*) => {$(
        impl Estimator<$problem> for PointMatches {
            const SAMPLE: usize = $sample;

            fn count(&self) -> usize {
                self.matches.len()
            }

            fn instance(&self, sample: &[usize]) -> <$problem as Problem>::Input {
                let instance: fn(&Self, &[usize]) -> _ = $instance;
                instance(self, sample)
            }

            fn errors(&self, solution: &Solution<$problem>) -> impl Iterator<Item = f64> {
                self.matches.iter().map(|datum| self.residual(solution, datum).norm())
            }

            fn refine(
                &self,
                solution: &Solution<$problem>,
                inliers: &[usize],
                scale: f64,
            ) -> Option<Solution<$problem>> {
                Some(self.fit::<_, $freedoms>(solution, inliers, scale))
            }
        }
    )*};
}

type Solution<P> = <P as Problem>::Solution;

estimators! {
    P3p: sample 3, freedoms 6, Self::calibrated;
    P3pQuaternion: sample 3, freedoms 6, Self::calibrated;
    RollingShutter6pt: sample 6, freedoms 12, Self::calibrated;
    PnpOptimal: sample 4, freedoms 6, |data, sample| {
        let Absolute { intrinsics, pixels, points } = data.calibrated::<4>(sample);
        Correspondences { intrinsics, pixels: pixels.into(), points: points.into() }
    };
    P4pFocalRadial: sample 4, freedoms 8, |data, sample| Uncalibrated {
        principal: data.lens.intrinsics().principal,
        pixels: data.pick(sample, |m| m.pixel),
        points: data.pick(sample, |m| m.point),
    };
    PnpPrincipalPoint: sample 5, freedoms 9, |data, sample| UnknownCamera {
        pixels: data.pick(sample, |m| m.pixel),
        points: data.pick(sample, |m| m.point),
    };
}
