//! Distances that are attained on curved edges, against closed forms.

use super::*;

/// The faces follow their edges to 1e-7 of their size.
const READING: f64 = 1e-6;

#[track_caller]
fn assert_distance(a: Face, b: Face, expected: f64) {
    let [a, b] = [a, b].map(|face| Model::new(vec![face]));
    for (a, b) in [(&a, &b), (&b, &a)] {
        let apart = a.distance(b, &Options::new().tolerance(1e-5)).unwrap().unwrap();
        assert!(
            apart.lower() <= expected + READING && expected - READING <= apart.upper(),
            "{apart:?}, not {expected}"
        );
        assert!(apart.unresolved().is_none(), "{apart:?}");
        assert!((distance(apart.on_a().position(), apart.on_b().position()) - apart.upper()).abs() < 1e-9);
    }
}

#[test]
fn rims_face_rims() {
    assert_distance(disc(ORIGIN, X, Y), disc([3.0, 4.0, 0.0], X, Y), 3.0);
    assert_distance(disc(ORIGIN, X, Y), disc([3.0, 4.0, 4.0], X, Y), 5.0);
    assert_distance(disc(ORIGIN, X, Y), disc([3.0, 4.0, 0.0], [0.6, 0.8, 0.0], Z), 3.0);
    assert_distance(disc(ORIGIN, X, Y), disc([1.2006, 1.6008, 0.0], X, Y), 1e-3);
}

#[test]
fn a_rim_faces_the_inside_of_a_face() {
    assert_distance(disc(ORIGIN, scale(X, 3.0), scale(Y, 3.0)), disc(Z, [0.48, 0.64, 0.6], [-0.8, 0.6, 0.0]), 0.4);
    for spline in [false, true] {
        let slanted = sleeve(spline, [ring(1.0, -1.0).remove(0), arc(Z, [0.6, 0.8, 0.75], [-0.8, 0.6, 0.0], 4)]);
        assert_distance(slanted, disc(scale(Z, 2.0), scale(X, 3.0), scale(Y, 3.0)), 0.25);
    }
}

#[test]
fn a_whole_rim_may_be_equally_far() {
    let washer = face(sheet(ElementaryKind::Plane, ORIGIN, Z), Sense::Unknown, vec![ring(1.3, 0.0), ring(2.0, 0.0)]);
    assert_distance(washer.clone().unwrap(), disc(scale(Z, 0.4), X, Y), 0.5);
    assert_distance(washer.unwrap(), sleeve(false, [-1.0, 1.0].map(|height| ring(1.0, height).remove(0))), 0.3);
}

#[test]
fn slanted_edges_may_be_parallel() {
    let upper = polygon(&[[3.0, 0.0, 0.0], [3.0, 3.0, 0.0], [0.0, 3.0, 0.0]]);
    assert_distance(polygon(&[ORIGIN, scale(X, 2.0), scale(Y, 2.0)]), upper, 0.5f64.sqrt());
}

#[test]
fn a_cap_is_nearest_at_its_rim_and_a_cone_at_its_apex() {
    let cap = face(sheet(ElementaryKind::Sphere { radius: 1.0 }, ORIGIN, X), Sense::Along, vec![ring(0.8, 0.6)]);
    let ball = |centre| Face::new("", Elementary::sphere(Frame::new(centre, Y).unwrap(), 1.0).unwrap().into());
    assert_distance(cap.unwrap(), ball([2.28, 3.04, -3.4]), 4.0);
    let cone = sheet(ElementaryKind::Cone { radius: 0.0, half_angle: 0.5f64.atan() }, ORIGIN, Z);
    assert_distance(face(cone, Sense::Unknown, vec![ring(1.0, 2.0)]).unwrap(), ball([1.0, 2.0, -2.0]), 2.0);
}
