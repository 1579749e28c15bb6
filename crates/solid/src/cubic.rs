//! Cubic Bézier curves in the parameters and in space.

use certisect_bernstein::blossom;
use certisect_space::vector::{dot, sub};
use std::array::from_fn;

/// A point in a surface's parameters.
pub(crate) type Uv = [f64; 2];
/// A point or a vector in space.
pub(crate) type Position = [f64; 3];
pub(crate) type Cubic<const N: usize> = [[f64; N]; 4];

/// The part between two parameters, in either order. Six levels of blends.
pub(crate) fn part<const N: usize>(mut cubic: Cubic<N>, range: [f64; 2]) -> Cubic<N> {
    blossom::restrict(&mut cubic, [0.0, 1.0], range);
    cubic
}

/// The parts before and after `t`, which share a point exactly.
pub(crate) fn split<const N: usize>(mut cubic: Cubic<N>, t: f64) -> [Cubic<N>; 2] {
    let mut before = cubic;
    blossom::split(&mut cubic, &mut before, <[f64; N] as blossom::Blend>::at(t, [0.0, 1.0]));
    [before, cubic]
}

/// The point and the derivative.
pub fn jet<const N: usize>([a, b, c, d]: &Cubic<N>, t: f64) -> ([f64; N], [f64; N]) {
    let s = 1.0 - t;
    let before: [f64; N] = from_fn(|k| s * s * a[k] + 2.0 * s * t * b[k] + t * t * c[k]);
    let after: [f64; N] = from_fn(|k| s * s * b[k] + 2.0 * s * t * c[k] + t * t * d[k]);
    (from_fn(|k| s * before[k] + t * after[k]), from_fn(|k| 3.0 * (after[k] - before[k])))
}

pub(crate) fn at<const N: usize>(cubic: &Cubic<N>, t: f64) -> [f64; N] {
    jet(cubic, t).0
}

/// The coefficients of one coordinate in powers of x = 2t − 1.
pub(crate) fn powers<const N: usize>(cubic: &Cubic<N>, k: usize) -> [f64; 4] {
    let [a, b, c, d] = cubic.map(|point| point[k]);
    let sums = [a + d + 3.0 * (b + c), 3.0 * ((d - a) + (c - b)), 3.0 * ((a - b) + (d - c)), (d - a) + 3.0 * (b - c)];
    sums.map(|sum| sum / 8.0)
}

/// A guess at the parameter in `range` at which a gently bent cubic is nearest to `target`.
pub(crate) fn nearest(cubic: &Cubic<3>, target: Position, [low, high]: [f64; 2]) -> f64 {
    let chord = sub(cubic[3], cubic[0]);
    let within = |t: f64| t.max(low).min(high);
    let mut t = within(dot(sub(target, cubic[0]), chord) / dot(chord, chord));
    for _ in 0..4 {
        let (point, tangent) = jet(cubic, t);
        let step = dot(sub(target, point), tangent) / dot(tangent, tangent);
        if !(step.is_finite() && step.abs() > f64::EPSILON) {
            break;
        }
        t = within(t + step.clamp(-0.25, 0.25));
    }
    t
}
