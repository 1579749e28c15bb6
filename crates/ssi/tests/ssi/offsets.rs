//! Offset surfaces: through poles, on rational bases, and past the radius of curvature.

use std::f64::consts::TAU;

use certisect_geometry::{NurbsSurface, OffsetSurface, Surface};

use crate::outcome::*;
use crate::shapes::*;

fn offset(base: NurbsSurface, distance: f64) -> Surface {
    OffsetSurface::new(base, distance).unwrap().into()
}

#[test]
fn the_offset_of_a_rational_ball_is_a_ball_through_its_poles() {
    let wall = quad([-2.0, -1.0, -2.0], [4.0, 2.0, 0.0], [0.0, 0.0, 4.0]);
    for (other, square) in [(floor(0.6), 1.25f64 * 1.25 - 0.36), (wall, 1.25 * 1.25)] {
        for result in meet_both_ways(offset(ball(), 0.25), other.into(), &options()) {
            expect(&result, LOOP, TAU * square.sqrt());
        }
    }
}

#[test]
fn a_trough_crosses_itself_only_past_its_radius_of_curvature() {
    let trough = || graph(&[(1.0, 2, 0)]);
    assert_eq!(counts(&meet_own(&[offset(trough(), 0.49)])), NOTHING);
    // A ball of radius d rests in z = x² with its centre at the height d² + 1/4.
    let result = meet_own(&[offset(trough(), 0.75)]);
    expect(&result, ARC, 2.0);
    let line = &result.curves()[0];
    assert!(is_proved(&result) && samples(line).all(|[x, _, z]| x.hypot(z - 0.8125) <= line.error_bound() + 1e-15));
}

#[test]
fn a_swallowtail_crosses_itself_up_to_its_tips() {
    // The same ball touches z = x² + y²/8 at ±(x, y) if 1 + 4x² + y²/16 = 4d², with its centre at 7y/8.
    let (distance, bowl) = (0.52, graph_over(&[(1.0, 2, 0), (0.125, 0, 2)], [[-0.5, 0.5], [-1.5, 1.5]]));
    let result = meet_own(&[offset(bowl, distance)]);
    assert_eq!(counts(&result), ARC);
    let (curve, room) = (&result.curves()[0], 4.0 * distance * distance - 1.0);
    for [x, y, z] in samples(curve) {
        let foot = y / 0.875;
        let height = (room - foot * foot / 16.0) / 4.0 + foot * foot / 8.0 + 0.5;
        assert!(x.hypot(z - height) <= 1.1 * curve.error_bound(), "{x} {y} {z}");
    }
    let (reach, tip) = (samples(curve).map(|[_, y, _]| y.abs()).fold(0.0, f64::max), 3.5 * room.sqrt());
    assert!((reach - tip).abs() <= curve.error_bound() && curve.error_bound() < 1e-5, "{reach} {tip}");
}

#[test]
fn a_pole_is_a_finding_only_where_the_surface_passes_through_it() {
    assert_eq!(counts(&meet_own(&[offset(ball(), 0.25)])), NOTHING);
    assert_eq!(counts(&meet_own(&[formula(["v*cos(u)", "v*sin(u)", "v"], [[0.0, TAU], [-1.0, 1.0]])])), TOUCH);
}

#[test]
fn a_thin_span_with_a_leap_in_speed_is_no_finding() {
    let knots = [vec![0.0, 0.0, 1.0, 1.0], vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.000001, 1.000001, 2.0, 2.0, 2.0]];
    let row = |y: f64| [0.0, 2.0, 4.0, 4.000002, 4.0000025, 4.5, 5.0].map(|x: f64| [x, y, 0.01 * x * y]);
    let strip = NurbsSurface::from_flat([1, 2], knots, [2, 7], [row(0.0), row(3.0)].concat(), None).unwrap();
    assert_eq!(counts(&meet_itself(&[strip])), NOTHING);
}

#[test]
fn the_standard_swallowtail_is_one_curve() {
    let result = meet_own(&[formula(["3*u^4 + u^2*v", "4*u^3 + 2*u*v", "v"], [[-1.0, 1.0]; 2])]);
    assert_eq!(counts(&result), ARC);
    let curve = &result.curves()[0];
    assert!(samples(curve).all(|[x, y, z]| (x - 0.25 * z * z).hypot(y) <= 2.0 * curve.error_bound()));
}

#[test]
fn the_point_at_a_pole_is_the_limit() {
    for turn in [&(|point| point) as &dyn Fn(Point) -> Point, &rotation(1)] {
        let shell = offset(mapped(&ball(), turn), 0.25);
        for (at, z) in [([0.0, 0.0], -1.25), ([1.3, 2.0], 1.25), ([4.0, 2.0], 1.25)] {
            assert!(distance(shell.point_at(at).unwrap(), turn([0.0, 0.0, z])) < 1e-9, "{at:?}");
        }
    }
}
