//! Damped Newton iteration in floating point.

use crate::System;
use crate::error::Error;
use crate::matrix::Inverter;
use crate::system::check_problem;

/// A step is halved at most this often before the iteration counts as stalled.
const MAX_HALVINGS: i32 = 30;

/// Damped Newton iteration. It proves nothing; pass its result to [`Prover::certify`](crate::Prover::certify).
///
/// A step is halved until the Newton correction from its end, with the old Jacobian, is shorter than
/// the one from its start. That test does not depend on how the equations are scaled. With more
/// equations than unknowns the result is a least-squares point, which need not be a root; with fewer,
/// it is a root near the start.
#[derive(Clone, Debug)]
pub struct Newton {
    tolerance: f64,
    max_iterations: usize,
    inverter: Inverter,
    inverse: Vec<f64>,
    storage: Vec<f64>,
}

impl Default for Newton {
    fn default() -> Self {
        Self::new()
    }
}

impl Newton {
    /// An iteration with the default settings. Keep it to solve many systems without allocating.
    pub fn new() -> Self {
        let (inverter, inverse, storage) = Default::default();
        Self { tolerance: 1e-10, max_iterations: 100, inverter, inverse, storage }
    }

    /// Stops after a step that moves no unknown `x` by more than `tolerance * max(|x|, 1)`. The default is 1e-10.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The most steps to take. The default is 100.
    #[must_use]
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// Moves `point` to an approximate root, and returns the number of steps.
    ///
    /// # Errors
    ///
    /// If the problem is malformed, or the iteration does not converge; `point` is then the last iterate.
    pub fn solve(&mut self, system: &mut (impl System + ?Sized), point: &mut [f64]) -> Result<usize, Error> {
        check_problem(system, point.len(), self.tolerance)?;
        let (m, n) = (system.equations(), system.unknowns());
        self.storage.resize(m + m * n + 2 * n, 0.0);
        let (values, rest) = self.storage.split_at_mut(m);
        let (jacobian, rest) = rest.split_at_mut(m * n);
        let (step, trial) = rest.split_at_mut(n);

        system.linearize(point, values, jacobian);
        let mut iterations = 0;
        loop {
            let residual = norm(values.iter().copied());
            let failure = Err(Error::NoConvergence { iterations, residual });
            if residual == 0.0 {
                return Ok(iterations);
            }
            if iterations == self.max_iterations || !self.inverter.invert(jacobian, m, n, &mut self.inverse) {
                return failure;
            }
            iterations += 1;
            step.iter_mut().zip(correction(&self.inverse, values)).for_each(|(step, change)| *step = change);
            if step.iter().zip(&*point).all(|(step, x)| step.abs() <= self.tolerance * x.abs().max(1.0)) {
                point.iter_mut().zip(&*step).for_each(|(x, step)| *x += step);
                return Ok(iterations);
            }
            let length = norm(step.iter().copied());
            let improved = (0..=MAX_HALVINGS).map(|halvings| 0.5f64.powi(halvings)).any(|damping| {
                (0..n).for_each(|i| trial[i] = point[i] + damping * step[i]);
                system.linearize(trial, values, jacobian);
                norm(correction(&self.inverse, values)) < (1.0 - damping / 4.0) * length
            });
            if !improved {
                return failure;
            }
            point.copy_from_slice(trial);
        }
    }
}

fn correction(inverse: &[f64], values: &[f64]) -> impl Iterator<Item = f64> {
    inverse.chunks(values.len()).map(move |row| -row.iter().zip(values).map(|(c, f)| c * f).sum::<f64>())
}

fn norm(vector: impl Iterator<Item = f64>) -> f64 {
    vector.fold(0.0, f64::hypot)
}
