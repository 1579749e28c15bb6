//! Each case makes one step of the assembly the whole error. The first surface is (u, v) ↦ (u, v, 0) / 8.

use std::array::from_fn;

use certisect_exact::{Exact, Random, are_within, bezier_point, curve_point, exact, rounded};
use certisect_geometry::parts::Claim;
use certisect_geometry::{CurveKind, Guarantee, Intersection, IntersectionCurve, NurbsCurve, parts};
use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;

use crate::network::assemble::assemble;
use crate::network::joining::Joining;
use crate::network::{Network, Patch};
use crate::proof::bezier::Bezier;
use crate::proof::import::import;
use crate::proof::path::{End, Path};
use crate::proof::span::{Foot, Span};
use crate::proof::speck::Spot;

const JOINING: Joining = Joining {
    tolerance: 1e-3,
    gap: 1e-12,
    reach: 2e-4,
    crumb: 0.0,
    rounding: 1e-12,
    touch: 0.0,
    fringe: 0.0,
    are_settled: true,
    settings: None,
};

fn point(x: f64, y: f64) -> V4 {
    V4::spatial([x, y, 0.0])
}

/// Bulges towards +y by about `bulge`.
pub(super) fn span(from: V4, to: V4, bulge: f64, error: f64) -> Span {
    let control = |i: usize| from + (to - from) * (i as f64 / 7.0) + point(0.0, bulge * (i * (7 - i)) as f64 / 10.5);
    let model = Bezier(from_fn(|i| if i == 7 { to } else { control(i) }));
    Span {
        model,
        params: Bezier(model.0.map(|control| control * 8.0)),
        piece: [0; 4],
        ranges: Aabb::EVERYTHING,
        error: Bound::ZERO.at_least(error),
        gap: Bound::ZERO,
        speeds: V4::splat(0.125),
        margin: V4::splat(0.1),
        room: V4::ZERO,
        tolerance: JOINING.tolerance,
        breadth: error,
        sources: [0, 0],
        has_parameters: [true, false],
        kind: CurveKind::Transversal,
        is_arc: true,
        may_repeat: false,
        is_line: false,
    }
}

fn path(spans: Vec<Span>) -> Path {
    Path { is_whole: true, ..Path::new(spans, [End::loose(0.0); 2], 0) }
}

fn line(from: V4, to: V4, error: f64) -> Path {
    path(vec![span(from, to, 0.0, error)])
}

fn spot(position: V4, radius: f64) -> Spot {
    let (x, has_parameters) = (position * 8.0, [true, false]);
    Spot {
        position,
        radius: Bound::ZERO.at_least(radius),
        reach: 0.0,
        blur: Bound::ZERO,
        gap: Bound::ZERO,
        part: 0,
        x,
        sources: [0, 0],
        has_parameters,
    }
}

/// About the parameter of the nearest point. The curves here do not turn.
fn nearest(curve: &NurbsCurve, target: V4) -> f64 {
    let ([mut lo, mut hi], distance) = (curve.domain(), |t: f64| (V4::spatial(curve.point_at(t)) - target).length());
    for _ in 0..100 {
        let [a, b] = [lo + (hi - lo) / 3.0, hi - (hi - lo) / 3.0];
        [lo, hi] = if distance(a) < distance(b) { [lo, b] } else { [a, hi] };
    }
    lo
}

fn is_covered(result: &Intersection, target: V4) -> bool {
    let solution = target.0.map(exact);
    let on_curve = |curve: &IntersectionCurve| {
        let mut splines = curve.segments().iter().map(|segment| segment.curve());
        splines.any(|own| are_within(&curve_point(own, nearest(own, target)), &solution, curve.error_bound()))
    };
    result.curves().iter().any(on_curve)
        || result.points().iter().any(|own| are_within(&own.position().map(exact), &solution, own.error_bound()))
        || result.overlaps().iter().any(|overlap| overlap.bounds().contains(target.xyz()))
}

fn check_parameters(curve: &IntersectionCurve) {
    for segment in curve.segments() {
        let (model, on_a) = (segment.curve(), segment.on_a().unwrap());
        let breaks = model.breaks();
        for t in breaks.windows(2).flat_map(|pair| [pair[0], 0.5 * (pair[0] + pair[1])]) {
            let on_surface: [Exact; 4] = curve_point(on_a, t).map(|parameter| parameter / exact(8.0));
            assert!(are_within(&on_surface, &curve_point(model, t), curve.error_bound()));
        }
    }
}

