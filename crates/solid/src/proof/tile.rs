//! The part of a face in a box of parameters, with its slits. See "Tiles" in docs/proofs/solid.md.

use std::array::from_fn;
use std::sync::{Arc, OnceLock};

use certisect_bernstein::blossom::mix;
use certisect_brep::inner::{Affine, Cover};
use certisect_geometry::Surface;
use certisect_interval::Interval;
use certisect_space::ranges::{Ranges, around, meet, widened};
use certisect_space::vector::{add, cross, distance, dot, norm, scale, sub};

use super::allowance::{ROUNDING, length, magnitude, worst};
use super::carrier::{Carrier, Profile};
use super::net::Net;
use crate::cubic::{self, Cubic, Position, Uv};
use crate::guess::foot::Foot;
use crate::skin::Skin;
use crate::steer::{ARC_HALVINGS, FLAT, SHARED_DEPTH, STRAIGHT, WIDEST_TURN};

/// A surface that is `centre + tangents · (parameters − middle)` to within `error`.
#[derive(Clone, Debug)]
struct Linear {
    middle: Uv,
    centre: Position,
    tangents: [Position; 2],
    error: f64,
}

impl Linear {
    fn new(affine: &Affine) -> Self {
        let centre = affine.offset.map(Interval::mid);
        let error = length(from_fn(|k| (affine.offset[k] - centre[k]).mag()));
        Self { middle: affine.middle, centre, tangents: affine.tangents, error }
    }

    fn at(&self, at: Uv) -> Position {
        (0..2).fold(self.centre, |sum, k| add(sum, scale(self.tangents[k], at[k] - self.middle[k])))
    }
}

type Halves = [Option<Arc<Tile>>; 2];

#[derive(Debug)]
pub(crate) struct Tile {
    /// The index of the face.
    pub skin: usize,
    pub piece: [usize; 2],
    pub cell: Ranges<2>,
    /// Holds the tile and its slits.
    pub bounds: Ranges<3>,
    net: Net,
    /// Where the rim cuts the box: points whose hull is within the linear map's error of the tile.
    polygon: Option<(Vec<Position>, Linear)>,
    is_polygon_tighter: bool,
    /// What every bound grows by.
    margin: f64,
    /// Whether the tile is a whole face, flat and not convex.
    is_plate: bool,
    /// A guess at a point of the tile, and at the face's normal there.
    pub sample: Foot,
    pub normal: Position,
    /// About how much too large the hull is, for the extent in each parameter.
    pub excess: [f64; 2],
    /// How much a cut across each parameter is worth. Zero if there can be none.
    pub gains: [f64; 2],
    pub depth: u32,
    halves: [OnceLock<Halves>; 2],
}

impl Tile {
    /// Tiles that cover a face, each in one piece.
    pub fn seeds(skin: &Skin, index: usize) -> Vec<Arc<Self>> {
        let face = skin.inner();
        let ranges = |axis: usize| -> Vec<(usize, [f64; 2])> {
            let is_angle = match skin.face.surface() {
                Surface::Elementary(surface) => {
                    surface.is_periodic(axis)
                        || matches!(surface.kind(), certisect_geometry::ElementaryKind::Sphere { .. })
                }
                _ => false,
            };
            let spans = face.breaks(axis).windows(2).enumerate();
            let parts = spans.flat_map(|(span, ends)| {
                let count = if is_angle { ((ends[1] - ends[0]) / WIDEST_TURN).ceil() } else { 1.0 };
                (0..count as u32).map(move |k| (span, [k, k + 1].map(|k| mix(ends[0], ends[1], f64::from(k) / count))))
            });
            parts.collect()
        };
        let (rows, columns) = (ranges(0), ranges(1));
        let cells = rows.iter().flat_map(|&(i, u)| columns.iter().map(move |&(j, v)| ([i, j], [u, v])));
        let mut tiles: Vec<Self> = cells.filter_map(|(piece, cell)| Self::new(skin, index, piece, cell, 0)).collect();
        if let [only] = &mut tiles[..] {
            let is_flat = only.polygon.as_ref().is_some_and(|polygon| polygon.1.error <= FLAT * skin.size());
            only.is_plate =
                is_flat && skin.periods == [0.0; 2] && only.excess[0].max(only.excess[1]) > FLAT * skin.size();
        }
        tiles.into_iter().map(Arc::new).collect()
    }

