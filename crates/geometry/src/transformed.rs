//! The images of shapes under a [`Transform`].

use crate::error::{Cause, Error, in_method};
use crate::unbounded::unit_part;
use crate::{
    Curve, Elementary, ElementaryKind, Frame, ImplicitCurve, ImplicitSurface, NurbsSurface, OffsetCurve, OffsetSurface,
    ParametricCurve, ParametricSurface, Point, Shape, Surface, Transform,
};
use certisect_expr::Expr;
use certisect_space::vector::{cross, scale, unit};

impl Shape {
    /// The image of the shape, rounded. See [`Curve::transformed`] and [`Surface::transformed`].
    pub fn transformed(&self, map: &Transform) -> Result<Self, Error> {
        in_method("Shape::transformed", || match self {
            Self::Point(point) => Point::new(map.point(point.position())).map(Self::Point),
            Self::Curve(curve) => curve.transformed(map).map(Self::Curve),
            Self::Surface(surface) => surface.transformed(map).map(Self::Surface),
        })
    }
}

impl Curve {
    /// The image of the curve, with the same parameter. Control points and an offset's distance are rounded, and so is
    /// the height of a level curve. Other expressions are exact.
    ///
    /// Under a map that keeps angles, an [unbounded line](Self::unbounded_line) stays one: its frame is rounded, and its
    /// parameter scaled. Under another, only its equations are left.
    ///
    /// # Errors
    ///
    /// The image is beyond the [`limits`](crate::limits), or the curve is an offset and the map distorts or tilts it.
    pub fn transformed(&self, map: &Transform) -> Result<Self, Error> {
        in_method("Curve::transformed", || {
            let keeps_floor = map.keeps_level() && map.point([0.0; 3])[2] == 0.0;
            match self {
                Self::Nurbs(curve) => {
                    let image = curve.clone().transformed(|point| map.point(point))?;
                    Ok(Self::Nurbs(if keeps_floor { image.with_dimension(curve.dimension()) } else { image }))
                }
                Self::Parametric(curve) => {
                    let (mut image, [lo, hi]) = (map.image(curve.coordinates()), curve.bounds().ranges()[2]);
                    // Only a height that is a float is known to be constant, which offsets and planar crossings need.
                    if map.keeps_level() && lo == hi {
                        image[2] = Expr::constant(map.point([0.0, 0.0, lo])[2]);
                    }
                    ParametricCurve::new(image, curve.domain()).map(Self::Parametric)
                }
                Self::Implicit(curve) if curve.is_planar() && keeps_floor => {
                    let on_floor = [Expr::variable(0), Expr::variable(1), Expr::constant(0.0)];
                    let preimage = Expr::substitute_all(&map.preimage(), &on_floor);
                    ImplicitCurve::planar(curve.equations()[0].substitute(&preimage)).map(Self::Implicit)
                }
                Self::Implicit(curve) => {
                    if let Some((frame, factor)) = curve.line.as_deref().zip(map.similarity()) {
                        let axis = map.direction(frame.axis()).map(|x| x / factor);
                        return Frame::new(map.point(frame.origin()), axis).map(Self::unbounded_line);
                    }
                    let preimage = map.preimage();
                    ImplicitCurve::new(curve.equations().each_ref().map(|f| f.substitute(&preimage)))
                        .map(Self::Implicit)
                }
                Self::Offset(curve) => {
                    let factor = similarity(map)?;
                    if !map.keeps_level() {
                        return Err(Error::new("transform", Cause::NotPlanar));
                    }
                    let side = map.determinant().signum() * map.direction([0.0, 0.0, 1.0])[2].signum();
                    OffsetCurve::new(curve.base().transformed(map)?, curve.distance() * factor * side).map(Self::Offset)
                }
            }
        })
    }
}

