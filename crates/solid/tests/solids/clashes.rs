use std::array::from_fn;
use std::time::Duration;

use certisect_brep::Face;
use certisect_geometry::{Frame, Options, Reason};
use certisect_solid::{Assembly, Finding, Relation, Solid};
use certisect_space::vector::{distance, norm};

use crate::build::*;

/// The finding for two solids in one pose, the first with its faces there and the second moved there.
fn judged(a: &[Face], b: &[Face], pose: &Frame, options: &Options) -> Finding {
    let solids = [posed(a, pose), Solid::new("", b).unwrap().moved(pose).unwrap()];
    Assembly::from_iter(solids).clash(100.0, options).unwrap().findings()[0].clone()
}

/// `apart` is the distance, or less than zero for a clash. `depths` say how deep a point is in each solid, at least.
#[track_caller]
fn assert_relation([a, b]: [&[Face]; 2], apart: f64, depths: impl Fn(Position) -> f64, dice: &mut Dice) {
    let pose = dice.pose();
    let found =
        if dice.below(2) == 0 { judged(a, b, &pose, &Options::new()) } else { judged(b, a, &pose, &Options::new()) };
    let ([low, high], place) = (found.distance(), pose.to_local(found.position()));
    match found.relation() {
        Relation::Clash => {
            assert!(apart < 0.0 && depths(place) + 1e-6 >= found.depth().unwrap() / 2.0, "{apart} {found:?}")
        }
        Relation::Contact => {
            assert!(apart == 0.0 && low == 0.0 && high <= found.gap() && found.gap() < 1e-3, "{apart} {found:?}")
        }
        Relation::Near => {
            assert!(low - 1e-6 <= apart && apart <= high + 1e-6 && high - low < 1e-4, "{apart} {found:?}")
        }
        _ => panic!("{apart} {found:?} at {place:?}"),
    }
    if let Some([first, second]) = found.closest_points() {
        assert!((distance(first, second) - high).abs() < 1e-8, "{found:?}");
    }
}

fn depth_in(ranges: [[f64; 2]; 3], point: Position) -> f64 {
    (0..3).map(|k| (point[k] - ranges[k][0]).min(ranges[k][1] - point[k])).fold(f64::INFINITY, f64::min)
}

#[test]
fn bricks_on_a_grid_are_related_as_their_ranges_are() {
    let mut dice = Dice(5);
    for _ in 0..150 {
        let [a, b]: [[[f64; 2]; 3]; 2] = from_fn(|_| {
            from_fn(|_| {
                let low = dice.below(3) as f64;
                [low, low + 1.0 + dice.below(3) as f64]
            })
        });
        let gaps: Position = from_fn(|k| (a[k][0] - b[k][1]).max(b[k][0] - a[k][1]));
        let apart = if gaps.iter().all(|&gap| gap < 0.0) { -1.0 } else { norm(gaps.map(|gap| gap.max(0.0))) };
        assert_relation([&brick(a), &brick(b)], apart, |point| depth_in(a, point).min(depth_in(b, point)), &mut dice);
    }
}

/// Cubes that grow from one by their faces, in a block of three by three by two, around those that are `taken`.
fn grown(dice: &mut Dice, taken: &[[i32; 3]]) -> Vec<[i32; 3]> {
    let mut cells: Vec<[i32; 3]> = Vec::new();
    for _ in 0..24 {
        let cell = [3, 3, 2].map(|count| dice.below(count) as i32);
        let adjoins = |other: &[i32; 3]| (0..3).map(|k| (cell[k] - other[k]).abs()).sum::<i32>() == 1;
        if !taken.contains(&cell) && !cells.contains(&cell) && (cells.is_empty() || cells.iter().any(adjoins)) {
            cells.push(cell);
        }
    }
    cells
}

/// Whether at some corner a solid is pinched, or the two wind round each other so that no direction leads apart.
fn is_knotted(a: &[[i32; 3]], b: &[[i32; 3]]) -> bool {
    (0..48).any(|corner| {
        let cell =
            |k: usize| from_fn(|axis| [corner % 4, corner / 4 % 4, corner / 16][axis] - 1 + (k >> axis & 1) as i32);
        let [a, b] = [a, b].map(|cells| (0..8).filter(|&k| cells.contains(&cell(k))).collect::<Vec<_>>());
        let is_pinched = |own: &[usize]| {
            let joins = own.iter().flat_map(|i| own.iter().filter(move |&j| (i ^ j).count_ones() == 1)).count() / 2;
            let is_diagonal = |i: usize, j: usize| {
                (i ^ j).count_ones() == 2 && !own.iter().any(|k| (k ^ i).count_ones() == 1 && (k ^ j).count_ones() == 1)
            };
            joins + 1 < own.len() || own.iter().any(|&i| own.iter().any(|&j| is_diagonal(i, j)))
        };
        let faces = |axis: usize, end: usize| a.iter().any(|k| k >> axis & 1 == end && b.contains(&(k ^ 1 << axis)));
        is_pinched(&a) || is_pinched(&b) || (0..3).any(|axis| faces(axis, 0) && faces(axis, 1))
    })
}

