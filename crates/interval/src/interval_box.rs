//! Axis-aligned boxes.

use crate::Interval;
use std::array::from_fn;
use std::ops::{Add, Index, IndexMut, Neg, Sub};

/// The Cartesian product of `N` intervals, which is empty if any of them is.
///
/// ```
/// use certisect_interval::{Interval, IntervalBox};
///
/// let cell = IntervalBox::new([Interval::new(0.0, 1.0), Interval::new(0.0, 4.0)]);
/// let (lower, upper) = cell.bisect();
/// assert_eq!(lower[1], Interval::new(0.0, 2.0));
/// assert_eq!(lower.hull(&upper), cell);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct IntervalBox<const N: usize>([Interval; N]);

impl<const N: usize> IntervalBox<N> {
    /// The empty set.
    pub const EMPTY: Self = Self([Interval::EMPTY; N]);
    /// All of space.
    pub const ENTIRE: Self = Self([Interval::ENTIRE; N]);

    /// The box with these sides.
    #[inline]
    pub const fn new(sides: [Interval; N]) -> Self {
        Self(sides)
    }

    /// The box that holds just `point`.
    #[inline]
    pub fn point(point: [f64; N]) -> Self {
        Self(point.map(Interval::point))
    }

    /// The interval on each axis.
    #[inline]
    pub const fn sides(&self) -> &[Interval; N] {
        &self.0
    }

    #[inline]
    fn zip_with(&self, other: &Self, combine: impl Fn(Interval, Interval) -> Interval) -> Self {
        Self(from_fn(|axis| combine(self[axis], other[axis])))
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.iter().any(|side| side.is_empty())
    }

    /// Whether all bounds are finite, which rules out the empty set.
    #[inline]
    pub fn is_finite(&self) -> bool {
        self.0.iter().all(|side| side.is_finite())
    }

    /// The [midpoint](Interval::mid) of each side.
    #[inline]
    pub fn mid(&self) -> [f64; N] {
        self.0.map(Interval::mid)
    }

    /// The width of the widest side, rounded up; NaN for the empty set.
    #[inline]
    pub fn width(&self) -> f64 {
        if self.is_empty() { f64::NAN } else { self.0.iter().map(|side| side.width()).fold(0.0, f64::max) }
    }

    /// The first axis of greatest width.
    #[inline]
    pub fn widest_axis(&self) -> usize {
        (1..N).fold(0, |widest, axis| if self[axis].width() > self[widest].width() { axis } else { widest })
    }

    /// Halves the widest side.
    #[inline]
    pub fn bisect(&self) -> (Self, Self) {
        let (mut lower, mut upper, axis) = (*self, *self, self.widest_axis());
        if let Some(side) = self.0.get(axis) {
            (lower[axis], upper[axis]) = side.bisect();
        }
        (lower, upper)
    }

    /// Moves every bound outward by `margin`.
    #[inline]
    pub fn inflate(&self, margin: f64) -> Self {
        Self(self.0.map(|side| side.inflate(margin)))
    }

    /// The least box that contains both.
    #[inline]
    pub fn hull(&self, other: &Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => *other,
            (_, true) => *self,
            _ => self.zip_with(other, Interval::hull),
        }
    }

    /// The members of both.
    #[inline]
    pub fn intersection(&self, other: &Self) -> Self {
        self.zip_with(other, Interval::intersection)
    }

    /// Whether `point` is a member.
    #[inline]
    pub fn contains(&self, point: [f64; N]) -> bool {
        (0..N).all(|axis| self[axis].contains(point[axis]))
    }

    /// Whether every member belongs to `other`.
    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        (0..N).all(|axis| self[axis].is_subset(other[axis])) || self.is_empty()
    }

    /// Whether every member lies in the [interior](Interval::is_interior) of `other`.
    #[inline]
    pub fn is_interior(&self, other: &Self) -> bool {
        (0..N).all(|axis| self[axis].is_interior(other[axis])) || self.is_empty()
    }

    /// Whether there is no common member.
    #[inline]
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.intersection(other).is_empty()
    }

    /// Encloses the dot products of the members.
    #[inline]
    pub fn dot(&self, other: &Self) -> Interval {
        (0..N).map(|axis| self[axis] * other[axis]).sum()
    }

    /// Encloses the Euclidean lengths of the members.
    #[inline]
    pub fn norm(&self) -> Interval {
        self.0.iter().map(|side| side.sqr()).sum::<Interval>().sqrt()
    }
}

impl IntervalBox<3> {
    /// Encloses the cross products of the members.
    #[inline]
    pub fn cross(&self, other: &Self) -> Self {
        Self([(1, 2), (2, 0), (0, 1)].map(|(i, j)| self[i] * other[j] - self[j] * other[i]))
    }
}

/// Equality as sets.
impl<const N: usize> PartialEq for IntervalBox<N> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || (self.is_empty() && other.is_empty())
    }
}

impl<const N: usize> Eq for IntervalBox<N> {}

impl<const N: usize> From<[Interval; N]> for IntervalBox<N> {
    #[inline]
    fn from(sides: [Interval; N]) -> Self {
        Self(sides)
    }
}

impl<const N: usize> Index<usize> for IntervalBox<N> {
    type Output = Interval;
    #[inline]
    fn index(&self, axis: usize) -> &Interval {
        &self.0[axis]
    }
}

impl<const N: usize> IndexMut<usize> for IntervalBox<N> {
    #[inline]
    fn index_mut(&mut self, axis: usize) -> &mut Interval {
        &mut self.0[axis]
    }
}

impl<const N: usize> Add for IntervalBox<N> {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        self.zip_with(&other, Add::add)
    }
}

impl<const N: usize> Sub for IntervalBox<N> {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self.zip_with(&other, Sub::sub)
    }
}

impl<const N: usize> Neg for IntervalBox<N> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self(self.0.map(Neg::neg))
    }
}
