//! A link for shallow arcs: a thin band about a zero curve of the gap function, whose length does not depend on the angle.

use super::chart::{Chart, Request, best_dependent, free_axes};
use super::slices::{CORE, Root, Slices, Window, dominant_order};
use crate::limits::Limits;
use crate::strand::{Side, Strand};
use crate::system::{Piece, System, Workspace};
use crate::trace::{Link, Node, Proof};
use certisect_interval::counted::{UNIT, V4, excess};
use certisect_space::{Aabb, Region};
use certisect_taylor::Univariate;

/// The nodes' place on the strand; the rest of the core is overhang.
const REACH: f64 = 0.8;

/// The strand is a true arc, and no other solution in the chart is near it. Only this file makes one.
#[derive(Debug)]
pub(crate) struct BandProof {
    /// Its error is bounded in the norm of series, so it bounds the derivative as well.
    pub strand: Strand,
    across: usize,
    clearance: f64,
}

impl BandProof {
    /// Whether the solution near `node`, which must be in the link's claim, is on the strand.
    pub fn holds(&self, node: &Node) -> bool {
        let k = self.across;
        let distance = (node.x[k] - self.strand.point(self.strand.parameter(node.x))[k]).abs();
        excess(self.clearance, distance + node.error[k] + self.strand.error[k] + self.strand.drift(node)[k]) > 0.0
    }

    /// The centre and the radius of the arc's derivative by the strand's parameter, at a node that the link holds.
    pub fn slope_at(&self, node: &Node) -> (V4, V4) {
        let (strand, lead) = (&self.strand, self.strand.lead);
        let blur = strand.drift(node)[lead] / strand.offsets[lead].get(1, 0).abs();
        // At degree 15 the second derivative is at most 14 times the top slope, and Horner's rule rounds 32 times.
        let spread = self.slope_error() + strand.top_slope() * (14.0 * blur + 32.0 * UNIT);
        (strand.derivative(strand.parameter(node.x)), spread.up())
    }

    /// Bounds how far the true arc's derivative by the strand's parameter is from the strand's own.
    pub fn slope_error(&self) -> V4 {
        (self.strand.error * super::slices::CAUCHY[1]).up()
    }
}

pub(crate) enum BandOutcome {
    /// With the half length for the next one.
    Link(Box<Link>, f64),
    /// With the distance to the contact.
    InContact(f64),
    /// The arc leaves the piece at once, or runs along its edge.
    AtKnot,
    Failed,
}

/// The knot lines and seams around a piece; where the surface ends there is no wall.
pub(super) fn knot_walls(system: &System, piece: Piece) -> Aabb {
    let (own, mut walls) = (system.piece_box(piece), Aabb::EVERYTHING);
    for k in 0..system.active {
        if system.axes[k].neighbour(piece[k], 0).is_some() {
            walls.lo[k] = own.lo[k];
        }
        if system.axes[k].neighbour(piece[k], 1).is_some() {
            walls.hi[k] = own.hi[k];
        }
    }
    walls
}

/// The order that makes the truncation of a chart of this half length negligible, if any does.
pub(super) fn order_for(system: &System, length: f64) -> usize {
    if length < 1e-3 * system.size { 6 } else { 11 }
}

/// How far an arc moves in each unknown when the gap function changes by `gap`.
pub(super) fn slack(window: &Window, root: &Root, gap: f64) -> V4 {
    let (chart, axis) = (window.chart, window.axis_across());
    // About a pole, a large change of the angle moves the arc only a little.
    let speeds = chart.lengths.min(chart.speeds);
    let distance = (gap / root.slope * window.unit_across() * speeds[axis]).max(gap);
    V4::from_fn(|k| if speeds[k] > 0.0 { distance / if k == axis { speeds[k] } else { chart.lengths[k] } } else { 0.0 })
}

