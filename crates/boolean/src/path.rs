//! The curve of an edge: a line, an arc of a circle, or a polynomial spline.

use std::array::from_fn;
use std::f64::consts::TAU;

use certisect_bernstein::blossom::{mix, raise};
use certisect_geometry::{Error, Frame, NurbsCurve};
use certisect_space::ranges::{Ranges, around};
use certisect_space::vector::{add, cross, distance, dot, norm, scale, sub, unit};
use smallvec::SmallVec;

use crate::bezier::{Bezier, Position, distance_to_segment, share_along};

/// A part of a span below this share of it is rounding, and is left out.
const SLIVER: f64 = 1e-11;

/// The points `centre + radius (x cos φ + y sin φ)`, for φ from 0 to `angle`, which is at most a turn.
#[derive(Clone, Copy, Debug)]
pub struct Circle {
    /// The centre.
    pub centre: Position,
    /// The unit vectors x and y.
    pub axes: [Position; 2],
    /// The radius.
    pub radius: f64,
    /// In radians.
    pub angle: f64,
}

/// A curve whose parameter starts at zero.
#[derive(Clone, Debug)]
pub enum Path {
    /// From 0 to 1.
    Line([Position; 2]),
    /// From 0 to 1.
    Arc(Circle),
    /// One unit for each span. A span starts about where the last one ends.
    Spline(Vec<Bezier>),
}

impl Circle {
    /// The arc from the first of three points through the second to the third. Points in a line give NaN.
    pub(crate) fn through([a, b, c]: [Position; 3]) -> Self {
        let (first, second) = (sub(b, a), sub(c, a));
        let normal = cross(first, second);
        let lever = cross(sub(scale(second, dot(first, first)), scale(first, dot(second, second))), normal);
        let inward = scale(lever, 0.5 / dot(normal, normal));
        let x = unit(scale(inward, -1.0));
        let whole =
            Self { centre: add(a, inward), axes: [x, unit(cross(normal, x))], radius: norm(inward), angle: TAU };
        Self { angle: whole.angle_of(c), ..whole }
    }

    /// The unit vector about which it turns anticlockwise.
    pub fn normal(&self) -> Position {
        cross(self.axes[0], self.axes[1])
    }

    /// From zero to a turn.
    pub(crate) fn angle_of(&self, point: Position) -> f64 {
        let [x, y] = self.axes.map(|axis| dot(sub(point, self.centre), axis));
        let angle = y.atan2(x);
        if angle < 0.0 { angle + TAU } else { angle }
    }

    /// The directions outward and onward at an angle.
    fn axes_at(&self, angle: f64) -> [Position; 2] {
        let ((sin, cos), [x, y]) = (angle.sin_cos(), self.axes);
        [add(scale(x, cos), scale(y, sin)), sub(scale(y, cos), scale(x, sin))]
    }

    /// As rational quadratics of at most a quarter turn.
    fn to_nurbs(self) -> Result<NurbsCurve, Error> {
        let count = (self.angle / (TAU / 4.0) - 1e-9).ceil().max(1.0) as usize;
        let half = self.angle / (2 * count) as f64;
        let weights: Vec<f64> = (0..=2 * count).map(|k| if k % 2 == 0 { 1.0 } else { half.cos() }).collect();
        let point = |(k, weight): (usize, &f64)| {
            add(self.centre, scale(self.axes_at(k as f64 * half)[0], self.radius / weight))
        };
        let knots = (0..2 * count + 4).map(|k| (k.saturating_sub(1) / 2).min(count) as f64).collect();
        NurbsCurve::new(2, knots, weights.iter().enumerate().map(point).collect(), Some(weights))
    }

    /// The part between two angles, in either order.
    pub(crate) fn between(&self, from: f64, to: f64) -> Self {
        let [x, y] = self.axes_at(from);
        Self { axes: [x, scale(y, (to - from).signum())], angle: (to - from).abs().min(TAU), ..*self }
    }
}

