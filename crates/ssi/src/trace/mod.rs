//! Regular arcs, as chains of overlapping links that each hold exactly one arc.

mod chain;
mod claims;
mod heading;
mod line;
mod link;
mod march;

pub(crate) use chain::{Chain, Ending, Link, Node, Proof};
pub(crate) use claims::Claims;
pub(crate) use line::{Analysis, ThickLine};
pub(crate) use link::BoxProof;
pub(crate) use march::{Seeded, Tracer};
