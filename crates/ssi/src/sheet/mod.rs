//! A continuous parametric surface as a grid of analytic pieces that can be enclosed over any box.

mod axis;
mod build;
mod cover;
mod formula;
mod hierarchy;
mod local;
mod plane;
mod polynomial;
mod revolution;
mod seam;
mod spline;
mod substitution;

use std::sync::OnceLock;

use certisect_geometry::analytic::AnalyticSurface;

pub(crate) use axis::Axis;
pub(crate) use cover::Cover;
pub(crate) use formula::{deviation, on_floats, on_intervals, on_series};
pub(crate) use local::{Cubic, Local};
pub(crate) use seam::Welding;

use crate::numeric::{Series, V4, centred};
use crate::space::Aabb;
use formula::FormulaPatch;
use hierarchy::Hierarchy;
use polynomial::PolynomialPatch;
use revolution::RevolutionPatch;
use spline::Spline;

/// With fewer pieces, a closer box for each does not pay.
const MANY_PIECES: usize = 16;
/// A box is thin if one side is shorter than this share of the other, in model space.
const THIN: f64 = 0.06;

/// A surface's point `origin + value`, right to within `noise`, and its two derivatives as guesses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SurfaceJet {
    pub origin: V4,
    pub value: V4,
    pub tangents: [V4; 2],
    pub noise: V4,
}

#[derive(Debug)]
enum Kind {
    Polynomial(PolynomialPatch),
    Revolution(RevolutionPatch),
    Formula(FormulaPatch),
}

/// One analytic piece. It extends beyond its own ranges for as far as its formula does.
#[derive(Debug)]
pub(crate) struct Patch {
    kind: Kind,
    /// Typical lengths of the two derivatives.
    pub pace: [f64; 2],
    /// Holds the piece. For one span of many, it is far smaller than the box of the control points.
    pub bounds: Aabb,
}

impl Patch {
    fn new(kind: Kind, ranges: [[f64; 2]; 2]) -> Self {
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

    fn find_bounds(&mut self, ranges: [[f64; 2]; 2]) {
        let ([u, v], mut cover) = (ranges.map(|[lo, hi]| centred(lo, hi)), Cover::default());
        if cover.assign_piece(|local| self.expand([u.0, v.0], [u.1, v.1], local)) {
            let bounds = cover.image().0;
            self.bounds = if (bounds.hi - bounds.lo).is_finite() { bounds } else { self.bounds };
        }
    }

    /// The noise may be infinite unless `rigorous` is set.
    #[inline]
    pub fn jet(&self, at: [f64; 2], rigorous: bool) -> SurfaceJet {
        match &self.kind {
            Kind::Polynomial(patch) => patch.jet(at),
            Kind::Revolution(patch) => patch.jet(at, rigorous),
            Kind::Formula(patch) => patch.jet(at, rigorous),
        }
    }

    /// Fails where the piece is not provably analytic on the box.
    #[inline]
    pub fn expand(&self, centre: [f64; 2], radius: [f64; 2], local: &mut Local) -> bool {
        match &self.kind {
            Kind::Polynomial(patch) => patch.expand(centre, radius, local),
            Kind::Revolution(patch) => patch.expand(centre, radius, local),
            Kind::Formula(_) => self.expand_function(centre, radius, local, |position| position),
        }
    }

    /// Expands a function of the position, by series.
    ///
    /// A thin box is first widened, or the truncation along it would be charged to the derivative across it.
    pub fn expand_function(
        &self,
        centre: [f64; 2],
        radius: [f64; 2],
        local: &mut Local,
        function: impl Fn([Cubic; 3]) -> [Cubic; 3],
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

    /// If the weight varies too much on a box for an expansion: how much it does along each parameter.
    pub fn uneven_weight(&self, centre: [f64; 2], radius: [f64; 2]) -> Option<[f64; 2]> {
        let (Kind::Polynomial(patch), mut local) = (&self.kind, Local::default()) else { return None };
        (!patch.expand(centre, radius, &mut local) && local.weight[0] > 0.0)
            .then_some([local.weight[1], local.weight[2]])
    }

    fn on_doubled_box(&self, centre: [f64; 2], radius: [f64; 2]) -> [Cubic; 3] {
        let offsets = [0, 1].map(|k| Cubic::variable(k, 2.0 * radius[k], Cubic::MAX_ORDER));
        let mut position = Cubic::zeros();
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
            Kind::Formula(patch) => {
                *position = patch.compose(centre, offsets);
                (0..3).for_each(|k| position[k].shift(-anchor[k]));
            }
        }
    }

    pub fn is_affine(&self) -> bool {
        matches!(&self.kind, Kind::Polynomial(patch) if patch.is_affine())
    }

    /// Holds the piece wherever it is defined, also where [`Self::expand`] fails.
    pub fn coarse_bounds(&self, ranges: [[f64; 2]; 2]) -> Aabb {
        match &self.kind {
            Kind::Formula(patch) => patch.bounds(ranges),
            _ => Aabb::EVERYTHING,
        }
    }
}

#[derive(Debug)]
enum Source {
    Spline(Spline),
    /// The surface, and which of its pieces is this sheet's first.
    Formulas(AnalyticSurface, [usize; 2]),
    /// The only piece is made with the sheet.
    Single,
}

#[derive(Debug)]
pub(crate) struct Sheet {
    pub axes: [Axis; 2],
    pub hierarchy: Hierarchy,
    /// How far apart the two sides of its seams and welded knot lines may be.
    pub weld: f64,
    /// A point and a normal, if the sheet stands in for an unbounded plane. Its parameters then mean nothing to the caller.
    pub plane: Option<([f64; 3], [f64; 3])>,
    source: Source,
    /// Made on first use: an intersection visits few of a large surface's pieces.
    patches: Vec<OnceLock<Box<Patch>>>,
}

impl Sheet {
    #[inline]
    pub fn patch(&self, piece: [usize; 2]) -> &Patch {
        self.patches[piece[0] * self.axes[1].pieces() + piece[1]].get_or_init(|| {
            let kind = match &self.source {
                Source::Spline(spline) => Kind::Polynomial(spline.patch(piece)),
                Source::Formulas(surface, first) => {
                    Kind::Formula(FormulaPatch::new(&surface.piece(first[0] + piece[0], first[1] + piece[1])))
                }
                Source::Single => unreachable!("a single piece is made with its sheet"),
            };
            let mut patch = Patch::new(kind, self.ranges(piece));
            if self.patches.len() >= MANY_PIECES {
                patch.find_bounds(self.ranges(piece));
            }
            Box::new(patch)
        })
    }

