//! Blossoms of Bézier curves and B-splines: de Casteljau's and de Boor's algorithms, knot insertion and degree raising.
//!
//! Each works in place on a slice of any points that [`Blend`]. Intervals give enclosures and rationals are exact. For
//! floats, each function says how many levels of blends it takes, and [`rounding`] bounds their error.
//!
//! ```
//! use certisect_bernstein::blossom;
//!
//! // The parabola (t, t²) over [0, 4], cut down to [1, 3].
//! let mut points = [[0.0, 0.0], [2.0, 0.0], [4.0, 16.0]];
//! blossom::restrict(&mut points, [0.0, 4.0], [1.0, 3.0]);
//! assert!((points[1][1] - 3.0_f64).abs() <= blossom::rounding(4, 16.0, 16.0).get());
//! ```
#![expect(clippy::disallowed_methods, reason = "trusted core")]

use std::ops::{Mul, Range, Sub};

use certisect_interval::Interval;
use certisect_interval::counted::{Bound, Double, UNIT, V4};
use num_rational::BigRational;

/// Points between which there is a line.
pub trait Blend: Clone {
    /// From the values of a linear function at both ends of `range`, which must differ, to its value at `t`.
    fn at(t: f64, range: [f64; 2]) -> impl Fn(&Self, &Self) -> Self;
}

macro_rules! blend_floats {
    ($($point:ty),*) => {$(
        /// Exact at both ends and between equal points, and never beyond either point for a `t` in the range. The points'
        /// difference must not overflow.
        impl Blend for $point {
            #[inline(always)]
            fn at(t: f64, [lo, hi]: [f64; 2]) -> impl Fn(&Self, &Self) -> Self {
                let share = (t - lo) / (hi - lo);
                move |&a, &b| if share == 1.0 { b } else { a + (b - a) * share }
            }
        }
    )*};
}
blend_floats!(f64, V4);

impl Blend for Double {
    #[inline(always)]
    fn at(t: f64, [lo, hi]: [f64; 2]) -> impl Fn(&Self, &Self) -> Self {
        let share = Self::difference(t, lo) / Self::difference(hi, lo);
        move |&a, &b| a + (b - a) * share
    }
}

impl Blend for Interval {
    #[inline]
    fn at(t: f64, [lo, hi]: [f64; 2]) -> impl Fn(&Self, &Self) -> Self {
        let width = Self::point(hi) - lo;
        let (left, right) = ((Self::point(hi) - t) / width, (Self::point(t) - lo) / width);
        move |&a, &b| a * left + b * right
    }
}

/// Panics unless the parameters are finite.
impl Blend for BigRational {
    fn at(t: f64, [lo, hi]: [f64; 2]) -> impl Fn(&Self, &Self) -> Self {
        let [t, lo, hi] = [t, lo, hi].map(|x| Self::from_float(x).expect("a finite parameter"));
        let share = (t - &lo) / (hi - lo);
        move |a, b| a + (b - a) * &share
    }
}

impl<P: Blend, const N: usize> Blend for [P; N] {
    #[inline(always)]
    fn at(t: f64, range: [f64; 2]) -> impl Fn(&Self, &Self) -> Self {
        let blend = P::at(t, range);
        move |a, b| std::array::from_fn(|k| blend(&a[k], &b[k]))
    }
}

/// A control point of a rational curve, not premultiplied, and its weight, which is between 10⁻¹⁰⁰ and 10¹⁰⁰.
///
/// The weight is always rounded to nearest, so the points should be floats. See [`weighted_rounding`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weighted<P>(pub P, pub f64);

impl<P: Blend> Blend for Weighted<P> {
    #[inline(always)]
    fn at(t: f64, [lo, hi]: [f64; 2]) -> impl Fn(&Self, &Self) -> Self {
        let (left, right) = ((hi - t) / (hi - lo), (t - lo) / (hi - lo));
        move |a, b| {
            let weight = if a.1 == b.1 { a.1 } else { a.1 * left + b.1 * right };
            Self(P::at(b.1 * right, [0.0, weight])(&a.0, &b.0), weight)
        }
    }
}

/// Bounds the error of a float coordinate after `levels` of blends, each at a parameter within its range.
///
/// The control points' coordinates are at most `magnitude`, and differ by at most `spread`. See *Blend lemma* in
/// `docs/proofs/bernstein.md`.
#[inline]
pub fn rounding(levels: usize, magnitude: f64, spread: f64) -> Bound {
    Bound::counted(levels as f64 * UNIT * (magnitude + 5.0 * spread))
}

/// The same for any point of a curve whose control points are [`Weighted`].
#[inline]
pub fn weighted_rounding(levels: usize, magnitude: f64, spread: f64) -> Bound {
    rounding(levels, magnitude, spread * (levels + 7) as f64 / 4.0)
}

/// The point at `share` of the way from `a` to `b`. One level.
#[inline(always)]
pub fn mix<P: Blend>(a: P, b: P, share: f64) -> P {
    P::at(share, [0.0, 1.0])(&a, &b)
}

/// One level of de Casteljau's triangle. The last point is left as it is.
#[inline(always)]
pub(crate) fn descend<P>(points: &mut [P], blend: &impl Fn(&P, &P) -> P) {
    for i in 1..points.len() {
        points[i - 1] = blend(&points[i - 1], &points[i]);
    }
}

