//! Shapes, as objects with a `type`.

use crate::{
    Curve, Elementary, ElementaryKind, Expr, Frame, ImplicitCurve, ImplicitSurface, NurbsCurve, NurbsSurface,
    OffsetCurve, OffsetSurface, ParametricCurve, ParametricSurface, Point, Shape, Surface,
};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

type Ranges = [[f64; 2]; 2];
type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const SPACE: &[&str] = &["x", "y", "z"];

#[derive(Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case", deny_unknown_fields)]
enum Record {
    Point {
        position: [f64; 3],
    },
    NurbsCurve {
        degree: usize,
        knots: Vec<f64>,
        control_points: Points,
        #[serde(skip_serializing_if = "Option::is_none")]
        weights: Option<Vec<f64>>,
    },
    NurbsSurface {
        degree: [usize; 2],
        knots: [Vec<f64>; 2],
        control_points: Vec<Vec<[f64; 3]>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        weights: Option<Vec<Vec<f64>>>,
    },
    Line {
        origin: [f64; 3],
        axis: [f64; 3],
    },
    Plane {
        origin: [f64; 3],
        axis: [f64; 3],
        x_axis: [f64; 3],
        #[serde(skip_serializing_if = "Option::is_none")]
        domain: Option<Ranges>,
    },
    Cylinder {
        origin: [f64; 3],
        axis: [f64; 3],
        x_axis: [f64; 3],
        #[serde(skip_serializing_if = "Option::is_none")]
        domain: Option<Ranges>,
        radius: f64,
    },
    Cone {
        origin: [f64; 3],
        axis: [f64; 3],
        x_axis: [f64; 3],
        #[serde(skip_serializing_if = "Option::is_none")]
        domain: Option<Ranges>,
        radius: f64,
        half_angle: f64,
    },
    Sphere {
        origin: [f64; 3],
        axis: [f64; 3],
        x_axis: [f64; 3],
        domain: Ranges,
        radius: f64,
    },
    Torus {
        origin: [f64; 3],
        axis: [f64; 3],
        x_axis: [f64; 3],
        domain: Ranges,
        major_radius: f64,
        minor_radius: f64,
    },
    ImplicitCurve {
        equations: Vec<String>,
    },
    ImplicitSurface {
        equation: String,
    },
    ParametricCurve {
        x: String,
        y: String,
        z: String,
        domain: [f64; 2],
    },
    ParametricSurface {
        x: String,
        y: String,
        z: String,
        domain: Ranges,
    },
    OffsetCurve {
        base: Curve,
        distance: f64,
    },
    OffsetSurface {
        base: Surface,
        distance: f64,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "points that all have two or all have three coordinates")]
enum Points {
    Spatial(Vec<[f64; 3]>),
    Planar(Vec<[f64; 2]>),
}

fn text(expression: &Expr, variables: &[&str]) -> Outcome<String> {
    Ok(expression.to_text(variables).ok_or("an expression has a constant that is only enclosed, or is too long")?)
}

fn texts([x, y, z]: &[Expr; 3], variables: &[&str]) -> Outcome<[String; 3]> {
    Ok([text(x, variables)?, text(y, variables)?, text(z, variables)?])
}

fn expressions([x, y, z]: [String; 3], variables: &[&str]) -> Outcome<[Expr; 3]> {
    Ok([Expr::parse(&x, variables)?, Expr::parse(&y, variables)?, Expr::parse(&z, variables)?])
}

impl Record {
    fn new(shape: &Shape) -> Outcome<Self> {
        match shape {
            Shape::Point(point) => Ok(Self::Point { position: point.position() }),
            Shape::Curve(curve) => Self::of_curve(curve),
            Shape::Surface(surface) => Self::of_surface(surface),
        }
    }

