//! A planar implicit curve on its own.

use crate::{CharacteristicPoints, characteristic_points};
use certisect_geometry::{
    Elementary, ElementaryKind, Error, Expr, Frame, ImplicitCurve, ImplicitSurface, Intersection, Options, Shape,
};

/// The arcs of a planar implicit curve, and its border, turning and singular points.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    arcs: Intersection,
    points: CharacteristicPoints,
}

impl Trace {
    /// The curve as splines, with its branch points and isolated points, under the guarantees of an intersection.
    pub fn arcs(&self) -> &Intersection {
        &self.arcs
    }

    /// The border, turning and singular points.
    pub fn points(&self) -> &CharacteristicPoints {
        &self.points
    }
}

/// Traces the curve of the plane z = 0 on which an expression in x and y is zero, within [`Options::bounds`].
///
/// ```
/// use certisect::{Bounds, Expr, Options, trace};
///
/// let cubic = Expr::parse("y^2 - x^3 + x", &["x", "y"])?;
/// let found = trace(&cubic, &Options::new().bounds(Bounds::new([[-2.0, 2.0], [-3.0, 3.0], [0.0, 0.0]])))?;
///
/// // An oval and an open branch, with vertical tangents at x = −1, 0 and 1.
/// assert_eq!(found.arcs().curves().len(), 2);
/// assert_eq!(found.points().vertical().len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The expression uses a third variable, the bounds are missing or have no area, or another option is out of range.
pub fn trace(equation: &Expr, options: &Options) -> Result<Trace, Error> {
    let curve = ImplicitCurve::planar(equation.clone())?;
    let shapes = [Shape::from(curve.clone())];
    let [x, y, _] = options.resolve(&shapes, &shapes)?.extent().ranges();
    let sheet = Elementary::new(ElementaryKind::Plane, Frame::default(), [x, y])?;
    let wall = ImplicitSurface::new(equation.clone())?;
    let settings = options.resolve(&[sheet.into()], &[wall.clone().into()])?;
    let settings = settings.with_bounds(certisect_geometry::Bounds::new([x, y, [0.0, 0.0]]));

    let mut arcs = settings.install(|| certisect_ssi::intersect(&[sheet.into()], &[wall.into()], &settings));
    // The sheet's parameters are only x and y again.
    arcs.all_curves_mut().flat_map(|curve| &mut curve.segments).for_each(|segment| segment.parts_mut().on_a = None);
    arcs.parts_mut().points.iter_mut().for_each(|point| point.parts_mut().on_a = None);
    let points = characteristic_points(&curve, &settings).expect("the curve is planar");
    Ok(Trace { arcs, points })
}
