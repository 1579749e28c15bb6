//! The line or the circle that a spline seems to be, and the one curve that two seem to be.

use std::f64::consts::TAU;

use certisect_bernstein::blossom::mix;
use certisect_brep::inner::interpolate;
use certisect_solid::inner::Carrier;
use certisect_space::vector::{add, cross, distance, dot, norm, scale};

use crate::bezier::{Bezier, Position, distance_to_segment};
use crate::path::{Circle, Path};
use crate::proof::deviation::{circles_apart, of_spans};
use crate::steer::{DEVIATION_HALVINGS, LARGEST_RADIUS, POLISH_SINE, SMOOTH};

/// The line or the arc that `spans` are within `goal` of, with a proved bound of that distance.
///
/// `point(i)` is as exact a point as is known near the start of span `i`, or at the end of the last.
pub(crate) fn form_of(spans: &[Bezier], point: impl Fn(usize) -> Position, goal: f64) -> Option<(Path, f64)> {
    let ends = [spans[0].ends()[0], spans[spans.len() - 1].ends()[1]];
    let line = Path::Line(ends);
    if spans.iter().all(|span| distance_to_segment(ends, span.at(0.5)) <= goal) {
        return of_spans(spans, &line, goal).map(|bound| (line, bound));
    }
    let length: f64 = spans.iter().map(Bezier::chord_length).sum();
    let mut walked = spans.iter().scan(0.0, |sum, span| Some((*sum += span.chord_length(), *sum).1));
    let third = walked.position(|sum| sum >= length / 3.0)? + 1;
    let two_thirds = walked.position(|sum| sum >= length / 1.5).map_or(spans.len(), |more| third + more + 1);
    let last = if distance(ends[0], ends[1]) < length / 4.0 { two_thirds } else { spans.len() };
    let between = if third < last { point(third) } else { spans[spans.len() / 2].at(0.5) };
    let circle = Circle::through([point(0), between, point(last)]);
    (circle.radius < LARGEST_RADIUS * length).then_some(())?;
    let angle = circle.angle_of(ends[1]);
    let arc = Path::Arc(Circle { angle: if angle * circle.radius < length / 2.0 { TAU } else { angle }, ..circle });
    of_spans(spans, &arc, goal).map(|bound| (arc, bound))
}

/// Cubics that seem to be within `goal` of a curve that is smooth between its breaks.
pub(crate) fn followed(point: &impl Fn(f64) -> Position, breaks: &[f64], goal: f64) -> Vec<Bezier> {
    let mut pending: Vec<_> = breaks.windows(2).rev().map(|span| ([span[0], span[1]], DEVIATION_HALVINGS)).collect();
    let mut spans = Vec::new();
    while let Some(([from, to], halvings)) = pending.pop() {
        let at = |share: f64| point(mix(from, to, share));
        let cubic = Bezier::new(&interpolate([0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(at)));
        if halvings == 0 || [0.13, 0.5, 0.87].iter().all(|&share| distance(cubic.at(share), at(share)) <= goal) {
            spans.push(cubic);
        } else {
            pending.extend([[from.midpoint(to), to], [from, from.midpoint(to)]].map(|half| (half, halvings - 1)));
        }
    }
    spans
}

/// A point moved onto two surfaces, if they cross there and it need not move further than `reach`.
pub(crate) fn polished(start: Position, carriers: [Option<&Carrier>; 2], reach: f64) -> Position {
    let [Some(a), Some(b)] = carriers else { return start };
    let mut point = start;
    for _ in 0..2 {
        let (first, second) = (a.gradient(point), b.gradient(point));
        let along = cross(first, second);
        if norm(along) < POLISH_SINE {
            return start;
        }
        let step = add(scale(cross(second, along), a.value(point)), scale(cross(along, first), b.value(point)));
        point = add(point, scale(step, -1.0 / dot(along, along)));
    }
    if distance(point, start) <= reach { point } else { start }
}

/// Whether `second` carries on `first` as one curve, to within `tolerance`.
pub(crate) fn continues(first: &Path, second: &Path, tolerance: f64) -> bool {
    let [[start, end], [next, last]] = [first, second].map(Path::ends);
    let turn = distance(first.tangent(first.end()), second.tangent(0.0));
    match (first, second) {
        (Path::Line(_), Path::Line(_)) => {
            [end, next].iter().all(|&at| distance_to_segment([start, last], at) <= tolerance)
        }
        (Path::Arc(a), Path::Arc(b)) => circles_apart(a, b)[1] <= tolerance && turn < 1.0,
        (Path::Spline(_), Path::Spline(_)) => distance(end, next) <= tolerance && turn < SMOOTH,
        _ => false,
    }
}

/// The one curve of two, of which the second [`continues`] the first.
pub(crate) fn joined(first: Path, second: &Path) -> Path {
    match (first, second) {
        (Path::Line([start, _]), _) => Path::Line([start, second.ends()[1]]),
        (Path::Arc(arc), Path::Arc(next)) => {
            let (angle, about) = (arc.angle_of(second.ends()[1]), arc.angle + next.angle);
            Path::Arc(Circle { angle: (angle + TAU * ((about - angle) / TAU).round()).min(TAU), ..arc })
        }
        (Path::Spline(spans), Path::Spline(more)) => Path::Spline([spans, more.clone()].concat()),
        (first, _) => first,
    }
}
