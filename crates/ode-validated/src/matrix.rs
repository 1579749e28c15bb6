//! Small square matrices, with operations that write into existing storage.

use std::ops::{Index, IndexMut, Mul};

use certisect_interval::Interval;

#[derive(Clone, Debug)]
pub(crate) struct Matrix<T> {
    size: usize,
    entries: Vec<T>,
}

impl<T> Index<[usize; 2]> for Matrix<T> {
    type Output = T;
    #[inline]
    fn index(&self, [i, j]: [usize; 2]) -> &T {
        &self.entries[i * self.size + j]
    }
}

impl<T> IndexMut<[usize; 2]> for Matrix<T> {
    #[inline]
    fn index_mut(&mut self, [i, j]: [usize; 2]) -> &mut T {
        &mut self.entries[i * self.size + j]
    }
}

impl<T: Copy> Matrix<T> {
    pub fn filled(size: usize, value: T) -> Self {
        Self { size, entries: vec![value; size * size] }
    }

    #[inline]
    pub fn assign(&mut self, mut entry: impl FnMut(usize, usize) -> T) {
        for (i, row) in self.entries.chunks_exact_mut(self.size).enumerate() {
            row.iter_mut().enumerate().for_each(|(j, place)| *place = entry(i, j));
        }
    }

    /// Encloses row `i` times a vector.
    #[inline]
    pub fn row_times<U>(&self, i: usize, vector: impl Fn(usize) -> U) -> Interval
    where
        T: Mul<U, Output = Interval>,
    {
        let row = &self.entries[i * self.size..][..self.size];
        (1..self.size).fold(row[0] * vector(0), |sum, j| sum + row[j] * vector(j))
    }
}

impl Matrix<Interval> {
    pub fn assign_product<A: Copy + Mul<B, Output = Interval>, B: Copy>(&mut self, a: &Matrix<A>, b: &Matrix<B>) {
        self.assign(|i, j| a.row_times(i, |k| b[[k, j]]));
    }

    /// Encloses the inverse of a nearly orthogonal matrix ("Inverse of Q" in `docs/proofs/ode-validated.md`).
    #[must_use]
    pub fn assign_orthogonal_inverse(&mut self, q: &Matrix<f64>) -> bool {
        self.assign(|i, j| Interval::point(q[[j, i]]));
        let mut defect = Interval::ZERO;
        for i in 0..self.size {
            let entry = |j| (self.row_times(i, |k| q[[k, j]]) - f64::from(i == j)).abs();
            defect = defect.hull((0..self.size).fold(Interval::ZERO, |sum, j| sum + entry(j)));
        }
        if defect.hi() >= 0.5 {
            return false;
        }
        let largest = q.entries.iter().fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
        let radius = (defect * largest / (Interval::ONE - defect)).hi();
        self.entries.iter_mut().for_each(|entry| *entry = entry.inflate(radius));
        true
    }
}

impl Matrix<f64> {
    pub fn assign_identity(&mut self) {
        self.assign(|i, j| f64::from(i == j));
    }

    /// Householder factorisation: writes Q and leaves R in `self`. With `pivot`, the longest remaining
    /// column is moved to the front at each stage.
    pub fn factorise(&mut self, q: &mut Self, pivot: bool) {
        let n = self.size;
        q.assign_identity();
        for k in 0..n - 1 {
            let length = |matrix: &Self, j: usize| (k..n).map(|i| matrix[[i, j]].powi(2)).sum::<f64>();
            if pivot {
                let longest = (k..n).max_by(|&a, &b| length(self, a).total_cmp(&length(self, b))).unwrap_or(k);
                (0..n).for_each(|i| self.entries.swap(i * n + k, i * n + longest));
            }
            let norm = length(self, k).sqrt().copysign(self[[k, k]]);
            if !(1e-140..1e140).contains(&norm.abs()) {
                continue;
            }
            // Column k holds the mirror's normal until the reflection is done.
            self[[k, k]] += norm;
            let scale = 1.0 / (norm * self[[k, k]]);
            for j in k + 1..n {
                let share = scale * (k..n).map(|i| self[[i, k]] * self[[i, j]]).sum::<f64>();
                (k..n).for_each(|i| self[[i, j]] -= share * self[[i, k]]);
            }
            for row in 0..n {
                let share = scale * (k..n).map(|i| self[[i, k]] * q[[row, i]]).sum::<f64>();
                (k..n).for_each(|i| q[[row, i]] -= share * self[[i, k]]);
            }
            (k..n).for_each(|i| self[[i, k]] = if i == k { -norm } else { 0.0 });
        }
    }

    /// Approximates the inverse of `matrix`, which is overwritten.
    pub fn assign_inverse(&mut self, matrix: &mut Self) {
        let n = self.size;
        matrix.factorise(self, false);
        (0..n).for_each(|i| (0..i).for_each(|j| self.entries.swap(i * n + j, j * n + i)));
        for i in (0..n).rev() {
            for j in 0..n {
                let known: f64 = (i + 1..n).map(|k| matrix[[i, k]] * self[[k, j]]).sum();
                self[[i, j]] = (self[[i, j]] - known) / matrix[[i, i]];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inverse_of_a_roughly_orthogonal_matrix_is_enclosed() {
        let mut inverse = Matrix::filled(2, Interval::ZERO);
        assert!(inverse.assign_orthogonal_inverse(&Matrix { size: 2, entries: vec![1.0, 0.125, 0.0, 1.0] }));
        assert!(inverse.entries.iter().zip([1.0, -0.125, 0.0, 1.0]).all(|(found, entry)| found.contains(entry)));
        assert!(!inverse.assign_orthogonal_inverse(&Matrix::filled(2, 0.7)));
        assert!(!inverse.assign_orthogonal_inverse(&Matrix::filled(2, f64::NAN)));
    }

    #[test]
    fn the_approximate_inverse_is_accurate() {
        let mut matrix = Matrix { size: 3, entries: vec![1.0, 2.0, 3.0, 0.0, 1.0, 4.0, 5.0, 6.0, 0.0] };
        let mut inverse = Matrix::filled(3, 0.0);
        inverse.assign_inverse(&mut matrix);
        let expected = [-24.0, 18.0, 5.0, 20.0, -15.0, -4.0, -5.0, 4.0, 1.0];
        assert!(inverse.entries.iter().zip(expected).all(|(found, entry)| (found - entry).abs() < 1e-11));
    }
}
