//! Curved solids that cross, touch and coincide.

use std::f64::consts::PI;
use std::time::Duration;

use certisect_boolean::{BooleanError, common, cone, cylinder, difference, sphere, torus, union};
use certisect_brep::Face;
use certisect_geometry::{Curve, Frame, NurbsCurve, NurbsSurface, Options, Reason, Surface};
use certisect_solid::Solid;

use crate::tools::{X, Y, Z, all_three, along, assert_near, at, brick, faces, poses, volume};

/// Holds all three results against the volume of the common part, and counts the faces of the last one.
#[track_caller]
fn check(a: &Solid, b: &Solid, shared: f64, common_faces: &[usize]) {
    for pose in poses() {
        let [first, second] = [a, b].map(|solid| solid.moved(&pose).unwrap());
        let results = all_three(&first, &second);
        for (result, wanted) in results.iter().zip([volume(a) + volume(b) - shared, volume(a) - shared, shared]) {
            assert_near(volume(result), wanted);
        }
        assert_eq!(faces(&results[2]), common_faces);
    }
}

fn rod(origin: [f64; 3], axis: [f64; 3], radius: f64, height: f64) -> Solid {
    cylinder(along(origin, axis), radius, height).unwrap()
}

fn ball(centre: [f64; 3], radius: f64) -> Solid {
    sphere(at(centre), radius).unwrap()
}

#[test]
fn curves_that_cross_themselves() {
    check(&rod([-2.0, 0.0, 0.0], X, 1.0, 4.0), &rod([0.0, -2.0, 0.0], Y, 1.0, 4.0), 16.0 / 3.0, &[4]);
    check(&ball([0.0; 3], 2.0), &rod([1.0, 0.0, -3.0], Z, 1.0, 6.0), 16.0 * PI / 3.0 - 64.0 / 9.0, &[3]);
}

#[test]
fn solids_that_only_touch_have_nothing_in_common() {
    let plate = brick([[-4.0, 4.0], [-4.0, 4.0], [-1.0, 0.0]]);
    check(&plate, &ball([0.0, 0.0, 1.0], 1.0), 0.0, &[]);
    check(&plate, &rod([-1.0, 0.0, 1.0], X, 1.0, 5.0), 0.0, &[]);
    check(&plate, &torus(at([0.0, 0.0, 1.0]), 2.0, 1.0).unwrap(), 0.0, &[]);
    check(&plate, &cone(at([0.0; 3]), [0.0, 1.0], 2.0).unwrap(), 0.0, &[]);
}

#[test]
fn solids_that_touch_from_inside() {
    check(&brick([[-1.0, 1.0]; 3]), &ball([0.0; 3], 1.0), 4.0 * PI / 3.0, &[1]);
    check(&brick([[-1.0, 3.0]; 3]), &rod([0.0, 0.0, -2.0], Z, 1.0, 6.0), 4.0 * PI, &[3]);
    check(&rod([0.0, 0.0, -2.0], Z, 3.0, 4.0), &torus(Frame::default(), 2.0, 1.0).unwrap(), 4.0 * PI * PI, &[1]);
}

#[test]
fn cuts_through_poles_seams_and_apexes() {
    check(&ball([0.0; 3], 1.0), &brick([[0.0, 2.0]; 3]), PI / 6.0, &[4]);
    check(
        &cone(Frame::default(), [1.0, 0.0], 3.0).unwrap(),
        &brick([[0.0, 2.0], [-2.0, 2.0], [-1.0, 4.0]]),
        PI / 2.0,
        &[3],
    );
    check(
        &torus(Frame::default(), 2.0, 1.0).unwrap(),
        &brick([[0.0, 4.0], [-4.0, 4.0], [-2.0, 2.0]]),
        2.0 * PI * PI,
        &[3],
    );
    check(&ball([0.0; 3], 1.0), &sphere(along([0.0; 3], [1.0, 2.0, 3.0]), 1.0).unwrap(), 4.0 * PI / 3.0, &[1]);
}

