//! Reports the stretches of a trail that belong to a tile as contacts.

use certisect_geometry::CurveKind;

use crate::gap::planar::Planar;
use crate::proof::speck::Content;
use crate::proof::strand::runs;
use crate::proof::tile::Tile;
use crate::proof::trail::{Contact, Trail};
use crate::steer;

impl Planar<'_, '_> {
    pub(super) fn contact(&mut self, trail: &Trail, range: [f64; 2], kind: CurveKind) -> Contact {
        let enough = self.wall_slack() * 2.0;
        trail.contact((self.tracer.system, self.chart), range, kind, enough, &mut self.tracer.work)
    }

    /// Reports the parts of a trail's `range` that matter to a tile.
    ///
    /// The curve is cut where its polynomial leaves the tile, so that it meets the next tile's exactly. What its error
    /// adds to that becomes a ball, or another curve if it is long.
    pub(super) fn add_contact(&mut self, tile: &Tile, trail: &Trail, range: [f64; 2], kind: CurveKind, breadth: f64) {
        let strand = trail.strand();
        let (system, limits, slack) = (self.tracer.system, self.tracer.limits, self.wall_slack());
        let mut walls = self.cell.bounds;
        for axis in self.chart.free() {
            (walls.lo[axis], walls.hi[axis]) =
                (walls.lo[axis].max(tile.bounds().lo[axis]), walls.hi[axis].min(tile.bounds().hi[axis]));
        }
        // Only along a real edge does a curve count that is outside by less than the gap.
        let (domain, heading) =
            (system.domain(), (strand.derivative(0.5 * (range[0] + range[1])) * self.chart.lengths).normalised());
        for k in (0..4).filter(|&k| heading[k].abs() < steer::STEEP) {
            // A floor is found less exactly than a zero, and must not be chopped up by a knot line that it runs along.
            let stray = breadth.min((limits.negligible()).max(limits.gap.min(limits.tolerance / 12.0))) / limits.gap;
            walls.lo[k] -= slack[k] * if walls.lo[k] <= domain.lo[k] { 1.0 } else { stray };
            walls.hi[k] += slack[k] * if walls.hi[k] >= domain.hi[k] { 1.0 } else { stray };
        }
        let tight = slack * (steer::OVER_SLACK * self.tracer.limits.rounding / self.tracer.limits.gap)
            + strand.rounding() * 2.0;
        let wide = strand.zones(range, &walls, tight + strand.error);
        for outer in runs(&wide) {
            let inner = strand.zones(outer, &walls, tight);
            // Stretches alternate between those that only the error adds, and those that are in the tile.
            let mut cuts: Vec<f64> = [outer[0]].into_iter().chain(runs(&inner).flatten()).chain([outer[1]]).collect();
            let last = cuts.len() - 1;
            for (end, next) in [(0, 1), (last, last - 1)].into_iter().filter(|_| last > 1) {
                if self.length(strand, [cuts[end], cuts[next]]) <= limits.negligible() {
                    cuts[next] = cuts[end];
                }
            }
            for (index, range) in
                cuts.windows(2).map(|pair| [pair[0], pair[1]]).enumerate().filter(|(_, r)| r[0] < r[1])
            {
                let spare = index % 2 == 0;
                let is_narrow = (strand.error * self.chart.speeds).length() < limits.bead();
                let least = if !is_narrow {
                    limits.resolution
                } else if spare {
                    limits.bead()
                } else {
                    limits.speck()
                };
                let length = self.length(strand, range);
                let beads = 2.0 * length / breadth;
                if spare && breadth > limits.tolerance && beads < 4.0 * steer::BEADS as f64 {
                    self.findings.add_beads(
                        system,
                        strand,
                        range,
                        (beads as usize + 1, walls.inflated(tight)),
                        &mut self.tracer.work,
                    );
                } else if length > least {
                    let mut contact = self.contact(trail, range, kind);
                    (contact.spare, contact.breadth) = (spare, breadth);
                    self.findings.contacts.push(contact);
                } else {
                    self.findings.add_stretch(system, strand, range, Content::Possible, &mut self.tracer.work);
                }
            }
        }
    }
}
