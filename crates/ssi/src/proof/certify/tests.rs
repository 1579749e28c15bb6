use certisect_exact::{Polynomial, Random, are_within, assert_within, bezier_point, exact, rounded};
use certisect_geometry::NurbsSurface;
use certisect_interval::counted::V4;
use certisect_taylor::Univariate;

use crate::findings::Findings;
use crate::fit::Fitter;
use crate::guess::hermite::NODES;
use crate::limits::Limits;
use crate::proof::bezier::Bezier;
use crate::proof::certify::Draft;
use crate::proof::chain::Chain;
use crate::proof::chain::tests::{link, node, parabola};
use crate::proof::leg::Leg;
use crate::proof::span::Span;
use crate::proof::strand::tests::coordinate;
use crate::proof::strand::{Strand, excess_over};
use crate::proof::system::tests::scene::{Scene, Shape, tube_period};
use crate::search::search;

/// Runs `test` on the only chain of a scene.
pub(crate) fn on_chain(scene: &Scene, tolerance: f64, test: impl FnOnce(&mut Fitter, &Chain)) {
    let (system, settings) = (scene.system(), Scene::settings(tolerance));
    let limits = Limits::new(&settings, system.size);
    let (chains, ..) = search(&system, limits, &settings, &[certisect_space::Aabb::EVERYTHING]);
    test(&mut Fitter::new(&system, limits, &settings), &chains[0]);
}

fn check_surfaces(scene: &Scene, span: &Span, t: f64) {
    for position in scene.positions(&bezier_point(&span.params.0, t)) {
        assert!(are_within(&position, &bezier_point(&span.model.0, t), span.error.get()), "a surface at {t}");
    }
}

/// Whether the solution with the same unknown `lead` as `x` is within the span's bound of its point at `t`.
fn is_near_arc(scene: &Scene, span: &Span, t: f64, x: V4, lead: usize) -> bool {
    let solution = scene.solution(x.0.map(exact), lead);
    are_within(&scene.positions(&solution)[0], &bezier_point(&span.model.0, t), span.error.get())
}

#[test]
fn fitted_spans_are_within_their_bounds_of_the_surfaces_and_the_arc() {
    let mut random = Random(1);
    let shallow = Scene::graph(|u, v| 1e-7 * (v - 0.3 * u * u - 0.3 * u * v));
    for scene in Scene::crossings(&mut random).into_iter().map(|(scene, _)| scene).chain([shallow]) {
        for tolerance in [1e-4, 1e-10] {
            on_chain(&scene, tolerance, |fitter, chain| {
                let (mut paths, mut findings) = (Vec::new(), Findings::default());
                fitter.chain(chain, &mut paths, &mut findings);
                assert!(findings.unresolved.is_empty());
                let spans = &paths[0].spans;
                for span in spans.iter().step_by(spans.len().div_ceil(3)) {
                    let t = random.pick(&[-0.75, 0.0, 0.75]);
                    let x = rounded(&bezier_point(&span.params.0, t));
                    check_surfaces(&scene, span, t);
                    assert!(is_near_arc(&scene, span, t, x, fitter.system.jet(x, false).pivot().lead));
                }
            });
        }
    }
}

/// A poor guess: straight from `from` to `to` in the unknowns, and `lift` off the first surface in space.
fn straight(fitter: &mut Fitter, [from, to]: [V4; 2], lift: V4) -> Draft {
    let piece = fitter.system.locate(from);
    let samples = NODES.map(|t| {
        let x = from + (to - from) * (0.5 + 0.5 * t);
        let mut sample = fitter.sample(&fitter.system.jet_on(piece, x, false), x, (to - from) * 0.5);
        sample.position += lift;
        sample
    });
    fitter.draft(piece, samples, V4::splat(1e-12), None).unwrap()
}

