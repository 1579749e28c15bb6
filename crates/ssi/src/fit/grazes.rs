//! Judges which legs only graze the domain. Either answer is sound, since a graze is covered by specks.

use certisect_interval::counted::V4;

use crate::fit::Fitter;
use crate::proof::leg::Leg;
use crate::proof::link::Link;
use crate::steer;

impl Fitter<'_> {
    /// How near a wall counts as on it: a gap where the leg runs along the wall, and rounding where it crosses.
    pub fn slack(&self, link: &Link, leg: &Leg) -> V4 {
        let pace = self.system.pace(leg.piece());
        let [first, last] = [leg.from(), leg.to()].map(|node| (node.tangent * pace).normalised());
        let steep = |k: usize| first[k].min(last[k]) > steer::STEEP || first[k].max(last[k]) < -steer::STEEP;
        V4::from_fn(|k| link.slack[k] * if steep(k) { self.limits.rounding / self.limits.gap } else { 1.0 })
    }

    /// Whether legs only touch the domain, for no longer than a curve of ordinary curvature stays within the gap.
    ///
    /// An arc that `returns` through the walls that it came by may touch them to a higher order.
    pub fn is_graze(&self, legs: &[Leg], returns: bool) -> bool {
        let (limits, size) = (&self.limits, self.system.size);
        let is_flat = returns && legs.iter().all(|leg| leg.walls() == legs[0].walls());
        let flat = if is_flat { steer::FLAT_GRAZE * (limits.rounding * size * size).cbrt() } else { 0.0 };
        let longest = limits.tolerance.max(steer::GRAZE * (limits.gap * size).sqrt()).max(flat).min(limits.point_like);
        legs.iter().all(|leg| leg.walls() != 0) && legs.iter().map(Leg::length).sum::<f64>() <= longest
    }

    /// Where in model space a point of a leg is, once it is put within the domain.
    fn place(&self, leg: &Leg, x: V4) -> V4 {
        let domain = self.system.domain();
        self.system.jet_on(leg.piece(), x.max(domain.lo).min(domain.hi), false).position
    }

    pub fn is_along_pole(&self, leg: &Leg) -> bool {
        let motion = || (self.place(leg, leg.to().x) - self.place(leg, leg.from().x)).length();
        leg.length() > self.limits.speck() && motion() < self.limits.speck().min(steer::SLIVER * leg.length())
    }

    /// Whether legs go nowhere in model space, as they do just beside a pole.
    pub fn is_motionless(&self, legs: &[Leg]) -> bool {
        let start = self.place(&legs[0], legs[0].from().x);
        legs.iter().all(|leg| (self.place(leg, leg.to().x) - start).length() <= 4.0 * self.limits.speck())
    }
}
