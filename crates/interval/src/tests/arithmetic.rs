use super::*;
use crate::pair::Fma;
use crate::{Error, slice};
use num_traits::FromPrimitive;

/// Checks that the bounds are the nearest floats outside the values, using nothing but exact comparisons.
fn assert_tightest(result: Interval, values: &[BigRational]) {
    let is_least_above = |bound: f64, value: &BigRational| {
        let below = bound.next_down();
        (bound == INFINITY || exact(bound) >= *value) && (below == -INFINITY || exact(below) < *value)
    };
    assert!(is_least_above(result.hi(), values.iter().max().unwrap()), "upper bound of {result:?}");
    assert!(is_least_above(-result.lo(), &-values.iter().min().unwrap()), "lower bound of {result:?}");
}

/// The operation, on numerators and denominators, at the four corners. Reducing the fractions would be slow.
fn corners(a: Interval, b: Interval, operation: char) -> [BigRational; 4] {
    [(a.lo(), b.lo()), (a.lo(), b.hi()), (a.hi(), b.lo()), (a.hi(), b.hi())].map(|(x, y)| {
        let ((p, q), (r, s)) = (exact(x).into_raw(), exact(y).into_raw());
        match operation {
            '+' => BigRational::new_raw(p * &s + r * &q, q * s),
            '-' => BigRational::new_raw(p * &s - r * &q, q * s),
            '*' => BigRational::new_raw(p * r, q * s),
            _ => BigRational::new_raw(p * s * &r, q * &r * r),
        }
    })
}

#[test]
fn basic_operations_are_tightest_with_and_without_fma() {
    check(2000, (finite_intervals(), finite_intervals()), |(a, b)| {
        assert_tightest(a + b, &corners(a, b, '+'));
        assert_tightest(a - b, &corners(a, b, '-'));
        assert_tightest(a * b, &corners(a, b, '*'));
        assert_tightest(a.sqr(), &corners(a.abs(), a.abs(), '*'));
        if !b.contains(0.0) {
            assert_tightest(a / b, &corners(a, b, '/'));
        }
        assert_paths_agree(a, b);
    });
}

fn assert_paths_agree(a: Interval, b: Interval) {
    let results = |fma| [a.times(b, fma), a.times_float(b.hi(), fma), a.quotient(b, fma), a.square(fma), a.root(fma)];
    assert_eq!(results(Fma::detect()), results(None), "{a:?} {b:?}");
    results(None).into_iter().chain(results(Fma::detect())).chain([a + b, a - b]).for_each(assert_valid);
    assert_eq!(a * b, b * a);
}

#[test]
fn paths_agree_on_zeros_and_infinities() {
    let all = special_intervals();
    all.iter().for_each(|&a| all.iter().for_each(|&b| assert_paths_agree(a, b)));
}

#[test]
fn square_roots_are_tightest() {
    check(2000, floats(), |x| {
        let (root, x) = (Interval::point(x.abs()).sqrt(), exact(x.abs()));
        let [lo, hi] = root.ends().map(|bound| exact(bound).pow(2));
        assert!((lo == x && x == hi) || (lo < x && x < hi && root.lo().next_up() == root.hi()));
    });
}

#[test]
fn unbounded_and_undefined_cases_follow_the_set_model() {
    let new = Interval::new;
    assert_eq!(Interval::ZERO * Interval::ENTIRE, Interval::ZERO);
    assert_eq!(new(0.0, 1.0) * new(2.0, INFINITY), new(0.0, INFINITY));
    assert_eq!(new(1.0, 2.0) / new(0.0, 4.0), new(0.25, INFINITY));
    assert_eq!(new(1.0, 2.0) / new(-4.0, 0.0), new(-INFINITY, -0.25));
    assert_eq!(new(1.0, INFINITY) / new(1.0, INFINITY), new(0.0, INFINITY));
    assert_eq!(Interval::ONE / new(-1.0, 1.0), Interval::ENTIRE);
    assert_eq!(Interval::ZERO / new(-1.0, 1.0), Interval::ZERO);
    assert_eq!(Interval::ONE / Interval::ZERO, Interval::EMPTY);
    assert_eq!(new(-1.0, 4.0).sqrt(), new(0.0, 2.0));
    assert_eq!(new(-2.0, -1.0).sqrt(), Interval::EMPTY);
    assert_eq!(Interval::EMPTY * Interval::ZERO, Interval::EMPTY);
    assert_eq!(Interval::ONE * f64::NAN, Interval::ENTIRE);
}

