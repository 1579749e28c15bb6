//! Fits spans to polynomial strands, and to the straight stretches that lead into a contact point.

use std::array::from_fn;

use certisect_geometry::Reason;

use super::arc::Pacer;
use super::{CONTACT_SHARE, Fitter};
use crate::bezier::{Chebyshev, NODES};
use crate::findings::{Contact, Findings};
use crate::network::{End, Path, Span};
use certisect_interval::counted::{UNIT, V4, below, up};
use certisect_taylor::Univariate;

use crate::strand::Strand;
use crate::system::Piece;

impl Fitter<'_> {
    /// Appends spans over `range`, which may run backwards. They start and finish exactly at `ends`, if given.
    pub(super) fn along_strand(
        &mut self,
        strand: &Strand,
        [start, finish]: [f64; 2],
        ends: Option<[V4; 2]>,
        (target, band): (f64, V4),
        spans: &mut Vec<Span>,
    ) -> Result<(), Reason> {
        // A contact's own width is no reason for shorter spans.
        let speeds =
            [start, finish].map(|t| self.system.speeds(&self.system.jet_on(strand.piece, strand.point(t), false)));
        let width = strand.error.dot(speeds[0].max(speeds[1]));
        let mut pacer =
            Pacer::new(if 4.0 * width < target { target } else { target + 2.0 * width }, f64::INFINITY, 0.0);
        let mut from = start;
        loop {
            self.settings.interrupted().map_or(Ok(()), Err)?;
            let remaining = (finish - from).abs();
            let length = pacer.share_of(remaining);
            let to = if length < remaining { from + length * (finish - start).signum() } else { finish };
            let pins = [(from == start, 0), (to == finish, 1)]
                .map(|(pinned, end)| ends.filter(|_| pinned).map(|ends| ends[end]));
            let span = self.strand_span(strand, [from, to], pins, band);
            if pacer.accepts(length, span.as_ref().map_or(f64::INFINITY, |span| span.error))? {
                spans.extend(span);
                from = to;
                if to == finish {
                    return Ok(());
                }
            }
        }
    }

    fn strand_span(&mut self, strand: &Strand, [from, to]: [f64; 2], pins: [Option<V4>; 2], band: V4) -> Option<Span> {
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
        let blur = 4.0 * (UNIT + strand.rounding()[lead] / strand.top_slope()[lead].max(1e-280));
        let rounding = lever.abs() * UNIT + strand.top_slope() * blur.min(2.0);
        self.span(&draft, (Chebyshev::new(&exact, Some(&draft.powers)).bound() + strand.error + rounding).up())
    }

    /// A contact strand as a path with two loose ends.
    pub fn contact(&mut self, contact: &Contact, paths: &mut Vec<Path>, findings: &mut Findings) {
        let Contact { strand, range, kind, residual, overshoot, breadth, .. } = contact;
        let slack =
            self.system.pace(strand.piece).map(|pace| if pace > 0.0 { 4.0 * self.limits.gap / pace } else { 0.0 });
        let mut spans = Vec::new();
        let accuracy = (CONTACT_SHARE * self.limits.tolerance, strand.error + slack);

        let mut outcome = self.along_strand(strand, *range, None, accuracy, &mut spans);
        if outcome == Err(Reason::Precision) && self.limits.is_coarse() {
            // A contact too broad to be enclosed as a span is drawn without width, and its solutions go into specks.
            let position = |t: f64| self.system.jet_on(strand.piece, strand.point(t), false).position;
            let count = (2.0 * (position(range[0]) - position(range[1])).length() / breadth).clamp(1.0, 1024.0);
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
            let widest = self.limits.widest_contact().max(2.0 * span.error);
            (span.kind, span.contact, span.may_repeat) = (*kind, true, true);
            span.breadth = span.breadth.max(*breadth);
            span.gap = up(self.system.separation_along(|| span.model.track(span.error), *residual, widest) + overshoot);
            if self.system.active == 4 {
                span.gap = span.gap.min(2.0 * span.error);
            }
            if !below(span.gap, 4.0 * widest) {
                outcome = outcome.and(Err(Reason::Degenerate));
                break;
            }
        }
        if let Err(reason) = outcome {
            let cell = crate::findings::Cell { bounds: strand.bounds(*range), piece: strand.piece };
            return findings.give_up(self.system, cell, reason, &mut self.work);
        }

        let end = |span: &Span| End::loose(1.5 * span.error);
        paths.push(Path { ends: [end(&spans[0]), end(&spans[spans.len() - 1])], spans, closed: false, part: 0 });
    }

    /// Contact spans that run straight in the parameters from the end of a span to about `target` in model space.
    ///
    /// They stand for no solutions: those are in specks, which are then measured against them.
    pub fn connector(&mut self, piece: Piece, start: V4, target: V4) -> Vec<Span> {
        self.straight(piece, start, self.system.near(self.system.pulled_to(start, target, 1e-5), start))
    }

    pub(super) fn straight(&mut self, piece: Piece, start: V4, finish: V4) -> Vec<Span> {
        let system = self.system;
        let (mut spans, mut piece, mut from, mut rest) = (Vec::new(), piece, start, finish - start);
        for _ in 0..8 {
            let (own, snap) = (system.piece_box(piece), self.snap(piece));
            let reach = V4::from_fn(|k| match (from + rest)[k] {
                to if to > own.hi[k] + snap[k] => (own.hi[k] - from[k]) / rest[k],
                to if to < own.lo[k] - snap[k] => (own.lo[k] - from[k]) / rest[k],
                _ => 1.0,
            });
            let fraction = (-(-reach).largest()).clamp(0.0, 1.0);
            let step = rest * fraction;
            if !step.at_most(snap) || !(-step).at_most(snap) {
                let samples = NODES.map(|t| {
                    let x = from + step * (0.5 + 0.5 * t);
                    self.sample(&system.jet_on(piece, x, false), x, step * 0.5)
                });
                let Some(draft) = self.draft(piece, samples, snap, Some(V4::ZERO)) else { break };
                let Some(span) = self.span(&draft, V4::ZERO) else { break };
                let gap = self.separation(&draft);
                if !below(gap, 4.0 * self.limits.widest_contact().max(span.error)) {
                    break;
                }
                spans.push(Span { contact: true, gap, ..span });
            }
            if !below(fraction, 1.0) {
                break;
            }
            let across = from + step + rest.zip(snap, |rest, snap| snap * rest.signum());
            piece = system.locate(system.wrap(across));
            (from, rest) = (system.near(from + step, system.wrap(across)), rest - step);
        }
        spans
    }
}
