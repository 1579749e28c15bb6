//! Shapes from JSON objects.

use super::value::{JsonCause, Object, Result, Value};
use certisect_geometry::{
    Curve, Elementary, ElementaryKind, Expr, Frame, ImplicitCurve, ImplicitSurface, KnotVector, NurbsCurve,
    NurbsSurface, OffsetCurve, OffsetSurface, ParametricCurve, ParametricSurface, Point, Shape, Surface, Transform,
    limits,
};
use std::f64::consts::{FRAC_PI_2, TAU};

/// Each type of shape, and its fields.
const TYPES: [(&str, &[&str]); 22] = [
    ("point", &["position"]),
    ("bezier_curve", &["control_points", "weights"]),
    ("bezier_surface", &["control_points", "weights"]),
    ("nurbs_curve", &["degree", "knots", "control_points", "weights", "periodic"]),
    ("nurbs_surface", &["degree", "knots", "control_points", "weights", "periodic"]),
    ("line", &["start", "end", "origin", "axis"]),
    ("ray", &["origin", "direction", "length"]),
    ("circle", &["radius", "origin", "axis", "x_axis", "domain"]),
    ("ellipse", &["radii", "origin", "axis", "x_axis", "domain"]),
    ("extrusion", &["profile", "direction"]),
    ("revolution", &["profile", "origin", "axis", "angle"]),
    ("plane", &["origin", "axis", "x_axis", "domain"]),
    ("cylinder", &["radius", "origin", "axis", "x_axis", "domain"]),
    ("cone", &["radius", "half_angle", "origin", "axis", "x_axis", "domain"]),
    ("sphere", &["radius", "origin", "axis", "x_axis", "domain"]),
    ("torus", &["major_radius", "minor_radius", "origin", "axis", "x_axis", "domain"]),
    ("implicit_surface", &["equation"]),
    ("implicit_curve", &["equations"]),
    ("parametric_curve", &["x", "y", "z", "domain"]),
    ("parametric_surface", &["x", "y", "z", "domain"]),
    ("offset_curve", &["base", "distance"]),
    ("offset_surface", &["base", "distance"]),
];

/// Fields that any shape may have, whatever their values.
const NOTES: [&str; 4] = ["name", "id", "metadata", "expect"];

/// The field that moves a shape of any type.
const TRANSFORM: &str = "transform";

/// Fields of a problem, which a file that holds one shape may have too.
const SETTINGS: [&str; 3] = ["tolerance", "gap", "box"];

/// A count over the whole file, which keeps many small shapes from filling the memory.
struct Allowance {
    what: &'static str,
    limit: usize,
    used: usize,
}

impl Allowance {
    fn spend(&mut self, amount: usize, place: &Value) -> Result<()> {
        self.used += amount;
        if self.used <= self.limit {
            Ok(())
        } else {
            Err(place.error(JsonCause::Limit { what: self.what, limit: self.limit }))
        }
    }
}

pub(super) struct ShapeReader {
    shapes: Allowance,
    points: Allowance,
    numbers: Allowance,
    characters: Allowance,
}

impl ShapeReader {
    pub fn new() -> Self {
        let allowance = |what, limit| Allowance { what, limit, used: 0 };
        Self {
            shapes: allowance("shapes in one file", 200_000),
            points: allowance("control points in one file", 2 * limits::CONTROL_POINTS),
            numbers: allowance("knots and weights in one file", 4 * limits::CONTROL_POINTS),
            characters: allowance("characters of expressions in one file", 1_000_000),
        }
    }

    /// Reads a shape and its name, which is empty if it has none. A shape `alone` in its file may carry settings.
    pub fn named(&mut self, value: Value, alone: bool) -> Result<(Shape, String)> {
        let object = value.object("a shape")?;
        let name = object.optional("name", |name| name.string_or_digits())?;
        Ok((self.shape(&object, alone, 0)?, name.unwrap_or_default()))
    }

