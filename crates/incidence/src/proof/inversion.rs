//! Whether points of a whole elementary surface are in its domain (*Elementary surfaces*).

use super::boxes::Cell;
use certisect_geometry::known::KnownKind;
use certisect_geometry::{Elementary, ElementaryKind};
use certisect_interval::Interval;
use certisect_space::vector::dot;
use std::array::from_fn;
use std::f64::consts::FRAC_PI_2;

/// Proves that no point of the whole surface in a box is in the domain.
pub(crate) fn is_outside(surface: &Elementary, domain: [[f64; 2]; 2], place: Cell) -> bool {
    let misses = |range: Interval, [lo, hi]: [f64; 2]| range.is_disjoint(Interval::new(lo, hi));
    parameters(surface, domain, place).is_some_and(|[u, v]| misses(u, domain[0]) || misses(v, domain[1]))
}

/// Proves that all of them are.
pub(crate) fn is_inside(surface: &Elementary, domain: [[f64; 2]; 2], place: Cell) -> bool {
    let ranges = parameters(surface, domain, place);
    ranges.is_some_and(|ranges| (0..2).all(|axis| ranges[axis].is_subset(room(surface, domain, axis))))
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
pub(crate) fn parameters(surface: &Elementary, domain: [[f64; 2]; 2], place: Cell) -> Option<[Interval; 2]> {
    let origin = surface.frame().origin();
    let [x, y, z] = surface.frame().enclosed_axes().map(|axis| dot(axis, from_fn(|k| place[k] - origin[k])));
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
