//! Proves that two faces do not meet, or only along their rims, without intersecting their surfaces.
//!
//! Neighbours are often tangent, or on one surface, which is the hardest case for the surfaces. But the faces lie on
//! opposite sides of their edge, and a plane across it parts them. See "Screening" in docs/proofs/brep.md.

mod convex;
#[cfg(test)]
mod tests;
mod tile;

use std::array::from_fn;

use certisect_geometry::vector::{cross, dot, norm, sub, unit};
use certisect_geometry::{Bounds, Settings};
use certisect_interval::Interval;

use crate::face::Member;
use crate::hierarchy::{hull, meet};
use crate::patchwork::{Enclosure, Slopes, join};
use tile::{Tile, Tiling};

/// Pairs of tiles that one screen examines at most. An edge takes from ten to some ten thousands.
const MAX_PAIRS: usize = 2_000_000;
/// Enclosures that are tight to this share of the resolution, and still meet, are not refined.
const TIGHT: f64 = 1.0 / 4096.0;
/// Derivatives that are known to this share of their length, and may still be parallel, are not refined.
const STEADY: f64 = 1e-4;

/// What is to be proved.
#[derive(Clone, Copy)]
pub(crate) struct Clearance {
    /// Points within twice this of the rims of both faces may meet. Zero if none may.
    pub band: f64,
    /// Other points must be further apart than this.
    pub margin: f64,
    /// And further than this, where the faces seem to be parallel.
    pub parallel_margin: f64,
}

pub(crate) struct Screen<'a> {
    /// One for each face, or only one for a face against itself.
    tilings: Vec<Tiling<'a>>,
    clearance: Clearance,
    resolution: f64,
    settings: &'a Settings,
    pairs_left: usize,
}

/// Two tiles, and for each whether its core is still to be parted from the other tile.
#[derive(Clone, Copy)]
struct Pending {
    tiles: [usize; 2],
    open: [bool; 2],
}

impl<'a> Screen<'a> {
    /// For two faces, or one against itself. None unless they are surfaces with parameters.
    pub fn new(members: &[&'a Member], clearance: Clearance, settings: &'a Settings) -> Option<Self> {
        let resolution = clearance.band.max(clearance.margin).max(settings.tolerance());
        let tiling = |member: &&'a Member| {
            Some(Tiling::new(member.patchwork()?, member.trim.as_ref()?, clearance.band, resolution))
        };
        let mut tilings: Vec<Tiling> = members.iter().map(tiling).collect::<Option<_>>()?;
        if let [only] = &mut tilings[..] {
            only.spans_knots = only.patchwork.is_continuous.then_some(true)?;
        }
        Some(Self { tilings, clearance, resolution, settings, pairs_left: MAX_PAIRS })
    }

