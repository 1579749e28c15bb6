//! The fast path for two planar polynomial Bézier curves that cross cleanly or not at all.
//!
//! It works in plain floats with one error bound for each curve, and gives up on anything near a tangency, an end
//! or the gap. The general solver then starts afresh.

use crate::taylor::ROUNDOFF;
use certisect_geometry::parts::Claim;
use certisect_geometry::{Intersection, NurbsCurve, PointKind, Settings, parts};
use certisect_interval::counted::Bound;
use std::array::from_fn;

/// Cells after which the pair counts as hard. Nine crossings of two cubics take about 150.
const CELLS: usize = 1_000;
const DEPTH: u32 = 36;
/// Where a range is cut: off centre, because symmetric curves cross at their midpoints.
const CUT: f64 = 0.492_187_5 + 1.0 / 8_192.0;

type Plane = [f64; 2];

fn cross(a: Plane, b: Plane) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The norm in which all bounds here are taken.
fn size(a: Plane) -> f64 {
    a[0].abs() + a[1].abs()
}

/// A curve of fewer than `N` degrees, in powers of `x = 2t − 1` and measured from a common origin.
struct Power<const N: usize> {
    coefficients: [Plane; N],
    /// Bounds the summed error of the coefficients of any [`Part`], and that of one evaluation.
    error: f64,
    /// Bounds the first and the second derivative on [−1, 1].
    speed: f64,
    bend: f64,
}

/// A range of x, and the curve on it in powers of a variable in [−1, 1].
#[derive(Clone, Copy)]
struct Part<const N: usize> {
    centre: f64,
    radius: f64,
    range: [f64; 2],
    terms: [Plane; N],
    /// The sum of the magnitudes of all terms but the constant, for each coordinate.
    reach: Plane,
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
            for count in (1..=degree - k).rev() {
                (0..count).for_each(|i| row[i] = from_fn(|c| 0.5 * (row[i][c] + row[i + 1][c])));
            }
            coefficients[k] = row[0].map(|x| x * binomial);
            binomial = binomial * (degree - k) as f64 / (k + 1) as f64;
            (0..degree - k).for_each(|i| table[i] = from_fn(|c| 0.5 * (table[i + 1][c] - table[i][c])));
        }
        let moment = |weight: fn(f64) -> f64| (0..N).map(|k| weight(k as f64) * size(coefficients[k])).sum::<f64>();
        // The conversion rounds degree + 2 times, on values that the binomials scale by 2^degree in all. A shift
        // and its scaling round each term at most 4N times.
        let converted = ((degree + 3) << degree) as f64 * largest;
        let error = ROUNDOFF * (converted + (4 * N + 2) as f64 * moment(|_| 1.0)) + 1e-200;
        let slack = (N * N) as f64 * error;
        Self { coefficients, error, speed: moment(|k| k) + slack, bend: moment(|k| k * (k - 1.0)) + slack }
    }

    fn part(&self, range: [f64; 2]) -> Part<N> {
        // The part covers a little more than the range, whatever the rounding.
        let (centre, radius) = (0.5 * (range[0] + range[1]), 0.5 * (range[1] - range[0]) + 4.0 * ROUNDOFF);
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
        Part { centre, radius, range, terms, reach }
    }

    /// The value and the derivative.
    fn at(&self, x: f64) -> (Plane, Plane) {
        let step = |(value, slope): (Plane, Plane), term: &Plane| {
            (from_fn(|c| value[c] * x + term[c]), from_fn(|c| slope[c] * x + value[c]))
        };
        self.coefficients.iter().rfold(([0.0; 2], [0.0; 2]), step)
    }
}

struct Solver<const N: usize> {
    curves: [Power<N>; 2],
    /// Bounds the error of a difference of positions, with that of the few operations that compare it.
    error: f64,
    gap: f64,
    budget: usize,
    /// The parameters of each crossing, and how far the true ones can be from them.
    crossings: Vec<(Plane, f64)>,
}

impl<const N: usize> Solver<N> {
    fn visit(&mut self, a: &Part<N>, b: &Part<N>, depth: u32) -> Option<()> {
        self.budget = self.budget.checked_sub(1)?;
        if self.are_apart(a, b) {
            return Some(());
        }
        if self.cross_at_most_once(a, b)
            && let Some(crossing) = self.crossing(a, b)
        {
            self.crossings.push(crossing);
            return Some(());
        }
        let side = usize::from(size(b.reach) > size(a.reach));
        let [lo, hi] = [a, b][side].range;
        let cut = lo + CUT * (hi - lo);
        for range in (depth < DEPTH).then_some([[lo, cut], [cut, hi]])? {
            let half = self.curves[side].part(range);
            if side == 0 { self.visit(&half, b, depth + 1)? } else { self.visit(a, &half, depth + 1)? }
        }
        Some(())
    }

    /// Proves that an axis, or the normal of either part, separates the parts by more than the gap.
    fn are_apart(&self, a: &Part<N>, b: &Part<N>) -> bool {
        let between: Plane = from_fn(|c| a.terms[0][c] - b.terms[0][c]);
        let margin = self.error + self.gap;
        let across = |tangent: Plane| {
            let width: f64 = (1..N).map(|k| cross(tangent, a.terms[k]).abs() + cross(tangent, b.terms[k]).abs()).sum();
            cross(tangent, between).abs() > width + margin * size(tangent) + 1e-300
        };
        (0..2).any(|c| between[c].abs() > a.reach[c] + b.reach[c] + margin) || across(a.terms[1]) || across(b.terms[1])
    }

