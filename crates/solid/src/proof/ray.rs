//! Where a ray crosses a boundary, and so whether a point is inside it. See "Rays" in docs/proofs/solid.md.

use std::array::from_fn;

use certisect_brep::inner::{Affine, Cover, Trimmed};
use certisect_interval::Interval;
use certisect_space::ranges::{Ranges, widened};
use certisect_space::vector::{dot, scale, sub};

use super::allowance::{ROUNDING, magnitude};
use super::boundary::Boundary;
use super::tile::Tile;
use crate::cubic::{Position, Uv};
use crate::guess::direction::{across, scattered};
use crate::steer::{RAY_CELLS, RAY_DEPTH, RAYS};

/// The only point of a ray in some box of a face's parameters. The ray crosses there, clear of every slit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub skin: usize,
    pub at: Uv,
    /// From the ray's origin. It holds zero if that may be on the face.
    pub distance: Interval,
    /// Whether the ray runs to the side to which the face's normal points.
    pub is_along_normal: bool,
}

/// Every crossing of the ray along a unit `direction`, from any origin within `room` of this one. None if it grazes.
pub(crate) fn cast(boundary: &Boundary, origin: Position, direction: Position, room: f64) -> Option<Vec<Crossing>> {
    let ([first, second], seeds) = (across(direction), boundary.seeds());
    let (axes, room) = ([first, second, direction], room + ROUNDING * magnitude(&origin) + boundary.rounding());
    let may_meet = |bounds: &Ranges<3>| {
        let (mut enters, mut leaves) = (0.0, f64::INFINITY);
        for (k, range) in widened(*bounds, [2.0 * room; 3]).into_iter().enumerate() {
            let [a, b] = range.map(|end| (end - origin[k]) / direction[k]);
            (enters, leaves) = (a.min(b).max(enters), a.max(b).min(leaves));
        }
        enters <= leaves
    };
    let (mut crossings, mut grazes) = (Vec::new(), false);
    seeds.tree.search(may_meet, |index| {
        let tile = &*seeds.tiles[index];
        let misses = |side: Position| tile.height(side) + room < dot(origin, side);
        if !axes[..2].iter().any(|&axis| misses(axis) || misses(scale(axis, -1.0))) {
            let skin = &boundary.skins[tile.skin];
            let (face, width, is_flipped) = (skin.inner(), skin.slit + room, skin.is_flipped);
            let mut search = Search {
                face,
                tile,
                is_flipped,
                origin,
                axes,
                width,
                room,
                cells_left: RAY_CELLS,
                crossings: &mut crossings,
            };
            grazes = search.cell(tile.cell, 0).is_none();
        }
        !grazes
    });
    (!grazes).then_some(crossings)
}

/// Whether every point within `room` of `point` is inside. None if no ray was found that starts and stays clear.
pub(crate) fn is_inside(boundary: &Boundary, point: Position, room: f64) -> Option<bool> {
    let bounds = widened(boundary.tight_bounds(), [room + ROUNDING * magnitude(&point); 3]);
    if (0..3).any(|k| point[k] < bounds[k][0] || point[k] > bounds[k][1]) {
        return Some(false);
    }
    let mut rays = (0..RAYS).filter_map(|index| cast(boundary, point, scattered(index), room));
    // A ray that starts on a face is replaced too, but few of them will do better.
    let clear = rays.by_ref().take(4).find(|crossings| crossings.iter().all(|crossing| crossing.distance.lo() > 0.0));
    clear.map(|crossings| crossings.len() % 2 == 1)
}

struct Search<'a> {
    face: Trimmed<'a>,
    tile: &'a Tile,
    is_flipped: bool,
    origin: Position,
    axes: [Position; 3],
    /// The ray is this thick, so that it meets the rim wherever it may meet a slit.
    width: f64,
    /// The part of that for which the origin is not known.
    room: f64,
    cells_left: usize,
    crossings: &'a mut Vec<Crossing>,
}

/// What the linear enclosure of a box says about the thick ray.
struct Step {
    /// Holds the parameters at which the ray can meet the box, and may reach beyond it.
    ranges: Ranges<2>,
    /// The sign of the normal along the ray, if the surface is proved one-to-one as seen along it.
    facing: Option<bool>,
    distance: Interval,
}

