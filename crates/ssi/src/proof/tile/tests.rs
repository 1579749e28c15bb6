use certisect_exact::{Polynomial, Random, assert_holds, exact};
use certisect_interval::counted::V4;
use certisect_space::Aabb;
use num_traits::Signed;

use crate::proof::system::tests::scene::Scene;
use crate::proof::tile::{Rect, Tile};

#[test]
fn a_tile_holds_its_box_and_is_dropped_only_if_the_surfaces_are_apart() {
    let (mut random, mut counts) = (Random(1), [0; 2]);
    let mut chart = Scene::over_level(0.0, |_, _| 0.0).chart(V4::splat(0.01));
    chart.lifts[1].widen(1e-3);
    for _ in 0..60 {
        chart.gap = random.series(2, 1.0).widened(random.pick(&[0.0, 0.2]));
        let (cell, gap) = (Aabb::around(random.vector() * 0.3, V4::splat(0.1)), random.pick(&[0.0, 0.2]));
        let (rect, member) = (Rect::of(&chart, cell).unwrap(), Polynomial::member(&chart.gap, &mut random));
        let tile = Tile::new(&chart, rect, Aabb::around(V4::ZERO, V4::ONE), gap);
        counts[usize::from(tile.is_ok())] += 1;
        for corner in [cell.lo, cell.hi] {
            let at = [0, 1].map(|k| (exact(corner[k]) - exact(chart.region.centre[k])) / exact(chart.region.radius[k]));
            assert!((0..2).all(|k| exact(rect.lo[k]) <= at[k] && at[k] <= exact(rect.hi[k])));
            let height = member.at([&at[0], &at[1]]);
            let Ok(tile) = &tile else {
                assert!(height.abs() > exact(gap));
                continue;
            };
            assert!(!tile.has_no_zero() || height * exact(tile.local.head()) > exact(0.0));
            // The true lift is t = v.
            [-1e-3, 1e-3].into_iter().for_each(|rim| assert_holds(tile.bounds, 3, &(exact(corner[1]) + exact(rim))));
        }
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}
