//! Boxes against exact rationals, and trees and components against trying every pair.

use certisect_exact::{Random, assert_holds, assert_within, exact};
use certisect_interval::counted::V4;
use certisect_space::{Aabb, Region, Tree, components};

#[test]
fn boxes_are_rounded_the_right_way() {
    let mut random = Random(1);
    for _ in 0..200 {
        let size = random.pick(&[1.0, 1e-9, 1e-14]);
        let region = Region { centre: random.vector(), radius: (random.vector().abs() + V4::ONE) * size };
        let (centre, radius, unit) = (exact(region.centre[0]), exact(region.radius[0]), random.vector());
        let (outer, inner) = (region.outer(), region.inner(V4::splat(0.25 * size)));
        assert_holds(outer, 0, &(&centre - &radius));
        assert_holds(outer, 0, &(&centre + &radius));
        assert!(exact(inner.lo[0]) - exact(0.25 * size) >= &centre - &radius);
        assert!(exact(inner.hi[0]) + exact(0.25 * size) <= &centre + &radius);
        assert_holds(region.part(unit, unit), 0, &(centre + radius * exact(unit[0])));
        let again = outer.region();
        for side in [outer.lo, outer.hi] {
            assert_within(exact(side[0]) - exact(again.centre[0]), again.radius[0]);
        }
    }
}

fn scattered(random: &mut Random, count: usize) -> Vec<Aabb> {
    (0..count).map(|_| Aabb::ball(random.vector().truncated(), 0.2 * random.signed().abs())).collect()
}

#[test]
fn trees_find_the_boxes_that_meet() {
    let mut random = Random(2);
    for (rows, columns) in [(0, 0), (1, 1), (1, 7), (30, 20)] {
        let (a, b) = (scattered(&mut random, rows * columns), scattered(&mut random, 600));
        let (grid, tree) = (Tree::grid([rows, columns], |item| a[item]), Tree::new(&b));
        let mut found = Vec::new();
        for branch in grid.branches(&tree, 4) {
            grid.pairs(
                &tree,
                branch,
                |a, b| a.meets(*b),
                |i, j| {
                    found.push((i, j));
                    true
                },
            );
        }
        found.sort_unstable();
        let by_one =
            a.iter().enumerate().flat_map(|(i, own)| tree.select(|b| own.meets(*b)).into_iter().map(move |j| (i, j)));
        let all = (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))).filter(|&(i, j)| a[i].meets(b[j]));
        assert!(all.clone().eq(found) && all.eq(by_one));
    }
}

#[test]
fn components_are_connected_and_apart() {
    let boxes = scattered(&mut Random(3), 150);
    let shadows: Vec<_> = boxes.iter().map(|bounds| bounds.shadow()).collect();
    let groups = components(&shadows, || true, |i, j| boxes[i].meets(boxes[j]));
    assert!(groups.len() > 5 && groups.iter().any(|group| group.len() > 5));
    for group in groups {
        let mut reached = vec![group[0]];
        while let Some(next) =
            (0..boxes.len()).find(|j| !reached.contains(j) && reached.iter().any(|&i| boxes[i].meets(boxes[*j])))
        {
            reached.push(next);
        }
        reached.sort_unstable();
        assert_eq!(reached, group);
    }
}
