//! The power basis about the centre of the box.

use multiversion::multiversion;

use super::{BallBernstein, Workspace};

/// Up to this degree, the matrix of the change of basis is exact in floats.
const MAX_DEGREE: usize = 20;

impl BallBernstein {
    /// Puts in `powers` the coefficients of a polynomial on [−1, 1]ⁿ, which stands for the box, and bounds how far its
    /// values are from this one's. `None` if a degree is too high.
    #[doc(hidden)]
    pub fn centred_powers(&self, powers: &mut Vec<f64>, workspace: &mut Workspace) -> Option<f64> {
        self.degrees.iter().all(|&degree| degree <= MAX_DEGREE).then_some(())?;
        powers.clear();
        powers.extend(self.balls.iter().map(|ball| ball[0]));
        let [mut size, radius] = self.magnitudes();
        let (mut matrix, mut roundings) = (smallvec::SmallVec::<[f64; 36]>::new(), 2);
        for &degree in self.degrees.iter().rev() {
            if matrix.len() != (degree + 1) * (degree + 1) {
                matrix.resize((degree + 1) * (degree + 1), 0.0);
                basis_functions(degree, &mut matrix);
            }
            workspace.values.resize(powers.len(), 0.0);
            transform(powers, &matrix, degree + 1, &mut workspace.values);
            std::mem::swap(powers, &mut workspace.values);
            size *= matrix.iter().map(|entry| entry.abs()).sum::<f64>();
            roundings += degree + 1;
        }
        let error = (radius + roundings as f64 * f64::EPSILON * size + 1e-250).next_up().next_up();
        ((2.0 * size).is_finite() && error.is_finite()).then_some(error)
    }
}

/// Row i gets the powers of t in the i-th basis function at (1 + t) / 2.
fn basis_functions(degree: usize, matrix: &mut [f64]) {
    matrix.fill(0.0);
    let mut binomial = 1.0;
    for (i, row) in matrix.chunks_exact_mut(degree + 1).enumerate() {
        row[0] = binomial;
        for factor in 0..degree {
            let sign = if factor < i { 1.0 } else { -1.0 };
            (1..=factor + 1).rev().for_each(|j| row[j] = 0.5 * (row[j] + sign * row[j - 1]));
            row[0] *= 0.5;
        }
        binomial = binomial * (degree - i) as f64 / (i + 1) as f64;
    }
}

/// Applies `matrix` along the fastest axis, which becomes the slowest.
#[multiversion(targets("x86_64+avx2"))]
fn transform(source: &[f64], matrix: &[f64], length: usize, target: &mut [f64]) {
    match length {
        2 => transform_fibres(source, matrix, 2, target),
        3 => transform_fibres(source, matrix, 3, target),
        4 => transform_fibres(source, matrix, 4, target),
        _ => transform_fibres(source, matrix, length, target),
    }
}

#[inline(always)]
fn transform_fibres(source: &[f64], matrix: &[f64], length: usize, target: &mut [f64]) {
    let matrix = &matrix[..length * length];
    for (j, row) in target.chunks_exact_mut(source.len() / length).enumerate() {
        for (sum, fibre) in row.iter_mut().zip(source.chunks_exact(length)) {
            *sum = (0..length).fold(0.0, |sum, i| sum + fibre[i] * matrix[i * length + j]);
        }
    }
}
