//! Results, as maps in which a field without a value is left out.

use crate::{
    Bounds, CurveKind, Guarantee, Intersection, IntersectionCurve, IntersectionPoint, Overlap, PointKind, Reason,
    Segment, Unresolved,
};
use serde::ser::{Serialize, SerializeMap, Serializer};

macro_rules! words {
    ($($kind:ty),+) => {$(
        impl Serialize for $kind {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }
    )+};
}

words!(Guarantee, CurveKind, PointKind, Reason);

/// Each type has fields that are always there, and after `if` those that are options.
macro_rules! maps {
    ($item:ident; $($kind:ty { $($name:literal: $value:expr),+ } if { $($optional:literal: $option:expr),* })+) => {$(
        impl Serialize for $kind {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $item = self;
                let mut map = serializer.serialize_map(Some([$($name),+].len() $(+ usize::from($option.is_some()))*))?;
                $(map.serialize_entry($name, &$value)?;)+
                $($option.map_or(Ok(()), |value| map.serialize_entry($optional, &value))?;)*
                map.end()
            }
        }
    )+};
}

maps! { it;
    Intersection {
        "tolerance": it.tolerance(), "curves": it.curves(), "points": it.points(), "overlaps": it.overlaps(),
        "unresolved": it.unresolved()
    } if {}
    IntersectionCurve {
        "kind": it.kind(), "guarantee": it.guarantee(), "error_bound": it.error_bound(), "closed": it.is_closed(),
        "ends": it.ends(), "segments": it.segments()
    } if { "gap": it.gap(), "sewn": it.is_sewn().then_some(true) }
    Segment {
        "curve": it.curve(), "a_index": it.a_index(), "b_index": it.b_index()
    } if {
        "form": it.form(), "on_a": it.on_a(), "on_b": it.on_b(),
        "guarantee": it.claim().map(|claim| claim.guarantee()),
        "error_bound": it.claim().map(|claim| claim.error_bound().get())
    }
    IntersectionPoint {
        "kind": it.kind(), "guarantee": it.guarantee(), "error_bound": it.error_bound(), "position": it.position(),
        "a_index": it.a_index(), "b_index": it.b_index()
    } if { "gap": it.gap(), "on_a": it.on_a(), "on_b": it.on_b() }
    Overlap { "box": it.bounds(), "gap": it.gap(), "boundary": it.boundary() } if {}
    Unresolved { "box": it.bounds(), "reason": it.reason() } if {}
}

/// Three ranges. JSON has no infinity, so an unbounded side ends at the largest number.
impl Serialize for Bounds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.ranges().map(|[lo, hi]| [lo.max(f64::MIN), hi.min(f64::MAX)]).serialize(serializer)
    }
}
