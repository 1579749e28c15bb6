//! Two planar polynomial Bézier curves in floats, with one error bound for each (*The Bézier fast path*).

use super::Sealed;
use certisect_bernstein::blossom;
use certisect_geometry::parts::Claim;
use certisect_geometry::{PointKind, parts};
use certisect_interval::counted::{Bound, UNIT, excess, up};
use certisect_space::vector::{add, scale, sub};
use std::array::from_fn;

pub(crate) type Plane = [f64; 2];

pub(crate) fn cross(a: Plane, b: Plane) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The norm in which all bounds here are taken.
pub(crate) fn size(a: Plane) -> f64 {
    a[0].abs() + a[1].abs()
}

/// A curve of fewer than `N` degrees, in powers of `x = 2t − 1` and measured from a common origin.
pub(crate) struct Power<const N: usize> {
    coefficients: [Plane; N],
    /// Bounds the summed error of the coefficients of any [`Part`], and that of one evaluation.
    error: f64,
    /// Bounds the first and the second derivative on [−1, 1].
    speed: f64,
    bend: f64,
}

/// A range of x, and the curve on it in powers of a variable in [−1, 1].
#[derive(Clone, Copy)]
pub(crate) struct Part<const N: usize> {
    pub centre: f64,
    pub radius: f64,
    pub range: [f64; 2],
    terms: [Plane; N],
    /// The sum of the magnitudes of all terms but the constant, for each coordinate.
    pub reach: Plane,
}

impl<const N: usize> Power<N> {
    fn new(points: &[[f64; 3]], origin: [f64; 3]) -> Self {
        let degree = points.len() - 1;
        let mut table: [Plane; N] =
            from_fn(|i| points.get(i).map_or([0.0; 2], |p| [p[0] - origin[0], p[1] - origin[1]]));
        let largest = table.iter().map(|&p| size(p)).fold(0.0, f64::max);
        // Coefficient k is a binomial times k half differences and degree − k averages of the control points.
        let (mut coefficients, mut binomial) = ([[0.0; 2]; N], 1.0);
        for k in 0..=degree {
            let mut row = table;
            blossom::keep_after(&mut row[..=degree - k], |&a, &b| scale(add(a, b), 0.5));
            coefficients[k] = row[0].map(|x| x * binomial);
            binomial = binomial * (degree - k) as f64 / (k + 1) as f64;
            (0..degree - k).for_each(|i| table[i] = from_fn(|c| 0.5 * (table[i + 1][c] - table[i][c])));
        }
        let moment = |weight: fn(f64) -> f64| (0..N).map(|k| weight(k as f64) * size(coefficients[k])).sum::<f64>();
        // The conversion rounds degree + 2 times, on values that the binomials scale by 2^degree in all. A shift
        // and its scaling round each term at most 4N times.
        let converted = ((degree + 3) << degree) as f64 * largest;
        let error = up(UNIT * (converted + (4 * N + 2) as f64 * moment(|_| 1.0)));
        let slack = (N * N) as f64 * error;
        Self { coefficients, error, speed: moment(|k| k) + slack, bend: moment(|k| k * (k - 1.0)) + slack }
    }

    pub fn part(&self, range: [f64; 2]) -> Sealed<Part<N>> {
        // The part covers a little more than the range, whatever the rounding.
        let (centre, radius) = (0.5 * (range[0] + range[1]), 0.5 * (range[1] - range[0]) + 4.0 * UNIT);
        let mut terms = self.coefficients;
        for i in 0..N - 1 {
            for k in (i..N - 1).rev() {
                terms[k] = from_fn(|c| terms[k][c] + centre * terms[k + 1][c]);
            }
        }
        let (mut power, mut reach) = (1.0, [0.0; 2]);
        for term in &mut terms[1..] {
            power *= radius;
            *term = term.map(|x| x * power);
            reach = from_fn(|c| reach[c] + term[c].abs());
        }
        Sealed(Part { centre, radius, range, terms, reach })
    }

