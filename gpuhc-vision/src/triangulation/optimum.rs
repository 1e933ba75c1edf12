//! The least-squares point of a track: the best of all critical points and, where cameras have a
//! front, of the boundary of the space in front of them.

use gpuhc_core::{Options, PathCounts, Result, Wanted};
use nalgebra::Vector3;

use super::cameras::{FromCameras, Nudged};
use super::frame::{Frame, NO_PARALLAX, centred, first_ray};
use super::{CriticalPoint, View, affine, polish};
use super::{Triangulation2, Triangulation3Cameras, Triangulation4Cameras};
use crate::parallel::map;
use crate::{Answer, Problem, Reason};

/// In units of the cameras' spread, the distances that stand for infinity and for zero. They are
/// where the cost's gap to its limit meets the rounding error of evaluating it.
const FAR: f64 = 1e12;
const NEAR: f64 = 1e-10;

/// How many of the cheapest critical points are polished, on each side of the cameras. Distortion
/// and the nudge can reorder the first few.
const POLISHED: usize = 4;

/// The least-squares point of a track.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Triangulated {
    /// The point, which is always finite.
    pub point: Vector3<f64>,
    /// The sum of its squared pixel errors, lens distortion included.
    pub cost: f64,
    /// Whether the point is a proper one.
    pub placement: Placement,
    /// How the paths ended. If one failed, a critical point may have been missed.
    pub paths: PathCounts,
}

/// Where the least cost of a track lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Placement {
    /// At a proper point; in front of the cameras, if they are metric.
    Proper,
    /// The rays diverge, so the cost in front falls all the way to infinity. The point is very far
    /// away, in the best direction.
    AtInfinity,
    /// The cost in front falls all the way to a camera's centre. The point is just in front of it.
    AtCamera,
    /// Nothing was found in front of all cameras. The point is the best one anywhere.
    Behind,
    /// The cameras have one centre, or lie along the ray. The point's depth is arbitrary.
    NoParallax,
}

/// The least-squares point of each track of 2, 3 or 4 views, or why it has none.
///
/// Homotopy continuation finds the real critical points of the reprojection error, for cameras
/// that are nudged into general position. The cheapest are polished on the true cost, lens
/// distortion included. If all cameras of a track are
/// [metric](crate::Camera::metric), the result is the best point in front of them.
///
/// ```
/// # use gpuhc_core::Options;
/// # use gpuhc_vision::{Camera, Intrinsics, Pose, View, triangulate};
/// # use nalgebra::{Matrix3, Vector2, Vector3};
/// let view = |x: f64, pixel: [f64; 2]| {
///     let pose = Pose::new(Matrix3::identity(), Vector3::new(-x, 0.0, 0.0));
///     let camera = Camera::metric(&pose, Intrinsics::new(500.0, 500.0, 320.0, 240.0));
///     View { camera, pixel: Vector2::from(pixel) }
/// };
/// let track = [view(0.0, [320.0, 241.0]), view(1.0, [220.0, 239.0])];
/// let found = triangulate(&[track], &Options::new())?[0]?;
/// assert!((found.point - Vector3::new(0.0, 0.0, 5.0)).norm() < 1e-6);
/// assert!((found.cost - 2.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If the options cannot be met, or the back end fails.
pub fn triangulate<T: AsRef<[View]>>(
    tracks: &[T],
    options: &Options,
) -> Result<Vec<Result<Triangulated, Reason>>> {
    let mut results = vec![Err(Reason::Degenerate("a track needs 2, 3 or 4 views")); tracks.len()];
    of_length::<Triangulation2, 2, T>(tracks, options, &mut results)?;
    of_length::<Triangulation3Cameras, 3, T>(tracks, options, &mut results)?;
    of_length::<Triangulation4Cameras, 4, T>(tracks, options, &mut results)?;
    Ok(results)
}

/// Fills in the results of the tracks that have `N` views.
fn of_length<P, const N: usize, T: AsRef<[View]>>(
    tracks: &[T],
    options: &Options,
    results: &mut [Result<Triangulated, Reason>],
) -> Result<()>
where
    P: FromCameras<N>,
{
    let sized =
        |(track, result): (&T, _)| Some((<[View; N]>::try_from(track.as_ref()).ok()?, result));
    let (inputs, results): (Vec<_>, Vec<_>) = tracks.iter().zip(results).filter_map(sized).unzip();
    if inputs.is_empty() {
        return Ok(());
    }
    let options = &options.clone().endgame(false).wanted(Wanted::Real);
    let answers = Nudged::<P, N>::solve_batch(&inputs, options)?;
    let jobs: Vec<_> = inputs.iter().zip(&answers).collect();
    let chosen = map(options.threads, &jobs, |job| choose(job.0, job.1));
    results.into_iter().zip(chosen).for_each(|(result, chosen)| *result = chosen);
    Ok(())
}

