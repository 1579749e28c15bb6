//! The contraction lemma for up to three unknowns (*Contraction* in `docs/proofs/solver-newton.md`).
#![expect(clippy::disallowed_methods, reason = "trusted core")]

use std::array::from_fn;

use certisect_interval::counted::{UNIT, up};

/// The guess inverts this multiple of I, less M. The margin is what lets it pass the check in spite of rounding.
const DIAGONAL: f64 = 1.0 - 1e-6;

/// A proof that a preconditioned system G is one-to-one on a box, with a bound of how far its unknowns can move.
///
/// If every difference quotient of G on the box is within M of I, entry by entry, then |x − x′| ≤ N |G(x) − G(x′)| for a
/// matrix N that this holds. Nothing is allocated. For fewer than three unknowns, fill M up with zeros.
///
/// ```
/// use certisect_solver_newton::Contraction;
///
/// // The slope of x + sin(x) / 2 is within 1/2 of one, so a residual of 0.1 puts its root within about 0.2.
/// let contraction = Contraction::new([[0.5, 0.0, 0.0], [0.0; 3], [0.0; 3]]).expect("it contracts");
/// assert!((0.2..0.2001).contains(&contraction.amplify([0.1, 0.0, 0.0])[0]));
/// assert!(Contraction::new([[1.0, 0.0, 0.0], [0.0; 3], [0.0; 3]]).is_none());
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Contraction {
    gain: [[f64; 3]; 3],
    strain: f64,
}

impl Contraction {
    /// From the rows of M, whose signs do not count. `None` unless its spectral radius is proved to be below one.
    #[inline]
    pub fn new(m: [[f64; 3]; 3]) -> Option<Self> {
        let m = m.map(|row| row.map(f64::abs));
        let d: [f64; 3] = from_fn(|k| DIAGONAL - m[k][k]);
        let mut gain = [[0.0; 3]; 3];
        for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            gain[i][i] = d[j] * d[k] - m[j][k] * m[k][j];
            gain[i][j] = m[i][j] * d[k] + m[i][k] * m[k][j];
            gain[i][k] = m[i][k] * d[j] + m[i][j] * m[j][k];
        }
        let determinant = d[0] * gain[0][0] - m[0][1] * gain[1][0] - m[0][2] * gain[2][0];
        if !(determinant > 0.0 && d[0] > 0.0 && d[1] > 0.0 && d[2] > 0.0) {
            return None;
        }
        let inverse = determinant.recip();
        gain.as_flattened_mut().iter_mut().for_each(|entry| *entry = (*entry * inverse).abs());
        // N ≥ I + M N with N ≥ 0 makes the Neumann series converge to at most N. Each term is rounded five times.
        let mut holds = true;
        for i in 0..3 {
            for j in 0..3 {
                let image = f64::from(i == j) + m[i][0] * gain[0][j] + m[i][1] * gain[1][j] + m[i][2] * gain[2][j];
                holds &= image * (1.0 + 8.0 * UNIT) <= gain[i][j];
            }
        }
        holds.then_some(Self { gain, strain: 1.0 - determinant })
    }

    /// Bounds the distance of two points in each unknown, from a bound of the difference of G at them.
    #[inline]
    pub fn amplify(&self, residual: [f64; 3]) -> [f64; 3] {
        let residual = residual.map(f64::abs);
        self.gain.map(|row| up(row[0] * residual[0] + row[1] * residual[1] + row[2] * residual[2]))
    }

    /// A guide to the spectral radius of M: near zero for a comfortable box, and near one at the limit.
    #[inline]
    pub fn strain(&self) -> f64 {
        self.strain
    }
}
