//! The one predicate on boxes: where a box's solutions can lie, and whether they form a graph.
//!
//! See *Thick line* and *No loop* in `docs/proofs.md`.

use certisect_interval::counted::{Rows, UNIT, V4, four, up};
use certisect_solver_newton::Contraction;
use certisect_space::{Aabb, Region};

use crate::guess::newton::Pivot;
use crate::proof::cell::Settled;
use crate::proof::system::System;
use crate::proof::system::enclose::{Affine, Workspace};
use crate::steer;

/// Every solution in `region` has the unit coordinates `centre + slope · λ ± width`, where `λ` is its lead's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ThickLine {
    pub(super) region: Region,
    pub(super) lead: usize,
    pub(super) centre: V4,
    pub(super) slope: V4,
    pub(super) width: V4,
}

getters!(ThickLine; region: Region, lead: usize;);

impl ThickLine {
    /// The middle of the line at `λ`.
    #[inline]
    pub fn point(&self, along: f64) -> V4 {
        self.region.centre + self.region.radius * (self.centre + self.slope * along)
    }

    /// Holds the line between two values of `λ`, with `slack` added to its width.
    #[inline]
    pub fn hull(&self, [from, to]: [f64; 2], slack: V4) -> Aabb {
        let (start, end) = (self.centre + self.slope * from, self.centre + self.slope * to);
        // An end is a product and a sum, and the width is added to it.
        let width = (self.width + slack + (self.centre.abs() + self.slope.abs()) * (4.0 * UNIT)).up();
        self.region.part(start.min(end) - width, start.max(end) + width)
    }

    /// The values of `λ` for which the line, with `slack` added to its width, may be in the region.
    #[inline]
    pub fn visible(&self, slack: V4) -> Result<[f64; 2], Settled> {
        let reach = (V4::ONE + self.width + slack).up() + self.centre.abs() * (4.0 * UNIT);
        let (mut from, mut to) = (-1.0f64, 1.0f64);
        for k in (0..4).filter(|&k| k != self.lead) {
            if self.centre[k].abs() > up(reach[k] + self.slope[k].abs()) {
                return Err(Settled(()));
            }
            if self.centre[k].abs() + self.slope[k].abs() > reach[k] && self.slope[k] != 0.0 {
                // Only an end in [−1, 1] matters, and it is a difference and a quotient.
                let ends = [-reach[k], reach[k]].map(|side| (side - self.centre[k]) / self.slope[k]);
                from = from.max(ends[0].min(ends[1]) - 4.0 * UNIT);
                to = to.min(ends[0].max(ends[1]) + 4.0 * UNIT);
            }
        }
        (from <= to).then_some([from, to]).ok_or(Settled(()))
    }
}

/// Shows that each slice of a box across its lead holds at most one solution.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NoLoop {
    contraction: Contraction,
    lead: usize,
}

impl NoLoop {
    /// The three unknowns other than the lead.
    #[inline]
    fn others(lead: usize) -> [usize; 3] {
        [(lead + 1) & 3, (lead + 2) & 3, (lead + 3) & 3]
    }

    /// From the columns of the bound M of how far the preconditioned minor is from I.
    #[inline]
    fn of(deviation: &[V4; 4], lead: usize) -> Option<Self> {
        let others = Self::others(lead);
        let contraction = Contraction::new(others.map(|row| others.map(|column| deviation[column][row])))?;
        (contraction.strain() < steer::NO_LOOP_STRAIN).then_some(Self { contraction, lead })
    }

    #[inline]
    pub fn strain(&self) -> f64 {
        self.contraction.strain()
    }

    /// Bounds the distance to the solution in the same slice, from a bound of the preconditioned residual.
    #[inline]
    pub(super) fn amplify(&self, residual: V4) -> V4 {
        let (others, mut distance) = (Self::others(self.lead), V4::ZERO);
        others
            .into_iter()
            .zip(self.contraction.amplify(others.map(|k| residual[k])))
            .for_each(|(k, own)| distance[k] = own);
        distance
    }
}

