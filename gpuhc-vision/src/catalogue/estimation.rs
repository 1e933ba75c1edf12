//! RANSAC for a problem by its name: from pixels to its matches, and from its solution to a record.

use gpuhc_core::{Error, Options, Result};

use super::format::Format;
use super::sightings::{ideal, square, unchanged};
use super::{Record, Sightings, problems};
use crate::{
    Consensus, Estimator, PairMatches, PointMatches, Problem, Ransac, RigMatches, SegmentMatches,
    TrackMatches, TripletMatches,
};

type Found = Result<Option<Consensus<Record>>>;

/// How a problem is estimated from [`Sightings`].
pub struct Estimation {
    /// Its name in the catalogue.
    pub name: &'static str,
    /// The views that it takes. With one, it takes the points too.
    pub views: usize,
    /// The numbers of a match in each view.
    pub columns: &'static [&'static str],
    run: fn(&Sightings, &Ransac) -> Found,
}

impl Estimation {
    /// The one of this name. The error says why there is none.
    pub fn find(name: &str) -> Result<Self> {
        let entry = super::find(name).ok_or("is not a problem's name");
        let found = entry.and_then(|entry| Ok(Self { name: entry.name, ..(entry.estimation)()? }));
        found.map_err(|cause| {
            let usable = problems().iter().filter(|entry| (entry.estimation)().is_ok());
            let usable: Vec<_> = usable.map(|entry| entry.name).collect();
            Error::Invalid(format!("`{name}` {cause}; RANSAC takes {}", usable.join(", ")))
        })
    }

    /// The problem's default options.
    pub fn options(&self) -> Options {
        super::find(self.name).map_or_else(Options::new, |entry| (entry.options)())
    }

    /// Whether it is of a rig, so that a match begins with its camera in each view.
    pub fn is_of_rig(&self) -> bool {
        self.columns[0] == "camera"
    }

    /// `None` if no solution fits more matches than it takes to have one.
    pub fn run(&self, data: &Sightings, ransac: &Ransac) -> Found {
        match self.fault(data) {
            Some(fault) => Err(Error::Invalid(fault)),
            None => (self.run)(data, ransac),
        }
    }

    fn fault(&self, data: &Sightings) -> Option<String> {
        let (Self { name, views, .. }, width) = (self, self.columns.len());
        let (given, lenses, mounts) = (data.views.len(), data.lenses.len(), data.mounts.len());
        let counts = data
            .views
            .iter()
            .map(|view| view.len() / width)
            .chain(data.points.iter().map(Vec::len));
        let counts: Vec<_> = counts.collect();
        let is_camera = |x: f64| x >= 0.0 && x < lenses as f64 && x.fract() == 0.0;
        let mut cameras = data.views.iter().flat_map(|view| view.iter().step_by(width).enumerate());
        Some(match self.is_of_rig() {
            _ if given != *views => format!("{name} takes {views} view(s), not {given}"),
            _ if counts.iter().any(|&n| n != counts[0]) => {
                format!("the numbers of matches differ: {counts:?}")
            }
            false if mounts > 0 => format!("{name} is not a problem of rigs, and takes no mounts"),
            false if lenses != *views => format!("there are {lenses} cameras for {views} view(s)"),
            false => return None,
            true if mounts < 2 || mounts != lenses => {
                format!(
                    "{name} takes a rig of two or more cameras, each with its mount, and there are {lenses} camera(s) and {mounts} mount(s)"
                )
            }
            true => {
                let (k, camera) = cameras.find(|(_, camera)| !is_camera(**camera))?;
                format!("match {k} is in camera {camera}, and the rig has 0 to {}", lenses - 1)
            }
        })
    }
}

fn search<P, E: Estimator<P>>(data: &E, ransac: &Ransac) -> Found
where
    P: Problem<Solution: Sync>,
    P::Input: Format<Solution = P::Solution>,
{
    let (matches, least) = (data.count(), E::MINIMAL);
    if matches <= least {
        return Err(Error::Invalid(format!(
            "there are {matches} matches; more than {least} are needed"
        )));
    }
    // Any minimal sample agrees with its own solution.
    let found = ransac.run::<P>(data)?.filter(|found| found.inliers.len() > least);
    Ok(found.map(
        |Consensus { solution, inliers, samples, confident, undetermined, alternatives }| {
            Consensus {
                solution: P::Input::record(&solution),
                alternatives: alternatives.iter().map(P::Input::record).collect(),
                inliers,
                samples,
                confident,
                undetermined,
            }
        },
    ))
}

