//! Lines, cylinders and cones without ends, as equations.

use crate::error::Error;
use crate::{Curve, Elementary, Frame, ImplicitCurve, ImplicitSurface, Surface};
use certisect_expr::Expr;

impl Curve {
    /// The whole axis of the frame. It is an implicit curve, and so has no parameter.
    pub fn unbounded_line(frame: Frame) -> Self {
        let [x, y, _] = local(&frame);
        Self::Implicit(ImplicitCurve::new([x, y]).expect("the equations are in x, y and z"))
    }
}

impl Surface {
    /// The whole cylinder about the frame's axis. It is an implicit surface, and so has no parameters.
    pub fn unbounded_cylinder(frame: Frame, radius: f64) -> Result<Self, Error> {
        Elementary::cylinder(frame, radius, [0.0, 1.0])?;
        let [x, y, _] = local(&frame);
        // The divisor makes the gradient a unit vector on the surface.
        let equation = (x.powi(2) + y.powi(2) - Expr::constant(radius).powi(2)) / (2.0 * radius);
        ImplicitSurface::new(equation).map(Self::Implicit)
    }

    /// Both nappes of the cone about the frame's axis, with `radius` at height zero. It is an implicit surface, and so
    /// has no parameters.
    pub fn unbounded_cone(frame: Frame, radius: f64, half_angle: f64) -> Result<Self, Error> {
        Elementary::cone(frame, radius, half_angle, [0.0, 1.0])?;
        let [x, y, z] = local(&frame);
        let across = z * Expr::constant(half_angle).tan() + radius;
        ImplicitSurface::new(x.powi(2) + y.powi(2) - across.powi(2)).map(Self::Implicit)
    }
}

fn local(frame: &Frame) -> [Expr; 3] {
    frame.exactly_to_local(&[0, 1, 2].map(Expr::variable))
}
