//! The power basis, and the change of basis in both directions.

use crate::coefficient::{binomials, count};
use crate::tensor::{Degrees, Tensor, apply_binomials, check_variables, checked_size};
use crate::{Bernstein, Coefficient, Error};

/// A polynomial in the power basis, stored densely.
///
/// ```
/// use certisect_bernstein::Power;
///
/// // x² − 2 over [0, 2].
/// let polynomial = Power::from_terms(1, [([2], 1.0), ([0], -2.0)])?;
/// assert_eq!(polynomial.to_bernstein(&[[0.0, 2.0]])?.coefficients(), [-2.0, -2.0, 2.0]);
/// # Ok::<(), certisect_bernstein::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Power<T>(pub(crate) Tensor<T>);

impl<T: Coefficient> Power<T> {
    /// The polynomial with these coefficients, lowest powers first and the last variable's running fastest.
    pub fn new(degrees: &[usize], coefficients: Vec<T>) -> Result<Self, Error> {
        Tensor::new(degrees, coefficients).map(Self)
    }

    /// The sum of terms, each an exponent for every variable and a coefficient.
    pub fn from_terms<E: AsRef<[usize]>>(
        variables: usize,
        terms: impl IntoIterator<Item = (E, T)>,
    ) -> Result<Self, Error> {
        let terms: Vec<_> = terms.into_iter().collect();
        terms.iter().try_for_each(|(exponents, _)| check_variables(variables, exponents.as_ref().len()))?;
        let degree = |axis: usize| terms.iter().map(|(exponents, _)| exponents.as_ref()[axis]).max().unwrap_or(0);
        let degrees: Degrees = (0..variables).map(degree).collect();
        let mut entries = vec![count::<T>(0); checked_size(&degrees)?];
        for (exponents, coefficient) in &terms {
            let position = exponents.as_ref().iter().zip(&degrees).fold(0, |at, (i, degree)| at * (degree + 1) + i);
            entries[position] = entries[position].plus(coefficient);
        }
        Ok(Self(Tensor { degrees, entries }))
    }

    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.0.degrees.len()
    }

    /// The degree in each variable.
    pub fn degrees(&self) -> &[usize] {
        &self.0.degrees
    }

    /// The coefficients, lowest powers first and the last variable's running fastest.
    pub fn coefficients(&self) -> &[T] {
        &self.0.entries
    }

    /// The polynomial with each coefficient converted.
    pub fn map<U: Coefficient>(&self, convert: impl FnMut(&T) -> U) -> Power<U> {
        Power(self.0.map(convert))
    }

    /// The value at `point`, by Horner's rule. Panics unless there is one coordinate for each variable.
    pub fn evaluate(&self, point: &[T]) -> T {
        assert_eq!(point.len(), self.variable_count(), "the point needs one coordinate for each variable");
        let mut values = self.0.entries.clone();
        for (x, &degree) in point.iter().zip(self.degrees()).rev() {
            let horner = |fibre: &[T]| fibre.iter().rev().fold(count::<T>(0), |sum, term| sum.times(x).plus(term));
            values = values.chunks(degree + 1).map(horner).collect();
        }
        values.swap_remove(0)
    }

    /// The Bernstein form over the box `domain`, which becomes the unit box. Exact for rationals.
    pub fn to_bernstein(&self, domain: &[[T; 2]]) -> Result<Bernstein<T>, Error> {
        check_variables(self.variable_count(), domain.len())?;
        let mut tensor = self.0.clone();
        for (axis, [lo, hi]) in domain.iter().enumerate() {
            let degree = self.degrees()[axis];
            let (width, weights) = (hi.minus(lo), binomials::<T>(degree));
            tensor = tensor.map_fibres(axis, degree, |fibre| {
                // Move the origin to `lo`, scale, and then sum as in Pascal's triangle.
                for level in 0..degree {
                    for i in (level..degree).rev() {
                        fibre[i] = fibre[i].plus(&fibre[i + 1].times(lo));
                    }
                }
                let mut scale = count::<T>(1);
                for i in 1..=degree {
                    scale = scale.times(&width);
                    fibre[i] = fibre[i].times(&scale).over(&weights[i]);
                }
                for level in 1..=degree {
                    for i in (level..=degree).rev() {
                        fibre[i] = fibre[i].plus(&fibre[i - 1]);
                    }
                }
            });
        }
        Ok(Bernstein(tensor))
    }
}

impl<T: Coefficient> Bernstein<T> {
    /// The same polynomial in the power basis. Exact for rationals.
    pub fn to_power(&self) -> Power<T> {
        let mut tensor = self.0.clone();
        for (axis, &degree) in self.degrees().iter().enumerate() {
            tensor = tensor.map_fibres(axis, degree, |fibre| {
                for level in 1..=degree {
                    for i in (level..=degree).rev() {
                        fibre[i] = fibre[i].minus(&fibre[i - 1]);
                    }
                }
            });
        }
        Power(apply_binomials(tensor, T::times))
    }
}
