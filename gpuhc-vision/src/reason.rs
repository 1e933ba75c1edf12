//! Why an instance has no solution.

/// Why an instance has no solution. It concerns that instance alone: the rest of its batch is
/// solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Reason {
    /// A number is NaN or infinite, or so large that its powers are.
    #[error("a number is NaN, infinite or too large")]
    NotFinite,
    /// A focal length is not positive, or an entry of the intrinsics is not finite.
    #[error("the intrinsics need positive focal lengths and finite entries")]
    BadIntrinsics,
    /// Two points coincide.
    #[error("two points coincide")]
    RepeatedPoints,
    /// The points lie on one line.
    #[error("the points lie on one line")]
    CollinearPoints,
    /// The data do not determine a solution, for the cause given.
    #[error("{0}")]
    Degenerate(&'static str),
    /// No real root was found.
    #[error("no real solution was found")]
    NoRealRoot,
    /// Each real root has a point behind a camera, or is otherwise not physical.
    #[error("no real solution is physically valid")]
    NotPhysical,
    /// Paths failed, and the others gave no solution. Degenerate data often cause this.
    #[error("paths failed and the others gave no solution: the data may be degenerate")]
    PathsFailed,
    /// The solve was cancelled first.
    #[error("cancelled")]
    Cancelled,
}
