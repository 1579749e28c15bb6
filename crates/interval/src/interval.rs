//! The type, its constructors and its numeric functions.

use crate::Error;
use crate::pair::Pair;
use std::f64::consts;

/// A closed, connected set of real numbers with `f64` bounds: possibly empty, possibly unbounded.
///
/// Every operation returns an interval that contains its result for all members of the operands at which it is
/// defined. Members outside the domain are ignored, as in IEEE 1788: the square root of [−1, 4] is [0, 2].
#[derive(Clone, Copy)]
pub struct Interval {
    /// `(−lo, hi)`, so that both lanes round up. Either both are NaN, for the empty set, or `lo ≤ hi` and neither
    /// lane is −∞. The sign of a zero means nothing.
    pub(crate) lanes: Pair,
}

impl Interval {
    /// The empty set.
    pub const EMPTY: Self = Self { lanes: Pair::splat(f64::NAN) };
    /// All real numbers.
    pub const ENTIRE: Self = Self { lanes: Pair::splat(f64::INFINITY) };
    /// The number 0.
    pub const ZERO: Self = Self::point(0.0);
    /// The number 1.
    pub const ONE: Self = Self::point(1.0);
    /// The tightest enclosure of π.
    pub const PI: Self = Self::new(consts::PI, consts::PI.next_up());
    /// The tightest enclosure of π/2.
    pub const FRAC_PI_2: Self = Self::new(consts::FRAC_PI_2, consts::FRAC_PI_2.next_up());
    /// The tightest enclosure of 2π.
    pub const TAU: Self = Self::new(consts::TAU, consts::TAU.next_up());
    /// The tightest enclosure of e.
    pub const E: Self = Self::new(consts::E, consts::E.next_up());

    /// The numbers from `lo` to `hi`, which is the empty set if `lo > hi`.
    ///
    /// A NaN, or the same infinity twice, is the trace of a failed float computation. It gives [`ENTIRE`](Self::ENTIRE),
    /// from which nothing false can be concluded. Use [`try_new`](Self::try_new) to refuse such bounds.
    #[inline]
    pub const fn new(lo: f64, hi: f64) -> Self {
        if hi - lo >= 0.0 {
            Self::ordered(lo, hi)
        } else if lo > hi {
            Self::EMPTY
        } else {
            Self::ENTIRE
        }
    }

    /// The numbers from `lo` to `hi`.
    ///
    /// # Errors
    /// [`Error::Bounds`] if there are none.
    pub fn try_new(lo: f64, hi: f64) -> Result<Self, Error> {
        if hi - lo >= 0.0 { Ok(Self::ordered(lo, hi)) } else { Err(Error::Bounds { lo, hi }) }
    }

    /// Exactly the float `x`, or [`ENTIRE`](Self::ENTIRE) if it is not finite. To enclose a decimal such as 0.1, parse it.
    #[inline]
    pub const fn point(x: f64) -> Self {
        if x.is_finite() { Self::ordered(x, x) } else { Self::ENTIRE }
    }

    /// The tightest enclosure of the numbers within `radius` of `centre`.
    #[inline]
    pub fn around(centre: f64, radius: f64) -> Self {
        Self::point(centre) + Self::new(-radius, radius)
    }

    /// For bounds that are known to be valid.
    #[inline(always)]
    pub(crate) const fn ordered(lo: f64, hi: f64) -> Self {
        Self { lanes: Pair::new(-lo, hi) }
    }

    /// `[lo, hi]`, which are NaN for the empty set, so that every comparison with them fails.
    #[inline(always)]
    pub(crate) const fn ends(self) -> [f64; 2] {
        let [negated_lo, hi] = self.lanes.lanes();
        [-negated_lo, hi]
    }

    /// The lower bound: +∞ for the empty set, and never −0.
    #[inline]
    pub const fn lo(self) -> f64 {
        let lo = 0.0 - self.lanes.lanes()[0];
        if lo < f64::INFINITY { lo } else { f64::INFINITY }
    }

    /// The upper bound: −∞ for the empty set, and never −0.
    #[inline]
    pub const fn hi(self) -> f64 {
        let hi = 0.0 + self.lanes.lanes()[1];
        if hi > f64::NEG_INFINITY { hi } else { f64::NEG_INFINITY }
    }

    /// The float nearest to the midpoint, which is a member. It is 0 for the whole line, ±`f64::MAX` for a half-line
    /// and NaN for the empty set.
    #[inline]
    pub fn mid(self) -> f64 {
        let [lo, hi] = self.ends();
        let mid = 0.5 * (lo + hi);
        if mid.is_finite() {
            mid + 0.0
        } else if self.is_entire() {
            0.0
        } else {
            (0.5 * lo + 0.5 * hi).clamp(f64::MIN, f64::MAX)
        }
    }

    /// The least float `r` such that `mid ± r` covers the interval; NaN for the empty set.
    #[inline]
    pub fn rad(self) -> f64 {
        let mid = self.mid();
        Self { lanes: self.lanes.add_up(Pair::new(mid, -mid)) }.mag()
    }

    /// `hi − lo` rounded up; NaN for the empty set.
    #[inline]
    pub fn width(self) -> f64 {
        self.lanes.add_up(self.lanes.swapped()).lanes()[0] + 0.0
    }

    /// The greatest absolute value of a member; NaN for the empty set.
    #[inline]
    pub fn mag(self) -> f64 {
        self.lanes.max(self.lanes.swapped()).lanes()[0].abs()
    }

    /// The least absolute value of a member; NaN for the empty set.
    #[inline]
    pub fn mig(self) -> f64 {
        Pair::ZERO.min(self.lanes.min(self.lanes.swapped())).lanes()[0].abs()
    }

    /// The two halves on either side of [`mid`](Self::mid), which both contain.
    #[inline]
    pub fn bisect(self) -> (Self, Self) {
        let ([lo, hi], mid) = (self.ends(), self.mid());
        (Self::ordered(lo, mid), Self::ordered(mid, hi))
    }

    /// Moves both bounds outward by `margin`. A negative margin gives the empty set.
    #[inline]
    pub fn inflate(self, margin: f64) -> Self {
        self + Self::new(-margin, margin)
    }
}

impl Default for Interval {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<f64> for Interval {
    #[inline]
    fn from(x: f64) -> Self {
        Self::point(x)
    }
}

impl From<i32> for Interval {
    #[inline]
    fn from(x: i32) -> Self {
        Self::point(x.into())
    }
}
