//! Judges where a chart will hold, and how much smaller it must be to be sharp.

use certisect_interval::counted::{Rows, V4, below};
use certisect_space::Aabb;

use crate::guess::lifting::free_axes;
use crate::guess::newton::dual_basis;
use crate::limits::Limits;
use crate::proof::chart::{Chart, deviation};
use crate::proof::system::System;
use crate::proof::system::enclose::{Affine, Workspace};
use crate::steer;

/// How hard it is to solve for two unknowns over the box that was linearised last: the contraction fails at one.
pub(super) fn strain(system: &System, affine: &Affine, dependent: [usize; 2], work: &Workspace) -> f64 {
    let [first, second, _] = dual_basis(affine.columns[dependent[0]], affine.columns[dependent[1]]);
    let [a, b] = deviation(system, affine, &Rows::new([first, second, V4::ZERO, V4::ZERO]), dependent, work);
    let strain = a[0].max(b[1]) + (a[1] * b[0]).sqrt();
    if strain.is_nan() { f64::INFINITY } else { strain }
}

/// The unknowns that are easiest to solve for, and their strain.
pub(super) fn best_dependent(system: &System, affine: &Affine, work: &Workspace) -> ([usize; 2], f64) {
    let all = system.dependent_pairs().iter().map(|&dependent| (dependent, strain(system, affine, dependent, work)));
    all.fold(([2, 3], f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
}

/// Whether a chart would hold on the box that was linearised last, and neither surface turns much in it.
pub(crate) fn is_nearly_flat(system: &System, affine: &Affine, work: &Workspace) -> bool {
    let (dependent, strain) = best_dependent(system, affine, work);
    if strain > steer::FLAT_STRAIN {
        return false;
    }
    // An equation has a gap function about its singular points too, where it turns as much as it rises.
    if system.active < 4 && affine.lengths.largest() < steer::SMALL_CHART * system.size {
        return true;
    }
    let normal = dual_basis(affine.columns[dependent[0]], affine.columns[dependent[1]])[2];
    let rows = Rows::new([normal; 4]);
    let (remainder, scale) = (system.remainder(affine, &rows, work), rows.lengths(affine.scale)[0]);
    let rise: f64 = (0..4).map(|k| remainder.slopes[k][0] + normal.dot(affine.columns[k]).abs()).sum();
    rise <= 0.5 * scale * free_axes(dependent).iter().map(|&k| affine.lengths[k]).sum::<f64>()
}

/// The order that makes the truncation of a chart of this half length negligible, if any does.
pub(super) fn order_for(system: &System, length: f64) -> usize {
    if length < steer::SMALL_CHART * system.size { 6 } else { 11 }
}

impl Chart {
    /// By what factor the chart must shrink for an error to come down to `wanted`.
    fn shrink_for(&self, error: f64, wanted: f64) -> f64 {
        (error / wanted).powf(1.0 / (self.gap().order() + 1) as f64)
    }

    /// That factor for the gap function to be as sharp as it can be, or as rounding makes it worth.
    pub fn excess_size(&self, limits: &Limits) -> f64 {
        self.shrink_for(self.gap().error(), self.noise.max(limits.rounding / 8.0))
    }

    /// A factor that seems to be enough for what the chart shows. Infinite if it must be as sharp as it can be.
    pub fn needed_shrink(&self, limits: &Limits) -> f64 {
        let (height, error) = (self.gap().head().abs(), self.gap().error());
        // Surfaces that seem to keep their distance only need a chart that is good to a part of it.
        let keeps_distance = self.gap().variation() < height + steer::SIGNIFICANT * error;
        let to_height =
            Some(self.shrink_for(steer::SIGNIFICANT * error, height)).filter(|&f| keeps_distance && f > 1.0);
        // So do valleys and overlaps that are deep within a coarse gap, and they are better seen whole.
        let rough = limits.gap.min(limits.tolerance) / steer::ROUGH_PARTS;
        let is_coarse = rough > steer::ROUGH_ROUNDINGS * limits.rounding;
        let to_rough = Some(self.shrink_for(error, rough)).filter(|&f| is_coarse && f > steer::LEAST_SHRINK);
        to_height.into_iter().chain(to_rough).fold(f64::INFINITY, f64::min)
    }

    /// The error of the lifts, as about a distance in model space.
    pub fn lift_error(&self) -> f64 {
        (self.lift_errors() * self.speeds).largest()
    }

    /// By what factor the chart must shrink before the dependent unknowns are known to far better than the tolerance.
    pub fn lift_excess(&self, limits: &Limits) -> f64 {
        let wanted = (limits.arc_tolerance / steer::LIFT_PARTS).max(self.noise).max(limits.rounding / 8.0);
        self.shrink_for(self.lift_error(), wanted)
    }

    /// Whether a dependent unknown may reach one of `walls`.
    pub fn lifts_reach(&self, walls: Aabb) -> bool {
        self.dependent().into_iter().zip(self.lifts()).any(|(axis, lift)| {
            let centre = self.region().centre[axis];
            !below(lift.norm(), (centre - walls.lo[axis]).min(walls.hi[axis] - centre))
        })
    }

    /// How much each free unknown has to do with the highest terms, and so with the truncation; the larger is one.
    pub fn blame(&self) -> [f64; 2] {
        let (order, mut shares) = (self.gap().order(), [steer::TINY; 2]);
        let scales = [
            1.0,
            steer::LIFT_BLAME * self.speeds[self.dependent()[0]],
            steer::LIFT_BLAME * self.speeds[self.dependent()[1]],
        ];
        for (series, scale) in [self.gap(), &self.lifts()[0], &self.lifts()[1]].into_iter().zip(scales) {
            for (j, i) in (0..order).flat_map(|j| [(j, order - 1 - j), (j + 1, order - 1 - j)]).chain([(0, order)]) {
                let term = series.get(j, i).abs() * scale;
                shares = [shares[0] + term * j as f64, shares[1] + term * i as f64];
            }
        }
        shares.map(|share| (share / shares[0].max(shares[1])).powf(0.25))
    }

    /// The lengths in model space of the two unit coordinates, at the centre.
    pub fn extent(&self) -> [f64; 2] {
        self.free().map(|axis| self.region().radius[axis] * self.speeds[axis])
    }
}
