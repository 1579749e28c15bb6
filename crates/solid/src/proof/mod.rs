//! The predicates on solids. Each cites its lemma in `docs/proofs/solid.md`.
//!
//! They take guesses from [`crate::guess`] and thresholds from [`crate::steer`], and trust none of them.
#![expect(clippy::disallowed_methods, reason = "trusted core")]

pub(crate) mod allowance;
pub(crate) mod area;
pub(crate) mod ball;
pub(crate) mod boundary;
pub(crate) mod carrier;
pub(crate) mod clearance;
pub(crate) mod integral;
pub(crate) mod joint;
pub(crate) mod moments;
pub(crate) mod net;
pub(crate) mod pair;
pub(crate) mod ray;
pub(crate) mod rim;
pub(crate) mod slit;
pub(crate) mod straight;
pub(crate) mod tile;
pub(crate) mod walls;
