//! Whether a peer's answer is right: it has the expected components and length, and lies within ten tolerances.

use super::peer::Answer;
use crate::corpus::case::Case;
use crate::nearest::Sampled;
use certisect::vector::distance;
use certisect::{Intersection, NurbsCurve};

pub const RIGHT: &str = "ok";

/// A peer's answer. Its accuracy is measured against `reference`, our result where that is right.
pub fn peer(case: &Case, answer: &Answer, reference: Option<&Intersection>) -> &'static str {
    let (expect, reach) = (case.expect.counts, 10.0 * case.tolerance());
    if expect.overlaps > 0 {
        return "no overlap";
    }
    if !case.has_length(answer.curves.iter().map(NurbsCurve::length).sum()) {
        return "length";
    }
    // Peers do not report branch points, and may run through one as they like.
    let curves: Vec<_> = answer.curves.iter().filter(|curve| curve.length() > reach).collect();
    if expect.branch == 0 && components(&curves, reach) != [expect.open, expect.closed] {
        return "topology";
    }
    let Some(reference) = reference else {
        let found = !answer.points.is_empty() || curves.len() < answer.curves.len();
        return if expect.touch > 0 && !found { "missed" } else { RIGHT };
    };
    let segments = reference.curves().iter().flat_map(|curve| curve.segments()).map(|segment| segment.curve());
    let ours = Set::new(segments, reference.points().iter().map(|point| point.position()));
    let theirs = Set::new(answer.curves.iter(), answer.points.iter().copied());
    let bounds = reference.curves().iter().map(|curve| curve.error_bound());
    let reach = reach + bounds.chain(reference.points().iter().map(|point| point.error_bound())).fold(0.0, f64::max);
    match (theirs.covers(&ours, reach), ours.covers(&theirs, reach)) {
        (true, true) => RIGHT,
        (true, false) => "spurious",
        (false, true) => "missed",
        (false, false) => "inaccurate",
    }
}

/// The numbers of open and closed curves, once pieces whose ends meet are joined.
fn components(curves: &[&NurbsCurve], reach: f64) -> [usize; 2] {
    let mut pieces: Vec<[[f64; 3]; 2]> = curves.iter().map(|curve| curve.domain().map(|t| curve.point_at(t))).collect();
    let mut counts = [0; 2];
    while let Some(mut ends) = pieces.pop() {
        for side in 0..2 {
            while distance(ends[0], ends[1]) > reach {
                let meets = |(i, piece): (usize, &[[f64; 3]; 2])| {
                    (0..2).find(|&k| distance(piece[k], ends[side]) <= reach).map(|k| (i, k))
                };
                let Some((i, k)) = pieces.iter().enumerate().find_map(meets) else { break };
                ends[side] = pieces.swap_remove(i)[1 - k];
            }
        }
        counts[usize::from(distance(ends[0], ends[1]) <= reach)] += 1;
    }
    counts
}

struct Set<'a> {
    curves: Vec<Sampled<'a>>,
    points: Vec<[f64; 3]>,
}

impl<'a> Set<'a> {
    fn new(curves: impl Iterator<Item = &'a NurbsCurve>, points: impl Iterator<Item = [f64; 3]>) -> Self {
        Self { curves: curves.map(Sampled::new).collect(), points: points.collect() }
    }

    /// Whether the points of `other`, and about a thousand samples of its curves, lie within `reach` of this set.
    fn covers(&self, other: &Set, reach: f64) -> bool {
        let samples: Vec<_> = other.curves.iter().flat_map(Sampled::positions).collect();
        samples.iter().step_by(samples.len() / 1000 + 1).chain(&other.points).all(|&target| {
            self.points.iter().any(|&point| distance(point, target) <= reach)
                || self.curves.iter().any(|curve| curve.passes(target, reach))
        })
    }
}