/// The distance to the contact that a point of an arc belongs to, if any, judged on a chart of half length `step`.
pub(crate) fn contact_near(
    system: &System,
    limits: &Limits,
    node: &Node,
    step: f64,
    work: &mut Workspace,
) -> Option<f64> {
    let piece = system.locate(node.x);
    let lengths = system.jet_on(piece, node.x, false).metric.map(f64::sqrt);
    let chart = chart_ahead(system, node, (piece, lengths), (step, 3), work);
    chart.and_then(|(chart, _)| chart.contact_near(system, chart.coordinates(node.x), true, limits.gap))
}

/// A link from `from` whose half length is at most `step`, and at least `least`.
///
/// The node is only a guess if it is not `anchored`, and is then replaced.
pub(crate) fn band_link(
    system: &System,
    limits: &Limits,
    from: &Node,
    anchored: bool,
    [least, mut step]: [f64; 2],
    work: &mut Workspace,
) -> BandOutcome {
    let piece = system.locate(from.x);
    let lengths = system.jet_on(piece, from.x, false).metric.map(f64::sqrt);
    let widths = system.piece_box(piece).hi - system.piece_box(piece).lo;
    step = (0..system.active)
        .fold(step, |step, k| step.min(0.5 * widths[k] / from.tangent[k].abs().max(0.3 / lengths[k])));
    let mut first_error = f64::INFINITY;
    while step >= least {
        let Some((chart, across)) = chart_ahead(system, from, (piece, lengths), (step, order_for(system, step)), work)
        else {
            step *= 0.4;
            continue;
        };
        if let Some(distance) = chart.contact_near(system, chart.coordinates(from.x), true, limits.gap) {
            return BandOutcome::InContact(distance);
        }
        let excess_size = chart.excess_size(limits);
        if excess_size > 1.0 && chart.gap.error() < 0.5 * first_error {
            first_error = chart.gap.error();
            step /= (1.1 * excess_size).min(4.0);
            continue;
        }
        match link_in(system, limits, &chart, across, (from, anchored), least / step) {
            Ok(link) => return BandOutcome::Link(Box::new(link), step * (0.93 / excess_size).clamp(1.0, 2.0)),
            Err(Some(outcome)) => return outcome,
            Err(None) => (step, first_error) = (step * 0.45, f64::INFINITY),
        }
    }
    BandOutcome::Failed
}

/// A chart that starts just behind `from`, and which of its coordinates runs across the arc.
fn chart_ahead(
    system: &System,
    from: &Node,
    (piece, lengths): (Piece, V4),
    (step, order): (f64, usize),
    work: &mut Workspace,
) -> Option<(Chart, usize)> {
    let centre = from.x + from.tangent * step;
    let along = from.tangent.abs() * (step / REACH);
    let radius = V4::from_fn(|k| if k < system.active { 1.2 * along[k] + 0.5 * step / lengths[k] } else { 1.0 });
    let affine = system.linearise(&Region { centre, radius }, Some(piece), work)?;
    let (dependent, strain) = best_dependent(system, &affine, work);
    let free = free_axes(dependent);
    let across = usize::from(along[free[1]] * lengths[free[1]] < along[free[0]] * lengths[free[0]]);
    let radius = [0, 1].map(|k| if k == across { radius[free[k]] } else { along[free[k]] });
    let holding = Aabb::around(from.x, from.error * 2.0 + from.tangent.abs() * (0.05 * step));
    let request = Request { piece, dependent, centre, radius, holding, order };
    (strain < 0.9).then(|| Chart::new(system, &request, work)).flatten().map(|chart| (chart, across))
}

