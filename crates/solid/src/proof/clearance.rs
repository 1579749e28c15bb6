//! The distance from a point to a boundary. See "Distances" in docs/proofs/solid.md.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use certisect_space::vector::{distance, dot, scale, sub};

use super::allowance::{ROUNDING, magnitude};
use super::boundary::Boundary;
use super::tile::Tile;
use crate::cubic::Position;
use crate::guess::direction::{lowest, parting};
use crate::guess::foot::{Foot, distance_to_box};
use crate::skin::Skin;
use crate::steer::{BALL_SHARE, POINT_TILES};

/// Something with a lower bound of its distance. A heap gives the nearest first, and of those the newest.
pub(crate) struct Ranked<T> {
    pub lower: f64,
    pub age: usize,
    pub item: T,
}

impl<T> Ord for Ranked<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.lower.total_cmp(&self.lower).then(self.age.cmp(&other.age))
    }
}

impl<T> PartialOrd for Ranked<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Ranked<T> {}

/// A node of a boundary's tree, or a tile at or below a leaf.
#[derive(Clone)]
pub(crate) enum Branch {
    Node(usize),
    Tile(Arc<Tile>),
}

impl Branch {
    pub fn at(boundary: &Boundary, node: usize) -> Self {
        let seeds = boundary.seeds();
        if seeds.tree.children(node).is_some() {
            Self::Node(node)
        } else {
            Self::Tile(seeds.tiles[seeds.tree.item(node)].clone())
        }
    }

    pub fn bounds(&self, boundary: &Boundary) -> certisect_space::ranges::Ranges<3> {
        match self {
            Self::Node(node) => boundary.seeds().tree.bounds(*node).unwrap_or(boundary.bounds),
            Self::Tile(tile) => tile.bounds,
        }
    }
}

pub(crate) struct Clearance {
    /// No face and no slit is nearer than this.
    pub lower: f64,
    /// A guess at the nearest point, and its face.
    pub nearest: Option<(usize, Foot)>,
}

/// Searches until the lower bound exceeds `enough`, or is nearly the distance.
pub(crate) fn clearance(boundary: &Boundary, point: Position, enough: f64) -> Clearance {
    let rounding = ROUNDING * magnitude(&point) + boundary.rounding();
    let (mut heap, mut age) = (BinaryHeap::new(), 0);
    let (mut upper, mut nearest, mut settled) = (f64::INFINITY, None, f64::INFINITY);
    heap.extend(boundary.seeds().tree.bounds(0).map(|_| Ranked { lower: 0.0, age, item: Branch::at(boundary, 0) }));
    while let Some(Ranked { mut lower, item, .. }) = heap.pop() {
        if lower > enough + rounding || lower >= BALL_SHARE * upper || age > POINT_TILES {
            settled = settled.min(lower);
            break;
        }
        let parts: Vec<Branch> = match item {
            Branch::Node(node) => boundary
                .seeds()
                .tree
                .children(node)
                .into_iter()
                .flatten()
                .map(|node| Branch::at(boundary, node))
                .collect(),
            Branch::Tile(tile) => {
                let skin = &boundary.skins[tile.skin];
                lower = lower.max(tile_clearance(&tile, skin, point, (enough + rounding).min(BALL_SHARE * upper)));
                if lower <= enough + rounding && lower < BALL_SHARE * upper {
                    let foot = skin.foot(point, tile.sample.at);
                    if distance(foot.position, point) < upper {
                        (upper, nearest) = (distance(foot.position, point), Some((tile.skin, foot)));
                    }
                }
                let axis = usize::from(tile.gains[1] > tile.gains[0]);
                if lower > enough + rounding
                    || lower >= BALL_SHARE * upper - 4.0 * skin.margin()
                    || tile.gains[axis] == 0.0
                {
                    settled = settled.min(lower);
                    continue;
                }
                tile.halves(skin, axis).map(Branch::Tile).collect()
            }
        };
        for item in parts {
            age += 1;
            heap.push(Ranked { lower: lower.max(distance_to_box(&item.bounds(boundary), point)), age, item });
        }
    }
    Clearance { lower: (settled - rounding).max(0.0), nearest }
}

/// Whether a tile and its slits are proved further than `distance` from `point`, with up to `cuts` levels of halves.
pub(crate) fn is_beyond(tile: &Tile, skin: &Skin, point: Position, distance: f64, cuts: u32) -> bool {
    let (axis, is_loose) =
        (usize::from(tile.gains[1] > tile.gains[0]), tile.excess[0] + tile.excess[1] > distance / 2.0);
    tile_clearance(tile, skin, point, distance) > distance
        || cuts > 0
            && is_loose
            && tile.gains[axis] > 0.0
            && tile.halves(skin, axis).all(|half| is_beyond(&half, skin, point, distance, cuts - 1))
}

fn tile_clearance(tile: &Tile, skin: &Skin, point: Position, goal: f64) -> f64 {
    let direction = parting(
        |direction| sub(lowest(tile.hull(), direction), point),
        sub(tile.sample.position, point),
        f64::INFINITY,
    );
    let by_plane = -tile.height(scale(direction, -1.0)) - dot(point, direction);
    let Some(carrier) = skin.carrier().filter(|_| by_plane < goal) else { return by_plane };
    let value = carrier.value(point);
    by_plane.max(value.abs() - tile.reach(skin, carrier, value.signum(), [0.0, (1.0 - BALL_SHARE) / 2.0 * value.abs()]))
}
