//! Taylor coefficients of solutions, and their Jacobians by the initial value.
//!
//! Time is measured in a `unit` near the step size, so coefficient `k` is `unit^k y⁽ᵏ⁾/k!`. That keeps
//! high orders in the range of `f64`, whatever the time scale.

use certisect_expr::{Scalar, Series};
use certisect_interval::Interval;

use crate::Field;
use crate::jet::{Jet, LANES};
use crate::matrix::Matrix;

/// The factors `unit/(k + 1)` that integrate a series.
#[derive(Clone, Debug)]
pub(crate) struct Clock {
    /// A power of two, negative to go back in time.
    unit: f64,
    factors: Vec<Interval>,
}

impl Clock {
    pub fn new(order: usize) -> Self {
        let mut clock = Self { unit: 0.0, factors: vec![Interval::ZERO; order] };
        clock.adapt(1.0);
        clock
    }

    pub fn unit(&self) -> f64 {
        self.unit
    }

    /// Takes as the unit the power of two next below a signed step size.
    pub fn adapt(&mut self, step: f64) {
        const MANTISSA: u64 = (1 << 52) - 1;
        let unit = f64::from_bits(step.to_bits() & !MANTISSA);
        if unit != self.unit {
            self.unit = unit;
            (1..).zip(&mut self.factors).for_each(|(k, factor)| *factor = Interval::point(unit) / f64::from(k));
        }
    }
}

/// Solves `y' = f(y)` in power series, for one row of `stride` coefficients a variable.
/// False if the field is not proved smooth at the initial value.
fn solve<T: Scalar + Copy>(
    series: &mut Series<T>,
    rows: &mut [T],
    stride: usize,
    clock: &Clock,
    enclosure: impl Fn(&T) -> Interval,
) -> bool {
    series.clear();
    for k in 0..stride - 1 {
        series.push(|i| rows[i * stride + k]);
        if k == 0 && !series.is_smooth(&enclosure) {
            return false;
        }
        for (i, row) in rows.chunks_exact_mut(stride).enumerate() {
            row[k + 1] = series.output(i)[k].scale(clock.factors[k]);
        }
    }
    true
}

/// The coefficients of all the solutions through a box.
#[derive(Clone, Debug)]
pub(crate) struct Expansion {
    series: Series<Interval>,
    rows: Vec<Interval>,
    stride: usize,
}

impl Expansion {
    pub fn new(field: &Field, degree: usize) -> Self {
        let rows = vec![Interval::ZERO; field.variable_count() * (degree + 1)];
        Self { series: Series::new(&field.tape, degree - 1, &Interval::ZERO), rows, stride: degree + 1 }
    }

    #[must_use]
    pub fn expand(&mut self, start: impl Iterator<Item = Interval>, clock: &Clock) -> bool {
        self.rows.iter_mut().step_by(self.stride).zip(start).for_each(|(first, value)| *first = value);
        solve(&mut self.series, &mut self.rows, self.stride, clock, |&value| value)
    }

    pub fn row(&self, variable: usize) -> &[Interval] {
        &self.rows[variable * self.stride..][..self.stride]
    }

    /// `Σ weights[k] coefficient[k]` without the constant term, whose size would swamp the rounding.
    pub fn increment(&self, variable: usize, weights: &[Interval]) -> Interval {
        let terms = self.row(variable).iter().zip(weights).skip(1).rev();
        terms.fold(Interval::ZERO, |sum, (&coefficient, &weight)| sum + coefficient * weight)
    }
}

/// An [`Expansion`] with the derivatives of the coefficients by the initial value.
#[derive(Clone, Debug)]
pub(crate) struct Variation {
    series: Series<Jet>,
    /// A block of rows for every [`LANES`] columns of the Jacobian.
    rows: Vec<Jet>,
    stride: usize,
    size: usize,
}

impl Variation {
    pub fn new(field: &Field, degree: usize) -> Self {
        let (size, zero) = (field.variable_count(), Jet::variable(Interval::ZERO, LANES));
        let rows = vec![zero; size.div_ceil(LANES) * size * (degree + 1)];
        Self { series: Series::new(&field.tape, degree - 1, &zero), rows, stride: degree + 1, size }
    }

    #[must_use]
    pub fn expand(&mut self, start: impl Fn(usize) -> Interval, clock: &Clock) -> bool {
        self.rows.chunks_exact_mut(self.size * self.stride).enumerate().all(|(block, rows)| {
            for i in 0..self.size {
                rows[i * self.stride] = Jet::variable(start(i), i.wrapping_sub(block * LANES));
            }
            solve(&mut self.series, rows, self.stride, clock, |jet| jet.value)
        })
    }

    pub fn row(&self, variable: usize) -> impl Iterator<Item = Interval> {
        self.rows[variable * self.stride..][..self.stride].iter().map(|jet| jet.value)
    }

    /// The Jacobian of `Σ weights[k] coefficient[k]`.
    pub fn jacobian(&self, weights: &[Interval], jacobian: &mut Matrix<Interval>) {
        for (index, row) in self.rows.chunks_exact(self.stride).enumerate() {
            let (block, i) = (index / self.size, index % self.size);
            for (j, slope) in (block * LANES..self.size).zip(Jet::weighted_slopes(row, weights)) {
                jacobian[[i, j]] = slope;
            }
        }
    }
}