impl Search<'_> {
    /// None if the ray is proved to miss the box.
    fn step(&self, affine: &Affine, cell: Ranges<2>, width: f64) -> Option<Step> {
        let offset = sub(affine.offset, self.origin.map(Interval::point));
        let [x, y, z] = self.axes.map(|axis| dot(offset, axis).inflate(width));
        let [u, v] = affine.tangents.map(|tangent| self.axes.map(|axis| dot(tangent.map(Interval::point), axis)));
        let steps: [Interval; 2] = from_fn(|k| Interval::new(cell[k][0], cell[k][1]) - affine.middle[k]);
        let [across, up, distance] = from_fn(|k| [x, y, z][k] + u[k] * steps[0] + v[k] * steps[1]);
        let (determinant, pulls) = (u[0] * v[1] - u[1] * v[0], [y * v[0] - x * v[1], x * u[1] - y * u[0]]);
        let may_meet = across.contains(0.0) && up.contains(0.0) && distance.hi() >= 0.0;
        (may_meet && (0..2).all(|k| (determinant * steps[k] - pulls[k]).contains(0.0))).then_some(())?;
        let ranges = from_fn(|k| {
            let range =
                if determinant.contains(0.0) { Interval::ENTIRE } else { pulls[k] / determinant + affine.middle[k] };
            [range.lo(), range.hi()]
        });
        let [u, v] = affine.slopes.map(|slope| self.axes.map(|axis| dot(slope, axis)));
        let turn = u[0] * v[1] - u[1] * v[0];
        Some(Step { ranges, facing: (turn.mig() > 0.0).then(|| turn.lo() > 0.0), distance })
    }

    /// Lists the crossings in `cell`. None if the ray grazes.
    fn cell(&mut self, cell: Ranges<2>, depth: u32) -> Option<()> {
        self.cells_left = self.cells_left.checked_sub(1).filter(|_| depth < RAY_DEPTH)?;
        if depth % 4 == 3 && matches!(self.face.cover(cell), Cover::Nothing) {
            return Some(());
        }
        let mut lengths = from_fn(|k| (cell[k][1] - cell[k][0]) / (self.tile.cell[k][1] - self.tile.cell[k][0]));
        if let Some(affine) = self.face.affine(self.tile.piece, cell) {
            let Some(step) = self.step(&affine, cell, self.width) else { return Some(()) };
            if let Some(facing) =
                step.facing.filter(|_| (0..2).all(|k| cell[k][0] < step.ranges[k][0] && step.ranges[k][1] < cell[k][1]))
            {
                return self.settle(step, facing);
            }
            let roomy = widened(step.ranges, step.ranges.map(|[low, high]| (high - low) / 2.0));
            let smaller: Ranges<2> = from_fn(|k| [roomy[k][0].max(cell[k][0]), roomy[k][1].min(cell[k][1])]);
            if (0..2).any(|k| smaller[k][0] > smaller[k][1]) {
                return Some(());
            }
            if (0..2).any(|k| smaller[k][1] - smaller[k][0] < (cell[k][1] - cell[k][0]) / 2.0) {
                return self.cell(smaller, depth + 1);
            }
            if affine.bends[0] + affine.bends[1] < self.width / 16.0 && step.facing.is_some() {
                // The ray is at a side of the box, and no cut would change that.
                return matches!(self.face.cover(smaller), Cover::Nothing).then_some(());
            }
            let speeds = affine.tangents.map(certisect_space::vector::norm);
            lengths = from_fn(|k| affine.bends[k] + 0.01 * speeds[k] * (cell[k][1] - cell[k][0]));
        }
        let [first, second]: [f64; 2] = lengths;
        let axis = usize::from(second > first);
        // Off centre, since rays are often aimed at the middle of a face.
        let cut = certisect_bernstein::blossom::mix(cell[axis][0], cell[axis][1], 0.47);
        let halves = [[cell[axis][0], cut], [cut, cell[axis][1]]];
        halves
            .into_iter()
            .try_for_each(|half| self.cell(from_fn(|k| if k == axis { half } else { cell[k] }), depth + 1))
    }

    /// Narrows the box round a proved crossing of the surface, for a ray of this width. None if it is behind the origin.
    fn narrow(&self, mut cell: Ranges<2>, mut distance: Interval, width: f64) -> Option<(Ranges<2>, Interval)> {
        for _ in 0..RAY_DEPTH {
            let Some(affine) = self.face.affine(self.tile.piece, cell) else { break };
            let step = self.step(&affine, cell, width)?;
            let smaller: Ranges<2> =
                from_fn(|k| [step.ranges[k][0].max(cell[k][0]), step.ranges[k][1].min(cell[k][1])]);
            let shrinks = (0..2).any(|k| smaller[k][1] - smaller[k][0] < 0.8 * (cell[k][1] - cell[k][0]));
            (cell, distance) = (smaller, step.distance);
            if !shrinks {
                break;
            }
        }
        Some((cell, distance))
    }

    /// Asks whether a proved crossing of the surface is on the face.
    fn settle(&mut self, step: Step, facing: bool) -> Option<()> {
        let Some((cell, distance)) = self.narrow(step.ranges, step.distance, self.width) else { return Some(()) };
        match self.face.cover(cell) {
            Cover::Part { .. } => return None,
            Cover::Nothing => {}
            Cover::All => {
                // No slit is near, so the thin ray may tell on which side of the face it starts.
                let found = if distance.contains(0.0) {
                    self.narrow(cell, distance, self.room)
                } else {
                    Some((cell, distance))
                };
                self.crossings.extend(found.map(|(cell, distance)| Crossing {
                    skin: self.tile.skin,
                    at: cell.map(|[low, high]| low.midpoint(high)),
                    distance,
                    is_along_normal: facing != self.is_flipped,
                }));
            }
        }
        Some(())
    }
}
