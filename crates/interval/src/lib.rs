//! Interval arithmetic with directed rounding, in pure Rust.
//!
//! An [`Interval`] is a set of real numbers, and every operation encloses all its possible results, rounding errors
//! included. The model is that of the bare, set-based intervals of IEEE 1788.
//!
//! ```
//! use certisect_interval::Interval;
//!
//! // One tenth is not a float, but it can be enclosed.
//! let tenth: Interval = "0.1".parse()?;
//! assert!((tenth * 10.0).contains(1.0));
//!
//! // A proof that cos x = x has no solution in [0.8, 2].
//! let x = Interval::new(0.8, 2.0);
//! assert!(!(x.cos() - x).contains(0.0));
//!
//! // The interval Newton method closes in on the solution in [0, 1], and cannot lose it.
//! let mut x = Interval::new(0.0, 1.0);
//! for _ in 0..6 {
//!     let mid = Interval::point(x.mid());
//!     x = x.intersection(mid - (mid.cos() - mid) / (-x.sin() - 1.0));
//! }
//! assert_eq!(format!("{x:.12}"), "[0.739085133215, 0.739085133216]");
//! # Ok::<(), certisect_interval::Error>(())
//! ```
//!
//! [`IntervalBox`] is a product of intervals, [`IntervalMatrix`] has verified solves and inverses, and
//! [`slice`](mod@slice) has loops over many intervals. [`counted`] is for kernels too hot for intervals: upper
//! bounds that count roundings, four-lane vectors and double-doubles.
//!
//! # What is guaranteed
//!
//! - `+ − × ÷`, `recip`, `sqr`, `sqrt`, parsing and conversion from rationals are tightest, subnormals and overflow
//!   included.
//! - Powers and the elementary functions are within 4 ulps of tightest at each bound, for arguments of any size.
//!   They do not call the platform's maths library.
//! - The rounding mode is never changed, and no build flag is needed. On x86-64 a fused multiply-add is found at run
//!   time. Without one the results are the same, but products take several times as long.
//!
//! There are no decorations. Members outside a function's domain are dropped without notice, so a proof that needs
//! continuity must check the domain itself. The floating-point environment must be Rust's default: foreign code that
//! turns on flush-to-zero voids the guarantees.
//!
//! # Features
//!
//! None is on by default.
//!
//! | Feature | Adds |
//! |---|---|
//! | `approx` | Approximate comparison of bounds |
//! | `nalgebra` | Conversions for boxes and matrices. `Interval` works as a nalgebra scalar without it |
//! | `serde` | Lossless serialisation of `Interval`, as text |

// The x87 unit rounds twice, which breaks every error-free transformation used here.
#[cfg(all(target_arch = "x86", not(target_feature = "sse2")))]
compile_error!("certisect-interval needs IEEE 754 double arithmetic: enable SSE2");

mod arithmetic;
pub mod counted;
mod elementary;
mod error;
mod interop;
mod interval;
mod interval_box;
mod linear;
mod matrix;
mod operators;
mod pair;
mod rational;
mod relations;
mod rounding;
pub mod slice;
#[cfg(test)]
mod tests;
mod text;

pub use error::Error;
pub use interval::Interval;
pub use interval_box::IntervalBox;
pub use matrix::IntervalMatrix;
/// The exact numbers that this crate takes, from `num-rational`.
#[doc(no_inline)]
pub use num_rational::BigRational;
