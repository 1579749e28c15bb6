//! One proved step.

use certisect_interval::Interval;

/// One step: the solutions exist and are unique from [`Step::start`] to [`Step::end`], and are enclosed throughout.
///
/// Polynomials are in the fraction of the step, `θ = (t − start)/(end − start)`, from 0 to 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub(crate) start: f64,
    pub(crate) end: f64,
    /// The state variables. Parameters and time follow them in the vectors below.
    pub(crate) dimension: usize,
    pub(crate) order: usize,
    /// A row of `order + 1` for each variable.
    pub(crate) coefficients: Vec<Interval>,
    pub(crate) enclosure: Vec<Interval>,
    pub(crate) end_state: Vec<Interval>,
}

impl Step {
    pub(crate) fn new(dimension: usize, variable_count: usize, order: usize) -> Self {
        let vector = vec![Interval::ENTIRE; variable_count];
        let coefficients = vec![Interval::ENTIRE; variable_count * (order + 1)];
        Self { start: 0.0, end: 0.0, dimension, order, coefficients, enclosure: vector.clone(), end_state: vector }
    }

    /// The time at which the step begins.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The time at which it ends, which is earlier when integrating backward.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// A box that holds every solution throughout the step.
    pub fn enclosure(&self) -> &[Interval] {
        &self.enclosure[..self.dimension]
    }

    /// A box that holds every solution at the end of the step.
    pub fn end_state(&self) -> &[Interval] {
        &self.end_state[..self.dimension]
    }

    /// The interval Taylor coefficients `a` of a variable, lowest first.
    ///
    /// Each solution is `Σ a[k] θ^k` for fixed numbers in these intervals, except that the last,
    /// which is the Lagrange remainder, may vary with `θ`.
    ///
    /// # Panics
    ///
    /// If there is no such variable.
    pub fn coefficients(&self, variable: usize) -> &[Interval] {
        &self.coefficients[variable * (self.order + 1)..][..=self.order]
    }

    /// A polynomial in `θ`, lowest coefficient first, and an interval that holds the variable minus
    /// the polynomial, for every solution and throughout the step.
    ///
    /// # Panics
    ///
    /// If there is no such variable.
    pub fn polynomial(&self, variable: usize) -> (Vec<f64>, Interval) {
        let coefficients = self.coefficients(variable);
        let deviation = |a: Interval| a - a.mid();
        let varying = coefficients[1..].iter().rev().fold(Interval::ZERO, |sum, &a| sum + deviation(a));
        (coefficients.iter().map(|a| a.mid()).collect(), varying + deviation(coefficients[0]))
    }

    /// Encloses the state at those of the `times` that lie in the step. It is empty if none does.
    pub fn enclose(&self, times: Interval) -> Vec<Interval> {
        let mut state = vec![Interval::EMPTY; self.dimension];
        self.enclose_into(times, &mut state);
        state
    }

    pub(crate) fn enclose_into(&self, times: Interval, state: &mut [Interval]) {
        let times = times.intersection(between(self.start, self.end));
        let fractions = ((times - self.start) / self.length()).intersection(Interval::new(0.0, 1.0));
        let middle = fractions.mid();
        let last_power = fractions.powi(self.order as i32);
        for (i, value) in state.iter_mut().enumerate() {
            let (terms, remainder) = self.coefficients(i).split_at(self.order);
            let (mut plain, mut slope, mut at_middle) = (Interval::ZERO, Interval::ZERO, Interval::ZERO);
            for &term in terms.iter().rev() {
                slope = slope * fractions + plain;
                plain = plain * fractions + term;
                at_middle = at_middle * middle + term;
            }
            let polynomial = plain.intersection(at_middle + slope * (fractions - middle));
            *value = (polynomial + remainder[0] * last_power).intersection(self.enclosure[i]);
        }
    }

    /// `end − start`, which need not be a float.
    pub(crate) fn length(&self) -> Interval {
        Interval::point(self.end) - self.start
    }
}

pub(crate) fn between(a: f64, b: f64) -> Interval {
    Interval::new(a.min(b), a.max(b))
}
