//! Curves of a chart along which the surfaces are proved to be close, and the contacts that they make.
//!
//! See *Separation* in `docs/proofs.md`.

use certisect_geometry::CurveKind;

use super::planar::{Planar, Tile};
use super::slices::{CORE, Window};
use super::valley::BEADS;
use crate::findings::{Contact, Content};
use crate::strand::{STEEP, Strand, runs};
use crate::system::System;
use certisect_interval::counted::{V4, up};
use certisect_taylor::Univariate;

/// A strand that holds the solutions of a contact, and its *core*: one curve on the true lifts, along its middle.
pub(super) struct Trail {
    pub strand: Strand,
    /// How far the core is from the strand's polynomials. The strand's own error includes the contact's width.
    core_error: V4,
    /// Bounds the gap function on the core.
    height: f64,
}

impl Window<'_> {
    /// The trail of `y = graph(x)`. On the graph's polynomial, the gap function must be at most `height`.
    pub fn trail(&self, system: &System, graph: &Univariate, height: f64) -> Trail {
        let strand = self.strand(graph);
        let is_inner = system.piece_box(strand.piece).contains(strand.bounds([-CORE, CORE]));
        let core = (!is_inner).then(|| self.strand(&graph.as_guess(15)));
        // Only the errors of the two differ, since the arithmetic on the polynomials is the same.
        Trail { core_error: core.map_or(strand.error, |core| core.error), strand, height }
    }
}

impl Planar<'_, '_> {
    /// A stretch of a trail as a contact.
    pub(super) fn contact(&mut self, trail: &Trail, range: [f64; 2], kind: CurveKind) -> Contact {
        let (system, chart, strand) = (self.tracer.system, self.chart, trail.strand.clone());
        // Beyond its piece, the chart is about a surface that is not there.
        let enough = self.wall_slack() * 2.0 + strand.rounding() * 4.0;
        let beyond = strand.overshoot(range, &system.piece_box(chart.piece), trail.core_error, enough) * system.mask();
        let mut speeds = || system.image(&chart.region, Some(chart.piece), &mut self.tracer.work).map(|image| image.1);
        let overshoot =
            if beyond == V4::ZERO { 0.0 } else { speeds().map_or(f64::INFINITY, |speeds| up(speeds.dot(beyond))) };
        Contact { strand, range, kind, spare: false, breadth: 0.0, residual: chart.residual(trail.height), overshoot }
    }

    /// Reports the parts of a trail's `range` that matter to a tile.
    ///
    /// The curve is cut where its polynomial leaves the tile, so that it meets the next tile's exactly. What its error
    /// adds to that becomes a ball, or another curve if it is long.
    pub(super) fn add_contact(&mut self, tile: &Tile, trail: &Trail, range: [f64; 2], kind: CurveKind, breadth: f64) {
        let strand = &trail.strand;
        let (system, limits, slack) = (self.tracer.system, self.tracer.limits, self.wall_slack());
        let mut walls = self.cell.bounds;
        for axis in self.chart.free {
            (walls.lo[axis], walls.hi[axis]) =
                (walls.lo[axis].max(tile.bounds.lo[axis]), walls.hi[axis].min(tile.bounds.hi[axis]));
        }
        // Only along a real edge does a curve count that is outside by less than the gap.
        let (domain, heading) =
            (system.domain(), (strand.derivative(0.5 * (range[0] + range[1])) * self.chart.lengths).normalised());
        for k in (0..4).filter(|&k| heading[k].abs() < STEEP) {
            // A floor is found less exactly than a zero, and must not be chopped up by a knot line that it runs along.
            let stray =
                breadth.min((limits.tolerance / 64.0).max(limits.gap.min(limits.tolerance / 12.0))) / limits.gap;
            walls.lo[k] -= slack[k] * if walls.lo[k] <= domain.lo[k] { 1.0 } else { stray };
            walls.hi[k] += slack[k] * if walls.hi[k] >= domain.hi[k] { 1.0 } else { stray };
        }
        let tight = slack * (1.25 * self.tracer.limits.rounding / self.tracer.limits.gap) + strand.rounding() * 2.0;
        let wide = strand.zones(range, &walls, tight + strand.error);
        for outer in runs(&wide) {
            let inner = strand.zones(outer, &walls, tight);
            // Stretches alternate between those that only the error adds, and those that are in the tile.
            let mut cuts: Vec<f64> = [outer[0]].into_iter().chain(runs(&inner).flatten()).chain([outer[1]]).collect();
            let last = cuts.len() - 1;
            for (end, next) in [(0, 1), (last, last - 1)].into_iter().filter(|_| last > 1) {
                if self.length(strand, [cuts[end], cuts[next]]) <= limits.tolerance / 64.0 {
                    cuts[next] = cuts[end];
                }
            }
            for (index, range) in
                cuts.windows(2).map(|pair| [pair[0], pair[1]]).enumerate().filter(|(_, r)| r[0] < r[1])
            {
                let spare = index % 2 == 0;
                let is_narrow = (strand.error * self.chart.speeds).length() < limits.tolerance / 4.0;
                let least = if !is_narrow {
                    limits.resolution
                } else if spare {
                    limits.tolerance / 4.0
                } else {
                    limits.speck()
                };
                let length = self.length(strand, range);
                let beads = 2.0 * length / breadth;
                if spare && breadth > limits.tolerance && beads < 4.0 * BEADS as f64 {
                    self.findings.add_beads(
                        system,
                        strand,
                        range,
                        (beads as usize + 1, walls.inflated(tight)),
                        &mut self.tracer.work,
                    );
                } else if length > least {
                    let contact = Contact { spare, breadth, ..self.contact(trail, range, kind) };
                    self.findings.contacts.push(contact);
                } else {
                    self.findings.add_stretch(system, strand, range, Content::Possible, &mut self.tracer.work);
                }
            }
        }
    }
}
