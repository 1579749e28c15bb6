use certisect_exact::{Random, assert_within, exact};
use certisect_interval::counted::V4;

use crate::proof::band::tests::link_along;
use crate::proof::leg::Leg;
use crate::proof::node::Mark;
use crate::proof::strand::tests::line;
use crate::proof::system::tests::scene::{Scene, Shape, tube_period};

#[test]
fn a_mark_keeps_its_solution_when_it_is_moved_across_a_seam() {
    let (scene, mut random) = (Scene(Shape::tube(0.5, 0.0), Shape::level(0.5)), Random(1));
    let (system, leg) = (scene.system(), Leg::of(0, &link_along(line(V4::ZERO, V4::ONE, V4::ZERO)), V4::ZERO));
    for error in [0.0, 1e-9].repeat(8) {
        let mark = Mark { x: V4([0.8 + 0.05 * random.signed(), 0.5, 0.0, 0.0]), error: V4::splat(error), ..leg.from };
        let placed = Leg { from: mark, ..leg }.placed(&system, [0; 4], V4::unit(0) * (0.7 - 0.1));
        let mut following = Leg { from: mark, ..leg };
        following.follow(&system, &Leg { to: Mark { x: mark.x + system.fuzz * 3.0, ..mark }, ..leg });
        assert_ne!(following.from.x, mark.x);
        for (moved, shift) in
            [(mark.wrapped(&system), tube_period()), (placed.from, tube_period()), (following.from, exact(0.0))]
        {
            for rim in [-error, error] {
                assert_within(exact(mark.x[0]) + exact(rim) - &shift - exact(moved.x[0]), moved.error[0]);
            }
        }
    }
}
