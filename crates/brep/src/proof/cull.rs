//! Proves faces apart by their boxes. See "Culling" in docs/proofs/brep.md.

use certisect_geometry::{Bounds, Settings};
use certisect_interval::Interval;
use certisect_space::Tree;
use certisect_space::ranges::{Ranges, meet};

use crate::member::Member;

/// A box outside which nothing is in contact with `member`.
pub(crate) fn surroundings(member: &Member, settings: &Settings) -> Bounds {
    member.bounds.unwrap_or(settings.extent()).inflated(settings.gap())
}

/// The faces of a tree that are not proved apart from `other`.
pub(crate) fn candidates(faces: &Tree<Ranges<3>>, other: &Member, settings: &Settings) -> Vec<usize> {
    let ranges = other.bounds.unwrap_or(settings.extent()).ranges();
    let plane = other.plane();
    let straddles = |node: &Ranges<3>| {
        plane.is_none_or(|frame| {
            let height = |k: usize| (Interval::new(node[k][0], node[k][1]) - frame.origin()[k]) * frame.axis()[k];
            (height(0) + height(1) + height(2)).contains(0.0)
        })
    };
    faces.select(|node| meet(node, &ranges) && straddles(node))
}
