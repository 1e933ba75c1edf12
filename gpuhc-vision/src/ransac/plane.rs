//! The other pose that fits, if the points lie in a plane.

use gpuhc_core::sort;
use nalgebra::{Matrix3, Vector3};

use crate::Pose;

/// Enough matches to fit a plane to.
const MOST: usize = 200;

/// The other decomposition of the homography that most of the `rays` obey, with each sign of its
/// translation.
pub(super) fn relative_twins(pose: &Pose, rays: &[[Vector3<f64>; 2]]) -> Option<[Pose; 2]> {
    // On the plane `n.x = 1`, the point `first / n.first` is seen along `second`.
    let equation = |[first, second]: &[Vector3<f64>; 2]| {
        let across = second.cross(&pose.translation);
        (first * across.norm(), -second.cross(&(pose.rotation * first)).dot(&across.normalize()))
    };
    let mut equations: Vec<_> =
        rays.iter().step_by(rays.len().div_ceil(MOST).max(1)).map(equation).collect();
    let mut n = Vector3::zeros();
    for part in [10, 8, 7] {
        let kept = &equations[..(equations.len() * part).div_ceil(10)];
        let normal: Matrix3<f64> = kept.iter().map(|(a, _)| a * a.transpose()).sum();
        n = normal.cholesky()?.solve(&kept.iter().map(|(a, b)| a * *b).sum::<Vector3<f64>>());
        sort::by_size(&mut equations, |(row, side)| (row.dot(&n) - side).abs());
    }
    // For `H = R (I + u n')`, `H'H = I + n m' + m n'`, in which `m` and `n` can change places.
    let u = pose.rotation.tr_mul(&pose.translation);
    let m = u + n * u.norm_squared() / 2.0;
    let other = n - m * u.norm_squared() * n.norm_squared() / m.norm_squared() / 2.0;
    let stretch = |u: &Vector3<f64>, n: &Vector3<f64>| Matrix3::identity() + u * n.transpose();
    let rotation = pose.rotation * stretch(&u, &n) * stretch(&other, &m).try_inverse()?;
    let twin = Pose::new(rotation, (rotation * other).normalize()).if_finite()?;
    let is_rotation = (rotation.tr_mul(&rotation) - Matrix3::identity()).amax() < 1e-9;
    is_rotation.then_some([twin, Pose::new(rotation, -twin.translation)])
}

/// The pose that tilts the plane of the `points` the other way from the line of sight. They are
/// centred on the origin.
pub(super) fn absolute_twin(
    pose: &Pose,
    points: impl Iterator<Item = Vector3<f64>>,
) -> Option<Pose> {
    let moments: Matrix3<f64> = points.map(|x| x * x.transpose()).sum();
    let axes = moments.try_symmetric_eigen(1e-12, 100)?;
    let mirror = |n: Vector3<f64>| Matrix3::identity() - 2.0 * n * n.transpose();
    let normal = axes.eigenvectors.column(axes.eigenvalues.imin()).into();
    Pose::new(
        mirror(pose.translation.normalize()) * pose.rotation * mirror(normal),
        pose.translation,
    )
    .if_finite()
}
