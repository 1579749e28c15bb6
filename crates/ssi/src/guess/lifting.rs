//! Guesses the lifts of a chart, by Newton's method on series.

use std::array::from_fn;

use certisect_interval::counted::V4;
use certisect_space::{Aabb, Region};
use certisect_taylor::Bivariate;

use crate::proof::system::compose::{Composition, Station};
use crate::proof::system::{Jet, Piece, System};
use crate::steer;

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

/// The chart's region: the free square, and room for lifts of the given `spans` and for what it must hold.
pub(crate) fn room(system: &System, request: &Request, centre: V4, spans: V4, jet: &Jet) -> Region {
    let held = (request.holding.hi - centre).max(centre - request.holding.lo);
    let speeds = V4::from_fn(|k| jet.columns[k].length());
    let typical =
        request.dependent.iter().filter(|&&k| k < system.active).map(|&k| spans[k] * speeds[k]).fold(0.0, f64::max);
    let mut radius = V4::from_fn(|k| match k < system.active {
        true => spans[k]
            .max(held[k] * steer::ROOM)
            .max((steer::LIFT_ASPECT * typical / speeds[k]).min(steer::LIFT_SHARE * system.axes[k].width()))
            .max(steer::THINNEST_CHART * system.fuzz[k]),
        false => steer::ROOM,
    });
    for (k, axis) in free_axes(request.dependent).into_iter().enumerate() {
        radius[axis] = request.radius[k];
        if system.active == 3 {
            radius[request.dependent[0]] = radius[request.dependent[0]].max(steer::LIFT_ASPECT * request.radius[k]);
        }
    }
    Region { centre, radius }
}

/// What a chart is asked to cover.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub piece: Piece,
    pub dependent: [usize; 2],
    /// The dependent lanes are a guess.
    pub centre: V4,
    /// Of the two free unknowns.
    pub radius: [f64; 2],
    /// The dependent unknowns must be unique throughout this box.
    pub holding: Aabb,
    pub order: usize,
}

pub(crate) fn free_axes(dependent: [usize; 2]) -> [usize; 2] {
    let mut free = (0..4).filter(|axis| !dependent.contains(axis));
    from_fn(|_| free.next().unwrap_or(0))
}
