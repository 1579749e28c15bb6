//! Accounts for the solutions of a nearly singular cell, by subdividing the square of a chart.

use certisect_geometry::Reason;
use certisect_interval::counted::{V4, below};
use certisect_space::Aabb;

use crate::findings::Findings;
use crate::guess::zeros::dominant_order;
use crate::proof::cell::Cell;
use crate::proof::chart::Chart;
use crate::proof::slices::{Slices, Window, simple_roots};
use crate::proof::speck::Content;
use crate::proof::tile::{Rect, Tile};
use crate::steer;
use crate::trace::march::{Seeded, Tracer};

pub(super) struct Planar<'a, 'b> {
    pub tracer: &'a mut Tracer<'b>,
    pub findings: &'a mut Findings,
    pub chart: &'a Chart,
    pub cell: Cell,
    pub sharper: Sharper,
    /// Tiles that are left to a smaller chart.
    pub deferred: Vec<Aabb>,
}

/// What a smaller chart would know better.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sharper {
    pub gap: bool,
    pub lifts: bool,
}

impl Planar<'_, '_> {
    /// Accounts for everything in the cell. Returns the number of tiles, or why it had to stop.
    pub fn settle_all(&mut self, root: Rect, budget: usize) -> Result<usize, Reason> {
        let (mut stack, mut count) = (vec![root], 0);
        while let Some(rect) = stack.pop() {
            count += 1;
            self.tracer.limits = self.tracer.limits.among(count);
            let stop = self.tracer.settings.interrupted();
            stop.or((count > budget || self.tracer.reliance.was_refused).then_some(Reason::WorkLimit))
                .map_or(Ok(()), Err)?;
            if let Some(tile) = self.tile(rect).filter(|tile| !self.settle(tile)) {
                stack.extend(tile.halves());
            }
        }
        Ok(count)
    }

    /// For a chart that must shrink by these factors: the parts of the cell that it can neither exclude nor settle.
    pub fn survivors(&mut self, root: Rect, shrinks: [f64; 2]) -> Vec<Aabb> {
        let (mut stack, mut survivors) = (vec![root], Vec::new());
        while let Some(rect) = stack.pop() {
            let Some(tile) = self.tile(rect).filter(|tile| !self.is_clear(tile, 2)) else { continue };
            if self.settle_deep_valley(&tile) {
                continue;
            }
            let excess = [0, 1].map(|k| rect.half()[k] * shrinks[k] * f64::from(shrinks[k] > steer::WORTH_SHRINKING));
            if excess[0].max(excess[1]) > 0.5 {
                stack.extend(rect.split(usize::from(excess[1] > excess[0])));
            } else {
                survivors.push(self.cell.bounds.clamped(tile.bounds()));
            }
        }
        survivors
    }
}

impl Planar<'_, '_> {
    /// The most that the gap function can be on a contact.
    pub fn contact_depth(&self) -> f64 {
        steer::HYSTERESIS * self.tracer.limits.gap + 4.0 * self.chart.gap().error()
    }

    /// Leaves a tile to a smaller chart, if this one's error is what makes a contact as wide as `width`.
    pub fn defer(&mut self, tile: &Tile, width: f64) -> bool {
        self.defer_if(tile, self.sharper.gap && width > self.tracer.limits.widest_blur())
    }

    /// Leaves a tile to a smaller chart, if this one cannot place an edge to within the gap.
    pub fn defer_for_lifts(&mut self, tile: &Tile) -> bool {
        self.defer_if(tile, self.sharper.lifts)
    }

    fn defer_if(&mut self, tile: &Tile, is_blurred: bool) -> bool {
        self.deferred.extend(is_blurred.then(|| self.cell.bounds.clamped(tile.bounds())));
        is_blurred
    }

    /// How far each unknown may be outside a wall for the surfaces still to be within the gap.
    pub fn wall_slack(&self) -> V4 {
        self.chart.wall_slack(self.tracer.limits.gap)
    }

