//! Malformed problems, and integrations that cannot go on.

use certisect_interval::Interval;

/// A step costs the cube of this.
pub(crate) const MAX_VARIABLES: usize = 128;

/// Why a problem was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The field is empty or too large.
    #[error("a field needs at least one equation, and at most {MAX_VARIABLES} variables")]
    Size,
    /// An expression has a variable that the field does not.
    #[error("{place} {index} uses variable {variable}, which the field does not have")]
    UnknownVariable {
        /// "equation" or "event".
        place: &'static str,
        /// The index of the expression.
        index: usize,
        /// The index of the variable.
        variable: usize,
    },
    /// There is not one initial value for each state variable and parameter.
    #[error("{expected} initial values and parameters are needed, but {found} were given")]
    Dimension {
        /// The number needed.
        expected: usize,
        /// The number given.
        found: usize,
    },
    /// An initial value or parameter is empty or unbounded.
    #[error("initial value {index} is empty or unbounded")]
    Initial {
        /// Its index.
        index: usize,
    },
    /// A time or an option is out of range.
    #[error("{name} must be {requirement}")]
    Setting {
        /// Which.
        name: &'static str,
        /// What it may be.
        requirement: &'static str,
    },
}

/// Why an integration could not go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The field is not proved to be analytic on the enclosure.
    #[error("the enclosure reaches a singularity of the field")]
    Singular,
    /// No step of the least size could be proved.
    #[error("the step size fell to its minimum, as it does near a blow-up or a singularity")]
    Stalled,
    /// The enclosure has outgrown [`Options::max_width`](crate::Options::max_width).
    #[error("the enclosure is too wide")]
    TooWide,
    /// [`Options::max_steps`](crate::Options::max_steps) steps have been taken.
    #[error("the limit on steps was reached")]
    StepLimit,
}

/// The end of an integration that did not reach its goal. All that was proved before it stands.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("stopped at time {time}: {cause}")]
pub struct Failure {
    pub(crate) cause: Cause,
    pub(crate) time: f64,
    pub(crate) state: Vec<Interval>,
    pub(crate) step_size: f64,
}

impl Failure {
    /// The cause.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// The time up to which the solutions are proved to exist.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The enclosure at that time.
    pub fn state(&self) -> &[Interval] {
        &self.state
    }

    /// The size of the step that would have been tried next.
    pub fn step_size(&self) -> f64 {
        self.step_size
    }
}
