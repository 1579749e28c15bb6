/// Why an interval or a matrix could not be made, or a linear system not solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bounds are NaN, out of order, or the same infinity.
    #[error("no real number lies between the lower bound {lo} and the upper bound {hi}")]
    Bounds {
        /// The lower bound given.
        lo: f64,
        /// The upper bound given.
        hi: f64,
    },
    /// The text is not an interval literal.
    #[error("expected {expected} at column {column}")]
    Syntax {
        /// The place, counted in characters from 1.
        column: usize,
        /// What should have stood there.
        expected: &'static str,
    },
    /// The sizes of the operands do not fit together.
    #[error("{what} is {found}, but must be {expected}")]
    Size {
        /// The size at fault.
        what: &'static str,
        /// Its required value.
        expected: usize,
        /// Its actual value.
        found: usize,
    },
    /// The matrix is singular, too wide or too ill-conditioned, or has an empty or unbounded entry.
    #[error("the matrix could not be proved regular")]
    NotProvedRegular,
}

pub(crate) fn check_size(what: &'static str, found: usize, expected: usize) -> Result<(), Error> {
    if found == expected { Ok(()) } else { Err(Error::Size { what, expected, found }) }
}
