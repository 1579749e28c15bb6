//! The equations over a box: an affine map, and bounds of the remainder along chosen directions.

use std::array::from_fn;

use certisect_enclosure::{Cover, Field, Sheet};
use certisect_interval::counted::{Rows, UNIT, V4, four, up};
use certisect_solver_newton::Contraction;
use certisect_space::{Aabb, Region};
use multiversion::multiversion;

use crate::guess::newton::dual_basis;
use crate::proof::small::is_small;
use crate::proof::system::{Pair, Piece, System, half};
use crate::steer;

/// Holds the expansions of the box that was linearised last.
#[derive(Debug, Default)]
pub(crate) struct Workspace {
    covers: [Cover; 2],
    /// The rounding of the affine map's value, and for implicit surfaces how far each column can stray.
    noise: V4,
    deviations: [V4; 4],
}

/// The equations are `value + columns · ξ` plus a remainder, for `ξ` in the unit cube of the box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Affine {
    pub value: V4,
    pub columns: [V4; 4],
    /// Roughly how far in model space each unknown moves across half of the box.
    pub lengths: V4,
    /// How much each equation changes over a unit of distance.
    pub scale: V4,
}

/// Four forms of the remainder: their values lie in `bias ± value`, and their derivatives are at most `slopes`.
///
/// The bounds leave room for the rounding of the same forms of the affine map.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Remainder {
    pub bias: V4,
    pub value: V4,
    pub slopes: [V4; 4],
}

fn side(region: &Region, side: usize) -> ([f64; 2], [f64; 2]) {
    (region.centre.half(side), region.radius.half(side))
}

impl Workspace {
    /// The unknowns along which the last box crossed a knot line or a seam.
    pub fn straddles(&self, active: usize) -> [bool; 4] {
        from_fn(|k| k < active && active != 3 && self.covers[k / 2].straddles()[k % 2])
    }
}

