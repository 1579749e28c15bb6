//! Set operations, and the set and order relations of IEEE 1788.

use crate::Interval;

/// `a < b`, where an infinite bound also counts as beyond itself.
#[inline]
fn strictly_below(a: f64, b: f64) -> bool {
    a < b || (a == b && a.is_infinite())
}

impl Interval {
    /// The least interval that contains both.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        if other.is_empty() { self } else { Self { lanes: self.lanes.max(other.lanes) } }
    }

    /// The members of both.
    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        let common = Self { lanes: self.lanes.min(other.lanes) };
        let [lo, hi] = common.ends();
        if lo <= hi && !self.is_empty() { common } else { Self::EMPTY }
    }

    /// Whether `x` is a member. Infinities and NaN never are.
    #[inline]
    pub fn contains(self, x: f64) -> bool {
        let [lo, hi] = self.ends();
        lo <= x && x <= hi && x.is_finite()
    }

    /// Whether there is no member.
    #[inline]
    pub const fn is_empty(self) -> bool {
        self.lanes.lanes()[0].is_nan()
    }

    /// Whether every real number is a member.
    #[inline]
    pub fn is_entire(self) -> bool {
        self.lanes.lanes() == [f64::INFINITY; 2]
    }

    /// Whether both bounds are finite, which rules out the empty set.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.mag() < f64::INFINITY
    }

    /// Whether there is exactly one member.
    #[inline]
    pub fn is_point(self) -> bool {
        let [lo, hi] = self.ends();
        lo == hi
    }

    /// Whether every member belongs to `other`. True of the empty set.
    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        let ([lo, hi], [other_lo, other_hi]) = (self.ends(), other.ends());
        (other_lo <= lo && hi <= other_hi) || self.is_empty()
    }

    /// Whether every member lies in the interior of `other`. True of the empty set, and of the whole line in itself:
    /// a fixed-point argument must also check [`is_finite`](Self::is_finite).
    #[inline]
    pub fn is_interior(self, other: Self) -> bool {
        let ([lo, hi], [other_lo, other_hi]) = (self.ends(), other.ends());
        (strictly_below(other_lo, lo) && strictly_below(hi, other_hi)) || self.is_empty()
    }

    /// Whether there is no common member.
    #[inline]
    pub fn is_disjoint(self, other: Self) -> bool {
        self.intersection(other).is_empty()
    }

    /// Whether neither bound exceeds that of `other`. The empty set is related only to itself.
    #[inline]
    pub fn less(self, other: Self) -> bool {
        self.lo() <= other.lo() && self.hi() <= other.hi()
    }

    /// Whether each finite bound is below that of `other`. The empty set is related only to itself.
    #[inline]
    pub fn strictly_less(self, other: Self) -> bool {
        strictly_below(self.lo(), other.lo()) && strictly_below(self.hi(), other.hi())
    }

    /// Whether no member exceeds any member of `other`.
    #[inline]
    pub fn precedes(self, other: Self) -> bool {
        self.hi() <= other.lo()
    }

    /// Whether every member is below every member of `other`.
    #[inline]
    pub fn strictly_precedes(self, other: Self) -> bool {
        strictly_below(self.hi(), other.lo())
    }
}

/// Equality as sets.
impl PartialEq for Interval {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.lanes.lanes() == other.lanes.lanes() || (self.is_empty() && other.is_empty())
    }
}

impl Eq for Interval {}

impl std::hash::Hash for Interval {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        [self.lo().to_bits(), self.hi().to_bits()].hash(state);
    }
}
