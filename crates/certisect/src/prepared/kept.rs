//! What the solvers have worked out about one untrimmed shape.

use certisect_geometry::{Bounds, Settings, Shape, Surface};
use certisect_incidence as incidence;
use certisect_ssi as ssi;
use std::sync::{Arc, Mutex, PoisonError};

/// The tolerance, the gap and the extent, which decide where a surface's seams are welded.
type Lengths = (f64, f64, Bounds);

#[derive(Debug)]
pub(crate) struct Kept {
    /// For points and curves.
    pub pieces: incidence::Prepared,
    /// For other surfaces, as the last call needed them.
    sheets: Mutex<Option<(Lengths, Arc<ssi::Prepared>)>>,
}

impl Kept {
    pub fn new(shape: &Shape) -> Self {
        Self { pieces: incidence::Prepared::new(shape.clone()), sheets: Mutex::default() }
    }

    /// As [`ssi::Prepared::new`], for the surface that this was made of.
    pub fn sheets(&self, surface: &Surface, settings: &Settings) -> Arc<ssi::Prepared> {
        let lengths = (settings.tolerance(), settings.gap(), settings.extent());
        let last = || self.sheets.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, sheets)) = last().as_ref().filter(|(own, _)| *own == lengths) {
            return sheets.clone();
        }
        // This is outside the lock, as a thread that waits for rayon takes on other queries.
        let sheets = Arc::new(ssi::Prepared::new(surface, settings));
        if settings.interrupted().is_none() {
            *last() = Some((lengths, sheets.clone()));
        }
        sheets
    }
}
