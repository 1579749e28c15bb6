//! Where the surfaces are nearly parallel, three equations in four unknowns become one in two: the gap function.

mod arcs;
mod atlas;
mod band;
mod chart;
mod overlap;
mod planar;
mod slices;
mod tangency;
mod trail;
mod valley;

pub(crate) use atlas::{Batch, resolve};
pub(crate) use band::{BandOutcome, BandProof, band_link, contact_near};
pub(crate) use chart::is_nearly_flat;
pub(crate) use overlap::Overlaps;
