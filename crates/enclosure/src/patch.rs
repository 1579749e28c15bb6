//! One analytic piece of a surface, of whichever kind.

use certisect_interval::counted::{V4, centred};
use certisect_space::Aabb;
use certisect_taylor::{Bivariate, Cubic, Series};

use crate::cover::Cover;
use crate::formula::FormulaPatch;
use crate::local::{Local, SurfaceJet};
use crate::offset::OffsetPatch;
use crate::polynomial::PolynomialPatch;
use crate::revolution::RevolutionPatch;

/// A box is thin if one side is shorter than this share of the other, in model space.
const THIN: f64 = 0.06;

#[derive(Debug)]
pub(crate) enum Kind {
    Polynomial(PolynomialPatch),
    Revolution(RevolutionPatch),
    Offset(Box<OffsetPatch>),
    Formula(FormulaPatch),
}

/// One analytic piece. It extends beyond its own ranges for as far as its formula does.
#[derive(Debug)]
pub struct Patch {
    pub(crate) kind: Kind,
    /// Typical lengths of the two derivatives.
    pub(crate) pace: [f64; 2],
    /// Holds the piece. For one span of many, it is far smaller than the box of the control points.
    pub(crate) bounds: Aabb,
}

impl Patch {
    pub(crate) fn new(kind: Kind, ranges: [[f64; 2]; 2]) -> Self {
        let mut patch = Self { kind, pace: [0.0; 2], bounds: Aabb::EVERYTHING };
        for fractions in [[0.3, 0.6], [0.7, 0.35]] {
            let jet = patch.jet([0, 1].map(|k| ranges[k][0] + (ranges[k][1] - ranges[k][0]) * fractions[k]), false);
            for (pace, tangent) in patch.pace.iter_mut().zip(jet.tangents) {
                *pace = pace.max(tangent.length());
            }
        }
        // A surface that has collapsed to a curve or a point still needs a measure for its steps.
        let widths = ranges.map(|[lo, hi]| hi - lo);
        let extent = (patch.pace[0] * widths[0]).max(patch.pace[1] * widths[1]).clamp(1e-100, 1e100);
        patch.pace = [0, 1].map(|k| patch.pace[k].min(1e200).max(1e-12 * extent / widths[k]));
        patch
    }

    pub(crate) fn find_bounds(&mut self, ranges: [[f64; 2]; 2]) {
        let ([u, v], mut cover) = (ranges.map(|[lo, hi]| centred(lo, hi)), Cover::default());
        if cover.assign_piece(|local| self.expand([u.0, v.0], [u.1, v.1], local)) {
            let bounds = cover.image().0;
            self.bounds = if (bounds.hi - bounds.lo).is_finite() { bounds } else { self.bounds };
        }
    }

    /// Holds the piece. It is everything unless the sheet has many pieces.
    #[inline]
    pub fn bounds(&self) -> Aabb {
        self.bounds
    }

    /// The point and the derivatives. The noise may be infinite unless `rigorous` is set.
    #[inline]
    pub fn jet(&self, at: [f64; 2], rigorous: bool) -> SurfaceJet {
        match &self.kind {
            Kind::Polynomial(patch) => patch.jet(at),
            Kind::Revolution(patch) => patch.jet(at, rigorous),
            Kind::Offset(patch) => patch.jet(at, rigorous),
            Kind::Formula(patch) => patch.jet(at, rigorous),
        }
    }

    /// Fails where the piece is not provably analytic on the box.
    #[inline]
    pub(crate) fn expand(&self, centre: [f64; 2], radius: [f64; 2], local: &mut Local) -> bool {
        match &self.kind {
            Kind::Polynomial(patch) => patch.expand(centre, radius, local),
            Kind::Revolution(patch) => patch.expand(centre, radius, local),
            Kind::Offset(_) | Kind::Formula(_) => {
                let cubic =
                    |local: &mut Local| self.expand_function(centre, radius, local, |position: [Cubic; 3]| position);
                let sharp = |local: &mut Local| {
                    self.expand_function(centre, radius, local, |position: [Bivariate; 3]| position)
                };
                cubic(local)
                    && (!local.hides_a_slope([0, 1].map(|k| radius[k] * self.pace[k])) || sharp(local) || cubic(local))
            }
        }
    }

