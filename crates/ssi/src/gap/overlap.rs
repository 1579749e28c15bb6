//! Where the gap function is flat: regions of overlap, their boundaries, and edges that two pieces merely share.

use certisect_geometry::CurveKind;
use certisect_interval::counted::{V4, below};
use certisect_space::Aabb;
use certisect_taylor::Univariate;

use crate::gap::planar::Planar;
use crate::guess::zeros::dominant_order;
use crate::overlaps::PieceOverlap;
use crate::proof::edge::{Abutment, Edge, abutment};
use crate::proof::slices::{CORE, Slices, Window, simple_roots};
use crate::proof::strand::{runs, wall_axis, wall_value};
use crate::proof::tile::Tile;
use crate::proof::trail::Trail;
use crate::steer;

impl Planar<'_, '_> {
    /// Whether a flat tile is part of a region, and not of a contact point or curve of high order.
    pub(super) fn is_broad(&self, tile: &Tile) -> bool {
        let (chart, system) = (self.chart, self.tracer.system);
        let piece = system.piece_box(chart.piece());
        let broad = |lengths: [f64; 2]| {
            let whole = chart.free().map(|axis| (piece.hi[axis] - piece.lo[axis]) * chart.lengths[axis]);
            (0..2).all(|k| lengths[k] >= self.tracer.limits.point_like.min(whole[k] / steer::OVERLAP_PARTS))
        };
        let is_large = broad(tile.lengths)
            || (chart.gap().norm() <= self.contact_depth() && broad(chart.extent().map(|half| 2.0 * half)));
        self.knows_overlap() || (is_large && !self.has_walls(tile))
    }

    fn knows_overlap(&self) -> bool {
        self.tracer.reliance.knows_overlap || self.findings.overlaps.0.contains_key(&self.chart.piece())
    }

    /// Whether the surfaces bend apart about a flat tile, and really do part a little further on.
    ///
    /// Within a coarse gap, a valley can be broader than whole pieces. The ripples between two approximations of one
    /// surface bend as sharply, but come back.
    fn has_walls(&self, tile: &Tile) -> bool {
        let (chart, system, gap) = (self.chart, self.tracer.system, self.tracer.limits.gap);
        let (local, centre, half) = (tile.local(), tile.rect().centre(), tile.rect().half());
        let position = |[x, y]: [f64; 2]| {
            let at = [centre[0] + x * half[0], centre[1] + y * half[1]];
            system.jet_on(chart.piece(), chart.point(at), false).position
        };
        let bend =
            |[x, y]: [f64; 2]| (local.get(2, 0) * x * x + local.get(1, 1) * x * y + local.get(0, 2) * y * y).abs();
        let directions = [[1.0, 0.0], [0.0, 1.0], [0.7, 0.7], [0.7, -0.7]];
        if system.active == 3
            || directions.into_iter().all(|direction| bend(direction) <= steer::SIGNIFICANT * local.error())
        {
            return false;
        }
        let (start, origin) = (chart.point(centre), position([0.0; 2]));
        let normal = system.normal(start);
        directions.into_iter().flat_map(|[x, y]| [[x, y], [-x, -y]]).any(|direction| {
            // A parabola has risen by nine gaps there.
            let step = (position(direction.map(|x| 0.01 * x)) - origin) * (300.0 * (gap / bend(direction)).sqrt());
            step.length() < 0.25 * system.size && {
                let (footing, beside) = system.land(start, origin + step);
                beside < 0.3 * step.length() && system.height(footing, normal).abs() > 3.0 * gap
            }
        })
    }

    /// The walls of the piece that may run through a tile.
    fn walls_in(&self, tile: &Tile) -> impl Iterator<Item = (usize, f64)> + Clone + use<> {
        let (piece, bounds) = (self.tracer.system.piece_box(self.chart.piece()), tile.bounds());
        let walls = (0..2 * self.tracer.system.active).map(move |wall| (wall, wall_value(&piece, wall)));
        walls.filter(move |&(wall, value)| (bounds.lo[wall / 2]..=bounds.hi[wall / 2]).contains(&value))
    }

    /// Those of them that are edges of a surface.
    pub(super) fn edges_in(&self, tile: &Tile) -> impl Iterator<Item = (usize, f64)> + use<> {
        let domain = self.tracer.system.domain();
        self.walls_in(tile).filter(move |&(wall, value)| wall_value(&domain, wall) == value)
    }

    /// Whether an edge of each surface may run through a tile.
    pub(super) fn may_share_edge(&self, tile: &Tile) -> bool {
        [0, 1].into_iter().all(|side| self.edges_in(tile).any(|(wall, _)| wall / 4 == side))
    }

    /// Settles a tile in which the two pieces lie on opposite sides of an edge of each, or nearly so.
    pub(super) fn settle_shared_edge(&mut self, tile: &Tile) -> bool {
        let chart = self.chart;
        let among = |axes: [usize; 2]| {
            self.walls_in(tile)
                .filter_map(move |(wall, value)| Some((axes.iter().position(|&a| a == wall / 2)?, wall, value)))
        };
        let (own, other) = (among(chart.free()), among(chart.dependent()));
        own.flat_map(|own| other.clone().map(move |other| (own, other)))
            .any(|(own, other)| self.try_shared_edge(tile, own, other).is_some())
    }

