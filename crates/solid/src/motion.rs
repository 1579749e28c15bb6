//! Rigid motions in floats. The predicates pay for their rounding with the allowance.

use std::array::from_fn;

use certisect_geometry::Frame;
use certisect_space::ranges::Ranges;
use certisect_space::vector::{add, dot, scale};

use crate::cubic::Position;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion {
    rows: [Position; 3],
    shift: Position,
}

impl Motion {
    /// From the coordinates in `frame` to the model's.
    pub fn out_of(frame: &Frame) -> Self {
        Self { rows: from_fn(|i| frame.axes().map(|axis| axis[i])), shift: frame.origin() }
    }

    /// From the coordinates in one frame to those in another.
    pub fn between(from: &Frame, to: &Frame) -> Self {
        Self { rows: to.axes().map(|row| from.axes().map(|axis| dot(axis, row))), shift: to.to_local(from.origin()) }
    }

    pub fn inverse(&self) -> Self {
        let turned = Self { rows: from_fn(|i| self.rows.map(|row| row[i])), shift: [0.0; 3] };
        Self { shift: scale(turned.direction(self.shift), -1.0), ..turned }
    }

    pub fn direction(&self, direction: Position) -> Position {
        self.rows.map(|row| dot(row, direction))
    }

    pub fn point(&self, point: Position) -> Position {
        add(self.direction(point), self.shift)
    }

    pub fn bounds(&self, bounds: &Ranges<3>) -> Ranges<3> {
        let (centre, half) =
            (self.point(bounds.map(|[low, high]| low.midpoint(high))), bounds.map(|[low, high]| (high - low) / 2.0));
        from_fn(|k| [-1.0, 1.0].map(|side| centre[k] + side * dot(self.rows[k].map(f64::abs), half)))
    }
}
