//! From start roots to verified roots, with an account of every path.
//!
//! A batch takes the quick way of [`landing`]. A single system, and an instance that the quick
//! way leaves in doubt, takes the careful way of [`endgame`]. Both keep a [`Ledger`].

mod census;
mod disc;
mod endgame;
mod landing;
mod ledger;
mod measured;
mod rounded;
mod state;
mod target;

pub(crate) use self::census::Census;
pub(crate) use self::endgame::{Starts, solve};
pub(crate) use self::landing::{estimate, land, refine, regular_roots};
pub(crate) use self::ledger::Ledger;
pub(crate) use self::measured::Measured;
pub(crate) use self::rounded::is_rounded;
pub(crate) use self::target::{Target, height};
use crate::run::Run;
use crate::solutions::Findings;
use crate::tuning::TUNING;
use crate::{Outcome, Result};

/// The best result of some homotopies to one instance. `attempt` gives that of each in turn, or
/// `None` if there is no other. They go on while paths fail, or roots that were counted are
/// missing.
pub(crate) fn best_of(
    census: &mut Census,
    run: &Run,
    mut attempt: impl FnMut(usize, &mut Census) -> Result<Option<Findings>>,
) -> Result<Findings> {
    let mut best = attempt(0, census)?.unwrap_or_default();
    for number in 1..TUNING.attempts {
        let short = census.count.is_some() && best.count(Outcome::Dropped) == 0;
        let open = best.evidence.is_none() && (short || best.count(Outcome::Failed) > 0);
        let spent =
            census.is_abandoned() || (census.ball_work > 0 && census.is_spent(&run.options));
        if !open || spent || census.eliminated || !run.options.endgame || run.options.is_cancelled()
        {
            break;
        }
        let Some(other) = attempt(number, census)? else { break };
        best = best.or_better(other);
    }
    Ok(best)
}
