//! Cuts a chain at the surfaces' real boundaries (*Clipping* in `docs/proofs.md`).

use certisect_interval::counted::V4;
use certisect_space::Aabb;

use crate::findings::Findings;
use crate::fit::Fitter;
use crate::proof::chain::Chain;
use crate::proof::leg::Leg;
use crate::proof::link::{Link, Proof};
use crate::proof::speck::Content;
use crate::proof::strand::{Side, Strand, Zone, wall_axis, wall_value};
use crate::steer;

#[derive(Clone, Copy, Debug)]
pub(super) struct StretchEnd {
    /// The arc goes on, but could not be followed.
    pub loose: bool,
    /// How far the true end can be from the last node.
    pub error: V4,
}

/// A maximal part of a chain that is not outside the domain.
#[derive(Debug)]
pub(crate) struct Stretch {
    pub(super) legs: Vec<Leg>,
    pub(super) ends: [StretchEnd; 2],
    pub(super) closed: bool,
}

getters!(Stretch; ; legs: [Leg]);

impl Stretch {
    pub fn halves(mut self) -> [Self; 2] {
        let cut = StretchEnd { loose: true, error: V4::ZERO };
        let [start, finish] = if self.closed { [cut; 2] } else { self.ends };
        let second = Self { legs: self.legs.split_off(self.legs.len() / 2), ends: [cut, finish], closed: false };
        [Self { legs: self.legs, ends: [start, cut], closed: false }, second]
    }
}

type Sided = (Leg, Side);

