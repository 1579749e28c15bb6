use std::f64::consts::TAU;

use certisect_enclosure::Welding;
use certisect_expr::Expr;
use certisect_geometry::{ParametricSurface, Surface};

use super::*;

/// Whether the cone over a plane curve is a cap.
fn is_cap(x: &str, y: &str, position: V4) -> bool {
    let coordinates = [x, y, "v"].map(|text| Expr::parse(text, &["u", "v"]).unwrap());
    let surface = Surface::from(ParametricSurface::new(coordinates, [[0.0, TAU], [0.0, 1.0]]).unwrap());
    let sheet = Sheet::of_surface(&surface, &Welding::new(1e-13)).unwrap().remove(0);
    Cap::new(&sheet, Pole { across: 1, value: 0.0, position, is_edge: true }, (0.02, 128), 1e-6).is_some()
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
