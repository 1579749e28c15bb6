//! The trusted core of the default method: every predicate, and the types that only they can make.
//!
//! Code outside this folder chooses what to try, and holds the proofs as values. It cannot make a bound from a float, or
//! set a field that is `pub(super)`. `docs/proofs.md` has the lemmas that the files cite.
#![expect(clippy::disallowed_methods, reason = "trusted core")]

/// Lets the rest of the crate read fields that only this folder may set: first by value, then by reference.
macro_rules! getters {
    ($owner:ty; $($copied:ident: $value:ty),*; $($borrowed:ident: $target:ty),*) => {
        impl $owner {
            $(#[inline] pub fn $copied(&self) -> $value { self.$copied })*
            $(#[inline] pub fn $borrowed(&self) -> &$target { &self.$borrowed })*
        }
    };
}

pub(crate) mod arc;
#[cfg(test)]
pub(crate) mod assembly_tests;
pub(crate) mod band;
pub(crate) mod bezier;
pub(crate) mod boxed;
pub(crate) mod cap;
pub(crate) mod cell;
pub(crate) mod certify;
pub(crate) mod chain;
pub(crate) mod chart;
pub(crate) mod clip;
pub(crate) mod contact;
pub(crate) mod cover;
pub(crate) mod crossing;
pub(crate) mod edge;
pub(crate) mod export;
pub(crate) mod fold;
pub(crate) mod heading;
pub(crate) mod import;
pub(crate) mod leg;
pub(crate) mod line;
pub(crate) mod link;
pub(crate) mod merge;
pub(crate) mod node;
pub(crate) mod path;
pub(crate) mod quadric;
pub(crate) mod slices;
mod small;
pub(crate) mod span;
pub(crate) mod speck;
pub(crate) mod strand;
pub(crate) mod stray;
pub(crate) mod system;
pub(crate) mod tail;
pub(crate) mod tile;
pub(crate) mod trail;
