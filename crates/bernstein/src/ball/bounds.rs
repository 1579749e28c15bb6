//! Bounds on values and derivatives, from the convex hull of the control points.
//!
//! Ranges are gathered as (−least, greatest), so that one maximum serves both ends. Rounding to nearest is monotone, so
//! one outward step after a maximum covers the rounding of every candidate.

use std::array::from_fn;

use certisect_interval::Interval;
use multiversion::multiversion;

use super::{Ball, BallBernstein, Workspace};
use crate::tensor::stride;

type Extent = [f64; 2];
const NOTHING: Extent = [f64::NEG_INFINITY; 2];

impl BallBernstein {
    /// Encloses the values on the box.
    pub fn range(&self) -> Interval {
        outward(range(&self.balls))
    }

    /// The largest radius over the largest coefficient. From 1 on, subdivision is unlikely to tell anything more.
    pub fn relative_noise(&self) -> f64 {
        let [size, noise] = self.magnitudes();
        if noise == 0.0 && size == 0.0 { f64::INFINITY } else { noise / size }
    }

    /// The largest midpoint, in magnitude, and the largest radius.
    pub(super) fn magnitudes(&self) -> [f64; 2] {
        magnitudes(&self.balls)
    }

    /// Encloses the partial derivative along `axis` on the box.
    pub fn derivative_range(&self, axis: usize) -> Interval {
        if self.degrees[axis] == 0 {
            return Interval::ZERO;
        }
        let [below, above] = differences(&self.balls, stride(&self.degrees, axis), self.degrees[axis] + 1);
        // Sums that underflow are exact, and an overflow shows in one end at least.
        let error = 4.0 * f64::EPSILON * below.max(above);
        match error.is_finite() {
            true => outward([below + error, above + error]) * self.rate(axis, self.degrees[axis]),
            false => Interval::ENTIRE,
        }
    }

    /// Puts in `derivative` the partial derivative along `axis`.
    pub fn derivative(&self, axis: usize, derivative: &mut Self) {
        let (degree, step) = (self.degrees[axis], stride(&self.degrees, axis));
        derivative.copy_basis(self);
        derivative.balls.clear();
        if degree == 0 {
            derivative.balls.resize(self.size(), [0.0; 2]);
            return;
        }
        derivative.degrees[axis] -= 1;
        let [rate, rate_error] = super::ball(self.rate(axis, degree));
        for block in self.balls.chunks_exact(step * (degree + 1)) {
            derivative.balls.extend(block.iter().zip(&block[step..]).map(|(&low, &high)| {
                let [mid, radius] = difference(high, low);
                let error = radius * (rate + rate_error) + mid.abs() * rate_error + (mid * rate).abs() * f64::EPSILON;
                [mid * rate, error * (1.0 + 4.0 * f64::EPSILON) + f64::MIN_POSITIVE]
            }));
        }
        super::kernel::repair(&mut derivative.balls);
    }

    /// Projects the control points onto the plane of each variable and the value.
    ///
    /// For each axis in turn, `projections` gets `degree + 1` pairs: the least and the greatest coefficient that has
    /// that index along the axis.
    pub fn project(&self, projections: &mut Vec<[f64; 2]>, workspace: &mut Workspace) {
        projections.clear();
        project(&self.balls, &self.degrees, projections, &mut workspace.current);
        projections.iter_mut().for_each(|pair| *pair = [-pair[0].next_up(), pair[1].next_up()]);
    }

    /// Encloses p − Σ `rises[k]` · tₖ on the box, where tₖ runs from 0 to 1 along axis k.
    ///
    /// With the right rises the width shrinks like the square of the box's size.
    pub fn affine_remainder(&self, rises: &[f64], workspace: &mut Workspace) -> Interval {
        assert_eq!(rises.len(), self.degrees.len(), "one rise for each variable");
        let total: f64 = rises.iter().map(|rise| rise.abs()).sum();
        if !total.is_finite() {
            return Interval::ENTIRE;
        }
        let [below, above] = remainder(&self.balls, &self.degrees, rises, &mut workspace.current);
        let size = below.abs().max(above.abs()) + total;
        if !(4.0 * size).is_finite() {
            return Interval::ENTIRE;
        }
        let error = 4.0 * (rises.len() + 2) as f64 * f64::EPSILON * size + f64::MIN_POSITIVE;
        outward([below + error, above + error])
    }

