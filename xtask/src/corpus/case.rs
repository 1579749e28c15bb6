//! The problems of `examples/corpus`, and what each expects.

use crate::{Result, workspace};
use certisect::io::{Problem, read_text};
use certisect::{Guarantee, Intersection, PointKind};
use serde::Deserialize;
use serde_json::Value;
use std::path::PathBuf;

pub struct Case {
    pub group: &'static str,
    /// As GROUP/NAME.
    pub name: String,
    pub path: PathBuf,
    pub json: Value,
    pub problem: Problem,
    pub expect: Expect,
}

/// The `expect` block; CONTRIBUTING.md has its fields.
#[derive(Deserialize)]
#[serde(default)]
pub struct Expect {
    #[serde(flatten)]
    pub counts: Counts,
    or: Option<Counts>,
    proved: bool,
    length: Option<f64>,
    pub distance: Option<f64>,
    pub size: f64,
    pub oracle_error: f64,
    pub overshoot: Option<f64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Counts {
    pub open: usize,
    pub closed: usize,
    pub crossing: usize,
    pub touch: usize,
    pub branch: usize,
    pub overlaps: usize,
}

impl Default for Expect {
    fn default() -> Self {
        // Rounding moves a tangency by about its square root.
        let (counts, oracle_error) = (Counts::default(), 3e-7);
        Self { counts, or: None, proved: false, length: None, distance: None, size: 1.0, oracle_error, overshoot: None }
    }
}

impl Counts {
    pub fn of(result: &Intersection) -> Self {
        let closed = result.curves().iter().filter(|curve| curve.is_closed()).count();
        let [crossing, touch, branch] = [PointKind::Crossing, PointKind::Touch, PointKind::Branch]
            .map(|kind| result.points().iter().filter(|point| point.kind() == kind).count());
        Self {
            open: result.curves().len() - closed,
            closed,
            crossing,
            touch,
            branch,
            overlaps: result.overlaps().len(),
        }
    }
}

/// The cases of some groups whose names contain a word of the filter, if it has any.
pub fn cases(groups: &[&'static str], filter: &[String]) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for &group in groups {
        for path in workspace::files(&workspace::root().join("examples/corpus").join(group), "json")? {
            let name = format!("{group}/{}", path.file_stem().unwrap_or_default().display());
            if filter.is_empty() || filter.iter().any(|word| name.contains(word)) {
                let text = read_text(&path)?;
                let problem = Problem::from_json(&text).map_err(|error| format!("{name}: {error}"))?;
                let json: Value = serde_json::from_str(&text)?;
                let expect = json.get("expect").map_or_else(|| Ok(Expect::default()), Expect::deserialize)?;
                cases.push(Case { group, name, path, json, problem, expect });
            }
        }
    }
    Ok(cases)
}

impl Case {
    /// Infinite if the file leaves it to the product.
    pub fn tolerance(&self) -> f64 {
        self.json["tolerance"].as_f64().unwrap_or(f64::INFINITY)
    }

    pub fn has_length(&self, length: f64) -> bool {
        self.expect.length.is_none_or(|expected| (length - expected).abs() <= 1e-3 * expected + 20.0 * self.tolerance())
    }

    /// In a word, how a result falls short of what is expected.
    pub fn shortfall(&self, result: &Intersection) -> Option<&'static str> {
        let (expect, counts) = (&self.expect, Counts::of(result));
        let curves = result.curves().iter().map(|curve| (curve.guarantee(), curve.error_bound()));
        let claims = curves.chain(result.points().iter().map(|point| (point.guarantee(), point.error_bound())));
        let is_tight = |(guarantee, bound): (Guarantee, f64)| {
            bound <= self.tolerance() || (guarantee != Guarantee::Proved && bound <= expect.size * expect.oracle_error)
        };
        let boundaries = result.overlaps().iter().flat_map(|overlap| overlap.boundary());
        let demands = [
            ("unresolved", result.is_complete()),
            ("topology", counts == expect.counts || Some(counts) == expect.or),
            ("unproved", !expect.proved || claims.clone().all(|(guarantee, _)| guarantee == Guarantee::Proved)),
            ("bound", claims.clone().all(is_tight)),
            ("length", self.has_length(result.curves().iter().chain(boundaries).map(|curve| curve.length()).sum())),
        ];
        demands.into_iter().find(|(_, is_met)| !is_met).map(|(word, _)| word)
    }
}
