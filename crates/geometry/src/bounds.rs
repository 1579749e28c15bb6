//! Axis-aligned boxes in model space.

use certisect_interval::Interval;
use certisect_space::{Aabb, ranges};
use std::array::from_fn;

/// An axis-aligned box in model space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    ranges: [[f64; 2]; 3],
}

impl Bounds {
    /// The box with these `[lo, hi]` ranges of x, y and z.
    pub const fn new(ranges: [[f64; 2]; 3]) -> Self {
        Self { ranges }
    }

    /// The box that holds one point.
    pub fn point(position: [f64; 3]) -> Self {
        Self::new(position.map(|x| [x, x]))
    }

    /// The smallest box around some points, if there are any.
    pub fn around(points: impl IntoIterator<Item = [f64; 3]>) -> Option<Self> {
        points.into_iter().map(Self::point).reduce(Self::hull)
    }

    /// The `[lo, hi]` ranges of x, y and z.
    pub const fn ranges(&self) -> [[f64; 2]; 3] {
        self.ranges
    }

    /// The smallest box around both.
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        Self::new(ranges::hull(self.ranges, other.ranges))
    }

    /// The part that the boxes share, if any.
    pub fn intersection(self, other: Self) -> Option<Self> {
        let (a, b) = (self.ranges, other.ranges);
        let shared = from_fn(|i| [a[i][0].max(b[i][0]), a[i][1].min(b[i][1])]);
        shared.iter().all(|[lo, hi]| lo <= hi).then_some(Self::new(shared))
    }

    /// The box grown by at least `margin` on every side.
    #[must_use]
    pub fn inflated(self, margin: f64) -> Self {
        Self::new(self.ranges.map(|[lo, hi]| [(lo - margin).next_down(), (hi + margin).next_up()]))
    }

    /// Whether the point lies in the closed box.
    pub fn contains(&self, position: [f64; 3]) -> bool {
        (0..3).all(|i| self.ranges[i][0] <= position[i] && position[i] <= self.ranges[i][1])
    }

    /// The middle of the box.
    pub fn center(&self) -> [f64; 3] {
        self.ranges.map(|[lo, hi]| 0.5 * lo + 0.5 * hi)
    }

    /// The length of the longest side.
    pub fn size(&self) -> f64 {
        self.ranges.iter().fold(0.0, |size, [lo, hi]| (hi - lo).max(size))
    }

    /// The largest magnitude of a coordinate in the box.
    pub fn largest_coordinate(&self) -> f64 {
        self.ranges.as_flattened().iter().fold(0.0, |largest, x| x.abs().max(largest))
    }

    /// The box with these sides.
    pub fn from_intervals(sides: [Interval; 3]) -> Self {
        Self::new(sides.map(|side| [side.lo(), side.hi()]))
    }

    /// The sides as intervals.
    pub fn intervals(&self) -> [Interval; 3] {
        self.ranges.map(|[lo, hi]| Interval::new(lo, hi))
    }
}

impl From<Bounds> for Aabb {
    fn from(bounds: Bounds) -> Self {
        Self::of_intervals(bounds.intervals())
    }
}

/// The first three lanes. A side that is not finite goes as far as floats do.
impl From<Aabb> for Bounds {
    fn from(Aabb { lo, hi }: Aabb) -> Self {
        let finite = |x: f64, otherwise: f64| if x.is_finite() { x } else { otherwise };
        Self::new([0, 1, 2].map(|k| [finite(lo[k], f64::MIN), finite(hi[k], f64::MAX)]))
    }
}
