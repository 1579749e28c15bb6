//! One surface is one sheet, wherever its pieces join.

use certisect_geometry::{Elementary, Frame, Guarantee, NurbsSurface, OffsetSurface, Surface};

use crate::outcome::*;
use crate::shapes::*;

/// A polyline in the plane, swept from z = -1 to 1, with both ends of each side as control points.
fn fence(sides: &[[[f64; 2]; 2]]) -> NurbsSurface {
    let points = sides.as_flattened().iter().map(|&[x, y]| vec![[x, y, -1.0], [x, y, 1.0]]).collect();
    let knots = (0..2 * sides.len() + 2).map(|k| (k / 2) as f64).collect();
    NurbsSurface::new([1, 1], [knots, bezier_knots(1, [0.0, 1.0])], points, None).unwrap()
}

fn sides(corners: &[[f64; 2]]) -> Vec<[[f64; 2]; 2]> {
    corners.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

#[test]
fn a_shallow_arc_across_full_knots_is_one_proved_curve() {
    let full = [vec![-1.0; 3], vec![0.0; 3], vec![0.3; 3], vec![1.0; 3]].concat();
    for slope in [1.0, 1e-5] {
        let terms = [(slope, 0, 1), (0.25 * slope, 2, 0)];
        let surface = graph_on(&terms, [2, 1], [full.clone(), bezier_knots(1, [-1.0, 1.0])]);
        for result in [meet(&surface, &floor(0.0)), meet(&floor(0.0), &surface)] {
            expect(&result, ARC, 1.25f64.sqrt() + 2.0 * 0.5f64.asinh());
            assert!(is_proved(&result));
        }
    }
}

/// The offset to the right of a polyline, which jumps wherever that turns left.
fn gapped(corners: &[[f64; 2]]) -> Surface {
    OffsetSurface::new(fence(&sides(corners)), 0.25).unwrap().into()
}

#[test]
fn a_real_jump_parts_the_curve_and_is_no_finding() {
    let broken = gapped(&[[-1.0, 0.0], [0.0, 0.0], [0.0, 1.0]]);
    expect(&meet_both_ways(broken.clone(), floor(0.0).into(), &options())[0], Counts { open: 2, ..NOTHING }, 2.0);
    assert_eq!(counts(&meet_own(&[broken])), NOTHING);
}

#[test]
fn a_surface_that_crosses_itself_on_knot_lines_does_so_in_a_line() {
    let corners = [[-2.0, 0.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0], [0.0, -2.0]];
    expect(&meet_itself(&[fence(&sides(&corners))]), ARC, 2.0);
    // Two parts that are no neighbours in the parameters are not put together by meeting edge to edge.
    let spiral = [[-1.0, 0.0], [0.0, 0.0], [0.0, 2.0], [-2.0, 2.0], [-2.0, -2.0], [-0.25, -2.0], [-0.25, -0.25]];
    expect(&meet_own(&[gapped(&spiral)]), ARC, 2.0);
}

#[test]
fn a_sharp_crease_is_no_finding() {
    for tip in [[2.0, 0.0], [0.5, 0.0]] {
        assert_eq!(counts(&meet_itself(&[fence(&sides(&[[0.0, 0.0], [2.0, 2.0], tip]))])), NOTHING);
    }
}

#[test]
fn an_offset_is_whole_across_the_double_knots_of_a_circle() {
    let swollen = Surface::from(OffsetSurface::new(cylinder(), 0.25).unwrap());
    for result in meet_both_ways(swollen, floor(0.3).into(), &options()) {
        expect(&result, LOOP, 1.25 * std::f64::consts::TAU);
    }
}

#[test]
fn a_seam_that_rounding_cannot_decide_closes_a_loop_without_proving_it() {
    for (start, guarantee) in [(0.0, Guarantee::Proved), (1e4, Guarantee::Contact)] {
        let tube = formula(["cos(2*pi*u)", "sin(2*pi*u)", "v"], [[start, start + 1.0], [-1.0, 1.0]]);
        let ball = Elementary::sphere(Frame::new([1.0, 0.05, 0.0], [0.0, 0.0, 1.0]).unwrap(), 0.4).unwrap();
        for result in meet_both_ways(tube, ball.into(), &options()) {
            assert_eq!((counts(&result), result.curves()[0].guarantee()), (LOOP, guarantee));
        }
    }
}

#[test]
fn what_is_left_of_an_arc_that_another_repeats_is_no_longer_proved() {
    let long = fence(&sides(&[[0.1, 0.5], [0.5, 1e-15], [1.2, 1e-15]]));
    let short = fence(&sides(&[[0.499999, 1e-15], [1.2, 1e-15]]));
    let result = meet_lists(&[short, long], &[quad([0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0])], &options());
    assert!(result.is_complete() && result.curves().iter().all(|curve| curve.guarantee() == Guarantee::Contact));
}

/// A triple knot of a cubic is a crease. Files nudge its copies apart, which moves the surface by about as much.
#[test]
fn a_crease_whose_knots_are_nudged_apart_leaves_its_curves_proved() {
    for (seed, nudge) in (0..).zip([1e-6, 1e-8, 1e-10, 1e-12]) {
        let sheet = |nudge: f64| {
            let knots = [vec![-1.0; 4], vec![0.0, nudge, 2.0 * nudge], vec![1.0; 4]].concat();
            let mut random = Random(seed);
            let place = |k: usize| k as f64 / 3.0 - 1.0;
            let points = (0..49).map(|k| [place(k / 7), place(k % 7), 0.3 * random.signed()]).collect();
            NurbsSurface::from_flat([3, 3], [knots.clone(), knots], [7, 7], points, None).unwrap()
        };
        let [sharp, nudged] = [0.0, nudge].map(|nudge| meet(&sheet(nudge), &floor(0.01)));
        assert!(is_proved(&nudged) && counts(&nudged) == counts(&sharp), "nudge {nudge:e}");
        assert!(length(&sharp) > 1.0 && (length(&nudged) - length(&sharp)).abs() < 1e-3, "nudge {nudge:e}");
    }
}