    fn of_curve(curve: &Curve) -> Outcome<Self> {
        Ok(match curve {
            Curve::Nurbs(curve) => Self::NurbsCurve {
                degree: curve.degree(),
                knots: curve.knots().to_vec(),
                control_points: match curve.dimension() {
                    2 => Points::Planar(curve.control_points().iter().map(|&[x, y, _]| [x, y]).collect()),
                    _ => Points::Spatial(curve.control_points().to_vec()),
                },
                weights: curve.weights().map(Vec::from),
            },
            Curve::Implicit(ImplicitCurve { line: Some(frame), .. }) => {
                Self::Line { origin: frame.origin(), axis: frame.axis() }
            }
            Curve::Implicit(curve) => {
                let equations = curve.equations().iter().take(if curve.is_planar() { 1 } else { 2 });
                Self::ImplicitCurve { equations: equations.map(|f| text(f, SPACE)).collect::<Outcome<_>>()? }
            }
            Curve::Parametric(curve) => {
                let [x, y, z] = texts(curve.coordinates(), &["t"])?;
                Self::ParametricCurve { x, y, z, domain: curve.domain() }
            }
            Curve::Offset(curve) => Self::OffsetCurve { base: curve.base().clone(), distance: curve.distance() },
        })
    }

    fn of_surface(surface: &Surface) -> Outcome<Self> {
        Ok(match surface {
            Surface::Nurbs(surface) => Self::NurbsSurface {
                degree: surface.degree(),
                knots: [0, 1].map(|axis| surface.knots(axis).to_vec()),
                control_points: surface.control_points().chunks(surface.counts()[1]).map(Vec::from).collect(),
                weights: surface.weights().map(|weights| weights.chunks(surface.counts()[1]).map(Vec::from).collect()),
            },
            Surface::Elementary(surface) => Self::of_elementary(surface.kind(), surface.frame(), surface.domain()),
            Surface::Implicit(ImplicitSurface { whole: Some(whole), .. }) => {
                Self::of_elementary(whole.0, &whole.1, None)
            }
            Surface::Implicit(surface) => Self::ImplicitSurface { equation: text(surface.equation(), SPACE)? },
            Surface::Parametric(surface) => {
                let [x, y, z] = texts(surface.coordinates(), &["u", "v"])?;
                Self::ParametricSurface { x, y, z, domain: surface.domain() }
            }
            Surface::Offset(surface) => {
                Self::OffsetSurface { base: surface.base().clone(), distance: surface.distance() }
            }
        })
    }

    fn of_elementary(kind: ElementaryKind, frame: &Frame, domain: Option<Ranges>) -> Self {
        let (origin, axis, x_axis, ranges) = (frame.origin(), frame.axis(), frame.x_axis(), domain.unwrap_or_default());
        match kind {
            ElementaryKind::Plane => Self::Plane { origin, axis, x_axis, domain },
            ElementaryKind::Cylinder { radius } => Self::Cylinder { origin, axis, x_axis, domain, radius },
            ElementaryKind::Cone { radius, half_angle } => {
                Self::Cone { origin, axis, x_axis, domain, radius, half_angle }
            }
            ElementaryKind::Sphere { radius } => Self::Sphere { origin, axis, x_axis, domain: ranges, radius },
            ElementaryKind::Torus { major_radius, minor_radius } => {
                Self::Torus { origin, axis, x_axis, domain: ranges, major_radius, minor_radius }
            }
        }
    }

