//! The rim of a face as cubics in space, and the cracks inside it. See "Rims" in docs/proofs/solid.md.

use std::array::from_fn;

use certisect_brep::inner::{Trimmed, interpolate};
use certisect_geometry::Elementary;
use certisect_interval::Interval;
use certisect_interval::counted::{V4, up};
use certisect_space::ranges::{Ranges, around, meet, widened};
use certisect_space::vector::add;
use certisect_taylor::Univariate;

use super::allowance::{ROUNDING, length, magnitude, series, supremum, worst};
use super::straight;
use crate::cubic::{self, Cubic, Position, Uv};
use crate::steer::{CRACK_CUTS, RIM_ARCS, RIM_CUTS, RIM_ORDER, SPEED_CUTS};

/// Cutting and shifting a cubic moves it by less than this share of the face's narrowest band.
const BAND_SHARE: f64 = 1.0 / 64.0;

/// A stretch of a rim that lies in one piece of the surface.
#[derive(Clone, Debug)]
pub(crate) struct RimArc {
    /// In the parameters, moved by whole periods. It may leave the domain, and then stands for its nearest points.
    pub on_surface: Cubic<2>,
    pub net: Cubic<3>,
    /// Bounds the distance between the rim and `net` at each parameter.
    pub error: f64,
    /// Bounds the distance to the rim that it is sewn to.
    pub slit: f64,
}

impl RimArc {
    pub fn bounds(&self) -> Ranges<3> {
        widened(around(self.net), [self.error; 3])
    }

    /// Bounds the length of the rim.
    pub fn length(&self, face: Trimmed) -> f64 {
        let speeds = speeds_over(face, around(self.on_surface));
        let steps = |k: usize| self.on_surface.windows(2).map(|side| (side[1][k] - side[0][k]).abs()).sum::<f64>();
        up((0..2).map(|k| speeds[k] * (steps(k) + face.rounding()[k])).sum())
    }
}

/// Whether the domain is a whole period, so that its two sides are a seam.
pub(crate) fn has_seam(face: Trimmed, axis: usize) -> bool {
    let ([low, high], period) = (face.domain()[axis], face.periods()[axis]);
    period > 0.0 && high - low >= period - face.rounding()[axis]
}

fn clamped(at: Uv, to: Ranges<2>) -> Uv {
    from_fn(|k| at[k].max(to[k][0]).min(to[k][1]))
}

/// Bounds both derivatives at the points of the domain that `cell` stands for.
pub(crate) fn speeds_over(face: Trimmed, cell: Ranges<2>) -> [f64; 2] {
    let (domain, cell) = (face.domain(), widened(cell, face.rounding()));
    let copies = |k: usize| {
        let shifts = if has_seam(face, k) { &[0.0, -1.0, 1.0][..] } else { &[0.0] };
        let shifted =
            shifts.iter().map(move |turns| (*turns == 0.0, cell[k].map(|end| end + turns * face.periods()[k])));
        shifted.filter(move |(is_own, range)| *is_own || meet(&[*range], &[domain[k]])).map(|copy| copy.1)
    };
    let mut speeds = [0.0; 2];
    for copy in copies(0).flat_map(|u| copies(1).map(move |v| [u, v])) {
        for piece in face.spans(0, copy[0]).flat_map(|i| face.spans(1, copy[1]).map(move |j| [i, j])) {
            let ranges = face.ranges(piece);
            let part = from_fn(|k| copy[k].map(|end| end.max(ranges[k][0]).min(ranges[k][1])));
            let own = speeds_on(face, piece, part, SPEED_CUTS);
            speeds = from_fn(|k| worst(speeds[k], own[k]));
        }
    }
    speeds
}

/// A box that is too large for one enclosure is cut in four, up to `cuts` times.
fn speeds_on(face: Trimmed, piece: [usize; 2], cell: Ranges<2>, cuts: u32) -> [f64; 2] {
    if let Some(affine) = face.affine(piece, cell) {
        return affine.slopes.map(|slope| length(slope.map(Interval::mag)));
    }
    let mut speeds = [if cuts == 0 { f64::INFINITY } else { 0.0 }; 2];
    for quarter in [[0, 0], [0, 1], [1, 0], [1, 1]] {
        if speeds[0].is_finite() {
            let half = |k: usize| {
                from_fn(|end| if end == quarter[k] { cell[k][end] } else { cell[k][0].midpoint(cell[k][1]) })
            };
            let own = speeds_on(face, piece, from_fn(half), cuts - 1);
            speeds = from_fn(|k| worst(speeds[k], own[k]));
        }
    }
    speeds
}

