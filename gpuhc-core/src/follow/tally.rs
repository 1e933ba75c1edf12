//! Turns the ends of one instance's paths into roots, and finds the paths that are in doubt.

use std::borrow::Cow;

use num_complex::Complex64;

use super::target::{Target, accuracy};
use super::{End, Fate};
use crate::Outcome;
use crate::cluster::{clusters, crowded};
use crate::multiplicity::Local;
use crate::path::Coordinate;
use crate::solutions::{Findings, Point};
use crate::symmetry::Orbits;

/// Singular ends this near are one point, whatever their estimated errors.
const SINGULAR_GAP: f64 = 1e-13;
/// The equations can be flat to working precision this far from a multiple root.
const FLAT_RADIUS: f64 = 0.05;
/// Paths outside a cluster that are allowed for. Each makes a component dearer to recognise.
const MOST_STRAYS: usize = 64;

pub(super) struct Tally {
    pub findings: Findings,
    /// Indices into the ends.
    pub doubtful: Vec<usize>,
}

pub(super) fn tally(tracked: &[End], orbits: &Orbits, target: &Target) -> Tally {
    let mut ends = Cow::Borrowed(tracked);
    let mut origins = Vec::new();
    for (k, flip) in orbits.images() {
        let mut end = tracked[k].clone();
        [&mut end.x, &mut end.entry].into_iter().for_each(|x| flip.apply(x));
        ends.to_mut().push(end);
        origins.push(k);
    }
    // More care would give no more digits, so these paths fail without being in doubt.
    let blind = tracked.iter().any(End::is_past_precision);
    let outcome = |end: &End| match end.fate {
        Fate::Diverged if blind => Outcome::Failed,
        Fate::Diverged => Outcome::AtInfinity,
        Fate::Dropped => Outcome::Dropped,
        Fate::Cancelled => Outcome::Cancelled,
        Fate::Regular | Fate::Singular | Fate::Failed => Outcome::Failed,
    };
    let mut sheet = Sheet {
        ends: &ends,
        target,
        findings: Findings { outcomes: ends.iter().map(outcome).collect(), ..Findings::default() },
        doubtful: (0..ends.len())
            .filter(|&k| ends[k].fate == Fate::Failed || ends[k].merged)
            .collect(),
    };
    sheet.compare_entries();
    sheet.list_roots();

    let Sheet { findings, mut doubtful, .. } = sheet;
    for k in doubtful.iter_mut().filter(|k| **k >= tracked.len()) {
        *k = origins[*k - tracked.len()];
    }
    doubtful.sort_unstable();
    doubtful.dedup();
    Tally { findings, doubtful }
}

struct Sheet<'a, 't> {
    ends: &'a [End],
    target: &'a Target<'t>,
    findings: Findings,
    doubtful: Vec<usize>,
}

impl Sheet<'_, '_> {
    /// A path that jumped to one bound for infinity has lost its root, and shows it only here.
    fn compare_entries(&mut self) {
        let entered: Vec<_> =
            (0..self.ends.len()).filter(|&k| !self.ends[k].entry.is_empty()).collect();
        let points: Vec<_> = entered.iter().map(|&k| &self.ends[k].entry[..]).collect();
        self.doubtful.extend(crowded(&points).into_iter().map(|k| entered[k]));
        for (k, first) in clusters(&points).into_iter().enumerate() {
            if k != first && self.ends[entered[k]].fate == Fate::Diverged {
                self.findings.outcomes[entered[k]] = Outcome::Failed;
            }
        }
    }