/// Leaves the part of a Bézier curve after the parameter at which `blend` blends, so that the first point is the value
/// there. As many levels as the degree.
#[inline(always)]
pub fn keep_after<P>(points: &mut [P], blend: impl Fn(&P, &P) -> P) {
    for count in (2..=points.len()).rev() {
        descend(&mut points[..count], &blend);
    }
}

/// Leaves the part before that parameter.
#[inline(always)]
pub fn keep_before<P>(points: &mut [P], blend: impl Fn(&P, &P) -> P) {
    for level in 1..points.len() {
        for i in (level..points.len()).rev() {
            points[i] = blend(&points[i - 1], &points[i]);
        }
    }
}

/// Both parts from one triangle, so that they share a point exactly. `before` must be as long as `points`, which
/// becomes the part after.
#[inline(always)]
pub fn split<P: Clone>(points: &mut [P], before: &mut [P], blend: impl Fn(&P, &P) -> P) {
    for level in 0..points.len() {
        before[level] = points[0].clone();
        let count = points.len() - level;
        descend(&mut points[..count], &blend);
    }
}

/// The point and the derivative at `t` of a Bézier curve over `range`, of degree one or more. The point takes as many
/// levels as the degree.
#[inline(always)]
pub fn jet<P, const N: usize>(mut points: [P; N], range: [f64; 2], t: f64) -> (P, P)
where
    P: Blend + Copy + Sub<Output = P> + Mul<f64, Output = P>,
{
    let blend = P::at(t, range);
    for count in (3..=N).rev() {
        descend(&mut points[..count], &blend);
    }
    (blend(&points[0], &points[1]), (points[1] - points[0]) * ((N - 1) as f64 / (range[1] - range[0])))
}

/// Cuts a Bézier curve over an increasing `range` down to the part between two parameters, in either order. An end that
/// is not moved stays exactly as it is. As many levels as the degree, for each end that is moved.
#[inline(always)]
pub fn restrict<P: Blend>(points: &mut [P], range @ [lo, hi]: [f64; 2], [from, to]: [f64; 2]) {
    let (first, last) = if from > to { (to, from) } else { (from, to) };
    if last > lo {
        keep_before(points, P::at(last, range));
        keep_after(points, P::at(first, [lo, last]));
    } else {
        keep_after(points, P::at(first, range));
        keep_before(points, P::at(last, [first, hi]));
    }
    if from > to {
        points.reverse();
    }
}

/// Raises the Bézier curve of `degree` at the start of `points` until it fills them. One level for each degree gained.
#[inline]
pub fn raise<P: Blend>(points: &mut [P], degree: usize) {
    for raised in degree + 1..points.len() {
        points[raised] = points[raised - 1].clone();
        for i in (1..raised).rev() {
            points[i] = P::at(i as f64, [0.0, raised as f64])(&points[i], &points[i - 1]);
        }
    }
}

/// Walks the recurrence of Cox and de Boor for the B-splines on the span that starts at knot `span`.
///
/// Start with the function 1 in place 0, and zeros up to place `degree`. Each `step(order, i, range)` must move the share
/// of function `i` that rises from 0 to 1 over `range` to function `i + 1`. Functions can be values or polynomials.
#[inline(always)]
pub fn cox_de_boor(knots: &[f64], degree: usize, span: usize, mut step: impl FnMut(usize, usize, [f64; 2])) {
    for order in 1..=degree {
        for i in (0..order).rev() {
            step(order, i, [knots[span + 1 + i - order], knots[span + 1 + i]]);
        }
    }
}

/// The control points that shape a B-spline between two parameters. `knots` is its full vector, of which they have
/// the entries from the first of these up to `degree + 1` beyond the last. Panics if there are too few.
#[inline]
pub fn support(knots: &[f64], degree: usize, [from, to]: [f64; 2]) -> Range<usize> {
    let inner = &knots[degree + 1..knots.len() - degree - 1];
    inner.partition_point(|&knot| knot <= from)..inner.partition_point(|&knot| knot < to) + degree + 1
}

/// Cuts a B-spline down to a range that starts in its first span and ends in its last, by inserting both ends as knots
/// with de Boor's algorithm. Neither span may be empty, nor the range. Panics if there are too few knots.
///
/// `knots` is the full vector, and the result has the same ones clamped to the range: one span becomes a Bézier curve.
/// Twice as many levels as the degree. Floats at an end that is already clamped stay exactly as they are.
#[inline]
pub fn clamp<P: Blend>(points: &mut [P], knots: &[f64], [from, to]: [f64; 2]) {
    let (count, degree) = (points.len(), knots.len() - points.len() - 1);
    for level in 1..=degree {
        for i in 0..=degree - level {
            points[i] = P::at(from, [knots[i + level], knots[i + degree + 1]])(&points[i], &points[i + 1]);
        }
    }
    for level in 1..=degree {
        for i in (count - 1 - degree + level..count).rev() {
            points[i] = P::at(to, [knots[i].max(from), knots[i + degree + 1 - level]])(&points[i - 1], &points[i]);
        }
    }
}
