//! Guesses in floats: directions, cuts and factorisations. No proof rests on their accuracy.

use crate::proof::boxes::{Cell, Column, Matrix, Vector};
use certisect_interval::Interval;
use certisect_space::vector::{dot, norm, sub};
use std::array::from_fn;

/// Where a cell is cut: off centre, because symmetric input puts solutions on the midlines.
const CUT: f64 = 0.484_375 + 1.0 / 3_000.0;
/// Near zero the floats never run out, so cutting stops at this share of the domain.
const FINEST: f64 = 1e-40;
/// A unit column with less than this left beside the earlier ones is rounding noise, and an axis stands in for it.
const INDEPENDENT: f64 = 0.1;

/// The unit vector along `a`, or zero.
pub(crate) fn unit<const N: usize>(a: [f64; N]) -> [f64; N] {
    let length = norm(a);
    if length > 0.0 && length.is_finite() { a.map(|x| x / length) } else { [0.0; N] }
}

/// The member with the fewest binary digits.
pub(crate) fn simplest(range: Interval) -> f64 {
    let shortened =
        (0..=52).rev().map(|dropped| f64::from_bits(range.mag().to_bits() >> dropped << dropped).copysign(range.mid()));
    [0.0].into_iter().chain(shortened).find(|&x| range.contains(x)).unwrap_or(range.mid())
}

pub(crate) fn clamped(point: Vector, cell: Cell) -> Vector {
    from_fn(|i| point[i].max(cell[i].lo()).min(cell[i].hi()))
}

/// The two parts of a cell that is cut across `axis`.
pub(crate) fn halves(cell: Cell, axis: usize) -> [Cell; 2] {
    let side = cell[axis];
    let cut = ((1.0 - CUT) * side.lo() + CUT * side.hi()).clamp(side.lo(), side.hi());
    [Interval::new(side.lo(), cut), Interval::new(cut, side.hi())]
        .map(|half| from_fn(|j| if j == axis { half } else { cell[j] }))
}

/// Whether cutting a side of a cell still makes progress.
pub(crate) fn can_cut(side: Interval, domain: Interval) -> bool {
    side.width() > 4.0 * f64::EPSILON * side.mag() + FINEST * domain.width()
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
            if norm(direction) < INDEPENDENT {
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
        self.basis[..count].iter().fold(vector, |v, &q| sub(v, q.map(|x| x * dot(v, q))))
    }

    /// The pseudo-inverse of the `rank` leading columns, indexed by unknown. Other unknowns get zero.
    pub fn inverse(&self, rank: usize) -> Option<[Column; 3]> {
        let mut inverse = [[0.0; 4]; 3];
        for k in (0..rank).rev() {
            let later = |i: usize| self.order[k + 1..rank].iter().map(|&j| self.triangle[k][j] * inverse[j][i]).sum();
            let row: Column = sub(self.basis[k], from_fn(later));
            inverse[self.order[k]] = row.map(|x| x / self.triangle[k][self.order[k]]);
        }
        inverse.iter().flatten().all(|x| x.is_finite()).then_some(inverse)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::boxes::exactly;
    use certisect_solver_newton::krawczyk::Krawczyk;

    #[test]
    fn the_pseudo_inverse_inverts_and_the_last_direction_is_normal() {
        let matrix = [[1.0, 2.0, 0.5], [0.0, 30.0, 1.0], [4.0, -1.0, 1.0], [1.0, 1.0, -2.0]];
        let factors = Factors::new(&matrix, 4, &[0, 1, 2]);
        let operator = Krawczyk::new(factors.inverse(3).unwrap(), &matrix.map(exactly), &[0, 1, 2]);
        assert!(operator.deviation().iter().flatten().all(|&x| x < 1e-13));
        assert!((0..3).all(|j| dot(factors.basis[3], matrix.map(|row| row[j])).abs() < 1e-13));
    }
}
