//! The findings of a clash check as JSON and as CSV.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::Path;
use std::ptr;

use certisect_solid::{Assembly, Clashes, Finding, OpenShell, Solid};
use serde::Serialize;

use crate::{OutputFormat, printable, replace_file};

/// A clash check, ready to be written.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct ClashReport<'a> {
    pub(crate) clashes: &'a Clashes,
    pub(crate) sides: [&'a Assembly; 2],
    seconds: f64,
    skipped: &'a [String],
}

#[derive(Serialize)]
struct Document<'a> {
    format: &'static str,
    seconds: f64,
    clearance: f64,
    pairs: Vec<Pair<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    skipped: &'a [String],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unchecked_sheets: Vec<&'a str>,
}

#[derive(Serialize)]
struct Pair<'a> {
    a: &'a str,
    b: &'a str,
    a_index: usize,
    b_index: usize,
    relation: String,
    distance: [f64; 2],
    position: [f64; 3],
    gap: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    depth: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    inside: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    closest: Option<[Closest<'a>; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

#[derive(Serialize)]
struct Closest<'a> {
    face: &'a str,
    position: [f64; 3],
}

impl<'a> ClashReport<'a> {
    /// A report of the check of `a` against `b`. For one assembly, give it twice.
    pub fn new(clashes: &'a Clashes, a: &'a Assembly, b: &'a Assembly) -> Self {
        Self { clashes, sides: [a, b], seconds: 0.0, skipped: &[] }
    }

    /// How long the check took.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    /// The parts of the input that took no part in the check.
    pub fn skipped(self, skipped: &'a [String]) -> Self {
        Self { skipped, ..self }
    }

    /// Writes JSON or CSV to a stream, which should be buffered. Any other format is an error.
    pub fn write(&self, format: OutputFormat, mut out: impl Write) -> io::Result<()> {
        let pairs = self.clashes.findings().iter().map(|finding| self.pair(finding));
        match format {
            OutputFormat::Json => {
                let (seconds, clearance, skipped) = (self.seconds, self.clashes.clearance(), self.skipped);
                let document = Document {
                    format: "certisect-clash/1",
                    seconds,
                    clearance,
                    pairs: pairs.collect(),
                    skipped,
                    unchecked_sheets: self.sheets(),
                };
                serde_json::to_writer(&mut out, &document)?;
                writeln!(out)
            }
            OutputFormat::Csv => {
                write!(out, "a,b,relation,distance_min,distance_max,depth,gap,x,y,z,inside,reason\r\n")?;
                pairs.into_iter().try_for_each(|pair| row(&pair, &mut out))?;
                self.skipped.iter().try_for_each(|item| write!(out, ",,skipped,,,,,,,,,{}\r\n", text(item)))
            }
            _ => Err(format.refusal("a clash check")),
        }
    }

    /// Writes the report to a file, which is [replaced atomically](replace_file).
    pub fn save(&self, format: OutputFormat, path: &Path) -> io::Result<()> {
        replace_file(path, |out| self.write(format, out))
    }

    /// The names of the open shells that are not meant as solids.
    fn sheets(&self) -> Vec<&'a str> {
        let sides = &self.sides[usize::from(ptr::eq(self.sides[0], self.sides[1]))..];
        let broken: BTreeSet<_> = sides.iter().flat_map(|side| side.broken_shells()).map(ptr::from_ref).collect();
        let open = sides.iter().flat_map(|side| side.open_shells());
        open.filter(|&shell| !broken.contains(&ptr::from_ref(shell))).map(OpenShell::name).collect()
    }

    fn pair(&self, finding: &Finding) -> Pair<'a> {
        let [a_index, b_index] = finding.solids();
        let solids = [0, 1].map(|side| self.sides[side].solids().get(finding.solids()[side]));
        let [a, b] = solids.map(|solid| solid.map_or("", Solid::name));
        let face = |side: usize, index: usize| {
            solids[side].and_then(|solid| solid.faces().nth(index)).map_or("", |face| face.name())
        };
        let closest = finding.closest_faces().zip(finding.closest_points());
        Pair {
            a,
            b,
            a_index,
            b_index,
            relation: finding.relation().to_string(),
            // JSON has no infinity.
            distance: finding.distance().map(|end| end.min(f64::MAX)),
            position: finding.position(),
            gap: finding.gap(),
            depth: finding.depth(),
            inside: finding.inner().map(|side| ["a", "b"][side]),
            closest: closest.map(|(faces, points)| {
                [0, 1].map(|side| Closest { face: face(side, faces[side]), position: points[side] })
            }),
            reason: finding.reason().map(|reason| reason.to_string()),
        }
    }
}

fn row(pair: &Pair, out: &mut impl Write) -> io::Result<()> {
    let number = |value: Option<f64>| {
        value.filter(|&value| value < f64::MAX).map_or(String::new(), |value| format!("{value:?}"))
    };
    let ([low, high], [x, y, z]) = (pair.distance.map(Some), pair.position.map(Some));
    let numbers = [low, high, pair.depth, Some(pair.gap), x, y, z].map(number).join(",");
    let (inside, reason) = (pair.inside.unwrap_or(""), pair.reason.as_deref().unwrap_or(""));
    write!(out, "{},{},{},{numbers},{inside},{reason}\r\n", text(pair.a), text(pair.b), pair.relation)
}

/// A field that a spreadsheet takes for text, and never for a formula, a number or a date.
fn text(name: &str) -> String {
    let name = printable(name);
    let is_word = name.starts_with(|first: char| first.is_alphabetic() || first == '#');
    format!("\"{}{}\"", if is_word { "" } else { "'" }, name.replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_stay_text() {
        let names = ["bolt, \"M6\"", "=1+1", "@cmd", " -2", "1E5", "#12 lid"].map(super::text);
        assert_eq!(names, [r#""bolt, ""M6""""#, "\"'=1+1\"", "\"'@cmd\"", "\"' -2\"", "\"'1E5\"", "\"#12 lid\""]);
    }
}
