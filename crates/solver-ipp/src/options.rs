//! The options of the solver.

use crate::Error;

/// The solver and its options.
#[derive(Clone, Debug)]
pub struct Solver {
    pub(crate) tolerance: f64,
    pub(crate) max_boxes: usize,
    pub(crate) max_work: u64,
}

impl Default for Solver {
    fn default() -> Self {
        Self { tolerance: 1e-8, max_boxes: 4096, max_work: 1 << 32 }
    }
}

impl Solver {
    /// A solver with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The width at which a box is handed to the uniqueness test, 1e-8 by default.
    ///
    /// Proved boxes are usually far narrower. Boxes that fail the test are narrowed further. A box is wider than the
    /// tolerance only where the floats, the coefficients' own widths or a multiple root force it.
    pub fn tolerance(self, tolerance: f64) -> Result<Self, Error> {
        if tolerance > 0.0 { Ok(Self { tolerance, ..self }) } else { Err(Error::Tolerance(tolerance)) }
    }

    /// About how many boxes cover a curve or a surface of roots, 4096 by default.
    #[must_use]
    pub fn max_boxes(self, max_boxes: usize) -> Self {
        Self { max_boxes, ..self }
    }

    /// The work after which all that is left is covered. A unit is one coefficient visited in one step, which takes some
    /// nanoseconds. The default is 2³².
    #[must_use]
    pub fn max_work(self, max_work: u64) -> Self {
        Self { max_work, ..self }
    }
}
