//! Double-double vectors, for sums that cancel to a few ulps.

use std::ops::{Add, Div, Mul, Sub};

use super::V4;

/// The unevaluated sum `hi + lo`. An operation errs by at most [`Double::ERROR`] of its operands' magnitudes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Double {
    hi: V4,
    lo: V4,
}

impl Double {
    /// 32 u², about twice the worst of the operations below.
    pub const ERROR: f64 = 8.0 * f64::EPSILON * f64::EPSILON;

    /// Exactly these floats.
    #[inline(always)]
    pub fn new(hi: V4) -> Self {
        Self { hi, lo: V4::ZERO }
    }

    /// The float nearest to the value.
    #[inline(always)]
    pub fn hi(self) -> V4 {
        self.hi
    }

    /// What rounding to [`Self::hi`] takes away.
    #[inline(always)]
    pub fn lo(self) -> V4 {
        self.lo
    }

    /// The exact sum.
    #[inline(always)]
    pub fn sum(a: V4, b: V4) -> Self {
        let hi = a + b;
        let from_b = hi - a;
        Self { hi, lo: (a - (hi - from_b)) + (b - from_b) }
    }

    /// The exact difference of two numbers, in every lane.
    #[inline(always)]
    pub fn difference(a: f64, b: f64) -> Self {
        Self::sum(V4::splat(a), V4::splat(-b))
    }

    /// Exact when `factor` is a power of two.
    #[inline(always)]
    pub fn scaled(self, factor: f64) -> Self {
        Self { hi: self.hi * factor, lo: self.lo * factor }
    }

    /// One lane, copied to all.
    #[inline(always)]
    pub fn lane(self, lane: usize) -> Self {
        Self { hi: V4::splat(self.hi[lane]), lo: V4::splat(self.lo[lane]) }
    }
}

impl Add for Double {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let head = Self::sum(self.hi, other.hi);
        Self::sum(head.hi, head.lo + (self.lo + other.lo))
    }
}

impl Sub for Double {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + Self { hi: -other.hi, lo: -other.lo }
    }
}

impl Mul for Double {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let head = self.hi * other.hi;
        let residual = V4::from_fn(|lane| self.hi[lane].mul_add(other.hi[lane], -head[lane]));
        let tail = residual + (self.hi * other.lo + self.lo * other.hi);
        let hi = head + tail;
        Self { hi, lo: tail - (hi - head) }
    }
}

impl Div for Double {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let head = self.hi / other.hi;
        let residual = self - other * Self::new(head);
        Self::sum(head, residual.hi / other.hi)
    }
}
