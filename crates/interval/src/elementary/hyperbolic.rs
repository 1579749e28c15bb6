//! The hyperbolic functions.

use super::TINY;
use super::exponential::{EXTREME, reduce_exponential};
use super::precise::Precise;
use crate::Interval;

/// From here on, `tanh` is within one ulp of 1.
const SATURATED: f64 = 20.0;

impl Interval {
    /// The hyperbolic sine.
    pub fn sinh(self) -> Self {
        self.map_odd(|x| if x < TINY { Self::ordered(x, x.next_up()) } else { half_sum(x, -1.0) })
    }

    /// The hyperbolic cosine.
    pub fn cosh(self) -> Self {
        self.abs().map_increasing(|x| half_sum(x, 1.0)).max(Self::ONE)
    }

    /// The hyperbolic tangent.
    pub fn tanh(self) -> Self {
        self.map_odd(|x| {
            if x < TINY {
                Self::ordered(x.next_down(), x)
            } else if x < SATURATED {
                let (k, excess) = reduce_exponential(Precise::exact(2.0 * x));
                let grown = excess.scaled(k) + (Precise::ONE.scaled(k) - Precise::ONE);
                (grown / (grown + Precise::exact(2.0))).enclosure().min(Self::ONE)
            } else {
                Self::ordered(1.0_f64.next_down(), 1.0)
            }
        })
    }
}

/// `(eˣ + sign·e⁻ˣ)/2` for `x ≥ 0`.
fn half_sum(x: f64, sign: f64) -> Interval {
    let (k, excess) = reduce_exponential(Precise::exact(x.min(EXTREME)));
    let growing = Precise::ONE + excess;
    let sum = if k == 0 {
        // With e⁻ˣ = 1 − m/(1 + m), the ones cancel exactly.
        Precise::exact(1.0 + sign) + (excess - excess / growing * sign)
    } else if k < 40 {
        growing + (Precise::exact(sign) / growing).scaled(-2 * k)
    } else {
        growing + Interval::around(0.0, crate::rounding::power_of_two(-79))
    };
    sum.enclosure().times_power_of_two(i64::from(k) - 1)
}
