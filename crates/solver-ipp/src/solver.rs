//! The options, and the entry points.

use certisect_bernstein::BallBernstein;

use crate::search::{Job, Workspace};
use crate::{Error, Solutions, System, isolate, univariate};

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

    /// Finds all the roots of `system` in its box.
    pub fn solve(&self, system: &System) -> Solutions {
        self.solve_until(system, || false)
    }

    /// Like [`solve`](Self::solve), but covers all that is left once `interrupted` returns true.
    pub fn solve_until(&self, system: &System, interrupted: impl Fn() -> bool) -> Solutions {
        let workspace = &mut Workspace::default();
        let job = Job::new(self, &system.equations, system.exact.as_deref(), &interrupted, workspace);
        match &system.exact {
            Some(exact) if system.domain().len() == 1 => univariate::solve(exact, job),
            _ => isolate::solve(job),
        }
    }

    /// Solves equations that share one box, of which there must be at least one, in memory that the caller keeps.
    #[doc(hidden)]
    pub fn solve_balls(&self, equations: &[BallBernstein], workspace: &mut Workspace) -> Solutions {
        isolate::solve(Job::new(self, equations, None, &|| false, workspace))
    }
}
