//! Valleys of the gap function whose floor is within the gap: tangential curves, or the insides of contact points.

use certisect_geometry::CurveKind;

use super::planar::{Planar, Tile};
use super::slices::{CORE, Cluster, Root, Window};
use crate::findings::{Contact, Content};
use crate::numeric::{below, centred, up};
use crate::strand::{STEEP, Strand, runs};

/// A short valley is cut into this many balls for each tile.
const BEADS: usize = 16;

impl Planar<'_, '_> {
    fn centre_line(window: &Window, cluster: &Cluster) -> Option<Strand> {
        // Without a zero there is nothing to enclose, and the curve only marks the near miss.
        let width = if cluster.clearance() > 0.0 { 0.0 } else { cluster.width() };
        below(up(cluster.centre.norm() + width), 1.0).then(|| window.strand(&cluster.centre.clone().widened(width)))
    }

    /// `error` is that of the function in the window.
    pub(super) fn settle_valley(&mut self, tile: &Tile, window: &Window, cluster: &Cluster, error: f64) -> bool {
        let Some(strand) = Self::centre_line(window, cluster) else { return false };
        let width = strand.error[window.axis_across()] * self.chart.speeds[window.axis_across()];
        if cluster.depth() < 8.0 * error && self.defer(tile, width) {
            return true;
        }
        // The series' truncation must not be what makes the contact wide.
        let real = cluster.terms[0].as_guess(15).norm() + 2.0 * error;
        if width > self.tracer.limits.tolerance / 6.0
            && cluster.depth() > 3.0 * real
            && tile.lengths[0].max(tile.lengths[1]) > 64.0 * width
        {
            return false;
        }
        if self.length(&strand, [-CORE, CORE]) < self.tracer.limits.point_like && self.is_short(window, cluster) {
            return self.settle_short_valley(window, cluster, &[]);
        }
        self.add_contact(tile, &strand, [-CORE, CORE], CurveKind::Tangential);
        true
    }

    /// Whether the floor leaves the gap in both directions within the length of a point. This is only a guess.
    fn is_short(&self, window: &Window, cluster: &Cluster) -> bool {
        let (chart, order, across) = (self.chart, cluster.terms.len(), window.across);
        let start = window.in_chart([0.0, cluster.centre.head()]);
        let next = window.in_chart([0.1, cluster.centre.at([0.1, 0.0])]);
        let (along, extent) = (1 - across, chart.extent());
        let distance = |at: [f64; 2]| ((at[0] - start[0]) * extent[0]).hypot((at[1] - start[1]) * extent[1]);
        let coefficient = |local: &crate::numeric::Bivariate, power: usize| {
            if across == 1 { local.get(0, power) } else { local.get(power, 0) }
        };
        let mut room = self.tracer.limits.point_like;
        [-1.0, 1.0].into_iter().all(|sign| {
            let (mut previous, mut step) = (start, [0, 1].map(|k| 10.0 * sign * (next[k] - start[k])));
            for _ in 0..80 {
                let mut at = [previous[0] + step[0], previous[1] + step[1]];
                let mut floor = 0.0;
                for _ in 0..3 {
                    let local = chart.gap.restricted(at, [1.0; 2]);
                    floor = local.head();
                    at[across] -= coefficient(&local, order - 1) / (order as f64 * coefficient(&local, order));
                }
                if !below(distance(at), room)
                    || !below(
                        (at[across] - previous[across] - step[across]).abs() * extent[across],
                        step[along].abs() * extent[along],
                    )
                {
                    return false;
                }
                if floor.abs() > 1.5 * self.contact_depth() {
                    room -= distance(previous);
                    return true;
                }
                step = [0, 1].map(|k| 1.4 * (at[k] - previous[k]));
                previous = at;
            }
            false
        })
    }

