//! Exact roots of overconstrained systems, whose existence no rounded test can show.

use certisect_bernstein::Power;
use certisect_interval::Interval;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// Whether the simplest rational point of `bounds` is a root of all the equations.
pub(crate) fn holds_rational_root(equations: &[Power<BigRational>], bounds: &[Interval]) -> bool {
    let simplest = |range: &Interval| {
        Some(simplest_between(BigRational::from_float(range.lo())?, BigRational::from_float(range.hi())?))
    };
    let point: Option<Vec<_>> = bounds.iter().map(simplest).collect();
    point.is_some_and(|point| equations.iter().all(|equation| equation.evaluate(&point).is_zero()))
}

/// The fraction with the least denominator in `[lo, hi]`, from the ends' continued fractions.
fn simplest_between(lo: BigRational, hi: BigRational) -> BigRational {
    if hi.is_negative() {
        return -simplest_between(-hi, -lo);
    }
    if !lo.is_positive() {
        return BigRational::zero();
    }
    if lo.ceil() <= hi {
        return lo.ceil();
    }
    let whole = lo.floor();
    BigRational::one() / simplest_between((hi - &whole).recip(), (lo - &whole).recip()) + whole
}
