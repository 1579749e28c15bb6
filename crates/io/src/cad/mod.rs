//! Readers for CAD files: STEP, IGES and Bézier patch lists.

mod bpt;
mod carrier;
mod curve;
mod error;
mod iges;
mod jumps;
mod placement;
mod profile;
mod ruled;
mod step;
mod turns;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use certisect_brep::{Face, FaceError, Model};

pub use bpt::read_bpt;
pub use error::CadError;
use error::{Fault, Outcome};
pub use iges::read_iges;
pub use step::read_step;

/// What was read from a CAD file.
#[derive(Debug, Clone)]
pub struct CadFile {
    model: Model,
    unit: Option<String>,
    skipped: Vec<Skipped>,
    slivers: Vec<Skipped>,
}

impl CadFile {
    /// The faces. STEP and IGES lengths are in millimetres.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Takes the faces.
    pub fn into_model(self) -> Model {
        self.model
    }

    /// The length unit that the file was written in, if it names one.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// The entities that could not be used. Unless this is empty, a result for the model is incomplete.
    pub fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }

    /// The faces that are left out because their edges run back along each other. The model is complete without them.
    pub fn slivers(&self) -> &[Skipped] {
        &self.slivers
    }
}

/// An entity that could not be used.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Skipped {
    entity: String,
    line: usize,
    reason: String,
}

impl Skipped {
    /// Its id and type, such as `#12 ADVANCED_FACE` or `D7 type 144`.
    pub fn entity(&self) -> &str {
        &self.entity
    }

    /// The line that defines it, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Why it could not be used.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} (line {}): {}", self.entity, self.line, self.reason)
    }
}

/// A file's faces and failures, as they are found.
#[derive(Default)]
struct Reading {
    faces: Vec<Face>,
    unit: Option<String>,
    /// By line and entity, so that a part's failure is listed once however often it is placed.
    skipped: BTreeMap<(usize, String), String>,
    slivers: BTreeSet<(usize, String)>,
}

impl Reading {
    fn keep<T>(&mut self, outcome: Outcome<T>, name: impl Fn() -> String, line: usize) -> Result<Option<T>, CadError> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(Fault::Fatal(error)) => Err(error),
            Err(Fault::Unusable(reason)) => {
                let entity = name();
                let reason = reason.strip_prefix(&format!("{entity}: ")).unwrap_or(&reason).to_owned();
                self.skipped.entry((line, entity)).or_insert(reason);
                Ok(None)
            }
        }
    }

    fn add(&mut self, face: Outcome<Option<Face>>, name: impl Fn() -> String, line: usize) -> Result<(), CadError> {
        match self.keep(face, &name, line)? {
            Some(Some(face)) => self.faces.push(face),
            Some(None) => drop(self.slivers.insert((line, name()))),
            None => {}
        }
        Ok(())
    }

    fn finish(self) -> Result<CadFile, CadError> {
        if self.faces.is_empty() && self.skipped.is_empty() {
            return Err(CadError::NoFaces);
        }
        let skipped = self.skipped.into_iter().map(|((line, entity), reason)| Skipped { entity, line, reason });
        let sliver = |(line, entity)| Skipped { entity, line, reason: FaceError::NoArea.to_string() };
        let slivers = self.slivers.into_iter().map(sliver).collect();
        Ok(CadFile { model: Model::new(self.faces), unit: self.unit, skipped: skipped.collect(), slivers })
    }
}
