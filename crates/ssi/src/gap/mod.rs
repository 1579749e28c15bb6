//! Where the surfaces are nearly parallel, three equations in four unknowns become one in two: the gap function.

mod arcs;
mod band;
mod chart;
mod overlap;
mod planar;
mod slices;
mod valley;

pub(crate) use band::{BandOutcome, BandProof, band_link};
pub(crate) use chart::best_dependent;
pub(crate) use overlap::Overlaps;
pub(crate) use planar::resolve;
