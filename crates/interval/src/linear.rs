//! Verified linear solves and inverses (lemma *linear system*).

use crate::error::check_size;
use crate::{Error, Interval, IntervalMatrix};

/// Each sweep shrinks the overestimate by the contraction factor, which is tiny unless the matrix is nearly singular.
const MAX_SWEEPS: usize = 16;
/// Enough power iterations to find weights for all but nearly singular matrices.
const MAX_REWEIGHTINGS: usize = 32;

impl IntervalMatrix {
    /// Proves every member `A` regular, and encloses `A⁻¹b` for all `b` in `right`.
    ///
    /// # Errors
    /// [`Error::Size`] if the matrix is not square or `right` does not fit it, and [`Error::NotProvedRegular`] if the
    /// proof fails, which does not show that a member is singular.
    pub fn solve(&self, right: &[Interval]) -> Result<Vec<Interval>, Error> {
        check_size("the length of the right-hand side", right.len(), self.rows())?;
        Regular::prove(self)?.solve(right)
    }

    /// Proves every member regular, and encloses its inverse.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn inverse(&self) -> Result<Self, Error> {
        let (regular, size) = (Regular::prove(self)?, self.rows());
        let identity = Self::identity(size);
        let columns = (0..size).map(|column| regular.solve(identity.row(column))).collect::<Result<Vec<_>, _>>()?;
        Ok(Self::from_fn(size, size, |row, column| columns[column][row]))
    }
}

/// A proof that `|I − RA|·w < w` for all members `A`, some matrix `R` and positive weights `w`.
struct Regular<'a> {
    matrix: &'a IntervalMatrix,
    /// `R`.
    preconditioner: IntervalMatrix,
    /// `I − RA`.
    defect: IntervalMatrix,
    weights: Vec<f64>,
    /// Positive lower bounds on `w − |I − RA|·w`.
    slack: Vec<f64>,
}

impl<'a> Regular<'a> {
    fn prove(matrix: &'a IntervalMatrix) -> Result<Self, Error> {
        let size = matrix.rows();
        check_size("the number of columns", matrix.columns(), size)?;
        if !matrix.entries().iter().all(|entry| entry.is_finite()) {
            return Err(Error::NotProvedRegular);
        }
        let preconditioner = approximate_inverse(matrix);
        let defect = IntervalMatrix::identity(size).try_sub(&preconditioner.try_mul(matrix)?)?;
        // The weights make the test independent of the units of the unknowns.
        let mut weights = vec![1.0; size];
        for _ in 0..MAX_REWEIGHTINGS {
            let spread: Vec<_> = weights.iter().map(|&weight| Interval::around(0.0, weight)).collect();
            let image = defect.apply(&spread)?;
            let slack: Vec<_> =
                weights.iter().zip(&image).map(|(&weight, image)| (weight - image.abs()).lo()).collect();
            if slack.iter().all(|&slack| slack > 0.0) {
                return Ok(Self { matrix, preconditioner, defect, weights, slack });
            }
            weights = image.iter().map(|image| 1.0 + 1.01 * image.mag()).collect();
        }
        Err(Error::NotProvedRegular)
    }

    fn solve(&self, right: &[Interval]) -> Result<Vec<Interval>, Error> {
        if right.iter().any(|entry| entry.is_empty()) {
            return Ok(vec![Interval::EMPTY; right.len()]);
        }
        let guess: Vec<_> =
            self.preconditioner.apply(right)?.iter().map(|entry| Interval::point(entry.mid())).collect();
        let residual: Vec<_> =
            right.iter().zip(self.matrix.apply(&guess)?).map(|(right, image)| right - image).collect();
        // The error of the guess satisfies e = step + defect·e.
        let step = self.preconditioner.apply(&residual)?;
        let scale =
            step.iter().zip(&self.slack).map(|(step, &slack)| step / slack).fold(Interval::ZERO, Interval::hull);
        let mut error: Vec<_> = self.weights.iter().map(|&weight| scale.hull(-scale) * weight).collect();
        for _ in 0..MAX_SWEEPS {
            let before = error.clone();
            for row in 0..error.len() {
                let coupling: Interval = self.defect.row(row).iter().zip(&error).map(|(a, b)| a * b).sum();
                error[row] = error[row].intersection(step[row] + coupling);
            }
            if error == before {
                break;
            }
        }
        Ok(guess.iter().zip(error).map(|(guess, error)| guess + error).collect())
    }
}

/// A guess at the inverse of the midpoint, by Gauss–Jordan elimination. A breakdown leaves entries that are the
/// whole line, which no proof survives.
fn approximate_inverse(matrix: &IntervalMatrix) -> IntervalMatrix {
    let size = matrix.rows();
    // Rows of [A | I], scaled alike so that the choice of pivots does not depend on the units of the equations.
    let mut rows: Vec<Vec<f64>> = (0..size)
        .map(|row| {
            let largest = matrix.row(row).iter().map(|entry| entry.mag()).fold(0.0, f64::max);
            let scale = largest.log2().floor().exp2();
            let unit = (0..size).map(|column| f64::from(column == row));
            matrix.row(row).iter().map(|entry| entry.mid()).chain(unit).map(|entry| entry / scale).collect()
        })
        .collect();
    for column in 0..size {
        let best = (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()));
        rows.swap(column, best.unwrap_or(column));
        let pivot: Vec<_> = rows[column].iter().map(|entry| entry / rows[column][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
        }
        rows[column] = pivot;
    }
    IntervalMatrix::from_fn(size, size, |row, column| Interval::point(rows[row][size + column]))
}
