use certisect_exact::{assert_holds, exact};
use certisect_interval::counted::V4;
use certisect_space::Aabb;

use crate::proof::edge::abutment;
use crate::proof::system::tests::scene::Scene;
use crate::proof::tile::{Rect, Tile};

#[test]
fn an_abutment_holds_the_whole_strip_that_two_pieces_share() {
    // The pieces v <= 0.1 and t >= 0.1 - depth are in one plane, where t is v + error.
    let scene = Scene::over_level(0.0, |_, _| 0.0);
    let cases = [(5e-4, 0.0, Some(true)), (-5e-3, 1e-2, Some(true)), (-2e-3, 0.0, Some(false)), (0.05, 0.0, None)];
    for (depth, error, is_contact) in cases {
        let mut chart = scene.chart(V4::ZERO);
        chart.lifts[1].widen(error);
        let rect = Rect::of(&chart, Aabb::around(V4::unit(1) * 0.1, V4::splat(0.1))).unwrap();
        let (tile, far) = (Tile::new(&chart, rect, Aabb::around(V4::ZERO, V4::ONE), 1e-3).unwrap(), 0.1 - depth);
        let outcome = abutment((&scene.system(), &chart, &tile), [(1, 3, 0.1), (1, 6, far)], 1e-3, (2.0, 2.0));
        assert_eq!(outcome.as_ref().map(Result::is_ok), is_contact, "{depth}");
        if let Some(Ok(shared)) = outcome {
            for v in [exact(0.1), exact(far) - exact(error)] {
                assert_holds(shared.trail.strand().bounds([0.0; 2]), 1, &v);
            }
        }
    }
}