/// Assembles, and checks solutions that are as far from their spans and spots as they may be.
fn assembled(network: Network) -> Intersection {
    let spans = network.paths.iter().flat_map(|path| &path.spans);
    let on_spans =
        spans.flat_map(|span| [-1.0, 0.0, 1.0].map(|t| (rounded(&bezier_point(&span.model.0, t)), span.error.get())));
    let balls: Vec<_> = on_spans.chain(network.spots.iter().map(|spot| (spot.position, spot.radius.get()))).collect();
    let result = assemble(network, &JOINING);
    for (centre, radius) in balls {
        for direction in [point(0.0, 0.999), point(0.0, -0.999), point(0.999, 0.0), point(-0.999, 0.0)] {
            assert!(is_covered(&result, centre + direction * radius), "{centre:?} + {radius} {direction:?} is lost");
        }
    }
    result.curves().iter().filter(|curve| curve.guarantee() == Guarantee::Proved).for_each(check_parameters);
    result
}

/// The guarantee of the only item of a result, which is a curve.
fn one_curve(paths: Vec<Path>, spots: Vec<Spot>) -> Guarantee {
    let result = assembled(Network { paths, spots, ..Network::default() });
    assert_eq!((result.curves().len(), result.points().len()), (1, 0));
    result.curves()[0].guarantee()
}

fn base() -> Path {
    line(point(0.0, 0.0), point(1.0, 0.0), 1e-6)
}

#[test]
fn a_moved_end_is_paid_for() {
    let mut next = line(point(1.0, 1e-4), point(2.0, 0.0), 1e-5);
    next.spans[0].sources = [1, 0];
    assert_eq!(one_curve(vec![base(), next], vec![]), Guarantee::Contact);
}

#[test]
fn a_dropped_repeat_is_paid_for() {
    let mut repeat = path(vec![span(point(0.2, 1e-4), point(0.7, 1e-4), 2e-4, 1e-4)]);
    (repeat.spans[0].may_repeat, repeat.part) = (true, 1);
    assert_eq!(one_curve(vec![base(), repeat], vec![]), Guarantee::Contact);
}

#[test]
fn a_path_that_only_starts_as_a_repeat_is_kept() {
    let mut rival = path(vec![span(point(0.2, 0.0), point(0.7, 0.0), 0.0, 1e-6)]);
    (rival.spans[0].may_repeat, rival.part) = (true, 1);
    // It crosses the other in its middle, and is far from it on both sides.
    (rival.spans[0].model.0[2][1], rival.spans[0].model.0[5][1]) = (0.1, -0.1);
    let far = rounded(&bezier_point(&rival.spans[0].model.0, -0.5));
    let result = assemble(Network { paths: vec![base(), rival], ..Network::default() }, &JOINING);
    assert!(is_covered(&result, far) && result.curves().iter().all(|curve| curve.error_bound() < 1e-3));
}

#[test]
fn an_absorbed_crumb_is_paid_for() {
    let crumb = line(point(1.0, 1e-4), point(1.0, 2e-4), 1e-4);
    assert_eq!(one_curve(vec![base(), crumb], vec![]), Guarantee::Contact);
}

#[test]
fn absorbed_spots_are_paid_for() {
    for x in [0.5, 1.0] {
        for y in [1e-4, 4e-4] {
            assert_eq!(one_curve(vec![base()], vec![spot(point(x, y), 2e-4)]), Guarantee::Contact);
        }
    }
    let spots = vec![spot(point(0.0, 0.0), 1e-4), spot(point(0.0, 3e-4), 1e-4)];
    assert_eq!(assembled(Network { spots, ..Network::default() }).points().len(), 1);
}

#[test]
fn an_overlap_takes_in_what_it_absorbs() {
    let overlap = || Patch { bounds: base().bounds(), gap: Bound::counted(1e-12), boundary: vec![base()] };
    let mut repeat = line(point(0.2, 3e-4), point(0.7, 3e-4), 1e-4);
    repeat.spans[0].may_repeat = true;
    for (paths, spots) in [(vec![repeat], vec![]), (vec![], vec![spot(point(0.5, 5e-4), 1e-4)])] {
        let result = assembled(Network { paths, spots, overlaps: vec![overlap()], ..Network::default() });
        assert!(result.curves().is_empty() && result.points().is_empty());
    }
}

