//! Dense tensors, and the walk over their fibres that every operation is made of.

use smallvec::SmallVec;

use crate::coefficient::{Coefficient, binomials};
use crate::{Error, MAX_COEFFICIENTS, MAX_DEGREE};

pub(crate) type Degrees = SmallVec<[usize; 8]>;

/// The number of coefficients, if the degrees are within the limits.
pub(crate) fn checked_size(degrees: &[usize]) -> Result<usize, Error> {
    degrees.iter().enumerate().try_fold(1, |size, (axis, &degree)| {
        if degree > MAX_DEGREE {
            return Err(Error::DegreeTooHigh { axis, degree });
        }
        Some(size * (degree + 1)).filter(|&size| size <= MAX_COEFFICIENTS).ok_or(Error::TooManyCoefficients)
    })
}

pub(crate) fn check_variables(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::VariableCount { expected, found }) }
}

pub(crate) fn check_domain(variables: usize, domain: &[[f64; 2]]) -> Result<(), Error> {
    check_variables(variables, domain.len())?;
    match domain.iter().position(|&[lo, hi]| !(lo < hi && (hi - lo).is_finite())) {
        Some(axis) => Err(Error::Domain { axis, lo: domain[axis][0], hi: domain[axis][1] }),
        None => Ok(()),
    }
}

/// The distance in storage between neighbours along `axis`.
pub(crate) fn stride(degrees: &[usize], axis: usize) -> usize {
    degrees[axis + 1..].iter().map(|degree| degree + 1).product()
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tensor<T> {
    pub degrees: Degrees,
    /// One for each index up to `degrees`, the last running fastest.
    pub entries: Vec<T>,
}

impl<T: Clone> Tensor<T> {
    pub fn new(degrees: &[usize], entries: Vec<T>) -> Result<Self, Error> {
        let expected = checked_size(degrees)?;
        if entries.len() != expected {
            return Err(Error::CoefficientCount { expected, found: entries.len() });
        }
        Ok(Self { degrees: degrees.into(), entries })
    }

    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Tensor<U> {
        Tensor { degrees: self.degrees.clone(), entries: self.entries.iter().map(convert).collect() }
    }

    /// Edits each fibre along `axis`. The edit must leave `degree + 1` entries.
    pub fn map_fibres(&self, axis: usize, degree: usize, mut edit: impl FnMut(&mut Vec<T>)) -> Self {
        let (stride, length) = (stride(&self.degrees, axis), self.degrees[axis] + 1);
        let mut entries = vec![self.entries[0].clone(); self.entries.len() / length * (degree + 1)];
        let mut fibre = Vec::with_capacity(length.max(degree + 1));
        for (source, target) in self.entries.chunks(length * stride).zip(entries.chunks_mut((degree + 1) * stride)) {
            for start in 0..stride {
                fibre.extend(source[start..].iter().step_by(stride).cloned());
                edit(&mut fibre);
                for (i, entry) in fibre.drain(..).enumerate() {
                    target[start + i * stride] = entry;
                }
            }
        }
        let mut degrees = self.degrees.clone();
        degrees[axis] = degree;
        Self { degrees, entries }
    }

    /// Replaces each fibre along `axis` by the first entry that `edit` leaves, and drops the axis.
    pub fn contract(&self, axis: usize, mut edit: impl FnMut(&mut Vec<T>)) -> Self {
        let mut result = self.map_fibres(axis, 0, |fibre| {
            edit(fibre);
            fibre.truncate(1);
        });
        result.degrees.remove(axis);
        result
    }

    /// Where each entry would lie in a tensor of the higher `degrees`.
    pub fn positions_in(&self, degrees: &[usize]) -> Vec<usize> {
        self.degrees.iter().zip(degrees).fold(vec![0], |starts, (&own, &other)| {
            starts.iter().flat_map(|start| (0..=own).map(move |i| start * (other + 1) + i)).collect()
        })
    }
}

/// Multiplies or divides each entry by the binomial coefficients of its index.
pub(crate) fn apply_binomials<T: Coefficient>(mut tensor: Tensor<T>, apply: impl Fn(&T, &T) -> T) -> Tensor<T> {
    let mut stride = tensor.entries.len();
    for &degree in &tensor.degrees {
        stride /= degree + 1;
        if degree > 1 {
            for (run, binomial) in tensor.entries.chunks_mut(stride).zip(binomials::<T>(degree).iter().cycle()) {
                run.iter_mut().for_each(|entry| *entry = apply(entry, binomial));
            }
        }
    }
    tensor
}
