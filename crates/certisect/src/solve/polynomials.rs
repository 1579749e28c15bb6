//! From expressions to polynomials in the power basis.

use certisect_bernstein::{BigRational, Coefficient, MAX_DEGREE, Power};
use certisect_expr::{Expr, Polynomial, PolynomialError};
use certisect_interval::Interval;

/// A system with more Bernstein coefficients than this is solved faster from its expressions.
pub(super) const MAX_COEFFICIENTS: usize = 1 << 16;

pub(super) enum Polynomials {
    Exact(Vec<Power<BigRational>>),
    /// Some constant is not rational.
    Enclosed(Vec<Power<Interval>>),
}

impl Polynomials {
    /// `None` unless the equations are polynomials in the unknowns, and small enough.
    pub fn new(equations: &[Expr], unknowns: usize, interrupted: impl Fn() -> bool) -> Option<Self> {
        let mut exact = Vec::new();
        for equation in equations.iter().take_while(|_| !interrupted()) {
            match equation.to_polynomial_until(unknowns, &interrupted) {
                Ok(polynomial) => exact.push(polynomial),
                Err(PolynomialError::Inexact) => {
                    let enclose = |equation: &Expr| {
                        equation.to_interval_polynomial_until(unknowns, &interrupted).ok().filter(|_| !interrupted())
                    };
                    return dense(&equations.iter().map(enclose).collect::<Option<Vec<_>>>()?).map(Self::Enclosed);
                }
                Err(_) => return None,
            }
        }
        dense(&exact).filter(|all| all.len() == equations.len()).map(Self::Exact)
    }
}

fn dense<T: Coefficient>(polynomials: &[Polynomial<T>]) -> Option<Vec<Power<T>>> {
    let size = |polynomial: &Polynomial<T>| {
        let mut degrees = polynomial.degrees().into_iter();
        degrees
            .try_fold(1, |size, degree| (degree <= MAX_DEGREE && size <= MAX_COEFFICIENTS).then(|| size * (degree + 1)))
    };
    if polynomials.iter().map(size).sum::<Option<usize>>()? > MAX_COEFFICIENTS {
        return None;
    }
    let convert = |polynomial: &Polynomial<T>| {
        let widen = |exponents: &[u32]| exponents.iter().map(|&exponent| exponent as usize).collect::<Vec<_>>();
        let terms = polynomial.terms().map(|(exponents, coefficient)| (widen(exponents), coefficient.clone()));
        Power::from_terms(polynomial.variable_count(), terms).ok()
    };
    polynomials.iter().map(convert).collect()
}