#[test]
fn two_part_division_keeps_every_solution() {
    let (new, empty) = (Interval::new, Interval::EMPTY);
    assert_eq!(new(-2.0, -1.0).div_two_part(new(-4.0, 2.0)), (new(-INFINITY, -0.5), new(0.25, INFINITY)));
    assert_eq!(new(0.0, 1.0).div_two_part(new(0.0, 1.0)), (Interval::ENTIRE, empty));
    assert_eq!(new(1.0, 2.0).div_two_part(new(0.0, 1.0)), (new(1.0, INFINITY), empty));
    assert_eq!(new(1.0, 2.0).div_two_part(Interval::ZERO), (empty, empty));
    assert_eq!(empty.div_two_part(Interval::ENTIRE), (empty, empty));
}

#[test]
fn conversions_are_tightest() {
    check(1000, (floats(), floats(), any::<i64>()), |(a, b, integer)| {
        let [value, ..] = corners(a.into(), b.into(), if b == 0.0 { '+' } else { '/' });
        assert_tightest(Interval::from_rational(&value), &[value]);
        assert_eq!(Interval::from_rational(&exact(a)), Interval::point(a));
        assert_tightest(Interval::from_i64(integer).unwrap(), &[BigRational::from_integer(integer.into())]);
    });
}

#[test]
fn numeric_functions_are_tightest() {
    check(1000, finite_intervals(), |x| {
        let mid = Interval::point(x.mid());
        assert!(mid.is_subset(x));
        assert_eq!((x.width(), x.rad()), ((x - x).hi(), (x - mid).mag()));
        assert_eq!(x.abs(), Interval::new(x.mig(), x.lo().abs().max(x.hi().abs())));
        assert_eq!(x.mig(), if x.contains(0.0) { 0.0 } else { x.lo().abs().min(x.hi().abs()) });
    });
    assert_eq!(
        [Interval::ENTIRE, Interval::new(1.0, INFINITY), f64::MAX.into()].map(Interval::mid),
        [0.0, f64::MAX, f64::MAX]
    );
}

#[test]
fn slices_match_the_operators() {
    type Binary = fn(&[Interval], &[Interval], &mut [Interval]) -> Result<(), Error>;
    type Scalar = fn(Interval, Interval) -> Interval;
    let operations: [(Binary, Scalar); 6] = [
        (slice::add, |a, b| a + b),
        (slice::sub, |a, b| a - b),
        (slice::mul, |a, b| a * b),
        (slice::div, |a, b| a / b),
        (|a, _, out| slice::sqr(a, out), |a, _| a.sqr()),
        (|a, _, out| slice::sqrt(a, out), |a, _| a.sqrt()),
    ];
    let entries = || prop_oneof![4 => finite_intervals(), 1 => prop::sample::select(special_intervals())];
    check(300, prop::collection::vec((entries(), entries()), 1..12), |pairs| {
        let (a, b): (Vec<_>, Vec<_>) = pairs.iter().copied().unzip();
        let mut out = b.clone();
        slice::add_scaled(a[0], &a, &mut out).unwrap();
        assert!(pairs.iter().zip(&out).all(|((x, y), out)| y + a[0] * x == *out));
        assert_eq!(slice::dot(&a, &b), Ok(pairs.iter().map(|(a, b)| a * b).sum()));
        for (on_slices, on_scalars) in operations {
            on_slices(&a, &b, &mut out).unwrap();
            assert!(pairs.iter().zip(&out).all(|(&(a, b), &out)| on_scalars(a, b) == out));
            assert!(matches!(on_slices(&a[1..], &b, &mut out), Err(Error::Size { .. })));
        }
    });
}
