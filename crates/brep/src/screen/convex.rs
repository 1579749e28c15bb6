//! Looks for a plane between two convex sets, by the method of Gilbert, Johnson and Keerthi.

use certisect_geometry::vector::{cross, dot, norm, scale, sub};

use crate::chart::Position;

/// Steps taken at most. Polygons with a few corners take about four.
const STEPS: usize = 16;

/// Whether the hulls of `a` and `b` are proved more than `margin` apart, after each coordinate has been moved by up to
/// `error`. That must exceed the rounding of a dot product with these points. The search starts along `direction`.
pub(super) fn are_apart([a, b]: [&[Position]; 2], error: Position, margin: f64, mut direction: Position) -> bool {
    let least_error = error.into_iter().fold(f64::INFINITY, f64::min);
    let (mut simplex, mut distance) = (Simplex::default(), f64::INFINITY);
    for _ in 0..STEPS {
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

/// Up to three differences of a point of one set and a point of the other.
#[derive(Clone, Copy, Default)]
struct Simplex {
    points: [Position; 3],
    count: usize,
}

impl Simplex {
    /// The point nearest to the origin on the corners, sides and triangles that hold `new`, and the one that it is on.
    fn nearest_with(&self, new: Position) -> (Position, Self) {
        let mut best = (new, Self { points: [new; 3], count: 1 });
        let mut offer = |point: Position, points: [Position; 3], count: usize| {
            if dot(point, point) < dot(best.0, best.0) {
                best = (point, Self { points, count });
            }
        };
        for (index, &first) in self.points[..self.count].iter().enumerate() {
            let side = sub(first, new);
            if dot(new, side) < 0.0 && dot(first, side) > 0.0 {
                // Cross products keep the direction accurate where the distance is far less than the side.
                offer(scale(cross(side, cross(new, side)), 1.0 / dot(side, side)), [new, first, first], 2);
            }
            for &second in &self.points[..index] {
                let normal = cross(side, sub(second, new));
                let turns = |from: Position, to: Position| dot(cross(from, sub(to, from)), normal) > 0.0;
                if turns(new, first) && turns(first, second) && turns(second, new) {
                    offer(scale(normal, dot(new, normal) / dot(normal, normal)), [new, first, second], 3);
                }
            }
        }
        best
    }
}
