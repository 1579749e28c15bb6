use certisect_exact::{assert_within, exact};
use certisect_interval::counted::V4;

use crate::proof::band::tests::link_along;
use crate::proof::chain::Chain;
use crate::proof::leg::Leg;
use crate::proof::strand::Side;
use crate::proof::strand::tests::{coordinate, line};
use crate::proof::system::tests::scene::Scene;

#[test]
fn every_arc_that_a_band_stands_for_is_on_the_side_of_its_leg() {
    // The first strand crosses the wall v = 1, and the second stays within twice its error of it.
    for (v, slope, count) in [(1.0, 0.25, 3), (0.9988, 0.0009, 1)] {
        let both = |u: f64, v: f64| V4([u, v, u / 1.7, v / 1.7]);
        let strand = line(both(0.0, v), both(0.5, slope), V4::unit(1) * 1e-3);
        let chain = Chain { links: vec![link_along(strand.clone())], is_closed: false, stops: Default::default() };
        Scene::graph(|x, y| y - v - 2.0 * slope * x).fit(1e-6, |fitter| {
            let (leg, mut sided) = (Leg::of(0, &chain.links[0], V4::ZERO), Vec::new());
            fitter.sort(&chain, leg, V4::ZERO, (f64::INFINITY, 0, &mut 9), &mut sided).unwrap();
            assert_eq!(sided.len(), count);
            for (leg, side) in sided {
                for (end, rim) in [(leg.from, -1e-3), (leg.from, 1e-3), (leg.to, -1e-3), (leg.to, 1e-3)] {
                    let beyond = coordinate(&strand, 1, 2.0 * end.x[0]) + exact(rim) - exact(1.0);
                    match side {
                        Side::Inside => assert!(beyond < exact(0.0)),
                        Side::Outside => assert!(beyond > exact(0.0)),
                        Side::Hugging => assert_within(beyond, leg.band[1]),
                    }
                }
            }
        });
    }
}
