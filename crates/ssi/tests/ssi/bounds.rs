//! Error bounds against exact circles, on every kind of knot vector.

use std::f64::consts::TAU;

use certisect_geometry::Intersection;

use crate::outcome::*;
use crate::shapes::*;

#[track_caller]
fn expect_circle(result: &Intersection, radius: f64, height: f64) {
    expect(result, LOOP, TAU * radius);
    assert!(is_proved(result));
    let curve = &result.curves()[0];
    let error = samples(curve).map(|[x, y, z]| (x.hypot(y) - radius).hypot(z - height)).fold(0.0, f64::max);
    // The shapes' own control points are rounded.
    assert!(error <= curve.error_bound() + 2e-15, "{error:e} exceeds {:e}", curve.error_bound());
}

const BOWL: [Term; 2] = [(1.0, 2, 0), (1.0, 0, 2)];

#[test]
fn bounds_hold_at_every_tolerance() {
    let turned = mapped(&ball(), rotation(1));
    for tolerance in [1e-5, 1e-8, 1e-11] {
        let options = options().tolerance(tolerance);
        expect_circle(&meet_with(&graph(&BOWL), &floor(0.25), &options), 0.5, 0.25);
        expect_circle(&meet_with(&turned, &floor(0.6), &options), 0.8, 0.6);
        expect_circle(&meet_with(&ball(), &mapped(&turned, |[x, y, z]| [x, y, z + 1.2]), &options), 0.8, 0.6);
    }
}

#[test]
fn unclamped_knots() {
    let knots: Vec<f64> = (-5..=5).map(|k| f64::from(k) / 2.0).collect();
    expect_circle(&meet(&graph_on(&BOWL, [3, 2], [knots.clone(), knots]), &floor(0.25)), 0.5, 0.25);
}

#[test]
fn repeated_and_crowded_knots() {
    let knots = [
        vec![-1.0, -1.0, -1.0, -1.0, -0.25, -0.25, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0],
        vec![-1.0, -1.0, -1.0, 0.125, 0.125 + 0.5f64.powi(16), 0.25, 0.25, 1.0, 1.0, 1.0],
    ];
    expect_circle(&meet(&graph_on(&BOWL, [3, 2], knots), &floor(0.25)), 0.5, 0.25);
}

#[test]
fn shifted_and_scaled_knots() {
    let ball = ball();
    for (scale, shift) in [(1.0, -1000.0), (1e6, 7.0), (1e-6, 0.0)] {
        let knots = [0, 1].map(|k| ball.knots(k).iter().map(|knot| knot * scale + shift).collect());
        let (points, weights) = (ball.control_points().to_vec(), ball.weights().map(<[f64]>::to_vec));
        let moved = certisect_geometry::NurbsSurface::from_flat(ball.degree(), knots, ball.counts(), points, weights);
        expect_circle(&meet(&moved.unwrap(), &floor(0.6)), 0.8, 0.6);
    }
}

#[test]
fn high_degree() {
    for degree in [[9, 12], [20, 2]] {
        let bowl = graph_on(&BOWL, degree, degree.map(|degree| bezier_knots(degree, [-1.0, 1.0])));
        expect_circle(&meet(&bowl, &floor(0.25)), 0.5, 0.25);
    }
}