    /// The value and the derivative.
    fn at(&self, x: f64) -> (Plane, Plane) {
        let step = |(value, slope): (Plane, Plane), term: &Plane| {
            (from_fn(|c| value[c] * x + term[c]), from_fn(|c| slope[c] * x + value[c]))
        };
        self.coefficients.iter().rfold(([0.0; 2], [0.0; 2]), step)
    }
}

/// Two curves, measured from the start of the first.
pub(crate) struct Curves<const N: usize> {
    pub powers: [Power<N>; 2],
    origin: [f64; 3],
    /// Bounds the error of a difference of positions, with that of the few operations that compare it.
    pub error: f64,
    pub gap: f64,
}

/// The difference of the curves at two parameters, and their derivatives.
#[derive(Clone, Copy)]
pub(crate) struct Linearised {
    pub at: Plane,
    pub miss: Plane,
    pub slopes: [Plane; 2],
}

/// Two parts have exactly one crossing, whose parameters are within `radius` of `at`.
pub(crate) struct Crossing {
    pub at: Plane,
    radius: f64,
    /// Bounds how far the parameters move for a unit change of the difference.
    pub sensitivity: f64,
}

impl<const N: usize> Curves<N> {
    /// From control points at one height, at most `N` for each curve.
    pub fn new(points: [&[[f64; 3]]; 2], gap: f64) -> Sealed<Self> {
        let origin = points[0][0];
        let powers = points.map(|points| Power::new(points, origin));
        Sealed(Self { error: 2.0 * (powers[0].error + powers[1].error), powers, origin, gap })
    }
}

impl<const N: usize> Sealed<Curves<N>> {
    /// Proves that an axis, or the normal of either part, separates the parts by more than the gap.
    pub fn are_apart(&self, a: &Sealed<Part<N>>, b: &Sealed<Part<N>>) -> bool {
        let between: Plane = sub(a.terms[0], b.terms[0]);
        let margin = self.error + self.gap;
        let across = |tangent: Plane| {
            let width: f64 = (1..N).map(|k| cross(tangent, a.terms[k]).abs() + cross(tangent, b.terms[k]).abs()).sum();
            cross(tangent, between).abs() > up(width + margin * size(tangent))
        };
        (0..2).any(|c| between[c].abs() > a.reach[c] + b.reach[c] + margin) || across(a.terms[1]) || across(b.terms[1])
    }

