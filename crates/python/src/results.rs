//! Intersections, as plain tuples for the Python half to name.

use crate::arrays::{Array, Floats};
use crate::errors::{InputError, Raise, at, in_file};
use crate::interval::Interval;
use crate::model::{Side, skipped};
use crate::shape::{Shape, wrap};
use certisect::io::{OutputFormat, Report};
use certisect::solid::Section;
use certisect::{IntersectionCurve, Sample};
use pyo3::prelude::*;
use std::path::{Path, PathBuf};

type Ranges = [[f64; 2]; 3];
/// The kind, the guarantee, the error bound and the gap.
type Claim = (String, String, f64, Option<f64>);
/// The claim, the position, both indices and both parameters.
type Point = (Claim, [f64; 3], usize, usize, Option<Vec<f64>>, Option<Vec<f64>>);
/// The spline, both indices, the splines of the parameters, and the form as JSON.
type Segment = (Shape, usize, usize, Option<Shape>, Option<Shape>, Option<String>);
/// The plane, the solid's name, the outer curve, the holes and the area.
type Region = (usize, String, usize, Vec<usize>, Interval);

pub enum Found {
    Plain(certisect::Intersection),
    Section(Section),
}

#[pyclass(frozen, module = "certisect._core")]
pub struct Intersection {
    found: Found,
    a: Side,
    /// None for a self-intersection or a section.
    b: Option<Side>,
    /// The normal of a section.
    view: Option<[f64; 3]>,
}

/// One parameter for a curve, and two for a surface.
pub fn parameters(pair: Option<[f64; 2]>, side: &Side, index: usize) -> Option<Vec<f64>> {
    let is_curve = matches!(side.shapes().to_shapes().get(index), Some(certisect::Shape::Curve(_)));
    pair.map(|pair| pair[..if is_curve { 1 } else { 2 }].to_vec())
}

pub fn format_of(path: &Path) -> PyResult<OutputFormat> {
    let unknown = || InputError::new_err(at("path", format_args!("the ending of {} names no format", path.display())));
    OutputFormat::from_path(path).ok_or_else(unknown)
}

impl Intersection {
    pub fn new(found: Found, a: Side, b: Option<Side>, view: Option<[f64; 3]>) -> Self {
        Self { found, a, b, view }
    }

    fn result(&self) -> &certisect::Intersection {
        self.section().map_or_else(|result| result, Section::intersection)
    }

    fn section(&self) -> Result<&Section, &certisect::Intersection> {
        match &self.found {
            Found::Section(section) => Ok(section),
            Found::Plain(result) => Err(result),
        }
    }

    /// The side that `b_index` counts in. Planes are none.
    fn second(&self) -> Option<&Side> {
        self.b.as_ref().or(self.view.is_none().then_some(&self.a))
    }

    fn with_report<T>(&self, write: impl FnOnce(Report) -> T) -> T {
        let (a, b) = (self.a.shapes().to_shapes(), self.b.as_ref().map(|b| b.shapes().to_shapes()).unwrap_or_default());
        let (report, skipped) = (self.section().map_or_else(Report::new, Report::of_section), self.skipped());
        let report = report.names(self.a.names(), self.second().map_or(&[], Side::names)).shapes(&a, &b);
        write(self.view.into_iter().fold(report.skipped(&skipped), Report::view_along))
    }
}

#[pymethods]
impl Intersection {
    fn tolerance(&self) -> f64 {
        self.result().tolerance()
    }

    fn curves(&self) -> Vec<Curve> {
        self.result().curves().iter().cloned().map(Curve).collect()
    }

    fn points(&self) -> Vec<Point> {
        let point = |it: &certisect::IntersectionPoint| {
            let claim = (it.kind().to_string(), it.guarantee().to_string(), it.error_bound(), it.gap());
            let on_b = self.second().and_then(|side| parameters(it.on_b(), side, it.b_index()));
            (claim, it.position(), it.a_index(), it.b_index(), parameters(it.on_a(), &self.a, it.a_index()), on_b)
        };
        self.result().points().iter().map(point).collect()
    }