/// Follows cubics of a face's boundary in space.
pub(crate) struct Follower<'a> {
    pub face: Trimmed<'a>,
    pub elementary: Option<&'a Elementary>,
    /// The error at which an arc is good enough.
    pub goal: f64,
    pub arcs: Vec<RimArc>,
    /// How many arcs there may be so far. It grows with each cubic.
    pub most: usize,
}

impl Follower<'_> {
    pub fn follow(&mut self, cubic: Cubic<2>) {
        self.most = self.most.max(self.arcs.len()) + RIM_ARCS[1];
        self.cut(cubic, 0, 0);
    }

    fn cut(&mut self, cubic: Cubic<2>, halvings: u32, crossings: u32) {
        let (face, domain, middle) = (self.face, self.face.domain(), cubic::at(&cubic, 0.5));
        let shift: Uv = from_fn(|k| match face.periods()[k] {
            period if period > 0.0 && !(domain[k][0]..=domain[k][1]).contains(&middle[k]) => {
                ((domain[k][0].midpoint(domain[k][1]) - middle[k]) / period).round() * period
            }
            _ => 0.0,
        });
        let (shifted, middle) = (cubic.map(|point| add(point, shift)), add(middle, shift));
        let piece = from_fn(|k| face.spans(k, [middle[k]; 2]).start);
        let (ranges, bounds) = (face.ranges(piece), around(shifted));
        let strays: [f64; 2] = from_fn(|k| {
            let beyond = (ranges[k][0] - bounds[k][0]).max(bounds[k][1] - ranges[k][1]).max(0.0);
            let [low, high] = bounds[k].map(|end| end.max(domain[k][0]).min(domain[k][1]));
            if has_seam(face, k) { beyond } else { beyond.min(high - low) }
        });
        let speeds = if strays == [0.0; 2] { strays } else { speeds_over(face, bounds) };
        let drift = worst((0..2).map(|k| speeds[k] * (strays[k] + BAND_SHARE * face.rounding()[k])).sum(), 0.0);
        let may_cut = self.arcs.len() < self.most;
        if drift > self.goal / 8.0
            && may_cut
            && crossings < 4 * RIM_CUTS
            && let Some(t) = crossing(&shifted, ranges, face.rounding())
        {
            return cubic::split(cubic, t).into_iter().for_each(|part| self.cut(part, halvings, crossings + 1));
        }
        let (on_piece, fuzz) =
            (shifted.map(|point| clamped(point, ranges)), face.rounding().map(|band| BAND_SHARE * band));
        let surface = self.elementary.filter(|_| drift <= self.goal / 8.0);
        if let Some((nets, error)) = surface.and_then(|surface| straight::image(surface, on_piece, fuzz, self.goal)) {
            let part = |k: usize| cubic::part(shifted, [k, k + 1].map(|end| end as f64 / nets.len() as f64));
            let arc = |(k, &net)| RimArc { on_surface: part(k), net, error: up(error + drift), slit: 0.0 };
            return self.arcs.extend(nets.iter().enumerate().map(arc));
        }
        let (net, error) = image(face, piece, on_piece);
        let floor = 8.0 * ROUNDING * magnitude(net.as_flattened());
        if error + drift > self.goal + floor && may_cut && halvings < RIM_CUTS {
            return cubic::split(cubic, 0.5).into_iter().for_each(|half| self.cut(half, halvings + 1, crossings));
        }
        let arc = if (error + drift).is_finite() {
            RimArc { on_surface: shifted, net, error: up(error + drift), slit: 0.0 }
        } else {
            let all = face.bounds_over(if (0..2).any(|k| has_seam(face, k)) { domain } else { bounds });
            let net = shifted.map(|at| place(face, piece, clamped(at, ranges)));
            let reach = |k: usize| net.iter().map(|point| (all[k] - point[k]).mag()).fold(0.0, worst);
            RimArc { on_surface: shifted, net, error: length(from_fn(reach)), slit: 0.0 }
        };
        self.arcs.push(arc);
    }
}

/// A guess at a point of a piece. It is finite wherever the piece's box is.
fn place(face: Trimmed, piece: [usize; 2], at: Uv) -> Position {
    let (jet, all) = (face.patch(piece).jet(at, false), face.bounds_over(face.ranges(piece)));
    from_fn(|k| Some(jet.origin[k] + jet.value[k]).filter(|x| x.is_finite()).unwrap_or_else(|| all[k].mid()))
}

/// A guess at where `cubic`, whose middle is within `ranges` or nearest to them, passes one of their sides.
fn crossing(cubic: &Cubic<2>, ranges: Ranges<2>, rounding: Uv) -> Option<f64> {
    let walls = (0..2).flat_map(|k| ranges[k].map(|wall| (k, wall)));
    let mut passes = walls.flat_map(|(k, wall)| [0.0, 1.0, 0.25, 0.75].map(|t| (k, wall, t)));
    passes.find_map(|(k, wall, mut outer)| {
        let height = |t: f64| cubic::at(cubic, t)[k] - wall;
        let (mut inner, side) = (0.5, height(outer).signum());
        (height(outer).abs() > rounding[k] && height(inner) * side <= 0.0).then_some(())?;
        for _ in 0..52 {
            let middle = f64::midpoint(inner, outer);
            if height(middle) * side > 0.0 { outer = middle } else { inner = middle }
        }
        Some(inner)
    })
}

