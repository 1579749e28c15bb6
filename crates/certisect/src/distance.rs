//! The least distance between shapes.

use crate::prepared::Prepared;
use crate::shapes::{Shapes, kept};
use certisect_geometry::{Bounds, Error, Options, Shape};
use certisect_incidence::Distance;

/// Encloses the least distance between `a` and `b` to within the tolerance, and finds two points that far apart.
///
/// With a point as `a` it projects the point onto `b`. Unbounded shapes count inside [`Options::bounds`] if that is
/// set. The result is `None` if a side has no point to measure from: an empty list, or an equation for which no
/// solution was found. For solids it is the distance between their faces, also if one lies inside the other.
///
/// ```
/// use certisect::{Elementary, Frame, Options, Point, distance};
///
/// let ball = Elementary::sphere(Frame::default(), 1.0)?;
/// let found = distance(&Point::new([0.0, 3.0, 4.0])?, &ball, &Options::new())?.expect("both have points");
/// assert!(found.lower() <= 4.0 && 4.0 <= found.upper());
/// # Ok::<(), certisect::Error>(())
/// ```
///
/// # Errors
///
/// As for [`intersect`](crate::intersect).
pub fn distance(
    a: &(impl Shapes + ?Sized),
    b: &(impl Shapes + ?Sized),
    options: &Options,
) -> Result<Option<Distance>, Error> {
    if let Some((many, focus)) = focused(b, a) {
        return many.distance_from(&a.to_shapes(), focus, options);
    }
    if let Some((many, focus)) = focused(a, b) {
        return Ok(many.distance_from(&b.to_shapes(), focus, options)?.map(Distance::swapped));
    }
    match (a.to_faces(), b.to_faces()) {
        (Some(a), Some(b)) => a.model()?.distance(&*b.model()?, options),
        (Some(a), None) => a.model()?.distance_to_shapes(&b.to_shapes(), options),
        (None, Some(b)) => b.model()?.distance_from_shapes(&a.to_shapes(), options),
        (None, None) => {
            let homes = [kept(a), kept(b)].map(|kept| Vec::from_iter(kept.iter().map(|kept| &kept.pieces)));
            let (a, b) = (a.to_shapes(), b.to_shapes());
            let settings = options.resolve(&a, &b)?;
            Ok(settings.install(|| certisect_incidence::distance_prepared([&a, &b], [&homes[0], &homes[1]], &settings)))
        }
    }
}

/// A side that is prepared and large, with the box of the other if that is made of bounded untrimmed shapes.
fn focused<'a>(side: &'a (impl Shapes + ?Sized), other: &(impl Shapes + ?Sized)) -> Option<(&'a Prepared, Bounds)> {
    let many = side.as_prepared().filter(|many| many.is_large() && other.to_faces().is_none())?;
    let boxes: Option<Vec<_>> = other.to_shapes().iter().map(Shape::bounds).collect();
    Some((many, boxes?.into_iter().reduce(Bounds::hull)?))
}
