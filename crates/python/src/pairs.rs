//! Intersections, sections and distances.

use crate::errors::Raise;
use crate::model::{Side, skipped, stated};
use crate::request::Request;
use crate::results::{Found, Intersection, parameters};
use certisect::{Elementary, Frame, Shape};
use pyo3::prelude::*;
use pyo3::types::PyDict;

#[pyfunction]
pub fn intersect(py: Python, a: &Bound<PyAny>, b: &Bound<PyAny>, keywords: &Bound<PyDict>) -> PyResult<Intersection> {
    let [a, b] = [Side::new(a)?, Side::new(b)?];
    let request = Request::new(keywords, stated(&[&a, &b]))?;
    let is_small = match (&a, &b) {
        (Side::One(a), Side::One(b)) => !matches!((&**a, &**b), (Shape::Surface(_), Shape::Surface(_))),
        _ => false,
    };
    let (first, second) = (a.clone(), b.clone());
    let work = move |options: &_| certisect::intersect(first.shapes(), second.shapes(), options).or_raise();
    let result = if is_small { request.run_small(py, work) } else { request.run(py, work) }?;
    Ok(Intersection::new(Found::Plain(result), a, Some(b), None))
}

#[pyfunction]
pub fn self_intersect(py: Python, a: &Bound<PyAny>, keywords: &Bound<PyDict>) -> PyResult<Intersection> {
    let a = Side::new(a)?;
    Request::new(keywords, stated(&[&a]))?.run(py, move |options| {
        let result = certisect::self_intersect(a.shapes(), options).or_raise()?;
        Ok(Intersection::new(Found::Plain(result), a, None, None))
    })
}

#[pyfunction]
pub fn section(
    py: Python,
    a: &Bound<PyAny>,
    origins: Vec<[f64; 3]>,
    axis: [f64; 3],
    keywords: &Bound<PyDict>,
) -> PyResult<Intersection> {
    let frames =
        origins.into_iter().map(|origin| Frame::new(origin, axis)).collect::<Result<Vec<_>, _>>().or_raise()?;
    let a = Side::new(a)?;
    Request::new(keywords, stated(&[&a]))?.run(py, move |options| {
        let assembly = a.content().and_then(|content| content.prepared.assembly());
        let found = match assembly.filter(|assembly| !assembly.solids().is_empty()) {
            Some(assembly) => assembly.section(&frames, options).map(Found::Section),
            None => {
                let planes: Vec<_> = frames.iter().copied().map(Elementary::plane).collect();
                certisect::intersect(a.shapes(), &planes, options).map(Found::Plain)
            }
        };
        Ok(Intersection::new(found.or_raise()?, a, None, Some(axis)))
    })
}

/// The index of the shape, the position and the parameters.
type End = (usize, [f64; 3], Option<Vec<f64>>);

/// The enclosure, both ends, why it is too wide, and what was skipped.
type Measured = (f64, f64, [End; 2], Option<String>, Vec<String>);

#[pyfunction]
pub fn distance(
    py: Python,
    a: &Bound<PyAny>,
    b: &Bound<PyAny>,
    keywords: &Bound<PyDict>,
) -> PyResult<Option<Measured>> {
    let [a, b] = [Side::new(a)?, Side::new(b)?];
    let (request, is_small) = (Request::new(keywords, stated(&[&a, &b]))?, a.content().or(b.content()).is_none());
    let work = move |options: &_| {
        Ok(certisect::distance(a.shapes(), b.shapes(), options).or_raise()?.map(|found| {
            let ends = [(found.on_a(), &a), (found.on_b(), &b)]
                .map(|(end, side)| (end.index(), end.position(), parameters(end.parameters(), side, end.index())));
            let reason = found.unresolved().map(|reason| reason.to_string());
            (found.lower(), found.upper(), ends, reason, skipped(&[&a, &b]))
        }))
    };
    if is_small { request.run_small(py, work) } else { request.run(py, work) }
}
