//! What rounding can cost. See "Allowance" in docs/proofs/solid.md.

use certisect_interval::Interval;
use certisect_interval::counted::{UNIT, up};
use certisect_space::ranges::Ranges;
use certisect_space::vector::norm;
use certisect_taylor::Univariate;

use crate::cubic::Position;

/// Every height, distance and control point in this folder is within this share of its largest operand of the exact one.
pub const ROUNDING: f64 = 8192.0 * UNIT;

/// The largest magnitude of a coordinate.
pub fn magnitude(coordinates: &[f64]) -> f64 {
    coordinates.iter().fold(0.0, |largest, x| x.abs().max(largest))
}

/// The larger of two upper bounds. One that has failed, by being NaN, makes it infinite.
pub fn worst(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::INFINITY } else { a.max(b) }
}

/// Bounds the length of a vector of bounds.
pub(crate) fn length(sides: Position) -> f64 {
    worst(up(norm(sides)), 0.0)
}

/// The middle of a box, and a bound on the distance from there to any point of it.
pub(crate) fn ball(bounds: Ranges<3>) -> (Position, f64) {
    let sides = bounds.map(|[low, high]| Interval::new(low, high));
    (sides.map(Interval::mid), length(sides.map(|side| (side - side.mid()).mag())))
}

/// A polynomial of low degree as a series.
pub(crate) fn series(powers: &[f64], order: usize) -> Univariate {
    let mut series = Univariate::constant(0.0, order);
    powers.iter().enumerate().for_each(|(power, &value)| series.set(power, 0, value));
    series
}

/// Bounds the magnitude of a series from −1 to 1, by its Chebyshev coefficients. That is up to ten times its norm's.
pub(crate) fn supremum(series: &Univariate) -> f64 {
    let mut sum = [0.0; Univariate::MAX_ORDER + 2];
    for (degree, power) in (0..=series.degree()).rev().enumerate() {
        let before = std::mem::take(&mut sum);
        for k in 0..degree {
            sum[k + 1] += before[k] / 2.0;
            sum[k.abs_diff(1)] += before[k] / 2.0;
        }
        sum[0] += series.get(power, 0);
    }
    worst(up(sum.iter().map(|x| x.abs()).sum::<f64>() + series.error() + ROUNDING * series.norm()), 0.0)
}
