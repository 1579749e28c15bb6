//! The area that a loop of a section encloses. See "Regions" in docs/proofs/solid.md.

use certisect_bernstein::blossom::{self, Blend, Weighted};
use certisect_geometry::{Frame, IntersectionCurve};
use certisect_interval::Interval;
use certisect_interval::counted::up;
use certisect_space::ranges::{Ranges, around};
use certisect_space::vector::{distance, dot, norm, sub};

use super::allowance::{ROUNDING, magnitude, worst};
use crate::cubic::Uv;

/// Halvings of a span at most.
const HALVINGS: u32 = 12;

/// A loop as a polygon in a plane's own coordinates.
pub(crate) struct Polygon {
    pub corners: Vec<Uv>,
    pub bounds: Ranges<2>,
    /// Bounds the distance from the polygon to the true loop.
    pub width: f64,
    /// Of the true loop, positive if it runs anticlockwise.
    pub area: Interval,
}

struct Flattening {
    corners: Vec<Uv>,
    goal: f64,
    /// Bounds of the distance between chords and curve, of the area between them, and of the curve's length.
    sag: f64,
    slivers: f64,
    length: f64,
}

impl Polygon {
    /// Chords follow the curve to about `goal`.
    pub fn new(curve: &IntersectionCurve, plane: &Frame, goal: f64) -> Self {
        let mut flat = Flattening { corners: Vec::new(), goal, sag: 0.0, slivers: 0.0, length: 0.0 };
        let (mut rounding, mut joints) = (0.0, 0.0);
        for spline in curve.segments().iter().map(|segment| segment.curve()) {
            let (degree, largest) =
                (spline.degree(), spline.bounds().largest_coordinate() + magnitude(&plane.origin()));
            let levels = degree * (2 + HALVINGS as usize);
            rounding = worst(
                rounding,
                2.0 * blossom::weighted_rounding(levels, 2.0 * largest, 4.0 * spline.bounds().size()).get()
                    + ROUNDING * largest,
            );
            for (first, knots) in spline
                .knots()
                .windows(2 * degree + 2)
                .enumerate()
                .filter(|(_, knots)| knots[degree] < knots[degree + 1])
            {
                let point = |i: usize| {
                    let [x, y, _] = plane.to_local(spline.control_points()[i]);
                    Weighted([x, y], spline.weights().map_or(1.0, |weights| weights[i]))
                };
                let mut net: Vec<_> = (first..=first + degree).map(point).collect();
                blossom::clamp(&mut net, knots, [knots[degree], knots[degree + 1]]);
                joints += flat.corners.last().map_or(0.0, |&last| distance(last, net[0].0));
                flat.corners.push(net[0].0);
                flat.span(net, HALVINGS);
            }
        }
        let Flattening { corners, sag, slivers, length, .. } = flat;
        let sides = corners.iter().zip(corners.iter().cycle().skip(1));
        let twice = sides.fold(Interval::ZERO, |sum, (a, b)| {
            sum + (Interval::point(a[0]) - corners[0][0] + (Interval::point(b[0]) - corners[0][0]))
                * (Interval::point(b[1]) - a[1])
        });
        // The true loop is in a tube round the segments, and may wander in each joint.
        let tube = |error: f64, length: f64| 2.0 * error * length + 4.0 * error * error;
        let own = curve
            .segments()
            .iter()
            .map(|segment| segment.claim().map_or(curve.error_bound(), |claim| claim.error_bound().get()));
        let (own, whole) = (own.fold(0.0, worst) + rounding, curve.error_bound() + rounding);
        let closing = corners.first().zip(corners.last()).map_or(0.0, |(&first, &last)| distance(first, last));
        let doubt = slivers
            + tube(own, length)
            + tube(whole, joints + closing)
            + tube(whole, 0.0) * curve.segments().len() as f64;
        let area = (twice / 2.0).inflate(worst(up(doubt * (1.0 + ROUNDING * corners.len() as f64)), 0.0));
        Self { bounds: around(corners.iter().copied()), corners, width: up(whole + sag), area }
    }

    /// Whether the true loop encloses every point within `room` of `point`. None if it may come that near.
    pub fn encloses(&self, point: Uv, room: f64) -> Option<bool> {
        let (mut is_inside, room) =
            (false, room + self.width + ROUNDING * (magnitude(&point) + magnitude(self.bounds.as_flattened())));
        for (&from, &to) in self.corners.iter().zip(self.corners.iter().cycle().skip(1)) {
            let (a, b) = (sub(from, point), sub(to, point));
            let is_beyond = |k: usize| a[k].min(b[k]) > room || a[k].max(b[k]) < -room;
            let turn = a[0] * (b[1] - a[1]) - a[1] * (b[0] - a[0]);
            (is_beyond(0) || is_beyond(1) || turn.abs() > room * distance(a, b)).then_some(())?;
            is_inside ^=
                (a[1] > 0.0) != (b[1] > 0.0) && if is_beyond(0) { a[0] > 0.0 } else { (turn > 0.0) == (b[1] > a[1]) };
        }
        Some(is_inside)
    }
}

impl Flattening {
    fn span(&mut self, mut net: Vec<Weighted<Uv>>, halvings: u32) {
        let (start, end) = (net[0].0, net[net.len() - 1].0);
        let (chord, mut sag) = (sub(end, start), 0.0);
        for point in &net[1..net.len() - 1] {
            let offset = sub(point.0, start);
            let share = (dot(offset, chord) / dot(chord, chord).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            sag = worst(sag, norm([0, 1].map(|k| offset[k] - share * chord[k])));
        }
        if sag > self.goal && halvings > 0 {
            let mut before = net.clone();
            blossom::split(&mut net, &mut before, Weighted::at(0.5, [0.0, 1.0]));
            return [before, net].into_iter().for_each(|half| self.span(half, halvings - 1));
        }
        let length: f64 = net.windows(2).map(|side| distance(side[0].0, side[1].0)).sum();
        (self.sag, self.slivers, self.length) =
            (worst(self.sag, sag), self.slivers + sag * length, self.length + length);
        self.corners.push(end);
    }
}
