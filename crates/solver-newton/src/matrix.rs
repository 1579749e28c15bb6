//! Approximate inverses of small matrices, in reused storage. They are guesses: nothing depends on their accuracy.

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
        solved && inverse.iter().all(|entry| entry.is_finite())
    }
}

fn fill(matrix: &mut Vec<f64>, rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) {
    matrix.clear();
    for i in 0..rows {
        matrix.extend((0..columns).map(|j| entry(i, j)));
    }
}

/// Gauss–Jordan elimination with partial pivoting: replaces `right` by `left⁻¹ right`.
fn eliminate(left: &mut [f64], size: usize, right: &mut [f64]) -> bool {
    let width = right.len() / size;
    for k in 0..size {
        let magnitude = |row: &usize| left[row * size + k].abs();
        let best = (k..size).max_by(|a, b| magnitude(a).total_cmp(&magnitude(b))).unwrap_or(k);
        let pivot = left[best * size + k];
        if pivot == 0.0 || !pivot.is_finite() {
            return false;
        }
        for (matrix, width) in [(&mut *left, size), (&mut *right, width)] {
            for j in 0..width {
                matrix.swap(k * width + j, best * width + j);
                matrix[k * width + j] /= pivot;
            }
        }
        for i in (0..size).filter(|&i| i != k) {
            let factor = left[i * size + k];
            (k..size).for_each(|j| left[i * size + j] -= factor * left[k * size + j]);
            (0..width).for_each(|j| right[i * width + j] -= factor * right[k * width + j]);
        }
    }
    true
}
