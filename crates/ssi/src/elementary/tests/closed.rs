//! The closed forms, against formulas and against the general method.

use std::f64::consts::PI;

use certisect_geometry::{Bounds, Expr, Guarantee, ParametricSurface};

use super::super::body::Body;
use super::super::symmetry::Symmetry;
use super::super::vector::middle;
use super::super::{Style, apart, closed_form, is_proved, meridian};
use super::*;

fn solve(pair: Pair, options: Options) -> Option<Intersection> {
    let ([a, b], settings) = resolve(pair, options);
    let [polynomial, exact] = [Style::Polynomial, Style::Exact].map(|style| closed_form(&a, &b, &settings, style));
    [&polynomial, &exact].into_iter().flatten().for_each(|found| check(&pair, found, true));
    assert!(polynomial.is_some() || exact.is_none() || settings.tolerance() < 1e-8, "{pair:?}");
    assert!(polynomial.iter().flat_map(forms).all(|form| form.is_none()));
    assert!(exact.iter().flat_map(forms).all(|form| form.is_some()));
    exact
}

/// The general method, which is all that is left when one surface is given by its formulas.
fn general(mut pair: Pair) -> Intersection {
    pair.sort_by_key(|surface| (surface.domain().is_none(), surface.kind() != Plane));
    let ([_, other], settings) = resolve(pair, Options::new().tolerance(1e-6));
    let (u, v) = (Expr::variable(0), Expr::variable(1));
    let turned = |out: Expr, up: Expr| [&out * u.cos(), &out * u.sin(), up];
    let [a, b, c] = match pair[0].kind() {
        Plane => [u.clone(), v, Expr::constant(0.0)],
        Cylinder { radius } => turned(Expr::constant(radius), v),
        Cone { radius, half_angle } => turned(&v * half_angle.tan() + radius, v),
        Sphere { radius } => turned(v.cos() * radius, v.sin() * radius),
        Torus { major_radius, minor_radius } => turned(v.cos() * minor_radius + major_radius, v.sin() * minor_radius),
        other => panic!("{other:?}"),
    };
    let ([x, y, z], origin) = (pair[0].frame().axes(), pair[0].frame().origin());
    let coordinates = [0, 1, 2].map(|k| &a * x[k] + &b * y[k] + &c * z[k] + origin[k]);
    let surface = ParametricSurface::new(coordinates, pair[0].domain().unwrap()).unwrap();
    crate::intersect(&[surface.into()], &[other], &settings)
}

#[test]
fn aligned_pairs_agree_with_the_general_method() {
    let (mut random, mut solved, mut curves) = (Random(1), 0, 0);
    for index in 0..128 {
        let pair = random.aligned_pair(index);
        let Some(found) = solve(pair, Options::new().tolerance(1e-6)) else { continue };
        let expected = general(pair);
        let closed = |found: &Intersection| found.curves().iter().filter(|curve| curve.is_closed()).count();
        assert_eq!([found.curves().len(), closed(&found)], [expected.curves().len(), closed(&expected)], "{pair:?}");
        assert!((length(&found) - length(&expected)).abs() < 1e-4, "{pair:?}");
        assert!(found.curves().iter().all(|curve| curve.guarantee() == Guarantee::Proved));
        (solved, curves) = (solved + 1, curves + found.curves().len());
    }
    assert!(solved >= 125 && curves > 50, "{solved} pairs, {curves} curves");
}

#[test]
fn bounds_hold_at_every_tolerance() {
    let mut random = Random(2);
    for tolerance in [1e-1, 1e-3, 1e-9, 1e-11] {
        let solved = (0..96).filter_map(|index| solve(random.aligned_pair(index), Options::new().tolerance(tolerance)));
        assert!(solved.count() > 80, "{tolerance}");
    }
}

