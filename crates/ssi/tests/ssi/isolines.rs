//! Splines that meet a plane along isolines, against closed forms and against the general method.

use std::f64::consts::TAU;

use certisect_geometry::{CurveKind, Elementary, Frame, Guarantee, Intersection, NurbsSurface, Options, Surface};

use crate::outcome::*;
use crate::shapes::*;

/// Whether the result is a closed form, whose curves on the spline are single straight lines.
fn is_settled(result: &Intersection) -> bool {
    let segments = || result.curves().iter().flat_map(|curve| curve.segments());
    segments().all(|own| [own.on_a(), own.on_b()].into_iter().flatten().any(|on| on.control_points().len() == 2))
}

/// In both orders and with either parameter across, as given and in two other positions.
#[track_caller]
fn expect_everywhere(spline: &NurbsSurface, flat: &NurbsSurface, expected: Counts, length: f64, proved: bool) {
    for seed in 0..3 {
        let place = |surface: &NurbsSurface| match seed {
            0 => surface.clone(),
            _ => mapped(surface, |point| rotation(seed)(point).map(|x| x + 1.7)),
        };
        let (spline, flat) = (place(spline), place(flat));
        for spline in [transposed(&spline), reversed(&spline), spline] {
            for [a, b] in [[&spline, &flat], [&flat, &spline]] {
                let result = meet_quickly(a.clone().into(), b.clone().into(), &options());
                expect(&result, expected, length);
                assert!(is_settled(&result));
                assert!(result.curves().iter().all(|curve| (curve.guarantee() == Guarantee::Proved) == proved));
            }
        }
    }
}

#[test]
fn a_square_cut_is_a_proved_isoline() {
    expect_everywhere(&cylinder(), &floor(0.3), LOOP, TAU, true);
    expect_everywhere(&cone(), &floor(0.5), LOOP, 0.5 * TAU, true);
    expect_everywhere(&ball(), &floor(0.0), LOOP, TAU, true);
    expect_everywhere(&ball(), &floor(0.6), LOOP, 0.8 * TAU, true);
    for height in [0.0, 0.15] {
        expect_everywhere(&torus(), &floor(height), Counts { closed: 2, ..NOTHING }, 2.0 * TAU, true);
    }
    for offset in [0.0, 0.4] {
        let wall = quad([-3.0, offset, -3.0], [6.0, 0.0, 0.0], [0.0, 0.0, 6.0]);
        expect_everywhere(&cylinder(), &wall, Counts { open: 2, ..NOTHING }, 8.0, true);
    }
}

#[test]
fn edges_poles_and_tangencies_in_the_plane_are_contacts() {
    expect_everywhere(&cylinder(), &floor(-2.0), LOOP, TAU, false);
    expect_everywhere(&torus(), &floor(-0.25), LOOP, TAU, false);
    expect_everywhere(&roof(), &floor(0.0), ARC, 2.0, false);
    expect_everywhere(&ball(), &floor(1.0), TOUCH, 0.0, false);
    expect_everywhere(&cone(), &floor(0.0), TOUCH, 0.0, false);
    expect_everywhere(&quad([-1.5, -1.5, 0.0], [3.0, 0.0, 0.0], [0.0, 0.0, 1.0]), &floor(0.0), ARC, 3.0, false);
    expect_everywhere(&ball(), &floor(1.0 + 1e-9), NOTHING, 0.0, false);
    // The top of this pipe is inside a span.
    let result = meet_quickly(pipe(0.3).into(), floor(1.0).into(), &options());
    expect(&result, ARC, 2.0);
    assert!(is_settled(&result) && result.curves()[0].kind() == CurveKind::Tangential);
}