#[test]
fn each_way_in_which_a_guess_can_be_wrong_is_paid_for() {
    // The arc is the line v = 0.2 u, and is ten times as far from a point as the other surface is.
    let scene = Scene::graph(|u, v| 0.1 * (v - 0.2 * u));
    on_chain(&scene, 1e-6, |fitter, chain| {
        let legs = fitter.legs(chain, 0);
        let leg = legs.iter().find(|leg| leg.from.x[0].abs() < 1.0).unwrap();
        let link = &chain.links[leg.link];
        let [from, to] = [0.3, 0.6].map(|fraction| fitter.cut(link, leg, fraction).unwrap());
        let (legs, level, ends) = ([Leg { from, to, ..*leg }], V4::unit(link.lead), [from.x, to.x]);
        let (sideways, short) = (V4([0.0, 1e-4, 0.0, 1e-4 / 1.7]), (to.x - from.x) * 1e-3);
        // Only the second surface is off, and not along the lead.
        let slid = V4::unit(3) * 1e-4;
        let guesses = [
            (ends, V4::unit(2) * 1e-4),
            (ends.map(|x| x + sideways), V4::ZERO),
            (ends.map(|x| x + slid), V4::ZERO),
            ([from.x + short, to.x], V4::ZERO),
            ([from.x, to.x - short], V4::ZERO),
        ];
        for (guess, lift) in guesses {
            let draft = straight(fitter, guess, lift);
            let distance = fitter.distance_to_arc(chain, &legs, &draft, level).unwrap();
            let span = fitter.span(&draft, distance).unwrap();
            for (t, x) in [(-1.0, from.x), (1.0, to.x)] {
                check_surfaces(&scene, &span, t);
                assert!(is_near_arc(&scene, &span, t, x, link.lead) && span.error.get() < 1e-2);
            }
        }
        // A guess that runs on past an end has points that are only near the arc's continuation.
        for (guess, t, end) in [([from.x - short, to.x], -1.0, from.x), ([from.x, to.x + short], 1.0, to.x)] {
            let draft = straight(fitter, guess, V4::ZERO);
            let distance = fitter.distance_to_arc(chain, &legs, &draft, level).unwrap();
            assert!(is_near_arc(&scene, &fitter.span(&draft, distance).unwrap(), t, end, link.lead));
        }
        let outside = straight(fitter, ends.map(|x| x + (link.claim.hi - link.claim.lo) * V4::unit(1)), V4::ZERO);
        assert!(fitter.distance_to_arc(chain, &legs, &outside, level).is_none());
    });
}

#[test]
fn a_span_covers_all_that_its_strand_stands_for() {
    let scene = Scene(Shape::quadratic(|u, v| [u, v, 0.0]), Shape::quadratic(|s, t| [s, t, 0.0]));
    let (system, settings) = (scene.system(), Scene::settings(1e-6));
    let mut fitter = Fitter::new(&system, Limits::new(&settings, system.size), &settings);
    // No span has the degree of the first, and the second is wide.
    for (wiggle, width) in [(1e-3, 0.0), (0.0, 1e-3)] {
        let mut across = Univariate::constant(0.0, 15).widened(width);
        across.set(8, 0, wiggle);
        let along = Univariate::variable(0, 0.5, 15);
        let (strand, mut spans) =
            (Strand::new([0; 4], V4::ZERO, [along.clone(), across.clone(), along, across], 0), Vec::new());
        fitter.along_strand(&strand, [-1.0, 1.0], None, (1.0, V4::ZERO), &mut spans).unwrap();
        let [span] = &spans[..] else { panic!("one span is good enough") };
        for side in [-width, width] {
            assert!(are_within(&[0.0, side, 0.0].map(exact), &bezier_point(&span.model.0, 0.0), span.error.get()));
        }
    }
}

#[test]
fn straying_over_a_crease_is_paid_for() {
    // The first piece is in the other surface, and the second rises steeply from it.
    let points = [(-1.0, 0.0), (0.0, 0.0), (1.0, 9.0)].map(|(x, z)| vec![[x, -1.0, z], [x, 1.0, z]]).to_vec();
    let transposed = [0, 1].map(|j| points.iter().map(|row| row[j]).collect()).to_vec();
    let [long, short] = [vec![-1.0, -1.0, 0.0, 1.0, 1.0], vec![-1.0, -1.0, 1.0, 1.0]];
    let by_u = NurbsSurface::new([1, 1], [long.clone(), short.clone()], points, None).unwrap();
    let by_v = NurbsSurface::new([1, 1], [short, long], transposed, None).unwrap();
    let ends = [V4([-0.5, 0.1, -0.5, 0.1]), V4([1e-3, 0.2, 1e-3, 0.2])];
    for (scene, ends) in [
        (Scene(Shape::nurbs(by_u.clone()), Shape::level(0.0)), ends),
        (Scene(Shape::level(0.0), Shape::nurbs(by_u)), ends),
        (Scene(Shape::nurbs(by_v), Shape::level(0.0)), ends.map(|x| V4([x[1], x[0], x[2], x[3]]))),
    ] {
        scene.fit(1e-6, |fitter| {
            let draft = straight(fitter, ends, V4::ZERO);
            check_surfaces(&scene, &fitter.span(&draft, V4::ZERO).unwrap(), 1.0);
        });
    }
}

