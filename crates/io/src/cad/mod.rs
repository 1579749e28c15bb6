//! Readers for CAD files: STEP, IGES and Bézier patch lists.

mod bodies;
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
use std::sync::OnceLock;

use certisect_brep::{Face, FaceError, Model};
use certisect_solid::Assembly;

use crate::InputFormat;
use bodies::Bodies;
pub use bpt::read_bpt;
pub use error::CadError;
use error::{Fault, Outcome};
pub use iges::read_iges;
pub use step::read_step;

/// What was read from a CAD file.
#[derive(Debug, Clone)]
pub struct CadFile {
    model: Model,
    assembly: OnceLock<Assembly>,
    unit: Option<String>,
    skipped: Vec<Skipped>,
    slivers: Vec<Skipped>,
}

impl CadFile {
    /// The faces. STEP and IGES lengths are in millimetres.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The faces of [`Self::model`], sewn into solids and open shells when this is first called.
    ///
    /// Each instance of a part has faces of its own. [`read_assembly`] shares them.
    pub fn assembly(&self) -> &Assembly {
        // Sewing inside the lock could deadlock: a thread that waits for rayon takes on other work.
        self.assembly.get().unwrap_or_else(|| {
            let assembly = Assembly::new(&self.model);
            self.assembly.get_or_init(|| assembly)
        })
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

/// The solids of a CAD file.
#[derive(Debug, Clone)]
pub struct AssemblyFile {
    assembly: Assembly,
    skipped: Vec<Skipped>,
}

impl AssemblyFile {
    /// The solids and the open shells. STEP and IGES lengths are in millimetres.
    pub fn assembly(&self) -> &Assembly {
        &self.assembly
    }

    /// Takes the assembly.
    pub fn into_assembly(self) -> Assembly {
        self.assembly
    }

    /// As for [`CadFile::skipped`].
    pub fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }
}

/// Reads the solids of a STEP, IGES or BPT file. The faces of a part are read and sewn once, and its instances share them.
///
/// # Errors
///
/// As for [`read_step`], or if the text has none of these formats.
pub fn read_assembly(text: &str) -> Result<AssemblyFile, CadError> {
    let mut reading = Reading::default();
    reading.bodies.are_shared = true;
    match InputFormat::detect(text) {
        Some(InputFormat::Step) => step::read(text, &mut reading)?,
        Some(InputFormat::Iges) => iges::read(text, &mut reading)?,
        Some(InputFormat::Bpt) => {
            return read_bpt(text)
                .map(|file| AssemblyFile { assembly: Assembly::new(&file.model), skipped: file.skipped });
        }
        _ => return Err(CadError::corrupt(1, "solids are read from STEP, IGES or BPT, and this is none of them")),
    }
    let places = std::mem::take(&mut reading.bodies.occurrences);
    let CadFile { model, skipped, .. } = reading.finish()?;
    let assembly = Assembly::instanced(&model, &places).map_err(|error| CadError::corrupt(1, error.to_string()))?;
    Ok(AssemblyFile { assembly, skipped })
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
    bodies: Bodies,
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

    fn add(
        &mut self,
        face: Outcome<Option<Face>>,
        body: usize,
        name: impl Fn() -> String,
        line: usize,
    ) -> Result<(), CadError> {
        match self.keep(face, &name, line)? {
            Some(Some(face)) => {
                self.bodies.add(body, self.faces.len());
                self.faces.push(face);
            }
            Some(None) => drop(self.slivers.insert((line, name()))),
            None => self.bodies.mark_incomplete(body),
        }
        Ok(())
    }

    fn finish(mut self) -> Result<CadFile, CadError> {
        if self.faces.is_empty() && self.skipped.is_empty() {
            return Err(CadError::NoFaces);
        }
        let skipped = self.skipped.into_iter().map(|((line, entity), reason)| Skipped { entity, line, reason });
        let sliver = |(line, entity)| Skipped { entity, line, reason: FaceError::NoArea.to_string() };
        let slivers = self.slivers.into_iter().map(sliver).collect();
        let model = Model::new(self.faces).with_bodies(self.bodies.take());
        Ok(CadFile { model, assembly: OnceLock::new(), unit: self.unit, skipped: skipped.collect(), slivers })
    }
}
