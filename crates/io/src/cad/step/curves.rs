//! Points, placements and curves.

use std::f64::consts::TAU;

use nalgebra::Matrix3;

use super::entity::{File, nth};
use super::syntax::{Entity, Value};
use super::units::Units;
use crate::cad::curve::CadCurve;
use crate::cad::error::{Fault, MAX_DEGREE, Outcome};
use crate::cad::placement::{Placement, Vector, unit};
use crate::cad::turns;

/// A curve before its ends are known. A conic's placement maps the standard one of [`CadCurve`] onto it.
pub(super) enum Path {
    Line { origin: Vector, step: Vector },
    Ellipse(Placement),
    Hyperbola(Placement),
    Parabola(Placement),
    Spline(CadCurve),
}

/// Where a trimmed curve ends.
enum End {
    Parameter(f64),
    Point(Vector),
}

impl File<'_> {
    fn coordinates(&self, reference: &Value, kind: &str) -> Outcome<Vector> {
        self.visit(reference, |entity| match entity.get(1).list()? {
            [x, y, z] if entity.kind() == kind => Ok(Vector::new(x.number()?, y.number()?, z.number()?)),
            _ => Err(Fault::because(format!("expected a {kind} in space"))),
        })
    }

    pub fn point(&self, reference: &Value) -> Outcome<Vector> {
        self.coordinates(reference, "CARTESIAN_POINT")
    }

    pub fn points(&self, list: &Value) -> Outcome<Vec<Vector>> {
        list.list()?.iter().map(|point| self.point(point)).collect()
    }

    pub fn direction(&self, reference: &Value) -> Outcome<Option<Vector>> {
        (!reference.is_absent()).then(|| unit(self.coordinates(reference, "DIRECTION")?)).transpose()
    }

    pub fn vector(&self, reference: &Value) -> Outcome<Vector> {
        self.visit(reference, |vector| {
            let direction = self.direction(vector.get(1))?.ok_or_else(|| Fault::because("the direction is missing"))?;
            let length = vector.get(2).number()?;
            Ok(direction * if length == 0.0 { 1.0 } else { length })
        })
    }

    pub fn placement(&self, reference: &Value) -> Outcome<Placement> {
        self.visit(reference, |entity| match entity.kind() {
            "AXIS2_PLACEMENT_3D" | "AXIS1_PLACEMENT" => {
                let axis = self.direction(entity.get(2))?.unwrap_or(Vector::z());
                Placement::frame(self.point(entity.get(1))?, axis, self.direction(entity.get(3))?)
            }
            "CARTESIAN_TRANSFORMATION_OPERATOR_3D" => {
                // Writers disagree on how many names come first.
                let [.., first, second, origin, scale, third] = &*entity.records[0].values else {
                    return Err(Fault::because("attributes are missing"));
                };
                let axis = self.direction(third)?.unwrap_or(Vector::z());
                let mut frame = Placement::frame(self.point(origin)?, axis, self.direction(first)?)?;
                if self.direction(second)?.is_some_and(|second| second.dot(&frame.axis(1)) < 0.0) {
                    frame.linear.set_column(1, &-frame.axis(1));
                }
                Ok(frame.after(&Placement::scaling(if scale.is_absent() { 1.0 } else { scale.number()? })))
            }
            _ => Err(Fault::because("expected a placement in space")),
        })
    }

    /// With `trim` false, the trimming of a curve is left to the vertices of its edge.
    pub fn path(&self, reference: &Value, units: &Units, trim: bool) -> Outcome<Path> {
        self.visit(reference, |curve| {
            let conic = |second: usize| -> Outcome<Placement> {
                let axes = Vector::new(curve.get(2).number()?, curve.get(second).number()?, 1.0);
                let stretch = Placement { linear: Matrix3::from_diagonal(&axes), origin: Vector::zeros() };
                Ok(self.placement(curve.get(1))?.after(&stretch))
            };
            Ok(match curve.kind() {
                "LINE" => Path::Line { origin: self.point(curve.get(1))?, step: self.vector(curve.get(2))? },
                "CIRCLE" => Path::Ellipse(conic(2)?),
                "ELLIPSE" => Path::Ellipse(conic(3)?),
                "HYPERBOLA" => Path::Hyperbola(conic(3)?),
                "PARABOLA" => Path::Parabola(conic(2)?),
                "POLYLINE" => Path::Spline(CadCurve::polyline(self.points(curve.get(1))?)?),
                "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE" => {
                    self.path(curve.get(1), units, trim)?
                }
                "TRIMMED_CURVE" if trim => Path::Spline(self.trimmed_curve(curve, units)?),
                "TRIMMED_CURVE" if curve.get(4).flag()? => self.path(curve.get(1), units, false)?,
                "TRIMMED_CURVE" => self.path(curve.get(1), units, false)?.reversed(),
                "COMPOSITE_CURVE" => Path::Spline(CadCurve::chain(self.segments(curve, units)?)?),
                _ if curve.record("SURFACE_CURVE").is_some() => {
                    self.path(nth(curve.declared_by("SURFACE_CURVE", 1), 0), units, trim)?
                }
                _ if is_spline(curve, "CURVE") => Path::Spline(self.spline(curve)?),
                _ => return Err(Fault::because("this kind of curve is not supported")),
            })
        })
    }

    /// The parts of a composite curve, each in the direction of the whole.
    pub fn segments(&self, curve: &Entity, units: &Units) -> Outcome<Vec<CadCurve>> {
        let segment = |segment: &Entity| {
            let part = self.path(segment.get(2), units, true)?.bounded()?;
            Ok(if segment.get(1).flag()? { part } else { part.reversed() })
        };
        curve.get(1).list()?.iter().map(|reference| self.visit(reference, segment)).collect()
    }

    fn trimmed_curve(&self, curve: &Entity, units: &Units) -> Outcome<CadCurve> {
        let basis = self.path(curve.get(1), units, false)?;
        let prefers_numbers =
            matches!(curve.get(5), Value::Enumeration(name) if name.eq_ignore_ascii_case("PARAMETER"));
        let end = |choices: &Value| -> Outcome<End> {
            let choices = choices.list()?;
            let number = choices.iter().find_map(|choice| choice.number().ok());
            match (number, choices.iter().find(|choice| choice.id().is_some())) {
                (Some(number), point) if prefers_numbers || point.is_none() => {
                    Ok(End::Parameter(if matches!(basis, Path::Ellipse(_)) { number * units.radians } else { number }))
                }
                (_, Some(point)) => Ok(End::Point(self.point(point)?)),
                _ => Err(Fault::because("an end is neither a point nor a parameter")),
            }
        };
        let parameter = |end| match end {
            End::Parameter(value) => Ok(value),
            End::Point(point) => basis.parameter_of(point),
        };
        let forwards = curve.get(4).flag()?;
        let [first, second] = if forwards { [2, 3] } else { [3, 2] }.map(|index| curve.get(index));
        let part = match (end(first)?, end(second)?) {
            (End::Point(from), End::Point(to)) => CadCurve::chain(basis.edge(from, to, units.accuracy_in_file())?)?,
            (from, to) => basis.between(parameter(from)?, parameter(to)?)?,
        };
        Ok(if forwards { part } else { part.reversed() })
    }

    fn spline(&self, curve: &Entity) -> Outcome<CadCurve> {
        let common = curve.declared_by("B_SPLINE_CURVE", 1);
        let (degree, points) = (degree(nth(common, 0))?, self.points(nth(common, 1))?);
        let given = curve.declared_by("B_SPLINE_CURVE_WITH_KNOTS", 6);
        let knots = knots(curve, "CURVE", degree, points.len(), [nth(given, 0), nth(given, 1)])?;
        let weights = curve.record("RATIONAL_B_SPLINE_CURVE").map(|record| record.get(0).numbers()).transpose()?;
        CadCurve::new(degree, knots, points, weights)
    }
}