#[test]
fn a_circle_has_the_centre_and_radius_of_the_formula() {
    let ball = Elementary::sphere(Frame::default(), 1.0).unwrap();
    let others = [
        Elementary::plane(frame([0.2, 0.4, 0.4], [1.0, 2.0, 2.0])),
        Elementary::sphere(frame([0.4, 0.8, 0.8], Z), 1.0).unwrap(),
    ];
    for other in others {
        let found = solve([ball, other], Options::new()).unwrap();
        let mut total = 0.0;
        for form in forms(&found) {
            let Some(Form::Circle { center, axis, radius, angle, .. }) = form else { panic!("{form:?}") };
            assert!(
                distance(center, [0.2, 0.4, 0.4]) + norm(cross(axis, [1.0, 2.0, 2.0])) + (radius - 0.8).abs() < 1e-14
            );
            total += angle;
        }
        assert!(found.curves().len() == 1 && found.curves()[0].is_closed() && (total - TAU).abs() < 1e-14);
    }
}

#[test]
fn seams_cut_segments_and_not_curves() {
    let pipe = Elementary::cylinder(Frame::default(), 0.6, [0.0, 2.0]).unwrap();
    for (x_axis, segments) in [(X, 1), (Y, 2)] {
        let ball = Elementary::sphere(Frame::with_x_axis([0.0; 3], Z, x_axis).unwrap(), 1.0).unwrap();
        let found = solve([pipe, ball], Options::new()).unwrap();
        let [curve] = found.curves() else { panic!("{found:?}") };
        assert!(curve.is_closed() && curve.segments().len() == segments);
    }
    // These run along seams.
    let ring = Elementary::torus(Frame::default(), 3.0, 1.0).unwrap();
    for (surface, normal, total) in [(ring, Z, 6.0 * TAU), (ring, Y, 2.0 * TAU), (pipe, Y, 4.0)] {
        let found = solve([surface, Elementary::plane(frame([0.0; 3], normal))], Options::new()).unwrap();
        assert!(forms(&found).len() == 2 && (length(&found) - total).abs() < 1e-6);
    }
}

#[test]
fn walls_that_coincide_make_one_end() {
    let square =
        |axis| Elementary::new(Plane, Frame::with_x_axis([0.0; 3], axis, X).unwrap(), [[-1.0, 1.0]; 2]).unwrap();
    let found = solve(moved([square(Z), square(Y)], &Random(3).motion()), Options::new()).unwrap();
    assert!((length(&found) - 2.0).abs() < 1e-14 && found.curves()[0].error_bound() < 1e-13);
}

#[test]
fn unbounded_planes_are_clipped_to_the_box() {
    let pair = [frame([9.0, 9.0, 0.5], Z), frame([0.0; 3], [1.0, -2.0, 0.0])].map(Elementary::plane);
    let found = solve(pair, Options::new().bounds(Bounds::new([[-2.0, 2.0]; 3]))).unwrap();
    assert!((length(&found) - 20f64.sqrt()).abs() < 1e-14);
}

