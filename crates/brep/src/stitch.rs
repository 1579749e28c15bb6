//! How a caller that knows which edges faces share takes over the joining of curves.

use certisect_geometry::{Intersection, IntersectionCurve, Settings};

/// The intersection of one pair of faces, cut down to both, with their indices.
pub type PairResult = ([usize; 2], Intersection);

/// Joins curves by the edges that they cross. What it leaves is joined by nearness.
pub trait Stitch: Sync {
    /// Results of pairs of faces with different keys are never joined.
    fn key(&self, pair: [usize; 2]) -> [usize; 2];

    /// Takes out the pieces that it can join, and returns them as finished curves. `named` finds lines and circles.
    fn take(
        &self,
        parts: &mut [PairResult],
        named: &dyn Fn(Intersection) -> Intersection,
        settings: &Settings,
    ) -> Vec<IntersectionCurve>;
}

/// Divides each group of pairs by their keys.
pub(crate) fn regrouped(groups: Vec<Vec<[usize; 2]>>, stitch: Option<&dyn Stitch>) -> Vec<Vec<[usize; 2]>> {
    let Some(stitch) = stitch else { return groups };
    let divided = groups.into_iter().flat_map(|mut pairs| {
        pairs.sort_by_key(|&pair| stitch.key(pair));
        pairs.chunk_by(|&a, &b| stitch.key(a) == stitch.key(b)).map(<[_]>::to_vec).collect::<Vec<_>>()
    });
    divided.collect()
}