    /// `None` if the rectangle needs no more thought.
    fn tile(&mut self, rect: Rect) -> Option<Tile> {
        let (chart, half) = (self.chart, rect.half());
        let mut tile = Tile::new(chart, rect, self.cell.bounds, self.tracer.limits.gap).ok()?;
        let bounds = tile.bounds();
        self.tracer.claims.exclude(Cell { bounds: bounds.intersection(self.cell.bounds), ..self.cell }).ok()?;
        let speeds = self
            .tracer
            .system
            .image(&bounds.region(), Some(chart.piece()), &mut self.tracer.work)
            .map_or(chart.lengths, |image| image.1);
        tile.lengths = [0, 1].map(|k| 2.0 * half[k] * chart.region().radius[chart.free()[k]] * speeds[chart.free()[k]]);
        Some(tile)
    }

    /// Whether the tile has neither a zero nor a contact, looking `depth` cuts ahead.
    fn is_clear(&mut self, tile: &Tile, depth: u32) -> bool {
        let slopes = tile.has_no_zero() && matches!(dominant_order(tile.local(), 1), Some((1, _)));
        if slopes && tile.local().norm() > 4.0 * self.tracer.limits.gap {
            return true;
        }

        let promising = tile.local().head().abs() > self.tracer.limits.gap + tile.local().error();
        depth > 0
            && promising
            && tile.halves().into_iter().all(|half| self.tile(half).is_none_or(|half| self.is_clear(&half, depth - 1)))
    }

    /// Accounts for everything in a tile, or returns false to have it cut.
    fn settle(&mut self, tile: &Tile) -> bool {
        if self.settle_shared_edge(tile) {
            return true;
        }
        let close = tile.local().norm() <= self.contact_depth();
        let flat = close && self.chart.is_parallel(self.tracer.system, tile.rect().centre());
        let tiny = tile.lengths[0].hypot(tile.lengths[1]) <= self.tracer.limits.speck()
            || tile.rect().half().iter().all(|&half| half < steer::SMALLEST_PART);
        let is_broad = flat && self.is_broad(tile);
        self.tracer.reliance.lacked_overlap |= flat && !is_broad;
        if is_broad {
            let is_crumb = tiny || tile.lengths[0].hypot(tile.lengths[1]) <= 0.5 * self.tracer.limits.gap;
            return self.settle_overlap(tile)
                || (is_crumb && (self.defer_for_lifts(tile) || self.add_specks(tile, false)));
        }
        let order = dominant_order(tile.local(), 1);
        let regular = matches!(order, Some((1, _)));
        if tile.has_no_zero() && !flat && (regular || close) {
            // Close without being parallel or regular, it is at a pole or an apex.
            if !regular {
                let (cell, x) =
                    (Cell { bounds: tile.bounds(), piece: self.chart.piece() }, self.chart.point(tile.rect().centre()));
                self.findings.add_speck(self.tracer.system, cell, x, Content::NearMiss, &mut self.tracer.work);
            }
            return true;
        }
        let is_short = tile.lengths[0].max(tile.lengths[1]) <= 0.25 * self.tracer.limits.point_like;
        (flat && regular && self.settle_valley_side(tile))
            || order.is_some_and(|(order, across)| self.settle_slices(tile, order, across))
            || (((flat && is_short) || tiny) && self.add_specks(tile, regular))
    }

    fn settle_slices(&mut self, tile: &Tile, order: usize, across: usize) -> bool {
        let (chart, gap) = (self.chart, self.tracer.limits.gap);
        let Some((window, reach)) =
            Window::around(chart, tile.rect().centre(), tile.rect().half(), across, steer::WIDENING)
        else {
            return false;
        };
        let slices = Slices::new(&window.view(chart.gap()));
        let cluster = if order > 1 { slices.cluster(order, reach) } else { None };
        if let Some(cluster) = &cluster {
            if cluster.clearance() > gap {
                return true;
            }
            if cluster.depth() <= self.contact_depth() {
                return self.settle_valley(tile, &window, cluster, &slices);
            }
        } else if order > 1 {
            return false;
        }
        let Some(roots) = simple_roots(&slices, cluster.as_ref(), reach) else { return false };
        let accurate = steer::SIGNIFICANT * slices.error().max(chart.noise).max(self.tracer.limits.rounding / 16.0);
        if roots.iter().any(|root| !below(root.residual(), accurate)) {
            return false;
        }
        match roots.iter().try_for_each(|root| self.settle_arc(tile, &window, root)) {
            Ok(()) => true,
            Err(Seeded::InContact) => cluster.is_some_and(|cluster| {
                cluster.depth() <= steer::NECK_DEPTH * gap && self.settle_short_valley(&window, &cluster, &roots)
            }),
            Err(_) => false,
        }
    }

