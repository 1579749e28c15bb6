//! The contraction lemma for any number of unknowns: No-loop test in `docs/proofs/bernstein-curves.md`.

use certisect_interval::Interval;

use super::Point;

/// The guess inverts this multiple of I, less M. The margin lets it pass the check in spite of rounding.
const DIAGONAL: f64 = 1.0 - 1e-6;
/// Any gain proves the test, but a larger one makes the error bounds of the tracer poor.
const MAX_GAIN: f64 = 16.0;
/// Added to each entry of M, so that nothing underflows.
const FLOOR: f64 = 1e-30;

/// A matrix N ≥ 0 for which d ≤ r + Md implies d ≤ Nr.
#[derive(Default)]
pub(super) struct Gain {
    size: usize,
    bounds: Vec<f64>,
    entries: Vec<f64>,
}

impl Gain {
    /// From the magnitudes of `bound(row, column)`. False unless their spectral radius is proved to be below one.
    pub fn prove(&mut self, n: usize, bound: impl Fn(usize, usize) -> Interval) -> bool {
        self.size = n;
        self.bounds.clear();
        self.bounds.extend((0..n * n).map(|k| (bound(k / n, k % n).mag() + FLOOR).next_up()));
        if !self.guess() {
            return false;
        }
        let (m, gain, rounding) = (&self.bounds, &self.entries, 1.0 + (n + 4) as f64 * f64::EPSILON);
        let image = |i: usize, j: usize| (0..n).fold(f64::from(i == j), |sum, k| sum + m[i * n + k] * gain[k * n + j]);
        (0..n * n).all(|k| (FLOOR..1e100).contains(&gain[k]) && image(k / n, k % n) * rounding <= gain[k])
            && (0..n).all(|i| gain[i * n + i] <= MAX_GAIN)
    }

    /// Inverts in place. Without pivoting no digits cancel, unless the test is about to fail.
    fn guess(&mut self) -> bool {
        let (n, a) = (self.size, &mut self.entries);
        a.clear();
        a.extend(self.bounds.iter().enumerate().map(|(k, m)| if k / n == k % n { DIAGONAL - m } else { -m }));
        for k in 0..n {
            let pivot = std::mem::replace(&mut a[k * n + k], 1.0);
            if !(1.0 / MAX_GAIN..).contains(&pivot) {
                return false;
            }
            a[k * n..][..n].iter_mut().for_each(|entry| *entry /= pivot);
            for i in (0..n).filter(|&i| i != k) {
                let factor = std::mem::take(&mut a[i * n + k]);
                (0..n).for_each(|j| a[i * n + j] -= factor * a[k * n + j]);
            }
        }
        true
    }

    /// An upper bound of Nr, which is infinite where an entry of r is not a number.
    pub fn amplify(&self, residuals: &[f64]) -> Point {
        let rounding = 1.0 + (self.size + 4) as f64 * f64::EPSILON;
        let apply = |row: &[f64]| row.iter().zip(residuals).map(|(gain, r)| gain * r).sum::<f64>() * rounding + 1e-300;
        self.entries.chunks_exact(self.size).map(|row| apply(row).min(f64::INFINITY)).collect()
    }
}
