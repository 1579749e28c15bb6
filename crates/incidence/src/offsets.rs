//! Parameters on an offset that a caller can evaluate.

use crate::proof::boxes::{Vector, exactly, farthest};
use crate::proof::map::Map;
use certisect_geometry::{Curve, Intersection, Settings, Shape, Surface};
use certisect_interval::counted::Bound;
use certisect_space::vector::{norm, sub};
use std::array::from_fn;

/// How far parameters move, as a part of their piece. It balances the move against the rounding of the normal.
const STEP: f64 = 1e-8;

/// At a pole or a repeated control point an offset exists only as a limit, and its formula gives 0/0. If `at` is such
/// a place, returns parameters slightly away from it, and a bound within `limit` of their distance from `position`.
pub(crate) fn beside_pole(
    shape: &Shape,
    at: [f64; 2],
    position: Vector,
    limit: f64,
    settings: &Settings,
) -> Option<([f64; 2], Bound)> {
    let evaluated = match shape {
        Shape::Curve(Curve::Offset(curve)) => curve.point_at(at[0]),
        Shape::Surface(Surface::Offset(surface)) => surface.point_at(at),
        _ => return None,
    };
    if norm(sub(evaluated, position)) <= limit {
        return None;
    }
    let map = Map::new(shape, settings)?;
    let span =
        |axis: usize, breaks: &Vec<f64>| breaks.partition_point(|&b| b <= at[axis]).clamp(1, breaks.len() - 1) - 1;
    let piece = map.piece(map.id(from_fn(|axis| map.breaks.get(axis).map_or(0, |breaks| span(axis, breaks)))));
    let moved: [f64; 2] = from_fn(|axis| at[axis] + STEP * (piece.domain[axis].mid() - at[axis]));
    let error = farthest(exactly(position), piece.jet(exactly([moved[0], moved[1], 0.0])).at_centre);
    error.is_within(limit).then_some((moved, error))
}

/// Applies [`beside_pole`] to every point, and counts the move in its error bound.
pub(crate) fn step_off_poles(mut found: Intersection, shapes: [&Shape; 2], settings: &Settings) -> Intersection {
    let tolerance = found.tolerance();
    for point in found.parts_mut().points.iter_mut().map(|point| point.parts_mut()) {
        for (on, shape) in [&mut point.on_a, &mut point.on_b].into_iter().zip(shapes) {
            let limit = tolerance.max(point.claim.error_bound().get());
            if let Some((moved, error)) = on.and_then(|at| beside_pole(shape, at, point.position, limit, settings)) {
                (*on, point.claim) = (Some(moved), point.claim.raised_to(error, tolerance));
            }
        }
    }
    found
}
