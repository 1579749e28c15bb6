use certisect_exact::{are_within, exact};
use certisect_interval::counted::V4;

use crate::findings::Findings;
use crate::proof::assembly_tests::span;
use crate::proof::certify::tests::on_chain;
use crate::proof::clip::StretchEnd;
use crate::proof::system::tests::scene::{Scene, Shape};

#[test]
fn a_path_reaches_the_rim_of_an_uncertain_end() {
    let scene = Scene::graph(|u, v| v - 0.2 * u);
    on_chain(&scene, 1e-6, |fitter, chain| {
        let mut stretch = fitter.clip(chain, &fitter.legs(chain, 0), &mut Findings::default()).unwrap().remove(0);
        for (error, loose) in [(1e-11, false), (1e-2, false), (0.0, true)] {
            stretch.ends[0] = StretchEnd { loose, error: V4::unit(1) * error };
            let (path, mut x) = (fitter.path(chain, &stretch).unwrap(), stretch.legs[0].from.x.0.map(exact));
            x[1] += exact(error);
            let span = &path.spans[0];
            assert!(are_within(&scene.positions(&x)[0], &span.model.end(0).0.map(exact), span.error.get()));
            assert!(span.is_arc != loose && path.is_whole != loose);
        }
    });
}

#[test]
fn an_end_beyond_the_margin_adds_to_the_error_that_a_span_has() {
    let scene = Scene(Shape::quadratic(|u, v| [u / 8.0, v / 8.0, 0.0]), Shape::level(0.0));
    scene.fit(1e-6, |fitter| {
        let mut span = span(V4::ZERO, V4::unit(0) * 0.03125, 0.0, 1e-3);
        fitter.widen_far(&mut span, 1, V4::unit(0) * 0.25).unwrap();
        let mut solution = scene.positions(&[0.5, 0.0, 0.0, 0.0].map(exact)).remove(0);
        solution[0] += exact(1e-3);
        assert!(are_within(&solution, &span.model.end(1).0.map(exact), span.error.get()));
    });
}