/// Fails with `None` if a shorter band may do better. The link must cover the fraction `least` of the chart.
fn link_in(
    system: &System,
    limits: &Limits,
    chart: &Chart,
    across: usize,
    (from, anchored): (&Node, bool),
    least: f64,
) -> Result<Link, Option<BandOutcome>> {
    let (window, _) = Window::around(chart, [0.0; 2], [0.899; 2], across, 2.0).ok_or(None)?;
    let view = window.view(&chart.gap);
    let slices = Slices::new(&view);
    let at = chart.coordinates(from.x);
    let miss = |graph: &Univariate| (graph.at([at[1 - across], 0.0]) - at[across]).abs();
    let order = dominant_order(&view.restricted([0.0; 2], [1.0, 0.7]), 1).map_or(1, |(order, _)| order);
    let starts = (order > 1).then(|| slices.cluster(order, 0.7)?.branches()).flatten().unwrap_or_default();
    let roots = starts
        .into_iter()
        .chain((order == 1).then(|| Univariate::constant(0.0, 15)))
        .filter_map(|start| slices.root(start));
    let root = roots.min_by(|a, b| miss(&a.graph).total_cmp(&miss(&b.graph))).ok_or(None)?;

    let mut strand = window.strand(&root.graph);
    let spoiled = root.residual > 8.0 * chart.gap.error().max(chart.noise).max(limits.rounding / 16.0);
    // Most of the error shrinks with the band. It is kept small enough to leave the tolerance to the fit and the ends.
    let irreducible = root.residual < 16.0 * chart.floor;
    let allowed = if irreducible { 0.1 } else { 0.02 } * limits.tolerance + 0.25 * limits.rounding;
    let error = (strand.error * chart.speeds).largest();
    if spoiled || error > allowed {
        // An arc that is straight for hundreds of bands, and that rounding moves by many tolerances, is a contact.
        let is_crawling = (0..=2).map(|k| view.get(k, 2 - k).abs()).sum::<f64>() < root.slope / 200.0
            && error * limits.rounding / root.residual > 16.0 * limits.tolerance;
        return Err((!spoiled && (irreducible || is_crawling || error > 1e3 * allowed)).then_some(BandOutcome::Failed));
    }
    let (lead, entry) = (strand.lead, strand.parameter(from.x));
    let direction = from.tangent[lead].signum();
    let margin = (strand.error + strand.rounding() + system.fuzz) * 2.0;
    let zones = strand.zones([-CORE, CORE], &knot_walls(system, chart.piece), margin);
    let inside = zones.iter().find(|zone| zone.side == Side::Inside && zone.range[0] < entry && entry < zone.range[1]);
    let range = inside.ok_or(Some(BandOutcome::AtKnot))?.range;
    let inset = 8.0 * margin[lead] / strand.offsets[lead].get(1, 0).abs();
    let exit = (direction * REACH).min(range[1] - inset).max(range[0] + inset);
    if !certisect_interval::counted::below((2.0 * REACH * least).min(1.0), (exit - entry) * direction) {
        return Err(Some(BandOutcome::AtKnot));
    }

    let node_at = |t: f64| {
        let x = strand.point(t);
        let tangent = system.jet_on(chart.piece, x, false).unit(strand.derivative(t) * direction);
        Node { x, tangent, error: (strand.error + strand.rounding()).up() }
    };
    let (start, to) = (if anchored { *from } else { node_at(entry) }, node_at(exit));
    let mut claim = chart.region.inner(system.fuzz);
    claim.lo[lead] = strand.point(range[0])[lead] + margin[lead];
    claim.hi[lead] = strand.point(range[1])[lead] - margin[lead];
    // The chart knows one piece only. Beyond a knot line, a solution near the strand may be on another arc.
    let claim = claim.intersection(knot_walls(system, chart.piece));
    let clearance = root.clearance.min(excess(CORE, root.graph.norm())) * window.unit_across();
    let across = window.axis_across();
    if !anchored && miss(&root.graph) * window.unit_across() > 0.5 * clearance {
        return Err(None);
    }
    // The solution at the start has a slightly different lead from the point at which the strand is cut.
    strand.error = (strand.error + strand.drift(&start)).up();
    let proof = Proof::Band(Box::new(BandProof { strand, across, clearance }));
    let link = Link { from: start, to, lead, claim, slack: slack(&window, &root, limits.gap), proof };
    if link.holds(&start) && to.tangent.is_finite() { Ok(link) } else { Err(None) }
}

#[cfg(test)]
mod tests;
