//! The operations whose results are tightest.
//!
//! Each rounds to nearest and reads the direction of the error off a fused residual (lemma *residual*). The residual
//! is NaN exactly when an empty set or an infinite bound is involved; that case, and a processor without FMA, take
//! the `general` functions.

use crate::Interval;
use crate::pair::{Fma, Pair};
use crate::rounding::{div_up, mul_up, signed_sqrt_up};

/// Flips the sign of the first lane: turns `(lo, hi)` into `(−lo, hi)`, and back.
pub(crate) const FIRST_SIGN: Pair = Pair::new(-0.0, 0.0);

impl Interval {
    /// The hull of `self·other.lo` and `self·other.hi`.
    #[inline(always)]
    pub(crate) fn times(self, other: Self, fma: Option<Fma>) -> Self {
        if let Some(fma) = fma {
            let ends = other.lanes.xor(FIRST_SIGN);
            let (by_lo, lo_excess) = self.scaled_by(ends.firsts(ends), fma);
            let (by_hi, hi_excess) = self.scaled_by(ends.seconds(ends), fma);
            if !lo_excess.any_nan(hi_excess) {
                return Self { lanes: by_lo.max(by_hi) };
            }
        }
        self.general_product(other)
    }

    #[inline(always)]
    pub(crate) fn times_float(self, factor: f64, fma: Option<Fma>) -> Self {
        if let Some(fma) = fma {
            let (lanes, excess) = self.scaled_by(Pair::splat(factor), fma);
            if !excess.any_nan(excess) {
                return Self { lanes };
            }
        }
        self.general_product(Self::point(factor))
    }

    /// The lanes of the product with one float, and the residual that says whether they are valid.
    #[inline(always)]
    fn scaled_by(self, factor: Pair, fma: Fma) -> (Pair, Pair) {
        let oriented = fma.select_by_sign(factor, self.lanes.swapped(), self.lanes);
        let nearest = oriented * factor.abs();
        let excess = fma.residual(oriented, factor.abs(), nearest);
        (fma.step_up(nearest, excess), excess)
    }

    #[cold]
    fn general_product(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let [by_lo, by_hi] = other.ends().map(|factor| {
            let [first, second] = if factor < 0.0 { -self } else { self }.lanes.lanes();
            Pair::new(mul_up(first, factor.abs()), mul_up(second, factor.abs()))
        });
        Self { lanes: by_lo.max(by_hi) }
    }

    #[inline(always)]
    pub(crate) fn quotient(self, divisor: Self, fma: Option<Fma>) -> Self {
        if let Some(fma) = fma
            && divisor.lanes.less(Pair::ZERO).any_sign()
        {
            let dividend = fma.select_by_sign(divisor.lanes.seconds(divisor.lanes), self.lanes.swapped(), self.lanes);
            // A lane is greatest over the least divisor if it is positive, and over the greatest if it is negative.
            let (sizes, swapped) = (divisor.lanes.abs(), divisor.lanes.abs().swapped());
            let by = fma.select_by_sign(dividend, sizes.max(swapped), sizes.min(swapped));
            let nearest = dividend / by;
            let excess = fma.residual(nearest.negated(), by, dividend.negated());
            if !excess.any_nan(excess) {
                return Self { lanes: fma.step_up(nearest, excess) };
            }
        }
        self.general_quotient(divisor)
    }

    #[cold]
    fn general_quotient(self, divisor: Self) -> Self {
        let [lo, hi] = divisor.ends();
        if self.is_empty() || divisor.is_empty() || divisor == Self::ZERO {
            Self::EMPTY
        } else if lo >= 0.0 {
            let [first, second] = self.lanes.lanes().map(|lane| div_up(lane, if lane < 0.0 { hi } else { lo }));
            Self { lanes: Pair::new(first, second) }
        } else if hi <= 0.0 {
            (-self).general_quotient(-divisor)
        } else if self == Self::ZERO {
            Self::ZERO
        } else {
            Self::ENTIRE
        }
    }

    /// All `x` with `d·x = n` for some `n` in `self` and `d` in `divisor`, as two intervals in increasing order.
    ///
    /// This is the division of the interval Newton method (`mulRevToPair` in IEEE 1788). The second part is empty
    /// unless zero is interior to the divisor. Unlike `/`, it gives the whole line when both operands contain zero.
    ///
    /// ```
    /// # use certisect_interval::Interval;
    /// let (below, above) = Interval::ONE.div_two_part(Interval::new(-2.0, 4.0));
    /// assert_eq!((below.hi(), above.lo()), (-0.5, 0.25));
    /// ```
    pub fn div_two_part(self, divisor: Self) -> (Self, Self) {
        let [lo, hi] = divisor.ends();
        if self.contains(0.0) && divisor.contains(0.0) {
            (Self::ENTIRE, Self::EMPTY)
        } else if lo < 0.0 && 0.0 < hi {
            let (by_negative, by_positive) = (self / Self::ordered(lo, 0.0), self / Self::ordered(0.0, hi));
            if self.lo() > 0.0 { (by_negative, by_positive) } else { (by_positive, by_negative) }
        } else {
            (self / divisor, Self::EMPTY)
        }
    }

    /// `1/x`.
    #[inline]
    pub fn recip(self) -> Self {
        Self::ONE / self
    }

    /// `x²`, which is narrower than `x * x` if zero is interior.
    #[inline]
    pub fn sqr(self) -> Self {
        self.square(Fma::detect())
    }

    #[inline(always)]
    pub(crate) fn square(self, fma: Option<Fma>) -> Self {
        let size = self.abs();
        if let Some(fma) = fma {
            let nearest = size.lanes * size.lanes.abs();
            let excess = fma.residual(size.lanes, size.lanes.abs(), nearest);
            if !excess.any_nan(excess) {
                return Self { lanes: fma.step_up(nearest, excess) };
            }
        }
        size.general_product(size)
    }

    /// The square roots of the members that are not negative.
    #[inline]
    pub fn sqrt(self) -> Self {
        self.root(Fma::detect())
    }

    #[inline(always)]
    pub(crate) fn root(self, fma: Option<Fma>) -> Self {
        if let Some(fma) = fma {
            let ends = self.lanes.xor(FIRST_SIGN) + Pair::ZERO;
            let roots = ends.sqrt();
            let nearest = roots.xor(FIRST_SIGN);
            let excess = fma.residual(nearest.negated(), roots, ends.xor(FIRST_SIGN).negated());
            if !excess.any_nan(excess) {
                return Self { lanes: fma.step_up(nearest, excess) };
            }
        }
        self.general_root()
    }

    #[cold]
    fn general_root(self) -> Self {
        let [lo, hi] = self.ends();
        if hi >= 0.0 {
            Self { lanes: Pair::new(signed_sqrt_up(-1.0, lo.max(0.0)), signed_sqrt_up(1.0, hi)) }
        } else {
            Self::EMPTY
        }
    }

    /// `|x|`.
    #[inline]
    pub fn abs(self) -> Self {
        let swapped = self.lanes.swapped();
        Self { lanes: Pair::ZERO.min(self.lanes.min(swapped)).firsts(self.lanes.max(swapped)) }
    }

    /// The lesser of a member of each.
    #[inline]
    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    /// The greater of a member of each.
    #[inline]
    pub fn max(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        Self::ordered(self.lo().max(other.lo()), self.hi().max(other.hi()))
    }
}
