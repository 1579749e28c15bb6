//! Splines whose two sides do not meet at a knot of full multiplicity.

use super::placement::Vector;

/// Sides that are nearer than this share of the curve's size were meant to meet.
const MISMATCH: f64 = 1e-6;

/// A spline as a file lists it, not yet checked.
pub(super) struct Listed {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub points: Vec<Vector>,
    pub weights: Option<Vec<f64>>,
}

impl Listed {
    /// Makes the spline continuous, so that an edge can be cut from either side of a jump.
    ///
    /// A mismatch is welded. A real jump gets a span between two neighbouring floats, and those spans are returned.
    pub fn bridge(&mut self) -> Vec<[f64; 2]> {
        let Self { degree, knots, points, weights } = self;
        let (order, count) = (degree.saturating_add(1), points.len());
        let fits = knots.len() == count.saturating_add(order) && weights.as_ref().is_none_or(|all| all.len() == count);
        if !fits || count <= *degree || !knots.is_sorted() {
            return Vec::new();
        }
        let size = points.iter().map(|point| (point - points[0]).norm()).fold(0.0, f64::max);
        let (mut end, mut jumps) = (0, Vec::new());
        for run in knots.chunk_by(|a, b| a == b) {
            end += run.len();
            if run.len() >= order && knots[*degree] < run[0] && run[0] < knots[count] {
                let (left, right) = (points[end - run.len() - 1], end - order);
                if (points[right] - left).norm() <= MISMATCH * size {
                    points[right] = left;
                } else {
                    jumps.push((right, left, [run[0], run[0].next_up()]));
                }
            }
        }
        let places = || jumps.iter().map(|&(right, ..)| right);
        *points = inserted(points, order, jumps.iter().map(|&(right, left, _)| (right, left, points[right])));
        *knots = inserted(knots, order, jumps.iter().map(|&(right, _, [_, knot])| (right + order, knot, knot)));
        if let Some(weights) = weights {
            *weights = inserted(weights, order, places().map(|right| (right, 1.0, 1.0)));
        }
        jumps.into_iter().map(|(.., span)| span).collect()
    }
}

/// `items` with `count` more before each of some increasing indices: one of a first value, and the rest of a second.
fn inserted<T: Copy>(items: &[T], count: usize, places: impl Iterator<Item = (usize, T, T)>) -> Vec<T> {
    let (mut all, mut done) = (Vec::with_capacity(items.len()), 0);
    for (index, first, rest) in places {
        all.extend_from_slice(&items[done..index]);
        all.push(first);
        all.extend(std::iter::repeat_n(rest, count - 1));
        done = index;
    }
    all.extend_from_slice(&items[done..]);
    all
}
