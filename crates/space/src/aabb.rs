//! Boxes of four lanes, rounded outward.
#![expect(clippy::disallowed_methods, reason = "trusted core")]

use certisect_interval::Interval;

use certisect_interval::counted::{Bound, UNIT, V4};

/// A box by its corners. In model space the last lane is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aabb {
    /// The lower corner.
    pub lo: V4,
    /// The upper corner.
    pub hi: V4,
}

/// A box by its centre: the form in which functions are expanded on it.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    /// The middle.
    pub centre: V4,
    /// Half of each side.
    pub radius: V4,
}

impl Aabb {
    /// The box that a union starts from.
    pub const EMPTY: Self = Self { lo: V4([f64::INFINITY; 4]), hi: V4([f64::NEG_INFINITY; 4]) };
    /// The box without any wall.
    pub const EVERYTHING: Self = Self { lo: Self::EMPTY.hi, hi: Self::EMPTY.lo };

    /// The least box that holds the points.
    pub fn of_points(points: impl IntoIterator<Item = V4>) -> Self {
        points.into_iter().fold(Self::EMPTY, |hull, point| hull.union(Self { lo: point, hi: point }))
    }

    /// A box in model space.
    pub fn of_intervals(sides: [Interval; 3]) -> Self {
        Self { lo: V4::spatial(sides.map(Interval::lo)), hi: V4::spatial(sides.map(Interval::hi)) }
    }

    /// Holds `centre ± radius`.
    #[inline]
    pub fn around(centre: V4, radius: V4) -> Self {
        Self { lo: centre, hi: centre }.inflated(radius)
    }

    /// The sides in model space.
    pub fn intervals(self) -> [Interval; 3] {
        [0, 1, 2].map(|k| Interval::new(self.lo[k], self.hi[k]))
    }

    /// The least box that holds both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { lo: self.lo.min(other.lo), hi: self.hi.max(other.hi) }
    }

    /// The common part, which may be empty.
    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self { lo: self.lo.max(other.lo), hi: self.hi.min(other.hi) }
    }

    /// Whether it holds no point. A box with a NaN counts as empty.
    #[inline]
    pub fn is_empty(self) -> bool {
        !self.lo.at_most(self.hi)
    }

    /// Whether two boxes that are not empty have a point in common.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.lo.at_most(other.hi) & other.lo.at_most(self.hi)
    }

    /// Whether it holds all of `other`.
    #[inline]
    pub fn contains(self, other: Self) -> bool {
        self.lo.at_most(other.lo) & other.hi.at_most(self.hi)
    }

    /// The part of this box that is nearest to `other`: their intersection, if they have one.
    #[inline]
    pub fn clamped(self, other: Self) -> Self {
        let clamp = |x: V4| x.max(self.lo).min(self.hi);
        Self { lo: clamp(other.lo), hi: clamp(other.hi) }
    }

    /// Holds the ball about a point of model space.
    #[inline]
    pub fn ball(centre: V4, radius: f64) -> Self {
        Self::around(centre, V4::splat(radius).truncated())
    }

    /// Grown by at least `margin`.
    #[inline]
    pub fn inflated(self, margin: V4) -> Self {
        let step = |side: V4| (margin + side.abs().min(V4::splat(f64::MAX)) * (2.0 * UNIT)).up();
        Self { lo: self.lo - step(self.lo), hi: self.hi + step(self.hi) }
    }

    /// About the middle.
    #[inline]
    pub fn centre(self) -> V4 {
        (self.lo + self.hi) * 0.5
    }

    /// The length of the diagonal in model space.
    pub fn diameter(self) -> f64 {
        (self.hi - self.lo).truncated().length_up()
    }

    /// Bounds the distance from `point` to any point of the box, in model space.
    #[inline]
    pub fn farthest_from(self, point: V4) -> Bound {
        Bound::distance((self.hi - point).worst(point - self.lo), V4::ZERO)
    }

    /// The range of the box along a direction across which no common shape is flat, for [`sweep`](crate::sweep).
    ///
    /// Rounding is monotone, so boxes that meet have shadows that meet.
    #[inline]
    pub fn shadow(self) -> [f64; 2] {
        const SKEW: V4 = V4([0.6813, 0.5377, 0.4967, 0.0]);
        [self.lo, self.hi].map(|corner| corner.truncated().dot(SKEW))
    }

    /// A region that holds the box.
    #[inline]
    pub fn region(self) -> Region {
        let centre = self.centre();
        Region { centre, radius: (self.hi - centre).max(centre - self.lo).up() }
    }

    /// The halves on either side of a cut at `fraction` of the way along `axis`.
    #[inline]
    pub fn split(self, axis: usize, fraction: f64) -> [Self; 2] {
        let cut = self.lo[axis] + (self.hi[axis] - self.lo[axis]) * fraction;
        let [mut first, mut second] = [self; 2];
        first.hi[axis] = cut;
        second.lo[axis] = cut;
        [first, second]
    }
}

impl Region {
    /// A box that holds the region.
    #[inline]
    pub fn outer(self) -> Aabb {
        Aabb::around(self.centre, self.radius)
    }

    /// A box that the region holds, even after a move that is uncertain by `fuzz`.
    #[inline]
    pub fn inner(self, fuzz: V4) -> Aabb {
        // The radius and each side round once, and a caller may shift a side once more.
        let radius = self.radius - (fuzz + (self.centre.abs() + self.radius) * (4.0 * UNIT)).up();
        Aabb { lo: self.centre - radius, hi: self.centre + radius }
    }

    /// A box that holds the part of the region between `lo` and `hi` in its own unit coordinates.
    #[inline]
    pub fn part(self, lo: V4, hi: V4) -> Aabb {
        // This covers the product and the caller's last step. `inflated` covers the sum.
        let rounding = self.radius * (lo.abs().max(hi.abs()) * (4.0 * UNIT));
        Aabb { lo: self.centre + self.radius * lo, hi: self.centre + self.radius * hi }.inflated(rounding)
    }
}
