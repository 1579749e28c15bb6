use certisect_exact::{Random, exact};
use certisect_interval::counted::V4;
use certisect_space::{Aabb, Region};

use super::Stake;
use crate::proof::cell::Cell;
use crate::proof::cover::Claims;
use crate::proof::line::ThickLine;

fn claims_of(boxes: &[Aabb], whole: bool) -> Claims {
    let mut claims = Claims::default();
    for &bounds in boxes {
        claims.buckets.entry([0; 4]).or_default().push(Stake { bounds, chain: 0, link: 0, whole, mirrored: false });
    }
    claims
}

#[test]
fn what_is_not_uncovered_is_in_a_claim() {
    let (mut random, mut checked) = (Random(1), 0);
    for _ in 0..150 {
        let region = Region { centre: random.vector() * 10.0, radius: V4::splat(random.pick(&[0.3, 1e-11])) };
        let [mut centre, mut slope, mut width] =
            [0.2, 0.5, random.pick(&[0.0, 0.2])].map(|size| random.vector() * size);
        (centre[0], slope[0], width[0]) = (0.0, 1.0, 0.0);
        let line = ThickLine { region, lead: 0, centre, slope, width: width.abs() };
        let boxes = [0, 1].map(|_| {
            let centre = line.point(random.signed()) + region.radius * random.vector() * 0.25;
            Aabb::around(centre, region.radius * 0.4)
        });
        let gaps = claims_of(&boxes, true)
            .uncovered(Cell { bounds: region.outer(), piece: [0; 4] }, &line, [-1.0, 1.0])
            .unwrap_or_default();
        // The ends of a gap are covered, except those of the whole range.
        for along in gaps.iter().flatten().copied().chain([random.signed()]).filter(|along| along.abs() < 1.0) {
            if gaps.iter().any(|&[from, to]| from < along && along < to) {
                continue;
            }
            checked += 1;
            let point = [0, 1, 2, 3].map(|k| {
                let unit = exact(centre[k]) + exact(slope[k]) * exact(along) + exact(width[k]);
                exact(region.centre[k]) + exact(region.radius[k]) * unit
            });
            let holds = |claim: &Aabb| (0..4).all(|k| exact(claim.lo[k]) <= point[k] && point[k] <= exact(claim.hi[k]));
            assert!(boxes.iter().any(holds));
        }
    }
    assert!(checked > 150);
}

#[test]
fn only_a_box_that_holds_a_cell_covers_it() {
    let [small, large] = [0.5, 1.0].map(|radius| Aabb::around(V4::ZERO, V4::splat(radius)));
    assert!(claims_of(&[large], true).cover_box([0; 4], small));
    assert!(!claims_of(&[large], true).cover_box([1, 0, 0, 0], small));
    assert!(!claims_of(&[small], true).cover_box([0; 4], large));
    let (band, slope) = (claims_of(&[large], false), V4::unit(0));
    let line = ThickLine { region: small.region(), lead: 0, centre: V4::ZERO, slope, width: V4::ZERO };
    assert!(!band.cover_box([0; 4], small));
    assert_eq!(band.uncovered(Cell { bounds: small, piece: [0; 4] }, &line, [-1.0, 1.0]).unwrap()[..], [[-1.0, 1.0]]);
}
