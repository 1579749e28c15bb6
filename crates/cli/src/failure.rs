//! How a run ends.

use certisect::io::printable;
use std::fmt::Display;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

/// A run that gave a result.
#[derive(Clone, Copy)]
pub enum Status {
    Complete,
    /// Something is unresolved, or a part of the input was skipped.
    Incomplete,
    /// There is a finding that the caller asked to fail on.
    Found,
}

impl Status {
    pub fn complete_if(complete: bool) -> Self {
        if complete { Self::Complete } else { Self::Incomplete }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        match status {
            Status::Complete => Self::SUCCESS,
            Status::Incomplete => Self::from(3),
            Status::Found => Self::from(4),
        }
    }
}

/// A run that gave none.
pub enum Failure {
    /// Bad input or usage.
    Input(String),
    Other(String),
}

impl Failure {
    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }

    pub fn in_file(path: &Path, message: impl Display) -> Self {
        Self::Input(format!("{}: {message}", path.display()))
    }

    pub fn report(self) -> ExitCode {
        let (message, code) = match self {
            Self::Input(message) => (message, 2),
            Self::Other(message) => (message, 1),
        };
        // There is nowhere to complain of a closed standard error.
        let _ = writeln!(std::io::stderr(), "error: {}", printable(&message));
        ExitCode::from(code)
    }
}

impl From<certisect::Error> for Failure {
    fn from(error: certisect::Error) -> Self {
        Self::input(format_args!("{error:#}"))
    }
}

impl From<certisect::solid::SolidError> for Failure {
    fn from(error: certisect::solid::SolidError) -> Self {
        Self::input(format_args!("{error:#}"))
    }
}
