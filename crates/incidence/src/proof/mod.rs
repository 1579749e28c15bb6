//! The trusted core of this crate: every predicate, and the types that only they can make.
//!
//! Code outside this folder chooses what to try, and holds the proofs as values. It cannot make a bound from a float.
//! `docs/proofs/incidence.md` has the lemmas that the files cite.
#![expect(clippy::disallowed_methods, reason = "trusted core")]

pub(crate) mod band;
pub(crate) mod bezier;
pub(crate) mod boxes;
pub(crate) mod cell;
pub(crate) mod distance;
pub(crate) mod injective;
pub(crate) mod inversion;
pub(crate) mod map;
pub(crate) mod model;
pub(crate) mod overlap;
pub(crate) mod round;
pub(crate) mod system;
#[cfg(test)]
mod tests;
pub(crate) mod tube;
pub(crate) mod unique;
pub(crate) mod zeros;

/// A value that a predicate has made. Anyone can read its fields, but only this folder can set them.
#[derive(Clone, Copy)]
pub(crate) struct Sealed<T>(T);

impl<T> std::ops::Deref for Sealed<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.0
    }
}
