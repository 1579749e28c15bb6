//! Splines on one sphere or torus.

use std::f64::consts::{PI, TAU};

use certisect_geometry::{Elementary, Frame, NurbsSurface};

use crate::outcome::*;
use crate::shapes::*;

/// The half of the unit sphere above z = 0.
fn dome() -> NurbsSurface {
    revolved(2, quarter_knots(1), circle)
}

#[test]
fn closed_surfaces_overlap_without_a_boundary() {
    let spun = mapped(&torus(), |[x, y, z]| [0.6 * x - 0.8 * y, -0.8 * x - 0.6 * y, -z]);
    for result in [meet(&ball(), &mapped(&ball(), rotation(1))), meet(&torus(), &spun)] {
        expect(&result, OVERLAP, 0.0);
        assert!(result.overlaps()[0].gap() < 2e-13 && result.overlaps()[0].bounds().contains([-1.0, 0.0, 0.0]));
    }
}

#[test]
fn a_part_overlaps_the_whole_up_to_its_own_edge() {
    let sphere = Elementary::sphere(Frame::default(), 1.0).unwrap();
    for whole in [ball().into(), sphere.into()] {
        for result in meet_both_ways(mapped(&dome(), rotation(2)).into(), whole, &options()) {
            expect(&result, OVERLAP, TAU);
        }
    }
}

#[test]
fn two_halves_share_a_lune_or_only_their_rim() {
    expect(&meet(&dome(), &mapped(&dome(), rotation(3))), OVERLAP, 2.0 * PI);
    expect(&meet(&dome(), &mapped(&dome(), |[x, y, z]| [y, x, -z])), LOOP, TAU);
}

#[test]
fn balls_that_differ_by_more_than_rounding_are_not_one() {
    let turned = |change: fn(Point) -> Point| mapped(&mapped(&ball(), rotation(1)), change);
    assert_eq!(counts(&meet(&ball(), &turned(|point| point.map(|x| x * (1.0 + 1e-4))))), NOTHING);
    expect(&meet(&ball(), &turned(|[x, y, z]| [x, y, z + 1e-4])), LOOP, TAU);
}
