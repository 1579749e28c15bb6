//! The gap function of one pair of pieces, as a series with a proved remainder (*Chart* in `docs/proofs.md`).
//!
//! Two of the equations are solved for two of the unknowns. What is left of the third is the height of one surface
//! over the other, and its zeros are the intersection.

use std::array::from_fn;

use certisect_interval::IntervalBox;

use crate::limits::Limits;
use crate::system::{Affine, Composition, Jet, Piece, Station, System, Workspace, dual_basis};
use certisect_interval::counted::{Rows, UNIT, V4, below, excess, up};
use certisect_space::{Aabb, Region};
use certisect_taylor::{Bivariate, Disc, Series};

/// In `region`, the solutions are exactly the points `region.centre + (free offsets, lifts)` at which `gap` vanishes.
#[derive(Debug)]
pub(crate) struct Chart {
    pub piece: Piece,
    pub region: Region,
    pub free: [usize; 2],
    pub dependent: [usize; 2],
    /// In the unit coordinates of the free unknowns, and scaled to be about a distance in model space.
    pub gap: Bivariate,
    /// The offsets of the dependent unknowns.
    pub lifts: [Bivariate; 2],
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
fn deviation(system: &System, affine: &Affine, rows: &Rows, dependent: [usize; 2], work: &Workspace) -> [V4; 2] {
    let remainder = system.remainder(affine, rows, work);
    [0, 1]
        .map(|k| ((rows.apply(affine.columns[dependent[k]]) - V4::unit(k)).abs() + remainder.slopes[dependent[k]]).up())
}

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
    if strain > 0.25 {
        return false;
    }
    let normal = dual_basis(affine.columns[dependent[0]], affine.columns[dependent[1]])[2];
    let rows = Rows::new([normal; 4]);
    let (remainder, scale) = (system.remainder(affine, &rows, work), rows.lengths(affine.scale)[0]);
    let rise: f64 = (0..4).map(|k| remainder.slopes[k][0] + normal.dot(affine.columns[k]).abs()).sum();
    rise <= 0.5 * scale * free_axes(dependent).iter().map(|&k| affine.lengths[k]).sum::<f64>()
}

pub(super) fn free_axes(dependent: [usize; 2]) -> [usize; 2] {
    let mut free = (0..4).filter(|axis| !dependent.contains(axis));
    from_fn(|_| free.next().unwrap_or(0))
}

/// What a chart is asked to cover.
#[derive(Clone, Copy, Debug)]
pub(super) struct Request {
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

fn combine<const R: usize, const W: usize>(form: V4, series: &[Series<R, W>; 3]) -> Series<R, W> {
    let mut sum = Series::constant(0.0, series[0].order());
    (0..3).filter(|&k| form[k] != 0.0).for_each(|k| sum.add_scaled(form[k], &series[k]));
    sum
}

/// The state of the iteration for the lifts.
struct Lifting<'a> {
    system: &'a System<'a>,
    station: Station,
    dependent: [usize; 2],
    /// The forms that make the two equations which are solved.
    duals: [V4; 2],
    offsets: [Bivariate; 4],
    composition: Composition<12, 16>,
}

