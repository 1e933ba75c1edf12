//! Settles paths on singular roots, and on curves and surfaces of solutions.
//!
//! As many paths end on an isolated root as its multiplicity. The dual space must agree, and so
//! must the exact multiplicities, where they are known. Until all do, the paths go on.

use gpuhc_algebra::{Ball, Magnitude};

use super::Endgame;
use super::cauchy::{Circuit, Cycle, cycles};
use super::runner::Runner;
use super::trend::Heading;
use crate::backend::multiprecision::Follower;
use crate::cluster::{self, groups};
use crate::count::Count;
use crate::follow::disc::Disc;
use crate::follow::state::Event;
use crate::follow::target::balls;
use crate::multiplicity::{Local, local_structure};
use crate::solutions::Point;
use crate::tuning::TUNING;
use crate::{Failure, Outcome, Result, parallel};

/// A point that some cycles end on.
pub(super) struct Limit {
    x: Vec<Ball>,
    accuracy: Magnitude,
    /// Each path's place in the ledger, and the length of its cycle.
    paths: Vec<(usize, usize)>,
}

impl Limit {
    pub fn new(x: Vec<Ball>, paths: Vec<(usize, usize)>) -> Self {
        let least = Magnitude::two_to(-i64::from(precision(&x)));
        let accuracy =
            x.iter().map(|x| x.radius() / unit(x)).fold(least, Magnitude::max).shifted(1);
        Self { x, accuracy, paths }
    }
}

