//! The one predicate on boxes: where a box's solutions can lie, and whether they form a graph.
//!
//! See *Thick line* and *No loop* in `docs/proofs.md`.

use std::array::from_fn;

use crate::system::{Affine, Pivot, System, Workspace};
use certisect_interval::counted::{Rows, UNIT, V4, four, up};
use certisect_space::{Aabb, Region};

/// Every solution in `region` has the unit coordinates `centre + slope · λ ± width`, where `λ` is its lead's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ThickLine {
    pub region: Region,
    pub lead: usize,
    pub centre: V4,
    pub slope: V4,
    pub width: V4,
}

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
        let width = (self.width + slack + (self.centre.abs() + self.slope.abs()) * (4.0 * UNIT)).up();
        self.region.part(start.min(end) - width, start.max(end) + width)
    }

    /// The values of `λ` for which the line, with `slack` added to its width, may be in the region.
    #[inline]
    pub fn visible(&self, slack: V4) -> Option<[f64; 2]> {
        let reach = (V4::ONE + self.width + slack).up() + self.centre.abs() * (4.0 * UNIT);
        let (mut from, mut to) = (-1.0f64, 1.0f64);
        for k in (0..4).filter(|&k| k != self.lead) {
            if self.centre[k].abs() > up(reach[k] + self.slope[k].abs()) {
                return None;
            }
            if self.centre[k].abs() + self.slope[k].abs() > reach[k] && self.slope[k] != 0.0 {
                let ends = [-reach[k], reach[k]].map(|side| (side - self.centre[k]) / self.slope[k]);
                from = from.max(ends[0].min(ends[1]) - 4.0 * UNIT);
                to = to.min(ends[0].max(ends[1]) + 4.0 * UNIT);
            }
        }
        (from <= to).then_some([from, to])
    }
}

/// Shows that each slice of a box across its lead holds at most one solution. Only [`Analysis`] makes one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Contraction {
    /// The columns of a bound of `(I - M)⁻¹`, where `M` bounds how far the preconditioned minor is from `I`.
    gain: [V4; 4],
    /// About the spectral radius of `M`: near zero for a comfortable box, near one at the limit.
    pub strain: f64,
}

impl Contraction {
    fn of(deviation: &[V4; 4], lead: usize) -> Option<Self> {
        // The margin on the diagonal is what lets the check below pass in spite of rounding.
        const DIAGONAL: f64 = 1.0 - 1e-6;
        let index = [(lead + 1) & 3, (lead + 2) & 3, (lead + 3) & 3];
        let m: [[f64; 3]; 3] = from_fn(|row| from_fn(|column| deviation[index[column]][index[row]]));
        let d: [f64; 3] = from_fn(|k| DIAGONAL - m[k][k]);
        let mut adjugate = [[0.0; 3]; 3];
        for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            adjugate[i][i] = d[j] * d[k] - m[j][k] * m[k][j];
            adjugate[i][j] = m[i][j] * d[k] + m[i][k] * m[k][j];
            adjugate[i][k] = m[i][k] * d[j] + m[i][j] * m[j][k];
        }
        let determinant = d[0] * adjugate[0][0] - m[0][1] * adjugate[1][0] - m[0][2] * adjugate[2][0];
        if !(determinant > 0.01 && d[0] > 0.0 && d[1] > 0.0 && d[2] > 0.0) {
            return None;
        }
        let inverse = determinant.recip();
        let mut gain = [V4::ZERO; 4];
        for column in 0..3 {
            let own = &mut gain[index[column]];
            for row in 0..3 {
                own[index[row]] = (adjugate[row][column] * inverse).abs();
            }
            // N ≥ I + M N with N ≥ 0 makes the Neumann series converge to at most N.
            let image = index.iter().fold(V4::unit(index[column]), |sum, &k| sum + deviation[k] * own[k]);
            if !(image * (1.0 + 1e-12)).at_most(*own) {
                return None;
            }
        }
        Some(Self { gain, strain: 1.0 - determinant })
    }

    /// Bounds the distance to the solution in the same slice, from a bound of the preconditioned residual.
    #[inline]
    pub fn amplify(&self, residual: V4) -> V4 {
        let g = &self.gain;
        (g[0] * residual[0] + g[1] * residual[1] + g[2] * residual[2] + g[3] * residual[3]).up()
    }
}

/// What one preconditioning tells about a box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Analysis {
    pub line: ThickLine,
    /// The preconditioner. The lead's row is a unit normal, and means nothing to the line.
    pub rows: Rows,
    /// What a separation of one gap adds to the line's width.
    pub slack: V4,
    /// The equations exceed the gap along the normal everywhere in the box.
    pub separated: bool,
    /// The most that they can be there, in gaps.
    pub height: f64,
    /// How far the derivative by each unknown strays, weighed by the lengths in model space: a guide to cutting.
    pub bending: V4,
    deviation: [V4; 4],
    lead_deviation: V4,
}

impl Analysis {
    /// `work` must hold the expansion from which `affine` came.
    #[inline]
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

    /// The no-loop test.
    #[inline]
    pub fn contraction(&self) -> Option<Contraction> {
        Contraction::of(&self.deviation, self.line.lead)
    }

    /// How far the slope of the solutions, in unit coordinates, can be from the line's.
    #[inline]
    pub fn slope_spread(&self, contraction: &Contraction) -> V4 {
        let slope = self.line.slope.abs();
        contraction.amplify((0..4).fold(self.lead_deviation, |sum, k| sum + self.deviation[k] * slope[k]))
    }
}

#[cfg(test)]
mod tests;
