//! The least-squares absolute pose from any number of points.

use gpuhc_core::{polysystem, sort};
use nalgebra::{Matrix3, SMatrix, SVector, Vector2, Vector3, Vector4};

use super::facing;
use super::world::World;
use crate::geometry::{collinear, mean, quaternion_of, rays, rotation_of, spread};
use crate::problem::{Seeded, shipped};
use crate::{Intrinsics, Pose, Problem, RealRoot, Reason};

polysystem! {
    /// The critical points of a quartic form on the unit sphere are where its gradient is parallel
    /// to `q`. For a positive form, the length of `q` can stand in for the multiplier.
    pub struct Block {
        unknowns { q: Vector<4> }
        params { coefficient: [Scalar; 35] }
        equations {
            fn index(i, j, k, l) {
                i + j * (j + 1) / 2 + k * (k + 1) * (k + 2) / 6 + l * (l + 1) * (l + 2) * (l + 3) / 24
            }
            let form = sum(l in 0..4, q[l] * sum(k in 0..=l, q[k] * sum(j in 0..=k, q[j] *
                sum(i in 0..=j, q[i] * coefficient[index(i, j, k, l)]))));
            grad(form, q) == 4 * q;
        }
    }
}

/// Three or more known points, seen by a calibrated camera.
#[derive(Clone, Debug, PartialEq)]
pub struct Correspondences {
    /// The camera.
    pub intrinsics: Intrinsics,
    /// Where each point is seen.
    pub pixels: Vec<Vector2<f64>>,
    /// The points, in the world's frame.
    pub points: Vec<Vector3<f64>>,
}

/// A pose at which the error is locally least.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FittedPose {
    /// From the world to the camera.
    pub pose: Pose,
    /// The sum of the squared distances of the points from their rays.
    pub cost: f64,
}

/// Every local minimum of the points' squared distances from their rays, the least first.
#[derive(Clone, Copy, Debug)]
pub struct PnpOptimal;

/// The error and the best translation, in terms of the rotation's entries, column by column.
pub struct Frame {
    world: World,
    error: SMatrix<f64, 9, 9>,
    translation: SMatrix<f64, 3, 9>,
}

fn entries(matrix: &Matrix3<f64>) -> SVector<f64, 9> {
    SVector::from_column_slice(matrix.as_slice())
}

/// The coefficients of `entries(R(q))' m entries(R(q))`, in the block's order.
fn quartic(m: &SMatrix<f64, 9, 9>) -> [f64; 35] {
    let at = |q: Vector4<f64>| entries(&rotation_of(&q)) * q.norm_squared();
    let axis = |i| Vector4::ith(i, 1.0);
    let monomials = (0..4).flat_map(|j| (0..=j).map(move |i| (i, j))).map(|(i, j)| {
        let mixed = || at(axis(i) + axis(j)) - at(axis(i)) - at(axis(j));
        ([i, j], if i == j { at(axis(i)) } else { mixed() })
    });
    let monomials: Vec<_> = monomials.collect();
    let mut coefficients = [0.0; 35];
    for ([i, j], left) in &monomials {
        let left = m * left;
        for ([k, l], right) in &monomials {
            let mut factors = [*i, *j, *k, *l];
            factors.sort_unstable();
            let [i, j, k, l] = factors;
            let index = i + [0, 1, 3, 6][j] + [0, 1, 4, 10][k] + [0, 1, 5, 15][l];
            coefficients[index] += left.dot(right);
        }
    }
    coefficients
}

impl Frame {
    /// Whether the error curves upwards in every direction from a critical `rotation`.
    fn is_minimum(&self, rotation: &Matrix3<f64>) -> bool {
        let turns = [0, 1, 2].map(|k| Vector3::ith(k, 1.0).cross_matrix());
        let (slope, tangents) =
            (self.error * entries(rotation), turns.map(|g| entries(&(g * rotation))));
        let hessian = Matrix3::from_fn(|i, j| {
            let bend = slope.dot(&entries(&(turns[i] * turns[j] * rotation)));
            tangents[i].dot(&(self.error * tangents[j])) + bend
        });
        (hessian + Matrix3::identity() * 1e-9).cholesky().is_some()
    }
}

impl Problem for PnpOptimal {
    type Input = Correspondences;
    type Solution = FittedPose;
    type Block = Block;
    type Params = BlockParams;
    type Frame = Frame;

    fn prepare(input: &Correspondences, _: usize) -> Result<(BlockParams, Frame), Reason> {
        if input.points.len() < 3 || input.points.len() != input.pixels.len() {
            return Err(Reason::Degenerate("there must be 3 or more points, and a pixel for each"));
        }
        let world = World::new(&input.points)?;
        spread(&input.pixels, &mean(&input.pixels))?;
        if collinear(&input.points) {
            return Err(Reason::CollinearPoints);
        }
        // The error is a quadratic form in the 12 entries of `[R t]`.
        let mut form = SMatrix::<f64, 12, 12>::zeros();
        for (pixel, point) in input.pixels.iter().zip(&input.points) {
            let ([ray], x) = (rays(&input.intrinsics, &[*pixel])?, world.point(point).push(1.0));
            form += (x * x.transpose()).kronecker(&(Matrix3::identity() - ray * ray.transpose()));
        }
        let coupling = form.fixed_view::<3, 9>(9, 0);
        let factors = form.fixed_view::<3, 3>(9, 9).cholesky().ok_or(Reason::RepeatedPoints)?;
        let translation = -factors.solve(&coupling);
        let error = form.fixed_view::<9, 9>(0, 0) + coupling.tr_mul(&translation);
        let error = error * (3.0 / error.trace());
        // On the sphere this adds 1, since a rotation's entries have the squared length 3.
        let coefficient = quartic(&(error + SMatrix::<f64, 9, 9>::identity() / 3.0));
        Ok((BlockParams { coefficient }, Frame { world, error, translation }))
    }

    fn recover(
        input: &Correspondences,
        frame: &Frame,
        root: &RealRoot<Self>,
    ) -> Option<FittedPose> {
        let rotation =
            Some(rotation_of(&root.q)).filter(|r| root.q[0] >= 0.0 && frame.is_minimum(r))?;
        let local = Pose::new(rotation, frame.translation * entries(&rotation));
        let pose = facing(frame.world.pose(&local), &input.points)?;
        let distances = input.pixels.iter().zip(&input.points).map(|(pixel, point)| {
            input.intrinsics.unproject(pixel).normalize().cross(&pose.apply(point)).norm_squared()
        });
        Some(FittedPose { pose, cost: distances.sum() })
    }

    fn rank(_: &Correspondences, solutions: &mut Vec<FittedPose>) {
        sort::by_size(solutions, |fit| fit.cost);
    }

    shipped!();
}

impl Seeded for PnpOptimal {
    const ROOTS: usize = 80;

    fn root(_: &Correspondences, _: &Frame, truth: &FittedPose) -> RealRoot<Self> {
        BlockUnknowns { q: quaternion_of(&truth.pose.rotation) }
    }
}
