//! Moving, cutting and differentiating shapes, against the shapes as they were.

use certisect_geometry::{
    Cause, Curve, Elementary, ElementaryKind, Expr, Frame, KnotVector, NurbsCurve, NurbsSurface, OffsetCurve,
    OffsetSurface, Options, ParametricSurface, Shape, Surface, Transform,
};
use certisect_space::vector::{add, cross, distance, dot, norm, scale, sub, unit};
use std::f64::consts::FRAC_PI_2;

const SHARES: [f64; 5] = [0.0, 0.13, 0.47, 0.81, 1.0];

fn tilted() -> Frame {
    Frame::with_x_axis([1.0, -2.0, 0.5], [1.0, 2.0, 2.0], [0.3, 0.0, 1.0]).unwrap()
}

/// Scattered numbers from -1 to 1.
fn noise(seed: usize) -> f64 {
    (seed as f64 * 12.9898 + 1.0).powi(2).sin()
}

/// A rational cubic on uneven, unclamped knots with a double one.
fn spline(seed: usize) -> NurbsCurve {
    let knots = vec![-2.0, -1.5, -0.2, 0.0, 0.7, 0.7, 1.9, 3.0, 3.5, 3.5, 5.0];
    let points = (0..7).map(|i| [i as f64 + 0.2 * noise(seed + i), 0.5 * noise(seed + i + 7)]).collect();
    NurbsCurve::planar(3, knots, points, Some((0..7).map(|i| 1.5 + 0.5 * noise(seed + i + 14)).collect())).unwrap()
}

fn sheet(seed: usize) -> NurbsSurface {
    let knots = [spline(0).knots().to_vec(), vec![0.0, 0.0, 0.0, 0.4, 1.0, 1.0, 1.0]];
    let points = (0..28).map(|k| [(k / 4) as f64, (k % 4) as f64, 0.3 * noise(seed + k)]).collect();
    let weights = (0..28).map(|k| 1.5 + 0.3 * noise(seed + k + 28)).collect();
    NurbsSurface::from_flat([3, 2], knots, [7, 4], points, Some(weights)).unwrap()
}

fn curves() -> Vec<Curve> {
    let ellipse = Curve::ellipse(Frame::new([0.0, 1.0, 0.3], [0.0, 0.0, 1.0]).unwrap(), [2.0, 1.5]).unwrap();
    let offsets = [OffsetCurve::new(spline(1), 0.1).unwrap(), OffsetCurve::new(ellipse.clone(), -0.2).unwrap()];
    [spline(0).into(), ellipse].into_iter().chain(offsets.map(Curve::from)).collect()
}

fn surfaces() -> Vec<Surface> {
    let kinds = [
        ElementaryKind::Plane,
        ElementaryKind::Cylinder { radius: 2.0 },
        ElementaryKind::Cone { radius: 2.0, half_angle: 0.4 },
        ElementaryKind::Sphere { radius: 2.0 },
        ElementaryKind::Torus { major_radius: 3.0, minor_radius: 1.0 },
    ];
    let mut all: Vec<Surface> =
        kinds.map(|kind| Elementary::new(kind, tilted(), [[0.5, 3.0], [-0.3, 1.2]]).unwrap().into()).into();
    let (u, v) = (Expr::variable(0), Expr::variable(1));
    all.push(ParametricSurface::new([u.clone(), v.clone(), (u * v).sin()], [[0.0, 1.0]; 2]).unwrap().into());
    all.push(sheet(0).into());
    all.extend(all.clone().into_iter().map(|base| Surface::from(OffsetSurface::new(base, 0.1).unwrap())));
    all
}

fn at([lo, hi]: [f64; 2], share: f64) -> f64 {
    lo + (hi - lo) * share
}

fn grid([u, v]: [[f64; 2]; 2]) -> impl Iterator<Item = [f64; 2]> {
    (0..25).map(move |k| [at(u, SHARES[k / 5]), at(v, SHARES[k % 5])])
}

#[track_caller]
fn assert_near(a: [f64; 3], b: [f64; 3], limit: f64) {
    assert!(distance(a, b) <= limit, "{a:?} is not {b:?}");
}

