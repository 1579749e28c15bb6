//! The solution curves of n polynomial equations in n + 1 unknowns.
//!
//! The method is that of Bartoň, Elber and Hanniel (2009): subdivide until each cell is proved to have no loop and a
//! single component, trace that component, and merge. Here every decision bounds its rounding errors; the arguments are in
//! `docs/proofs/bernstein-curves.md`.
//!
//! Every solution in the box lies within the error bound of a [`Curve`] or in an [`Unresolved`] box. Singular points,
//! tangential curves and surfaces of solutions come back as unresolved.
//!
//! ```
//! use certisect_bernstein::Power;
//! use certisect_ssi::bernstein_curves::CurveSolver;
//!
//! // The unit sphere and the saddle z = xy.
//! let domain = [[-2.0, 2.0]; 3];
//! let sphere = Power::from_terms(3, [([2, 0, 0], 1.0), ([0, 2, 0], 1.0), ([0, 0, 2], 1.0), ([0, 0, 0], -1.0)])?;
//! let saddle = Power::from_terms(3, [([1, 1, 0], 1.0), ([0, 0, 1], -1.0)])?;
//! let equations = [sphere.to_bernstein(&domain)?, saddle.to_bernstein(&domain)?];
//!
//! let solution = CurveSolver::new().tolerance(1e-3).solve(&equations, &domain)?;
//! let [curve] = solution.curves() else { panic!("there is one curve") };
//! assert!(curve.is_closed() && curve.error_bound() <= 1e-3 && solution.unresolved().is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cell;
mod chart;
mod clip;
mod gain;
mod local;
mod merge;
mod result;
mod spans;
mod subdivide;
mod trace;
mod wedge;

use certisect_bernstein::{BallBernstein, Bernstein, Coefficient};
use certisect_interval::Interval;
use smallvec::SmallVec;

pub use result::{Curve, CurveSet, End, Unresolved};

type Bounds = SmallVec<[Interval; 4]>;
type Point = SmallVec<[f64; 4]>;

/// The most unknowns of a system.
pub const MAX_UNKNOWNS: usize = 16;

/// Why a system cannot be solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system does not have one unknown more than equations, or has fewer than 2 or more than [`MAX_UNKNOWNS`].
    #[error("curves need n equations in n + 1 ≤ {MAX_UNKNOWNS} unknowns, not {equations} in {unknowns}")]
    Size {
        /// The number of equations.
        equations: usize,
        /// The number of ranges of the box.
        unknowns: usize,
    },
    /// A coefficient is infinite, empty or not a number.
    #[error("equation {0} has a coefficient that is not finite")]
    NotFinite(usize),
    /// The tolerance is not a number that `f64` can reach on this box.
    #[error("the tolerance {tolerance:e} must be finite and at least {least:e} on this box")]
    Tolerance {
        /// What was asked for.
        tolerance: f64,
        /// The least that is accepted.
        least: f64,
    },
    /// An equation does not suit the box, or is too large.
    #[error(transparent)]
    Polynomial(#[from] certisect_bernstein::Error),
}

/// The solver and its options. It runs in the current rayon pool, and its result does not depend on the pool's size.
#[derive(Clone, Debug)]
pub struct CurveSolver {
    tolerance: Option<f64>,
    max_work: u64,
}

impl Default for CurveSolver {
    fn default() -> Self {
        Self { tolerance: None, max_work: 1 << 29 }
    }
}

impl CurveSolver {
    /// A solver with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// How far a polyline may be from its curve in any coordinate. The default is 1e-4 of the box's longest side.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// About the work after which all that is left is unresolved. A unit is one coefficient visited in one step, which
    /// takes some nanoseconds. The default is 2²⁹.
    #[must_use]
    pub fn max_work(self, max_work: u64) -> Self {
        Self { max_work, ..self }
    }

    /// Finds the curves on which all the `equations`, given in the Bernstein basis of `domain`, are zero.
    ///
    /// With interval coefficients, the result holds for every system within them.
    pub fn solve<T: Coefficient>(&self, equations: &[Bernstein<T>], domain: &[[f64; 2]]) -> Result<CurveSet, Error> {
        self.solve_until(equations, domain, || false)
    }

    /// Like [`solve`](Self::solve), but leaves the rest unresolved once `interrupted` returns true.
    pub fn solve_until<T: Coefficient>(
        &self,
        equations: &[Bernstein<T>],
        domain: &[[f64; 2]],
        interrupted: impl Fn() -> bool + Sync,
    ) -> Result<CurveSet, Error> {
        let equations = enclose(equations, domain)?;
        let longest = domain.iter().map(|[lo, hi]| hi - lo).fold(0.0, f64::max);
        let least = 1e-13 * domain.as_flattened().iter().map(|end| end.abs()).fold(0.0, f64::max);
        let tolerance = self.tolerance.unwrap_or(least.max(1e-4 * longest));
        if !(tolerance >= least && tolerance > 0.0 && tolerance.is_finite()) {
            return Err(Error::Tolerance { tolerance, least });
        }
        let goal = Goal { domain: intervals(domain), tolerance };
        Ok(subdivide::solve(equations, &goal, self.max_work, &interrupted))
    }
}

/// What every cell needs to know of the request.
struct Goal {
    domain: Bounds,
    tolerance: f64,
}

/// The equations in one basis, so that they can be combined coefficient by coefficient.
fn enclose<T: Coefficient>(equations: &[Bernstein<T>], domain: &[[f64; 2]]) -> Result<Vec<BallBernstein>, Error> {
    if domain.len() != equations.len() + 1 || !(2..=MAX_UNKNOWNS).contains(&domain.len()) {
        return Err(Error::Size { equations: equations.len(), unknowns: domain.len() });
    }
    let highest = |axis| equations.iter().filter_map(|equation| equation.degrees().get(axis).copied()).max();
    let degrees: Vec<_> = (0..domain.len()).map(|axis| highest(axis).unwrap_or(0)).collect();
    let enclose = |(index, equation): (usize, &Bernstein<T>)| {
        let enclosed = equation.map(T::enclosure);
        if enclosed.coefficients().iter().any(|coefficient| coefficient.is_empty() || !coefficient.is_finite()) {
            return Err(Error::NotFinite(index));
        }
        Ok(BallBernstein::new(&enclosed.elevate(&degrees)?, domain)?)
    };
    equations.iter().enumerate().map(enclose).collect()
}

fn intervals(ranges: &[[f64; 2]]) -> Bounds {
    ranges.iter().map(|&[lo, hi]| Interval::new(lo, hi)).collect()
}

fn are_disjoint(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).any(|(a, &b)| a.is_disjoint(b))
}
