//! The arithmetic that a tape runs over.

use certisect_interval::Interval;

/// An elementary function of one argument.
///
/// The set is closed, because every [`Scalar`] must compute each member.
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

    /// The derivative at `argument`, where the function has `value`.
    pub fn derivative<T: Scalar>(self, argument: &T, value: &T) -> T {
        let over = |numerator: f64, divisor: &T| T::constant(Interval::point(numerator), divisor).div(divisor);
        let cosine_of_asin = || argument.sqr().neg().offset(Interval::ONE).apply(Self::Sqrt);
        match self {
            Self::Sqrt => over(0.5, value),
            Self::Exp => value.clone(),
            Self::Log => over(1.0, argument),
            Self::Sin => argument.apply(Self::Cos),
            Self::Cos => argument.apply(Self::Sin).neg(),
            Self::Tan => value.sqr().offset(Interval::ONE),
            Self::Asin => over(1.0, &cosine_of_asin()),
            Self::Acos => over(-1.0, &cosine_of_asin()),
            Self::Atan => over(1.0, &argument.sqr().offset(Interval::ONE)),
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

    /// `a[0] b[n-1] + a[1] b[n-2] + ...` for two slices of one length `n > 0`.
    ///
    /// A [`Series`](crate::Series) spends most of its time here; override it if you can do it faster.
    #[inline]
    fn convolve(a: &[Self], b: &[Self]) -> Self {
        convolve_by_terms(a, b)
    }
}

#[inline]
fn convolve_by_terms<T: Scalar>(a: &[T], b: &[T]) -> T {
    let last = a.len() - 1;
    (1..=last).fold(a[0].mul(&b[last]), |sum, j| sum.add(&a[j].mul(&b[last - j])))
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
    #[inline]
    fn convolve(a: &[Self], b: &[Self]) -> Self {
        // The first few coefficients weigh most in a Taylor sum, so they get the tightest rounding.
        let fast = if a.len() > 2 { crate::convolve::convolve(a, b) } else { None };
        fast.unwrap_or_else(|| convolve_by_terms(a, b))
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
