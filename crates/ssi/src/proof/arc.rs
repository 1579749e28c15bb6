//! From the legs of a chain to a path, and what is proved of it (*Span* in `docs/proofs.md`).

use certisect_geometry::Reason;
use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;

use crate::findings::Findings;
use crate::fit::Fitter;
use crate::fit::pacer::Pacer;
use crate::proof::chain::Chain;
use crate::proof::clip::Stretch;
use crate::proof::leg::Leg;
use crate::proof::link::Proof;
use crate::proof::path::{End, Path};
use crate::proof::span::Span;
use crate::proof::speck::{Content, Speck};
use crate::steer;

impl Fitter<'_> {
    /// The path of a stretch. It is whole if it is a loop, or both its ends are on edges.
    pub fn path(&mut self, chain: &Chain, stretch: &Stretch) -> Result<Path, Reason> {
        let mut spans = self.arc(chain, &stretch.legs)?;
        for (side, end) in stretch.ends.into_iter().enumerate() {
            let index = side * (spans.len() - 1);
            if !spans[index].widen(end.error) {
                self.widen_far(&mut spans[index], side, end.error).ok_or(Reason::Precision)?;
            }
            spans[index].is_arc &= !end.loose;
        }
        let ends = [0, 1].map(|end| {
            let (loose, reach) =
                (stretch.ends[end].loose, chain.stops[end].to_contact.min(0.25 * self.limits.point_like));
            // Another arc that leaves an edge this near may be the same one.
            let blur = 2.0 * (spans[end * (spans.len() - 1)].speeds.dot(stretch.ends[end].error) + self.system.weld);
            let (reach, to_contact) = if loose { (0.0, steer::HYSTERESIS * reach) } else { (blur, 0.0) };
            End { loose, reach, to_contact, spot: None }
        });
        let is_whole = stretch.ends.iter().all(|end| !end.loose);
        Ok(Path { spans, is_whole, closed: stretch.closed, ends, part: 0 })
    }

    /// Pays for an end that is uncertain beyond the span's margin, as it is where a surface's speed vanishes.
    fn widen_far(&mut self, span: &mut Span, end: usize, distance: V4) -> Option<()> {
        let around = Aabb::around(span.params.end(end), (distance + span.margin * 2.0).up());
        let speeds = self.system.image(&around.region(), None, &mut self.work)?.1;
        span.error = span.error + Bound::counted(speeds.dot(distance * self.system.mask()));
        span.error.is_finite().then_some(())
    }

    /// Reports links as unresolved, or as a speck if they are within the blur of a contact.
    pub fn give_up(
        &mut self,
        chain: &Chain,
        links: impl Iterator<Item = usize> + Clone,
        reason: Reason,
        findings: &mut Findings,
    ) {
        let Some(first) = links.clone().next() else { return };
        if self.settings.interrupted().is_some() {
            return findings.unresolved.push((self.system.common_bounds(), reason));
        }
        let boxes = links.map(|link| {
            let link = &chain.links[link];
            let bounds = link.claim.union(link.from.enclosure()).union(link.to.enclosure());
            self.system.safe_bounds(bounds, None, &mut self.work)
        });
        let bounds = boxes.fold(Aabb::EMPTY, Aabb::union);
        let x = self.system.wrap(chain.links[first].from.x);
        let x = x.max(self.system.domain().lo).min(self.system.domain().hi);
        let position = self.system.jet(x, false).position;
        let radius = bounds.farthest_from(position);
        if reason == Reason::Precision && radius.is_within(self.limits.blur.max(self.limits.tolerance)) {
            let (piece, content) = (self.system.locate(x), Content::Possible);
            findings.specks.push(Speck { x, piece, position, radius, content });
        } else {
            findings.unresolved.push((bounds, reason));
        }
    }

    /// Spans for consecutive legs; at least one.
    fn arc(&mut self, chain: &Chain, legs: &[Leg]) -> Result<Vec<Span>, Reason> {
        let is_band = |leg: &Leg| matches!(chain.links[leg.link].proof, Proof::Band(_));
        let together = |a: &Leg, b: &Leg| {
            let smooth = a.piece == b.piece && a.to.x == b.from.x && (a.walls == 0) == (b.walls == 0);
            smooth && (a.link == b.link || !(is_band(a) || is_band(b)))
        };
        let (mut spans, mut length) = (Vec::new(), f64::INFINITY);
        for group in legs.chunk_by(together) {
            let (first, hugging) = (spans.len(), group[0].walls != 0);
            // A curve that is outside by less than the gap is put on the edge, and no fit can undo that.
            let (domain, pace) = (self.system.domain(), self.system.pace(group[0].piece));
            let outside = |x: V4| ((domain.lo - x).max(x - domain.hi).max(V4::ZERO) * pace).sum();
            let moved = group.iter().flat_map(|leg| [leg.from.x, leg.to.x]).map(outside).fold(0.0, f64::max);
            let tolerance = self.limits.tolerance;
            let target =
                if hugging { steer::CONTACT_SHARE * tolerance + 4.0 * moved } else { steer::PROVED_SHARE * tolerance };
            let band = group.iter().fold(V4::ZERO, |band, leg| band.max(leg.band));
            match &chain.links[group[0].link].proof {
                Proof::Band(proof) => {
                    let ends = [group[0].from.x, group[group.len() - 1].to.x];
                    let range = ends.map(|x| proof.strand.parameter(x));
                    self.along_strand(&proof.strand, range, Some(ends), (target, band), &mut spans)?;
                }
                Proof::Box(_) => {
                    let mut pacer = Pacer::new(target, length, self.limits.resolution / steer::SHORTEST_PARTS);
                    self.along_boxes(chain, group, &mut pacer, band, &mut spans)?;
                    length = (steer::NEXT_PIECE_GROWTH * pacer.length).max(0.25 * length.min(self.system.size));
                }
            }
            for span in &mut spans[first..] {
                span.gap = span.gap.min(Bound::counted(span.speeds.dot(band)));
                span.may_repeat = hugging;
                let is_doubtful = self.system.meets_doubtful_weld(span.params.bounds().inflated(span.margin));
                span.is_arc = !hugging && !is_doubtful && span.error.is_within(self.settings.tolerance());
                span.gap = span.gap.at_least(if is_doubtful { self.system.weld } else { 0.0 });
            }
        }
        Ok(spans)
    }
}

#[cfg(test)]
mod tests;