/// `family` is `CURVE` or `SURFACE`.
pub(super) fn is_spline(entity: &Entity, family: &str) -> bool {
    entity.records.iter().any(|record| {
        let form = record.kind.trim_end_matches("_WITH_KNOTS").strip_suffix(family);
        matches!(form, Some("B_SPLINE_" | "UNIFORM_" | "QUASI_UNIFORM_" | "BEZIER_"))
    })
}

pub(super) fn degree(value: &Value) -> Outcome<usize> {
    let degree = value.number()?;
    if degree.fract() == 0.0 && (1.0..=MAX_DEGREE as f64).contains(&degree) {
        Ok(degree as usize)
    } else {
        Err(Fault::because(format!("the degree {degree:e} is not between 1 and {MAX_DEGREE}")))
    }
}

/// The full knot vector of one direction: written out, or implied by the entity's form.
pub(super) fn knots(
    entity: &Entity,
    family: &str,
    degree: usize,
    count: usize,
    given: [&Value; 2],
) -> Outcome<Vec<f64>> {
    let has = |form: &str| entity.record(&format!("{form}_{family}")).is_some();
    let (all, spans) = (0..count + degree + 1, count.saturating_sub(degree));
    if !given[0].is_absent() {
        let (repeats, values) = (given[0].numbers()?, given[1].numbers()?);
        let whole = repeats.iter().all(|repeat| repeat.fract() == 0.0 && *repeat >= 1.0);
        if !whole || repeats.len() != values.len() || repeats.iter().sum::<f64>() != all.len() as f64 {
            return Err(Fault::because(format!(
                "the knot multiplicities do not fit {count} points of degree {degree}"
            )));
        }
        Ok(values.iter().zip(repeats).flat_map(|(&value, repeat)| vec![value; repeat as usize]).collect())
    } else if has("UNIFORM") {
        Ok(all.map(|i| i as f64 - degree as f64).collect())
    } else if has("QUASI_UNIFORM") {
        Ok(all.map(|i| i.saturating_sub(degree).min(spans) as f64).collect())
    } else if has("BEZIER") && count % degree == 1 % degree {
        Ok(all.map(|i| (i.saturating_sub(1) / degree).min(count.saturating_sub(1) / degree) as f64).collect())
    } else {
        Err(Fault::because("the knots are neither given nor implied"))
    }
}