    /// Covers a valley that is part of a contact point with strings of balls: along its `roots`, or else its middle.
    pub(super) fn settle_short_valley(&mut self, window: &Window, cluster: &Cluster, roots: &[Root]) -> bool {
        let (chart, system, limits) = (self.chart, self.tracer.system, self.tracer.limits);
        let middle = window.in_chart([0.0, cluster.centre.head()]);
        let Some(mut strand) = Self::centre_line(window, cluster) else { return false };
        let (length, width) = (self.length(&strand, [-CORE, CORE]), (strand.error * chart.speeds).length());
        // A valley that is about as wide as it is long is better covered tile by tile.
        let stubby = roots.is_empty() && width > limits.tolerance / 8.0 && length < 16.0 * width;
        if stubby || length > limits.point_like || chart.contact_near(system, middle, false, limits.gap).is_none() {
            return false;
        }
        self.add_tangency(middle, window.radius);
        let arcs: Vec<Strand> = roots.iter().map(|root| window.strand(&root.graph)).collect();
        let walls = system.piece_box(chart.piece).inflated(self.wall_slack());
        let beads = (6.0 * length / limits.tolerance).ceil().clamp(1.0, BEADS as f64) as usize;
        strand.error = strand.error * f64::from(arcs.is_empty());
        for bead in 0..beads {
            let range = [bead, bead + 1].map(|end| CORE * (2.0 * end as f64 / beads as f64 - 1.0));
            let (centre, radius) = centred(range[0], range[1]);
            let terms = cluster.terms.iter().map(|term| term.restricted([centre, 0.0], [radius, 0.0])).collect();
            let part = Cluster { terms, centre: cluster.centre.clone(), ..*cluster };
            let own = match part.terms[0].floor() > 0.0 {
                _ if !arcs.is_empty() || part.clearance() > 0.0 => (&strand, Content::NearMiss),
                true => (&strand, Content::Possible),
                false => (&strand, Content::Singular),
            };
            for (strand, content) in arcs.iter().map(|arc| (arc, Content::Possible)).chain([own]) {
                if strand.bounds(range).meets(walls) {
                    self.findings.add_stretch(system, strand, range, content, &mut self.tracer.work);
                }
            }
        }
        true
    }

    /// A stretch of a strand along which the gap function is within the depth of a contact.
    pub(super) fn contact(&mut self, strand: &Strand, range: [f64; 2], kind: CurveKind) -> Contact {
        let system = self.tracer.system;
        let bounds = match system.active {
            4 => system.bounds,
            _ => system.safe_bounds(strand.bounds(range), Some(strand.piece), &mut self.tracer.work),
        };
        Contact {
            strand: strand.clone(),
            range,
            kind,
            spare: false,
            gap: self.chart.separation(system, bounds, self.contact_depth()),
        }
    }

    /// Reports the parts of a strand's `range` that matter to a tile.
    ///
    /// The curve is cut where its polynomial leaves the tile, so that it meets the next tile's exactly. What its error
    /// adds to that becomes a ball, or another curve if it is long.
    pub(super) fn add_contact(&mut self, tile: &Tile, strand: &Strand, range: [f64; 2], kind: CurveKind) {
        let (system, slack) = (self.tracer.system, self.wall_slack());
        let mut walls = self.cell.bounds;
        for axis in self.chart.free {
            (walls.lo[axis], walls.hi[axis]) =
                (walls.lo[axis].max(tile.bounds.lo[axis]), walls.hi[axis].min(tile.bounds.hi[axis]));
        }
        // Only along a real edge does a curve count that is outside by less than the gap.
        let (domain, heading) =
            (system.domain(), (strand.derivative(0.5 * (range[0] + range[1])) * self.chart.lengths).normalised());
        for k in (0..4).filter(|&k| heading[k].abs() < STEEP) {
            walls.lo[k] -= if walls.lo[k] <= domain.lo[k] { slack[k] } else { 0.0 };
            walls.hi[k] += if walls.hi[k] >= domain.hi[k] { slack[k] } else { 0.0 };
        }
        let tight = slack * (1.25 * self.tracer.limits.rounding / self.tracer.limits.gap) + strand.rounding() * 2.0;
        let wide = strand.zones(range, &walls, tight + strand.error);
        let limits = self.tracer.limits;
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
                if self.length(strand, range) > least {
                    let contact = Contact { spare, ..self.contact(strand, range, kind) };
                    self.findings.contacts.push(contact);
                } else {
                    self.findings.add_stretch(system, strand, range, Content::Possible, &mut self.tracer.work);
                }
            }
        }
    }
}
