//! The arithmetic under every predicate: four-lane vectors, double-doubles and power series.
//!
//! Everything is computed in round-to-nearest `f64`. A bound is made rigorous in one of two ways (*Rounding* in
//! `docs/proofs.md`): a sum of non-negative terms goes through [`up`], and a sum that may cancel is given an error of
//! so many [`UNIT`]s of the magnitudes of its terms. Tests are written so that NaN fails them.

mod double;
mod elementary;
#[cfg(test)]
pub(crate) mod exact;
mod lanes;
mod series;

pub(crate) use double::Double;
pub(crate) use lanes::{Rows, V4, four};
pub(crate) use series::{Bivariate, Disc, Series, Univariate};

/// The relative error of one rounding.
pub(crate) const UNIT: f64 = f64::EPSILON / 2.0;

/// Covers the underflows of any one bound.
pub(crate) const TINY: f64 = 1e-290;

/// Covers 2^16 roundings, more than any one bound takes.
const SLACK: f64 = 1.0 / (1u64 << 36) as f64;

/// An upper bound of a non-negative quantity that was computed without cancellation.
#[inline(always)]
pub(crate) fn up(bound: f64) -> f64 {
    bound * (1.0 + SLACK) + TINY
}

/// A lower bound of `minuend - subtrahend`, both non-negative and computed without cancellation.
#[inline(always)]
pub(crate) fn excess(minuend: f64, subtrahend: f64) -> f64 {
    minuend * (1.0 - SLACK) - up(subtrahend)
}

/// The larger of two bounds, or NaN if either is: a failed bound must not vanish in a maximum.
#[inline(always)]
pub(crate) fn worst(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

/// Whether `a < b` is known. False for NaN, and so safe to negate.
#[inline(always)]
pub(crate) fn below(a: f64, b: f64) -> bool {
    a < b
}

/// A centre and a radius whose interval holds `[lo, hi]`.
#[inline(always)]
pub(crate) fn centred(lo: f64, hi: f64) -> (f64, f64) {
    let centre = 0.5 * (lo + hi);
    (centre, up((hi - centre).max(centre - lo)))
}

#[cfg(test)]
mod tests;
