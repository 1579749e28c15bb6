//! Fits spans to polynomial strands, and to the straight stretches that lead into a contact point.

use certisect_geometry::Reason;
use certisect_interval::counted::{V4, below};

use crate::fit::Fitter;
use crate::fit::pacer::Pacer;
use crate::guess::hermite::NODES;
use crate::proof::span::Span;
use crate::proof::strand::Strand;
use crate::proof::system::Piece;
use crate::steer;

impl Fitter<'_> {
    /// Appends spans over `range`, which may run backwards. They start and finish exactly at `ends`, if given.
    pub fn along_strand(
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
            // A step below the rounding of `from` must still get on.
            let to = match (length < remaining, start < finish) {
                (false, _) => finish,
                (true, true) => (from + length).max(from.next_up()),
                (true, false) => (from - length).min(from.next_down()),
            };
            let pins = [(from == start, 0), (to == finish, 1)]
                .map(|(pinned, end)| ends.filter(|_| pinned).map(|ends| ends[end]));
            let span = self.strand_span(strand, [from, to], pins, band);
            if pacer.accepts(length, span.as_ref().map_or(f64::INFINITY, |span| span.error().get()))? {
                spans.extend(span);
                from = to;
                if to == finish {
                    return Ok(());
                }
            }
        }
    }

    /// Contact spans that run straight in the parameters from the end of a span to about `target` in model space.
    ///
    /// They stand for no solutions: those are in specks, which are then measured against them.
    pub fn connector(&mut self, piece: Piece, start: V4, target: V4) -> Vec<Span> {
        self.straight(
            piece,
            start,
            self.system.near(self.system.pulled_to(start, target, steer::CONNECTOR_DAMPING), start),
        )
    }

    pub fn straight(&mut self, piece: Piece, start: V4, finish: V4) -> Vec<Span> {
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
                let Some(span) = self.free_span(piece, samples) else { break };
                spans.push(span);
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
