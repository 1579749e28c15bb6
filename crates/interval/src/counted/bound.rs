//! An upper bound as a type.

use std::ops::{Add, Mul};

use super::{V4, up, worst};
use crate::Interval;

/// A proved upper bound of a distance or another non-negative quantity.
///
/// Its arithmetic rounds upward, and a bound that has failed, by being NaN, stays failed. No float converts to one by
/// itself: each constructor says what its caller must know.
///
/// ```compile_fail
/// let guess: certisect_interval::counted::Bound = 1e-9.into();
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bound(f64);

impl Bound {
    /// The bound of what is exactly zero.
    pub const ZERO: Self = Self(0.0);
    /// The bound that says nothing.
    pub const INFINITE: Self = Self(f64::INFINITY);

    /// Bounds a quantity that was computed as `sum` without cancellation, as [`up`] does.
    #[inline]
    pub fn counted(sum: f64) -> Self {
        Self(up(sum.abs()))
    }

    /// Bounds the magnitude of every member. The empty set, which a failed operation gives, has no bound.
    #[inline]
    pub fn magnitude(enclosure: Interval) -> Self {
        if enclosure.is_empty() { Self::INFINITE } else { Self(enclosure.mag()) }
    }

    /// Bounds the distance between the first three lanes of two points.
    #[inline]
    pub fn distance(a: V4, b: V4) -> Self {
        Self((a - b).truncated().length_up())
    }

    /// The bound as a number, which is NaN or infinite if it failed.
    #[inline]
    pub fn get(self) -> f64 {
        self.0
    }

    /// Whether the bound says anything.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.0.is_finite()
    }

    /// Whether the quantity is proved to be at most `limit`.
    #[inline]
    pub fn is_within(self, limit: f64) -> bool {
        self.0 <= limit
    }

    /// Bounds the larger of two quantities.
    #[inline]
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self(worst(self.0, other.0))
    }

    /// The better of two bounds of one quantity.
    #[inline]
    #[must_use]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    /// The same bound, or `floor` if that is weaker.
    #[inline]
    #[must_use]
    pub fn at_least(self, floor: f64) -> Self {
        if floor > self.0 { Self(floor) } else { self }
    }
}

impl Add for Bound {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::counted(self.0 + other.0)
    }
}

/// Bounds the quantity times the magnitude of an exact factor.
impl Mul<f64> for Bound {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::counted(self.0 * factor.abs())
    }
}
