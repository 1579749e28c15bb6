use super::Region;
use crate::numeric::V4;
use crate::numeric::exact::{Random, assert_holds, assert_within, exact};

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
