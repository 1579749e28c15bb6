//! Tightest enclosures of exact numbers.

use crate::Interval;
use num_bigint::{BigInt, BigUint, Sign};
use num_rational::BigRational;
use num_traits::{FromPrimitive, Zero};

impl Interval {
    /// The tightest enclosure of `value`. A zero denominator gives [`ENTIRE`](Self::ENTIRE).
    pub fn from_rational(value: &BigRational) -> Self {
        Self::from_fraction(value.numer(), value.denom())
    }

    pub(crate) fn from_fraction(numerator: &BigInt, denominator: &BigInt) -> Self {
        if denominator.is_zero() {
            return Self::ENTIRE;
        }
        match numerator.sign() * denominator.sign() {
            Sign::NoSign => Self::ZERO,
            Sign::Plus => enclose_positive(numerator.magnitude(), denominator.magnitude()),
            Sign::Minus => -enclose_positive(numerator.magnitude(), denominator.magnitude()),
        }
    }
}

fn enclose_positive(numerator: &BigUint, denominator: &BigUint) -> Interval {
    // In units of 2^exponent the quotient has 53 or 54 bits, or fewer if it is subnormal.
    let mut exponent = (numerator.bits() as i64 - denominator.bits() as i64 - 53).max(-1074);
    let (numerator, denominator) = (numerator << (-exponent).max(0), denominator << exponent.max(0));
    let quotient = &numerator / &denominator;
    let mut significand = quotient.iter_u64_digits().next().unwrap_or(0);
    let mut exact = quotient * denominator == numerator;
    if significand >> 53 != 0 {
        exact &= significand & 1 == 0;
        significand >>= 1;
        exponent += 1;
    }
    if exponent > 971 {
        return Interval::ordered(f64::MAX, f64::INFINITY);
    }
    // The leading bit of a normal significand carries into the exponent field.
    let lo = f64::from_bits((((exponent + 1074) as u64) << 52) + significand);
    Interval::ordered(lo, if exact { lo } else { lo.next_up() })
}

/// Integers that are not floats are enclosed, not rounded. Floats that are not finite give `None`.
impl FromPrimitive for Interval {
    #[inline]
    fn from_i64(value: i64) -> Option<Self> {
        Self::from_u64(value.unsigned_abs()).map(|size| if value < 0 { -size } else { size })
    }

    #[inline]
    fn from_u64(value: u64) -> Option<Self> {
        let low = value & u64::from(u32::MAX);
        Some(Self::point((value - low) as f64) + low as f64)
    }

    fn from_i128(value: i128) -> Option<Self> {
        Some(Self::from_fraction(&value.into(), &1.into()))
    }

    fn from_u128(value: u128) -> Option<Self> {
        Some(Self::from_fraction(&value.into(), &1.into()))
    }

    #[inline]
    fn from_f64(value: f64) -> Option<Self> {
        value.is_finite().then(|| Self::point(value))
    }
}
