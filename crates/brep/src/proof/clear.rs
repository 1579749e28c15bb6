//! Proves that curves and points stay clear of a face's boundary. See "Clear" and "Clipping" in docs/proofs/brep.md.

use certisect_bernstein::blossom::Weighted;
use certisect_geometry::NurbsCurve;
use certisect_space::ranges::{Ranges, around, hull, meet, union_of, widened};
use smallvec::smallvec;

use super::arc::{Arc, Unit, bezier};
use super::cubic::{Cubic, MAX_DEPTH, Uv};
use super::strip::{MAX_DEGREE, Strip};
use super::trim::{Piece, Trim};
use crate::steer::{OVERHANG, SHORTEST_CHORD};

/// A stretch of a curve that is proved to be all inside a face, or all outside it.
#[derive(Clone, Copy)]
pub(crate) struct Clear {
    range: [f64; 2],
    is_inside: bool,
}

impl Clear {
    pub fn range(self) -> [f64; 2] {
        self.range
    }

    pub fn is_inside(self) -> bool {
        self.is_inside
    }
}

/// Where a curve comes near the boundary.
pub(crate) struct Approach {
    /// Disjoint ranges in increasing order.
    pub runs: Vec<[f64; 2]>,
    /// The stretch before each run and the one after the last, unless the curve ends there.
    pub clear: Vec<Option<Clear>>,
    /// The parameters at which it passes a corner, in increasing order.
    pub corners: Vec<f64>,
}

impl Trim {
    /// False only if `point` is proved clear of the boundary. True only within a few times `width` of it.
    pub fn is_near(&self, point: Uv, width: f64) -> bool {
        let mut runs = Vec::new();
        self.pieces_near(around([point]), width, |piece, band| {
            let unit = Unit { origin: piece.cubic.start(), band };
            let arc = Arc { net: smallvec![Weighted(unit.point(point), 1.0)], range: [0.0; 2] };
            close_in(&arc, unit.cubic(&piece.cubic), Part::WHOLE, &mut runs);
        });
        !runs.is_empty()
    }

    /// Finds where `curve` comes within about `width` of the boundary.
    pub fn approach(&self, curve: &NurbsCurve, width: f64) -> Approach {
        let (degree, knots, mut runs, mut corners) = (curve.degree(), curve.knots(), Vec::new(), Vec::new());
        for (first, points) in curve.control_points().windows(degree + 1).enumerate() {
            let range = [knots[first + degree], knots[first + degree + 1]];
            if range[0] == range[1] {
                continue;
            }
            let (mut net, bounds) = (None, around(points.iter().map(|&[u, v, _]| [u, v])));
            let mut arc_in = |unit: &Unit| {
                let net = net.get_or_insert_with(|| bezier(curve, first)).iter();
                Arc { net: net.map(|point| Weighted(unit.point(point.0), point.1)).collect(), range }
            };
            self.sides_near(bounds, width, |side| {
                let (pieces, before) = (&self.pieces[side.pieces.clone()], runs.len());
                let unit_of = |piece: &Piece| Unit { origin: piece.cubic.start(), band: self.band(piece.speed, width) };
                let unit = unit_of(&pieces[0]);
                let round = side.round.filter(|_| curve.weights().is_none() && degree <= MAX_DEGREE);
                match round.and_then(|round| round.strip(&unit)) {
                    Some((even, strip)) => strip.clip(arc_in(&even), &mut runs),
                    None => {
                        for (piece, unit) in pieces.iter().map(|piece| (piece, unit_of(piece))) {
                            if meet(&piece.cubic.bounds(), &widened(bounds, unit.band)) {
                                close_in(&arc_in(&unit), unit.cubic(&piece.cubic), Part::WHOLE, &mut runs);
                            }
                        }
                    }
                }
                if pieces[0].corner && runs.len() > before && meet(&around([unit.origin]), &widened(bounds, unit.band))
                {
                    let mut passes = Vec::new();
                    close_in(&arc_in(&unit), Cubic([[0.0; 2]; 4]), Part::WHOLE, &mut passes);
                    corners.extend(union_of(passes).into_iter().map(|pass| unit.nearest(curve, pass)));
                }
            });
        }
        corners.sort_by(f64::total_cmp);
        let (runs, [start, end]) = (union_of(runs), curve.domain());
        let ends = [&[start], runs.as_flattened(), &[end]].concat();
        // Between runs the curve is clear of the boundary, so one point speaks for all.
        let clear = ends.as_chunks().0.iter().map(|&range @ [from, to]: &[f64; 2]| {
            let [u, v, _] = curve.point_at(from.midpoint(to));
            (from < to).then(|| Clear { range, is_inside: self.contains([u, v]) })
        });
        Approach { clear: clear.collect(), runs, corners }
    }
}