#[test]
fn welds_are_paid_for_in_space_and_in_the_parameters() {
    let first = span(point(0.0, 0.0), point(1.0, 0.0), 0.01, 1e-9);
    let mut apart = span(point(1.0, 1e-4), point(2.0, 0.0), 0.01, 1e-9);
    apart.has_parameters = [false; 2];
    let spans = vec![Span { has_parameters: [false; 2], ..first }, apart];
    let result = assemble(Network { paths: vec![path(spans)], ..Network::default() }, &JOINING);
    assert!(result.curves()[0].segments().len() == 1 && is_covered(&result, point(1.0, 1e-4)));

    // The second span is off the surface by its whole error, and the weld moves it further off.
    let mut second = span(point(1.0, 0.0), point(2.0, 0.0), 0.01, 1e-4);
    (1..8).for_each(|i| second.params.0[i][1] += 8.0 * 0.999e-4);
    second.params.0[0][1] -= 8.0 * 0.999e-4;
    let (on_surface, moved) = (second.params.0[0] * 0.125, (first.params.end(1) - second.params.end(0)).length() / 8.0);
    let result = assembled(Network { paths: vec![path(vec![first, second])], ..Network::default() });
    assert!(is_covered(&result, on_surface) && result.curves()[0].error_bound() >= 1e-4 + moved);
}

#[test]
fn straightening_is_paid_for() {
    let bent = span(point(0.0, 0.0), point(1.0, 0.0), 4e-7, 1e-12);
    let result = assembled(Network { paths: vec![path(vec![bent])], ..Network::default() });
    assert_eq!(result.curves()[0].segments()[0].curve().degree(), 1);
    assert_eq!(result.curves()[0].guarantee(), Guarantee::Proved);
}

#[test]
fn straightening_the_parameters_is_paid_for() {
    // On a surface whose lines of constant v are bent, a straight curve has bent parameters.
    let [straight, bent] = [0.0, 4e-7].map(|bulge| span(point(0.0, 0.0), point(1.0, 0.0), bulge, 1e-12));
    let result = assemble(
        Network { paths: vec![path(vec![Span { params: bent.params, ..straight }])], ..Network::default() },
        &JOINING,
    );
    assert!(result.curves()[0].segments()[0].curve().degree() == 1 && result.curves()[0].error_bound() >= 4e-7);
}

#[test]
fn parameters_are_not_welded_beyond_the_known_speeds() {
    let unknown = |from: f64| Span {
        speeds: V4::ZERO,
        margin: V4::ZERO,
        ..span(point(from, 0.0), point(from + 1.0, 0.0), 0.01, 1e-9)
    };
    let mut spans = vec![unknown(0.0), unknown(1.0)];
    spans[1].params.0[0][1] += 1e-12;
    let result = assemble(Network { paths: vec![path(spans)], ..Network::default() }, &JOINING);
    assert_eq!(result.curves()[0].segments().len(), 2);
}

#[test]
fn a_curve_beyond_the_tolerance_is_not_proved() {
    assert_eq!(one_curve(vec![line(point(0.0, 0.0), point(1.0, 0.0), 1.1e-3)], vec![]), Guarantee::Contact);
}

#[test]
fn a_span_is_widened_only_where_its_speeds_are_known() {
    let mut span = base().spans.remove(0);
    assert!(span.widen(V4::unit(1) * 0.08) && span.error.get() >= 0.01 + 1e-6);
    assert!(!span.clone().widen(V4::unit(1) * 0.11) && !span.widen(V4::splat(f64::NAN)));
}

#[test]
fn a_cut_is_paid_for() {
    let mut random = Random(1);
    for _ in 0..10 {
        let whole = span(random.vector().truncated(), random.vector().truncated(), 0.3, 0.0);
        let part = whole.part([-0.25, 0.5]);
        let points = [bezier_point(&whole.model.0, 0.125), bezier_point(&part.model.0, 0.0)];
        assert!(!part.is_arc && are_within(&points[0], &points[1], part.error.get()));
    }
}

/// A proved curve without any error, on random control points.
fn exact_curve(degree: usize, knots: Vec<f64>, random: &mut Random) -> Intersection {
    let points: Vec<_> =
        (degree + 1..knots.len()).map(|i| [i as f64 + 0.3 * random.signed(), random.signed()]).collect();
    let curve =
        NurbsCurve::new(degree, knots.clone(), points.iter().map(|&[x, y]| [x, y, 0.0]).collect(), None).unwrap();
    let on_a = NurbsCurve::planar(degree, knots, points.iter().map(|p| p.map(|x| 8.0 * x)).collect(), None).ok();
    let curve = parts::IntersectionCurve {
        kind: CurveKind::Transversal,
        claim: Claim::proved(Bound::ZERO, 0.0).unwrap(),
        closed: false,
        ends: [None; 2],
        segments: vec![parts::Segment { a_index: 0, b_index: 0, curve, on_a, on_b: None }.into()],
    };
    parts::Intersection { curves: vec![curve.into()], ..parts::Intersection::new(1e-3) }.into()
}

