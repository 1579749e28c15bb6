//! A spline's control net as rows, which follow each other across its isolines.

use std::ops::Range;

use certisect_bernstein::blossom::{self, Blend};
use certisect_geometry::NurbsSurface;
use certisect_interval::Interval;
use certisect_interval::counted::{up, worst};

use crate::elementary::vector::{Vector, error, exact, scale, sub};

/// A control point times its weight, and the weight.
#[derive(Clone, Copy)]
pub(super) struct Control(pub [Interval; 4]);

impl Control {
    pub fn weight(&self) -> Interval {
        self.0[3]
    }

    pub fn position(&self) -> Vector {
        let [x, y, z, weight] = self.0;
        [x / weight, y / weight, z / weight]
    }
}

impl Blend for Control {
    fn at(t: f64, range: [f64; 2]) -> impl Fn(&Self, &Self) -> Self {
        let blend = <[Interval; 4]>::at(t, range);
        move |a, b| Self(blend(&a.0, &b.0))
    }
}

/// Bounds the distance of each control point from the first.
pub(super) fn spread(row: &[Control]) -> f64 {
    let first = row[0].position();
    row.iter().map(|point| error(sub(point.position(), first))).fold(0.0, worst)
}

/// Bounds how far the ratio of the largest of some positive numbers to the least is above one.
pub(super) fn unevenness(hull: Interval) -> f64 {
    if hull.lo() > 0.0 { up((Interval::point(hull.hi()) / hull.lo() - 1.0).mag()) } else { f64::INFINITY }
}

/// One parameter of a spline.
#[derive(Clone, Copy)]
pub(super) struct Basis<'a> {
    pub degree: usize,
    pub knots: &'a [f64],
}

impl Basis<'_> {
    pub fn count(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    /// The control points and the range of each span that is not empty.
    pub fn spans(&self) -> impl Iterator<Item = (Range<usize>, [f64; 2])> {
        let span = |last: usize| (last - self.degree..last + 1, [self.knots[last], self.knots[last + 1]]);
        (self.degree..self.count()).map(span).filter(|(_, [lo, hi])| lo < hi)
    }

    /// Turns the control points of a span into those of a Bézier curve over a part of it.
    pub fn cut(&self, points: &mut [Control], support: &Range<usize>, range: [f64; 2]) {
        let knots = &self.knots[support.start..support.end + self.degree + 1];
        if knots[1] != range[0] || knots[2 * self.degree] != range[1] {
            blossom::clamp(points, knots, range);
        }
    }

    /// Whether its end knots are full, and no other is repeated more often than the degree.
    fn is_clamped(&self) -> bool {
        let (degree, knots, count) = (self.degree, self.knots, self.count());
        knots[0] == knots[degree]
            && knots[count] == knots[count + degree]
            && (1..count).all(|first| knots[first] < knots[first + degree])
    }
}

pub(super) struct Net<'a> {
    surface: &'a NurbsSurface,
    /// The parameter that is fixed on an isoline.
    axis: usize,
    pub along: Basis<'a>,
    pub across: Basis<'a>,
}

impl<'a> Net<'a> {
    /// `None` unless it is clamped, as only then do its control points show a seam.
    pub fn new(surface: &'a NurbsSurface, axis: usize) -> Option<Self> {
        let [along, across] = [1 - axis, axis].map(|k| Basis { degree: surface.degree()[k], knots: surface.knots(k) });
        (along.is_clamped() && across.is_clamped()).then_some(Self { surface, axis, along, across })
    }

    pub fn point(&self, column: usize, row: usize) -> ([f64; 3], f64) {
        let index = if self.axis == 0 { row * self.along.count() + column } else { column * self.across.count() + row };
        (self.surface.control_points()[index], self.surface.weights().map_or(1.0, |weights| weights[index]))
    }

    pub fn control(&self, column: usize, row: usize) -> Control {
        let (position, weight) = self.point(column, row);
        let [x, y, z] = scale(exact(position), Interval::point(weight));
        Control([x, y, z, Interval::point(weight)])
    }

    pub fn parameters(&self, along: f64, across: f64) -> [f64; 2] {
        if self.axis == 0 { [across, along] } else { [along, across] }
    }

    pub fn domain_along(&self) -> [f64; 2] {
        self.surface.domain()[1 - self.axis]
    }

    pub fn is_closed_along(&self) -> bool {
        (0..self.across.count()).all(|row| self.point(0, row) == self.point(self.along.count() - 1, row))
    }

    pub fn is_closed_across(&self) -> bool {
        (0..self.along.count()).all(|column| self.point(column, 0) == self.point(column, self.across.count() - 1))
    }
}
