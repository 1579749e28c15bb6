//! Touches, tangential curves, overlaps and rims, against formulas.

use std::f64::consts::{FRAC_PI_4, PI, SQRT_2};

use certisect_geometry::{CurveKind, Guarantee, IntersectionCurve, PointKind};

use super::super::{Style, closed_form};
use super::*;

const O: [f64; 3] = [0.0; 3];
const POLES: [f64; 2] = [-FRAC_PI_2, FRAC_PI_2];
const COARSE: f64 = 1e-5;
const PIPE: ElementaryKind = Cylinder { radius: 1.0 };
const BALL: ElementaryKind = Sphere { radius: 1.0 };
const RING: ElementaryKind = Torus { major_radius: 3.0, minor_radius: 1.0 };
const FUNNEL: ElementaryKind = Cone { radius: 1.0, half_angle: FRAC_PI_4 };

/// The lengths of the curves, negative for open ones, or those of each overlap's boundary.
#[derive(Clone, Copy, Debug)]
enum Expected<'a> {
    Touch([f64; 3]),
    Curves(&'a [f64]),
    Overlaps(&'a [&'a [f64]]),
}
use Expected::{Curves, Overlaps, Touch};

fn ball(origin: [f64; 3], axis: [f64; 3], radius: f64) -> Elementary {
    Elementary::sphere(frame(origin, axis), radius).unwrap()
}

fn part(kind: ElementaryKind, origin: [f64; 3], axis: [f64; 3], domain: [[f64; 2]; 2]) -> Elementary {
    Elementary::new(kind, frame(origin, axis), domain).unwrap()
}

fn upright(kind: ElementaryKind, u: [f64; 2], v: [f64; 2]) -> Elementary {
    part(kind, O, Z, [u, v])
}

fn level(height: f64) -> Elementary {
    Elementary::plane(frame([0.0, 0.0, height], Z))
}

fn shifted(surface: Elementary, by: [f64; 3]) -> Elementary {
    moved([surface; 2], &frame(by, Z))[0]
}

fn settle(pair: Pair, gap: f64, style: Style) -> Option<Intersection> {
    let ([a, b], settings) = resolve(pair, Options::new().tolerance(1e-6).gap(gap));
    closed_form(&a, &b, &settings, style)
}

/// `breadth` is the greatest error bound that the case explains.
fn check_curves(pair: &Pair, curves: &[IntersectionCurve], kind: CurveKind, lengths: &[f64], breadth: f64) {
    let found = certisect_geometry::parts::Intersection {
        curves: curves.to_vec(),
        ..certisect_geometry::parts::Intersection::new(1e-6)
    };
    check(pair, &found.into(), false);
    let mut signed: Vec<f64> =
        curves.iter().map(|own| own.length() * if own.is_closed() { 1.0 } else { -1.0 }).collect();
    signed.sort_by(f64::total_cmp);
    let agree = signed.len() == lengths.len() && signed.iter().zip(lengths).all(|(a, b)| (a - b).abs() < 1e-3);
    assert!(agree, "{signed:?} {pair:?}");
    for curve in curves {
        assert_eq!((curve.kind(), curve.guarantee()), (kind, Guarantee::Contact));
        assert!(curve.error_bound() <= breadth, "{} {pair:?}", curve.error_bound());
        for segment in curve.segments().iter().filter(|segment| segment.form().is_some()) {
            for point in samples(segment).map(|t| segment.curve().point_at(t)) {
                let apart: f64 = pair.iter().map(|surface| signed_distance(surface, point).0.abs()).sum();
                assert!(apart <= curve.gap().unwrap() + 1e-14, "{pair:?}");
            }
        }
    }
}