impl System<'_> {
    /// Expands one piece, or else all that the box meets. Fails where the equations are not provably regular.
    #[inline]
    pub fn linearise(&self, region: &Region, piece: Option<Piece>, work: &mut Workspace) -> Option<Affine> {
        let own = |k: usize| piece.map(|piece| half(piece, k));
        match self.pair {
            Pair::Sheets(a, b) => {
                let [p, q] = &mut work.covers;
                if !(a.cover(own(0), side(region, 0), p) && b.cover(own(1), side(region, 1), q)) {
                    return None;
                }
                let lever = p.origin() - q.origin();
                // Each part of the value is rounded in its own difference and in the sum.
                work.noise = (lever.abs() + p.value().abs() + q.value().abs()) * (2.0 * UNIT);
                let columns = [p.slopes()[0], p.slopes()[1], -q.slopes()[0], -q.slopes()[1]];
                let lengths = V4::from_fn(|k| columns[k].dot(columns[k])).map(f64::sqrt);
                Some(Affine { value: lever + (p.value() - q.value()), columns, lengths, scale: V4::ONE })
            }
            Pair::SheetAndField(sheet, field) => linearise_on_field(sheet, field, region, own(0), work),
            Pair::Fields(f, g) => {
                let point = Aabb { lo: region.centre, hi: region.centre };
                let [(p, p_spread), (q, q_spread)] = [f, g].map(|field| field.gradient_on(region));
                let values = [f, g].map(|field| field.range(point));
                let columns = from_fn(|k| V4::spatial([p[k], q[k], f64::from(k == 3)]) * region.radius[k]);
                work.deviations = from_fn(|k| V4::spatial([p_spread[k], q_spread[k], 0.0]) * region.radius[k]);
                work.noise = V4::spatial([values[0].rad(), values[1].rad(), 0.0]);
                let affine = Affine {
                    value: V4::spatial([values[0].mid(), values[1].mid(), region.centre[3]]),
                    columns,
                    lengths: region.radius.truncated(),
                    scale: V4::spatial([p.length(), q.length(), 0.0]),
                };
                (p_spread + q_spread + work.noise).is_finite().then_some(affine)
            }
        }
    }

    /// Bounds the remainder of the box that was linearised last.
    #[inline]
    pub fn remainder(&self, affine: &Affine, rows: &Rows, work: &Workspace) -> Remainder {
        #[multiversion(targets("x86_64+avx2+fma"))]
        fn dispatch(system: &System, affine: &Affine, rows: &Rows, work: &Workspace) -> Remainder {
            system.bound_remainder(affine, rows, work)
        }
        dispatch(self, affine, rows, work)
    }

    #[inline(always)]
    fn bound_remainder(&self, affine: &Affine, rows: &Rows, work: &Workspace) -> Remainder {
        let (bias, value, slopes) = match self.pair {
            Pair::Sheets(..) => {
                let (p, q) = (work.covers[0].spread(rows), work.covers[1].spread(rows));
                (p.bias - q.bias, p.value + q.value, [p.slopes[0], p.slopes[1], q.slopes[0], q.slopes[1]])
            }
            Pair::SheetAndField(..) => {
                let p = work.covers[0].spread(rows);
                (p.bias, p.value, [p.slopes[0], p.slopes[1], V4::ZERO, V4::ZERO])
            }
            Pair::Fields(..) => {
                let slopes = work.deviations.map(|deviation| rows.bound(deviation));
                (V4::ZERO, slopes[0] + slopes[1] + slopes[2], slopes)
            }
        };
        // Applying a row rounds four times, and the caller adds the bias or subtracts the identity.
        let rounding = four(|k| rows.bound(affine.columns[k].abs()) * (5.0 * UNIT));
        let at_centre = rows.bound(work.noise + affine.value.abs() * (5.0 * UNIT)) + bias.abs() * (4.0 * UNIT);
        let value = value + at_centre + (rounding[0] + rounding[1]) + (rounding[2] + rounding[3]);
        Remainder { bias, value: value.up(), slopes: four(|k| (slopes[k] + rounding[k]).up()) }
    }

    /// Bounds how far the equations change when the unknowns in which `moved` is not zero are rounded.
    #[cold]
    pub(super) fn change_within_fuzz(&self, x: V4, moved: V4) -> V4 {
        let (region, mut work) = (Region { centre: x, radius: self.fuzz * 2.0 }, Workspace::default());
        let Some(affine) = self.linearise(&region, None, &mut work) else { return V4::splat(f64::INFINITY) };
        let slopes = self.remainder(&affine, &Rows::IDENTITY, &work).slopes;
        (0..4).filter(|&k| moved[k] != 0.0).fold(V4::ZERO, |sum, k| sum + affine.columns[k].abs() + slopes[k])
    }

    /// Holds the positions on the first surface over a box, and bounds both surfaces' speeds along each unknown.
    pub fn image(&self, region: &Region, piece: Option<Piece>, work: &mut Workspace) -> Option<(Aabb, V4)> {
        let mut of = |sheet: &Sheet, k: usize| {
            let cover = &mut work.covers[k];
            let (bounds, speeds) =
                sheet.cover(piece.map(|piece| half(piece, k)), side(region, k), cover).then(|| cover.image())?;
            Some((bounds, [0, 1].map(|axis| up(speeds[axis] / region.radius[2 * k + axis]))))
        };
        let (bounds, speeds) = match self.pair {
            Pair::Sheets(a, b) => {
                let ((bounds, [u, v]), (_, [s, t])) = (of(a, 0)?, of(b, 1)?);
                (bounds, V4([u, v, s, t]))
            }
            Pair::SheetAndField(sheet, _) => of(sheet, 0).map(|(bounds, [u, v])| (bounds, V4([u, v, 0.0, 0.0])))?,
            Pair::Fields(..) => (Aabb::around(region.centre.truncated(), region.radius.truncated()), self.mask()),
        };
        (speeds + bounds.hi - bounds.lo).is_finite().then_some((bounds, speeds))
    }

    /// How much each unknown is to blame if a surface's weight varies too much on a box for an expansion.
    pub fn uneven_weights(&self, region: &Region, piece: Piece) -> V4 {
        let of = |sheet: &Sheet, k: usize| {
            let (centre, radius) = side(region, k);
            sheet.patch(half(piece, k)).uneven_weight(centre, radius).unwrap_or_default()
        };
        let ([u, v], [s, t]) = match self.pair {
            Pair::Sheets(a, b) => (of(a, 0), of(b, 1)),
            Pair::SheetAndField(sheet, _) => (of(sheet, 0), [0.0; 2]),
            Pair::Fields(..) => return V4::ZERO,
        };
        V4([u, v, s, t])
    }

    /// A region that holds `cell`, and is thick enough to be preconditioned, with room for the dummies.
    ///
    /// A box in model space collapses onto a flat surface that is parallel to its sides, and is then widened again.
    #[inline]
    pub fn region_about(&self, cell: Aabb) -> Region {
        let (region, mask) = (cell.region(), self.mask());
        let least = if self.active == 3 { steer::LEAST_ASPECT * (region.radius * mask).largest() } else { 0.0 };
        Region {
            centre: region.centre * mask,
            radius: region.radius.max(self.fuzz * steer::THINNEST).max(V4::ONE - mask + mask * least),
        }
    }

    /// Holds the position of every solution in a box, whatever goes wrong.
    pub fn safe_bounds(&self, cell: Aabb, piece: Option<Piece>, work: &mut Workspace) -> Aabb {
        let tight = self.image(&cell.region(), piece, work).map(|(bounds, _)| bounds);
        let bounds = tight.or_else(|| piece.map(|piece| self.coarse_bounds(0, cell, piece))).unwrap_or(self.bounds);
        let common = bounds.intersection(self.bounds);
        if common.is_empty() { bounds } else { common }
    }

    fn coarse_bounds(&self, side: usize, cell: Aabb, piece: Piece) -> Aabb {
        let ranges = [0, 1].map(|k| [cell.lo[2 * side + k], cell.hi[2 * side + k]]);
        let sheet = match self.pair {
            Pair::Sheets(a, b) => [a, b][side],
            Pair::SheetAndField(sheet, _) => sheet,
            Pair::Fields(..) => return Aabb { lo: cell.lo.truncated(), hi: cell.hi.truncated() },
        };
        sheet.patch(half(piece, side)).coarse_bounds(ranges).intersection(sheet.bounds())
    }

    /// Whether plain intervals part two pieces whose expansions, which were made last, are mostly remainder.
    pub fn is_coarsely_empty(&self, cell: Aabb, piece: Piece, gap: f64, work: &Workspace) -> bool {
        let Pair::Sheets(a, b) = self.pair else { return false };
        let is_truncated = |k: usize| [a, b][k].patch(half(piece, k)).is_truncated();
        let is_loose = |k: usize| {
            let cover = &work.covers[k];
            is_truncated(k)
                && cover.spread(&Rows::IDENTITY).value.sum()
                    > steer::LOOSE * (cover.slopes()[0].abs() + cover.slopes()[1].abs()).sum()
        };
        let bounds = |k: usize| self.coarse_bounds(k, cell, piece).intersection(work.covers[k].image().0);
        (is_loose(0) || is_loose(1)) && !bounds(0).inflated(V4::splat(gap)).meets(bounds(1))
    }

    /// Whether plain intervals show the surfaces to be more than `gap` apart in a cell. They serve where expansions fail.
    pub fn is_plainly_empty(&self, cell: Aabb, piece: Piece, gap: f64, work: &mut Workspace) -> bool {
        let (region, gap) = (cell.region(), V4::splat(gap));
        let mut bounds = |k: usize, sheet: &Sheet| {
            let cover = &mut work.covers[k];
            let tight = sheet.cover(Some(half(piece, k)), side(&region, k), cover).then(|| cover.image().0);
            let tight = tight.filter(|tight| (tight.hi - tight.lo).is_finite());
            tight.unwrap_or(Aabb::EVERYTHING).intersection(self.coarse_bounds(k, cell, piece))
        };
        match self.pair {
            Pair::Sheets(a, b) => !bounds(0, a).inflated(gap).meets(bounds(1, b)),
            Pair::SheetAndField(sheet, field) => !field.range(bounds(0, sheet).inflated(gap)).contains(0.0),
            Pair::Fields(f, g) => !(f.range(cell).contains(0.0) && g.range(cell).contains(0.0)),
        }
    }

    /// Whether two nearby pieces of a self-intersection have only the trivial solutions, by their control points.
    pub fn is_embedded(&self, [u, v, s, t]: Piece) -> bool {
        let is_near = self.is_self && u.abs_diff(s).max(v.abs_diff(t)) <= steer::NEAR_PIECES;
        is_near && matches!(self.pair, Pair::Sheets(sheet, _) if sheet.is_one_to_one([[u, v], [s, t]]))
    }

    /// Whether the first sheet is one-to-one on a box of its parameters, but for loops no longer than `shortest`
    /// (*Embedding* and *Folds* in `docs/proofs.md`).
    pub fn has_no_loop(
        &self,
        piece: Option<[usize; 2]>,
        (centre, radius): ([f64; 2], [f64; 2]),
        shortest: f64,
        work: &mut Workspace,
    ) -> bool {
        let (Pair::Sheets(sheet, _), cover) = (self.pair, &mut work.covers[0]) else { return false };
        if !sheet.cover(piece, (centre, radius), cover) {
            return false;
        }
        let contracts = |[first, second, _]: [V4; 3]| {
            let [first, second] = [(first, 0), (second, 1)].map(|(form, k)| form * form.dot(cover.slopes()[k]).recip());
            let rows = Rows::new([first, second, V4::ZERO, V4::ZERO]);
            let spread = cover.spread(&rows);
            let [a, b] = [0, 1].map(|k| {
                let rounding = rows.bound(cover.slopes()[k].abs()) * (5.0 * UNIT);
                ((rows.apply(cover.slopes()[k]) - V4::unit(k)).abs() + spread.slopes[k] + rounding).up()
            });
            Contraction::new([[a[0], b[0], 0.0], [a[1], b[1], 0.0], [0.0; 3]]).is_some()
        };
        // Both sides of a sharp crease advance along the bisector of their directions, but not along their mean.
        let bisector = |k: usize| {
            let corners = [-1.0, 1.0]
                .map(|side| V4([centre[0] + side * radius[0], centre[1] + side * radius[1], centre[0], centre[1]]));
            corners.iter().fold(V4::ZERO, |sum, &corner| sum + self.jet(corner, false).columns[k].normalised())
        };
        contracts(dual_basis(cover.slopes()[0], cover.slopes()[1]))
            || (cover.straddles().contains(&true) && contracts(dual_basis(bisector(0), bisector(1))))
            || is_small(sheet, piece, (centre, radius), shortest, cover)
    }
}

fn linearise_on_field(
    sheet: &Sheet,
    field: &Field,
    region: &Region,
    piece: Option<[usize; 2]>,
    work: &mut Workspace,
) -> Option<Affine> {
    let [composed, surface] = &mut work.covers;
    if !sheet.cover(piece, side(region, 0), surface) {
        return None;
    }
    let slope = field.jet(surface.origin() + surface.value()).1.length();
    let valid = field.cover(sheet, piece, side(region, 0), surface, composed);
    work.noise = V4::ZERO;
    valid.then(|| Affine {
        value: V4::spatial([composed.value()[0], region.centre[2], region.centre[3]]),
        columns: [
            composed.slopes()[0],
            composed.slopes()[1],
            V4::unit(1) * region.radius[2],
            V4::unit(2) * region.radius[3],
        ],
        lengths: V4([surface.slopes()[0].length(), surface.slopes()[1].length(), 0.0, 0.0]),
        scale: V4::unit(0) * slope,
    })
}
