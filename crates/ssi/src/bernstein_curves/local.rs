//! A cell's equations as the few powers that matter at the tolerance, in coordinates in which the cell is [−1, 1]ⁿ⁺¹.

use std::array::from_fn;

use certisect_bernstein::{BallBernstein, Workspace};
use certisect_interval::Interval;
use certisect_taylor::Univariate;
use multiversion::multiversion;

use super::Bounds;
use super::chart::other_axis;

/// The points that Newton's method corrects together.
pub(super) const NODES: usize = 8;
pub(super) type Lanes = [f64; NODES];

/// With more terms, the Bernstein form is no slower.
const MAX_TERMS: usize = 2048;
const ABSENT: usize = usize::MAX;

#[derive(Default)]
pub(super) struct Local {
    /// Each term but the first, which is one, is an earlier one times an unknown.
    factors: Vec<(usize, usize)>,
    /// For each term, its coefficient in each equation.
    coefficients: Vec<f64>,
    /// Holds the difference between each equation and the sum of its terms.
    errors: Bounds,
    powers: Vec<f64>,
    /// The term of each entry of `powers`.
    places: Vec<usize>,
    series: Vec<Univariate>,
    jets: Vec<Lanes>,
    table: Vec<Lanes>,
}

impl Local {
    /// Takes the terms of `equations` that exceed `negligible`. `None` if they are too many, or their degree too high.
    pub fn expand(&mut self, equations: &[BallBernstein], negligible: f64, workspace: &mut Workspace) -> Option<()> {
        let (n, degrees) = (equations.len(), equations[0].degrees());
        self.factors.clear();
        self.factors.push((0, 0));
        self.coefficients.clear();
        self.coefficients.resize(n, 0.0);
        self.places.clear();
        self.places.resize(equations[0].size(), ABSENT);
        self.places[0] = 0;
        self.errors.clear();
        for (row, equation) in equations.iter().enumerate() {
            let (error, mut dropped) = (equation.centred_powers(&mut self.powers, workspace)?, 0.0);
            for index in 0..self.powers.len() {
                let value = self.powers[index];
                if value.abs() <= negligible {
                    dropped += value.abs();
                } else {
                    let term = self.term(index, degrees, n);
                    (term < MAX_TERMS).then_some(())?;
                    self.coefficients[term * n + row] = value;
                }
            }
            let dropped = Interval::new(0.0, dropped) * (1.0 + self.powers.len() as f64 * f64::EPSILON);
            self.errors.push(dropped + error);
        }
        Some(())
    }

    /// The term for an entry of the tensor. It is added if need be, after its factors.
    fn term(&mut self, index: usize, degrees: &[usize], equations: usize) -> usize {
        if self.places[index] == ABSENT {
            let (mut axis, mut stride) = (degrees.len() - 1, 1);
            while index.is_multiple_of(stride * (degrees[axis] + 1)) {
                (axis, stride) = (axis - 1, stride * (degrees[axis] + 1));
            }
            let parent = self.term(index - stride, degrees, equations);
            self.places[index] = self.factors.len();
            self.factors.push((parent, axis));
            self.coefficients.resize(self.factors.len() * equations, 0.0);
        }
        self.places[index]
    }

    pub fn errors(&self) -> &[Interval] {
        &self.errors
    }

    /// Holds the magnitude of each equation along a `curve` that stays in the cell.
    pub fn residuals(&mut self, curve: &[Univariate]) -> Bounds {
        self.series.clear();
        self.series.push(Univariate::constant(1.0, Univariate::MAX_ORDER));
        for &(parent, axis) in &self.factors[1..] {
            self.series.push(if parent == 0 { curve[axis].clone() } else { self.series[parent].times(&curve[axis]) });
        }
        let residual = |(row, &error): (usize, &Interval)| {
            let sum = combination(self.coefficients[row..].iter().step_by(self.errors.len()), &self.series);
            Interval::new(0.0, sum.norm().min(f64::INFINITY)) + error
        };
        self.errors.iter().enumerate().map(residual).collect()
    }

    /// One step of Newton's method at each point, across `axis` and within the cell. Returns the longest move.
    pub fn correct(&mut self, points: &mut [Lanes], axis: usize) -> f64 {
        correct(self, points, axis)
    }

    /// Puts in each row of `table` an equation's derivatives, with its value in place of that along `axis`.
    #[inline(always)]
    fn linearise(&mut self, points: &[Lanes], axis: usize) {
        let (n, width) = (self.errors.len(), points.len());
        self.jets.resize(self.factors.len() * width, [0.0; NODES]);
        self.jets[..width].fill([0.0; NODES]);
        self.jets[axis] = [1.0; NODES];
        self.table.clear();
        self.table.resize(n * width, [0.0; NODES]);
        for (term, (&(parent, k), factors)) in self.factors.iter().zip(self.coefficients.chunks_exact(n)).enumerate() {
            let (earlier, rest) = self.jets.split_at_mut(term * width);
            let jet = &mut rest[..width];
            if term > 0 {
                let (parent, x) = (&earlier[parent * width..][..width], points[k]);
                jet.iter_mut().zip(parent).for_each(|(own, parent)| *own = from_fn(|l| parent[l] * x[l]));
                if k != axis {
                    add_multiple(&mut jet[k..=k], [1.0; NODES], &parent[axis..=axis]);
                }
            }
            for (row, &factor) in self.table.chunks_exact_mut(width).zip(factors) {
                add_multiple(row, [factor; NODES], jet);
            }
        }
    }
}

/// Holds the sum of the `terms`, each times its factor.
pub(super) fn combination<'a>(factors: impl IntoIterator<Item = &'a f64>, terms: &[Univariate]) -> Univariate {
    let (mut sum, mut error) = (Univariate::constant(0.0, Univariate::MAX_ORDER), 0.0);
    let rounding = (terms.len() + 4) as f64 * f64::EPSILON;
    for (&factor, term) in factors.into_iter().zip(terms).filter(|(factor, _)| **factor != 0.0) {
        sum.accumulate(factor, term);
        error += factor.abs() * (term.error() + rounding * term.norm());
    }
    sum.widened(error * (1.0 + rounding))
}

#[multiversion(targets("x86_64+avx2"))]
fn correct(local: &mut Local, points: &mut [Lanes], axis: usize) -> f64 {
    local.linearise(points, axis);
    let (width, mut longest) = (points.len(), 0.0);
    // After the no-loop test the diagonal dominates, so no pivots are sought.
    for row in 0..width - 1 {
        let (before, rest) = local.table.split_at_mut(row * width);
        let ((own, after), column) = (rest.split_at_mut(width), other_axis(axis, row));
        let scale = own[column].map(f64::recip);
        own.iter_mut().for_each(|entry| *entry = from_fn(|l| entry[l] * scale[l]));
        for other in before.chunks_exact_mut(width).chain(after.chunks_exact_mut(width)) {
            add_multiple(other, other[column].map(|factor| -factor), own);
        }
    }
    for (row, entries) in local.table.chunks_exact(width).enumerate() {
        let (x, step) = (&mut points[other_axis(axis, row)], entries[axis]);
        *x = from_fn(|l| (x[l] - step[l]).clamp(-1.0, 1.0));
        longest = step.iter().fold(longest, |longest, step| step.abs().max(longest));
    }
    longest
}

#[inline(always)]
fn add_multiple(sums: &mut [Lanes], factor: Lanes, terms: &[Lanes]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum = from_fn(|l| sum[l] + factor[l] * term[l]));
}
