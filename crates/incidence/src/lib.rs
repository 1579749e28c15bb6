//! Certified intersection of points and curves with any shape, and certified distances.
//!
//! [`intersect`] takes two shapes that are not both surfaces, in any representation, in the plane or in space.
//! Every true intersection lies within the error bound of a reported point or overlap, or in an unresolved box.
//!
//! ```
//! use certisect_geometry::{Expr, Guarantee, ImplicitCurve, NurbsCurve, Options, PointKind, Shape};
//!
//! let points = vec![[0.0, 1.0], [1.0, -4.0], [2.0, 1.0], [2.0, 0.0]];
//! let cubic = [Shape::from(NurbsCurve::planar_bezier(points, None)?)];
//! let ellipse = [Shape::from(ImplicitCurve::planar(Expr::parse("x^2/4 + y^2 - 1", &["x", "y"])?)?)];
//!
//! let settings = Options::new().resolve(&cubic, &ellipse)?;
//! let found = certisect_incidence::intersect(&cubic[0], &ellipse[0], &settings);
//!
//! // Three crossings are proved. The cubic also starts on the ellipse, and ends tangent to it.
//! assert_eq!(found.points().iter().filter(|point| point.guarantee() == Guarantee::Proved).count(), 3);
//! assert_eq!(found.points()[4].kind(), PointKind::Touch);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A point is proved only where the equations are as many as the unknowns and the crossing is clear of the shapes'
//! ends. Tangencies, points on shapes, meetings of space curves and overlaps are contacts: rounding the input could
//! undo each of them.
//!
//! The crate also has [`self_intersect`], [`distance`], [`characteristic_points`] and exact [`Implicitization`].

mod algebraic;
mod bezier;
mod coverage;
mod distance;
mod elementary;
mod estimates;
mod finding;
mod implicitize;
mod implicitize_swept;
mod linear;
mod offsets;
mod overlap;
mod points;
mod prepared;
mod proof;
mod reduction;
mod route;
mod search;
mod solve;
mod steer;

pub use algebraic::{CharacteristicPoints, characteristic_points};
pub use coverage::{Coverage, Trim};
#[doc(hidden)]
pub use distance::distance_prepared;
pub use distance::{ClosestPoint, Distance, distance, distance_trimmed};
pub use implicitize::{Implicitization, ImplicitizationError};
pub use num_rational::BigRational;
#[doc(hidden)]
pub use prepared::Prepared;

use certisect_geometry::{Curve, Intersection, Reason, Settings, Shape};
use proof::map::Map;

/// Intersects two shapes. Two surfaces are left unresolved: they are the subject of `certisect-ssi`.
pub fn intersect(a: &Shape, b: &Shape, settings: &Settings) -> Intersection {
    intersect_with(a, b, settings, || solve::pair(a, b, settings))
}

/// Like [`intersect`], with the same result. `homes` are the shapes as prepared, where they are.
#[doc(hidden)]
pub fn intersect_prepared(shapes: [&Shape; 2], homes: [Option<&Prepared>; 2], settings: &Settings) -> Intersection {
    intersect_with(shapes[0], shapes[1], settings, || {
        let maps =
            [0, 1].map(|k| homes[k].map_or_else(|| Map::new(shapes[k], settings), |home| home.take_map(settings)));
        let found = solve::mapped_pair(shapes, maps.each_ref().map(Option::as_ref), settings);
        for (home, map) in homes.into_iter().zip(maps).filter_map(|(home, map)| home.zip(map)) {
            home.return_map(map, settings);
        }
        found
    })
}

/// Tries the fast paths, and then the general solver.
fn intersect_with(a: &Shape, b: &Shape, settings: &Settings, general: impl FnOnce() -> Intersection) -> Intersection {
    let stopped = |reason| Intersection::all_unresolved(settings.tolerance(), settings.extent(), reason);
    if let Some(reason) = settings.interrupted() {
        return stopped(reason);
    }
    let fast = match (a, b) {
        (Shape::Surface(_), Shape::Surface(_)) => Some(stopped(Reason::WorkLimit)),
        (Shape::Curve(Curve::Nurbs(a)), Shape::Curve(Curve::Nurbs(b))) => bezier::intersect(a, b, settings),
        (Shape::Curve(_), Shape::Surface(_)) => elementary::intersect(a, b, settings),
        (Shape::Surface(_), Shape::Curve(_)) => elementary::intersect(b, a, settings).map(Intersection::swapped),
        _ => None,
    };
    offsets::step_off_poles(fast.unwrap_or_else(general), [a, b], settings)
}

/// Finds where a curve passes through one place twice.
///
/// Ends and knots at which the curve continues to within the gap are no findings, and neither are the ordinary cusps
/// of an offset. For an implicit curve the result holds its singular points.
pub fn self_intersect(curve: &Curve, settings: &Settings) -> Intersection {
    match curve {
        Curve::Implicit(curve) => algebraic::singular_points(curve, settings),
        _ => solve::single(curve, settings).expect("only an implicit curve has no parameter"),
    }
}
