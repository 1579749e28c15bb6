//! The surfaces that carry faces, in the model's coordinates.

use std::f64::consts::TAU;

use certisect_geometry::{Elementary, ElementaryKind, Frame, NurbsSurface, OffsetSurface, Surface};
use nalgebra::Matrix3;

use super::curve::{AngularSpans, CadCurve, weighted};
use super::error::{Fault, Outcome};
use super::placement::{Placement, Vector, unit};

/// An elementary surface about the third axis of its frame, parametrised as in STEP.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Quadric {
    Plane,
    Cylinder { radius: f64 },
    Cone { radius: f64, half_angle: f64 },
    Sphere { radius: f64 },
    Torus { major: f64, minor: f64 },
}

/// A tensor-product spline; the second index runs fastest.
#[derive(Debug, Clone)]
pub(crate) struct Net {
    pub degree: [usize; 2],
    pub knots: [Vec<f64>; 2],
    pub counts: [usize; 2],
    pub points: Vec<Vector>,
    pub weights: Vec<f64>,
    pub angular: [AngularSpans; 2],
}

/// A surface in its part's coordinates.
#[derive(Debug, Clone)]
pub(crate) enum Carrier {
    Elementary(Placement, Quadric),
    /// A spline and an offset along its normal.
    Spline(Box<Net>, f64),
}

impl Net {
    /// Sweeps `profile`, which becomes the second direction, with one row for each control point of `path`.
    fn swept(path: &CadCurve, profile: &CadCurve, point: impl Fn(Vector, Vector) -> Vector) -> Outcome<Self> {
        path.check_unbroken().and(profile.check_unbroken())?;
        let pairs = || weighted(path).flat_map(|a| weighted(profile).map(move |b| (a, b)));
        Ok(Self {
            degree: [path.degree(), profile.degree()],
            knots: [path.knots().to_vec(), profile.knots().to_vec()],
            counts: [path.control_points().len(), profile.control_points().len()],
            points: pairs().map(|(a, b)| point(a.0.into(), b.0.into())).collect(),
            weights: pairs().map(|(a, b)| a.1 * b.1).collect(),
            angular: [path.angular.clone(), profile.angular.clone()],
        })
    }

    /// The parameters are the angle and the profile's.
    pub fn revolution(profile: &CadCurve, origin: Vector, axis: Vector, [from, to]: [f64; 2]) -> Outcome<Self> {
        let axis = unit(axis)?;
        let circle = CadCurve::arc(&Placement::scaling(1.0), from, to)?;
        let extent = profile.points().map(|point| (point - origin).norm()).fold(0.0, f64::max);
        Self::swept(&circle, profile, |turn, point| {
            let foot = origin + axis * (point - origin).dot(&axis);
            let radial = point - foot;
            // A profile that ends on the axis, to the digits of a file, makes a pole and not a pinhole.
            if radial.norm() <= 1e-9 * extent { foot } else { foot + radial * turn.x + axis.cross(&radial) * turn.y }
        })
    }

    /// The parameters are the curve's and the multiple of `direction`.
    pub fn extrusion(curve: &CadCurve, direction: Vector, [from, to]: [f64; 2]) -> Outcome<Self> {
        let line = CadCurve::new(1, vec![from, from, to, to], vec![direction * from, direction * to], None)?;
        Self::swept(curve, &line, |point, shift| point + shift)
    }

    pub fn transposed(mut self) -> Self {
        let [rows, columns] = self.counts;
        let order = || (0..columns).flat_map(|j| (0..rows).map(move |i| i * columns + j));
        self.points = order().map(|k| self.points[k]).collect();
        self.weights = order().map(|k| self.weights[k]).collect();
        self.degree.reverse();
        self.knots.reverse();
        self.counts.reverse();
        self.angular.reverse();
        self
    }
}

impl From<Net> for Carrier {
    fn from(net: Net) -> Self {
        Self::Spline(Box::new(net), 0.0)
    }
}