    /// `factor` over the box's width along `axis`.
    fn rate(&self, axis: usize, factor: usize) -> Interval {
        let [lo, hi] = self.domain[axis];
        Interval::point(factor as f64) / (Interval::point(hi) - lo)
    }
}

#[inline(always)]
fn greater<const LANES: usize>(a: [f64; LANES], b: [f64; LANES]) -> [f64; LANES] {
    from_fn(|end| if a[end] > b[end] { a[end] } else { b[end] })
}

fn outward([below, above]: Extent) -> Interval {
    Interval::new(-below.next_up(), above.next_up())
}

#[inline(always)]
fn difference(a: Ball, b: Ball) -> Ball {
    let mid = a[0] - b[0];
    // Sums that underflow are exact, so only the relative error needs covering.
    let radius = (a[1] + b[1] + mid.abs() * f64::EPSILON) * (1.0 + 2.0 * f64::EPSILON);
    if mid.is_finite() { [mid, radius] } else { super::kernel::UNKNOWN }
}

#[inline(always)]
fn extent([mid, radius]: Ball) -> Extent {
    [radius - mid, radius + mid]
}

/// Raises `maxima` to the extents in `row` less `line`, and returns the greatest of those. A row of `BALLS` is converted.
#[inline(always)]
fn absorb<const BALLS: bool>(maxima: &mut [Extent], row: &[[f64; 2]], line: f64, signs: &[f64; 4]) -> Extent {
    #[inline(always)]
    fn step<const BALLS: bool, const N: usize>(
        all: &mut [f64; N],
        one: [f64; N],
        line: f64,
        signs: &[f64; 4],
    ) -> [f64; N] {
        let one = if BALLS { from_fn(|lane| one[lane | 1] + signs[lane] * one[lane & !1]) } else { one };
        let one = from_fn(|lane| one[lane] - signs[lane] * line);
        // Without the addition this compiles to a masked store, which is several times slower on AMD processors.
        *all = greater(*all, one).map(|most| most + 0.0);
        one
    }
    let (pairs, last) = maxima.as_flattened_mut().as_chunks_mut::<4>();
    let (row_pairs, row_last) = row.as_flattened().as_chunks::<4>();
    let mut most = [f64::NEG_INFINITY; 4];
    for (all, &one) in pairs.iter_mut().zip(row_pairs) {
        most = greater(most, step::<BALLS, 4>(all, one, line, signs));
    }
    let mut most = greater([most[0], most[1]], [most[2], most[3]]);
    if let (Some(all), Some(&one)) = (last.first_chunk_mut(), row_last.first_chunk()) {
        most = greater(most, step::<BALLS, 2>(all, one, line, signs));
    }
    most
}

/// Takes maxima along one axis after another, each time less `line(axis, index)`, so that the work shrinks geometrically.
/// `visit` gets the extent of each row. The last extent is returned.
#[inline(always)]
fn fold(
    balls: &[Ball],
    degrees: &[usize],
    extents: &mut Vec<Extent>,
    line: impl Fn(usize, usize) -> f64,
    mut visit: impl FnMut(Extent),
) -> Extent {
    if degrees.is_empty() {
        return extent(balls[0]);
    }
    // Signs that the compiler cannot see keep all lanes on the same instructions.
    let signs = std::hint::black_box([-1.0, 1.0, -1.0, 1.0]);
    let mut row = stride(degrees, 0);
    extents.clear();
    extents.resize(2 * row, NOTHING);
    let (mut maxima, mut free) = extents.split_at_mut(row);
    for i in 0..=degrees[0] {
        visit(absorb::<true>(maxima, &balls[i * row..][..row], line(0, i), &signs));
    }
    for (axis, &degree) in degrees.iter().enumerate().skip(1) {
        if degree == 0 {
            visit(maxima.iter().fold(NOTHING, |all, &one| greater(all, one)));
            continue;
        }
        row /= degree + 1;
        let (next, rest) = free.split_at_mut(row);
        for i in 0..=degree {
            visit(absorb::<false>(next, &maxima[i * row..][..row], line(axis, i), &signs));
        }
        (maxima, free) = (next, rest);
    }
    maxima[0]
}

