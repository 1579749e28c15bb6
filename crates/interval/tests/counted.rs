//! Counted roundings, against exact rationals.
#![expect(clippy::disallowed_methods, reason = "tests of the trusted core")]

use certisect_exact::{Random, assert_within, exact};
use certisect_interval::Interval;
use certisect_interval::counted::{Bound, Double, V4, centred, excess, up, worst};
use num_traits::Signed;

#[test]
fn double_doubles_keep_their_error() {
    let mut random = Random(4);
    let value = |double: Double| exact(double.hi()[0]) + exact(double.lo()[0]);
    for _ in 0..300 {
        let [a, b] = [0, 1].map(|_| Double::sum(random.vector(), random.vector() * 1e-9));
        let (p, q, allowed) = (value(a), value(b), 0.5 * Double::ERROR);
        assert_within((value(a + b) - (&p + &q)) / (p.abs() + q.abs()), allowed);
        assert_within((value(a - b) - (&p - &q)) / (p.abs() + q.abs()), allowed);
        assert_within(value(a * b) / (&p * &q) - exact(1.0), allowed);
        assert_within(value(a / b) / (&p / &q) - exact(1.0), allowed);
    }
}

#[test]
fn directed_bounds_cover_rounding_and_keep_failures() {
    let mut random = Random(5);
    for _ in 0..100 {
        let [a, b] = [0, 1].map(|_| random.signed().abs() * random.pick(&[1.0, 1e-7, 1e-200]));
        assert_within(exact(a) * exact(b), up(a * b));
        assert!(exact(excess(a / 3.0, b / 7.0)) <= exact(a) / exact(3.0) - exact(b) / exact(7.0));
        assert!(exact(V4::spatial([a, b, 0.0]).length_up()).pow(2) >= exact(a).pow(2) + exact(b).pow(2));
        let (centre, radius) = centred(-a, b);
        [-a, b].into_iter().for_each(|end| assert_within(exact(end) - exact(centre), radius));
    }
    assert!(worst(f64::NAN, 1.0).is_nan() && worst(1.0, f64::NAN).is_nan());
}

#[test]
fn a_bound_stays_one() {
    let mut random = Random(6);
    for _ in 0..100 {
        let [a, b] = [0, 1].map(|_| random.signed());
        let [p, q] = [a, b].map(|x| Bound::magnitude(Interval::point(x)));
        assert_within(exact(a).abs() + exact(b).abs(), (p + q).get());
        assert_within(exact(a) * exact(b), (p * b).get());
        assert_within(exact(a) - exact(b), Bound::distance(V4::unit(1) * a, V4::unit(1) * b).get());
    }
    let failed = Bound::counted(f64::NAN);
    for bound in [
        failed + Bound::ZERO,
        failed.max(Bound::ZERO),
        Bound::ZERO.max(failed),
        failed.at_least(1.0),
        Bound::magnitude(Interval::EMPTY),
    ] {
        assert!(!bound.is_within(f64::MAX));
    }
}