/// One face is a bent sliver of the ring, whose control polygon turns the other way.
#[test]
fn a_sliver_of_a_ring_is_not_taken_for_all_the_rest() {
    let options = Options::new();
    let ring =
        torus(Frame::with_x_axis([2.0, 1.0, -2.0], [0.0, -1.0, 0.0], [0.0, 0.0, -1.0]).unwrap(), 2.0, 1.0).unwrap();
    let tool = union(rod([-2.0, -2.0, 0.0], Y, 3.0, 5.0), ring, &options).unwrap();
    let block =
        difference(brick([[0.0, 4.0], [-4.0, 2.0], [-1.0, 0.0]]), rod([-1.0, 0.0, -1.0], X, 1.0, 3.0), &options)
            .unwrap();
    let [rest, shared] = [difference(&block, &tool, &options), common(&block, &tool, &options)].map(Result::unwrap);
    assert_near(volume(rest) + volume(shared), volume(block));
}

#[test]
fn a_pin_that_fills_its_hole_leaves_no_trace() {
    let (plate, options) = (brick([[-2.0, 2.0], [-2.0, 2.0], [0.0, 1.0]]), Options::new());
    let drilled = difference(&plate, rod([0.0, 0.0, -1.0], Z, 1.0, 3.0), &options).unwrap();
    let pin =
        cylinder(Frame::with_x_axis([0.0, 0.0, 1.0], [0.0, 0.0, -1.0], [3.0, 4.0, 0.0]).unwrap(), 1.0, 1.0).unwrap();
    let filled = union(drilled, pin, &options).unwrap();
    assert_eq!((faces(&filled), filled.solids()[0].edges().len()), (vec![6], 12));
}

/// A ball as one rational spline, with its axes stretched.
fn egg(radii: [f64; 3]) -> Solid {
    let points = [[0.0, -1.0], [1.0, -1.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|[x, z]| [x, 0.0, z]).to_vec();
    let weights = [1.0, 0.5, 1.0, 0.5, 1.0].map(f64::sqrt).to_vec();
    let arc = NurbsCurve::new(2, vec![0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0], points, Some(weights)).unwrap();
    let Ok(Surface::Nurbs(round)) = Surface::revolution(&Curve::from(arc), Frame::default(), 2.0 * PI) else {
        panic!()
    };
    let points = round.control_points().iter().map(|point| [0, 1, 2].map(|k| point[k] * radii[k])).collect();
    let (knots, weights) = ([0, 1].map(|axis| round.knots(axis).to_vec()), round.weights().map(<[f64]>::to_vec));
    let surface = NurbsSurface::from_flat(round.degree(), knots, round.counts(), points, weights).unwrap();
    Solid::new("egg", &[Face::new("shell", surface.into())]).unwrap()
}

#[test]
fn a_spline_that_is_a_ball_coincides_with_one() {
    check(&egg([2.0; 3]), &sphere(along([0.0; 3], X), 2.0).unwrap(), 32.0 * PI / 3.0, &[1]);
}

#[test]
fn the_pieces_of_a_free_form_solid_make_it_whole_again() {
    let (egg, options) = (egg([1.0, 2.0, 3.0]), Options::new());
    let [_, rest, cap] = all_three(&egg, &brick([[-4.0, 4.0], [-4.0, 4.0], [1.5, 4.0]]));
    assert_near(volume(&cap), 6.0 * PI * 0.25 * 2.5 / 3.0);
    let whole = union(rest, cap, &options).unwrap();
    assert_eq!(faces(&whole), [1]);
    assert_near(volume(&whole), 8.0 * PI);
    assert!(difference(whole, egg, &options).unwrap().solids().is_empty());
}

#[test]
fn a_stopped_run_has_no_result() {
    let stopped = union(ball([0.0; 3], 1.0), ball(X, 1.0), &Options::new().time_limit(Duration::ZERO));
    assert!(matches!(stopped, Err(BooleanError::Unresolved(place)) if place.reason() == Reason::TimeLimit));
}
