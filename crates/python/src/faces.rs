//! Models from the surfaces and the boundaries that other packages give.

use crate::errors::ShapeError;
use crate::model::Model;
use crate::shape::Shape;
use crate::worker;
use certisect::brep::{self, Body, Boundary, Face, Outline, Sense};
use certisect::solid::Assembly;
use certisect::{NurbsCurve, Surface};
use pyo3::prelude::*;
use rayon::iter::Either;
use rayon::prelude::*;

type Loops<'py> = Vec<Vec<PyRef<'py, Shape>>>;

/// Faces that lie to the left of their loops of edges in space. If they are `closed`, they bound one solid.
#[pyfunction]
pub fn bounded_in_space(py: Python, faces: Vec<(PyRef<Shape>, Loops)>, closed: bool) -> PyResult<Model> {
    let face = |(surface, loops): &(PyRef<Shape>, Loops)| {
        Ok((surface.surface()?.clone(), outline(loops, Boundary::in_space)?.with_sense(Sense::Along)))
    };
    sewn(py, faces.iter().map(face).collect::<PyResult<_>>()?, closed)
}

/// Faces of one surface, each with loops in its parameters, and whether those are all holes.
#[pyfunction]
pub fn bounded_in_parameters(py: Python, surface: &Shape, faces: Vec<(Loops, bool)>) -> PyResult<Model> {
    let face = |(loops, are_holes): &(Loops, bool)| {
        let outline = outline(loops, Boundary::in_parameters)?;
        Ok((surface.surface()?.clone(), if *are_holes { outline.with_natural_edge() } else { outline }))
    };
    sewn(py, faces.iter().map(face).collect::<PyResult<_>>()?, false)
}

fn outline(loops: &Loops, boundary: fn(Vec<NurbsCurve>) -> Boundary) -> PyResult<Outline> {
    loops.iter().try_fold(Outline::new(0.0), |outline, edges| {
        let edges = edges.iter().map(|edge| edge.spline().cloned()).collect::<PyResult<_>>()?;
        Ok(outline.with_boundary(boundary(edges)))
    })
}

/// As in a file, a face that cannot be made is listed as skipped.
fn sewn(py: Python, faces: Vec<(Surface, Outline)>, closed: bool) -> PyResult<Model> {
    worker::run(py, 0, move |_| {
        let made = faces.into_par_iter().enumerate().map(|(index, (surface, outline))| {
            Face::trimmed(format!("face {index}"), surface, &outline)
                .map_err(|error| format!("face {index}: {error:#}"))
        });
        let (faces, skipped): (Vec<_>, Vec<_>) =
            made.partition_map(|face| face.map_or_else(Either::Right, Either::Left));
        if faces.is_empty() {
            return Err(ShapeError::new_err(skipped.into_iter().next().unwrap_or("there is no face".into())));
        }
        let mut bodies = Vec::from_iter(closed.then(|| Body::solid("solid", (0..faces.len()).collect())));
        // A solid without faces marks its namesake as one that lacks some.
        bodies.extend((closed && !skipped.is_empty()).then(|| Body::solid("solid", Vec::new())));
        Model::of_source(&Assembly::new(&brep::Model::new(faces).with_bodies(bodies)), skipped, 0)
    })
}
