//! Brings every pair of tiles that are near each other to a wall, and cuts those that no wall parts.
//!
//! Any wall is sound. They are tried in the order that most often lets all of them rise along one direction.

use std::collections::VecDeque;
use std::sync::Arc;

use certisect_geometry::{Reason, Settings};
use certisect_space::ranges::{Ranges, around, hull, meet, widened};
use certisect_space::vector::{dot, norm, scale, sub, unit};
use rustc_hash::FxHashMap;

use super::witness::Witness;
use crate::cubic::Position;
use crate::proof::carrier::{Carrier, Profile};
use crate::proof::pair::{Pair, girth};
use crate::proof::tile::Tile;
use crate::proof::walls::{Displacement, Wall, Walls};
use crate::steer::{ALONG, FIRST_PROBES, HINTS, MOST_SEED_PAIRS};

type Tiles = [Arc<Tile>; 2];

pub(super) enum Parted {
    /// The boundaries are further apart than this.
    Apart(f64),
    /// With some pairs of tiles that may touch.
    ByWalls(Displacement, Vec<Tiles>),
}

/// Where the search ended without a proof, and why.
pub(super) type Stuck = (Position, Reason);

/// A wall that is the carrier of a face.
struct Carried {
    index: usize,
    /// Holds its duties.
    region: Ranges<3>,
    /// Whether faces of both solids lie on it.
    is_mating: bool,
}

pub(super) struct Parting<'a, 'w> {
    pair: &'a Pair<'a>,
    witness: &'w mut Witness<'a>,
    thickness: f64,
    walls: Walls<'a>,
    carried: Vec<Carried>,
    /// The entry of `carried` for each side and face.
    of_faces: FxHashMap<[usize; 2], usize>,
    hints: Vec<Tiles>,
}

impl<'a, 'w> Parting<'a, 'w> {
    pub fn new(witness: &'w mut Witness<'a>, thickness: f64) -> Self {
        let (pair, walls) = (witness.pair, Walls::new(witness.pair, thickness));
        Self { pair, witness, thickness, walls, carried: Vec::new(), of_faces: FxHashMap::default(), hints: Vec::new() }
    }

    /// Ends early once the witness has a ball that is a clash, or too thick for the walls.
    pub fn run(mut self, most_cuts: usize, settings: &Settings) -> Result<Parted, Stuck> {
        let (pair, reach) = (self.pair, self.walls.reach());
        let [a, b] = pair.sides.map(|side| side.seeds());
        let mut pending: VecDeque<Tiles> = VecDeque::new();
        if !a.tiles.is_empty() && !b.tiles.is_empty() {
            a.tree.pairs(
                &b.tree,
                [0, 0],
                |a, b| pair.between_boxes(a, b) <= reach,
                |i, j| {
                    let tiles = [a.tiles[i].clone(), b.tiles[j].clone()];
                    if !self.mates(&tiles) {
                        pending.push_back(tiles);
                    }
                    pending.len() <= MOST_SEED_PAIRS
                },
            );
        }
        let (seed_pairs, mut cuts) = (pending.len(), 0);
        while let Some(owned) = pending.pop_front() {
            let tiles = owned.each_ref().map(|tile| &**tile);
            let smaller = usize::from(girth(&tiles[1].bounds) < girth(&tiles[0].bounds));
            let stuck = |reason| Err((pair.sample(smaller, tiles[smaller]), reason));
            if seed_pairs > MOST_SEED_PAIRS || cuts > most_cuts + seed_pairs {
                return stuck(Reason::WorkLimit);
            }
            if self.settles(&owned) {
                continue;
            }
            if cuts < FIRST_PROBES || cuts.is_multiple_of(cuts.next_power_of_two() / 8) {
                self.witness.probe(tiles, reach);
                if self.witness.best.is_some_and(|ball| ball.diameter() > self.witness.gap.min(self.thickness)) {
                    return stuck(Reason::Precision);
                }
            }
            if let Some(reason) = cuts.is_multiple_of(64).then(|| settings.interrupted()).flatten() {
                return stuck(reason);
            }
            let Some((side, axis)) = Pair::cut(tiles) else { return stuck(Reason::Precision) };
            cuts += 1;
            for half in tiles[side].halves(pair.skin(side, tiles[side]), axis) {
                let next = if side == 0 { [half, owned[1].clone()] } else { [owned[0].clone(), half] };
                pending.extend((pair.between_boxes(&next[0].bounds, &next[1].bounds) <= reach).then_some(next));
            }
        }
        if self.walls.is_empty() {
            return Ok(Parted::Apart(reach));
        }
        let displacement = self.walls.displacement().map_err(|place| (place, Reason::Precision))?;
        Ok(Parted::ByWalls(displacement, self.hints))
    }

    /// How a tile's outward normal lies to a wall: 1 if it faces the other solid's side squarely.
    fn facing(&self, wall: &Wall, side: usize, tile: &Tile) -> f64 {
        let along =
            dot(self.witness.parts[side].outward(tile.skin, tile.normal), wall.gradient(side, tile.sample.position));
        if side == 0 { along } else { -along }
    }

    fn lies_on(&self, wall: &Wall, side: usize, tile: &Tile) -> bool {
        wall.carriers[side].value(tile.sample.position).abs() <= self.thickness
    }

    /// The wall that the face of a tile lies on, with the face's solid behind it.
    fn own_wall(&self, side: usize, tile: &Tile) -> Option<Wall> {
        let wall = Wall { carriers: self.pair.in_both(side, self.pair.skin(side, tile).carrier()?), sign: 1.0 };
        Some(Wall { sign: self.facing(&wall, side, tile).signum(), ..wall })
    }

