//! Planes, cylinders, cones, spheres and tori in their exact form.

use crate::error::{Error, check_number, check_positive, check_range, check_within, in_method};
use crate::{Bounds, Frame};
use certisect_interval::Interval;
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, TAU};

/// Which elementary surface, and its measures. The formulas give (x, y, z) in the surface's [`Frame`], as in STEP.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum ElementaryKind {
    /// (u, v, 0).
    Plane,
    /// (r cos u, r sin u, v).
    Cylinder {
        /// The radius r.
        radius: f64,
    },
    /// ((r + v tan α) cos u, (r + v tan α) sin u, v).
    Cone {
        /// The radius r at v = 0.
        radius: f64,
        /// The angle α between the axis and a ruling, in radians.
        half_angle: f64,
    },
    /// (r cos v cos u, r cos v sin u, r sin v).
    Sphere {
        /// The radius r.
        radius: f64,
    },
    /// ((R + r cos v) cos u, (R + r cos v) sin u, r sin v).
    Torus {
        /// The distance R from the axis to the middle of the tube.
        major_radius: f64,
        /// The radius r of the tube.
        minor_radius: f64,
    },
}

/// A plane, cylinder, cone, sphere or torus. Only a plane can be unbounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Elementary {
    kind: ElementaryKind,
    frame: Frame,
    domain: Option<[[f64; 2]; 2]>,
}

const TURN: [f64; 2] = [0.0, TAU];

/// How far rounding the ends of a range of angles can change its length.
fn rounding([lo, hi]: [f64; 2]) -> f64 {
    8.0 * f64::EPSILON * lo.abs().max(hi.abs()).max(TAU)
}

impl Elementary {
    /// The part of a surface over the given ranges of u and v. An angle may range over one turn at most.
    pub fn new(kind: ElementaryKind, frame: Frame, domain: [[f64; 2]; 2]) -> Result<Self, Error> {
        in_method("Elementary::new", || {
            match kind {
                ElementaryKind::Plane => {}
                ElementaryKind::Cylinder { radius } | ElementaryKind::Sphere { radius } => {
                    check_positive(radius, "radius")?
                }
                ElementaryKind::Cone { radius, half_angle } => {
                    check_number(radius, "radius")?;
                    check_within(radius >= 0.0, radius, "zero or more", "radius")?;
                    let opens = half_angle != 0.0 && half_angle.abs() < FRAC_PI_2;
                    check_within(opens, half_angle, "in radians, between -pi/2 and pi/2, and not zero", "half_angle")?;
                }
                ElementaryKind::Torus { major_radius, minor_radius } => {
                    check_positive(major_radius, "major_radius")?;
                    check_positive(minor_radius, "minor_radius")?;
                }
            }
            let surface = Self { kind, frame, domain: Some(domain) };
            for (axis, range @ [lo, hi]) in domain.into_iter().enumerate() {
                let place = ["domain[0]", "domain[1]"][axis];
                check_range(range, place)?;
                if surface.is_periodic(axis) {
                    let far = lo.abs().max(hi.abs());
                    check_within(far <= 1e3, far, "an angle of at most 1000 radians", place)?;
                    check_within(hi - lo <= TAU + rounding(range), hi - lo, "a range of at most 2 pi radians", place)?;
                }
            }
            if let ElementaryKind::Sphere { .. } = kind {
                let far = domain[1][0].abs().max(domain[1][1].abs());
                check_within(far <= FRAC_PI_2 + rounding(TURN), far, "a latitude between -pi/2 and pi/2", "domain[1]")?;
            }
            Ok(surface)
        })
    }

    /// The unbounded plane z = 0 of the frame. It has no parameters.
    pub fn plane(frame: Frame) -> Self {
        Self { kind: ElementaryKind::Plane, frame, domain: None }
    }

    /// A full cylinder between two heights along the frame's axis.
    pub fn cylinder(frame: Frame, radius: f64, heights: [f64; 2]) -> Result<Self, Error> {
        in_method("Elementary::cylinder", || Self::new(ElementaryKind::Cylinder { radius }, frame, [TURN, heights]))
    }

    /// A full cone between two heights along the frame's axis, with `radius` at height zero.
    pub fn cone(frame: Frame, radius: f64, half_angle: f64, heights: [f64; 2]) -> Result<Self, Error> {
        in_method("Elementary::cone", || Self::new(ElementaryKind::Cone { radius, half_angle }, frame, [TURN, heights]))
    }

    /// A full sphere.
    pub fn sphere(frame: Frame, radius: f64) -> Result<Self, Error> {
        in_method("Elementary::sphere", || {
            Self::new(ElementaryKind::Sphere { radius }, frame, [TURN, [-FRAC_PI_2, FRAC_PI_2]])
        })
    }

    /// A full torus.
    pub fn torus(frame: Frame, major_radius: f64, minor_radius: f64) -> Result<Self, Error> {
        in_method("Elementary::torus", || {
            Self::new(ElementaryKind::Torus { major_radius, minor_radius }, frame, [TURN, TURN])
        })
    }

    /// Which surface this is.
    pub fn kind(&self) -> ElementaryKind {
        self.kind
    }

    /// Where it lies.
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The ranges of u and v; none for an unbounded plane.
    pub fn domain(&self) -> Option<[[f64; 2]; 2]> {
        self.domain
    }

    /// Whether u (`axis` 0) or v (`axis` 1) is an angle in which the surface repeats after 2π.
    pub fn is_periodic(&self, axis: usize) -> bool {
        match self.kind {
            ElementaryKind::Plane => false,
            ElementaryKind::Torus { .. } => true,
            _ => axis == 0,
        }
    }

