//! The gap function of one pair of pieces, as a series with a proved remainder (*Chart* in `docs/proofs.md`).
//!
//! Two of the equations are solved for two of the unknowns. What is left of the third is the height of one surface
//! over the other, and its zeros are the intersection.

use std::array::from_fn;

use certisect_interval::IntervalBox;
use certisect_interval::counted::{Bound, Rows, UNIT, V4, below, worst};
use certisect_solver_newton::Contraction;
use certisect_space::{Aabb, Region};
use certisect_taylor::{Bivariate, Disc, Series};

use crate::guess::lifting::{Lifting, Request, free_axes, room};
use crate::guess::newton::dual_basis;
use crate::proof::system::compose::{Composition, Station};
use crate::proof::system::enclose::{Affine, Workspace};
use crate::proof::system::{Piece, System};
use crate::steer;

/// In `region`, the solutions are exactly the points `region.centre + (free offsets, lifts)` at which `gap` vanishes.
#[derive(Debug)]
pub(crate) struct Chart {
    pub(super) piece: Piece,
    pub(super) region: Region,
    pub(super) free: [usize; 2],
    pub(super) dependent: [usize; 2],
    /// In the unit coordinates of the free unknowns, and scaled to be about a distance in model space.
    pub(super) gap: Bivariate,
    /// The offsets of the dependent unknowns.
    pub(super) lifts: [Bivariate; 2],
    /// The speed of each unknown in model space at the centre, and the same kept away from zero.
    pub speeds: V4,
    pub lengths: V4,
    /// The part of the error that rounding explains, and the part of that which the smallest chart would have too.
    pub noise: f64,
    pub floor: f64,
    /// The most that each equation can be on the lifts where `gap` is one.
    rise: V4,
}

/// Bounds, for two dependent unknowns, how far their preconditioned Jacobian is from the identity. The third lane is
/// the derivative of the remaining equation.
pub(crate) fn deviation(
    system: &System,
    affine: &Affine,
    rows: &Rows,
    dependent: [usize; 2],
    work: &Workspace,
) -> [V4; 2] {
    let remainder = system.remainder(affine, rows, work);
    [0, 1]
        .map(|k| ((rows.apply(affine.columns[dependent[k]]) - V4::unit(k)).abs() + remainder.slopes[dependent[k]]).up())
}

fn combine<const R: usize, const W: usize>(form: V4, series: &[Series<R, W>; 3]) -> Series<R, W> {
    let mut sum = Series::constant(0.0, series[0].order());
    (0..3).filter(|&k| form[k] != 0.0).for_each(|k| sum.add_scaled(form[k], &series[k]));
    sum
}

getters!(Chart; piece: Piece, region: Region, free: [usize; 2], dependent: [usize; 2]; gap: Bivariate, lifts: [Bivariate; 2]);

impl Chart {
    pub(crate) fn new(system: &System, request: &Request, work: &mut Workspace) -> Option<Self> {
        let &Request { piece, dependent, radius, order, .. } = request;
        let free = free_axes(dependent);
        let (centre, jet) = system.project(piece, request.centre, dependent);
        let [first, second, normal] = dual_basis(jet.columns[dependent[0]], jet.columns[dependent[1]]);
        let duals = [first, second];
        let station = Station { piece, centre, anchor: jet.position, precise: true };

        let mut offsets: [Bivariate; 4] = from_fn(|_| Bivariate::constant(0.0, 1));
        for k in 0..2 {
            offsets[free[k]] = Bivariate::variable(k, radius[k], order);
            for (dual, axis) in duals.iter().zip(dependent) {
                offsets[axis].set(1 - k, k, -dual.dot(jet.columns[free[k]]) * radius[k]);
            }
        }
        let spans = V4::from_fn(|k| offsets[k].norm());
        let lengths = jet.metric.map(f64::sqrt);
        let mut region = room(system, request, centre, spans * steer::FIRST_ROOM, &jet);
        let normal = normal * Rows::new([normal; 4]).lengths(jet.scale)[0].recip().min(1e200);
        let mut contraction = Self::contraction(system, request, &region, [first, second, normal], work)?;

        let mut lifting = Lifting { system, station, dependent, duals, offsets, composition: Composition::new() };
        if system.active != 3 {
            system.compose_position(&station, free[0] / 2, &lifting.offsets, &mut lifting.composition);
        }
        if system.active > 2 {
            lifting.solve(order);
        }
        dependent.iter().for_each(|&axis| lifting.offsets[axis].cut_to(order));
        lifting.evaluate(true);
        let equations = &lifting.composition.equations;

        let spans = V4::from_fn(|k| lifting.offsets[k].norm());
        if dependent.iter().any(|&axis| steer::TIGHT_ROOM * spans[axis] > region.radius[axis]) {
            region = room(system, request, centre, spans * steer::SECOND_ROOM, &jet);
            contraction = Self::contraction(system, request, &region, [first, second, normal], work)?;
        }
        // The true lifts are the fixed point of a contraction that moves the guesses by the residuals.
        let (contraction, [a, b]) = contraction;
        let residuals = [0, 1].map(|k| combine(duals[k], equations).norm() / region.radius[dependent[k]]);
        let errors = contraction.amplify([residuals[0], residuals[1], 0.0]);
        let lifts =
            [0, 1].map(|k| lifting.offsets[dependent[k]].clone().widened(errors[k] * region.radius[dependent[k]]));
        let held = (request.holding.hi - centre).max(centre - request.holding.lo).up();
        if !(0..2).all(|k| below(worst(lifts[k].norm(), held[dependent[k]]), region.radius[dependent[k]])) {
            return None;
        }
        let gap = combine(normal, equations).widened(a[2] * errors[0] + b[2] * errors[1]);
        let floor = rounding_at(system, &lifting.station, normal);
        let noise = 4.0 * floor + steer::CHART_ROUNDINGS * UNIT * (spans * lengths).sum();
        gap.norm().is_finite().then(|| Self {
            piece,
            region,
            free,
            dependent,
            gap,
            lifts,
            speeds: system.speeds(&jet),
            lengths,
            noise,
            floor,
            rise: rise([first, second, normal]),
        })
    }

