//! Lines, cylinders and cones without ends: equations that remember what they are, and so have parts with parameters.

use crate::error::{Error, in_method};
use crate::{
    Bounds, Curve, Elementary, ElementaryKind, Frame, ImplicitCurve, ImplicitSurface, ParametricCurve, Shape, Surface,
};
use certisect_expr::Expr;
use certisect_interval::Interval;
use std::f64::consts::TAU;
use std::sync::Arc;

/// A part goes on beyond a box by this share of the box's size, so that no solver has to tell its ends from the box.
const MARGIN: f64 = 0.25;

/// And by this share of the parameter, which rounding must not swallow.
const FAR_MARGIN: f64 = 1e-6;

impl Curve {
    /// The whole axis of the frame, as an implicit curve.
    ///
    /// It has no domain. In a [`part`](Self::part), and where it meets a bounded shape, its parameter is the height in
    /// the frame.
    pub fn unbounded_line(frame: Frame) -> Self {
        let [x, y, _] = local(&frame);
        let mut curve = ImplicitCurve::new([x, y]).expect("the equations are in x, y and z");
        curve.line = Some(Arc::new(frame));
        Self::Implicit(curve)
    }
}

impl Surface {
    /// The whole cylinder about the frame's axis, as an implicit surface.
    ///
    /// It has no domain. In a [`part`](Self::part), and where it meets a bounded shape, it has the parameters of an
    /// [`Elementary::cylinder`].
    pub fn unbounded_cylinder(frame: Frame, radius: f64) -> Result<Self, Error> {
        in_method("Surface::unbounded_cylinder", || Self::unbounded(ElementaryKind::Cylinder { radius }, frame))
    }

    /// Both nappes of the cone about the frame's axis, with `radius` at height zero. See
    /// [`unbounded_cylinder`](Self::unbounded_cylinder).
    pub fn unbounded_cone(frame: Frame, radius: f64, half_angle: f64) -> Result<Self, Error> {
        in_method("Surface::unbounded_cone", || Self::unbounded(ElementaryKind::Cone { radius, half_angle }, frame))
    }

    /// `kind` is a cylinder or a cone.
    pub(crate) fn unbounded(kind: ElementaryKind, frame: Frame) -> Result<Self, Error> {
        unit_part(kind, frame)?;
        let [x, y, z] = local(&frame);
        let square = x.powi(2) + y.powi(2);
        let mut surface = ImplicitSurface::new(match kind {
            // The divisor makes the gradient a unit vector on the surface.
            ElementaryKind::Cylinder { radius } => (square - Expr::constant(radius).powi(2)) / (2.0 * radius),
            ElementaryKind::Cone { radius, half_angle } => {
                square - (z * Expr::constant(half_angle).tan() + radius).powi(2)
            }
            _ => unreachable!("only cylinders and cones are made so"),
        })?;
        surface.whole = Some(Arc::new((kind, frame)));
        Ok(Self::Implicit(surface))
    }
}

#[doc(hidden)]
impl Shape {
    /// Whether it is a whole line, cylinder or cone.
    pub fn is_endless(&self) -> bool {
        self.axis_and_radius().is_some()
    }

    /// Of a whole line, cylinder or cone, a bounded part that holds every point of it in `bounds`, and ends clear of them.
    pub fn part_through(&self, bounds: Bounds) -> Option<Self> {
        let (frame, radius) = self.axis_and_radius()?;
        let (axis, sides) = (frame.enclosed_axes()[2], bounds.intervals());
        let heights = (0..3).fold(Interval::ZERO, |sum, k| sum + (sides[k] - frame.origin()[k]) * axis[k]);
        let margin = MARGIN * bounds.size().max(radius) + FAR_MARGIN * heights.mag();
        let range = [heights.lo() - margin, heights.hi() + margin];
        match self {
            Self::Curve(line) => line.part(range).ok().map(Self::Curve),
            Self::Surface(surface) => surface.part([[0.0, TAU], range]).ok().map(Self::Surface),
            Self::Point(_) => None,
        }
        // A part is cut off at the limits of coordinates.
        .filter(|_| range.iter().all(|end| end.abs() < crate::limits::MAGNITUDE))
    }

    fn axis_and_radius(&self) -> Option<(&Frame, f64)> {
        match self {
            Self::Curve(Curve::Implicit(curve)) => Some((curve.line.as_deref()?, 0.0)),
            Self::Surface(Surface::Implicit(surface)) => match surface.whole.as_deref()? {
                (ElementaryKind::Cylinder { radius } | ElementaryKind::Cone { radius, .. }, frame) => {
                    Some((frame, *radius))
                }
                _ => None,
            },
            _ => None,
        }
    }
}

/// A full turn over the first unit of height.
pub(crate) fn unit_part(kind: ElementaryKind, frame: Frame) -> Result<Elementary, Error> {
    Elementary::new(kind, frame, [[0.0, TAU], [0.0, 1.0]])
}

/// Exactly the frame's axis over a range of heights. A spline would have rounded ends, and so be another line.
pub(crate) fn axis_part(frame: &Frame, range: [f64; 2]) -> Result<Curve, Error> {
    let local = [Expr::constant(0.0), Expr::constant(0.0), Expr::variable(0)];
    ParametricCurve::new(frame.exactly_to_model(&local), range).map(Curve::Parametric)
}

fn local(frame: &Frame) -> [Expr; 3] {
    frame.exactly_to_local(&[0, 1, 2].map(Expr::variable))
}
