use certisect_exact::{Random, are_within, assert_within, bezier_point, exact, rounded};
use certisect_interval::counted::V4;

use crate::findings::Findings;
use crate::fit::Fitter;
use crate::gap::band::{BandOutcome, band_link};
use crate::proof::band::tests::link_along;
use crate::proof::certify::tests::on_chain;
use crate::proof::chain::Chain;
use crate::proof::leg::Leg;
use crate::proof::node::{Mark, Node, Origin};
use crate::proof::strand::tests::{coordinate, line};
use crate::proof::system::tests::scene::Scene;

/// The arc leaves through the wall v = 1 at u = 0.3, with the slope `slant`.
fn leaving(angle: f64, slant: f64) -> Scene {
    Scene::graph(|u, v| angle * (v - 1.0 - slant * (u - 0.3) * (1.0 + 0.1 * u)))
}

#[test]
fn a_trimmed_end_is_within_its_error_of_where_the_arc_leaves() {
    for (angle, slant) in [(1.0, 0.7), (1.0, 1e-3), (0.7, 1e-5), (1e-5, 0.3), (1e-5, 1e-2)] {
        let scene = leaving(angle, slant);
        on_chain(&scene, 1e-6, |fitter, chain| {
            let (mut paths, mut findings) = (Vec::new(), Findings::default());
            let stretch = fitter.clip(chain, &fitter.legs(chain, 0), &mut findings).unwrap().remove(0);
            let nodes = [stretch.legs[0].from.x, stretch.legs[stretch.legs.len() - 1].to.x];
            let end = nodes.iter().position(|x| x[1] == 1.0).expect("an end on the wall");
            let truth = scene.solution(nodes[end].0.map(exact), 1);
            (0..4).for_each(|k| assert_within(&truth[k] - exact(nodes[end][k]), stretch.ends[end].error[k]));

            fitter.chain(chain, &mut paths, &mut findings);
            let span = paths[0].end_span(end);
            let point = bezier_point(&span.model.0, [-1.0, 1.0][end]);
            assert!(span.is_arc && are_within(&scene.positions(&truth)[0], &point, span.error.get()));
        });
    }
}

/// Runs `test` on the arc v + warp v² = 0.3 u² as a chain of boxes, and as bands before, across and after its turn.
fn on_parabola(warp: f64, test: impl Fn(&Scene, &mut Fitter, &Chain)) {
    let scene = Scene::graph(|u, v| 0.01 * (v + warp * v * v - 0.3 * u * u));
    on_chain(&scene, 1e-3, |fitter, chain| {
        test(&scene, fitter, chain);
        // Truncation is then the whole error of a band.
        fitter.limits.rounding = 1e-7;
        let links = [-0.7, -0.05, 0.3].map(|u| {
            let x = rounded(&scene.solution([u, 0.0, u / 1.7, 0.0].map(exact), 0));
            let tangent = fitter.system.jet(x, false).unit(V4([1.7, 1.02 * u, 1.0, 0.6 * u]));
            let from = Origin::Node(Node(Mark { x, tangent, error: V4::splat(1e-16) }));
            match band_link(fitter.system, &fitter.limits, &from, [1e-3, 0.1 + warp], &mut fitter.work) {
                BandOutcome::Link(link, _) => *link,
                _ => panic!("no band"),
            }
        });
        test(&scene, fitter, &Chain { links: links.into(), is_closed: false, stops: Default::default() });
    });
}

#[test]
fn a_point_is_within_its_distance_of_the_solution_in_its_slice() {
    on_parabola(0.5, |scene, fitter, chain| {
        for leg in fitter.legs(chain, 0).iter().take(4) {
            let link = &chain.links[leg.link];
            let on_arc = fitter.cut(link, leg, 0.99).unwrap().x;
            let beside = |step: f64| on_arc + V4::unit(link.lead ^ 1) * step;
            for x in [on_arc, beside(1e-7)] {
                let (truth, distance) = (scene.solution(x.0.map(exact), link.lead), fitter.distance_at(link, leg, x));
                (0..4).for_each(|k| assert_within(&truth[k] - exact(x[k]), distance[k]));
            }
            assert!(fitter.distance_at(link, leg, beside(99.0)).largest() > 98.0);
        }
    });
}

#[test]
fn only_an_arc_that_keeps_moving_outwards_has_a_leverage() {
    const UPPER_WALL_OF_V: u8 = 1 << 3;
    on_parabola(0.0, |_, fitter, chain| {
        let mut found = 0;
        for leg in fitter.legs(chain, 0).into_iter().flat_map(|leg| [leg, leg.reversed()]) {
            let Some(leverage) = fitter.leverage(&chain.links[leg.link], &leg, UPPER_WALL_OF_V, V4::ZERO) else {
                continue;
            };
            let [from, to] = [leg.from.x[0], leg.to.x[0]];
            assert!(from * to > 0.0 && to.abs() > from.abs(), "{from} to {to}");
            assert!(leverage[1][0] >= 0.999 / (0.6 * from.abs()));
            found += 1;
        }
        assert!(found > 0);
    });
}

#[test]
fn distances_and_leverages_hold_for_every_arc_that_a_band_stands_for() {
    Scene::over_level(0.0, |_, v| v).fit(1e-6, |fitter| {
        // The far values of t round coarsely. The arc's s is 0.3 t + 0.01 t¹⁰.
        let strand = line(V4::unit(3) * 1e6, V4([0.5, 0.25, 0.3, 0.3]), V4::unit(2) * 0.01);
        let (link, mut random) = (link_along(strand.clone()), Random(1));
        let leg = Leg::of(0, &link, V4::ZERO);
        for t in [0; 4].map(|_| 0.75 * random.signed()) {
            let x = strand.point(t);
            assert_within(coordinate(&strand, 3, t) - exact(x[3]), fitter.distance_at(&link, &leg, x)[3]);
        }
        let leverage = fitter.leverage(&link, &leg, 1 << 3, V4::ZERO).unwrap();
        assert_within((exact(0.3) + exact(0.1) * exact(0.75).pow(9)) / exact(0.25), leverage[1][2]);
    });
}
