//! Chooses the charts for bands: links for shallow arcs, whose length does not depend on the angle.

use certisect_interval::counted::V4;
use certisect_space::{Aabb, Region};
use certisect_taylor::Univariate;

use crate::gap::charting::{best_dependent, order_for};
use crate::guess::lifting::{Request, free_axes};
use crate::guess::zeros::dominant_order;
use crate::limits::Limits;
use crate::proof::band::BandProof;
use crate::proof::chart::Chart;
use crate::proof::link::{Link, NoBand};
use crate::proof::node::{Mark, Origin};
use crate::proof::slices::{Root, Slices, Window};
use crate::proof::system::enclose::Workspace;
use crate::proof::system::{Piece, System};
use crate::steer;

pub(crate) enum BandOutcome {
    /// With the half length for the next one.
    Link(Box<Link>, f64),
    /// With the distance to the contact.
    InContact(f64),
    /// The arc leaves the piece at once, or runs along its edge.
    AtKnot,
    Failed,
}

/// How far an arc moves in each unknown when the gap function changes by `gap`.
pub(super) fn slack(window: &Window, root: &Root, gap: f64) -> V4 {
    let (chart, axis) = (window.chart, window.axis_across());
    // About a pole, a large change of the angle moves the arc only a little.
    let speeds = chart.lengths.min(chart.speeds);
    let distance = (gap / root.slope() * window.unit_across() * speeds[axis]).max(gap);
    V4::from_fn(|k| if speeds[k] > 0.0 { distance / if k == axis { speeds[k] } else { chart.lengths[k] } } else { 0.0 })
}

/// The distance to the contact that a point of an arc belongs to, if any, judged on a chart of half length `step`.
pub(crate) fn contact_near(
    system: &System,
    limits: &Limits,
    node: &Mark,
    step: f64,
    work: &mut Workspace,
) -> Option<f64> {
    let piece = system.locate(node.x);
    let lengths = system.jet_on(piece, node.x, false).metric.map(f64::sqrt);
    let chart = chart_ahead(system, node, (piece, lengths), (step, 3), work);
    chart.and_then(|(chart, _)| chart.contact_near(system, chart.coordinates(node.x), true, limits.gap))
}

/// A link from `from` whose half length is at most `step`, and at least `least`.
pub(crate) fn band_link(
    system: &System,
    limits: &Limits,
    from: &Origin,
    [least, mut step]: [f64; 2],
    work: &mut Workspace,
) -> BandOutcome {
    let piece = system.locate(from.x);
    let lengths = system.jet_on(piece, from.x, false).metric.map(f64::sqrt);
    let widths = system.piece_box(piece).hi - system.piece_box(piece).lo;
    step = (0..system.active)
        .fold(step, |step, k| step.min(0.5 * widths[k] / from.tangent[k].abs().max(0.3 / lengths[k])));
    let (mut first_error, longest) = (f64::INFINITY, step);
    while step >= least {
        let Some((chart, across)) = chart_ahead(system, from, (piece, lengths), (step, order_for(system, step)), work)
        else {
            step *= steer::NO_CHART_SHRINK;
            continue;
        };
        if let Some(distance) = chart.contact_near(system, chart.coordinates(from.x), true, limits.gap) {
            return BandOutcome::InContact(distance);
        }
        let excess_size = chart.excess_size(limits);
        if excess_size > 1.0 && chart.gap().error() < 0.5 * first_error {
            first_error = chart.gap().error();
            step /= (1.1 * excess_size).min(4.0);
            continue;
        }
        match link_in(system, limits, &chart, across, from, least / step) {
            Ok(link) => {
                // An error that did not shrink with the chart is rounding, and no reason for short bands.
                let next = if excess_size > 1.0 && first_error.is_finite() {
                    1.5 * longest
                } else {
                    step * (steer::BAND_SAFETY / excess_size).clamp(1.0, 2.0)
                };
                return BandOutcome::Link(Box::new(link), next);
            }
            Err(Some(outcome)) => return outcome,
            Err(None) => (step, first_error) = (step * steer::NO_ROOT_SHRINK, f64::INFINITY),
        }
    }
    BandOutcome::Failed
}

