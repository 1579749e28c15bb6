//! What an intersection finds, and what is claimed of it.

mod claim;
#[doc(hidden)]
pub mod parts;
mod sample;

pub use sample::Sample;

use crate::{Bounds, Form, NurbsCurve};
use certisect_interval::counted::Bound;
use std::fmt;

/// What is claimed of a curve or a point. The weaker claim compares greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Guarantee {
    /// Exactly one true arc, loop or point corresponds to the item, and each lies within the error bound of the other.
    Proved,
    /// The shapes come within the item's gap of each other, and any true intersection nearby is within the error bound.
    Contact,
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
            Self::Contact => "contact",
        })
    }
}

/// How the shapes meet along a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CurveKind {
    /// The surfaces cross.
    Transversal,
    /// The surfaces touch, with parallel normals.
    Tangential,
    /// A curve lies in the other shape.
    Overlap,
}

impl fmt::Display for CurveKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Transversal => "transversal",
            Self::Tangential => "tangential",
            Self::Overlap => "overlap",
        })
    }
}

/// How the shapes meet at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PointKind {
    /// A curve crosses the other shape.
    Crossing,
    /// An isolated tangency, or a point that lies on a shape.
    Touch,
    /// Three or more arcs meet, or an arc has a cusp.
    Branch,
}

impl fmt::Display for PointKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Crossing => "crossing",
            Self::Touch => "touch",
            Self::Branch => "branch",
        })
    }
}

/// Why a region was not resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The time limit passed.
    TimeLimit,
    /// The caller cancelled the computation.
    Cancelled,
    /// The region used up its budget of work.
    WorkLimit,
    /// `f64` cannot separate what happens here.
    Precision,
    /// A shape is singular or undefined here.
    Degenerate,
    /// The memory limit was passed.
    MemoryLimit,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::TimeLimit => "time limit",
            Self::Cancelled => "cancelled",
            Self::WorkLimit => "work limit",
            Self::Precision => "precision",
            Self::Degenerate => "degenerate",
            Self::MemoryLimit => "memory limit",
        })
    }
}

/// The intersection of two shapes or lists of shapes.
///
/// Every point of the true intersection lies within the error bound of a curve or a point, or in an overlap, or in an
/// unresolved box. Order and orientation do not depend on the number of threads.
///
/// Results come from the solvers alone. They have no constructor, and cannot be edited:
///
/// ```compile_fail
/// let disjoint = certisect_geometry::Intersection::default();
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Intersection(pub(crate) parts::Intersection);

impl Intersection {
    /// The tolerance that was in force.
    pub fn tolerance(&self) -> f64 {
        self.0.tolerance
    }

    /// The curves, each maximal in model space.
    pub fn curves(&self) -> &[IntersectionCurve] {
        &self.0.curves
    }

    /// The isolated points and the branch points.
    pub fn points(&self) -> &[IntersectionPoint] {
        &self.0.points
    }

    /// The regions in which two surfaces coincide to within the gap.
    pub fn overlaps(&self) -> &[Overlap] {
        &self.0.overlaps
    }

    /// The regions about which nothing is claimed.
    pub fn unresolved(&self) -> &[Unresolved] {
        &self.0.unresolved
    }

    /// Whether nothing is unresolved.
    pub fn is_complete(&self) -> bool {
        self.0.unresolved.is_empty()
    }

    /// Whether the shapes are proved to be disjoint.
    pub fn is_empty(&self) -> bool {
        self.is_complete() && self.0.curves.is_empty() && self.0.points.is_empty() && self.0.overlaps.is_empty()
    }
}

/// A curve of an intersection. It ends only at a boundary or a branch point.
#[derive(Clone, Debug, PartialEq)]
pub struct IntersectionCurve(pub(crate) parts::IntersectionCurve, pub(crate) bool);

impl IntersectionCurve {
    /// How the shapes meet.
    pub fn kind(&self) -> CurveKind {
        self.0.kind
    }

    /// What is claimed.
    pub fn guarantee(&self) -> Guarantee {
        self.0.claim.guarantee()
    }

    /// A proved bound on the distance to the true intersection.
    pub fn error_bound(&self) -> f64 {
        self.0.claim.error_bound().get()
    }

    /// For a contact, how close the shapes are proved to come.
    pub fn gap(&self) -> Option<f64> {
        self.0.claim.gap().map(Bound::get)
    }

    /// Whether it is made of proved segments, which are proved to be joined at edges or vertices that their faces share.
    ///
    /// Its topology is then proved, though slits between the faces may take its bound past the tolerance. The guarantee
    /// says [`Guarantee::Contact`] in that case, but the shapes cross.
    pub fn is_sewn(&self) -> bool {
        self.1
    }

