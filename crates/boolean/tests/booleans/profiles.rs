//! Primitives, extrusions and revolutions.

use std::f64::consts::{PI, TAU};

use certisect_boolean::{BooleanError, cone, cuboid, difference, extrusion, revolution, torus};
use certisect_geometry::{Curve, Frame, NurbsCurve, Options, Surface};
use certisect_solid::Solid;

use crate::tools::{assert_near, at, brick, poses, volume};

fn polygon(corners: &[[f64; 2]]) -> Vec<Curve> {
    let (points, count) = ([corners, &corners[..1]].concat(), corners.len());
    let knots = (0..count + 3).map(|k| k.saturating_sub(1).min(count) as f64).collect();
    vec![NurbsCurve::planar(1, knots, points, None).unwrap().into()]
}

fn line([x, y]: [f64; 2], [u, v]: [f64; 2]) -> Curve {
    NurbsCurve::bezier(vec![[x, y, 0.0], [u, v, 0.0]], None).unwrap().into()
}

fn arc([x, y]: [f64; 2], radii: [f64; 2], angles: [f64; 2]) -> Curve {
    Curve::arc(at([x, y, 0.0]), radii, angles).unwrap()
}

fn cubic(points: [[f64; 2]; 4]) -> Curve {
    NurbsCurve::planar_bezier(points.to_vec(), None).unwrap().into()
}

#[test]
fn a_profile_may_be_one_curve_with_a_corner() {
    let drop = extrusion(Frame::default(), &[vec![cubic([[0.0, 0.0], [5.0, 5.0], [-5.0, 5.0], [0.0, 0.0]])]], 2.0);
    assert_near(volume(drop.unwrap()), 15.0);
}

fn splines(solid: &Solid) -> usize {
    solid.faces().filter(|face| !matches!(face.surface(), Surface::Elementary(_))).count()
}

#[test]
fn extrusions_have_the_area_of_their_profile_times_their_height() {
    let slot = vec![
        line([0.0, -1.0], [3.0, -1.0]),
        arc([3.0, 0.0], [1.0; 2], [-PI / 2.0, PI / 2.0]),
        line([3.0, 1.0], [0.0, 1.0]),
        line([0.0, 1.0], [0.0, -1.0]),
    ];
    let holes = [vec![arc([3.0, 0.0], [0.5; 2], [0.0, TAU])], vec![arc([1.0, 0.0], [0.5, 0.25], [0.0, TAU])]];
    for pose in poses() {
        let link = extrusion(pose, &[&[slot.clone()][..], &holes].concat(), 2.0).unwrap();
        assert_near(volume(&link), 2.0 * (6.0 + PI / 2.0 - PI / 4.0 - PI / 8.0));
        assert_eq!((link.faces().len(), splines(&link)), (8, 1));
        let lower =
            difference(&link, brick([[-1.0, 5.0], [-2.0, 2.0], [0.5, 2.0]]).moved(&pose).unwrap(), &Options::new());
        assert_near(volume(lower.unwrap()), volume(&link) / 4.0);
    }
}

#[test]
fn revolutions_have_the_volumes_of_pappus() {
    let half_disc = vec![arc([0.0, 1.0], [1.0; 2], [-PI / 2.0, PI / 2.0]), line([0.0, 2.0], [0.0, 0.0])];
    let profiles = [
        (polygon(&[[0.0, 0.0], [3.0, 0.0], [0.0, 2.0]]), 3.0, 0),
        (polygon(&[[1.0, 0.0], [1.0, 1.0], [2.0, 1.0], [2.0, 0.0]]), 1.5, 0),
        (half_disc, 2.0 / 3.0, 0),
        (vec![arc([3.0, 0.0], [1.0; 2], [0.0, TAU])], 3.0 * PI, 0),
        (vec![arc([3.0, 0.0], [1.0, 2.0], [0.0, TAU])], 6.0 * PI, 1),
    ];
    for ((profile, moment, count), pose) in profiles.into_iter().zip(poses().into_iter().cycle()) {
        for angle in [1.0, PI, 5.0, TAU] {
            let solid = revolution(pose, std::slice::from_ref(&profile), angle).unwrap();
            assert_near(volume(&solid), moment * angle);
            assert_eq!(splines(&solid), count);
            assert_near(volume(difference(&solid, brick([[90.0, 91.0]; 3]), &Options::new()).unwrap()), moment * angle);
        }
    }
}

#[test]
fn bad_measures_and_profiles_are_named() {
    let (frame, square) = (Frame::default(), polygon(&[[0.0, 0.0], [2.0, 0.0], [2.0, 2.0], [0.0, 2.0]]));
    let refusals = [
        (cuboid(frame, [1.0, 0.0, 1.0]), "size"),
        (cone(frame, [0.0, 0.0], 1.0), "radii"),
        (torus(frame, 1.0, 1.0), "major_radius"),
        (extrusion(frame, std::slice::from_ref(&square), f64::NAN), "height"),
        (revolution(frame, std::slice::from_ref(&square), 7.0), "angle"),
        (extrusion(frame, &[], 1.0), "profile"),
        (extrusion(frame, &[vec![line([0.0, 0.0], [1.0, 0.0]), line([1.0, 0.0], [0.0, 1.0])]], 1.0), "profile"),
        (extrusion(frame, &[polygon(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 3.0]])], 1.0), "profile"),
        (extrusion(frame, &[square.clone(), vec![arc([9.0, 1.0], [0.5; 2], [0.0, TAU])]], 1.0), "profile"),
        (
            extrusion(
                frame,
                &[vec![cubic([[0.0, 0.0], [9.0, 5.0], [-5.0, 5.0], [4.0, 0.0]]), line([4.0, 0.0], [0.0, 0.0])]],
                1.0,
            ),
            "profile",
        ),
        (extrusion(frame, &[square, vec![arc([2.0, 1.0], [0.5; 2], [0.0, TAU])]], 1.0), "profile"),
        (revolution(frame, &[vec![arc([0.5, 0.0], [1.0; 2], [0.0, TAU])]], 1.0), "profile"),
    ];
    for (refusal, wanted) in refusals {
        assert!(matches!(refusal, Err(BooleanError::Argument { name, .. }) if name == wanted), "{wanted}");
    }
}
