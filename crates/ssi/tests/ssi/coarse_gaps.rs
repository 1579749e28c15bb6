//! Gaps as large as those of CAD files, which must blur contacts and nothing else.

use std::f64::consts::TAU;

use certisect_geometry::Guarantee;

use crate::outcome::*;
use crate::shapes::*;

#[test]
fn a_penetration_of_a_few_gaps_is_resolved() {
    let result = meet_with(&pipe(0.6), &floor(-1.0 + 4e-3), &options().gap(1e-3));
    expect(&result, Counts { open: 2, ..NOTHING }, 4.0);
    assert!(is_proved(&result));
}

#[test]
fn a_pole_within_a_few_gaps_of_a_steep_plane_is_no_contact() {
    let wall = quad([0.1, -2.0, -2.0], [0.0, 4.0, 0.0], [0.0, 0.0, 4.0]);
    let result = meet_with(&ball(), &wall, &options().gap(0.02));
    expect(&result, LOOP, TAU * 0.99f64.sqrt());
    assert!(result.curves()[0].error_bound() <= TOLERANCE);
}

#[test]
fn an_arc_across_a_strip_narrower_than_the_gap_is_kept() {
    let strip = quad([0.0, -1.0, -1.0], [5e-3, 0.0, 0.0], [0.0, 1.0, 2.0]);
    expect(&meet_with(&strip, &floor(0.0), &options().gap(1e-2)), ARC, 5e-3);
}

/// So wide a contact is not always joined into one loop (`docs/guarantees.md`), but its bounds must hold.
#[test]
fn the_contact_of_a_ball_that_pierces_its_pipe_covers_both_true_circles() {
    let (turn, radius) = (rotation(3), 1.0 + 3e-5);
    let swollen = mapped(&ball(), |point| turn(point).map(|x| x * radius));
    let result = meet_with(&swollen, &cylinder(), &options().gap(1e-4));
    assert!(result.is_complete());
    let mut reported = Vec::new();
    for curve in result.curves() {
        assert_eq!(curve.guarantee(), Guarantee::Contact);
        for spline in curve.segments().iter().map(|segment| segment.curve()) {
            let [start, end] = spline.domain();
            let points = (0..=4000).map(|k| spline.point_at(start + (end - start) * f64::from(k) / 4000.0));
            reported.extend(points.map(|point| (point, curve.error_bound())));
        }
    }
    let height = (radius * radius - 1.0f64).sqrt();
    for (angle, z) in (0..90).flat_map(|k| [-height, height].map(|z| (TAU * f64::from(k) / 90.0, z))) {
        let on_circle = [angle.cos(), angle.sin(), z];
        assert!(reported.iter().any(|&(point, bound)| distance(point, on_circle) <= bound), "{on_circle:?}");
    }
}
