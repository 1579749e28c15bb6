//! Lines and circles that the general method finds, or that were joined, come back as such.

use std::f64::consts::PI;

use certisect_geometry::NurbsCurve;
use certisect_geometry::parts::Claim;
use certisect_interval::counted::Bound;

use super::*;
use crate::{Prepared, intersect, intersect_prepared, name_forms};

fn solve(pair: Pair, tolerance: f64) -> Intersection {
    let ([a, b], settings) = resolve(pair, Options::new().tolerance(tolerance));
    let found = intersect(&[a], &[b], &settings);
    check(&pair, &found, false);
    found
}

#[test]
fn contacts_and_curves_through_branch_points_are_named() {
    let (ball, ring) =
        (Elementary::sphere(Frame::default(), 1.0).unwrap(), Elementary::torus(Frame::default(), 5.0, 3.0).unwrap());
    let pipe = Elementary::cylinder(Frame::default(), 1.0, [-1.0, 1.0]).unwrap();
    let cone = Elementary::cone(Frame::default(), 0.0, PI / 4.0, [0.0, 1.0]).unwrap();
    let elbow = Elementary::new(
        Torus { major_radius: 3.0, minor_radius: 1.0 },
        Frame::with_x_axis([3.0, 0.0, 1.0], Y, [-1.0, 0.0, 0.0]).unwrap(),
        [[0.0, 1.0], TURN],
    )
    .unwrap();
    let plane = |origin, normal| Elementary::plane(frame(origin, normal));
    // The radius of the circles, or none for lines, and the whole length.
    let cases = [
        ([ball, pipe], Some(1.0), TAU),
        ([pipe, plane(Z, Z)], Some(1.0), TAU),
        ([ring, plane([0.0, 0.0, -3.0], Z)], Some(5.0), 5.0 * TAU),
        ([ring, plane([0.0; 3], [0.36, 0.48, 0.8])], Some(5.0), 10.0 * TAU),
        ([pipe, elbow], Some(1.0), TAU),
        ([pipe, plane([0.6, 0.8, 0.0], [0.6, 0.8, 0.0])], None, 2.0),
        ([cone, plane([0.0; 3], [1.0, 2.0, 0.0])], None, 8f64.sqrt()),
    ];
    let mut random = Random(7);
    for (index, (pair, expected, total)) in cases.into_iter().enumerate() {
        for pair in [pair, moved(pair, &random.motion())] {
            // A tangency blurs these models by about 1e-6, and a circle is only named if the tolerance has room.
            let found = solve(pair, 1e-5);
            assert!((length(&found) - total).abs() < 1e-4, "case {index}: {}", length(&found));
            let segments = found.curves().iter().flat_map(|curve| curve.segments());
            // What is no longer than the tolerance has no shape to speak of.
            for segment in segments.filter(|segment| segment.curve().length() > 1e-5) {
                match (segment.form(), expected) {
                    (Some(Form::Circle { radius, .. }), Some(expected)) => assert!((radius - expected).abs() < 1e-7),
                    (Some(Form::Line { .. }), None) => {}
                    (form, _) => panic!("case {index}: {form:?}"),
                }
            }
        }
    }
}

#[test]
fn an_ellipse_is_no_circle() {
    for angles in [TURN, [0.0, 0.01]] {
        let pipe = Elementary::new(Cylinder { radius: 1.0 }, Frame::default(), [angles, [-1.0, 1.0]]).unwrap();
        let found = solve([pipe, Elementary::plane(frame([0.0; 3], [1e-5, 0.0, 1.0]))], 1e-6);
        assert_eq!(forms(&found), [None]);
    }
}

#[test]
fn prepared_pairs_stay_polynomial_until_they_are_named() {
    let mut random = Random(8);
    for index in 0..128 {
        let pair = random.aligned_pair(index);
        let (surfaces, settings) = resolve(pair, Options::new());
        let [a, b] = surfaces.each_ref().map(|surface| Prepared::new(surface, &settings));
        let polynomial = intersect_prepared(&a, &b, &settings);
        check(&pair, &polynomial, true);
        assert!(forms(&polynomial).iter().all(Option::is_none));
        let named = name_forms(polynomial.clone(), |side, _| surfaces.get(side), &settings);
        check(&pair, &named, true);
        assert!(forms(&named).iter().all(Option::is_some), "{pair:?}");
        assert!((length(&named) - length(&polynomial)).abs() < 1e-5);
    }
}

