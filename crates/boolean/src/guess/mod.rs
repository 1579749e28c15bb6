//! Guesses in plain floats. A wrong one costs a refusal, never a wrong result.

pub(crate) mod axis;
pub(crate) mod form;
pub(crate) mod meeting;
pub(crate) mod order;
pub(crate) mod sample;
