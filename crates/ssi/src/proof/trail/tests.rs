use certisect_exact::{assert_holds, assert_within, exact};
use certisect_geometry::CurveKind;
use certisect_interval::counted::V4;
use certisect_taylor::Univariate;

use crate::findings::Findings;
use crate::proof::slices::{Root, Slices, Window};
use crate::proof::strand::tests::coordinate;
use crate::proof::system::tests::scene::{Scene, Shape};
use crate::proof::trail::Trail;

#[test]
fn trails_in_a_valley_hold_the_arcs_on_both_sides() {
    let scene = Scene::over_level(0.0, |_, v| v * v - 1.0 / 1024.0);
    let (system, chart) = (scene.system(), scene.chart(V4::ZERO));
    let (window, reach) = Window::around(&chart, [0.0; 2], [0.5, 0.25], 1, 2.0).unwrap();
    let slices = Slices::new(&window.view(&chart.gap));
    let cluster = slices.cluster(2, reach).unwrap();
    let beside = Trail::beside_floor(&system, &window, (&cluster, &slices), Univariate::constant(0.2, 15));
    for trail in [Trail::of_floor(&system, &window, &cluster), beside].map(Option::unwrap) {
        for (lane, v) in [(1, -0.03125), (1, 0.03125), (3, -0.03125), (3, 0.03125)] {
            assert_holds(trail.strand.bounds([0.0; 2]), lane, &exact(v));
        }
        assert_within(coordinate(&trail.strand, 1, 0.0).pow(2) - exact(1.0 / 1024.0), chart.residual(trail.height)[2]);
        assert!(trail.node(0.0).is_none());
    }
}

#[test]
fn a_node_of_a_root_holds_its_solution_far_from_zero() {
    let scene = Scene::over_level(1e6, |_, v| v - 1.0 / 1024.0);
    let chart = scene.chart(V4::splat(1e6));
    let (window, _) = Window::around(&chart, [0.0; 2], [0.5, 0.25], 1, 2.0).unwrap();
    let graph = Univariate::constant(0.0, 15).widened(1e-3 / window.unit_across());
    let trail = Trail::of_root(&scene.system(), &window, &Root { graph, clearance: 1.0, residual: 1e-3, slope: 0.1 });
    for t in [-0.7, 0.3] {
        let node = trail.node(t).unwrap();
        assert_within(coordinate(&trail.strand, 0, t) - exact(node.x[0]), node.error[0]);
        assert_within(exact(1e6) + exact(1.0 / 1024.0) - exact(node.x[1]), node.error[1]);
    }
}

#[test]
fn a_contact_beyond_a_piece_has_the_gap_between_the_edges() {
    // The two squares are side by side in one plane. Only their formulas meet.
    let apart = 2f64.powi(-20);
    let scene = Scene(Shape::level(0.0), Shape::quadratic(|s, t| [s + 2.0 + apart, t, 0.0]));
    let chart = scene.chart(V4([1.0, 0.0, -1.0, 0.0]));
    let (window, _) = Window::around(&chart, [0.0; 2], [0.25, 0.5], 0, 2.0).unwrap();
    scene.fit(1e-3, |fitter| {
        let trail = Trail::new(fitter.system, &window, &Univariate::constant(0.0, 15), chart.gap.norm());
        let (kind, enough, mut paths) = (CurveKind::Transversal, V4::splat(1e-12), Vec::new());
        let contact = trail.contact((fitter.system, &chart), [-0.5, 0.5], kind, enough, &mut fitter.work);
        fitter.contact(&contact, &mut paths, &mut Findings::default());
        paths[0].spans.iter().for_each(|span| assert_within(exact(apart), span.gap.get()));
    });
}