impl Path {
    pub fn reversed(self) -> Self {
        let mirrored = |mut frame: Placement| {
            frame.linear.set_column(1, &-frame.axis(1));
            frame
        };
        match self {
            Self::Line { origin, step } => Self::Line { origin, step: -step },
            Self::Ellipse(frame) => Self::Ellipse(mirrored(frame)),
            Self::Hyperbola(frame) => Self::Hyperbola(mirrored(frame)),
            Self::Parabola(frame) => Self::Parabola(mirrored(frame)),
            Self::Spline(spline) => Self::Spline(spline.reversed()),
        }
    }

    pub fn parameter_of(&self, point: Vector) -> Outcome<f64> {
        Ok(match self {
            Self::Line { origin, step } => (point - origin).dot(step) / step.norm_squared(),
            Self::Ellipse(frame) => frame.inverse().map(|inverse| inverse.point(point)).map(|at| at.y.atan2(at.x))?,
            Self::Hyperbola(frame) => frame.inverse()?.point(point).y.asinh(),
            Self::Parabola(frame) => frame.inverse()?.point(point).y / 2.0,
            Self::Spline(spline) => spline.parameter_near(point.into()),
        })
    }

    /// On a closed curve, equal parameters mean a full turn.
    pub fn between(&self, from: f64, to: f64) -> Outcome<CadCurve> {
        match self {
            Self::Line { origin, step } => CadCurve::polyline(vec![origin + step * from, origin + step * to]),
            Self::Ellipse(frame) => turns::arc(frame, from, to),
            Self::Hyperbola(frame) => CadCurve::hyperbola(frame, from, to),
            Self::Parabola(frame) => CadCurve::parabola(frame, from, to),
            Self::Spline(spline) if from >= to => CadCurve::chain(spline.forwards(from, to)?),
            Self::Spline(spline) => spline.between(from, to),
        }
    }

    pub fn bounded(self) -> Outcome<CadCurve> {
        match self {
            Self::Spline(spline) => Ok(spline),
            Self::Ellipse(frame) => CadCurve::arc(&frame, 0.0, TAU),
            _ => Err(Fault::because("an unbounded curve stands where a bounded one is needed")),
        }
    }

    /// The part that runs forwards from `start` to `end`.
    pub fn edge(&self, start: Vector, end: Vector, accuracy: f64) -> Outcome<Vec<CadCurve>> {
        match self {
            Self::Spline(spline) => spline.edge(start, end, accuracy),
            _ => Ok(vec![self.between(self.parameter_of(start)?, self.parameter_of(end)?)?]),
        }
    }
}
