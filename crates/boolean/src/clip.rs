//! The parts of a curve that lie on some faces. See "Clipping" in docs/proofs/boolean.md.

use certisect_bernstein::blossom::mix;
use certisect_space::ranges::{meet, union_of};
use certisect_space::vector::distance;

use crate::curve::{Curve, End, Stroke};
use crate::error::{Attempt, Stuck};
use crate::input::Input;
use crate::proof::approach::approaches;
use crate::sheet::Sheets;
use crate::steer::{ANYWHERE, MERGING};

/// Whether a curve is known to lie on the surfaces of the faces.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lies {
    /// The surfaces cross along it, or they may only touch.
    Crossing,
    OnSurfaces,
    Anywhere,
}

/// The strokes that are left of `curve` where it is not proved to be outside one of the `faces`.
pub(crate) fn clip(input: &Input, sheets: &Sheets, curve: &Curve, faces: &[usize], lies: Lies) -> Attempt<Vec<Stroke>> {
    let (path, bounds) = (&curve.path, curve.bounds());
    if !faces.iter().all(|&face| meet(&bounds, &input.faces[face].bounds)) {
        return Ok(Vec::new());
    }
    let stuck = |t: f64, what| Stuck::at(path.at(t), what).on(faces.iter().copied());
    let (mut near, mut outside) = (Vec::new(), Vec::new());
    for &face in faces {
        let mut runs = Vec::new();
        for edge in input.edges_near(face, &bounds) {
            let found = approaches([path, &edge.path], curve.reach + edge.reach);
            runs.extend(
                found.ok_or_else(|| stuck(0.0, "two curves run together for too long"))?.iter().map(|run| run[0]),
            );
        }
        let runs = union_of(runs);
        for [from, to] in between(&runs, path.end()) {
            let t = mix(from, to, ANYWHERE);
            let (is_inside, miss) = input.faces[face].holds(&sheets.charts[face], path.at(t));
            let is_on_surface = miss <= MERGING * curve.reach;
            if !is_on_surface && lies != Lies::Anywhere && miss > 2.0 * curve.error {
                return Err(stuck(t, "a curve cannot be found on its surface"));
            }
            outside.extend((!is_inside || !is_on_surface && lies == Lies::Anywhere).then_some([from, to]));
        }
        outside = union_of(outside);
        if outside == [[0.0, path.end()]] {
            return Ok(Vec::new());
        }
        near.extend(runs);
    }
    let inner = between(&union_of([near, outside.clone()].concat()), path.end());
    let is_closed = distance(path.ends()[0], path.ends()[1]) <= curve.reach;
    let stroke = |range @ [from, to]: [f64; 2]| {
        let part = if range == [0.0, path.end()] { path.clone() } else { path.part(range) };
        let middles = inner.iter().map(|gap| gap[0].midpoint(gap[1])).filter(|t| (from..=to).contains(t));

        let inner: smallvec::SmallVec<_> = middles.map(|t| path.at(t)).collect();
        let open_end = if lies == Lies::Crossing { End::Joint } else { End::Tip };
        let own_end = if is_closed { End::Start } else { open_end };
        let ends = [from == 0.0, to == path.end()].map(|is_own| if is_own { own_end } else { End::Loose });
        (!inner.is_empty() || part.length() > MERGING * curve.reach).then(|| Stroke {
            curve: curve.with_path(part),
            ends,
            inner,
        })
    };
    Ok(between(&outside, path.end()).into_iter().filter_map(stroke).collect())
}

/// What disjoint ranges, in order, leave of the range from zero to `end`.
fn between(ranges: &[[f64; 2]], end: f64) -> Vec<[f64; 2]> {
    let starts = [0.0].into_iter().chain(ranges.iter().map(|range| range[1]));
    let ends = ranges.iter().map(|range| range[0]).chain([end]);
    starts.zip(ends).filter(|(from, to)| from < to).map(<[f64; 2]>::from).collect()
}
