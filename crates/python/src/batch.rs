//! Many points or rays against one model, in parallel. Each gives rows of a table.

use crate::arrays::{Array, Floats, rows};
use crate::errors::Raise;
use crate::model::Model;
use crate::request::Request;
use crate::worker;
use certisect::solid::Location;
use certisect::vector::distance;
use certisect::{Guarantee, Intersection, Options};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rayon::prelude::*;
use std::time::Instant;

const NAN: f64 = f64::NAN;

/// The answer for each item, or `late` for those that the time limit leaves out.
fn each<I: Send + 'static, T: Clone + Send + Sync + 'static>(
    py: Python,
    request: Request,
    items: Vec<I>,
    late: T,
    answer: impl Fn(I, &Options) -> PyResult<T> + Send + Sync + 'static,
) -> PyResult<Vec<T>> {
    let deadline = request.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    worker::run(py, request.threads, move |switch| {
        let options = request.options.cancellation(switch.clone());
        let one = |item| match deadline.map(|deadline| deadline.checked_duration_since(Instant::now())) {
            _ if switch.is_cancelled() => Err(PyKeyboardInterrupt::new_err(())),
            None => answer(item, &options),
            Some(Some(left)) => answer(item, &options.clone().time_limit(left)),
            Some(None) => Ok(late.clone()),
        };
        items.into_par_iter().map(one).collect()
    })
}

fn request(model: &Model, keywords: &Bound<PyDict>) -> PyResult<Request> {
    Request::new(keywords, model.0.apply_to(Options::new()))
}

/// The distance at which a ray first meets a shape, also where it starts to run within one. None if there is no hit, or
/// an unresolved box may hold a nearer one.
fn first(found: &Intersection, origin: [f64; 3]) -> Option<f64> {
    let segments = found.curves().iter().flat_map(|curve| curve.segments());
    let ends = segments.flat_map(|segment| segment.curve().domain().map(|t| segment.on_a_at(t)));
    let hits = found.points().iter().map(|point| point.on_a()).chain(ends).flatten();
    let away = |sides: [[f64; 2]; 3]| distance(origin, [0, 1, 2].map(|k| origin[k].max(sides[k][0]).min(sides[k][1])));
    let is_first = |&t: &f64| found.unresolved().iter().all(|rest| away(rest.bounds().ranges()) > t);
    hits.map(|[t, _]| t).reduce(f64::min).filter(is_first)
}

/// For each ray its number of hits, whether it is complete, whether it runs in a shape, and its first distance. For each
/// hit its distance, position, error bound, whether it is proved, its shape and its parameters.
#[pyfunction]
pub fn cast(py: Python, model: &Model, rays: Array, keywords: &Bound<PyDict>) -> PyResult<(Floats, Floats)> {
    let (content, late) = (model.0.clone(), ([0.0, 0.0, 0.0, NAN], Vec::new()));
    let found =
        each(py, request(model, keywords)?, rows::<6>(py, &rays)?, late, move |[x, y, z, dx, dy, dz], options| {
            let found = content.prepared.cast([x, y, z], [dx, dy, dz], options).or_raise()?;
            let hit = |point: &certisect::IntersectionPoint| {
                let ([x, y, z], [[t, _], [u, v]]) =
                    (point.position(), [point.on_a(), point.on_b()].map(|on| on.unwrap_or([NAN; 2])));
                [
                    t,
                    x,
                    y,
                    z,
                    point.error_bound(),
                    f64::from(point.guarantee() == Guarantee::Proved),
                    point.b_index() as f64,
                    u,
                    v,
                ]
            };
            let is_complete = found.is_complete() && content.skipped.is_empty();
            let summary = [
                found.points().len() as f64,
                is_complete.into(),
                (!found.curves().is_empty()).into(),
                first(&found, [x, y, z]).unwrap_or(if is_complete { f64::INFINITY } else { NAN }),
            ];
            Ok((summary, found.points().iter().map(hit).collect()))
        })?;
    let (summaries, hits): (Vec<_>, Vec<Vec<_>>) = found.into_iter().unzip();
    Ok((summaries.into(), hits.concat().into()))
}

/// For each point the enclosure of its distance, whether that is complete, and the nearest position, shape and parameters.
#[pyfunction]
pub fn project(py: Python, model: &Model, points: Array, keywords: &Bound<PyDict>) -> PyResult<Floats> {
    let (content, unknown) = (model.0.clone(), [0.0, f64::INFINITY, 0.0, NAN, NAN, NAN, -1.0, NAN, NAN]);
    let found = each(py, request(model, keywords)?, rows::<3>(py, &points)?, unknown, move |point, options| {
        let Some(found) = content.prepared.project(point, options).or_raise()? else { return Ok(unknown) };
        let ([x, y, z], [u, v]) = (found.on_b().position(), found.on_b().parameters().unwrap_or([NAN; 2]));
        let is_complete = found.unresolved().is_none() && content.skipped.is_empty();
        Ok([found.lower(), found.upper(), is_complete.into(), x, y, z, found.on_b().index() as f64, u, v])
    });
    Ok(found?.into())
}

/// For each point 0 if it is inside, 1 if outside, 2 at the boundary, and 3 if nothing is proved.
#[pyfunction]
pub fn locate(py: Python, model: &Model, points: Array, keywords: &Bound<PyDict>) -> PyResult<Floats> {
    let (content, is_whole) = (model.0.clone(), model.0.solids()?.1.is_empty());
    let found = each(py, request(model, keywords)?, rows::<3>(py, &points)?, 3.0, move |point, options| {
        Ok(match content.prepared.locate(point, options).or_raise()? {
            Location::Inside => 0.0,
            // The point might be inside a solid that could not be read.
            Location::Outside if is_whole => 1.0,
            Location::Boundary { .. } => 2.0,
            _ => 3.0,
        })
    });
    found.map(Floats)
}
