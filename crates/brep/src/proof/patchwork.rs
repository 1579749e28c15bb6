//! A surface as a grid of analytic pieces, enclosed with its derivatives over any box of parameters.
//! See "Tiles" in docs/proofs/brep.md.

use std::array::from_fn;
use std::ops::Range;

use certisect_enclosure::{Cover, Patch, Sheet};
use certisect_geometry::Surface;
use certisect_interval::Interval;
use certisect_interval::counted::{Bound, Rows, V4};
use certisect_space::ranges::Ranges;
use certisect_space::vector::norm;

use super::cubic::Uv;
use crate::steer::BEND;

pub(crate) type Enclosure = [Interval; 3];
/// The derivatives by u and by v.
pub(crate) type Slopes = [Enclosure; 2];

pub(crate) fn join(a: Enclosure, b: Enclosure) -> Enclosure {
    from_fn(|k| a[k].hull(b[k]))
}

/// Bounds the length of every vector in the box.
pub(super) fn longest(vector: Enclosure) -> Bound {
    let lanes = V4::spatial(vector.map(|x| Bound::magnitude(x).get()));
    if lanes == V4::ZERO { Bound::ZERO } else { Bound::distance(lanes, V4::ZERO) }
}

pub(super) fn sides(cell: Ranges<2>) -> [Interval; 2] {
    cell.map(|[low, high]| Interval::new(low, high))
}

/// A surface over a box of parameters, as `offset + tangents · (parameters − middle)`.
pub struct Affine {
    /// The middle of the box.
    pub middle: Uv,
    /// Holds what the linear term leaves of every value.
    pub offset: Enclosure,
    /// By parameter and then coordinate.
    pub tangents: [[f64; 3]; 2],
    /// Every derivative.
    pub slopes: Slopes,
    /// About how much narrower the offset would be on half the range of each parameter.
    pub bends: [f64; 2],
}

impl Affine {
    /// By the mean value theorem, from the point at the middle of `cell` and every derivative on it.
    pub(super) fn mean_value(centre: Enclosure, slopes: Slopes, cell: [Interval; 2]) -> Self {
        let (middle, tangents) = (cell.map(Interval::mid), slopes.map(|slope| slope.map(Interval::mid)));
        let left: Slopes = from_fn(|j| from_fn(|k| (slopes[j][k] - tangents[j][k]) * (cell[j] - middle[j])));
        let offset = from_fn(|k| centre[k] + left[0][k] + left[1][k]);
        Self { middle, offset, tangents, slopes, bends: left.map(|left| norm(left.map(Interval::rad))) }
    }

    /// Encloses the map at these parameters.
    pub fn at(&self, parameters: [Interval; 2]) -> Enclosure {
        let [u, v] = [0, 1].map(|j| parameters[j] - self.middle[j]);
        from_fn(|k| self.offset[k] + (u * self.tangents[0][k] + v * self.tangents[1][k]))
    }
}

#[derive(Debug)]
pub(crate) struct Patchwork {
    sheet: Sheet,
    /// A box round each piece, row by row.
    bounds: Vec<Enclosure>,
    /// Whether the pieces are proved to meet along every inner knot line.
    pub is_continuous: bool,
}

impl Patchwork {
    /// None for a surface without parameters.
    pub fn new(surface: &Surface) -> Option<Self> {
        let (sheet, is_continuous) = Sheet::whole(surface)?;
        let (tree, [rows, columns]) = (sheet.tree(), sheet.axes().each_ref().map(|axis| axis.pieces()));
        let mut bounds = vec![[Interval::ENTIRE; 3]; rows * columns];
        for leaf in (0..2 * rows * columns - 1).filter(|&node| tree.children(node).is_none()) {
            bounds[tree.item(leaf)] = tree.bounds(leaf)?.intervals();
        }
        Some(Self { sheet, bounds, is_continuous })
    }

    pub fn sheet(&self) -> &Sheet {
        &self.sheet
    }

    pub fn breaks(&self, axis: usize) -> &[f64] {
        self.sheet.axes()[axis].breaks()
    }

    pub fn patch(&self, piece: [usize; 2]) -> &Patch {
        self.sheet.patch(piece)
    }

    pub fn domain(&self) -> Ranges<2> {
        self.sheet.axes().each_ref().map(|axis| axis.domain())
    }

    /// The spans that cover a range of one parameter. The first and the last go on beyond the domain.
    pub fn spans(&self, axis: usize, [low, high]: [f64; 2]) -> Range<usize> {
        let inner = &self.breaks(axis)[1..self.breaks(axis).len() - 1];
        let first = inner.partition_point(|&knot| knot <= low);
        first..inner.partition_point(|&knot| knot < high).max(first) + 1
    }

    pub fn pieces_over(&self, cell: Ranges<2>) -> impl Iterator<Item = [usize; 2]> {
        let columns = self.spans(1, cell[1]);
        self.spans(0, cell[0]).flat_map(move |i| columns.clone().map(move |j| [i, j]))
    }

    /// The two boxes on either side of the middle knot line across `axis`, or else of the middle.
    pub fn halves(&self, cell: Ranges<2>, axis: usize) -> [Ranges<2>; 2] {
        let (spans, [low, high]) = (self.spans(axis, cell[axis]), cell[axis]);
        let cut = if spans.len() > 1 { self.breaks(axis)[spans.start.midpoint(spans.end)] } else { low.midpoint(high) };
        [[low, cut], [cut, high]].map(|half| from_fn(|k| if k == axis { half } else { cell[k] }))
    }

    /// A box round all the pieces that cover `cell`.
    pub fn bounds_over(&self, cell: Ranges<2>) -> Enclosure {
        let columns = self.breaks(1).len() - 1;
        self.pieces_over(cell).map(|[i, j]| self.bounds[i * columns + j]).fold([Interval::EMPTY; 3], join)
    }

    /// The part of `cell` that lies in one piece.
    pub fn part(&self, index: [usize; 2], cell: Ranges<2>) -> Ranges<2> {
        from_fn(|k| cell[k].map(|end| end.max(self.breaks(k)[index[k]]).min(self.breaks(k)[index[k] + 1])))
    }

    /// Encloses one piece, continued analytically, over `cell`. None unless it is proved smooth there.
    pub(super) fn affine(&self, piece: [usize; 2], cell: Ranges<2>) -> Option<Affine> {
        let (sides, mut cover) = (sides(cell), Cover::default());
        let radius = from_fn(|j| (sides[j] - sides[j].mid()).mag().max(self.sheet.axes()[j].fuzz()));
        self.sheet.cover(Some(piece), (sides.map(Interval::mid), radius), &mut cover).then_some(())?;
        let (spread, linear) = (cover.spread(&Rows::IDENTITY), cover.slopes());
        let remainder = spread.bias + spread.value + spread.slopes[0] + spread.slopes[1];
        (cover.origin() + cover.value() + linear[0] + linear[1] + remainder).is_finite().then_some(())?;
        let centre =
            from_fn(|k| Interval::around(spread.bias[k], spread.value[k]) + cover.value()[k] + cover.origin()[k]);
        let rates = |j: usize, error: V4| from_fn(|k| Interval::around(linear[j][k], error[k]) / radius[j]);
        Some(Affine {
            slopes: from_fn(|j| rates(j, spread.slopes[j])),
            bends: spread.slopes.map(|slope| BEND * slope.length()),
            ..Affine::mean_value(centre, from_fn(|j| rates(j, V4::ZERO)), sides)
        })
    }
}
