//! Shapes against closed forms, and the errors of bad ones.

use certisect_geometry::{
    Bounds, Cancellation, Cause, Curve, Elementary, ElementaryKind, Expr, Frame, NurbsCurve, NurbsSurface, OffsetCurve,
    OffsetSurface, Options, ParametricSurface, Point, Reason, Shape, Surface,
};
use certisect_space::vector::{distance, norm, scale, sub};
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, TAU};
use std::time::Duration;

fn tilted() -> Frame {
    Frame::with_x_axis([1.0, -2.0, 0.5], [1.0, 2.0, 2.0], [0.3, 0.0, 1.0]).unwrap()
}

fn grid(surface: &Surface) -> impl Iterator<Item = [f64; 2]> {
    let [u, v] = surface.domain().unwrap();
    let at = |[lo, hi]: [f64; 2], i: u32| lo + (hi - lo) * (f64::from(i) + 0.01) / 16.02;
    (0..17 * 17).map(move |i| [at(u, i / 17), at(v, i % 17)])
}

#[test]
fn splines_reproduce_a_parabola_on_any_knots() {
    // By Marsden's identity these control points give (t, t²).
    for knots in
        [vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 3.0, 3.0, 3.0], vec![-4.0, -1.0, 0.0, 0.0, 0.5, 3.0, 3.0, 4.0, 9.0]]
    {
        let points = (0..6).map(|i| [0.5 * (knots[i + 1] + knots[i + 2]), knots[i + 1] * knots[i + 2]]).collect();
        let curve = NurbsCurve::planar(2, knots, points, None).unwrap();
        assert_eq!(curve.domain(), [0.0, 3.0]);
        for t in [-0.5, 0.0, 0.25, 1.0, 2.0, 3.0, 3.5] {
            let (position, slope) = curve.derivative_at(t);
            assert!(distance(position, [t, t * t, 0.0]) + distance(slope, [1.0, 2.0 * t, 0.0]) < 1e-13, "at {t}");
            assert!(distance(curve.clone().reversed().point_at(-t), position) < 1e-13);
        }
    }
}

