//! Exhaustive views of the enums that may grow, for sibling crates.
//!
//! A solver that matched the public enums would need a wildcard arm, and a new kind would fall through it unnoticed.
//! With these views a new kind stops each solver from compiling until it is handled. Siblings pin this crate's version.
#![allow(missing_docs)]

use crate::{Curve, Elementary, ElementaryKind, NurbsSurface, Point, Shape, Surface};

#[derive(Clone, Copy, Debug)]
pub enum KnownShape<'a> {
    Point(&'a Point),
    Curve(&'a Curve),
    Surface(&'a Surface),
}

#[derive(Clone, Copy, Debug)]
pub enum KnownSurface<'a> {
    Nurbs(&'a NurbsSurface),
    Elementary(&'a Elementary),
    /// [`Surface::equation`] gives it.
    Implicit,
    /// [`Surface::analytic`] gives it.
    Formulas,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum KnownKind {
    Plane,
    Cylinder { radius: f64 },
    Cone { radius: f64, half_angle: f64 },
    Sphere { radius: f64 },
    Torus { major_radius: f64, minor_radius: f64 },
}

#[doc(hidden)]
impl Shape {
    pub fn known(&self) -> KnownShape<'_> {
        match self {
            Self::Point(point) => KnownShape::Point(point),
            Self::Curve(curve) => KnownShape::Curve(curve),
            Self::Surface(surface) => KnownShape::Surface(surface),
        }
    }

    /// The shape's `type` in a problem file.
    pub fn type_name(&self) -> &'static str {
        match self {
            Self::Point(_) => "point",
            Self::Curve(Curve::Nurbs(_)) => "nurbs_curve",
            Self::Curve(Curve::Implicit(curve)) if curve.line.is_some() => "line",
            Self::Curve(Curve::Implicit(_)) => "implicit_curve",
            Self::Curve(Curve::Parametric(_)) => "parametric_curve",
            Self::Curve(Curve::Offset(_)) => "offset_curve",
            Self::Surface(Surface::Nurbs(_)) => "nurbs_surface",
            Self::Surface(Surface::Implicit(surface)) => {
                surface.whole.as_ref().map_or("implicit_surface", |whole| kind_name(whole.0))
            }
            Self::Surface(Surface::Parametric(_)) => "parametric_surface",
            Self::Surface(Surface::Offset(_)) => "offset_surface",
            Self::Surface(Surface::Elementary(surface)) => kind_name(surface.kind()),
        }
    }
}

fn kind_name(kind: ElementaryKind) -> &'static str {
    match kind {
        ElementaryKind::Plane => "plane",
        ElementaryKind::Cylinder { .. } => "cylinder",
        ElementaryKind::Cone { .. } => "cone",
        ElementaryKind::Sphere { .. } => "sphere",
        ElementaryKind::Torus { .. } => "torus",
    }
}

#[doc(hidden)]
impl Surface {
    pub fn known(&self) -> KnownSurface<'_> {
        match self {
            Self::Nurbs(surface) => KnownSurface::Nurbs(surface),
            Self::Elementary(surface) => KnownSurface::Elementary(surface),
            Self::Implicit(_) => KnownSurface::Implicit,
            Self::Parametric(_) | Self::Offset(_) => KnownSurface::Formulas,
        }
    }
}

#[doc(hidden)]
impl Elementary {
    #[inline]
    pub fn known(&self) -> KnownKind {
        match self.kind() {
            ElementaryKind::Plane => KnownKind::Plane,
            ElementaryKind::Cylinder { radius } => KnownKind::Cylinder { radius },
            ElementaryKind::Cone { radius, half_angle } => KnownKind::Cone { radius, half_angle },
            ElementaryKind::Sphere { radius } => KnownKind::Sphere { radius },
            ElementaryKind::Torus { major_radius, minor_radius } => KnownKind::Torus { major_radius, minor_radius },
        }
    }
}
