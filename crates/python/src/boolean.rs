//! Boolean operations, splits and primitives.

use crate::errors::{Raise, ShapeError, SolidError, at, in_file};
use crate::model::{Content, Model};
use crate::request::Request;
use crate::shape::Shape;
use crate::worker;
use certisect::boolean::{self, BooleanError, Outcome};
use certisect::brep::{self, Face};
use certisect::io::{replace_file, write_step};
use certisect::solid::{Assembly, Solid};
use certisect::{Curve, Frame, Options, Shapes};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;

/// The solids, the error bound, and for each face of each solid the operands, solids and faces that it is made of.
type Made = (Model, f64, Vec<Vec<Vec<(usize, Option<usize>, usize)>>>);
/// A piece, the index of its face, a point of it, and its error bound.
type Piece = (Model, usize, [f64; 3], f64);
/// The origin, the axis and the x axis.
type Place = ([f64; 3], [f64; 3], Option<[f64; 3]>);

/// All the solids, which may be none. With a part left out the result would be wrong.
fn solids(content: &Content) -> PyResult<&[Solid]> {
    match content.prepared.assembly() {
        Some(all) if all.solids().is_empty() && all.open_shells().is_empty() && content.skipped.is_empty() => Ok(&[]),
        _ => match content.solids()? {
            (all, left_out) if left_out.is_empty() => Ok(all.solids()),
            (_, left_out) => Err(SolidError::new_err(left_out[0].clone())),
        },
    }
}

fn faces(content: &Content, name: &str) -> PyResult<Vec<Face>> {
    if let Some(item) = content.skipped.first() {
        return Err(ShapeError::new_err(at(name, format_args!("cannot read {item}"))));
    } else if let Some(assembly) = content.prepared.assembly() {
        return Ok(assembly.model().or_raise()?.faces().to_vec());
    }
    let face = |(index, shape): (usize, &certisect::Shape)| match shape {
        certisect::Shape::Surface(surface) => Ok(Face::new(format!("shape {index}"), surface.clone())),
        _ => Err(ShapeError::new_err(at(name, format_args!("shape {index} is no surface")))),
    };
    content.prepared.to_shapes().iter().enumerate().map(face).collect()
}

fn made(outcome: Outcome) -> PyResult<Made> {
    let of_face = |solid: usize, face: usize| {
        outcome.origins(solid, face).into_iter().flatten().map(|it| (it.operand(), it.solid(), it.face())).collect()
    };
    let of_solid =
        |(index, solid): (usize, &Solid)| (0..solid.faces().len()).map(|face| of_face(index, face)).collect();
    let (origins, error_bound) = (outcome.solids().iter().enumerate().map(of_solid).collect(), outcome.error_bound());
    Ok((Model::of_source(&outcome.into(), Vec::new(), 0)?, error_bound, origins))
}

/// `b` is the cutter of a split, and means nothing to an imprint.
#[pyfunction]
pub fn operate(py: Python, operation: String, a: &Model, b: &Model, keywords: &Bound<PyDict>) -> PyResult<Made> {
    let (a, b) = (a.0.clone(), b.0.clone());
    Request::new(keywords, Options::new())?.run(py, move |options| {
        let first = solids(&a)?;
        let outcome = match operation.as_str() {
            "union" => boolean::union(first, solids(&b)?, options),
            "difference" => boolean::difference(first, solids(&b)?, options),
            "common" => boolean::common(first, solids(&b)?, options),
            "split" => boolean::split(first, &faces(&b, "cutter")?, options),
            _ => boolean::imprint(first, options),
        };
        made(outcome.or_raise()?)
    })
}

#[pyfunction]
pub fn trim(py: Python, a: &Model, b: &Model, keywords: &Bound<PyDict>) -> PyResult<Vec<Piece>> {
    let (a, b) = (a.0.clone(), b.0.clone());
    Request::new(keywords, Options::new())?.run(py, move |options| {
        let pieces = boolean::trim(&faces(&a, "faces")?, &faces(&b, "cutter")?, options).or_raise()?;
        let model =
            |face: &Face| Model::of_source(&Assembly::new(&brep::Model::new(vec![face.clone()])), Vec::new(), 0);
        pieces
            .iter()
            .map(|piece| Ok((model(piece.face())?, piece.origin(), piece.position(), piece.error_bound())))
            .collect()
    })
}

/// Unused measures are zero.
#[pyfunction]
pub fn primitive(
    py: Python,
    kind: String,
    place: Place,
    measures: [f64; 3],
    profile: Vec<Vec<PyRef<Shape>>>,
) -> PyResult<Model> {
    let (origin, axis, x_axis) = place;
    let frame = x_axis.map_or_else(|| Frame::new(origin, axis), |x| Frame::with_x_axis(origin, axis, x)).or_raise()?;
    let curve = |shape: &PyRef<Shape>| match &*shape.0 {
        certisect::Shape::Curve(curve) => Ok(curve.clone()),
        _ => Err(ShapeError::new_err(at("profile", "only curves make a loop"))),
    };
    let profile =
        profile.iter().map(|curves| curves.iter().map(curve).collect()).collect::<PyResult<Vec<Vec<Curve>>>>()?;
    worker::run(py, 0, move |_| {
        let [first, second, third] = measures;
        let solid = match kind.as_str() {
            "cuboid" => boolean::cuboid(frame, measures),
            "cylinder" => boolean::cylinder(frame, first, second),
            "cone" => boolean::cone(frame, [first, second], third),
            "sphere" => boolean::sphere(frame, first),
            "torus" => boolean::torus(frame, first, second),
            "extrusion" => boolean::extrusion(frame, &profile, first),
            _ => boolean::revolution(frame, &profile, first),
        };
        Model::of_source(&solid.or_raise()?.into(), Vec::new(), 0)
    })
}

#[pyfunction]
pub fn save_solids(py: Python, model: &Model, path: PathBuf) -> PyResult<()> {
    let solids = solids(&model.0)?;
    py.detach(|| replace_file(&path, |out| write_step(solids, out))).or_else(|error| {
        match error.downcast::<BooleanError>() {
            Ok(refusal) => Err(refusal).or_raise(),
            Err(error) => Err(in_file(&path, error)),
        }
    })
}
