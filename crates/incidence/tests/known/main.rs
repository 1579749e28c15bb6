//! Intersections, distances and equations whose answers are known independently.

mod algebra;
mod contacts;
mod crossings;
mod distances;
mod overlaps;
mod planted;
mod selves;
mod singular;

use certisect_geometry::known::KnownShape;
use certisect_geometry::*;
use certisect_space::vector;

fn bezier(points: &[[f64; 2]]) -> Shape {
    NurbsCurve::planar_bezier(points.to_vec(), None).unwrap().into()
}

fn line(from: [f64; 3], to: [f64; 3]) -> Shape {
    NurbsCurve::bezier(vec![from, to], None).unwrap().into()
}

fn x_axis() -> Shape {
    bezier(&[[-2.0, 0.0], [2.0, 0.0]])
}

fn polyline(points: &[[f64; 2]]) -> Shape {
    let knots = (0..points.len() + 2).map(|k| k.clamp(1, points.len()) as f64).collect();
    NurbsCurve::planar(1, knots, points.to_vec(), None).unwrap().into()
}

const RING: [[f64; 2]; 9] =
    [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [-1.0, 1.0], [-1.0, 0.0], [-1.0, -1.0], [0.0, -1.0], [1.0, -1.0], [1.0, 0.0]];
const RING_KNOTS: [f64; 12] = [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0];

fn ring_weight(index: usize) -> f64 {
    [1.0, std::f64::consts::FRAC_1_SQRT_2][index % 2]
}

/// A rational circle parallel to z = 0 that starts at the angle `phase`.
fn circle([cx, cy, cz]: [f64; 3], radius: f64, phase: f64) -> Shape {
    let (sin, cos) = phase.sin_cos();
    let points = RING.map(|[x, y]| [cx + radius * (cos * x - sin * y), cy + radius * (sin * x + cos * y), cz]);
    NurbsCurve::new(2, RING_KNOTS.to_vec(), points.to_vec(), Some((0..9).map(ring_weight).collect())).unwrap().into()
}

/// The rational unit sphere, with a seam, knot lines and two poles.
fn ball() -> Surface {
    let profile = [[0.0, -1.0], [1.0, -1.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let points = RING.iter().flat_map(|[x, y]| profile.map(|[r, z]| [r * x, r * y, z])).collect();
    let weights = (0..45).map(|k| ring_weight(k / 5) * ring_weight(k % 5)).collect();
    let knots = [RING_KNOTS.to_vec(), vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0]];
    NurbsSurface::from_flat([2, 2], knots, [9, 5], points, Some(weights)).unwrap().into()
}

fn xyz(text: &str) -> Expr {
    Expr::parse(text, &["x", "y", "z"]).unwrap()
}

fn planar(equation: &str) -> Shape {
    ImplicitCurve::planar(xyz(equation)).unwrap().into()
}

fn implicit(equation: &str) -> Shape {
    ImplicitSurface::new(xyz(equation)).unwrap().into()
}

fn parametric(coordinates: [&str; 3], domain: [f64; 2]) -> Shape {
    ParametricCurve::new(coordinates.map(|text| Expr::parse(text, &["t"]).unwrap()), domain).unwrap().into()
}

fn point(position: [f64; 3]) -> Shape {
    Point::new(position).unwrap().into()
}

fn curve(shape: &Shape) -> &Curve {
    let Shape::Curve(curve) = shape else { panic!("not a curve") };
    curve
}

fn offset(base: &Shape, distance: f64) -> Shape {
    OffsetCurve::new(curve(base).clone(), distance).unwrap().into()
}

fn options() -> Options {
    Options::new().tolerance(1e-6).bounds(Bounds::new([[-3.0, 3.0]; 3]))
}

fn settings(a: &Shape, b: &Shape, options: &Options) -> Settings {
    options.resolve(std::slice::from_ref(a), std::slice::from_ref(b)).unwrap()
}

fn meet(a: &Shape, b: &Shape, options: &Options) -> Intersection {
    certisect_incidence::intersect(a, b, &settings(a, b, options))
}

fn evaluate(shape: &Shape, on: Option<[f64; 2]>) -> Option<[f64; 3]> {
    match shape.known() {
        KnownShape::Point(_) => None,
        KnownShape::Curve(curve) => curve.point_at(on?[0]),
        KnownShape::Surface(surface) => surface.point_at(on?),
    }
}

type Claim = (Guarantee, PointKind);
const PROVED: Claim = (Guarantee::Proved, PointKind::Crossing);
const CROSSING: Claim = (Guarantee::Contact, PointKind::Crossing);
const TOUCH: Claim = (Guarantee::Contact, PointKind::Touch);
/// The rounding of the expected values and of rational circles.
const SLACK: f64 = 4e-15;

#[track_caller]
fn assert_points(found: &Intersection, [a, b]: [&Shape; 2], expected: &[(Claim, [f64; 3])]) {
    assert!(found.is_complete() && found.curves().is_empty() && found.points().len() == expected.len(), "{found:#?}");
    for &(claim, position) in expected {
        let holds =
            |point: &&IntersectionPoint| vector::distance(point.position(), position) <= point.error_bound() + SLACK;
        let point = found.points().iter().find(holds).unwrap_or_else(|| panic!("{position:?} is not in {found:#?}"));
        assert_eq!((point.guarantee(), point.kind()), claim, "{point:?}");
        assert!(point.guarantee() == Guarantee::Contact || point.error_bound() <= found.tolerance());
        for there in [evaluate(a, point.on_a()), evaluate(b, point.on_b())].into_iter().flatten() {
            assert!(vector::distance(there, point.position()) <= 2.0 * point.error_bound() + SLACK, "{point:?}");
        }
    }
}

/// The pair meets in exactly these points, in either order.
#[track_caller]
fn check_with(options: &Options, a: &Shape, b: &Shape, expected: &[(Claim, [f64; 3])]) {
    assert_points(&meet(a, b, options), [a, b], expected);
    assert_points(&meet(b, a, options), [b, a], expected);
}

#[track_caller]
fn check(a: &Shape, b: &Shape, expected: &[(Claim, [f64; 3])]) {
    check_with(&options(), a, b, expected);
}
