//! How far points and cubics in space are from faces. See "Overlaps" and "Touches" in docs/proofs/brep.md.

use std::array::from_fn;

use certisect_bernstein::blossom;
use certisect_geometry::Frame;
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::ranges::{around, meet, widened};
use certisect_space::vector::{dot, sub};

use super::cubic::{Cubic, Position, Uv, halves};
use super::patchwork::{Enclosure, Patchwork, longest, sides};
use crate::member::Member;
use crate::steer::{EDGE_HALVINGS, EDGE_PARTS, EDGE_SLACK};

/// Bounds the distance of each point from the plane that `member` lies on, if it does.
pub(crate) fn height(member: &Member, points: &[Position]) -> Option<Bound> {
    height_over(member.plane()?, points)
}

/// The same for the plane of a frame.
pub(super) fn height_over(frame: &Frame, points: &[Position]) -> Option<Bound> {
    let (origin, normal) = (frame.origin().map(Interval::point), frame.enclosed_axes()[2]);
    let heights = points.iter().map(|point| dot(sub(point.map(Interval::point), origin), normal));
    heights.map(Bound::magnitude).reduce(Bound::max)
}

/// Bounds the distance from each point of a line to the plane of `frame` at a line of its parameters. It is convex, and so
/// greatest at an end.
pub(crate) fn stray_of_line(frame: &Frame, on: [Uv; 2], ends: [Position; 2]) -> Bound {
    let (origin, [x, y, _]) = (frame.origin().map(Interval::point), frame.enclosed_axes());
    let at = |end: usize| longest(from_fn(|k| (origin[k] - ends[end][k]) + x[k] * on[end][0] + y[k] * on[end][1]));
    at(0).max(at(1))
}

/// Bounds the distance from `position` to every point of the surface within twice the rounding of the box round `points`.
pub(crate) fn reach(member: &Member, points: &[Uv], position: Position) -> Bound {
    let Some((patchwork, trim)) = member.patchwork().zip(member.trim.as_ref()) else { return Bound::INFINITE };
    let cell = widened(around(points.iter().copied()), trim.rounding().map(|rounding| 2.0 * rounding));
    let each = patchwork.pieces_over(cell).map(|piece| {
        let part = patchwork.part(piece, cell);
        let image = patchwork.affine(piece, part).map_or(patchwork.bounds_over(part), |affine| affine.at(sides(part)));
        longest(sub(image, position.map(Interval::point)))
    });
    each.fold(Bound::ZERO, Bound::max)
}

/// Bounds the distance from `position` to the nearest point of a face. It is tight if one of `feet` is that point, or
/// else within `enough`.
pub(crate) fn distance_to_face(member: &Member, feet: &[Uv], position: Position, enough: f64) -> Bound {
    let Some((trim, bounds)) = member.trim.as_ref().zip(member.bounds) else { return Bound::INFINITE };
    let is_on_face = |&&foot: &&Uv| {
        let near = widened(around([foot]), trim.rounding().map(|rounding| 2.0 * rounding));
        meet(&around([foot]), &trim.domain) && (trim.enters(near) || trim.contains(foot))
    };
    let anywhere = longest(sub(bounds.intervals(), position.map(Interval::point)));
    let mut distances = feet.iter().filter(is_on_face).map(|&foot| reach(member, &[foot], position));
    let nearer = |best: Bound, own: Bound| if own.is_within(enough) { Err(own) } else { Ok(best.min(own)) };
    distances.try_fold(anywhere, nearer).unwrap_or_else(|near| near)
}

/// Bounds the distance from each point of `net` to the face's surface at `on`, or else to its plane.
/// It is refined until it is within about `goal` of the truth.
pub(crate) fn stray(member: &Member, on: Option<Cubic>, net: [Position; 4], goal: f64) -> Option<Bound> {
    let Some(on) = on else { return height(member, &net) };
    // One level more than the halvings pays for widening a box.
    let rounding = |[low, high]: [f64; 2]| blossom::rounding(EDGE_HALVINGS + 1, high.max(-low), high - low).get();
    let (in_parameters, in_space) = (on.bounds().map(rounding), around(net).map(rounding));
    let mut search = Search { patchwork: member.patchwork()?, in_parameters, in_space, goal, parts_left: EDGE_PARTS };
    Some(search.bound(on, net, 0)).filter(|bound| bound.is_finite())
}

struct Search<'a> {
    patchwork: &'a Patchwork,
    /// How far rounding may have moved a control point.
    in_parameters: [f64; 2],
    in_space: [f64; 3],
    goal: f64,
    parts_left: usize,
}

impl Search<'_> {
    fn bound(&mut self, on: Cubic, net: [Position; 4], halvings: usize) -> Bound {
        self.parts_left = self.parts_left.saturating_sub(1);
        let cell = widened(on.bounds(), self.in_parameters);
        let (mut bound, mut seen) = (Bound::ZERO, Bound::INFINITE);
        for piece in self.patchwork.pieces_over(cell) {
            let Some(affine) = self.patchwork.affine(piece, cell) else {
                bound = Bound::INFINITE;
                break;
            };
            let differences: [Enclosure; 4] = from_fn(|i| {
                let image = affine.at(from_fn(|j| Interval::around(on.0[i][j], self.in_parameters[j])));
                from_fn(|k| image[k] - Interval::around(net[i][k], self.in_space[k]))
            });
            bound = differences.into_iter().map(longest).fold(bound, Bound::max);
            seen = seen.min(longest(differences[0].map(|x| Interval::point(x.mig()))));
        }
        let is_tight = bound.is_finite() && bound.get() <= EDGE_SLACK * seen.get() + self.goal;
        if is_tight || halvings == EDGE_HALVINGS || self.parts_left == 0 {
            return bound;
        }
        let parts = on.split(0.5).into_iter().zip(halves(net, 0.5));
        parts.map(|(on, net)| self.bound(on, net, halvings + 1)).fold(Bound::ZERO, Bound::max)
    }
}
