//! Reduction of angles by multiples of π/2 (lemma *reduction*).

use super::INTEGER_SHIFT;
use super::constants::{HALF_PI, HALF_PI_PARTS, TWO_OVER_PI_DIGITS};
use super::precise::Precise;
use crate::Interval;
use crate::pair::Pair;
use crate::rounding::{decompose, power_of_two};
use std::f64::consts::{FRAC_2_PI, FRAC_PI_4};

/// Bounds the error of `head + tail`, relative to `head`.
pub(super) const REDUCTION_ERROR: f64 = power_of_two(-57);

/// Two angles, each as `k·π/2 + head + tail` with `|head| < 0.786` and `|tail| ≤ 2^−53·|head|`.
#[derive(Clone, Copy)]
pub(super) struct Reduced {
    /// The low three bits of each lane are `k` modulo 8.
    pub(super) turns: Pair,
    pub(super) head: Pair,
    pub(super) tail: Pair,
}

impl Reduced {
    /// Reduces two finite angles.
    #[inline(always)]
    pub(super) fn new(angles: Pair) -> Self {
        let turns = angles * Pair::splat(FRAC_2_PI) + Pair::splat(INTEGER_SHIFT);
        let k = turns - Pair::splat(INTEGER_SHIFT);
        let part = |index: usize| k * Pair::splat(HALF_PI_PARTS[index]);
        let coarse = angles - part(0);
        let fine = coarse - part(1);
        let rest = (coarse - fine) - part(1) - part(2);
        let head = fine + rest;
        let too_large = Pair::splat(power_of_two(20)).less(angles.abs());
        let cancelled = head.abs().less(k.abs() * Pair::splat(power_of_two(-60)));
        if too_large.or(cancelled).any_sign() {
            return Self::from_digits(angles);
        }
        Self { turns, head, tail: (fine - head) + rest }
    }

    #[cold]
    fn from_digits(angles: Pair) -> Self {
        let [a, b] = angles.lanes().map(payne_hanek);
        Self {
            turns: Pair::new(f64::from_bits(a.0), f64::from_bits(b.0)),
            head: Pair::new(a.1, b.1),
            tail: Pair::new(a.2, b.2),
        }
    }

    /// Bit `j` says that a multiple `k·π/2` with `k ≡ j` modulo 4 lies above the first angle and not above the second.
    /// The angles must be in order and less than 7·π/2 apart.
    #[inline(always)]
    pub(super) fn multiples_between(self) -> u32 {
        let [first, second] =
            self.turns.add_bits(self.head.less(Pair::ZERO)).lanes().map(|floor| floor.to_bits() as u32);
        let crossed = ((1 << (second.wrapping_sub(first) & 7)) - 1) << (first.wrapping_add(1) & 3);
        (crossed | crossed >> 4 | crossed >> 8) & 15
    }
}

/// `(k, head, tail)` for any finite angle, from just those digits of 2/π that matter modulo 8.
fn payne_hanek(angle: f64) -> (u64, f64, f64) {
    if angle.abs() <= FRAC_PI_4 {
        return (0, angle, 0.0);
    }
    let (significand, exponent) = decompose(angle);
    // Times 2^exponent, the first digit of the window is worth 4. The product has 3 whole and 189 fractional bits.
    let start = (exponent + 125) as usize;
    let window = |word: usize| {
        let digits = &TWO_OVER_PI_DIGITS[start / 64 + word..];
        (u128::from(digits[0]) << 64 | u128::from(digits[1])) << (start % 64) >> 64
    };
    let [top, middle, bottom] = [0, 1, 2].map(|word| window(word) * u128::from(significand));
    let high = (top << 64).wrapping_add(middle).wrapping_add(bottom >> 64);
    let k = (high.wrapping_add(1 << 124) >> 125) as u64;
    // The signed distance from k, in units of 2^−128. No float brings it below 2^−62.
    let fraction = (high << 3 | (bottom as u64 >> 61) as u128) as i128;
    let leading = (fraction >> 1) as f64;
    let trailing = (fraction.wrapping_sub((leading as i128).wrapping_shl(1))) as f64;
    let reduced = Precise { head: 2.0 * leading, tail: Interval::point(trailing) }.scaled(-128) * HALF_PI;
    let rest = reduced.tail.mid();
    let head = reduced.head + rest;
    let tail = (reduced.head - head) + rest;
    if angle < 0.0 { (k.wrapping_neg(), -head, -tail) } else { (k, head, tail) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::check;
    use crate::tests::oracle::Fixed;
    use proptest::prelude::*;
    use std::f64::consts::FRAC_PI_2;

    fn verify(angle: f64) {
        let (fixed, reduced) = (Fixed(400), Reduced::new(Pair::splat(angle)));
        let [turns, head, tail] = [reduced.turns, reduced.head, reduced.tail].map(|pair| pair.lanes()[0]);
        let (rest, k) = fixed.reduce(angle);
        let error = Interval::from_rational(&fixed.rational(rest - fixed.float(head) - fixed.float(tail)));
        assert!(error.mag() <= head.abs() * REDUCTION_ERROR && head + tail == head, "{angle}");
        assert_eq!((k - (turns.to_bits() & 7)) % 8, 0.into());
    }

    #[test]
    fn reduction_keeps_its_error_bound() {
        let multiples = (1..1 << 21).prop_map(|k| f64::from(k) * FRAC_PI_2);
        check(2000, prop_oneof![multiples, (0.0..1023.9).prop_map(f64::exp2), -1e6..1e6], verify);
        (0..40).for_each(|doublings| verify(45.553093477052 * power_of_two(doublings)));
    }
}
