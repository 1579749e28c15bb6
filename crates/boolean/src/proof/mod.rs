//! The predicates on curves. Each cites its lemma in `docs/proofs/boolean.md`.
//!
//! They compute in floats, and pay for that with the allowance of the crate of solids.

pub(crate) mod approach;
pub(crate) mod deviation;
pub(crate) mod rims;