#[test]
fn nothing_within_the_gap_is_proved() {
    let ball = Elementary::sphere(frame([0.0; 3], X), 1.0).unwrap();
    let pipe = |origin| Elementary::cylinder(frame(origin, Z), 1.0, [-1.0, 1.0]).unwrap();
    let level = |height: f64| Elementary::plane(frame([0.0, 0.0, height], Z));
    let square = |origin, axis, half: f64| Elementary::new(Plane, frame(origin, axis), [[-half, half]; 2]).unwrap();
    let half_pipe = Elementary::new(Cylinder { radius: 1.0 }, Frame::default(), [[0.0, PI], [-1.0, 1.0]]).unwrap();
    // Each pair has these many curves when the depth is clearly negative, and when it is clearly positive.
    type AtDepth<'a> = &'a dyn Fn(f64) -> Pair;
    let cases: [(AtDepth, [usize; 2]); 9] = [
        (&|depth| [ball, level(1.0 - depth)], [0, 1]),
        (&|depth| [ball, Elementary::sphere(frame([0.0, 3.0 - depth, 0.0], Z), 2.0).unwrap()], [0, 1]),
        (&|depth| [ball, Elementary::sphere(frame([0.0, 1.0 + depth, 0.0], Z), 2.0).unwrap()], [0, 1]),
        (&|depth| [pipe([0.0; 3]), pipe([2.0 - depth, 0.0, 0.0])], [0, 2]),
        (&|depth| [pipe([0.0; 3]), level(1.0 - depth)], [0, 1]),
        (&|depth| [pipe([0.0; 3]), square([0.0; 3], Z, 1.0 + depth)], [4, 1]),
        (&|depth| [half_pipe, Elementary::plane(frame([0.0, depth, 0.0], Y))], [0, 2]),
        (&|depth| [square([0.0; 3], Z, 1.0), square([0.0, 2.0 - depth, 0.0], X, 1.0)], [0, 1]),
        (&|depth| [square([0.0; 3], Z, 1.0), level(depth)], [0, 0]),
    ];
    let mut random = Random(4);
    for (index, (pair, counts)) in cases.into_iter().enumerate() {
        for depth in [-1e-3, -5e-7, 0.0, 5e-7, 1e-3] {
            let (pair, options) = (moved(pair(depth), &random.motion()), Options::new().gap(1e-6));
            if depth.abs() > 1e-6 {
                let found = solve(pair, options).filter(is_proved).map(|found| found.curves().len());
                assert_eq!(found, Some(counts[usize::from(depth > 0.0)]), "case {index} at {depth}");
                continue;
            }
            // Tangency and coincidence are contacts, and a crossing that grazes a wall is declined.
            let ([a, b], settings) = resolve(pair, options);
            let found = closed_form(&a, &b, &settings, Style::Exact);
            let expected = (!(4..8).contains(&index)).then_some(false);
            assert_eq!(found.as_ref().map(is_proved), expected, "case {index} at {depth}");
        }
    }
}

#[test]
fn a_pole_only_cuts_a_circle_on_a_whole_sphere() {
    let (ball, mut random) = (Elementary::sphere(Frame::default(), 1.0).unwrap(), Random(9));
    let slant = 0.5f64.sqrt();
    for (normal, radius) in [
        (Y, 1.0),
        ([1.0, 2.0, 0.0], 1.0),
        ([1.0, 0.0, 1.0], slant),
        ([0.0, 1.0, 1.0], slant),
        ([-3.0, 4.0, 5.0], slant),
    ] {
        let pair = [ball, Elementary::plane(frame(Z, normal))];
        for pair in [pair, moved(pair, &random.motion())] {
            let found = solve(pair, Options::new()).unwrap_or_else(|| panic!("{normal:?}"));
            assert!(found.curves().len() == 1 && found.curves()[0].is_closed());
            assert!((length(&found) - radius * TAU).abs() < 1e-6);
        }
    }
}

#[test]
fn an_apex_on_a_plane_is_a_touch() {
    let cone = Elementary::cone(Frame::default(), 0.0, 0.5, [0.0, 1.0]).unwrap();
    let found = solve([cone, Elementary::plane(Frame::default())], Options::new()).unwrap();
    let ([apex], []) = (found.points(), found.curves()) else { panic!("{found:?}") };
    assert!(norm(apex.position()) <= apex.error_bound() && apex.error_bound() < 1e-13);
}

#[test]
fn curves_through_apexes_and_corners_at_poles_are_declined() {
    let cone = Elementary::cone(Frame::default(), 0.0, 0.5, [0.0, 1.0]).unwrap();
    let double = Elementary::cone(Frame::default(), 0.0, 0.5, [-1.0, 1.0]).unwrap();
    let lune =
        Elementary::new(Sphere { radius: 1.0 }, Frame::default(), [[0.0, 1.0], [-FRAC_PI_2, FRAC_PI_2]]).unwrap();
    for (surface, origin, normal) in [(cone, [0.0; 3], Y), (lune, Z, [1.0, 0.0, 1.0]), (double, [0.0, 0.0, -0.5], Z)] {
        assert_eq!(solve([surface, Elementary::plane(frame(origin, normal))], Options::new()), None);
    }
}

