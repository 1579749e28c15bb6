//! What the solver returns.

use certisect_interval::Interval;

use crate::Bounds;

/// The roots of a system. Every root in the box lies in one of [`roots`](Self::roots) or in the [`cover`](Self::cover).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Solutions {
    pub(crate) roots: Vec<Root>,
    pub(crate) cover: Vec<Bounds>,
    pub(crate) limit: Option<Stop>,
    pub(crate) work: u64,
}

impl Solutions {
    /// The small boxes that may hold roots. They are disjoint, and sorted by their lower corners.
    pub fn roots(&self) -> &[Root] {
        &self.roots
    }

    /// Boxes around the roots that were not isolated, such as a whole curve of them.
    pub fn cover(&self) -> impl ExactSizeIterator<Item = &[Interval]> {
        self.cover.iter().map(|bounds| bounds.as_slice())
    }

    /// Why there is a cover, or `None` if there is none.
    pub fn stop(&self) -> Option<Stop> {
        self.limit
    }

    /// The work done, in the units of [`Solver::max_work`](crate::Solver::max_work).
    pub fn work(&self) -> u64 {
        self.work
    }
}

/// A box that holds exactly one root, or a cluster that may hold any number.
#[derive(Clone, Debug, PartialEq)]
pub struct Root {
    pub(crate) bounds: Bounds,
    pub(crate) unique: bool,
    pub(crate) multiplicity: Option<usize>,
}

impl Root {
    pub(crate) fn simple(bounds: Bounds) -> Self {
        Self { bounds, unique: true, multiplicity: Some(1) }
    }

    pub(crate) fn cluster(bounds: Bounds) -> Self {
        Self { bounds, unique: false, multiplicity: None }
    }

    /// The box. Around a root on the boundary it may reach a little outside the searched box, and the root may lie there.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// Whether the box is proved to hold exactly one root, which is simple.
    pub fn is_unique(&self) -> bool {
        self.unique
    }

    /// The multiplicity of the box's only root, if that is proved: 1 for a unique root, and any number for an exact
    /// equation in one unknown.
    pub fn multiplicity(&self) -> Option<usize> {
        self.multiplicity
    }
}

/// Why some roots were covered instead of isolated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The boxes kept multiplying, as they do around a curve or a surface of roots.
    BoxLimit,
    /// The coefficients are not known well enough to tell the roots apart.
    Precision,
    /// The allowed work was used up.
    WorkLimit,
    /// The caller interrupted the search.
    Interrupted,
}
