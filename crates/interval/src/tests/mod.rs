//! Tests against exact rationals and long fixed-point numbers.

mod arithmetic;
mod elementary;
mod interop;
mod linear;
pub(crate) mod oracle;
mod sets;
mod text;

use crate::Interval;
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

const INFINITY: f64 = f64::INFINITY;

/// Checks a property on the same pseudo-random cases in every run. `CERTISECT_TEST_SCALE` multiplies their number.
pub(crate) fn check<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let scale = std::env::var("CERTISECT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let config = Config { cases: cases * scale, failure_persistence: None, max_shrink_iters: 0, ..Config::default() };
    let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::XorShift));
    let outcome = runner.run(&strategy, |value| {
        property(value);
        Ok(())
    });
    outcome.unwrap();
}

pub(crate) fn exact(x: f64) -> BigRational {
    BigRational::from_float(x).unwrap()
}

/// The float so many steps away from `x`, short of infinity.
fn step(x: f64, steps: i32) -> f64 {
    (0..steps.abs()).fold(x, |x, _| if steps < 0 { x.next_down() } else { x.next_up() }).clamp(f64::MIN, f64::MAX)
}

/// Finite floats of every size, and the neighbours of those at which rounding changes its behaviour.
fn floats() -> impl Strategy<Value = f64> {
    let special = vec![0.0, 1.0, 2.0, 3.0, 0.5, f64::MAX, f64::MIN_POSITIVE, f64::MAX.sqrt(), f64::MIN_POSITIVE.sqrt()];
    let size = prop_oneof![
        (0..INFINITY.to_bits()).prop_map(f64::from_bits),
        (0..1_u64 << 54).prop_map(f64::from_bits),
        0.0..4.0,
        (prop::sample::select(special), -2..=2).prop_map(|(x, steps)| step(x, steps)),
    ];
    (size, any::<bool>()).prop_map(|(size, negative)| if negative { -size } else { size })
}

fn between(a: f64, b: f64) -> Interval {
    Interval::new(a.min(b), a.max(b))
}

fn finite_intervals() -> impl Strategy<Value = Interval> {
    prop_oneof![(floats(), floats()).prop_map(|(a, b)| between(a, b)), floats().prop_map(Interval::point)]
}

/// Every interval with bounds among a few values, and the empty set.
fn special_intervals() -> Vec<Interval> {
    let bounds = [-INFINITY, f64::MIN, -3.0, -1.0, -5e-324, -0.0, 0.0, 5e-324, 0.1, 1.0, f64::MAX, INFINITY];
    let pairs = bounds.iter().flat_map(|&lo| bounds.map(|hi| Interval::try_new(lo, hi).ok()));
    pairs.flatten().chain([Interval::EMPTY]).collect()
}

/// Checks the invariant of the representation.
fn assert_valid(x: Interval) {
    let [lo, hi] = x.ends();
    assert!((lo.is_nan() && hi.is_nan()) || (lo <= hi && lo < INFINITY && hi > -INFINITY), "{lo} {hi}");
}