impl Path {
    /// The last parameter.
    pub(crate) fn end(&self) -> f64 {
        if let Self::Spline(spans) = self { spans.len() as f64 } else { 1.0 }
    }

    /// The point and the derivative.
    pub(crate) fn jet(&self, t: f64) -> (Position, Position) {
        match self {
            &Self::Line([start, end]) => (mix(start, end, t), sub(end, start)),
            Self::Arc(arc) => {
                let [outward, onward] = arc.axes_at(t * arc.angle);
                (add(arc.centre, scale(outward, arc.radius)), scale(onward, arc.radius * arc.angle))
            }
            Self::Spline(spans) => {
                let span = (t as usize).min(spans.len() - 1);
                spans[span].jet(t - span as f64)
            }
        }
    }

    pub(crate) fn at(&self, t: f64) -> Position {
        self.jet(t).0
    }

    pub(crate) fn tangent(&self, t: f64) -> Position {
        unit(self.jet(t).1)
    }

    /// The first point and the last.
    pub fn ends(&self) -> [Position; 2] {
        [self.at(0.0), self.at(self.end())]
    }

    /// About the length.
    pub(crate) fn length(&self) -> f64 {
        match self {
            &Self::Line([start, end]) => distance(start, end),
            Self::Arc(arc) => arc.radius * arc.angle,
            Self::Spline(spans) => spans.iter().map(Bezier::chord_length).sum(),
        }
    }

    /// How far the parameter that a file gives the curve goes over a range within one span: a length, or an angle.
    pub(crate) fn pace(&self, [from, to]: [f64; 2]) -> f64 {
        (to - from)
            * match self {
                Self::Line(_) => self.length(),
                Self::Arc(arc) => arc.angle,
                Self::Spline(spans) => spans[(from.midpoint(to) as usize).min(spans.len() - 1)].polygon_length(),
            }
    }

    /// The parameter at about this share of the length.
    pub(crate) fn at_share(&self, share: f64) -> f64 {
        let Self::Spline(spans) = self else { return share };
        let mut left = share * self.length();
        for (index, span) in spans.iter().enumerate() {
            if left < span.chord_length() {
                return index as f64 + left / span.chord_length();
            }
            left -= span.chord_length();
        }
        share * self.end()
    }

    /// Holds the curve, but for rounding.
    pub(crate) fn bounds(&self) -> Ranges<3> {
        match self {
            Self::Line(ends) => around(*ends),
            Self::Spline(spans) => around(spans.iter().flat_map(|span| span.points().iter().copied())),
            Self::Arc(arc) => {
                let ends = around(self.ends());
                from_fn(|k| {
                    let [x, y] = arc.axes.map(|axis| axis[k]);
                    let (highest, extent) = (y.atan2(x), arc.radius * x.hypot(y));
                    let passes = |angle: f64| angle.rem_euclid(TAU) <= arc.angle;
                    let low = if passes(highest + TAU / 2.0) { arc.centre[k] - extent } else { ends[k][0] };
                    [low, if passes(highest) { arc.centre[k] + extent } else { ends[k][1] }]
                })
            }
        }
    }

    /// The part between two parameters, in either order.
    pub(crate) fn part(&self, [from, to]: [f64; 2]) -> Self {
        match self {
            Self::Line(_) => Self::Line([self.at(from), self.at(to)]),
            Self::Arc(arc) => Self::Arc(arc.between(from * arc.angle, to * arc.angle)),
            Self::Spline(spans) => {
                let touched = from.min(to) as usize..(from.max(to).ceil() as usize).min(spans.len());
                let ranges = touched.map(|span| (span, [from, to].map(|t| (t - span as f64).clamp(0.0, 1.0))));
                let wide = ranges.filter(|(_, [from, to])| (to - from).abs() > SLIVER);
                let mut parts: Vec<Bezier> = wide.map(|(span, range)| spans[span].part(range)).collect();
                if from > to {
                    parts.reverse();
                }
                if parts.is_empty() { Self::Line([self.at(from), self.at(to)]) } else { Self::Spline(parts) }
            }
        }
    }

