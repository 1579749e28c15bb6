//! Integer and real powers.

use super::exponential::{EXTREME, exponential, precise_logarithm};
use super::precise::Precise;
use super::{NON_NEGATIVE, SMALLEST, normalize};
use crate::Interval;

const OVERFLOW: Interval = Interval::new(f64::MAX, f64::INFINITY);

impl Interval {
    /// `xⁿ`, where `0⁰` is 1, and zero is outside the domain if `n` is negative.
    #[inline]
    pub fn powi(self, n: i32) -> Self {
        match n {
            -1 => self.recip(),
            1 => self,
            2 => self.sqr(),
            3 => self.map_increasing(|x| if x.is_finite() { Self::point(x).sqr() * x } else { Self::ENTIRE }),
            4 => self.sqr().sqr(),
            _ => self.general_powi(n),
        }
    }

    fn general_powi(self, n: i32) -> Self {
        if n == 0 {
            return if self.is_empty() { self } else { Self::ONE };
        }
        let of_sizes = |sizes: Self| {
            if sizes.is_empty() || (n < 0 && sizes == Self::ZERO) {
                Self::EMPTY
            } else if n > 0 {
                sizes.map_increasing(|x| integer_power(x, n))
            } else {
                (-sizes).map_increasing(|x| integer_power(-x, n))
            }
        };
        if n % 2 == 0 {
            of_sizes(self.abs())
        } else {
            of_sizes(self.intersection(NON_NEGATIVE)).hull(-of_sizes((-self).intersection(NON_NEGATIVE)))
        }
    }

    /// `xʸ` for `x > 0`, and for `x = 0` with `y > 0`. For a negative base, use [`powi`](Self::powi).
    pub fn pow(self, exponent: Self) -> Self {
        let base = self.intersection(NON_NEGATIVE);
        if base.is_empty() || exponent.is_empty() {
            return Self::EMPTY;
        }
        if base == Self::ZERO {
            return if exponent.hi() > 0.0 { Self::ZERO } else { Self::EMPTY };
        }
        // y·ln x is bilinear in y and ln x, so its extremes are at corners, and the signs say at which.
        let ([x_lo, x_hi], [y_lo, y_hi]) = (base.ends(), exponent.ends());
        let least_at = |x: f64| real_power(x, if x < 1.0 { y_hi } else { y_lo }).lo();
        let greatest_at = |x: f64| real_power(x, if x < 1.0 { y_lo } else { y_hi }).hi();
        if y_lo >= 0.0 {
            Self::ordered(least_at(x_lo), greatest_at(x_hi))
        } else if y_hi <= 0.0 {
            Self::ordered(least_at(x_hi), greatest_at(x_lo))
        } else {
            Self::ordered(least_at(x_lo).min(least_at(x_hi)), greatest_at(x_lo).max(greatest_at(x_hi)))
        }
    }
}

/// The limit of a power whose base is zero or infinite, or whose exponent is infinite.
fn limit(x: f64, y: f64) -> Interval {
    if (x > 1.0) == (y > 0.0) { OVERFLOW } else { Interval::ZERO }
}

/// `xⁿ` for `x ≥ 0` and `n ≠ 0`, by squaring. The binary exponent is kept apart, so nothing overflows on the way.
fn integer_power(x: f64, n: i32) -> Interval {
    if x == 0.0 || x.is_infinite() {
        return limit(x, n.into());
    }
    let (base, base_exponent) = normalize(x);
    let (mut power, mut exponent) = (Precise::exact(base), base_exponent);
    for bit in (0..n.unsigned_abs().ilog2()).rev() {
        (power, exponent) = (power * power, 2 * exponent);
        if n.unsigned_abs() >> bit & 1 == 1 {
            (power, exponent) = (power * base, exponent + base_exponent);
        }
        if power.head > 1e30 {
            let (_, size) = normalize(power.head);
            (power, exponent) = (power.scaled(-size as i32), exponent + size);
        }
    }
    if n < 0 {
        (power, exponent) = (Precise::ONE / power, -exponent);
    }
    power.enclosure().times_power_of_two(exponent)
}

/// `xʸ` or its limit, for `x ≥ 0`.
fn real_power(x: f64, y: f64) -> Interval {
    if x == 1.0 || y == 0.0 {
        return Interval::ONE;
    }
    if x == 0.0 || x.is_infinite() || y.is_infinite() {
        return limit(x, y);
    }
    if y.abs() <= 64.0 && f64::from(y as i32) == y {
        return integer_power(x, y as i32);
    }
    let logarithm = precise_logarithm(x);
    let rough = logarithm.enclosure() * y;
    if rough.lo() > EXTREME {
        OVERFLOW
    } else if rough.hi() < -EXTREME {
        Interval::ordered(0.0, SMALLEST)
    } else {
        exponential(logarithm * y)
    }
}
