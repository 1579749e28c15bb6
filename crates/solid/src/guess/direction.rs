//! Directions that part convex sets, and directions for rays.

use certisect_brep::inner::Simplex;
use certisect_space::vector::{cross, dot, norm, scale, unit};

use crate::cubic::Position;
use crate::steer::DIRECTIONS;

/// The unit direction along which a convex set is highest above the origin, by the method of Gilbert, Johnson and
/// Keerthi. `lowest` gives its lowest point along a direction. The search ends at a height of `enough`.
pub(crate) fn parting(lowest: impl Fn(Position) -> Position, start: Position, enough: f64) -> Position {
    let mut direction = if norm(start) > 0.0 { unit(start) } else { [1.0, 0.0, 0.0] };
    let (mut simplex, mut best, mut distance) = (Simplex::default(), (f64::NEG_INFINITY, direction), f64::INFINITY);
    for _ in 0..DIRECTIONS {
        let point = lowest(direction);
        if dot(point, direction) > best.0 {
            best = (dot(point, direction), direction);
        }
        let nearest;
        (nearest, simplex) = simplex.nearest_with(point);
        let length = norm(nearest);
        if best.0 > enough || !(0.0 < length && length < distance) || length - best.0 <= 1e-12 * length {
            break;
        }
        (direction, distance) = (scale(nearest, 1.0 / length), length);
    }
    best.1
}

/// The point that is lowest along `direction`. There must be one.
pub(crate) fn lowest(points: &[Position], direction: Position) -> Position {
    let heights = points.iter().map(|&point| (dot(point, direction), point));
    heights.fold((f64::INFINITY, points[0]), |best, next| if next.0 < best.0 { next } else { best }).1
}

/// Two unit vectors that make a right-handed frame with the unit vector `axis`.
pub(crate) fn across(axis: Position) -> [Position; 2] {
    let least = (1..3).fold(0, |least, k| if axis[k].abs() < axis[least].abs() { k } else { least });
    let first = unit(cross(axis, std::array::from_fn(|k| f64::from(k == least))));
    [first, cross(axis, first)]
}

/// Unit vectors that spread over all directions, and avoid those that designers choose.
pub(crate) fn scattered(index: usize) -> Position {
    // The reciprocals of the powers of the real root of x⁴ = x + 1.
    let steps = [0.819_172_513_396_164_4, 0.671_043_606_703_789_2, 0.549_700_477_901_970_3];
    unit(steps.map(|step| (step * (index + 1) as f64 + 0.1).fract() - 0.5))
}
