//! The place within a run at which two curves cross or touch.

use certisect_space::vector::{distance, dot, scale, sub};

use crate::bezier::Position;
use crate::path::Path;
use crate::proof::approach::Run;

/// The parameter on the first curve, and the distance that is left between them.
pub(crate) fn meeting([a, b]: [&Path; 2], [own, other]: Run) -> (f64, f64) {
    let foot = |t: f64| b.descend(a.at(t), other[0].midpoint(other[1]), other);
    let offset = |t: f64| sub(a.at(t), b.at(foot(t)));
    let turn = |t: f64| {
        let (first, second) = (a.tangent(t), b.tangent(foot(t)));
        sub(first, scale(second, dot(first, second).signum()))
    };
    // Where the curves touch their offset has a double root, but the angle between them has a simple one.
    let found = root(own, offset).or_else(|| root(own, turn));
    let with_miss = |t: f64| (t, distance(a.at(t), b.at(foot(t))));
    let ends = [own[0], own[1], own[0].midpoint(own[1])].map(with_miss);
    let best = ends.into_iter().min_by(|x, y| x.1.total_cmp(&y.1)).unwrap_or(ends[0]);
    let worst = ends.iter().map(|end| end.1).fold(0.0, f64::max);
    found.map(with_miss).filter(|found| found.1 <= best.1 + worst / 4.0).unwrap_or(best)
}

/// Where a vector that points in opposite ways at the two ends of a range is shortest, by the Illinois method.
fn root([mut low, mut high]: [f64; 2], vector: impl Fn(f64) -> Position) -> Option<f64> {
    let (first, last) = (vector(low), vector(high));
    let way = sub(last, first);
    let (mut below, mut above, mut was_low) = (dot(first, way), dot(last, way), None);
    (dot(first, last) < 0.0).then_some(())?;
    let (enough, mut t) = (1e-9 * (above - below), low);
    for _ in 0..24 {
        t = low - below * (high - low) / (above - below);
        let value = dot(vector(t), way);
        if value.is_nan() || value.abs() <= enough {
            break;
        }
        let is_low = value < 0.0;
        let damping = if was_low.replace(is_low) == Some(is_low) { 0.5 } else { 1.0 };
        (low, high, below, above) =
            if is_low { (t, high, value, above * damping) } else { (low, t, below * damping, value) };
    }
    t.is_finite().then_some(t)
}
