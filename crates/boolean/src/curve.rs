//! A curve with the faces and the sheets that it lies on.

use certisect_space::ranges::{Ranges, widened};
use smallvec::SmallVec;

use crate::bezier::Position;
use crate::path::Path;

#[derive(Clone, Debug)]
pub(crate) struct Curve {
    pub path: Path,
    /// What lies within this of the curve, and within its own reach, is on it.
    pub reach: f64,
    /// Bounds the distance from the curve to the rims and the intersections that it stands for.
    pub error: f64,
    /// The faces that it bounds, and whether each is to its left in its own parameters.
    pub borders: SmallVec<[(usize, bool); 4]>,
    pub sheets: SmallVec<[usize; 4]>,
    /// The operand that it belongs to. None if it lies on several.
    pub owner: Option<usize>,
}

impl Curve {
    /// A curve that only serves to lay a face flat.
    pub fn seam(path: Path, tolerance: f64, sheet: usize, owner: usize) -> Self {
        let (borders, sheets) = (SmallVec::new(), smallvec::smallvec![sheet]);
        Self { path, reach: tolerance / 2.0, error: 0.0, borders, sheets, owner: Some(owner) }
    }

    pub fn bounds(&self) -> Ranges<3> {
        widened(self.path.bounds(), [self.reach; 3])
    }

    pub fn with_path(&self, path: Path) -> Self {
        Self { path, borders: self.borders.clone(), sheets: self.sheets.clone(), ..*self }
    }
}

/// A curve that is still to be cut at the vertices on it.
#[derive(Clone, Debug)]
pub(crate) struct Stroke {
    pub curve: Curve,
    pub ends: [End; 2],
    /// Points that are inside its faces, and so must be on an edge in the end.
    pub inner: SmallVec<[Position; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    /// A vertex of the input.
    Vertex(usize),
    /// A curve of touching stops here.
    Tip,
    /// A curve of crossing stops here, where others must carry on.
    Joint,
    /// The curve is closed, and happens to start here.
    Start,
    /// The curve has just left a face, at a crossing that is still to be found.
    Loose,
}
