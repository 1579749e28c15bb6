//! Polynomials in any number of variables, in the tensor-product Bernstein basis.
//!
//! | Type | Use |
//! |---|---|
//! | [`Bernstein`] | Algebra on the unit box, over `f64`, intervals or exact rationals |
//! | [`Power`] | The power basis, and the change of basis over any box |
//! | [`BallBernstein`] | Rigorous subdivision at nearly the speed of plain floats |
//! | [`blossom`] | Evaluating and cutting Bézier curves and B-splines, in place |
//!
//! With interval coefficients every result encloses the true one, and with rationals it is exact. With `f64` nothing is
//! guaranteed. Coefficients are stored with the last variable's index running fastest.
//!
//! ```
//! use certisect_bernstein::{BallBernstein, Bernstein};
//! use certisect_interval::Interval;
//!
//! // x² + y² − 1/4 on the unit square.
//! let (x, y) = (Bernstein::<Interval>::variable(2, 0), Bernstein::variable(2, 1));
//! let circle = x.times(&x)?.plus(&y.times(&y)?)?.offset(&Interval::point(-0.25));
//! assert!(circle.evaluate(&[Interval::point(0.5), Interval::ZERO]).contains(0.0));
//!
//! // The coefficients over x ≥ 0.6 are all positive, which proves that the circle does not reach there.
//! let mut piece = BallBernstein::new(&circle, &[[0.0, 1.0]; 2])?;
//! piece.restrict(0, [0.6, 1.0]);
//! assert!(piece.range().lo() > 0.0);
//! # Ok::<(), certisect_bernstein::Error>(())
//! ```

mod algebra;
mod ball;
pub mod blossom;
mod coefficient;
mod condition;
mod error;
mod exact;
mod polynomial;
mod power;
mod tensor;

pub use ball::{BallBernstein, Workspace};
pub use coefficient::Coefficient;
pub use error::{Error, MAX_COEFFICIENTS, MAX_DEGREE};
/// The exact numbers that this crate takes, from `num-rational`.
#[doc(no_inline)]
pub use num_rational::BigRational;
pub use polynomial::{Bernstein, Side};
pub use power::Power;
