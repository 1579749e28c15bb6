//! Surface pairs with known answers.

use super::{Args, least_time};
use crate::{Result, workspace};
use certisect::io::{Problem, read_text};
use certisect::{Intersection, Options, Shape, Surface};
use serde::Deserialize;
use std::path::PathBuf;
use std::time::Duration;

pub struct Case {
    pub group: &'static str,
    pub name: String,
    pub path: PathBuf,
    pub surfaces: [Surface; 2],
    pub tolerance: f64,
    pub expect: Expect,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Expect {
    pub open: usize,
    pub closed: usize,
    pub touch: usize,
    pub branch: usize,
    pub overlaps: usize,
    pub length: Option<f64>,
}

#[derive(Deserialize)]
struct Header {
    tolerance: f64,
    expect: Expect,
}

/// The cases that pass the filter and hold one pair of surfaces.
pub fn cases(args: &Args) -> Result<Vec<Case>> {
    let corpus = ["transversal", "cad", "singular"].map(|group| (group, args.shared.join("corpus").join(group)));
    let mut cases = Vec::new();
    for (group, folder) in corpus.into_iter().chain([("elementary", workspace::root().join("benches/elementary"))]) {
        let Ok(entries) = folder.read_dir() else {
            eprintln!("{} is missing, so its cases are left out", folder.display());
            continue;
        };
        let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        paths.sort();
        for path in paths.into_iter().filter(|path| path.extension().is_some_and(|extension| extension == "json")) {
            let name = format!("{group}/{}", path.file_stem().unwrap_or_default().display());
            if !args.filter.is_empty() && !args.filter.iter().any(|part| name.contains(part)) {
                continue;
            }
            let text = read_text(&path)?;
            let problem = Problem::from_json(&text)?;
            if let ([Shape::Surface(a)], Some([Shape::Surface(b)])) = (problem.a(), problem.b()) {
                let Header { tolerance, expect } = serde_json::from_str(&text)?;
                cases.push(Case { group, name, path, surfaces: [a.clone(), b.clone()], tolerance, expect });
            }
        }
    }
    Ok(cases)
}

impl Case {
    /// Our result on one thread, and the least time of several runs.
    pub fn time(&self, tolerance: f64, timeout: u32) -> Result<(Intersection, f64)> {
        let options = Options::new().tolerance(tolerance).time_limit(Duration::from_secs(timeout.into()));
        let [a, b] = &self.surfaces;
        // The clock runs inside the pool, so that handing the work to its thread is not counted.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
        let (result, seconds) = pool.install(|| least_time(|| certisect::intersect(a, b, &options)));
        Ok((result?, seconds))
    }
}
