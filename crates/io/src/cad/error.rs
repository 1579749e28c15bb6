//! What can go wrong with a CAD file, and the limits on one.

use std::cell::{Cell, RefCell};

use certisect_brep::{Face, FaceError};

/// The deepest chain of references: assembly levels, or geometry defined by other geometry.
const MAX_DEPTH: usize = 64;
/// The most faces of one file, with each instance of a part counted.
pub(crate) const MAX_FACES: usize = 200_000;
/// The highest degree of a spline.
pub(crate) const MAX_DEGREE: usize = 32;
/// References followed and control points copied, before the allowance for the file's length.
const BASE_WORK: usize = 10_000_000;

/// Why a STEP, IGES or BPT file was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CadError {
    /// The file breaks its format, or ends early.
    #[error("line {line}: {cause}")]
    Corrupt {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong there.
        cause: String,
    },
    /// An entity is defined through itself.
    #[error("line {line}: {entity} refers to itself through a cycle of references")]
    Cycle {
        /// The line, counted from 1.
        line: usize,
        /// An entity on the cycle.
        entity: String,
    },
    /// The file exceeds one of the reader's limits.
    #[error("line {line}: {limit}")]
    TooLarge {
        /// The line, counted from 1.
        line: usize,
        /// The limit.
        limit: String,
    },
    /// The file is well formed, but describes no surface.
    #[error("the file holds no faces or surfaces")]
    NoFaces,
}

impl CadError {
    pub(crate) fn corrupt(line: usize, cause: impl Into<String>) -> Self {
        Self::Corrupt { line, cause: cause.into() }
    }

    pub(crate) fn too_many_faces(line: usize) -> Self {
        Self::TooLarge { line, limit: format!("the model has more than {MAX_FACES} faces") }
    }
}

/// Why one entity could not be read.
#[derive(Debug)]
pub(crate) enum Fault {
    /// The entity is left out and reported; the rest of the file is good.
    Unusable(String),
    /// The whole file is refused.
    Fatal(CadError),
}

pub(crate) type Outcome<T> = Result<T, Fault>;

impl From<CadError> for Fault {
    fn from(error: CadError) -> Self {
        Self::Fatal(error)
    }
}

impl Fault {
    pub(crate) fn because(cause: impl ToString) -> Self {
        Self::Unusable(cause.to_string())
    }
}

/// Follows references without looping, overflowing the stack or multiplying a small file without bound.
pub(crate) struct Guard {
    path: RefCell<Vec<u64>>,
    work_left: Cell<usize>,
}

impl Guard {
    pub(crate) fn for_text(text: &str) -> Self {
        Self { path: RefCell::default(), work_left: Cell::new(BASE_WORK + text.len()) }
    }

    pub(crate) fn spend(&self, work: usize, line: usize) -> Result<(), CadError> {
        let left = self.work_left.get().checked_sub(work).ok_or_else(|| CadError::TooLarge {
            line,
            limit: format!("repeated references expand the file by more than {BASE_WORK} entities and points"),
        })?;
        self.work_left.set(left);
        Ok(())
    }

    /// Charges for the making of a face, which costs time even when it fails.
    pub(crate) fn charge(&self, face: Result<Face, FaceError>, line: usize) -> Outcome<Face> {
        let work = match &face {
            Ok(face) => 2 * face.boundary_size() + face.name().len() / 16,
            Err(FaceError::TooIntricate(pieces)) => *pieces,
            Err(_) => 1000,
        };
        self.spend(work, line)?;
        face.map_err(Fault::because)
    }

    /// Runs `read` inside the entity `id`, and puts the entity's name in front of the innermost complaint.
    pub(crate) fn within<T>(
        &self,
        id: u64,
        line: usize,
        name: impl Fn() -> String,
        read: impl FnOnce() -> Outcome<T>,
    ) -> Outcome<T> {
        self.spend(1, line)?;
        if self.path.borrow().contains(&id) {
            return Err(CadError::Cycle { line, entity: name() }.into());
        }
        if self.path.borrow().len() >= MAX_DEPTH {
            let limit = format!("references are nested more than {MAX_DEPTH} deep");
            return Err(CadError::TooLarge { line, limit }.into());
        }
        self.path.borrow_mut().push(id);
        let outcome = read();
        self.path.borrow_mut().pop();
        outcome.map_err(|fault| match fault {
            Fault::Unusable(cause) if !cause.contains(": ") => Fault::Unusable(format!("{}: {cause}", name())),
            other => other,
        })
    }
}

/// The start of a piece of input, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    format!("{:?}", text.chars().take(24).collect::<String>())
}
