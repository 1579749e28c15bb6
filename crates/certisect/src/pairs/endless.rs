//! Whole lines, cylinders and cones against a bounded side. Parts of them meet it in the same set, and have parameters
//! and closed forms.

use crate::Shapes;
use certisect_geometry::{Bounds, Options, Shape};

/// The shapes with parts for the endless ones, and options that keep the parts out of the default tolerance.
///
/// None if there is nothing to cut, or the other side is unbounded. Also none if the options do not hold for the parts,
/// as where a radius is too large for the tolerance: the equations then serve, or the caller finds the error.
pub(super) fn cut(
    side: &(impl Shapes + ?Sized),
    other: &(impl Shapes + ?Sized),
    options: &Options,
) -> Option<(Vec<Shape>, Options)> {
    let shapes = side.to_faces().is_none().then(|| side.to_shapes())?;
    if !shapes.iter().any(Shape::is_endless) {
        return None;
    }
    let (boxes, accuracy): (Option<Vec<_>>, _) = match other.to_faces() {
        Some(faces) => {
            let model = faces.model().ok()?;
            (model.faces().iter().map(|face| face.bounds()).collect(), model.accuracy())
        }
        None => (other.to_shapes().iter().map(Shape::bounds).collect(), 0.0),
    };
    let others = boxes?.into_iter().reduce(Bounds::hull)?;
    let extent = |shapes: &[Shape]| shapes.iter().filter_map(Shape::bounds).fold(others, Bounds::hull);
    let settings = options.clone().or_gap(accuracy).resolve_within(extent(&shapes)).ok()?;
    let reach = others.inflated(settings.gap() + settings.tolerance());
    let part = |shape: &Shape| if shape.is_endless() { shape.part_through(reach) } else { Some(shape.clone()) };
    let parts: Vec<Shape> = shapes.iter().map(part).collect::<Option<_>>()?;
    let options = options.clone().tolerance(settings.tolerance());
    options.resolve_within(extent(&parts)).is_ok().then_some((parts, options))
}