    fn shape(&mut self, object: &Object, alone: bool, offsets: usize) -> Result<Shape> {
        self.shapes.spend(1, object.value)?;
        let (kind, fields) = object.required("type", |value| {
            let name = value.string()?;
            let unknown = || value.unexpected(format_args!("one of {}", TYPES.map(|(kind, _)| kind).join(", ")));
            TYPES.into_iter().find(|(kind, _)| *kind == name).ok_or_else(unknown)
        })?;
        object.only(fields, |key| {
            key == TRANSFORM
                || NOTES.contains(&key)
                || key.starts_with(['_', '$'])
                || (alone && SETTINGS.contains(&key))
        })?;
        let built = match kind {
            "point" => Point::new(object.required("position", point)?).map(Shape::from),
            "bezier_curve" | "nurbs_curve" => self.spline_curve(object, kind == "bezier_curve")?,
            "bezier_surface" | "nurbs_surface" => self.spline_surface(object, kind == "bezier_surface")?,
            "implicit_surface" => {
                let equation = object.required("equation", |text| self.expression(text, &["x", "y", "z"]))?;
                ImplicitSurface::new(equation).map(Shape::from)
            }
            "implicit_curve" => object.required("equations", |list| self.implicit_curve(list))?,
            "parametric_curve" => {
                ParametricCurve::new(self.coordinates(object, &["t"])?, object.required("domain", range)?)
                    .map(Shape::from)
            }
            "parametric_surface" => {
                let coordinates = self.coordinates(object, &["u", "v"])?;
                ParametricSurface::new(coordinates, object.required("domain", rectangle)?).map(Shape::from)
            }
            "offset_curve" | "offset_surface" => self.offset(object, kind == "offset_curve", offsets + 1)?,
            "line" => line(object)?,
            "ray" => {
                let (origin, direction) = (object.required("origin", point)?, object.required("direction", point)?);
                Curve::ray(origin, direction, object.required("length", |value| value.number())?).map(Shape::from)
            }
            "circle" | "ellipse" => conic(object, kind == "circle")?,
            "extrusion" | "revolution" => self.swept(object, kind == "extrusion")?,
            _ => elementary(object, kind)?,
        };
        let built = match object.optional(TRANSFORM, transform)? {
            Some(map) => built.and_then(|shape| shape.transformed(&map)),
            None => built,
        };
        built.map_err(|error| object.value.invalid(error))
    }

    fn numbers(&mut self, list: Value) -> Result<Vec<f64>> {
        list.list(|value| self.numbers.spend(1, &value).and_then(|()| value.number()))
    }

    /// Reads a list of points, and clears `planar` if one has three coordinates.
    fn points(&mut self, list: Value, planar: &mut bool) -> Result<Vec<[f64; 3]>> {
        let mut first = None;
        list.list(|value| {
            self.points.spend(1, &value)?;
            let (point, dimension) = coordinates(value)?;
            *planar &= dimension == 2;
            // A coordinate left out by mistake must not become zero.
            match *first.get_or_insert(dimension) {
                first if first == dimension => Ok(point),
                first => Err(value.unexpected(format_args!("{first} coordinates, like the points before"))),
            }
        })
    }

    fn spline_curve(&mut self, object: &Object, bezier: bool) -> Result<Built> {
        let mut planar = true;
        let points = object.required("control_points", |list| self.points(list, &mut planar))?;
        let weights = object.optional("weights", |list| self.numbers(list))?;
        let flat = |points: Vec<[f64; 3]>| points.into_iter().map(|[x, y, _]| [x, y]).collect();
        let curve = if bezier {
            if planar { NurbsCurve::planar_bezier(flat(points), weights) } else { NurbsCurve::bezier(points, weights) }
        } else {
            let degree = object.required("degree", |value| value.count())?;
            let knots = object.required("knots", |list| self.numbers(list))?;
            let is_periodic = object.optional("periodic", |value| value.flag())?.unwrap_or(false);
            let knots = KnotVector::of_format(knots, is_periodic, degree, points.len());
            let curve = NurbsCurve::from_knots(degree, knots, points, weights);
            curve.map(|curve| curve.with_dimension(if planar { 2 } else { 3 }))
        };
        Ok(curve.map(Shape::from))
    }

