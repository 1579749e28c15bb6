//! Spheres, cylinders and tori, whose distances have bounds that are sharp when they share an axis (*Distance*).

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

    /// Bounds from below the distance to `other`, if this is a sphere or a torus.
    ///
    /// Each of its points is `radius` from the *core*: the centre, or the circle of centres.
    pub fn clearance(self, other: Self) -> Option<f64> {
        let (major, axis) = (self.major?, IntervalBox::new(other.axis));
        let length = |v: IntervalBox<3>| v.sides().iter().fold(Interval::ZERO, |sum, side| sum + side.sqr()).sqrt();
        let lever = IntervalBox::new(from_fn(|k| Interval::point(self.origin[k]) - other.origin[k]));
        // A radius of the core rises along the other axis by at most the sine of their angle.
        let either = Interval::new(-1.0, 1.0);
        let rise = length(IntervalBox::new(self.axis).cross(&axis)) * major * either;
        let (spoke, offset) = ((Interval::point(major).sqr() - rise.sqr()).sqrt(), length(lever.cross(&axis)));
        let away = (spoke - offset).abs().hull(spoke + offset);
        Some((other.distances(away, lever.dot(&axis) + rise) - self.radius).mig())
    }

    /// The centre and the radius, if it is a sphere.
    pub fn sphere(self) -> Option<(Vector, f64)> {
        (self.major == Some(0.0)).then_some((self.origin, self.radius))
    }

    /// Holds the distances to all of the surface, from points that are this far from its axis and along it.
    fn distances(self, away: Interval, height: Interval) -> Interval {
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