    /// The entry for a face's own wall. Faces on one carrier share theirs.
    fn entry(&mut self, side: usize, tile: &Tile, wall: Wall) -> usize {
        *self.of_faces.entry([side, tile.skin]).or_insert_with(|| {
            let room = self.pair.out_of[side].bounds(&widened(tile.bounds, [girth(&tile.bounds) / 8.0; 3]));
            let places = [0, 3, 5, 6, 7, 1].map(|corner: usize| std::array::from_fn(|k| room[k][corner >> k & 1]));
            let value = |wall: &Wall, place: Position| wall.sign * wall.carriers[0].value(place);
            let is_same = |other: &Wall| {
                places.iter().all(|&place| (value(&wall, place) - value(other, place)).abs() <= self.thickness / 8.0)
            };
            self.carried.iter().position(|carried| is_same(&self.walls.walls[carried.index])).unwrap_or_else(|| {
                self.carried.push(Carried { index: self.walls.walls.len(), region: around([]), is_mating: false });
                self.walls.walls.push(wall);
                self.carried.len() - 1
            })
        })
    }

    /// Whether the samples leave a chance that a wall parts the tiles. A face that lies on it must face the right way.
    fn may_part(&self, wall: &Wall, tiles: [&Tile; 2]) -> bool {
        (0..2).all(|side| {
            let height =
                wall.sign * wall.carriers[side].value(tiles[side].sample.position) * if side == 0 { 1.0 } else { -1.0 };
            height <= self.thickness && (height < -self.thickness || self.facing(wall, side, tiles[side]) > -ALONG)
        })
    }

    fn part_by(&mut self, entry: usize, owned: &Tiles) -> bool {
        let (index, tiles) = (self.carried[entry].index, owned.each_ref().map(|tile| &**tile));
        let parts = self.may_part(&self.walls.walls[index], tiles) && self.walls.part(index, owned);
        if parts {
            self.carried[entry].region =
                hull(self.carried[entry].region, self.pair.shared_box(tiles, self.walls.reach()));
            self.note(owned);
        }
        parts
    }

    fn note(&mut self, tiles: &Tiles) {
        self.hints.extend((self.hints.len() < HINTS).then(|| tiles.clone()));
    }

    /// Parts two tiles that lie against each other on one carrier.
    fn mates(&mut self, owned: &Tiles) -> bool {
        let tiles = owned.each_ref().map(|tile| &**tile);
        let is_mate = |wall: &Wall| self.lies_on(wall, 1, tiles[1]) && self.facing(wall, 1, tiles[1]) > ALONG;
        let Some(wall) = self.own_wall(0, tiles[0]).filter(is_mate) else { return false };
        let entry = self.entry(0, tiles[0], wall);
        let parts = self.part_by(entry, owned);
        self.carried[entry].is_mating |= parts;
        parts
    }

    fn settles(&mut self, owned: &Tiles) -> bool {
        let (tiles, reach) = (owned.each_ref().map(|tile| &**tile), self.walls.reach());
        let shared = self.pair.shared_box(tiles, reach);
        let by_known = |this: &mut Self, is_mating: bool| {
            (0..this.carried.len()).any(|entry| {
                let carried = &this.carried[entry];
                carried.is_mating == is_mating && meet(&carried.region, &shared) && this.part_by(entry, owned)
            })
        };
        let by_own = |this: &mut Self, side: usize| {
            let is_fit =
                |wall: &Wall| this.may_part(wall, tiles) && this.facing(wall, 1 - side, tiles[1 - side]) > -0.9;
            let Some(wall) = this.own_wall(side, tiles[side]).filter(is_fit) else { return false };
            let entry = this.entry(side, tiles[side], wall);
            this.part_by(entry, owned)
        };
        self.pair.between_tiles(tiles, reach) > reach
            || by_known(self, true)
            || by_own(self, 0)
            || by_own(self, 1)
            || by_known(self, false)
            || self.part_by_plane(owned)
    }

    /// The last resort, for tiles that are flat and convex: a plane that suits these two alone.
    fn part_by_plane(&mut self, owned: &Tiles) -> bool {
        let (pair, tiles) = (self.pair, owned.each_ref().map(|tile| &**tile));
        if tiles.iter().flat_map(|tile| tile.excess).sum::<f64>() > 4.0 * self.thickness {
            return false;
        }
        let [a, b] = [0, 1].map(|side| {
            pair.out_of[side].direction(self.witness.parts[side].outward(tiles[side].skin, tiles[side].normal))
        });
        let away =
            if norm(sub(a, b)) > 0.1 { sub(a, b) } else { sub(pair.sample(1, tiles[1]), tiles[0].sample.position) };
        let direction = pair.direction(tiles, scale(unit(away), self.walls.reach()), f64::INFINITY);
        let [own, other] = pair.heights(tiles, direction);
        let origin = scale(direction, (own - other) / 2.0);
        let wall = Wall { carriers: pair.in_both(0, &Carrier::new(origin, direction, Profile::Plane)), sign: 1.0 };
        if !(own + other <= self.thickness && self.may_part(&wall, tiles)) {
            return false;
        }
        self.walls.walls.push(wall);
        let parts = self.walls.part(self.walls.walls.len() - 1, owned);
        if parts {
            self.note(owned);
        }
        parts
    }
}
