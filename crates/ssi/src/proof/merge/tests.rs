use std::array::from_fn;

use certisect_interval::counted::V4;

use crate::guess::hermite::NODES;
use crate::network::simplify::simplified;
use crate::proof::bezier::Bezier;
use crate::proof::span::Span;

/// The stretch of y = height(x) in one curve, and of y = 0 in the other, on the surface (u, v) ↦ (u, v, 0) / 8.
fn span([from, to]: [f64; 2], height: impl Fn(f64) -> [f64; 2], in_model: bool) -> Span {
    let xs = NODES.map(|t| from + (to - from) * (0.5 + 0.5 * t));
    let curve = |scale: f64| {
        let points = xs.map(|x| V4::spatial([x, scale * height(x)[0], 0.0]));
        Bezier::hermite(points, xs.map(|x| V4::spatial([1.0, scale * height(x)[1], 0.0]) * (0.5 * (to - from))))
    };
    let params = curve(f64::from(!in_model));
    Span {
        model: curve(f64::from(in_model)),
        params: Bezier(from_fn(|i| params.0[i] * 8.0)),
        speeds: V4([0.125, 0.125, 0.0, 0.0]),
        margin: V4::ZERO,
        room: V4::ONE,
        is_arc: false,
        ..crate::proof::assembly_tests::span(V4::ZERO, V4::ZERO, 0.0, 1e-5)
    }
}

#[test]
fn a_ripple_that_is_smoothed_away_is_paid_for_in_either_curve() {
    let ripple = |x: f64| [2e-5 * (40.0 * x).sin().powi(9), 2e-5 * 360.0 * (40.0 * x).sin().powi(8) * (40.0 * x).cos()];
    for in_model in [true, false] {
        let cuts: Vec<f64> = (0..=256).map(|k| f64::from(k) / 256.0).collect();
        let spans: Vec<Span> = cuts.windows(2).map(|cut| span([cut[0], cut[1]], ripple, in_model)).collect();
        let fewer = simplified(&spans, || true);
        assert!(fewer.len() < 16);
        for merged in &fewer {
            for t in (0..=400).map(|k| f64::from(k) / 200.0 - 1.0) {
                let point = if in_model { merged.model.jet(t).0 } else { merged.params.jet(t).0 * 0.125 };
                assert!((point[1] - ripple(point[0])[0]).abs() + 0.99e-5 <= merged.error.get());
            }
            assert!(merged.error.get() <= 1e-3);
        }
    }
}

#[test]
fn parameters_stay_where_the_speeds_are_known() {
    let kink = |x: f64| [1e-5 * x.abs(), 1e-5 * x.signum()];
    let mut spans = [[-1.0, -1e-300], [1e-300, 1.0]].map(|range| span(range, kink, false));
    assert_eq!(simplified(&spans, || true).len(), 1);
    spans.iter_mut().for_each(|span| span.room = V4::splat(1e-9));
    assert_eq!(simplified(&spans, || true).len(), 2);
}