    fn list_roots(&mut self) {
        let finite: Vec<_> = (0..self.ends.len()).filter(|&k| self.ends[k].is_finite()).collect();
        let blur = |end: &End| {
            let blurred = |x: &Coordinate| Coordinate {
                error: x.error + SINGULAR_GAP * (1e-3 + x.value.l1_norm()),
                ..*x
            };
            if end.fate == Fate::Singular {
                end.x.iter().map(blurred).collect()
            } else {
                Vec::new()
            }
        };
        let blurred: Vec<_> = finite.iter().map(|&k| blur(&self.ends[k])).collect();
        let points = finite
            .iter()
            .zip(&blurred)
            .map(|(&k, x)| if x.is_empty() { &self.ends[k].x[..] } else { x });
        let mut members: Vec<_> =
            clusters(&points.collect::<Vec<_>>()).into_iter().zip(finite).collect();
        members.sort_unstable();
        let paths: Vec<_> = members.iter().map(|member| member.1).collect();
        let mut rest = &paths[..];
        self.findings.points.reserve(paths.len());
        for size in members.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len) {
            let cluster;
            (cluster, rest) = rest.split_at(size);
            match cluster.iter().all(|&k| self.ends[k].fate == Fate::Regular) {
                true => self.regular(cluster),
                false => self.singular(cluster),
            }
        }
    }

    /// One path belongs to a regular root. Any more have jumped, and stay failed.
    fn regular(&mut self, cluster: &[usize]) {
        if cluster.len() > 1 {
            self.doubtful.extend(cluster);
        }
        let end = &self.ends[cluster[0]];
        if !self.target.admits(&end.x, end.condition) {
            self.findings.outcomes[cluster[0]] = Outcome::Extraneous;
        } else {
            self.findings.outcomes[cluster[0]] = Outcome::Regular;
            self.findings.points.push(point(&end.x, 1));
        }
    }

    /// As many paths end on an isolated root as its multiplicity, and the local algebra must agree.
    fn singular(&mut self, cluster: &[usize]) {
        let ends = cluster.iter().map(|&k| &self.ends[k].x);
        let Some(x) = ends.min_by(|a, b| accuracy(a).total_cmp(&accuracy(b))) else { return };
        let unsettled =
            self.ends.iter().filter(|end| matches!(end.fate, Fate::Failed | Fate::Cancelled));
        let most = cluster.len() + unsettled.take(MOST_STRAYS).count();
        // Paths that seem to end nearby may belong here. Only more than those show a component.
        let nearby = self.ends.iter().filter(|end| end.is_finite() && is_near(&end.x, x));
        let strays = nearby.count().saturating_sub(cluster.len()).min(MOST_STRAYS);
        let (outcome, explained) = match self.target.structure(x, most + strays) {
            Local::OnComponent => (Outcome::OnComponent, cluster.len()),
            // Unless half of its paths are here, it may be only near a root of higher multiplicity.
            Local::Isolated { multiplicity } if multiplicity > most.min(2 * cluster.len()) => {
                (Outcome::Failed, 0)
            }
            Local::Isolated { multiplicity: 0 } | Local::Undecided => (Outcome::Failed, 0),
            // Distinct roots that are too tiny to tell from 0 pass for a multiple root there.
            Local::Isolated { .. } if !self.target.surplus && !self.target.holds_at(x) => {
                (Outcome::Failed, 0)
            }
            Local::Isolated { multiplicity } => {
                self.findings.points.push(point(x, multiplicity));
                // Squaring up can raise a multiplicity.
                let squared_up = self.target.surplus && multiplicity > 1;
                let outcome = if multiplicity > 1 { Outcome::Singular } else { Outcome::Regular };
                (outcome, if squared_up { cluster.len() } else { multiplicity.min(cluster.len()) })
            }
        };
        cluster[..explained].iter().for_each(|&k| self.findings.outcomes[k] = outcome);
        if explained < cluster.len() {
            self.doubtful.extend(cluster);
        }
    }
}

fn is_near(a: &[Coordinate], b: &[Coordinate]) -> bool {
    let radius = |x: &Coordinate| FLAT_RADIUS * x.value.l1_norm().max(1.0);
    a.iter().zip(b).all(|(a, b)| (a.value - b.value).l1_norm() <= radius(b))
}

/// Rounds to `f64`, and sets to 0 what is only error.
fn point(x: &[Coordinate], multiplicity: usize) -> Point {
    // A large error lies along one direction of the whole point, so it excuses no single part.
    let doubt = |x: &Coordinate, most: f64| x.tolerance().min(most * x.value.l1_norm().max(1.0));
    let real = x.iter().all(|x| x.value.im.abs() <= doubt(x, 1e-7));
    let clean = |x: &Coordinate| {
        let size = x.value.l1_norm();
        let dust = if size <= doubt(x, 1e-12) {
            size
        } else {
            x.tolerance().min(8.0 * f64::EPSILON * size)
        };
        let part = |part: f64| if part.abs() <= dust { 0.0 } else { part };
        Complex64::new(part(x.value.re), if real { 0.0 } else { part(x.value.im) })
    };
    Point { x: x.iter().map(clean).collect(), multiplicity, certificate: None }
}
