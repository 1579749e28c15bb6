//! The exact change of basis in integers, which spares the common divisors that rationals take at every step.

use certisect_interval::Interval;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Float, One, ToPrimitive, Zero};

use crate::tensor::apply_binomials;
use crate::tensor::{Tensor, check_domain};
use crate::{BallBernstein, Bernstein, Coefficient, Error, Power};

/// The most work of one change of basis, which takes about a second.
const MAX_WORK: u64 = 1 << 30;

impl Power<BigRational> {
    /// The Bernstein form over `domain` of some positive multiple of the polynomial, so with the same roots and signs.
    ///
    /// The change of basis is exact and only its result is rounded: each coefficient is right to a few ulps, however
    /// much cancels. The multiple keeps the coefficients within the range of `f64`. A change that would take more
    /// than about a second is refused.
    pub fn enclose_scaled(&self, domain: &[[f64; 2]]) -> Result<BallBernstein, Error> {
        check_domain(self.variable_count(), domain)?;
        if self.enclosure_work(domain) > MAX_WORK {
            return Err(Error::TooCostly);
        }
        let mut tensor = self.without_denominators();
        for (axis, &range) in domain.iter().enumerate() {
            let (ends, shift) = as_integers(range);
            tensor = tensor.map_fibres(axis, self.degrees()[axis], |fibre| homogenise(fibre, &ends, shift));
        }
        let bits = tensor.entries.iter().map(BigInt::bits).max().unwrap_or(0);
        let rounded = tensor.map(|entry| enclose_fraction(entry, bits));
        BallBernstein::new(&Bernstein(apply_binomials(rounded, Interval::over)), domain)
    }

    /// About how many products of machine words [`Self::enclose_scaled`] takes. The box must be finite.
    pub fn enclosure_work(&self, domain: &[[f64; 2]]) -> u64 {
        let mut bits = self.coefficients().iter().map(|c| c.numer().bits() + c.denom().bits()).max().unwrap_or(0);
        let mut passes = 0;
        for (&range, &degree) in domain.iter().zip(self.degrees()) {
            let ([lo, hi], shift) = as_integers(range);
            let end_bits = lo.bits().max(hi.bits()).max(shift as u64);
            bits += degree as u64 * end_bits;
            passes += degree as u64 * (1 + end_bits / 64);
        }
        (self.coefficients().len() as u64 * passes).saturating_mul(1 + bits / 64)
    }

    fn without_denominators(&self) -> Tensor<BigInt> {
        let mut common = BigInt::one();
        for coefficient in self.coefficients().iter().filter(|coefficient| !coefficient.is_integer()) {
            let remainder = &common % coefficient.denom();
            if !remainder.is_zero() {
                common *= BigRational::new(remainder, coefficient.denom().clone()).denom();
            }
        }
        self.0.map(|c| if c.is_zero() { BigInt::zero() } else { c.numer() * (&common / c.denom()) })
    }
}

/// Two floats as integers over one power of two, whose exponent comes second.
fn as_integers(range: [f64; 2]) -> ([BigInt; 2], usize) {
    let parts = range.map(|end| match end.integer_decode() {
        (0, ..) => (0, 0),
        (mantissa, exponent, sign) => {
            let zeros = mantissa.trailing_zeros();
            (i64::from(sign) * (mantissa >> zeros) as i64, i32::from(exponent) + zeros as i32)
        }
    });
    let least = parts[0].1.min(parts[1].1).min(0);
    (parts.map(|(mantissa, exponent)| BigInt::from(mantissa) << (exponent - least)), least.unsigned_abs() as usize)
}

/// Rewrites Σ cⱼ xʲ, times 2^(shift · degree), in the basis sⁿ⁻ⁱ tⁱ, where x = (lo · s + hi · t) / 2^shift and s + t = 1.
fn homogenise(fibre: &mut Vec<BigInt>, [lo, hi]: &[BigInt; 2], shift: usize) {
    if fibre.iter().all(Zero::is_zero) {
        return;
    }
    let powers = std::mem::take(fibre);
    let mut pascal: Vec<BigInt> = Vec::new();
    for (step, coefficient) in powers.iter().rev().enumerate() {
        fibre.push(BigInt::zero());
        for i in (0..=step).rev() {
            fibre[i] *= lo;
            if i > 0 {
                let carried = &fibre[i - 1] * hi;
                fibre[i] += carried;
            }
        }
        for i in (1..step).rev() {
            let (before, rest) = pascal.split_at_mut(i);
            rest[0] += &before[i - 1];
        }
        pascal.push(BigInt::one());
        if !coefficient.is_zero() {
            let term = coefficient << (shift * step);
            fibre.iter_mut().zip(&pascal).for_each(|(entry, binomial)| *entry += &term * binomial);
        }
    }
}

/// Encloses `value / 2^bits`, which is below one in size.
fn enclose_fraction(value: &BigInt, bits: u64) -> Interval {
    /// Quotients below 2^-NEGLIGIBLE are bounded, not computed, to stay clear of underflow.
    const NEGLIGIBLE: u64 = 900;
    let inverse_power = |exponent: u64| f64::from_bits((1023 - exponent) << 52);
    if value.is_zero() {
        return Interval::ZERO;
    }
    if bits - value.bits() > NEGLIGIBLE {
        return Interval::new(-inverse_power(NEGLIGIBLE), inverse_power(NEGLIGIBLE));
    }
    // The shift rounds down, and leaves an integer that a float holds exactly.
    let dropped = value.bits().saturating_sub(53);
    let Some(leading) = (value >> dropped).to_f64() else { return Interval::ENTIRE };
    Interval::new(leading, leading + f64::from(u8::from(dropped > 0))) * inverse_power(bits - dropped)
}
