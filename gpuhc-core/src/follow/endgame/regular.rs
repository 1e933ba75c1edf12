//! Verifies the end of a path as a regular root: on the lanes, and with more bits where that fails.

use gpuhc_algebra::{Ball, Magnitude};

use super::Endgame;
use crate::backend::multiprecision::{self, Enclosure, Follower};
use crate::backend::{Batch, Precision};
use crate::follow::Target;
use crate::follow::disc::Disc;
use crate::path::{Leg, Path, Rung};
use crate::solutions::Point;
use crate::tuning::TUNING;
use crate::{Certificate, Failure, Outcome, cluster, parallel};

/// A verified root of the square system.
pub(super) struct Landing {
    pub outcome: Outcome,
    pub root: Point,
    /// The bits that it took, if the lanes were not enough.
    pub bits: u32,
}

/// `Ok(None)` where there is no regular root.
type Verdict = Result<Option<Landing>, Failure>;

pub(super) struct Verifier<'a> {
    pub batch: Batch<'a>,
    pub target: &'a Target,
}

impl<'a> Endgame<'a> {
    pub(super) fn verifier(&self) -> Verifier<'a> {
        Verifier { batch: self.batch, target: self.target }
    }
}

impl Verifier<'_> {
    /// The verdict on each path that has landed, and the work in ball arithmetic.
    pub fn verify(&self, mut paths: Vec<&mut Path>) -> (Vec<Verdict>, u64) {
        self.batch.refine(&mut paths, Leg::direct(0, Rung::Double), Precision::Double);
        self.batch.verify(&mut paths);
        let mut verdicts: Vec<_> = paths.iter().map(|path| self.on_lanes(path)).collect();
        let open: Vec<_> = verdicts
            .iter_mut()
            .zip(&paths)
            .filter(|(verdict, _)| matches!(verdict, Ok(None)))
            .collect();
        let in_balls = |(verdict, path): (&mut Verdict, &&mut Path)| {
            let mut follower = Follower::new(&self.batch);
            *verdict = self.in_balls(&mut follower, path);
            follower.work()
        };
        let work = parallel::map(open, in_balls).into_iter().sum();
        (verdicts, work)
    }

    /// The verdict on where a path in ball arithmetic is heading.
    pub fn land(&self, follower: &mut Follower, point: &multiprecision::Point) -> Verdict {
        follower
            .land(point, &|x| self.is_sharp(x))?
            .map(|enclosure| self.report(enclosure))
            .transpose()
    }

    /// The verdict on a root that something else has enclosed.
    pub fn enclosed_in(&self, x: &[Ball]) -> Verdict {
        let sizes: Vec<_> = x.iter().map(|x| x.modulus() + Magnitude::ONE).collect();
        let bits = x.iter().map(Ball::bits).max().unwrap_or(0);
        let enclosure =
            Follower::new(&self.batch)
                .enclose(x.to_vec(), bits, (&sizes, 0.01.into()), &|x| self.is_sharp(x));
        let same = enclosure.ok().flatten().filter(|enclosure| cluster::meet(&enclosure.x, x));
        same.map(|enclosure| self.report(enclosure)).transpose()
    }

    fn on_lanes(&self, path: &Path) -> Verdict {
        let x: Vec<_> = path.x.iter().map(Disc::from).collect();
        let balls = || Vec::from_iter(path.x.iter().map(|x| x.ball(x.error)));
        let surplus = self.target.has_surplus();
        if !path.converged
            || self.batch.options.digits > 0
            || !self.target.is_sharp(&x)
            || (surplus && self.target.may_vanish(&balls()))
        {
            return Ok(None);
        }
        let root = Point { condition: path.norm_condition, ..self.target.point(&x, Vec::new())? };
        self.judge(root, &x, !surplus, 0).map(Some)
    }

    fn in_balls(&self, follower: &mut Follower, path: &Path) -> Verdict {
        let x: Vec<_> = path.x.iter().map(|x| x.ball(0.0)).collect();
        let sizes: Vec<_> = x.iter().map(|x| x.modulus() + Magnitude::ONE).collect();
        let enclosure = follower.enclose(x, 128, (&sizes, 0.01.into()), &|x| self.is_sharp(x))?;
        enclosure.map(|enclosure| self.report(enclosure)).transpose()
    }

    /// Surplus equations hold only if they still may at a far higher precision.
    pub fn is_sharp(&self, x: &[Ball]) -> bool {
        let bits = self.target.bits(TUNING.surplus);
        let is_exact = |x: &Ball| x.radius() <= x.modulus().max(Magnitude::ONE).shifted(-bits);
        self.target.is_sharp(&Vec::from_iter(x.iter().map(Disc::from)))
            && (!self.target.has_surplus() || x.iter().all(is_exact) || !self.target.may_vanish(x))
    }

    fn report(&self, Enclosure { x: balls, condition }: Enclosure) -> Result<Landing, Failure> {
        let x: Vec<_> = balls.iter().map(Disc::from).collect();
        let holds = !self.target.has_surplus() || self.target.may_vanish(&balls);
        let bits = balls.iter().map(Ball::bits).max().unwrap_or(0);
        self.judge(Point { condition, ..self.target.point(&x, balls)? }, &x, holds, bits)
    }

    /// `holds` is whether the equations as given do, exactly.
    fn judge(
        &self,
        mut root: Point,
        x: &[Disc],
        holds: bool,
        bits: u32,
    ) -> Result<Landing, Failure> {
        let outcome = match &self.target.rounded {
            _ if holds => Outcome::Regular,
            Some(_) => self.target.admit(&mut root, x)?,
            None => Outcome::Extraneous,
        };
        if self.batch.options.certify && !self.target.has_surplus() {
            let radius = root.x.iter().map(|&x| root.radius(x)).fold(0.0, f64::max);
            let real = Some(root.real).filter(|&real| self.target.real || !real);
            root.details.get_or_insert_default().certificate =
                Some(Certificate { distinct: true, real, radius });
        }
        Ok(Landing { outcome, root, bits })
    }
}
