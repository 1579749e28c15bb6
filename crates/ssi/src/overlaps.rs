//! The overlaps that the search has found, by pair of pieces.

use std::collections::BTreeMap;

use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;

use crate::proof::system::{Piece, System};
use crate::proof::trail::Contact;

/// The overlap of one pair of pieces.
#[derive(Debug)]
pub(crate) struct PieceOverlap {
    pub bounds: Aabb,
    pub gap: Bound,
    /// The edges of the two pieces within the overlap, each with a point just beyond it.
    pub edges: Vec<(Contact, V4)>,
}

#[derive(Debug, Default)]
pub(crate) struct Overlaps(pub BTreeMap<Piece, PieceOverlap>);

impl Overlaps {
    pub fn add(&mut self, piece: Piece, PieceOverlap { bounds, gap, edges }: PieceOverlap) {
        let own = self.0.entry(piece).or_insert(PieceOverlap { bounds, gap, edges: Vec::new() });
        (own.bounds, own.gap) = (own.bounds.union(bounds), own.gap.max(gap));
        own.edges.extend(edges);
    }

    pub fn append(&mut self, other: Self) {
        other.0.into_iter().for_each(|(piece, overlap)| self.add(piece, overlap));
    }

    /// The overlapping pair of pieces that holds a point of the domain.
    pub fn at(&self, system: &System, x: V4) -> Option<Piece> {
        let piece = system.locate(system.wrap(x));
        (system.domain().meets(Aabb { lo: x, hi: x }) && self.0.contains_key(&piece)).then_some(piece)
    }

    /// An overlapping pair of pieces that holds `x` or is within `reach` of it.
    pub fn near(&self, system: &System, x: V4, reach: V4) -> Option<Piece> {
        (0..16).find_map(|signs: usize| {
            self.at(system, x + V4::from_fn(|k| if signs >> k & 1 == 1 { reach[k] } else { -reach[k] }))
        })
    }
}
