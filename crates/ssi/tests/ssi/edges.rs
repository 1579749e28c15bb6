//! Seams, poles, creases, edges and corners.

use std::f64::consts::{SQRT_2, TAU};

use certisect_geometry::NurbsSurface;

use crate::outcome::*;
use crate::shapes::*;

fn wall(y: f64) -> NurbsSurface {
    quad([-2.0, y, -2.0], [4.0, 0.0, 0.0], [0.0, 0.0, 4.0])
}

#[test]
fn a_loop_across_a_seam_is_closed_and_proved() {
    let result = meet(&cylinder(), &floor(0.3));
    expect(&result, LOOP, TAU);
    assert!(is_proved(&result));
}

#[test]
fn a_curve_along_a_seam_or_a_knot_line_is_reported_once() {
    expect(
        &meet(&cylinder(), &quad([-2.0, 0.0, -3.0], [4.0, 0.0, 0.0], [0.0, 0.0, 6.0])),
        Counts { open: 2, ..NOTHING },
        8.0,
    );
    expect(&meet(&torus(), &floor(0.0)), Counts { closed: 2, ..NOTHING }, 2.0 * TAU);
    expect(&meet(&ball(), &floor(0.0)), LOOP, TAU);
}

#[test]
fn a_loop_through_or_near_the_poles_is_closed() {
    for y in [0.0, 1e-12, 1e-9, 1e-6, 1e-3] {
        expect(&meet(&ball(), &wall(y)), LOOP, TAU);
    }
}

#[test]
fn poles_and_apexes_touch() {
    expect(&meet(&ball(), &mapped(&ball(), |[x, y, z]| [x, y, z + 2.0])), TOUCH, 0.0);
    expect(&meet(&cone(), &floor(0.0)), TOUCH, 0.0);
    expect(&meet(&cone(), &wall(0.0)), ARC, 2.0 * SQRT_2);
}

#[test]
fn creases() {
    expect(&meet(&roof(), &floor(0.0)), ARC, 2.0);
    expect(&meet(&roof(), &quad([0.0, -2.0, -2.0], [0.0, 4.0, 0.0], [0.0, 0.0, 4.0])), ARC, 2.0);
    expect(&meet(&roof(), &wall(0.3)), ARC, 2.0 * SQRT_2);
}

#[test]
fn flat_patches_that_share_an_edge_or_a_corner() {
    let tile = |x, y| quad([x, y, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    expect(&meet(&tile(0.0, 0.0), &tile(1.0, 0.5)), ARC, 0.5);
    expect(&meet(&tile(0.0, 0.0), &tile(1.0, 1.0)), TOUCH, 0.0);
    expect(&meet(&tile(0.0, 0.0), &tile(1.0 + 1e-9, 0.5)), NOTHING, 0.0);
    expect(&meet(&floor(0.0), &quad([0.0; 3], [1.0, 0.0, 1.0], [0.0, 1.0, 1.0])), TOUCH, 0.0);
}

#[test]
fn curved_patches_that_share_an_edge_or_a_corner() {
    let patch = |bend, x, y| graph_over(&[(bend, 2, 0), (0.2, 1, 1)], [x, y]);
    let (low, high, all) = ([-1.0, 0.0], [0.0, 1.0], [-1.0, 1.0]);
    expect(&meet(&patch(1.0, high, all), &patch(-0.5, low, all)), ARC, 2.0);
    expect(&meet(&patch(1.0, high, all), &patch(1.0, low, all)), ARC, 2.0);
    expect(&meet(&patch(1.0, high, high), &patch(1.0, low, low)), TOUCH, 0.0);
}

#[test]
fn curves_are_joined_across_the_faces_of_a_cube() {
    let cut = |surface| meet_lists(&cube(), &[surface], &options());
    let sphere = |radius: f64| mapped(&ball(), |point| point.map(|x| radius * x));
    expect(&cut(floor(0.2)), LOOP, 8.0);
    expect(&cut(quad([-2.0; 3], [4.0, 4.0, 0.0], [0.0, 0.0, 4.0])), LOOP, 4.0 + 4.0 * SQRT_2);
    expect(&cut(sphere(1.0)), Counts { touches: 6, ..NOTHING }, 0.0);
    assert_eq!(counts(&cut(sphere(1.6))), Counts { closed: 8, ..NOTHING });
}

#[test]
fn a_circle_through_both_poles_closes_at_a_fine_tolerance() {
    let wall = quad([-1.6, -1.2, -2.0], [3.2, 2.4, 0.0], [0.0, 0.0, 4.0]);
    for turn in [1, 2, 3].map(rotation) {
        let result = meet_with(&mapped(&ball(), turn), &mapped(&wall, turn), &options().tolerance(1e-9));
        assert_eq!(counts(&result), LOOP);
        assert!((length(&result) - std::f64::consts::TAU).abs() < 1e-5);
    }
}

#[test]
fn an_arc_into_an_edge_of_repeated_control_points_is_proved_at_a_fine_tolerance() {
    let rows = [[0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [2.0, 1.0]];
    let ramp = NurbsSurface::bezier(rows.map(|[x, z]| vec![[x, -1.0, z], [x, 1.0, z]]).to_vec(), None).unwrap();
    let wall = quad([-1.0, -0.5, -1.0], [4.0, 0.7, 0.0], [0.0, 0.0, 3.0]);
    let result = meet_with(&ramp, &wall, &options().tolerance(1e-9));
    assert_eq!(counts(&result), ARC);
    assert!(is_proved(&result));
}
