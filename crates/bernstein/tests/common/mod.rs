//! Exact oracles and seeded generators.

use certisect_bernstein::Bernstein;
use certisect_interval::Interval;
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() }
}

pub fn ratio(numerator: i64, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

pub fn holds(interval: Interval, value: &BigRational) -> bool {
    !interval.is_empty()
        && BigRational::from_float(interval.lo()).is_none_or(|lo| lo <= *value)
        && BigRational::from_float(interval.hi()).is_none_or(|hi| *value <= hi)
}

pub fn polynomial(variables: usize, highest: usize) -> impl Strategy<Value = Bernstein<BigRational>> {
    prop::collection::vec(0..=highest, variables).prop_flat_map(|degrees| {
        let size: usize = degrees.iter().map(|degree| degree + 1).product();
        prop::collection::vec((-50..50i64, 1..8i64).prop_map(|(n, d)| ratio(n, d)), size)
            .prop_map(move |coefficients| Bernstein::new(&degrees, coefficients).unwrap())
    })
}
