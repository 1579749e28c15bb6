//! Ellipses, rods that rest on each other, and rulings through an apex, against formulas.

use std::f64::consts::PI;

use certisect_geometry::Guarantee;

use super::super::{Style, closed_form};
use super::*;

const O: [f64; 3] = [0.0; 3];

fn rod(origin: [f64; 3], axis: [f64; 3], radius: f64) -> Elementary {
    Elementary::cylinder(frame(origin, axis), radius, [-9.0, 9.0]).unwrap()
}

/// The pair as typed and moved, in both orders: its closed form, and its joined result.
fn each(pair: Pair, judge: impl Fn(&Pair, &Intersection, &Intersection)) {
    let mut random = Random(7);
    for round in 0..8 {
        let mut pair = if round < 2 { pair } else { moved(pair, &random.motion()) };
        pair.rotate_left(round % 2);
        let ([a, b], settings) = resolve(pair, Options::new().tolerance(1e-6));
        let closed = closed_form(&a, &b, &settings, Style::Polynomial).expect("a closed form");
        check(&pair, &closed, closed.curves().iter().all(|curve| curve.guarantee() == Guarantee::Proved));
        judge(&pair, &closed, &crate::intersect(&[a], &[b], &settings));
    }
}

/// The trapezoidal rule is exact to rounding for so smooth a period.
fn perimeter(long: f64) -> f64 {
    (0..400)
        .map(|k| (f64::from(k) * TAU / 400.0).sin_cos())
        .map(|(sin, cos)| (long * sin).hypot(cos) * TAU / 400.0)
        .sum()
}

#[test]
fn a_plane_cuts_a_pipe_in_a_proved_ellipse() {
    let plane = Elementary::plane(frame([0.3, 0.0, 1.0], [3.0, 0.0, 4.0]));
    each([rod(O, Z, 1.0), plane], |_, _, found| {
        let [curve] = found.curves() else { panic!("{found:?}") };
        assert!(curve.is_closed() && curve.guarantee() == Guarantee::Proved);
        assert!((curve.length() - perimeter(1.25)).abs() < 1e-5);
    });
    let half = Elementary::new(Cylinder { radius: 1.0 }, frame(O, Z), [[0.5, 0.5 + PI], [-9.0, 9.0]]).unwrap();
    each([half, plane], |_, _, found| assert!((length(found) - 0.5 * perimeter(1.25)).abs() < 1e-5));
}

#[test]
fn equal_pipes_meet_in_two_ellipses_that_cross() {
    for angle in [0.5 * PI, 1.0] {
        each([rod(O, Z, 1.0), rod(O, [angle.sin(), 0.0, angle.cos()], 1.0)], |_, _, found| {
            assert_eq!((found.curves().len(), found.points().len()), (4, 2));
            let (sin, cos) = (0.5 * angle).sin_cos();
            assert!((length(found) - perimeter(sin.recip()) - perimeter(cos.recip())).abs() < 1e-4);
        });
    }
}

#[test]
fn the_bound_of_nearly_equal_pipes_reaches_their_true_curves() {
    let thinner: f64 = 1.0 - 1e-8;
    let ([a, b], settings) = resolve([rod(O, Z, 1.0), rod(O, X, thinner)], Options::new().gap(2e-8));
    let found = closed_form(&a, &b, &settings, Style::Polynomial).unwrap();
    // The true curve passes (√(1 − r²), r, 0), which is that over √2 from the planes x = ±z.
    let apart = (0.5 * (1.0 - thinner * thinner)).sqrt();
    assert!(found.curves().iter().all(|curve| (apart..4.0 * apart).contains(&curve.error_bound())));
}

#[test]
fn a_rod_or_a_ball_rests_on_a_rod_in_one_point() {
    let ball = |y: f64| Elementary::sphere(frame([0.0, y, 2.0], Z), 0.25).unwrap();
    for other in [rod([0.0, 1.5, 2.0], [1.0, 0.0, 1.0], 0.5), ball(1.25), ball(0.75)] {
        each([rod(O, Z, 1.0), other], |pair, closed, _| {
            let ([point], true) = (closed.points(), closed.curves().is_empty()) else { panic!("{closed:?}") };
            assert!(pair.iter().all(|surface| signed_distance(surface, point.position()).0.abs() < 1e-13));
            assert!(point.error_bound() < 2e-6);
        });
    }
    each([rod(O, Z, 1.0), rod([0.0, 1.5 + 1e-9, 2.0], X, 0.5)], |_, closed, _| assert!(closed.is_empty()));
}

#[test]
fn the_bound_of_a_rod_that_sinks_in_reaches_the_true_loop() {
    let depth: f64 = 1e-8;
    for other in
        [rod([0.0, 2.0 - depth, 0.0], X, 1.0), Elementary::sphere(frame([0.0, 2.0 - depth, 0.0], Z), 1.0).unwrap()]
    {
        let ([a, b], settings) = resolve([rod(O, Z, 1.0), other], Options::new().gap(2.0 * depth));
        let found = closed_form(&a, &b, &settings, Style::Polynomial).unwrap();
        let half_width = (1.0 - (1.0 - depth).powi(2)).sqrt();
        assert!((0.999 * half_width..3.0 * half_width).contains(&found.points()[0].error_bound()));
    }
}

#[test]
fn a_plane_through_its_axis_cuts_a_pointed_cone_in_two_rulings() {
    let cone = Elementary::cone(frame(O, Z), 3.0, (-0.75f64).atan(), [0.0, 4.0]).unwrap();
    each([cone, Elementary::plane(frame(O, [1.0, 2.0, 0.0]))], |_, _, found| {
        assert!(found.is_complete() && (length(found) - 10.0).abs() < 1e-6, "{found:?}");
    });
}
