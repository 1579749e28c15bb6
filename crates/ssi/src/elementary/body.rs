//! An elementary surface as a profile that turns about an axis, and its signed distance.

use std::f64::consts::TAU;

use certisect_geometry::known::KnownKind;
use certisect_geometry::{Elementary, ElementaryKind};
use certisect_interval::Interval;

use super::vector::{Axes, Vector, hypot};
use certisect_interval::counted::up;

/// At `v`, the distance from the axis is `base + rate v` and the height `v`; or, if the profile is round, they are
/// `base + rate cos v` and `rate sin v`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lathe {
    pub round: bool,
    pub base: f64,
    pub rate: Interval,
}

impl Lathe {
    /// The signed distance from the axis, and the height.
    pub fn profile(&self, v: Interval) -> [Interval; 2] {
        if self.round {
            let (sin, cos) = v.sin_cos();
            [self.rate * cos + self.base, self.rate * sin]
        } else {
            [self.rate * v + self.base, v]
        }
    }

    /// The length of the profile for each unit of `v`.
    pub fn pace(&self) -> Interval {
        if self.round { self.rate } else { hypot(self.rate, Interval::ONE) }
    }

    /// A guess of the parameters of a point in the surface's frame, and of their rates of change along `motion`.
    pub fn invert(&self, [x, y, z]: [f64; 3], motion: [f64; 3]) -> [[f64; 2]; 2] {
        let square = x * x + y * y;
        let turning = (x * motion[1] - y * motion[0]) / square;
        if !self.round {
            let side = (self.base + self.rate.mid() * z).signum();
            return [[(side * y).atan2(side * x), z], [turning, motion[2]]];
        }
        let (out, outward) = (square.sqrt() - self.base, (x * motion[0] + y * motion[1]) / square.sqrt());
        [[y.atan2(x), z.atan2(out)], [turning, (out * motion[2] - z * outward) / (out * out + z * z)]]
    }
}

/// How many whole turns take `angle` nearest to `target`.
pub(super) fn turns_towards(angle: f64, target: f64) -> f64 {
    ((target - angle) / TAU).round()
}

#[derive(Debug)]
pub(super) struct Body<'a> {
    pub surface: &'a Elementary,
    pub axes: Axes,
    /// `None` for a plane.
    pub lathe: Option<Lathe>,
    /// The distances from the axis and the heights that the domain reaches. A distance is negative beyond the axis.
    pub swept: [Interval; 2],
}

impl<'a> Body<'a> {
    pub fn new(surface: &'a Elementary) -> Self {
        let lathe = |round, base, rate| Some(Lathe { round, base, rate });
        let lathe = match surface.known() {
            KnownKind::Plane => None,
            KnownKind::Cylinder { radius } => lathe(false, radius, Interval::ZERO),
            KnownKind::Cone { radius, half_angle } => lathe(false, radius, Interval::point(half_angle).tan()),
            KnownKind::Sphere { radius } => lathe(true, 0.0, Interval::point(radius)),
            KnownKind::Torus { major_radius, minor_radius } => lathe(true, major_radius, Interval::point(minor_radius)),
        };
        let swept = match (lathe, surface.domain().map(|domain| domain.map(|[lo, hi]| Interval::new(lo, hi)))) {
            (Some(lathe), Some([_, v])) => lathe.profile(v),
            (None, Some([u, v])) => [hypot(u, v), Interval::ZERO],
            (_, None) => [Interval::new(0.0, f64::INFINITY), Interval::ZERO],
        };
        let mut axes = Axes::new(surface.frame());
        if surface.domain().is_none() {
            // No parameters count from its own origin, which may be far from the model.
            axes.origin = surface.frame().enclosed_foot();
        }
        Self { surface, axes, lathe, swept }
    }

    pub fn is_sphere(&self) -> bool {
        matches!(self.surface.kind(), ElementaryKind::Sphere { .. })
    }

    pub fn cylinder_radius(&self) -> Option<f64> {
        if let ElementaryKind::Cylinder { radius } = self.surface.kind() { Some(radius) } else { None }
    }

    /// No point of the domain is further from the origin. Infinite for an unbounded plane.
    pub fn reach(&self) -> f64 {
        hypot(self.swept[0], self.swept[1]).mag()
    }

    /// Bounds [`Self::signed_distance`] on the domain: it is not zero where a cone or a torus passes through its axis.
    pub fn overshoot(&self) -> f64 {
        if self.is_sphere() { 0.0 } else { 2.0 * (-self.swept[0].lo()).max(0.0) }
    }

    /// The implicit equation, for a point in the surface's frame. It changes no faster than the point moves.
    pub fn signed_distance(&self, [x, y, z]: Vector) -> Interval {
        let Some(lathe) = self.lathe else { return z };
        let out = hypot(x, y) - lathe.base;
        if lathe.round { hypot(out, z) - lathe.rate } else { (out - lathe.rate * z) / lathe.pace() }
    }

    /// The point of the model at these parameters.
    pub fn point_at(&self, at: [f64; 2]) -> Vector {
        let [u, v] = at.map(Interval::point);
        self.axes.to_model(self.lathe.map_or([u, v, Interval::ZERO], |lathe| {
            let ((sin, cos), [distance, height]) = (u.sin_cos(), lathe.profile(v));
            [distance * cos, distance * sin, height]
        }))
    }

    /// How far the point moves at most for a change of one in `u` and in `v`, towards the domain.
    pub fn speeds(&self) -> [f64; 2] {
        self.lathe.map_or([1.0; 2], |lathe| [up(self.swept[0].mag()), lathe.pace().mag()])
    }
}