impl Carrier {
    /// One sheet of a torus that crosses its axis: the apple, or with a negative `major` the lemon.
    pub fn spindle(frame: &Placement, major: f64, minor: f64) -> Outcome<Self> {
        let linear = Matrix3::from_columns(&[frame.axis(0) * minor, frame.axis(2) * minor, Vector::zeros()]);
        let circle = Placement { linear, origin: frame.origin + frame.axis(0) * major };
        let apex = (-major / minor).clamp(-1.0, 1.0).acos();
        let profile = CadCurve::arc(&circle, -apex, apex)?;
        Ok(Net::revolution(&profile, frame.origin, frame.axis(2), [0.0, TAU])?.into())
    }

    pub fn offset(self, distance: f64) -> Self {
        match self {
            Self::Spline(net, offset) => Self::Spline(net, offset + distance),
            Self::Elementary(mut frame, mut form) => {
                match &mut form {
                    Quadric::Plane => frame.origin += frame.axis(2) * distance,
                    Quadric::Cylinder { radius } | Quadric::Sphere { radius } => *radius += distance,
                    Quadric::Torus { minor, .. } => *minor += distance,
                    Quadric::Cone { radius, half_angle } => *radius += distance / half_angle.cos(),
                }
                Self::Elementary(frame, form)
            }
        }
    }

    pub fn size(&self) -> usize {
        if let Self::Spline(net, _) = self { net.points.len() } else { 1 }
    }

    /// Whether a boundary that turns left in the part's parameters turns right in those of [`Self::placed`].
    pub fn is_flipped_by(&self, placement: &Placement) -> bool {
        matches!(self, Self::Elementary(..)) && placement.mirrors()
    }

    /// The surface in the model. An elementary one gets a nominal domain, which trimming replaces.
    pub fn placed(&self, placement: &Placement) -> Outcome<Surface> {
        match self {
            Self::Spline(net, offset) => {
                let points = net.points.iter().map(|&point| placement.point(point).into()).collect();
                let weights = net.weights.iter().any(|&weight| weight != net.weights[0]).then(|| net.weights.clone());
                let base = NurbsSurface::from_flat(net.degree, net.knots.clone(), net.counts, points, weights);
                let base = Surface::Nurbs(base.map_err(Fault::because)?);
                if *offset == 0.0 {
                    return Ok(base);
                }
                let distance = offset * placement.scale()? * if placement.mirrors() { -1.0 } else { 1.0 };
                Ok(Surface::Offset(OffsetSurface::new(base, distance).map_err(Fault::because)?))
            }
            Self::Elementary(frame, form) => {
                let (scale, placed) = (placement.scale()?, placement.after(frame));
                let frame = Frame::with_x_axis(placed.origin.into(), placed.axis(2).into(), placed.axis(0).into());
                let kind = match *form {
                    Quadric::Plane => ElementaryKind::Plane,
                    Quadric::Cylinder { radius } | Quadric::Cone { radius, half_angle: 0.0 } => {
                        ElementaryKind::Cylinder { radius: radius * scale }
                    }
                    Quadric::Cone { radius, half_angle } => ElementaryKind::Cone { radius: radius * scale, half_angle },
                    Quadric::Sphere { radius } => ElementaryKind::Sphere { radius: radius * scale },
                    Quadric::Torus { major, minor } => {
                        ElementaryKind::Torus { major_radius: major * scale, minor_radius: minor * scale }
                    }
                };
                let surface = frame.and_then(|frame| Elementary::new(kind, frame, [[0.0, 1.0]; 2]));
                Ok(Surface::Elementary(surface.map_err(Fault::because)?))
            }
        }
    }
}

/// Whether `points` lie on the apple of a torus that crosses its axis, and not on the lemon inside it.
pub(crate) fn is_on_outer_sheet(frame: &Placement, major: f64, minor: f64, points: &[Vector]) -> bool {
    let lead = |point: &Vector| {
        let (height, radius) =
            ((point - frame.origin).dot(&frame.axis(2)), (point - frame.origin).cross(&frame.axis(2)).norm());
        let miss = |centre: f64| ((radius - centre).hypot(height) - minor).abs();
        miss(-major.abs()) - miss(major.abs())
    };
    points.iter().map(lead).sum::<f64>() >= 0.0
}
