//! Newton, Krawczyk and branch-and-prune solvers with proofs.
//!
//! [`Search`] finds every root of a system in a box, and proves each simple one unique:
//!
//! ```
//! use certisect_expr::Expr;
//! use certisect_interval::Interval;
//! use certisect_solver_newton::{ExprSystem, Search};
//!
//! let names = ["x", "y"];
//! let equations = [Expr::parse("x^2 + y^2 - 4", &names)?, Expr::parse("y - exp(x)", &names)?];
//! let mut system = ExprSystem::new(&equations, 2)?;
//! let solutions = Search::new().solve(&mut system, &[Interval::new(-3.0, 3.0); 2])?;
//!
//! assert!(solutions.unresolved().is_empty());
//! assert_eq!(solutions.roots().len(), 2);
//! assert!(solutions.roots().iter().all(|root| root.is_unique()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The parts are useful alone. [`Newton`] improves a guess in floating point and proves nothing.
//! [`Prover`] holds the interval operators, and [`Prover::certify`] turns a good guess into a proof.
//! All take any [`System`]: expressions, or functions of your own that enclose values and derivatives.
//!
//! For a solver with its own enclosures there are the kernels: [`krawczyk`] and [`Contraction`] prove, while
//! [`eliminate`], [`inverse`] and [`Preconditioner`] guess.
//!
//! A multiple root cannot be told from a tight pair or a near miss by rounded arithmetic. It comes
//! back as a cluster, which may hold any number of roots.

mod contraction;
mod cover;
mod error;
pub mod krawczyk;
mod matrix;
mod newton;
mod precondition;
mod prover;
mod search;
mod solutions;
mod system;

pub use contraction::Contraction;
pub use error::Error;
pub use matrix::{eliminate, inverse};
pub use newton::Newton;
pub use precondition::Preconditioner;
pub use prover::{Certificate, Operator, Prover, Verdict};
pub use search::Search;
pub use solutions::{Root, Solutions, Stop};
pub use system::{ExprSystem, System};