    pub fn ranges(&self, piece: [usize; 2]) -> [[f64; 2]; 2] {
        [self.axes[0].range(piece[0]), self.axes[1].range(piece[1])]
    }

    /// A guess, from the piece's edges. A surface of revolution can also cross its axis between them.
    pub fn may_have_pole(&self, piece: [usize; 2]) -> bool {
        let (patch, ranges) = (self.patch(piece), self.ranges(piece));
        let collapsed = |(along, end): (usize, usize)| {
            let mut at = [ranges[0][end], ranges[1][end]];
            at[along] = 0.59 * ranges[along][0] + 0.41 * ranges[along][1];
            patch.jet(at, false).tangents[along].length() < 1e-6 * patch.pace[along]
        };
        matches!(patch.kind, Kind::Revolution(_)) || [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().any(collapsed)
    }

    pub fn bounds(&self) -> Aabb {
        self.hierarchy.bounds()
    }

    /// Encloses `expand` of the given piece on a box or, without one, of every piece that the box meets.
    #[inline]
    pub fn cover_with(
        &self,
        piece: Option<[usize; 2]>,
        (centre, radius): ([f64; 2], [f64; 2]),
        weld: f64,
        cover: &mut Cover,
        expand: impl Fn(&Patch, [f64; 2], [f64; 2], &mut Local) -> bool,
    ) -> bool {
        match piece {
            Some(piece) => cover.assign_piece(|local| expand(self.patch(piece), centre, radius, local)),
            None => cover.assign(&self.axes, weld, centre, radius, |piece, centre, radius, local| {
                expand(self.patch(piece), centre, radius, local)
            }),
        }
    }

    /// Encloses the surface itself.
    #[inline]
    pub fn cover(&self, piece: Option<[usize; 2]>, region: ([f64; 2], [f64; 2]), cover: &mut Cover) -> bool {
        self.cover_with(piece, region, self.weld, cover, Patch::expand)
    }
}

#[cfg(test)]
mod tests;
