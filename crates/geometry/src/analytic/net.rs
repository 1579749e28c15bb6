//! Control nets: from B-splines to polynomials, one span at a time.

use super::Join;
use super::elementary::binary;
use super::power::{Grid, PowerPatch};
use crate::{NurbsCurve, NurbsSurface};
use certisect_bernstein::blossom::cox_de_boor;
use certisect_expr::Expr;
use certisect_interval::Interval;
use std::array::from_fn;

/// A NURBS surface, or a NURBS curve as a surface of degree zero in v.
pub(super) struct Net<'a> {
    degree: [usize; 2],
    knots: [&'a [f64]; 2],
    counts: [usize; 2],
    points: &'a [[f64; 3]],
    weights: Option<&'a [f64]>,
}

impl<'a> Net<'a> {
    pub fn of_surface(surface: &'a NurbsSurface) -> Self {
        let (points, weights) = (surface.control_points(), surface.weights());
        Self {
            degree: surface.degree(),
            knots: from_fn(|a| surface.knots(a)),
            counts: surface.counts(),
            points,
            weights,
        }
    }

    pub fn of_curve(curve: &'a NurbsCurve) -> Self {
        let (points, weights) = (curve.control_points(), curve.weights());
        let knots = [curve.knots(), &[0.0, 1.0]];
        Self { degree: [curve.degree(), 0], knots, counts: [points.len(), 1], points, weights }
    }

    /// The first control point of the span that starts at `start`.
    fn corner(&self, start: [f64; 2]) -> [usize; 2] {
        from_fn(|a| self.knots[a].partition_point(|&knot| knot <= start[a]) - 1 - self.degree[a])
    }

    /// The indices of the span's control points, v fastest.
    fn indices(&self, [i, j]: [usize; 2]) -> impl Iterator<Item = usize> + Clone {
        (i..=i + self.degree[0]).flat_map(move |i| (j..=j + self.degree[1]).map(move |j| i * self.counts[1] + j))
    }

    /// The index of control point `along` of `axis`, on line `across` of the other axis.
    fn index(&self, axis: usize, along: usize, across: usize) -> usize {
        if axis == 0 { along * self.counts[1] + across } else { across * self.counts[1] + along }
    }

    pub fn bounds(&self, start: [f64; 2]) -> [Interval; 3] {
        let points = self.indices(self.corner(start)).map(|index| self.points[index]);
        points.fold([Interval::EMPTY; 3], |hull, point| from_fn(|k| hull[k].hull(Interval::point(point[k]))))
    }

    pub fn patch(&self, start: [f64; 2]) -> PowerPatch {
        let corner = self.corner(start);
        let ends: [[f64; 2]; 2] = from_fn(|a| from_fn(|end| self.knots[a][corner[a] + self.degree[a] + end]));
        let centre = ends.map(|[lo, hi]| 0.5 * lo + 0.5 * hi);
        let scale = ends.map(|[lo, hi]| binary(2.0 / (hi - lo)));
        let bases: [_; 2] = from_fn(|a| {
            let scaled = |knot: f64| (Interval::point(knot) - centre[a]) * scale[a];
            basis(self.knots[a], self.degree[a], corner[a] + self.degree[a], scaled)
        });
        let origin = self.bounds(start).map(|side| side.mid());
        let indices = self.indices(corner);
        let first = corner[0] * self.counts[1] + corner[1];
        let weights = self.weights.filter(|weights| indices.clone().any(|index| weights[index] != weights[first]));
        let convert = |value: &dyn Fn(usize) -> Interval| {
            let values = indices.clone().map(|index| weights.map_or(value(index), |w| value(index) * w[index]));
            Grid::new(self.degree.map(|d| d + 1), values.collect()).transformed(0, &bases[0]).transformed(1, &bases[1])
        };
        let numerators = from_fn(|k| convert(&|index| Interval::point(self.points[index][k]) - origin[k]));
        PowerPatch { centre, scale, origin, numerators, denominator: weights.map(|_| convert(&|_| Interval::ONE)) }
    }

    /// A positive multiple of the derivative by `axis` inside the span, with the zeros divided out that coincident
    /// control points put on its edges.
    pub fn tangent(&self, start: [f64; 2], axis: usize) -> [Expr; 3] {
        match self.tangent_polynomial(start, axis) {
            // The quotient rule shares its terms with the position, and has half the degree.
            (_, true) => self.patch(start).expressions().map(|coordinate| coordinate.derivative(axis)),
            (tangent, false) => tangent.expressions(),
        }
    }

