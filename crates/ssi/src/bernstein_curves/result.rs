//! What the solver returns.

use certisect_geometry::Reason;
use certisect_interval::Interval;

use super::Bounds;

/// All the solutions of a system in a box.
#[derive(Clone, Debug, PartialEq)]
pub struct CurveSet {
    pub(super) curves: Vec<Curve>,
    pub(super) unresolved: Vec<Unresolved>,
}

impl CurveSet {
    /// The proved curves, each as long as it can be.
    pub fn curves(&self) -> &[Curve] {
        &self.curves
    }

    /// Boxes that may hold further solutions.
    pub fn unresolved(&self) -> &[Unresolved] {
        &self.unresolved
    }
}

/// A polyline that follows exactly one arc or loop of solutions. It runs along the wedge product of the gradients.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub(super) dimension: usize,
    pub(super) coordinates: Vec<f64>,
    pub(super) error_bound: f64,
    pub(super) ends: Option<[End; 2]>,
    pub(super) grazes: bool,
}

impl Curve {
    /// The vertices, all in the box. A closed curve repeats its first one at the end.
    pub fn points(&self) -> impl DoubleEndedIterator<Item = &[f64]> + ExactSizeIterator {
        self.coordinates.chunks_exact(self.dimension)
    }

    /// The polyline and the true curve can be walked together, never further apart than this in any coordinate.
    pub fn error_bound(&self) -> f64 {
        self.error_bound
    }

    /// Whether the curve is a loop.
    pub fn is_closed(&self) -> bool {
        self.ends.is_none()
    }

    /// Why the curve starts and stops where it does, or `None` for a loop.
    pub fn ends(&self) -> Option<[End; 2]> {
        self.ends
    }

    /// Whether the curve touches the boundary or runs along it, where rounding hides which side it is on.
    ///
    /// The true curve may then leave the box by up to the error bound. One that only touches the box from outside has
    /// next to no length.
    pub fn grazes_boundary(&self) -> bool {
        self.grazes
    }
}

/// Why a curve ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum End {
    /// It leaves the box, through one face or several at once.
    Boundary,
    /// It enters an unresolved box.
    Unresolved,
}

/// A box about whose solutions nothing is proved.
#[derive(Clone, Debug, PartialEq)]
pub struct Unresolved {
    pub(super) bounds: Bounds,
    pub(super) reason: Reason,
}

impl Unresolved {
    /// The range of each unknown.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// What stopped the solver there.
    pub fn reason(&self) -> Reason {
        self.reason
    }
}
