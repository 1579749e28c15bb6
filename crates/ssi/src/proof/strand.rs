//! A polynomial curve in the four unknowns, and where it lies against the walls of a box.

use std::array::from_fn;

use certisect_interval::counted::{UNIT, V4, below, centred, up, worst};
use certisect_space::Aabb;
use certisect_taylor::Univariate;
use smallvec::SmallVec;

use crate::proof::node::Mark;
use crate::proof::system::Piece;
use crate::steer;

/// The curve `centre + offsets(t)` for `|t| <= 1`. What it stands for is within `error` of it at each `t`.
#[derive(Clone, Debug)]
pub(crate) struct Strand {
    pub piece: Piece,
    pub centre: V4,
    /// Their own errors are zero.
    pub offsets: [Univariate; 4],
    pub error: V4,
    /// An unknown that is monotone along the strand; in one from a chart it is linear and exact.
    pub lead: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Side {
    Outside,
    /// Too near a wall to tell.
    Hugging,
    Inside,
}

/// A stretch of a strand's parameter. Bit `2k` of `walls` is unknown `k`'s lower wall, and `2k + 1` its upper one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Zone {
    pub range: [f64; 2],
    pub side: Side,
    /// The walls that it hugs.
    pub walls: u8,
}

pub(crate) type Zones = SmallVec<[Zone; 4]>;

/// The unknown of a wall, and the sign of its inward direction.
pub(crate) fn wall_axis(wall: usize) -> (usize, f64) {
    (wall / 2, if wall.is_multiple_of(2) { 1.0 } else { -1.0 })
}

pub(crate) fn wall_value(walls: &Aabb, wall: usize) -> f64 {
    if wall.is_multiple_of(2) { walls.lo[wall / 2] } else { walls.hi[wall / 2] }
}

impl Strand {
    /// Moves the errors of `offsets` into the strand's own.
    pub fn new(piece: Piece, centre: V4, mut offsets: [Univariate; 4], lead: usize) -> Self {
        let error = V4::from_fn(|k| offsets[k].error());
        offsets.iter_mut().for_each(|offset| offset.set_error(0.0));
        Self { piece, centre, offsets, error, lead }
    }

    pub fn point(&self, t: f64) -> V4 {
        self.centre + V4::from_fn(|k| self.offsets[k].at([t, 0.0]))
    }

    pub fn derivative(&self, t: f64) -> V4 {
        let slope =
            |p: &Univariate| (1..=p.degree()).rev().fold(0.0, |sum, power| sum * t + power as f64 * p.get(power, 0));
        V4::from_fn(|k| slope(&self.offsets[k]))
    }

    /// Bounds the derivative of the polynomials.
    pub fn top_slope(&self) -> V4 {
        V4(self
            .offsets
            .each_ref()
            .map(|p| up((1..=p.degree()).map(|power| power as f64 * p.get(power, 0).abs()).sum())))
    }

    /// Bounds the rounding of [`Self::point`].
    pub fn rounding(&self) -> V4 {
        // Horner's rule rounds a term of degree d at most 2d + 2 times, and adding the centre once more.
        ((self.centre.abs() + V4::from_fn(|k| self.offsets[k].norm()) * 3.0 + self.top_slope() * 2.0) * UNIT).up()
    }

    /// The parameter at which a strand from a chart has the same lead as `x`.
    pub fn parameter(&self, x: V4) -> f64 {
        let lead = &self.offsets[self.lead];
        (x[self.lead] - self.centre[self.lead] - lead.head()) / lead.get(1, 0)
    }

    /// How far the curve at `parameter(node.x)` can be from that at the lead of the solution near `node`.
    pub fn drift(&self, node: &Mark) -> V4 {
        let lead = self.lead;
        let uncertainty = node.error[lead] + self.error[lead] + 4.0 * self.rounding()[lead];
        (self.top_slope() * (uncertainty / self.offsets[lead].get(1, 0).abs()) + self.rounding()).up()
    }

    /// Whether the solution near `node` may be on a strand from a chart.
    pub fn touches(&self, node: &Mark) -> bool {
        let t = self.parameter(node.x);
        t.abs() <= 1.0 && (node.x - self.point(t)).abs().at_most((node.error + self.error + self.drift(node)).up())
    }

    /// Holds what the strand stands for over `range`.
    pub fn bounds(&self, [from, to]: [f64; 2]) -> Aabb {
        let (middle, radius) = centred(from, to);
        let parts: [Univariate; 4] = from_fn(|k| self.offsets[k].restricted([middle, 0.0], [radius, 0.0]));
        Aabb::around(self.centre + V4::from_fn(|k| parts[k].head()), V4::from_fn(|k| parts[k].radius()) + self.error)
    }

