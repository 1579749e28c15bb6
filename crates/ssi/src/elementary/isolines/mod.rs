//! A spline surface that meets a plane only along its isolines (*Isolines*).
//!
//! That is how a plane cuts an extrusion or a surface of revolution squarely, and how either stands on one. The heights of
//! the control points settle it without a search.

mod drawing;
mod flat;
mod net;
mod strips;

use std::cell::Cell;

use certisect_geometry::parts::Claim;
use certisect_geometry::{CurveKind, Intersection, Method, PointKind, Settings, Surface, parts};
use certisect_interval::counted::{Bound, V4, below, up, worst};
use certisect_space::Aabb;

use super::contact::widest_gap;
use super::vector::middle;
use crate::limits::crumb_length;
use crate::network::meeting_pairs_while;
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
    let mut isolines: Vec<Vec<&Bank>> = match [&strips[0][0], &strips[strips.len() - 1][1]] {
        [Some(first), Some(last)] if net.is_closed_across() => vec![vec![first, last]],
        edges => edges.into_iter().flatten().map(|edge| vec![edge]).collect(),
    };
    for pair in strips.windows(2) {
        match (&pair[0][1], &pair[1][0]) {
            (Some(before), Some(after)) => isolines.push(vec![before, after]),
            (None, None) => {}
            _ => return None,
        }
    }
    // Two that start together may be one curve, or the sides of a seam to be welded.
    let start =
        |banks: &Vec<&Bank>| Aabb::of_intervals(banks[0].row[0].position()).inflated(V4::splat(clearance(settings)));
    let (starts, are_clear): (Vec<Aabb>, _) = (isolines.iter().map(start).collect(), Cell::new(true));
    meeting_pairs_while(&starts, || are_clear.get(), |_, _| are_clear.set(false));
    are_clear.get().then_some(())?;
    let mut found = parts::Intersection::new(settings.tolerance());
    isolines.iter().try_for_each(|banks| add(banks, net, flat, settings, &mut found))?;
    Some(found.into())
}

/// Two things that are further apart are plainly not one.
fn clearance(settings: &Settings) -> f64 {
    settings.tolerance().max(widest_gap(settings)).max(crumb_length(settings))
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
    below(clearance(settings), if closed { size } else { spread(&[row[0], row[row.len() - 1]]) }).then_some(())?;
    let is_simple = banks.iter().all(|bank| bank.order == 1);
    let crosses = matches!(banks, [a, b] if a.is_above != b.is_above);
    let is_one_arc = || {
        banks.iter().all(|bank| below(flat.steepest(), bank.slope))
            && row.iter().all(|point| flat.surrounds(point.position(), up(stray + settings.gap())))
    };
    // The general method may prove a crossing that this cannot.
    (!crosses || is_simple && is_one_arc()).then_some(())?;
    let (segment, drawn) = drawing::segment(net, (row, at), flat, settings)?;
    let error = up(stray + drawn);
    let claim = if crosses { Claim::proved(Bound::counted(error), tolerance) } else { contact(error) }?;
    let kind = if is_simple { CurveKind::Transversal } else { CurveKind::Tangential };
    found
        .curves
        .push(parts::IntersectionCurve { kind, claim, closed, ends: [None; 2], segments: vec![segment] }.into());
    Some(())
}
