//! From chains and strands to splines with proved error bounds: cut at knots, clip to the domain, fit and certify.

mod arc;
mod bridge;
mod certify;
mod clip;
mod crossing;
mod legs;
mod strand;

use certisect_geometry::{Reason, Settings};

pub(crate) use bridge::Step;

use crate::findings::Findings;
use crate::limits::Limits;
use crate::network::{End, Path, Span};
use crate::system::{System, Workspace};
use crate::trace::Chain;

/// The share of the tolerance that the fit of a proved arc may take. The rest is for joining curves.
const PROVED_SHARE: f64 = 0.75;
/// The same for a contact, whose error counts twice when it is found to repeat another.
const CONTACT_SHARE: f64 = 0.125;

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
        findings.append(&mut outcome.1);
    }

    fn fit(&mut self, chain: &Chain, halvings: u32) -> (Vec<Path>, Findings) {
        let (mut paths, mut findings) = <(Vec<Path>, Findings)>::default();
        let stretches = match self.settings.interrupted() {
            Some(reason) => Err(reason),
            None => self.clip(chain, self.legs(chain, halvings), &mut findings).ok_or(Reason::Precision),
        };
        let stretches = stretches.unwrap_or_else(|reason| {
            self.give_up(chain, 0..chain.links.len(), reason, &mut findings);
            Vec::new()
        });
        for stretch in stretches {
            let spans = self.arc(chain, &stretch.legs).and_then(|mut spans| {
                for (index, end) in [0, spans.len() - 1].into_iter().zip(stretch.ends) {
                    spans[index].widen(end.error).then_some(()).ok_or(Reason::Precision)?;
                    spans[index].contact |= end.loose;
                }
                Ok(spans)
            });
            match spans {
                Ok(spans) => {
                    let ends = [0, 1].map(|end| {
                        let (loose, reach) =
                            (stretch.ends[end].loose, 1.1 * chain.to_contacts[end].min(0.25 * self.limits.point_like));
                        End { loose, reach: 0.0, to_contact: if loose { reach } else { 0.0 }, spot: None }
                    });
                    paths.push(Path { spans, closed: stretch.closed, ends, part: 0 });
                }
                Err(reason) => self.give_up(chain, stretch.legs.iter().map(|leg| leg.link), reason, &mut findings),
            }
        }
        (paths, findings)
    }

    fn give_up(&mut self, chain: &Chain, links: impl Iterator<Item = usize>, reason: Reason, findings: &mut Findings) {
        let boxes = links.map(|link| {
            let link = &chain.links[link];
            let bounds = link.claim.union(link.from.enclosure()).union(link.to.enclosure());
            self.system.safe_bounds(bounds, None, &mut self.work)
        });
        findings.unresolved.extend(boxes.reduce(crate::space::Aabb::union).map(|bounds| (bounds, reason)));
    }
}
