//! How far a cubic in space is from the image of a cubic in a surface's parameters.

use std::array::from_fn;

use certisect_geometry::{ElementaryKind, Frame, Surface};
use certisect_interval::Interval;

use crate::chart::Position;
use crate::cubic::{Cubic, halves};
use crate::face::Member;
use crate::hierarchy::widened;
use crate::patchwork::{Enclosure, Patchwork, longest};

/// Halvings at most. Each gains a factor of four, or of two at a crease.
const MAX_HALVINGS: u32 = 20;
/// Parts of one cubic that are enclosed, after which no more are halved.
const MAX_PARTS: usize = 1 << 14;
/// Bounds the rounding of that many halvings, as a share of the largest coordinate: 2⁻⁴⁵.
const ROUNDING: f64 = 128.0 * f64::EPSILON;

pub(crate) fn plane_of(member: &Member) -> Option<&Frame> {
    match member.surface()? {
        Surface::Elementary(plane) if plane.kind() == ElementaryKind::Plane => Some(plane.frame()),
        _ => None,
    }
}

/// A proved bound on the distance from each point of `net` to the face's surface at `on`, or else to its plane.
/// It is refined until it is within about `goal` of the truth. See "Overlaps" in docs/proofs/brep.md.
pub(crate) fn stray(member: &Member, on: Option<Cubic>, net: [Position; 4], goal: f64) -> Option<f64> {
    let Some(on) = on else {
        let frame = plane_of(member)?;
        let (origin, normal) = (frame.origin(), frame.enclosed_axes()[2]);
        let height = |point: &Position| {
            (0..3).fold(Interval::ZERO, |sum, k| sum + (Interval::point(point[k]) - origin[k]) * normal[k]).mag()
        };
        return Some(net.iter().map(height).fold(0.0, f64::max));
    };
    let largest = |values: &mut dyn Iterator<Item = f64>| values.fold(0.0, |most: f64, x| most.max(x.abs()));
    let mut search = Search {
        patchwork: member.patchwork()?,
        in_parameters: from_fn(|k| ROUNDING * largest(&mut on.0.iter().map(|point| point[k]))),
        in_space: ROUNDING * largest(&mut net.into_iter().flatten()),
        goal,
        parts_left: MAX_PARTS,
    };
    Some(search.bound(on, net, 0)).filter(|bound| bound.is_finite())
}

struct Search<'a> {
    patchwork: &'a Patchwork,
    /// How far rounding may have moved a control point.
    in_parameters: [f64; 2],
    in_space: f64,
    goal: f64,
    parts_left: usize,
}

impl Search<'_> {
    fn bound(&mut self, on: Cubic, net: [Position; 4], halvings: u32) -> f64 {
        self.parts_left = self.parts_left.saturating_sub(1);
        let cell = widened(on.bounds(), self.in_parameters);
        let middle = cell.map(|[low, high]| Interval::new(low, high).mid());
        let (mut bound, mut seen) = (0.0, f64::INFINITY);
        for piece in self.patchwork.pieces_over(cell) {
            let Some(affine) = self.patchwork.affine(piece, cell) else {
                bound = f64::INFINITY;
                break;
            };
            let differences: [Enclosure; 4] = from_fn(|i| {
                let steps = [0, 1].map(|j| Interval::around(on.0[i][j], self.in_parameters[j]) - middle[j]);
                from_fn(|k| {
                    affine.offset[k] + steps[0] * affine.tangents[0][k] + steps[1] * affine.tangents[1][k]
                        - Interval::around(net[i][k], self.in_space)
                })
            });
            bound = differences.into_iter().map(longest).fold(bound, f64::max);
            seen = seen.min(longest(differences[0].map(|x| Interval::point(x.mig()))));
        }
        let is_tight = bound.is_finite() && bound <= 1.5 * seen + self.goal;
        if is_tight || halvings == MAX_HALVINGS || self.parts_left == 0 {
            return bound;
        }
        let parts = on.split(0.5).into_iter().zip(halves(net, 0.5));
        parts.map(|(on, net)| self.bound(on, net, halvings + 1)).fold(0.0, f64::max)
    }
}
