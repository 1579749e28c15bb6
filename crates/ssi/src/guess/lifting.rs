//! Guesses the lifts of a chart, by Newton's method on series.

use std::array::from_fn;

use certisect_interval::counted::V4;
use certisect_taylor::Bivariate;

use crate::proof::system::System;
use crate::proof::system::compose::{Composition, Station};

/// The state of the iteration for the lifts.
pub(crate) struct Lifting<'a> {
    pub system: &'a System<'a>,
    pub station: Station,
    pub dependent: [usize; 2],
    /// The forms that make the two equations which are solved.
    pub duals: [V4; 2],
    pub offsets: [Bivariate; 4],
    pub composition: Composition<12, 16>,
}

impl Lifting<'_> {
    /// Brings the equations up to date. The side without a dependent unknown is composed once, by the caller.
    pub fn evaluate(&mut self, precise: bool) {
        let station = Station { precise, ..self.station };
        let side = if self.system.active == 3 { 0 } else { self.dependent[0] / 2 };
        self.system.compose_position(&station, side, &self.offsets, &mut self.composition);
        self.system.compose_equations(&station, &self.offsets, &mut self.composition);
    }

    /// The first-order part of the solved equations' Jacobian, which is the identity at the centre.
    fn jacobian_trend(&self) -> [[Bivariate; 2]; 2] {
        const STEP: f64 = 1e-3;
        let trends = [(1, 0), (0, 1)].map(|(j, i)| {
            let step = V4::from_fn(|k| self.offsets[k].get(j, i)) * STEP;
            let [ahead, behind] =
                [step, -step].map(|step| self.system.jet_on(self.station.piece, self.station.centre + step, false));
            self.dependent.map(|axis| (ahead.columns[axis] - behind.columns[axis]) * (0.5 / STEP))
        });
        from_fn(|row| {
            from_fn(|column| {
                let mut trend = Bivariate::variable(0, self.duals[row].dot(trends[0][column]), 1);
                trend.set(0, 1, self.duals[row].dot(trends[1][column]));
                trend
            })
        })
    }

    /// Newton's method with a Jacobian that is right to first order, which gets two more orders right in each pass.
    pub fn solve(&mut self, order: usize) {
        let affine = self.system.is_affine_in(self.station.piece, self.dependent);
        let trend = (!affine).then(|| self.jacobian_trend());
        let first = if affine { order } else { 2 + order % 2 };
        for pass in (first..=order).step_by(2) {
            self.dependent.iter().for_each(|&axis| self.offsets[axis].cut_to(pass));
            self.evaluate(pass == order);
            let mut residuals = [Bivariate::constant(0.0, pass), Bivariate::constant(0.0, pass)];
            for (residual, dual) in residuals.iter_mut().zip(self.duals) {
                (0..3).for_each(|k| residual.accumulate(dual[k], &self.composition.equations[k]));
                residual.cut_to(pass);
            }
            for (row, axis) in self.dependent.into_iter().enumerate() {
                self.offsets[axis].accumulate(-1.0, &residuals[row]);
                for (residual, trend) in residuals.iter().zip(trend.iter().flat_map(|trend| &trend[row])) {
                    self.offsets[axis].accumulate(1.0, &residual.times(trend));
                }
            }
        }
    }
}
