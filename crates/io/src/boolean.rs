//! The solids that an operation has made, as JSON and as STEP.

use std::io::{self, Write};
use std::path::Path;

use certisect_boolean::inner::unresolved;
use certisect_boolean::{Outcome, Undecided};
use certisect_solid::Solid;
use serde::Serialize;

use crate::{CadError, OutputFormat, read_assembly, replace_file, step_solids};

/// The faces that are read back may be this share of a solid's size from its own.
const READ_BACK: f64 = 1e-4;

/// Writes solids as STEP AP214 in millimetres, with their vertices, edges and loops. Each instance is a solid of its own.
///
/// # Errors
///
/// A surface is given by formulas, or the stream fails. Nothing is written either if the text is not read back as the same
/// solids, or if edges cannot be made whole; the error then holds a [`BooleanError::Unresolved`](certisect_boolean::BooleanError).
pub fn write_step(solids: impl AsRef<[Solid]>, mut out: impl Write) -> io::Result<()> {
    let (solids, mut text) = (solids.as_ref(), Vec::new());
    let counts = step_solids::write(solids, &mut text)?;
    let lost = match read_assembly(&String::from_utf8_lossy(&text)) {
        Ok(file) => {
            let mut read = file.assembly().solids().iter();
            let mut own = solids.iter().zip(counts);
            own.find(|(own, count)| !is_same(own, &read.by_ref().take(*count).collect::<Vec<_>>())).map(|own| own.0)
        }
        // Other programs read larger files than this one does.
        Err(CadError::TooLarge { .. }) => None,
        Err(_) => solids.first(),
    };
    match lost.map(|solid| unresolved(solid.bounds().center(), "a solid is not read back from STEP as it is")) {
        Some(error) => Err(io::Error::other(error)),
        None => out.write_all(&text),
    }
}

/// Whether the volume that is read agrees with a solid's, and is known about as well.
fn is_same(solid: &Solid, read: &[&Solid]) -> bool {
    let (own, volume) = (solid.measures(), read.iter().map(|read| read.measures().volume()).reduce(|a, b| a + b));
    let room = 4.0 * own.volume().width() + READ_BACK * own.area().hi() * solid.bounds().size();
    volume.is_some_and(|volume| (volume - own.volume()).mag() <= room)
}

/// The end of a Boolean operation, ready to be written.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct BooleanReport<'a> {
    result: Result<&'a Outcome, &'a Undecided>,
    seconds: f64,
}

#[derive(Serialize)]
struct Document<'a> {
    format: &'static str,
    seconds: f64,
    error_bound: f64,
    solids: Vec<Entry<'a>>,
    unresolved: Vec<Place<'a>>,
}

#[derive(Serialize)]
struct Entry<'a> {
    name: &'a str,
    faces: usize,
    shells: usize,
    volume: [f64; 2],
    area: [f64; 2],
    origins: Vec<Vec<Source>>,
}

#[derive(Serialize)]
struct Source {
    operand: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    solid: Option<usize>,
    face: usize,
}

#[derive(Serialize)]
struct Place<'a> {
    faces: &'a [String],
    position: [f64; 3],
    reason: String,
    description: &'a str,
}

impl<'a> BooleanReport<'a> {
    /// A report of a result.
    pub fn new(outcome: &'a Outcome) -> Self {
        Self { result: Ok(outcome), seconds: 0.0 }
    }

    /// A report of the place at which an operation stopped.
    pub fn unresolved(place: &'a Undecided) -> Self {
        Self { result: Err(place), seconds: 0.0 }
    }

    /// How long the operation took.
    pub fn seconds(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    /// Writes JSON, which measures the solids, or STEP. Any other format is an error, and so is STEP without a result.
    pub fn write(&self, format: OutputFormat, mut out: impl Write) -> io::Result<()> {
        match (format, self.result) {
            (OutputFormat::Json, _) => {
                serde_json::to_writer(&mut out, &self.document())?;
                writeln!(out)
            }
            (OutputFormat::Step, Ok(outcome)) => write_step(outcome, out),
            (OutputFormat::Step, Err(place)) => Err(io::Error::other(format!("unresolved: {place}"))),
            _ => Err(format.refusal("a Boolean operation")),
        }
    }

    /// Writes the report to a file, which is [replaced atomically](replace_file).
    pub fn save(&self, format: OutputFormat, path: &Path) -> io::Result<()> {
        replace_file(path, |out| self.write(format, out))
    }

    fn document(&self) -> Document<'a> {
        let place = |place: &'a Undecided| Place {
            faces: place.faces(),
            position: place.position(),
            reason: place.reason().to_string(),
            description: place.description(),
        };
        Document {
            format: "certisect-boolean/1",
            seconds: self.seconds,
            error_bound: self.result.map_or(0.0, Outcome::error_bound),
            solids: self
                .result
                .map_or(Vec::new(), |all| (0..all.solids().len()).map(|index| entry(all, index)).collect()),
            unresolved: self.result.err().map(place).into_iter().collect(),
        }
    }
}

fn entry(outcome: &Outcome, index: usize) -> Entry<'_> {
    let solid = &outcome.solids()[index];
    // JSON has no infinity.
    let [volume, area] =
        [solid.measures().volume(), solid.measures().area()].map(|it| [it.lo(), it.hi().min(f64::MAX)]);
    let sources = |face: usize| {
        let origins = outcome.origins(index, face).into_iter().flatten();
        origins.map(|it| Source { operand: ["a", "b"][it.operand()], solid: it.solid(), face: it.face() }).collect()
    };
    let (faces, shells) = (solid.faces().len(), solid.shells().len());
    Entry { name: solid.name(), faces, shells, volume, area, origins: (0..faces).map(sources).collect() }
}
