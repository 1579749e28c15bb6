//! The predicates on faces. Each cites its lemma in `docs/proofs/brep.md`.
//!
//! Their claims leave this folder as bounds, or as witnesses that nothing else can construct. They take guesses from
//! [`crate::guess`] and [`crate::halving`], and thresholds from [`crate::steer`], and trust none of them.
#![expect(clippy::disallowed_methods, reason = "trusted core")]

mod arc;
pub(crate) mod carrier;
pub(crate) mod clear;
pub(crate) mod coincide;
mod convex;
pub(crate) mod cubic;
pub(crate) mod cull;
pub(crate) mod cut;
pub(crate) mod distance;
pub(crate) mod extent;
mod hull;
pub(crate) mod image;
pub(crate) mod patchwork;
pub(crate) mod screen;
mod strip;
pub(crate) mod surface;
#[cfg(test)]
mod tests;
pub(crate) mod tile;
pub(crate) mod trim;
pub(crate) mod view;
