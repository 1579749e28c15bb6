use std::array::from_fn;

use certisect_exact::{Exact, Polynomial, Random, assert_holds, assert_within, exact};
use certisect_interval::counted::V4;
use certisect_space::Aabb;

use crate::proof::strand::{Side, Strand};

fn strand(random: &mut Random) -> Strand {
    let (degree, centre) = (random.pick(&[1, 3, 7]), random.vector() * 0.5);
    Strand::new([0; 4], centre, from_fn(|_| random.series(degree, 0.9)), 0)
}

fn coordinate(strand: &Strand, k: usize, t: f64) -> Exact {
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
