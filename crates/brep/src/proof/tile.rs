//! A face as tiles that are halved on demand, each enclosed by a flat polygon and an error.

use std::array::from_fn;
use std::collections::HashMap;

use certisect_interval::Interval;
use certisect_interval::counted::{UNIT, up};
use certisect_space::ranges::{Ranges, around, widened};
use certisect_space::vector::norm;
use smallvec::{SmallVec, smallvec};

use super::cubic::{Position, Uv};
use super::hull::{Hull, Polygon, Share, clipped};
use super::patchwork::{Affine, Enclosure, Patchwork, Slopes, join, longest, sides};
use super::trim::Trim;
use crate::steer::{BAND_GAIN, FEWEST_BANDS, FINEST_ROUGH_TILE, FINEST_TILE, MAX_TILES, MAX_VISITS};

/// Added to a tile's error, as a share of its coordinates: 4 roundings place a corner, 3 give its height, 2 compare
/// heights, and 5 make a direction of length one.
const ROUNDING: f64 = (4 + 3 + 2 + 5) as f64 * UNIT;

pub(crate) type Corners = SmallVec<[Position; 6]>;

/// The part of a face in a box of parameters.
pub(crate) struct Tile {
    pub cell: Ranges<2>,
    pub bounds: Enclosure,
    /// Each coordinate of each point of the tile is within `error` of one point in the hull of these.
    pub whole: Corners,
    /// The same for the points that are not proved to be near the rim of the face. Empty if there are none.
    pub core: Corners,
    pub error: Position,
    /// Unbounded where they are not known.
    pub slopes: Slopes,
    /// About how much too large the enclosure is, for the extent in each parameter. Zero if that cannot be halved.
    pub excess: [f64; 2],
    /// About the length in the model of the extent in each parameter. Zero if that cannot be halved.
    pub lengths: [f64; 2],
    /// Steps that move no point of the surface near the tile by more than the band's width.
    band: [f64; 2],
    halves: [Option<[Option<usize>; 2]>; 2],
}

pub(crate) struct Tiling<'a> {
    pub patchwork: &'a Patchwork,
    trim: &'a Trim,
    /// The width of the band along the rim that the cores leave out.
    width: f64,
    /// The length below which nothing needs to be told apart.
    resolution: f64,
    pub tiles: Vec<Tile>,
    /// Halving across u and then v gives the same tiles as the other way round.
    known: HashMap<[[u64; 2]; 2], Option<usize>>,
    /// The derivatives on parts of single pieces.
    slopes: HashMap<[[u64; 2]; 2], Slopes>,
    visits: usize,
    /// Whether tiles of several pieces get a polygon too. That takes every piece, which is worth it only if all are needed.
    pub spans_knots: bool,
}

const UNKNOWN: Slopes = [[Interval::ENTIRE; 3]; 2];

fn speed_of(slope: Enclosure) -> f64 {
    longest(slope).get()
}

fn key(cell: Ranges<2>) -> [[u64; 2]; 2] {
    cell.map(|range| range.map(f64::to_bits))
}

impl<'a> Tiling<'a> {
    pub fn new(patchwork: &'a Patchwork, trim: &'a Trim, width: f64, resolution: f64) -> Self {
        Self {
            patchwork,
            trim,
            width,
            resolution,
            tiles: Vec::new(),
            known: HashMap::new(),
            slopes: HashMap::new(),
            visits: 0,
            spans_knots: false,
        }
    }

    /// None if the face is proved to be empty.
    pub fn root(&mut self) -> Option<usize> {
        self.tile(self.patchwork.domain(), [0.0; 2])
    }

    /// The tiles on both sides of a cut across `axis`, without any that is proved to hold nothing of the face.
    pub fn halves(&mut self, index: usize, axis: usize) -> [Option<usize>; 2] {
        let Tile { cell, band, halves, .. } = self.tiles[index];
        halves[axis].unwrap_or_else(|| {
            let halves = self.patchwork.halves(cell, axis).map(|half| self.tile(half, band));
            *self.tiles[index].halves[axis].insert(halves)
        })
    }

    /// `band` must hold for a box that contains `cell`.
    fn tile(&mut self, cell: Ranges<2>, band: [f64; 2]) -> Option<usize> {
        let key = key(cell);
        if let Some(&index) = self.known.get(&key) {
            return index;
        }
        let index = self.enclose(cell, band).map(|tile| {
            self.tiles.push(tile);
            self.tiles.len() - 1
        });
        self.known.insert(key, index);
        index
    }