    /// Covers a tile that is part of a contact point with balls, smaller ones where it may hold a solution.
    fn add_specks(&mut self, tile: &Tile, regular: bool) -> bool {
        let (chart, system, gap) = (self.chart, self.tracer.system, self.tracer.limits.gap);
        if self.defer(tile, 0.125 * tile.lengths[0].max(tile.lengths[1])) {
            return true;
        }
        let flat = tile.local().norm() <= self.contact_depth() && chart.is_parallel(system, tile.rect().centre());
        let tangent = !regular && chart.contact_near(system, tile.rect().centre(), false, gap).is_some();
        let empty = if tangent { Content::NearMiss } else { Content::Empty };
        let cell = |tile: &Tile| Cell { bounds: tile.bounds(), piece: chart.piece() };
        self.findings.add_speck(system, cell(tile), chart.point(tile.rect().centre()), empty, &mut self.tracer.work);
        if tangent {
            self.add_tangency(tile.rect().centre(), tile.rect().half());
        }
        let mut stack = vec![(tile.rect(), 0)];
        while let Some((rect, depth)) = stack.pop() {
            let Some(part) = self.tile(rect).filter(|part| !part.has_no_zero()) else { continue };
            let small = part.lengths[0].hypot(part.lengths[1]) <= self.tracer.limits.bead();
            // An arc beside a tangency needs no finer balls than its distance from that calls for.
            let [slope, bend] = [1, 2].map(|n| (0..=n).map(|k| part.local().get(k, n - k).abs()).sum::<f64>());
            let straight = depth >= 2
                && bend < steer::STRAIGHT_BEND * slope
                && part.local().error() < steer::STRAIGHT_ERROR * slope
                && flat;
            if small
                || straight
                || depth == steer::SPECK_DEPTH
                || (depth >= 2 && part.local().variation() < part.local().error())
            {
                let sloped = matches!(dominant_order(part.local(), 1), Some((1, _)));
                let content = if sloped { Content::Possible } else { Content::Singular };
                self.findings.add_speck(
                    system,
                    cell(&part),
                    chart.point(rect.centre()),
                    content,
                    &mut self.tracer.work,
                );
            } else {
                stack.extend(part.halves().map(|half| (half, depth + 1)));
            }
        }
        true
    }

    /// Marks the critical point in or next to a rectangle, if Newton's method finds one.
    pub fn add_tangency(&mut self, centre: [f64; 2], half: [f64; 2]) {
        let mut at = centre;
        for _ in 0..8 {
            let g = self.chart.gap().restricted(at, half);
            let (xx, xy, yy) = (2.0 * g.get(2, 0), g.get(1, 1), 2.0 * g.get(0, 2));
            let step = [yy * g.get(1, 0) - xy * g.get(0, 1), xx * g.get(0, 1) - xy * g.get(1, 0)]
                .map(|s| s / (xx * yy - xy * xy));
            at = [0, 1].map(|k| at[k] - step[k] * half[k]);
            if !(0..2).all(|k| (at[k] - centre[k]).abs() <= steer::TANGENCY_REACH * half[k]) {
                return;
            }
            if step[0].abs() + step[1].abs() < steer::CONVERGED {
                let (x, piece) = (self.chart.point(at), self.chart.piece());
                let within = self
                    .tracer
                    .system
                    .piece_box(piece)
                    .inflated(self.wall_slack() * steer::TANGENCY_SLACKS)
                    .meets(Aabb { lo: x, hi: x });
                if within && g.head().abs() <= self.contact_depth() {
                    let cell = Cell { bounds: Aabb { lo: x, hi: x }, piece };
                    self.findings.add_speck(self.tracer.system, cell, x, Content::Tangency, &mut self.tracer.work);
                }
                return;
            }
        }
    }
}
