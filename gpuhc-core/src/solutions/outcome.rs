//! The account of the paths.

/// How a path ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Outcome {
    /// At a regular root, which no other path reached.
    Regular,
    /// At an isolated singular root.
    Singular,
    /// On a curve or surface of solutions.
    OnComponent,
    /// At infinity.
    AtInfinity,
    /// At a false root that squaring up an overdetermined system had added.
    Extraneous,
    /// Dropped, since it was not heading for a [`Wanted`](crate::Wanted) root.
    Dropped,
    /// Not settled, even with more care and precision: a root may be missing.
    Failed,
    /// Not followed to its end, because the solve was cancelled.
    Cancelled,
}

/// How many paths had each [`Outcome`]. They sum to `tracked`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct PathCounts {
    /// All paths, with those that a sign symmetry gave for free.
    pub tracked: usize,
    /// See [`Outcome::Regular`].
    pub regular: usize,
    /// See [`Outcome::Singular`].
    pub singular: usize,
    /// See [`Outcome::OnComponent`].
    pub on_component: usize,
    /// See [`Outcome::AtInfinity`].
    pub at_infinity: usize,
    /// See [`Outcome::Extraneous`].
    pub extraneous: usize,
    /// See [`Outcome::Dropped`].
    pub dropped: usize,
    /// See [`Outcome::Failed`].
    pub failed: usize,
    /// See [`Outcome::Cancelled`].
    pub cancelled: usize,
}

impl PathCounts {
    pub(super) fn of(outcomes: &[Outcome]) -> Self {
        let count = |outcome| outcomes.iter().filter(|&&other| other == outcome).count();
        Self {
            tracked: outcomes.len(),
            regular: count(Outcome::Regular),
            singular: count(Outcome::Singular),
            on_component: count(Outcome::OnComponent),
            at_infinity: count(Outcome::AtInfinity),
            extraneous: count(Outcome::Extraneous),
            dropped: count(Outcome::Dropped),
            failed: count(Outcome::Failed),
            cancelled: count(Outcome::Cancelled),
        }
    }
}