impl Endgame<'_> {
    /// Looks for the ends of the paths that converge at `depth`.
    pub(super) fn settle_singular(&mut self, depth: u32) -> Result<()> {
        let unseen = |(&multiplicity, _): (&usize, &usize)| {
            multiplicity > 1 && self.has_room_for(multiplicity)
        };
        let bits = match &self.census.multiplicities {
            Some(known) if !known.iter().any(unseen) => return Ok(()),
            Some(_) => self.target.root_bits()[0],
            None => self.target.root_bits()[0].max(self.target.bits(TUNING.cluster)),
        };
        // The error of the mean is about `t^4`.
        if 4 * i64::from(depth) < bits
            || (bits > TUNING.cauchy_bits_on_lanes && self.census.is_spent(self.batch.options))
        {
            return Ok(());
        }
        let mut limits = self.limits(depth, bits)?;
        limits.retain(|limit| self.target.has_surplus() || self.has_room_for(limit.paths.len()));
        let (target, runners, count) = (self.target, &self.runners, self.census.count);
        let structure = |limit: &Limit| {
            let x: Vec<_> = limit.x.iter().map(Ball::value).collect();
            let is_stray = |runner: &&Runner| {
                runner.trend.may_reach(&x) && limit.paths.iter().all(|path| path.0 != runner.index)
            };
            let paths = limit.paths.len() + runners.iter().filter(is_stray).count();
            let local = local_structure(
                &target.balls(precision(&limit.x)),
                &limit.x,
                limit.accuracy,
                paths,
            );
            // Each further path to an isolated root can make it flatter by the height.
            let flatness =
                target.bits(TUNING.cluster) + (paths as i64 - 1) * i64::from(target.height);
            match (local, count) {
                (Local::OnComponent, Some(Count::Finite(_))) => Local::Undecided,
                (Local::OnComponent, None) if limit.accuracy > Magnitude::two_to(-flatness) => {
                    Local::Undecided
                }
                _ => local,
            }
        };
        let structures = parallel::map(&limits, structure);
        for (limit, structure) in limits.into_iter().zip(structures) {
            match structure {
                Local::OnComponent => self.end(&limit, Event::Reached(Outcome::OnComponent), None),
                Local::Isolated { multiplicity } if multiplicity > 1 => {
                    self.list(limit, multiplicity)
                }
                // The lanes cannot land on a root that is so ill-conditioned.
                Local::Isolated { multiplicity: 1 } if limit.paths.len() == 1 => {
                    if let Ok(Some(landing)) = self.verifier().enclosed_in(&limit.x) {
                        self.land(limit.paths[0].0, depth, landing);
                    }
                }
                _ => {}
            }
        }
        self.retire();
        Ok(())
    }

    fn limits(&mut self, depth: u32, bits: i64) -> Result<Vec<Limit>> {
        let is_due = |runner: &&mut Runner| {
            runner.depth == depth && runner.trend.heading != Heading::Diverging
        };
        let (batch, due) = (self.batch, self.runners.iter_mut().filter(is_due));
        let (on_lanes, mut in_balls): (Vec<_>, Vec<_>) =
            due.partition(|runner| runner.path().is_some() && bits <= TUNING.cauchy_bits_on_lanes);
        let mut circuits = Circuit::on_lanes(
            &batch,
            on_lanes.iter().filter_map(|runner| runner.path().cloned()).collect(),
        )?;
        let around = |runner: &mut &mut Runner| {
            let (mut follower, care) = (Follower::new(&batch), runner.care);
            let accuracy = Magnitude::two_to(-(bits + TUNING.guard_bits).max(3 * i64::from(depth)));
            (Circuit::in_balls(&mut follower, runner.promote(), accuracy, care), follower.work())
        };
        for (circuit, work) in parallel::map(&mut in_balls, around) {
            circuits.push(circuit);
            self.census.ball_work += work;
        }
        let each = on_lanes.iter().chain(&in_balls).zip(&circuits);
        let (indices, circuits): (Vec<_>, Vec<_>) =
            each.filter_map(|(runner, circuit)| Some((runner.index, circuit.as_ref()?))).unzip();

        // One unknown's error can be small by chance, so each takes the largest.
        let blur = |Cycle { members, x }| {
            let limit =
                Limit::new(x, members.iter().map(|&k| (indices[k], members.len())).collect());
            let x = limit.x.iter().map(|x| x.clone().within(limit.accuracy * unit(x))).collect();
            Limit { x, ..limit }
        };
        let mut limits: Vec<Limit> = cycles(&circuits).into_iter().map(blur).collect();
        limits.retain(|limit| limit.accuracy <= Magnitude::two_to(-bits));
        let join = |group: Vec<usize>| {
            let best = group
                .iter()
                .map(|&k| &limits[k])
                .reduce(|a, b| if b.accuracy < a.accuracy { b } else { a })?;
            let paths = group.iter().flat_map(|&k| &limits[k].paths).copied().collect();
            Some(Limit { x: best.x.clone(), accuracy: best.accuracy, paths })
        };
        let firsts = cluster::of_balls(&Vec::from_iter(limits.iter().map(|limit| &limit.x[..])));
        Ok(groups(&firsts, 1).into_iter().filter_map(join).collect())
    }

    /// Lists an isolated root, if all that is known agrees with it.
    pub(super) fn list(&mut self, limit: Limit, multiplicity: usize) {
        let is_same = |root: &Point| {
            root.multiplicity > 1 && root.enclosure().is_some_and(|x| cluster::meet(x, &limit.x))
        };
        // Squaring up can raise the number of paths. A start system that lacks some can lower it.
        let surplus = self.target.equations.len() > limit.x.len();
        let known = self.ledger.roots().find(|root| is_same(root.2)).map(|root| (root.0, root.1));
        if let Some((holder, outcome)) = known {
            let event =
                if surplus { Event::Reached(outcome) } else { Event::Lost(Failure::Jumped) };
            return self.end(&limit, event, Some(holder).filter(|_| surplus));
        }
        let x: Vec<_> = limit.x.iter().map(Disc::from).collect();
        if limit.paths.len() < multiplicity
            || (limit.paths.len() > multiplicity && !surplus)
            || !self.has_room_for(multiplicity)
            || !self.target.is_sharp(&x)
        {
            return;
        }
        let listed = self.target.point(&x, limit.x.clone()).and_then(|root| {
            let mut root = Point { multiplicity: multiplicity as u32, ..root };
            Ok((self.admit_singular(&mut root, &limit, &x)?, root))
        });
        match listed {
            Ok((outcome, root)) => {
                self.end(&limit, Event::Reached(outcome), Some(limit.paths[0].0));
                self.ledger.land(limit.paths[0].0, outcome, root);
            }
            Err(failure) => self.end(&limit, Event::Lost(failure), None),
        }
    }

    /// Where the square system stands in for rounded equations, those have the last word.
    fn admit_singular(
        &self,
        root: &mut Point,
        limit: &Limit,
        x: &[Disc],
    ) -> Result<Outcome, Failure> {
        let Some(given) = &self.target.rounded else { return Ok(Outcome::Singular) };
        match local_structure(
            &balls(given, precision(&limit.x)),
            &limit.x,
            limit.accuracy,
            limit.paths.len(),
        ) {
            Local::Isolated { multiplicity } if multiplicity > 1 => {
                root.multiplicity = multiplicity as u32;
                Ok(Outcome::Singular)
            }
            _ => self.target.admit(root, x),
        }
    }

    fn end(&mut self, limit: &Limit, event: Event, holder: Option<usize>) {
        for &(path, winding) in &limit.paths {
            let entry = &mut self.ledger.entries[path];
            (entry.holder, entry.winding) = (holder.map(|k| k as u32), winding as u32);
            self.ledger.apply(path, event);
        }
    }

    /// Whether one more root of this multiplicity can exist.
    fn has_room_for(&self, multiplicity: usize) -> bool {
        let found = self.multiplicities().filter(|&found| found == multiplicity).count();
        self.census
            .multiplicities
            .as_ref()
            .is_none_or(|known| known.get(&multiplicity).is_some_and(|&roots| found < roots))
    }
}

fn unit(x: &Ball) -> Magnitude {
    x.modulus().max(Magnitude::ONE)
}

fn precision(x: &[Ball]) -> u32 {
    x.iter().map(Ball::bits).max().unwrap_or(0)
}
