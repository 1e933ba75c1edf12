//! Moves paths to their next checkpoint, or to a root: by a leap, on the lanes, or in ball
//! arithmetic.

use std::f64::consts::LN_2;

use gpuhc_algebra::Magnitude;
use num_complex::Complex64;

use super::Endgame;
use super::regular::{Landing, Verifier};
use super::runner::{Place, Runner, time};
use super::trend::{Heading, Leap};
use crate::backend::Batch;
use crate::backend::multiprecision::{Follower, Stop};
use crate::follow::refine;
use crate::follow::state::Event;
use crate::path::{Coordinate, Leg, Path, Rung, Status};
use crate::tuning::TUNING;
use crate::{Failure, Outcome, Result, parallel};

impl Endgame<'_> {
    /// `runners` are all at one depth. Those that go on are kept.
    pub(super) fn advance_on_lanes(&mut self, mut runners: Vec<Runner>) -> Result<()> {
        let Some(depth) = runners.first().map(|runner| runner.depth) else { return Ok(()) };
        let next = self.checkpoint_after(depth);
        for care in 0..=TUNING.most_care {
            let leg = Leg {
                pause: (-f64::from(next)).exp2(),
                steps: if depth > 0 {
                    (TUNING.steps_per_depth * (next - depth)) << (2 * care)
                } else {
                    u32::MAX
                },
                ..Leg::direct(
                    care,
                    if self.batch.options.endgame { Rung::ExtendedPivoted } else { Rung::Pivoted },
                )
            };
            let mut due: Vec<_> = runners.extract_if(.., |runner| runner.care == care).collect();
            self.leap(&mut due, leg, next);
            let wary = care == TUNING.most_care && self.batch.options.endgame;
            let (landing, mut pausing): (Vec<_>, Vec<_>) =
                due.into_iter().partition(|runner| runner.lands_from <= depth && !wary);
            let batch = Batch { sieve: self.batch.sieve.filter(|_| depth == 0), ..self.batch };
            pausing.extend(self.track(&batch, landing, (leg, next))?);
            let (batch, leg) = (Batch { meter: None, ..batch }, Leg { may_land: false, ..leg });
            self.track(&batch, pausing, (leg, next))?;
        }
        Ok(())
    }

    /// Moves diverging paths on by Newton's method alone, from where their series says they will
    /// be, and takes them out of `runners`. A path that turns back on the way is not there.
    fn leap(&mut self, runners: &mut Vec<Runner>, leg: Leg, next: u32) {
        let guess = |runner: &Runner| {
            let path = runner
                .path()
                .filter(|_| runner.trend.heading == Heading::Diverging && leg.care == 0)?;
            let leap = runner.trend.leap(next)?;
            let new = Path::new(0, &leap.x, leg.pause, path.rung);
            Some((
                Path {
                    status: Status::Paused,
                    steps: path.steps + 1,
                    condition: path.condition,
                    ..new
                },
                leap,
            ))
        };
        let mut leaps: Vec<_> = runners.iter().map(guess).collect();
        self.measure(leaps.iter_mut().flatten().map(|(path, _)| path).collect(), leg);
        let arrived = |(path, leap): &(Path, Leap)| {
            let near = |(x, guess): (&Coordinate, &Complex64)| {
                (x.value - guess).norm() <= leap.slack * guess.norm() + x.tolerance()
            };
            path.converged && path.x.iter().zip(&leap.x).all(near)
        };
        for (runner, leap) in std::mem::take(runners).into_iter().zip(leaps) {
            match leap.filter(arrived) {
                Some((path, _)) => self.pause(Runner { place: Place::Lanes(path), ..runner }, next),
                None => runners.push(runner),
            }
        }
    }

    /// Tracks on the lanes. Paths that those cannot take are promoted, and those that landed on no
    /// regular root are given back; both from where they were.
    fn track(
        &mut self,
        batch: &Batch,
        runners: Vec<Runner>,
        (leg, next): (Leg, u32),
    ) -> Result<Vec<Runner>> {
        if runners.is_empty() {
            return Ok(runners);
        }
        let mut paths: Vec<_> = runners.iter().filter_map(Runner::path).cloned().collect();
        batch.advance(&mut Vec::from_iter(&mut paths), leg)?;
        self.measure(paths.iter_mut().filter(|path| path.status == Status::Paused).collect(), leg);
        let landed = paths.iter_mut().filter(|path| path.status == Status::Landed).collect();
        let (landings, work) = self.verifier().verify(landed);
        self.census.ball_work += work;
        let (mut landings, mut misled) = (landings.into_iter(), Vec::new());
        for (mut runner, path) in runners.into_iter().zip(paths) {
            self.ledger.entries[runner.index].note(&path);
            if let Some(before) = runner.path().filter(|_| runner.depth > 0) {
                let cost = TUNING.step_cost[usize::from(path.rung >= Rung::Extended)];
                self.census.lane_work +=
                    u64::from(path.steps - before.steps) * cost * batch.tracker.homotopy.size();
            }
            let landing = (path.status == Status::Landed).then(|| landings.next()).flatten();
            match (path.status, landing) {
                (Status::Waiting, _) => self.stop(&runner, None),
                (Status::Dropped, _) => {
                    self.ledger.apply(runner.index, Event::Reached(Outcome::Dropped))
                }
                (_, Some(Ok(Some(landing)))) => self.land(runner.index, runner.depth, landing),
                (_, Some(Err(failure))) => self.stop(&runner, Some(failure)),
                _ if !batch.options.endgame => self.stop(&runner, Some(Failure::Stalled)),
                (Status::Landed, _) => misled.push(Runner { lands_from: 2 * next, ..runner }),
                (Status::Paused, _) if path.converged => {
                    self.pause(Runner { place: Place::Lanes(path), ..runner }, next)
                }
                (Status::Paused | Status::Stalled, _) => {
                    runner.promote();
                    self.ledger.apply(runner.index, Event::Paused);
                    self.runners.push(runner);
                }
            }
        }
        Ok(misled)
    }

    /// Refines paths at a checkpoint, well enough to read their trend and to go on.
    fn measure(&self, mut paths: Vec<&mut Path>, leg: Leg) {
        let is_ill = |path: &Path| path.condition > TUNING.double_condition;
        refine(&self.batch, paths.iter_mut().map(|path| &mut **path).collect(), leg, &is_ill);
        for path in paths {
            path.rung = path.rung.max(if is_ill(path) { Rung::Extended } else { Rung::Double });
        }
    }

    /// `runners` are all at one depth. Those that go on are kept.
    pub(super) fn advance_in_balls(&mut self, mut runners: Vec<Runner>) {
        let Some(next) = runners.first().map(|runner| self.checkpoint_after(runner.depth)) else {
            return;
        };
        let (verifier, options) = (self.verifier(), self.batch.options);
        let limit = match () {
            () if self.census.is_spent(options) => Err(Some(Failure::WorkLimit)),
            () if next > 2 * options.bits_allowed() => Err(Some(Failure::PrecisionLimit)),
            () => Ok(()),
        };
        let follow = |runner: &mut Runner| {
            let mut follower = Follower::new(&verifier.batch);
            let end = limit.and_then(|()| descend(runner, next, &mut follower, &verifier));
            (end, follower.work())
        };
        let ends = parallel::map(&mut runners, follow);
        for (runner, (end, work)) in runners.into_iter().zip(ends) {
            self.census.ball_work += work;
            self.note(&runner);
            match end {
                Ok(Some(landing)) => self.land(runner.index, runner.depth, landing),
                Ok(None) => self.pause(runner, next),
                Err(stop) => self.stop(&runner, stop),
            }
        }
    }

    fn pause(&mut self, mut runner: Runner, depth: u32) {
        runner.arrive(depth);
        self.note(&runner);
        self.ledger.apply(runner.index, Event::Paused);
        self.runners.push(runner);
    }

    /// Ends a path that was last at `depth`.
    pub(super) fn land(
        &mut self,
        path: usize,
        depth: u32,
        Landing { outcome, root, bits }: Landing,
    ) {
        self.latest = self.latest.max(depth);
        let entry = &mut self.ledger.entries[path];
        entry.bits = entry.bits.max(bits);
        self.ledger.land(path, outcome, root);
    }

    fn stop(&mut self, runner: &Runner, stop: Stop) {
        self.ledger
            .apply(runner.index, stop.map_or(Event::Reached(Outcome::Cancelled), Event::Lost));
    }

    pub(super) fn note(&mut self, runner: &Runner) {
        let entry = &mut self.ledger.entries[runner.index];
        match &runner.place {
            Place::Lanes(path) => entry.note(path),
            Place::Balls(point) => {
                (entry.t, entry.steps, entry.bits) =
                    (point.t.modulus().value(), point.steps, point.bits)
            }
        }
    }
}

/// Takes a path to the checkpoint `next`, and on to a regular root if it is about to reach one.
fn descend(
    runner: &mut Runner,
    next: u32,
    follower: &mut Follower,
    verifier: &Verifier,
) -> Result<Option<Landing>, Stop> {
    let (span, care) = (-f64::from(next - runner.depth) * LN_2, runner.care);
    let point = runner.promote();
    follower.travel(point, (&time(next), span.into()), Magnitude::ONE, care)?;
    Ok(verifier.land(follower, point)?)
}