#[test]
fn misalignment_is_paid_for() {
    let (mut random, mut tightest) = (Random(5), 0.0f64);
    for index in 0..640 {
        let mut pair = random.aligned_pair(index);
        let (old, nudge) = (*pair[1].frame(), scale(random.vector(), 2e-10));
        let [shift, tilt] = if random.flip() { [nudge, [0.0; 3]] } else { [[0.0; 3], nudge] };
        let new = Frame::with_x_axis(add(old.origin(), shift), add(old.axes()[2], tilt), old.axes()[0]).unwrap();
        pair[1] = pair[1]
            .domain()
            .map_or(Elementary::plane(new), |domain| Elementary::new(pair[1].kind(), new, domain).unwrap());
        solve(pair, Options::new().tolerance(1e-7));
        let (bodies, (_, settings)) = (pair.each_ref().map(Body::new), resolve(pair, Options::new()));
        let branches = match Symmetry::guess(pair.each_ref(), 0.0) {
            Some(symmetry) => symmetry.branches(&bodies, &settings),
            None => meridian::branches(&bodies, settings.gap()),
        };
        for branch in branches.into_iter().flatten() {
            let reach = if branch.carrier.locus.round { PI } else { branch.carrier.size };
            for at in (-8..=8).map(|step| reach * f64::from(step) / 8.0) {
                let apart = distance_to_both(&pair, middle(branch.carrier.locus.at(at)));
                assert!(apart <= branch.error + 1e-13, "{pair:?}");
                tightest = tightest.max(if apart > 1e-11 { apart / branch.error } else { 0.0 });
            }
        }
    }
    assert!(tightest > 0.5);
}

#[test]
fn a_shallow_loop_pays_more_for_misalignment_than_its_parameters_do() {
    let ball = Elementary::sphere(frame([5e-10, 0.0, 0.0], Z), 1.001).unwrap();
    let pipe = Elementary::cylinder(Frame::default(), 1.0, [0.0, 1.0]).unwrap();
    let found = solve([pipe, ball], Options::new().tolerance(3e-8)).unwrap();
    assert!(found.curves()[0].error_bound() > 1.1e-8);
}

#[test]
fn an_end_pays_for_a_shallow_crossing_of_its_wall() {
    // The plane leans by 5e-10, which moves the lines sideways, and their ends a hundred times as far.
    let pipe = Elementary::cylinder(Frame::default(), 1.0, [-20.0, 20.0]).unwrap();
    let leaning = Frame::with_x_axis([0.0, 0.8, 0.0], [0.0, 1.0, 5e-10], [1.0, 0.0, 0.01]).unwrap();
    let sheet = Elementary::new(Plane, leaning, [[0.0, 0.75], [-30.0, 30.0]]).unwrap();
    let found = solve([pipe, sheet], Options::new().tolerance(1e-4)).unwrap();
    let [curve] = found.curves() else { panic!("{found:?}") };
    // The true end is where the sheet's edge meets the pipe.
    let (mut lo, mut hi) = (-30.0, 0.0);
    for _ in 0..60 {
        let middle = 0.5 * (lo + hi);
        *if signed_distance(&pipe, sheet.point_at([0.75, middle])).0 < 0.0 { &mut lo } else { &mut hi } = middle;
    }
    let ends = curve.segments()[0].curve().control_points();
    let miss = ends.iter().map(|&end| distance(end, sheet.point_at([0.75, lo]))).fold(f64::INFINITY, f64::min);
    assert!(1e-7 < miss && miss <= curve.error_bound(), "{miss}");
}

