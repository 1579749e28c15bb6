//! What can go wrong with a CAD file, and the limits on one.

use std::cell::{Cell, RefCell};

use certisect_brep::{Face, FaceError};
use certisect_geometry::{Surface, is_available, limits};

/// The deepest chain of references: assembly levels, or geometry defined by other geometry.
const MAX_DEPTH: usize = 64;
/// The most faces of one file, with each instance of a part counted.
pub(crate) const MAX_FACES: usize = 200_000;
/// The highest degree of a spline.
pub(crate) const MAX_DEGREE: usize = 32;
/// References followed and control points copied, before the allowance for the file's length.
const BASE_WORK: usize = 10_000_000;
/// The same for one face, all of whose edges and points are in memory at once.
const FACE_WORK: usize = 4 * limits::CONTROL_POINTS;
/// The most entries of one list or entity: enough for the coordinates, weights and knots of the largest spline.
pub(crate) const MAX_ENTRIES: usize = 5 * limits::CONTROL_POINTS + 1000;
/// The bytes that the text, its entities and the faces may take.
const MAX_MEMORY: usize = 3 << 30;
/// Whenever they have grown by a step, the headroom must still be there: it covers that step and the work on one face.
const MEMORY_STEP: usize = 32 << 20;
const HEADROOM: usize = 320 << 20;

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

    pub(crate) fn too_many_entries(line: usize) -> Self {
        Self::TooLarge { line, limit: format!("an entity has more than {MAX_ENTRIES} entries") }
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
    pub(crate) fn because(cause: impl std::fmt::Display) -> Self {
        Self::Unusable(format!("{cause:#}"))
    }
}

/// Follows references without looping, overflowing the stack or multiplying a small file without bound.
pub(crate) struct Guard {
    path: RefCell<Vec<u64>>,
    work_left: Cell<usize>,
    /// The work on the face that is being read, if any is.
    face_work: Cell<Option<usize>>,
    memory: Cell<usize>,
}

impl Guard {
    pub(crate) fn for_text(text: &str) -> Self {
        Self {
            path: RefCell::default(),
            work_left: Cell::new(BASE_WORK + text.len()),
            face_work: Cell::new(None),
            memory: Cell::new(text.len()),
        }
    }

    /// Accounts for about so many bytes that stay in memory until the file is read.
    pub(crate) fn hold(&self, bytes: usize, line: usize) -> Result<(), CadError> {
        let before = self.memory.replace(self.memory.get() + bytes);
        let refusal =
            |amount: String| CadError::TooLarge { line, limit: format!("the text, entities and faces need {amount}") };
        if before + bytes > MAX_MEMORY {
            return Err(refusal(format!("more than {} GiB of memory", MAX_MEMORY >> 30)));
        }
        if before / MEMORY_STEP != (before + bytes) / MEMORY_STEP && !is_available(HEADROOM) {
            return Err(refusal(format!("more memory than is available; they hold about {} MiB", before >> 20)));
        }
        Ok(())
    }

    pub(crate) fn hold_face(&self, face: &Face, line: usize) -> Result<(), CadError> {
        let mut surface = face.surface();
        while let Surface::Offset(offset) = surface {
            surface = offset.base();
        }
        let points = if let Surface::Nurbs(nurbs) = surface { nurbs.control_points().len() } else { 0 };
        self.hold(1200 + face.name().len() + 32 * points + 192 * face.boundary_size(), line)
    }

    pub(crate) fn start_face(&self) {
        self.face_work.set(Some(0));
    }

    pub(crate) fn spend(&self, work: usize, line: usize) -> Result<(), CadError> {
        self.face_work.set(self.face_work.get().map(|done| done + work));
        if self.face_work.get() > Some(FACE_WORK) {
            let limit = format!("one face takes more than {FACE_WORK} entities and points");
            return Err(CadError::TooLarge { line, limit });
        }
        let left = self.work_left.get().checked_sub(work).ok_or_else(|| CadError::TooLarge {
            line,
            limit: format!("repeated references expand the file by more than {BASE_WORK} entities and points"),
        })?;
        self.work_left.set(left);
        Ok(())
    }

    /// Charges for the making of a face, which costs time even when it fails. None for a sliver without area.
    pub(crate) fn charge(&self, face: Result<Face, FaceError>, line: usize) -> Outcome<Option<Face>> {
        let work = match &face {
            Ok(face) => 2 * face.boundary_size() + face.name().len() / 16,
            Err(FaceError::TooIntricate(pieces)) => *pieces,
            Err(_) => 1000,
        };
        self.face_work.set(None);
        self.spend(work, line)?;
        face.iter().try_for_each(|face| self.hold_face(face, line))?;
        match face {
            Err(FaceError::NoArea) => Ok(None),
            face => face.map(Some).map_err(Fault::because),
        }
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

#[cfg(test)]
impl Guard {
    /// A guard for a file that has used all but `bytes` of its memory.
    pub(crate) fn with_room(bytes: usize) -> Self {
        Self { memory: Cell::new(MAX_MEMORY - 1 - bytes), ..Self::for_text("") }
    }
}

#[cfg(test)]
mod tests {
    use certisect_geometry::NurbsSurface;

    use super::*;

    #[test]
    fn faces_count_against_the_memory() {
        let net = NurbsSurface::bezier(vec![vec![[0.0; 3]; 30]; 30], None).unwrap();
        let (face, guard) = (Face::new("", net.into()), Guard::with_room(100_000));
        assert_eq!((0..9).take_while(|_| guard.charge(Ok(face.clone()), 1).is_ok()).count(), 3);
    }

    #[test]
    fn memory_is_asked_for() {
        assert!(is_available(1 << 20) && !is_available(isize::MAX as usize));
    }

    #[test]
    fn one_face_cannot_take_the_work_of_the_whole_file() {
        let guard = Guard::for_text("");
        guard.spend(FACE_WORK + 1, 1).unwrap();
        guard.start_face();
        guard.spend(FACE_WORK, 1).unwrap();
        assert!(guard.spend(1, 7).unwrap_err().to_string().starts_with("line 7: one face takes more than"));
    }
}