/// A chart that starts just behind `from`, and which of its coordinates runs across the arc.
fn chart_ahead(
    system: &System,
    from: &Mark,
    (piece, lengths): (Piece, V4),
    (step, order): (f64, usize),
    work: &mut Workspace,
) -> Option<(Chart, usize)> {
    let centre = from.x + from.tangent * step;
    let along = from.tangent.abs() * (step / steer::BAND_REACH);
    let radius = V4::from_fn(|k| if k < system.active { 1.2 * along[k] + 0.5 * step / lengths[k] } else { 1.0 });
    let affine = system.linearise(&Region { centre, radius }, Some(piece), work)?;
    let (dependent, strain) = best_dependent(system, &affine, work);
    let free = free_axes(dependent);
    let across = usize::from(along[free[1]] * lengths[free[1]] < along[free[0]] * lengths[free[0]]);
    let radius = [0, 1].map(|k| if k == across { radius[free[k]] } else { along[free[k]] });
    let holding = Aabb::around(from.x, from.error * 2.0 + from.tangent.abs() * (0.05 * step));
    let request = Request { piece, dependent, centre, radius, holding, order };
    (strain < steer::BAND_STRAIN).then(|| Chart::new(system, &request, work)).flatten().map(|chart| (chart, across))
}

/// Fails with `None` if a shorter band may do better. The link must cover the fraction `least` of the chart.
fn link_in(
    system: &System,
    limits: &Limits,
    chart: &Chart,
    across: usize,
    from: &Origin,
    least: f64,
) -> Result<Link, Option<BandOutcome>> {
    let (window, _) = Window::around(chart, [0.0; 2], [steer::BAND_WINDOW; 2], across, 2.0).ok_or(None)?;
    let view = window.view(chart.gap());
    let slices = Slices::new(&view);
    let at = chart.coordinates(from.x);
    let miss = |graph: &Univariate| (graph.at([at[1 - across], 0.0]) - at[across]).abs();
    let order = dominant_order(&view.restricted([0.0; 2], [1.0, steer::BAND_SIDES]), 1).map_or(1, |(order, _)| order);
    let starts =
        (order > 1).then(|| slices.cluster(order, steer::BAND_SIDES)?.branches()).flatten().unwrap_or_default();
    let roots = starts
        .into_iter()
        .chain((order == 1).then(|| Univariate::constant(0.0, 15)))
        .filter_map(|start| slices.root(start));
    let root = roots.min_by(|a, b| miss(a.graph()).total_cmp(&miss(b.graph()))).ok_or(None)?;

    let band = BandProof::new(&window, &root);
    let spoiled = root.residual() > 8.0 * chart.gap().error().max(chart.noise).max(limits.rounding / 16.0);
    // Most of the error shrinks with the band. It is kept small enough to leave the tolerance to the fit and the ends.
    let irreducible = root.residual() < steer::IRREDUCIBLE * chart.floor;
    let allowed = if irreducible { steer::ROUNDED_BAND_SHARE } else { steer::BAND_SHARE } * limits.arc_tolerance
        + 0.25 * limits.rounding;
    let error = (band.strand().error * chart.speeds).largest();
    if spoiled || error > allowed {
        // An arc that is straight for hundreds of bands, and that rounding moves by many tolerances, is a contact.
        let is_crawling = (0..=2).map(|k| view.get(k, 2 - k).abs()).sum::<f64>() < root.slope() / steer::CRAWL_BANDS
            && error * limits.rounding / root.residual() > steer::CRAWL_TOLERANCES * limits.arc_tolerance;
        return Err((!spoiled && (irreducible || is_crawling || error > steer::HOPELESS_BAND * allowed))
            .then_some(BandOutcome::Failed));
    }
    let is_astray =
        matches!(from, Origin::Guess(_)) && miss(root.graph()) * window.unit_across() > 0.5 * band.clearance();
    let stretch = [(2.0 * steer::BAND_REACH * least).min(1.0), steer::BAND_REACH];
    match Link::along_band(system, band, from, stretch, slack(&window, &root, limits.gap)) {
        Ok(link) if !is_astray => Ok(link),
        Err(NoBand::AtKnot) => Err(Some(BandOutcome::AtKnot)),
        _ => Err(None),
    }
}
