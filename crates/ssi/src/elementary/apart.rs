//! Disjointness, from the implicit equation of one surface over a box about the other (*Apart*).

use std::array::from_fn;

use certisect_interval::Interval;

use super::body::Body;
use super::vector::{Vector, hypot, is_positive};

/// Whether the two domains are proved to be more than `gap` apart.
pub(super) fn are_apart([a, b]: &[Body; 2], gap: f64) -> bool {
    [(a, b), (b, a)].into_iter().any(|(a, b)| box_about(a, b).is_some_and(|bounds| misses(b, bounds, gap)))
}

/// Holds the domain of `body`, in the frame of `viewer`.
pub(super) fn box_about(body: &Body, viewer: &Body) -> Option<Vector> {
    let [u, v] = body.surface.domain()?.map(|[lo, hi]| Interval::new(lo, hi));
    let origin = viewer.axes.to_local(body.axes.origin);
    let [x, y, z] = body.axes.directions.map(|direction| viewer.axes.direction_to_local(direction));
    let Some(lathe) = body.lathe else { return Some(from_fn(|k| origin[k] + x[k] * u + y[k] * v)) };
    let ((sin, cos), [distance, height]) = (u.sin_cos(), body.swept);
    let within = |bound: Interval| Interval::ZERO.inflate(bound.mag());
    Some(from_fn(|k| {
        let outward = (x[k] * cos + y[k] * sin).intersection(within(hypot(x[k], y[k])));
        let tube = if lathe.round { outward * lathe.base + within(lathe.rate) } else { Interval::ENTIRE };
        origin[k] + (outward * distance + z[k] * height).intersection(tube)
    }))
}

/// Whether everything in a box, in the frame of `body`, is more than `gap` from its domain.
fn misses(body: &Body, bounds: Vector, gap: f64) -> bool {
    let is_outside = |value: Interval, range: Interval| is_positive((value - range).abs() - gap);
    let beside = match (body.lathe, body.surface.domain()) {
        (Some(_), _) => is_outside(bounds[2], body.swept[1]),
        (None, Some(domain)) => (0..2).any(|k| is_outside(bounds[k], Interval::new(domain[k][0], domain[k][1]))),
        (None, None) => false,
    };
    beside || is_outside(body.signed_distance(bounds), Interval::ZERO.inflate(body.overshoot()))
}