    /// None if the box is proved to hold nothing of the face.
    fn new(skin: &Skin, index: usize, piece: [usize; 2], mut cell: Ranges<2>, depth: u32) -> Option<Self> {
        let face = skin.inner();
        let cut = match face.cover(cell) {
            Cover::Nothing => return None,
            Cover::All => None,
            Cover::Part { polygon, on_boundary } => Some((polygon, on_boundary)),
        };
        if let Some((polygon, _)) = &cut {
            let used = widened(around(polygon.iter().copied()), face.rounding());
            let shrunk = |k: usize| [used[k][0].max(cell[k][0]), used[k][1].min(cell[k][1])];
            cell = from_fn(|k| Some(shrunk(k)).filter(|[low, high]| low < high).unwrap_or(cell[k]));
        }
        let exact = Net::exact(skin.face.surface(), cell);
        let affine = (cut.is_some() || exact.is_none()).then(|| face.affine(piece, cell)).flatten();
        let linear = affine.as_ref().map(Linear::new);
        let mut excess = match (&exact, &affine) {
            (Some(net), _) => bends(net),
            (None, Some(affine)) => affine.bends,
            (None, None) => [skin.size(); 2],
        };
        let net = exact.unwrap_or_else(|| match &linear {
            Some(linear) => Net::polynomial(
                [2, 2],
                cell[0].iter().flat_map(|&u| cell[1].map(|v| linear.at([u, v]))).collect(),
                linear.error,
            ),
            None => {
                let (centre, radius) =
                    super::allowance::ball(face.bounds_over(cell).map(|side| [side.lo(), side.hi()]));
                Net::polynomial([1, 1], vec![centre], radius)
            }
        });

        let middle = cell.map(|[low, high]| low.midpoint(high));
        let (centre, tangents) = skin.jet(middle);
        let speeds = tangents.map(norm);
        let lengths: [f64; 2] = from_fn(|k| speeds[k] * (cell[k][1] - cell[k][0]));
        let (mut at, mut is_polygon_tighter) = (middle, false);
        if let Some((polygon, on_boundary)) = &cut {
            let longer = usize::from(lengths[1] > lengths[0]);
            excess[longer] += hollowness(polygon, on_boundary, speeds).min(lengths[longer]);
            let unused = cut_off(polygon, cell, speeds);
            is_polygon_tighter = linear.as_ref().is_some_and(|linear| linear.error < unused);
            at = inner_point(polygon, on_boundary, cell, |at| face.contains(at));
        }
        let mut sample = Foot { at, position: if at == middle { centre } else { skin.jet(at).0 }, arc: None };
        if cut.is_some() && !face.contains(at) {
            sample = skin.foot_on_rim(sample.position, f64::INFINITY).unwrap_or(sample);
        }
        let gains = from_fn(|k| {
            let can_cut =
                cell[k][1] - cell[k][0] > 32.0 * face.rounding()[k] && net.counts != [1, 1] || depth < 2 * SHARED_DEPTH;
            let gain = excess[k] + lengths[k] * lengths[k] / (STRAIGHT * skin.size());
            if can_cut && cell[k][0] < middle[k] && middle[k] < cell[k][1] { worst(gain, 0.0) } else { 0.0 }
        });

        let polygon =
            cut.zip(linear).map(|(cut, linear)| (cut.0.iter().map(|&at| linear.at(at)).collect::<Vec<_>>(), linear));
        let (margin, mut bounds) = (skin.margin(), widened(around(net.points.iter().copied()), [net.error; 3]));
        if let Some((points, linear)) = &polygon {
            let other = widened(around(points.iter().copied()), [linear.error; 3]);
            bounds = from_fn(|k| [bounds[k][0].max(other[k][0]), bounds[k][1].min(other[k][1])]);
        }
        let bounds = widened(bounds, [margin; 3]);
        let (normal, halves) = (skin.normal(sample.at), Default::default());
        let is_plate = false;
        Some(Self {
            skin: index,
            piece,
            cell,
            bounds,
            net,
            polygon,
            is_polygon_tighter,
            margin,
            is_plate,
            sample,
            normal,
            excess,
            gains,
            depth,
            halves,
        })
    }

    /// The tiles on both sides of a cut across `axis`, without any that is proved to hold nothing of the face.
    pub fn halves(&self, skin: &Skin, axis: usize) -> impl Iterator<Item = Arc<Self>> + use<> {
        let cut = || {
            let [low, high] = self.cell[axis];
            [[low, low.midpoint(high)], [low.midpoint(high), high]].map(|half| {
                let cell = from_fn(|k| if k == axis { half } else { self.cell[k] });
                Self::new(skin, self.skin, self.piece, cell, self.depth + 1).map(Arc::new)
            })
        };
        if self.depth == SHARED_DEPTH { cut() } else { self.halves[axis].get_or_init(cut).clone() }
            .into_iter()
            .flatten()
    }

    /// The points of the tighter hull, for guessing directions.
    pub fn hull(&self) -> &[Position] {
        self.polygon.as_ref().filter(|_| self.is_polygon_tighter).map_or(&self.net.points, |polygon| &polygon.0)
    }

