//! Elementary functions, by argument reduction and Taylor series with bounded remainders.
//!
//! `sin`, `cos`, `exp` and `log` run in plain floats under error bounds that are derived in `docs/proofs/interval.md`.
//! The others run in [`precise::Precise`] arithmetic, which carries its own error.

mod circular;
mod constants;
mod exponential;
mod hyperbolic;
mod inverse_circular;
mod power;
mod precise;
mod reduction;
mod series;

use crate::Interval;
use crate::rounding::power_of_two;

/// The greatest relative error of one rounding to nearest.
const ROUNDOFF: f64 = power_of_two(-53);
/// Adding this rounds a float below 2^51 to an integer, and leaves that integer in the low bits.
const INTEGER_SHIFT: f64 = 1.5 * power_of_two(52);
/// Below this, each odd function here is within one ulp of its argument.
const TINY: f64 = power_of_two(-27);
const SMALLEST: f64 = f64::from_bits(1);

const NON_NEGATIVE: Interval = Interval::new(0.0, f64::INFINITY);
const UNIT: Interval = Interval::new(-1.0, 1.0);

impl Interval {
    /// The range of an increasing function, given enclosures of its values and of its limits at infinite bounds.
    #[inline]
    fn map_increasing(self, function: impl Fn(f64) -> Self) -> Self {
        let [lo, hi] = self.ends();
        if self.is_empty() {
            Self::EMPTY
        } else if lo == hi {
            function(lo)
        } else {
            Self::ordered(function(lo).lo(), function(hi).hi())
        }
    }

    /// The range of an odd, increasing function, given enclosures of it for positive arguments.
    #[inline]
    fn map_odd(self, function: impl Fn(f64) -> Self) -> Self {
        self.map_increasing(|x| if x == 0.0 { Self::ZERO } else { function(x.abs()) * x.signum() })
    }

    /// Multiplies an interval of moderate size by `2^exponent`.
    #[inline]
    fn times_power_of_two(self, exponent: i64) -> Self {
        let exponent = exponent.clamp(-2000, 2000) as i32;
        self * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }
}

/// Writes a finite, positive `x` as `m·2^e` with `1 ≤ m < 2`.
#[inline]
fn normalize(x: f64) -> (f64, i64) {
    let (significand, exponent) = crate::rounding::decompose(x);
    (significand as i64 as f64 * power_of_two(-52), i64::from(exponent) + 52)
}
