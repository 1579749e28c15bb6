//! The reduction of a cell to a gap function of one variable (*The gap function*).

use super::Sealed;
use super::band::preimage;
use super::boxes::{Cell, Column, Vector, hull, meet, symmetric};
use super::cell::Core;
use super::model::{Models, is_known, part, range, weighted};
use super::system::{System, Track};
use crate::steer::{RESOLUTION, TUBE_ROOM};
use certisect_interval::Interval;
use certisect_interval::counted::up;
use certisect_solver_newton::Contraction;
use certisect_solver_newton::krawczyk::{Krawczyk, combine};
use certisect_space::vector::dot;
use certisect_taylor::Univariate;
use std::array::from_fn;

/// Every solution in `cell` lies within `drift` of `path(τ)`, for a τ at which every model of `gap` may be zero.
pub(crate) struct Tube<'a> {
    pub system: System<'a>,
    pub cell: Cell,
    /// Holds the cell and the path; the Jacobian was enclosed over it.
    pub region: Cell,
    /// The unknown that is linear in τ, and has no drift.
    pub lead: usize,
    pub path: Models,
    pub drift: Vector,
    /// The gap function's components, in model units.
    pub gap: Vec<Univariate>,
    /// The position of every solution.
    pub place: Models,
    pub speeds: Vector,
}

impl<'a> Sealed<Track<'a>> {
    /// The tube of a cell about this path, whose `lead` must be a line across the cell. `inverse` is a guess at the
    /// pseudo-inverse for the other unknowns, and `normals` at the combinations of equations that they cannot change.
    pub fn tube(
        self,
        cell: Cell,
        lead: usize,
        inverse: [Column; 3],
        normals: impl Iterator<Item = Column>,
    ) -> Option<Sealed<Tube<'a>>> {
        let Track { system, path, mut place, residual } = self.0;
        let spans = path.tail(2)[lead] == 0.0 && (cell[lead] - path.term(0)[lead]).mag() <= path.term(1)[lead];
        let followers: Vec<usize> = (0..system.problem.unknowns()).filter(|&j| j != lead).collect();
        let mut region = hull(path.range(), cell);
        followers.iter().for_each(|&j| region[j] += symmetric(TUBE_ROOM * region[j].width()));
        let around = Some(system.enclose(region)).filter(|around| around.smooth && spans)?;

        let contraction = Contraction::new(Krawczyk::new(inverse, &around.jacobian, &followers).deviation())?;
        let bound = contraction.amplify(inverse.map(|row| weighted(row, &residual).norm()));
        let drift: Vector = from_fn(|j| if followers.contains(&j) { bound[j] } else { 0.0 });
        let component = |normal: Column| {
            let tilt: Vector = from_fn(|j| combine(normal, around.jacobian.map(|row| row[j])).mag());
            weighted(normal, &residual).widened(dot(tilt, drift))
        };
        let gap: Vec<Univariate> = normals.map(component).collect();
        (0..3).for_each(|k| place.0[k].widen(dot(around.jets[0].gradient(k).map(Interval::mag), drift)));
        let known = gap.iter().chain(&place.0).all(is_known);
        known.then_some(Sealed(Tube { system, cell, region, lead, path, drift, gap, place, speeds: around.speeds }))
    }
}

impl Sealed<Tube<'_>> {
    /// The τ at which a solution may be in the cell, or beyond its walls by their `leeway`.
    pub fn inside(&self, leeway: [[f64; 2]; 3]) -> Vec<[f64; 2]> {
        (0..self.system.problem.unknowns()).fold(vec![[-1.0, 1.0]], |ranges, j| {
            let band = self.cell[j] + symmetric(self.drift[j]) + Interval::new(-leeway[j][0], leeway[j][1]);
            preimage(&self.path.0[j], band, self.drift[j] / 2.0, &ranges)
        })
    }

    /// The parts of `within` on which the gap function may be at most `level`.
    pub fn below(&self, level: f64, within: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
        self.gap.iter().fold(within, |ranges, model| {
            let limit = up(level + model.error());
            preimage(model, symmetric(limit), RESOLUTION * limit, &ranges)
        })
    }

    /// The unknowns of every solution with τ in a range, and a `margin` around them.
    pub fn unknowns(&self, ends @ [from, to]: [f64; 2], margin: Vector) -> Option<Cell> {
        let side = |j: usize, model: &Univariate| match j == self.lead {
            true => Interval::new(from, to) * model.get(1, 0) + model.head(),
            false => range(&part(model, ends).widened(self.drift[j] + margin[j])),
        };
        meet(self.cell, from_fn(|j| side(j, &self.path.0[j])))
    }

    /// The core of a range of τ; none if the path is outside the cell there.
    pub fn core(&self, ends: [f64; 2]) -> Option<Sealed<Core>> {
        let unknowns = self.unknowns(ends, [0.0; 3])?;
        Some(Sealed(Core { pair: self.system.pair, unknowns, place: self.place.part(ends).range() }))
    }
}
