//! The lengths that steer the solver, and what an enclosure suggests. No proof rests on them.

use crate::linear::Factors;
use crate::proof::boxes::{Column, Matrix, Vector, middle};
use crate::proof::system::{Enclosure, Problem};
use certisect_geometry::Settings;
use certisect_solver_newton::Contraction;
use certisect_space::vector::{norm, scale};
use std::array::from_fn;

/// The reach as a share of the tolerance, which leaves most of that to the fit, and at most this share of the model.
const REACH: [f64; 2] = [1.0 / 16.0, 1e-7];
/// The grain as a share of the reach, so that many dropped arcs in a row still leave their neighbours within reach.
const GRAIN: f64 = 1.0 / 128.0;
/// A result that is blurred over more than this share of the model says nothing, and is left unresolved.
const VAGUE: f64 = 1e-3;
/// An equation that changes less than this counts as constant. Its reciprocal could not be squared.
const LEAST_UNIT: f64 = 1e-150;

impl Problem<'_> {
    /// Pieces of an overlap that end this close to each other are joined.
    pub fn reach(&self) -> f64 {
        (REACH[0] * self.settings.tolerance()).min(REACH[1] * self.size()).max(2.0 * self.settings.gap())
    }

    /// Anything shorter is not made part of an overlap, but only covered by it.
    pub fn grain(&self) -> f64 {
        GRAIN * self.reach()
    }
}

/// The length beyond which a place is too large to be reported as one.
pub(crate) fn vague(settings: &Settings) -> f64 {
    VAGUE * settings.extent().size()
}

impl Enclosure {
    /// The factors that bring the equations to model units.
    pub fn weights(&self) -> Column {
        self.units.map(|unit| if unit > LEAST_UNIT { 1.0 / unit } else { 0.0 })
    }

    /// The middle of the Jacobian, in model units.
    pub fn scaled_jacobian(&self) -> Matrix {
        let weights = self.weights();
        from_fn(|i| self.jacobian[i].map(|x| x.mid() * weights[i]))
    }

    /// The distance between the shapes at the centre: an estimate.
    pub fn miss(&self) -> f64 {
        let (weights, values) = (self.weights(), middle(self.at_centre));
        let scaled =
            |i: usize| if weights[i] == 0.0 && values[i] != 0.0 { f64::INFINITY } else { values[i] * weights[i] };
        norm::<4>(from_fn(scaled))
    }

    pub fn factors(&self, columns: &[usize]) -> Factors {
        Factors::new(&self.scaled_jacobian(), self.counts[0], columns)
    }

    /// The factors of all columns, if the system is smooth.
    pub fn all_factors(&self) -> Option<Factors> {
        self.smooth.then(|| self.factors(&[0, 1, 2][..self.counts[1]]))
    }

    /// The pseudo-inverse from `factors`, for the equations as they are.
    pub fn inverse(&self, factors: &Factors, rank: usize) -> Option<[Column; 3]> {
        let weights = self.weights();
        Some(factors.inverse(rank)?.map(|row| from_fn(|i| row[i] * weights[i])))
    }
}

/// Whether an operator with this deviation would still contract if it were `margin` times as large.
pub(crate) fn contracts(deviation: [Vector; 3], margin: f64) -> bool {
    Contraction::new(deviation.map(|row| scale(row, margin))).is_some()
}
