//! The arithmetic that a tape runs over.

use certisect_interval::Interval;

/// An elementary function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// The square root.
    Sqrt,
    /// The exponential.
    Exp,
    /// The natural logarithm.
    Log,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The tangent.
    Tan,
    /// The inverse sine.
    Asin,
    /// The inverse cosine.
    Acos,
    /// The inverse tangent.
    Atan,
}

impl Function {
    /// Every function.
    pub const ALL: [Self; 9] =
        [Self::Sqrt, Self::Exp, Self::Log, Self::Sin, Self::Cos, Self::Tan, Self::Asin, Self::Acos, Self::Atan];

    /// The name that the parser knows it by.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sqrt => "sqrt",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Asin => "asin",
            Self::Acos => "acos",
            Self::Atan => "atan",
        }
    }

    /// Whether the function is proved to be defined and analytic at every point of `argument`.
    pub fn is_smooth_on(self, argument: Interval) -> bool {
        !argument.is_empty()
            && match self {
                Self::Exp | Self::Sin | Self::Cos | Self::Atan => true,
                Self::Sqrt | Self::Log => argument.lo() > 0.0,
                Self::Asin | Self::Acos => argument.mag() < 1.0,
                Self::Tan => argument.tan().mag().is_finite(),
            }
    }

    /// Whether the function is proved to have a value at every point of `argument`.
    pub(crate) fn is_defined_on(self, argument: Interval) -> bool {
        match self {
            Self::Sqrt => !argument.is_empty() && argument.lo() >= 0.0,
            Self::Asin | Self::Acos => !argument.is_empty() && argument.mag() <= 1.0,
            _ => self.is_smooth_on(argument),
        }
    }
}

/// A kind of number that a [`Tape`](crate::Tape) can compute with.
///
/// Constants arrive as intervals that hold their true values. A rigorous type must account for the
/// whole interval; an approximate one takes the midpoint.
pub trait Scalar: Clone {
    /// A constant. `like` is some other value of the computation, for types that carry a size or a domain.
    fn constant(value: Interval, like: &Self) -> Self;
    /// The sum.
    fn add(&self, other: &Self) -> Self;
    /// The difference.
    fn sub(&self, other: &Self) -> Self;
    /// The product.
    fn mul(&self, other: &Self) -> Self;
    /// The quotient.
    fn div(&self, other: &Self) -> Self;
    /// The negative.
    fn neg(&self) -> Self;
    /// The square.
    fn sqr(&self) -> Self;
    /// The product with a constant.
    fn scale(&self, factor: Interval) -> Self;
    /// The sum with a constant.
    fn offset(&self, term: Interval) -> Self;
    /// An elementary function of this value.
    fn apply(&self, function: Function) -> Self;
}

impl Scalar for f64 {
    #[inline]
    fn constant(value: Interval, _like: &Self) -> Self {
        value.mid()
    }
    #[inline]
    fn add(&self, other: &Self) -> Self {
        self + other
    }
    #[inline]
    fn sub(&self, other: &Self) -> Self {
        self - other
    }
    #[inline]
    fn mul(&self, other: &Self) -> Self {
        self * other
    }
    #[inline]
    fn div(&self, other: &Self) -> Self {
        self / other
    }
    #[inline]
    fn neg(&self) -> Self {
        -self
    }
    #[inline]
    fn sqr(&self) -> Self {
        self * self
    }
    #[inline]
    fn scale(&self, factor: Interval) -> Self {
        self * factor.mid()
    }
    #[inline]
    fn offset(&self, term: Interval) -> Self {
        self + term.mid()
    }
    #[inline]
    fn apply(&self, function: Function) -> Self {
        match function {
            Function::Sqrt => self.sqrt(),
            Function::Exp => self.exp(),
            Function::Log => self.ln(),
            Function::Sin => self.sin(),
            Function::Cos => self.cos(),
            Function::Tan => self.tan(),
            Function::Asin => self.asin(),
            Function::Acos => self.acos(),
            Function::Atan => self.atan(),
        }
    }
}

impl Scalar for Interval {
    #[inline]
    fn constant(value: Interval, _like: &Self) -> Self {
        value
    }
    #[inline]
    fn add(&self, other: &Self) -> Self {
        *self + *other
    }
    #[inline]
    fn sub(&self, other: &Self) -> Self {
        *self - *other
    }
    #[inline]
    fn mul(&self, other: &Self) -> Self {
        *self * *other
    }
    #[inline]
    fn div(&self, other: &Self) -> Self {
        *self / *other
    }
    #[inline]
    fn neg(&self) -> Self {
        -*self
    }
    #[inline]
    fn sqr(&self) -> Self {
        Interval::sqr(*self)
    }
    #[inline]
    fn scale(&self, factor: Interval) -> Self {
        *self * factor
    }
    #[inline]
    fn offset(&self, term: Interval) -> Self {
        *self + term
    }
    fn apply(&self, function: Function) -> Self {
        match function {
            Function::Sqrt => self.sqrt(),
            Function::Exp => self.exp(),
            // Fractional powers are exp(p log x), and must keep their value 0 at x = 0.
            Function::Log if self.hi() == 0.0 => Interval::new(f64::NEG_INFINITY, f64::MIN),
            Function::Log => self.log(),
            Function::Sin => self.sin(),
            Function::Cos => self.cos(),
            Function::Tan => self.tan(),
            Function::Asin => self.asin(),
            Function::Acos => self.acos(),
            Function::Atan => self.atan(),
        }
    }
}