    fn try_shared_edge(&mut self, tile: &Tile, own: Edge, other: Edge) -> Option<()> {
        let (system, chart, gap) = (self.tracer.system, self.chart, self.tracer.limits.gap);
        let slopes = [chart.lifts()[other.0].get(1, 0), chart.lifts()[other.0].get(0, 1)];
        let (across, along) = (slopes[own.0], slopes[1 - own.0]);
        if across * wall_axis(own.1).1 * wall_axis(other.1).1 >= 0.0 || along.abs() > 0.5 * across.abs() {
            return None;
        }
        let Ok(Abutment { trail, angle }) =
            abutment((system, chart, tile), [own, other], gap, (steer::EDGE_WIDENING, steer::HYSTERESIS))?
        else {
            return Some(());
        };
        if self.defer_for_lifts(tile) {
            return Some(());
        }
        let kind = if angle * angle <= steer::TANGENT_GAPS * gap / system.size {
            CurveKind::Tangential
        } else {
            CurveKind::Transversal
        };
        (trail.height() <= self.contact_depth()).then(|| self.add_contact(tile, &trail, [-CORE, CORE], kind, 0.0))
    }

    /// The curve of a wall through a tile, in a window across it.
    fn wall_curve(&self, tile: &Tile, wall: usize, value: f64) -> Option<Trail> {
        let trail = |window: &Window, graph: &Univariate| Trail::of_wall(self.tracer.system, window, graph, tile);
        let (chart, centre, half) = (self.chart, tile.rect().centre(), tile.rect().half());
        if let Some(across) = chart.free().iter().position(|&axis| axis == wall / 2) {
            let (window, _) = Window::around(chart, centre, half, across, steer::WIDENING)?;
            let level = window.level(value);
            return below(level.norm(), 1.0).then(|| trail(&window, &level));
        }
        let depth = chart.depth_within(wall, value)?;
        let (_, across) = dominant_order(&depth.restricted(centre, half), 1).filter(|&(order, _)| order == 1)?;
        // The wall may leave a thin tile at any slope.
        let widening = steer::WIDENING * (half[1 - across] / half[across]).max(1.0);
        let (window, reach) = Window::around(chart, centre, half, across, widening)?;
        let roots = simple_roots(&Slices::new(&window.view(&depth)), None, reach)?;
        let (trail, limits) = (trail(&window, roots[0].graph()), self.tracer.limits);
        ((trail.strand().error * chart.speeds).largest() < limits.negligible() + limits.rounding).then_some(trail)
    }

    /// Adds a flat tile to the overlap, if the two pieces are known to share an area.
    pub(super) fn settle_overlap(&mut self, tile: &Tile) -> bool {
        let (chart, system) = (self.chart, self.tracer.system);
        let piece = system.piece_box(chart.piece());
        // A piece may be narrower than a coarse gap, and still has an inside.
        let slack =
            (self.wall_slack() * steer::OVER_SLACK).min((piece.hi - piece.lo) * steer::PIECE_SLACK) + system.fuzz * 4.0;
        let blur = chart.lift_errors();
        let is_inner = |x: V4| piece.contains(Aabb::around(x, slack * 2.0 + blur));
        let mut has_area = self.knows_overlap() || is_inner(chart.point(tile.rect().centre()));
        let mut edges = Vec::new();
        for (wall, value) in self.walls_in(tile) {
            let Some(trail) = self.wall_curve(tile, wall, value) else { return false };
            let strand = trail.strand();
            let zones =
                strand.zones([-CORE, CORE], &tile.bounds().intersection(self.cell.bounds), slack + strand.error);
            for range in runs(&zones) {
                if self.length(strand, range) <= self.tracer.limits.speck() {
                    continue;
                }
                let at = chart.coordinates(strand.point(0.5 * (range[0] + range[1])));
                let (axis, inward) = wall_axis(wall);
                let slopes = [[1e-4, 0.0], [0.0, 1e-4]]
                    .map(|[x, y]| (chart.point([at[0] + x, at[1] + y]) - chart.point(at))[axis] * 1e4);
                let moved = |depth: f64| {
                    let scale = inward * depth / (slopes[0] * slopes[0] + slopes[1] * slopes[1]);
                    chart.point([at[0] + slopes[0] * scale, at[1] + slopes[1] * scale])
                };
                let nudge = steer::NUDGE * (slack[axis] + strand.error[axis] + blur[axis]);
                has_area |= is_inner(moved(0.25 * nudge));
                edges.push((self.contact(&trail, range, CurveKind::Overlap), moved(-nudge)));
            }
        }
        let bounds = system.safe_bounds(tile.bounds(), Some(chart.piece()), &mut self.tracer.work);
        let gap = chart.separation(system, bounds, tile.local().norm());
        self.tracer.reliance.lacked_overlap |= !has_area;
        has_area &= gap.is_finite();
        if has_area {
            self.findings.overlaps.add(chart.piece(), PieceOverlap { bounds, gap, edges });
        }
        has_area
    }
}
