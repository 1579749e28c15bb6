//! The gap function of one pair of pieces, as a series with a proved remainder (*Chart* in `docs/proofs.md`).
//!
//! Two of the equations are solved for two of the unknowns. What is left of the third is the height of one surface
//! over the other, and its zeros are the intersection.

use std::array::from_fn;

use crate::limits::Limits;
use crate::numeric::{Bivariate, Disc, Rows, Series, UNIT, V4, below, excess, up};
use crate::space::{Aabb, Region};
use crate::system::{Affine, Jet, Piece, Station, System, Workspace, dual_basis};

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
    /// The error that a smaller chart would have too.
    pub noise: f64,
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

/// The unknowns that are best solved for over the box that was linearised last, and how hard that is: the
/// contraction fails at one.
pub(crate) fn best_dependent(system: &System, affine: &Affine, work: &Workspace) -> ([usize; 2], f64) {
    let strain = |&dependent: &[usize; 2]| {
        let [first, second, _] = dual_basis(affine.columns[dependent[0]], affine.columns[dependent[1]]);
        let [a, b] = deviation(system, affine, &Rows::new([first, second, V4::ZERO, V4::ZERO]), dependent, work);
        let strain = a[0].max(b[1]) + (a[1] * b[0]).sqrt();
        (dependent, if strain.is_nan() { f64::INFINITY } else { strain })
    };
    system
        .dependent_pairs()
        .iter()
        .map(strain)
        .fold(([2, 3], f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best })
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

/// Evaluates the equations for changing lifts, without repeating the surface that has none.
struct Evaluator<'a> {
    system: &'a System<'a>,
    station: Station,
    offsets: [Bivariate; 4],
    fixed: Option<(usize, [Bivariate; 3])>,
}

impl Evaluator<'_> {
    fn equations(&self, station: &Station) -> Option<[Bivariate; 3]> {
        let position = |side: usize| self.system.position(station, side, &self.offsets);
        let equations = |first, second| self.system.equations(station, &self.offsets, first, second);
        Some(match &self.fixed {
            Some((0, first)) => equations(first, position(1).as_ref()),
            Some((_, second)) => self.system.equations(station, &self.offsets, &position(0)?, Some(second)),
            None => self.system.equations(station, &self.offsets, &position(0)?, None),
        })
    }
}

