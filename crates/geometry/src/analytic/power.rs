//! One span of a NURBS shape as polynomials in variables centred on the span.

use super::shifted;
use certisect_expr::Expr;
use certisect_interval::Interval;
use std::array::from_fn;

/// The span `origin + numerators(s) / denominator(s)`, where `s = (parameters − centre)·scale` is within about ±1.
#[derive(Clone, Debug)]
pub struct PowerPatch {
    pub(super) centre: [f64; 2],
    /// Powers of two.
    pub(super) scale: [f64; 2],
    pub(super) origin: [f64; 3],
    pub(super) numerators: [Grid; 3],
    pub(super) denominator: Option<Grid>,
}

/// Enclosures of a map over a box of parameters.
#[derive(Clone, Copy, Debug)]
pub struct Jet {
    /// The value at the midpoint of the box.
    pub at_centre: [Interval; 3],
    /// Every value.
    pub range: [Interval; 3],
    /// Every derivative, by parameter and then coordinate. They are unbounded unless the map is smooth on the box.
    pub slopes: [[Interval; 3]; 2],
}

impl PowerPatch {
    /// The coordinates by Horner's rule, in the shape's own parameters.
    pub fn expressions(&self) -> [Expr; 3] {
        let variables = self.variables();
        let reciprocal = self.denominator.as_ref().map(|denominator| 1.0 / denominator.horner(&variables));
        from_fn(|k| match (&self.numerators[k], &reciprocal) {
            (numerator, _) if numerator.is_zero() => Expr::constant(self.origin[k]),
            (numerator, Some(reciprocal)) => shifted(numerator.horner(&variables) * reciprocal, self.origin[k]),
            (numerator, None) => shifted(numerator.horner(&variables), self.origin[k]),
        })
    }

    /// Encloses the span over a box. Expanding about the box's midpoint keeps the bounds tight also where a
    /// derivative vanishes.
    pub fn jet(&self, cell: [Interval; 2]) -> Jet {
        let centre: [Interval; 2] = from_fn(|a| (Interval::point(cell[a].mid()) - self.centre[a]) * self.scale[a]);
        let reach: [Interval; 2] = from_fn(|a| Interval::point(((cell[a] - cell[a].mid()) * self.scale[a]).mag()));
        let denominator = self.denominator.as_ref().map(|grid| grid.recentred(centre));
        let weight = denominator.as_ref().map(|grid| (grid, grid.spread(reach)));
        let entire = [Interval::ENTIRE; 3];
        let mut jet = Jet { at_centre: entire, range: entire, slopes: [entire; 2] };
        for k in 0..3 {
            let mut grid = self.numerators[k].recentred(centre);
            let (local, range, slopes) = match weight {
                None => {
                    let (range, slopes) = grid.spread(reach);
                    (grid.values[0], range, slopes)
                }
                Some((_, (weight, _))) if weight.contains(0.0) => return jet,
                Some((weights, (weight, weight_slopes))) => {
                    // Measured from the midpoint's value, the quotient rule does not cancel.
                    let local = grid.values[0] / weights.values[0];
                    grid.values.iter_mut().zip(&weights.values).for_each(|(value, &w)| *value -= w * local.mid());
                    let (range, slopes) = grid.spread(reach);
                    let moved = range / weight;
                    (local, moved + local.mid(), from_fn(|a| (slopes[a] - moved * weight_slopes[a]) / weight))
                }
            };
            (jet.at_centre[k], jet.range[k]) = (local + self.origin[k], range + self.origin[k]);
            (0..2).for_each(|a| jet.slopes[a][k] = slopes[a] * self.scale[a]);
        }
        jet
    }

    pub(super) fn variables(&self) -> [Expr; 2] {
        from_fn(|a| shifted(Expr::variable(a), -self.centre[a]) * self.scale[a])
    }

    /// The derivative by a centred variable, times the square of the denominator.
    pub(super) fn tangent_numerators(&self, axis: usize) -> [Grid; 3] {
        self.numerators.each_ref().map(|numerator| match &self.denominator {
            None => numerator.derivative(axis),
            Some(weight) => {
                let mut result = numerator.derivative(axis).product(weight);
                let second = numerator.product(&weight.derivative(axis));
                result.values.iter_mut().zip(second.values).for_each(|(value, second)| *value -= second);
                result
            }
        })
    }
}

/// The parts, for the crate that encloses offsets.
#[doc(hidden)]
impl PowerPatch {
    /// The centre and the scale of one variable.
    pub fn variable(&self, axis: usize) -> (f64, f64) {
        (self.centre[axis], self.scale[axis])
    }

    pub fn origin(&self) -> [f64; 3] {
        self.origin
    }

    pub fn degrees(&self) -> [usize; 2] {
        self.numerators[0].sizes.map(|size| size - 1)
    }

    pub fn is_rational(&self) -> bool {
        self.denominator.is_some()
    }

    /// Of the numerators and the denominator. It is zero beyond the degrees, and for a denominator that is not there.
    pub fn coefficient(&self, [row, column]: [usize; 2]) -> [Interval; 4] {
        from_fn(|k| {
            let grid = self.numerators.get(k).or(self.denominator.as_ref());
            let grid = grid.filter(|grid| row < grid.sizes[0] && column < grid.sizes[1]);
            grid.map_or(Interval::ZERO, |grid| grid.values[row * grid.sizes[1] + column])
        })
    }
}

