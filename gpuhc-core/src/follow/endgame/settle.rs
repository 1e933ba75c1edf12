//! Decides, at a checkpoint, which paths are at infinity and which at a singular point.

use super::{Endgame, LEAST_INFINITY, MOST_CONDITION, Pursuit};
use crate::Result;
use crate::follow::Fate;
use crate::follow::cauchy::{self, Centroid};
use crate::follow::target::{Target, accuracy};
use crate::follow::trend::Heading;
use crate::multiplicity::Local;
use crate::path::size;

/// At each level of care, Cauchy's integral waits for this `t`: regular roots that are close
/// together look like one singular root until the paths part.
const SINGULAR_DEPTH: [f64; 3] = [2e-6, 2e-12, 2e-20];
/// The relative error at which the integral is believed.
const SINGULAR_ACCURACY: f64 = 1e-14;

impl Endgame<'_, '_> {
    /// Gives a fate to the paths whose trend is beyond doubt, or is all there will be at `last`,
    /// and returns the others. All are at `t`, but for those that have leapt further.
    pub(super) fn settle(
        &mut self,
        mut pursuits: Vec<Pursuit>,
        t: f64,
        last: bool,
    ) -> Result<Vec<Pursuit>> {
        let (mut finite, mut circuits) = (Vec::new(), Vec::new());
        // A path winds as often as its cycle has paths, and a cycle that failed is retracked whole.
        let fellows = if self.leg.care > 0 { self.ends.len() } else { 0 };
        for pursuit in &pursuits {
            let Pursuit { index, path, trend, .. } = pursuit;
            // A large root looks like infinity until `t` is as small as the root is sensitive.
            let Target { resolution, reach, grain, .. } = self.targets[path.route];
            let size = size(&path.x);
            let far = (path.t < resolution && size > LEAST_INFINITY)
                || size * resolution * resolution > 1.0;
            let beyond = (far && size > reach) || path.condition > MOST_CONDITION;
            let deep = t < SINGULAR_DEPTH[usize::from(self.leg.care)].min(0.02 * grain)
                || path.condition > MOST_CONDITION;
            let integrate = match trend.heading {
                Heading::Diverging | Heading::Growing => {
                    let steady = trend.heading == Heading::Diverging;
                    let sure = match last {
                        true => beyond || (steady && size > reach),
                        false => beyond && steady,
                    };
                    self.ends[*index].fate = if sure { Fate::Diverged } else { Fate::Failed };
                    false
                }
                Heading::Converging => deep || last,
                // With many windings, a path takes too long to show a steady rate.
                Heading::Slowing | Heading::Unclear => {
                    (deep && t < 1e-11 && path.condition < 1e18) || last
                }
            };
            if integrate && path.t == t {
                finite.push(pursuit);
                circuits.push((path.clone(), trend.most_windings(fellows)));
            }
        }
        let ends = cauchy::integrate(&self.batch, circuits, t, self.leg)?;
        let limit = if last { 1e4 * SINGULAR_ACCURACY } else { SINGULAR_ACCURACY };
        for (Pursuit { index, path, .. }, end) in finite.into_iter().zip(ends) {
            let target = &self.targets[path.route];
            if let Some(end) =
                end.filter(|end| accuracy(&end.x) < limit && is_root(end, target, last))
            {
                (self.ends[*index].fate, self.ends[*index].x) = (Fate::Singular, end.x);
            }
        }
        let fate = |pursuit: &Pursuit| self.ends[pursuit.index].fate;
        if !last {
            self.escaped.extend(pursuits.extract_if(.., |pursuit| fate(pursuit) == Fate::Diverged));
        }
        pursuits.retain(|pursuit| fate(pursuit) == Fate::Failed);
        Ok(pursuits)
    }
}

/// Around a cluster of roots, or some of the paths to a multiple one, the centroid is no root. Where
/// the equations are flat it can pass for one, but its terms do not cancel or its multiplicity is
/// too low for its cycle. `last` gives it the benefit of the doubt.
fn is_root(Centroid { x, windings }: &Centroid, target: &Target, last: bool) -> bool {
    // Squaring up can lengthen a cycle.
    let paths = if target.surplus { 1 } else { *windings };
    match target.structure(x, paths) {
        Local::Isolated { multiplicity } if multiplicity < paths => false,
        Local::Undecided => last,
        _ => last || target.surplus || target.holds_at(x),
    }
}
