//! Gaps as large as those of CAD files, which must blur contacts and nothing else.

use std::f64::consts::TAU;

use certisect_geometry::{CurveKind, Guarantee, Intersection, NurbsCurve};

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

fn assert_covered(result: &Intersection, points: impl Iterator<Item = Point>) {
    let mut reported = Vec::new();
    for curve in result.curves() {
        for spline in curve.segments().iter().map(|segment| segment.curve()) {
            let [start, end] = spline.domain();
            let count = (8.0 * spline_length(spline) / curve.error_bound()).clamp(1.0, 20_000.0) as u32;
            let points = (0..=count).map(|k| spline.point_at(start + (end - start) * f64::from(k) / f64::from(count)));
            reported.extend(points.map(|point| (point, curve.error_bound())));
        }
    }
    for wanted in points {
        assert!(reported.iter().any(|&(point, bound)| distance(point, wanted) <= 1.01 * bound), "{wanted:?}");
    }
}

fn spline_length(spline: &NurbsCurve) -> f64 {
    spline.control_points().windows(2).map(|pair| distance(pair[0], pair[1])).sum()
}

#[test]
fn a_ball_that_pierces_its_pipe_gives_one_loop_that_covers_both_true_circles() {
    let radius = 1.0 + 3e-5;
    let height = (radius * radius - 1.0f64).sqrt();
    for turn in [1, 2, 3, 4].map(rotation) {
        let swollen = mapped(&ball(), |point| turn(point).map(|x| x * radius));
        let result = meet_with(&swollen, &cylinder(), &options().gap(1e-4));
        assert_eq!(counts(&result), LOOP);
        let curve = &result.curves()[0];
        assert_eq!((curve.kind(), curve.guarantee()), (CurveKind::Tangential, Guarantee::Contact));
        assert!((curve.length() - TAU).abs() < 0.01 && curve.error_bound() < 8.0 * height);
        let angles = (0..90).map(|k| TAU * f64::from(k) / 90.0);
        assert_covered(&result, angles.flat_map(|angle| [-height, height].map(|z| [angle.cos(), angle.sin(), z])));
    }
}

#[test]
fn a_tangential_loop_goes_through_poles_within_a_coarse_gap() {
    for radius in [1.0 - 5e-6, 1.0 + 5e-7] {
        let lying = mapped(&ball(), |[x, y, z]| [x * radius, z * radius, -y * radius]);
        assert_eq!(counts(&meet_with(&lying, &cylinder(), &options().gap(1e-5))), LOOP);
    }
}

#[test]
fn a_valley_broader_than_a_piece_is_no_overlap() {
    let knots = || bezier_knots(2, [-1.0, 1.0]);
    let fine = [-1.0, -1.0, -1.0, -0.02, -0.01, 0.01, 0.02, 1.0, 1.0, 1.0].to_vec();
    let trough = graph_on(&[(1.0, 0, 2)], [2, 2], [knots(), fine]);
    let result = meet_with(&trough, &floor(2e-4), &options().gap(1e-3));
    assert_eq!(counts(&result), ARC);
    assert!((length(&result) - 2.0).abs() < 0.01);
}

#[test]
fn a_fillet_that_ends_at_a_slight_tilt_gives_its_edge() {
    for (tilt, lift) in [(1e-3, 5e-6), (1e-3, -5e-6), (-1e-3, 5e-6), (-1e-3, -5e-6)] {
        let fillet = graph_over(&[(1.0, 0, 2), (tilt, 0, 1), (lift, 0, 0)], [[-1.0, 1.0], [0.0, 1.0]]);
        let result = meet_with(&fillet, &floor(0.0), &options().gap(1e-5));
        assert_eq!(counts(&result), ARC);
        assert!((length(&result) - 2.0).abs() < 1e-3);
        let root = 0.5 * ((tilt * tilt - 4.0 * lift).sqrt() - tilt);
        assert_covered(&result, [-0.9, 0.0, 0.7].into_iter().filter(|_| root > 0.0).map(|x| [x, root, 0.0]));
    }
}

#[test]
fn a_valley_that_sinks_below_the_gap_forks() {
    for gap in [1e-5, 1e-7] {
        let result = meet_with(&graph(&[(1.0, 0, 2), (4.0 * gap, 1, 0)]), &floor(0.0), &options().gap(gap));
        assert_eq!(counts(&result), star(3));
    }
}

#[test]
fn a_broad_valley_branches_where_an_arc_crosses_it() {
    for gap in [1e-5, 1e-7, 1e-9] {
        assert_eq!(counts(&meet_with(&graph(&[(1.0, 1, 2)]), &floor(0.0), &options().gap(gap))), star(4));
    }
}
