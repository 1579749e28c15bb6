//! Reference values in fixed-point integer arithmetic. They share no constant and no reduction with the crate.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Float, Signed, Zero};
use std::sync::LazyLock;

/// π is kept to enough bits to reduce the largest float.
const PI_BITS: usize = 4096;
static PI: LazyLock<BigInt> = LazyLock::new(|| {
    let fixed = Fixed(PI_BITS);
    fixed.odd_series(&(fixed.one() / 5), -1) * 16 - fixed.odd_series(&(fixed.one() / 239), -1) * 4
});

/// Arithmetic on integers that count units of `2^−bits`. Results are good to all but the last 64 bits.
#[derive(Clone, Copy)]
pub(crate) struct Fixed(pub(crate) usize);

impl Fixed {
    /// Enough bits to tell `f(x)` from the leading term of its series.
    pub(crate) fn suited_to(x: f64) -> Self {
        Self(256 + 3 * (-x.abs().log2()).clamp(0.0, 1074.0) as usize)
    }

    pub(crate) fn one(self) -> BigInt {
        BigInt::from(1) << self.0
    }

    pub(crate) fn float(self, x: f64) -> BigInt {
        let (significand, exponent, sign) = x.integer_decode();
        let shift = self.0 as i64 + i64::from(exponent);
        (BigInt::from(significand) << shift.max(0) >> (-shift).max(0)) * sign
    }

    pub(crate) fn rational(self, x: BigInt) -> BigRational {
        BigRational::new_raw(x, self.one())
    }

    pub(crate) fn mul(self, a: &BigInt, b: &BigInt) -> BigInt {
        let product = a * b;
        BigInt::from_biguint(product.sign(), product.magnitude() >> self.0)
    }

    pub(crate) fn div(self, a: &BigInt, b: &BigInt) -> BigInt {
        (a << self.0) / b
    }

    pub(crate) fn sqrt(self, x: &BigInt) -> BigInt {
        (x << self.0).sqrt()
    }

    pub(crate) fn pi(self) -> BigInt {
        &*PI >> (PI_BITS - self.0)
    }

    /// `atan x` if `sign` is −1, and `atanh x` if it is 1.
    fn odd_series(self, x: &BigInt, sign: i32) -> BigInt {
        let ratio = self.mul(x, x) * sign;
        let (mut power, mut sum, mut n) = (x.clone(), BigInt::zero(), 1);
        while !power.is_zero() {
            sum += &power / n;
            (power, n) = (self.mul(&power, &ratio), n + 2);
        }
        sum
    }

    /// The sums of `xⁿ/n!` for each `n` modulo 4.
    fn exponential_parts(self, x: &BigInt) -> [BigInt; 4] {
        let (mut term, mut sums, mut n) = (self.one(), [0; 4].map(BigInt::from), 0);
        while !term.is_zero() {
            sums[n % 4] += &term;
            n += 1;
            term = self.mul(&term, x) / n;
        }
        sums
    }

    /// `x` less the nearest multiple of π/2, and that multiple.
    pub(crate) fn reduce(self, x: f64) -> (BigInt, BigInt) {
        let (angle, quarter) = (Fixed(PI_BITS).float(x), &*PI / 2);
        let k: BigInt = (&angle + &quarter / 2 * angle.signum()) / &quarter;
        ((angle - &k * quarter) >> (PI_BITS - self.0), k)
    }

    pub(crate) fn sin_cos(self, x: f64) -> (BigInt, BigInt) {
        let angle = (Fixed(PI_BITS).float(x) % (&*PI * 2)) >> (PI_BITS - self.0);
        let [a, b, c, d] = self.exponential_parts(&angle);
        (b - d, a - c)
    }

    /// `eˣ` as a fraction, so that it keeps its relative precision.
    pub(crate) fn exp(self, x: &BigInt) -> BigRational {
        let root: BigInt = Self(self.0 + 10).exponential_parts(&x.abs()).iter().sum();
        let grown = (0..10).fold(root, |power, _| Self(self.0 + 10).mul(&power, &power)) >> 10;
        if x.is_negative() { BigRational::new_raw(self.one(), grown) } else { self.rational(grown) }
    }

    pub(crate) fn log(self, x: f64) -> BigInt {
        let (significand, exponent, _) = x.integer_decode();
        let size = significand.ilog2();
        let m = BigInt::from(significand) << (self.0 - size as usize);
        let half_ln_2 = self.odd_series(&(self.one() / 3), 1);
        let half_ln_m = self.odd_series(&self.div(&(&m - self.one()), &(m + self.one())), 1);
        (half_ln_m + half_ln_2 * (i32::from(exponent) + size as i32)) * 2
    }

    /// By halving the angle four times. The point is not the origin.
    pub(crate) fn atan2(self, y: &BigInt, x: &BigInt) -> BigInt {
        if x.is_negative() {
            return self.pi() * if y.is_negative() { -1 } else { 1 } - self.atan2(y, &-x);
        }
        let x = (0..4).fold(x.clone(), |x, _| (&x * &x + y * y).sqrt() + x);
        self.odd_series(&self.div(y, &x), -1) * 16
    }
}
