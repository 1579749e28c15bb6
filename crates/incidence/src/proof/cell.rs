//! Which part of a cell can hold solutions (*Exclusion and narrowing*).

use super::Sealed;
use super::boxes::{Cell, Column, Vector, exactly, meet, middle, symmetric, widened};
use super::system::{Enclosure, Pair, System};
use crate::linear::Factors;
use certisect_interval::Interval;
use certisect_interval::counted::up;
use certisect_solver_newton::krawczyk::{Krawczyk, combine};
use certisect_space::vector::{add, dot};
use std::array::from_fn;

/// Holds every true solution of a cell, or of a stretch of a tube.
#[derive(Clone, Copy)]
pub(crate) struct Core {
    pub pair: Pair,
    pub unknowns: Cell,
    pub place: Cell,
}

impl Sealed<Enclosure> {
    /// Proves that nowhere in the cell is every equation within its `slack` of zero. `factors` suggest directions.
    pub fn excludes(&self, factors: Option<&Factors>, slack: Column) -> bool {
        let misses = |values: Interval, slack: f64| values.is_disjoint(symmetric(slack));
        if (0..4).any(|i| misses(self.range[i], slack[i])) {
            return true;
        }
        let (offsets, weights) = (self.offsets(), self.weights());
        let separates = |direction: Column| {
            let slopes: Cell = from_fn(|j| combine(direction, self.jacobian.map(|row| row[j])));
            misses(combine(direction, self.at_centre) + dot(slopes, offsets), up(dot(direction.map(f64::abs), slack)))
        };
        let rotated = factors.into_iter().flat_map(|factors| factors.basis).map(|q| from_fn(|i| q[i] * weights[i]));
        self.smooth && rotated.chain((0..4).map(|row| from_fn(|i| f64::from(i == row)))).any(separates)
    }

    /// The part of the cell that holds every point at which each equation is within its `slack` of zero, and the
    /// deviation of Krawczyk's operator. None if there is no such point. The equations may outnumber the unknowns.
    pub fn narrowed(&self, inverse: [Column; 3], slack: Column) -> Option<(Cell, [Vector; 3])> {
        let operator = Krawczyk::new(inverse, &self.jacobian, &[0, 1, 2][..self.counts[1]]);
        let step = operator.step(add(self.at_centre, slack.map(symmetric)), self.offsets());
        let image = if self.smooth { add(step, exactly(middle(self.cell))) } else { self.cell };
        Some((meet(self.cell, image)?, operator.deviation()))
    }

    /// The core of a cell within the pieces' domain; none if it is proved to hold no solution.
    pub fn core(&self, system: System, factors: Option<&Factors>) -> Option<Sealed<Core>> {
        let place = self.place_on(system).filter(|_| !self.excludes(factors, [0.0; 4]))?;
        let inverse = factors.and_then(|factors| self.inverse(factors, self.counts[1]));
        let unknowns = inverse.map_or(Some(self.cell), |inverse| Some(self.narrowed(inverse, [0.0; 4])?.0))?;
        Some(Sealed(Core { pair: system.pair, unknowns, place }))
    }

    /// Where such a cell lies in model space.
    pub fn place_on(&self, system: System) -> Option<Cell> {
        meet(self.place(), widened(system.first.bounds, system.problem.ulp()))
    }

    fn offsets(&self) -> Cell {
        self.cell.map(|side| side - side.mid())
    }
}