fn maps() -> [Transform; 4] {
    let turn = Transform::rotation([1.0, 0.0, 2.0], [0.0, 0.0, 3.0], 0.7).unwrap();
    let grown = turn.then(&Transform::scaling([0.3; 3], 2.5).unwrap()).unwrap();
    let [upright, flat] = [[1.0, 2.0, 0.0], [0.0, 0.0, 1.0]].map(|axis| Transform::reflection([0.1; 3], axis).unwrap());
    [turn, grown, grown.then(&upright).unwrap(), flat]
}

fn shear() -> Transform {
    Transform::new([[2.0, 1.0, 0.0, 0.5], [0.0, 1.0, 0.3, 0.0], [0.2, 0.0, -1.0, 4.0]]).unwrap()
}

#[test]
fn maps_follow_their_closed_forms() {
    let third = Transform::rotation([1.0; 3], [1.0; 3], 4.0 * FRAC_PI_2 / 3.0).unwrap();
    assert_near(third.point([5.0, 6.0, 7.0]), [7.0, 5.0, 6.0], 1e-14);
    assert_eq!(Transform::scaling([1.0; 3], 2.0).unwrap().point([2.0, 1.0, 0.0]), [3.0, 1.0, -1.0]);
    assert_eq!(Transform::reflection([1.0; 3], [0.0, 5.0, 0.0]).unwrap().point([4.0; 3]), [4.0, -2.0, 4.0]);
    assert_near(Transform::from(tilted()).point([1.0, 2.0, 3.0]), tilted().to_model([1.0, 2.0, 3.0]), 1e-14);
    let both = third.then(&shear()).unwrap();
    assert_near(both.point([5.0, 6.0, 7.0]), shear().point([7.0, 5.0, 6.0]), 1e-13);
    assert_eq!(Transform::new([[1.0, 2.0, 3.0, 0.0]; 3]).unwrap_err().cause(), &Cause::Singular);
    assert_eq!(Transform::scaling([0.0; 3], 1e-70).unwrap_err().cause(), &Cause::Singular);
    assert_eq!(Transform::translation([0.0, f64::NAN, 0.0]).unwrap_err().place(), "offset[1]");
}

#[test]
fn the_image_of_a_shape_holds_the_images_of_its_points() {
    for (curve, map) in curves().iter().flat_map(|curve| maps().map(|map| (curve, map))) {
        let image = curve.transformed(&map).unwrap();
        for t in SHARES.map(|share| at(curve.domain().unwrap(), share)) {
            assert_near(image.point_at(t).unwrap(), map.point(curve.point_at(t).unwrap()), 1e-13);
        }
    }
    for surface in surfaces() {
        let domain = surface.domain().unwrap();
        for map in maps().into_iter().chain([tilted().into(), shear()]) {
            if matches!(surface, Surface::Offset(_)) && map == shear() {
                assert_eq!(surface.transformed(&map).unwrap_err().cause(), &Cause::Distorted);
                continue;
            }
            let image = surface.transformed(&map).unwrap();
            let stays = Shape::from(image.clone()).type_name() == Shape::from(surface.clone()).type_name();
            assert!(stays || map == shear());
            // The range of v is not symmetric, so this tells whether it was negated.
            let [u, v] = image.domain().unwrap();
            let v = if v[0] + v[1] < 0.0 { [v[1], v[0]] } else { v };
            for (before, after) in grid(domain).zip(grid([u, v])) {
                assert_near(image.point_at(after).unwrap(), map.point(surface.point_at(before).unwrap()), 1e-13);
            }
        }
    }
    assert_eq!(curves()[2].transformed(&tilted().into()).unwrap_err().cause(), &Cause::NotPlanar);
}

#[test]
fn unbounded_shapes_and_their_images_hold_the_points_of_bounded_ones() {
    let value = |equation: &Expr, point: [f64; 3]| {
        let mut value = [0.0];
        certisect_expr::Tape::new(std::slice::from_ref(equation)).evaluate(&point, &mut Vec::new(), &mut value);
        f64::abs(value[0])
    };
    let whole = [
        Ok(Elementary::plane(tilted()).into()),
        Surface::unbounded_cylinder(tilted(), 2.0),
        Surface::unbounded_cone(tilted(), 2.0, 0.4),
    ];
    // An unbounded line's equations measure distance, and under a shear that of the preimage.
    for (map, factor) in [(Transform::default(), 1.0), (maps()[2], 2.5), (shear(), 1.0)] {
        for (whole, part) in whole.iter().zip(surfaces()) {
            let equation = whole.as_ref().unwrap().transformed(&map).unwrap().equation().unwrap();
            for place in grid([[0.0, 6.0], [-20.0, 20.0]]) {
                let (point, [u, v]) = part.derivatives_at(place).unwrap();
                let beside = add(point, scale(unit(cross(u, v)), 0.1));
                assert!(value(&equation, map.point(point)) < 1e-12 && value(&equation, map.point(beside)) > 1e-3);
            }
        }
        let Ok(Curve::Implicit(line)) = Curve::unbounded_line(tilted()).transformed(&map) else { panic!() };
        let misses = |local| line.equations().each_ref().map(|f| value(f, map.point(tilted().to_model(local))));
        assert!(
            norm(misses([0.0, 0.0, 50.0])) < 1e-13 && (norm(misses([3.0, 4.0, 50.0])) - 5.0 * factor).abs() < 1e-13
        );
    }
}