    /// The same as a polynomial, and whether it is just the numerator of the quotient rule.
    pub fn tangent_polynomial(&self, start: [f64; 2], axis: usize) -> (PowerPatch, bool) {
        let (patch, corner) = (self.patch(start), self.corner(start));
        let mut tangent = patch.tangent_numerators(axis);
        let mut deflated = false;
        for (edge_axis, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let knot = self.knots[edge_axis][corner[edge_axis] + self.degree[edge_axis] + end];
            let root = (Interval::point(knot) - patch.centre[edge_axis]) * patch.scale[edge_axis];
            for _ in 0..self.vanishing_order(corner, edge_axis, end, axis, patch.denominator.is_some()) {
                tangent = tangent.map(|grid| grid.deflated(edge_axis, root, end == 1));
                deflated = true;
            }
        }
        let is_plain_quotient = !deflated && patch.denominator.is_some();
        (PowerPatch { origin: [0.0; 3], numerators: tangent, denominator: None, ..patch }, is_plain_quotient)
    }

    /// The proved order of the zero that the derivative by `by` has on the edge `end` of `axis`.
    fn vanishing_order(&self, corner: [usize; 2], axis: usize, end: usize, by: usize, rational: bool) -> usize {
        let (degree, other) = (self.degree[axis], 1 - axis);
        if degree == 0 {
            return 0;
        }
        let knots = &self.knots[axis][corner[axis] + 1..][..2 * degree];
        // Counted from the edge, basis function k vanishes there to order k − `overhang`.
        let overhang = knots[end * degree..][..degree].iter().filter(|&&knot| knot != knots[degree - 1 + end]).count();
        let point = |row: usize, line: usize| {
            self.points
                [self.index(axis, corner[axis] + if end == 0 { row } else { degree - row }, corner[other] + line)]
        };
        let rows_equal_to = |reference: &dyn Fn(usize) -> [f64; 3]| {
            (0..=degree)
                .take_while(|&row| (0..=self.degree[other]).all(|line| point(row, line) == reference(line)))
                .count()
        };
        let collapsed = rows_equal_to(&|_| point(0, 0));
        let repeated = if rational { collapsed } else { rows_equal_to(&|line| point(0, line)) };
        if by == axis { repeated.saturating_sub(overhang + 1) } else { collapsed.saturating_sub(overhang) }
    }

    /// How the net, under `offsets` offsets, continues across `knot`.
    pub fn join(&self, axis: usize, knot: f64, offsets: usize) -> Join {
        let (degree, knots, count) = (self.degree[axis], self.knots[axis], self.counts[axis]);
        let lines = 0..self.counts[1 - axis];
        let same = |a: usize, b: usize, weights_matter: bool| {
            lines.clone().map(|line| (self.index(axis, a, line), self.index(axis, b, line))).all(|(a, b)| {
                self.points[a] == self.points[b] && self.weights.is_none_or(|w| !weights_matter || w[a] == w[b])
            })
        };
        let (first, past) = (knots.partition_point(|&k| k < knot), knots.partition_point(|&k| k <= knot));
        let continuous = if knot == knots[degree] || knot == knots[count] {
            let steps = |at: usize| (at + 1 - degree..at + degree).map(move |i| Interval::point(knots[i]) - knots[at]);
            let filled = knots[degree] < knots[degree + 1] && knots[count - 1] < knots[count];
            let clamped = knots[1] == knots[degree] && knots[count] == knots[count + degree - 1];
            let repeats = steps(degree).zip(steps(count)).all(|(a, b)| a == b && a.width() == 0.0);
            let wraps = || repeats && (0..degree).all(|i| same(i, count - degree + i, true));
            offsets == 0 && filled && if clamped { same(0, count - 1, lines.len() > 1) } else { wraps() }
        } else if offsets == 0 {
            past - first <= degree || same(first - 1, past - 1 - degree, lines.len() > 1)
        } else {
            // Where control points repeat, the derivative may vanish and its direction jump.
            let distinct = |i: usize, line: usize| {
                self.points[self.index(axis, i, line)] != self.points[self.index(axis, i + 1, line)]
            };
            past - first + offsets <= degree
                && (first - 1 - degree..past - 1).all(|i| lines.clone().all(|line| distinct(i, line)))
        };
        if continuous { Join::Continuous } else { Join::Open }
    }
}

/// The power coefficients of the B-splines on a span, in the variable that `scaled` maps the knots to.
fn basis(knots: &[f64], degree: usize, span: usize, scaled: impl Fn(f64) -> Interval) -> Vec<Vec<Interval>> {
    let mut functions = vec![vec![Interval::ZERO; degree + 1]; degree + 1];
    functions[0][0] = Interval::ONE;
    cox_de_boor(knots, degree, span, |order, i, range| {
        let [lo, hi] = range.map(&scaled);
        for k in (0..order).rev() {
            let share = functions[i][k] / (hi - lo);
            functions[i][k] = share * hi;
            functions[i][k + 1] -= share;
            functions[i + 1][k] -= share * lo;
            functions[i + 1][k + 1] += share;
        }
    });
    functions
}
