//! Edges, vertices and shells.

use crate::cubic::Position;

/// A stretch of one face's rim. The range is as in [`crate::proof::slit::Run`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Use {
    pub face: usize,
    pub range: [f64; 2],
}

/// Where two faces are sewn together, or one face to itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub(crate) first: Use,
    /// In the direction of the first. None at the border of an open shell.
    pub(crate) second: Option<Use>,
    pub(crate) vertices: [usize; 2],
    pub(crate) slit: f64,
    /// Whether either stretch could have been sewn to another.
    pub(crate) had_rivals: bool,
}

impl Edge {
    /// The faces on its two sides, by their index in the solid. On a seam they are the same.
    pub fn faces(&self) -> [usize; 2] {
        [self.first.face, self.second.unwrap_or(self.first).face]
    }

    /// The vertices at its ends, by their index in the solid. On a closed edge they are the same.
    pub fn vertices(&self) -> [usize; 2] {
        self.vertices
    }

    /// A proved bound on how far apart the two faces are along it.
    pub fn slit(&self) -> f64 {
        self.slit
    }

    pub(crate) fn uses(&self) -> impl Iterator<Item = Use> + use<> {
        [self.first].into_iter().chain(self.second)
    }
}

/// Where edges end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vertex {
    pub(crate) position: Position,
    pub(crate) radius: f64,
}

impl Vertex {
    /// In the coordinates of the solid's faces.
    pub fn position(&self) -> [f64; 3] {
        self.position
    }

    /// A proved bound on the distance from the position to the corner of each face there.
    pub fn radius(&self) -> f64 {
        self.radius
    }
}

/// Faces that hang together by their edges, and close.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shell {
    pub(crate) faces: Vec<usize>,
    pub(crate) is_void: Option<bool>,
}

impl Shell {
    /// The faces, by their index in the solid.
    pub fn faces(&self) -> &[usize] {
        &self.faces
    }

    /// Whether the material is outside it. None if the shell is too thin to tell.
    pub fn is_void(&self) -> Option<bool> {
        self.is_void
    }
}
