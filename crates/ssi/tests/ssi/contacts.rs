//! Tangency, near misses and overlap.

use std::f64::consts::TAU;

use certisect_geometry::{CurveKind, Elementary, Frame, Guarantee, NurbsSurface};

use crate::outcome::*;
use crate::shapes::*;

const TWO_ARCS: Counts = Counts { open: 2, ..NOTHING };

/// Moves a floor through the height at which it is tangent. The default gap is 2.1e-14 here.
fn sweep(surface: &NurbsSurface, height: f64, [below, tangent, above]: [Counts; 3]) {
    for depth in [1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 3e-13] {
        for (depth, expected) in [(-depth, below), (depth, above)] {
            let result = meet(surface, &floor(height + depth));
            assert_eq!(counts(&result), expected, "depth {depth:e}");
            assert!(depth.abs() < 1e-7 || is_proved(&result), "depth {depth:e}");
        }
    }
    for depth in [-1e-14, -1e-15, 0.0, 1e-15, 1e-14] {
        assert_eq!(counts(&meet(surface, &floor(height + depth))), tangent, "depth {depth:e}");
    }
}

#[test]
fn a_ball_sinks_into_a_plane() {
    sweep(&mapped(&ball(), rotation(1)), -1.0, [NOTHING, TOUCH, LOOP]);
}

#[test]
fn a_ball_sinks_into_a_plane_pole_first() {
    sweep(&ball(), -1.0, [NOTHING, TOUCH, LOOP]);
}

#[test]
fn a_saddle_sinks_into_a_plane() {
    sweep(&graph(&[(1.0, 2, 0), (-0.5, 0, 2)]), 0.0, [TWO_ARCS, star(4), TWO_ARCS]);
}

#[test]
fn a_pipe_sinks_into_a_plane() {
    sweep(&pipe(0.4), -1.0, [NOTHING, ARC, TWO_ARCS]);
}

#[test]
fn a_pipe_sinks_into_a_plane_along_a_knot_line() {
    sweep(&pipe(0.0), -1.0, [NOTHING, ARC, TWO_ARCS]);
}

#[test]
fn concentric_spheres_are_disjoint() {
    let outer = mapped(&ball(), |point| point.map(|x| x * (1.0 + 1e-7)));
    assert_eq!(counts(&meet(&ball(), &outer)), NOTHING);
    assert_eq!(counts(&meet(&ball(), &mapped(&outer, rotation(2)))), NOTHING);
}

#[test]
fn sheets_that_cross_at_a_tiny_angle_give_one_proved_arc() {
    let sheet = graph(&[(0.3, 2, 0), (0.2, 1, 1), (-0.2, 0, 3)]);
    for angle in [1e-4, 1e-6, 1e-8] {
        let result = meet(&sheet, &mapped(&sheet, |[x, y, z]| [x, y, z + angle * (x + 0.3 * y - 0.1)]));
        assert!(counts(&result) == ARC && is_proved(&result), "angle {angle:e}: {:?}", counts(&result));
        // Rounding the control points moves the true arc by that much over the angle.
        let bound = 1.05 * result.curves()[0].error_bound() + 1e-15 / angle;
        assert!(samples(&result.curves()[0]).all(|[x, y, _]| (x + 0.3 * y - 0.1).abs() <= bound));
    }
}

#[test]
fn a_fillet_within_the_gap_is_one_tangential_curve() {
    let options = options().gap(1e-4);
    for depth in [0.0, 3e-5, -3e-5] {
        for (surface, height, expected, length) in [(pipe(0.6), -1.0, ARC, 2.0), (torus(), -0.25, LOOP, TAU)] {
            let result = meet_with(&surface, &floor(height + depth), &options);
            expect(&result, expected, length);
            let curve = &result.curves()[0];
            assert_eq!((curve.kind(), curve.guarantee()), (CurveKind::Tangential, Guarantee::Contact));
            assert!(curve.gap().unwrap() >= -depth);
        }
    }
    // The two true lines are √(2 depth) to either side, and the bound must reach them.
    assert!(meet_with(&pipe(0.6), &floor(-1.0 + 3e-5), &options).curves()[0].error_bound() >= 7.7e-3);
}

