//! Values at points, and slices.

use certisect_interval::Interval;
use multiversion::multiversion;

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
        let Workspace { weights, values, .. } = workspace;
        values.clear();
        values.extend(self.balls.iter().map(|ball| ball[0]));
        // `values` holds the polynomial in the remaining variables, then its derivative along each finished one.
        for axis in 0..point.len() {
            self.basis_and_slopes_at(axis, point[axis], weights);
            contract_with_slopes(values, weights, axis + 1);
        }
        gradient.copy_from_slice(&values[1..]);
        values[0]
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

/// Contracts the first axis of each of the `tensors` in `values`, and appends the first one's derivative along it.
#[multiversion(targets("x86_64+avx2"))]
fn contract_with_slopes(values: &mut Vec<f64>, weights: &[[f64; 2]], tensors: usize) {
    let (length, size) = (values.len(), values.len() / tensors);
    let row = size / weights.len();
    values.resize(length + row * (tensors + 1), 0.0);
    let (sources, targets) = values.split_at_mut(length);
    for (index, target) in targets.chunks_exact_mut(row).enumerate() {
        let (source, lane) = if index < tensors { (&sources[index * size..], 0) } else { (&sources[..], 1) };
        for (weight, terms) in weights.iter().zip(source.chunks_exact(row)) {
            target.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight[lane] * term);
        }
    }
    values.drain(..length);
}
