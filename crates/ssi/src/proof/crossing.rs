//! Proves that an arc leaves the domain exactly once, and finds where (*Clipping* in `docs/proofs.md`).

use certisect_interval::counted::{UNIT, V4, below, centred, excess, up};
use certisect_space::Aabb;
use certisect_taylor::Univariate;

use crate::fit::Fitter;
use crate::guess::newton::region_around;
use crate::proof::boxed::BoxProof;
use crate::proof::chain::Chain;
use crate::proof::clip::Stretch;
use crate::proof::leg::Leg;
use crate::proof::link::{Link, Proof};
use crate::proof::node::Mark;
use crate::proof::slices::CORE;
use crate::proof::strand::{wall_axis, wall_value};
use crate::proof::system::enclose::Workspace;
use crate::steer;

impl Fitter<'_> {
    /// How far from `x`, a point of a leg, the solution in its slice can be.
    pub(super) fn distance_at(&self, link: &Link, leg: &Leg, x: V4) -> V4 {
        let distance = match &link.proof {
            Proof::Box(proof)
                if proof.line.region.inner(self.system.fuzz * 2.0).contains(Aabb::around(x + leg.shift, V4::ZERO)) =>
            {
                let jet = self.system.jet(x, true);
                proof.distance(proof.precondition(&[jet.value], jet.noise))
            }
            Proof::Box(_) => V4::splat(f64::INFINITY),
            Proof::Band(band) => {
                let strand = &band.strand;
                (x - strand.point(strand.parameter(x))).abs() + strand.error + strand.rounding()
            }
        };
        (distance + self.system.fuzz).up()
    }

    /// The centre and radius of the arc's derivatives by a parameter that grows with the lead, on and near a leg.
    fn slopes(&self, link: &Link, leg: &Leg, near: V4) -> (V4, V4) {
        match &link.proof {
            Proof::Box(proof) => {
                let monotone = (0..4).all(|k| {
                    leg.walls >> (2 * k) & 3 == 0 || proof.slope[k].abs() > steer::MONOTONE * proof.slope_spread[k]
                });
                let sharper = || {
                    let bounds = Aabb::of_points([leg.from.x + leg.shift, leg.to.x + leg.shift]).inflated(near);
                    let region = region_around(self.system, leg.piece, bounds, link.lead);
                    let inner = BoxProof::new(self.system, region, link.lead, 0.0, &mut Workspace::default())?.0?;
                    let (own, outer) = (inner.line.region.outer(), proof.line.region.outer());
                    (0..self.system.active).all(|k| outer.lo[k] < own.lo[k] && own.hi[k] < outer.hi[k]).then_some(inner)
                };
                let best = if monotone { *proof } else { sharper().unwrap_or(*proof) };
                (best.slope, best.slope_spread)
            }
            Proof::Band(band) => {
                let (strand, lead) = (&band.strand, link.lead);
                let [a, b] = [leg.from.x, leg.to.x].map(|x| strand.parameter(x));
                let (middle, radius) = centred(a.min(b), a.max(b));
                let radius = up(radius + near[lead] / strand.offsets[lead].get(1, 0));
                let parts = strand.offsets.each_ref().map(|offset| offset.restricted([middle, 0.0], [radius, 0.0]));
                let bend =
                    |p: &Univariate| (2..=p.degree()).map(|k| k as f64 * p.get(k, 0).abs()).sum::<f64>() / radius;
                // Restriction rounds a term of degree 15 at most 49 times, and the division once more.
                let spread = V4::from_fn(|k| bend(&parts[k])) + strand.top_slope() * (50.0 * UNIT) + band.slope_error();
                (
                    V4::from_fn(|k| parts[k].get(1, 0) / radius),
                    if middle.abs() + radius <= CORE { spread.up() } else { V4::splat(f64::INFINITY) },
                )
            }
        }
    }

    /// For a leg that moves outwards through each of its walls: how far each unknown can move while the arc moves by
    /// one across a wall, at most.
    fn leverage(&self, link: &Link, leg: &Leg, walls: u8, near: V4) -> Option<[V4; 4]> {
        let (slope, spread) = self.slopes(link, &Leg { walls, ..*leg }, near);
        let direction = (leg.from.tangent[link.lead] + leg.to.tangent[link.lead]).signum();
        let mut leverage = [V4::ZERO; 4];
        for (k, inward) in (0..8).filter(|wall| walls >> wall & 1 == 1).map(wall_axis) {
            let least = excess(-inward * direction * slope[k], spread[k]);
            leverage[k] = if least > 0.0 { ((slope.abs() + spread) * least.recip()).up() } else { return None };
        }
        Some(leverage)
    }

    /// The first point at which a leg reaches one of its walls, going backwards if `backwards`. Only a guess.
    pub(super) fn crossing(&self, link: &Link, leg: &Leg, backwards: bool) -> Option<Mark> {
        let (domain, leg) = (self.system.domain(), if backwards { leg.reversed() } else { *leg });
        let depth = |x: V4, wall: usize| (x[wall / 2] - wall_value(&domain, wall)) * wall_axis(wall).1;
        let reached = (0..8).filter(|&wall| leg.walls >> wall & 1 == 1 && depth(leg.to.x, wall) <= 0.0);
        let nodes: Option<Vec<Mark>> =
            reached.map(|wall| self.cut_on(Some(leg.piece), link, &leg, wall / 2, wall_value(&domain, wall))).collect();
        let progress = |node: &Mark| node.x[link.lead] * leg.from.tangent[link.lead];
        let first = nodes?.into_iter().min_by(|a, b| progress(a).total_cmp(&progress(b)))?;
        Some(Mark { x: first.x.max(domain.lo).min(domain.hi), ..first })
    }

    /// Replaces the legs that hug a wall at one end of a stretch by an exact end, if the arc provably just crosses.
    pub(super) fn trim(&self, chain: &Chain, stretch: &mut Stretch, end: usize) {
        let turn = |legs: &mut Vec<Leg>| {
            if end == 0 {
                legs.reverse();
                legs.iter_mut().for_each(|leg| *leg = leg.reversed());
            }
        };
        turn(&mut stretch.legs);
        if let Some(error) = self.trim_tail(chain, &mut stretch.legs) {
            stretch.ends[end].error = error;
        }
        turn(&mut stretch.legs);
    }

    fn trim_tail(&self, chain: &Chain, legs: &mut Vec<Leg>) -> Option<V4> {
        let start = legs.iter().rposition(|leg| leg.walls == 0)? + 1;
        let (domain, walls) = (self.system.domain(), legs[start..].iter().fold(0, |walls, leg| walls | leg.walls));
        let reaching = |leg: &Leg| self.crossing(&chain.links[leg.link], &Leg { walls, ..*leg }, false);
        let (index, node) = (start..legs.len()).find_map(|index| Some((index, reaching(&legs[index])?)))?;
        let distance = self.distance_at(&chain.links[legs[index].link], &legs[index], node.x);
        let mut leverage = [V4::ZERO; 4];
        for leg in &legs[start..] {
            let own = self.leverage(&chain.links[leg.link], leg, walls, distance * steer::SLOPE_ROOM)?;
            leverage = std::array::from_fn(|k| leverage[k].worst(own[k]));
        }
        // The solution near the node is this far from each wall at most, and the true end is where the first is reached.
        let uncertainty = (0..8).filter(|wall| walls >> wall & 1 == 1).fold(V4::ZERO, |most, wall| {
            let ((k, inward), value) = (wall_axis(wall), wall_value(&domain, wall));
            most.worst(leverage[k] * up((distance[k] - (node.x[k] - value) * inward).max(0.0)))
        });
        let error = (distance + uncertainty).up();
        let length = (error * self.system.pace(legs[index].piece)).largest();
        if !below(length, steer::END_SHARE * self.limits.tolerance + self.limits.rounding) {
            return None;
        }
        legs.truncate(index + 1);
        legs[index].to = node;
        legs[start..].iter_mut().for_each(|leg| (leg.walls, leg.band) = (0, V4::ZERO));
        Some(error)
    }
}

#[cfg(test)]
mod tests;