    fn spline_surface(&mut self, object: &Object, bezier: bool) -> Result<Built> {
        let points = object.required("control_points", |net| net.list(|row| self.points(row, &mut false)))?;
        let weights = object.optional("weights", |net| net.list(|row| self.numbers(row)))?;
        if bezier {
            return Ok(NurbsSurface::bezier(points, weights).map(Shape::from));
        }
        let degree = object.required("degree", |pair| pair.array(|value| value.count()))?;
        let [u, v] = object.required("knots", |pair| pair.array(|list| self.numbers(list)))?;
        let periodic = object.optional("periodic", |pair| pair.array(|value| value.flag()))?.unwrap_or([false; 2]);
        let u = KnotVector::of_format(u, periodic[0], degree[0], points.len());
        let v = KnotVector::of_format(v, periodic[1], degree[1], points.first().map_or(0, Vec::len));
        let given = points.iter().map(Vec::len).sum();
        self.charged(NurbsSurface::from_knots(degree, [u, v], points, weights).map(Surface::from), given, object)
    }

    /// Counts the control points that a surface has beyond those that the file gives.
    fn charged(&mut self, built: Built<Surface>, given: usize, object: &Object) -> Result<Built> {
        if let Ok(Surface::Nurbs(surface)) = &built {
            self.points.spend(surface.control_points().len() - given, object.value)?;
        }
        Ok(built.map(Shape::from))
    }

    fn swept(&mut self, object: &Object, is_extrusion: bool) -> Result<Built> {
        let profile = object.required("profile", |value| {
            let profile = value.object("a curve")?;
            // Shapes that hold others are refused unread, so that nothing nests without limit.
            let is_simple = !profile.has("profile") && !profile.has("base");
            match is_simple.then(|| self.shape(&profile, false, 0)).transpose()? {
                Some(Shape::Curve(curve)) => Ok(curve),
                _ => Err(value.unexpected("a spline, a line, a conic or a parametric curve")),
            }
        })?;
        let surface = if is_extrusion {
            Surface::extrusion(&profile, object.required("direction", point)?)
        } else {
            let angle = object.optional("angle", |value| value.number())?.unwrap_or(TAU);
            frame(object)?.and_then(|frame| Surface::revolution(&profile, frame, angle))
        };
        let given = if let Curve::Nurbs(curve) = &profile { curve.control_points().len() } else { 0 };
        self.charged(surface, given, object)
    }

    fn expression(&mut self, value: Value, variables: &[&str]) -> Result<Expr> {
        let text = value.string_or_digits()?;
        self.characters.spend(text.len(), &value)?;
        Expr::parse(&text, variables).map_err(|error| value.error(JsonCause::Expression(error)))
    }

    fn implicit_curve(&mut self, list: Value) -> Result<Built> {
        let curve = match list.list(|_| Ok(()))?.len() {
            1 => {
                let [equation] = list.array(|text| self.expression(text, &["x", "y"]))?;
                ImplicitCurve::planar(equation)
            }
            2 => ImplicitCurve::new(list.array(|text| self.expression(text, &["x", "y", "z"]))?),
            _ => return Err(list.unexpected("one equation in x, y or two in x, y, z")),
        };
        Ok(curve.map(Shape::from))
    }

    fn coordinates(&mut self, object: &Object, variables: &[&str]) -> Result<[Expr; 3]> {
        let x = object.required("x", |text| self.expression(text, variables))?;
        let y = object.required("y", |text| self.expression(text, variables))?;
        let z = object.optional("z", |text| self.expression(text, variables))?;
        Ok([x, y, z.unwrap_or_else(|| Expr::constant(0.0))])
    }

    fn offset(&mut self, object: &Object, of_curve: bool, offsets: usize) -> Result<Built> {
        if offsets > limits::OFFSET_DEPTH {
            return Err(object.value.error(JsonCause::Limit { what: "nested offsets", limit: limits::OFFSET_DEPTH }));
        }
        let distance = object.required("distance", |value| value.number())?;
        object.required("base", |base| match self.shape(&base.object("a shape")?, false, offsets)? {
            Shape::Curve(curve) if of_curve => Ok(OffsetCurve::new(curve, distance).map(Shape::from)),
            Shape::Surface(surface) if !of_curve => Ok(OffsetSurface::new(surface, distance).map(Shape::from)),
            _ => Err(base.unexpected(if of_curve { "a curve" } else { "a surface" })),
        })
    }
}

/// What a constructor made of fields that were well formed.
type Built<T = Shape> = std::result::Result<T, certisect_geometry::Error>;

