//! Dense interval matrices.

use crate::error::check_size;
use crate::{Error, Interval};
use std::ops::{Index, IndexMut};

/// The set of real matrices whose entries lie in given intervals.
///
/// Indexing is by `(row, column)` and panics out of range, as for a slice.
///
/// ```
/// use certisect_interval::{Interval, IntervalMatrix};
///
/// let matrix = IntervalMatrix::from([[2.0, 1.0], [1.0, 5.0]].map(|row| row.map(Interval::point)));
/// let solution = matrix.solve(&[Interval::ONE, Interval::ONE])?;
/// let four_ninths: Interval = "4/9".parse()?;
/// assert!(four_ninths.is_subset(solution[0]) && solution[0].width() < 1e-15);
/// # Ok::<(), certisect_interval::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IntervalMatrix {
    rows: usize,
    columns: usize,
    /// Row after row.
    entries: Vec<Interval>,
}

impl IntervalMatrix {
    /// A matrix from its entries, row after row.
    ///
    /// # Errors
    /// [`Error::Size`] unless there are `rows·columns` entries.
    pub fn new(rows: usize, columns: usize, entries: Vec<Interval>) -> Result<Self, Error> {
        check_size("the number of entries", entries.len(), rows.saturating_mul(columns))?;
        Ok(Self { rows, columns, entries })
    }

    /// A matrix whose entries are `entry(row, column)`.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> Interval) -> Self {
        let positions = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
        Self { rows, columns, entries: positions.map(|(row, column)| entry(row, column)).collect() }
    }

    /// The identity matrix.
    pub fn identity(size: usize) -> Self {
        Self::from_fn(size, size, |row, column| if row == column { Interval::ONE } else { Interval::ZERO })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The entries, row after row.
    pub fn entries(&self) -> &[Interval] {
        &self.entries
    }

    pub(crate) fn row(&self, row: usize) -> &[Interval] {
        &self.entries[row * self.columns..][..self.columns]
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |row, column| self[(column, row)])
    }

    /// An upper bound on the greatest absolute row sum of any member. It is infinite if an entry is empty.
    pub fn norm(&self) -> f64 {
        (0..self.rows).map(|row| absolute_sum(self.row(row))).fold(0.0, f64::max)
    }

    /// Encloses the sums of the members.
    ///
    /// # Errors
    /// [`Error::Size`] if the shapes differ.
    pub fn try_add(&self, other: &Self) -> Result<Self, Error> {
        self.zip_with(other, |a, b| a + b)
    }

    /// Encloses the differences of the members.
    ///
    /// # Errors
    /// [`Error::Size`] if the shapes differ.
    pub fn try_sub(&self, other: &Self) -> Result<Self, Error> {
        self.zip_with(other, |a, b| a - b)
    }

    fn zip_with(&self, other: &Self, combine: impl Fn(Interval, Interval) -> Interval) -> Result<Self, Error> {
        check_size("the number of rows of the second matrix", other.rows, self.rows)?;
        check_size("the number of columns of the second matrix", other.columns, self.columns)?;
        Ok(Self::from_fn(self.rows, self.columns, |row, column| combine(self[(row, column)], other[(row, column)])))
    }

    /// Encloses the products of the members.
    ///
    /// # Errors
    /// [`Error::Size`] unless `other` has a row for each column of `self`.
    pub fn try_mul(&self, other: &Self) -> Result<Self, Error> {
        check_size("the number of rows of the second matrix", other.rows, self.columns)?;
        Ok(Self::from_fn(self.rows, other.columns, |row, column| {
            self.row(row).iter().enumerate().map(|(k, entry)| entry * other[(k, column)]).sum()
        }))
    }

    /// Encloses the products of the members with those of a column vector.
    ///
    /// # Errors
    /// [`Error::Size`] unless `vector` has an entry for each column.
    pub fn apply(&self, vector: &[Interval]) -> Result<Vec<Interval>, Error> {
        check_size("the length of the vector", vector.len(), self.columns)?;
        Ok((0..self.rows).map(|row| self.row(row).iter().zip(vector).map(|(a, b)| a * b).sum()).collect())
    }
}

/// An upper bound on the sum of the magnitudes, which is infinite if an entry is empty.
fn absolute_sum(entries: &[Interval]) -> f64 {
    entries.iter().map(|entry| Interval::point(entry.mag())).sum::<Interval>().hi()
}

impl<const ROWS: usize, const COLUMNS: usize> From<[[Interval; COLUMNS]; ROWS]> for IntervalMatrix {
    fn from(rows: [[Interval; COLUMNS]; ROWS]) -> Self {
        Self { rows: ROWS, columns: COLUMNS, entries: rows.concat() }
    }
}

impl Index<(usize, usize)> for IntervalMatrix {
    type Output = Interval;
    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &Interval {
        &self.row(row)[column]
    }
}

impl IndexMut<(usize, usize)> for IntervalMatrix {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut Interval {
        &mut self.entries[row * self.columns..][..self.columns][column]
    }
}