/// The power coefficients of a polynomial in two variables, the second fastest.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    sizes: [usize; 2],
    values: Vec<Interval>,
}

impl Grid {
    pub fn new(sizes: [usize; 2], values: Vec<Interval>) -> Self {
        Self { sizes, values }
    }

    fn is_zero(&self) -> bool {
        self.values.iter().all(|&value| value == Interval::ZERO)
    }

    /// Replaces each line of coefficients along `axis` by `size` others.
    fn map_lines(&self, axis: usize, size: usize, map: impl Fn(&[Interval], &mut [Interval])) -> Self {
        let sizes = from_fn(|a| if a == axis { size } else { self.sizes[a] });
        let mut result = Self { sizes, values: vec![Interval::ZERO; sizes[0] * sizes[1]] };
        let index = |sizes: [usize; 2], k: usize, line: usize| [k * sizes[1] + line, line * sizes[1] + k][axis];
        for line in 0..sizes[1 - axis] {
            let source: Vec<_> = (0..self.sizes[axis]).map(|k| self.values[index(self.sizes, k, line)]).collect();
            let mut image = vec![Interval::ZERO; size];
            map(&source, &mut image);
            image.into_iter().enumerate().for_each(|(k, value)| result.values[index(sizes, k, line)] = value);
        }
        result
    }

    /// From coefficients of the functions `basis` along `axis` to power coefficients.
    pub fn transformed(&self, axis: usize, basis: &[Vec<Interval>]) -> Self {
        if basis.len() == 1 {
            return self.clone();
        }
        self.map_lines(axis, basis.len(), |line, image| {
            for (&value, function) in line.iter().zip(basis) {
                image.iter_mut().zip(function).for_each(|(sum, &coefficient)| *sum += value * coefficient);
            }
        })
    }

    fn derivative(&self, axis: usize) -> Self {
        self.map_lines(axis, (self.sizes[axis] - 1).max(1), |line, image| {
            (1..line.len()).for_each(|k| image[k - 1] = line[k] * k as f64);
        })
    }

    /// The quotient by `s − root`, or by `root − s` if `reversed`. The caller has proved that nothing remains.
    pub fn deflated(&self, axis: usize, root: Interval, reversed: bool) -> Self {
        self.map_lines(axis, (self.sizes[axis] - 1).max(1), |line, image| {
            let mut carried = Interval::ZERO;
            for k in (1..line.len()).rev() {
                carried = carried * root + line[k];
                image[k - 1] = if reversed { -carried } else { carried };
            }
        })
    }

    fn product(&self, other: &Self) -> Self {
        let sizes: [usize; 2] = from_fn(|a| self.sizes[a] + other.sizes[a] - 1);
        let mut values = vec![Interval::ZERO; sizes[0] * sizes[1]];
        let place = |grid: &Self, index: usize| index / grid.sizes[1] * sizes[1] + index % grid.sizes[1];
        for (p, &a) in self.values.iter().enumerate() {
            for (q, &b) in other.values.iter().enumerate() {
                values[place(self, p) + place(other, q)] += a * b;
            }
        }
        Self { sizes, values }
    }

    pub fn horner(&self, [u, v]: &[Expr; 2]) -> Expr {
        let step = |sum: Option<Expr>, term: Option<Expr>, variable: &Expr| match (sum.map(|sum| sum * variable), term)
        {
            (Some(sum), Some(term)) => Some(sum + term),
            (sum, term) => sum.or(term),
        };
        let term = |&value: &Interval| (value != Interval::ZERO).then(|| Expr::enclosed(value));
        let rows =
            self.values.chunks(self.sizes[1]).map(|row| row.iter().map(term).rfold(None, |sum, c| step(sum, c, v)));
        rows.rfold(None, |sum, row| step(sum, row, u)).unwrap_or_else(|| Expr::constant(0.0))
    }

    /// The same polynomial in powers of `s − centre`.
    fn recentred(&self, centre: [Interval; 2]) -> Self {
        let ([rows, columns], mut values) = (self.sizes, self.values.clone());
        for pass in 0..rows - 1 {
            for index in (pass * columns..(rows - 1) * columns).rev() {
                let carried = values[index + columns] * centre[0];
                values[index] += carried;
            }
        }
        for row in values.chunks_mut(columns) {
            for pass in 0..columns - 1 {
                for k in (pass..columns - 1).rev() {
                    let carried = row[k + 1] * centre[1];
                    row[k] += carried;
                }
            }
        }
        Self { sizes: self.sizes, values }
    }

    /// The ranges of the polynomial and of its two derivatives within `reach` of zero.
    fn spread(&self, reach: [Interval; 2]) -> (Interval, [Interval; 2]) {
        let [u, v] = reach.map(|r| r.hull(-r));
        let zero = Interval::ZERO;
        if u == zero && v == zero {
            let slope = |axis: usize, index: usize| if self.sizes[axis] > 1 { self.values[index] } else { zero };
            return (self.values[0], [slope(0, self.sizes[1]), slope(1, 1)]);
        }
        let (mut range, mut slopes) = (zero, [zero; 2]);
        for row in self.values.chunks(self.sizes[1]).rev() {
            let (value, slope) =
                row.iter().rfold((zero, zero), |(value, slope), &c| (value * v + c, slope * v + value));
            slopes = [slopes[0] * u + range, slopes[1] * u + slope];
            range = range * u + value;
        }
        (range, slopes)
    }
}
