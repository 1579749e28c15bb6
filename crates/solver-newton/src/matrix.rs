//! Approximate solutions and inverses of small matrices. They are guesses: nothing depends on their accuracy.

/// Pseudo-inverses of any shape, in reused storage.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inverter {
    reduced: Vec<f64>,
    transposed: Vec<f64>,
}

impl Inverter {
    /// Writes the `columns × rows` pseudo-inverse. False if the matrix is not finite or not of full rank.
    pub fn invert(&mut self, matrix: &[f64], rows: usize, columns: usize, inverse: &mut Vec<f64>) -> bool {
        let at = |i: usize, j: usize| matrix[i * columns + j];
        let size = rows.min(columns);
        let Self { reduced, transposed } = self;
        let solved = if rows == columns {
            fill(reduced, size, size, at);
            fill(inverse, size, size, |i, j| f64::from(u8::from(i == j)));
            eliminate(reduced, size, inverse)
        } else if rows > columns {
            fill(reduced, size, size, |i, j| (0..rows).map(|k| at(k, i) * at(k, j)).sum());
            fill(inverse, columns, rows, |i, j| at(j, i));
            eliminate(reduced, size, inverse)
        } else {
            fill(reduced, size, size, |i, j| (0..columns).map(|k| at(i, k) * at(j, k)).sum());
            fill(transposed, rows, columns, at);
            let solved = eliminate(reduced, size, transposed);
            fill(inverse, columns, rows, |i, j| transposed[j * columns + i]);
            solved
        };
        solved.is_some() && inverse.iter().all(|entry| entry.is_finite())
    }
}

fn fill(matrix: &mut Vec<f64>, rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) {
    matrix.clear();
    for i in 0..rows {
        matrix.extend((0..columns).map(|j| entry(i, j)));
    }
}

/// Replaces `right` by about `left⁻¹ right` and returns about the determinant; `None` at a zero or non-finite pivot.
///
/// Both have `size` rows, one after the other, and `right` may be empty. This is Gauss–Jordan elimination with partial
/// pivoting, which uses `left` up and allocates nothing.
///
/// # Panics
///
/// If `left` has fewer than `size` squared entries.
#[inline]
pub fn eliminate(left: &mut [f64], size: usize, right: &mut [f64]) -> Option<f64> {
    let (width, mut determinant) = (right.len() / size.max(1), 1.0);
    for k in 0..size {
        let magnitude = |row: usize| left[row * size + k].abs();
        let best = (k + 1..size).fold(k, |best, row| if magnitude(row) < magnitude(best) { best } else { row });
        let pivot = Some(left[best * size + k]).filter(|&pivot| pivot != 0.0 && pivot.is_finite())?;
        determinant *= if best == k { pivot } else { -pivot };
        for (matrix, first, width) in [(&mut *left, k, size), (&mut *right, 0, width)] {
            for j in first..width {
                matrix.swap(k * width + j, best * width + j);
                matrix[k * width + j] /= pivot;
            }
        }
        for i in (0..size).filter(|&i| i != k) {
            let factor = left[i * size + k];
            (k + 1..size).for_each(|j| left[i * size + j] -= factor * left[k * size + j]);
            (0..width).for_each(|j| right[i * width + j] -= factor * right[k * width + j]);
        }
    }
    Some(determinant)
}

/// About the inverse of the matrix with these rows. `None` if that is not finite.
#[inline]
pub fn inverse<const N: usize>(mut rows: [[f64; N]; N]) -> Option<[[f64; N]; N]> {
    let mut inverse: [[f64; N]; N] = std::array::from_fn(|i| std::array::from_fn(|j| f64::from(i == j)));
    eliminate(rows.as_flattened_mut(), N, inverse.as_flattened_mut())?;
    inverse.as_flattened().iter().all(|entry| entry.is_finite()).then_some(inverse)
}