    fn tiling(&mut self, side: usize) -> &mut Tiling<'a> {
        let count = self.tilings.len();
        &mut self.tilings[side % count]
    }

    fn tiles(&self, indices: [usize; 2]) -> [&Tile; 2] {
        from_fn(|side| &self.tilings[side % self.tilings.len()].tiles[indices[side]])
    }

    /// True only if the clearance is proved, everywhere or for the points in `window`.
    pub fn is_clear(&mut self, window: Option<Bounds>) -> bool {
        let [Some(a), Some(b)] = [0, 1].map(|side| self.tiling(side).root()) else { return true };
        let mut stack = vec![Pending { tiles: [a, b], open: [true, self.clearance.band > 0.0] }];
        while let Some(Pending { tiles, open }) = stack.pop() {
            let is_spent = self.pairs_left == 0 || self.tilings.iter().any(Tiling::is_spent);
            if is_spent || self.pairs_left.is_multiple_of(1024) && self.settings.interrupted().is_some() {
                return false;
            }
            self.pairs_left -= 1;
            let open = self.still_open(tiles, open, window);
            if open == [false; 2] {
                continue;
            }
            let Some((side, axis)) = self.cut(tiles, window) else { return false };
            let halves = self.tiling(side).halves(tiles[side], axis);
            let before = stack.len();
            if self.tilings.len() == 1 && tiles[0] == tiles[1] {
                let pairs = [[0, 1], [0, 0], [1, 1]].into_iter().filter_map(|[i, j]| Some([halves[i]?, halves[j]?]));
                stack.extend(pairs.map(|tiles| Pending { tiles, open: [true; 2] }));
                continue;
            }
            let with = |half: usize| Pending { tiles: from_fn(|k| if k == side { half } else { tiles[k] }), open };
            stack.extend(halves.into_iter().flatten().map(with));
            // The nearer half comes first, so that faces that do meet are given up on early.
            if let [first, second] = &mut stack[before..] {
                let apart = |pending: &Pending| norm(offset(self.tiles(pending.tiles)));
                if apart(first) < apart(second) {
                    std::mem::swap(first, second);
                }
            }
        }
        true
    }

    fn still_open(&mut self, indices: [usize; 2], open: [bool; 2], window: Option<Bounds>) -> [bool; 2] {
        let (tiles, Clearance { margin, parallel_margin, .. }) = (self.tiles(indices), self.clearance);
        let margin = if parallel_margin > margin && may_be_parallel(tiles) { parallel_margin } else { margin };
        let misses = |a: Enclosure, b: Enclosure| (0..3).any(|k| (a[k] - b[k]).mig() > margin);
        let is_elsewhere =
            window.is_some_and(|window| tiles.iter().any(|tile| misses(tile.bounds, window.intervals())));
        if is_elsewhere || misses(tiles[0].bounds, tiles[1].bounds) {
            return [false; 2];
        }
        let error = from_fn(|k| tiles[0].error[k] + tiles[1].error[k]);
        let open = from_fn(|side| {
            let (own, other) = (tiles[side], tiles[1 - side]);
            open[side]
                && !own.core.is_empty()
                && !convex::are_apart([&own.core, &other.whole], error, margin, offset([own, other]))
        });
        if open != [false; 2] && self.is_one_sheet(indices) { [false; 2] } else { open }
    }

    /// Whether the tiles are of one face, which is proved to be injective on the box round both.
    fn is_one_sheet(&mut self, indices: [usize; 2]) -> bool {
        let [tiling] = &mut self.tilings[..] else { return false };
        let [a, b] = indices.map(|index| &tiling.tiles[index]);
        let (touch, both) = (meet(&a.cell, &b.cell), hull(a.cell, b.cell));
        are_independent(from_fn(|j| join(a.slopes[j], b.slopes[j])))
            && (touch || are_independent(tiling.slopes_over(both)))
    }

    /// The tile to halve and the parameter to cut across. None if that would not help.
    fn cut(&mut self, indices: [usize; 2], window: Option<Bounds>) -> Option<(usize, usize)> {
        let tiles = self.tiles(indices);
        let most = |score: &dyn Fn(&Tile, usize) -> f64, least: f64| {
            let all = (0..4).map(|k| (score(tiles[k / 2], k % 2), (k / 2, k % 2)));
            all.filter(|choice| choice.0 > least).max_by(|a, b| a.0.total_cmp(&b.0)).map(|choice| choice.1)
        };
        let is_smooth = tiles.iter().all(|tile| tile.slopes[0][0].is_finite());
        if self.tilings.len() == 1 && is_smooth && meet(&tiles[0].cell, &tiles[1].cell) {
            return self.steadying_cut(indices);
        }
        most(&|tile, axis| tile.excess[axis], TIGHT * self.resolution)
            .or_else(|| most(&|tile, axis| tile.lengths[axis], window?.size() / 8.0))
    }

    /// Tiles that touch cannot be parted. They are cut in the way that narrows their derivatives most.
    fn steadying_cut(&mut self, indices: [usize; 2]) -> Option<(usize, usize)> {
        let tiles = self.tiles(indices);
        let spreads = tiles.map(|tile| if tile.lengths == [0.0; 2] { 0.0 } else { spread(tile) });
        let side = usize::from(spreads[1] > spreads[0]);
        let (lengths, tiling) = (tiles[side].lengths, &mut self.tilings[0]);
        let mut left_by = |axis: usize| {
            let halves = tiling.halves(indices[side], axis);
            (halves.into_iter().flatten().map(|half| spread(&tiling.tiles[half])).sum::<f64>(), axis)
        };
        let choices = (0..2).filter(|&axis| lengths[axis] > 0.0 && spreads[side] > STEADY).map(&mut left_by);
        choices.min_by(|a, b| a.0.total_cmp(&b.0)).map(|choice| (side, choice.1))
    }
}

/// From the middle of the second tile to that of the first.
fn offset(tiles: [&Tile; 2]) -> [f64; 3] {
    let [a, b] = tiles.map(|tile| tile.bounds.map(Interval::mid));
    sub(a, b)
}

/// How much the derivatives vary on a tile, relative to their lengths.
fn spread(tile: &Tile) -> f64 {
    let of = |slope: &Enclosure| norm(slope.map(Interval::rad)) / norm(slope.map(Interval::mag)).max(f64::MIN_POSITIVE);
    tile.slopes.iter().map(of).sum()
}

/// A guess.
fn may_be_parallel(tiles: [&Tile; 2]) -> bool {
    let [a, b] = tiles.map(|tile| {
        let [u, v] = tile.slopes.map(|slope| slope.map(Interval::mid));
        unit(cross(u, v))
    });
    norm(cross(a, b)).partial_cmp(&(spread(tiles[0]) + spread(tiles[1]) + 0.01)).is_none_or(|order| order.is_le())
}

/// Whether no vector of one box is parallel to one of the other.
fn are_independent(slopes: Slopes) -> bool {
    let [u, v] = slopes.map(|slope| unit(slope.map(Interval::mid)));
    let normal = cross(u, v);
    let duals = [cross(v, normal), cross(normal, u)];
    if !(dot(normal, normal) > 0.0 && slopes.as_flattened().iter().all(|x| x.is_finite())) {
        return false;
    }
    let entry = |i: usize, j: usize| (0..3).fold(Interval::ZERO, |sum, k| sum + slopes[j][k] * duals[i][k]);
    (entry(0, 0) * entry(1, 1) - entry(0, 1) * entry(1, 0)).lo() > 0.0
}