#[test]
fn singular_points_have_their_arcs() {
    let cases: [(&str, &[Term], Counts); 5] = [
        ("node", &[(1.0, 1, 1)], star(4)),
        ("cusp", &[(1.0, 0, 2), (-0.5, 3, 0)], star(2)),
        ("tacnode", &[(1.0, 0, 2), (-0.5, 4, 0)], star(4)),
        ("monkey saddle", &[(1.0, 3, 0), (-3.0, 1, 2)], star(6)),
        ("flat point", &[(1.0, 4, 0), (1.0, 0, 4)], TOUCH),
    ];
    for (name, terms, expected) in cases {
        let result = meet(&graph(terms), &floor(0.0));
        assert_eq!(counts(&result), expected, "{name}");
        let point = &result.points()[0];
        assert!(distance(point.position(), [0.0; 3]) <= point.error_bound(), "{name}");
        assert!(result.curves().iter().all(|curve| curve.ends().contains(&Some(0))), "{name}");
    }
}

#[test]
fn curves_that_cross_a_tangential_one_meet_it_in_one_branch_point() {
    for (seed, power) in (0..12).zip([1, 2].into_iter().cycle()) {
        // Half of them have both curves along knot lines.
        let inner: &[f64] = if seed % 4 < 2 { &[0.0] } else { &[] };
        let knots = [&[-1.0; 3], inner, &[1.0; 3]].concat();
        let sheet = graph_on(&[(0.5, power, 2)], [2, 2], [knots.clone(), knots]);
        let [a, b] = [sheet, floor(0.0)].map(|surface| mapped(&surface, rotation(seed)));
        let result = meet_with(&a, &b, &options().tolerance([1e-4, 1e-5, 1e-6][seed as usize % 3]));
        assert_eq!(counts(&result), star(4), "seed {seed}");
        assert!((length(&result) - 4.0).abs() < 1e-2, "seed {seed}");
    }
}

#[test]
fn four_faces_that_each_see_one_singular_point_give_one_branch_point() {
    let halves = [[-1.0, 0.0], [0.0, 1.0]];
    let faces = halves.map(|x| halves.map(|y| graph_over(&[(0.5, 1, 2)], [x, y]))).concat();
    let exact = meet_lists(&faces, &[floor(0.0)], &options().tolerance(1e-8).gap(1e-10));
    assert_eq!(counts(&exact), star(4));
    for seed in 0..4 {
        let turned: Vec<_> = faces.iter().map(|face| mapped(face, rotation(seed))).collect();
        let result = meet_lists(&turned, &[mapped(&floor(0.0), rotation(seed))], &options().gap(1e-10));
        assert_eq!(counts(&result), star(4), "seed {seed}");
    }
}

#[test]
fn a_wide_contact_across_faces_thinner_than_the_tolerance_is_one_curve() {
    let cuts: Vec<f64> = [-1.0].into_iter().chain((-5..=5).map(|k| 3e-4 * f64::from(k))).chain([1.0]).collect();
    for seed in 0..3 {
        let face = |x: &[f64]| mapped(&graph_over(&[(1.0, 0, 4)], [[x[0], x[1]], [-1.0, 1.0]]), rotation(seed));
        let faces: Vec<_> = cuts.windows(2).map(face).collect();
        let result = meet_lists(&faces, &[mapped(&floor(0.0), rotation(seed))], &options().tolerance(1e-3).gap(1e-10));
        assert_eq!(counts(&result), ARC, "seed {seed}");
    }
}

#[test]
fn contact_of_higher_order_is_one_curve() {
    for order in [2, 3, 4] {
        expect(&meet(&graph(&[(1.0, 0, order)]), &floor(0.0)), ARC, 2.0);
    }
}