    /// Whether u (`axis` 0) or v (`axis` 1) is periodic and ranges over 2π to rounding, so that the surface closes.
    pub fn is_full_turn(&self, axis: usize) -> bool {
        let full = |range: [f64; 2]| range[1] - range[0] >= TAU - rounding(range);
        self.is_periodic(axis) && self.domain.is_some_and(|domain| full(domain[axis]))
    }

    /// The sign of the distance from the axis in the formulas, if it is proved not to change over the domain.
    pub(crate) fn side_of_axis(&self) -> Option<f64> {
        let v = self.domain.map_or(Interval::ENTIRE, |[_, [lo, hi]]| Interval::new(lo, hi));
        let across = match self.kind {
            ElementaryKind::Cone { radius, half_angle } => v * Interval::point(half_angle).tan() + radius,
            ElementaryKind::Torus { major_radius, minor_radius } => v.cos() * minor_radius + major_radius,
            _ => return Some(1.0),
        };
        (across.lo() >= 0.0).then_some(1.0).or((across.hi() <= 0.0).then_some(-1.0))
    }

    /// The surface with the ends of v moved inwards by some roundings, if that is proved to keep it on one side of its
    /// axis. Otherwise it stays as it is.
    pub(crate) fn short_of_axis(self) -> Self {
        let Some([u, [lo, hi]]) = self.domain.filter(|_| self.side_of_axis().is_none() && !self.is_full_turn(1)) else {
            return self;
        };
        let steps = [1.0, 2.0, 4.0, 8.0, 16.0].map(|count| count * f64::EPSILON * lo.abs().max(hi.abs()));
        let ranges = steps.into_iter().flat_map(|step| [[lo + step, hi], [lo, hi - step], [lo + step, hi - step]]);
        let mut shortened = ranges.filter(|v| v[0] < v[1]).map(|v| Self { domain: Some([u, v]), ..self });
        shortened.find(|surface| surface.side_of_axis().is_some()).unwrap_or(self)
    }

    /// The point at (u, v), rounded.
    pub fn point_at(&self, at: [f64; 2]) -> [f64; 3] {
        self.derivatives_at(at).0
    }

    /// The point at (u, v) and the derivatives by u and v there, rounded.
    pub fn derivatives_at(&self, [u, v]: [f64; 2]) -> ([f64; 3], [[f64; 3]; 2]) {
        let frame = &self.frame;
        // The profile that turns about the axis: its distance from the axis and its height, and their slopes.
        let ring = |center: f64, radius: f64| {
            let (sin, cos) = v.sin_cos();
            [center + radius * cos, radius * sin, -radius * sin, radius * cos]
        };
        let [r, z, r_slope, z_slope] = match self.kind {
            ElementaryKind::Plane => return (frame.to_model([u, v, 0.0]), [frame.axes()[0], frame.axes()[1]]),
            ElementaryKind::Cylinder { radius } => [radius, v, 0.0, 1.0],
            ElementaryKind::Cone { radius, half_angle } => [radius + v * half_angle.tan(), v, half_angle.tan(), 1.0],
            ElementaryKind::Sphere { radius } => ring(0.0, radius),
            ElementaryKind::Torus { major_radius, minor_radius } => ring(major_radius, minor_radius),
        };
        let (sin, cos) = u.sin_cos();
        let slopes = [[-r * sin, r * cos, 0.0], [r_slope * cos, r_slope * sin, z_slope]];
        (frame.to_model([r * cos, r * sin, z]), slopes.map(|slope| frame.direction_to_model(slope)))
    }

    /// A box that is proved to hold the surface; none for an unbounded plane.
    pub fn bounds(&self) -> Option<Bounds> {
        let [u, v] = self.domain?.map(|[lo, hi]| Interval::new(lo, hi));
        let [x, y, z] = self.frame.enclosed_axes();
        let origin = self.frame.origin();
        let within = |limit: Interval| Interval::new(-limit.hi(), limit.hi());
        let turned = |angle: Interval, axis: usize| {
            if self.is_full_turn(axis) { (within(Interval::ONE), within(Interval::ONE)) } else { angle.sin_cos() }
        };
        if self.kind == ElementaryKind::Plane {
            return Some(Bounds::from_intervals(from_fn(|k| x[k] * u + y[k] * v + origin[k])));
        }
        let (sin, cos) = turned(u, 0);
        let outward: [Interval; 3] =
            from_fn(|k| (x[k] * cos + y[k] * sin).intersection(within((x[k].sqr() + y[k].sqr()).sqrt())));
        let ring = |center: f64, radius: f64| {
            let (sin, cos) = turned(v, 1);
            from_fn(|k| {
                outward[k] * center + (outward[k] * cos + z[k] * sin).intersection(within(Interval::ONE)) * radius
            })
        };
        let ruled = |radius: Interval| from_fn(|k| outward[k] * radius + z[k] * v);
        let sides: [Interval; 3] = match self.kind {
            ElementaryKind::Plane => unreachable!("planes have returned"),
            ElementaryKind::Cylinder { radius } => ruled(Interval::point(radius)),
            ElementaryKind::Cone { radius, half_angle } => ruled(v * Interval::point(half_angle).tan() + radius),
            ElementaryKind::Sphere { radius } => ring(0.0, radius),
            ElementaryKind::Torus { major_radius, minor_radius } => ring(major_radius, minor_radius),
        };
        Some(Bounds::from_intervals(from_fn(|k| sides[k] + origin[k])))
    }
}
