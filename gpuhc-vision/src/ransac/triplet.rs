//! Two poses, and perhaps a focal length, from matches between three images.

use gpuhc_core::sort;
use nalgebra::{Vector2, Vector3};
use rand_pcg::Pcg64;

use super::geometry::{Fitted, Geometry, Supported, fitted};
use super::relative::{PairMatches, calibrated};
use super::table::Table;
use super::views::{Gauge, PER_VIEW, RAY, Views};
use super::{Estimator, views};
use crate::geometry::spread;
use crate::{FocalPoses, Intrinsics, Lens, Matches, Pose, Problem, UncalibratedTriplet};

type Pixels = [Vector2<f64>; 3];

/// Matched pixels of three calibrated images: the [`Estimator`] of
/// [`Trifocal4pt`](crate::Trifocal4pt).
///
/// A match's error is the root of the sum of its squared pixel errors, once it is triangulated in
/// front of the cameras.
#[derive(Clone, Debug)]
pub struct TrackMatches {
    lenses: [Lens; 3],
    pixels: Vec<Pixels>,
    table: Table,
}

/// Matched pixels of three images that share an unknown focal length and have no distortion: the
/// [`Estimator`] of the trifocal problems that find it. Errors are as for [`TrackMatches`].
#[derive(Clone, Debug)]
pub struct TripletMatches {
    /// From the principal points, at a focal length of 1.
    centred: TrackMatches,
}

impl TrackMatches {
    /// Takes each image's [`Lens`] or [`Intrinsics`], and each match's pixel in all three.
    pub fn new(lenses: [impl Into<Lens>; 3], pixels: &[[Vector2<f64>; 3]]) -> Self {
        let lenses = lenses.map(Into::into);
        let table = Table::new(pixels, 3 * PER_VIEW, |pixels, row, spot| {
            let sights = [0, 1, 2].map(|v| lenses[v].sight(pixels[v]));
            for v in 0..3 {
                views::write(row, v, &sights[v], &Pose::identity());
                spot((v, pixels[v]));
            }
            sights.iter().all(|sight| sight.direction.z > 0.0)
        });
        Self { lenses, pixels: pixels.into(), table }
    }

    /// A sample's rays; as `model` would have them, if there is one.
    fn sample(&self, sample: &[usize], model: Option<Views<2>>) -> Matches<3, 4> {
        calibrated(std::array::from_fn(|i| {
            let rays = [0, 1, 2].map(|v| self.table.vector(sample[i], v * PER_VIEW + RAY));
            model.map_or(rays, |model| model.consistent(rays))
        }))
    }

    /// The first view with a later one, through these lenses.
    fn pair(&self, lenses: &[Lens; 3], later: usize) -> PairMatches {
        let pixels: Vec<_> =
            self.pixels.iter().map(|pixels| [pixels[0], pixels[later + 1]]).collect();
        PairMatches::new([lenses[0], lenses[later + 1]], &pixels)
    }

    /// As for a pair, with the ratio of the baselines from the nearest points.
    fn before_background(
        &self,
        lenses: &[Lens; 3],
        best: Option<Supported<[Pose; 2]>>,
        threshold: f64,
        random: &mut Pcg64,
    ) -> Option<[Pose; 2]> {
        let mut each = |v: usize| {
            let pair = self.pair(lenses, v);
            let pose =
                pair.before_background(best.map(|best| (&best.0[v], best.1)), threshold, random)?;
            let pose = Pose::new(
                pose.rotation,
                pose.translation.try_normalize(0.0).unwrap_or(Vector3::x()),
            );
            let nearness = |(k, error): (usize, f64)| {
                let [first, second] = pair.rays(k);
                if error <= threshold { pose.depths(&first, &second)[0].recip() } else { 0.0 }
            };
            Some((
                pose,
                Vec::from_iter(
                    pair.table
                        .errors(&pair.model(&pose, &[]))
                        .into_iter()
                        .enumerate()
                        .map(nearness),
                ),
            ))
        };
        let [(second, a), (third, b)] = [each(0)?, each(1)?];
        let mut ratios: Vec<_> = a
            .iter()
            .zip(&b)
            .filter(|(a, b)| **a > 0.0 && **b > 0.0)
            .map(|(a, b)| (b / a, a * b))
            .collect();
        sort::by_size(&mut ratios, |ratio| ratio.0);
        let mut half = ratios.iter().map(|ratio| ratio.1).sum::<f64>() / 2.0;
        let median = ratios.iter().find(|ratio| {
            half -= ratio.1;
            half <= 0.0
        });
        Some([
            second,
            Pose::new(third.rotation, third.translation * median.map_or(1.0, |ratio| ratio.0)),
        ])
    }

    /// Without a first baseline, the second has no scale. It is then 1, if it is not 0 as well.
    fn rotations_alone(
        &self,
        lenses: &[Lens; 3],
        (poses, inliers): Supported<[Pose; 2]>,
        threshold: f64,
        random: &mut Pcg64,
    ) -> Option<[Pose; 2]> {
        let mut alone = |v: usize| {
            self.pair(lenses, v).without_parallax((&poses[v], inliers), threshold, random)
        };
        let second = alone(0)?;
        Some([
            second,
            alone(1).unwrap_or(Pose::new(poses[1].rotation, poses[1].translation.normalize())),
        ])
    }
}

