//! Where the surfaces are nearly parallel, three equations in four unknowns become one in two: the gap function.

mod arcs;
pub(crate) mod atlas;
pub(crate) mod band;
pub(crate) mod charting;
mod overlap;
mod planar;
mod stretches;
mod tangency;
mod valley;
