//! The fields of the results, for the crates that prove them.
//!
//! Each result type has `From`, `into_parts` and `parts_mut`.
#![allow(missing_docs)]

use certisect_interval::counted::Bound;

pub use super::claim::Claim;
use crate::{Bounds, CurveKind, Form, NurbsCurve, PointKind, Reason};

#[derive(Clone, Debug, PartialEq)]
pub struct Intersection {
    pub tolerance: f64,
    pub curves: Vec<crate::IntersectionCurve>,
    pub points: Vec<crate::IntersectionPoint>,
    pub overlaps: Vec<crate::Overlap>,
    pub unresolved: Vec<crate::Unresolved>,
}

impl Intersection {
    /// Nothing yet. There is no `Default`, through which type inference would let anyone make an empty result.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, curves: Vec::new(), points: Vec::new(), overlaps: Vec::new(), unresolved: Vec::new() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct IntersectionCurve {
    pub kind: CurveKind,
    pub claim: Claim,
    pub closed: bool,
    pub ends: [Option<usize>; 2],
    pub segments: Vec<crate::Segment>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    pub a_index: usize,
    pub b_index: usize,
    pub curve: NurbsCurve,
    pub on_a: Option<NurbsCurve>,
    pub on_b: Option<NurbsCurve>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct IntersectionPoint {
    pub kind: PointKind,
    pub claim: Claim,
    pub position: [f64; 3],
    pub a_index: usize,
    pub b_index: usize,
    pub on_a: Option<[f64; 2]>,
    pub on_b: Option<[f64; 2]>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Overlap {
    pub bounds: Bounds,
    pub gap: Bound,
    pub boundary: Vec<crate::IntersectionCurve>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Unresolved {
    pub bounds: Bounds,
    pub reason: Reason,
}

macro_rules! wrap {
    ($($name:ident $(and $rest:expr)?),+) => {$(
        #[doc(hidden)]
        impl crate::$name {
            pub fn into_parts(self) -> $name {
                self.0
            }

            pub fn parts_mut(&mut self) -> &mut $name {
                &mut self.0
            }
        }

        #[doc(hidden)]
        impl From<$name> for crate::$name {
            fn from(parts: $name) -> Self {
                Self(parts $(, $rest)?)
            }
        }
    )+};
}

wrap!(Intersection, IntersectionCurve and false, IntersectionPoint, Overlap, Unresolved);

#[doc(hidden)]
impl From<Segment> for crate::Segment {
    fn from(parts: Segment) -> Self {
        Self(parts, None, None)
    }
}

#[doc(hidden)]
impl crate::Intersection {
    /// The claim that the shapes are disjoint.
    pub fn empty(tolerance: f64) -> Self {
        Self(Intersection::new(tolerance))
    }

    /// No claim about anything in `bounds`.
    pub fn all_unresolved(tolerance: f64, bounds: Bounds, reason: Reason) -> Self {
        let unresolved = vec![Unresolved { bounds, reason }.into()];
        Self(Intersection { unresolved, ..Intersection::new(tolerance) })
    }

    /// Adds everything in `other`, whose curves keep naming their branch points.
    pub fn append(&mut self, mut other: Self) {
        let shift = self.0.points.len();
        other.all_curves_mut().flat_map(|curve| curve.ends.iter_mut().flatten()).for_each(|end| *end += shift);
        let Intersection { tolerance: _, curves, points, overlaps, unresolved } = other.0;
        self.0.curves.extend(curves);
        self.0.points.extend(points);
        self.0.overlaps.extend(overlaps);
        self.0.unresolved.extend(unresolved);
    }

    /// The result with the roles of `a` and `b` exchanged.
    pub fn swapped(mut self) -> Self {
        for segment in self.all_segments_mut() {
            std::mem::swap(&mut segment.a_index, &mut segment.b_index);
            std::mem::swap(&mut segment.on_a, &mut segment.on_b);
        }
        for crate::IntersectionPoint(point) in &mut self.0.points {
            std::mem::swap(&mut point.a_index, &mut point.b_index);
            std::mem::swap(&mut point.on_a, &mut point.on_b);
        }
        self
    }

    /// The result with the indices of its shapes mapped.
    pub fn reindexed(mut self, a: impl Fn(usize) -> usize, b: impl Fn(usize) -> usize) -> Self {
        for segment in self.all_segments_mut() {
            (segment.a_index, segment.b_index) = (a(segment.a_index), b(segment.b_index));
        }
        for crate::IntersectionPoint(point) in &mut self.0.points {
            (point.a_index, point.b_index) = (a(point.a_index), b(point.b_index));
        }
        self
    }

    /// Removes the points that are not to be kept, and renumbers the ends of the curves.
    pub fn retain_points(&mut self, keep: &[bool]) {
        let mut count = 0;
        let numbers: Vec<Option<usize>> = keep.iter().map(|&kept| kept.then(|| (count, count += 1).0)).collect();
        self.all_curves_mut().flat_map(|curve| &mut curve.ends).for_each(|end| *end = end.and_then(|i| numbers[i]));
        let mut kept = keep.iter();
        self.0.points.retain(|_| kept.next().is_none_or(|&kept| kept));
    }

    /// The curves and the boundaries of the overlaps.
    pub fn all_curves_mut(&mut self) -> impl Iterator<Item = &mut IntersectionCurve> {
        let boundaries = self.0.overlaps.iter_mut().flat_map(|overlap| &mut overlap.0.boundary);
        self.0.curves.iter_mut().chain(boundaries).map(|curve| &mut curve.0)
    }

    fn all_segments_mut(&mut self) -> impl Iterator<Item = &mut Segment> {
        self.all_curves_mut().flat_map(|curve| &mut curve.segments).map(|segment| &mut segment.0)
    }
}

#[doc(hidden)]
impl crate::IntersectionPoint {
    pub fn claim(&self) -> Claim {
        self.0.claim
    }
}

#[doc(hidden)]
impl crate::IntersectionCurve {
    pub fn claim(&self) -> Claim {
        self.0.claim
    }

    /// For the code that has proved its joints.
    pub fn sewn(self) -> Self {
        Self(self.0, true)
    }
}

#[doc(hidden)]
impl crate::Segment {
    pub fn into_parts(self) -> Segment {
        self.0
    }

    /// Drops the form, which may no longer describe the spline.
    pub fn parts_mut(&mut self) -> &mut Segment {
        self.1 = None;
        &mut self.0
    }

    pub fn with_form(self, form: Form) -> Self {
        Self(self.0, Some(form), self.2)
    }

    /// The claim that it has by itself, as a part of a sewn curve.
    pub fn claim(&self) -> Option<Claim> {
        self.2
    }

    pub fn with_claim(self, claim: Claim) -> Self {
        Self(self.0, self.1, Some(claim))
    }
}
