//! Proves that two boundaries can be drawn apart by a small displacement. See "Walls" in docs/proofs/solid.md.

use std::array::from_fn;
use std::sync::Arc;

use certisect_interval::counted::up;
use certisect_space::ranges::{Ranges, around, hull, meet};
use certisect_space::vector::{add, norm, scale};
use rustc_hash::FxHashMap;

use super::allowance::{ROUNDING, ball};
use super::carrier::Carrier;
use super::clearance::is_beyond;
use super::pair::Pair;
use super::tile::Tile;
use crate::cubic::Position;
use crate::guess::direction::{lowest, parting};
use crate::steer::{BOX_DEPTH, GOOD_SLOPE, LEAST_SLOPE, TILE_CUTS, WALL_CELLS, WALL_TILES};

/// A function that is about negative on tiles of the first side, and positive on tiles of the second.
#[derive(Clone, Copy)]
pub(crate) struct Wall {
    /// In the coordinates of each side.
    pub carriers: [Carrier; 2],
    pub sign: f64,
}

impl Wall {
    fn value(&self, point: Position) -> f64 {
        self.sign * self.carriers[0].value(point)
    }

    pub fn gradient(&self, side: usize, point: Position) -> Position {
        scale(self.carriers[side].gradient(point), self.sign)
    }
}

/// A wall, a box that holds the points of one tile that it keeps from another, and those tiles.
type Duty = (usize, Ranges<3>, [Arc<Tile>; 2]);

/// The walls between two boundaries. The caller must bring every pair of tiles that is not proved further apart than
/// [`Self::reach`] to [`Self::part`].
pub(crate) struct Walls<'a> {
    pair: &'a Pair<'a>,
    /// How far two tiles together may reach through a wall.
    thickness: f64,
    pub walls: Vec<Wall>,
    duties: Vec<Duty>,
    /// How far any two do.
    overlap: f64,
    /// The reach of seeds, which meet one wall many times: by wall, side and address.
    known: FxHashMap<[usize; 3], f64>,
}

/// The proof that some continuous displacement of at most this length takes the first boundary clear of the second.
pub(crate) struct Displacement(f64);

impl Displacement {
    pub fn length(&self) -> f64 {
        self.0
    }
}

impl<'a> Walls<'a> {
    pub fn new(pair: &'a Pair<'a>, thickness: f64) -> Self {
        Self { pair, thickness, walls: Vec::new(), duties: Vec::new(), overlap: 0.0, known: FxHashMap::default() }
    }

    /// The longest displacement. Tiles that are further apart need no wall.
    pub fn reach(&self) -> f64 {
        self.thickness * (1.0 / LEAST_SLOPE + 1.0)
    }

    pub fn is_empty(&self) -> bool {
        self.duties.is_empty()
    }

    /// Whether the wall with this index is proved to part the tiles, which is then its duty.
    pub fn part(&mut self, index: usize, owned: &[Arc<Tile>; 2]) -> bool {
        let (wall, tiles, mut overlap) = (self.walls[index], owned.each_ref().map(|tile| &**tile), 0.0);
        for (side, tile) in tiles.into_iter().enumerate() {
            let sign = if side == 0 { wall.sign } else { -wall.sign };
            let bound = || {
                tile.refined_reach(self.pair.skin(side, tile), &wall.carriers[side], sign, self.thickness / 2.0, &mut {
                    WALL_TILES
                })
            };
            let key = [index, side, std::ptr::from_ref(tile).addr()];
            let reach = if tile.depth == 0 { *self.known.entry(key).or_insert_with(bound) } else { bound() }
                + self.pair.rounding;
            overlap += reach;
            if reach > self.thickness {
                return false;
            }
        }
        if overlap <= self.thickness {
            self.overlap = self.overlap.max(overlap);
            self.duties.push((index, self.pair.shared_box(tiles, self.reach()), owned.clone()));
        }
        overlap <= self.thickness
    }

    /// Finds directions along which all the walls rise wherever they are on duty, or else a place where none was found.
    pub fn displacement(&self) -> Result<Displacement, Position> {
        let duties: Vec<&Duty> = self.duties.iter().collect();
        let slope = self.slope(&duties, [[f64::NEG_INFINITY, f64::INFINITY]; 3], 0, &mut { WALL_CELLS })?;
        let length = up((self.overlap + self.pair.rounding) / slope);
        if length <= self.reach() {
            Ok(Displacement(length))
        } else {
            Err(duties.first().map_or([0.0; 3], |duty| ball(duty.1).0))
        }
    }