#[test]
fn interlocking_cubes_touch_unless_they_share_one() {
    let mut dice = Dice(6);
    for round in 0..60 {
        let a = grown(&mut dice, &[]);
        let b = grown(&mut dice, &a[usize::from(round % 4 == 0)..]);
        let gaps = a.iter().flat_map(|a| b.iter().map(move |b| from_fn(|k| f64::from((a[k] - b[k]).abs() - 1))));
        let apart =
            gaps.map(|gaps: Position| if gaps == [-1.0; 3] { -1.0 } else { norm(gaps.map(|gap| gap.max(0.0))) });
        let Some(apart) = apart.reduce(f64::min).filter(|&apart| apart < 0.0 || !is_knotted(&a, &b)) else { continue };
        let depths = |point: Position| if point.map(|x| x.floor() as i32) == a[0] { f64::INFINITY } else { 0.0 };
        assert_relation([&cubes(&a), &cubes(&b)], apart, depths, &mut dice);
    }
}

#[test]
fn steps_with_flush_sides_touch() {
    let lower = prism(
        &[&[[0.0, 0.0], [3.0, 0.0], [3.0, 1.0], [2.0, 1.0], [2.0, 2.0], [1.0, 2.0], [1.0, 1.0], [0.0, 1.0]]],
        [0.0, 1.0],
    );
    let upper = |lift: f64| {
        let corners = [[0.0, 3.0], [0.0, 1.0], [1.0, 1.0], [1.0, 2.0], [2.0, 2.0], [2.0, 1.0], [3.0, 1.0], [3.0, 3.0]];
        prism(&[&corners.map(|[x, y]| [x, y + lift])], [0.0, 1.0])
    };
    let mut dice = Dice(7);
    for (lift, apart) in [(0.0, 0.0), (0.0, 0.0), (0.0, 0.0), (0.5, 0.0), (1.5, 0.5), (-1e-3, -1.0)] {
        assert_relation([&lower, &upper(lift)], apart, |_| -lift / 2.0, &mut dice);
    }
}

#[test]
fn a_bolt_with_a_cone_fits_its_seat_or_not() {
    let mut dice = Dice(8);
    for (play, splines) in [0.0, 1e-2, -1e-3]
        .into_iter()
        .flat_map(|play| [[false, false], [false, true], [true, true]].map(|it| (play, it)))
    {
        let seat = turned(&[[1.0, 0.0], [4.0, 0.0], [4.0, 3.0], [2.0, 3.0], [1.0, 2.0]], splines[0]);
        let bolt =
            turned(&[[0.0, -1.0], [1.0 - play, -1.0], [1.0 - play, 2.0], [2.0 - play, 3.0], [0.0, 3.0]], splines[1]);
        assert_relation([&seat, &bolt], play * 0.5f64.sqrt(), |_| -play / 2.0, &mut dice);
    }
}

#[test]
fn balls_are_related_as_their_centres_are() {
    let mut dice = Dice(9);
    for apart in [0.0, 0.0, 0.0, 1e-3, 0.7, -1e-3, -0.5] {
        let direction = certisect_space::vector::unit(dice.point(1.0));
        let centre = direction.map(|x| x * (3.0 + apart));
        let depths = |point: Position| (1.0 - norm(point)).min(2.0 - distance(point, centre));
        assert_relation([&ball([0.0; 3], 1.0), &ball(centre, 2.0)], apart, depths, &mut dice);
        let (hollow, centre) =
            ([ball([0.0; 3], 4.0), ball([0.0; 3], 3.0)].concat(), direction.map(|x| x * (2.0 - apart)));
        assert_relation(
            [&hollow, &ball(centre, 1.0)],
            apart,
            |point| (norm(point) - 3.0).min(1.0 - distance(point, centre)),
            &mut dice,
        );
    }
}

#[test]
fn distant_tubes_are_measured_to_the_tolerance() {
    let (mut dice, tube) = (Dice(14), Solid::new("", &tube([1.0, 2.0], [-3.0, 3.0], false)).unwrap());
    let height = |[x, y, z]: Position| (x.hypot(y) - 2.0).max(0.0).hypot((z.abs() - 3.0).max(0.0));
    for _ in 0..12 {
        let place =
            Frame::new(certisect_space::vector::unit(dice.point(1.0)).map(|x| 200.0 * x), dice.point(1.0)).unwrap();
        let clashes =
            Assembly::from_iter([tube.clone(), tube.moved(&place).unwrap()]).clash(1e3, &Options::new()).unwrap();
        // Between convex bodies, points are nearest if each is the nearest to the other.
        let (found, [low, high]) = (&clashes.findings()[0], clashes.findings()[0].distance());
        let [a, b] = found.closest_points().unwrap();
        assert!(found.reason().is_none() && high - low < 3e-4, "{found:?}");
        assert!(
            [height(b), height(place.to_local(a))].iter().all(|apart| (low - 1e-6..high + 1e-6).contains(apart)),
            "{found:?}"
        );
    }
}