    /// Proves that no tangent of one part is parallel to one of the other. Two crossings would give parallel chords.
    fn cross_at_most_once(&self, a: &Part<N>, b: &Part<N>) -> bool {
        let mut others = 0.0;
        for i in 1..N {
            for j in 1 + usize::from(i == 1)..N {
                others += (i * j) as f64 * cross(a.terms[i], b.terms[j]).abs();
            }
        }
        let rounding = (N * N) as f64 * self.error * (size(a.reach) + size(b.reach) + self.error);
        cross(a.terms[1], b.terms[1]).abs() > others + rounding + 1e-300
    }

    /// Finds a crossing by Newton's method, and proves that a true one lies beside it, strictly inside both ranges.
    fn crossing(&self, a: &Part<N>, b: &Part<N>) -> Option<(Plane, f64)> {
        let (parts, [first, second]) = ([a, b], &self.curves);
        let mut at = [a.centre, b.centre];
        for _ in 0..12 {
            let ((p, dp), (q, dq)) = (first.at(at[0]), second.at(at[1]));
            let (miss, determinant) = (from_fn(|c| p[c] - q[c]), cross(dp, dq));
            if size(miss) <= self.error / 16.0 {
                // The Newton map with the inverse Y of the computed Jacobian sends the box of this radius into itself.
                let least = determinant.abs() - 4.0 * ROUNDOFF * size(dp) * size(dq);
                let inverse_norm = 1.01 * size(dp).max(size(dq)) / least;
                let radius = 2.0 * inverse_norm * (size(miss) + self.error) + 4.0 * ROUNDOFF;
                let contracts = inverse_norm * ((first.bend + second.bend) * radius + N as f64 * self.error) <= 0.49;
                // Where the gap blurs the crossing over much of a curve, the pair may be an overlap.
                let sharp = inverse_norm * self.gap <= 1e-3;
                let inside = (0..2)
                    .all(|i| parts[i].range[0] < at[i] - 2.0 * radius && at[i] + 2.0 * radius < parts[i].range[1]);
                return (least > 1e-290 && contracts && sharp && inside).then_some((at, radius));
            }
            at = [at[0] - cross(miss, dq) / determinant, at[1] - cross(miss, dp) / determinant];
            if !(0..2).all(|i| (at[i] - parts[i].centre).abs() <= 1.5 * parts[i].radius) {
                return None;
            }
        }
        None
    }
}

/// The intersection, if both curves are planar polynomial Bézier curves of degree 7 at most and the pair is easy.
pub(crate) fn intersect(a: &NurbsCurve, b: &NurbsCurve, settings: &Settings) -> Option<Intersection> {
    let height = a.control_points()[0][2];
    let suits = |curve: &NurbsCurve| {
        let (low, high) = curve.knots().split_at(curve.degree() + 1);
        curve.weights().is_none()
            && high.len() == low.len()
            && (low[0], high[0]) == (low[low.len() - 1], high[high.len() - 1])
            && curve.control_points().iter().all(|point| point[2] == height)
    };
    match (suits(a) && suits(b)).then(|| a.degree().max(b.degree()))? {
        ..=3 => solve::<4>([a, b], settings),
        4..=7 => solve::<8>([a, b], settings),
        _ => None,
    }
}

fn solve<const N: usize>(curves: [&NurbsCurve; 2], settings: &Settings) -> Option<Intersection> {
    let origin = curves[0].control_points()[0];
    let powers = curves.map(|curve| Power::<N>::new(curve.control_points(), origin));
    let error = 2.0 * (powers[0].error + powers[1].error);
    let [a, b] = powers.each_ref().map(|power| power.part([-1.0, 1.0]));
    let mut solver = Solver { curves: powers, error, gap: settings.gap(), budget: CELLS, crossings: Vec::new() };
    solver.visit(&a, &b, 0)?;
    solver.crossings.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));

    let mut points: Vec<certisect_geometry::IntersectionPoint> = Vec::with_capacity(solver.crossings.len());
    for &(at, radius) in &solver.crossings {
        let local = solver.curves[0].at(at[0]).0;
        let position = [local[0] + origin[0], local[1] + origin[1], origin[2]];
        let mut error_bound = 2.0 * error + 2.0 * ROUNDOFF * size([position[0], position[1]]);
        let [on_a, on_b] = from_fn(|i| {
            let [lo, hi] = curves[i].domain();
            let rounding = 16.0 * ROUNDOFF * lo.abs().max(hi.abs()) / (hi - lo);
            error_bound += solver.curves[i].speed * (rounding + if i == 0 { 1.01 * radius } else { 0.0 });
            Some([(lo + 0.5 * (at[i] + 1.0) * (hi - lo)).min(hi), 0.0])
        });
        let crowded = |other: &certisect_geometry::IntersectionPoint| {
            size(from_fn(|c| other.position()[c] - position[c]))
                <= 2.0 * (error_bound + other.error_bound() + solver.gap)
        };
        if error_bound > settings.tolerance() || points.iter().any(crowded) {
            return None;
        }
        let (kind, claim) = (PointKind::Crossing, Claim::proved(Bound::counted(error_bound), settings.tolerance())?);
        let point = parts::IntersectionPoint { kind, claim, position, a_index: 0, b_index: 0, on_a, on_b };
        points.push(point.into());
    }
    Some(parts::Intersection { points, ..parts::Intersection::new(settings.tolerance()) }.into())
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
            assert!(!Solver { curves, error, gap: 0.0, budget: 0, crossings: Vec::new() }.are_apart(&a, &b));
        }
    }
}
