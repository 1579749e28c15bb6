//! The fast path for a curve and an elementary surface: one equation in one unknown, then the surface's parameters.

use crate::linear::{Cell, exactly, farthest, inner, widened};
use crate::map::Map;
use crate::solve::{in_order, solve};
use crate::system::Problem;
use crate::zeros::ZeroSet;
use certisect_geometry::known::KnownKind;
use certisect_geometry::parts::Claim;
use certisect_geometry::{Elementary, ElementaryKind, Intersection, Settings, Shape, Surface};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use std::array::from_fn;
use std::f64::consts::FRAC_PI_2;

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
        let around = |margin: f64| {
            parameters(surface, domain, widened(exactly(point.position), point.claim.error_bound().get() + margin))
        };
        // A shallow crossing beyond an edge may still pass that edge within the gap.
        let wide = around((1e4 * settings.gap()).max(1e-3 * settings.extent().size()));
        if wide.is_some_and(|wide| {
            (0..2).any(|a| wide[a].intersection(Interval::new(domain[a][0], domain[a][1])).is_empty())
        }) {
            continue;
        }
        let ranges = around(0.0)?;
        if !(0..2).all(|axis| ranges[axis].is_subset(room(surface, domain, axis))) {
            return None;
        }
        let [u, v] = parameters(surface, domain, exactly(point.position))?;
        let at = map.parameters(&[u.mid(), v.mid()])?;
        let off = farthest(exactly(point.position), map.piece(0).jet(exactly([at[0], at[1], 0.0])).at_centre);
        // A contact's gap bounds the distance from its position to the curve, and that to the surface is `off`.
        let (off, error_bound) = (Bound::counted(off), point.claim.error_bound().max(Bound::counted(off)));
        point.on_b = Some(at);
        point.claim = match point.claim.gap() {
            Some(gap) => Claim::contact(error_bound, gap + off),
            None => Claim::proved(error_bound, settings.tolerance())?,
        };
        points.push(point);
    }
    found.points = in_order(points);
    Some(found.into())
}

/// The values of a parameter that are on the surface. A full turn and a pole are no boundaries.
fn room(surface: &Elementary, domain: [[f64; 2]; 2], axis: usize) -> Interval {
    let [lo, hi] = domain[axis];
    let polar = axis == 1 && matches!(surface.kind(), ElementaryKind::Sphere { .. });
    let end = |x: f64, pole: f64| {
        if surface.is_full_turn(axis) || (polar && x / pole >= 1.0) { pole * f64::INFINITY } else { x }
    };
    Interval::new(end(lo, -FRAC_PI_2), end(hi, FRAC_PI_2))
}

/// The parameters of those points of a box that lie on the whole surface, with angles nearest to the domain.
fn parameters(surface: &Elementary, domain: [[f64; 2]; 2], place: Cell) -> Option<[Interval; 2]> {
    let origin = surface.frame().origin();
    let [x, y, z] = surface.frame().enclosed_axes().map(|axis| inner(axis, from_fn(|k| place[k] - origin[k])));
    let angle = |y: Interval, x: Interval, axis: usize| {
        let middle = domain[axis][0].midpoint(domain[axis][1]);
        let (sin, cos) = Interval::point(middle).sin_cos();
        let (y, x) = (y * cos - x * sin, x * cos + y * sin);
        match x.lo() <= 0.0 && y.contains(0.0) {
            // On the seam of a full turn either end will do; on the axis any angle will.
            true if surface.is_full_turn(axis) => Interval::point(domain[axis][0]),
            true => Interval::ENTIRE,
            false => y.atan2(x) + middle,
        }
    };
    let across = (x.sqr() + y.sqr()).sqrt();
    Some(match surface.known() {
        KnownKind::Plane => [x, y],
        KnownKind::Cylinder { .. } => [angle(y, x, 0), z],
        KnownKind::Sphere { .. } => [angle(y, x, 0), z.atan2(across)],
        KnownKind::Torus { major_radius, .. } => [angle(y, x, 0), angle(z, across - major_radius, 1)],
        KnownKind::Cone { radius, half_angle } => {
            let signed = z * Interval::point(half_angle).tan() + radius;
            let side = (!signed.contains(0.0)).then(|| signed.lo().signum())?;
            [angle(y * side, x * side, 0), z]
        }
    })
    .filter(|ranges| ranges.iter().all(|range| !range.is_empty()))
}
