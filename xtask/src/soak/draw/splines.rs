//! Pairs of splines with random coordinates, generic or with a planted answer.

use super::Kind;
use super::planted::{Pair, planted};
use crate::random::Random;
use crate::soak::case::{Case, Task};
use crate::soak::model::Model;
use crate::soak::model::spline::Spline;
use certisect::Frame;
use std::array::from_fn;

pub fn case(kind: Kind, random: &mut Random) -> Case {
    let generic = |shapes| Pair { shapes, counts: None, planted: Vec::new() };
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
    let (Pair { shapes, counts, planted }, tolerance) = (pair, scale * 10f64.powf(random.between(-8.0, -4.0)));
    let (task, shapes) = (Task::Intersect, shapes.map(Model::spline));
    Case { task, shapes, tolerance, size: 2.0 * scale, window: None, blur: 1e-5, counts, planted }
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
