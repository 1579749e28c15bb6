//! Values at points, and slices.

use certisect_interval::Interval;

use super::{BallBernstein, Workspace, interval, kernel};
use crate::tensor::stride;

impl BallBernstein {
    /// Encloses the value at `point`.
    pub fn evaluate(&self, point: &[f64], workspace: &mut Workspace) -> Interval {
        assert_eq!(point.len(), self.degrees.len(), "the point needs one coordinate for each variable");
        let Workspace { current, next, weights, .. } = workspace;
        for axis in 0..point.len() {
            let source = if axis == 0 { &self.balls } else { &*current };
            self.basis_at(axis, point[axis], weights);
            kernel::contract(next, weights, source, source.len() / weights.len());
            std::mem::swap(current, next);
        }
        interval(if point.is_empty() { self.balls[0] } else { current[0] })
    }

    /// Puts in `slice` the polynomial in the other variables, with variable `axis` fixed at `at`.
    pub fn slice(&self, axis: usize, at: f64, slice: &mut Self, workspace: &mut Workspace) {
        self.basis_at(axis, at, &mut workspace.weights);
        kernel::contract(&mut slice.balls, &workspace.weights, &self.balls, stride(&self.degrees, axis));
        slice.copy_basis(self);
        slice.degrees.remove(axis);
        slice.domain.remove(axis);
    }

    /// The value at `point` in plain floats, with the gradient put in `gradient`. Neither has an error bound.
    pub fn estimate(&self, point: &[f64], gradient: &mut [f64], workspace: &mut Workspace) -> f64 {
        assert!(point.len() == self.degrees.len() && gradient.len() == point.len(), "one entry for each variable");
        let Workspace { current, next, weights, values } = workspace;
        let Some(last) = point.len().checked_sub(1) else { return self.balls[0][0] };
        // `current` holds the polynomial in the remaining variables, each coefficient beside its derivative along the
        // variable that was fixed last. The derivatives along the others go on in `values`.
        values.clear();
        for axis in (0..=last).rev() {
            self.basis_and_slopes_at(axis, point[axis], weights);
            contract_with_slopes(if axis == last { &self.balls } else { current }, axis < last, weights, next, values);
            std::mem::swap(current, next);
        }
        gradient[0] = current[0][1];
        gradient[1..].iter_mut().rev().zip(&*values).for_each(|(slope, &value)| *slope = value);
        current[0][0]
    }

    /// The basis functions along `axis`. The terms of each have one sign, so its relative error is small.
    fn basis_at(&self, axis: usize, at: f64, weights: &mut Vec<[f64; 2]>) {
        basis(self.degrees[axis], kernel::barycentric(self.domain[axis], at), weights);
        weights.iter_mut().for_each(|weight| *weight = kernel::weight(weight[0]));
    }

    fn basis_and_slopes_at(&self, axis: usize, at: f64, weights: &mut Vec<[f64; 2]>) {
        let (degree, [lo, hi]) = (self.degrees[axis], self.domain[axis]);
        let [s, t] = kernel::barycentric([lo, hi], at);
        basis(degree.saturating_sub(1), [s, t], weights);
        if degree > 0 {
            weights.push([0.0; 2]);
            let (rate, mut previous) = (degree as f64 / (hi - lo), 0.0);
            for weight in weights {
                let lower = weight[0];
                *weight = [s * lower + t * previous, rate * (previous - lower)];
                previous = lower;
            }
        }
    }
}

/// Puts the basis functions in the first entries of `weights`.
fn basis(degree: usize, [s, t]: [f64; 2], weights: &mut Vec<[f64; 2]>) {
    weights.clear();
    weights.resize(degree + 1, [0.0; 2]);
    weights[0][0] = 1.0;
    for level in 1..=degree {
        let mut previous = 0.0;
        for [weight, _] in &mut weights[..=level] {
            (*weight, previous) = (s * *weight + t * previous, *weight);
        }
    }
}

/// Contracts the last axis: the first entries of `pairs` to values and slopes in `target`, and `slopes` in place. If the
/// second entries of `pairs` are slopes too, they join those.
fn contract_with_slopes(
    pairs: &[[f64; 2]],
    has_slopes: bool,
    weights: &[[f64; 2]],
    target: &mut Vec<[f64; 2]>,
    slopes: &mut Vec<f64>,
) {
    // With a constant length the sums unroll.
    match weights.len() {
        2 => contract_fibres::<2>(pairs, has_slopes, weights, target, slopes),
        3 => contract_fibres::<3>(pairs, has_slopes, weights, target, slopes),
        4 => contract_fibres::<4>(pairs, has_slopes, weights, target, slopes),
        _ => contract_fibres::<0>(pairs, has_slopes, weights, target, slopes),
    }
}

/// A `LENGTH` of zero stands for any.
fn contract_fibres<const LENGTH: usize>(
    pairs: &[[f64; 2]],
    has_slopes: bool,
    weights: &[[f64; 2]],
    target: &mut Vec<[f64; 2]>,
    slopes: &mut Vec<f64>,
) {
    let length = if LENGTH > 0 { LENGTH } else { weights.len() };
    let (weights, count) = (&weights[..length], slopes.len() / length);
    for index in 0..count {
        slopes[index] = slopes[index * length..][..length].iter().zip(weights).map(|(x, weight)| x * weight[0]).sum();
    }
    slopes.truncate(count);
    target.resize(pairs.len() / length, [0.0; 2]);
    for (sum, fibre) in target.iter_mut().zip(pairs.chunks_exact(length)) {
        *sum = fibre.iter().zip(weights).fold([0.0; 2], |sum, (x, w)| [sum[0] + w[0] * x[0], sum[1] + w[1] * x[0]]);
        if has_slopes {
            slopes.push(fibre.iter().zip(weights).map(|(x, weight)| x[1] * weight[0]).sum());
        }
    }
}