#[test]
fn arcs_are_joined_across_surfaces_and_then_named() {
    let half = |angles| {
        Surface::from(Elementary::new(Cylinder { radius: 2.0 }, Frame::default(), [angles, [0.0, 1.0]]).unwrap())
    };
    let (halves, knife) = ([half([0.0, PI]), half([PI, TAU])], [Elementary::plane(frame([0.0, 0.0, 0.5], Z)).into()]);
    let settings = Options::new().resolve(&halves.clone().map(Shape::from), &knife.clone().map(Shape::from)).unwrap();
    let found = intersect(&halves, &knife, &settings);
    assert!(found.curves().len() == 1 && found.curves()[0].is_closed() && forms(&found).len() == 2);
    for form in forms(&found) {
        assert!(
            matches!(form, Some(Form::Circle { radius: 2.0, angle, .. }) if (angle - PI).abs() < 1e-12),
            "{form:?}"
        );
    }
}

#[test]
fn the_distance_from_the_old_spline_is_paid_for() {
    let pipe = Elementary::cylinder(Frame::default(), 1.0, [-1.0, 1.0]).unwrap();
    for (normal, nudge) in [(Z, Z), (Z, X), (Y, Y)] {
        let (surfaces, settings) =
            resolve([pipe, Elementary::plane(frame([0.0; 3], normal))], Options::new().tolerance(1e-6));
        let [a, b] = surfaces.each_ref().map(|surface| Prepared::new(surface, &settings));
        for size in [1e-6, 1e-5] {
            let mut found = intersect_prepared(&a, &b, &settings);
            let curve = found.parts_mut().curves[0].parts_mut();
            let spline = &mut curve.segments[0].parts_mut().curve;
            let (mut points, mut knots) = (spline.control_points().to_vec(), spline.knots().to_vec());
            if spline.degree() == 1 {
                points.insert(1, add(scale(add(points[0], points[1]), 0.5), scale(nudge, 0.3 * size)));
                knots.insert(2, 0.5 * knots[2]);
            } else {
                points[1] = add(points[1], scale(nudge, 0.6 * size));
            }
            *spline = NurbsCurve::new(spline.degree(), knots, points, None).unwrap();
            curve.claim = Claim::proved(Bound::counted(3e-7), 1.0).unwrap();
            let named = name_forms(found, |side, _| surfaces.get(side), &settings);
            assert_eq!(forms(&named)[0].is_some(), size == 1e-6, "{normal:?} {nudge:?}");
            assert!(size > 1e-6 || named.curves()[0].error_bound() > 3e-7 + 0.2 * size);
        }
    }
}

#[test]
fn a_spline_that_turns_back_beyond_its_start_is_paid_for() {
    let pipe = Elementary::new(Cylinder { radius: 1.0 }, Frame::default(), [[0.0, 1e-5], [-1.0, 1.0]]).unwrap();
    let (surfaces, settings) = resolve([pipe, Elementary::plane(Frame::default())], Options::new().tolerance(1e-4));
    let [a, b] = surfaces.each_ref().map(|surface| Prepared::new(surface, &settings));
    let mut found = intersect_prepared(&a, &b, &settings);
    let points = [0.0, -9.0, -9.0, -9.0, -9.0, -9.0, -9.0, 1.0].map(|step| pipe.point_at([1e-5 * step / 3.0, 0.0]));
    let spline = NurbsCurve::bezier(points.to_vec(), None).unwrap();
    found.parts_mut().curves[0].parts_mut().segments[0].parts_mut().curve = spline;
    let named = name_forms(found, |side, _| surfaces.get(side), &settings);
    assert!(matches!(forms(&named)[..], [Some(Form::Circle { .. })]) && named.curves()[0].error_bound() > 2.9e-5);
}
