//! The exponential and the logarithm.

use super::constants::{LN_2, LN_2_PARTS};
use super::precise::Precise;
use super::series::{ATANH, ATANH_FROM_SEVENTH, EXPONENTIAL, EXPONENTIAL_FROM_CUBE};
use super::{INTEGER_SHIFT, ROUNDOFF, SMALLEST, normalize};
use crate::Interval;
use crate::arithmetic::FIRST_SIGN;
use crate::pair::Pair;
use crate::rounding::power_of_two;
use std::f64::consts::{LOG2_E, SQRT_2};

/// Up to this size of argument, the exponential is a normal float.
const MODERATE: f64 = 700.0;
/// From this size of argument on, it is outside the range of floats.
pub(super) const EXTREME: f64 = 800.0;

impl Interval {
    /// `eˣ`.
    #[inline]
    pub fn exp(self) -> Self {
        if self.mag() <= MODERATE { self.moderate_exp() } else { self.general_exp() }
    }

    /// Lemma *exponential*.
    #[inline(always)]
    fn moderate_exp(self) -> Self {
        let x = self.lanes.xor(FIRST_SIGN);
        let shifted = x * Pair::splat(LOG2_E) + Pair::splat(INTEGER_SHIFT);
        let k = shifted - Pair::splat(INTEGER_SHIFT);
        let r = x - k * Pair::splat(LN_2_PARTS[0]) - k * Pair::splat(LN_2_PARTS[1]);
        let tail = r + r * r * EXPONENTIAL.estimate(r);
        let error = tail.abs() * Pair::splat(5.0 * ROUNDOFF) + k.abs() * Pair::splat(power_of_two(-90));
        let unscaled = Self::ONE.lanes.add_up(tail.xor(FIRST_SIGN) + error);
        Self { lanes: unscaled.add_bits(shifted.shift_left::<52>()) }
    }

    #[cold]
    fn general_exp(self) -> Self {
        self.map_increasing(|x| exponential(Precise::exact(x.clamp(-EXTREME, EXTREME))))
    }

    /// The natural logarithm of the positive members.
    #[doc(alias = "ln")]
    #[inline]
    pub fn log(self) -> Self {
        if self.lo() > 0.0 && self.is_finite() { self.finite_log() } else { self.general_log() }
    }

    /// Lemma *logarithm*.
    #[inline]
    fn finite_log(self) -> Self {
        let [lo, hi] = self.ends();
        let (lo, hi) = (reduce_logarithm(lo), reduce_logarithm(hi));
        let (exponent, f) = (Pair::new(lo.0, hi.0), Pair::new(lo.1, hi.1) - Pair::splat(1.0));
        let s = f / (f + Pair::splat(2.0));
        let z = s * s;
        let curvature = s * ((z + z) * ATANH.estimate(z) - f);
        let whole = exponent * Pair::splat(LN_2_PARTS[0]);
        let head = whole + f;
        let tail = ((whole - head) + f + exponent * Pair::splat(LN_2_PARTS[1])) + curvature;
        let error = curvature.abs() * Pair::splat(7.0 * ROUNDOFF) + exponent.abs() * Pair::splat(power_of_two(-90));
        Self { lanes: head.xor(FIRST_SIGN).add_up(tail.xor(FIRST_SIGN) + error) }
    }

    #[cold]
    fn general_log(self) -> Self {
        let (lo, hi) = (self.lo(), self.hi());
        if hi <= 0.0 {
            return Self::EMPTY;
        }
        let finite = Self::ordered(lo.max(SMALLEST), hi.min(f64::MAX)).finite_log();
        Self::ordered(
            if lo > 0.0 { finite.lo() } else { f64::NEG_INFINITY },
            if hi.is_finite() { finite.hi() } else { hi },
        )
    }
}

/// `(k, m)` with `eˣ = 2ᵏ·(1 + m)`, for `|x|` up to about `EXTREME`.
pub(super) fn reduce_exponential(x: Precise) -> (i32, Precise) {
    let k = (x.enclosure().mid() * LOG2_E + INTEGER_SHIFT) - INTEGER_SHIFT;
    let r = x - LN_2 * k;
    let square = r * r;
    let rest = square.enclosure() * r.enclosure() * EXPONENTIAL_FROM_CUBE.enclose(r.enclosure());
    (k as i32, r + square.scaled(-1) + rest)
}

pub(super) fn exponential(x: Precise) -> Interval {
    let (k, excess) = reduce_exponential(x);
    (Precise::ONE + excess).enclosure().times_power_of_two(k.into())
}

/// `(e, m)` with `x = m·2ᵉ` and `√½ ≤ m ≤ √2`, for a finite, positive `x`.
#[inline]
fn reduce_logarithm(x: f64) -> (f64, f64) {
    let (m, exponent) = normalize(x);
    let halvings = i32::from(m > SQRT_2);
    ((exponent + i64::from(halvings)) as f64, m * power_of_two(-halvings))
}

/// `ln x` to about 66 bits, since a power magnifies its error up to 745 times.
pub(super) fn precise_logarithm(x: f64) -> Precise {
    let (exponent, m) = reduce_logarithm(x);
    // ln m = 2·atanh s.
    let s = Precise::exact(m - 1.0) / Precise::sum(m, 1.0);
    let square = s * s;
    let z = square.enclosure();
    // 15·(z/3 + z²/5 + …), so that the leading coefficients are floats.
    let series = square * (Precise::exact(5.0) + square * 3.0) + z.sqr() * z * ATANH_FROM_SEVENTH.enclose(z) * 15.0;
    LN_2 * exponent + (s + s * series / Precise::exact(15.0)).scaled(1)
}
