//! Taylor models: truncated power series in one or two variables, with a proved remainder.
//!
//! A [`Series`] is a set of functions on the unit square: a polynomial, plus anything whose *norm* is at most the error.
//! The norm is the sum of the absolute Taylor coefficients. It bounds a function on the whole unit polydisc, and so its
//! derivatives on a smaller one. It also makes the series a Banach algebra, in which implicit functions come from
//! contractions. Each operation returns a set that holds its result for every member of its operands, rounding included,
//! and a finite error proves that the result is analytic. Operations that only guess say so.
//!
//! Series are a [`Scalar`](certisect_expr::Scalar), so any expression can be evaluated on them.
//!
//! ```
//! use certisect_expr::{Function, Scalar};
//! use certisect_taylor::Univariate;
//!
//! // sin² t + cos² t − 1 for t from 0.75 to 1.25. Plain intervals give a width of 0.9.
//! let t = Univariate::variable(0, 0.25, 15).shifted(1.0);
//! let defect = t.apply(Function::Sin).sqr().plus(&t.apply(Function::Cos).sqr()).shifted(-1.0);
//! assert!(defect.norm() < 1e-14);
//! ```
#![expect(clippy::disallowed_methods, reason = "trusted core")]

mod elementary;
mod series;

pub use series::{Bivariate, Cubic, Disc, Series, Univariate};
