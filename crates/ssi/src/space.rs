//! Boxes in model space and in the space of the four unknowns.

use certisect_geometry::Bounds;
use certisect_interval::Interval;

use crate::numeric::{UNIT, V4};

/// A box by its corners. In model space the last lane is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aabb {
    pub lo: V4,
    pub hi: V4,
}

/// A box by its centre: the form in which functions are expanded on it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub centre: V4,
    pub radius: V4,
}

impl Aabb {
    pub const EMPTY: Self = Self { lo: V4([f64::INFINITY; 4]), hi: V4([f64::NEG_INFINITY; 4]) };
    pub const EVERYTHING: Self = Self { lo: Self::EMPTY.hi, hi: Self::EMPTY.lo };

    pub fn of_points(points: impl IntoIterator<Item = V4>) -> Self {
        points.into_iter().fold(Self::EMPTY, |hull, point| hull.union(Self { lo: point, hi: point }))
    }

    pub fn of_intervals(sides: [Interval; 3]) -> Self {
        Self { lo: V4::spatial(sides.map(Interval::lo)), hi: V4::spatial(sides.map(Interval::hi)) }
    }

    pub fn of_bounds(bounds: &Bounds) -> Self {
        Self::of_intervals(bounds.ranges().map(|[lo, hi]| Interval::new(lo, hi)))
    }

    /// Holds `centre ± radius`.
    #[inline]
    pub fn around(centre: V4, radius: V4) -> Self {
        Self { lo: centre, hi: centre }.inflated(radius)
    }

    /// The reported form, which has finite sides.
    pub fn to_bounds(self) -> Bounds {
        let finite = |x: f64, otherwise: f64| if x.is_finite() { x } else { otherwise };
        Bounds::new([0, 1, 2].map(|k| [finite(self.lo[k], f64::MIN), finite(self.hi[k], f64::MAX)]))
    }

    pub fn intervals(self) -> [Interval; 3] {
        [0, 1, 2].map(|k| Interval::new(self.lo[k], self.hi[k]))
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { lo: self.lo.min(other.lo), hi: self.hi.max(other.hi) }
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self { lo: self.lo.max(other.lo), hi: self.hi.min(other.hi) }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        !self.lo.at_most(self.hi)
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.lo.at_most(other.hi) & other.lo.at_most(self.hi)
    }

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

    /// Grown by at least `margin`.
    #[inline]
    pub fn inflated(self, margin: V4) -> Self {
        let step = |side: V4| (margin + side.abs().min(V4::splat(f64::MAX)) * (2.0 * UNIT)).up();
        Self { lo: self.lo - step(self.lo), hi: self.hi + step(self.hi) }
    }

    #[inline]
    pub fn centre(self) -> V4 {
        (self.lo + self.hi) * 0.5
    }

    /// The length of the diagonal in model space.
    pub fn diameter(self) -> f64 {
        (self.hi - self.lo).truncated().length_up()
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
        let radius = self.radius - (fuzz + (self.centre.abs() + self.radius) * (4.0 * UNIT)).up();
        Aabb { lo: self.centre - radius, hi: self.centre + radius }
    }

    /// A box that holds the part of the region between `lo` and `hi` in its own unit coordinates.
    #[inline]
    pub fn part(self, lo: V4, hi: V4) -> Aabb {
        let rounding = self.radius * (lo.abs().max(hi.abs()) * (4.0 * UNIT));
        Aabb { lo: self.centre + self.radius * lo, hi: self.centre + self.radius * hi }.inflated(rounding)
    }
}

#[cfg(test)]
mod tests;
