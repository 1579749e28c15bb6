//! Follows regular arcs, by choosing the boxes and bands that links are proved in.

pub(crate) mod march;
pub(crate) mod stride;