#[test]
fn importing_pays_for_the_model_curve_and_proves_only_parameters_that_it_keeps() {
    let mut random = Random(2);
    let cases = [
        (1, vec![0.0, 0.0, 0.5, 1.0, 1.0], true),
        (7, [&[0.0; 8][..], &[0.5; 7], &[1.0; 8]].concat(), true),
        (7, [&[0.0; 8][..], &[0.5], &[1.0; 8]].concat(), false),
        (3, vec![-0.9, -0.7, -0.1, 0.0, 0.5, 1.0, 1.1, 1.3, 1.7], false),
    ];
    for (degree, knots, keeps) in cases {
        let original = exact_curve(degree, knots, &mut random);
        let segment = &original.curves()[0].segments()[0];
        let network = import(original.clone(), &mut Intersection::empty(1e-3));
        for (span, middle) in network.paths[0].spans.iter().zip([0.25, 0.75]) {
            for t in [-1.0, -0.5, 0.25, 1.0] {
                let truth = curve_point(segment.curve(), middle + 0.25 * t);
                assert!(are_within(&bezier_point(&span.model.0, t), &truth, span.error.get()));
            }
        }
        // At so fine a tolerance no line passes for straight by its control points.
        let result = assemble(network, &Joining { tolerance: 1e-12, gap: 0.0, reach: 0.0, ..JOINING });
        let curve = &result.curves()[0];
        assert_eq!(curve.guarantee() == Guarantee::Proved, keeps);
        let parameters = [&curve.segments()[0], segment].map(|own| own.on_a().unwrap().control_points());
        assert!(!keeps || parameters[0] == parameters[1]);
    }
}

#[test]
fn a_proved_line_is_not_raised_to_the_degree_of_its_neighbour() {
    let first = Span { is_line: true, ..span(point(0.0, 0.0), point(1.0, 0.0), 0.0, 1e-9) };
    let spans = vec![first, span(point(1.0, 0.0), point(2.0, 0.0), 0.01, 1e-9)];
    let result = assembled(Network { paths: vec![path(spans)], ..Network::default() });
    let degrees: Vec<_> = result.curves()[0].segments().iter().map(|segment| segment.curve().degree()).collect();
    assert_eq!(degrees, [1, 7]);
}

#[test]
fn unresolved_boxes_survive_merging() {
    let boxes = [0.0, 0.15, 3.0].map(|x| Aabb { lo: point(x, 0.0), hi: point(x + 0.2, 0.1) });
    let unresolved = boxes.map(|bounds| (bounds, certisect_geometry::Reason::Precision)).to_vec();
    let result = assemble(Network { unresolved, ..Network::default() }, &JOINING);
    assert_eq!(result.unresolved().len(), 2);
    for bounds in boxes {
        assert!(result.unresolved().iter().any(|region| Aabb::from(region.bounds()).contains(bounds)));
    }
}

#[test]
fn a_path_that_is_cut_between_two_spans_is_no_longer_proved() {
    let ends = [0.0, 1.0, 2.0].map(|x| point(x, 0.0));
    let whole = path(vec![span(ends[0], ends[1], 0.0, 1e-6), span(ends[1], ends[2], 0.0, 1e-6)]);
    for part in whole.cut(Foot { span: 0, t: 1.0, distance: Bound::ZERO }) {
        assert_eq!(one_curve(vec![part.unwrap()], vec![]), Guarantee::Contact);
    }
}

#[test]
fn parts_feet_and_balls_of_a_span_far_from_zero_hold_its_solutions() {
    for error in [0.0, 1e-3] {
        let span = span(point(1e6, 0.1), point(1e6 + 0.7, 0.1), 0.0, error);
        let (part, (centre, radius)) = (span.part([0.3, 1.0]), span.ball());
        let [mut cut, mut end] = [0.3, 1.0].map(|t| bezier_point(&span.model.0, t));
        cut[1] += exact(error);
        end[0] += exact(error);
        assert!(are_within(&cut, &part.model.end(0).0.map(exact), part.error.get()));
        assert!(are_within(&end, &centre.0.map(exact), radius.get()));
        let apart = span.distance_to([0.3, 1.0], &part, |_| from_fn(|i| i as f64 / 3.5 - 1.0));
        assert!(are_within(&bezier_point(&span.model.0, 0.3), &part.model.end(0).0.map(exact), apart.get()));
        let target = span.model.jet(0.3).0;
        let foot = span.foot(target);
        assert!(are_within(&bezier_point(&span.model.0, foot.t), &target.0.map(exact), foot.distance.get()));
    }
}
