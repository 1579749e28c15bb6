//! How far one curve is from another all along. See "Deviations" in docs/proofs/boolean.md.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use certisect_bernstein::blossom::mix;
use certisect_brep::inner::interpolate;
use certisect_solid::inner::{INTERPOLATION, ROUNDING, magnitude, worst};
use certisect_space::vector::{cross, distance, dot, norm, sub};

use crate::bezier::{Bezier, Position, distance_to_segment};
use crate::path::{Circle, Path};
use crate::steer::{DEVIATION_HALVINGS, MOST_CUBICS};

/// A polynomial is at most √2 times its greatest value at twice as many Chebyshev nodes as its degree. The rest pays for
/// the rounding of the nodes.
const BETWEEN_NODES: f64 = 1.42;

/// Bounds `size` from 0 to 1, if it is the length of a vector of polynomials of at most this degree.
fn supremum(degree: usize, size: impl Fn(f64) -> f64) -> f64 {
    let step = PI / (2 * degree) as f64;
    let (twice_cos, first) = (2.0 * step.cos(), (step / 2.0).cos());
    let nodes = std::iter::successors(Some([first; 2]), |&[last, node]| Some([node, twice_cos * node - last]));
    BETWEEN_NODES * nodes.take(2 * degree).map(|[_, node]| size(0.5 + node / 2.0)).fold(0.0, worst)
}

/// The least and the greatest distance from a point of one whole circle to the other, enclosed.
pub(crate) fn circles_apart(a: &Circle, b: &Circle) -> [f64; 2] {
    let (offset, normal) = (sub(b.centre, a.centre), a.normal());
    let rounding = ROUNDING * (magnitude(&a.centre) + magnitude(&b.centre) + a.radius + b.radius);
    let doubt = norm(cross(offset, normal)) + 2.0 * b.radius * norm(cross(normal, b.normal())) + rounding;
    let apart = dot(offset, normal).hypot(a.radius - b.radius);
    [apart - doubt, worst(apart + doubt, 0.0)]
}

/// A bound of at most `goal` on the distance from each point of `own` to `path`, if one is found.
pub(crate) fn deviation(own: &Path, path: &Path, goal: f64) -> Option<f64> {
    let arc = match own {
        Path::Line(ends) => return of_spans(&[Bezier::new(ends)], path, goal),
        Path::Spline(spans) => return of_spans(spans, path, goal),
        Path::Arc(arc) => arc,
    };
    if let Path::Arc(other) = path {
        let first = unwrapped(other, own.at(0.5), other.angle / 2.0) - arc.angle / 2.0;
        let bound = 3.0 * circles_apart(other, arc)[1] + overshoot(other, [first, first + arc.angle]);
        if bound <= goal {
            return Some(bound);
        }
    }
    let (spans, error) = cubics_of(arc, goal / 8.0);
    Some(of_spans(&spans, path, goal - error)? + error)
}

/// Cubics through points of an arc, and a bound of about `goal` on its distance from them.
fn cubics_of(arc: &Circle, goal: f64) -> (Vec<Bezier>, f64) {
    let count = (arc.angle * (arc.radius / INTERPOLATION / goal).sqrt().sqrt()).ceil().clamp(1.0, MOST_CUBICS);
    let point = |span: u32, third: u8| Path::Arc(*arc).at((f64::from(span) + f64::from(third) / 3.0) / count);
    let spans = (0..count as u32).map(|span| Bezier::new(&interpolate([0, 1, 2, 3].map(|third| point(span, third)))));
    let rounding = ROUNDING * (magnitude(&arc.centre) + arc.radius);
    (spans.collect(), arc.radius * (arc.angle / count).powi(4) / INTERPOLATION + rounding)
}

pub(crate) fn of_spans(spans: &[Bezier], path: &Path, goal: f64) -> Option<f64> {
    spans.iter().try_fold(0.0, |most: f64, span| Some(most.max(of_span(span, path, goal, DEVIATION_HALVINGS)?)))
}

fn of_span(span: &Bezier, path: &Path, goal: f64, halvings: u32) -> Option<f64> {
    let (middle, mut cut) = (span.at(0.5), 0.5);
    let bound = ROUNDING * magnitude(span.points().as_flattened())
        + match path {
            Path::Line(ends) => span.points().iter().map(|&point| distance_to_segment(*ends, point)).fold(0.0, worst),
            Path::Arc(arc) => from_arc(span, arc),
            Path::Spline(spans) => {
                // Where the path passes twice, either pass may be the one.
                let passes = path.feet(middle, goal).into_iter().map(|t| &spans[(t as usize).min(spans.len() - 1)]);
                let (bound, other) =
                    passes.map(|other| (from_span(span, other), other)).min_by(|a, b| a.0.total_cmp(&b.0))?;
                // Where the other span ends inside this one, that is the place to cut.
                let is_inner = |&t: &f64| span.ends().iter().all(|&end| distance(end, span.at(t)) > goal / 4.0);
                cut = (bound > goal)
                    .then(|| other.ends().map(|end| span.foot(end)).into_iter().find(is_inner))
                    .flatten()
                    .unwrap_or(cut);
                bound
            }
        };
    if bound <= goal {
        return Some(bound);
    }
    (halvings > 0 && !path.feet(middle, goal).is_empty()).then_some(())?;
    let [first, second] = [[0.0, cut], [cut, 1.0]].map(|range| span.part(range));
    Some(of_span(&first, path, goal, halvings - 1)?.max(of_span(&second, path, goal, halvings - 1)?))
}

/// The angle of a point, in the turn that is nearest to `near`.
fn unwrapped(arc: &Circle, point: Position, near: f64) -> f64 {
    let angle = arc.angle_of(point);
    angle + TAU * ((near - angle) / TAU).round()
}

/// The length by which some angles reach beyond an arc.
fn overshoot(arc: &Circle, angles: impl IntoIterator<Item = f64>) -> f64 {
    let beyond = angles.into_iter().map(|angle| worst(-angle, angle - arc.angle)).fold(0.0, worst);
    arc.radius * beyond.min(TAU - arc.angle)
}

fn from_arc(span: &Bezier, arc: &Circle) -> f64 {
    let (middle, normal) = (unwrapped(arc, span.at(0.5), arc.angle / 2.0), arc.normal());
    let angles: smallvec::SmallVec<[f64; 8]> =
        span.points().iter().map(|&point| unwrapped(arc, point, middle)).collect();
    if !angles.iter().all(|angle| (angle - middle).abs() < FRAC_PI_2) {
        return f64::INFINITY;
    }
    let size = |t: f64| {
        let offset = sub(span.at(t), arc.centre);
        let height = dot(offset, normal);
        norm([(dot(offset, offset) - height * height - arc.radius * arc.radius) / (2.0 * arc.radius), height])
    };
    let first = supremum(2 * span.degree(), size);
    let apart = if first < arc.radius / 2.0 { first / (1.0 - first / arc.radius) } else { f64::INFINITY };
    apart + overshoot(arc, angles) + ROUNDING * (magnitude(&arc.centre) + arc.radius)
}

/// Walks `other` at a guessed cubic pace that stays between 0 and 1.
fn from_span(span: &Bezier, other: &Bezier) -> f64 {
    let feet = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(|t| [other.foot(span.at(t))]);
    let [a, b, c, d] = interpolate(feet).map(|[t]| t.clamp(0.0, 1.0));
    let pace = |t: f64| mix(mix(mix(a, b, t), mix(b, c, t), t), mix(mix(b, c, t), mix(c, d, t), t), t);
    supremum(span.degree().max(3 * other.degree()), |t| distance(span.at(t), other.at(pace(t))))
}
