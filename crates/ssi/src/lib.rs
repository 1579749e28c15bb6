//! Certified surface-surface intersection.

pub mod bernstein_curves;

use certisect_geometry::{Intersection, Reason, Settings, Surface};

/// Intersects two lists of surfaces. Everything is returned as unresolved.
pub fn intersect(a: &[Surface], _b: &[Surface], settings: &Settings) -> Intersection {
    self_intersect(a, settings)
}

/// Finds where a list of surfaces meets itself. Everything is returned as unresolved.
pub fn self_intersect(_surfaces: &[Surface], settings: &Settings) -> Intersection {
    Intersection::all_unresolved(settings.tolerance(), settings.extent(), Reason::WorkLimit)
}

/// Puts results together.
#[doc(hidden)]
pub fn join(parts: Vec<Intersection>, _reach: f64, settings: &Settings) -> Intersection {
    let mut whole = Intersection::empty(settings.tolerance());
    parts.into_iter().for_each(|part| whole.append(part));
    whole
}
