//! Valleys of the gap function whose floor is within the gap: tangential curves, or the insides of contact points.

use certisect_geometry::CurveKind;
use certisect_interval::counted::{V4, below};

use crate::gap::planar::Planar;
use crate::guess::zeros::dominant_order;
use crate::proof::slices::{CORE, Cluster, Root, Slices, Window, simple_roots};
use crate::proof::speck::Content;
use crate::proof::strand::{Strand, wall_axis};
use crate::proof::tile::Tile;
use crate::proof::trail::Trail;
use crate::steer;

impl Planar<'_, '_> {
    pub(super) fn settle_valley(&mut self, tile: &Tile, window: &Window, cluster: &Cluster, slices: &Slices) -> bool {
        let error = slices.error();
        let Some(floor) = Trail::of_floor(self.tracer.system, window, cluster) else { return false };
        let strand = floor.strand();
        let width = strand.error[window.axis_across()] * self.chart.speeds[window.axis_across()];
        if cluster.depth() < steer::SIGNIFICANT * error && self.defer(tile, width) {
            return true;
        }
        // The series' truncation must not be what makes the contact wide.
        let real = cluster.terms()[0].as_guess(15).norm() + 2.0 * error;
        if width > self.tracer.limits.widest_blur()
            && cluster.depth() > steer::INFLATED * real
            && tile.lengths[0].max(tile.lengths[1]) > steer::SLENDER * width
        {
            return false;
        }
        if self.length(strand, [-CORE, CORE]) < self.tracer.limits.point_like && self.is_short(window, cluster) {
            return self.settle_short_valley(window, cluster, &[]);
        }

        let breadth = self.breadth(window, cluster, strand);
        let is_broad = breadth > self.tracer.limits.tolerance;
        // Seen at a slant, as it is near a pole, a valley is covered more closely by specks.
        if is_broad && self.tracer.limits.is_coarse() && width > steer::INFLATED * breadth && cluster.clearance() <= 0.0
        {
            return false;
        }
        let edge = if is_broad { self.edge_in_valley(tile, window, cluster, slices, strand) } else { None };
        self.add_contact(tile, &edge.unwrap_or(floor), [-CORE, CORE], CurveKind::Tangential, breadth);
        true
    }

    /// An edge of a surface that cuts off a valley's `floor` within the gap, widened to hold the valley's solutions.
    ///
    /// A fillet ends on its neighbour, and the least tilt between them puts the floor itself beyond that edge.
    fn edge_in_valley(
        &self,
        tile: &Tile,
        window: &Window,
        cluster: &Cluster,
        slices: &Slices,
        floor: &Strand,
    ) -> Option<Trail> {
        let cuts_off = |&(wall, value): &(usize, f64)| {
            let (k, inward) = wall_axis(wall);
            let depth = floor.offsets[k].clone().shifted(floor.centre[k] - value);
            depth.head() * inward < 0.0 || depth.floor() <= self.wall_slack()[k]
        };
        self.edges_in(tile).filter(cuts_off).find_map(|(wall, value)| {
            let graph = if wall / 2 == window.axis_across() {
                window.level(value)
            } else {
                let depth = window.view(&self.chart.depth_within(wall, value)?);
                simple_roots(&Slices::new(&depth), None, 0.0)?.pop()?.graph().clone()
            };
            let offset = graph.minus(cluster.centre());
            let slope = offset.variation() * window.unit_across() * self.chart.lengths[window.axis_across()];
            let follows =
                slope < steer::STEEP * self.chart.extent()[1 - window.across] * window.radius[1 - window.across];
            let edge = follows.then(|| Trail::beside_floor(self.tracer.system, window, (cluster, slices), graph))?;
            edge.filter(|edge| edge.height() <= self.contact_depth())
        })
    }

    /// Settles a valley whose floor is so far from zero that a sharper chart would say the same.
    pub(super) fn settle_deep_valley(&mut self, tile: &Tile) -> bool {
        let (chart, limits) = (self.chart, self.tracer.limits);
        if !(chart.gap().error() < limits.gap / steer::DEEP_PARTS && chart.lift_excess(&limits) <= 1.0)
            || self.may_share_edge(tile)
        {
            return false;
        }
        let Some((order @ 2.., across)) = dominant_order(tile.local(), 1) else { return false };
        let Some((window, reach)) =
            Window::around(chart, tile.rect().centre(), tile.rect().half(), across, steer::WIDENING)
        else {
            return false;
        };
        let slices = Slices::new(&window.view(chart.gap()));
        slices.cluster(order, reach).is_some_and(|cluster| {
            let unit = window.unit_across() * chart.speeds[window.axis_across()];
            let centred = slices.error() / cluster.leading() * unit < (limits.tolerance / 16.0).min(0.5 * limits.gap);
            let deep =
                cluster.terms()[0].head().abs() > 16.0 * slices.error() && cluster.depth() <= self.contact_depth();
            centred && deep && self.settle_valley(tile, &window, &cluster, &slices)
        })
    }

