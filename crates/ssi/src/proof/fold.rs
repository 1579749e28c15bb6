//! A surface that folds back along an edge of cusps, as an offset does past the radius of curvature (*Folds* in
//! `docs/proofs.md`).
//!
//! X, Y and Z are coordinates along the edge, across it and along the normal. Two points with one position lie on one
//! *slice*, a curve of constant X, which makes a loop between them. D is the derivative along the slices, and
//! DZ = m · DY but for a defect.

use certisect_enclosure::{Patch, Sheet};
use certisect_expr::Scalar;
use certisect_geometry::Frame;
use certisect_interval::Interval;
use certisect_interval::counted::{V4, below, excess, up};
use certisect_taylor::{Bivariate, Series};

use crate::guess::folding::quotient;
use crate::proof::cell::Settled;

/// A box of parameters, and guesses for the chart about it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outlook {
    pub piece: [usize; 2],
    pub centre: [f64; 2],
    /// Of the box that the claim is about, of one that holds the tip of any swallowtail too, and of the series.
    pub radii: [[f64; 2]; 3],
    /// The parameter along which the surface does not come to rest.
    pub steady: usize,
    /// Its x is the direction of X, and its axis that of Z.
    pub frame: Frame,
    /// A fold that is this near to a true edge of cusps counts as one.
    pub blur: f64,
}

/// Why a box is not settled by its cusps alone.
pub(crate) enum Unsettled {
    /// It may hold the tip of a swallowtail.
    Turns,
    Failed,
}

/// Holds the ratio of the greatest magnitude to the least.
fn spread(range: Interval) -> Interval {
    if range.contains(0.0) { Interval::ENTIRE } else { Interval::point(range.mag()) / range.mig() }
}

/// The slices, on the disc that is left after some derivatives.
struct Slicing {
    /// Its negative is the slope of a slice.
    slant: Bivariate,
    /// The reciprocal of X's derivative by the steady parameter.
    inverse: Bivariate,
}

impl Slicing {
    fn narrowed(&self) -> Self {
        let [slant, inverse] =
            [&self.slant, &self.inverse].map(|own| own.restricted([0.0; 2], [Bivariate::NARROWING; 2]));
        Self { slant, inverse }
    }

    /// The derivatives along the slices and by X, of a function on the disc before this one.
    fn derive(&self, function: &Bivariate) -> [Bivariate; 2] {
        let [steady, other] = function.gradient();
        [other.minus(&self.slant.times(&steady)), steady.times(&self.inverse)]
    }
}

/// The ranges on a rectangle of X and the other parameter that holds the outlook's second box.
#[derive(Clone, Copy)]
pub(crate) struct Fold {
    pub(super) slant: Interval,
    pub(super) inverse: Interval,
    /// The derivatives of Y and Z by X.
    pub(super) drift: Interval,
    /// DY and m, each with its first two derivatives along the slices.
    pub(super) rate: [Interval; 3],
    pub(super) slope: [Interval; 3],
    /// The derivatives by X of DY, D²Y and Dm.
    pub(super) by_x: [Interval; 3],
    pub(super) defect: Interval,
}

impl Outlook {
    /// X, Y and Z at `centre + offsets`. The offsets are in units of the series, the steady one first.
    pub(super) fn compose<const R: usize, const W: usize>(
        &self,
        patch: &Patch,
        at: &[Series<R, W>; 2],
    ) -> [Series<R, W>; 3] {
        let ([u, v], mut position) = (self.offsets(at), Series::zeros());
        patch.compose(self.centre, [&u, &v], V4::spatial(self.frame.origin()), true, &mut position);
        self.in_frame(&position)
    }

    fn in_frame<const R: usize, const W: usize>(&self, [x, y, z]: &[Series<R, W>; 3]) -> [Series<R, W>; 3] {
        self.frame.enclosed_axes().map(|axis| x.scale(axis[0]).plus(&y.scale(axis[1])).plus(&z.scale(axis[2])))
    }

    /// The same at one point, as a guess.
    pub(super) fn at(&self, patch: &Patch, at: [f64; 2]) -> V4 {
        let jet =
            patch.jet([0, 1].map(|k| self.centre[k] + at[usize::from(k != self.steady)] * self.radii[2][k]), false);
        let offset = (jet.origin - V4::spatial(self.frame.origin())) + jet.value;
        V4::spatial(self.frame.axes().map(|axis| V4::spatial(axis).dot(offset)))
    }

    pub(super) fn offsets<const R: usize, const W: usize>(&self, at: &[Series<R, W>; 2]) -> [Series<R, W>; 2] {
        [0, 1].map(|k| at[usize::from(k != self.steady)].scaled(self.radii[2][k]))
    }