    /// A lower bound of the slope of every wall on duty in `cell`, along directions that are chosen for it.
    fn slope(&self, duties: &[&Duty], cell: Ranges<3>, depth: u32, cells_left: &mut usize) -> Result<f64, Position> {
        let mut duties: Vec<&Duty> = duties.iter().copied().filter(|duty| meet(&duty.1, &cell)).collect();
        let used = duties.iter().map(|duty| duty.1).fold(around([]), hull);
        let cell: Ranges<3> = from_fn(|k| [cell[k][0].max(used[k][0]), cell[k][1].min(used[k][1])]);
        if cell.iter().any(|[low, high]| low > high) {
            return Ok(1.0);
        }
        // A point of one tile that could be displaced onto another is within `near` of their wall.
        let ((centre, radius), reach, near) = (ball(cell), self.reach(), 2.0 * self.reach());
        let room = |wall: &Wall| self.pair.rounding + ROUNDING * wall.carriers[0].magnitude();
        duties.retain(|duty| self.walls[duty.0].value(centre).abs() <= radius + near + room(&self.walls[duty.0]));
        // Boxes are loose round slanted and hollow tiles, which matters only where the first few cuts have not helped.
        let is_elsewhere = |duty: &Duty, side: usize| {
            let (tile, away) = (&duty.2[side], radius + reach + 2.0 * self.pair.rounding);
            is_beyond(tile, self.pair.skin(side, tile), self.pair.into[side].point(centre), away, TILE_CUTS)
        };
        duties.retain(|duty| depth < BOX_DEPTH || !(is_elsewhere(duty, 0) || is_elsewhere(duty, 1)));
        let mut indices: Vec<usize> = duties.iter().map(|duty| duty.0).collect();
        indices.sort_unstable();
        indices.dedup();
        let walls: Vec<&Wall> = indices.iter().map(|&index| &self.walls[index]).collect();
        match walls[..] {
            [] => return Ok(1.0),
            // The gradient itself will do, which turns by less than a half on the way.
            [only] if only.carriers[0].smoothness((centre, radius), near) > 6.0 * reach => return Ok(0.5),
            _ => {}
        }
        let gradients: Vec<Position> = walls.iter().map(|wall| wall.gradient(0, centre)).collect();
        let along = |direction: Position| {
            let slopes =
                walls.iter().map(|wall| wall.carriers[0].least_slope(wall.sign, (centre, radius + reach), direction));
            slopes.fold(1.0, |least, slope| if slope >= least { least } else { slope.max(-1.0) })
        };
        let axes = walls.iter().take(4).flat_map(|wall| [1.0, -1.0].map(|sign| scale(wall.carriers[0].axis, sign)));
        let between = parting(|direction| lowest(&gradients, direction), gradients[0], 0.9);
        let slope = axes.chain([between]).map(along).fold(-1.0, f64::max);
        if slope >= if depth < GOOD_SLOPE.1 && radius > reach { GOOD_SLOPE.0 } else { LEAST_SLOPE } {
            return Ok(slope);
        }
        *cells_left = cells_left.checked_sub(1).filter(|_| radius > reach / 4.0).ok_or(centre)?;
        let never_meet = |&[i, j]: &[usize; 2]| {
            let turning: f64 = [i, j].iter().map(|&k| walls[k].carriers[0].turning(centre, radius)).sum();
            let change = (norm(add(gradients[i], gradients[j])) + turning + ROUNDING) * radius;
            (walls[i].value(centre) + walls[j].value(centre)).abs() - change
                > 2.0 * near + room(walls[i]) + room(walls[j])
        };
        let mut pairs = (0..walls.len()).flat_map(|j| (0..j).map(move |i| [i, j])).filter(|_| walls.len() <= 8);
        let parts: [(Vec<&Duty>, Ranges<3>); 2] = if let Some(apart) = pairs.find(never_meet) {
            apart.map(|k| (duties.iter().copied().filter(|duty| duty.0 != indices[k]).collect(), cell))
        } else {
            let axis = (1..3)
                .fold(0, |axis, k| if cell[k][1] - cell[k][0] > cell[axis][1] - cell[axis][0] { k } else { axis });
            let halves = [[cell[axis][0], centre[axis]], [centre[axis], cell[axis][1]]];
            halves.map(|half| (duties.clone(), from_fn(|k| if k == axis { half } else { cell[k] })))
        };
        parts.iter().try_fold(1.0, |least: f64, (duties, cell)| {
            Ok(least.min(self.slope(duties, *cell, depth + 1, cells_left)?))
        })
    }
}
