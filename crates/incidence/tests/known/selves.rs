use crate::*;
use std::f64::consts::TAU;

fn alone(shape: &Shape, options: &Options) -> Intersection {
    certisect_incidence::self_intersect(curve(shape), &settings(shape, shape, options))
}

#[track_caller]
fn check_alone(shape: &Shape, expected: &[(Claim, [f64; 3])]) {
    assert_points(&alone(shape, &options()), [shape, shape], expected);
}

#[test]
fn loops_are_proved() {
    check_alone(&parametric(["t^2 - 1", "t^3 - t", "0"], [-2.0, 2.0]), &[(PROVED, [0.0; 3])]);
    check_alone(&parametric(["t^2 - 1/10^6", "t^3 - t/10^6", "0"], [-1.0, 1.0]), &[(PROVED, [0.0; 3])]);
    let bow = polyline(&[[0.0, 0.0], [1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0], [0.0, 0.0]]);
    check_alone(&bow, &[(PROVED, [0.0; 3])]);
}

#[test]
fn seams_corners_and_repeated_points_are_no_findings() {
    check_alone(&circle([0.0; 3], 1.0, 0.2), &[]);
    check_alone(&parametric(["t", "sqrt(1 - t^2)", "0"], [-1.0, 1.0]), &[]);
    check_alone(&offset(&circle([0.0; 3], 1.0, 0.2), -0.5), &[]);
    check_alone(&polyline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [0.0, 0.01]]), &[]);
    check_alone(&bezier(&[[0.0, 0.0], [0.0, 0.0], [1.0, 2.0], [3.0, 0.0], [3.0, 0.0]]), &[]);
    check_alone(&parametric(["sin(t) + 2*sin(2*t)", "cos(t) - 2*cos(2*t)", "sin(3*t)"], [0.0, TAU]), &[]);
}

#[test]
fn an_offset_crosses_itself_beyond_the_least_radius_of_curvature() {
    // The offset of y = x² at distance d crosses the axis at height d² + 1/4.
    let parabola = bezier(&[[-2.0, 4.0], [0.0, -4.0], [2.0, 4.0]]);
    check_alone(&offset(&parabola, -0.49), &[]);
    for distance in [0.51, 1.0] {
        check_alone(&offset(&parabola, -distance), &[(PROVED, [0.0, distance * distance + 0.25, 0.0])]);
    }
    assert_eq!(alone(&offset(&parabola, -1.0), &options().gap(1e-3)).points().len(), 1);
}

#[test]
fn cusps_near_misses_and_retraced_parts_are_contacts() {
    check_alone(&bezier(&[[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]]), &[(TOUCH, [0.5, 0.75, 0.0])]);
    let hook = polyline(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [1.0, 5e-4]]);
    assert_points(&alone(&hook, &options().gap(1e-3)), [&hook, &hook], &[(CROSSING, [1.0, 0.0, 0.0])]);
    let found = alone(&polyline(&[[0.0, 0.0], [2.0, 0.0], [1.0, 0.0], [1.0, 1.0]]), &options());
    assert!(found.is_complete() && found.points().is_empty() && (found.curves()[0].length() - 1.0).abs() < 1e-6);
}

#[test]
fn an_implicit_curve_meets_itself_at_its_singular_points() {
    let branch = (Guarantee::Contact, PointKind::Branch);
    check_alone(&planar("x^2 + y^2 - 1"), &[]);
    check_alone(&planar("(y - 0.3)^2 - x^2 - x^3"), &[(branch, [0.0, 0.3, 0.0])]);
    let viviani = ImplicitCurve::new([xyz("x^2 + y^2 + z^2 - 1"), xyz("x^2 + (y - 1/2)^2 - 1/4")]).unwrap();
    check_alone(&viviani.into(), &[(branch, [0.0, 1.0, 0.0])]);
}

#[test]
fn a_heavy_weight_does_not_hide_an_offset() {
    // The weights only change the speed along a line, and along the parabola y = x².
    let heavy = |points: &[[f64; 2]], weights: &[f64]| {
        Shape::from(NurbsCurve::planar_bezier(points.to_vec(), Some(weights.to_vec())).unwrap())
    };
    check_alone(&offset(&heavy(&[[-2.0, 1.0], [2.0, -1.5]], &[1000.0, 1.0]), 0.3), &[]);
    let parabola = heavy(&[[-2.0, 4.0], [0.0, -4.0], [2.0, 4.0]], &[1024.0, 32.0, 1.0]);
    check_alone(&offset(&parabola, -1.0), &[(PROVED, [0.0, 1.25, 0.0])]);
}

#[test]
fn the_offset_of_a_cusp_is_degenerate_there_and_resolved_elsewhere() {
    let found = alone(&offset(&parametric(["t^2", "t^3/2", "0"], [-1.5, 1.5]), 0.25), &options());
    assert!(
        !found.is_complete() && found.unresolved().iter().all(|left| left.reason() == Reason::Degenerate),
        "{found:?}"
    );
    assert!(matches!(found.points(), [point] if point.guarantee() == Guarantee::Proved), "{found:?}");
}