#[test]
fn pairs_that_are_proved_apart_are_apart() {
    let (mut random, mut count) = (Random(6), 0);
    for index in 0..150 {
        let ([first, second], origin, axis) =
            ([index / 5, index].map(|kind| random.kind(kind)), scale(random.vector(), 2.0), random.vector());
        let pair = [random.patch(first, [0.0; 3], Z), random.patch(second, origin, axis)];
        if apart::are_apart(&pair.each_ref().map(Body::new), 1e-12) {
            assert!(general(pair).is_empty(), "{pair:?}");
            count += 1;
        }
    }
    assert!(count > 10, "{count}");
}

#[test]
fn a_near_miss_or_a_second_nappe_is_not_apart() {
    let apart = |pair: Pair| apart::are_apart(&pair.each_ref().map(Body::new), 1e-6);
    let (ball, ring) =
        (Elementary::sphere(Frame::default(), 1.0).unwrap(), Elementary::torus(Frame::default(), 2.0, 1.0).unwrap());
    for (surface, extent) in [(ball, 1.0), (ring, 2.2)] {
        let lid = |gap: f64| Elementary::plane(frame(scale([0.6, 0.0, 0.8], extent + gap), [0.6, 0.0, 0.8]));
        assert!(apart([surface, lid(2e-6)]) && !apart([surface, lid(5e-7)]));
    }
    let double = Elementary::cone(Frame::default(), 0.0, PI / 4.0, [-2.0, 2.0]).unwrap();
    assert!(!apart([double, Elementary::sphere(frame([1.0, 0.0, -1.0], Z), 0.1).unwrap()]));
}

#[test]
fn a_crossing_that_misalignment_could_turn_is_declined() {
    // The lines are certain to 1e-6, but their directions are not.
    let pipe = Elementary::cylinder(Frame::default(), 1.0, [-1.0, 1.0]).unwrap();
    let shave = |lean: f64| [pipe, Elementary::plane(frame([0.6 - 6e-7, 0.8 - 8e-7, 0.0], [0.6, 0.8, lean]))];
    assert!(solve(shave(0.0), Options::new().tolerance(1e-3)).is_some());
    assert!(solve(shave(9e-10), Options::new().tolerance(1e-3)).is_none());
    // A line that leaves its domain at a slope of 1e-5.
    let floor = Elementary::new(Plane, Frame::default(), [[-1.0, 1.0]; 2]).unwrap();
    assert!(solve([floor, Elementary::plane(frame(Y, [1e-5, 1.0, 0.0]))], Options::new()).is_none());
}

#[test]
fn a_ruling_within_the_gap_of_a_wall_is_declined() {
    let half =
        Elementary::new(Cone { radius: 1.0, half_angle: 0.2 }, Frame::default(), [[0.0, 2.0], [0.0, 1.0]]).unwrap();
    let count = |angle: f64| {
        let knife = Elementary::plane(frame([0.0; 3], [-angle.sin(), angle.cos(), 0.0]));
        solve([half, knife], Options::new().gap(1e-6)).map(|found| found.curves().len())
    };
    assert_eq!([-1e-3, -5e-7, 1e-3].map(count), [Some(0), None, Some(1)]);
}

#[test]
fn a_plane_given_by_a_far_point_is_as_sharp_as_any() {
    let ball = Elementary::sphere(Frame::default(), 5.0).unwrap();
    let plane = Elementary::plane(frame([2e12 + 1.0, -1e12 - 2.0, -2e12 + 2.0], [1.0, -2.0, 2.0]));
    let ([a, b], settings) = resolve([ball, plane], Options::new().tolerance(1e-9));
    let found = crate::elementary::closed_form(&a, &b, &settings, crate::elementary::Style::Exact).unwrap();
    check(&[ball, Elementary::plane(frame([1.0, -2.0, 2.0], [1.0, -2.0, 2.0]))], &found, true);
    assert!((length(&found) - 4.0 * TAU).abs() < 1e-8);
}