#[test]
fn bounds_hold_against_the_true_circles() {
    for (tolerance, height) in [(1e-3, 0.6), (1e-6, 0.999), (1e-9, -0.28), (1e-11, 0.0)] {
        let plane = Elementary::plane(Frame::new([5.0, 0.0, height], [0.0, 0.0, 1.0]).unwrap());
        let result = meet_quickly(ball().into(), plane.into(), &options().tolerance(tolerance));
        let ([circle], radius) = (result.curves(), ((1.0 - height) * (1.0 + height)).sqrt()) else {
            panic!("one curve")
        };
        assert!(is_settled(&result) && is_proved(&result));
        for [x, y, z] in samples(circle) {
            assert!((x.hypot(y) - radius).hypot(z - height) <= circle.error_bound() + 1e-14);
        }
    }
}

#[test]
fn a_loop_just_under_a_pole_is_not_taken_for_a_touch() {
    for depth in [1e-12, 1e-9, 1e-6] {
        let result = meet_quickly(ball().into(), floor(1.0 - depth).into(), &options());
        assert!(counts(&result) == LOOP && is_proved(&result), "at {depth}");
    }
}

#[test]
fn a_contact_covers_the_curves_that_a_coarse_gap_hides() {
    let (depth, options) = (1e-8, Options::new().tolerance(1e-2).gap(1e-6));
    let result = meet_quickly(torus().into(), floor(depth - 0.25).into(), &options);
    assert!(counts(&result) == LOOP && is_settled(&result));
    assert!(result.curves()[0].error_bound() >= (0.5 * depth).sqrt());
}

#[test]
fn what_is_not_an_isoline_on_the_flat_surface_goes_to_the_general_method() {
    let narrow = quad([0.0, -1.5, 0.3], [1.5, 0.0, 0.0], [0.0, 3.0, 0.0]);
    let tilted = quad([-1.5, -1.5, -1e-7], [3.0, 0.0, 2e-7], [0.0, 3.0, 0.0]);
    let twisted = graph_over(&[(1e-4, 1, 1)], [[-1.5, 1.5]; 2]);
    let aside = quad([3.0, 3.0, 0.3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]);
    for flat in [narrow, tilted, twisted, aside] {
        let quick = meet_quickly(Surface::from(cylinder()), flat.clone().into(), &options());
        assert!(quick == meet(&cylinder(), &flat));
    }
}

#[test]
fn a_crossing_that_the_closed_form_cannot_prove_is_still_proved() {
    let same_width = quad([-1.5, 0.0, -1.0], [3.0, 0.0, 0.0], [0.0, 0.0, 2.0]);
    let result = meet_quickly(same_width.into(), floor(0.0).into(), &options());
    assert!(counts(&result) == ARC && is_proved(&result));
    // The plane passes a row of the net by between one and two gaps.
    let result = meet_quickly(ball().into(), floor(1.5e-7).into(), &options().gap(1e-7));
    assert!(counts(&result) == LOOP && is_proved(&result));
}

#[test]
fn a_curve_has_no_knot_repeated_more_often_than_its_degree() {
    let knots = [vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 2.0, 2.0, 2.0], bezier_knots(1, [-1.0, 1.0])];
    let ramp = mapped(&graph_on(&[(1.0, 0, 1)], [2, 1], knots), |[x, y, z]| [x - 1.0, y, z]);
    let result = meet_quickly(ramp.into(), floor(0.25).into(), &options());
    expect(&result, ARC, 2.0);
    for curve in result.curves()[0].segments().iter().map(|segment| segment.curve()) {
        let inner = &curve.knots()[1..curve.knots().len() - 1];
        assert!(inner.chunk_by(|a, b| a == b).all(|run| run.len() <= curve.degree()));
    }
}

#[test]
fn two_poles_in_one_place_are_one_touch() {
    let profile = [[0.0, 0.0], [1.0, 1.0], [0.5, 1.0], [0.0, 0.0]];
    let cup = revolved(1, vec![0.0, 0.0, 1.0, 2.0, 3.0, 3.0], |j| (profile[j], 1.0));
    let twice = revolved(1, vec![0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 4.0], |j| (profile[j % 3], 1.0));
    for surface in [cup, twice] {
        assert_eq!(counts(&meet_quickly(surface.into(), floor(0.0).into(), &options())), TOUCH);
    }
}
