//! Evaluates polynomials in two variables at two series: Horner's rule in one, over shared powers of the other.

use multiversion::multiversion;
use smallvec::SmallVec;

use certisect_interval::counted::{UNIT, V4, up};
use certisect_taylor::Series;

pub(crate) struct Substitution<'a, const R: usize, const W: usize> {
    outer: &'a Series<R, W>,
    inner: &'a Series<R, W>,
    /// The square and the higher powers of `inner`.
    powers: SmallVec<[Series<R, W>; 2]>,
    /// For each power from the first, its error and the rounding of adding it in.
    errors: SmallVec<[f64; 4]>,
    outer_degree: usize,
    /// How far apart the coefficients are along the outer and the inner variable.
    strides: [usize; 2],
}

impl<'a, const R: usize, const W: usize> Substitution<'a, R, W> {
    #[inline]
    pub fn new(degrees: [usize; 2], arguments: &'a [Series<R, W>; 2]) -> Self {
        // Horner's products are per lane and the powers are shared, so Horner gets the cheaper variable.
        let cost = |k: usize| degrees[k] * (1 + arguments[k].degree());
        let (outer, inner) = if cost(0) <= cost(1) { (0, 1) } else { (1, 0) };
        let strides = [degrees[1] + 1, 1];
        let mut own = Self {
            outer: &arguments[outer],
            inner: &arguments[inner],
            powers: SmallVec::new(),
            errors: SmallVec::new(),
            outer_degree: degrees[outer],
            strides: [strides[outer], strides[inner]],
        };
        for exponent in 1..=degrees[inner] {
            if exponent > 1 {
                own.powers.push(own.power(exponent - 1).clone());
                own.powers[exponent - 2].multiply_by(&arguments[inner]);
            }
            own.errors.push(own.power(exponent).error() + (exponent + 2) as f64 * UNIT * own.power(exponent).norm());
        }
        own
    }

    #[inline(always)]
    fn power(&self, exponent: usize) -> &Series<R, W> {
        if exponent == 1 { self.inner } else { &self.powers[exponent - 2] }
    }
}

/// Sets `sum` to one lane of the polynomial whose coefficients are `terms`.
#[multiversion(targets("x86_64+avx2+fma"))]
pub(crate) fn substitute<const R: usize, const W: usize>(
    arguments: &Substitution<'_, R, W>,
    terms: &[V4],
    lane: usize,
    sum: &mut Series<R, W>,
) {
    sum.clear(arguments.outer.order().max(arguments.inner.order()));
    for step in (0..=arguments.outer_degree).rev() {
        let coefficient = |exponent: usize| terms[step * arguments.strides[0] + exponent * arguments.strides[1]][lane];
        let mut error = 0.0;
        if step < arguments.outer_degree {
            sum.multiply_by(arguments.outer);
            error = sum.error() + (arguments.errors.len() + 1) as f64 * UNIT * sum.norm();
        }
        for (index, power_error) in arguments.errors.iter().enumerate().rev() {
            let factor = coefficient(index + 1);
            if factor != 0.0 {
                sum.accumulate(factor, arguments.power(index + 1));
                error += factor.abs() * power_error;
            }
        }
        sum.set(0, 0, sum.head() + coefficient(0));
        sum.set_error(up(error + UNIT * coefficient(0).abs()));
    }
}
