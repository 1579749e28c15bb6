use std::f64::consts::TAU;

use certisect_enclosure::Welding;
use certisect_expr::Expr;
use certisect_geometry::{ParametricSurface, Surface};

use certisect_space::Aabb;

use super::*;

/// The cap of the cone over a plane curve.
fn cap(x: &str, y: &str, position: V4) -> Option<Cap> {
    let coordinates = [x, y, "v"].map(|text| Expr::parse(text, &["u", "v"]).unwrap());
    let surface = Surface::from(ParametricSurface::new(coordinates, [[0.0, TAU], [0.0, 1.0]]).unwrap());
    let sheet = Sheet::of_surface(&surface, &Welding::new(1e-13)).unwrap().remove(0);
    Cap::new(&sheet, Pole { across: 1, value: 0.0, position, is_edge: true }, (0.02, 128), 1e-6)
}

fn is_cap(x: &str, y: &str, position: V4) -> bool {
    cap(x, y, position).is_some_and(|cap| cap.is_whole())
}

#[test]
fn a_cone_is_a_cap_unless_its_rulings_cross_or_repeat() {
    assert!(is_cap("v*cos(u)", "2*v*sin(u)", V4::ZERO));
    assert!(!is_cap("v*cos(u)", "v*sin(2*u)", V4::ZERO));
    assert!(!is_cap("v*cos(2*u)", "v*sin(2*u)", V4::ZERO));
}

#[test]
fn a_line_that_is_no_pole_has_no_cap() {
    assert!(!is_cap("v*cos(u)", "v*sin(u)", V4::spatial([1e-5, 0.0, 0.0])));
    assert!(!is_cap("(v - 1e-5)*cos(u)", "(v - 1e-5)*sin(u)", V4::ZERO));
}

#[test]
fn a_cap_leaves_the_rulings_that_cross() {
    let cap = cap("v*cos(u)", "v*sin(2*u)", V4::ZERO).unwrap();
    let is_settled = |u: f64, s: f64| {
        cap.exclude(Cell { bounds: Aabb::around(V4([u, 0.01, s, 0.01]), V4::splat(1e-3)), piece: [0; 4] }).is_err()
    };
    assert!(!is_settled(0.25 * TAU, 0.75 * TAU) && !is_settled(0.75 * TAU, 0.25 * TAU));
    assert!(is_settled(0.25 * TAU, 0.25 * TAU) && is_settled(0.25 * TAU, 0.5 * TAU));
}
