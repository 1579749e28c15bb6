//! Enclosures with about twice the precision of an interval.

use crate::Interval;
use crate::pair::{Fma, Pair};
use crate::rounding::power_of_two;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The set `head + tail` (lemma *precise*). Heads are combined without error, and whatever they leave goes into the
/// tail by interval arithmetic. They must stay far from overflow, which callers ensure by scaling.
#[derive(Clone, Copy)]
pub(super) struct Precise {
    pub(super) head: f64,
    pub(super) tail: Interval,
}

impl Precise {
    pub(super) const ONE: Self = Self::exact(1.0);

    #[inline]
    pub(super) const fn exact(head: f64) -> Self {
        Self { head, tail: Interval::ZERO }
    }

    /// A number whose difference from `head` rounds to `tail`.
    pub(super) const fn constant(head: f64, tail: f64) -> Self {
        Self { head, tail: Interval::new(tail.next_down(), tail.next_up()) }
    }

    #[inline]
    pub(super) fn enclosure(self) -> Interval {
        self.tail + self.head
    }

    #[inline]
    pub(super) fn sum(a: f64, b: f64) -> Self {
        let head = a + b;
        let b_part = head - a;
        Self { head, tail: Interval::point((a - (head - b_part)) + (b - b_part)) }
    }

    #[inline]
    pub(super) fn product(a: f64, b: f64) -> Self {
        let head = a * b;
        // Near underflow the error of a product is not a float.
        let tail = if head.abs() < power_of_two(-900) {
            Interval::point(a) * b - head
        } else if let Some(fma) = Fma::detect() {
            Interval::point(-fma.residual(Pair::splat(a), Pair::splat(b), Pair::splat(head)).lanes()[0])
        } else {
            Interval::point(dekker_error(a, b))
        };
        Self { head, tail }
    }

    /// Multiplies by `2^exponent`.
    #[inline]
    pub(super) fn scaled(self, exponent: i32) -> Self {
        let factor = power_of_two(exponent);
        let head = self.head * factor;
        if head.abs() > f64::MIN_POSITIVE { Self { head, tail: self.tail * factor } } else { self * factor }
    }

    /// The root of a number that is not negative.
    pub(super) fn sqrt(self) -> Self {
        if self.head <= 0.0 {
            return Self { head: 0.0, tail: self.enclosure().sqrt() };
        }
        let head = self.head.sqrt();
        Self { head, tail: (self - Self::product(head, head)).enclosure() / (self.enclosure().sqrt() + head) }
    }
}

/// `a·b` less its rounded value, by Dekker's splitting. An overflow makes it infinite or NaN.
fn dekker_error(a: f64, b: f64) -> f64 {
    let split = |x: f64| {
        let spread = x * (power_of_two(27) + 1.0);
        let high = spread - (spread - x);
        (high, x - high)
    };
    let ((a_high, a_low), (b_high, b_low)) = (split(a), split(b));
    a_high * b_high - a * b + a_high * b_low + a_low * b_high + a_low * b_low
}

impl Neg for Precise {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { head: -self.head, tail: -self.tail }
    }
}

impl Add for Precise {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::sum(self.head, other.head) + (self.tail + other.tail)
    }
}

/// Adds a term that is too small to need the extra precision.
impl Add<Interval> for Precise {
    type Output = Self;
    #[inline]
    fn add(self, small: Interval) -> Self {
        Self { head: self.head, tail: self.tail + small }
    }
}

impl Sub for Precise {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Precise {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::product(self.head, other.head) + (other.tail * self.head + self.tail * other.enclosure())
    }
}

impl Mul<f64> for Precise {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::product(self.head, factor) + self.tail * factor
    }
}

impl Div for Precise {
    type Output = Self;
    #[inline]
    fn div(self, divisor: Self) -> Self {
        let head = self.head / divisor.head;
        Self { head, tail: (self - divisor * head).enclosure() / divisor.enclosure() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_rational::BigRational;

    #[test]
    fn products_lose_nothing_with_or_without_fma() {
        let exact = |x: f64| BigRational::from_float(x).unwrap();
        for step in 1..200 {
            let (a, b) = (f64::from(step).sqrt() * 1e-100, -1.0 / f64::from(step + 2));
            let error = exact(a) * exact(b) - exact(a * b);
            assert_eq!(exact(dekker_error(a, b)), error);
            assert_eq!(Precise::product(a, b).tail, Interval::from_rational(&error));
            let tiny = Precise::product(a, b * 1e-215);
            let error = exact(a) * exact(b * 1e-215) - exact(tiny.head);
            assert!(Interval::from_rational(&error).is_subset(tiny.tail));
        }
    }
}
