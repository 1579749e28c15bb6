//! Spans along strands, and the gaps of those that are contacts (*Span* and *Separation* in `docs/proofs.md`).

use std::array::from_fn;

use certisect_geometry::Reason;
use certisect_interval::counted::{UNIT, V4};
use certisect_taylor::Univariate;

use crate::findings::Findings;
use crate::fit::Fitter;
use crate::guess::hermite::NODES;
use crate::proof::bezier::Chebyshev;
use crate::proof::cell::Cell;
use crate::proof::certify::Sample;
use crate::proof::path::{End, Path};
use crate::proof::span::Span;
use crate::proof::strand::Strand;
use crate::proof::system::Piece;
use crate::proof::trail::Contact;
use crate::steer;

impl Fitter<'_> {
    /// One span that stands for a stretch of a strand. It starts and finishes exactly at the `pins` that are given.
    pub fn strand_span(
        &mut self,
        strand: &Strand,
        [from, to]: [f64; 2],
        pins: [Option<V4>; 2],
        band: V4,
    ) -> Option<Span> {
        let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
        let samples = from_fn(|index| {
            let t = [from, middle + half * NODES[1], middle + half * NODES[2], to][index];
            let x = [pins[0], None, None, pins[1]][index].unwrap_or_else(|| strand.point(t));
            self.sample(&self.system.jet_on(strand.piece, x, false), x, strand.derivative(t) * half)
        });
        let draft = self.draft(strand.piece, samples, self.snap(strand.piece), Some(band))?;
        let lever = strand.centre - draft.powers.centre;
        let exact: [Univariate; 4] =
            from_fn(|k| strand.offsets[k].restricted([middle, 0.0], [half, 0.0]).shifted(lever[k]));
        // The ends of the range are uncertain by the rounding of `middle ± half`, and of finding them from a node.
        let lead = strand.lead;
        let blur = 4.0 * (UNIT + strand.rounding()[lead] / strand.top_slope()[lead].max(steer::TINY));
        let rounding = lever.abs() * UNIT + strand.top_slope() * blur.min(2.0);
        self.span(&draft, (Chebyshev::new(&exact, Some(&draft.powers)).bound() + strand.error + rounding).up())
    }

    /// A contact strand as a path with two loose ends.
    pub fn contact(&mut self, contact: &Contact, paths: &mut Vec<Path>, findings: &mut Findings) {
        let Contact { strand, range, kind, residual, overshoot, stray, breadth, .. } = contact;
        let slack = self.system.steps(strand.piece, steer::CONTACT_SLACK * self.limits.gap);
        let mut spans = Vec::new();
        let accuracy = (steer::CONTACT_SHARE * self.limits.tolerance, strand.error + slack);

        let mut outcome = self.along_strand(strand, *range, None, accuracy, &mut spans);
        if outcome == Err(Reason::Precision) && self.limits.is_coarse() {
            // A contact too broad to be enclosed as a span is drawn without width, and its solutions go into specks.
            let position = |t: f64| self.system.jet_on(strand.piece, strand.point(t), false).position;
            let count =
                (2.0 * (position(range[0]) - position(range[1])).length() / breadth).clamp(1.0, steer::CONTACT_BEADS);
            findings.add_beads(
                self.system,
                strand,
                *range,
                (count as usize, self.system.piece_box(strand.piece)),
                &mut self.work,
            );
            spans.clear();
            let thin = Strand { error: V4::ZERO, ..strand.clone() };
            outcome = self.along_strand(&thin, *range, None, accuracy, &mut spans);
            if outcome == Err(Reason::Precision) {
                return;
            }
        }
        for span in &mut spans {
            let widest = self.limits.widest_contact().max(2.0 * span.error.get());
            (span.kind, span.may_repeat) = (*kind, true);
            span.breadth = (span.breadth + stray.get()).max(*breadth);
            let apart = self.system.separation_along(|| span.model.track(span.error.get()), *residual, widest);
            (span.gap, span.error) = (span.gap.min(apart + *overshoot), span.error + *stray);
            if !span.gap.is_within(steer::WIDEST_GAPS * widest) {
                outcome = outcome.and(Err(Reason::Degenerate));
                break;
            }
        }
        if let Err(reason) = outcome {
            let cell = Cell { bounds: strand.bounds(*range), piece: strand.piece };
            return findings.give_up(self.system, cell, reason, &mut self.work);
        }

        let end = |span: &Span| End::loose(steer::OVERLAPPING * span.error.get());
        let ends = [end(&spans[0]), end(&spans[spans.len() - 1])];
        paths.push(Path::new(spans, ends, 0));
    }

    /// A span through any samples, which stands for no solutions. `None` unless the surfaces are proved close along it.
    pub fn free_span(&mut self, piece: Piece, samples: [Sample; 4]) -> Option<Span> {
        let draft = self.draft(piece, samples, self.snap(piece), Some(V4::ZERO))?;
        let (span, widest) = (self.span(&draft, V4::ZERO)?, self.limits.widest_contact());
        let gap = self.system.separation_along(|| span.model.track(draft.drift), draft.residual.bound(), widest);
        gap.is_within(steer::WIDEST_GAPS * widest.max(span.error.get())).then_some(Span { gap, ..span })
    }
}
