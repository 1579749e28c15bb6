//! Fits the parts of a chain that are in the domain, and tries again where that fails.

use certisect_geometry::Reason;

use crate::findings::Findings;
use crate::fit::Fitter;
use crate::proof::chain::Chain;
use crate::proof::path::Path;
use crate::proof::span::Span;
use crate::steer;

impl Fitter<'_> {
    /// The parts of a chain that are in the domain. Those that only graze it become specks.
    pub fn chain(&mut self, chain: &Chain, paths: &mut Vec<Path>, findings: &mut Findings) {
        let mut outcome = self.fit(chain, 0);
        let missed = |span: &Span| !span.error().is_within(self.limits.tolerance) && !span.may_repeat;
        let failed = !outcome.1.unresolved.is_empty() || outcome.0.iter().flat_map(|path| path.spans()).any(missed);
        if failed && self.system.has_knots() && self.settings.interrupted().is_none() {
            // The likeliest cause is a short visit to another piece.
            let second = self.fit(chain, 3);
            let badness = |(paths, found): &(Vec<Path>, Findings)| {
                (found.unresolved.len(), paths.iter().map(|path| path.error().get()).sum::<f64>())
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
            self.give_up(chain, 0..chain.links().len(), reason, &mut findings);
            Vec::new()
        });
        let (mut pending, mut halvings_left) = (stretches, steer::CHAIN_HALVINGS);
        pending.reverse();
        while let Some(stretch) = pending.pop() {
            match self.path(chain, &stretch) {
                Ok(path) => paths.push(path),
                // One leg that cannot be fitted must not take the whole arc with it.
                Err(Reason::Precision) if stretch.legs().len() > 1 && halvings_left > 0 => {
                    halvings_left -= 1;
                    pending.extend(stretch.halves().into_iter().rev());
                }
                Err(reason) => self.give_up(chain, stretch.legs().iter().map(|leg| leg.link()), reason, &mut findings),
            }
        }
        (paths, findings)
    }
}
