//! Tails of Taylor series, with one error bound for all (lemma *series*).

use super::ROUNDOFF;
use crate::Interval;
use crate::pair::Pair;

/// The first `N` coefficients of `Σ cₖ zᵏ`, rounded to nearest. For `|z| ≤ reach`, each term is at most a quarter
/// of the one before, and the omitted terms sum to at most `ROUNDOFF·|c₀|`.
pub(super) struct Series<const N: usize> {
    coefficients: [f64; N],
    reach: f64,
}

/// `(sin r − r)/r³` in `z = r²`.
pub(super) const SINE: Series<8> = Series::factorials(3, 2, -1.0, -1.0, 0.62);
/// `(sin r − r + r³/6)/r⁵` in `z = r²`.
pub(super) const SINE_FROM_FIFTH: Series<7> = Series::factorials(5, 2, 1.0, -1.0, 0.62);
/// `(cos r − 1 + r²/2)/r⁴` in `z = r²`.
pub(super) const COSINE: Series<8> = Series::factorials(4, 2, 1.0, -1.0, 0.62);
/// `(eᶻ − 1 − z)/z²`.
pub(super) const EXPONENTIAL: Series<13> = Series::factorials(2, 1, 1.0, 1.0, 0.35);
/// `(eᶻ − 1 − z − z²/2)/z³`.
pub(super) const EXPONENTIAL_FROM_CUBE: Series<12> = Series::factorials(3, 1, 1.0, 1.0, 0.35);
/// `(atanh s − s)/s³` in `z = s²`.
pub(super) const ATANH: Series<11> = Series::odd_reciprocals(3, 1.0, 0.03);
/// `(atanh s − s − s³/3 − s⁵/5)/s⁷` in `z = s²`.
pub(super) const ATANH_FROM_SEVENTH: Series<11> = Series::odd_reciprocals(7, 1.0, 0.03);
/// `(w − atan w)/w³` in `z = w²`.
pub(super) const ATAN: Series<13> = Series::odd_reciprocals(3, -1.0, 0.063);

impl<const N: usize> Series<N> {
    /// `cₖ = sign·ratioᵏ/(first + k·stride)!`. Factorials up to 22! are floats.
    const fn factorials(first: usize, stride: usize, mut sign: f64, ratio: f64, reach: f64) -> Self {
        let mut coefficients = [0.0; N];
        let (mut k, mut n, mut factorial) = (0, 1, 1.0);
        while k < N {
            while n < first + k * stride {
                n += 1;
                factorial *= n as f64;
            }
            coefficients[k] = sign / factorial;
            sign *= ratio;
            k += 1;
        }
        Self { coefficients, reach }
    }

    /// `cₖ = ratioᵏ/(first + 2k)`.
    const fn odd_reciprocals(first: usize, ratio: f64, reach: f64) -> Self {
        let mut coefficients = [0.0; N];
        let (mut k, mut sign) = (0, 1.0);
        while k < N {
            coefficients[k] = sign / (first + 2 * k) as f64;
            sign *= ratio;
            k += 1;
        }
        Self { coefficients, reach }
    }

    /// `c₀ + (odd terms + even terms)`: two Horner chains in `z²`, which run side by side.
    #[inline(always)]
    pub(super) fn estimate(&self, z: Pair) -> Pair {
        let square = z * z;
        let chain = |first: usize| {
            let mut k = first + (N - 1 - first) / 2 * 2;
            let mut sum = Pair::splat(self.coefficients[k]);
            while k > first {
                k -= 2;
                sum = sum * square + Pair::splat(self.coefficients[k]);
            }
            sum
        };
        Pair::splat(self.coefficients[0]) + (z * chain(1) + square * chain(2))
    }

    /// Encloses the infinite sum over a narrow `z`.
    #[inline]
    pub(super) fn enclose(&self, z: Interval) -> Interval {
        if z.mag() <= self.reach {
            let error = 6.0 * ROUNDOFF * self.coefficients[0].abs() + 2.0 * self.coefficients[1].abs() * z.width();
            Interval::around(self.estimate(Pair::splat(z.hi())).lanes()[0], error)
        } else {
            Interval::ENTIRE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::oracle::Fixed;
    use num_bigint::BigInt;

    /// Checks the premises of the lemma and its conclusion, given the reciprocal of each true coefficient.
    fn verify<const N: usize>(series: Series<N>, reciprocal: impl Fn(u32) -> BigInt) {
        let fixed = Fixed(400);
        let term =
            |k: u32, z: f64| (0..k).fold(fixed.one() / reciprocal(k), |term, _| fixed.mul(&term, &fixed.float(z)));
        let size = |k: u32| Interval::from_rational(&fixed.rational(term(k, series.reach))).abs();
        assert!((0..N as u32 + 1).all(|k| (size(k + 1) * 4.0).precedes(size(k))));
        assert!((size(N as u32) * 4.0 / 3.0).precedes(size(0) * ROUNDOFF));
        for k in 0..N {
            assert_eq!(series.coefficients[k], 1.0 / i128::try_from(reciprocal(k as u32)).unwrap() as f64);
            assert_eq!(fixed.float(i128::try_from(reciprocal(k as u32)).unwrap() as f64), reciprocal(k as u32) << 400);
        }
        for step in -20..20 {
            let z = series.reach * f64::from(step) / 20.0;
            let sum = Interval::from_rational(&fixed.rational((0..30).map(|k| term(k, z)).sum()));
            assert!(sum.is_subset(series.enclose(z.into())));
            assert!(sum.is_subset(series.enclose(Interval::new(z, z + 1e-3))));
        }
        assert_eq!(series.enclose(series.reach.next_up().into()), Interval::ENTIRE);
    }

    #[test]
    fn every_series_meets_the_lemma() {
        let factorial = |n: u32| (1..=n).map(BigInt::from).product::<BigInt>();
        let sign = |k: u32| (-1_i32).pow(k);
        verify(SINE, |k| -factorial(2 * k + 3) * sign(k));
        verify(SINE_FROM_FIFTH, |k| factorial(2 * k + 5) * sign(k));
        verify(COSINE, |k| factorial(2 * k + 4) * sign(k));
        verify(EXPONENTIAL, |k| factorial(k + 2));
        verify(EXPONENTIAL_FROM_CUBE, |k| factorial(k + 3));
        verify(ATANH, |k| BigInt::from(2 * k + 3));
        verify(ATANH_FROM_SEVENTH, |k| BigInt::from(2 * k + 7));
        verify(ATAN, |k| BigInt::from(2 * k + 3) * sign(k));
    }
}
