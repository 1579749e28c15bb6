//! Strings together the fragments of one arc by their parameters, before anything is joined by nearness in space.
//!
//! Two arcs can run within the tolerance of each other, as they do into a cusp. Only the parameters tell them apart.

use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;

use crate::fit::Fitter;
use crate::network::meeting_pairs_while;
use crate::proof::path::Path;
use crate::steer;

/// For each end of each path, the end that carries it on: the one that is far nearer to it than any other.
fn partners(fitter: &Fitter, paths: &[Path]) -> Vec<Option<usize>> {
    let (system, limits) = (fitter.system, fitter.limits);
    let span = |end: usize| paths[end / 2].span_at(end % 2);
    let ends: Vec<usize> = (0..2 * paths.len()).filter(|end| !paths[end / 2].closed()).collect();
    let reach = V4::splat(limits.one_place()).truncated();
    let boxes: Vec<Aabb> = ends.iter().map(|end| Aabb::around(span(*end).model().end(end % 2), reach)).collect();
    // The nearest end with its distance, and the distance of the next.
    let mut nearest = vec![(usize::MAX, [limits.one_place(); 2]); 2 * paths.len()];
    let visit = |i: usize, j: usize| {
        let [x, y] = [ends[i], ends[j]].map(|end| span(end).params().end(end % 2));
        let distance = ((system.near(y, x) - x) * system.pace(span(ends[i]).piece)).length().max(limits.rounding);
        for (own, other) in [(ends[i], ends[j]), (ends[j], ends[i])] {
            let (_, [first, second]) = nearest[own];
            nearest[own] = if distance < first {
                (other, [distance, first])
            } else {
                (nearest[own].0, [first, second.min(distance)])
            };
        }
    };
    meeting_pairs_while(&boxes, || fitter.settings.interrupted().is_none(), visit);
    let choice = |end: usize| {
        let (other, [first, second]) = nearest[end];
        (steer::UNRIVALLED * first < second && span(end).breadth <= limits.tolerance).then_some(other)
    };
    let heading = |end: usize| paths[end / 2].heading(end % 2, 0.0);
    let continues =
        |end: usize, other: usize| choice(other) == Some(end) && heading(end).dot(heading(other)) < -steer::ALIGNED;
    (0..2 * paths.len()).map(|end| choice(end).filter(|&other| continues(end, other))).collect()
}

/// The same curves in fewer paths. A loop is left open, for its ends to be joined like any others.
pub(super) fn stitched(fitter: &Fitter, paths: Vec<Path>) -> Vec<Path> {
    let partners = partners(fitter, &paths);
    let mut remaining: Vec<Option<Path>> = paths.into_iter().map(Some).collect();
    let mut strings = Vec::new();
    for first in 0..remaining.len() {
        let Some(mut string) = remaining[first].take() else { continue };
        for end in [1, 0] {
            let mut last = 2 * first + end;
            while let Some((next, mut path)) = partners[last].and_then(|next| Some((next, remaining[next / 2].take()?)))
            {
                if next % 2 == 1 {
                    path.reverse();
                }
                let apart = Bound::distance(string.position(1), path.position(0));
                path.end_span(0).adopt(apart);
                (string.ends[1], last) = (path.ends[1], next ^ 1);
                string.extend(path.into_spans());
            }
            string.reverse();
        }
        strings.push(string);
    }
    strings
}
