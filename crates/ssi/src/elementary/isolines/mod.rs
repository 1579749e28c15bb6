//! A spline surface that meets a plane only along its isolines (*Isolines*).
//!
//! That is how a plane cuts an extrusion or a surface of revolution squarely, and how either stands on one. The heights of
//! the control points settle it without a search.

mod drawing;
mod flat;
mod net;
mod strips;

use certisect_geometry::parts::Claim;
use certisect_geometry::{CurveKind, Intersection, Method, PointKind, Settings, Surface, parts};
use certisect_interval::counted::{Bound, below, up, worst};

use super::contact::widest_gap;
use super::vector::middle;
use crate::limits::crumb_length;
use flat::Flat;
use net::{Net, spread};
use strips::{Bank, strips};

/// The whole intersection of a spline and a flat surface, if it is proved to be isolines, poles or nothing.
///
/// The other methods are chosen for a second proof, so they do without this.
pub(crate) fn along_isolines(a: &Surface, b: &Surface, settings: &Settings) -> Option<Intersection> {
    let in_order = |spline: &Surface, flat: &Surface| {
        let Surface::Nurbs(spline) = spline else { return None };
        let flat = Flat::new(flat, settings.gap())?;
        (0..2).find_map(|across| meet(&Net::new(spline, across)?, &flat, settings))
    };
    (settings.method() == Method::Tube && settings.interrupted().is_none()).then_some(())?;
    in_order(a, b).or_else(|| Some(in_order(b, a)?.swapped()))
}

fn meet(net: &Net, flat: &Flat, settings: &Settings) -> Option<Intersection> {
    let strips = strips(net, flat, settings)?;
    let mut found = parts::Intersection::new(settings.tolerance());
    let (first, last) = (strips[0][0].as_ref(), strips[strips.len() - 1][1].as_ref());
    match (first, last) {
        (Some(first), Some(last)) if net.is_closed_across() => add(&[first, last], net, flat, settings, &mut found)?,
        // Edges that may be welded are left to the general method.
        (Some(first), Some(last)) if !is_clear(spread(&[first.row[0], last.row[0]]), settings) => return None,
        _ => first.into_iter().chain(last).try_for_each(|edge| add(&[edge], net, flat, settings, &mut found))?,
    }
    for pair in strips.windows(2) {
        match (&pair[0][1], &pair[1][0]) {
            (Some(before), Some(after)) => add(&[before, after], net, flat, settings, &mut found)?,
            (None, None) => {}
            _ => return None,
        }
    }
    Some(found.into())
}

/// Whether two things that are this far apart are plainly not one.
fn is_clear(distance: f64, settings: &Settings) -> bool {
    below(settings.tolerance().max(widest_gap(settings)).max(crumb_length(settings)), distance)
}

/// Adds the isoline that lies between these banks, or at the edge of one.
fn add(banks: &[&Bank], net: &Net, flat: &Flat, settings: &Settings, found: &mut parts::Intersection) -> Option<()> {
    let (row, at, tolerance) = (&banks[0].row, banks[0].at, settings.tolerance());
    let (stray, size) = (banks.iter().map(|bank| bank.stray).fold(0.0, worst), spread(row));
    let gap = row.iter().map(|point| flat.foot(point.position()).1).fold(0.0, worst);
    below(gap, widest_gap(settings)).then_some(())?;
    let contact = |error: f64| {
        let error = Bound::counted(error);
        error.is_within(tolerance).then(|| Claim::contact(error, Bound::counted(gap).at_least(settings.gap())))
    };
    if below(size, widest_gap(settings)) {
        let position = middle(row[0].position());
        let (on_a, on_b) = (Some(net.parameters(net.domain_along()[0], at)), flat.foot(row[0].position()).0);
        let (kind, claim) = (PointKind::Touch, contact(up(stray + size + gap))?);
        found
            .points
            .push(parts::IntersectionPoint { kind, claim, position, a_index: 0, b_index: 0, on_a, on_b }.into());
        return Some(());
    }
    let closed = net.is_closed_along();
    is_clear(if closed { size } else { spread(&[row[0], row[row.len() - 1]]) }, settings).then_some(())?;
    let (segment, drawn) = drawing::segment(net, (row, at), flat, settings)?;
    let is_simple = banks.iter().all(|bank| bank.order == 1);
    let crosses = matches!(banks, [a, b] if a.is_above != b.is_above)
        && banks.iter().all(|bank| below(flat.steepest(), bank.slope))
        && row.iter().all(|point| flat.surrounds(point.position(), up(stray + settings.gap())));
    let error = up(stray + drawn);
    let claim = if is_simple && crosses { Claim::proved(Bound::counted(error), tolerance) } else { contact(error) }?;
    let kind = if is_simple { CurveKind::Transversal } else { CurveKind::Tangential };
    found
        .curves
        .push(parts::IntersectionCurve { kind, claim, closed, ends: [None; 2], segments: vec![segment] }.into());
    Some(())
}
