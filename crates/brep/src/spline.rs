//! Parts of splines, by convex combinations whose rounding is bounded.

use certisect_geometry::{Error, NurbsCurve};
use smallvec::SmallVec;

use crate::cubic::mix;

/// Weighted coordinates, then the weight.
pub(crate) type Homogeneous = [f64; 4];
pub(crate) type Net = SmallVec<[Homogeneous; 8]>;

/// The polar form of the span whose control points start at `first`.
fn blossom(curve: &NurbsCurve, first: usize, argument: impl Fn(usize) -> f64) -> Homogeneous {
    let (degree, knots) = (curve.degree(), curve.knots());
    let lift = |i: usize| {
        let ([x, y, z], w) = (curve.control_points()[i], curve.weights().map_or(1.0, |weights| weights[i]));
        [x * w, y * w, z * w, w]
    };
    let mut net: Net = (first..=first + degree).map(lift).collect();
    for level in 1..=degree {
        let t = argument(level - 1);
        for i in (level..=degree).rev() {
            let (low, high) = (knots[first + i], knots[first + i + degree + 1 - level]);
            // Both shares are formed from the knots, so that each has a small relative error.
            let (left, right) = ((high - t) / (high - low), (t - low) / (high - low));
            net[i] = std::array::from_fn(|k| net[i - 1][k] * left + net[i][k] * right);
        }
    }
    net[degree]
}

/// The Bézier net of the span whose control points start at `first`.
pub(crate) fn bezier(curve: &NurbsCurve, first: usize) -> Net {
    let (degree, knots) = (curve.degree(), curve.knots());
    (0..=degree).map(|i| blossom(curve, first, |k| knots[first + degree + usize::from(k < i)])).collect()
}

/// The part of `curve` between two parameters of its domain, by inserting them as knots.
pub(crate) fn restrict(curve: &NurbsCurve, [from, to]: [f64; 2]) -> Result<NurbsCurve, Error> {
    let (degree, count) = (curve.degree(), curve.control_points().len());
    let first = curve.knots()[degree + 1..count].partition_point(|&knot| knot <= from);
    let last = curve.knots()[degree + 1..count].partition_point(|&knot| knot < to) + degree;
    let mut knots = curve.knots()[first..=last + degree + 1].to_vec();
    let weight = |i: usize| curve.weights().map_or(1.0, |weights| weights[i]);
    let mut points: Vec<([f64; 3], f64)> = (first..=last).map(|i| (curve.control_points()[i], weight(i))).collect();
    // The end is clamped like the start, on the reversed curve.
    for cut in [from, -to] {
        for level in 1..=degree {
            for i in 0..=degree - level {
                let (low, high) = (knots[i + level], knots[i + degree + 1]);
                let (left, right) = ((high - cut) * points[i].1, (cut - low) * points[i + 1].1);
                let weight = if curve.weights().is_some() { (left + right) / (high - low) } else { 1.0 };
                points[i] = (mix(points[i].0, points[i + 1].0, right / (left + right)), weight);
            }
        }
        knots[..=degree].fill(cut);
        knots = knots.iter().rev().map(|knot| -knot).collect();
        points.reverse();
    }
    let weights = curve.weights().map(|_| points.iter().map(|point| point.1).collect());
    if curve.dimension() == 2 {
        NurbsCurve::planar(degree, knots, points.iter().map(|([u, v, _], _)| [*u, *v]).collect(), weights)
    } else {
        NurbsCurve::new(degree, knots, points.iter().map(|point| point.0).collect(), weights)
    }
}

/// How far each coordinate of [`restrict`]'s result can be from the exact part. See "Cutting" in docs/proofs/brep.md.
pub(crate) fn restriction_error(curve: &NurbsCurve) -> [f64; 3] {
    let degree = curve.degree() as f64;
    let steps = if curve.weights().is_some() { 32.0 * degree * (degree + 1.0) } else { 16.0 * degree };
    curve.bounds().ranges().map(|[low, high]| low.abs().max(high.abs()) * steps * f64::EPSILON + f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;
    use num_traits::Signed;

    use super::*;

    fn exact(x: f64) -> BigRational {
        BigRational::from_float(x).unwrap()
    }

    /// The first coordinate at `t`, by de Boor's algorithm in fractions.
    fn exact_point(curve: &NurbsCurve, t: f64) -> BigRational {
        let (degree, knots) = (curve.degree(), curve.knots());
        let first = knots[degree + 1..curve.control_points().len()].partition_point(|&knot| knot < t);
        let weight = |i: usize| exact(curve.weights().map_or(1.0, |weights| weights[i]));
        let mut net: Vec<_> =
            (first..=first + degree).map(|i| [exact(curve.control_points()[i][0]) * weight(i), weight(i)]).collect();
        for level in 1..=degree {
            for i in (level..=degree).rev() {
                let (low, high) = (exact(knots[first + i]), exact(knots[first + i + degree + 1 - level]));
                let share = (exact(t) - &low) / (high - low);
                net[i] = [0, 1].map(|k| &net[i - 1][k] + (&net[i][k] - &net[i - 1][k]) * &share);
            }
        }
        &net[degree][0] / &net[degree][1]
    }

    #[test]
    fn a_part_is_within_its_bound_of_the_curve() {
        let knots = vec![-1.0, -0.7, 0.0, 0.1, 0.3, 0.3, 0.9, 1.0, 1.3, 2.0, 2.1];
        let points: Vec<_> = (0..7).map(|i| [1e3 + f64::from(i * i % 5) / 3.0, 0.0, 0.0]).collect();
        for weights in [None, Some(vec![1.0, 0.3, 7.0, 1.1, 0.02, 1.0, 3.0])] {
            let curve = NurbsCurve::new(3, knots.clone(), points.clone(), weights).unwrap();
            for range @ [from, to] in [[0.1, 1.0], [0.17, 0.21], [0.3, 0.9], [0.2, 0.95]] {
                let part = restrict(&curve, range).unwrap();
                assert_eq!(part.domain(), range);
                for t in [from, (from + to) / 2.0, to] {
                    let error = (exact_point(&part, t) - exact_point(&curve, t)).abs();
                    assert!(error <= exact(restriction_error(&curve)[0]), "{range:?} at {t}");
                }
            }
            let [x, _, _, w] = bezier(&curve, 2)[3];
            assert!((exact(x / w) - exact_point(&curve, 0.9)).abs() < exact(1e-11));
        }
    }
}
