use crate::*;
use std::f64::consts::TAU;

/// The pair shares one curve, on which the three splines agree to within the claims.
#[track_caller]
fn overlap(options: &Options, a: &Shape, b: &Shape, closed: bool, length: f64) -> IntersectionCurve {
    let found = meet(a, b, options);
    assert!(found.is_complete() && found.points().is_empty() && found.curves().len() == 1, "{found:?}");
    let curve = &found.curves()[0];
    assert_eq!((curve.kind(), curve.guarantee(), curve.is_closed()), (CurveKind::Overlap, Guarantee::Contact, closed));
    assert!((curve.length() - length).abs() < 1e-5 && curve.error_bound() <= found.tolerance(), "{}", curve.length());
    for segment in curve.segments() {
        let [lo, hi] = segment.curve().domain();
        for t in (0..=37).map(|k| lo + (hi - lo) * f64::from(k) / 37.0) {
            let on =
                |shape, on: Option<&NurbsCurve>| evaluate(shape, on.map(|on| on.point_at(t)).map(|[u, v, _]| [u, v]));
            let places = [on(a, segment.on_a()), on(b, segment.on_b())];
            for there in places.into_iter().flatten() {
                assert!(vector::distance(there, segment.curve().point_at(t)) <= curve.error_bound() + 4.0 * SLACK);
            }
            if let [Some(p), Some(q)] = places {
                assert!(vector::distance(p, q) <= curve.gap().unwrap() + 4.0 * SLACK);
            }
        }
    }
    curve.clone()
}

#[test]
fn curves_overlap_in_one_interval() {
    let found = overlap(&options(), &bezier(&[[1.0, 0.0], [5.0, 0.0]]), &x_axis(), false, 1.0);
    let ends = found.segments()[0].curve().control_points();
    assert!(vector::distance(ends[0], [1.0, 0.0, 0.0]) < 1e-13 && vector::distance(ends[1], [2.0, 0.0, 0.0]) < 1e-13);
    overlap(&options(), &bezier(&[[0.0, 0.0], [0.0, 0.0], [1.0, 0.0], [1.0, 0.0]]), &x_axis(), false, 1.0);
    // Next to ±1, one step of t moves the point by 1e-8, which limits the accuracy.
    let semicircle = parametric(["t", "sqrt(1 - t^2)", "0"], [-1.0, 1.0]);
    overlap(&options().tolerance(1e-5), &semicircle, &circle([0.0; 3], 1.0, 0.0), false, TAU / 2.0);
    let zigzag = polyline(&[[-2.0, 1.0], [-1.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0, 3.0]]);
    overlap(&options(), &zigzag, &polyline(&[[-2.0, 0.0], [1.0, 0.0], [-1.0, 2.0]]), false, 2.0 + 2f64.sqrt());
}

#[test]
fn one_circle_in_any_two_forms_is_a_closed_overlap() {
    let forms = [circle([0.0; 3], 1.0, 0.4), planar("x^2 + y^2 - 1"), offset(&circle([0.0; 3], 0.5, 0.0), 0.5)];
    for (a, b) in [(0, 1), (1, 1), (2, 0)] {
        overlap(&options(), &forms[a], &forms[b], true, TAU);
    }
}

#[test]
fn curves_lie_in_surfaces() {
    let cylinder = Elementary::cylinder(Frame::default(), 1.0, [0.0, 1.0]).unwrap().into();
    let helix =
        overlap(&options(), &parametric(["cos(t)", "sin(t)", "t/10"], [-3.0, 12.0]), &cylinder, false, 101f64.sqrt());
    assert_eq!(helix.segments().len(), 2, "u jumps at the seam");
    overlap(&options(), &ball().into(), &circle([0.0; 3], 1.0, 0.3), true, TAU);
    overlap(&options(), &parametric(["0.6*sin(t)", "0.8*sin(t)", "cos(t)"], [-0.5, 0.7]), &ball().into(), false, 1.2);
    overlap(&options(), &line([-1.0, 0.0, -1.0], [2.0, 0.0, 2.0]), &implicit("x^2 + y^2 - z^2"), false, 18f64.sqrt());
}

#[test]
fn a_crossing_beside_an_overlap_is_kept() {
    let hook = polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0]]);
    let found = meet(&hook, &x_axis(), &options());
    assert_eq!((found.curves().len(), found.points().len()), (1, 1));
    assert_eq!(found.points()[0].guarantee(), Guarantee::Proved);
}

#[test]
fn curves_within_the_gap_overlap() {
    let options = options().gap(1e-3).tolerance(2e-3);
    let found = overlap(&options, &circle([0.0; 3], 1.0, 0.0), &circle([0.0; 3], 1.0005, 0.3), true, TAU);
    assert!((5e-4..1e-3).contains(&found.gap().unwrap()));
    let found = overlap(&options, &x_axis(), &planar("1000*y - 0.5"), false, 4.0);
    assert!((5e-4..1e-3).contains(&found.gap().unwrap()));
}

#[test]
fn an_arc_that_halving_cannot_sharpen_does_not_fill_the_stack() {
    let curve = planar("sin(x)*cos(y) + sin(y) + cos(x)");
    let options = options().tolerance(1e-8).bounds(Bounds::new([[0.0, 4.0], [0.0, 4.0], [-4.0, 4.0]]));
    let (found, point) = (meet(&curve, &curve, &options), [TAU / 4.0, 3.0 * TAU / 8.0, 0.0]);
    let mut segments = found.curves().iter().flat_map(|curve| curve.segments());
    assert!(segments.any(|segment| segment.curve().bounds().inflated(1e-6).contains(point)));
}
