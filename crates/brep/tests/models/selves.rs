//! Models against themselves: shared edges are no finding, and everything else is.

use super::*;

fn findings(faces: Vec<Face>) -> Intersection {
    Model::new(faces).self_intersect(&Options::new()).unwrap()
}

/// The part of the plane z = 0 between two values of x, for y from 0 to 1.
fn floor([from, to]: [f64; 2]) -> Face {
    polygon(&[[from, 0.0, 0.0], [to, 0.0, 0.0], [to, 1.0, 0.0], [from, 1.0, 0.0]])
}

/// A Bézier curve in x and z, swept from y = 0 to 1.
fn wall(profile: &[[f64; 2]]) -> Face {
    let profile = NurbsCurve::bezier(profile.iter().map(|&[x, z]| [x, 0.0, z]).collect(), None).unwrap();
    Face::new("", extruded(&profile, Y))
}

#[test]
fn a_fillet_that_misses_or_pierces_within_the_accuracy_is_no_finding() {
    for lift in [0.0, 3e-5, -3e-5] {
        let (centre, top) = ([0.0, 0.0, 1.0], [0.0, 1.0, 1.0]);
        let (start, end) = (arc(centre, scale(Z, -1.0), X, 1), arc(top, scale(Z, -1.0), X, 1));
        let line = |from: Vector, to: Vector| NurbsCurve::bezier(vec![from, to], None).unwrap();
        let edges = vec![start, line(add(centre, X), add(top, X)), end.reversed(), line(Y, ORIGIN)];
        let lifted = add(centre, scale(Z, lift));
        let spline = extruded(&arc(sub(lifted, Y), scale(X, -1.0), scale(Z, -1.0), 3), scale(Y, 3.0));
        for surface in [sheet(ElementaryKind::Cylinder { radius: 1.0 }, lifted, Y), spline] {
            let fillet = face(surface, Sense::Unknown, vec![edges.clone()]).unwrap();
            let side = polygon(&[add(centre, X), add(top, X), [1.0, 1.0, 2.0], [1.0, 0.0, 2.0]]);
            assert_curves(&findings(vec![floor([-1.0, 0.0]), fillet, side]), &[]);
        }
    }
}

#[test]
fn a_dome_in_quarters_on_a_tube_is_no_finding() {
    let quarter = |[x, y]: [Vector; 2]| {
        let edges = vec![arc(ORIGIN, x, y, 1), arc(ORIGIN, y, Z, 1), arc(ORIGIN, Z, x, 1)];
        face(sheet(ElementaryKind::Sphere { radius: 1.0 }, ORIGIN, Z), Sense::Along, vec![edges]).unwrap()
    };
    let [left, back] = [X, Y].map(|axis| scale(axis, -1.0));
    let mut faces = [[X, Y], [Y, left], [left, back], [back, X]].map(quarter).to_vec();
    faces.push(sleeve(true, [-1.0, 0.0].map(|height| ring(1.0, height).remove(0))));
    assert_curves(&Model::new(faces).self_intersect(&Options::new().gap(1e-4)).unwrap(), &[]);
}

#[test]
fn neighbours_that_cross_away_from_their_edge_are_found() {
    let at_an_angle = wall(&[[0.0, 0.0], [0.5, 1.0], [1.0, -1.0]]);
    let tangent = wall(&[[0.0, 0.0], [-2.0, 0.0], [1.0, 2.0], [1.0, -1.0]]);
    for (neighbour, x) in [(at_an_angle, 2.0 / 3.0), (tangent, 288.0 / 343.0)] {
        let found = findings(vec![floor([0.0, 2.0]), neighbour]);
        assert_curves(&found, &[(false, 1.0)]);
        assert!((found.curves()[0].segments()[0].curve().control_points()[0][0] - x).abs() < 1e-5, "{found:?}");
    }
}

#[test]
fn a_shallow_dent_is_found_and_a_near_miss_is_not() {
    let ball = |depth: f64| {
        Face::new(
            "",
            Elementary::sphere(Frame::new([0.7, 0.4, 0.3 - depth], [1.0, 2.0, 3.0]).unwrap(), 0.3).unwrap().into(),
        )
    };
    for depth in [1e-2, 1e-5, 1e-8] {
        let circumference = TAU * f64::sqrt(depth * (0.6 - depth));
        assert_curves(&findings(vec![floor([0.0, 2.0]), ball(depth)]), &[(true, circumference)]);
        assert_curves(&findings(vec![floor([0.0, 2.0]), ball(-depth)]), &[]);
    }
}

#[test]
fn only_a_narrow_band_along_the_edges_is_left_out() {
    assert_curves(&findings(vec![floor([-1.0, 1e-6]), floor([0.0, 1.0])]), &[]);
    assert_eq!(findings(vec![floor([-1.0, 1e-4]), floor([0.0, 1.0])]).overlaps().len(), 1);
    let upright = |x: f64, z: f64| wall(&[[x, z], [x, 1.0]]);
    assert_curves(&findings(vec![floor([0.0, 2.0]), upright(1e-6, -1e-6)]), &[]);
    for (x, z) in [(1e-4, -1e-4), (1e-4, 0.0), (0.0, -1e-4), (1.0, 0.0)] {
        assert_curves(&findings(vec![floor([0.0, 2.0]), upright(x, z)]), &[(false, 1.0)]);
    }
}

#[test]
fn a_face_crosses_itself_only_where_it_loops() {
    let bend = |reach: f64| wall(&[[-1.0, 0.0], [reach, 1.0], [-reach, 1.0], [1.0, 0.0]]);
    for reach in [2.0, 1.05] {
        assert_curves(&findings(vec![bend(reach)]), &[(false, 1.0)]);
    }
    assert_curves(&findings(vec![bend(0.95)]), &[]);
}

#[test]
fn surfaces_that_are_tangent_beyond_their_faces_do_not_meet() {
    let cap = face(sheet(ElementaryKind::Sphere { radius: 1.0 }, ORIGIN, X), Sense::Along, vec![ring(0.8, 0.6)]);
    let tube = sleeve(true, [arc(ORIGIN, [1.0, 0.0, 0.2], Y, 4), ring(1.0, -1.0).remove(0)]);
    let [cap, tube] = [cap.unwrap(), tube].map(|face| Model::new(vec![face]));
    assert_curves(&cap.intersect(&tube, &Options::new()).unwrap(), &[]);
}