#[test]
fn a_ball_touches_a_pipe_along_a_circle() {
    expect(&meet(&mapped(&ball(), rotation(1)), &cylinder()), LOOP, TAU);
}

#[test]
fn an_overlap_has_its_boundary() {
    let terms = [(0.75, 0, 0), (0.75, 1, 0)];
    let (a, b) = (graph_over(&terms, [[-0.25, 1.0], [-0.5, 1.0]]), graph_over(&terms, [[-1.0, 0.5], [-1.0, 0.25]]));
    expect(&meet(&a, &b), OVERLAP, 2.0 * (0.75 * 1.25 + 0.75));
    expect(&meet_lists(&cube(), &[floor(1.0)], &options()), OVERLAP, 8.0);
}

#[test]
fn two_parametrisations_of_one_surface_overlap() {
    let terms = [(1.0, 2, 0), (0.2, 1, 1), (0.3, 0, 3)];
    let (a, b) = (graph_over(&terms, [[-0.25, 1.0], [-0.5, 1.0]]), graph_over(&terms, [[-1.0, 0.5], [-1.0, 0.25]]));
    assert_eq!(counts(&meet(&a, &transposed(&b))), OVERLAP);
    expect(&meet(&pipe(0.0), &reversed(&pipe(0.4))), OVERLAP, 2.0 * TAU);
    expect(&meet(&ball(), &transposed(&reversed(&ball()))), OVERLAP, 0.0);
    expect(&meet(&ball(), &mapped(&ball(), rotation(2))), OVERLAP, 0.0);
}

#[test]
fn curves_into_branch_points_are_not_cut_finer_than_their_shape_needs() {
    let result = meet(&cylinder(), &mapped(&cylinder(), |[x, y, z]| [z, y, -x]));
    assert_eq!(counts(&result), Counts { open: 4, branches: 2, ..NOTHING });
    let segments = result.curves().iter().flat_map(|curve| curve.segments());
    assert!(segments.map(|segment| segment.curve().control_points().len()).sum::<usize>() < 250);
    for curve in result.curves() {
        assert!(curve.error_bound() <= TOLERANCE);
        let off_ellipses = |[x, y, z]: Point| ((x.abs() - z.abs()).abs() / 2f64.sqrt()).max((x.hypot(y) - 1.0).abs());
        assert!(samples(curve).all(|point| off_ellipses(point) <= curve.error_bound()));
    }
}

#[test]
fn splines_that_cross_too_shallowly_for_a_proof_give_one_contact() {
    let ground = terrain(6, 5);
    let tilted = mapped(&ground, |[x, y, z]| [x, y, z + 1e-10 * (x + 0.3 * y - 0.1)]);
    let result = meet(&ground, &tilted);
    assert_eq!(counts(&result), ARC);
    assert!(samples(&result.curves()[0]).all(|[x, y, _]| (x + 0.3 * y - 0.1).abs() < 1e-3));
}

#[test]
fn a_knot_line_into_a_pole_is_no_part_of_an_overlaps_boundary() {
    let rim = [[1.0, -1.0, 0.0], [1.3, 0.1, 0.0], [1.0, 1.0, 0.0]];
    let knots = [vec![0.0, 0.0, 1.0, 1.0], vec![0.0, 0.0, 1.0, 2.0, 2.0]];
    let fan =
        certisect_geometry::NurbsSurface::new([1, 1], knots, vec![vec![[0.0; 3]; 3], rim.to_vec()], None).unwrap();
    let result = meet(&fan, &fan);
    assert_eq!(counts(&result), OVERLAP);
    let [boundary] = result.overlaps()[0].boundary() else { panic!("not one boundary") };
    let perimeter = 8f64.sqrt() + distance(rim[0], rim[1]) + distance(rim[1], rim[2]);
    assert!(boundary.is_closed() && (boundary.length() - perimeter).abs() < 1e-5);
}

