//! Shells that do not close.

use certisect_brep::Face;

use crate::cubic;
use crate::error::{FreeEdge, SolidError};
use crate::instance::Instance;

/// Faces that hang together but bound no solid.
#[derive(Clone, Debug)]
pub struct OpenShell(pub(crate) Instance);

impl OpenShell {
    /// The name of the body that the faces belong to.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The faces, in their part's coordinates.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = &Face> {
        self.0.part.boundary.skins.iter().map(|skin| &skin.face)
    }

    /// The edges at which it is open. There are none if the faces close up but enclose nothing, or are not all of their solid.
    pub fn free_edges(&self) -> impl Iterator<Item = FreeEdge> {
        self.0.part.edges.iter().filter(|edge| edge.second.is_none()).map(|edge| {
            let (skin, [from, to]) = (&self.0.part.boundary.skins[edge.first.face], edge.first.range);
            let (place, last) = (from.midpoint(to), skin.arcs.len() - 1);
            let index = (place as usize).min(last);
            let position = self.0.frame.to_model(cubic::at(&skin.arcs[index].net, place - index as f64));
            FreeEdge { face: self.0.face_name(edge.first.face), position }
        })
    }

    /// The refusal of an operation that needs a solid.
    pub fn error(&self) -> SolidError {
        let name = self.0.name.clone();
        match self.free_edges().next() {
            Some(place) => SolidError::Open { name, place },
            None if self.0.part.lacks_faces => SolidError::Incomplete(name),
            None => SolidError::NoVolume(name),
        }
    }
}
