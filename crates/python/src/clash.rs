//! Clash checks.

use crate::errors::{Raise, in_file};
use crate::model::{Content, Model};
use crate::request::Request;
use crate::results::format_of;
use certisect::Options;
use certisect::io::ClashReport;
use certisect::solid::{self, Assembly};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::PathBuf;
use std::sync::Arc;

/// The relation, both names, both indices, the distance, the position, the depth, the gap, the inner one and the reason.
type Finding = (String, [String; 2], [usize; 2], [f64; 2], [f64; 3], Option<f64>, f64, Option<usize>, Option<String>);

#[pyclass(frozen, module = "certisect._core")]
pub struct Clashes {
    found: solid::Clashes,
    sides: [Arc<Content>; 2],
    #[pyo3(get)]
    skipped: Vec<String>,
}

#[pyfunction]
pub fn check_clashes(
    py: Python,
    a: &Model,
    b: Option<&Model>,
    clearance: f64,
    keywords: &Bound<PyDict>,
) -> PyResult<Clashes> {
    let (a, b) = (a.0.clone(), b.map(|b| b.0.clone()));
    Request::new(keywords, Options::new())?.run(py, move |options| {
        let (first, mut skipped) = a.solids()?;
        let found = match b.as_deref().map(Content::solids).transpose()? {
            Some((second, left_out)) => {
                skipped.extend(left_out);
                first.clash_with(second, clearance, options)
            }
            None => first.clash(clearance, options),
        };
        Ok(Clashes { found: found.or_raise()?, sides: [a.clone(), b.unwrap_or(a)], skipped })
    })
}

impl Clashes {
    fn assemblies(&self) -> [&Assembly; 2] {
        self.sides.each_ref().map(|side| side.prepared.assembly().expect("only solids are checked"))
    }
}

#[pymethods]
impl Clashes {
    fn findings(&self) -> Vec<Finding> {
        let finding = |it: &solid::Finding| {
            let names = [0, 1].map(|side| self.assemblies()[side].solids()[it.solids()[side]].name().to_owned());
            let (relation, reason) = (it.relation().to_string(), it.reason().map(|reason| reason.to_string()));
            (relation, names, it.solids(), it.distance(), it.position(), it.depth(), it.gap(), it.inner(), reason)
        };
        self.found.findings().iter().map(finding).collect()
    }

    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        let (format, [a, b]) = (format_of(&path)?, self.assemblies());
        let report = ClashReport::new(&self.found, a, b).skipped(&self.skipped);
        py.detach(|| report.save(format, &path)).map_err(|error| in_file(&path, error))
    }
}
