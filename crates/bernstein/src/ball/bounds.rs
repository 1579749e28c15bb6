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
        outward(self.balls.iter().fold(NOTHING, |all, &ball| greater(all, extent(ball))))
    }

    /// The largest radius over the largest coefficient. From 1 on, subdivision is unlikely to tell anything more.
    pub fn relative_noise(&self) -> f64 {
        let [size, noise] = self.balls.iter().fold([0.0; 2], |all, &[mid, radius]| greater(all, [mid.abs(), radius]));
        if noise == 0.0 && size == 0.0 { f64::INFINITY } else { noise / size }
    }

    /// Encloses the partial derivative along `axis` on the box.
    pub fn derivative_range(&self, axis: usize) -> Interval {
        if self.degrees[axis] == 0 {
            return Interval::ZERO;
        }
        let step = stride(&self.degrees, axis);
        let mut all = NOTHING;
        for block in self.balls.chunks_exact(step * (self.degrees[axis] + 1)) {
            for (&low, &high) in block.iter().zip(&block[step..]) {
                all = greater(all, extent(difference(high, low)));
            }
        }
        outward(all) * self.rate(axis, self.degrees[axis])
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
fn extent([mid, radius]: Ball) -> Extent {
    [radius - mid, radius + mid]
}

#[inline(always)]
fn greater(a: Extent, b: Extent) -> Extent {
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

/// Folds the tensor one axis after another, so that all the projections cost little more than one.
#[multiversion(targets("x86_64+avx2"))]
fn project(balls: &[Ball], degrees: &[usize], projections: &mut Vec<Extent>, extents: &mut Vec<Extent>) {
    extents.clear();
    extents.extend(balls.iter().map(|&ball| extent(ball)));
    for &degree in degrees {
        let row = extents.len() / (degree + 1);
        projections.extend(extents.chunks_exact(row).map(greatest));
        let (first, others) = extents.split_at_mut(row);
        for other in others.chunks_exact(row) {
            first.iter_mut().zip(other).for_each(|(all, &one)| *all = greater(*all, one));
        }
        extents.truncate(row);
    }
}

/// Keeps four maxima, so that each need not wait for the one before.
#[inline(always)]
fn greatest(extents: &[Extent]) -> Extent {
    let (groups, rest) = extents.as_chunks::<4>();
    let partial = groups.iter().fold([NOTHING; 4], |all, group| from_fn(|i| greater(all[i], group[i])));
    rest.iter().fold(greater(greater(partial[0], partial[1]), greater(partial[2], partial[3])), |a, &b| greater(a, b))
}

#[multiversion(targets("x86_64+avx2"))]
fn remainder(balls: &[Ball], degrees: &[usize], rises: &[f64], extents: &mut Vec<Extent>) -> Extent {
    extents.clear();
    extents.extend(balls.iter().map(|&ball| extent(ball)));
    for (&degree, &rise) in degrees.iter().zip(rises) {
        let row = extents.len() / (degree + 1);
        let (first, others) = extents.split_at_mut(row);
        if degree == 0 {
            first.iter_mut().for_each(|all| *all = greater(*all, [all[0] + rise, all[1] - rise]));
        }
        for (i, other) in others.chunks_exact(row).enumerate() {
            let line = rise * ((i + 1) as f64 / degree as f64);
            first.iter_mut().zip(other).for_each(|(all, one)| *all = greater(*all, [one[0] + line, one[1] - line]));
        }
        extents.truncate(row);
    }
    extents[0]
}