/// What one preconditioning tells about a box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Analysis {
    pub(super) line: ThickLine,
    /// The preconditioner. The lead's row is a unit normal, and means nothing to the line.
    pub(super) rows: Rows,
    /// What a separation of one gap adds to the line's width.
    pub slack: V4,
    /// The equations exceed the gap along the normal everywhere in the box.
    pub(super) separated: bool,
    /// The most that they can be there, in gaps.
    pub height: f64,
    /// How far the derivative by each unknown strays, weighed by the lengths in model space: a guide to cutting.
    pub bending: V4,
    deviation: [V4; 4],
    lead_deviation: V4,
}

getters!(Analysis; line: ThickLine;);

impl Analysis {
    /// `work` must hold the expansion from which `affine` came.
    #[inline(always)]
    pub fn new(
        system: &System,
        region: Region,
        affine: &Affine,
        pivot: Pivot,
        gap: f64,
        work: &Workspace,
    ) -> Option<Self> {
        let (lead, columns) = (pivot.lead, &affine.columns);
        let mut rows = pivot.inverse;
        let across = match system.active {
            4 => [lead & 2, lead | 1],
            2 => [2, 3],
            _ => [V4::from_fn(|k| columns[k].abs().sum()).truncated().largest_lane(), 3],
        };
        rows[lead] = columns[across[0]].cross(columns[across[1]]).normalised();
        let rows = Rows::new(rows);
        let remainder = system.remainder(affine, &rows, work);
        let images = four(|k| rows.apply(columns[k]));
        let value = rows.apply(affine.value) + remainder.bias;
        let slack = rows.lengths(affine.scale) * gap;
        let reach = images.iter().fold(remainder.value + slack, |sum, image| sum + image.abs());
        if !(reach + value + remainder.slopes.iter().fold(V4::ZERO, |sum, &slope| sum + slope)).is_finite() {
            return None;
        }

        let others = V4::ONE - V4::unit(lead);
        let mut width = remainder.value;
        let mut deviation = [V4::ZERO; 4];
        for k in [(lead + 1) & 3, (lead + 2) & 3, (lead + 3) & 3] {
            let defect = (images[k] - V4::unit(k)).abs();
            width += defect;
            deviation[k] = (defect + remainder.slopes[k]).up() * others;
        }
        let slope = V4::unit(lead) - images[lead] * others;
        Some(Self {
            line: ThickLine { region, lead, centre: -value * others, slope, width: width.up() * others },
            rows,
            slack: slack * others,
            separated: value[lead].abs() > up(reach[lead]),
            height: (value[lead].abs() + reach[lead]) / slack[lead] - 1.0,
            bending: V4::from_fn(|k| {
                remainder.slopes[k].dot(affine.lengths * others + V4::unit(lead) * (slack[lead].recip() * gap))
            }),
            deviation,
            lead_deviation: remainder.slopes[lead] * others,
        })
    }

    /// The values of the lead at which the surfaces may come within the gap in the box.
    #[inline]
    pub fn visible(&self) -> Result<[f64; 2], Settled> {
        if self.separated { Err(Settled(())) } else { self.line.visible(self.slack) }
    }

    /// The no-loop test.
    #[inline]
    pub fn no_loop(&self) -> Option<NoLoop> {
        NoLoop::of(&self.deviation, self.line.lead)
    }

    /// How far the slope of the solutions, in unit coordinates, can be from the line's.
    #[inline]
    pub fn slope_spread(&self, no_loop: &NoLoop) -> V4 {
        let slope = self.line.slope.abs();
        no_loop.amplify((0..4).fold(self.lead_deviation, |sum, k| sum + self.deviation[k] * slope[k]))
    }
}

#[cfg(test)]
mod tests;
