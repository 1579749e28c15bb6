//! `Method::Subdivision`, on lengths that are known and beside the default method.

use std::f64::consts::TAU;

use certisect_geometry::{Intersection, Method, NurbsSurface};

use crate::outcome::{counts, is_proved, length, meet, meet_with, options};
use crate::shapes::{ball, floor, pipe, roof, terrain, torus};

fn subdivided(a: &NurbsSurface, b: &NurbsSurface) -> Intersection {
    meet_with(a, b, &options().method(Method::Subdivision))
}

#[test]
fn a_circle_across_knots_and_a_seam_is_one_proved_loop() {
    let result = subdivided(&ball(), &floor(0.6));
    assert!(is_proved(&result) && result.curves().len() == 1 && result.curves()[0].is_closed());
    assert!((length(&result) - 0.8 * TAU).abs() < 1e-5);
}

#[test]
fn crossings_contacts_and_misses_are_those_of_the_default_method() {
    let pairs = [
        (terrain(8, 1), terrain(7, 2)),
        (torus(), pipe(1.0)),
        (roof(), ball()),
        (ball(), floor(1.0)),
        (ball(), floor(0.0)),
        (ball(), floor(1.0 + 1e-9)),
    ];
    for (a, b) in &pairs {
        let (found, usual) = (subdivided(a, b), meet(a, b));
        assert_eq!((counts(&found), is_proved(&found)), (counts(&usual), is_proved(&usual)));
        assert!((length(&found) - length(&usual)).abs() < 1e-4);
    }
}