/// The functions that the lists of problems name: each for so many views with these columns, by this
/// estimator; and what is then done to each record.
macro_rules! estimations {
    ($($name:ident: $views:literal $columns:expr, $type:ty, $make:expr $(, $adjust:expr)?;)*) => {$(
        pub(crate) fn $name<P>() -> Result<Estimation, &'static str>
        where
            P: Problem<Solution: Sync>,
            P::Input: Format<Solution = P::Solution>,
            $type: Estimator<P>,
        {
            let run = |data: &Sightings, ransac: &Ransac| {
                let make: fn(&Sightings) -> Result<$type> = $make;
                search::<P, _>(&make(data)?, ransac)$(.map(|found| $adjust(data, found)))?
            };
            Ok(Estimation { name: "", views: $views, columns: $columns, run })
        }
    )*};
}

const PIXEL: &[&str] = &["x", "y"];
const RIG_PIXEL: &[&str] = &["camera", "x", "y"];
const RIG_SEGMENT: &[&str] = &["camera", "x1", "y1", "x2", "y2"];

estimations! {
    absolute: 1 PIXEL, PointMatches, |data| data.known(unchanged);
    absolute_distorted: 1 PIXEL, PointMatches, |data| data.known(square);
    absolute_uncalibrated: 1 PIXEL, PointMatches, |data| data.known(ideal), unsquared;
    pair: 2 PIXEL, PairMatches,
        |data| Ok(PairMatches::new([0, 1].map(|v| data.lenses[v]), &data.pixels(unchanged)));
    tracks: 3 PIXEL, TrackMatches,
        |data| Ok(TrackMatches::new([0, 1, 2].map(|v| data.lenses[v]), &data.pixels(unchanged)));
    triplets: 3 PIXEL, TripletMatches, |data| {
        let centres = [0, 1, 2].map(|v| data.lenses[v].intrinsics().principal);
        Ok(TripletMatches::new(centres, &data.pixels(ideal)))
    };
    rig_pair: 2 RIG_PIXEL, RigMatches<2>,
        |data| Ok(RigMatches::new(&data.cameras(), &data.rig_pixels()));
    rig_triplets: 3 RIG_PIXEL, RigMatches<3>,
        |data| Ok(RigMatches::new(&data.cameras(), &data.rig_pixels()));
    rig_segments: 3 RIG_SEGMENT, SegmentMatches,
        |data| Ok(SegmentMatches::new(&data.cameras(), &data.rig_segments()));
}

macro_rules! refusals {
    ($($name:ident: $cause:literal;)*) => {$(
        #[allow(clippy::extra_unused_type_parameters, reason = "the lists name all alike")]
        pub(crate) fn $name<P>() -> Result<Estimation, &'static str> {
            Err($cause)
        }
    )*};
}

refusals! {
    needs_gravity: "needs the direction of gravity, which matches lack";
    needs_directions: "needs directions at the points, which matches lack";
    no_pose: "estimates no pose";
}

/// Takes the principal point back from square pixels.
fn unsquared(data: &Sightings, mut found: Option<Consensus<Record>>) -> Option<Consensus<Record>> {
    let known = data.lenses[0].intrinsics();
    let records = found
        .iter_mut()
        .flat_map(|found| found.alternatives.iter_mut().chain([&mut found.solution]));
    for (_, centre) in
        records.flat_map(|record| &mut record.values).filter(|value| value.0 == "principal_point")
    {
        centre[1] =
            known.principal.y + (centre[1] - known.principal.y) * known.focal.y / known.focal.x;
    }
    found
}

impl Consensus<Record> {
    /// The warnings that it calls for, after at most `max_samples`, which is set by `option`.
    pub fn doubts(&self, max_samples: usize, option: &str) -> Vec<String> {
        let Self { samples, confident, undetermined, alternatives, .. } = self;
        let doubts = [
            (
                !undetermined.is_empty(),
                format!("the matches do not determine the {}", undetermined.join(", nor the ")),
            ),
            (
                !alternatives.is_empty(),
                format!(
                    "{} other pose(s) fit about as well; see the alternatives",
                    alternatives.len()
                ),
            ),
            (
                !confident && *samples >= max_samples,
                format!(
                    "stopped at {samples} samples, too few to be sure with so few inliers; see {option}"
                ),
            ),
        ];
        doubts.into_iter().filter_map(|(holds, doubt)| holds.then_some(doubt)).collect()
    }
}