    /// What is claimed of each segment by itself, and its error bound. They are the curve's, unless that is sewn.
    pub fn segment_claims(&self) -> impl ExactSizeIterator<Item = (Guarantee, f64)> {
        let claims = self.0.segments.iter().map(|segment| segment.2.unwrap_or(self.0.claim));
        claims.map(|claim| (claim.guarantee(), claim.error_bound().get()))
    }

    /// Whether the curve is a loop without ends.
    pub fn is_closed(&self) -> bool {
        self.0.closed
    }

    /// The branch points at the start and the end, as indices into [`Intersection::points`].
    pub fn ends(&self) -> [Option<usize>; 2] {
        self.0.ends
    }

    /// The pieces, head to tail. A new one starts where a parameter jumps: at a seam, a pole or another shape.
    pub fn segments(&self) -> &[Segment] {
        &self.0.segments
    }

    /// The arc length, by quadrature: an estimate without an error bound.
    pub fn length(&self) -> f64 {
        self.0.segments.iter().map(|segment| segment.curve().length()).sum()
    }
}

/// A piece of a curve on one pair of shapes. Its three splines share one parameter range.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment(pub(crate) parts::Segment, pub(crate) Option<Form>, pub(crate) Option<parts::Claim>);

impl Segment {
    /// The index of the shape in the first list.
    pub fn a_index(&self) -> usize {
        self.0.a_index
    }

    /// The index of the shape in the second list.
    pub fn b_index(&self) -> usize {
        self.0.b_index
    }

    /// The piece in model space.
    pub fn curve(&self) -> &NurbsCurve {
        &self.0.curve
    }

    /// The line or the circle that the piece is, where two planes, cylinders, cones, spheres or tori meet in one.
    pub fn form(&self) -> Option<Form> {
        self.1
    }

    /// The piece in the parameters of the first shape, if it has any. For a curve the second coordinate is zero.
    pub fn on_a(&self) -> Option<&NurbsCurve> {
        self.0.on_a.as_ref()
    }

    /// The piece in the parameters of the second shape, if it has any.
    pub fn on_b(&self) -> Option<&NurbsCurve> {
        self.0.on_b.as_ref()
    }
}

/// A point of an intersection.
#[derive(Clone, Debug, PartialEq)]
pub struct IntersectionPoint(pub(crate) parts::IntersectionPoint);

impl IntersectionPoint {
    /// How the shapes meet.
    pub fn kind(&self) -> PointKind {
        self.0.kind
    }

    /// The point in model space.
    pub fn position(&self) -> [f64; 3] {
        self.0.position
    }

    /// What is claimed.
    pub fn guarantee(&self) -> Guarantee {
        self.0.claim.guarantee()
    }

    /// A proved bound on the distance to the true intersection.
    pub fn error_bound(&self) -> f64 {
        self.0.claim.error_bound().get()
    }

    /// For a contact, how close the shapes are proved to come.
    pub fn gap(&self) -> Option<f64> {
        self.0.claim.gap().map(Bound::get)
    }

    /// The index of the shape in the first list.
    pub fn a_index(&self) -> usize {
        self.0.a_index
    }

    /// The index of the shape in the second list.
    pub fn b_index(&self) -> usize {
        self.0.b_index
    }

    /// The parameters on the first shape, if it has any. For a curve the second is zero.
    pub fn on_a(&self) -> Option<[f64; 2]> {
        self.0.on_a
    }

    /// The parameters on the second shape, if it has any.
    pub fn on_b(&self) -> Option<[f64; 2]> {
        self.0.on_b
    }
}

/// A region in which two surfaces coincide to within a gap.
#[derive(Clone, Debug, PartialEq)]
pub struct Overlap(pub(crate) parts::Overlap);

impl Overlap {
    /// A box that holds the region.
    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// How close the surfaces are proved to be.
    pub fn gap(&self) -> f64 {
        self.0.gap.get()
    }

    /// The curves around the region.
    pub fn boundary(&self) -> &[IntersectionCurve] {
        &self.0.boundary
    }
}

/// A region that may or may not hold a part of the intersection.
#[derive(Clone, Debug, PartialEq)]
pub struct Unresolved(pub(crate) parts::Unresolved);

impl Unresolved {
    /// A box that holds the region.
    pub fn bounds(&self) -> Bounds {
        self.0.bounds
    }

    /// Why it was not resolved.
    pub fn reason(&self) -> Reason {
        self.0.reason
    }
}