    /// Proves that no tangent of one part is parallel to one of the other. Two crossings would give parallel chords.
    pub fn transversal<'a>(&self, a: &'a Sealed<Part<N>>, b: &'a Sealed<Part<N>>) -> Option<Sealed<[&'a Part<N>; 2]>> {
        let mut others = 0.0;
        for i in 1..N {
            for j in 1 + usize::from(i == 1)..N {
                others += (i * j) as f64 * cross(a.terms[i], b.terms[j]).abs();
            }
        }
        let rounding = (N * N) as f64 * self.error * (size(a.reach) + size(b.reach) + self.error);
        (cross(a.terms[1], b.terms[1]).abs() > up(others + rounding)).then_some(Sealed([a, b]))
    }

    pub fn linearised(&self, at: Plane) -> Sealed<Linearised> {
        let ((p, dp), (q, dq)) = (self.powers[0].at(at[0]), self.powers[1].at(at[1]));
        Sealed(Linearised { at, miss: sub(p, q), slopes: [dp, dq] })
    }

    /// Proves that the one crossing of transversal parts lies beside a guess, strictly inside both ranges.
    pub fn crossing(&self, parts: &Sealed<[&Part<N>; 2]>, guess: &Sealed<Linearised>) -> Option<Sealed<Crossing>> {
        let Linearised { at, miss, slopes: [dp, dq] } = guess.0;
        // The determinant is rounded twice on each product. The inverse is the adjugate over it.
        let least = excess(cross(dp, dq).abs(), 4.0 * UNIT * size(dp) * size(dq));
        let sensitivity = up(size(dp).max(size(dq)) / least);
        // The first Newton step takes half of the radius, and the change of the slopes the other half.
        let radius = up(2.0 * sensitivity * (size(miss) + self.error)) + 4.0 * UNIT;
        let bend = self.powers[0].bend + self.powers[1].bend;
        let contracts = up(sensitivity * (bend * radius + N as f64 * self.error)) <= 0.5;
        let inside =
            (0..2).all(|i| parts[i].range[0] < at[i] - 2.0 * radius && at[i] + 2.0 * radius < parts[i].range[1]);
        (least > 0.0 && contracts && inside).then_some(Sealed(Crossing { at, radius, sensitivity }))
    }

    /// The crossing in model space and in the curves' own `domains`, if it is known to within the tolerance.
    pub fn point(
        &self,
        crossing: &Sealed<Crossing>,
        domains: [[f64; 2]; 2],
        tolerance: f64,
    ) -> Option<parts::IntersectionPoint> {
        let [x, y] = add(self.powers[0].at(crossing.at[0]).0, [self.origin[0], self.origin[1]]);
        let mut error = 2.0 * self.error + 2.0 * UNIT * size([x, y]) + self.powers[0].speed * crossing.radius;
        let [on_a, on_b] = from_fn(|i| {
            let [lo, hi] = domains[i];
            // Three roundings of up to twice the larger end and one of it, doubled by the map to x: 14 units.
            error += self.powers[i].speed * 16.0 * UNIT * lo.abs().max(hi.abs()) / (hi - lo);
            Some([(lo + 0.5 * (crossing.at[i] + 1.0) * (hi - lo)).min(hi), 0.0])
        });
        let (position, claim) = ([x, y, self.origin[2]], Claim::proved(Bound::counted(error), tolerance)?);
        Some(parts::IntersectionPoint {
            kind: PointKind::Crossing,
            claim,
            position,
            a_index: 0,
            b_index: 0,
            on_a,
            on_b,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_rational::BigRational;
    use num_traits::Signed;

    #[test]
    fn the_error_bounds_the_distance_from_the_exact_curve() {
        let exact = |x: f64| BigRational::from_float(x).unwrap();
        let points: Vec<[f64; 3]> = (0..8).map(|k| [(7.3 * f64::from(k)).sin(), f64::from(k).sqrt(), 0.0]).collect();
        let power = Power::<8>::new(&points, [0.1, 0.7, 0.0]);
        for x in [-0.9, -0.3, 0.1, 0.77] {
            let t = (exact(x) + exact(1.0)) / exact(2.0);
            for (c, origin) in [0.1, 0.7].into_iter().enumerate() {
                let mut row: Vec<_> = points.iter().map(|point| exact(point[c]) - exact(origin)).collect();
                while row.len() > 1 {
                    row = row.windows(2).map(|pair| &pair[0] + (&pair[1] - &pair[0]) * &t).collect();
                }
                for computed in [power.at(x).0[c], power.part([x, x]).terms[0][c]] {
                    assert!((exact(computed) - &row[0]).abs() <= exact(power.error));
                }
            }
        }
    }

    #[test]
    fn rounding_does_not_part_curves_that_share_an_end() {
        let points = |seed: f64| -> Vec<[f64; 3]> {
            (0..8).map(|k| [(seed * f64::from(k)).sin(), f64::from(k).sqrt(), 0.0]).collect()
        };
        for seed in 1..20 {
            let curves = [7.3, 0.7 * f64::from(seed)].map(|seed| Power::<8>::new(&points(seed), [10.1, 0.7, 0.0]));
            let [a, b] = curves.each_ref().map(|curve| curve.part([-1.0, -1.0]));
            let error = curves[0].error + curves[1].error;
            assert!(!Sealed(Curves { powers: curves, origin: [0.0; 3], error, gap: 0.0 }).are_apart(&a, &b));
        }
    }
}
