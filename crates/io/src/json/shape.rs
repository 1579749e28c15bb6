//! Shapes from JSON objects.

use super::value::{JsonCause, Object, Result, Value};
use certisect_geometry::{
    Elementary, ElementaryKind, Expr, Frame, ImplicitCurve, ImplicitSurface, NurbsCurve, NurbsSurface, OffsetCurve,
    OffsetSurface, ParametricCurve, ParametricSurface, Point, Shape, limits,
};
use std::f64::consts::{FRAC_PI_2, TAU};

/// Each type of shape, and its fields.
const TYPES: [(&str, &[&str]); 16] = [
    ("point", &["position"]),
    ("bezier_curve", &["control_points", "weights"]),
    ("bezier_surface", &["control_points", "weights"]),
    ("nurbs_curve", &["degree", "knots", "control_points", "weights"]),
    ("nurbs_surface", &["degree", "knots", "control_points", "weights"]),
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
            NOTES.contains(&key) || key.starts_with(['_', '$']) || (alone && SETTINGS.contains(&key))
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
            _ => elementary(object, kind)?,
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
            if planar {
                NurbsCurve::planar(degree, knots, flat(points), weights)
            } else {
                NurbsCurve::new(degree, knots, points, weights)
            }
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
        let knots = object.required("knots", |pair| pair.array(|list| self.numbers(list)))?;
        Ok(NurbsSurface::new(degree, knots, points, weights).map(Shape::from))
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
type Built = std::result::Result<Shape, certisect_geometry::Error>;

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
    let origin = object.optional("origin", point)?.unwrap_or([0.0; 3]);
    let axis = object.optional("axis", point)?.unwrap_or([0.0, 0.0, 1.0]);
    let frame = match object.optional("x_axis", point)? {
        Some(x_axis) => Frame::with_x_axis(origin, axis, x_axis),
        None => Frame::new(origin, axis),
    };
    let surface = match object.optional("domain", rectangle)?.or(whole) {
        Some(domain) => frame.and_then(|frame| Elementary::new(kind, frame, domain)),
        None if kind == ElementaryKind::Plane => frame.map(Elementary::plane),
        None => return Err(object.value.error(JsonCause::Missing("domain"))),
    };
    Ok(surface.map(Shape::from))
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