    fn overlaps(&self) -> Vec<(Ranges, f64, Vec<Curve>)> {
        let overlaps = self.result().overlaps().iter();
        overlaps
            .map(|it| (it.bounds().ranges(), it.gap(), it.boundary().iter().cloned().map(Curve).collect()))
            .collect()
    }

    fn unresolved(&self) -> Vec<(Ranges, String)> {
        self.result().unresolved().iter().map(|it| (it.bounds().ranges(), it.reason().to_string())).collect()
    }

    fn regions(&self) -> Vec<Region> {
        let regions = self.section().map_or(&[][..], Section::regions).iter();
        regions.map(|it| (it.plane(), it.name().into(), it.outer(), it.holes().into(), Interval(it.area()))).collect()
    }

    fn unfilled(&self) -> Vec<(usize, usize)> {
        self.section().map_or(&[][..], Section::unfilled).iter().map(|&pair| pair.into()).collect()
    }

    fn skipped(&self) -> Vec<String> {
        skipped(&Vec::from_iter([&self.a].into_iter().chain(&self.b)))
    }

    fn svg(&self, py: Python) -> PyResult<String> {
        let mut text = Vec::new();
        py.detach(|| self.with_report(|report| report.write(OutputFormat::Svg, &mut text)))?;
        Ok(String::from_utf8_lossy(&text).into_owned())
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let format = format_of(&path)?;
        py.detach(|| self.with_report(|report| report.save(format, &path))).map_err(|error| in_file(&path, error))
    }
}

#[pyclass(frozen, module = "certisect._core")]
pub struct Curve(IntersectionCurve);

/// For each sample its position, its tangent, both pairs of parameters, and its segment.
fn table(samples: Vec<Sample>) -> Floats {
    let row = |sample: Sample| {
        let ([x, y, z], [dx, dy, dz]) = (sample.position(), sample.tangent());
        let [[s, t], [u, v]] = [sample.on_a(), sample.on_b()].map(|pair| pair.unwrap_or([f64::NAN; 2]));
        [x, y, z, dx, dy, dz, s, t, u, v, sample.segment() as f64]
    };
    Vec::from_iter(samples.into_iter().map(row)).into()
}

#[pymethods]
impl Curve {
    fn claim(&self) -> Claim {
        (self.0.kind().to_string(), self.0.guarantee().to_string(), self.0.error_bound(), self.0.gap())
    }

    /// Whether it is closed, whether it is sewn, and its ends.
    fn topology(&self) -> (bool, bool, (Option<usize>, Option<usize>)) {
        (self.0.is_closed(), self.0.is_sewn(), self.0.ends().into())
    }

    fn length(&self) -> f64 {
        self.0.length()
    }

    fn segments(&self) -> Vec<Segment> {
        let segment = |it: &certisect::Segment| {
            let [on_a, on_b] = [it.on_a(), it.on_b()].map(|spline| spline.cloned().map(wrap));
            let form = it.form().and_then(|form| serde_json::to_string(&form).ok());
            (wrap(it.curve().clone()), it.a_index(), it.b_index(), on_a, on_b, form)
        };
        self.0.segments().iter().map(segment).collect()
    }

    fn evaluate(&self, py: Python, shares: Array) -> PyResult<Floats> {
        let shares = shares.to_vec(py)?;
        py.detach(|| self.0.evaluate(shares).map(table)).or_raise()
    }

    fn sample(&self, py: Python, count: usize) -> PyResult<Floats> {
        py.detach(|| self.0.sample(count).map(table)).or_raise()
    }

    fn flatten(&self, py: Python, tolerance: f64) -> PyResult<Floats> {
        py.detach(|| self.0.flatten(tolerance).map(table)).or_raise()
    }
}
