use std::array::from_fn;

use certisect_exact::{Exact, Polynomial, Random, assert_holds, assert_within, exact};
use certisect_interval::counted::V4;
use certisect_space::Aabb;
use certisect_taylor::Univariate;

use crate::proof::node::Mark;
use crate::proof::strand::{Side, Strand};

fn strand(random: &mut Random) -> Strand {
    let (degree, centre) = (random.pick(&[1, 3, 7]), random.vector() * 0.5);
    Strand::new([0; 4], centre, from_fn(|_| random.series(degree, 0.9)), 0)
}

/// The strand `centre + slope · t`, led by the first unknown.
pub(crate) fn line(centre: V4, slope: V4, error: V4) -> Strand {
    Strand { piece: [0; 4], centre, offsets: from_fn(|k| Univariate::variable(0, slope[k], 15)), error, lead: 0 }
}

pub(crate) fn coordinate(strand: &Strand, k: usize, t: f64) -> Exact {
    exact(strand.centre[k]) + Polynomial::of(&strand.offsets[k]).on_axis(&exact(t))
}

#[test]
fn zones_tile_the_range_and_are_on_their_sides() {
    let (mut random, mut counts) = (Random(1), [0; 3]);
    let mut walls = Aabb::EVERYTHING;
    (walls.lo[0], walls.hi[0], walls.hi[2]) = (-0.7, 0.9, 0.6);
    for _ in 0..60 {
        let (strand, band) = (strand(&mut random), random.pick(&[0.0, 1e-12, 0.05]));
        let zones = strand.zones([-1.0, 1.0], &walls, V4::splat(band));
        assert!(zones[0].range[0] == -1.0 && zones[zones.len() - 1].range[1] == 1.0);
        assert!(zones.windows(2).all(|pair| pair[0].range[1] == pair[1].range[0]));
        for zone in zones {
            counts[zone.side as usize] += 1;
            let [from, to] = zone.range;
            for t in [from, 0.5 * (from + to), to] {
                let [x, z] = [0, 2].map(|k| coordinate(&strand, k, t));
                let depth = (&x - exact(-0.7)).min(exact(0.9) - x).min(exact(0.6) - z);
                match zone.side {
                    Side::Inside => assert!(depth > exact(band)),
                    Side::Outside => assert!(depth < exact(-band)),
                    Side::Hugging => assert_within(depth, 2.0 * band + 1e-12),
                }
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");
}

#[test]
fn points_and_bounds_hold_the_exact_strand() {
    let mut random = Random(2);
    for _ in 0..60 {
        let (mut strand, t) = (strand(&mut random), 0.5 * random.signed());
        strand.error = V4::splat(random.pick(&[0.0, 0.1]));
        let (truth, end) = (coordinate(&strand, 1, t), t + random.pick(&[0.0, 0.5]));
        assert_within(exact(strand.point(t)[1]) - &truth, strand.rounding()[1]);
        assert_holds(strand.bounds([t, end]), 1, &(truth + exact(strand.error[1])));
    }
}

#[test]
fn a_strand_touches_every_node_whose_solution_is_on_it() {
    // The solution is at the origin. Each of the four errors in turn is all that parts the node from the polynomials.
    for (k, share) in [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)] {
        let (own, nodes) = (V4::unit(k) * (1e-3 * share), V4::unit(k) * (1e-3 * (1.0 - share)));
        let (strand, node) =
            (line(own, V4([0.25, 1.0, 0.0, 0.0]), own), Mark { x: -nodes, tangent: V4::ZERO, error: nodes });
        assert!(strand.touches(&node) && !strand.touches(&Mark { x: V4::unit(1) * 0.01, ..node }));
    }
}

#[test]
fn the_drift_covers_the_rounding_of_a_parameter_and_of_its_point() {
    let mut random = Random(3);
    for far in [0, 1].repeat(8) {
        let mut strand = line(random.vector(), V4([0.3, 0.7, 0.0, 0.0]), V4::ZERO);
        strand.offsets[far].set(0, 0, 1e6);
        let node = Mark::guess(strand.point(random.signed()), V4::ZERO);
        let t = (exact(node.x[0]) - coordinate(&strand, 0, 0.0)) / exact(0.3);
        let miss = coordinate(&strand, 1, 0.0) + exact(0.7) * t - exact(strand.point(strand.parameter(node.x))[1]);
        assert_within(miss, strand.drift(&node)[1]);
    }
}

#[test]
fn an_overshoot_includes_the_error() {
    let (strand, walls) = (line(V4::ZERO, V4::ONE * 0.9, V4::ZERO), Aabb { lo: -V4::ONE, hi: V4::ONE });
    let beyond = strand.overshoot([-1.0, 1.0], &walls, V4::unit(1) * 0.3, V4::splat(1e-9));
    assert_within(coordinate(&strand, 1, 1.0) + exact(0.3) - exact(1.0), beyond[1]);
    assert!(beyond[0] == 0.0 && beyond[1] < 0.31);
}

#[test]
fn zones_allow_for_a_wall_that_is_far_from_the_centre() {
    let (mut random, mut walls) = (Random(4), Aabb::EVERYTHING);
    walls.lo[0] = 1e6;
    for _ in 0..8 {
        let mut strand = line(random.vector() * 0.5, V4::ONE, V4::ZERO);
        strand.offsets[0].set(0, 0, 1e6);
        let zones = strand.zones([-1.0, 1.0], &walls, V4::ZERO);
        let [first, last] = [zones[0], zones[zones.len() - 1]];
        assert!(first.side == Side::Outside && coordinate(&strand, 0, first.range[1]) < exact(1e6));
        assert!(last.side == Side::Inside && coordinate(&strand, 0, last.range[0]) > exact(1e6));
    }
}
