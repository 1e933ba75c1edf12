//! From a model's tracks to each problem's matches, and from its solution to a report.

use gpuhc_core::nalgebra::Vector2;
use gpuhc_vision::{
    Consensus, Estimator, FocalPoses, Lens, Matches, Model, P3p, P3pQuaternion, P4pFocalRadial,
    PairMatches, PnpOptimal, PnpPrincipalPoint, PointMatches, Pose, Problem, Ransac, Relpose5pt,
    Relpose5ptDepths, Relpose5ptQuaternion, RollingShutter6pt, TrifocalFocal,
    TrifocalFocalQuaternion, TripletMatches, UncalibratedTriplet,
};

use super::Report;
use crate::context::Context;
use crate::failure::{Failure, Result};

type Estimate = fn(&Job) -> Result<Report>;

/// Each problem's name, and the number of images that it takes.
pub const PROBLEMS: [(&str, usize, Estimate); 11] = [
    ("relpose-5pt", 2, relative::<Relpose5pt>),
    ("relpose-5pt-quaternion", 2, relative::<Relpose5ptQuaternion>),
    ("relpose-5pt-depths", 2, relative::<Relpose5ptDepths>),
    ("trifocal-focal", 3, trifocal::<TrifocalFocal>),
    ("trifocal-focal-quaternion", 3, trifocal::<TrifocalFocalQuaternion>),
    ("p3p", 1, absolute::<P3p>),
    ("p3p-quaternion", 1, absolute::<P3pQuaternion>),
    ("pnp-optimal", 1, optimal),
    ("rolling-shutter-6pt", 1, rolling_shutter),
    ("p4p-focal-radial", 1, focal_radial),
    ("pnp-principal-point", 1, principal_point),
];

pub struct Job<'a> {
    pub model: &'a Model,
    /// Indices of the model's images, as many as the problem takes.
    pub images: Vec<usize>,
    pub ransac: Ransac,
    pub context: &'a Context,
}

fn relative<P: Problem<Input = Matches<2, 5>, Solution = Pose>>(job: &Job) -> Result<Report> {
    let data = PairMatches::new([0, 1].map(|view| job.lens(view)), &job.pixels());
    job.run::<P, _>(&data, |pose, report| report.add_pose(pose))
}

fn trifocal<P>(job: &Job) -> Result<Report>
where
    P: Problem<Input = UncalibratedTriplet, Solution = FocalPoses>,
{
    let lenses = [0, 1, 2].map(|view| job.lens(view));
    let [a, b, c] = lenses.map(|lens| lens.intrinsics().focal.x);
    if a.max(b).max(c) > 1.05 * a.min(b).min(c) {
        job.context.warn(format!(
            "the problem assumes one focal length, and the model has {a:.0}, {b:.0} and {c:.0}"
        ));
    }
    let ideal =
        |pixels: [_; 3]| [0, 1, 2].map(|v| square(&lenses[v], undistorted(&lenses[v], pixels[v])));
    let pixels: Vec<_> = job.pixels().into_iter().map(ideal).collect();
    let data = TripletMatches::new(lenses.map(|lens| lens.intrinsics().principal), &pixels);
    job.run::<P, _>(&data, |found, report| {
        found.poses.iter().for_each(|pose| report.add_pose(pose));
        report.focal = found.focal;
    })
}

fn absolute<P: Problem<Solution = Pose>>(job: &Job) -> Result<Report>
where
    PointMatches: Estimator<P>,
{
    job.run::<P, _>(&job.points(|_, pixel| pixel)?, |pose, report| report.add_pose(pose))
}

fn optimal(job: &Job) -> Result<Report> {
    let data = job.points(|_, pixel| pixel)?;
    job.run::<PnpOptimal, _>(&data, |found, report| report.add_pose(&found.pose))
}

fn rolling_shutter(job: &Job) -> Result<Report> {
    job.run::<RollingShutter6pt, _>(&job.points(|_, pixel| pixel)?, |found, report| {
        report.add_pose(&found.pose);
        (report.spin, report.velocity) = (Some(found.spin.into()), Some(found.velocity.into()));
    })
}

fn focal_radial(job: &Job) -> Result<Report> {
    job.run::<P4pFocalRadial, _>(&job.points(square)?, |found, report| {
        report.add_pose(&found.pose);
        (report.focal, report.distortion) = (found.focal, Some(found.distortion));
    })
}

fn principal_point(job: &Job) -> Result<Report> {
    let data = job.points(|lens, pixel| square(lens, undistorted(lens, pixel)))?;
    job.run::<PnpPrincipalPoint, _>(&data, |found, report| {
        let known = job.lens(0).intrinsics();
        let mut offset = found.intrinsics.principal - known.principal;
        offset.y *= known.focal.y / known.focal.x;
        report.add_pose(&found.pose);
        report.focal = found.intrinsics.focal.x;
        report.principal_point = Some((known.principal + offset).into());
    })
}

/// Where a pinhole would see what the lens sees at `pixel`; NaN, an outlier, if nowhere.
fn undistorted(lens: &Lens, pixel: Vector2<f64>) -> Vector2<f64> {
    let ray = lens.unproject(pixel).unwrap_or(Vector2::repeat(f64::NAN));
    lens.intrinsics().project(&ray.push(1.0))
}

/// Stretches y about the principal point, so that pixels are square.
fn square(lens: &Lens, pixel: Vector2<f64>) -> Vector2<f64> {
    let (focal, centre) = (lens.intrinsics().focal, lens.intrinsics().principal);
    Vector2::new(pixel.x, centre.y + (pixel.y - centre.y) * focal.x / focal.y)
}

impl Job<'_> {
    fn lens(&self, view: usize) -> Lens {
        *self.model.images[self.images[view]].camera.lens().expect("the model is metric")
    }

    fn pixels<const N: usize>(&self) -> Vec<[Vector2<f64>; N]> {
        let images = std::array::from_fn(|view| self.images[view]);
        self.model.matches(images).map(|(_, pixels)| pixels).collect()
    }

    fn points(&self, adjust: fn(&Lens, Vector2<f64>) -> Vector2<f64>) -> Result<PointMatches> {
        let (lens, seen) = (self.lens(0), self.model.matches([self.images[0]]));
        let matches = seen.map(|(track, [pixel])| Some((adjust(&lens, pixel), track.point?)));
        let matches = matches.collect::<Option<Vec<_>>>();
        let absent = || Failure::input("absolute pose needs 3D points, and the model has none");
        Ok(PointMatches::new(lens, &matches.ok_or_else(absent)?))
    }

    fn run<P: Problem<Solution: Sync>, E: Estimator<P>>(
        &self,
        data: &E,
        describe: impl Fn(&P::Solution, &mut Report),
    ) -> Result<Report> {
        let (matches, sample) = (data.count(), E::SAMPLE);
        if matches <= sample {
            return Err(Failure::input(format!(
                "the model has {matches} matches for these images; more than {sample} are needed"
            )));
        }
        let options = self.context.options(P::options());
        let found = self.ransac.clone().options(options).run::<P>(data)?;
        // Any sample agrees with its own solution.
        let Some(Consensus { solution, inliers, samples, confident, .. }) =
            found.filter(|found| found.inliers.len() > sample)
        else {
            self.context.check_interrupt()?;
            return Err(Failure::run(format!(
                "no pose fits more than {sample} of {matches} matches"
            )));
        };
        let (focal, inliers) = (self.lens(0).intrinsics().focal.x, inliers.len());
        let mut report =
            Report { focal, inliers, matches, samples, confident, ..Report::default() };
        describe(&solution, &mut report);
        Ok(report)
    }
}
