//! What the search leaves of the places where the shapes may come within the gap.

use crate::proof::Sealed;
use crate::proof::boxes::{Cell, Vector, hull};
use crate::proof::cell::Core;
use crate::proof::model::Models;
use crate::proof::system::Pair;

/// A small or thin part of one pair of pieces on which the shapes may come within the gap.
pub(crate) struct Finding {
    pub pair: Pair,
    /// Holds every true solution of the part; none if there is none.
    pub core: Option<Sealed<Core>>,
    /// Where the part lies in model space. Findings whose halos meet are one contact.
    pub halo: Cell,
    /// Unknowns at which to look for a meeting.
    pub seeds: Vec<Vector>,
    pub arc: Option<Box<Arc>>,
}

impl Finding {
    /// A box that holds the halo and every true solution.
    pub fn cover(&self) -> Cell {
        self.core.map_or(self.halo, |core| hull(self.halo, core.place))
    }
}

/// A stretch of a reduction on which the shapes are within the gap: a candidate for part of an overlap.
pub(crate) struct Arc {
    pub path: Models,
    pub place: Models,
    pub speeds: Vector,
    pub range: [f64; 2],
    /// The part of `range` that holds every true solution.
    pub core: Option<[f64; 2]>,
    /// Whether an end is there because the shapes part.
    pub fades: [bool; 2],
    /// Whether the path leaves the pieces at an end.
    pub stops: [bool; 2],
}