    /// Bounds a convex function that changes by no more than its argument moves.
    fn convex_bound(&self, function: impl Fn(Position) -> f64) -> f64 {
        let over = |points: &[Position]| points.iter().map(|&point| function(point)).fold(f64::NEG_INFINITY, worst);
        let on_net = over(&self.net.points) + self.net.error;
        self.polygon.as_ref().map_or(on_net, |(points, linear)| on_net.min(over(points) + linear.error))
    }

    /// Bounds the height of the tile and its slits along a `direction` that is no longer than one.
    pub fn height(&self, direction: Position) -> f64 {
        self.convex_bound(|point| dot(point, direction)) + self.margin
    }

    /// Bounds `sign` times a carrier on the tile and its slits.
    ///
    /// Costly bounds are tried only while they may bring it down to `goal`. They are tightest for values near `level`.
    pub fn reach(&self, skin: &Skin, carrier: &Carrier, sign: f64, [level, goal]: [f64; 2]) -> f64 {
        let margin = self.margin + ROUNDING * carrier.magnitude();
        let (position, goal) = (self.sample.position, goal - margin);
        let seen = sign * carrier.value(position);
        let mut bound = match (carrier.is_convex(), sign > 0.0) {
            (true, true) => self.convex_bound(|point| carrier.value(point)),
            (true, false) => {
                let gradient = carrier.gradient(position);
                seen + self.convex_bound(|point| dot(sub(position, point), gradient))
            }
            (false, _) => seen + self.convex_bound(|point| distance(point, position)),
        };
        if bound > goal && seen <= goal && carrier.profile != Profile::Plane {
            bound = bound.min((carrier.range(&self.net, sign * level) * sign).hi());
        }
        if bound > goal && seen <= goal && self.is_plate && carrier.is_convex() {
            bound = bound.min(self.reach_by_rim(skin, carrier, sign, [level, goal]).unwrap_or(bound));
        }
        worst(bound + margin, f64::NEG_INFINITY)
    }

    /// Bounds the magnitude of a carrier on the tile, without its slits.
    pub fn distance_from(&self, carrier: &Carrier) -> f64 {
        let rounding = ROUNDING * (carrier.magnitude() + magnitude(self.net.points.as_flattened()));
        worst(carrier.range(&self.net, 0.0).mag() + rounding, 0.0)
    }

    /// Like [`Self::reach`], but also looks at up to `cuts` parts of the tile, as long as all of them may be within `goal`.
    pub fn refined_reach(&self, skin: &Skin, carrier: &Carrier, sign: f64, goal: f64, cuts: &mut usize) -> f64 {
        let (bound, axis) =
            (self.reach(skin, carrier, sign, [0.0, goal]), usize::from(self.excess[1] > self.excess[0]));
        let is_loose = bound - goal < 16.0 * (self.excess[0] + self.excess[1])
            && self.gains[axis] > 0.0
            && !self.is_polygon_tighter;
        if bound <= goal || !is_loose || *cuts == 0 || sign * carrier.value(self.sample.position) + self.margin > goal {
            return bound;
        }
        *cuts -= 1;
        let mut refined = f64::NEG_INFINITY;
        for half in self.halves(skin, axis) {
            refined = refined.max(half.refined_reach(skin, carrier, sign, goal, cuts));
            if refined > goal {
                return bound;
            }
        }
        // A tile may turn out to be empty. Its bound is kept finite, so that sums of bounds mean something.
        refined.max(bound.min(0.0))
    }

    /// See "Plates" in docs/proofs/solid.md.
    fn reach_by_rim(&self, skin: &Skin, carrier: &Carrier, sign: f64, [level, goal]: [f64; 2]) -> Option<f64> {
        let (linear, mut bound) = (&self.polygon.as_ref()?.1, f64::NEG_INFINITY);
        for arc in &skin.arcs {
            let on_arc = arc_reach(arc.net, carrier, sign, [level, level.midpoint(goal)], ARC_HALVINGS) + arc.error;
            (on_arc <= goal).then_some(())?;
            bound = bound.max(on_arc);
        }
        let bound = bound + 2.0 * linear.error;
        if sign > 0.0 || carrier.profile == Profile::Plane {
            return Some(bound);
        }
        // The points of the plane that are beyond the bound are convex and miss the rim, so one speaks for all.
        let [u, v] = linear.tangents;
        let along = if matches!(carrier.profile, Profile::Sphere { .. }) { cross(u, v) } else { carrier.axis };
        let (offset, volume) = (sub(carrier.origin, linear.centre), dot(cross(u, v), along));
        let at = add(linear.middle, [dot(cross(offset, v), along) / volume, dot(cross(u, offset), along) / volume]);
        let (point, spot) = (linear.at(at), around([at]));
        let is_beyond =
            -carrier.value(point) - ROUNDING * (magnitude(&point) + carrier.magnitude()) > bound + self.margin;
        (is_beyond && (!meet(&spot, &skin.domain) || matches!(skin.inner().cover(spot), Cover::Nothing)))
            .then_some(bound)
    }
}