/// A quadratic spline over [-2, 2]² with these heights.
fn heights<const N: usize>(z: [[i8; N]; N]) -> NurbsSurface {
    let knots: Vec<f64> = (0..N + 3).map(|k| (k.clamp(2, N) - 2) as f64).collect();
    let at = |k: usize| k as f64 * (4.0 / (N - 1) as f64) - 2.0;
    let points = (0..N * N).map(|k| [at(k / N), at(k % N), f64::from(z[k / N][k % N])]).collect();
    NurbsSurface::from_flat([2, 2], [knots.clone(), knots], [N, N], points, None).unwrap()
}

#[test]
fn a_curve_that_grazes_a_corner_from_outside_is_a_touch() {
    let a = heights([[-1, 0, -1, -1], [-1, 1, 1, -1], [0, -1, 0, 0], [-1, 0, -1, 0]]);
    let result = meet(&a, &heights([[-1, -1, -1], [-1, -1, 0], [0, -1, 0]]));
    assert_eq!(counts(&result), Counts { touches: 2, ..TWO_ARCS });
}

#[test]
fn a_curve_along_a_knot_line_has_no_slivers() {
    let a = heights([[-1, -1, 1, 0, -1], [1, 0, -1, -1, 0], [0, -1, 1, 1, 1], [0, 1, -1, 1, -1], [1, 1, 0, -1, 1]]);
    let [result, _] = meet_both_ways(a.into(), Elementary::plane(Frame::default()).into(), &options());
    let contacts = result.curves().iter().filter(|curve| curve.guarantee() == Guarantee::Contact);
    for segment in contacts.flat_map(|curve| curve.segments()) {
        assert!(segment.curve().breaks().windows(2).all(|span| span[1] - span[0] > TOLERANCE), "{segment:?}");
    }
}

#[test]
fn the_circles_of_a_horn_torus_touch_at_a_fine_tolerance() {
    let horn = revolved(2, quarter_knots(4), |j| ([1.0 + circle(j).0[0], circle(j).0[1]], circle(j).1));
    let wall = quad([-4.0, 3.0, -5.0], [8.0, -6.0, 0.0], [0.0, 0.0, 10.0]);
    for seed in 1..=3 {
        let [a, b] = [&horn, &wall].map(|surface| mapped(surface, |point| rotation(seed)(point).map(|x| x + 0.7)));
        let result = meet_with(&a, &b, &options().tolerance(1e-9));
        expect(&result, star(2), 2.0 * TAU);
        assert!(
            distance(result.points()[0].position(), [0.7; 3]) < 2.4e-6 && result.points()[0].error_bound() < 2.4e-6
        );
    }
}

/// Mukundan's section 8.5. The arcs leave the tangential line sideways, and must not be taken for parts of it.
#[test]
fn a_tangency_meets_a_crossing_at_a_fine_tolerance() {
    let patch = |rows: [[f64; 4]; 4], seed: u64| {
        let row = |([x, half, outer, inner], z): ([f64; 4], f64)| {
            [[x - half, outer, z], [x, inner, z], [x + half, outer, z]].map(rotation(seed)).to_vec()
        };
        NurbsSurface::bezier(rows.into_iter().zip([0.0, 50.0, 110.0, 200.0]).map(row).collect(), None).unwrap()
    };
    let a = [[0.0, 150.0, 10.0, -10.0], [20.0, 30.0, 5.0, 0.0], [20.0, 30.0, -5.0, 0.0], [-25.0, 30.0, -75.0, 25.0]];
    let b = [[0.0, 50.0, -50.0, 50.0], [20.0, 50.0, 0.0, 5.0], [20.0, 50.0, 0.0, -5.0], [-25.0, 50.0, -5.0, -45.0]];
    for seed in 1..=2 {
        let result = meet_with(&patch(a, seed), &patch(b, seed), &options().tolerance(1e-9));
        assert_eq!(counts(&result), star(4));
        assert!(result.curves().iter().all(|curve| curve.error_bound() < 4e-3));
    }
}
