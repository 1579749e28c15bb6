//! From a NURBS surface to polynomial pieces, in double-doubles, so that a piece is right to the last place.

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use certisect_bernstein::blossom::cox_de_boor;
use certisect_geometry::NurbsSurface;
use multiversion::multiversion;

use crate::axis::Axis;
use crate::cones;
use crate::polynomial::{PolynomialPatch, Variable};
use certisect_interval::counted::{Double, V4, up};
use certisect_space::Aabb;

/// The power basis loses about half a bit for each degree, so spans of higher degree are cut into several pieces.
const DEGREES_PER_PIECE: usize = 10;

/// The B-splines that are non-zero on one piece.
#[derive(Debug)]
struct Basis {
    variable: Variable,
    /// Row `i` holds the powers of the `i`-th B-spline.
    matrix: Vec<Double>,
    /// Bounds the sum of the rows' norms, and of every intermediate sum.
    growth: f64,
}

/// One parameter of some pieces of the surface.
#[derive(Debug)]
pub(crate) struct Direction {
    pub axis: Axis,
    /// The knot span of each piece.
    spans: Vec<usize>,
    bases: Vec<OnceLock<Basis>>,
}

impl Direction {
    pub fn new(surface: &NurbsSurface, direction: usize) -> Self {
        let (knots, degree) = (surface.knots(direction), surface.degree()[direction]);
        let cuts = degree.div_ceil(DEGREES_PER_PIECE).max(1);
        let (mut breaks, mut spans) = (vec![knots[degree]], Vec::new());
        for span in degree..surface.counts()[direction] {
            let (lo, hi) = (knots[span], knots[span + 1]);
            for cut in 1..=cuts {
                let end = if cut == cuts { hi } else { (lo + (hi - lo) * (cut as f64 / cuts as f64)).min(hi) };
                if end > breaks[spans.len()] {
                    breaks.push(end);
                    spans.push(span);
                }
            }
        }
        Self::of_spans(Axis::new(breaks), spans)
    }

    fn of_spans(axis: Axis, spans: Vec<usize>) -> Self {
        Self { axis, bases: spans.iter().map(|_| OnceLock::new()).collect(), spans }
    }

    pub fn part(&self, pieces: &Range<usize>) -> Self {
        Self::of_spans(self.axis.part(pieces), self.spans[pieces.clone()].to_vec())
    }
}

/// A block of pieces of a NURBS surface.
#[derive(Debug)]
pub(crate) struct Spline {
    surface: NurbsSurface,
    pub directions: [Direction; 2],
}

impl Spline {
    pub fn new(surface: NurbsSurface) -> Self {
        Self { directions: [0, 1].map(|k| Direction::new(&surface, k)), surface }
    }

    pub fn block(&self, pieces: [&Range<usize>; 2]) -> Self {
        Self { surface: self.surface.clone(), directions: [0, 1].map(|k| self.directions[k].part(pieces[k])) }
    }

    /// The rows (0) or columns (1) of the net that shape a piece.
    fn support(&self, direction: usize, piece: usize) -> RangeInclusive<usize> {
        let span = self.directions[direction].spans[piece];
        span - self.surface.degree()[direction]..=span
    }

    fn indices(&self, [row, column]: [usize; 2]) -> impl Iterator<Item = usize> + Clone {
        let (stride, columns) = (self.surface.counts()[1], self.support(1, column));
        self.support(0, row).flat_map(move |i| columns.clone().map(move |j| i * stride + j))
    }

    /// A piece lies in the hull of its control points, because the weights are positive.
    pub fn bounds(&self, piece: [usize; 2]) -> Aabb {
        Aabb::of_points(self.indices(piece).map(|index| V4::spatial(self.surface.control_points()[index])))
    }

    /// Whether `piece` starts exactly where the one before it ends along `direction`, or the first where the last does.
    ///
    /// That holds at a knot of low multiplicity, and where both edges are the same row of the net.
    pub fn continues(&self, direction: usize, piece: usize) -> bool {
        let (knots, degree, counts) =
            (self.surface.knots(direction), self.surface.degree()[direction], self.surface.counts());
        let spans = &self.directions[direction].spans;
        let (first, last) = (spans[piece], spans[(piece + spans.len() - 1) % spans.len()]);
        if piece > 0 && first - last <= degree {
            return true;
        }
        if degree == 0 || knots[first + 1 - degree] != knots[first] || knots[last + degree] != knots[last + 1] {
            return false;
        }
        let index = |along: usize, across: usize| {
            if direction == 0 { along * counts[1] + across } else { across * counts[1] + along }
        };
        let control = |index: usize| (self.surface.control_points()[index], self.surface.weights().map(|w| w[index]));
        (0..counts[1 - direction]).all(|across| control(index(first - degree, across)) == control(index(last, across)))
    }

