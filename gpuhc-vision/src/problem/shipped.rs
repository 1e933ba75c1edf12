//! What the problems that come with the crate have in common.

use crate::{CalibratedPose, FittedPose, FocalPoses, MovingPose, PlanarPose, Pose, RadialPose};
use crate::{Problem, RealRoot};

/// What it takes to find a problem's start system, or its anchors, again.
#[cfg_attr(not(feature = "catalogue"), allow(dead_code, reason = "only the catalogue seeds"))]
pub(crate) trait Seeded: Problem {
    /// The generic number of complex roots, counting whole sign orbits.
    const ROOTS: usize;

    /// The inverse of [`Problem::recover`] on a scene's truth.
    fn root(input: &Self::Input, frame: &Self::Frame, truth: &Self::Solution) -> RealRoot<Self>;
}

/// A problem in one of the lists of [`problems`].
pub(crate) trait Listed {
    const START: &[u8];
}

/// A folder's list of problems. Each line names a file, the other public types in it, and its
/// problems. A problem has its name, which is also that of its file in `start/`; the function of
/// `catalogue::estimation` that runs RANSAC on it, or says why not; and its summary.
macro_rules! problems {
    ($(
        mod $file:ident { $($type:ident),* }
        $($problem:ident($name:literal, $ransac:ident, $summary:literal)),+;
    )*) => {
        $(
            pub(crate) mod $file;
            pub use $file::{$($type,)* $($problem),+};
            $(impl $crate::problem::Listed for $problem {
                const START: &[u8] = include_bytes!(concat!("../../start/", $name, ".start"));
            })+
        )*

        /// The folder's entries. `Entry` and `estimation` are those of the module that calls it.
        #[cfg(feature = "catalogue")]
        macro_rules! entries {
            () => {
                &[$($(
                    Entry::of::<$crate::$problem>($name, $summary, estimation::$ransac::<$crate::$problem>)
                ),+),*]
            };
        }
        #[cfg(feature = "catalogue")]
        pub(crate) use entries;
    };
}
pub(crate) use problems;

/// The items of [`Problem`] that a listed one need not write. It may name the unknowns that must
/// be positive, the problem whose anchors serve it, and the test of an input's parallax.
macro_rules! shipped {
    ($(positive: $($name:literal),+)? $(; anchors: $guide:ty)? $(; delicate: $test:path)?) => {
        fn same(a: &Self::Solution, b: &Self::Solution) -> bool {
            $crate::problem::Near::is_near(a, b)
        }

        fn solver() -> gpuhc_core::Result<gpuhc_core::Solver<Self::Block>> {
            let start = gpuhc_core::StartSystem::from_bytes(<Self as $crate::problem::Listed>::START)?;
            gpuhc_core::Solver::from_start(start, Self::options())
        }

        $(fn options() -> gpuhc_core::Options {
            $crate::problem::real_roots(&[$($name),+])
        })?

        $(fn solve_anchored(
            inputs: &[Self::Input],
            options: &gpuhc_core::Options,
        ) -> gpuhc_core::Result<Option<Vec<Vec<Self::Solution>>>> {
            <$guide>::solve_anchored(inputs, options)
        })?

        $(fn is_delicate(input: &Self::Input) -> bool {
            $test(input)
        })?
    };
}
pub(crate) use shipped;

/// The item of [`Problem`] that gives it the anchors of this name in `start/`.
macro_rules! anchored {
    ($name:literal, tries: $tries:literal) => {
        fn anchors() -> gpuhc_core::Result<Option<gpuhc_core::Anchors<Self::Block>>> {
            let bytes = include_bytes!(concat!("../../start/", $name, ".anchors"));
            Ok(Some(gpuhc_core::Anchors::from_bytes(bytes, Self::options())?.tries($tries)))
        }
    };
}
pub(crate) use anchored;

/// A solution that can be compared with another.
pub(crate) trait Near {
    /// Whether the two differ by no more than their rounding errors.
    fn is_near(&self, other: &Self) -> bool;
}

impl Near for Pose {
    fn is_near(&self, other: &Self) -> bool {
        let scale = self.translation.amax();
        (self.rotation - other.rotation).amax() <= 1e-7
            && (self.translation - other.translation).amax() <= 1e-7 * scale.max(1.0)
    }
}

impl Near for [Pose; 2] {
    fn is_near(&self, other: &Self) -> bool {
        self[0].is_near(&other[0]) && self[1].is_near(&other[1])
    }
}

macro_rules! near_by {
    ($($solution:ident.$field:ident),*) => {$(
        impl Near for $solution {
            fn is_near(&self, other: &Self) -> bool {
                self.$field.is_near(&other.$field)
            }
        }
    )*};
}

near_by!(
    CalibratedPose.pose,
    FittedPose.pose,
    FocalPoses.poses,
    MovingPose.pose,
    PlanarPose.pose,
    RadialPose.pose
);
