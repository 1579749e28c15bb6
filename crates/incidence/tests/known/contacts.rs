use crate::*;

#[test]
fn tangencies_of_every_order_are_one_touch() {
    for order in 2..=8 {
        let graph = parametric(["t", &format!("(t - 0.1)^{order}"), "0"], [-1.0, 1.0]);
        check(&graph, &x_axis(), &[(TOUCH, [0.1, 0.0, 0.0])]);
        let error = meet(&graph, &x_axis(), &options()).points()[0].error_bound();
        assert!(error.powi(order) < 1e-14, "order {order}: {error}");
    }
}

#[test]
fn tangencies_at_knots_corners_and_poles() {
    check(&bezier(&[[-2.0, 1.0], [2.0, 1.0]]), &circle([0.0; 3], 1.0, 0.0), &[(TOUCH, [0.0, 1.0, 0.0])]);
    check(&x_axis(), &polyline(&[[-1.0, 1.0], [0.0, 0.0], [1.0, 1.0]]), &[(TOUCH, [0.0; 3])]);
    let (tangent, ball) = (line([-1.0, -0.3, 1.0], [1.0, 0.3, 1.0]), ball().into());
    assert_points(&meet(&tangent, &ball, &options()), [&tangent, &ball], &[(TOUCH, [0.0, 0.0, 1.0])]);
    let crossing = |y: f64| (PROVED, [2.0 / 3.0, y * 8f64.sqrt() / 3.0, 0.0]);
    check(
        &planar("x^2/4 + y^2 - 1"),
        &planar("(x-1)^2 + y^2 - 1"),
        &[crossing(1.0), crossing(-1.0), (TOUCH, [2.0, 0.0, 0.0])],
    );
}

#[test]
fn ends_meet_in_contacts_at_their_exact_parameters() {
    let (a, stalled) =
        (bezier(&[[-1.0, 1.0], [0.0, 1.0], [0.3, 0.0]]), bezier(&[[0.3, 0.0], [0.3, 0.0], [2.0, 1.0], [2.0, 2.0]]));
    check(&a, &x_axis(), &[(CROSSING, [0.3, 0.0, 0.0])]);
    check(&a, &stalled, &[(CROSSING, [0.3, 0.0, 0.0])]);
    check(&x_axis(), &bezier(&[[2.0, 0.0], [3.0, 0.0], [3.0, 1.0]]), &[(CROSSING, [2.0, 0.0, 0.0])]);
    assert_eq!(meet(&a, &x_axis(), &options()).points()[0].on_a(), Some([1.0, 0.0]));
}

#[test]
fn a_miss_below_the_gap_is_a_contact_however_coarse_the_parameters() {
    // The second line stops 1e-15 short of the first, whose parameters are 1e-10 apart.
    let far = NurbsCurve::planar(1, vec![1e6, 1e6, 1e6 + 3.0, 1e6 + 3.0], vec![[-2.0, 0.0], [2.0, 0.0]], None);
    let far = far.unwrap().into();
    for x in [0.1, 0.3, -0.7] {
        for (miss, count) in [(1e-15, 1), (1e-8, 0)] {
            let found = meet(&far, &bezier(&[[x, miss], [x + 0.5, 1.0]]), &options());
            assert!(found.is_complete() && found.points().len() == count, "{x} {miss}: {found:?}");
            assert!(found.points().iter().all(|point| (point.position()[0] - x).abs() < 1e-9));
        }
    }
}

#[test]
fn points_lie_on_shapes() {
    let on = |position: [f64; 3], shape: Shape| check(&point(position), &shape, &[(TOUCH, position)]);
    on([1.0, 2.0, 3.0], point([1.0, 2.0, 3.0]));
    on([1.0, 0.0, 0.0], circle([0.0; 3], 1.0, 0.0));
    on([0.6, 0.8, 0.0], planar("x^2 + y^2 - 1"));
    on([0.1, 0.0, 0.0], planar("y^2 - (x - 0.1)^2"));
    on([0.0, 0.0, 1.0], ball().into());
    on([0.0; 3], implicit("x^2 + y^2 - z^2"));
    on([1.0, 0.0, 0.0], bezier(&[[1.0, 0.0]; 3]));
}

#[test]
fn singular_points_of_equations_are_touches() {
    check(&x_axis(), &planar("y^2 - x^2 - x^3"), &[(PROVED, [-1.0, 0.0, 0.0]), (TOUCH, [0.0; 3])]);
    check(&planar("(y-1/3)^2 - (x-1/3)^2"), &planar("(y-1/3) * (x-1/3)"), &[(TOUCH, [1.0 / 3.0, 1.0 / 3.0, 0.0])]);
}

#[test]
fn a_sweep_through_tangency_is_exact_outside_the_gap() {
    let parabola = bezier(&[[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]]);
    for gap in [1e-12, 1e-4] {
        for depth in [-1e3, -2.0, -0.7, 0.0, 0.7, 2.0, 1e3].map(|factor: f64| factor * gap) {
            let (level, root) = (bezier(&[[-2.0, depth], [2.0, depth]]), depth.abs().sqrt());
            for shape in [&parabola, &planar("y - x^2")] {
                let found = meet(&level, shape, &options().gap(gap));
                if depth > gap {
                    assert_points(
                        &found,
                        [&level, shape],
                        &[(PROVED, [-root, depth, 0.0]), (PROVED, [root, depth, 0.0])],
                    );
                } else if depth < -gap {
                    assert!(found.is_empty(), "{found:#?}");
                } else {
                    assert_points(
                        &found,
                        [&level, shape],
                        &[(TOUCH, [if depth > 0.0 { root } else { 0.0 }, depth, 0.0])],
                    );
                    let claimed = found.points()[0].gap().unwrap();
                    assert!(-depth <= claimed && claimed <= 1.2 * gap, "{found:#?}");
                }
            }
        }
    }
}

#[test]
fn the_fast_paths_do_not_prove_shapes_apart_that_are_within_the_gap() {
    let options = options().gap(1e-6);
    let bowl = |height: f64| bezier(&[[-1.0, 1.0 + height], [0.0, height - 1.0], [1.0, 1.0 + height]]);
    let plate = Shape::from(Elementary::new(ElementaryKind::Plane, Frame::default(), [[-1.0, 1.0]; 2]).unwrap());
    // It crosses the plate's plane beyond the edge, and passes the edge at this height.
    let grazing = |height: f64, drop: f64| line([0.5, 0.0, height + drop], [1.5, 0.0, height - drop]);
    for (height, touches) in [(5e-7, true), (4e-6, false)] {
        for (a, b) in
            [(bowl(height), x_axis()), (grazing(height, 0.005), plate.clone()), (grazing(height, 0.5), plate.clone())]
        {
            let found = meet(&a, &b, &options);
            assert!(found.is_complete() && found.is_empty() != touches, "{height}: {found:?}");
        }
    }
}

#[test]
fn a_tangency_is_found_with_parameters_far_from_zero() {
    for start in [1e3, 1e5, -1e7] {
        let knots = vec![start, start, start + 2.0, start + 2.0];
        let floor = Shape::from(NurbsCurve::planar(1, knots, vec![[-1.0, 0.0], [1.0, 0.0]], None).unwrap());
        check(&bezier(&[[-1.0, 1.0], [0.0, -1.0], [1.0, 1.0]]), &floor, &[(TOUCH, [0.0; 3])]);
    }
}