impl<P: Problem<Input = Matches<3, 4>, Solution = [Pose; 2]>> Estimator<P> for TrackMatches {
    const SAMPLE: usize = 4;

    fn instance(&self, sample: &[usize]) -> Matches<3, 4> {
        self.sample(sample, None)
    }

    fn exact_instance(&self, poses: &[Pose; 2], sample: &[usize]) -> Matches<3, 4> {
        self.sample(sample, Some(self.model(poses, &[])))
    }

    fitted!([Pose; 2]);
}

impl Fitted<[Pose; 2]> for TrackMatches {
    type Model = Views<2>;

    fn table(&self) -> &Table {
        &self.table
    }

    fn model(&self, poses: &[Pose; 2], _: &[usize]) -> Views<2> {
        Views(*poses, Gauge::Calibrated)
    }

    fn solution(&self, model: &Views<2>, _: &[usize]) -> [Pose; 2] {
        model.0
    }

    fn rivals(
        &self,
        best: Option<Supported<[Pose; 2]>>,
        threshold: f64,
        random: &mut Pcg64,
    ) -> Vec<[Pose; 2]> {
        Vec::from_iter(self.before_background(&self.lenses, best, threshold, random))
    }

    fn without_parallax(
        &self,
        best: Supported<[Pose; 2]>,
        threshold: f64,
        random: &mut Pcg64,
    ) -> Option<[Pose; 2]> {
        self.rotations_alone(&self.lenses, best, threshold, random)
    }
}

impl TripletMatches {
    /// Takes each image's principal point, and each match's pixel in all three.
    pub fn new(principal: [Vector2<f64>; 3], pixels: &[[Vector2<f64>; 3]]) -> Self {
        let centred = |pixels: &Pixels| [0, 1, 2].map(|v| pixels[v] - principal[v]);
        Self {
            centred: TrackMatches::new(lenses(1.0), &Vec::from_iter(pixels.iter().map(centred))),
        }
    }
}

fn lenses(focal: f64) -> [Lens; 3] {
    [Intrinsics::new(focal, focal, 0.0, 0.0).into(); 3]
}

impl<P: Problem<Input = UncalibratedTriplet, Solution = FocalPoses>> Estimator<P>
    for TripletMatches
{
    const SAMPLE: usize = 4;

    fn instance(&self, sample: &[usize]) -> UncalibratedTriplet {
        UncalibratedTriplet {
            principal: [Vector2::zeros(); 3],
            pixels: self.centred.sample(sample, None).pixels,
        }
    }

    fn exact_instance(&self, solution: &FocalPoses, sample: &[usize]) -> UncalibratedTriplet {
        let pixels = self.centred.sample(sample, Some(self.model(solution, &[]))).pixels;
        UncalibratedTriplet { principal: [Vector2::zeros(); 3], pixels }
    }

    fitted!(FocalPoses);
}

impl Fitted<FocalPoses> for TripletMatches {
    type Model = Views<2>;

    fn table(&self) -> &Table {
        &self.centred.table
    }

    fn model(&self, solution: &FocalPoses, _: &[usize]) -> Views<2> {
        Views(solution.poses, Gauge::Focal(solution.focal))
    }

    fn solution(&self, &Views(poses, gauge): &Views<2>, _: &[usize]) -> FocalPoses {
        FocalPoses { poses, focal: if let Gauge::Focal(focal) = gauge { focal } else { 1.0 } }
    }

    fn rivals(
        &self,
        best: Option<Supported<FocalPoses>>,
        threshold: f64,
        random: &mut Pcg64,
    ) -> Vec<FocalPoses> {
        // Without a solution, these span the usual fields of view.
        let guesses = || {
            let pixels: Vec<_> =
                self.table().drawable.iter().map(|&k| self.centred.pixels[k][0]).collect();
            let radius = spread(&pixels, &Vector2::zeros()).into_iter();
            radius
                .flat_map(|radius| [1.3, 1.8, 2.5, 3.5, 6.0].map(|times| times * radius))
                .collect()
        };
        let focals: Vec<_> = best.map_or_else(guesses, |best| vec![best.0.focal]);
        let best = best.map(|best| (&best.0.poses, best.1));
        let rival = |focal| {
            Some(FocalPoses {
                poses: self.centred.before_background(&lenses(focal), best, threshold, random)?,
                focal,
            })
        };
        focals.into_iter().filter_map(rival).take(2).collect()
    }

    fn without_parallax(
        &self,
        (&FocalPoses { poses, focal }, inliers): Supported<FocalPoses>,
        threshold: f64,
        random: &mut Pcg64,
    ) -> Option<FocalPoses> {
        Some(FocalPoses {
            poses: self.centred.rotations_alone(
                &lenses(focal),
                (&poses, inliers),
                threshold,
                random,
            )?,
            focal,
        })
    }
}
