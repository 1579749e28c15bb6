//! Why a surface, a start or a setting was refused.

/// Why a surface, a start or a setting was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An implicit surface or an unbounded plane.
    #[error("the surface has no parameters to trace in")]
    NoParameters,
    /// The control points or the weights are not a rectangular net of a supported size.
    #[error("row {row} does not fit a rectangular net of 2 to {limit} control points a side, with a weight for each")]
    Net {
        /// The first row that is wrong.
        row: usize,
        /// The most control points a side.
        limit: usize,
    },
    /// A control point is empty or unbounded, or its weight is not positive.
    #[error("control point [{row}][{column}] must be bounded and have a positive weight")]
    ControlPoint {
        /// Its first index.
        row: usize,
        /// Its second index.
        column: usize,
    },
    /// A starting parameter is empty or unbounded, or not in its surface's domain.
    #[error("starting parameter {index} must be bounded and in its surface's domain")]
    Start {
        /// 0 and 1 on the first surface, 2 and 3 on the second.
        index: usize,
    },
    /// The surfaces are apart or tangent near the guess, or it is on a knot line.
    #[error("no transversal intersection point could be proved there")]
    NotCertified,
    /// A setting is out of range.
    #[error("{name} must be {requirement}")]
    Setting {
        /// Which.
        name: &'static str,
        /// What it may be.
        requirement: &'static str,
    },
    /// The integrator refused the equations, which are too large for the order.
    #[error(transparent)]
    Integrator(#[from] certisect_ode_validated::Error),
}
