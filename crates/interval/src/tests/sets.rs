use super::*;
use crate::IntervalBox;

#[test]
fn bad_bounds_never_give_a_false_enclosure() {
    for (lo, hi) in [(f64::NAN, 1.0), (0.0, f64::NAN), (INFINITY, INFINITY), (-INFINITY, -INFINITY)] {
        assert_eq!(Interval::new(lo, hi), Interval::ENTIRE);
        assert!(Interval::try_new(lo, hi).is_err());
    }
    assert_eq!(Interval::new(5e-324, 0.0), Interval::EMPTY);
    assert!(Interval::try_new(5e-324, 0.0).is_err());
    assert_eq!(Interval::point(INFINITY), Interval::ENTIRE);
    assert_eq!(Interval::around(1.0, 1e-30), Interval::new(step(1.0, -1), step(1.0, 1)));
    assert_eq!(Interval::ONE.inflate(INFINITY), Interval::ENTIRE);
}

/// With whole bounds, the sets are told apart by their half-integer members.
#[test]
fn relations_match_their_definitions() {
    let bounds = [-INFINITY, -1.0, 0.0, 1.0, 2.0, INFINITY];
    let pairs = bounds.iter().flat_map(|&lo| bounds.map(|hi| Interval::try_new(lo, hi).unwrap_or(Interval::EMPTY)));
    let all: Vec<_> = pairs.collect();
    let members = |x: Interval, reach: i32| {
        (-reach..=reach).map(|k| f64::from(k) / 2.0).filter(move |&k| x.lo() <= k && k <= x.hi())
    };
    for (&a, &b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
        let each = |holds: &dyn Fn(f64) -> bool| members(a, 8).all(holds);
        assert_eq!(a.is_subset(b), each(&|x| b.contains(x)));
        assert_eq!(a.is_interior(b), each(&|x| b.contains(x - 0.25) && b.contains(x + 0.25)));
        assert_eq!(a.is_disjoint(b), each(&|x| !b.contains(x)));
        assert_eq!(a.precedes(b), each(&|x| members(b, 8).all(|y| x <= y)));
        assert_eq!(a.strictly_precedes(b), each(&|x| members(b, 8).all(|y| x < y)));
        let trails = |gap: f64| {
            each(&|x| members(b, 9).any(|y| x + gap <= y)) && members(b, 8).all(|y| members(a, 9).any(|x| x + gap <= y))
        };
        assert_eq!((a.less(b), a.strictly_less(b)), (trails(0.0), trails(0.5)));
        assert!(members(a.intersection(b), 8).eq(members(a, 8).filter(|&x| b.contains(x))));
        assert_eq!(a.hull(b), Interval::new(a.lo().min(b.lo()), a.hi().max(b.hi())));
        assert_eq!(a == b, a.is_subset(b) && b.is_subset(a));
        [a.hull(b), a.intersection(b), a.min(b), a.max(b), a.abs(), a.bisect().0].into_iter().for_each(assert_valid);
    }
}

#[test]
fn boxes_behave_as_sets() {
    let cell = IntervalBox::new([Interval::new(0.0, 1.0), Interval::new(-2.0, 2.0)]);
    let apart = cell + IntervalBox::point([3.0, 1.0]);
    let nothing = cell.intersection(&apart);
    assert!(cell.is_disjoint(&apart) && nothing == IntervalBox::EMPTY && nothing.width().is_nan());
    assert_eq!(nothing.hull(&IntervalBox::point([9.0, 9.0])), IntervalBox::point([9.0, 9.0]));
    assert!(nothing.is_interior(&IntervalBox::point([9.0, 9.0])));
    assert!(cell.is_interior(&cell.inflate(1e-300)) && !cell.is_interior(&cell) && cell.is_subset(&cell));
    assert!(cell.contains(cell.mid()) && !cell.contains([0.5, 3.0]));
    assert_eq!((cell.width(), cell.widest_axis()), (4.0, 1));
    let (u, v) = (IntervalBox::point([1.0, 2.0, 2.0]), IntervalBox::point([4.0, 5.0, 7.0]));
    assert_eq!((u.norm(), u.dot(&v), u.cross(&v)), (3.0.into(), 28.0.into(), IntervalBox::point([4.0, 1.0, -3.0])));
}