    /// Settles a flat tile on the side of a valley, in a window that is wide enough to see its floor.
    pub(super) fn settle_valley_side(&mut self, tile: &Tile) -> bool {
        let (chart, limits, local) = (self.chart, self.tracer.limits, tile.local());
        if !limits.is_coarse() {
            return false;
        }
        let across = usize::from(local.get(0, 2).abs() > local.get(2, 0).abs());
        let bend = local.get(2 - 2 * across, 2 * across).abs();
        let widening = 4.0 * (limits.gap / bend).sqrt().max(1.0);
        let window = Window::around(chart, tile.rect().centre(), tile.rect().half(), across, widening);
        let Some((window, reach)) = window else { return false };
        let slices = Slices::new(&window.view(chart.gap()));
        let cluster = slices.cluster(2, reach).filter(|cluster| cluster.depth() <= self.contact_depth());
        cluster.is_some_and(|cluster| self.settle_valley(tile, &window, &cluster, &slices))
    }

    /// About how far from a valley's centre line its walls have risen by the gap.
    fn breadth(&self, window: &Window, cluster: &Cluster, strand: &Strand) -> f64 {
        let (system, order) = (self.tracer.system, cluster.terms().len() as f64);
        let rise = (self.tracer.limits.gap / cluster.leading()).powf(order.recip());
        let position = |x: V4| system.jet_on(strand.piece, x, false).position;
        let side = |y: f64| position(self.chart.point(window.in_chart([0.0, cluster.centre().head() + y])));
        let along = position(strand.point(0.01)) - position(strand.point(-0.01));
        let breadth = (side(0.01) - side(-0.01)).cross(along.normalised()).length() * rise / 0.02;
        if breadth.is_finite() { breadth } else { 0.0 }
    }

    /// Whether the floor leaves the gap in both directions within the length of a point. This is only a guess.
    fn is_short(&self, window: &Window, cluster: &Cluster) -> bool {
        let (chart, order, across) = (self.chart, cluster.terms().len(), window.across);
        let start = window.in_chart([0.0, cluster.centre().head()]);
        let next = window.in_chart([0.1, cluster.centre().at([0.1, 0.0])]);
        let (along, extent) = (1 - across, chart.extent());
        let distance = |at: [f64; 2]| ((at[0] - start[0]) * extent[0]).hypot((at[1] - start[1]) * extent[1]);
        let coefficient = |local: &certisect_taylor::Bivariate, power: usize| {
            if across == 1 { local.get(0, power) } else { local.get(power, 0) }
        };
        let mut room = self.tracer.limits.point_like;
        [-1.0, 1.0].into_iter().all(|sign| {
            let (mut previous, mut step) = (start, [0, 1].map(|k| 10.0 * sign * (next[k] - start[k])));
            for _ in 0..80 {
                let mut at = [previous[0] + step[0], previous[1] + step[1]];
                let mut floor = 0.0;
                for _ in 0..3 {
                    let local = chart.gap().restricted(at, [1.0; 2]);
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
                if floor.abs() > steer::LEFT_GAP * self.contact_depth() {
                    room -= distance(previous);
                    return true;
                }
                step = [0, 1].map(|k| steer::FLOOR_GROWTH * (at[k] - previous[k]));
                previous = at;
            }
            false
        })
    }

    /// Covers a valley that is part of a contact point with strings of balls: along its `roots`, or else its middle.
    pub(super) fn settle_short_valley(&mut self, window: &Window, cluster: &Cluster, roots: &[Root]) -> bool {
        let (chart, system, limits) = (self.chart, self.tracer.system, self.tracer.limits);
        let middle = window.in_chart([0.0, cluster.centre().head()]);
        let Some(mut strand) = Trail::of_floor(self.tracer.system, window, cluster).map(|floor| floor.strand().clone())
        else {
            return false;
        };
        let (length, width) = (self.length(&strand, [-CORE, CORE]), (strand.error * chart.speeds).length());
        // A valley that is about as wide as it is long is better covered tile by tile.
        let stubby = roots.is_empty() && width > limits.one_place() && length < steer::STUBBY * width;
        if stubby || length > limits.point_like || chart.contact_near(system, middle, false, limits.gap).is_none() {
            return false;
        }
        self.add_tangency(middle, window.radius);
        let arcs: Vec<Strand> = roots.iter().map(|root| window.strand(root.graph())).collect();
        let walls = system.piece_box(chart.piece()).inflated(self.wall_slack());
        let beads =
            (steer::BEADS_PER_TOLERANCE * length / limits.tolerance).ceil().clamp(1.0, steer::BEADS as f64) as usize;
        strand.error = strand.error * f64::from(arcs.is_empty());
        for bead in 0..beads {
            let range = [bead, bead + 1].map(|end| CORE * (2.0 * end as f64 / beads as f64 - 1.0));
            let part = cluster.part(range);
            let own = match part.terms()[0].floor() > 0.0 {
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
}
