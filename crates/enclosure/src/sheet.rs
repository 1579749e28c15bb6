//! A continuous parametric surface as a grid of analytic pieces.

use std::sync::OnceLock;

use certisect_bernstein::Bernstein;
use certisect_geometry::analytic::AnalyticSurface;
use certisect_interval::Interval;
use certisect_space::{Aabb, Tree};

use crate::axis::Axis;
use crate::cover::Cover;
use crate::formula::FormulaPatch;
use crate::local::Local;
use crate::offset::OffsetPatch;
use crate::patch::{Kind, Patch};
use crate::spline::Spline;

/// With fewer pieces, a closer box for each does not pay.
const MANY_PIECES: usize = 16;

#[derive(Debug)]
pub(crate) enum Source {
    Spline(Spline),
    /// The surface, and which of its pieces is this sheet's first.
    Formulas(AnalyticSurface, [usize; 2]),
    /// The box of the only piece, which is made with the sheet.
    Single(Aabb),
}

impl Source {
    pub fn bounds(&self, [i, j]: [usize; 2]) -> Aabb {
        match self {
            Self::Spline(spline) => spline.bounds([i, j]),
            Self::Formulas(surface, first) => Aabb::of_intervals(surface.bounds(first[0] + i, first[1] + j)),
            Self::Single(bounds) => *bounds,
        }
    }
}

/// A continuous part of a parametric surface. Usually it is the whole surface.
#[derive(Debug)]
pub struct Sheet {
    pub(crate) axes: [Axis; 2],
    pub(crate) tree: Tree<Aabb>,
    /// How far apart the two sides of its seams and welded knot lines may be.
    pub(crate) weld: f64,
    /// A point and a normal, if the sheet stands in for an unbounded plane. Its parameters then mean nothing to the caller.
    pub(crate) plane: Option<([f64; 3], [f64; 3])>,
    pub(crate) source: Source,
    /// Made on first use: an intersection visits few of a large surface's pieces.
    pub(crate) patches: Vec<OnceLock<Box<Patch>>>,
}

impl Sheet {
    /// The two parameters.
    #[inline]
    pub fn axes(&self) -> &[Axis; 2] {
        &self.axes
    }

    /// Boxes of the pieces, whose numbers [`Self::piece`] reads.
    pub fn tree(&self) -> &Tree<Aabb> {
        &self.tree
    }

    /// The piece that an item of [`Self::tree`] stands for.
    #[inline]
    pub fn piece(&self, item: usize) -> [usize; 2] {
        [item / self.axes[1].pieces(), item % self.axes[1].pieces()]
    }

    /// Bounds how far apart the two sides of its seams and welded knot lines are.
    #[inline]
    pub fn weld(&self) -> f64 {
        self.weld
    }

    /// A point and a normal, if the sheet stands in for an unbounded plane.
    pub fn plane(&self) -> Option<([f64; 3], [f64; 3])> {
        self.plane
    }

    /// A piece, by its index along each parameter. Panics if there is no such piece.
    #[inline]
    pub fn patch(&self, piece: [usize; 2]) -> &Patch {
        assert!(piece[1] < self.axes[1].pieces(), "no such piece");
        self.patches[piece[0] * self.axes[1].pieces() + piece[1]].get_or_init(|| {
            let kind = match &self.source {
                Source::Spline(spline) => Kind::Polynomial(spline.patch(piece)),
                Source::Formulas(surface, first) => {
                    let [i, j] = [first[0] + piece[0], first[1] + piece[1]];
                    match surface.offset_of_polynomial(i, j) {
                        Some((parts, distance)) => {
                            Kind::Offset(OffsetPatch::new(&parts, distance, self.ranges(piece)).into())
                        }
                        None => Kind::Formula(FormulaPatch::new(&surface.piece(i, j))),
                    }
                }
                Source::Single(_) => unreachable!("a single piece is made with its sheet"),
            };
            let mut patch = Patch::new(kind, self.ranges(piece));
            if self.patches.len() >= MANY_PIECES {
                patch.find_bounds(self.ranges(piece));
            }
            Box::new(patch)
        })
    }

    pub(crate) fn ranges(&self, piece: [usize; 2]) -> [[f64; 2]; 2] {
        [self.axes[0].range(piece[0]), self.axes[1].range(piece[1])]
    }

    /// A guess, from the piece's edges. A surface of revolution can also cross its axis between them.
    #[doc(hidden)]
    pub fn may_have_pole(&self, piece: [usize; 2]) -> bool {
        let (patch, ranges) = (self.patch(piece), self.ranges(piece));
        let collapsed = |(along, end): (usize, usize)| {
            let mut at = [ranges[0][end], ranges[1][end]];
            at[along] = 0.59 * ranges[along][0] + 0.41 * ranges[along][1];
            patch.jet(at, false).tangents[along].length() < 1e-6 * patch.pace[along]
        };
        matches!(patch.kind, Kind::Revolution(_)) || [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().any(collapsed)
    }

    /// Whether the control points prove the sheet one-to-one on the block with these pieces at its corners.
    ///
    /// False for all but polynomial splines. Panics if there is no such piece.
    pub fn is_one_to_one(&self, corners: [[usize; 2]; 2]) -> bool {
        matches!(&self.source, Source::Spline(spline) if spline.is_one_to_one(corners))
    }

    /// For a polynomial or rational piece: an origin, and the homogeneous coordinates from it on the unit square.
    #[doc(hidden)]
    pub fn control_net(&self, piece: [usize; 2]) -> Option<([f64; 3], [Bernstein<Interval>; 4])> {
        let Kind::Polynomial(patch) = &self.patch(piece).kind else { return None };
        patch.control_net(self.ranges(piece))
    }

    /// Holds the sheet.
    pub fn bounds(&self) -> Aabb {
        self.tree.bounds(0).unwrap_or(Aabb::EMPTY)
    }

    /// Encloses `expand` of the given piece on a box or, without one, of every piece that the box meets.
    #[inline]
    pub(crate) fn cover_with(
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

    /// Encloses the surface on the box with this centre and these radii. Returns false if no enclosure holds there.
    ///
    /// Given a piece, its formula is used on the whole box. Otherwise each piece that the box meets is used on its part,
    /// and a box that meets several needs positive radii.
    #[inline]
    pub fn cover(&self, piece: Option<[usize; 2]>, region: ([f64; 2], [f64; 2]), cover: &mut Cover) -> bool {
        self.cover_with(piece, region, self.weld, cover, Patch::expand)
    }
}
