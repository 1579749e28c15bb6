//! The Hermite–Obreschkoff corrector (see `docs/proofs/ode-validated.md`).

use certisect_interval::Interval;

use crate::expansion::{Clock, Expansion, Variation};
use crate::matrix::Matrix;
use crate::set::Motion;
use crate::{Field, Step};

/// What is known at the start of a step.
pub(crate) struct Start<'a> {
    pub at_centre: &'a Expansion,
    pub over_set: &'a Variation,
    /// Powers of the step's length in the clock's unit.
    pub powers: &'a [Interval],
    pub clock: &'a Clock,
}

/// One side of the formula: `Σ ratios[k] hᵏ y⁽ᵏ⁾/k!`.
#[derive(Clone, Debug)]
struct Side {
    ratios: Vec<Interval>,
    weights: Vec<Interval>,
    jacobian: Matrix<Interval>,
}

impl Side {
    fn new(degree: usize, total_degree: usize, sign: f64, size: usize) -> Self {
        let mut ratios = vec![Interval::ONE];
        for k in 0..degree {
            ratios.push(ratios[k] * (sign * (degree - k) as f64) / (total_degree - k) as f64);
        }
        Self { weights: ratios.clone(), ratios, jacobian: Matrix::filled(size, Interval::ZERO) }
    }

    fn evaluate(&mut self, variation: &Variation, powers: &[Interval]) {
        (0..self.ratios.len()).for_each(|k| self.weights[k] = self.ratios[k] * powers[k]);
        variation.jacobian(&self.weights, &mut self.jacobian);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Corrector {
    before: Side,
    after: Side,
    guess: Vec<f64>,
    at_guess: Expansion,
    over_prediction: Variation,
    midpoints: Matrix<f64>,
    preconditioner: Matrix<f64>,
    residual: Vec<Interval>,
}

impl Corrector {
    pub fn new(field: &Field, order: usize) -> Self {
        let (size, total_degree) = (field.variable_count(), order - 1);
        let (p, q) = (total_degree - total_degree / 2, total_degree / 2);
        Self {
            before: Side::new(p, total_degree, 1.0, size),
            after: Side::new(q, total_degree, -1.0, size),
            guess: vec![0.0; size],
            at_guess: Expansion::new(field, q),
            over_prediction: Variation::new(field, q),
            midpoints: Matrix::filled(size, 0.0),
            preconditioner: Matrix::filled(size, 0.0),
            residual: vec![Interval::ZERO; size],
        }
    }

    /// The formula's error as a multiple of the Taylor remainder: `(−1)^q p! q!/(p + q)!`.
    pub fn error_ratio(&self) -> Interval {
        self.after.ratios[self.after.ratios.len() - 1]
    }

    /// Replaces the shift and slope of a predicted motion, unless the prediction is unusable.
    pub fn correct(&mut self, start: &Start, step: &Step, motion: &mut Motion) {
        let size = self.guess.len();
        (0..size).for_each(|i| self.guess[i] = motion.bounds[i].mid());
        if !self.at_guess.expand(self.guess.iter().map(|&y| Interval::point(y)), start.clock)
            || !self.over_prediction.expand(|i| motion.bounds[i], start.clock)
        {
            return;
        }
        self.before.evaluate(start.over_set, start.powers);
        self.after.evaluate(&self.over_prediction, start.powers);
        self.midpoints.assign(|i, j| self.after.jacobian[[i, j]].mid());
        self.preconditioner.assign_inverse(&mut self.midpoints);

        let travel = |i: usize| self.at_guess.row(i)[0] - start.at_centre.row(i)[0];
        for i in 0..size {
            let increments =
                start.at_centre.increment(i, &self.before.weights) - self.at_guess.increment(i, &self.after.weights);
            self.residual[i] = increments - travel(i) + self.error_ratio() * step.coefficients(i)[step.order];
        }
        for i in 0..size {
            let mut correction = self.preconditioner.row_times(i, |j| self.residual[j]);
            for j in 0..size {
                let defect = self.preconditioner.row_times(i, |k| self.after.jacobian[[k, j]]) - f64::from(i == j);
                correction -= defect * (motion.bounds[j] - self.guess[j]);
            }
            motion.shift[i] = travel(i) + correction;
        }
        motion.slope.assign_product(&self.preconditioner, &self.before.jacobian);
    }
}
