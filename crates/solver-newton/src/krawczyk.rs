//! Krawczyk's operator (*Linearisation* and *Existence and uniqueness* in `docs/proofs/solver-newton.md`).
//!
//! For a box X with centre c, slopes J of f over X, and any matrix Y, each root of f in X is c plus a member of the
//! *step* (I − Y J)(X − c) − Y f(c). Nothing here allocates.
//!
//! ```
//! use certisect_interval::Interval;
//! use certisect_solver_newton::krawczyk::{Krawczyk, maps_inside};
//!
//! // x² − 2 on [1.25, 1.75], about 1.5.
//! let side = Interval::new(1.25, 1.75);
//! let operator = Krawczyk::new([[1.0 / 3.0]], &[[side * 2.0]], &[0]);
//! let [step] = operator.step([Interval::point(0.25)], [side - 1.5]);
//! assert!(maps_inside(step + 1.5, side) && (step + 1.5).contains(2f64.sqrt()));
//! ```

use std::array::from_fn;

use certisect_interval::Interval;

/// Encloses `weights · values`. A zero weight ignores its value.
#[inline]
pub fn combine<const N: usize>(weights: [f64; N], values: [Interval; N]) -> Interval {
    weights.iter().zip(values).filter(|(w, _)| **w != 0.0).fold(Interval::ZERO, |sum, (&w, value)| sum + value * w)
}

/// One coordinate of the step, for a system of any size that is already preconditioned.
///
/// `value` is that entry of Y f(c), and `terms` pairs each entry of that row of Y J with its side of X − c.
#[inline]
pub fn step(unknown: usize, value: Interval, terms: impl IntoIterator<Item = (Interval, Interval)>) -> Interval {
    terms.into_iter().enumerate().fold(-value, |sum, (j, (slope, offset))| sum + defect(unknown, j, slope) * offset)
}

/// An entry of I − Y J, from that of Y J.
#[inline]
fn defect(row: usize, column: usize, slope: Interval) -> Interval {
    if row == column { Interval::ONE - slope } else { -slope }
}

/// Whether a side of the image c + step is in the interior of that side of X. If all are, Y f has exactly one root in X.
#[inline]
pub fn maps_inside(image: Interval, side: Interval) -> bool {
    image.is_finite() && image.is_interior(side)
}

/// The operator of up to `M` equations in up to `N` unknowns, on one box.
#[derive(Clone, Copy, Debug)]
pub struct Krawczyk<const M: usize, const N: usize> {
    inverse: [[f64; M]; N],
    defect: [[Interval; N]; N],
}

impl<const M: usize, const N: usize> Krawczyk<M, N> {
    /// From the rows of Y and of J. Only the listed `unknowns` vary: the others must have no offset.
    ///
    /// # Panics
    ///
    /// If an unknown is `N` or more.
    #[inline]
    pub fn new(inverse: [[f64; M]; N], jacobian: &[[Interval; N]; M], unknowns: &[usize]) -> Self {
        let mut operator = Self { inverse, defect: [[Interval::ZERO; N]; N] };
        for &i in unknowns {
            for &j in unknowns {
                operator.defect[i][j] = defect(i, j, combine(inverse[i], jacobian.map(|row| row[j])));
            }
        }
        operator
    }

    /// The step, from f(c) and X − c.
    #[inline]
    pub fn step(&self, values: [Interval; M], offsets: [Interval; N]) -> [Interval; N] {
        from_fn(|i| (0..N).fold(-combine(self.inverse[i], values), |sum, j| sum + self.defect[i][j] * offsets[j]))
    }

    /// Bounds |I − Y J| entry by entry, as [`Contraction`](crate::Contraction) takes it.
    #[inline]
    pub fn deviation(&self) -> [[f64; N]; N] {
        self.defect.map(|row| row.map(Interval::mag))
    }
}