    /// Every derivative on the part of `cell` that is in the domain, on both sides of any knot line inside it.
    pub fn slopes_over(&mut self, cell: Ranges<2>) -> Slopes {
        let patchwork = self.patchwork;
        patchwork.pieces_over(cell).fold([[Interval::EMPTY; 3]; 2], |all, index| {
            self.visits += 1;
            let part = patchwork.part(index, cell);
            let enclose = || patchwork.affine(index, part).map_or(UNKNOWN, |affine| affine.slopes);
            let slopes = self.slopes.entry(key(part)).or_insert_with(enclose);
            from_fn(|j| join(all[j], slopes[j]))
        })
    }

    pub fn is_spent(&self) -> bool {
        self.tiles.len() + self.slopes.len() / 8 > MAX_TILES || self.visits > MAX_VISITS
    }

    /// The surface must be continuous across the knot lines in `cell`.
    fn affine_across_knots(&mut self, cell: Ranges<2>) -> Option<Affine> {
        let (slopes, sides) = (self.slopes_over(cell), sides(cell));
        let middle = sides.map(|side| [side.mid(); 2]);
        let centre = self.patchwork.affine(self.patchwork.pieces_over(middle).next()?, middle)?.offset;
        slopes.as_flattened().iter().all(|x| x.is_finite()).then(|| Affine::mean_value(centre, slopes, sides))
    }

    /// See "Tiles" in docs/proofs/brep.md.
    fn enclose(&mut self, cell: Ranges<2>, band: [f64; 2]) -> Option<Tile> {
        let share = self.trim.share_of(cell);
        let polygon = self.trim.polygon(cell, &share);
        if polygon.is_empty() {
            return None;
        }
        let spans = [0, 1].map(|k| self.patchwork.spans(k, cell[k]));
        let is_one_piece = spans.iter().all(|spans| spans.len() == 1);
        let affine = if is_one_piece {
            self.patchwork.affine([spans[0].start, spans[1].start], cell)
        } else {
            self.spans_knots.then(|| self.affine_across_knots(cell)).flatten()
        };
        let Some(Affine { middle, offset, tangents, slopes, bends }) = affine else {
            let domain = self.patchwork.domain();
            let share = |k: usize| (cell[k][1] - cell[k][0]) / (domain[k][1] - domain[k][0]);
            return Some(self.boxed(
                cell,
                band,
                from_fn(|k| if is_one_piece { share(k) } else { (spans[k].len() - 1) as f64 }),
            ));
        };
        let speed = slopes.map(speed_of);
        let band = self.band(cell, speed, band);
        let (core, surroundings) = match self.hugs_a_side(cell, speed) {
            true => (Polygon::new(), Share::All),
            false => self.core(cell, polygon.clone(), band),
        };

        let reach: [f64; 2] = from_fn(|j| (sides(cell)[j] - middle[j]).mag());
        let centre = offset.map(Interval::mid);
        let place =
            |at: &Uv| from_fn(|k| centre[k] + (0..2).map(|j| tangents[j][k] * (at[j] - middle[j])).sum::<f64>());
        let error = from_fn(|k| {
            let error = (offset[k] - centre[k]).mag();
            let travel: f64 = (0..2).map(|j| tangents[j][k].abs() * (reach[j] + self.trim.rounding()[j])).sum();
            up(error + ROUNDING * (centre[k].abs() + travel))
        });
        let whole: Corners = polygon.iter().map(place).collect();
        let spread = around(whole.iter().copied());
        let outer = self.patchwork.bounds_over(cell);
        let bounds: Enclosure =
            from_fn(|k| Interval::new(spread[k][0], spread[k][1]).inflate(error[k]).intersection(outer[k]));
        if bounds.iter().any(|side| side.is_empty()) {
            return None;
        }

        let lengths = from_fn(|j| {
            let length = 2.0 * reach[j] * speed[j];
            if length > FINEST_TILE * self.resolution && reach[j] > FEWEST_BANDS * self.trim.rounding()[j] {
                length
            } else {
                0.0
            }
        });
        let mut excess: [f64; 2] = from_fn(|j| if lengths[j] > 0.0 { bends[j] } else { 0.0 });
        let hulls = [&share, &surroundings].into_iter().filter_map(|share| match share {
            Share::Part(hull) => Some(self.hollowness(hull, &polygon, speed)),
            _ => None,
        });
        let longer = usize::from(lengths[1] > lengths[0]);
        // A twist is halved by either cut, but only short tiles come clear of a curved edge.
        excess[longer] *= 2.0;
        excess[longer] += hulls.fold(0.0, f64::max).min(lengths[longer]);
        let core = core.iter().map(place).collect();
        Some(Tile { cell, bounds, whole, core, error, slopes, excess, lengths, band, halves: [None; 2] })
    }

