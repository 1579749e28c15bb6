//! The generic polynomial, and the operations that act on one variable at a time.

use certisect_interval::Interval;

use crate::blossom::{descend, keep_after, keep_before};
use crate::coefficient::count;
use crate::tensor::{Tensor, check_variables, checked_size};
use crate::{Coefficient, Error};

/// A polynomial in the tensor-product Bernstein basis of the unit box.
///
/// A method that takes an `axis` or a point panics, as indexing does, if it does not suit the number of variables.
#[derive(Clone, Debug, PartialEq)]
pub struct Bernstein<T>(pub(crate) Tensor<T>);

/// One of the two faces of a box across an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Where the variable is least.
    Lower,
    /// Where the variable is greatest.
    Upper,
}

impl<T: Coefficient> Bernstein<T> {
    /// The polynomial with these coefficients, the last variable's index running fastest.
    pub fn new(degrees: &[usize], coefficients: Vec<T>) -> Result<Self, Error> {
        Tensor::new(degrees, coefficients).map(Self)
    }

    /// A constant, as a polynomial in `variables` variables.
    pub fn constant(variables: usize, value: T) -> Self {
        Self(Tensor { degrees: smallvec::smallvec![0; variables], entries: vec![value] })
    }

    /// The coordinate `axis`, as a polynomial in `variables` variables.
    pub fn variable(variables: usize, axis: usize) -> Self {
        Self(Self::constant(variables, count(0)).0.map_fibres(axis, 1, |fibre| fibre.push(count(1))))
    }

    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.0.degrees.len()
    }

    /// The degree in each variable.
    pub fn degrees(&self) -> &[usize] {
        &self.0.degrees
    }

    /// The coefficients, the last variable's index running fastest.
    pub fn coefficients(&self) -> &[T] {
        &self.0.entries
    }

    /// The polynomial with each coefficient converted.
    pub fn map<U: Coefficient>(&self, convert: impl FnMut(&T) -> U) -> Bernstein<U> {
        Bernstein(self.0.map(convert))
    }

    /// The value at `point`, by de Casteljau's algorithm.
    pub fn evaluate(&self, point: &[T]) -> T {
        assert_eq!(point.len(), self.variable_count(), "the point needs one coordinate for each variable");
        let mut values = self.0.entries.clone();
        for (t, &degree) in point.iter().zip(self.degrees()).rev() {
            let fibres = values.len() / (degree + 1);
            for i in 0..fibres {
                keep_after(&mut values[i * (degree + 1)..][..=degree], blend(t));
                values.swap(i, i * (degree + 1));
            }
            values.truncate(fibres);
        }
        values.swap_remove(0)
    }

    /// The hull of the coefficients, which holds every value on the unit box.
    pub fn range(&self) -> Interval {
        self.0.entries.iter().fold(Interval::EMPTY, |range, coefficient| range.hull(coefficient.enclosure()))
    }

    /// The parts below and above `t` along `axis`, each stretched to the unit box.
    pub fn split(&self, axis: usize, t: &T) -> (Self, Self) {
        let degree = self.degrees()[axis];
        (
            Self(self.0.map_fibres(axis, degree, |fibre| keep_before(fibre, blend(t)))),
            Self(self.0.map_fibres(axis, degree, |fibre| keep_after(fibre, blend(t)))),
        )
    }

    /// The part between `from` and `to` along `axis`, stretched to the unit box. The ends may be any numbers.
    pub fn restrict(&self, axis: usize, from: &T, to: &T) -> Self {
        let degree = self.degrees()[axis];
        // Coefficient i is the blossom with i arguments `to` and the rest `from`, which needs no division.
        Self(self.0.map_fibres(axis, degree, |fibre| {
            let mut level = std::mem::take(fibre);
            while !level.is_empty() {
                let mut finished = level.clone();
                keep_after(&mut finished, blend(from));
                fibre.push(finished.swap_remove(0));
                descend(&mut level, &blend(to));
                level.pop();
            }
        }))
    }

    /// The polynomial in the other variables, with variable `axis` fixed at `t`.
    pub fn slice(&self, axis: usize, t: &T) -> Self {
        Self(self.0.contract(axis, |fibre| keep_after(fibre, blend(t))))
    }

    /// The polynomial on one face of the unit box. Nothing is rounded.
    pub fn face(&self, axis: usize, side: Side) -> Self {
        Self(self.0.contract(axis, |fibre| {
            if side == Side::Upper {
                fibre.reverse();
            }
        }))
    }

    /// The partial derivative along `axis`.
    pub fn derivative(&self, axis: usize) -> Self {
        let degree = self.degrees()[axis];
        if degree == 0 {
            return self.map(|_| count(0));
        }
        let factor = count(degree);
        Self(self.0.map_fibres(axis, degree - 1, |fibre| {
            for i in 0..degree {
                fibre[i] = fibre[i + 1].minus(&fibre[i]).times(&factor);
            }
            fibre.pop();
        }))
    }

    /// The same polynomial in the basis of the given degrees, none of which may be lower than it is now.
    pub fn elevate(&self, degrees: &[usize]) -> Result<Self, Error> {
        check_variables(self.variable_count(), degrees.len())?;
        checked_size(degrees)?;
        if let Some(axis) = (0..degrees.len()).find(|&axis| degrees[axis] < self.degrees()[axis]) {
            return Err(Error::DegreeLowered { axis });
        }
        let mut tensor = self.0.clone();
        for (axis, &degree) in degrees.iter().enumerate().filter(|&(axis, &degree)| degree > self.degrees()[axis]) {
            tensor = tensor.map_fibres(axis, degree, |fibre| {
                for n in fibre.len()..=degree {
                    fibre.push(fibre[n - 1].clone());
                    for i in (1..n).rev() {
                        fibre[i] = fibre[i - 1].times(&count(i)).plus(&fibre[i].times(&count(n - i))).over(&count(n));
                    }
                }
            });
        }
        Ok(Self(tensor))
    }
}

/// What [`crate::blossom::Blend::at`] is for a parameter that is itself a coefficient.
fn blend<T: Coefficient>(t: &T) -> impl Fn(&T, &T) -> T {
    let s = count::<T>(1).minus(t);
    move |a, b| a.times(&s).plus(&b.times(t))
}
