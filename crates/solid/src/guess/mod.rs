//! Guesses in plain floats. The predicates check whatever they take from here.

pub(crate) mod carrier;
pub(crate) mod direction;
pub(crate) mod foot;
