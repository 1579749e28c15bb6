//! One polynomial span of a curve in space.

use certisect_bernstein::blossom;
use certisect_geometry::NurbsCurve;
use certisect_space::vector::{add, distance, dot, norm, scale, sub};
use smallvec::SmallVec;

/// A point or a vector in space.
pub(crate) type Position = [f64; 3];
/// A point in a surface's parameters.
pub(crate) type Uv = [f64; 2];

/// Newton steps towards a foot. They double the digits each time, from a chord's guess.
const FOOT_STEPS: usize = 8;

/// A Bézier curve from 0 to 1, of degree one or more.
#[derive(Clone, Debug)]
pub struct Bezier {
    points: SmallVec<[Position; 8]>,
    /// Bounds the second derivative, but for rounding.
    bend: f64,
}

impl Bezier {
    pub(crate) fn new(points: &[Position]) -> Self {
        let turns = points.windows(3).map(|three| norm(add(sub(three[0], three[1]), sub(three[2], three[1]))));
        let degree = (points.len() - 1) as f64;
        Self { points: points.into(), bend: degree * (degree - 1.0) * turns.fold(0.0, f64::max) }
    }

    /// The spans of a spline, whose weights are left out.
    pub(crate) fn spans_of(curve: &NurbsCurve) -> impl Iterator<Item = Self> {
        let (degree, knots) = (curve.degree(), curve.knots());
        (degree..curve.control_points().len()).filter(|&span| knots[span] < knots[span + 1]).map(move |span| {
            let mut points: SmallVec<[Position; 8]> = curve.control_points()[span - degree..=span].into();
            blossom::clamp(&mut points, &knots[span - degree..=span + degree + 1], [knots[span], knots[span + 1]]);
            Self::new(&points)
        })
    }

    pub(crate) fn points(&self) -> &[Position] {
        &self.points
    }

    pub(crate) fn degree(&self) -> usize {
        self.points.len() - 1
    }

    pub(crate) fn bend(&self) -> f64 {
        self.bend
    }

    pub(crate) fn ends(&self) -> [Position; 2] {
        [self.points[0], self.points[self.degree()]]
    }

    pub(crate) fn chord_length(&self) -> f64 {
        distance(self.points[0], self.points[self.degree()])
    }

    pub(crate) fn polygon_length(&self) -> f64 {
        self.points.windows(2).map(|side| distance(side[0], side[1])).sum()
    }

    /// The point and the derivative.
    pub(crate) fn jet(&self, t: f64) -> (Position, Position) {
        // Horner's rule on the Bernstein form, for the two points of de Casteljau's last level.
        let (degree, rest) = (self.degree(), 1.0 - t);
        let (mut before, mut after, mut weight) = (self.points[0], self.points[1], 1.0);
        for i in 1..degree {
            weight *= t * (degree - i) as f64 / i as f64;
            before = add(scale(before, rest), scale(self.points[i], weight));
            after = add(scale(after, rest), scale(self.points[i + 1], weight));
        }
        (add(scale(before, rest), scale(after, t)), scale(sub(after, before), degree as f64))
    }

    pub(crate) fn at(&self, t: f64) -> Position {
        self.jet(t).0
    }

    /// The part between two parameters, in either order.
    pub(crate) fn part(&self, range: [f64; 2]) -> Self {
        let mut points = self.points.clone();
        blossom::restrict(&mut points, [0.0, 1.0], range);
        Self::new(&points)
    }

    pub(crate) fn mapped(&self, map: impl Fn(Position) -> Position) -> Self {
        Self::new(&self.points.iter().map(|&point| map(point)).collect::<SmallVec<[_; 8]>>())
    }

    /// A guess at the parameter at which the span is nearest to `target`.
    pub(crate) fn foot(&self, target: Position) -> f64 {
        let mut t = share_along(self.ends(), target);
        for _ in 0..FOOT_STEPS {
            let (point, tangent) = self.jet(t);
            let step = dot(sub(target, point), tangent) / dot(tangent, tangent);
            let next = (t + step.clamp(-0.25, 0.25)).clamp(0.0, 1.0);
            if next.is_nan() || (next - t).abs() <= 1e-13 {
                break;
            }
            t = next;
        }
        t
    }
}

/// How far along a segment the point nearest to `target` is, from 0 to 1.
pub(crate) fn share_along([start, end]: [Position; 2], target: Position) -> f64 {
    let chord = sub(end, start);
    let share = dot(sub(target, start), chord) / dot(chord, chord);
    if share > 0.0 { share.min(1.0) } else { 0.0 }
}

pub(crate) fn distance_to_segment(ends: [Position; 2], target: Position) -> f64 {
    distance(blossom::mix(ends[0], ends[1], share_along(ends, target)), target)
}