#[test]
fn a_wide_slit_elsewhere_does_not_blur_a_fine_fit() {
    let mut slot = prism(
        &[&[[0.0, 0.0], [9.0, 0.0], [9.0, 9.0], [5.02, 9.0], [5.02, 5.0], [5.0, 5.0], [5.0, 9.0], [0.0, 9.0]]],
        [0.0, 9.0],
    );
    slot.extend(brick([[20.0, 29.0], [0.0, 9.0], [0.0, 9.0]]));
    slot[11] = slot[11].moved(&at([0.0, 0.0, 5e-3])).unwrap();
    let found = judged(&slot, &brick([[5.0, 5.02], [6.0, 12.0], [2.0, 3.0]]), &Frame::default(), &Options::new());
    assert_eq!(found.relation(), Relation::Contact, "{found:?}");
}

#[test]
fn a_solid_inside_another_says_so() {
    let (outer, inner) = (brick([[0.0, 4.0]; 3]), ball([2.0; 3], 1.0));
    assert_eq!(judged(&outer, &inner, &Frame::default(), &Options::new()).inner(), Some(1));
    let found = judged(&inner, &outer, &Frame::default(), &Options::new());
    assert!(found.relation() == Relation::Clash && found.inner() == Some(0) && found.depth() > Some(1.0), "{found:?}");
    // Round a void it is not wholly inside.
    let hollow = [outer, ball([2.0; 3], 0.5)].concat();
    let found = judged(&inner, &hollow, &Frame::default(), &Options::new());
    assert_eq!((found.relation(), found.inner()), (Relation::Clash, None));
}

#[test]
fn the_gap_decides_what_is_contact() {
    let (plate, options) = (brick([[0.0, 4.0], [0.0, 4.0], [-1.0, 0.0]]), Options::new().gap(1e-2));
    for (lift, relation) in
        [(5e-3, Relation::Contact), (-5e-3, Relation::Contact), (3e-2, Relation::Near), (-5e-2, Relation::Clash)]
    {
        let found = judged(&plate, &brick([[1.0, 2.0], [1.0, 2.0], [lift, 1.0]]), &Frame::default(), &options);
        assert!(
            found.relation() == relation && (relation != Relation::Contact || found.gap() >= lift.abs()),
            "{found:?}"
        );
    }
}

#[test]
fn instances_are_listed_worst_first_and_alike_on_any_threads() {
    let cube = Solid::new("", &brick([[0.0, 1.0]; 3])).unwrap();
    let row: Assembly =
        [0.0, 1.25, 2.25, 3.2, 3.7, 9.0].map(|x| cube.moved(&at([x, 0.0, 0.0])).unwrap()).into_iter().collect();
    let clashes = row.clash(0.3, &Options::new().threads(1)).unwrap();
    let listed: Vec<_> = clashes.findings().iter().map(|finding| (finding.solids(), finding.relation())).collect();
    assert_eq!(
        listed,
        [([3, 4], Relation::Clash), ([2, 3], Relation::Clash), ([1, 2], Relation::Contact), ([0, 1], Relation::Near)]
    );
    assert_eq!(clashes, row.clash(0.3, &Options::new().threads(3)).unwrap());
    assert_eq!(row.clash_with(&cube.into(), 0.0, &Options::new()).unwrap().findings().len(), 1);

    let stopped = row.clash(0.0, &Options::new().time_limit(Duration::ZERO)).unwrap();
    assert!(
        !stopped.is_complete() && stopped.findings().iter().all(|finding| finding.reason() == Some(Reason::TimeLimit))
    );
    assert!(row.clash(-1.0, &Options::new()).is_err() && row.clash(f64::NAN, &Options::new()).is_err());
}

#[test]
fn a_small_part_sunk_into_a_large_one_clashes() {
    let plate = brick([[0.0, 1e4], [0.0, 1e4], [-10.0, 0.0]]);
    for (sunk, relation) in [(5e-3, Relation::Clash), (1e-4, Relation::Clash), (0.0, Relation::Contact)] {
        let cube = brick([[50.0, 53.0], [50.0, 53.0], [-sunk, 3.0]]);
        assert_eq!(judged(&plate, &cube, &Frame::default(), &Options::new().gap(0.0)).relation(), relation);
    }
}