/// As typed and after rigid motions, in both orders and styles, and nudged within a coarse gap.
fn expect(cases: &[(Pair, Expected)]) {
    let mut random = Random(14);
    for (index, &(typed, expected)) in cases.iter().enumerate() {
        for round in 0..12 {
            let (gap, breadth) = if round < 8 { (0.0, 2e-6) } else { (COARSE, 1e-2) };
            let motion = if round < 4 { Frame::default() } else { random.motion() };
            let mut pair = moved([typed[0], shifted(typed[1], scale(random.vector(), 0.2 * gap))], &motion);
            pair.rotate_left(round % 2);
            let found = settle(pair, gap, [Style::Exact, Style::Polynomial][round / 2 % 2])
                .unwrap_or_else(|| panic!("case {index} is declined in round {round}"));
            let counts = [found.points().len(), found.curves().len(), found.overlaps().len()];
            match expected {
                Touch(at) => {
                    assert_eq!(counts, [1, 0, 0], "case {index}");
                    let point = &found.points()[0];
                    assert!(point.kind() == PointKind::Touch && point.error_bound() <= breadth, "case {index}");
                    assert!(distance(point.position(), motion.to_model(at)) <= gap + 1e-13, "case {index}");
                    for (surface, on) in pair.iter().zip([point.on_a(), point.on_b()]) {
                        let apart = on.map_or(0.0, |on| distance(surface.point_at(on), point.position()));
                        assert!(apart <= point.gap().unwrap() + 1e-14 && on.is_some() == surface.domain().is_some());
                    }
                }
                Curves(lengths) => {
                    assert_eq!(counts, [0, lengths.len(), 0], "case {index}");
                    check_curves(&pair, found.curves(), CurveKind::Tangential, lengths, breadth);
                }
                Overlaps(regions) => {
                    assert_eq!(counts, [0, 0, regions.len()], "case {index}");
                    for (overlap, lengths) in found.overlaps().iter().zip(regions) {
                        assert!(overlap.gap() <= gap.max(1e-12));
                        check_curves(&pair, overlap.boundary(), CurveKind::Overlap, lengths, 1e-6 + 8.0 * gap);
                        let bounds = overlap.bounds().inflated(1e-6 + 8.0 * gap);
                        for segment in overlap.boundary().iter().flat_map(|curve| curve.segments()) {
                            assert!(samples(segment).all(|t| bounds.contains(segment.curve().point_at(t))));
                        }
                    }
                }
            }
        }
    }
}

#[test]
fn balls_touch_in_one_point() {
    let slanted = [2.0, 3.0, 6.0];
    expect(&[
        ([ball(O, X, 1.0), level(1.0)], Touch(Z)),
        ([ball(O, Z, 1.0), part(Plane, Z, Z, [[-1.0, 1.0], [0.0, 1.0]])], Touch(Z)),
        ([ball(O, Z, 1.0), ball([0.0, 0.0, 3.0], Z, 2.0)], Touch(Z)),
        ([ball(O, X, 1.0), ball([-2.0, 0.0, 0.0], X, 3.0)], Touch(X)),
        ([ball(O, Z, 1.0), ball([2.0, 0.0, 0.0], Y, 1.0)], Touch(X)),
        ([ball(O, Z, 3.0), ball(slanted, Y, 4.0)], Touch(scale(slanted, 3.0 / 7.0))),
    ]);
}

#[test]
fn a_ball_in_a_seat_gives_one_circle_whatever_its_axis() {
    for axis in [Z, X, Y, [1.0, 0.0, 1.0], [0.0, -1.0, 1.0], [1.0, 2.0, 3.0], [1.0, 0.0, 0.01]] {
        expect(&[
            ([ball(O, axis, 1.0), upright(PIPE, TURN, [-1.0, 2.0])], Curves(&[TAU])),
            ([ball(O, axis, 1.0), upright(PIPE, [1.0, 5.0], [-1.0, 2.0])], Curves(&[-4.0])),
            ([ball(O, axis, 2.0), upright(RING, TURN, TURN)], Curves(&[2.0 * TAU])),
            ([ball(O, axis, 4.0), upright(RING, TURN, TURN)], Curves(&[4.0 * TAU])),
            ([ball([0.0, 3.0, 0.0], axis, 1.0), upright(RING, TURN, TURN)], Curves(&[TAU])),
            ([ball([3.0, 0.0, 0.0], axis, 1.0), upright(RING, [0.0, 1.0], [1.0, 4.0])], Curves(&[-3.0])),
            ([ball(Z, axis, SQRT_2), upright(FUNNEL, TURN, [-1.0, 2.0])], Curves(&[TAU])),
        ]);
    }
}

