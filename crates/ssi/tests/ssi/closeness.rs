//! A contact is only reported where the surfaces are proved to come that close.

use certisect_geometry::{Bounds, NurbsSurface, Options};

use crate::outcome::*;
use crate::shapes::*;

/// The quadrilateral in z = 0 with these corners, in the order of a net.
fn flat([a, b, c, d]: [[f64; 2]; 4]) -> NurbsSurface {
    NurbsSurface::bezier([[a, b], [c, d]].map(|row| row.map(|[x, y]| [x, y, 0.0]).to_vec()).to_vec(), None).unwrap()
}

fn in_box() -> Options {
    options().bounds(Bounds::new([[-3.0, 3.0]; 3]))
}

#[test]
fn flat_faces_are_apart_or_abut_or_overlap() {
    let left = flat([[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.25, 2.0]]);
    for (shift, expected) in [(1e-3, NOTHING), (1e-10, NOTHING), (0.0, ARC), (-1e-3, OVERLAP), (-0.5, OVERLAP)] {
        let right = flat([[1.0 + shift, 0.0], [1.25 + shift, 2.0], [3.0, -1.0], [2.0, 1.0]]);
        for result in [meet(&left, &right), meet(&right, &left)] {
            assert_eq!(counts(&result), expected, "{shift}");
            assert!(result.curves().iter().all(|edge| edge.gap().unwrap() < 1e-12 && edge.error_bound() < TOLERANCE));
        }
    }
}

#[test]
fn flat_faces_whose_curved_edges_are_tangent_touch() {
    let [above, below] = [1.0, -1.0].map(|side| {
        let net = [[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]].map(|[x, y]| vec![[x, side * y, 0.0], [x, side * 3.0, 0.0]]);
        NurbsSurface::bezier(net.to_vec(), None).unwrap()
    });
    assert_eq!(counts(&meet(&above, &below)), TOUCH);
}

#[test]
fn the_gap_along_a_singular_line_is_small() {
    for result in meet_both_ways(floor(0.0).into(), implicit("x^2 - y^2*z"), &in_box()) {
        assert!(result.curves().iter().all(|curve| curve.gap().unwrap() < 1e-4));
    }
}

#[test]
fn an_axis_plane_cuts_an_implicit_surface_in_proved_curves_only() {
    let cases = [
        ("x^2 + y^2 + z^2 + x*z + y*z - 1", "z", LOOP),
        ("x^2/2 + y^2 + 2*z^2 - 1", "z - 0.25", LOOP),
        ("x*y*z - 1/8", "z - 0.25", Counts { open: 2, ..NOTHING }),
        ("1 - x*y - y*z + 2*z^2", "z", Counts { open: 2, ..NOTHING }),
        ("x*y - x^2 - x*z + 2*x + y^2 - z", "x - 1", ARC),
    ];
    for (surface, plane, expected) in cases {
        for result in meet_both_ways(implicit(surface), implicit(plane), &in_box()) {
            assert!(counts(&result) == expected && is_proved(&result), "{surface}: {:?}", counts(&result));
        }
    }
}

#[test]
fn the_gap_at_a_singular_point_is_a_distance() {
    // The apex is at (1/3, 0, 0), which no float is.
    let result = &meet_both_ways(floor(0.0).into(), implicit("(x - 1/3)^2 + y^2 - z^2/9"), &in_box())[0];
    assert_eq!(counts(result), TOUCH);
    assert!(result.points()[0].gap().unwrap() < TOLERANCE);
    // This equation has no zero at all, but a value that rounding cannot tell from one.
    let empty = implicit("(x - 1/3)^2 + y^2 + z^2 + 1e-40");
    for result in meet_both_ways(floor(0.0).into(), empty, &in_box()) {
        assert!(result.points().is_empty() && result.curves().is_empty());
    }
}

#[test]
fn a_broad_contact_stays_on_its_floor_beside_an_edge() {
    let trough = graph_over(&[(0.5, 0, 2)], [[-1.0, 1.0], [-0.05, 1.0]]);
    let result = meet_with(&trough, &floor(0.0), &options().gap(5e-3));
    expect(&result, ARC, 2.0);
    assert!(samples(&result.curves()[0]).all(|[_, y, _]| y.abs() < 1e-6));
}

#[test]
fn a_tangency_on_a_crease_leaves_no_crumbs() {
    let heights = [[-1.0, 0.0, 1.0], [1.0, -1.0, -1.0], [1.0, -1.0, 1.0]];
    let net = (0..3).map(|i| (0..3).map(|j| [2.0 * i as f64 - 2.0, 2.0 * j as f64 - 2.0, heights[i][j]]).collect());
    let knots = [(); 2].map(|()| vec![0.0, 0.0, 1.0, 2.0, 2.0]);
    let sheet = NurbsSurface::new([1, 1], knots, net.collect(), None).unwrap();
    let pipe = formula(["1 + 2*cos(u)", "v", "1 + 2*sin(u)"], [[-3.0, 0.0], [-2.0, 2.0]]);
    for result in meet_both_ways(sheet.into(), pipe, &options()) {
        assert_eq!(counts(&result), star(4));
    }
}
