//! Sums, products and composition.

use crate::coefficient::{binomials, count};
use crate::tensor::{Degrees, Tensor, apply_binomials, check_variables, checked_size};
use crate::{Bernstein, Coefficient, Error, Power};

impl<T: Coefficient> Bernstein<T> {
    /// The polynomial times a number.
    pub fn scale(&self, factor: &T) -> Self {
        self.map(|coefficient| coefficient.times(factor))
    }

    /// The polynomial plus a number.
    pub fn offset(&self, term: &T) -> Self {
        self.map(|coefficient| coefficient.plus(term))
    }

    /// The sum, with the higher of the two degrees in each variable.
    pub fn plus(&self, other: &Self) -> Result<Self, Error> {
        self.zip(other, T::plus)
    }

    /// The difference, with the higher of the two degrees in each variable.
    pub fn minus(&self, other: &Self) -> Result<Self, Error> {
        self.zip(other, T::minus)
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Result<Self, Error> {
        let degrees = self.combined_degrees(other, |a, b| a + b)?;
        let mut product = Tensor { entries: vec![count::<T>(0); checked_size(&degrees)?], degrees };
        // With the binomials moved into the coefficients, the product is a convolution.
        let [left, right] = [self, other].map(|factor| apply_binomials(factor.0.clone(), T::times));
        let right_positions = right.positions_in(&product.degrees);
        for (a, i) in left.entries.iter().zip(left.positions_in(&product.degrees)) {
            for (b, j) in right.entries.iter().zip(&right_positions) {
                product.entries[i + j] = product.entries[i + j].plus(&a.times(b));
            }
        }
        Ok(Self(apply_binomials(product, T::over)))
    }

    /// The polynomial with `inner[k]` in place of variable `k`. The inner polynomials share their variables.
    pub fn compose(&self, inner: &[Self]) -> Result<Self, Error> {
        let variables = check_composition(self.degrees(), inner)?;
        let mut bases = Vec::new();
        for (t, &degree) in inner.iter().zip(self.degrees()) {
            let complement = t.map(|coefficient| count::<T>(1).minus(coefficient));
            let (rising, falling) = (t.powers(degree)?, complement.powers(degree)?);
            let weights = binomials::<T>(degree);
            let basis = (0..=degree).map(|i| rising[i].scale(&weights[i]).times(&falling[degree - i]));
            bases.push(basis.collect::<Result<_, _>>()?);
        }
        expand(self.coefficients(), &bases, variables)
    }

    fn powers(&self, highest: usize) -> Result<Vec<Self>, Error> {
        let mut powers = vec![Self::constant(self.variable_count(), count(1))];
        for i in 0..highest {
            powers.push(powers[i].times(self)?);
        }
        Ok(powers)
    }

    fn combined_degrees(&self, other: &Self, combine: fn(usize, usize) -> usize) -> Result<Degrees, Error> {
        check_variables(self.variable_count(), other.variable_count())?;
        Ok(self.degrees().iter().zip(other.degrees()).map(|(&a, &b)| combine(a, b)).collect())
    }

    fn zip(&self, other: &Self, combine: impl Fn(&T, &T) -> T) -> Result<Self, Error> {
        let degrees = self.combined_degrees(other, usize::max)?;
        let mut result = self.elevate(&degrees)?;
        for (a, b) in result.0.entries.iter_mut().zip(other.elevate(&degrees)?.coefficients()) {
            *a = combine(a, b);
        }
        Ok(result)
    }
}

impl<T: Coefficient> Power<T> {
    /// The polynomial with `inner[k]` in place of variable `k`: an implicit equation along a curve or a surface.
    pub fn compose(&self, inner: &[Bernstein<T>]) -> Result<Bernstein<T>, Error> {
        let variables = check_composition(self.degrees(), inner)?;
        let bases = inner.iter().zip(self.degrees()).map(|(t, &degree)| t.powers(degree));
        expand(self.coefficients(), &bases.collect::<Result<Vec<_>, _>>()?, variables)
    }
}

/// Refuses a composition before any work is spent on it. Returns the number of variables of the result.
fn check_composition<T: Coefficient>(outer: &[usize], inner: &[Bernstein<T>]) -> Result<usize, Error> {
    check_variables(outer.len(), inner.len())?;
    let variables = inner.first().map_or(0, Bernstein::variable_count);
    inner.iter().try_for_each(|t| check_variables(variables, t.variable_count()))?;
    let degree = |axis: usize| inner.iter().zip(outer).map(|(t, power)| power * t.degrees()[axis]).sum();
    checked_size(&(0..variables).map(degree).collect::<Degrees>())?;
    Ok(variables)
}

/// The sum of each coefficient times its basis functions, one from each of `bases`.
fn expand<T: Coefficient>(
    coefficients: &[T],
    bases: &[Vec<Bernstein<T>>],
    variables: usize,
) -> Result<Bernstein<T>, Error> {
    let Some((basis, rest)) = bases.split_first() else {
        return Ok(Bernstein::constant(variables, coefficients[0].clone()));
    };
    let mut sum = Bernstein::constant(variables, count(0));
    for (function, block) in basis.iter().zip(coefficients.chunks(coefficients.len() / basis.len())) {
        sum = sum.plus(&function.times(&expand(block, rest, variables)?)?)?;
    }
    Ok(sum)
}
