//! Ends the paths that are left with the roots of the eliminant.
//!
//! As many paths go to a root as its multiplicity, so the number of each outcome is exact. Which
//! path goes where stays unknown, and its record keeps the `t` that it was followed to.

use gpuhc_algebra::Ball;

use super::Endgame;
use super::regular::{Landing, Verifier};
use super::singular::Limit;
use crate::budget::Budget;
use crate::count::Eliminant;
use crate::follow::state::{Event, State};
use crate::solutions::Point;
use crate::tuning::TUNING;
use crate::{Failure, Outcome, cluster, parallel};

/// A root of the eliminant that the equations agree with.
enum Confirmed {
    Regular(Result<Landing, Failure>),
    Singular(usize),
}

impl Endgame<'_> {
    /// Takes its turn, as the count does, and gives whether it has found the roots.
    pub(super) fn eliminate(&mut self, upcoming: Option<u64>) -> bool {
        let eliminant = self.census.eliminant(self.batch.options, upcoming);
        let Some(roots) = eliminant.and_then(|it| self.verifier().confirmed_roots(&it)) else {
            return false;
        };
        // A singular point of the paths may stand for several roots.
        self.ledger.reopen(Outcome::Singular);
        let is_free = |&k: &usize| !matches!(self.ledger.entries[k].course.state, State::Ended(_));
        let mut free: Vec<_> = (0..self.ledger.entries.len()).rev().filter(is_free).collect();
        let mut known: Vec<_> = self.ledger.roots().map(|(k, _, root)| (k, root.clone())).collect();
        for (x, root) in roots {
            match root {
                Confirmed::Regular(landing) => {
                    let same = known.iter().position(|(_, root)| self.may_be_at(root, &x));
                    let path = same.map(|at| known.swap_remove(at).0);
                    let Some(path) = path.or_else(|| free.pop()) else { break };
                    let (t, winding) =
                        (self.ledger.entries[path].t, self.ledger.entries[path].winding);
                    match landing {
                        Ok(Landing { outcome, root, .. }) => self.ledger.land(path, outcome, root),
                        Err(failure) => self.ledger.apply(path, Event::Lost(failure)),
                    }
                    (self.ledger.entries[path].t, self.ledger.entries[path].winding) = (t, winding);
                }
                Confirmed::Singular(multiplicity) => {
                    let paths = free.split_off(free.len().saturating_sub(multiplicity));
                    self.list(
                        Limit::new(x, paths.into_iter().map(|path| (path, 0)).collect()),
                        multiplicity,
                    );
                }
            }
        }
        self.ledger.compare();
        self.retire();
        self.census.eliminated = true;
        true
    }

    fn may_be_at(&self, root: &Point, x: &[Ball]) -> bool {
        let disc = |(&value, &unit): (&_, &i32)| {
            Ball::from_complex(value, 128)
                .within(root.radius(value).into())
                .shifted(-i64::from(unit))
        };
        let discs: Vec<_> = root.x.iter().zip(&self.target.units).map(disc).collect();
        cluster::meet(root.enclosure().unwrap_or(&discs), x)
    }
}

impl Verifier<'_> {
    /// All roots, with as many bits as it takes to confirm each.
    fn confirmed_roots(&self, eliminant: &Eliminant) -> Option<Vec<(Vec<Ball>, Confirmed)>> {
        let options = self.batch.options;
        let stop = || options.is_cancelled();
        let budget =
            &mut Budget::new(TUNING.count_limit.saturating_mul(options.effort.into()), &stop);
        let precisions = (0..5).rev().map(|halvings| options.bits_allowed() >> halvings);
        for bits in precisions.filter(|&bits| bits >= 128) {
            let Some(roots) = eliminant.roots(bits, budget).ok()? else { continue };
            let confirm = |(x, multiplicity): (Vec<Ball>, usize)| {
                self.confirm(&x, multiplicity).map(|root| (x, root)).ok_or(())
            };
            if let Ok(roots) = parallel::try_map(roots, confirm) {
                return Some(roots);
            }
        }
        None
    }

    fn confirm(&self, x: &[Ball], multiplicity: usize) -> Option<Confirmed> {
        match multiplicity {
            _ if !self.is_sharp(x) => None,
            1 => self.enclosed_in(x).transpose().map(Confirmed::Regular),
            _ => (self.target.rounded.is_some() || self.target.may_vanish(x))
                .then_some(Confirmed::Singular(multiplicity)),
        }
    }
}
