//! From chains and strands to splines with proved error bounds: cut at knots, clip to the domain, fit and certify.

mod arc;
mod bridge;
mod certify;
mod clip;
mod crossing;
mod legs;
mod strand;
mod stray;

use certisect_geometry::{Reason, Settings};

pub(crate) use bridge::Step;
use clip::Stretch;

use crate::findings::{Content, Findings, Speck};
use crate::limits::Limits;
use crate::network::{End, Path, Span};
use crate::system::{System, Workspace};
use crate::trace::Chain;
use certisect_interval::counted::{V4, up};
use certisect_space::Aabb;

/// The share of the tolerance that the fit of a proved arc may take. The rest is for joining curves.
const PROVED_SHARE: f64 = 0.75;
/// The same for a contact, whose error counts twice when it is found to repeat another.
const CONTACT_SHARE: f64 = 0.125;

/// How often one chain may be halved in search of the legs that cannot be fitted.
const MAX_HALVINGS: u32 = 32;

pub(crate) struct Fitter<'a> {
    pub system: &'a System<'a>,
    pub limits: Limits,
    pub settings: &'a Settings,
    pub work: Workspace,
}

impl<'a> Fitter<'a> {
    pub fn new(system: &'a System<'a>, limits: Limits, settings: &'a Settings) -> Self {
        Self { system, limits, settings, work: Workspace::default() }
    }

    /// The parts of a chain that are in the domain. Those that only graze it become specks.
    pub fn chain(&mut self, chain: &Chain, paths: &mut Vec<Path>, findings: &mut Findings) {
        let mut outcome = self.fit(chain, 0);
        let missed = |span: &Span| span.error > self.limits.tolerance && !span.may_repeat;
        let failed = !outcome.1.unresolved.is_empty() || outcome.0.iter().flat_map(|path| &path.spans).any(missed);
        if failed && self.system.has_knots() && self.settings.interrupted().is_none() {
            // The likeliest cause is a short visit to another piece.
            let second = self.fit(chain, 3);
            let badness = |(paths, found): &(Vec<Path>, Findings)| {
                (found.unresolved.len(), paths.iter().map(Path::error).sum::<f64>())
            };
            if badness(&second) < badness(&outcome) {
                outcome = second;
            }
        }
        paths.append(&mut outcome.0);
        findings.append(outcome.1);
    }

    fn fit(&mut self, chain: &Chain, halvings: u32) -> (Vec<Path>, Findings) {
        let (mut paths, mut findings) = <(Vec<Path>, Findings)>::default();
        let stretches = self.clip(chain, &self.legs(chain, halvings), &mut findings).ok_or(Reason::Precision);
        let stretches = self.settings.interrupted().map_or(stretches, Err);
        let stretches = stretches.unwrap_or_else(|reason| {
            self.give_up(chain, 0..chain.links.len(), reason, &mut findings);
            Vec::new()
        });
        let (mut pending, mut halvings_left) = (stretches, MAX_HALVINGS);
        pending.reverse();
        while let Some(stretch) = pending.pop() {
            match self.path(chain, &stretch) {
                Ok(path) => paths.push(path),
                // One leg that cannot be fitted must not take the whole arc with it.
                Err(Reason::Precision) if stretch.legs.len() > 1 && halvings_left > 0 => {
                    halvings_left -= 1;
                    pending.extend(stretch.halves().into_iter().rev());
                }
                Err(reason) => self.give_up(chain, stretch.legs.iter().map(|leg| leg.link), reason, &mut findings),
            }
        }
        (paths, findings)
    }

    fn path(&mut self, chain: &Chain, stretch: &Stretch) -> Result<Path, Reason> {
        let mut spans = self.arc(chain, &stretch.legs)?;
        for (side, end) in stretch.ends.into_iter().enumerate() {
            let index = side * (spans.len() - 1);
            if !spans[index].widen(end.error) {
                self.widen_far(&mut spans[index], side, end.error).ok_or(Reason::Precision)?;
            }
            spans[index].contact |= end.loose;
        }
        let ends = [0, 1].map(|end| {
            let (loose, reach) = (stretch.ends[end].loose, chain.to_contacts[end].min(0.25 * self.limits.point_like));
            // Another arc that leaves an edge this near may be the same one.
            let blur = 2.0 * (spans[end * (spans.len() - 1)].speeds.dot(stretch.ends[end].error) + self.system.weld);
            let (reach, to_contact) = if loose { (0.0, 1.1 * reach) } else { (blur, 0.0) };
            End { loose, reach, to_contact, spot: None }
        });
        Ok(Path { spans, closed: stretch.closed, ends, part: 0 })
    }

    /// Pays for an end that is uncertain beyond the span's margin, as it is where a surface's speed vanishes.
    fn widen_far(&mut self, span: &mut Span, end: usize, distance: V4) -> Option<()> {
        let around = Aabb::around(span.params.end(end), (distance + span.margin * 2.0).up());
        let speeds = self.system.image(&around.region(), None, &mut self.work)?.1;
        span.error = up(span.error + speeds.dot(distance * self.system.mask()));
        span.error.is_finite().then_some(())
    }

    /// Reports links as unresolved, or as a speck if they are within the blur of a contact.
    fn give_up(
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
        let radius = (bounds.hi - position).max(position - bounds.lo).truncated().length_up();
        if reason == Reason::Precision && radius <= self.limits.blur.max(self.limits.tolerance) {
            let (piece, content) = (self.system.locate(x), Content::Possible);
            findings.specks.push(Speck { x, piece, position, radius, content });
        } else {
            findings.unresolved.push((bounds, reason));
        }
    }
}