fn arc_reach(net: Cubic<3>, carrier: &Carrier, sign: f64, aims @ [level, goal]: [f64; 2], halvings: u32) -> f64 {
    let seen = sign * carrier.value(net[0]);
    let crude = seen + net.iter().map(|&point| distance(point, net[0])).fold(0.0, worst);
    if crude <= level {
        return crude;
    }
    let bound = (carrier.range(&Net::polynomial([4, 1], net.to_vec(), 0.0), sign * level) * sign).hi();
    if bound <= goal || seen > goal || halvings == 0 {
        return bound;
    }
    let [first, second] = cubic::split(net, 0.5);
    let on_first = arc_reach(first, carrier, sign, aims, halvings - 1);
    if on_first > goal { bound } else { worst(on_first, arc_reach(second, carrier, sign, aims, halvings - 1)) }
}

/// About how far a net is from straight along each parameter. A twist counts for the longer one.
fn bends(net: &Net) -> [f64; 2] {
    let [rows, columns] = net.counts;
    let point = |axis: usize, along: usize, line: usize| {
        net.points[if axis == 0 { along * columns + line } else { line * columns + along }]
    };
    let mut bends: [f64; 2] = from_fn(|axis| {
        let off_chords = (0..net.counts[1 - axis]).flat_map(|line| {
            let (start, chord) =
                (point(axis, 0, line), sub(point(axis, net.counts[axis] - 1, line), point(axis, 0, line)));
            (1..net.counts[axis] - 1).map(move |along| {
                let offset = sub(point(axis, along, line), start);
                (norm(cross(offset, chord)) / norm(chord)).min(norm(offset))
            })
        });
        off_chords.fold(0.0, f64::max)
    });
    let [a, b, c, d] = [0, columns - 1, (rows - 1) * columns, rows * columns - 1].map(|index| net.points[index]);
    let normal = cross(sub(d, a), sub(c, b));
    let twist = (dot(sub(b, a), normal).abs() / norm(normal)).min(distance(a, b));
    bends[usize::from(distance(a, b) + distance(c, d) > distance(a, c) + distance(b, d))] += twist;
    bends
}

/// About how far into an anticlockwise polygon the rim reaches, given the length of a unit step in each parameter.
fn hollowness(polygon: &[Uv], on_boundary: &[Uv], speeds: [f64; 2]) -> f64 {
    let way = |from: Uv, to: Uv| [0, 1].map(|k| (to[k] - from[k]) * speeds[k]);
    let sides: Vec<(Uv, Uv)> =
        (0..polygon.len()).map(|k| (polygon[k], way(polygon[k], polygon[(k + 1) % polygon.len()]))).collect();
    let longest = sides.iter().map(|side| norm(side.1)).fold(0.0, f64::max);
    // The direction of a very short side is rounding.
    let sides: Vec<_> = sides
        .into_iter()
        .filter(|side| norm(side.1) > 1e-6 * longest)
        .map(|(from, side)| (from, scale(side, 1.0 / norm(side))))
        .collect();
    let depth = |&point: &Uv| {
        sides
            .iter()
            .map(|&(from, side)| side[0] * way(from, point)[1] - side[1] * way(from, point)[0])
            .fold(longest, f64::min)
    };
    on_boundary.iter().map(depth).fold(0.0, f64::max)
}

/// About how far the corners of `cell` are from those of a polygon in it.
fn cut_off(polygon: &[Uv], cell: Ranges<2>, speeds: [f64; 2]) -> f64 {
    let away = |corner: Uv| {
        polygon.iter().map(|at| norm([0, 1].map(|k| (at[k] - corner[k]) * speeds[k]))).fold(f64::INFINITY, f64::min)
    };
    cell[0].iter().flat_map(|&u| cell[1].map(|v| away([u, v]))).fold(0.0, f64::max)
}

/// A guess at a point of the face in `cell`, well inside it if one is found.
fn inner_point(polygon: &[Uv], on_boundary: &[Uv], cell: Ranges<2>, contains: impl Fn(Uv) -> bool) -> Uv {
    let within = |at: Uv| from_fn(|k| at[k].max(cell[k][0]).min(cell[k][1]));
    let centre = within(scale(polygon.iter().fold([0.0; 2], |sum, &at| add(sum, at)), 1.0 / polygon.len() as f64));
    let towards =
        [0.6, 0.9, 0.99].into_iter().flat_map(|share| polygon.iter().map(move |&corner| mix(centre, corner, share)));
    let on_rim = || on_boundary.iter().copied().find(|&at| meet(&around([at]), &cell)).or(on_boundary.first().copied());
    [centre].into_iter().chain(towards).map(within).find(|&at| contains(at)).or_else(on_rim).map_or(centre, within)
}
