//! Why an operation on solids was refused.

use std::fmt;

/// An edge that only one face has.
#[derive(Clone, Debug, PartialEq)]
pub struct FreeEdge {
    pub(crate) face: String,
    pub(crate) position: [f64; 3],
}

impl FreeEdge {
    /// The name of the face.
    pub fn face(&self) -> &str {
        &self.face
    }

    /// A point about halfway along the edge, in the model.
    pub fn position(&self) -> [f64; 3] {
        self.position
    }
}

impl fmt::Display for FreeEdge {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = self.position.map(|x| x as f32 + 0.0);
        write!(out, "at ({x}, {y}, {z}) on {}", self.face)
    }
}

/// Why an operation on solids was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolidError {
    /// The faces do not close.
    #[error("{name} is no solid: its shell is open {place}")]
    #[non_exhaustive]
    Open {
        /// The name of the shell.
        name: String,
        /// One place at which it is open.
        place: FreeEdge,
    },
    /// There are no faces, a face is unbounded, or the faces enclose nothing.
    #[error("{0} is no solid: its faces enclose no volume")]
    NoVolume(String),
    /// The faces that could be read close, but others could not, such as those of a void.
    #[error("{0} is no solid: some of its faces could not be read")]
    Incomplete(String),
    /// A number is out of range.
    #[error("{name} must be {wanted}")]
    #[non_exhaustive]
    Argument {
        /// The argument.
        name: &'static str,
        /// What it must be.
        wanted: &'static str,
    },
    /// No ray near the given one could be proved to cross every face cleanly.
    #[error("the ray, and every ray that was tried in its place, grazes a face or an edge")]
    Grazing,
    /// The boxes of more pairs of solids than this are within the clearance.
    #[error("more than {0} pairs of solids are near each other")]
    TooManyPairs(usize),
    /// The tolerance of a mesh is too fine.
    #[error("the mesh of {name} would have more than {most} triangles; take a coarser tolerance")]
    #[non_exhaustive]
    TooManyTriangles {
        /// The name of the solid.
        name: String,
        /// The limit.
        most: usize,
    },
    /// The triangles of two faces do not meet, as when a face's edges cross each other.
    #[error("the mesh of {name} does not close at {position:?}")]
    #[non_exhaustive]
    Leak {
        /// The name of the solid.
        name: String,
        /// One place at which the mesh is open.
        position: [f64; 3],
    },
    /// A face cannot be moved.
    #[error(transparent)]
    Face(#[from] certisect_brep::FaceError),
    /// An option is out of range.
    #[error(transparent)]
    Options(#[from] certisect_geometry::Error),
}