fn direction(from: Uv, to: Uv) -> Uv {
    let [u, v] = [to[0] - from[0], to[1] - from[1]];
    let length = (u * u + v * v).sqrt();
    if length > SHORTEST_CHORD { [u / length, v / length] } else { [1.0, 0.0] }
}

/// The box of `points` in the frame whose first axis is `along`.
fn shadow(points: impl Iterator<Item = Uv>, along: Uv) -> Ranges<2> {
    around(points.map(|[u, v]| [u * along[0] + v * along[1], v * along[0] - u * along[1]]))
}

/// How a pair of curves was reached by halving.
#[derive(Clone, Copy)]
struct Part {
    depth: u32,
    /// Whether the boundary's cubic goes on beyond each end of its part.
    continues: [bool; 2],
}

impl Part {
    const WHOLE: Self = Self { depth: 0, continues: [false; 2] };
}

/// Lists ranges of `arc` outside which its hulls stay more than 1 from those of `piece`.
fn close_in(arc: &Arc, piece: Cubic, Part { depth, continues }: Part, runs: &mut Vec<[f64; 2]>) {
    let shadows = |along| [shadow(arc.net.iter().map(|point| point.0), along), shadow(piece.0.into_iter(), along)];
    let along = direction(piece.start(), piece.end());
    let [own, other] = shadows(along);
    if !meet(&own, &widened(other, [1.0; 2])) {
        return;
    }
    let size = |ranges: Ranges<2>| (ranges[0][1] - ranges[0][0]).max(ranges[1][1] - ranges[1][0]);
    let is_flat = other[1][1] - other[1][0] <= 0.5;
    let overhang = continues.map(|continues| if continues { size(other) * OVERHANG } else { 0.0 });
    let room = widened([[other[0][0] - overhang[0], other[0][1] + overhang[1]], other[1]], [2.0; 2]);
    if (is_flat && hull(own, room) == room) || depth == MAX_DEPTH {
        return runs.push(arc.range);
    }
    if is_flat && arc.net.len() <= MAX_DEGREE + 1 && arc.net.iter().all(|point| point.1 == arc.net[0].1) {
        return Strip::straight(along, widened(other, [1.0; 2]), room).clip(arc.clone(), runs);
    }
    let [second_own, second_other] = shadows(direction(arc.net[0].0, arc.net[arc.net.len() - 1].0));
    if !meet(&second_own, &widened(second_other, [1.0; 2])) {
        return;
    }
    let middle = (arc.range[0] + arc.range[1]) / 2.0;
    if !is_flat && size(other) > size(own) {
        for (half, continues) in piece.split(0.5).into_iter().zip([[continues[0], true], [true, continues[1]]]) {
            close_in(arc, half, Part { depth: depth + 1, continues }, runs);
        }
    } else if arc.range[0] < middle && middle < arc.range[1] {
        arc.halves().iter().for_each(|half| close_in(half, piece, Part { depth: depth + 1, continues }, runs));
    } else {
        runs.push(arc.range);
    }
}
