//! Where the rim of a face crosses another surface, beside the end of a curve. See "Joints" in docs/proofs/solid.md.

use std::array::from_fn;

use certisect_brep::inner::Trimmed;
use certisect_interval::Interval;
use certisect_space::ranges::{Ranges, around, hull, widened};
use certisect_space::vector::{cross, distance, dot, norm, sub, unit};

use super::allowance::{ROUNDING, magnitude, worst};
use crate::cubic::{self, Cubic, Position, Uv};
use crate::skin::Skin;

/// Halvings of an arc at most. The allowance covers their rounding.
const HALVINGS: u32 = 48;

/// The points that are within `thickness` of a plane.
#[derive(Clone, Copy)]
pub(crate) struct Slab {
    pub origin: Position,
    pub normal: Position,
    pub thickness: f64,
}

impl Slab {
    /// Holds a surface over the parameters that are up to about twice `radius` from those given, near `origin`.
    pub fn around(face: Trimmed, at: Uv, origin: Position, radius: f64) -> Option<Self> {
        let spot = around([at]);
        let tangents = face.affine(from_fn(|k| face.spans(k, spot[k]).start), spot)?.tangents;
        let normal = unit(cross(tangents[0], tangents[1]));
        let sine = norm(cross(unit(tangents[0]), unit(tangents[1])));
        let cell = widened(spot, tangents.map(|tangent| 2.0 * radius / sine / norm(tangent)));
        (norm(normal) + magnitude(cell.as_flattened())).is_finite().then_some(())?;
        let mut thickness = 0.0;
        for piece in face.spans(0, cell[0]).flat_map(|i| face.spans(1, cell[1]).map(move |j| [i, j])) {
            // The outer pieces are continued beyond the domain, as the curve's surface is at a seam.
            let limit = |k: usize, end: usize| {
                let is_outer = [piece[k] == 0, piece[k] + 2 == face.breaks(k).len()][end];
                if is_outer { cell[k][end] } else { face.ranges(piece)[k][end].max(cell[k][0]).min(cell[k][1]) }
            };
            let part: Ranges<2> = from_fn(|k| [limit(k, 0), limit(k, 1)]);
            let affine = face.affine(piece, part)?;
            let rise = |k: usize| {
                dot(affine.tangents[k].map(Interval::point), normal)
                    * (Interval::new(part[k][0], part[k][1]) - affine.middle[k])
            };
            thickness = worst(
                thickness,
                (dot(sub(affine.offset, origin.map(Interval::point)), normal) + rise(0) + rise(1)).mag(),
            );
        }
        Some(Self { origin, normal, thickness })
    }
}

/// The proof that a stretch of a rim meets a slab only in a box, and is well clear of it at both its ends.
pub(crate) struct Passage {
    /// Holds the points of the stretch, and of its slits, that are in the slab. It may be empty.
    pub bounds: Ranges<3>,
    /// The places on the rim between which those lie, as in [`super::slit::Run`].
    pub places: Vec<[f64; 2]>,
}

struct Walk<'a> {
    slab: &'a Slab,
    /// The walk ends where the rim is this far from the slab, and fails where it is `radius` from `centre`.
    clear: f64,
    centre: Position,
    radius: f64,
    /// A box need be no tighter than this.
    floor: f64,
    found: Passage,
}

/// Walks both ways along a rim from the parameter `t` of an arc. None if it stays near the slab beyond `radius`.
pub(crate) fn passage(
    skin: &Skin,
    (arc, t): (usize, f64),
    slab: &Slab,
    [clear, floor]: [f64; 2],
    radius: f64,
) -> Option<Passage> {
    let rim = skin.rims.iter().map(|rim| rim.arcs()).find(|arcs| arcs.contains(&arc))?;
    let centre = cubic::at(&skin.arcs[arc].net, t);
    let mut walk =
        Walk { slab, clear, centre, radius, floor, found: Passage { bounds: around([]), places: Vec::new() } };
    for (step, [from, to]) in [(1, [0.0, 1.0]), (rim.len() - 1, [1.0, 0.0])] {
        let mut has_ended = false;
        for count in 0..=rim.len() {
            let index = rim.start + (arc - rim.start + count * step) % rim.len();
            let (range, arc) = ([if count == 0 { t } else { from }, to], &skin.arcs[index]);
            // At the end of an edge, the slit is that of the vertex.
            let is_last =
                skin.rims.iter().flat_map(|rim| &rim.edges).any(|edge| edge.start == index || edge.end == index + 1);
            let margin = arc.error
                + if is_last { skin.slit } else { arc.slit.max(skin.cracks.width) }
                + ROUNDING * (magnitude(&centre) + magnitude(arc.net.as_flattened()));
            has_ended = walk.part(cubic::part(arc.net, range), range.map(|t| index as f64 + t), margin, HALVINGS)?;
            if has_ended {
                break;
            }
        }
        has_ended.then_some(())?;
    }
    Some(walk.found)
}

impl Walk<'_> {
    /// Whether the walk ends on this cubic.
    fn part(&mut self, net: Cubic<3>, places: [f64; 2], margin: f64, halvings: u32) -> Option<bool> {
        let heights = net.map(|point| dot(sub(point, self.slab.origin), self.slab.normal));
        let ([[low, high]], near) = (around(heights.map(|height| [height])), self.slab.thickness + margin);
        let is_within = net.iter().all(|&point| distance(point, self.centre) <= self.radius);
        let misses = low > near || high < -near;
        (distance(net[0], self.centre) <= self.radius).then_some(())?;
        if is_within && misses {
            return Some(heights[3].abs() > near + self.clear);
        }
        if is_within && (high - low <= near / 4.0 + self.floor || halvings == 0) {
            self.found.bounds = hull(self.found.bounds, widened(around(net), [margin; 3]));
            self.found.places.push([places[0].min(places[1]), places[0].max(places[1])]);
            return Some(false);
        }
        let ([first, second], middle, halvings) =
            (cubic::split(net, 0.5), places[0].midpoint(places[1]), halvings.checked_sub(1)?);
        Some(
            self.part(first, [places[0], middle], margin, halvings)?
                || self.part(second, [middle, places[1]], margin, halvings)?,
        )
    }
}