#[test]
fn knots_and_cuts_leave_the_points_in_place() {
    for seed in 0..20 {
        let curve = spline(seed * 31);
        let finer = curve.with_knots(&[2.5, 0.7, 1.5 + 1.4 * noise(seed), 0.01, 2.5, 2.5, 2.99]).unwrap();
        assert!(finer.knots().len() == 18 && finer.dimension() == 2);
        let surface = sheet(seed * 31);
        let net = surface.with_knots(0, &[1.0, 0.7]).unwrap().with_knots(1, &[0.4, 0.5 + 0.4 * noise(seed)]).unwrap();
        assert_eq!(net.counts(), [9, 6]);
        for place in grid(surface.domain()) {
            assert_near(finer.point_at(place[0]), curve.point_at(place[0]), 1e-14);
            assert_near(net.point_at(place), surface.point_at(place), 1e-14);
        }
        for cut in [0.7, 1.9, 1.5 + 1.4 * noise(seed)] {
            let [before, after] = curve.split(cut).unwrap();
            assert_eq!(before.control_points().last(), after.control_points().first());
            let [before, after] = surface.split(0, cut).unwrap();
            assert_eq!(before.control_points().last_chunk::<4>(), after.control_points().first_chunk());
            assert_eq!(before.weights().unwrap().last_chunk::<4>(), after.weights().unwrap().first_chunk());
        }
    }
    for curve in curves() {
        let [lo, hi] = curve.domain().unwrap();
        for (half, range) in curve.split(1.1).unwrap().iter().zip([[lo, 1.1], [1.1, hi]]) {
            assert_eq!(half.domain(), Some(range));
            let ts = SHARES.map(|share| at(range, share));
            ts.into_iter().for_each(|t| assert_near(half.point_at(t).unwrap(), curve.point_at(t).unwrap(), 1e-13));
        }
    }
    for (surface, axis) in surfaces().iter().flat_map(|surface| [(surface, 0), (surface, 1)]) {
        let [before, after] = surface.split(axis, 0.8).unwrap();
        let inner = surface.part([[0.6, 0.9], [0.1, 0.5]]).unwrap();
        assert_eq!([before.domain().unwrap()[axis][1], after.domain().unwrap()[axis][0]], [0.8; 2]);
        assert_eq!(inner.domain(), Some([[0.6, 0.9], [0.1, 0.5]]));
        for part in [before, after, inner] {
            for place in grid(part.domain().unwrap()) {
                assert_near(part.point_at(place).unwrap(), surface.point_at(place).unwrap(), 1e-13);
            }
        }
    }
}

#[test]
fn bad_cuts_name_their_argument() {
    let (curve, surface) = (spline(0), Surface::from(sheet(0)));
    let errors = [
        (curve.with_knots(&[1.0, 3.0]).unwrap_err(), "knots[1]"),
        (curve.with_knots(&[0.7, 0.7]).unwrap_err(), "knots[1]"),
        (curve.with_knots(&[f64::NAN, 1.0]).unwrap_err(), "knots[0]"),
        (curve.split(0.0).unwrap_err(), "parameter"),
        (curve.flatten(0.0).unwrap_err(), "tolerance"),
        (surface.split(2, 0.5).unwrap_err(), "axis"),
        (surface.part([[0.0, 1.0], [2.0, 3.0]]).unwrap_err(), "ranges[1]"),
        (surface.part([[f64::NAN, 1.0], [0.0, 1.0]]).unwrap_err(), "ranges[0][0]"),
        (Curve::unbounded_line(tilted()).split(0.5).unwrap_err(), "shape"),
    ];
    errors.iter().for_each(|(error, place)| assert_eq!(error.place(), *place));
}

