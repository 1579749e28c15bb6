//! A known answer for every pair of representations: the table in docs/shapes.md.

use certisect::*;
use std::f64::consts::{SQRT_2, TAU};

const FORMS: [&str; 4] = ["rational", "procedural", "algebraic", "procedural implicit"];

fn parsed<const N: usize>(texts: [&str; N], variables: &[&str]) -> [Expr; N] {
    texts.map(|text| Expr::parse(text, variables).unwrap())
}

/// The four forms of y = 1 + sign·(x² − 1), in the plane z = slope·x.
fn parabolas(sign: f64, slope: f64) -> [Shape; 4] {
    let height = |x: &str| format!("(1 + ({sign})*(({x})^2 - 1))");
    let implicit = |equation: String| {
        let [equation, plane] = parsed([&equation, &format!("z - {slope}*x")], &["x", "y", "z"]);
        if slope == 0.0 { ImplicitCurve::planar(equation) } else { ImplicitCurve::new([equation, plane]) }
    };
    let points = [(-2.0, 3.0), (0.0, -5.0), (2.0, 3.0)].map(|(x, y)| [x, 1.0 + sign * y, slope * x]);
    let z = if slope == 0.0 { "0".to_string() } else { format!("{slope}*tan(t)") };
    [
        NurbsCurve::bezier(points.to_vec(), None).unwrap().into(),
        ParametricCurve::new(parsed(["tan(t)", &height("tan(t)"), &z], &["t"]), [-1.0, 1.1]).unwrap().into(),
        implicit(format!("y - {}", height("x"))).unwrap().into(),
        implicit(format!("exp(y/4) - exp({}/4)", height("x"))).unwrap().into(),
    ]
}

/// The four forms of y = 1 + sign·((x² + z²)/2 − 1).
fn paraboloids(sign: f64) -> [Shape; 4] {
    let height = |x: &str, z: &str| format!("(1 + ({sign})*((({x})^2 + ({z})^2)/2 - 1))");
    let implicit = |equation: String| ImplicitSurface::new(Expr::parse(&equation, &["x", "y", "z"]).unwrap());
    let profile = [(-2.0, 2.0), (0.0, -2.0), (2.0, 2.0)];
    let net = profile.map(|(x, a)| profile.map(|(z, b)| [x, 1.0 + sign * (a + b - 1.0), z]).to_vec());
    let coordinates = parsed(["tan(u)", &height("tan(u)", "2*sin(v)"), "2*sin(v)"], &["u", "v"]);
    [
        NurbsSurface::bezier(net.to_vec(), None).unwrap().into(),
        ParametricSurface::new(coordinates, [[-1.1, 1.05], [-1.0, 1.1]]).unwrap().into(),
        implicit(format!("y - {}", height("x", "z"))).unwrap().into(),
        implicit(format!("exp(y/4) - exp({}/4)", height("x", "z"))).unwrap().into(),
    ]
}

fn options() -> Options {
    Options::new().tolerance(1e-6).bounds(Bounds::new([[-2.5, 2.5]; 3]))
}

/// Runs `check` on every cell in both orders.
fn every_cell(rows: &[Shape], columns: &[Shape; 4], check: impl Fn(&Intersection) -> bool) {
    for (a, row) in rows.iter().zip(FORMS) {
        for (b, column) in columns.iter().zip(FORMS) {
            for found in [intersect(a, b, &options()).unwrap(), intersect(b, a, &options()).unwrap()] {
                assert!(found.is_complete() && check(&found), "{row} with {column}: {found:?}");
            }
        }
    }
}

fn has_points(found: &Intersection, guarantee: Guarantee, expected: &[[f64; 3]]) -> bool {
    let is_found = |&position: &[f64; 3]| {
        found.points().iter().any(|point| vector::distance(point.position(), position) <= point.error_bound())
    };
    found.curves().is_empty()
        && found.points().len() == expected.len()
        && found.points().iter().all(|point| point.guarantee() == guarantee && point.error_bound() <= 1e-6)
        && expected.iter().all(is_found)
}

#[test]
fn a_point_with_every_curve_and_surface() {
    let (on, off) = ([1.0; 3], [1.0, 1.0 + 1e-11, 1.0]);
    for shapes in [parabolas(1.0, 1.0), paraboloids(1.0)] {
        every_cell(&[Point::new(on).unwrap().into()], &shapes, |found| has_points(found, Guarantee::Contact, &[on]));
        every_cell(&[Point::new(off).unwrap().into()], &shapes, Intersection::is_empty);
    }
}

#[test]
fn every_pair_of_curves_in_the_plane_and_in_space() {
    for (slope, guarantee) in [(0.0, Guarantee::Proved), (1.0, Guarantee::Contact)] {
        let expected = [[-1.0, 1.0, -slope], [1.0, 1.0, slope]];
        every_cell(&parabolas(1.0, slope), &parabolas(-1.0, slope), |found| has_points(found, guarantee, &expected));
    }
}

#[test]
fn every_curve_with_every_surface() {
    let expected = [[-1.0, 1.0, -1.0], [1.0, 1.0, 1.0]];
    every_cell(&parabolas(1.0, 1.0), &paraboloids(-1.0), |found| has_points(found, Guarantee::Proved, &expected));
}

#[test]
fn every_pair_of_surfaces() {
    every_cell(&paraboloids(1.0), &paraboloids(-1.0), |found| {
        let ([circle], []) = (found.curves(), found.points()) else { return false };
        let on_circle = |segment: &Segment| {
            let [lo, hi] = segment.curve().domain();
            let mut samples = (0..=50).map(|k| segment.curve().point_at(lo + (hi - lo) * f64::from(k) / 50.0));
            samples.all(|[x, y, z]| (x.hypot(z) - SQRT_2).hypot(y - 1.0) <= circle.error_bound() + 1e-14)
        };
        circle.is_closed()
            && circle.guarantee() == Guarantee::Proved
            && (circle.length() - TAU * SQRT_2).abs() < 1e-4
            && circle.segments().iter().all(on_circle)
    });
}

#[test]
fn an_algebraic_curve_is_traced_through_its_triple_point() {
    let [rose] = parsed(["(x^2 + y^2)^2 + 3*x^2*y - y^3"], &["x", "y"]);
    let found = trace(&rose, &options()).unwrap();
    let (arcs, points) = (found.arcs(), found.points());
    assert_eq!(
        [points.border(), points.horizontal(), points.vertical(), points.singular()].map(<[_]>::len),
        [0, 3, 4, 1]
    );
    assert!(arcs.is_complete() && arcs.curves().len() == 3 && arcs.points().len() == 1, "{arcs:?}");
    // The rose r = sin 3θ is half as long as the ellipse with semi-axes 1 and 3.
    assert!((arcs.curves().iter().map(IntersectionCurve::length).sum::<f64>() - 6.682_446_610).abs() < 1e-4);
    assert_eq!(trace(&rose, &Options::new()).unwrap_err().cause(), &Cause::BoxNeeded);
}