    /// A tile of which only a box is known. It is to be cut across the parameter with the larger `priority`.
    fn boxed(&self, cell: Ranges<2>, band: [f64; 2], priority: [f64; 2]) -> Tile {
        let bounds = self.patchwork.bounds_over(cell);
        let centre = bounds.map(Interval::mid);
        let error: Position = from_fn(|k| up((bounds[k] - centre[k]).mag() + ROUNDING * bounds[k].mag()));
        let axis = usize::from(priority[1] > priority[0]);
        let is_halvable = self.patchwork.spans(axis, cell[axis]).len() > 1 || priority[axis] > FINEST_ROUGH_TILE;
        let lengths = from_fn(|k| if k == axis && is_halvable { 2.0 * norm(error) + self.resolution } else { 0.0 });
        let (whole, core, slopes) = (smallvec![centre], smallvec![centre], UNKNOWN);
        Tile { cell, bounds, whole, core, error, slopes, excess: lengths, lengths, band, halves: [None; 2] }
    }

    /// The steps that are proved to be no longer than the band's width, anywhere within them of `cell`.
    fn band(&mut self, cell: Ranges<2>, speed: [f64; 2], inherited: [f64; 2]) -> [f64; 2] {
        let domain = self.patchwork.domain();
        let hoped: [f64; 2] = from_fn(|k| (self.width / speed[k]).min(domain[k][1] - domain[k][0]));
        if self.width == 0.0 || (0..2).all(|k| hoped[k] <= BAND_GAIN * inherited[k]) {
            return inherited;
        }
        let near = widened(widened(cell, hoped), self.trim.rounding());
        let speed = self.slopes_over(near).map(speed_of);
        from_fn(|k| hoped[k].min((self.width / speed[k]).next_down()).max(0.0))
    }

    /// Whether all of `cell` is proved near a side of the domain. The surface may be far slower there than further in.
    fn hugs_a_side(&mut self, cell: Ranges<2>, speed: [f64; 2]) -> bool {
        let domain = self.patchwork.domain();
        let stretches = (0..2).flat_map(|k| [(k, [domain[k][0], cell[k][1]]), (k, [cell[k][0], domain[k][1]])]);
        stretches.into_iter().any(|(axis, range @ [from, to])| {
            let (width, length) = (self.width, Interval::point(to) - from);
            let is_short = |speed: f64| speed.is_finite() && (length * speed).hi() < 2.0 * width;
            is_short(speed[axis])
                && is_short(speed_of(self.slopes_over(from_fn(|k| if k == axis { range } else { cell[k] }))[axis]))
        })
    }

    /// The part of `polygon` that is not proved to be within `band` of the rim, and the face round the cell.
    fn core(&self, cell: Ranges<2>, mut polygon: Polygon, band: [f64; 2]) -> (Polygon, Share) {
        if band == [0.0; 2] {
            return (polygon, Share::All);
        }
        let (domain, rounding) = (self.patchwork.domain(), self.trim.rounding());
        for (k, axis) in [[1.0, 0.0], [0.0, 1.0]].into_iter().enumerate() {
            polygon = clipped(polygon, axis, domain[k][1] - band[k] + rounding[k]);
            polygon = clipped(polygon, axis.map(|x| -x), -domain[k][0] - band[k] + rounding[k]);
        }
        if polygon.is_empty() || self.trim.enters(from_fn(|k| [cell[k][1] - band[k], cell[k][0] + band[k]])) {
            return (Polygon::new(), Share::All);
        }
        let surroundings = self.trim.share_of(widened(cell, band));
        if let Share::Part(hull) = &surroundings {
            polygon = hull.clip(polygon, band);
        }
        (polygon, surroundings)
    }

    /// About how far into a hull the outside of the face reaches.
    fn hollowness(&self, hull: &Hull, polygon: &Polygon, speed: [f64; 2]) -> f64 {
        let middle = from_fn(|k| polygon.iter().map(|corner| corner[k]).sum::<f64>() / polygon.len() as f64);
        let outside = hull.on_boundary.iter().copied().chain((!self.trim.contains(middle)).then_some(middle));
        outside.map(|point| hull.depth(point, speed)).fold(0.0, f64::max)
    }
}