#[test]
fn second_derivatives_match_differences() {
    const STEP: f64 = 1e-4;
    let difference = |[a, b, c, d]: [Option<[f64; 3]>; 4]| {
        scale(sub(add(a.unwrap(), d.unwrap()), add(b.unwrap(), c.unwrap())), 0.25 / (STEP * STEP))
    };
    let signs = [[STEP, STEP], [STEP, -STEP], [-STEP, STEP], [-STEP, -STEP]];
    for (curve, t) in curves().iter().flat_map(|curve| [0.3, 1.2, 2.6].map(|t| (curve, t))) {
        let expected = difference(signs.map(|[a, b]| curve.point_at(t + a + b)));
        assert_near(curve.second_derivative_at(t).unwrap(), expected, 1e-5);
    }
    for surface in surfaces() {
        let (place, axes) = ([0.9, 0.6], [[1.0, 0.0], [0.0, 1.0]]);
        for (found, [i, j]) in surface.second_derivatives_at(place).unwrap().into_iter().zip([[0, 0], [0, 1], [1, 1]]) {
            let moved = |[a, b]: [f64; 2]| surface.point_at(add(place, add(scale(axes[i], a), scale(axes[j], b))));
            assert_near(found, difference(signs.map(moved)), 1e-5);
        }
        let (_, [u, v]) = surface.derivatives_at(place).unwrap();
        assert_near(surface.normal_at(place).unwrap(), unit(cross(u, v)), 1e-8);
    }
    assert_eq!(Curve::line([0.0; 3], [1.0; 3]).unwrap().second_derivative_at(0.5), Some([0.0; 3]));
}

#[test]
fn normals_continue_to_the_poles() {
    let (points, weights) = ([[0.0, 0.0, -1.0], [1.0, 0.0, -1.0], [1.0, 0.0, 0.0]], vec![1.0, 1.0, 2.0]);
    let profile = NurbsCurve::bezier(points.map(|point| tilted().to_model(point)).into(), Some(weights)).unwrap();
    let bowl = Surface::revolution(&profile.into(), tilted(), 5.0).unwrap();
    for ball in [bowl, Elementary::sphere(tilted(), 1.0).unwrap().into()] {
        for place in grid(ball.domain().unwrap()) {
            assert_near(ball.normal_at(place).unwrap(), sub(ball.point_at(place).unwrap(), tilted().origin()), 1e-12);
        }
    }
}

#[test]
fn short_and_periodic_knots_give_the_splines_that_they_stand_for() {
    let curve = spline(0);
    let (points, weights) = (curve.control_points().to_vec(), curve.weights().map(Vec::from));
    let short = KnotVector::Short(curve.knots()[1..10].to_vec());
    let short = NurbsCurve::from_knots(3, short, points.clone(), weights.clone()).unwrap();
    SHARES.iter().for_each(|share| assert_eq!(short.derivative_at(3.0 * share), curve.derivative_at(3.0 * share)));

    let period = KnotVector::Periodic(vec![1.0, 1.5, 3.0, 3.25, 4.0, 6.0, 6.5, 8.0]);
    let closed = Curve::from(NurbsCurve::from_knots(3, period.clone(), points.clone(), weights).unwrap());
    assert_eq!(closed.domain(), Some([1.0, 8.0]));
    let jets = [1.0, 8.0].map(|t| (closed.derivative_at(t).unwrap(), closed.second_derivative_at(t).unwrap()));
    let [first, last] = jets.map(|((point, slope), bend)| [point, slope, bend]);
    (0..3).for_each(|order| assert_near(first[order], last[order], 1e-13));

    let net = vec![points.clone(), points.iter().map(|&point| add(point, [0.0, 0.0, 2.0])).collect()];
    let tube =
        NurbsSurface::from_knots([1, 3], [KnotVector::Short(vec![0.0, 2.0]), period.clone()], net, None).unwrap();
    let rim = NurbsCurve::from_knots(3, period, points.clone(), None).unwrap();
    for [u, v] in grid(tube.domain()) {
        assert_near(tube.point_at([u, v]), add(rim.point_at(v), [0.0, 0.0, u]), 1e-14);
    }
    let falling = KnotVector::Periodic(vec![0.0, 1.0, 2.0, 1.0, 4.0, 5.0, 6.0, 7.0]);
    assert_eq!(NurbsCurve::from_knots(3, falling, points, None).unwrap_err().place(), "knots[3]");
}