fn elementary(object: &Object, kind: &str) -> Result<Built> {
    let number = |name| object.required(name, |value| value.number());
    let turn = [0.0, TAU];
    let (kind, whole) = match kind {
        "cylinder" => (ElementaryKind::Cylinder { radius: number("radius")? }, None),
        "cone" => (ElementaryKind::Cone { radius: number("radius")?, half_angle: number("half_angle")? }, None),
        "sphere" => (ElementaryKind::Sphere { radius: number("radius")? }, Some([turn, [-FRAC_PI_2, FRAC_PI_2]])),
        "torus" => {
            let (major_radius, minor_radius) = (number("major_radius")?, number("minor_radius")?);
            (ElementaryKind::Torus { major_radius, minor_radius }, Some([turn, turn]))
        }
        _ => (ElementaryKind::Plane, None),
    };
    let (frame, domain) = (frame(object)?, object.optional("domain", rectangle)?.or(whole));
    let surface = frame.and_then(|frame| match (domain, kind) {
        (Some(domain), _) => Elementary::new(kind, frame, domain).map(Surface::from),
        (None, ElementaryKind::Cylinder { radius }) => Surface::unbounded_cylinder(frame, radius),
        (None, ElementaryKind::Cone { radius, half_angle }) => Surface::unbounded_cone(frame, radius, half_angle),
        (None, _) => Ok(Elementary::plane(frame).into()),
    });
    Ok(surface.map(Shape::from))
}

fn frame(object: &Object) -> Result<Built<Frame>> {
    let origin = object.optional("origin", point)?.unwrap_or([0.0; 3]);
    let axis = object.optional("axis", point)?.unwrap_or([0.0, 0.0, 1.0]);
    Ok(match object.optional("x_axis", point)? {
        Some(x_axis) => Frame::with_x_axis(origin, axis, x_axis),
        None => Frame::new(origin, axis),
    })
}

fn line(object: &Object) -> Result<Built> {
    let line = match [["start", "end"], ["origin", "axis"]].map(|names| names.iter().any(|name| object.has(name))) {
        [true, true] => return Err(object.value.unexpected("either start and end, or origin and axis")),
        [false, true] => frame(object)?.map(Curve::unbounded_line),
        [_, false] => Curve::line(object.required("start", point)?, object.required("end", point)?),
    };
    Ok(line.map(Shape::from))
}

fn conic(object: &Object, is_circle: bool) -> Result<Built> {
    let radii = if is_circle {
        [object.required("radius", |value| value.number())?; 2]
    } else {
        object.required("radii", range)?
    };
    let (frame, angles) = (frame(object)?, object.optional("domain", range)?);
    let whole = frame.and_then(|frame| {
        if is_circle { Curve::circle(frame, radii[0]) } else { Curve::ellipse(frame, radii) }
            .map(|whole| (frame, whole))
    });
    match (whole, angles) {
        // Only the angles can be wrong by now, and the file calls them the domain.
        (Ok((frame, _)), Some(angles)) => object.required("domain", |domain| {
            let arc = Curve::arc(frame, radii, angles);
            arc.map(|arc| Ok(arc.into())).map_err(|error| domain.error(JsonCause::Shape(error.cause().clone())))
        }),
        (whole, _) => Ok(whole.map(|(_, whole)| whole.into())),
    }
}

fn transform(value: Value) -> Result<Transform> {
    match value.list(|row| row.array(|entry| entry.number()))?[..] {
        [x, y, z] | [x, y, z, [0.0, 0.0, 0.0, 1.0]] => {
            Transform::new([x, y, z]).map_err(|error| value.error(JsonCause::Shape(error.cause().clone())))
        }
        _ => Err(value.unexpected("three rows of a matrix, and perhaps [0, 0, 0, 1]")),
    }
}

/// A point, and how many coordinates it was given.
fn coordinates(value: Value) -> Result<([f64; 3], usize)> {
    let numbers = if value.is_list() { value.list(|value| value.number())? } else { Vec::new() };
    match numbers[..] {
        [x, y] => Ok(([x, y, 0.0], 2)),
        [x, y, z] => Ok(([x, y, z], 3)),
        _ => Err(value.unexpected("a list of 2 or 3 coordinates")),
    }
}

fn point(value: Value) -> Result<[f64; 3]> {
    coordinates(value).map(|(point, _)| point)
}

pub(super) fn range(value: Value) -> Result<[f64; 2]> {
    value.array(|end| end.number())
}

fn rectangle(value: Value) -> Result<[[f64; 2]; 2]> {
    value.array(range)
}