impl Surface {
    /// The image of the surface. Control points, frames and lengths are rounded, and expressions are exact.
    ///
    /// The parameters stay the same, except on an [`Elementary`] surface under a map that keeps angles to within 1e-12.
    /// That stays elementary: those of its parameters that are lengths are scaled, and a mirror negates v unless it is
    /// a plane. Under another map it becomes a [`ParametricSurface`], or if unbounded another plane.
    /// An unbounded cylinder or cone is likewise kept and rounded, and under another map only its equation is left.
    ///
    /// # Errors
    ///
    /// The image is beyond the [`limits`](crate::limits), or the surface is an offset and the map distorts it.
    pub fn transformed(&self, map: &Transform) -> Result<Self, Error> {
        in_method("Surface::transformed", || {
            match self {
                Self::Nurbs(surface) => {
                    let points = surface.control_points().iter().map(|&point| map.point(point)).collect();
                    let (knots, weights) =
                        ([0, 1].map(|k| surface.knots(k).to_vec()), surface.weights().map(Vec::from));
                    NurbsSurface::from_flat(surface.degree(), knots, surface.counts(), points, weights).map(Self::Nurbs)
                }
                Self::Elementary(surface) => elementary(surface, map),
                Self::Implicit(surface) => {
                    if let Some(&(kind, frame)) = surface.whole.as_deref().filter(|_| map.similarity().is_some())
                        && let Self::Elementary(image) = elementary(&unit_part(kind, frame)?, map)?
                    {
                        return Self::unbounded(image.kind(), *image.frame());
                    }
                    ImplicitSurface::new(surface.equation().substitute(&map.preimage())).map(Self::Implicit)
                }
                Self::Parametric(surface) => {
                    ParametricSurface::new(map.image(surface.coordinates()), surface.domain()).map(Self::Parametric)
                }
                Self::Offset(surface) => {
                    // A mirror turns Su × Sv round, and negating v turns it back.
                    let side = if mirror_negates_v(self) { 1.0 } else { map.determinant().signum() };
                    let distance = surface.distance() * similarity(map)? * side;
                    OffsetSurface::new(surface.base().transformed(map)?, distance).map(Self::Offset)
                }
            }
        })
    }
}

fn similarity(map: &Transform) -> Result<f64, Error> {
    map.similarity().ok_or_else(|| Error::new("transform", Cause::Distorted))
}

fn mirror_negates_v(surface: &Surface) -> bool {
    match surface {
        Surface::Offset(offset) => mirror_negates_v(offset.base()),
        Surface::Elementary(surface) => surface.kind() != ElementaryKind::Plane,
        _ => false,
    }
}

fn elementary(surface: &Elementary, map: &Transform) -> Result<Surface, Error> {
    let (frame, handedness) = (surface.frame(), map.determinant().signum());
    let origin = map.point(frame.origin());
    let Some(domain) = surface.domain() else {
        let [x, y, _] = frame.axes().map(|axis| unit(map.direction(axis)));
        return Ok(Elementary::plane(Frame::with_x_axis(origin, cross(x, y), x)?).into());
    };
    let Some(factor) = map.similarity() else {
        return ParametricSurface::new(map.image(&frame.exactly_to_model(&local_point(surface.kind()))), domain)
            .map(Surface::Parametric);
    };
    let turned = |direction| map.direction(direction).map(|x| x / factor);
    let frame = Frame::with_x_axis(origin, scale(turned(frame.axis()), handedness), turned(frame.x_axis()))?;
    let (kind, factors) = match surface.kind() {
        ElementaryKind::Plane => (ElementaryKind::Plane, [factor; 2]),
        ElementaryKind::Cylinder { radius } => {
            (ElementaryKind::Cylinder { radius: radius * factor }, [1.0, factor * handedness])
        }
        ElementaryKind::Cone { radius, half_angle } => {
            let kind = ElementaryKind::Cone { radius: radius * factor, half_angle: half_angle * handedness };
            (kind, [1.0, factor * handedness])
        }
        ElementaryKind::Sphere { radius } => (ElementaryKind::Sphere { radius: radius * factor }, [1.0, handedness]),
        ElementaryKind::Torus { major_radius, minor_radius } => {
            let [major_radius, minor_radius] = scale([major_radius, minor_radius], factor);
            (ElementaryKind::Torus { major_radius, minor_radius }, [1.0, handedness])
        }
    };
    let domain = [0, 1].map(|k| scale(domain[k], factors[k])).map(|[a, b]| [a.min(b), a.max(b)]);
    Elementary::new(kind, frame, domain).map(Surface::Elementary)
}

/// The point at (u, v) in the surface's frame.
fn local_point(kind: ElementaryKind) -> [Expr; 3] {
    let (u, v) = (Expr::variable(0), Expr::variable(1));
    let (radius, height) = match kind {
        ElementaryKind::Plane => return [u, v, Expr::constant(0.0)],
        ElementaryKind::Cylinder { radius } => (Expr::constant(radius), v),
        ElementaryKind::Cone { radius, half_angle } => (&v * Expr::constant(half_angle).tan() + radius, v),
        ElementaryKind::Sphere { radius } => (v.cos() * radius, v.sin() * radius),
        ElementaryKind::Torus { major_radius, minor_radius } => {
            (v.cos() * minor_radius + major_radius, v.sin() * minor_radius)
        }
    };
    [&radius * u.cos(), radius * u.sin(), height]
}