#[test]
fn chords_stay_within_the_tolerance() {
    for (curve, tolerance) in (0..8).map(|seed| (spline(seed * 17), 0.1f64.powi(seed as i32 % 4 + 1))) {
        let parameters = curve.flatten(tolerance).unwrap();
        assert_eq!([parameters[0], parameters[parameters.len() - 1]], curve.domain());
        assert!((parameters.len() as f64) < 8.0 / tolerance.sqrt());
        for (pair, share) in parameters.windows(2).flat_map(|pair| SHARES.map(|share| (pair, share))) {
            let [start, point, end] = [0.0, share, 1.0].map(|share| curve.point_at(at([pair[0], pair[1]], share)));
            let (offset, along) = (sub(point, start), unit(sub(end, start)));
            assert!(distance(offset, scale(along, dot(offset, along))) <= tolerance);
        }
    }
}

#[test]
fn the_error_of_an_option_names_its_method() {
    let planes = [Shape::from(Elementary::plane(tilted()))];
    let error = Options::new().resolve(&planes, &planes).unwrap_err();
    assert_eq!((error.place(), error.method()), ("box", Some("Options::bounds")));
    assert_eq!(error.to_string(), format!("{error:#} (see `Options::bounds`)"));
    assert_eq!(Options::new().gap(-1.0).resolve(&[], &[]).unwrap_err().method(), Some("Options::gap"));
}

#[test]
fn errors_name_the_method_that_was_called_and_its_argument() {
    let (nowhere, frame) = (vec![[0.0, 0.0], [f64::NAN, 0.0]], tilted());
    let errors = [
        (
            NurbsCurve::planar_bezier(nowhere, None).unwrap_err(),
            "NurbsCurve::planar_bezier",
            "points[1][0]",
            "control_points[1][0]",
        ),
        (Elementary::cylinder(frame, 1.0, [2.0, 1.0]).unwrap_err(), "Elementary::cylinder", "heights", "domain[1]"),
        (Curve::line([0.0; 3], [0.0, 1e70, 0.0]).unwrap_err(), "Curve::line", "end[1]", "end[1]"),
        (Surface::unbounded_cone(frame, 1.0, 2.0).unwrap_err(), "Surface::unbounded_cone", "half_angle", "half_angle"),
        (Transform::reflection([0.0; 3], [0.0; 3]).unwrap_err(), "Transform::reflection", "axis", "axis"),
        (spline(0).flatten(-1.0).unwrap_err(), "NurbsCurve::flatten", "tolerance", "tolerance"),
    ];
    for (error, method, argument, field) in errors {
        assert_eq!((error.method(), error.place()), (Some(method), field));
        assert_eq!(error.to_string(), format!("{argument}: {} (see `{method}`)", error.cause()));
        assert_eq!(format!("{error:#}"), format!("{field}: {}", error.cause()));
    }
}

#[test]
fn parts_of_unbounded_shapes_and_of_their_images_have_parameters() {
    let (cone, map) = (Surface::unbounded_cone(tilted(), 2.0, 0.4).unwrap(), maps()[2]);
    let (sin, cos, across) = (1f64.sin(), 1f64.cos(), 2.0 - 9.0 * 0.4f64.tan());
    let point = tilted().to_model([across * cos, across * sin, -9.0]);
    let at = |surface: &Surface, place| surface.part([[0.0, 2.0], [-30.0, 30.0]]).unwrap().point_at(place).unwrap();
    assert_near(at(&cone, [1.0, -9.0]), point, 1e-13);
    assert_near(at(&cone.transformed(&map).unwrap(), [1.0, 22.5]), map.point(point), 1e-13);
    let line = Curve::unbounded_line(tilted()).transformed(&map).unwrap().part([0.0, 9.0]).unwrap();
    assert_near(line.point_at(5.0).unwrap(), map.point(tilted().to_model([0.0, 0.0, 2.0])), 1e-13);
    let sheared = cone.transformed(&shear()).unwrap();
    assert_eq!(sheared.part([[0.0, 1.0]; 2]).unwrap_err().cause(), &Cause::NoParameters);
}