    /// Bounds how far beyond `walls` a curve within `error` of the polynomials gets, to no better than `enough`.
    pub fn overshoot(&self, range: [f64; 2], walls: &Aabb, error: V4, enough: V4) -> V4 {
        let mut beyond = V4::ZERO;
        for (wall, (k, inward)) in (0..8).map(|wall| (wall, wall_axis(wall))) {
            let limit = inward * (self.centre[k] - wall_value(walls, wall));
            if !below(up(self.offsets[k].norm() + error[k]), limit) {
                let outward = self.offsets[k].scaled(-inward).widened(error[k]);
                beyond[k] = worst(beyond[k], excess_over(&outward, limit, range, enough[k], steer::WALL_HALVINGS));
            }
        }
        beyond
    }

    /// Cuts `range` by where the polynomials are: inside all walls by more than `band`, outside one by more than
    /// that, or neither (*Clipping* in `docs/proofs.md`).
    pub fn zones(&self, range: [f64; 2], walls: &Aabb, band: V4) -> Zones {
        let mut zones = Zones::from_slice(&[Zone { range, side: Side::Inside, walls: 0 }]);
        for wall in 0..8 {
            let ((axis, inward), value) = (wall_axis(wall), wall_value(walls, wall));
            let lever = self.centre[axis] - value;
            if lever * inward > up(self.offsets[axis].norm() + band[axis]) {
                continue;
            }
            let depth = self.offsets[axis].clone().shifted(lever).widened(UNIT * lever.abs()).scaled(inward);
            let mut refined = Zones::new();
            for zone in zones {
                let mut push = |range: [f64; 2], side: Side| {
                    let side_walls = if side == Side::Hugging { zone.walls | 1 << wall } else { zone.walls };
                    let side = side.min(zone.side);
                    let walls = if side == Side::Hugging { side_walls } else { 0 };
                    match refined.last_mut() {
                        Some(last) if last.side == side && last.walls == walls => last.range[1] = range[1],
                        _ => refined.push(Zone { range, side, walls }),
                    }
                };
                match zone.side {
                    Side::Outside => push(zone.range, Side::Outside),
                    _ => classify(&depth, zone.range, band[axis], &mut { steer::ZONE_BUDGET }, &mut push),
                }
            }
            zones = refined;
        }
        zones
    }
}

/// Bounds how far a polynomial exceeds `limit` over a range, without working to better than `enough`.
pub(crate) fn excess_over(series: &Univariate, limit: f64, range: [f64; 2], enough: f64, mut halvings: u32) -> f64 {
    let (mut most, mut pending) = (0.0, SmallVec::<[[f64; 2]; 8]>::from_slice(&[range]));
    while let Some([from, to]) = pending.pop() {
        let (middle, radius) = centred(from, to);
        let part = series.restricted([middle, 0.0], [radius, 0.0]).shifted(-limit).widened(UNIT * limit.abs());
        let falling = (-part.get(2, 0)).max(0.0);
        let bound = part.head() + up((part.radius() - falling).max(0.0));
        // Halving does not shrink the error.
        if halvings > 0 && below(enough.max(most).max(steer::LOOSE_EXCESS * part.head()) + 2.0 * part.error(), bound) {
            halvings -= 1;
            pending.extend([[from, middle], [middle, to]]);
        } else {
            most = worst(most, bound);
        }
    }
    most
}

/// The stretches that are not outside, with neighbours merged.
pub(crate) fn runs(zones: &[Zone]) -> impl Iterator<Item = [f64; 2]> {
    let kept = zones.split(|zone| zone.side == Side::Outside).filter(|run| !run.is_empty());
    kept.map(|run| [run[0].range[0], run[run.len() - 1].range[1]])
}

/// Reports, in order, where `depth` is above `band`, below `-band`, or neither.
fn classify(
    depth: &Univariate,
    [from, to]: [f64; 2],
    band: f64,
    budget: &mut u32,
    push: &mut impl FnMut([f64; 2], Side),
) {
    let (middle, radius) = centred(from, to);
    let mut part = depth.restricted([middle, 0.0], [radius, 0.0]);
    let (value, slope) = (part.head(), part.get(1, 0));
    part.set(1, 0, 0.0);
    // The error counts twice, to cover the rounding of the cuts as well.
    let rest = up(part.radius() + part.error());
    let side = |value: f64| if value > 0.0 { Side::Inside } else { Side::Outside };
    if value.abs() > up(slope.abs() + rest + band) {
        return push([from, to], side(value));
    }
    if !below(2.0 * band + 8.0 * part.error(), value.abs() + slope.abs() + rest)
        || *budget == 0
        || radius < steer::SMALLEST_ZONE
    {
        return push([from, to], Side::Hugging);
    }
    *budget -= 1;
    let reach = up(band + rest);
    let [start, end] =
        [-1.0, 1.0].map(|sign: f64| (middle + radius * (sign * reach / slope.abs() - value / slope)).clamp(from, to));
    if slope != 0.0 && end - start < steer::NEWTON_GAIN * (to - from) {
        if start > from {
            push([from, start], side(-slope));
        }
        classify(depth, [start, end], band, budget, push);
        if end < to {
            push([end, to], side(slope));
        }
    } else {
        classify(depth, [from, middle], band, budget, push);
        classify(depth, [middle, to], band, budget, push);
    }
}

#[cfg(test)]
pub(crate) mod tests;
