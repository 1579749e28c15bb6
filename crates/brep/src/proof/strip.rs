//! Clips curves to the band round a straight or a circular part of a boundary. See "Strips" in docs/proofs/brep.md.
//!
//! A strip is a few inequalities, which are polynomials along a curve. So a crossing takes a few steps and a curve that
//! follows the boundary takes one, where halving takes dozens and thousands.

use std::ops::Range;

use certisect_bernstein::blossom::{self, mix};
use certisect_interval::counted::{UNIT, below, up};
use certisect_space::ranges::Ranges;
use certisect_space::vector::{distance, dot, norm, scale, sub};
use smallvec::SmallVec;

use super::arc::{Arc, Unit};
use super::cubic::{Piece, Uv};
use crate::guess::circle_through;
use crate::steer::{POOR_CLIP, ROUND_SLACKS, WIDEST_TURN};

/// The highest degree of a curve that is clipped.
pub(super) const MAX_DEGREE: usize = 7;
/// The most steps, whose rounding stays within what the narrowest band allows for.
const MAX_STEPS: u32 = 32;
/// The largest radius, in narrowest bands. Beyond it the rounding of a squared distance would matter.
const LARGEST_RADIUS: f64 = (1u64 << 42) as f64;

type Values = SmallVec<[f64; 2 * MAX_DEGREE + 2]>;

/// Pieces of a boundary that follow one another without a corner.
#[derive(Debug, Clone)]
pub(crate) struct Side {
    pub pieces: Range<usize>,
    pub round: Option<Round>,
}

/// The pieces are within `thickness` of a circle, and in the wedge between the rays through their ends.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Round {
    pub centre: Uv,
    pub radius: f64,
    pub thickness: f64,
    /// The inward normals of the two rays.
    walls: [Uv; 2],
}

/// The Bernstein coefficients of the squared distance of a curve from a point.
fn squares(net: impl Iterator<Item = Uv>, centre: Uv) -> Values {
    let binomials = |n: usize| {
        (0..=n)
            .scan(1.0, move |next: &mut f64, k| Some(std::mem::replace(next, *next * (n - k) as f64 / (k + 1) as f64)))
    };
    let mut levers: SmallVec<[Uv; MAX_DEGREE + 1]> = net.map(|point| sub(point, centre)).collect();
    let degree = levers.len() - 1;
    levers.iter_mut().zip(binomials(degree)).for_each(|(lever, binomial)| *lever = scale(*lever, binomial));
    let sum = |k: usize| (k.saturating_sub(degree)..=k.min(degree)).map(|i| dot(levers[i], levers[k - i])).sum::<f64>();
    binomials(2 * degree).enumerate().map(|(k, binomial)| sum(k) / binomial).collect()
}

impl Round {
    /// `None` unless the pieces are within `limit` of one circle. `rounding` is the narrowest band.
    fn of(pieces: &[Piece], limit: f64, rounding: f64) -> Option<Self> {
        let (start, end) = (pieces[0].cubic.start(), pieces[pieces.len() - 1].cubic.end());
        let centre = circle_through([start, pieces[pieces.len() / 2].cubic.start(), end]);
        let radius = distance(start, centre);
        let [from, to] = [start, end].map(|point| scale(sub(point, centre), radius.recip()));
        let sense = (from[0] * to[1] - from[1] * to[0]).signum();
        let walls = [scale([-from[1], from[0]], sense), scale([to[1], -to[0]], sense)];
        (below(radius, LARGEST_RADIUS * rounding) && below(WIDEST_TURN.cos(), dot(from, to))).then_some(())?;
        let mut thickness = 0.0f64;
        for piece in pieces {
            let is_in_wedge = |point: &Uv| walls.iter().all(|&wall| below(-rounding, dot(sub(*point, centre), wall)));
            let excess =
                squares(piece.cubic.0.into_iter(), centre).into_iter().map(|square| (square - radius * radius).abs());
            thickness = excess.fold(thickness, |most, excess| most.max(excess / (2.0 * radius - limit)));
            (piece.cubic.0.iter().all(is_in_wedge) && below(thickness, limit) && below(4.0 * limit, radius))
                .then_some(())?;
        }
        Some(Self { centre, radius, thickness: up(thickness + 64.0 * UNIT * radius), walls })
    }

    /// The strip in coordinates that keep the circle round. `None` unless that is about as narrow as the unit's band.
    pub(super) fn strip(&self, unit: &Unit) -> Option<(Unit, Strip)> {
        let [narrower, band] = [unit.band[0].min(unit.band[1]), unit.band[0].max(unit.band[1])];
        (band <= 2.0 * narrower && self.thickness <= 2.0 * band).then_some(())?;
        let (even, radius) = (Unit { origin: unit.origin, band: [band; 2] }, self.radius / band);
        let (centre, reach) = (even.point(self.centre), (self.thickness / band).max(0.5) + 0.5);
        let ring = |reach: f64| [(radius - reach).max(0.0).powi(2), (radius + reach).powi(2)];
        let wall = |normal: Uv| {
            let [kept, room] = [3.0, 4.0].map(|reach| [dot(centre, normal) - reach, f64::INFINITY]);
            Limit { measure: Measure::Height(normal), kept, room }
        };
        let around = Limit { measure: Measure::Square(centre), kept: ring(reach), room: ring(reach + 1.0) };
        Some((even, Strip([wall(self.walls[0]), wall(self.walls[1]), around].into_iter().collect())))
    }
}

