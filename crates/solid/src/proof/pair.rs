//! Two placed boundaries, and how far apart they are. See "Distances" in docs/proofs/solid.md.
//!
//! Positions and directions are in the coordinates of the first, unless a side is named.

use std::array::from_fn;
use std::collections::BinaryHeap;

use certisect_geometry::{Frame, Settings};
use certisect_space::ranges::{Ranges, widened};
use certisect_space::vector::{add, distance, dot, norm, scale, sub};

use super::allowance::{ROUNDING, length, magnitude};
use super::boundary::Boundary;
use super::carrier::{Carrier, Profile};
use super::clearance::{Branch, Ranked};
use super::tile::Tile;
use crate::cubic::Position;
use crate::guess::direction::{lowest, parting};
use crate::guess::foot::Foot;
use crate::motion::Motion;
use crate::skin::Skin;
use crate::steer::{CRAWLING, DISTANCE_CUTS, STALLED};

pub(crate) struct Pair<'a> {
    pub sides: [&'a Boundary; 2],
    /// From each side's own coordinates, and back.
    pub out_of: [Motion; 2],
    pub into: [Motion; 2],
    /// The allowance for moving between the sides and the model.
    pub rounding: f64,
}

/// A point of each boundary, in its own coordinates, with its face.
pub(crate) type Feet = [(usize, Foot); 2];

/// An enclosure of the distance between two boundaries.
pub(crate) struct Separation {
    pub lower: f64,
    /// Infinite if no points were found, as when the lower bound is beyond the cutoff.
    pub upper: f64,
    pub feet: Option<Feet>,
    /// Whether the search ended by itself.
    pub is_settled: bool,
}

impl<'a> Pair<'a> {
    pub fn new(sides: [&'a Boundary; 2], frames: [&Frame; 2]) -> Self {
        let out_of = [Motion::out_of(&Frame::default()), Motion::between(frames[1], frames[0])];
        let rounding = (0..2).map(|side| sides[side].rounding() + ROUNDING * magnitude(&frames[side].origin())).sum();
        Self { sides, into: out_of.map(|motion| motion.inverse()), out_of, rounding }
    }

    pub fn skin(&self, side: usize, tile: &Tile) -> &'a Skin {
        &self.sides[side].skins[tile.skin]
    }

    /// A carrier of one side in the coordinates of each.
    pub fn in_both(&self, side: usize, carrier: &Carrier) -> [Carrier; 2] {
        let motion = if side == 0 { &self.into[1] } else { &self.out_of[1] };
        let moved = Carrier { origin: motion.point(carrier.origin), axis: motion.direction(carrier.axis), ..*carrier };
        if side == 0 { [*carrier, moved] } else { [moved, *carrier] }
    }

    /// A lower bound of the distance between a box of each side.
    pub fn between_boxes(&self, a: &Ranges<3>, b: &Ranges<3>) -> f64 {
        let apart =
            |a: &Ranges<3>, b: &Ranges<3>| norm::<3>(from_fn(|k| (a[k][0] - b[k][1]).max(b[k][0] - a[k][1]).max(0.0)));
        apart(a, &self.out_of[1].bounds(b)).max(apart(&self.into[1].bounds(a), b)) - self.rounding
    }

    /// Holds the points of the first tile that are within `reach` of the second.
    pub fn shared_box(&self, [a, b]: [&Tile; 2], reach: f64) -> Ranges<3> {
        let other = widened(self.out_of[1].bounds(&b.bounds), [reach + self.rounding; 3]);
        from_fn(|k| [a.bounds[k][0].max(other[k][0]), a.bounds[k][1].min(other[k][1])])
    }

    pub fn sample(&self, side: usize, tile: &Tile) -> Position {
        self.out_of[side].point(tile.sample.position)
    }

    /// A guess at the direction from the first tile to the second, once that is moved by `shift`.
    pub fn direction(&self, [a, b]: [&Tile; 2], shift: Position, enough: f64) -> Position {
        let difference = |direction: Position| {
            let other = self.out_of[1].point(lowest(b.hull(), self.into[1].direction(direction)));
            sub(add(other, shift), lowest(a.hull(), scale(direction, -1.0)))
        };
        parting(difference, sub(self.sample(1, b), a.sample.position), enough)
    }