#[test]
fn the_excess_of_a_polynomial_over_a_limit_is_not_underestimated() {
    let mut random = Random(2);
    for _ in 0..30 {
        let (series, limit) = (random.series::<1, 20>(4, 0.7).as_guess(15), 0.5 * random.signed());
        let bound = excess_over(&series, limit, [-1.0, 1.0], 1e-9, random.pick(&[0, 20]));
        for t in (-8..=8).map(|k| f64::from(k) / 8.0) {
            assert!(Polynomial::of(&series).on_axis(&exact(t)) - exact(limit) <= exact(bound));
        }
    }
}

#[test]
fn a_draft_that_stops_short_reaches_the_rim_of_its_node_along_a_bend() {
    // The draft is exactly on the arc, which is level in the middle of its box.
    let scene = parabola();
    scene.fit(1e-6, |fitter| {
        for way in [-1.0, 1.0] {
            let [from, to] = [node(0.125 * way, 0.0), node(0.4375 * way, 0.015625)];
            let [from, to] = if way > 0.0 { [from, to] } else { [from.reversed(), to.reversed()] };
            let chain =
                Chain { links: vec![link(fitter.system, from, to)], is_closed: false, stops: Default::default() };
            let samples = NODES.map(|t| {
                let at = node((0.25 + 0.125 * t) * way, 0.0);
                fitter.sample(&fitter.system.jet(at.x, false), at.x, at.tangent * (0.125 * way / at.tangent[0]))
            });
            let (draft, legs) =
                (fitter.draft([0; 4], samples, V4::ZERO, None).unwrap(), [Leg::of(0, &chain.links[0], V4::ZERO)]);
            let distance = fitter.distance_to_arc(&chain, &legs, &draft, V4::unit(0)).unwrap();
            let (strand, rim) = (draft.strand(distance, 0), node(0.453125 * way, 0.0).x);
            for k in 0..4 {
                assert_within(exact(rim[k]) - coordinate(&strand, k, 1.0), strand.error[k]);
                let bare = draft.strand(V4::ZERO, 0);
                assert_within(&bezier_point(&draft.params.0, 0.75)[k] - coordinate(&bare, k, 0.75), bare.error[k]);
            }
        }
    });
}

#[test]
fn a_span_allows_for_its_parameters_being_rounded_again() {
    let (scene, x) = (Scene::over_level(1e6, |_, _| 0.0), V4::splat(1e6));
    scene.fit(1e-6, |fitter| {
        let draft = straight(fitter, [x, x], V4::ZERO);
        let span = fitter.span(&draft, V4::ZERO).unwrap();
        check_surfaces(&scene, &Span { params: Bezier([x.map(f64::next_up); 8]), ..span }, 0.0);
    });
}

#[test]
fn a_draft_on_a_seam_is_near_both_of_its_sides() {
    let scene = Scene(Shape::tube(0.5, 1e-6), Shape::level(1.0));
    scene.fit(1e-4, |fitter| {
        for last in [0.7, 0.7 + 1e-12] {
            let draft = straight(fitter, [V4([0.6, 0.9, 0.0, 0.0]), V4([last, 0.9, 0.0, 0.0])], V4::ZERO);
            let mut x = bezier_point(&draft.params.0, 1.0);
            x[0] -= tube_period();
            assert!(are_within(&scene.positions(&x)[0], &bezier_point(&draft.model.0, 1.0), draft.drift));
        }
    });
}
