//! Why an operation gave no result.

use std::fmt;

use certisect_brep::FaceError;
use certisect_geometry::Reason;
use certisect_solid::SolidError;

use crate::bezier::Position;

/// A place at which an operation could not decide.
#[derive(Clone, Debug, PartialEq)]
pub struct Undecided {
    pub(crate) faces: Vec<String>,
    pub(crate) stuck: Stuck,
}

impl Undecided {
    /// The names of the faces there.
    pub fn faces(&self) -> &[String] {
        &self.faces
    }

    /// The place.
    pub fn position(&self) -> [f64; 3] {
        self.stuck.position
    }

    /// The kind of cause.
    pub fn reason(&self) -> Reason {
        self.stuck.reason
    }

    /// What could not be done, in words.
    pub fn description(&self) -> &str {
        self.stuck.what
    }
}

impl fmt::Display for Undecided {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = self.position().map(|x| x as f32 + 0.0);
        if self.reason() != Reason::Precision {
            write!(out, "{}: ", self.reason())?;
        }
        write!(out, "{} at ({x}, {y}, {z})", self.stuck.what)?;
        if self.faces.is_empty() { Ok(()) } else { write!(out, " on {}", self.faces.join(", ")) }
    }
}

/// Why an operation gave no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BooleanError {
    /// A proof or a check failed, or the run was stopped.
    #[error("unresolved: {0}")]
    Unresolved(Undecided),
    /// An argument describes no shape.
    #[error("{name} must be {wanted}")]
    #[non_exhaustive]
    Argument {
        /// The argument.
        name: &'static str,
        /// What it must be.
        wanted: &'static str,
    },
    /// Faces do not make a solid.
    #[error(transparent)]
    Solid(#[from] SolidError),
    /// A boundary does not make a face.
    #[error(transparent)]
    Face(#[from] FaceError),
    /// A measure or an option is out of range.
    #[error(transparent)]
    Geometry(#[from] certisect_geometry::Error),
}

/// The refusal of something that is made of a result.
pub fn unresolved(position: Position, what: &'static str) -> BooleanError {
    BooleanError::Unresolved(Undecided { faces: Vec::new(), stuck: Stuck::at(position, what) })
}

/// The failure of one attempt.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stuck {
    pub what: &'static str,
    pub reason: Reason,
    pub position: Position,
    /// Indices in the input. If there are none, the faces are those near the position.
    pub faces: Vec<usize>,
}

pub(crate) type Attempt<T> = Result<T, Stuck>;

impl Stuck {
    pub fn at(position: Position, what: &'static str) -> Self {
        Self { what, reason: Reason::Precision, position, faces: Vec::new() }
    }

    pub fn on(self, faces: impl IntoIterator<Item = usize>) -> Self {
        Self { faces: faces.into_iter().collect(), ..self }
    }

    /// Fails if the run has been stopped.
    pub fn unless_stopped(settings: &certisect_geometry::Settings, position: Position) -> Attempt<()> {
        settings
            .interrupted()
            .map_or(Ok(()), |reason| Err(Self { reason, ..Self::at(position, "the run was stopped") }))
    }
}
