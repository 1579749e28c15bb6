//! One point, curve or surface.

use crate::arrays::{Array, Floats, rows};
use crate::errors::{Raise, ShapeError, at};
use certisect::io::Problem;
use certisect::{
    Cause, Curve, Frame, KnotVector, NurbsCurve, NurbsSurface, OffsetCurve, OffsetSurface, Surface, Transform,
};
use pyo3::prelude::*;
use std::sync::Arc;

const NOWHERE: [f64; 3] = [f64::NAN; 3];

#[pyclass(frozen, module = "certisect._core")]
pub struct Shape(pub Arc<certisect::Shape>);

pub fn wrap(shape: impl Into<certisect::Shape>) -> Shape {
    Shape(Arc::new(shape.into()))
}

/// The degree, the knots and the number of control points in each direction; the control points; the weights.
type Net = (Vec<(usize, Floats, usize)>, Floats, Option<Floats>);

/// The degree, the knots, and whether they are periodic.
type Direction = (usize, Array, bool);

fn knot_vector(py: Python, (degree, knots, is_periodic): &Direction, count: usize) -> PyResult<KnotVector> {
    Ok(KnotVector::of_format(knots.to_vec(py)?, *is_periodic, *degree, count))
}

fn lacks(what: &str) -> PyErr {
    ShapeError::new_err(format!("the shape is not {what}"))
}

impl Shape {
    fn curve(&self) -> PyResult<&Curve> {
        if let certisect::Shape::Curve(curve) = &*self.0 { Ok(curve) } else { Err(lacks("a curve")) }
    }

    pub fn surface(&self) -> PyResult<&Surface> {
        if let certisect::Shape::Surface(surface) = &*self.0 { Ok(surface) } else { Err(lacks("a surface")) }
    }

    pub fn spline(&self) -> PyResult<&NurbsCurve> {
        if let Curve::Nurbs(curve) = self.curve()? { Ok(curve) } else { Err(lacks("a spline")) }
    }

    fn check_parameters(&self) -> PyResult<()> {
        self.domain().map(drop).ok_or_else(|| ShapeError::new_err(Cause::NoParameters.to_string()))
    }
}

#[pymethods]
impl Shape {
    #[staticmethod]
    fn from_json(text: &str) -> PyResult<Self> {
        let problem = Problem::from_json(text).map_err(|error| ShapeError::new_err(at(error.path(), error.cause())))?;
        Ok(wrap(problem.a()[0].clone()))
    }

    /// Without a direction it is a Bézier curve.
    #[staticmethod]
    fn spline_curve(py: Python, points: Array, weights: Option<Array>, direction: Option<Direction>) -> PyResult<Self> {
        let dimension = if points.shape().last() == Some(&2) { 2 } else { 3 };
        let point = |x: &[f64]| [x[0], x[1], x.get(2).copied().unwrap_or(0.0)];
        let points: Vec<_> = points.to_vec(py)?.chunks_exact(dimension).map(point).collect();
        let weights = weights.map(|weights| weights.to_vec(py)).transpose()?;
        let curve = match direction {
            Some(own) => NurbsCurve::from_knots(own.0, knot_vector(py, &own, points.len())?, points, weights),
            None => NurbsCurve::bezier(points, weights),
        };
        Ok(wrap(curve.or_raise()?.with_dimension(dimension)))
    }

    #[staticmethod]
    fn spline_surface(
        py: Python,
        points: Array,
        weights: Option<Array>,
        directions: Option<(Direction, Direction)>,
    ) -> PyResult<Self> {
        let columns = points.shape().get(1).copied().unwrap_or(0);
        let net: Vec<_> = rows::<3>(py, &points)?.chunks(columns.max(1)).map(Vec::from).collect();
        let weights = weights.map(|weights| weights.to_vec(py)).transpose()?;
        let weights = weights.map(|weights| weights.chunks(columns.max(1)).map(Vec::from).collect());
        let surface = match directions {
            Some((u, v)) => {
                let knots = [knot_vector(py, &u, net.len())?, knot_vector(py, &v, columns)?];
                NurbsSurface::from_knots([u.0, v.0], knots, net, weights)
            }
            None => NurbsSurface::bezier(net, weights),
        };
        surface.or_raise().map(wrap)
    }

    fn to_json(&self) -> PyResult<String> {
        serde_json::to_string(&*self.0).map_err(|error| ShapeError::new_err(error.to_string()))
    }

    /// Reads what `to_json` wrote, without the limits of files.
    #[staticmethod]
    fn restore(text: &str) -> PyResult<Self> {
        serde_json::from_str::<certisect::Shape>(text).map(wrap).map_err(|error| ShapeError::new_err(error.to_string()))
    }

