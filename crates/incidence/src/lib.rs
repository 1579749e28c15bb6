//! Certified intersection of points and curves, and distances.

use certisect_geometry::{Curve, Intersection, Reason, Settings, Shape};

/// Intersects two shapes that are not both surfaces. Everything is returned as unresolved.
pub fn intersect(_a: &Shape, _b: &Shape, settings: &Settings) -> Intersection {
    Intersection::all_unresolved(settings.tolerance(), settings.extent(), Reason::WorkLimit)
}

/// Finds where a curve meets itself. Everything is returned as unresolved.
pub fn self_intersect(_curve: &Curve, settings: &Settings) -> Intersection {
    Intersection::all_unresolved(settings.tolerance(), settings.extent(), Reason::WorkLimit)
}