    pub(crate) fn directed(&self, is_forwards: bool) -> Self {
        if is_forwards { self.clone() } else { self.part([self.end(), 0.0]) }
    }

    /// The curve that has in `frame` the coordinates that this one has in the model.
    pub fn moved(&self, frame: &Frame) -> Self {
        let turned = |by: Position| (0..3).fold([0.0; 3], |sum, k| add(sum, scale(frame.axes()[k], by[k])));
        match self {
            Self::Line(ends) => Self::Line(ends.map(|end| frame.to_model(end))),
            Self::Arc(arc) => {
                Self::Arc(Circle { centre: frame.to_model(arc.centre), axes: arc.axes.map(turned), ..*arc })
            }
            Self::Spline(spans) => {
                Self::Spline(spans.iter().map(|span| span.mapped(|at| frame.to_model(at))).collect())
            }
        }
    }

    /// A guess at the nearest parameter on each pass within `reach` of `target`.
    pub(crate) fn feet(&self, target: Position, reach: f64) -> SmallVec<[f64; 2]> {
        let (mut feet, away) = (SmallVec::<[f64; 2]>::new(), |t: f64| distance(self.at(t), target));
        let mut offer = |t: f64| match feet.last_mut() {
            _ if away(t) > reach => {}
            Some(last) if away(last.midpoint(t)) <= reach => *last = if away(t) < away(*last) { t } else { *last },
            _ => feet.push(t),
        };
        match self {
            Self::Line(ends) => offer(share_along(*ends, target)),
            Self::Arc(arc) => [0.0, (arc.angle_of(target) / arc.angle).min(1.0), 1.0].into_iter().for_each(offer),
            Self::Spline(spans) => (spans.iter().enumerate())
                .filter(|(_, span)| distance_to_segment(span.ends(), target) <= reach + span.bend() / 8.0)
                .for_each(|(index, span)| offer(index as f64 + span.foot(target))),
        }
        feet
    }

    /// A guess at the parameter in `range` that is nearest to `target`, by descent from `t`.
    pub(crate) fn descend(&self, target: Position, mut t: f64, [low, high]: [f64; 2]) -> f64 {
        let longest = if let Self::Arc(arc) = self { 1.0 / arc.angle } else { 1.0 };
        for _ in 0..24 {
            let (point, tangent) = self.jet(t);
            let step = (dot(sub(target, point), tangent) / dot(tangent, tangent)).clamp(-longest, longest);
            let next = (t + step).clamp(low, high);
            if next.is_nan() || (next - t).abs() <= 1e-13 {
                break;
            }
            t = next;
        }
        t
    }

    /// The same curve as a NURBS. The knots of a spline follow its length.
    pub fn to_nurbs(&self) -> Result<NurbsCurve, Error> {
        let spans = match self {
            &Self::Line([start, end]) => return NurbsCurve::bezier(vec![start, end], None),
            Self::Arc(arc) => return arc.to_nurbs(),
            Self::Spline(spans) => spans,
        };
        let (degree, shortest) = (spans.iter().map(Bezier::degree).fold(1, usize::max), 1e-9 * self.length());
        let (mut points, mut knots) = (vec![spans[0].ends()[0]], vec![0.0; degree + 1]);
        for span in spans.iter().filter(|span| span.polygon_length() >= shortest) {
            let mut raised = span.points().to_vec();
            raised.resize(degree + 1, [0.0; 3]);
            raise(&mut raised, span.degree());
            points.extend(&raised[1..]);
            let length = span.polygon_length();
            knots.resize(knots.len() + degree, knots[knots.len() - 1] + length);
        }
        knots.push(knots[knots.len() - 1]);
        NurbsCurve::new(degree, knots, points, None)
    }
}