#[test]
fn a_rational_arc_is_as_long_as_a_quarter_circle() {
    let points = vec![[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let arc = NurbsCurve::planar_bezier(points, Some(vec![1.0, FRAC_1_SQRT_2, 1.0])).unwrap();
    assert!((arc.length() - FRAC_PI_2).abs() < 1e-8);
}

fn surfaces() -> Vec<Surface> {
    let frame = tilted();
    let profile = Curve::line([2.0, 0.0, 0.0], [3.0, 1.0, 4.0]).unwrap();
    let wave = ["u", "v", "sin(3*u)*exp(v)"].map(|text| Expr::parse(text, &["u", "v"]).unwrap());
    let wave = ParametricSurface::new(wave, [[0.0, 2.0], [-1.0, 1.0]]).unwrap();
    vec![
        Elementary::new(ElementaryKind::Plane, frame, [[-1.0, 2.0], [3.0, 4.0]]).unwrap().into(),
        Elementary::cylinder(frame, 2.0, [-1.0, 3.0]).unwrap().into(),
        Elementary::cone(frame, 0.5, 0.4, [-4.0, 1.0]).unwrap().into(),
        Elementary::sphere(frame, 2.0).unwrap().into(),
        Elementary::torus(frame, 3.0, 1.0).unwrap().into(),
        Elementary::new(ElementaryKind::Sphere { radius: 2.0 }, frame, [[1.0, 2.5], [0.2, 1.0]]).unwrap().into(),
        OffsetSurface::new(wave.clone(), -0.05).unwrap().into(),
        wave.into(),
        Surface::revolution(&profile, frame, 1.0).unwrap(),
        Surface::extrusion(&profile, [0.0, 1.0, 1.0]).unwrap(),
        Surface::extrusion(&Curve::ellipse(frame, [1.0, 2.0]).unwrap(), [0.0, 1.0, 1.0]).unwrap(),
    ]
}

#[test]
fn bounds_hold_every_surface_and_derivatives_match_differences() {
    for (index, surface) in surfaces().iter().enumerate() {
        let bounds = surface.bounds().unwrap();
        let sampled = Bounds::around(grid(surface).map(|at| surface.point_at(at).unwrap())).unwrap();
        assert_eq!(bounds.hull(sampled), bounds, "surface {index}");
        assert!(bounds.size() < 2.0 * sampled.size(), "surface {index}");
        for [u, v] in grid(surface) {
            let (point, step) = (|u, v| surface.point_at([u, v]).unwrap(), 1e-5);
            let differences =
                [sub(point(u + step, v), point(u - step, v)), sub(point(u, v + step), point(u, v - step))];
            for (slope, difference) in surface.derivatives_at([u, v]).unwrap().1.into_iter().zip(differences) {
                assert!(distance(slope, scale(difference, 0.5 / step)) < 1e-5, "surface {index}");
            }
        }
    }
}

#[test]
fn revolved_profiles_give_a_torus_and_a_cone() {
    let frame = tilted();
    let tube = Frame::new(frame.to_model([3.0, 0.0, 0.0]), frame.axes()[1]).unwrap();
    let torus = Surface::revolution(&Curve::circle(tube, 1.0).unwrap(), frame, TAU).unwrap();
    for at in grid(&torus) {
        let [x, y, z] = frame.to_local(torus.point_at(at).unwrap());
        assert!(((x.hypot(y) - 3.0).hypot(z) - 1.0).abs() < 1e-13);
    }
    let ruling = Curve::line(frame.to_model([1.0, 0.0, 1.0]), frame.to_model([2.0, 0.0, 2.0])).unwrap();
    let cone = Surface::revolution(&ruling, frame, 4.0).unwrap();
    for at in grid(&cone) {
        let [x, y, z] = frame.to_local(cone.point_at(at).unwrap());
        assert!((x.hypot(y) - z).abs() < 1e-13);
    }
    assert!(distance(frame.to_local(cone.point_at([4.0, 0.0]).unwrap()), [4f64.cos(), 4f64.sin(), 1.0]) < 1e-13);
}

#[test]
fn an_offset_circle_is_larger() {
    let offset = OffsetCurve::new(Curve::circle(Frame::default(), 2.0).unwrap(), 0.5).unwrap();
    assert!((norm(offset.point_at(1.0)) - 2.5).abs() < 1e-14);
    assert!(offset.bounds().contains([-2.5, 0.0, 0.0]));
    assert_eq!(OffsetCurve::new(Curve::circle(tilted(), 2.0).unwrap(), 0.5).unwrap_err().cause(), &Cause::NotPlanar);
}

#[test]
fn bad_splines_name_the_place_and_the_cause() {
    let points = || vec![[0.0; 3], [1.0; 3], [2.0; 3], [3.0; 3]];
    let line = |knots: &[f64]| NurbsCurve::new(1, knots.to_vec(), points(), None).unwrap_err();
    let patch = |net, weights| NurbsSurface::bezier(net, weights).unwrap_err();
    let cases = [
        (line(&[0.0; 5]), "knots", Cause::KnotCount { found: 5, expected: 6 }),
        (line(&[0.0; 6]), "knots", Cause::EmptyRange(0.0, 0.0)),
        (line(&[0.0, 0.0, 2.0, 1.0, 3.0, 3.0]), "knots[3]", Cause::DecreasingKnots { previous: 2.0, value: 1.0 }),
        (line(&[0.0, 0.0, 1.0, 1.0, 3.0, 3.0]), "knots", Cause::Discontinuous(1.0)),
        (NurbsCurve::bezier(vec![[0.0; 3]; 34], None).unwrap_err(), "control_points", Cause::Degree(33)),
        (patch(vec![points(), vec![[0.0; 3]]], None), "control_points[1]", Cause::Length { found: 1, expected: 4 }),
        (patch(vec![points(), vec![[0.0, 1e61, 0.0]; 4]], None), "control_points[1][0][1]", Cause::TooLarge(1e61)),
        (patch(vec![points(); 2], Some(vec![vec![1.0, 1.0, -1.0, 1.0]; 2])), "weights[0][2]", Cause::NotPositive(-1.0)),
    ];
    for (error, place, cause) in cases {
        assert_eq!((error.place(), error.cause()), (place, &cause));
    }
    assert!(matches!(Point::new([0.0, f64::NAN, 0.0]).unwrap_err().cause(), Cause::NotFinite(_)));
}

#[test]
fn options_resolve_to_the_documented_defaults() {
    let line = [Shape::from(Curve::line([1020.0, 0.0, 0.0], [1024.0, 1.0, 0.0]).unwrap())];
    let plane = [Shape::from(Elementary::plane(Frame::default()))];
    let settings = Options::new().resolve(&line, &plane).unwrap();
    assert_eq!((settings.tolerance(), settings.gap(), settings.interrupted()), (4e-6, 2f64.powi(-36), None));

    let refused = |options: Options, a: &[Shape]| options.resolve(a, &plane).unwrap_err();
    assert!(matches!(refused(Options::new().tolerance(5e-11), &line).cause(), Cause::UnreachableTolerance { .. }));
    assert_eq!(refused(Options::new().gap(-1.0), &line).place(), "gap");
    assert_eq!(refused(Options::new(), &plane).cause(), &Cause::BoxNeeded);

    let switch = Cancellation::new();
    let options = Options::new().time_limit(Duration::ZERO).cancellation(switch.clone()).threads(3);
    let settings = options.resolve(&line, &line).unwrap();
    assert_eq!(settings.interrupted(), Some(Reason::TimeLimit));
    switch.cancel();
    assert_eq!(settings.interrupted(), Some(Reason::Cancelled));
    assert_eq!(settings.install(rayon::current_num_threads), 3);
}

#[test]
fn splines_are_cut_moved_and_sampled_in_their_own_parameters() {
    let points = vec![[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
    let curve =
        NurbsCurve::planar(2, vec![0.0, 0.0, 0.0, 1.0, 3.0, 3.0, 3.0], points, Some(vec![1.0, 2.0, 0.5, 1.0])).unwrap();
    let part = curve.part([0.5, 9.0]).unwrap();
    assert_eq!((part.dimension(), part.sample_parameters(2)), (2, vec![0.5, 0.75, 1.0, 2.0, 3.0]));
    assert!(distance(part.point_at(0.7), curve.point_at(0.7)) < 1e-14);
    assert!([[1.0, 1.0], [2.0, 1.0], [4.0, 5.0], [f64::NAN, 1.0]].iter().all(|&range| curve.part(range).is_err()));
    let raised = curve.clone().transformed(|[x, y, _]| [x, y, 1.0]).unwrap();
    assert!((raised.parameter_near(curve.point_at(1.7)) - 1.7).abs() < 1e-12);
    assert!(curve.transformed(|_| [f64::NAN; 3]).is_err());

    let net = (0..4).map(|i| vec![[f64::from(i), 0.0, 0.0], [f64::from(i), 1.0, f64::from(i * i)]]).collect();
    let knots = [vec![0.0, 0.0, 1.0, 2.0, 3.0, 3.0], vec![0.0, 0.0, 1.0, 1.0]];
    let surface = NurbsSurface::new([1, 1], knots, net, None).unwrap();
    let middle = surface.spans_over([[1.2, 2.0], [0.0, 9.0]]).unwrap();
    assert_eq!((middle.domain()[0], middle.point_at([1.5, 0.3])), ([1.0, 2.0], surface.point_at([1.5, 0.3])));
    assert!(surface.spans_over([[4.0, 5.0], [0.0, 1.0]]).is_err());
}
