//! Problems and results in JSON.

mod problem;
mod relaxed;
pub(crate) mod result;
mod shape;
#[cfg(test)]
mod tests;
mod value;

pub use problem::Problem;
pub use relaxed::strict;
pub use value::{JsonCause, JsonError};
