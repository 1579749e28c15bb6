//! Proves that two faces do not meet, or only along their rims, without intersecting their surfaces.
//!
//! Neighbours are often tangent, or on one surface, which is the hardest case for the surfaces. But the faces lie on
//! opposite sides of their edge, and a plane across it parts them. See "Screening" in docs/proofs/brep.md.

use std::array::from_fn;

use certisect_geometry::{Bounds, Intersection, IntersectionPoint, Settings};
use certisect_interval::Interval;
use certisect_space::ranges::{hull, meet};
use certisect_space::vector::{cross, dot, norm, unit};

use super::convex;
use super::patchwork::{Enclosure, Slopes, join};
use super::tile::{Tile, Tiling};
use crate::halving::{best_cut, may_be_parallel, offset, steadying_cut};
use crate::member::Member;
use crate::steer::{MAX_PAIRS, PAIRS_PER_CHECK};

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

/// The proof of a [`Clearance`].
pub(crate) struct Parted(());

impl Parted {
    /// What the faces have in common, if they were screened without a window.
    pub fn findings(self, tolerance: f64) -> Intersection {
        Intersection::empty(tolerance)
    }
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

    /// Proves the clearance everywhere, if that takes few `pairs` of tiles.
    pub fn part_briefly(&mut self, pairs: usize) -> Option<Parted> {
        let kept = std::mem::replace(&mut self.pairs_left, pairs);
        let parted = self.part(None);
        self.pairs_left = kept;
        parted
    }

    /// Proves the clearance if it can, everywhere or for the points in `window`.
    pub fn part(&mut self, window: Option<Bounds>) -> Option<Parted> {
        let [Some(a), Some(b)] = [0, 1].map(|side| self.tiling(side).root()) else { return Some(Parted(())) };
        let mut stack = vec![Pending { tiles: [a, b], open: [true, self.clearance.band > 0.0] }];
        while let Some(Pending { tiles, open }) = stack.pop() {
            let is_spent = self.pairs_left == 0 || self.tilings.iter().any(Tiling::is_spent);
            if is_spent || self.pairs_left.is_multiple_of(PAIRS_PER_CHECK) && self.settings.interrupted().is_some() {
                return None;
            }
            self.pairs_left -= 1;
            let open = self.still_open(tiles, open, window);
            if open == [false; 2] {
                continue;
            }
            let (side, axis) = self.cut(tiles, window)?;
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
        Some(Parted(()))
    }

    /// Drops what the surfaces left unresolved where the faces are parted, and in one model also what lies along their rims.
    pub fn drop_parted(&mut self, found: &mut Intersection) {
        let is_one_model = self.clearance.band > 0.0;
        let mut stays = |bounds: Bounds| self.part(Some(bounds)).is_none();
        found.parts_mut().unresolved.retain(|region| stays(region.bounds()));
        if !is_one_model {
            return;
        }
        found.parts_mut().overlaps.retain(|overlap| stays(overlap.bounds()));
        found.parts_mut().curves.retain(|curve| {
            curve.segments().iter().any(|segment| stays(segment.curve().bounds().inflated(curve.error_bound())))
        });
        let around = |point: &IntersectionPoint| Bounds::point(point.position()).inflated(point.error_bound());
        let keep: Vec<bool> = found.points().iter().map(|point| stays(around(point))).collect();
        found.retain_points(&keep);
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
        let is_smooth = tiles.iter().all(|tile| tile.slopes[0][0].is_finite());
        if self.tilings.len() == 1 && is_smooth && meet(&tiles[0].cell, &tiles[1].cell) {
            return steadying_cut(&mut self.tilings[0], indices);
        }
        best_cut(tiles, self.resolution, window)
    }
}

/// Whether no vector of one box is parallel to one of the other.
pub(super) fn are_independent(slopes: Slopes) -> bool {
    let [u, v] = slopes.map(|slope| unit(slope.map(Interval::mid)));
    let normal = cross(u, v);
    let duals = [cross(v, normal), cross(normal, u)];
    if !(dot(normal, normal) > 0.0 && slopes.as_flattened().iter().all(|x| x.is_finite())) {
        return false;
    }
    let entry = |i: usize, j: usize| (0..3).fold(Interval::ZERO, |sum, k| sum + slopes[j][k] * duals[i][k]);
    (entry(0, 0) * entry(1, 1) - entry(0, 1) * entry(1, 0)).lo() > 0.0
}