impl Side {
    /// `slack` is the edge error, and `rounding` the sum of the narrowest bands.
    pub(super) fn all_of(pieces: &[Piece], slack: f64, rounding: f64) -> Vec<Self> {
        let (mut sides, mut start) = (Vec::new(), 0);
        for edge in pieces.chunk_by(|a, b| !b.corner && a.cubic.end() == b.cubic.start()) {
            let mut pending = Vec::from_iter(Some(start..start + edge.len()));
            while let Some(range) = pending.pop() {
                let limit = ROUND_SLACKS * slack / norm(pieces[range.start].speed) * std::f64::consts::SQRT_2;
                let round = (range.len() > 1).then(|| Round::of(&pieces[range.clone()], limit, rounding)).flatten();
                if round.is_some() || range.len() == 1 {
                    sides.push(Self { pieces: range, round });
                } else {
                    let middle = range.start.midpoint(range.end);
                    pending.extend([middle..range.end, range.start..middle]);
                }
            }
            start += edge.len();
        }
        sides
    }
}

#[derive(Clone, Copy)]
enum Measure {
    Height(Uv),
    /// The squared distance from a point.
    Square(Uv),
}

/// Near the boundary a measure is in `kept`, and a part of a curve on which it is in `room` is near enough.
#[derive(Clone, Copy)]
struct Limit {
    measure: Measure,
    kept: [f64; 2],
    room: [f64; 2],
}

/// In coordinates in which the band is 1 wide.
pub(super) struct Strip(SmallVec<[Limit; 3]>);

impl Strip {
    /// Two boxes in the frame whose first axis is `along`.
    pub fn straight(along: Uv, kept: Ranges<2>, room: Ranges<2>) -> Self {
        let limit = |k: usize| Limit {
            measure: Measure::Height([along, [-along[1], along[0]]][k]),
            kept: kept[k],
            room: room[k],
        };
        Self((0..2).map(limit).collect())
    }

    /// Lists ranges of a polynomial `arc` outside which it is off the strip.
    pub fn clip(&self, arc: Arc, runs: &mut Vec<[f64; 2]>) {
        self.narrow(arc, 0, runs);
    }

    fn narrow(&self, mut arc: Arc, steps: u32, runs: &mut Vec<[f64; 2]>) {
        let ([mut from, mut to], mut is_near) = ([0.0f64, 1.0f64], true);
        for &Limit { measure, kept, room } in &self.0 {
            let points = arc.net.iter().map(|point| point.0);
            let (values, size): (Values, f64) = match measure {
                Measure::Height(normal) => (
                    points.clone().map(|point| dot(point, normal)).collect(),
                    points.map(|[u, v]| u.abs() + v.abs()).sum(),
                ),
                Measure::Square(centre) => (
                    squares(points.clone(), centre),
                    points.map(|point| dot(sub(point, centre), sub(point, centre))).sum(),
                ),
            };
            // A coefficient is a mean of terms below `size`, and takes fewer than 32 roundings on its way to a share.
            let kept = [kept[0] - 32.0 * UNIT * size, kept[1] + 32.0 * UNIT * size];
            if values.iter().all(|&value| value < kept[0]) || values.iter().all(|&value| value > kept[1]) {
                return;
            }
            if values.iter().all(|value| (room[0]..=room[1]).contains(value)) {
                continue;
            }
            is_near = false;
            // The measure is between two lines that are parallel to its chord.
            let (degree, rise) = ((values.len() - 1).max(1) as f64, values[values.len() - 1] - values[0]);
            let bases = values.iter().enumerate().map(|(i, value)| value - rise * (i as f64 / degree));
            let [low, high] =
                bases.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], base| [low.min(base), high.max(base)]);
            if rise != 0.0 && size.is_finite() {
                let ends = [kept[0] - high, kept[1] - low].map(|end| end / rise);
                (from, to) = (from.max(ends[0].min(ends[1])), to.min(ends[0].max(ends[1])));
            }
        }
        let middle = arc.range[0].midpoint(arc.range[1]);
        if from > to {
            return;
        }
        if is_near || steps == MAX_STEPS || !(arc.range[0] < middle && middle < arc.range[1]) {
            runs.push(arc.range);
        } else if to - from > POOR_CLIP && arc.net.len() > 2 || to - from == 1.0 {
            arc.halves().into_iter().for_each(|half| self.narrow(half, steps + 1, runs));
        } else {
            blossom::restrict(&mut arc.net, [0.0, 1.0], [from, to]);
            arc.range = [from, to]
                .map(|share| if share == 1.0 { arc.range[1] } else { mix(arc.range[0], arc.range[1], share) });
            self.narrow(arc, steps + 1, runs);
        }
    }
}
