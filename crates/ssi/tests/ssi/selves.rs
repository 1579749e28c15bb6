//! Self-intersection.

use certisect_geometry::NurbsSurface;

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