impl Fitter<'_> {
    pub fn clip(&mut self, chain: &Chain, legs: &[Leg], findings: &mut Findings) -> Option<Vec<Stretch>> {
        // The short cut leaves a whole leg astride a wall, which only an exact end cuts back to the domain.
        let is_astride = |leg: &Leg| leg.walls != 0 && leg.band == V4::ZERO;
        let mut found = Findings::default();
        match self.stretches(chain, legs, true, &mut found) {
            Some(stretches) if !stretches.iter().flat_map(|stretch| &stretch.legs).any(is_astride) => {
                findings.append(found);
                Some(stretches)
            }
            _ => self.stretches(chain, legs, false, findings),
        }
    }

    fn stretches(
        &mut self,
        chain: &Chain,
        legs: &[Leg],
        short_cut: bool,
        findings: &mut Findings,
    ) -> Option<Vec<Stretch>> {
        let (domain, closed) = (self.system.domain(), chain.is_closed);
        let mut sided: Vec<Sided> = Vec::with_capacity(legs.len() + 8);
        for &leg in legs {
            self.settings.interrupted().is_none().then_some(())?;
            let link = &chain.links[leg.link];
            if domain.contains(link.claim.union(link.from.enclosure()).union(link.to.enclosure()).inflated(link.slack))
            {
                sided.push((leg, Side::Inside));
            } else if !(short_cut && self.sort_monotone(link, &leg, &mut sided)) {
                self.sort(
                    chain,
                    leg,
                    self.slack(link, &leg),
                    (f64::INFINITY, 0, &mut { steer::SORT_BUDGET }),
                    &mut sided,
                )?;
            }
        }
        let first_outside = sided.iter().position(|(_, side)| *side == Side::Outside);
        if closed {
            sided.rotate_left(first_outside.unwrap_or(0));
        }
        // An arc along a pole is one point, and the arcs that leave it meet there like any others.
        let along_pole: Vec<bool> =
            sided.iter().map(|(leg, side)| *side == Side::Hugging && self.is_along_pole(leg)).collect();
        for ((leg, side), _) in sided.iter_mut().zip(&along_pole).filter(|(_, along)| **along) {
            self.add_graze(chain, &[*leg], findings)?;
            *side = Side::Outside;
        }
        let is_cut = |index: Option<usize>| index.and_then(|index| along_pole.get(index)).is_none_or(|&along| along);
        let (is_whole, mut stretches, mut offset) =
            (first_outside.is_none() && !along_pole.contains(&true), Vec::new(), 0usize);
        for run in sided.split(|(_, side)| *side == Side::Outside) {
            let wraps = closed && first_outside.is_some() && offset + run.len() == sided.len();
            let loose = [is_cut(offset.checked_sub(1)), is_cut(Some(offset + run.len())) && !wraps];
            offset += run.len() + 1;
            if run.is_empty() {
                continue;
            }
            let mut stretch = Stretch {
                legs: run.iter().map(|(leg, _)| *leg).collect(),
                ends: loose.map(|loose| StretchEnd { loose: loose && !(closed && is_whole), error: V4::ZERO }),
                closed: closed && is_whole,
            };
            let is_loose = stretch.ends.iter().all(|end| end.loose);
            let is_graze = !stretch.closed && self.is_graze(&stretch.legs, loose == [false; 2]);
            if is_graze || (is_loose && self.is_motionless(&stretch.legs)) {
                self.add_graze(chain, &stretch.legs, findings)?;
                continue;
            }
            for end in (0..2).filter(|&end| !stretch.closed && !stretch.ends[end].loose).collect::<Vec<_>>() {
                self.trim(chain, &mut stretch, end);
            }
            stretch.legs.retain(|leg| leg.walls != 0 || leg.from.x != leg.to.x);
            if stretch.legs.is_empty() {
                self.add_graze(chain, &run.iter().map(|(leg, _)| *leg).collect::<Vec<_>>(), findings)?;
            } else {
                stretches.push(stretch);
            }
        }
        Some(stretches)
    }

    fn add_graze(&mut self, chain: &Chain, legs: &[Leg], findings: &mut Findings) -> Option<()> {
        for leg in legs {
            let mut sharp = Vec::new();
            self.sort(chain, *leg, V4::ZERO, (f64::INFINITY, 0, &mut { steer::SORT_BUDGET }), &mut sharp)?;
            let possible =
                sharp.iter().filter(|(_, side)| *side != Side::Outside).map(|(leg, _)| (leg, Content::Possible));
            for (leg, content) in [(leg, Content::NearMiss)].into_iter().chain(possible) {
                let (strand, [from, to]) = self.enclose(chain, leg)?;
                findings.add_stretch(self.system, &strand, [from.min(to), from.max(to)], content, &mut self.work);
            }
        }
        Some(())
    }

    /// The short cut for a box in which the arc is monotone in every unknown whose walls are near: its ends decide.
    fn sort_monotone(&self, link: &Link, leg: &Leg, sided: &mut Vec<Sided>) -> bool {
        let Proof::Box(proof) = &link.proof else { return false };
        let (domain, region, slack) = (self.system.domain(), proof.line.region, self.slack(link, leg));
        let unit = |x: V4| (x[link.lead] + leg.shift[link.lead] - region.centre[link.lead]) / region.radius[link.lead];
        let (a, b) = (unit(leg.from.x), unit(leg.to.x));
        let margin = steer::SLIVER
            + (leg.from.error + leg.to.error + self.system.fuzz * 4.0)[link.lead] / region.radius[link.lead];
        let hull = proof.line.hull([a.min(b) - margin, a.max(b) + margin], V4::ZERO).inflated(slack);
        let near = |wall: &usize| (wall_value(&hull, *wall) - wall_value(&domain, *wall)) * wall_axis(*wall).1 <= 0.0;
        if !domain.meets(hull) || !(0..8).any(|wall| near(&wall)) {
            sided.push((*leg, if domain.meets(hull) { Side::Inside } else { Side::Outside }));
            return true;
        }
        let ends = [leg.from.x, leg.to.x].map(|x| Aabb::around(x, self.distance_at(link, leg, x) + slack));
        let (mut walls, mut outside) = (0u8, [false; 2]);
        for wall in (0..8).filter(near) {
            let ((k, inward), value) = (wall_axis(wall), wall_value(&domain, wall));
            let sides = ends.map(|end| [end.lo[k], end.hi[k]].map(|x| (x - value) * inward > 0.0));
            if proof.slope[k].abs() <= proof.slope_spread[k] || sides.iter().any(|[lo, hi]| lo != hi) {
                return false;
            }
            if !(sides[0][0] || sides[1][0]) {
                sided.push((*leg, Side::Outside));
                return true;
            }
            walls |= u8::from(sides[0] != sides[1]) << wall;
            outside = [0, 1].map(|end| outside[end] || !sides[end][0]);
        }
        let at = |node, outside: bool| {
            (Leg { from: node, to: node, ..*leg }, if outside { Side::Outside } else { Side::Inside })
        };
        match outside {
            [false, false] => sided.push((*leg, Side::Inside)),
            [true, true] => return false,
            _ if self.crossing(link, &Leg { walls, ..*leg }, outside[0]).is_none() => return false,
            _ => {
                sided.extend([at(leg.from, outside[0]), (Leg { walls, ..*leg }, Side::Hugging), at(leg.to, outside[1])])
            }
        }
        true
    }

    /// A polynomial that follows a leg to within its error, and the parameters of the leg's two ends.
    fn enclose(&mut self, chain: &Chain, leg: &Leg) -> Option<(Strand, [f64; 2])> {
        let link = &chain.links[leg.link];
        match &link.proof {
            Proof::Band(band) => Some((band.strand.clone(), [leg.from.x, leg.to.x].map(|x| band.strand.parameter(x)))),
            Proof::Box(_) => {
                let guess = self.samples_along(chain, &[*leg], V4::unit(link.lead))?;
                let (draft, distance) = self.enclose_boxes(chain, &[*leg], guess, None)?;
                Some((draft.strand(distance, link.lead), [-1.0, 1.0]))
            }
        }
    }

    /// Appends the parts of a leg that are inside by more than `slack`, outside by more than that, or neither.
    ///
    /// Parts that cannot be told are enclosed again on their own, until the enclosure is as sharp as the slack.
    fn sort(
        &mut self,
        chain: &Chain,
        leg: Leg,
        slack: V4,
        (last_error, depth, budget): (f64, u32, &mut u32),
        sided: &mut Vec<Sided>,
    ) -> Option<()> {
        let link = &chain.links[leg.link];
        *budget = budget.checked_sub(1).filter(|_| depth < steer::SORT_DEPTH)?;
        let Some((strand, [start, finish])) = self.enclose(chain, &leg) else {
            let halves = leg.split(self.cut(link, &leg, 0.5)?);
            return halves
                .into_iter()
                .try_for_each(|half| self.sort(chain, half, slack, (f64::INFINITY, depth + 1, budget), sided));
        };
        let band = (strand.error + strand.rounding() + slack).up();
        let mut zones = strand.zones([start.min(finish), start.max(finish)], &self.system.domain(), band);
        if start > finish {
            zones.reverse();
            zones.iter_mut().for_each(|zone| zone.range.reverse());
        }
        let mut rest = leg;
        for (index, &Zone { range, side, walls }) in zones.iter().enumerate() {
            let mut part = rest;
            if index + 1 < zones.len() {
                let node = self.cut_on(Some(leg.piece), link, &leg, link.lead, strand.point(range[1])[link.lead])?;
                [part, rest] = rest.split(node);
            }
            let hugged = V4::from_fn(|k| f64::from(walls >> (2 * k) & 3 != 0));
            let error = (strand.error * hugged
                / (link.slack * (self.limits.rounding / self.limits.gap) + slack + self.system.fuzz))
                .largest();
            let sharp = error <= 1.0 || error > steer::SHARPER * last_error || matches!(link.proof, Proof::Band(_));
            if side != Side::Hugging || sharp {
                sided.push((Leg { walls, band: (band * 2.0 + strand.error) * hugged, ..part }, side));
            } else if range[1] - range[0] < steer::MOST_OF_LEG {
                self.sort(chain, part, slack, (error, depth + 1, budget), sided)?;
            } else {
                let halves = part.split(self.cut(link, &part, 0.5)?);
                halves
                    .into_iter()
                    .try_for_each(|half| self.sort(chain, half, slack, (error, depth + 1, budget), sided))?;
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests;