impl Lifting<'_> {
    /// Brings the equations up to date. The side without a dependent unknown is composed once, by the caller.
    fn evaluate(&mut self, precise: bool) {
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
    fn solve(&mut self, order: usize) {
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

impl Chart {
    pub(super) fn new(system: &System, request: &Request, work: &mut Workspace) -> Option<Self> {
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
        let mut region = room(system, request, centre, spans * 1.25, &jet);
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
        if dependent.iter().any(|&axis| 1.02 * spans[axis] > region.radius[axis]) {
            region = room(system, request, centre, spans * 1.1, &jet);
            contraction = Self::contraction(system, request, &region, [first, second, normal], work)?;
        }
        // The true lifts are the fixed point of a contraction that moves the guesses by the residuals.
        let ([a, b], margins) = contraction;
        let residuals = [0, 1].map(|k| combine(duals[k], equations).norm() / region.radius[dependent[k]]);
        let determinant = excess(margins[0] * margins[1], a[1] * b[0]);
        let errors = [margins[1] * residuals[0] + b[0] * residuals[1], a[1] * residuals[0] + margins[0] * residuals[1]]
            .map(|error| up(error / determinant));
        let lifts =
            [0, 1].map(|k| lifting.offsets[dependent[k]].clone().widened(errors[k] * region.radius[dependent[k]]));
        if !(0..2).all(|k| below(lifts[k].norm(), region.radius[dependent[k]])) {
            return None;
        }
        let gap = combine(normal, equations).widened(a[2] * errors[0] + b[2] * errors[1]);
        let floor = rounding_at(system, &lifting.station, normal);
        let noise = 4.0 * floor + 128.0 * UNIT * (spans * lengths).sum();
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

    /// The deviation in the region's unit coordinates, and one minus its diagonal, if it contracts.
    fn contraction(
        system: &System,
        request: &Request,
        region: &Region,
        [first, second, normal]: [V4; 3],
        work: &mut Workspace,
    ) -> Option<([V4; 2], [f64; 2])> {
        let affine = system.linearise(region, Some(request.piece), work)?;
        let [s, t] = request.dependent.map(|axis| region.radius[axis].recip());
        let [a, b] =
            deviation(system, &affine, &Rows::new([first * s, second * t, normal, V4::ZERO]), request.dependent, work);
        let margins = [excess(1.0, a[0]), excess(1.0, b[1])];
        (margins[0] > 0.0 && margins[0] * margins[1] - a[1] * b[0] > 0.05).then_some(([a, b], margins))
    }

    /// By what factor the chart must shrink before its error is as small as it needs to be or can be.
    pub fn excess_size(&self, limits: &Limits) -> f64 {
        (self.gap.error() / self.noise.max(limits.rounding / 8.0)).powf(1.0 / (self.gap.order() + 1) as f64)
    }

    /// How far each unknown can be from [`Self::point`].
    pub fn lift_errors(&self) -> V4 {
        V4::unit(self.dependent[0]) * self.lifts[0].error() + V4::unit(self.dependent[1]) * self.lifts[1].error()
    }

    /// The same as about a distance in model space.
    pub fn lift_error(&self) -> f64 {
        (self.lift_errors() * self.speeds).largest()
    }

    /// By what factor the chart must shrink before the dependent unknowns are known to far better than the tolerance.
    pub fn lift_excess(&self, limits: &Limits) -> f64 {
        let wanted = (limits.tolerance / 256.0).max(self.noise).max(limits.rounding / 8.0);
        (self.lift_error() / wanted).powf(1.0 / (self.gap.order() + 1) as f64)
    }

    /// Whether a dependent unknown may reach one of `walls`.
    pub fn lifts_reach(&self, walls: Aabb) -> bool {
        self.dependent.into_iter().zip(&self.lifts).any(|(axis, lift)| {
            let centre = self.region.centre[axis];
            !below(lift.norm(), (centre - walls.lo[axis]).min(walls.hi[axis] - centre))
        })
    }

    /// How much each free unknown has to do with the highest terms, and so with the truncation; the larger is one.
    pub fn blame(&self) -> [f64; 2] {
        let (order, mut shares) = (self.gap.order(), [1e-300; 2]);
        let scales = [1.0, 0.2 * self.speeds[self.dependent[0]], 0.2 * self.speeds[self.dependent[1]]];
        for (series, scale) in [&self.gap, &self.lifts[0], &self.lifts[1]].into_iter().zip(scales) {
            for (j, i) in (0..order).flat_map(|j| [(j, order - 1 - j), (j + 1, order - 1 - j)]).chain([(0, order)]) {
                let term = series.get(j, i).abs() * scale;
                shares = [shares[0] + term * j as f64, shares[1] + term * i as f64];
            }
        }
        shares.map(|share| (share / shares[0].max(shares[1])).powf(0.25))
    }

    /// Bounds the distance between the surfaces near `bounds`, in model space, where the gap function is at most `height`.
    pub fn separation(&self, system: &System, bounds: Aabb, height: f64) -> f64 {
        system.separation(bounds, self.residual(height))
    }

    /// Bounds the equations on the lifts where the gap function is at most `height`.
    pub fn residual(&self, height: f64) -> V4 {
        (self.rise * height).up()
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

    /// The lengths in model space of the two unit coordinates, at the centre.
    pub fn extent(&self) -> [f64; 2] {
        self.free.map(|axis| self.region.radius[axis] * self.speeds[axis])
    }
}

/// Bounds the vector on which the first two forms vanish and the third is one.
fn rise(forms: [V4; 3]) -> V4 {
    let [first, second, normal] = forms.map(|form| IntervalBox::point(form.xyz()));
    let direction = first.cross(&second);
    V4::spatial(direction.sides().map(|side| (side / direction.dot(&normal)).mag())).up()
}

/// The chart's region: the free square, and room for lifts of the given `spans` and for what it must hold.
fn room(system: &System, request: &Request, centre: V4, spans: V4, jet: &Jet) -> Region {
    let held = (request.holding.hi - centre).max(centre - request.holding.lo).up();
    let speeds = V4::from_fn(|k| jet.columns[k].length());
    let typical =
        request.dependent.iter().filter(|&&k| k < system.active).map(|&k| spans[k] * speeds[k]).fold(0.0, f64::max);
    let mut radius = V4::from_fn(|k| match k < system.active {
        true => spans[k]
            .max(held[k] * 1.01)
            .max((0.1 * typical / speeds[k]).min(0.01 * system.axes[k].width()))
            .max(64.0 * system.fuzz[k]),
        false => 1.01,
    });
    for (k, axis) in free_axes(request.dependent).into_iter().enumerate() {
        radius[axis] = request.radius[k];
        if system.active == 3 {
            radius[request.dependent[0]] = radius[request.dependent[0]].max(0.1 * request.radius[k]);
        }
    }
    Region { centre, radius }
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