#[test]
fn tori_and_pipes_are_tangent_along_circles_and_lines() {
    let (ring, pipe) = (upright(RING, TURN, TURN), upright(PIPE, TURN, [0.0, 2.0]));
    let sleeve = |radius: f64, heights| upright(Cylinder { radius }, TURN, heights);
    let fillet = upright(RING, [0.0, 1.0], [0.0, FRAC_PI_2]);
    let wall = |v| Elementary::new(Plane, Frame::with_x_axis(X, X, Z).unwrap(), [[1.0, 5.0], v]).unwrap();
    expect(&[
        ([ring, level(1.0)], Curves(&[3.0 * TAU])),
        ([ring, sleeve(2.0, [-1.0, 1.0])], Curves(&[2.0 * TAU])),
        ([ring, sleeve(4.0, [-1.0, 1.0])], Curves(&[4.0 * TAU])),
        ([ring, sleeve(4.0, [0.5, 1.0])], Curves(&[])),
        ([ring, shifted(ring, [0.0, 0.0, 2.0])], Curves(&[3.0 * TAU])),
        ([fillet, level(1.0)], Curves(&[-3.0])),
        ([fillet, sleeve(4.0, [-1.0, 0.0])], Curves(&[-4.0])),
        ([upright(BALL, TURN, [-FRAC_PI_2, 0.0]), pipe], Curves(&[TAU])),
        ([pipe, shifted(pipe, [2.0, 0.0, 0.5])], Curves(&[-1.5])),
        ([pipe, shifted(sleeve(3.0, [0.0, 2.0]), [0.0, 2.0, 0.0])], Curves(&[-2.0])),
        ([pipe, Elementary::plane(frame(Y, Y))], Curves(&[-2.0])),
        ([pipe, wall([-1.0, 1.0])], Curves(&[-1.0])),
        ([upright(PIPE, [0.0, 1.0], [0.0, 2.0]), wall([0.0, 1.0])], Curves(&[-1.0])),
    ]);
}

#[test]
fn equal_surfaces_overlap_within_their_edges() {
    let (down, cone) = ([0.0, 0.0, -1.0], upright(FUNNEL, TURN, [-1.0, 2.0]));
    let (square, lune) = (upright(Plane, [0.0, 2.0], [0.0, 2.0]), upright(BALL, [0.0, 2.0], POLES));
    let turned = |x_axis, domain| Elementary::new(Plane, Frame::with_x_axis(O, down, x_axis).unwrap(), domain).unwrap();
    let flipped = Cone { radius: 2.0, half_angle: -FRAC_PI_4 };
    expect(&[
        ([ball(O, Z, 1.0), ball(O, Z, 1.0)], Overlaps(&[&[]])),
        ([ball(O, Z, 2.0), ball(O, [1.0, 2.0, 3.0], 2.0)], Overlaps(&[&[]])),
        ([ball(O, X, 1.0), upright(BALL, TURN, [0.0, FRAC_PI_2])], Overlaps(&[&[TAU]])),
        ([ball(O, [1.0, 2.0, 3.0], 1.0), lune], Overlaps(&[&[TAU]])),
        ([lune, upright(BALL, [1.0, 3.0], POLES)], Overlaps(&[&[TAU]])),
        ([upright(RING, TURN, TURN), part(RING, O, down, [[1.0, 1.0 + TAU], TURN])], Overlaps(&[&[]])),
        ([upright(RING, TURN, TURN), upright(RING, [-1.0, 1.0], TURN)], Overlaps(&[&[TAU, TAU]])),
        ([upright(RING, TURN, TURN), upright(RING, [-1.0, 1.0], [0.0, PI])], Overlaps(&[&[12.0 + TAU]])),
        ([cone, cone], Overlaps(&[&[3.0 * TAU]])),
        ([cone, part(flipped, Z, down, [TURN, [-4.0, 1.0]])], Overlaps(&[&[TAU, 3.0 * TAU]])),
        ([cone, upright(FUNNEL, [0.0, 1.0], [-1.0, 1.0])], Overlaps(&[&[2.0 + 4.0 * SQRT_2]])),
        ([upright(PIPE, TURN, [0.0, 2.0]), part(PIPE, Z, down, [TURN, [-2.0, 0.0]])], Overlaps(&[&[TAU, TAU]])),
        (
            [upright(PIPE, [0.0, 4.0], [0.0, 2.0]), upright(PIPE, [3.0, 1.0 + TAU], [1.0, 3.0])],
            Overlaps(&[&[4.0], &[4.0]]),
        ),
        ([square, level(0.0)], Overlaps(&[&[8.0]])),
        ([square, turned(Y, [[1.0, 3.0], [0.5, 3.0]])], Overlaps(&[&[5.0]])),
        ([square, turned([1.0, 2.0, 0.0], [[-9.0, 9.0]; 2])], Overlaps(&[&[8.0]])),
    ]);
}