    fn into_shape(self) -> Outcome<Shape> {
        let elementary = |kind, [origin, axis, x_axis]: [[f64; 3]; 3], domain: Option<Ranges>| {
            let frame = Frame::with_x_axis(origin, axis, x_axis)?;
            match (domain, kind) {
                (Some(domain), _) => Elementary::new(kind, frame, domain).map(Shape::from),
                (None, ElementaryKind::Plane) => Ok(Elementary::plane(frame).into()),
                (None, _) => Surface::unbounded(kind, frame).map(Shape::from),
            }
        };
        Ok(match self {
            Self::Point { position } => Point::new(position)?.into(),
            Self::NurbsCurve { degree, knots, control_points, weights } => match control_points {
                Points::Spatial(points) => NurbsCurve::new(degree, knots, points, weights)?.into(),
                Points::Planar(points) => NurbsCurve::planar(degree, knots, points, weights)?.into(),
            },
            Self::NurbsSurface { degree, knots, control_points, weights } => {
                NurbsSurface::new(degree, knots, control_points, weights)?.into()
            }
            Self::Plane { origin, axis, x_axis, domain } => {
                elementary(ElementaryKind::Plane, [origin, axis, x_axis], domain)?
            }
            Self::Line { origin, axis } => Curve::unbounded_line(Frame::new(origin, axis)?).into(),
            Self::Cylinder { origin, axis, x_axis, domain, radius } => {
                elementary(ElementaryKind::Cylinder { radius }, [origin, axis, x_axis], domain)?
            }
            Self::Cone { origin, axis, x_axis, domain, radius, half_angle } => {
                elementary(ElementaryKind::Cone { radius, half_angle }, [origin, axis, x_axis], domain)?
            }
            Self::Sphere { origin, axis, x_axis, domain, radius } => {
                elementary(ElementaryKind::Sphere { radius }, [origin, axis, x_axis], Some(domain))?
            }
            Self::Torus { origin, axis, x_axis, domain, major_radius, minor_radius } => {
                elementary(ElementaryKind::Torus { major_radius, minor_radius }, [origin, axis, x_axis], Some(domain))?
            }
            Self::ImplicitCurve { equations } => match &equations[..] {
                [f] => ImplicitCurve::planar(Expr::parse(f, &SPACE[..2])?)?.into(),
                [f, g] => ImplicitCurve::new([Expr::parse(f, SPACE)?, Expr::parse(g, SPACE)?])?.into(),
                _ => return Err("equations: expected one in x, y or two in x, y, z".into()),
            },
            Self::ImplicitSurface { equation } => ImplicitSurface::new(Expr::parse(&equation, SPACE)?)?.into(),
            Self::ParametricCurve { x, y, z, domain } => {
                ParametricCurve::new(expressions([x, y, z], &["t"])?, domain)?.into()
            }
            Self::ParametricSurface { x, y, z, domain } => {
                ParametricSurface::new(expressions([x, y, z], &["u", "v"])?, domain)?.into()
            }
            Self::OffsetCurve { base, distance } => OffsetCurve::new(base, distance)?.into(),
            Self::OffsetSurface { base, distance } => OffsetSurface::new(base, distance)?.into(),
        })
    }
}

macro_rules! records {
    ($($kind:ident: $pattern:pat => $inner:ident,)+) => {$(
        impl Serialize for $kind {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                Record::new(&self.clone().into()).map_err(ser::Error::custom)?.serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $kind {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                match Record::deserialize(deserializer)?.into_shape().map_err(|error| de::Error::custom(format_args!("{error:#}")))? {
                    $pattern => Ok($inner),
                    #[allow(unreachable_patterns)]
                    other => Err(de::Error::invalid_value(de::Unexpected::Str(other.type_name()), &stringify!($kind))),
                }
            }
        }
    )+};
}

records! {
    Shape: shape => shape,
    Point: Shape::Point(point) => point,
    Curve: Shape::Curve(curve) => curve,
    NurbsCurve: Shape::Curve(Curve::Nurbs(curve)) => curve,
    ImplicitCurve: Shape::Curve(Curve::Implicit(curve)) => curve,
    ParametricCurve: Shape::Curve(Curve::Parametric(curve)) => curve,
    OffsetCurve: Shape::Curve(Curve::Offset(curve)) => curve,
    Surface: Shape::Surface(surface) => surface,
    NurbsSurface: Shape::Surface(Surface::Nurbs(surface)) => surface,
    Elementary: Shape::Surface(Surface::Elementary(surface)) => surface,
    ImplicitSurface: Shape::Surface(Surface::Implicit(surface)) => surface,
    ParametricSurface: Shape::Surface(Surface::Parametric(surface)) => surface,
    OffsetSurface: Shape::Surface(Surface::Offset(surface)) => surface,
}
