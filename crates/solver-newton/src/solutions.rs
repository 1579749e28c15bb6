//! The result of a search.

use certisect_interval::Interval;

/// A box that could not be excluded.
#[derive(Clone, Debug, PartialEq)]
pub struct Root {
    pub(crate) bounds: Vec<Interval>,
    pub(crate) unique: bool,
}

impl Root {
    /// The box.
    ///
    /// That of a unique root on the boundary of the search region may stick out by rounding errors.
    /// Whether such a root is just inside or just outside is then not decided.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// Whether the box is proved to hold exactly one root, which no other unique box holds.
    /// Otherwise it is a cluster, and may hold one root, several or none.
    pub fn is_unique(&self) -> bool {
        self.unique
    }
}

/// Why a search stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// It reached [`Search::max_boxes`](crate::Search::max_boxes), or its limit on memory.
    WorkLimit,
    /// The caller of [`Search::solve_until`](crate::Search::solve_until) asked it to.
    Interrupted,
}

/// Every root in the search region lies in one of [`Solutions::roots`] or [`Solutions::unresolved`].
#[derive(Clone, Debug, PartialEq)]
pub struct Solutions {
    pub(crate) roots: Vec<Root>,
    pub(crate) unresolved: Vec<Vec<Interval>>,
    pub(crate) stop: Option<Stop>,
    pub(crate) boxes: usize,
}

impl Solutions {
    /// The unique roots and the clusters, in lexicographic order.
    pub fn roots(&self) -> &[Root] {
        &self.roots
    }

    /// At most 1024 boxes that cover what was left when the search stopped early.
    pub fn unresolved(&self) -> &[Vec<Interval>] {
        &self.unresolved
    }

    /// Why the search stopped early, if it did.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }

    /// The number of boxes that were examined.
    pub fn boxes_examined(&self) -> usize {
        self.boxes
    }
}