/// Running maxima of pairs, in enough lanes that one does not wait for another. A NaN is passed over.
struct Maxima([f64; 8], [f64; 2]);

impl Maxima {
    const NOTHING: Self = Self([f64::NEG_INFINITY; 8], NOTHING);

    /// Takes in `value(a, b, lane)` for the lanes of each ball of `first` and the one in its place in `second`.
    #[inline(always)]
    fn absorb(&mut self, first: &[Ball], second: &[Ball], value: impl Fn(&[f64], &[f64], usize) -> f64) {
        let ((a_runs, a_rest), (b_runs, b_rest)) = (first.as_chunks::<4>(), second.as_chunks::<4>());
        for (a, b) in a_runs.iter().zip(b_runs) {
            self.0 = greater(from_fn(|lane| value(a.as_flattened(), b.as_flattened(), lane)), self.0);
        }
        if let (Some(a), Some(b), false) = (first.last_chunk::<4>(), second.last_chunk::<4>(), a_rest.is_empty()) {
            self.0 = greater(from_fn(|lane| value(a.as_flattened(), b.as_flattened(), lane)), self.0);
        } else {
            for (a, b) in a_rest.iter().zip(b_rest) {
                self.1 = greater(from_fn(|lane| value(a, b, lane)), self.1);
            }
        }
    }

    #[inline(always)]
    fn pair(self) -> [f64; 2] {
        self.0.as_chunks::<2>().0.iter().fold(self.1, |all, &one| greater(one, all))
    }
}

#[inline(always)]
fn signs() -> [f64; 8] {
    // Signs that the compiler cannot see keep all lanes on the same instructions.
    std::hint::black_box([-1.0, 1.0, -1.0, 1.0, -1.0, 1.0, -1.0, 1.0])
}

#[multiversion(targets("x86_64+avx2"))]
fn range(balls: &[Ball]) -> Extent {
    let (mut most, signs) = (Maxima::NOTHING, signs());
    most.absorb(balls, balls, |a, _, lane| a[lane | 1] + signs[lane] * a[lane & !1]);
    most.pair()
}

#[multiversion(targets("x86_64+avx2"))]
fn magnitudes(balls: &[Ball]) -> [f64; 2] {
    let mut most = Maxima::NOTHING;
    most.absorb(balls, balls, |a, _, lane| a[lane].abs());
    most.pair()
}

/// The extent of the differences of neighbours `step` apart in fibres of `length`, without their rounding.
#[multiversion(targets("x86_64+avx2"))]
fn differences(balls: &[Ball], step: usize, length: usize) -> Extent {
    let (mut most, signs) = (Maxima::NOTHING, signs());
    for block in balls.chunks_exact(step * length) {
        most.absorb(&block[step..], &block[..block.len() - step], |high, low, lane| {
            (high[lane | 1] + low[lane | 1]) + signs[lane] * (high[lane & !1] - low[lane & !1])
        });
    }
    most.pair()
}

#[multiversion(targets("x86_64+avx2"))]
fn project(balls: &[Ball], degrees: &[usize], projections: &mut Vec<Extent>, extents: &mut Vec<Extent>) {
    fold(balls, degrees, extents, |_, _| 0.0, |extent| projections.push(extent));
}

#[multiversion(targets("x86_64+avx2"))]
fn remainder(balls: &[Ball], degrees: &[usize], rises: &[f64], extents: &mut Vec<Extent>) -> Extent {
    let line = |axis: usize, i: usize| rises[axis] * (i as f64 / degrees[axis].max(1) as f64);
    // Along an axis of degree zero the control points stand at both ends of the line.
    let flat = rises.iter().zip(degrees).filter(|(_, degree)| **degree == 0);
    flat.fold(fold(balls, degrees, extents, line, |_| ()), |all, (rise, _)| {
        greater(all, [all[0] + rise, all[1] - rise])
    })
}
