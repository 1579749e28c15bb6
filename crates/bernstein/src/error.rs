//! What can be wrong with a request.

/// The highest degree in one variable.
pub const MAX_DEGREE: usize = 256;

/// The most coefficients of one polynomial.
pub const MAX_COEFFICIENTS: usize = 1 << 22;

/// Why a polynomial could not be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number of coefficients does not suit the degrees.
    #[error("the degrees call for {expected} coefficients, but there are {found}")]
    CoefficientCount {
        /// The product of the degrees, each plus one.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// Two things that must have the same number of variables do not.
    #[error("expected {expected} variables, but there are {found}")]
    VariableCount {
        /// How many are needed.
        expected: usize,
        /// How many were given.
        found: usize,
    },
    /// A degree exceeds [`MAX_DEGREE`].
    #[error("the degree {degree} of variable {axis} exceeds the limit of {MAX_DEGREE}")]
    DegreeTooHigh {
        /// The variable.
        axis: usize,
        /// Its degree.
        degree: usize,
    },
    /// The tensor would exceed [`MAX_COEFFICIENTS`].
    #[error("the polynomial would have more than {MAX_COEFFICIENTS} coefficients")]
    TooManyCoefficients,
    /// The integers of an exact change of basis would be enormous.
    #[error("the degrees are too high for an exact change of basis over this box")]
    TooCostly,
    /// Elevation was asked to lower a degree.
    #[error("elevation cannot lower the degree of variable {axis}")]
    DegreeLowered {
        /// The variable.
        axis: usize,
    },
    /// A range of a box is empty, a single point, unbounded or not a number.
    #[error("the range {lo}..{hi} of variable {axis} must have a finite, positive width")]
    Domain {
        /// The variable.
        axis: usize,
        /// The lower end.
        lo: f64,
        /// The upper end.
        hi: f64,
    },
}
