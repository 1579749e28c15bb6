//! The thresholds of the default method, by stage.
//!
//! They choose what to try and when to give up. A poor value costs time, or gives a weaker statement or an unresolved
//! box, but no proof depends on one.

mod fit;
mod gap;
mod network;
mod search;
mod trace;

pub(crate) use {fit::*, gap::*, network::*, search::*, trace::*};

/// Stands in for a divisor that may be zero.
pub(crate) const TINY: f64 = 1e-280;
