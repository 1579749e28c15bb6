//! The fast path for a curve and an elementary surface: one equation in one unknown, then the surface's parameters.

use crate::estimates::vague;
use crate::proof::boxes::{exactly, farthest, widened};
use crate::proof::inversion::{is_inside, is_outside, parameters};
use crate::proof::map::Map;
use crate::proof::system::Problem;
use crate::proof::zeros::ZeroSet;
use crate::solve::{in_order, solve};
use certisect_geometry::parts::Claim;
use certisect_geometry::{ElementaryKind, Intersection, Settings, Shape, Surface};

/// A shallow crossing beyond an edge may still pass that edge within the gap, unless it is this many gaps away.
const CLEAR: f64 = 1e4;

/// The intersection, if it consists of points that are clearly inside or outside the surface's domain.
pub(crate) fn intersect(curve: &Shape, shape: &Shape, settings: &Settings) -> Option<Intersection> {
    let Shape::Surface(Surface::Elementary(surface)) = shape else { return None };
    let domain = surface.domain()?;
    if matches!(surface.kind(), ElementaryKind::Torus { major_radius, minor_radius } if minor_radius >= major_radius) {
        return None;
    }
    let (path, sets) = (Map::new(curve, settings)?, [ZeroSet::new(shape)?]);
    let mut found = solve(&Problem::new(&path, None, &sets, settings), None).into_parts();
    if !found.curves.is_empty() || !found.unresolved.is_empty() {
        return None;
    }
    let (map, mut points) = (Map::new(shape, settings)?, Vec::new());
    for mut point in std::mem::take(&mut found.points).into_iter().map(|point| point.into_parts()) {
        let ball = |margin: f64| widened(widened(exactly(point.position), point.claim.error_bound().get()), margin);
        if is_outside(surface, domain, ball((CLEAR * settings.gap()).max(vague(settings)))) {
            continue;
        }
        if !is_inside(surface, domain, ball(0.0)) {
            return None;
        }
        let [u, v] = parameters(surface, domain, exactly(point.position))?;
        let at = map.parameters(&[u.mid(), v.mid()])?;
        let off = farthest(exactly(point.position), map.piece(0).jet(exactly([at[0], at[1], 0.0])).at_centre);
        // A contact's gap bounds the distance from its position to the curve, and that to the surface is `off`.
        point.on_b = Some(at);
        point.claim = match point.claim.gap() {
            Some(gap) => Claim::contact(point.claim.error_bound().max(off), gap + off),
            None => Some(point.claim.raised_to(off, settings.tolerance())).filter(|claim| claim.gap().is_none())?,
        };
        points.push(point);
    }
    found.points = in_order(points);
    Some(found.into())
}
