//! Directed rounding of single floats by exact integer comparison (lemma *comparison*).
//!
//! This is the path for infinite bounds and for processors without a fused multiply-add.

use std::cmp::Ordering;

/// 2 to the power `exponent`, which must lie in −1022..=1023.
#[inline(always)]
pub(crate) const fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// Writes a finite, non-zero `|x|` as `m·2^e` with `2^52 ≤ m < 2^53`.
#[inline]
pub(crate) fn decompose(x: f64) -> (u64, i32) {
    let bits = x.abs().to_bits();
    match (bits >> 52) as i32 {
        0 => {
            let shift = bits.leading_zeros() as i32 - 11;
            (bits << shift, -1074 - shift)
        }
        biased => (bits & ((1 << 52) - 1) | 1 << 52, biased - 1075),
    }
}

/// Compares the exact `|a·b|` with `|c|`. The factors are finite and not zero.
#[inline]
fn compare_product(a: f64, b: f64, c: f64) -> Ordering {
    if c == 0.0 {
        return Ordering::Greater;
    }
    if c.is_infinite() {
        return Ordering::Less;
    }
    let ((a, a_exponent), (b, b_exponent), (c, c_exponent)) = (decompose(a), decompose(b), decompose(c));
    // The product has 105 or 106 bits, so a shift outside this range decides just as its nearer end does.
    let shift = (c_exponent - a_exponent - b_exponent).clamp(0, 64);
    (u128::from(a) * u128::from(b)).cmp(&(u128::from(c) << shift))
}

/// Rounds up, given how the magnitude of the exact result compares with that of the `nearest` float.
#[inline]
fn round_up(nearest: f64, exact: Ordering) -> f64 {
    let too_low = if nearest.is_sign_negative() { exact.is_lt() } else { exact.is_gt() };
    if too_low { nearest.next_up() } else { nearest }
}

/// `a·b` rounded up, where 0·∞ is 0.
#[inline]
pub(crate) fn mul_up(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 {
        0.0
    } else if a.is_infinite() || b.is_infinite() {
        a * b
    } else {
        round_up(a * b, compare_product(a, b, a * b))
    }
}

/// `a/b` rounded up for `b ≥ 0`, where 0/0 is 0. At most one operand is infinite.
#[inline]
pub(crate) fn div_up(a: f64, b: f64) -> f64 {
    let quotient = a / b.abs();
    if a == 0.0 {
        0.0
    } else if a.is_infinite() || b.is_infinite() || b == 0.0 {
        quotient
    } else if quotient == 0.0 {
        round_up(quotient, Ordering::Greater)
    } else if quotient.is_infinite() {
        round_up(quotient, Ordering::Less)
    } else {
        round_up(quotient, compare_product(quotient, b, a).reverse())
    }
}

/// `sign·√x` rounded up, for `x ≥ 0` and a sign of ±1.
#[inline]
pub(crate) fn signed_sqrt_up(sign: f64, x: f64) -> f64 {
    let root = x.sqrt();
    if x == 0.0 || x.is_infinite() {
        sign * root
    } else {
        round_up(sign * root, compare_product(root, root, x).reverse())
    }
}
