//! All real roots of a polynomial system in a box, by the interval projected polyhedron method.
//!
//! The method is that of Patrikalakis's lecture notes on intersection problems (section 10.14). Preconditioning makes it
//! converge quadratically, and Krawczyk's test proves roots unique. There may be fewer equations than unknowns, or more.
//!
//! Every root in the box lies in a [`Root`] or in the [cover](Solutions::cover), whatever the rounding. Only a root that
//! [is unique](Root::is_unique) or has a [multiplicity](Root::multiplicity) is proved to exist. With interval
//! coefficients the claims hold for every system within them.
//!
//! ```
//! use certisect_bernstein::Power;
//! use certisect_solver_ipp::{Solver, System};
//!
//! // x² + y² = 9/16 and (x − 1)² + y² = 1/4.
//! let circles = [
//!     Power::from_terms(2, [([2, 0], 1.0), ([0, 2], 1.0), ([0, 0], -0.5625)])?,
//!     Power::from_terms(2, [([2, 0], 1.0), ([1, 0], -2.0), ([0, 2], 1.0), ([0, 0], 0.75)])?,
//! ];
//! let solutions = Solver::new().solve(&System::from_power(&circles, &[[-1.0, 1.0]; 2])?);
//!
//! assert_eq!(solutions.roots().len(), 2);
//! for root in solutions.roots() {
//!     assert!(root.is_unique() && root.bounds()[0].contains(21.0 / 32.0));
//! }
//! # Ok::<(), certisect_solver_ipp::Error>(())
//! ```

mod centred;
mod cluster;
mod contract;
mod isolate;
mod krawczyk;
mod options;
mod rational;
mod search;
mod sieve;
mod solutions;
mod solver;
mod square_free;
mod system;
mod terms;
mod univariate;
mod weights;

#[doc(hidden)]
pub use contract::narrow;
pub use options::Solver;
#[doc(hidden)]
pub use search::{Workspace, step_work};
pub use solutions::{Root, Solutions, Stop};
pub use system::{Error, MAX_EQUATIONS, MAX_UNKNOWNS, System};

/// A box, one range for each unknown.
type Bounds = smallvec::SmallVec<[certisect_interval::Interval; 6]>;

fn ranges(bounds: &[certisect_interval::Interval]) -> smallvec::SmallVec<[[f64; 2]; 8]> {
    bounds.iter().map(|range| [range.lo(), range.hi()]).collect()
}

fn intervals(ranges: &[[f64; 2]]) -> Bounds {
    ranges.iter().map(|&[lo, hi]| certisect_interval::Interval::new(lo, hi)).collect()
}
