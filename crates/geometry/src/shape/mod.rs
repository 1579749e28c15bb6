//! Points, curves and surfaces of every representation.

pub(crate) mod offset;

use crate::error::{Error, check_point, in_method};
use crate::{
    Bounds, Elementary, ImplicitCurve, ImplicitSurface, NurbsCurve, NurbsSurface, OffsetCurve, OffsetSurface,
    ParametricCurve, ParametricSurface,
};

/// A point of the model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    position: [f64; 3],
}

impl Point {
    /// The point at an array of three coordinates, or at anything that converts to one, such as nalgebra's `Point3`.
    pub fn new(position: impl Into<[f64; 3]>) -> Result<Self, Error> {
        in_method("Point::new", || {
            let position = position.into();
            check_point(position, "position")?;
            Ok(Self { position })
        })
    }

    /// The coordinates.
    pub fn position(&self) -> [f64; 3] {
        self.position
    }
}

/// A curve of any representation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Curve {
    /// A Bézier or B-spline curve.
    Nurbs(NurbsCurve),
    /// The zeros of equations.
    Implicit(ImplicitCurve),
    /// Expressions in one parameter.
    Parametric(ParametricCurve),
    /// An offset of a planar curve.
    Offset(OffsetCurve),
}

impl Curve {
    /// The range of the parameter; none for an implicit curve.
    pub fn domain(&self) -> Option<[f64; 2]> {
        match self {
            Self::Nurbs(curve) => Some(curve.domain()),
            Self::Implicit(_) => None,
            Self::Parametric(curve) => Some(curve.domain()),
            Self::Offset(curve) => Some(curve.domain()),
        }
    }

    /// A box that is proved to hold the curve; none for an implicit curve.
    pub fn bounds(&self) -> Option<Bounds> {
        match self {
            Self::Nurbs(curve) => Some(curve.bounds()),
            Self::Implicit(_) => None,
            Self::Parametric(curve) => Some(curve.bounds()),
            Self::Offset(curve) => Some(curve.bounds()),
        }
    }

    /// The point at `t`, rounded; none for an implicit curve.
    pub fn point_at(&self, t: f64) -> Option<[f64; 3]> {
        match self {
            Self::Nurbs(curve) => Some(curve.point_at(t)),
            Self::Implicit(_) => None,
            Self::Parametric(curve) => Some(curve.point_at(t)),
            Self::Offset(curve) => Some(curve.point_at(t)),
        }
    }

    /// The point at `t` and the derivative there, rounded. An offset's derivative is a finite difference.
    pub fn derivative_at(&self, t: f64) -> Option<([f64; 3], [f64; 3])> {
        match self {
            Self::Nurbs(curve) => Some(curve.derivative_at(t)),
            Self::Implicit(_) => None,
            Self::Parametric(curve) => Some(curve.derivative_at(t)),
            Self::Offset(curve) => Some(curve.derivative_at(t)),
        }
    }
}

/// A surface of any representation. Clones are cheap.
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant)]
#[non_exhaustive]
pub enum Surface {
    /// A Bézier or B-spline surface.
    Nurbs(NurbsSurface),
    /// A plane, cylinder, cone, sphere or torus.
    Elementary(Elementary),
    /// The zeros of an equation.
    Implicit(ImplicitSurface),
    /// Expressions in two parameters.
    Parametric(ParametricSurface),
    /// An offset of a surface.
    Offset(OffsetSurface),
}

impl Surface {
    /// The ranges of u and v; none for an implicit surface or an unbounded plane, which have no parameters.
    pub fn domain(&self) -> Option<[[f64; 2]; 2]> {
        match self {
            Self::Nurbs(surface) => Some(surface.domain()),
            Self::Elementary(surface) => surface.domain(),
            Self::Implicit(_) => None,
            Self::Parametric(surface) => Some(surface.domain()),
            Self::Offset(surface) => Some(surface.domain()),
        }
    }

    /// A box that is proved to hold the surface; none if it has no parameters.
    pub fn bounds(&self) -> Option<Bounds> {
        match self {
            Self::Nurbs(surface) => Some(surface.bounds()),
            Self::Elementary(surface) => surface.bounds(),
            Self::Implicit(_) => None,
            Self::Parametric(surface) => Some(surface.bounds()),
            Self::Offset(surface) => Some(surface.bounds()),
        }
    }

    /// The point at (u, v), rounded; none if the surface has no parameters.
    pub fn point_at(&self, at: [f64; 2]) -> Option<[f64; 3]> {
        match self {
            Self::Parametric(surface) => Some(surface.point_at(at)),
            Self::Offset(surface) => Some(surface.point_at(at)),
            _ => self.derivatives_at(at).map(|(position, _)| position),
        }
    }

    /// The point at (u, v) and the derivatives by u and v, rounded. An offset's are finite differences.
    pub fn derivatives_at(&self, at: [f64; 2]) -> Option<([f64; 3], [[f64; 3]; 2])> {
        match self {
            Self::Nurbs(surface) => Some(surface.derivatives_at(at)),
            Self::Elementary(surface) => surface.domain().map(|_| surface.derivatives_at(at)),
            Self::Implicit(_) => None,
            Self::Parametric(surface) => Some(surface.derivatives_at(at)),
            Self::Offset(surface) => Some(surface.derivatives_at(at)),
        }
    }
}

/// Anything that can be intersected. Every kind of point, curve and surface converts into one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape {
    /// A point.
    Point(Point),
    /// A curve.
    Curve(Curve),
    /// A surface.
    Surface(Surface),
}

impl Shape {
    /// A box that is proved to hold the shape; none for implicit shapes and unbounded planes.
    pub fn bounds(&self) -> Option<Bounds> {
        match self {
            Self::Point(point) => Some(Bounds::point(point.position())),
            Self::Curve(curve) => curve.bounds(),
            Self::Surface(surface) => surface.bounds(),
        }
    }
}

macro_rules! convert {
    ($family:ident: $($variant:ident($kind:ty)),+) => {$(
        impl From<$kind> for $family {
            fn from(shape: $kind) -> Self {
                Self::$variant(shape)
            }
        }
    )+};
}

macro_rules! convert_through {
    ($family:ident: $($variant:ident($kind:ty)),+) => {$(
        convert!($family: $variant($kind));

        impl From<$kind> for Shape {
            fn from(shape: $kind) -> Self {
                Self::$family(shape.into())
            }
        }
    )+};
}

convert!(Shape: Point(Point), Curve(Curve), Surface(Surface));
convert_through!(Curve: Nurbs(NurbsCurve), Implicit(ImplicitCurve), Parametric(ParametricCurve), Offset(OffsetCurve));
convert_through!(Surface: Nurbs(NurbsSurface), Elementary(Elementary), Implicit(ImplicitSurface));
convert_through!(Surface: Parametric(ParametricSurface), Offset(OffsetSurface));
