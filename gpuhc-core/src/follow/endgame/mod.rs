//! The careful way: follows the paths of one instance until the roots are known to be all.
//!
//! Most paths land on a regular root at once. The others pause at checkpoints, ever nearer to
//! `t = 0`, until they land after all, settle on a singular point, or are no longer needed.

mod advance;
mod cauchy;
mod elimination;
mod regular;
mod runner;
mod singular;
mod trend;
mod verdict;

use num_complex::Complex64;

use self::runner::{Class, Runner};
use self::trend::Heading;
use super::state::{Event, State, first_rung};
use super::{Census, Ledger, Target};
use crate::backend::{Batch, paths_at_once};
use crate::cluster::{self, groups};
use crate::path::Path;
use crate::run::Run;
use crate::solutions::Findings;
use crate::tuning::TUNING;
use crate::{Failure, Outcome, Result};

/// The roots at `t = 1`.
pub(crate) struct Starts<'a> {
    pub count: usize,
    /// `None` for one that is known to exist, but was not found.
    pub root: &'a dyn Fn(usize) -> Option<Vec<Complex64>>,
}

struct Endgame<'a> {
    batch: Batch<'a>,
    target: &'a Target,
    census: &'a mut Census,
    ledger: Ledger,
    runners: Vec<Runner>,
    /// The depth from which the last root was reached.
    latest: u32,
}

/// Solves the one route of `batch`.
pub(crate) fn solve(
    batch: &Batch,
    starts: &Starts,
    target: &Target,
    census: &mut Census,
    run: &Run,
) -> Result<Findings> {
    let ledger = Ledger::new(starts.count, if run.options.endgame { TUNING.most_care } else { 1 });
    let mut game =
        Endgame { batch: *batch, target, census, ledger, runners: Vec::new(), latest: 0 };
    let evidence = loop {
        game.launch(starts)?;
        if run.options.is_cancelled() || game.census.is_abandoned() {
            break game.early_evidence();
        }
        if let Some(evidence) = game.early_evidence() {
            break Some(evidence);
        }
        let class = game.next_class();
        let upcoming = class.map(|class| game.cost_of(class));
        let dear = class.is_none_or(|class| class.in_balls);
        if game.learn(upcoming, dear) {
            continue;
        }
        if dear && game.eliminate(upcoming) {
            break game.early_evidence();
        }
        match class {
            Some(class) => game.round(class)?,
            None => {
                if game.ledger.count(Outcome::OnComponent) == 0 {
                    game.census.look_for_component(batch.options);
                }
                break game.last_evidence();
            }
        }
    };
    Ok(game.close(evidence, run))
}

impl Endgame<'_> {
    /// Takes queued paths to a root or the first checkpoint, until none is queued.
    fn launch(&mut self, starts: &Starts) -> Result<()> {
        let options = self.batch.options;
        while !options.is_cancelled() {
            self.ledger.compare();
            let Some(care) = self.ledger.least_care() else { break };
            let queued = self.ledger.queued_at(care);
            for paths in queued.chunks(paths_at_once(options, self.batch.tracker, queued.len())) {
                let start = |&index: &usize| match (starts.root)(index) {
                    Some(x) => {
                        Some(Runner::new(index, care, Path::new(0, &x, 1.0, first_rung(care))))
                    }
                    None => {
                        self.ledger.apply(index, Event::Lost(Failure::NoStartRoot));
                        None
                    }
                };
                let runners = paths.iter().filter_map(start).collect();
                self.advance_on_lanes(runners)?;
            }
            self.batch.meter = None;
            self.compare_runners(self.checkpoint_after(0));
        }
        Ok(())
    }

    /// The paths to go on with. Diverging ones lag, since the others are likelier to end the solve.
    fn next_class(&self) -> Option<Class> {
        let lag = |class: &Class| if class.diverging { 2 * class.depth + 1 } else { class.depth };
        self.due().map(Runner::class).min_by_key(|class| (lag(class), class.in_balls))
    }

    fn due(&self) -> impl Iterator<Item = &Runner> {
        let horizon = self.horizon();
        self.runners.iter().filter(move |runner| !runner.is_beyond(horizon))
    }

    /// The paths of a class that go on at once. In ball arithmetic they are few at first, since
    /// their cost is hard to foresee.
    fn room(&self, class: Class) -> usize {
        match class.in_balls {
            true => (2 + self.census.ball_work / TUNING.work_per_path_at_once).min(64) as usize,
            false => paths_at_once(self.batch.options, self.batch.tracker, self.runners.len()),
        }
    }

    /// Takes paths of one class to the next checkpoint, and looks at all once they are there.
    fn round(&mut self, class: Class) -> Result<()> {
        let (horizon, room) = (self.horizon(), self.room(class));
        let is_due = |runner: &mut Runner| runner.class() == class && !runner.is_beyond(horizon);
        let due = self.runners.extract_if(.., is_due).take(room).collect();
        match class.in_balls {
            true => self.advance_in_balls(due),
            false => self.advance_on_lanes(due)?,
        }
        let is_behind =
            |other: Class| (other.depth, other.diverging) == (class.depth, class.diverging);
        if self.due().map(Runner::class).any(is_behind) {
            return Ok(());
        }
        let depth = self.checkpoint_after(class.depth);
        self.compare_runners(depth);
        if self.ledger.least_care().is_none() && self.has_singular_candidates(depth) {
            while self.learn(Some(0), true) {}
            self.settle_singular(depth)?;
        }
        Ok(())
    }

    fn checkpoint_after(&self, depth: u32) -> u32 {
        match depth {
            0 if self.batch.options.endgame => TUNING.first_depth,
            0 => TUNING.last_depth,
            _ => depth + (depth / 4).max(TUNING.least_gap),
        }
    }

    /// A path that jumped to one bound for infinity has lost its root, and shows it only here.
    fn compare_runners(&mut self, depth: u32) {
        let level: Vec<_> = self.runners.iter().filter(|runner| runner.depth == depth).collect();
        let points: Vec<_> = level.iter().map(|runner| runner.balls()).collect();
        for group in groups(&cluster::of_balls(&Vec::from_iter(points.iter().map(|x| &x[..]))), 2) {
            self.ledger.doubt(&Vec::from_iter(group.into_iter().map(|k| level[k].index)));
        }
        self.retire();
    }

    /// Forgets the runners whose path has ended, or is queued again.
    fn retire(&mut self) {
        self.runners
            .retain(|runner| self.ledger.entries[runner.index].course.state == State::Running);
    }

    /// A guess at the work of the next round.
    fn cost_of(&self, class: Class) -> u64 {
        let paths = self.due().filter(|runner| runner.class() == class).count();
        let paths = if class.in_balls { paths.min(self.room(class)) } else { paths };
        paths as u64
            * TUNING.checkpoint_cost[usize::from(class.in_balls)]
            * self.batch.tracker.homotopy.size()
    }

    /// Gives the count its turn: see [`Census::learn`].
    fn learn(&mut self, upcoming: Option<u64>, singular: bool) -> bool {
        // The count is of all roots, so it says nothing where some are not looked for.
        let options = self.batch.options;
        let useful =
            self.target.exhaustive && options.endgame && self.ledger.count(Outcome::Dropped) == 0;
        useful
            && self.census.learn(
                self.target,
                options,
                upcoming,
                singular,
                self.ledger.roots().count(),
            )
    }

    fn has_singular_candidates(&self, depth: u32) -> bool {
        self.runners
            .iter()
            .any(|runner| runner.depth == depth && runner.trend.heading == Heading::Converging)
    }
}
