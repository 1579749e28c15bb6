//! What can be wrong with a problem.

/// The most unknowns or equations in a system. The linear algebra is dense.
pub(crate) const MAX_SIZE: usize = 256;

/// Why a problem was refused, or why Newton's method gave up.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system is empty or too large.
    #[error("a system needs 1 to {MAX_SIZE} equations and unknowns, not {equations} and {unknowns}")]
    Size {
        /// The number of equations.
        equations: usize,
        /// The number of unknowns.
        unknowns: usize,
    },
    /// An equation has a variable that is not among the unknowns.
    #[error("equation {equation} uses variable {variable}, which is not an unknown")]
    UnknownVariable {
        /// The index of the equation.
        equation: usize,
        /// The index of the variable.
        variable: usize,
    },
    /// A box or a point does not have one entry for each unknown.
    #[error("the system has {expected} unknowns, but {found} were given")]
    Dimension {
        /// The number of unknowns.
        expected: usize,
        /// The number of entries.
        found: usize,
    },
    /// A side of the box is empty or unbounded.
    #[error("the range of unknown {unknown} is empty or unbounded")]
    Range {
        /// The index of the unknown.
        unknown: usize,
    },
    /// The tolerance is negative or not a number.
    #[error("the tolerance must be at least 0, not {0}")]
    Tolerance(f64),
    /// Newton's method met a singular Jacobian, left the domain, stalled or ran out of iterations.
    #[error("Newton's method did not converge; the residual was {residual:e} after {iterations} iterations")]
    NoConvergence {
        /// The steps taken.
        iterations: usize,
        /// The Euclidean norm of the last residual.
        residual: f64,
    },
}

pub(crate) fn check_size(equations: usize, unknowns: usize) -> Result<(), Error> {
    let fits = [equations, unknowns].iter().all(|size| (1..=MAX_SIZE).contains(size));
    if fits { Ok(()) } else { Err(Error::Size { equations, unknowns }) }
}