#[test]
fn domains_that_abut_share_a_rim() {
    let (cap, tube) = ([TURN, [0.0, FRAC_PI_2]], |u, v| upright(PIPE, u, v));
    expect(&[
        ([tube(TURN, [0.0, 2.0]), tube(TURN, [2.0, 3.0])], Curves(&[TAU])),
        ([tube([0.0, PI], [0.0, 2.0]), tube([PI, TAU], [1.0, 3.0])], Curves(&[-1.0, -1.0])),
        ([tube([0.0, 1.0], [0.0, 2.0]), tube([2.0, 3.0], [1.0, 3.0])], Curves(&[])),
        ([part(BALL, O, Z, cap), part(BALL, O, [0.0, 0.0, -1.0], cap)], Curves(&[TAU])),
        ([upright(RING, TURN, [0.0, PI]), upright(RING, TURN, [PI, TAU])], Curves(&[2.0 * TAU, 4.0 * TAU])),
        ([upright(RING, [0.0, 1.0], TURN), upright(RING, [1.0, 2.0], TURN)], Curves(&[TAU])),
        ([upright(FUNNEL, TURN, [-1.0, 1.0]), upright(FUNNEL, [1.0, 2.0], [1.0, 2.0])], Curves(&[-2.0])),
        ([upright(Plane, [0.0, 2.0], [0.0, 2.0]), upright(Plane, [2.0, 3.0], [1.0, 3.0])], Curves(&[-1.0])),
    ]);
}

#[test]
fn the_bound_reaches_the_true_crossings_of_a_contact() {
    let depth = 0.5 * COARSE;
    // Half of the chord of the unit circle and another, whose centres are this far apart.
    let chord =
        |apart: f64, radius: f64| (1.0 - ((apart * apart + 1.0 - radius * radius) / (2.0 * apart)).powi(2)).sqrt();
    let (unit, pipe) = (ball(O, X, 1.0), upright(PIPE, TURN, [0.0, 1.0]));
    for (pair, reach) in [
        ([unit, level(1.0 - depth)], (depth * (2.0 - depth)).sqrt()),
        ([unit, ball([0.0, 3.0 - depth, 0.0], Z, 2.0)], chord(3.0 - depth, 2.0)),
        ([unit, ball([0.0, 0.5 + depth, 0.0], Z, 1.5)], chord(0.5 + depth, 1.5)),
        ([pipe, shifted(pipe, [2.0 - depth, 0.0, 0.0])], chord(2.0 - depth, 1.0)),
        ([ball(O, X, 1.0 + depth), upright(PIPE, TURN, [-1.0, 1.0])], (depth * (2.0 + depth)).sqrt()),
        // At the outer equator, where the two loops are furthest from the meridian.
        (
            [ball([3.0, 0.0, 0.0], Z, 1.0 + depth), upright(RING, TURN, TURN)],
            (depth * (2.0 + depth) * 4.0 / 3.0).sqrt(),
        ),
    ] {
        let found = settle(pair, COARSE, Style::Exact).unwrap();
        let points = found.points().iter().map(|point| (point.error_bound(), point.gap()));
        let claims: Vec<_> =
            points.chain(found.curves().iter().map(|curve| (curve.error_bound(), curve.gap()))).collect();
        let [(bound, Some(gap))] = claims[..] else { panic!("{found:?}") };
        assert!((reach..2.1 * reach).contains(&bound) && gap <= COARSE, "{bound} {reach} {gap}");
    }
}

#[test]
fn unclear_contacts_are_declined() {
    let (pipe, tube) = (upright(PIPE, TURN, [0.0, 2.0]), |u, v| upright(PIPE, u, v));
    for pair in [
        // Tilted by more than the gap.
        [pipe, part(PIPE, O, [1e-10, 0.0, 1.0], [TURN, [0.0, 2.0]])],
        [pipe, Elementary::plane(frame(X, [1.0, 0.0, 1e-10]))],
        // Only a corner, or only the poles, in common.
        [tube([0.0, 1.0], [0.0, 1.0]), tube([1.0, 2.0], [1.0, 2.0])],
        [upright(BALL, [0.0, 1.0], POLES), upright(BALL, [2.0, 3.0], POLES)],
        // Too nearly equal to touch in a point.
        [ball(O, Z, 1.0), ball([1e-12, 0.0, 0.0], Z, 1.0 + 1e-12)],
    ] {
        assert_eq!(settle(pair, 0.0, Style::Exact), None, "{pair:?}");
    }
}

#[test]
fn joints_of_a_list_are_still_no_findings() {
    let pair = [upright(BALL, TURN, [-FRAC_PI_2, 0.0]), upright(PIPE, TURN, [0.0, 2.0])];
    let (surfaces, settings) = resolve(pair, Options::new());
    assert!(crate::self_intersect(&surfaces, &settings).is_empty());
}