    /// Expands a function of the position, by series.
    ///
    /// A thin box is first widened, or the truncation along it would be charged to the derivative across it.
    pub(crate) fn expand_function<const R: usize, const W: usize>(
        &self,
        centre: [f64; 2],
        radius: [f64; 2],
        local: &mut Local,
        function: impl Fn([Series<R, W>; 3]) -> [Series<R, W>; 3],
    ) -> bool {
        let lengths = [0, 1].map(|k| radius[k] * self.pace[k]);
        let ratios = lengths.map(|length| (length / (THIN * lengths[0].max(lengths[1]))).clamp(1e-30, 1.0));
        let ratios =
            ratios.map(|ratio| if ratio < 1.0 { f64::from_bits((2.0 * ratio).to_bits() & (0x7ff << 52)) } else { 1.0 });
        let mut expand = |ratios: [f64; 2]| {
            local.assign_doubled(&function(self.on_doubled_box(centre, [0, 1].map(|k| radius[k] / ratios[k]))), ratios)
        };
        expand(ratios) || (ratios != [1.0; 2] && expand([1.0; 2]))
    }

    fn on_doubled_box<const R: usize, const W: usize>(&self, centre: [f64; 2], radius: [f64; 2]) -> [Series<R, W>; 3] {
        let offsets = [0, 1].map(|k| Series::variable(k, 2.0 * radius[k], Series::<R, W>::MAX_ORDER));
        let mut position = Series::zeros();
        self.compose(centre, [&offsets[0], &offsets[1]], V4::ZERO, false, &mut position);
        position
    }

    /// Sets `position` to the piece at `centre + offsets`, minus `anchor`.
    ///
    /// `precise` buys a smaller rounding error where one can.
    pub fn compose<const R: usize, const W: usize>(
        &self,
        centre: [f64; 2],
        offsets: [&Series<R, W>; 2],
        anchor: V4,
        precise: bool,
        position: &mut [Series<R, W>; 3],
    ) {
        match &self.kind {
            Kind::Polynomial(patch) => patch.compose(centre, offsets, anchor, precise, position),
            Kind::Revolution(patch) => *position = patch.compose(centre, offsets, anchor),
            Kind::Offset(patch) => patch.compose(centre, offsets, (anchor, precise), position),
            Kind::Formula(patch) => {
                *position = patch.compose(centre, offsets);
                (0..3).for_each(|k| position[k].shift(-anchor[k]));
            }
        }
    }

    /// A precise [`Self::compose`] times the weight, which it returns. That is one unless the piece is rational.
    #[doc(hidden)]
    pub fn compose_weighted(
        &self,
        centre: [f64; 2],
        offsets: [&Bivariate; 2],
        anchor: V4,
        position: &mut [Bivariate; 3],
    ) -> Bivariate {
        let mut weight = Bivariate::constant(1.0, Bivariate::MAX_ORDER);
        match &self.kind {
            Kind::Polynomial(patch) => {
                patch.compose_weighted(centre, offsets, (anchor, true), position, |_, own| weight.clone_from(own));
            }
            _ => self.compose(centre, offsets, anchor, true, position),
        }
        weight
    }

    /// For the offset of a spline, a vector that is normal to it at `centre + offsets`, also at its cusps.
    #[doc(hidden)]
    pub fn normal(&self, centre: [f64; 2], offsets: [&Bivariate; 2]) -> Option<[Bivariate; 3]> {
        if let Kind::Offset(patch) = &self.kind { Some(patch.normal(centre, offsets, false)) } else { None }
    }

    /// Whether the piece is a parallelogram with even parameters.
    pub fn is_affine(&self) -> bool {
        matches!(&self.kind, Kind::Polynomial(patch) if patch.is_affine())
    }

    /// Holds the piece wherever it is defined, also where no expansion holds.
    pub fn coarse_bounds(&self, ranges: [[f64; 2]; 2]) -> Aabb {
        match &self.kind {
            Kind::Offset(patch) => patch.bounds(ranges),
            Kind::Formula(patch) => patch.bounds(ranges),
            _ => Aabb::EVERYTHING,
        }
    }
}

/// Guesses that steer the solvers of sibling crates.
#[doc(hidden)]
impl Patch {
    /// Typical lengths of the two derivatives, as guesses. They do not vanish at a pole.
    #[inline]
    pub fn pace(&self) -> [f64; 2] {
        self.pace
    }

    /// Whether its expansions are truncated, so that [`Self::coarse_bounds`] may be the closer on a large box.
    #[doc(hidden)]
    #[inline]
    pub fn is_truncated(&self) -> bool {
        matches!(self.kind, Kind::Offset(_) | Kind::Formula(_))
    }

    /// If the weight varies too much on a box for an expansion: how much it does along each parameter.
    pub fn uneven_weight(&self, centre: [f64; 2], radius: [f64; 2]) -> Option<[f64; 2]> {
        let (Kind::Polynomial(patch), mut local) = (&self.kind, Local::default()) else { return None };
        (!patch.expand(centre, radius, &mut local) && local.weight[0] > 0.0)
            .then_some([local.weight[1], local.weight[2]])
    }
}
