//! What a clash check says of one pair of solids.

use std::fmt;

use certisect_geometry::Reason;

/// How two solids lie to each other. The worse compares less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Relation {
    /// A ball that is wider than the gap lies inside both.
    Clash,
    /// Nothing is proved.
    Unresolved,
    /// They come within the pair's gap, and no ball that is wider than that lies inside both.
    Contact,
    /// They are apart, by a distance whose enclosure reaches below the clearance.
    Near,
}

impl fmt::Display for Relation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Clash => "clash",
            Self::Unresolved => "unresolved",
            Self::Contact => "contact",
            Self::Near => "near",
        })
    }
}

/// A pair of solids that is not proved to be further apart than the clearance.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub(super) solids: [usize; 2],
    pub(super) relation: Relation,
    pub(super) distance: [f64; 2],
    pub(super) position: [f64; 3],
    pub(super) depth: Option<f64>,
    pub(super) gap: f64,
    pub(super) closest: Option<[(usize, [f64; 3]); 2]>,
    pub(super) inner: Option<usize>,
    pub(super) reason: Option<Reason>,
}

impl Finding {
    /// The indices of the two solids, each in its own assembly.
    pub fn solids(&self) -> [usize; 2] {
        self.solids
    }

    /// What is proved.
    pub fn relation(&self) -> Relation {
        self.relation
    }

    /// Encloses the distance between the solids, which is zero for a clash. The upper end may be infinite if unresolved.
    pub fn distance(&self) -> [f64; 2] {
        self.distance
    }

    /// The centre of a clash's ball, the middle of the closest points, or the place that was not resolved.
    pub fn position(&self) -> [f64; 3] {
        self.position
    }

    /// For a clash, the diameter of a ball round the position that lies inside both. There may be a wider one elsewhere.
    pub fn depth(&self) -> Option<f64> {
        self.depth
    }

    /// For a contact, a proved bound on both the distance and the depth. Otherwise the gap that was in force.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// Unless they clash, a point of each solid. They attain the upper end of the distance, to rounding.
    pub fn closest_points(&self) -> Option<[[f64; 3]; 2]> {
        self.closest.map(|closest| closest.map(|point| point.1))
    }

    /// The faces that the closest points are on, each by its index in its solid.
    pub fn closest_faces(&self) -> Option<[usize; 2]> {
        self.closest.map(|closest| closest.map(|point| point.0))
    }

    /// Which of the two, 0 or 1, is proved to lie wholly inside the other.
    pub fn inner(&self) -> Option<usize> {
        self.inner
    }

    /// Why the pair is unresolved, or why its distance is enclosed more widely than the tolerance.
    pub fn reason(&self) -> Option<Reason> {
        self.reason
    }
}
