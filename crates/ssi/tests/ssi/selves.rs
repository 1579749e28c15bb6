//! Self-intersection.

use std::f64::consts::TAU;

use certisect_geometry::{Elementary, Frame, NurbsSurface};

use crate::outcome::*;
use crate::shapes::*;

#[test]
fn seams_poles_and_creases_are_no_findings() {
    for (index, surface) in [ball(), torus(), cone(), cylinder(), roof(), terrain(8, 1)].into_iter().enumerate() {
        assert_eq!(counts(&meet_itself(&[surface])), NOTHING, "surface {index}");
    }
}

#[test]
fn a_ribbon_that_loops_crosses_itself_in_a_line() {
    // x = (2t - 1)(1 - 10 t (1 - t)) is zero twice where z = 9 t (1 - t) = 0.9.
    let profile = [[-1.0, 0.0], [3.0, 3.0], [-3.0, 3.0], [1.0, 0.0]];
    let net = profile.map(|[x, z]| vec![[x, 0.0, z], [x, 1.0, z]]).to_vec();
    let result = meet_itself(&[NurbsSurface::bezier(net, None).unwrap()]);
    expect(&result, ARC, 1.0);
    assert!(is_proved(&result));
    let line = &result.curves()[0];
    assert!(samples(line).all(|[x, _, z]| x.hypot(z - 0.9) <= line.error_bound() + 1e-15));
}

#[test]
fn whitneys_umbrella_crosses_itself_up_to_the_pinch_point() {
    let row = |u: f64| [(-1.0, 1.0), (0.0, -1.0), (1.0, 1.0)].map(|(v, square)| [u * v, u, square]).to_vec();
    assert_eq!(counts(&meet_itself(&[NurbsSurface::bezier(vec![row(-1.0), row(1.0)], None).unwrap()])), ARC);
}

#[test]
fn shared_edges_are_no_findings_but_a_crossing_is() {
    let mut faces = cube();
    assert_eq!(counts(&meet_itself(&faces)), NOTHING);
    faces.push(floor(0.2));
    expect(&meet_itself(&faces), LOOP, 8.0);
}

#[test]
fn a_cone_crosses_itself_along_a_ruling_up_to_its_apex() {
    let result = meet_own(&[formula(["v*sin(2*u)", "v*sin(u)", "v"], [[0.3, 0.3 + TAU], [0.0, 1.0]])]);
    expect(&result, ARC, 1.0);
    let ruling = &result.curves()[0];
    assert!(samples(ruling).all(|[x, y, _]| x.hypot(y) <= ruling.error_bound()));
}

#[test]
fn an_elementary_surface_meets_itself_where_it_passes_through_its_axis() {
    let frame = Frame::new([1.0, 2.0, 3.0], [2.0, 1.0, 2.0]).unwrap();
    let cases: [(_, &[f64]); 7] = [
        (Elementary::torus(frame, 1.0, 1.0), &[0.0]),
        (Elementary::torus(frame, 3.0, 5.0), &[-4.0, 4.0]),
        (Elementary::torus(frame, 1.0 + 1e-9, 1.0), &[]),
        (Elementary::sphere(frame, 1.0), &[]),
        (Elementary::cylinder(frame, 1.0, [0.0, 1.0]), &[]),
        (Elementary::cone(frame, 1.0, 0.5f64.atan(), [-3.0, 1.0]), &[-2.0]),
        (Elementary::cone(frame, 1.0, 0.5f64.atan(), [-2.0, 1.0]), &[]),
    ];
    for (surface, heights) in cases {
        let result = meet_own(&[surface.unwrap().into()]);
        assert_eq!(counts(&result), Counts { touches: heights.len(), ..NOTHING }, "{heights:?}");
        for (point, &z) in result.points().iter().zip(heights) {
            assert!(distance(point.position(), frame.to_model([0.0, 0.0, z])) <= point.error_bound() + 1e-15);
        }
    }
}

/// As a file with six digits has it: the seam is open and the pole is blurred, both far below the gap.
#[test]
fn a_coarse_gap_finds_only_the_pole_of_a_cone_whose_parameter_starts_at_rest() {
    let profile = [[0.6, 0.0], [0.6, 0.0], [0.6, 0.0], [-1.4, 1.5]];
    let exact = revolved(3, bezier_knots(3, [0.0, 1.0]), |j| (profile[j], 1.0));
    let blurred = |(k, &[x, y, z]): (usize, &Point)| [x, y, z + 1e-5 * (k / 4 % 3) as f64];
    let points = exact.control_points().iter().enumerate().map(blurred).collect();
    let (knots, weights) = ([0, 1].map(|k| exact.knots(k).to_vec()), exact.weights().map(<[f64]>::to_vec));
    let cone = NurbsSurface::from_flat([2, 3], knots, exact.counts(), points, weights).unwrap();
    let result = meet_own_with(&[cone.into()], &options().tolerance(1e-4).gap(2.5e-3));
    assert_eq!(counts(&result), TOUCH);
    assert!(distance(result.points()[0].position(), [0.0, 0.0, 0.45]) <= result.points()[0].error_bound());
}

#[test]
fn a_thin_beak_crosses_itself_along_its_length() {
    // Both halves are over x = t, at the heights t² and t/1000 − t², which are equal at t = 1/2000.
    let profile = [[1.0, 1.0], [0.5, 0.0], [0.0, 0.0], [0.5, 0.0005], [1.0, -0.999]];
    let points = profile.iter().flat_map(|&[x, y]| [[x, y, 0.0], [x, y, 1.0]]).collect();
    let knots = [quarter_knots(2), bezier_knots(1, [0.0, 1.0])];
    let result = meet_itself(&[NurbsSurface::from_flat([2, 1], knots, [5, 2], points, None).unwrap()]);
    expect(&result, ARC, 1.0);
    let line = &result.curves()[0];
    assert!(samples(line).all(|[x, y, _]| (x - 5e-4).hypot(y - 2.5e-7) <= line.error_bound() + 1e-12));
}