    /// Whether the block with these two pieces at its corners is proved to be one-to-one.
    pub fn is_one_to_one(&self, corners: [[usize; 2]; 2]) -> bool {
        let ends = [0, 1].map(|k| [corners[0][k].min(corners[1][k]), corners[0][k].max(corners[1][k])]);
        let is_joined = |k: usize| {
            let spans = &self.directions[k].spans[ends[k][0]..=ends[k][1]];
            spans.windows(2).all(|pair| pair[1] - pair[0] <= self.surface.degree()[k])
        };
        let net = [0, 1].map(|k| *self.support(k, ends[k][0]).start()..=*self.support(k, ends[k][1]).end());
        is_joined(0) && is_joined(1) && cones::are_apart(&self.surface, net)
    }

    fn basis(&self, direction: usize, piece: usize) -> &Basis {
        let own = &self.directions[direction];
        let degree = self.surface.degree()[direction];
        own.bases[piece]
            .get_or_init(|| basis(self.surface.knots(direction), degree, own.spans[piece], own.axis.range(piece)))
    }

    pub fn patch(&self, piece: [usize; 2]) -> PolynomialPatch {
        let point = |index: usize| V4::spatial(self.surface.control_points()[index]);
        let weight = |index: usize| self.surface.weights().map_or(1.0, |weights| weights[index]);
        let heaviest = self.indices(piece).map(weight).fold(0.0, f64::max);
        let rational = self.indices(piece).any(|index| weight(index) != heaviest);
        let unit = f64::from_bits(heaviest.recip().min(f64::MAX).to_bits() & (0x7ff << 52));
        let origin = self.bounds(piece).centre();
        let mut net: Vec<Double> = self.indices(piece).map(|index| Double::sum(point(index), -origin)).collect();
        if rational {
            for (control, index) in net.iter_mut().zip(self.indices(piece)) {
                *control = (*control + Double::new(V4::unit(3))) * Double::new(V4::splat(weight(index) * unit));
            }
        }
        let bases = [self.basis(0, piece[0]), self.basis(1, piece[1])];
        let magnitude = net.iter().fold(V4::ZERO, |largest, control| largest.max(control.hi().abs()));
        let [p, q] = self.surface.degree();
        let operations = (8 * (p + q) + 8) as f64;
        let error = magnitude * up(Double::ERROR * operations * bases[0].growth * bases[1].growth);
        let coefficients = contract(&contract(&net, bases[0], p + 1), bases[1], q + 1);
        PolynomialPatch::new(bases.map(|basis| basis.variable), origin, rational, &coefficients, error)
    }
}

/// The recurrence of Cox and de Boor, on polynomials in the piece's variable.
#[multiversion(targets("x86_64+avx2+fma"))]
fn basis(knots: &[f64], degree: usize, span: usize, range: [f64; 2]) -> Basis {
    let variable = Variable::new(degree.max(1), range);
    let columns = variable.degree + 1;
    let mut matrix = vec![Double::default(); (degree + 1) * columns];
    matrix[0] = Double::new(V4::ONE);
    cox_de_boor(knots, degree, span, |level, i, [start, end]| {
        let width = Double::difference(end, start);
        let constant = Double::difference(variable.centre, start) / width;
        let slope = Double::new(V4::splat(variable.scale.recip())) / width;
        for power in (0..=level).rev() {
            let own = matrix[i * columns + power];
            let lower = if power > 0 { matrix[i * columns + power - 1] } else { Double::default() };
            let rising = own * constant + lower * slope;
            matrix[(i + 1) * columns + power] = matrix[(i + 1) * columns + power] + rising;
            matrix[i * columns + power] = own - rising;
        }
    });
    let step = up(1.0 + 2.0 * variable.limit / variable.scale / (knots[span + 1] - knots[span]));
    Basis { variable, matrix, growth: (0..degree).fold(1.0, |growth, _| growth * step) }
}

/// Applies a basis to the slow index of `net`, which has `count` values, and makes the result the fast index.
#[multiversion(targets("x86_64+avx2+fma"))]
fn contract(net: &[Double], basis: &Basis, count: usize) -> Vec<Double> {
    let (others, powers) = (net.len() / count, basis.variable.degree + 1);
    let mut result = vec![Double::default(); others * powers];
    for (controls, spline) in net.chunks_exact(others).zip(basis.matrix.chunks_exact(powers)) {
        for (sums, &control) in result.chunks_exact_mut(powers).zip(controls) {
            for (sum, &factor) in sums.iter_mut().zip(spline) {
                *sum = *sum + control * factor;
            }
        }
    }
    result
}
