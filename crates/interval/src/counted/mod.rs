//! Bounds from arithmetic that is rounded to nearest, by counting its roundings.
//!
//! This is several times as fast as intervals, but each formula needs its own argument (*Counted roundings* in
//! `docs/proofs/interval.md`). A sum of non-negative terms goes through [`up`]. A sum that may cancel is given an error of
//! so many [`UNIT`]s of the magnitudes of its terms. A failed bound is infinite or NaN, so write tests that NaN fails.
//! Once a bound is proved, [`Bound`] keeps it one.
//!
//! ```
//! use certisect_interval::counted::{Bound, V4};
//!
//! // By the triangle inequality, and whatever the rounding.
//! let [a, b, c] = [[0.0, 0.0, 0.0], [0.1, 0.2, 0.2], [0.3, 0.6, 0.6]].map(V4::spatial);
//! assert!((Bound::distance(a, b) + Bound::distance(b, c)).get() >= 0.9);
//! ```
#![expect(clippy::disallowed_methods, reason = "trusted core")]

mod bound;
mod double;
mod lanes;

pub use bound::Bound;
pub use double::Double;
pub use lanes::{Rows, V4, four};

/// The relative error of one rounding.
pub const UNIT: f64 = f64::EPSILON / 2.0;

/// Covers the underflows of any one bound.
const TINY: f64 = 1e-290;

/// Covers 2^16 roundings, more than any one bound takes.
const SLACK: f64 = 1.0 / (1u64 << 36) as f64;

/// An upper bound of a non-negative quantity that was computed without cancellation.
#[inline(always)]
pub fn up(bound: f64) -> f64 {
    bound * (1.0 + SLACK) + TINY
}

/// A lower bound of `minuend - subtrahend`, both non-negative and computed without cancellation.
#[inline(always)]
pub fn excess(minuend: f64, subtrahend: f64) -> f64 {
    minuend * (1.0 - SLACK) - up(subtrahend)
}

/// The larger of two bounds, or NaN if either is: a failed bound must not vanish in a maximum.
#[inline(always)]
pub fn worst(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

/// Whether `a < b` is known. False for NaN, and so safe to negate.
#[inline(always)]
pub fn below(a: f64, b: f64) -> bool {
    a < b
}

/// A centre and a radius whose interval holds `[lo, hi]`.
#[inline(always)]
pub fn centred(lo: f64, hi: f64) -> (f64, f64) {
    let centre = 0.5 * (lo + hi);
    (centre, up((hi - centre).max(centre - lo)))
}
