//! Vectors, boxes and matrices of at most four equations in three unknowns.

use crate::taylor::{symmetric, upward};
use certisect_interval::Interval;
use std::array::from_fn;

pub(crate) type Vector = [f64; 3];
/// A box in model space, or of unknowns. Unused unknowns are zero.
pub(crate) type Cell = [Interval; 3];
/// One number for each equation. Unused equations are zero.
pub(crate) type Column<T = f64> = [T; 4];
/// Indexed by equation, then unknown.
pub(crate) type Matrix<T = f64> = [[T; 3]; 4];

pub(crate) fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn norm<const N: usize>(a: [f64; N]) -> f64 {
    dot(a, a).sqrt()
}

/// The unit vector along `a`, or zero.
pub(crate) fn unit<const N: usize>(a: [f64; N]) -> [f64; N] {
    let length = norm(a);
    if length > 0.0 && length.is_finite() { a.map(|x| x / length) } else { [0.0; N] }
}

pub(crate) fn minus<const N: usize>(a: [f64; N], b: [f64; N]) -> [f64; N] {
    from_fn(|i| a[i] - b[i])
}

pub(crate) fn cross<T>(a: [T; 3], b: [T; 3]) -> [T; 3]
where
    T: Copy + std::ops::Mul<Output = T> + std::ops::Sub<Output = T>,
{
    from_fn(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

/// An enclosure of `weights · values`. A zero weight ignores its value.
pub(crate) fn combine<const N: usize>(weights: [f64; N], values: [Interval; N]) -> Interval {
    weights.iter().zip(values).filter(|(w, _)| **w != 0.0).fold(Interval::ZERO, |sum, (&w, value)| sum + value * w)
}

pub(crate) fn inner(a: Cell, b: Cell) -> Interval {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn middle<const N: usize>(cell: [Interval; N]) -> [f64; N] {
    cell.map(|x| x.mid())
}

/// The member with the fewest binary digits.
pub(crate) fn simplest(range: Interval) -> f64 {
    let shortened =
        (0..=52).rev().map(|dropped| f64::from_bits(range.mag().to_bits() >> dropped << dropped).copysign(range.mid()));
    [0.0].into_iter().chain(shortened).find(|&x| range.contains(x)).unwrap_or(range.mid())
}

pub(crate) fn exactly(point: Vector) -> Cell {
    point.map(Interval::point)
}

pub(crate) fn hull(a: Cell, b: Cell) -> Cell {
    from_fn(|i| a[i].hull(b[i]))
}

pub(crate) fn widened(cell: Cell, margin: f64) -> Cell {
    cell.map(|x| x + symmetric(margin))
}

pub(crate) fn meet(a: Cell, b: Cell) -> Option<Cell> {
    let common: Cell = from_fn(|i| a[i].intersection(b[i]));
    common.iter().all(|x| !x.is_empty()).then_some(common)
}

pub(crate) fn clamped(point: Vector, cell: Cell) -> Vector {
    from_fn(|i| point[i].max(cell[i].lo()).min(cell[i].hi()))
}

pub(crate) fn is_bounded(x: Interval) -> bool {
    !x.is_empty() && x.mag().is_finite()
}

/// An upper bound of the length of a vector whose coordinates are at most `sizes`.
pub(crate) fn length_bound(sizes: Vector) -> f64 {
    let largest = sizes.iter().fold(0.0, |m: f64, x| m.max(x.abs()));
    match sizes.iter().all(|x| x.is_finite()) {
        true if largest == 0.0 => 0.0,
        true => upward(largest * norm(sizes.map(|x| x / largest))),
        false => f64::INFINITY,
    }
}

/// An upper bound of the distance between any point of `a` and any point of `b`.
pub(crate) fn farthest(a: Cell, b: Cell) -> f64 {
    length_bound(from_fn(|i| (a[i] - b[i]).mag()))
}

/// A lower bound of the distance between two boxes.
pub(crate) fn nearest(a: Cell, b: Cell) -> f64 {
    let clearance = exactly(from_fn(|i| (a[i] - b[i]).mig().min(f64::MAX)));
    inner(clearance, clearance).sqrt().lo()
}

/// A QR factorisation with column pivoting, in floats. It only ever supplies guesses.
pub(crate) struct Factors {
    /// An orthonormal basis of the equations' space, starting with the span of the leading columns.
    pub basis: [Column; 4],
    /// The columns, most independent first.
    pub order: [usize; 3],
    triangle: [Vector; 3],
}

impl Factors {
    /// Factors the given `columns` of the first `rows` rows.
    pub fn new(matrix: &Matrix, rows: usize, columns: &[usize]) -> Self {
        let mut rest: [Column; 3] = from_fn(|j| matrix.map(|row| row[j]));
        let mut factors = Self { basis: [[0.0; 4]; 4], order: [0; 3], triangle: [[0.0; 3]; 3] };
        factors.order[..columns.len()].copy_from_slice(columns);
        for k in 0..rows {
            let longest = (k..columns.len())
                .max_by(|&p, &q| norm(rest[factors.order[p]]).total_cmp(&norm(rest[factors.order[q]])));
            let mut direction = [0.0; 4];
            if let Some(longest) = longest {
                factors.order.swap(k, longest);
                direction = factors.reject(unit(rest[factors.order[k]]), k);
            }
            if norm(direction) < 0.1 {
                let axes = (0..rows).map(|i| factors.reject(from_fn(|r| f64::from(r == i)), k));
                direction = axes.max_by(|a, b| norm(*a).total_cmp(&norm(*b))).unwrap_or_default();
            }
            factors.basis[k] = unit(direction);
            for &j in columns.iter().filter(|_| k < 3) {
                let along = dot(rest[j], factors.basis[k]);
                factors.triangle[k][j] = along;
                rest[j] = from_fn(|i| rest[j][i] - along * factors.basis[k][i]);
            }
        }
        factors
    }

    fn reject(&self, vector: Column, count: usize) -> Column {
        self.basis[..count].iter().fold(vector, |v, &q| minus(v, q.map(|x| x * dot(v, q))))
    }

    /// The pseudo-inverse of the `rank` leading columns, indexed by unknown. Other unknowns get zero.
    pub fn inverse(&self, rank: usize) -> Option<[Column; 3]> {
        let mut inverse = [[0.0; 4]; 3];
        for k in (0..rank).rev() {
            let later = |i: usize| self.order[k + 1..rank].iter().map(|&j| self.triangle[k][j] * inverse[j][i]).sum();
            let row: Column = minus(self.basis[k], from_fn(later));
            inverse[self.order[k]] = row.map(|x| x / self.triangle[k][self.order[k]]);
        }
        inverse.iter().flatten().all(|x| x.is_finite()).then_some(inverse)
    }
}

/// `I − inverse · jacobian` on the given unknowns, and zero elsewhere.
pub(crate) fn defect(inverse: &[Column; 3], jacobian: &Matrix<Interval>, unknowns: &[usize]) -> [Cell; 3] {
    let mut defect = [[Interval::ZERO; 3]; 3];
    for &i in unknowns {
        for &j in unknowns {
            defect[i][j] = -combine(inverse[i], jacobian.map(|row| row[j])) + f64::from(i == j);
        }
    }
    defect
}

/// A positive `e` with `residual + |defect|·e < e`. It proves that `|defect|` is a contraction, and bounds every `x`
/// with `|x| ≤ residual + |defect|·|x|`.
pub(crate) fn contraction_bound(residual: Vector, defect: &[Cell; 3]) -> Option<Vector> {
    let sizes = defect.map(|row| row.map(|x| x.mag()));
    let image = |e: Vector| -> Vector { from_fn(|i| upward(residual[i] + dot(sizes[i], e))) };
    // Each round inflates by a tenth, so this settles when the spectral radius is below about 0.75.
    let mut bound = residual.map(upward);
    for _ in 0..10 {
        bound = image(bound).map(|x| 1.1 * x);
        if image(bound).iter().zip(bound).all(|(&next, bound)| next < bound && bound.is_finite()) {
            return Some(bound);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pseudo_inverse_inverts_and_the_last_direction_is_normal() {
        let matrix = [[1.0, 2.0, 0.5], [0.0, 30.0, 1.0], [4.0, -1.0, 1.0], [1.0, 1.0, -2.0]];
        let factors = Factors::new(&matrix, 4, &[0, 1, 2]);
        let defect = defect(&factors.inverse(3).unwrap(), &matrix.map(exactly), &[0, 1, 2]);
        assert!(defect.iter().flatten().all(|x| x.mag() < 1e-13));
        assert!((0..3).all(|j| dot(factors.basis[3], matrix.map(|row| row[j])).abs() < 1e-13));
    }

    #[test]
    fn only_a_contraction_gets_a_bound() {
        let diagonal = |x: f64| from_fn(|i| from_fn(|j| Interval::point(if i == j { x } else { 0.0 })));
        assert!(contraction_bound([1.0; 3], &diagonal(0.5)).unwrap().iter().all(|&e| e >= 2.0));
        assert!(contraction_bound([0.0; 3], &diagonal(1.0)).is_none());
    }
}
