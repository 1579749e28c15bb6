use crate::*;

#[test]
fn crossings_on_seams_and_knots_are_proved_once() {
    let both = |x: f64| [(PROVED, [-x, 0.0, 0.0]), (PROVED, [x, 0.0, 0.0])];
    let sphere = Elementary::sphere(Frame::default(), 1.0).unwrap();
    for shape in [circle([0.0; 3], 1.0, 0.0), ball().into(), sphere.into()] {
        check(&x_axis(), &shape, &both(1.0));
    }
    check(&x_axis(), &OffsetSurface::new(sphere, 0.5).unwrap().into(), &both(1.5));
    check(&x_axis(), &polyline(&[[-1.0, 1.0], [0.0, 0.0], [0.2, -1.0]]), &[(PROVED, [0.0; 3])]);
}

#[test]
fn a_seam_that_closes_only_to_rounding_proves_nothing() {
    let nearly_closed = polyline(&[[1.0, 1e-17], [1.0, 1.0], [3.0, 1.0], [3.0, -1.0], [1.0, -1.0], [1.0, -1e-17]]);
    check(&x_axis(), &nearly_closed, &[(CROSSING, [1.0, 0.0, 0.0])]);
}

#[test]
fn poles_are_crossed_once() {
    let axis = line([0.0, 0.0, -2.0], [0.0, 0.0, 2.0]);
    let poles = |claim, z: f64| [(claim, [0.0, 0.0, -z]), (claim, [0.0, 0.0, z])];
    check(&axis, &ball().into(), &poles(CROSSING, 1.0));
    check(&axis, &Elementary::sphere(Frame::default(), 1.0).unwrap().into(), &poles(PROVED, 1.0));
    check(&axis, &OffsetSurface::new(ball(), 0.5).unwrap().into(), &poles(CROSSING, 1.5));
    let beside = line([1e-9, 2e-9, 0.0], [1e-9, 2e-9, 2.0]);
    check(&beside, &ball().into(), &[(PROVED, [1e-9, 2e-9, 1.0])]);
}

#[test]
fn an_elementary_surface_counts_only_on_its_domain() {
    let part = |kind, domain| Shape::from(Elementary::new(kind, Frame::default(), domain).unwrap());
    let cylinder = |domain| part(ElementaryKind::Cylinder { radius: 1.0 }, domain);
    check(&x_axis(), &cylinder([[2.0, 4.0], [-1.0, 1.0]]), &[(PROVED, [-1.0, 0.0, 0.0])]);
    check(&x_axis(), &cylinder([[0.0, 2.0], [-1.0, 1.0]]), &[(CROSSING, [1.0, 0.0, 0.0])]);
    check(&x_axis(), &cylinder([[0.0, 6.0], [1e-9, 1.0]]), &[]);
    // Below the apex the radius is negative, so u = 0 points along −x.
    let cone =
        part(ElementaryKind::Cone { radius: 0.0, half_angle: std::f64::consts::FRAC_PI_4 }, [[-1.0, 1.0], [-2.0, 2.0]]);
    check(&line([-2.0, 0.0, -1.0], [2.0, 0.0, -1.0]), &cone, &[(PROVED, [-1.0, 0.0, -1.0])]);
    let inner_half = part(ElementaryKind::Torus { major_radius: 1.0, minor_radius: 0.5 }, [[-1.0, 4.0], [2.0, 4.0]]);
    check(&x_axis(), &inner_half, &[(PROVED, [-0.5, 0.0, 0.0]), (PROVED, [0.5, 0.0, 0.0])]);
}

#[test]
fn crossings_at_a_hundred_millionth_of_a_radian_are_proved() {
    let (a, b) =
        (parametric(["t", "t^2", "0"], [-1.0, 1.0]), parametric(["t", "t^2 + (t - 0.3)/10^8", "0"], [-1.0, 1.0]));
    check(&a, &b, &[(PROVED, [0.3, 0.09, 0.0])]);
}

#[test]
fn near_misses_are_proved_empty() {
    check(&circle([0.0; 3], 1.0, 0.0), &circle([0.0; 3], 1.0 + 1e-11, 0.4), &[]);
    check(&x_axis(), &line([0.0, -1.0, 1e-12], [0.0, 1.0, 1e-12]), &[]);
    check(&x_axis(), &bezier(&[[0.0, 1e-12], [1.0, 1.0]]), &[]);
    check(&point([0.0, 0.6, 0.8 + 1e-12]), &ball().into(), &[]);
    check(&point([1.0; 3]), &point([1.0, 1.0, 1.0 + 1e-12]), &[]);
}

#[test]
fn functions_count_only_where_they_are_defined() {
    let diagonal = bezier(&[[-1.0, -1.0], [2.0, 2.0]]);
    check(
        &parametric(["t", "sqrt(t)", "0"], [0.0, 2.0]),
        &diagonal,
        &[(CROSSING, [0.0; 3]), (PROVED, [1.0, 1.0, 0.0])],
    );
    check(&x_axis(), &planar("y - log(x)"), &[(PROVED, [1.0, 0.0, 0.0])]);
    check(&x_axis(), &planar("x + 1 + 0*sqrt(x)"), &[]);
    assert!(meet(&x_axis(), &planar("y - 1/(x - 0.1)"), &options()).points().is_empty());
}

#[test]
fn the_cusp_of_a_base_spoils_only_its_own_surroundings() {
    let around_cusp = offset(&bezier(&[[0.0, 0.0], [1.0, 1.0], [0.0, 1.0], [1.0, 0.0]]), 0.1);
    let found = meet(&around_cusp, &bezier(&[[-1.0, 0.3], [2.0, 0.3]]), &options());
    assert!(found.is_complete() && found.points().len() == 2, "{found:?}");
}

#[test]
fn hopeless_input_and_interruptions_are_unresolved() {
    let found = meet(&x_axis(), &planar("(x - 0.1)^2 * (y + 1)"), &options());
    assert!(found.points().is_empty() && found.unresolved().len() == 1 && found.unresolved()[0].bounds().size() < 1e-6);
    let cancellation = Cancellation::new();
    cancellation.cancel();
    let found = meet(&x_axis(), &ball().into(), &options().cancellation(cancellation));
    assert_eq!(found.unresolved()[0].reason(), Reason::Cancelled);
}
