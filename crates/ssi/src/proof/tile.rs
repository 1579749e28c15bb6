//! Rectangles of a chart, and when one has no solution (*Chart* in `docs/proofs.md`).

use certisect_interval::counted::{UNIT, V4, centred, excess, up};
use certisect_space::Aabb;
use certisect_taylor::Bivariate;

use crate::limits::CUT;
use crate::proof::cell::Settled;
use crate::proof::chart::Chart;

/// A rectangle of a chart's unit square.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    lo: [f64; 2],
    hi: [f64; 2],
}

impl Rect {
    /// Holds the free unknowns of a box. `None` if they reach beyond the chart.
    pub fn of(chart: &Chart, bounds: Aabb) -> Option<Self> {
        let [lo, hi] = [bounds.lo, bounds.hi].map(|corner| chart.coordinates(corner));
        // A coordinate is a difference and a quotient, and widening it rounds again.
        let (lo, hi) = (lo.map(|x| x - 4.0 * UNIT * x.abs()), hi.map(|x| x + 4.0 * UNIT * x.abs()));
        lo.iter().chain(&hi).all(|x| up(x.abs()) < 1.0).then_some(Self { lo, hi })
    }

    pub fn centre(&self) -> [f64; 2] {
        [0, 1].map(|k| centred(self.lo[k], self.hi[k]).0)
    }

    pub fn half(&self) -> [f64; 2] {
        [0, 1].map(|k| centred(self.lo[k], self.hi[k]).1)
    }

    pub fn split(self, axis: usize) -> [Self; 2] {
        let cut = self.lo[axis] + (self.hi[axis] - self.lo[axis]) * CUT;
        let [mut first, mut second] = [self; 2];
        (first.hi[axis], second.lo[axis]) = (cut, cut);
        [first, second]
    }
}

/// A rectangle that could not be excluded.
pub(crate) struct Tile {
    pub(super) rect: Rect,
    /// The gap function on it.
    pub(super) local: Bivariate,
    /// Holds the chart's points over the rectangle that are in the cell or within the gap of it.
    pub(super) bounds: Aabb,
    /// Its lengths in model space.
    pub lengths: [f64; 2],
}

getters!(Tile; rect: Rect, bounds: Aabb; local: Bivariate);

impl Tile {
    /// The tile over `rect`, unless the surfaces are more than `gap` apart there or it is off the cell.
    pub fn new(chart: &Chart, rect: Rect, cell: Aabb, gap: f64) -> Result<Self, Settled> {
        let (centre, half) = (rect.centre(), rect.half());
        let local = chart.gap.restricted(centre, half);
        Settled::when(clearance(&local) > gap)?;
        let (mut lo, mut hi) = (-V4::ONE, V4::ONE);
        for k in 0..2 {
            let (lift, axis) = (chart.lifts[k].restricted(centre, half), chart.dependent[k]);
            // This sum, the one with the head and the quotient each round once.
            let radius = lift.radius() + 4.0 * UNIT * lift.norm();
            (lo[chart.free[k]], hi[chart.free[k]]) = (rect.lo[k], rect.hi[k]);
            [lo[axis], hi[axis]] = [-radius, radius].map(|side| (lift.head() + side) / chart.region.radius[axis]);
        }
        let bounds = chart.region.part(lo, hi).intersection(cell.inflated(chart.wall_slack(gap)));
        Settled::when(bounds.is_empty())?;
        Ok(Self { rect, local, bounds, lengths: [0.0; 2] })
    }

    /// Whether the surfaces are proved not to meet in the tile, however near they come.
    pub fn has_no_zero(&self) -> bool {
        clearance(&self.local) > 0.0
    }

    pub fn halves(&self) -> [Rect; 2] {
        self.rect.split(usize::from(self.lengths[1] > self.lengths[0]))
    }
}

/// A lower bound of a function's magnitude on the real unit square, where squares are not negative.
fn clearance(local: &Bivariate) -> f64 {
    let helping = [local.get(2, 0), local.get(0, 2)].map(|square| (square * local.head().signum()).max(0.0));
    excess(local.head().abs() + helping[0] + helping[1], local.radius())
}

#[cfg(test)]
mod tests;