    /// The contraction in the region's unit coordinates, and the deviation that it comes from.
    fn contraction(
        system: &System,
        request: &Request,
        region: &Region,
        [first, second, normal]: [V4; 3],
        work: &mut Workspace,
    ) -> Option<(Contraction, [V4; 2])> {
        let affine = system.linearise(region, Some(request.piece), work)?;
        let [s, t] = request.dependent.map(|axis| region.radius[axis].recip());
        let [a, b] =
            deviation(system, &affine, &Rows::new([first * s, second * t, normal, V4::ZERO]), request.dependent, work);
        let contraction = Contraction::new([[a[0], b[0], 0.0], [a[1], b[1], 0.0], [0.0; 3]])?;
        (contraction.strain() < steer::LIFT_STRAIN).then_some((contraction, [a, b]))
    }

    /// How far each unknown can be from [`Self::point`].
    pub fn lift_errors(&self) -> V4 {
        V4::unit(self.dependent[0]) * self.lifts[0].error() + V4::unit(self.dependent[1]) * self.lifts[1].error()
    }

    /// Bounds the distance between the surfaces near `bounds`, in model space, where the gap function is at most `height`.
    pub fn separation(&self, system: &System, bounds: Aabb, height: f64) -> Bound {
        system.separation(bounds, self.residual(height))
    }

    /// Bounds the equations on the lifts where the gap function is at most `height`.
    pub fn residual(&self, height: f64) -> V4 {
        (self.rise * height).up()
    }

    /// How far each unknown may be outside a wall for the surfaces still to be about within `gap`.
    pub fn wall_slack(&self, gap: f64) -> V4 {
        self.lengths.map(|length| if length > 0.0 { gap / length } else { 0.0 })
    }

    /// How far a dependent unknown is above its wall, over the chart. `None` for a free one.
    pub fn depth_within(&self, wall: usize, value: f64) -> Option<Bivariate> {
        let lift = self.dependent.iter().position(|&axis| axis == wall / 2)?;
        let lever = self.region.centre[wall / 2] - value;
        Some(self.lifts[lift].clone().shifted(lever).widened(UNIT * lever.abs()))
    }

    /// The unknowns at a point of the unit square, as a guess.
    pub fn point(&self, at: [f64; 2]) -> V4 {
        let mut x = self.region.centre;
        for k in 0..2 {
            x[self.free[k]] += self.region.radius[self.free[k]] * at[k];
            x[self.dependent[k]] += self.lifts[k].at(at);
        }
        x
    }

    /// The unit coordinates of a point's free unknowns, as a guess.
    pub fn coordinates(&self, x: V4) -> [f64; 2] {
        self.free.map(|axis| (x[axis] - self.region.centre[axis]) / self.region.radius[axis])
    }
}

/// Bounds the vector on which the first two forms vanish and the third is one.
fn rise(forms: [V4; 3]) -> V4 {
    let [first, second, normal] = forms.map(|form| IntervalBox::point(form.xyz()));
    let direction = first.cross(&second);
    V4::spatial(direction.sides().map(|side| (side / direction.dot(&normal)).mag())).up()
}

/// The rounding error of the gap function at a single point.
fn rounding_at(system: &System, station: &Station, normal: V4) -> f64 {
    let offsets: [Disc; 4] = from_fn(|_| Disc::constant(0.0, 0));
    let mut composition = Composition::new();
    (0..2).for_each(|side| system.compose_position(station, side, &offsets, &mut composition));
    system.compose_equations(station, &offsets, &mut composition);
    combine(normal, &composition.equations).error()
}

#[cfg(test)]
mod tests;