    /// One of the boxes in units of the series, the steady parameter first.
    pub(super) fn share(&self, index: usize) -> [f64; 2] {
        [self.steady, 1 - self.steady].map(|k| up(self.radii[index][k] / self.radii[2][k]))
    }
}

impl Fold {
    /// With the series of DY and m. `None` unless the slices through the second box stay where the series hold.
    pub(super) fn of_piece(patch: &Patch, outlook: &Outlook) -> Option<(Self, [Bivariate; 2])> {
        let variables = [0, 1].map(|k| Bivariate::variable(k, 1.0, Bivariate::MAX_ORDER));
        let coordinates = outlook.compose(patch, &variables);
        let [steady, other] = coordinates[0].gradient();
        let ([wide, high], valid) = (outlook.share(1), excess(Bivariate::NARROWING.powi(3), 0.0));
        let is_held =
            below(high, valid) && below(up(steady.norm() * wide + 2.0 * other.norm() * high), steady.floor() * valid);
        let inverse = is_held.then(|| steady.reciprocal())?;
        let first = Slicing { slant: other.times(&inverse), inverse };
        let ([rate, y_by_x], [rise, z_by_x]) = (first.derive(&coordinates[1]), first.derive(&coordinates[2]));
        let (slope, defect) = match patch.normal(outlook.centre, outlook.offsets(&variables).each_ref()) {
            Some(normal) => {
                let [_, y, z] = outlook.in_frame(&normal);
                (y.div(&z).neg().restricted([0.0; 2], [Bivariate::NARROWING; 2]), Interval::ZERO)
            }
            None => {
                let slope =
                    if rate.floor() > rate.radius() { rise.div(&rate).as_guess(0) } else { quotient(&rise, &rate) };
                let defect = rise.minus(&slope.times(&rate)).range().abs();
                (slope, defect)
            }
        };
        let second = first.narrowed();
        let ([bend, rate_by_x], [turn, _]) = (second.derive(&rate), second.derive(&slope));
        let third = second.narrowed();
        let ([jerk, bend_by_x], [swerve, turn_by_x]) = (third.derive(&bend), third.derive(&turn));
        let fold = Self {
            slant: first.slant.range(),
            inverse: first.inverse.range(),
            drift: y_by_x.range().abs() + z_by_x.range().abs(),
            rate: [&rate, &bend, &jerk].map(Bivariate::range),
            slope: [&slope, &turn, &swerve].map(Bivariate::range),
            by_x: [&rate_by_x, &bend_by_x, &turn_by_x].map(Bivariate::range),
            defect,
        };
        Some((fold, [rate, slope]))
    }

    /// The length of a slice for each unit of Y.
    pub(super) fn stretch(&self) -> Interval {
        self.slope[0].abs() + 1.0
    }

    /// The part of a loop's length that the defect allows, where D²Y varies by the factor `spread`.
    pub(super) fn slack(&self, spread: Interval) -> Interval {
        self.stretch() * self.defect * spread * 12.0 / self.slope[1].abs() + self.defect * 2.0
    }

    /// Whether no loop is longer than `limit`, if DY jumps by no more than `jump` along a slice. A defect that moves the
    /// slices by less than `blur` is left out.
    fn has_only_cusps(&self, jump: Interval, limit: f64, blur: f64) -> bool {
        let bend = self.rate[1].abs();
        let slack = if below((self.defect * 2.0).mag(), blur) { Interval::ZERO } else { self.slack(spread(bend)) };
        let length = slack + self.stretch() * jump * 4.0;
        !self.rate[0].contains(0.0)
            || (!bend.contains(0.0) && !self.slope[1].contains(0.0) && below(length.mag(), limit))
    }

    /// Proves that the outlook's box has no loop of its piece that is longer than `limit`.
    pub fn cusps(sheet: &Sheet, outlook: &Outlook, limit: f64) -> Result<Settled, Unsettled> {
        let (fold, _) = Self::of_piece(sheet.patch(outlook.piece), outlook).ok_or(Unsettled::Failed)?;
        let may_turn = !fold.rate[2].contains(0.0) && below(fold.slack(Interval::ONE).mag(), limit);
        let why = if may_turn { Unsettled::Turns } else { Unsettled::Failed };
        fold.has_only_cusps(Interval::ZERO, limit, outlook.blur).then_some(Settled(())).ok_or(why)
    }

