//! Spheres, cylinders and tori, whose distances from a point have a closed form (*Distance*).

use super::boxes::{Cell, Vector};
use certisect_geometry::{ElementaryKind, Shape, Surface};
use certisect_interval::{Interval, IntervalBox};
use std::array::from_fn;

/// A shape on the surface that a circle of `radius` sweeps, with its centre `major` from an axis. Without `major` a
/// line does, at `radius` from the axis.
#[derive(Clone, Copy)]
pub(crate) struct Round {
    origin: Vector,
    axis: Cell,
    major: Option<f64>,
    radius: f64,
    /// The range of v, which for a cylinder is along the axis.
    heights: Interval,
}

impl Round {
    pub fn of(shape: &Shape) -> Option<Self> {
        let Shape::Surface(Surface::Elementary(surface)) = shape else { return None };
        let (major, radius) = match surface.kind() {
            ElementaryKind::Sphere { radius } => (Some(0.0), radius),
            ElementaryKind::Torus { major_radius, minor_radius } => (Some(major_radius), minor_radius),
            ElementaryKind::Cylinder { radius } => (None, radius),
            _ => return None,
        };
        let (frame, [_, [lo, hi]]) = (surface.frame(), surface.domain()?);
        Some(Self {
            origin: frame.origin(),
            axis: frame.enclosed_axes()[2],
            major,
            radius,
            heights: Interval::new(lo, hi),
        })
    }

    /// The centre and the radius, if it is a sphere.
    pub fn sphere(self) -> Option<(Vector, f64)> {
        (self.major == Some(0.0)).then_some((self.origin, self.radius))
    }

    /// Holds the distances from `point` to all of the surface.
    pub fn distances(self, point: Vector) -> Interval {
        let lever = IntervalBox::new(from_fn(|k| Interval::point(point[k]) - self.origin[k]));
        let (across, height) = (lever.cross(&IntervalBox::new(self.axis)), lever.dot(&IntervalBox::new(self.axis)));
        let away = across.sides().iter().fold(Interval::ZERO, |sum, side| sum + side.sqr()).sqrt();
        let Some(major) = self.major else {
            let least = ((away - self.radius).sqr() + (height - self.heights).sqr()).sqrt();
            return Interval::new(least.lo(), f64::INFINITY);
        };
        // Each parallel is nearest and farthest in the plane of the point and the axis, which holds two meridians.
        let to_meridian = |side: f64| {
            let apart = ((away - side * major).sqr() + height.sqr()).sqrt();
            (apart - self.radius).abs().hull(apart + self.radius)
        };
        to_meridian(1.0).hull(to_meridian(-1.0))
    }
}