/// One piece along a cubic that stays in it, less `anchor`, as series in x = 2t − 1.
fn along(face: Trimmed, piece: [usize; 2], cubic: &Cubic<2>, anchor: Position) -> [Univariate; 3] {
    let powers = [0, 1].map(|k| cubic::powers(cubic, k));
    let offsets = [0, 1].map(|k| {
        series(&[0.0, powers[k][1], powers[k][2], powers[k][3]], RIM_ORDER).widened(BAND_SHARE * face.rounding()[k])
    });
    let mut position = from_fn(|_| Univariate::constant(0.0, RIM_ORDER));
    face.patch(piece).compose(
        powers.map(|powers| powers[0]),
        offsets.each_ref(),
        V4::spatial(anchor),
        false,
        &mut position,
    );
    position
}

/// A cubic in space, and a bound on its distance from the piece along `cubic`.
fn image(face: Trimmed, piece: [usize; 2], cubic: Cubic<2>) -> (Cubic<3>, f64) {
    let anchor = place(face, piece, cubic[0]);
    let position = along(face, piece, &cubic, anchor);
    let net =
        interpolate([-1.0, -1.0 / 3.0, 1.0 / 3.0, 1.0].map(|x| position.each_ref().map(|series| series.at([x, 0.0]))));
    let misses = from_fn(|k| supremum(&position[k].minus(&series(&cubic::powers(&net, k), RIM_ORDER))));
    let rounding = ROUNDING * (magnitude(&anchor) + magnitude(net.as_flattened()));
    (net.map(|point| add(point, anchor)), worst(length(misses) + rounding, 0.0))
}

/// How the two sides of a face's seams and knot lines fail to meet.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cracks {
    /// Bounds the distance between the sides.
    pub width: f64,
    /// Bounds the area of the strips between them.
    pub area: f64,
}

pub(crate) fn cracks(face: Trimmed, goal: f64) -> Cracks {
    let mut all = Cracks::default();
    for axis in 0..2 {
        let (count, breaks) = (face.breaks(axis).len() - 1, face.breaks(axis));
        let inner = (1..count).filter(|_| !face.is_continuous()).map(|i| [(i - 1, breaks[i]), (i, breaks[i])]);
        for sides in inner.chain(has_seam(face, axis).then(|| [(count - 1, breaks[count]), (0, breaks[0])])) {
            for (span, range) in face.breaks(1 - axis).windows(2).enumerate() {
                let sides = sides.map(|(index, value)| (if axis == 0 { [index, span] } else { [span, index] }, value));
                measure(face, axis, sides, [range[0], range[1]], (goal, CRACK_CUTS), &mut all);
            }
        }
    }
    // Where the surface is singular, only its box bounds a crack.
    Cracks { width: all.width.min(length(face.bounds_over(face.domain()).map(Interval::width))), ..all }
}

/// Adds the crack between two pieces, each at its own value of the parameter `axis`, over a range of the other.
fn measure(
    face: Trimmed,
    axis: usize,
    sides: [([usize; 2], f64); 2],
    range: [f64; 2],
    (goal, cuts): (f64, u32),
    all: &mut Cracks,
) {
    let lines = sides.map(|(_, value)| {
        let shares =
            [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(|share| certisect_bernstein::blossom::mix(range[0], range[1], share));
        shares.map(|other| if axis == 0 { [value, other] } else { [other, value] })
    });
    let anchor = place(face, sides[0].0, lines[0][0]);
    let [first, second] = [0, 1].map(|side| along(face, sides[side].0, &lines[side], anchor));
    let width = length(from_fn(|k| supremum(&first[k].minus(&second[k]))));
    let doubt = length(from_fn(|k| first[k].error() + second[k].error()));
    let speed = (0..2).map(|side| speeds_over(face, around(lines[side]))[1 - axis]).fold(0.0, worst);
    if cuts > 0 && (doubt > goal.max(width / 2.0) || !(doubt + speed).is_finite()) {
        let middle = range[0].midpoint(range[1]);
        return [[range[0], middle], [middle, range[1]]]
            .into_iter()
            .for_each(|half| measure(face, axis, sides, half, (goal, cuts - 1), all));
    }
    all.width = worst(all.width, width);
    all.area = worst(up(all.area + width * speed * (range[1] - range[0])), 0.0);
}
