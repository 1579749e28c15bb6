//! Random pairs, generic or with a planted answer.

use super::spline::Spline;
use crate::random::Random;
use certisect::Frame;
use serde_json::json;
use std::array::from_fn;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Kind {
    /// Two random NURBS surfaces
    Generic,
    /// The same, scaled by 1e-9 to 1e9 and moved far from the origin
    Scaled,
    /// The same, with collapsed edges and doubled rows of control points
    Repeated,
    /// One loop, as small as 1e-5 of the model
    Loop,
    /// Sheets that miss each other by as little as 1e-11
    NearMiss,
    /// An isolated tangency
    Touch,
    /// A curve of tangency
    Tangent,
    /// Four arcs at a branch point
    Branch,
    /// A random curve and a random surface
    CurveSurface,
    /// Two random curves of a plane
    CurveCurve,
}

/// The numbers of open curves, closed curves and points.
pub type Counts = [usize; 3];

pub struct Pair {
    pub shapes: [Spline; 2],
    pub tolerance: f64,
    pub size: f64,
    /// The planted answer.
    pub counts: Option<Counts>,
    /// Points of the planted answer, to within rounding and its effect on the intersection.
    pub planted: Vec<([f64; 3], f64)>,
}

impl Pair {
    pub fn json(&self, about: &str) -> String {
        json!({"about": about, "tolerance": self.tolerance, "a": self.shapes[0].json(), "b": self.shapes[1].json()})
            .to_string()
    }
}

pub fn pair(kind: Kind, random: &mut Random) -> Pair {
    let generic = |shapes| Pair { shapes, tolerance: 0.0, size: 1.0, counts: None, planted: Vec::new() };
    let mut pair = match kind {
        Kind::Generic | Kind::Scaled | Kind::Repeated => {
            let (mut a, mut b) = (sheet(random, false), sheet(random, false));
            if kind == Kind::Repeated {
                repeat_points(&mut a, random);
                repeat_points(&mut b, random);
            }
            let tilt = random.between(0.0, 1.0).powi(2) * 2.0;
            let frame = frame(random, 0.2, tilt);
            b.positions_mut().for_each(|position| *position = frame.to_model(*position));
            generic([a, b])
        }
        Kind::CurveSurface => generic([sheet(random, true), sheet(random, false)]),
        Kind::CurveCurve => {
            let mut curves = [sheet(random, true), sheet(random, true)];
            curves.iter_mut().flat_map(Spline::positions_mut).for_each(|position| position[2] = 0.0);
            generic(curves)
        }
        _ => planted(kind, random),
    };

    let scaled = kind == Kind::Scaled || (pair.counts.is_some() && random.coin());
    let scale = if scaled { 10f64.powf(random.between(-9.0, 9.0)) } else { 1.0 };
    let distance = if kind == Kind::Scaled { 10f64.powf(random.between(0.0, 3.0)) } else { 1.0 };
    let frame =
        if kind == Kind::CurveCurve || random.below(4) == 0 { Frame::default() } else { frame(random, distance, 10.0) };
    let place = |position: &mut [f64; 3]| *position = frame.to_model(*position).map(|x| x * scale);
    pair.shapes.iter_mut().flat_map(Spline::positions_mut).for_each(place);
    for (position, error) in &mut pair.planted {
        place(position);
        *error *= scale;
    }
    if random.coin() {
        pair.shapes.reverse();
    }
    Pair { tolerance: scale * 10f64.powf(random.between(-8.0, -4.0)), size: 2.0 * scale, ..pair }
}

/// A frame up to `distance` from the origin along each axis, whose z leans by up to about `tilt`.
fn frame(random: &mut Random, distance: f64, tilt: f64) -> Frame {
    let origin = from_fn(|_| random.between(-distance, distance));
    let axis = [random.between(-tilt, tilt), random.between(-tilt, tilt), 1.0];
    let (sin, cos) = random.between(0.0, std::f64::consts::TAU).sin_cos();
    Frame::with_x_axis(origin, axis, [cos, sin, 0.0]).expect("the axis is never horizontal")
}

/// Knots on any range: a Bézier span or several spans, clamped or not.
fn knots(random: &mut Random, degree: usize) -> Vec<f64> {
    let count = degree + 1 + if random.coin() { 0 } else { random.below(4) };
    let (clamped, stretch) = (random.below(4) > 0, 10f64.powf(random.between(-1.0, 1.0)));
    let mut knot = random.between(-2.0, 2.0) * stretch;
    let next = |i: usize| {
        if !clamped || (degree < i && i <= count) {
            knot += stretch * random.between(0.3, 1.0);
        }
        knot
    };
    (0..count + degree + 1).map(next).collect()
}