fn choose<const N: usize>(
    views: &[View; N],
    answer: &Answer<CriticalPoint>,
) -> Result<Triangulated, Reason> {
    if answer.paths.cancelled > 0 {
        return Err(Reason::Cancelled);
    }
    let (best, placement) = match Frame::new(views) {
        // The linear estimate is one more start: distortion may turn a complex pair into a minimum.
        Ok(frame) => among(views, &answer.solutions, frame.world(&Vector3::zeros())),
        Err(NO_PARALLAX) => on_first_ray(views).map(|best| (best, Placement::NoParallax)),
        Err(reason) => return Err(reason),
    }
    .ok_or(Reason::Degenerate("no point has a pixel in every camera"))?;
    Ok(Triangulated { point: best.point, cost: best.cost, placement, paths: answer.paths })
}

fn among(
    views: &[View],
    critical: &[CriticalPoint],
    linear: Vector3<f64>,
) -> Option<(CriticalPoint, Placement)> {
    let metric = views.iter().all(|view| view.camera.metric);
    let in_front = |found: &CriticalPoint| {
        !metric || views.iter().all(|view| (view.camera.matrix * found.point.push(1.0)).z > 0.0)
    };
    let side = |front| critical.iter().filter(move |found| in_front(found) == front).take(POLISHED);
    let starts = side(true).chain(side(false)).map(|found| found.point).chain([linear]);
    let minima: Vec<_> = starts.filter_map(|start| polish::point(views, &start)).collect();
    let anywhere = cheapest(minima.iter().map(|&found| (found, Placement::Behind)))?;
    if !metric {
        return Some((anywhere.0, Placement::Proper));
    }

    let (spread, reach) = extent(views);
    let placed = |found: CriticalPoint| match centres(views).map(|c| (found.point - c).norm()) {
        distances if distances.clone().any(|d| d > spread * FAR / 10.0) => {
            (found, Placement::AtInfinity)
        }
        distances if distances.clone().any(|d| d < reach * NEAR * 100.0) => {
            (found, Placement::AtCamera)
        }
        _ => (found, Placement::Proper),
    };
    if in_front(&anywhere.0) {
        return Some(placed(anywhere.0));
    }
    // The cost is infinite on the rest of the boundary, which the cameras' principal planes form.
    let limits = views.iter().flat_map(|view| [(view, spread * FAR), (view, reach * NEAR)]);
    let limits = limits.filter_map(|(view, distance)| polish::at_distance(views, view, distance));
    cheapest(minima.into_iter().chain(limits).filter(in_front).map(placed)).or(Some(anywhere))
}

/// The best point across the first ray, at a depth beyond every camera.
fn on_first_ray(views: &[View]) -> Option<CriticalPoint> {
    let basis = first_ray(&centred(&views[0]).ok()?).ok()?;
    let (centre, far) = (basis.column(2), basis.column(3));
    let start = far + centre * far.norm() / (centre.norm() + 2.0 * extent(views).0);
    let end = polish::descend::<2>(views, &start, &basis.fixed_columns::<2>(0).into());
    CriticalPoint::new(views, affine(&end))
}

fn cheapest(
    candidates: impl Iterator<Item = (CriticalPoint, Placement)>,
) -> Option<(CriticalPoint, Placement)> {
    candidates.min_by(|a, b| a.0.cost.total_cmp(&b.0.cost))
}

fn centres(views: &[View]) -> impl Iterator<Item = Vector3<f64>> + Clone {
    views.iter().filter_map(|view| Some(view.camera.pose()?.centre()))
}

/// The greatest distance between two metric cameras, and that or their distance from the origin.
fn extent(views: &[View]) -> (f64, f64) {
    let gaps = centres(views).flat_map(|a| centres(views).map(move |b| (a - b).norm()));
    let spread = gaps.fold(0.0, f64::max);
    (spread, centres(views).map(|centre| centre.norm()).fold(spread, f64::max))
}