    /// Bounds the height of the first tile along a unit `direction`, and that of the second against it.
    pub fn heights(&self, [a, b]: [&Tile; 2], direction: Position) -> [f64; 2] {
        let back = scale(direction, -1.0);
        [
            a.height(direction),
            b.height(self.into[1].direction(back)) + dot(self.out_of[1].point([0.0; 3]), back) + self.rounding,
        ]
    }

    /// A lower bound of the distance between two tiles, with their slits. It is not refined beyond `goal`.
    pub fn between_tiles(&self, tiles: [&Tile; 2], goal: f64) -> f64 {
        let margins: f64 = (0..2).map(|side| self.skin(side, tiles[side]).margin()).sum();
        let [a, b] = self.heights(tiles, self.direction(tiles, [0.0; 3], 2.0 * (goal + margins + self.rounding)));
        let mut lower = -(a + b);
        for side in 0..2 {
            let (own, other) = (tiles[side], tiles[1 - side]);
            let is_useful =
                |carrier: &&Carrier| lower <= goal && (carrier.profile != Profile::Plane || other.depth == 0);
            let Some(carrier) = self.skin(side, own).carrier().filter(is_useful) else { continue };
            let carriers = self.in_both(side, carrier);
            let seen = carriers[1 - side].value(other.sample.position);
            if seen.abs() > goal {
                let own_reach =
                    own.reach(self.skin(side, own), carrier, seen.signum(), [0.0, 2.0 * margins + 1e-7 * seen.abs()]);
                let needed = -(goal + own_reach + self.rounding);
                let other_reach =
                    other.reach(self.skin(1 - side, other), &carriers[1 - side], -seen.signum(), [needed; 2]);
                lower = lower.max(-(own_reach + other_reach + self.rounding));
            }
        }
        lower
    }

    /// A guess at the nearest points of the faces of two tiles, by projecting back and forth.
    ///
    /// Where faces touch that would crawl, so once it slows, each point is first pushed away from the other.
    pub fn feet(&self, tiles: [&Tile; 2], rounds: usize) -> (f64, Feet) {
        let mut feet = tiles.map(|tile| (tile.skin, tile.sample));
        let mut apart = distance(tiles[0].sample.position, self.sample(1, tiles[1]));
        let (smaller, mut push) = (usize::from(girth(&tiles[1].bounds) < girth(&tiles[0].bounds)), 0.0);
        let places = |feet: &Feet| [0, 1].map(|side| self.out_of[side].point(feet[side].1.position));
        for round in 0..rounds {
            let mut next = feet;
            for (side, push) in [(1 - smaller, push), (smaller, 0.0)] {
                let (own, other) = (places(&next)[side], places(&next)[1 - side]);
                let target = if push > 0.0 { add(other, scale(sub(other, own), push / apart)) } else { other };
                next[side].1 = self.skin(side, tiles[side]).foot(self.into[side].point(target), next[side].1.at);
            }
            let [a, b] = places(&next);
            let gain = if round == 0 { 0.0 } else { distance(a, b) / apart };
            if gain < 1.0 {
                (feet, apart) = (next, distance(a, b));
            }
            if apart <= self.rounding || (gain - 1.0).abs() < STALLED && (push > 0.0 || gain >= 1.0) {
                break;
            }
            if gain > CRAWLING {
                push = if push == 0.0 {
                    girth(&tiles[smaller].bounds) / 8.0
                } else {
                    push * if gain < 1.0 { 2.0 } else { 0.25 }
                };
            }
        }
        (apart, feet)
    }

    /// Bounds the distance between the faces of two feet.
    fn upper(&self, feet: &Feet) -> f64 {
        let off_faces: f64 = (0..2).map(|side| self.sides[side].distance_to_face(feet[side].0, &feet[side].1)).sum();
        length(sub(feet[0].1.position, self.out_of[1].point(feet[1].1.position))) + off_faces + self.rounding
    }