    /// The same for the sheet, of which the series may meet two pieces each way.
    pub fn cusps_across_knots(sheet: &Sheet, outlook: &Outlook, limit: f64) -> Option<Settled> {
        let (axes, radii) = (sheet.axes(), outlook.radii[2]);
        let [rows, columns] =
            [0, 1].map(|k| axes[k].parts(outlook.centre[k], radii[k]).filter(|parts| parts.len() <= 2));
        let parts = [rows?, columns?];

        let is_welded =
            |k: usize| parts[k].len() == 1 || axes[k].is_welded_on(&axes[1 - k], outlook.centre[1 - k], radii[1 - k]);
        (is_welded(0) && is_welded(1)).then_some(())?;
        let mut pieces = Vec::new();
        for (i, j) in (0..parts[0].len()).flat_map(|i| (0..parts[1].len()).map(move |j| (i, j))) {
            let own = [parts[0][i], parts[1][j]];
            let (piece, centre) = (own.map(|part| part.piece), [0, 1].map(|k| outlook.centre[k] - own[k].shift));
            pieces.push(([i, j], Self::of_piece(sheet.patch(piece), &Outlook { piece, centre, ..*outlook })?));
        }
        let fuzz = up((axes[0].fuzz() / radii[0] + axes[1].fuzz() / radii[1]) * 4.0);
        let mut jumps = [Interval::ZERO; 2];
        for ((place, (_, near)), (beyond, (_, far))) in pieces.iter().flat_map(|a| pieces.iter().map(move |b| (a, b))) {
            let Some(k) = (0..2).find(|&k| beyond[k] == place[k] + 1 && beyond[1 - k] == place[1 - k]) else {
                continue;
            };
            let wall = axes[k].range(parts[k][0].piece)[1] + parts[k][0].shift - outlook.centre[k];
            let (mut centre, mut radius, across) = ([0.0; 2], [1.0; 2], usize::from(k != outlook.steady));
            (centre[across], radius[across]) =
                ((wall / radii[k] / Bivariate::NARROWING).clamp(fuzz - 1.0, 1.0 - fuzz), fuzz / 2.0);
            for (jump, (near, far)) in jumps.iter_mut().zip(near.iter().zip(far)) {
                // A slice may cross one line many times, and the jumps then alternate.
                *jump += Interval::point(near.minus(far).restricted(centre, radius).norm()) * 3.0
                    + (near.range().abs() * fuzz).mag() * 16.0;
            }
        }
        let folds: Vec<Self> = pieces.iter().map(|piece| piece.1.0).collect();
        let mut all = folds.iter().copied().reduce(Self::hull)?;
        let ([wide, high], valid) = (outlook.share(1), excess(Bivariate::NARROWING.powi(3), 0.0));
        let reach = (all.slant.abs() * (2.0 * high) + wide) * spread(all.inverse);
        (!all.inverse.contains(0.0) && below(reach.mag(), valid)).then_some(())?;
        all.defect += (all.slope[1].abs() * jumps[0] + all.rate[0].abs() * jumps[1]) * 2.0;
        let is_crossed_once = parts[outlook.steady].len() == 1 || !all.slant.contains(0.0);
        let doubles_back = matches!(folds[..], [a, b] if is_crossed_once && a.doubles_back(b, jumps[1], limit));
        (doubles_back || all.has_only_cusps(jumps[0], limit, outlook.blur)).then_some(Settled(()))
    }

    /// Whether no loop is longer than `limit`, where Y turns back at the line between two pieces and m jumps by `jump`.
    fn doubles_back(self, other: Self, jump: Interval, limit: f64) -> bool {
        let [near, far] = [self, other].map(|own| own.slope[1] * own.rate[0] / own.rate[0].sqr());
        let slip = jump + self.defect / self.rate[0].abs() + other.defect / other.rate[0].abs();
        let length = self.hull(other).stretch() * slip * 4.0 / (far - near).abs() + (self.defect + other.defect) * 2.0;
        below((self.rate[0] * other.rate[0]).hi(), 0.0) && !(far - near).contains(0.0) && below(length.mag(), limit)
    }

    fn hull(self, other: Self) -> Self {
        let each = |a: [Interval; 3], b: [Interval; 3]| [0, 1, 2].map(|k| a[k].hull(b[k]));
        Self {
            slant: self.slant.hull(other.slant),
            inverse: self.inverse.hull(other.inverse),
            drift: self.drift.hull(other.drift),
            rate: each(self.rate, other.rate),
            slope: each(self.slope, other.slope),
            by_x: each(self.by_x, other.by_x),
            defect: self.defect.hull(other.defect),
        }
    }
}

#[cfg(test)]
mod tests;
