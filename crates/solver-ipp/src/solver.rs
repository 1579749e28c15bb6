//! The entry points.

use certisect_bernstein::BallBernstein;

use crate::search::{Job, Workspace};
use crate::{Solutions, Solver, System, isolate, univariate};

impl Solver {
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
            _ => isolate::solve(Job { terms: system.terms.as_ref(), ..job }),
        }
    }

    /// Solves equations that share one box, of which there must be at least one, in memory that the caller keeps.
    #[doc(hidden)]
    pub fn solve_balls(
        &self,
        equations: &[BallBernstein],
        interrupted: &dyn Fn() -> bool,
        workspace: &mut Workspace,
    ) -> Solutions {
        isolate::solve(Job::new(self, equations, None, interrupted, workspace))
    }
}