    /// The tile to halve and the parameter to cut across. None if neither tile can be cut.
    pub fn cut(tiles: [&Tile; 2]) -> Option<(usize, usize)> {
        let choices = (0..4).map(|k| (tiles[k / 2].gains[k % 2], (k / 2, k % 2))).filter(|choice| choice.0 > 0.0);
        choices.max_by(|a, b| a.0.total_cmp(&b.0)).map(|choice| choice.1)
    }

    /// Encloses the distance to within `tolerance`, unless it is proved to be beyond `cutoff` or within `touching`.
    ///
    /// The search starts from the nearest points of the `hints`.
    pub fn separation(
        &self,
        [touching, cutoff]: [f64; 2],
        tolerance: f64,
        hints: &[[&Tile; 2]],
        settings: &Settings,
    ) -> Separation {
        let mut found = Separation { lower: f64::INFINITY, upper: f64::INFINITY, feet: None, is_settled: true };
        let offer = |found: &mut Separation, tiles: [&Tile; 2]| {
            // Projecting is quick to come near, but only the tiles' own samples are sure to get there.
            for (apart, feet) in [self.feet(tiles, 12), self.feet(tiles, 0)] {
                if let Some(upper) =
                    (apart < found.upper).then(|| self.upper(&feet)).filter(|&upper| upper < found.upper)
                {
                    (found.upper, found.feet) = (upper, Some(feet));
                }
            }
        };
        for &tiles in hints {
            offer(&mut found, tiles);
            if found.upper <= touching {
                return Separation { lower: 0.0, ..found };
            }
        }
        let (mut heap, mut age, mut cuts) = (BinaryHeap::new(), 0, 0);
        let have_tiles = self.sides.iter().all(|side| !side.seeds().tiles.is_empty());
        heap.extend(have_tiles.then(|| Ranked { lower: 0.0, age, item: self.sides.map(|side| Branch::at(side, 0)) }));
        while let Some(Ranked { mut lower, item, .. }) = heap.pop() {
            let goal = |found: &Separation| (found.upper - tolerance).min(cutoff.next_up());
            let is_stopped = cuts > DISTANCE_CUTS || cuts % 64 == 63 && settings.interrupted().is_some();
            if lower >= goal(&found) || found.upper <= touching || is_stopped {
                (found.lower, found.is_settled) = (found.lower.min(lower), found.is_settled && !is_stopped);
                break;
            }
            let (side, parts): (usize, Vec<Branch>) = if let [Branch::Tile(a), Branch::Tile(b)] = &item {
                let tiles = [&**a, &**b];
                if found.feet.is_none() {
                    offer(&mut found, tiles);
                }
                lower = lower.max(self.between_tiles(tiles, goal(&found)));
                if lower < goal(&found) {
                    offer(&mut found, tiles);
                }
                let Some((side, axis)) = Self::cut(tiles).filter(|_| lower < goal(&found)) else {
                    (found.lower, found.is_settled) =
                        (found.lower.min(lower), found.is_settled && lower >= goal(&found));
                    continue;
                };
                cuts += 1;
                (side, tiles[side].halves(self.skin(side, tiles[side]), axis).map(Branch::Tile).collect())
            } else {
                let size = |side: usize| {
                    if let Branch::Node(_) = item[side] { girth(&item[side].bounds(self.sides[side])) } else { -1.0 }
                };
                let side = usize::from(size(1) > size(0));
                let Branch::Node(node) = item[side] else { unreachable!("one of them is a node") };
                let children = self.sides[side].seeds().tree.children(node).into_iter().flatten();
                (side, children.map(|node| Branch::at(self.sides[side], node)).collect())
            };
            for part in parts {
                let item = if side == 0 { [part, item[1].clone()] } else { [item[0].clone(), part] };
                age += 1;
                let by_boxes = self.between_boxes(&item[0].bounds(self.sides[0]), &item[1].bounds(self.sides[1]));
                heap.push(Ranked { lower: lower.max(by_boxes), age, item });
            }
        }
        Separation { lower: found.lower.min(found.upper), ..found }
    }
}

pub(crate) fn girth(bounds: &Ranges<3>) -> f64 {
    bounds.iter().map(|[low, high]| high - low).sum()
}