/// A wavy sheet over about [-1, 1]², or a curve that wanders through [-1, 1]³.
fn sheet(random: &mut Random, curve: bool) -> Spline {
    let degree = [1 + random.below(4), if curve { 0 } else { 1 + random.below(4) }];
    let knots = [knots(random, degree[0]), if curve { vec![0.0, 1.0] } else { knots(random, degree[1]) }];
    let counts: [usize; 2] = from_fn(|axis| knots[axis].len() - degree[axis] - 1);
    let (rational, height) = (random.coin(), random.between(0.1, 1.0));
    let mut point = |index: [usize; 2]| {
        let [x, y] =
            from_fn(|axis| 2.0 * (index[axis] as f64 + random.between(-0.2, 0.2)) / (counts[axis] - 1) as f64 - 1.0);
        let position =
            if curve { from_fn(|_| random.between(-1.0, 1.0)) } else { [x, y, random.between(-height, height)] };
        (position, if rational { 2f64.powf(random.between(-1.0, 1.0)) } else { 1.0 })
    };
    let net = (0..counts[0]).map(|i| (0..counts[1]).map(|j| point([i, j])).collect()).collect();
    Spline { degree, knots, net }
}

/// Collapses an edge to a point, or doubles a row so that a derivative vanishes. The surface keeps its area.
fn repeat_points(surface: &mut Spline, random: &mut Random) {
    let last = surface.net.len() - 1;
    if random.coin() && last > surface.degree[0].max(2) - 1 && surface.degree[0] > 1 {
        let row = random.below(last);
        surface.net[row + 1] = surface.net[row].clone();
    } else {
        let edge = &mut surface.net[if random.coin() { 0 } else { last }];
        let apex = edge[edge.len() / 2].0;
        edge.iter_mut().for_each(|(position, _)| *position = apex);
    }
}

/// The coefficients of xⁱyʲ.
type Polynomial = [[f64; 3]; 3];

/// The graph of a biquadratic over a rectangle, as one Bézier patch.
fn graph(height: &Polynomial, rectangle: [[f64; 2]; 2]) -> Spline {
    // The blossoms of 1, t and t² at the arguments of each control point.
    let [xs, ys] = rectangle.map(|[lo, hi]| [[lo, lo], [lo, hi], [hi, hi]].map(|[s, t]| [1.0, 0.5 * (s + t), s * t]));
    let point = |x: [f64; 3], y: [f64; 3]| {
        ([x[1], y[1], (0..9).map(|k| height[k / 3][k % 3] * x[k / 3] * y[k % 3]).sum()], 1.0)
    };
    let knots = vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0];
    Spline { degree: [2, 2], knots: [knots.clone(), knots], net: xs.map(|x| ys.map(|y| point(x, y)).to_vec()).to_vec() }
}

/// The graphs of h and h + g over different rectangles, which meet where g = p x² + q y² + lift is zero.
fn planted(kind: Kind, random: &mut Random) -> Pair {
    let flat = random.below(4) == 0;
    let base: Polynomial = from_fn(|_| from_fn(|_| if flat { 0.0 } else { random.between(-0.4, 0.4) }));
    let [p, q] = from_fn(|_| random.between(0.3, 1.5));
    let radius = 10f64.powf(random.between(-4.7, -0.7));
    // Rounding moves a tangency by about the square root of the rounding error.
    // Rounding may turn a planted contact into a near miss, which can be reported anywhere within the gap.
    let (contact, ring) = (1e-6, 2e-14 / radius);
    let (q, lift, counts, points): (_, _, _, Vec<([f64; 2], f64)>) = match kind {
        Kind::Loop => {
            let around = (0..12)
                .map(|i| f64::from(i).sin_cos())
                .map(|(sin, cos)| [radius * cos / p.sqrt(), radius * sin / q.sqrt()]);
            (q, -radius * radius, [0, 1, 0], around.map(|point| (point, ring)).collect())
        }
        Kind::NearMiss => ([q, 0.0][random.below(2)], 10f64.powf(random.between(-11.0, -3.0)), [0; 3], Vec::new()),
        Kind::Touch => (q, 0.0, [0, 0, 1], vec![([0.0; 2], contact)]),
        Kind::Tangent => (0.0, 0.0, [1, 0, 0], [-0.45, 0.0, 0.45].map(|y| ([0.0, y], contact)).to_vec()),
        _ => {
            let arms = [[0.2, 0.2], [0.2, -0.2], [-0.2, 0.2], [-0.2, -0.2], [0.0; 2]];
            (-q, 0.0, [4, 0, 1], arms.map(|[x, y]| ([x / p.sqrt(), y / q.sqrt()], contact)).to_vec())
        }
    };
    let mut lifted = base;
    lifted[2][0] += p;
    lifted[0][2] += q;
    lifted[0][0] += lift;
    let mut rectangle = || from_fn(|_| [random.between(-1.0, -0.5), random.between(0.5, 1.0)]);
    let shapes = [graph(&base, rectangle()), graph(&lifted, rectangle())];
    let lift = |[x, y]: [f64; 2]| {
        [x, y, (0..9).map(|k| base[k / 3][k % 3] * x.powi(k as i32 / 3) * y.powi(k as i32 % 3)).sum()]
    };
    let planted = points.into_iter().map(|(point, error)| (lift(point), error)).collect();
    Pair { shapes, tolerance: 0.0, size: 1.0, counts: Some(counts), planted }
}
