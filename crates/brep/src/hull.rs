//! Convex polygons that hold the part of a face in a box of parameters. See "Hulls" in docs/proofs/brep.md.

use smallvec::SmallVec;

use crate::cubic::{Cubic, Uv, mix};
use crate::hierarchy::{Ranges, around, hull, meet, widened};
use crate::trim::{MAX_DEPTH, Trim};

pub(crate) type Polygon = SmallVec<[Uv; 8]>;

/// The most sides of a hull that are used. Fewer only make it larger.
const MAX_SIDES: usize = 10;

pub(crate) fn corners([[u0, u1], [v0, v1]]: Ranges<2>) -> Polygon {
    [[u0, v0], [u1, v0], [u1, v1], [u0, v1]].into_iter().collect()
}

fn dot(a: Uv, b: Uv) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// How much of a box belongs to a face.
pub(crate) enum Share {
    All,
    Nothing,
    Part(Hull),
}

/// Half-planes `normal · point ≤ limit` that each hold the part of a face in a box.
pub(crate) struct Hull {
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
pub(crate) fn clipped(polygon: Polygon, normal: Uv, limit: f64) -> Polygon {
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

/// A guess at the outward normals of the longest sides of the convex hull of `points`. Lengths are relative to `size`.
fn normals(points: &mut [Uv], size: [f64; 2]) -> Vec<Uv> {
    points.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let (mut normals, mut chain) = (Vec::new(), Vec::<Uv>::new());
    let normal = |from: Uv, to: Uv| [to[1] - from[1], from[0] - to[0]];
    for _ in 0..2 {
        chain.clear();
        for &point in &*points {
            while let [.., before, last] = chain[..]
                && dot(normal(before, last), [point[0] - last[0], point[1] - last[1]]) >= 0.0
            {
                chain.pop();
            }
            chain.push(point);
        }
        normals.extend(chain.windows(2).map(|side| normal(side[0], side[1])).filter(|&normal| normal != [0.0; 2]));
        points.reverse();
    }
    let length = |normal: &Uv| normal[0].abs() / size[1] + normal[1].abs() / size[0];
    normals.sort_by(|a, b| length(b).total_cmp(&length(a)));
    let scaled = |normal: &Uv| normal.map(|x| x / normal[0].abs().max(normal[1].abs()));
    normals.iter().take(MAX_SIDES).map(scaled).collect()
}

impl Trim {
    /// Encloses the part of the face in `cell`.
    pub fn share_of(&self, cell: Ranges<2>) -> Share {
        let rounding = self.rounding();
        let (near, size) = (widened(cell, rounding), [0, 1].map(|k| cell[k][1] - cell[k][0] + 16.0 * rounding[k]));
        let room = widened(cell, size.map(|size| size / 8.0));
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
    pub fn enters(&self, cell: Ranges<2>) -> bool {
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
