//! What the operations give.

use certisect_brep::Face;
use certisect_solid::{Assembly, Solid};

/// A face of an operation's input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    pub(crate) operand: usize,
    pub(crate) solid: Option<usize>,
    pub(crate) face: usize,
}

impl Origin {
    /// 0 for the operation's first argument, and 1 for its second.
    pub fn operand(&self) -> usize {
        self.operand
    }

    /// The index of the solid in that argument. None if the argument is a list of faces.
    pub fn solid(&self) -> Option<usize> {
        self.solid
    }

    /// The index of the face in the solid or the list.
    pub fn face(&self) -> usize {
        self.face
    }
}

/// The solids that an operation has made. They can be the input of another.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub(crate) solids: Vec<Solid>,
    pub(crate) origins: Vec<Vec<Vec<Origin>>>,
    pub(crate) error_bound: f64,
}

impl Outcome {
    /// The solids. None has a part without volume, and there are none if nothing is left.
    pub fn solids(&self) -> &[Solid] {
        &self.solids
    }

    /// Every point that is further than this from the boundaries of the input is on the right side of the result.
    ///
    /// It includes the [bounds of the input](Solid::error_bound), and so holds for the solids from which that was made.
    pub fn error_bound(&self) -> f64 {
        self.error_bound
    }

    /// The faces that a face of a solid is made of: several where pieces of one surface were merged. None if there is no
    /// such face.
    pub fn origins(&self, solid: usize, face: usize) -> Option<&[Origin]> {
        Some(self.origins.get(solid)?.get(face)?)
    }
}

impl AsRef<[Solid]> for Outcome {
    fn as_ref(&self) -> &[Solid] {
        &self.solids
    }
}

impl From<Outcome> for Assembly {
    fn from(outcome: Outcome) -> Self {
        outcome.solids.into_iter().collect()
    }
}

/// One of the parts into which [`trim`](crate::trim) has cut a face.
#[derive(Clone, Debug)]
pub struct Piece {
    pub(crate) face: Face,
    pub(crate) origin: usize,
    pub(crate) position: [f64; 3],
    pub(crate) error_bound: f64,
}

impl Piece {
    /// The part.
    pub fn face(&self) -> &Face {
        &self.face
    }

    /// The index of the face that it is a part of.
    pub fn origin(&self) -> usize {
        self.origin
    }

    /// A point of the part, by which to tell it from the others. It is well inside unless the part is a sliver.
    pub fn position(&self) -> [f64; 3] {
        self.position
    }

    /// Bounds the distance from the curves that part the face to the boundaries of its pieces.
    pub fn error_bound(&self) -> f64 {
        self.error_bound
    }
}
