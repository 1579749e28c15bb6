//! Combinations of equations that each depend on one unknown, to first order. They are guesses: no proof rests on them.

/// Gauss–Jordan elimination with complete pivoting, for a matrix of any shape and rank.
///
/// It gives the combinations of equations that each depend on one unknown, to first order. Keep one, and it allocates
/// only to grow. The methods panic on a row that the last matrix did not have, and `reduce` on one without any size.
///
/// ```
/// let mut preconditioner = certisect_solver_newton::Preconditioner::default();
/// preconditioner.reduce(2, 2, |row, column| [[0.0, 2.0], [4.0, 0.0]][row][column]);
/// assert_eq!(preconditioner.inverse_row(0), Some(&[0.0, 0.25][..]));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Preconditioner {
    columns: usize,
    width: usize,
    /// Each row of the reduced matrix, followed by its weights.
    table: Vec<f64>,
    pivots: Vec<Option<usize>>,
}

/// A smaller pivot, in rows scaled to one, is rounding noise and would spoil the other rows.
const LEAST_PIVOT: f64 = 1e-14;

impl Preconditioner {
    /// Reduces the matrix whose entry in each row and column is `entry(row, column)`.
    pub fn reduce(&mut self, rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) {
        let width = columns + rows;
        (self.columns, self.width) = (columns, width);
        self.table.clear();
        self.table.resize(rows * width, 0.0);
        self.pivots.clear();
        self.pivots.resize(rows, None);
        for (index, row) in self.table.chunks_exact_mut(width).enumerate() {
            let (entries, weights) = row.split_at_mut(columns);
            entries.iter_mut().enumerate().for_each(|(column, value)| *value = entry(index, column));
            let size: f64 = entries.iter().map(|value| value.abs()).sum();
            let usable = (1e-250..1e250).contains(&size);
            weights[index] = if usable { size.recip() } else { 1.0 };
            entries.iter_mut().for_each(|value| *value = if usable { *value * weights[index] } else { 0.0 });
        }
        while let Some((row, column)) = self.next_pivot() {
            self.pivots[row] = Some(column);
            let (before, rest) = self.table.split_at_mut(row * width);
            let (pivot_row, after) = rest.split_at_mut(width);
            let scale = pivot_row[column].recip();
            pivot_row.iter_mut().for_each(|value| *value *= scale);
            for other in before.chunks_exact_mut(width).chain(after.chunks_exact_mut(width)) {
                let factor = other[column];
                other.iter_mut().zip(&*pivot_row).for_each(|(value, pivot)| *value -= factor * pivot);
                other[column] = 0.0;
            }
        }
    }

    #[inline]
    fn next_pivot(&self) -> Option<(usize, usize)> {
        let (mut best, mut largest) = (None, LEAST_PIVOT);
        for (index, row) in self.table.chunks_exact(self.width).enumerate().filter(|(i, _)| self.pivots[*i].is_none()) {
            for (column, value) in row[..self.columns].iter().enumerate() {
                if value.abs() > largest {
                    (best, largest) = (Some((index, column)), value.abs());
                }
            }
        }
        best
    }

    /// The weights of the equations in combination `row`.
    #[inline]
    pub fn weights(&self, row: usize) -> &[f64] {
        &self.table[row * self.width..][self.columns..self.width]
    }

    /// The column that is one in combination `row` and zero in the others, or `None` if the row vanished.
    #[inline]
    pub fn pivot(&self, row: usize) -> Option<usize> {
        self.pivots[row]
    }

    /// The weights of the combination whose pivot is `column`: for a regular matrix, that row of its inverse.
    #[inline]
    pub fn inverse_row(&self, column: usize) -> Option<&[f64]> {
        self.pivots.iter().position(|&pivot| pivot == Some(column)).map(|row| self.weights(row))
    }
}
