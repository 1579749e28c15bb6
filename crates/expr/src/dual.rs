//! Forward differentiation as a kind of number.

use certisect_interval::Interval;

use crate::{Function, Scalar};

/// A value with its derivatives in `N` directions. Nest it for higher derivatives.
///
/// ```
/// use certisect_expr::{Dual, Expr, Tape};
///
/// let tape = Tape::new(&[Expr::parse("x^2 * y", &["x", "y"])?]);
/// let inputs = Dual::variables([3.0, 5.0]);
/// let mut output = [inputs[0]];
/// tape.evaluate(&inputs, &mut Vec::new(), &mut output);
/// assert_eq!((output[0].value, output[0].slopes), (45.0, [30.0, 9.0]));
/// # Ok::<(), certisect_expr::ParseError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dual<T, const N: usize> {
    /// The value.
    pub value: T,
    /// The directional derivatives.
    pub slopes: [T; N],
}

impl<T: Scalar, const N: usize> Dual<T, N> {
    /// `N` independent variables with these values.
    pub fn variables(values: [T; N]) -> [Self; N] {
        std::array::from_fn(|i| {
            let slope = |j| T::constant(if i == j { Interval::ONE } else { Interval::ZERO }, &values[i]);
            Self::from_fn(values[i].clone(), slope)
        })
    }

    #[inline]
    fn from_fn(value: T, slope: impl FnMut(usize) -> T) -> Self {
        Self { value, slopes: std::array::from_fn(slope) }
    }
}

impl<T: Scalar, const N: usize> Scalar for Dual<T, N> {
    fn constant(value: Interval, like: &Self) -> Self {
        Self::from_fn(T::constant(value, &like.value), |_| T::constant(Interval::ZERO, &like.value))
    }
    fn add(&self, other: &Self) -> Self {
        Self::from_fn(self.value.add(&other.value), |i| self.slopes[i].add(&other.slopes[i]))
    }
    fn sub(&self, other: &Self) -> Self {
        Self::from_fn(self.value.sub(&other.value), |i| self.slopes[i].sub(&other.slopes[i]))
    }
    fn mul(&self, other: &Self) -> Self {
        let slope = |i: usize| self.slopes[i].mul(&other.value).add(&self.value.mul(&other.slopes[i]));
        Self::from_fn(self.value.mul(&other.value), slope)
    }
    fn div(&self, other: &Self) -> Self {
        let value = self.value.div(&other.value);
        let slopes = std::array::from_fn(|i| self.slopes[i].sub(&value.mul(&other.slopes[i])).div(&other.value));
        Self { value, slopes }
    }
    fn neg(&self) -> Self {
        Self::from_fn(self.value.neg(), |i| self.slopes[i].neg())
    }
    fn sqr(&self) -> Self {
        let twice = self.value.add(&self.value);
        Self::from_fn(self.value.sqr(), |i| twice.mul(&self.slopes[i]))
    }
    fn scale(&self, factor: Interval) -> Self {
        Self::from_fn(self.value.scale(factor), |i| self.slopes[i].scale(factor))
    }
    fn offset(&self, term: Interval) -> Self {
        Self { value: self.value.offset(term), slopes: self.slopes.clone() }
    }
    fn apply(&self, function: Function) -> Self {
        let value = self.value.apply(function);
        let slope = function.derivative(&self.value, &value);
        Self::from_fn(value, |i| slope.mul(&self.slopes[i]))
    }
}
