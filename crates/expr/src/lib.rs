//! Expression graphs with a parser and automatic differentiation.
//!
//! An [`Expr`] is a real function of numbered variables, parsed from text or built with operators.
//! A [`Tape`] compiles several of them into straight-line code that runs over any [`Scalar`]: `f64`
//! for guesses, intervals for proofs, or a type of your own.
//!
//! ```
//! use certisect_expr::{Expr, Tape};
//! use certisect_interval::Interval;
//!
//! let f = Expr::parse("x^2 * sin(y) - 0.1", &["x", "y"])?;
//! let g = Expr::variable(0).exp() + 2.0 * &f;
//! let tape = Tape::new(&[f.derivative(0), g]);
//!
//! let region = [Interval::new(1.0, 2.0), Interval::new(0.5, 1.0)];
//! let mut ranges = [Interval::ZERO; 2];
//! tape.evaluate(&region, &mut Vec::new(), &mut ranges);
//! assert!(ranges[0].lo() > 0.0, "f increases with x throughout the region");
//! # Ok::<(), certisect_expr::ParseError>(())
//! ```
//!
//! | To get | Use |
//! |---|---|
//! | A derivative as an expression | [`Expr::derivative`] |
//! | A Jacobian, in forward mode | [`Tape::jacobian`], or [`Tape::evaluate`] over [`Dual`] |
//! | A gradient, in reverse mode | [`Tape::gradient`] |
//! | Taylor coefficients along a curve | [`Series`] |
//! | Exact polynomial coefficients | [`Expr::to_polynomial`] |
//! | A smaller box around the zeros | [`Tape::contract_to_zeros`] |
//!
//! # Domains
//!
//! An expression is defined where each of its operations is. Over intervals, the result encloses the
//! values at the points of the box where the expression is defined, and says nothing of the others.
//! Arguments that need continuity or derivatives must also ask [`Tape::is_smooth_on`].

mod convolve;
mod dual;
mod expr;
mod operators;
mod parse;
mod polynomial;
mod scalar;
mod series;
mod symbolic;
mod tape;
mod text;

pub use dual::Dual;
pub use expr::Expr;
/// The exact numbers that this crate takes, from `num-rational`.
#[doc(no_inline)]
pub use num_rational::BigRational;
pub use parse::{ParseError, ParseErrorKind};
pub use polynomial::{Polynomial, PolynomialError};
pub use scalar::{Function, Scalar};
pub use series::Series;
pub use tape::Tape;
