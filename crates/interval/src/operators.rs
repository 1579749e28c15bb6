//! The arithmetic operators, for intervals, references and floats.

use crate::Interval;
use crate::pair::Fma;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

impl Neg for Interval {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { lanes: self.lanes.swapped() }
    }
}

impl Neg for &Interval {
    type Output = Interval;
    #[inline(always)]
    fn neg(self) -> Interval {
        -*self
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $left:ty, $right:ty, |$a:ident, $b:ident| $result:expr) => {
        impl $trait<$right> for $left {
            type Output = Interval;
            #[inline(always)]
            fn $method(self, $b: $right) -> Interval {
                let $a = self;
                $result
            }
        }
    };
}

operator!(Add, add, Interval, Interval, |a, b| Interval { lanes: a.lanes.add_up(b.lanes) });
operator!(Sub, sub, Interval, Interval, |a, b| Interval { lanes: a.lanes.add_up(b.lanes.swapped()) });
operator!(Mul, mul, Interval, Interval, |a, b| a.times(b, Fma::detect()));
operator!(Div, div, Interval, Interval, |a, b| a.quotient(b, Fma::detect()));

operator!(Add, add, Interval, f64, |a, b| a + Interval::point(b));
operator!(Sub, sub, Interval, f64, |a, b| a - Interval::point(b));
operator!(Mul, mul, Interval, f64, |a, b| a.times_float(b, Fma::detect()));
operator!(Div, div, Interval, f64, |a, b| a / Interval::point(b));

operator!(Add, add, f64, Interval, |a, b| b + a);
operator!(Sub, sub, f64, Interval, |a, b| Interval::point(a) - b);
operator!(Mul, mul, f64, Interval, |a, b| b * a);
operator!(Div, div, f64, Interval, |a, b| Interval::point(a) / b);

macro_rules! derived_operators {
    ($($trait:ident $method:ident $assign_trait:ident $assign:ident;)*) => {$(
        operator!($trait, $method, Interval, &Interval, |a, b| a.$method(*b));
        operator!($trait, $method, &Interval, Interval, |a, b| (*a).$method(b));
        operator!($trait, $method, &Interval, &Interval, |a, b| (*a).$method(*b));
        operator!($trait, $method, &Interval, f64, |a, b| (*a).$method(b));
        operator!($trait, $method, f64, &Interval, |a, b| a.$method(*b));

        impl<T> $assign_trait<T> for Interval
        where
            Self: $trait<T, Output = Self>,
        {
            #[inline(always)]
            fn $assign(&mut self, other: T) {
                *self = (*self).$method(other);
            }
        }
    )*};
}

derived_operators! {
    Add add AddAssign add_assign;
    Sub sub SubAssign sub_assign;
    Mul mul MulAssign mul_assign;
    Div div DivAssign div_assign;
}

impl Sum for Interval {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl<'a> Sum<&'a Self> for Interval {
    #[inline]
    fn sum<I: Iterator<Item = &'a Self>>(terms: I) -> Self {
        terms.copied().sum()
    }
}

impl Product for Interval {
    #[inline]
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::ONE, Mul::mul)
    }
}

impl<'a> Product<&'a Self> for Interval {
    #[inline]
    fn product<I: Iterator<Item = &'a Self>>(factors: I) -> Self {
        factors.copied().product()
    }
}

impl num_traits::Zero for Interval {
    #[inline]
    fn zero() -> Self {
        Self::ZERO
    }

    #[inline]
    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }
}

impl num_traits::One for Interval {
    #[inline]
    fn one() -> Self {
        Self::ONE
    }
}

impl num_traits::Inv for Interval {
    type Output = Self;
    #[inline]
    fn inv(self) -> Self {
        self.recip()
    }
}

impl num_traits::Pow<i32> for Interval {
    type Output = Self;
    fn pow(self, exponent: i32) -> Self {
        self.powi(exponent)
    }
}

impl num_traits::Pow<Self> for Interval {
    type Output = Self;
    fn pow(self, exponent: Self) -> Self {
        Self::pow(self, exponent)
    }
}
