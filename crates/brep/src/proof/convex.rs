//! Looks for a plane between two convex sets, by the method of Gilbert, Johnson and Keerthi.
//! See "Screening" in docs/proofs/brep.md.

use certisect_space::vector::{dot, norm, scale, sub};

use super::cubic::Position;
use crate::guess::Simplex;
use crate::steer::MAX_DIRECTIONS;

/// Whether the hulls of `a` and `b` are proved more than `margin` apart, after each coordinate has been moved by up to
/// `error`. That must exceed the rounding of a dot product with these points. The search starts along `direction`.
pub(super) fn are_apart([a, b]: [&[Position]; 2], error: Position, margin: f64, mut direction: Position) -> bool {
    let least_error = error.into_iter().fold(f64::INFINITY, f64::min);
    let (mut simplex, mut distance) = (Simplex::default(), f64::INFINITY);
    for _ in 0..MAX_DIRECTIONS {
        let length = norm(direction);
        direction = if length > 0.0 { scale(direction, 1.0 / length) } else { [1.0, 0.0, 0.0] };
        let ((low, from), (high, to)) = (lowest(a, direction), lowest(b, scale(direction, -1.0)));
        if low + high - dot(direction.map(f64::abs), error) > margin {
            return true;
        }
        (direction, simplex) = simplex.nearest_with(sub(from, to));
        let nearer = norm(direction);
        if !(margin + least_error < nearer && nearer < distance) {
            break;
        }
        distance = nearer;
    }
    false
}

/// The least height of `points` along `direction`, and a point that has it. Not a number if any height is not.
fn lowest(points: &[Position], direction: Position) -> (f64, Position) {
    let heights = points.iter().map(|&point| (dot(point, direction), point));
    heights.fold((f64::INFINITY, [0.0; 3]), |best, next| if next.0 < best.0 || next.0.is_nan() { next } else { best })
}
