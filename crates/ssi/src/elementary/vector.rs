//! Vectors and orthonormal frames of intervals.

use std::array::from_fn;

use certisect_geometry::Frame;
use certisect_interval::Interval;
use certisect_interval::counted::up;
pub(super) use certisect_space::vector::{add, cross, dot, scale, sub};

pub(super) type Vector = [Interval; 3];

pub(super) const ZERO: Vector = [Interval::ZERO; 3];

pub(super) fn exact(point: [f64; 3]) -> Vector {
    point.map(Interval::point)
}

pub(super) fn middle(vector: Vector) -> [f64; 3] {
    vector.map(Interval::mid)
}

/// `a s + b t`.
pub(super) fn combine(a: Vector, s: Interval, b: Vector, t: Interval) -> Vector {
    from_fn(|k| a[k] * s + b[k] * t)
}

pub(super) fn hypot(x: Interval, y: Interval) -> Interval {
    (x.sqr() + y.sqr()).sqrt()
}

pub(super) fn length(a: Vector) -> Interval {
    (a[0].sqr() + a[1].sqr() + a[2].sqr()).sqrt()
}

/// A cheap upper bound of the length, for errors. NaN if a coordinate is empty.
pub(super) fn error(a: Vector) -> f64 {
    up(a[0].mag() + a[1].mag() + a[2].mag())
}

/// Whether every member is proved positive. The empty set of a failed operation is not.
pub(super) fn is_positive(x: Interval) -> bool {
    !x.is_empty() && x.lo() > 0.0
}

/// An origin and enclosures of three exactly orthonormal directions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axes {
    pub origin: Vector,
    pub directions: [Vector; 3],
}

impl Axes {
    pub fn new(frame: &Frame) -> Self {
        Self { origin: exact(frame.origin()), directions: frame.enclosed_axes() }
    }

    pub fn direction_to_local(&self, direction: Vector) -> Vector {
        self.directions.map(|axis| dot(axis, direction))
    }

    pub fn to_model(self, [a, b, c]: Vector) -> Vector {
        let [x, y, z] = self.directions;
        add(self.origin, add(combine(x, a, y, b), scale(z, c)))
    }

    pub fn to_local(self, point: Vector) -> Vector {
        self.direction_to_local(sub(point, self.origin))
    }
}
