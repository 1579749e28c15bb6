//! Guesses in plain floats, which the predicates then check. A bad one can make a proof fail, never make it false.

pub(crate) mod folding;
pub(crate) mod hermite;
pub(crate) mod landing;
pub(crate) mod lifting;
pub(crate) mod likeness;
pub(crate) mod newton;
pub(crate) mod zeros;
