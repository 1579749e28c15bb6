//! Convex polygons that hold the part of a face in a box of parameters. See "Hulls" in docs/proofs/brep.md.

use certisect_bernstein::blossom::mix;
use certisect_space::ranges::{Ranges, around, hull, meet, widened};
use certisect_space::vector::dot;
use smallvec::SmallVec;

use super::cubic::{Cubic, MAX_DEPTH, Uv};
use super::trim::Trim;
use crate::guess::normals;
use crate::steer::{FEWEST_BANDS, HULL_ROOM};

pub(super) type Polygon = SmallVec<[Uv; 8]>;

pub(super) fn corners([[u0, u1], [v0, v1]]: Ranges<2>) -> Polygon {
    [[u0, v0], [u1, v0], [u1, v1], [u0, v1]].into_iter().collect()
}

/// How much of a box belongs to a face.
pub(super) enum Share {
    All,
    Nothing,
    Part(Hull),
}

/// Half-planes `normal · point ≤ limit` that each hold the part of a face in a box.
pub(super) struct Hull {
    sides: Vec<(Uv, f64)>,
    /// Points of the face's boundary in or beside the box.
    pub on_boundary: Vec<Uv>,
}

impl Hull {
    /// The part of `polygon` from which every step of up to `band` stays in the hull.
    pub fn clip(&self, mut polygon: Polygon, band: [f64; 2]) -> Polygon {
        for &(normal, limit) in &self.sides {
            polygon = clipped(polygon, normal, limit - dot(normal.map(f64::abs), band));
        }
        polygon
    }

    /// About how far `point` is from the outside in the model, given the length of a unit step in each parameter.
    pub fn depth(&self, point: Uv, speed: [f64; 2]) -> f64 {
        let below = |&(normal, limit): &(Uv, f64)| {
            let [u, v] = [0, 1].map(|k| normal[k] / speed[k].max(1e-100));
            (limit - dot(normal, point)) / (u * u + v * v).sqrt()
        };
        self.sides.iter().map(below).fold(f64::INFINITY, f64::min)
    }
}

/// The part of `polygon` where `normal · point ≤ limit`.
pub(super) fn clipped(polygon: Polygon, normal: Uv, limit: f64) -> Polygon {
    let excess = |point: Uv| dot(normal, point) - limit;
    if !polygon.iter().any(|&point| excess(point) > 0.0) {
        return polygon;
    }
    let mut kept = Polygon::new();
    for (index, &from) in polygon.iter().enumerate() {
        let to = polygon[(index + 1) % polygon.len()];
        let [here, there] = [from, to].map(excess);
        kept.extend((here <= 0.0).then_some(from));
        kept.extend(((here <= 0.0) != (there <= 0.0)).then(|| mix(from, to, here / (here - there))));
    }
    kept
}

impl Trim {
    /// A polygon that holds the face's `share` of `cell`. It is empty only if that is.
    pub(super) fn polygon(&self, cell: Ranges<2>, share: &Share) -> Polygon {
        let all = corners(widened(cell, self.rounding()));
        match share {
            Share::All => all,
            Share::Nothing => Polygon::new(),
            Share::Part(hull) => hull.clip(all, [0.0; 2]),
        }
    }

    /// Encloses the part of the face in `cell`.
    pub(super) fn share_of(&self, cell: Ranges<2>) -> Share {
        let rounding = self.rounding();
        let (near, size) =
            (widened(cell, rounding), [0, 1].map(|k| cell[k][1] - cell[k][0] + FEWEST_BANDS * rounding[k]));
        let room = widened(cell, size.map(|size| size * HULL_ROOM));
        let (mut points, mut on_boundary) = (Vec::new(), Vec::new());
        self.pieces_near(cell, 0.0, |piece, _| {
            arcs_within(piece.cubic, [&near, &room], 0, &mut |arc| {
                points.extend(arc.0);
                on_boundary.extend([arc.start(), arc.at(0.5), arc.end()]);
            });
        });
        if points.is_empty() {
            return if self.contains(cell.map(|range| range[0])) { Share::All } else { Share::Nothing };
        }
        points.extend(corners(cell).into_iter().filter(|&corner| self.contains(corner)));
        let side = |normal: Uv| {
            let furthest = points.iter().map(|&point| dot(normal, point)).fold(f64::NEG_INFINITY, f64::max);
            (normal, furthest + 2.0 * dot(normal.map(f64::abs), rounding))
        };
        // The axes bound a hull that is only a line or a point.
        let (spread, mut sorted) = (around(points.iter().copied()), points.clone());
        let axes = [[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]].into_iter().enumerate();
        let short = axes.filter(|&(k, _)| (spread[k / 2][k % 2] < cell[k / 2][k % 2]) == (k % 2 == 1));
        let sides = normals(&mut sorted, size).into_iter().chain(short.map(|axis| axis.1)).map(side).collect();
        Share::Part(Hull { sides, on_boundary })
    }

    /// True only if the boundary is proved to pass through `cell`.
    pub(super) fn enters(&self, cell: Ranges<2>) -> bool {
        let inner = widened(cell, self.rounding().map(|rounding| -rounding));
        let mut enters = false;
        if inner.iter().all(|range| range[0] < range[1]) {
            self.pieces_near(cell, 0.0, |piece, _| enters = enters || has_point_in(piece.cubic, &inner, 0));
        }
        enters
    }
}

/// Finds parts of `cubic` that hold all of it that is in `near`, and that stay in `room`.
fn arcs_within(cubic: Cubic, boxes @ [near, room]: [&Ranges<2>; 2], depth: u32, found: &mut impl FnMut(Cubic)) {
    let bounds = cubic.bounds();
    if !meet(&bounds, near) {
        return;
    }
    if hull(bounds, *room) == *room || depth == MAX_DEPTH {
        return found(cubic);
    }
    cubic.split(0.5).into_iter().for_each(|half| arcs_within(half, boxes, depth + 1, found));
}

fn has_point_in(cubic: Cubic, cell: &Ranges<2>, depth: u32) -> bool {
    meet(&cubic.bounds(), cell)
        && (meet(&around([cubic.start()]), cell)
            || depth < MAX_DEPTH / 2 && cubic.split(0.5).into_iter().any(|half| has_point_in(half, cell, depth + 1)))
}

/// False only if `cubic` is proved to stay further than half of `band` from `point` in some parameter.
pub(super) fn comes_within(cubic: Cubic, point: Uv, band: [f64; 2]) -> bool {
    let near = widened(around([point]), band);
    let mut is_near = false;
    arcs_within(cubic, [&near, &widened(near, band)], 0, &mut |_| is_near = true);
    is_near
}