    fn type_name(&self) -> &'static str {
        self.0.type_name()
    }

    fn bounds(&self) -> Option<[[f64; 2]; 3]> {
        self.0.bounds().map(|bounds| bounds.ranges())
    }

    fn domain(&self) -> Option<Vec<[f64; 2]>> {
        match &*self.0 {
            certisect::Shape::Curve(curve) => curve.domain().map(|range| vec![range]),
            certisect::Shape::Surface(surface) => surface.domain().map(Vec::from),
            _ => None,
        }
    }

    fn net(&self) -> PyResult<Net> {
        let floats = |values: &[f64]| Floats(values.to_vec());
        match &*self.0 {
            certisect::Shape::Curve(Curve::Nurbs(curve)) => {
                let points = curve.control_points().iter().flat_map(|point| &point[..curve.dimension()]).copied();
                let direction = (curve.degree(), floats(curve.knots()), curve.control_points().len());
                Ok((vec![direction], Floats(points.collect()), curve.weights().map(floats)))
            }
            certisect::Shape::Surface(Surface::Nurbs(surface)) => {
                let directions = [0, 1].map(|k| (surface.degree()[k], floats(surface.knots(k)), surface.counts()[k]));
                Ok((directions.into(), floats(surface.control_points().as_flattened()), surface.weights().map(floats)))
            }
            _ => Err(lacks("a spline")),
        }
    }

    /// The derivatives of one order: one for each parameter of a curve, and `order` + 1 for each pair of a surface.
    fn derivatives(&self, py: Python, parameters: Array, order: usize) -> PyResult<Floats> {
        self.check_parameters()?;
        let parameters = parameters.to_vec(py)?;
        let of_curve = |curve: &Curve, t: f64| match order {
            0 => curve.point_at(t),
            1 => curve.derivative_at(t).map(|(_, slope)| slope),
            _ => curve.second_derivative_at(t),
        };
        let vectors: Vec<[f64; 3]> = py.detach(|| match &*self.0 {
            certisect::Shape::Curve(curve) => parameters.iter().filter_map(|&t| of_curve(curve, t)).collect(),
            certisect::Shape::Surface(surface) => {
                let pairs = parameters.as_chunks().0.iter().copied();
                match order {
                    0 => pairs.filter_map(|at| surface.point_at(at)).collect(),
                    1 => pairs.filter_map(|at| surface.derivatives_at(at)).flat_map(|(_, slopes)| slopes).collect(),
                    _ => pairs.filter_map(|at| surface.second_derivatives_at(at)).flatten().collect(),
                }
            }
            _ => Vec::new(),
        });
        Ok(vectors.into())
    }

    fn normals(&self, py: Python, parameters: Array) -> PyResult<Floats> {
        self.check_parameters()?;
        let (surface, pairs) = (self.surface()?, rows::<2>(py, &parameters)?);
        Ok(py.detach(|| Vec::from_iter(pairs.into_iter().map(|at| surface.normal_at(at).unwrap_or(NOWHERE)))).into())
    }

    fn flatten(&self, py: Python, tolerance: f64) -> PyResult<Floats> {
        let curve = self.spline()?;
        py.detach(|| curve.flatten(tolerance)).or_raise().map(Floats)
    }

    fn transformed(&self, matrix: [[f64; 4]; 3]) -> PyResult<Self> {
        self.0.transformed(&Transform::new(matrix).or_raise()?).or_raise().map(wrap)
    }

    fn part(&self, ranges: Vec<[f64; 2]>) -> PyResult<Self> {
        match ranges[..] {
            [u, v] => self.surface()?.part([u, v]).or_raise().map(wrap),
            [range] => self.curve()?.part(range).or_raise().map(wrap),
            _ => Err(lacks("of that dimension")),
        }
    }

    fn split(&self, axis: usize, parameter: f64) -> PyResult<[Self; 2]> {
        match self.curve() {
            Ok(curve) => Ok(curve.split(parameter).or_raise()?.map(wrap)),
            Err(_) => Ok(self.surface()?.split(axis, parameter).or_raise()?.map(wrap)),
        }
    }

    fn with_knots(&self, py: Python, axis: usize, knots: Array) -> PyResult<Self> {
        match (&*self.0, knots.to_vec(py)?) {
            (certisect::Shape::Curve(Curve::Nurbs(curve)), knots) => curve.with_knots(&knots).or_raise().map(wrap),
            (certisect::Shape::Surface(Surface::Nurbs(net)), knots) => {
                net.with_knots(axis, &knots).or_raise().map(wrap)
            }
            _ => Err(lacks("a spline")),
        }
    }

    fn offset(&self, distance: f64) -> PyResult<Self> {
        match self.curve() {
            Ok(curve) => OffsetCurve::new(curve.clone(), distance).or_raise().map(wrap),
            Err(_) => OffsetSurface::new(self.surface()?.clone(), distance).or_raise().map(wrap),
        }
    }

    fn extruded(&self, direction: [f64; 3]) -> PyResult<Self> {
        Surface::extrusion(self.curve()?, direction).or_raise().map(wrap)
    }

    fn revolved(&self, origin: [f64; 3], axis: [f64; 3], angle: f64) -> PyResult<Self> {
        Surface::revolution(self.curve()?, Frame::new(origin, axis).or_raise()?, angle).or_raise().map(wrap)
    }
}

/// The matrix of a rotation, a scaling or a reflection.
#[pyfunction]
pub fn motion(kind: &str, origin: [f64; 3], axis: [f64; 3], amount: f64) -> PyResult<[[f64; 4]; 3]> {
    let map = match kind {
        "rotation" => Transform::rotation(origin, axis, amount),
        "scaling" => Transform::scaling(origin, amount),
        _ => Transform::reflection(origin, axis),
    };
    Ok(map.or_raise()?.matrix())
}
