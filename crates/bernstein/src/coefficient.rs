//! The number systems that a polynomial can be over.

use std::fmt::Debug;

use certisect_interval::Interval;
use num_rational::BigRational;
use num_traits::ToPrimitive;

/// A field, or an enclosure of one. Implemented for `f64`, [`Interval`] and [`BigRational`].
pub trait Coefficient: Clone + Debug {
    /// The number `value`, exactly.
    fn integer(value: u32) -> Self;
    /// The sum.
    fn plus(&self, other: &Self) -> Self;
    /// The difference.
    fn minus(&self, other: &Self) -> Self;
    /// The product.
    fn times(&self, other: &Self) -> Self;
    /// The quotient. The divisor is never zero.
    fn over(&self, other: &Self) -> Self;
    /// The absolute value, approximately.
    fn magnitude(&self) -> f64;
    /// An interval that holds the number.
    fn enclosure(&self) -> Interval;
}

macro_rules! field_operations {
    ($($borrow:tt)?) => {
        fn plus(&self, other: &Self) -> Self {
            $($borrow)? *self + $($borrow)? *other
        }
        fn minus(&self, other: &Self) -> Self {
            $($borrow)? *self - $($borrow)? *other
        }
        fn times(&self, other: &Self) -> Self {
            $($borrow)? *self * $($borrow)? *other
        }
        fn over(&self, other: &Self) -> Self {
            $($borrow)? *self / $($borrow)? *other
        }
    };
}

impl Coefficient for f64 {
    field_operations!();
    fn integer(value: u32) -> Self {
        value.into()
    }
    fn magnitude(&self) -> f64 {
        self.abs()
    }
    fn enclosure(&self) -> Interval {
        if self.is_finite() { Interval::point(*self) } else { Interval::ENTIRE }
    }
}

impl Coefficient for Interval {
    field_operations!();
    fn integer(value: u32) -> Self {
        Self::point(value.into())
    }
    fn magnitude(&self) -> f64 {
        self.mag()
    }
    fn enclosure(&self) -> Interval {
        *self
    }
}

impl Coefficient for BigRational {
    field_operations!(&);
    fn integer(value: u32) -> Self {
        Self::from_integer(value.into())
    }
    fn magnitude(&self) -> f64 {
        self.to_f64().map_or(f64::INFINITY, f64::abs)
    }
    fn enclosure(&self) -> Interval {
        Interval::from_rational(self)
    }
}

/// A degree or an index as a coefficient. Both are far below `u32::MAX`.
pub(crate) fn count<T: Coefficient>(value: usize) -> T {
    T::integer(value as u32)
}

/// Row `degree` of Pascal's triangle.
pub(crate) fn binomials<T: Coefficient>(degree: usize) -> Vec<T> {
    let mut row = vec![count::<T>(1); degree + 1];
    for k in 1..=degree / 2 {
        row[k] = row[k - 1].times(&count(degree + 1 - k)).over(&count(k));
        row[degree - k] = row[k].clone();
    }
    row
}