fn combine<const R: usize, const W: usize>(form: V4, series: &[Series<R, W>; 3]) -> Series<R, W> {
    let zero = Series::constant(0.0, series[0].order());
    (0..3).filter(|&k| form[k] != 0.0).fold(zero, |sum, k| sum.plus_scaled(form[k], &series[k]))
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

        let fixed_side = (system.active != 3).then_some(free[0] / 2);
        let fixed = fixed_side.and_then(|side| Some((side, system.position(&station, side, &offsets)?)));
        let mut evaluator = Evaluator { system, station, offsets, fixed };
        // Each pass gets one more order of the lifts right; where the equations are affine in them, one pass gets all.
        let first_pass = if system.is_affine_in(piece, dependent) { order } else { 2 };
        for pass in (first_pass..=order).filter(|_| system.active > 2) {
            for axis in dependent {
                evaluator.offsets[axis] = evaluator.offsets[axis].as_guess(pass);
            }
            let equations = evaluator.equations(&Station { precise: pass == order, ..evaluator.station })?;
            for (dual, axis) in duals.iter().zip(dependent) {
                (0..3).for_each(|k| evaluator.offsets[axis].accumulate(-dual[k], &equations[k]));
                evaluator.offsets[axis].cut_to(pass);
            }
        }
        for axis in dependent {
            evaluator.offsets[axis] = evaluator.offsets[axis].as_guess(order);
        }
        let equations = evaluator.equations(&evaluator.station)?;

        let spans = V4::from_fn(|k| evaluator.offsets[k].norm());
        if dependent.iter().any(|&axis| 1.02 * spans[axis] > region.radius[axis]) {
            region = room(system, request, centre, spans * 1.1, &jet);
            contraction = Self::contraction(system, request, &region, [first, second, normal], work)?;
        }
        // The true lifts are the fixed point of a contraction that moves the guesses by the residuals.
        let ([a, b], margins) = contraction;
        let residuals = [0, 1].map(|k| combine(duals[k], &equations).norm() / region.radius[dependent[k]]);
        let determinant = excess(margins[0] * margins[1], a[1] * b[0]);
        let errors = [margins[1] * residuals[0] + b[0] * residuals[1], a[1] * residuals[0] + margins[0] * residuals[1]]
            .map(|error| up(error / determinant));
        let lifts =
            [0, 1].map(|k| evaluator.offsets[dependent[k]].clone().widened(errors[k] * region.radius[dependent[k]]));
        if !(0..2).all(|k| below(lifts[k].norm(), region.radius[dependent[k]])) {
            return None;
        }
        let gap = combine(normal, &equations).widened(a[2] * errors[0] + b[2] * errors[1]);
        let noise = 4.0 * rounding_at(system, &evaluator.station, normal) + 128.0 * UNIT * (spans * lengths).sum();
        let rise = ((normal.abs() + V4::splat(1e-9 * normal.length())) * normal.dot(normal).recip()).truncated().up();
        gap.norm().is_finite().then_some(Self {
            piece,
            region,
            free,
            dependent,
            gap,
            lifts,
            speeds: system.speeds(&jet),
            lengths,
            noise,
            rise,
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
        (self.gap.error / self.noise.max(limits.rounding / 8.0)).powf(1.0 / (self.gap.order() + 1) as f64)
    }

    /// Bounds the distance between the surfaces near `bounds`, in model space, where the gap function is at most `height`.
    pub fn separation(&self, system: &System, bounds: Aabb, height: f64) -> f64 {
        system.separation(bounds, self.rise * height)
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

    /// Whether a point is so near a critical point or a valley of the gap function, with a value within `gap`, that
    /// it belongs to a contact. On a zero the function's own value is taken as exact.
    pub fn is_in_contact(&self, at: [f64; 2], on_zero: bool, gap: f64) -> bool {
        let local = self.gap.restricted(at, self.extent().map(|length| (self.extent()[0] / length).min(1e12)));
        let value = if on_zero { 0.0 } else { local.head() };
        let (gx, gy) = (local.get(1, 0), local.get(0, 1));
        let (xx, xy, yy) = (2.0 * local.get(2, 0), local.get(1, 1), 2.0 * local.get(0, 2));
        let slope = gx * gx + gy * gy;
        let curvature = 0.5 * (xx + yy).abs() + (0.25 * (xx - yy) * (xx - yy) + xy * xy).sqrt();
        let at_critical_point = value - 0.5 * (yy * gx * gx - 2.0 * xy * gx * gy + xx * gy * gy) / (xx * yy - xy * xy);
        let along_gradient = 0.5 * slope * slope / (xx * gx * gx + 2.0 * xy * gx * gy + yy * gy * gy);
        let gap = gap + 4.0 * self.noise;
        let inflected = on_zero && {
            let cubic: f64 = (0..=3).map(|k| local.get(3 - k, k) * gx.powi(3 - k as i32) * gy.powi(k as i32)).sum();
            // The extremes of a t + c t³ are 0.385 a √(a / c), with a² the slope and c = cubic / a³.
            cubic < 0.0 && 0.148 * slope.powi(3) <= gap * gap * -cubic
        };
        let within = !below(gap, at_critical_point.abs()) || (on_zero && along_gradient.abs() <= gap);
        inflected || (within && (!on_zero || slope <= 10.0 * gap * curvature))
    }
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
    let Some(first) = system.position(station, 0, &offsets) else { return 0.0 };
    combine(normal, &system.equations(station, &offsets, &first, system.position(station, 1, &offsets).as_ref())).error
}
