//! A surface over a box that may straddle knot lines and seams.
//!
//! Across a continuous join the hull of both sides' derivatives encloses every difference quotient, so one affine map
//! with the largest of the pieces' deviations serves as if the surface were smooth (*Slopes* in `docs/proofs/enclosure.md`).

use crate::axis::Axis;
use crate::local::{Local, Spread, spread};
use certisect_interval::counted::{Rows, UNIT, V4};
use certisect_space::Aabb;

/// Where a piece's square lies in the box's: `ξ = offset + ratio · ξ′`, to within `fuzz`.
#[derive(Clone, Copy, Debug, Default)]
struct Placement {
    offset: [f64; 2],
    ratio: [f64; 2],
    fuzz: [f64; 2],
}

/// A surface over a box, as an affine map and a remainder. Reuse it from box to box, and nothing is allocated.
#[derive(Debug, Default)]
pub struct Cover {
    locals: Vec<Local>,
    /// Empty when one piece covers the box exactly.
    placements: Vec<Placement>,
    /// The mismatch of a seam that the box crosses.
    weld: f64,
    pub(crate) origin: V4,
    pub(crate) value: V4,
    pub(crate) slopes: [V4; 2],
    pub(crate) straddles: [bool; 2],
}

impl Cover {
    /// The affine map is `origin + value + slopes · ξ`, for ξ in the box's unit square. The origin is kept apart so that
    /// differences of nearby covers lose no digits.
    #[inline]
    pub fn origin(&self) -> V4 {
        self.origin
    }

    /// The affine map at the box's centre, less the origin.
    #[inline]
    pub fn value(&self) -> V4 {
        self.value
    }

    /// The affine map's change over half of each side.
    #[inline]
    pub fn slopes(&self) -> [V4; 2] {
        self.slopes
    }

    /// The parameters along which the box crosses a knot line or a seam.
    #[inline]
    pub fn straddles(&self) -> [bool; 2] {
        self.straddles
    }

    /// Uses one piece, extended analytically if the box leaves it.
    #[inline]
    pub(crate) fn assign_piece(&mut self, expand: impl FnOnce(&mut Local) -> bool) -> bool {
        if self.locals.is_empty() {
            self.locals.push(Local::default());
        }
        self.placements.clear();
        self.straddles = [false; 2];
        let local = &mut self.locals[0];
        let valid = expand(local);
        (self.origin, self.value, self.slopes) = (local.origin, local.value, local.slopes);
        valid
    }

    /// Holds the surface, and bounds its speed along each of the box's unit coordinates.
    ///
    /// Panics unless [`Sheet::cover`](crate::Sheet::cover) has filled this cover, as [`Self::spread`] does.
    pub fn image(&self) -> (Aabb, [f64; 2]) {
        let spread = self.spread(&Rows::IDENTITY);
        let offset = self.value + spread.bias;
        let radius = self.slopes[0].abs() + self.slopes[1].abs() + spread.value + offset.abs() * (2.0 * UNIT);
        let speeds = [0, 1].map(|k| (self.slopes[k].abs() + spread.slopes[k]).length_up());
        let bounds = Aabb::around((self.origin + offset).truncated(), radius.truncated());
        // A box with a NaN side would count as empty.
        (if bounds.lo.at_most(bounds.hi) { bounds } else { Aabb::EVERYTHING }, speeds)
    }

    /// Uses every piece that the box meets.
    pub(crate) fn assign(
        &mut self,
        axes: &[Axis; 2],
        weld: f64,
        centre: [f64; 2],
        radius: [f64; 2],
        expand: impl Fn([usize; 2], [f64; 2], [f64; 2], &mut Local) -> bool,
    ) -> bool {
        let (Some(rows), Some(columns)) = (axes[0].parts(centre[0], radius[0]), axes[1].parts(centre[1], radius[1]))
        else {
            return false;
        };
        if let ([row], [column]) = (&rows[..], &columns[..])
            && row.shift == 0.0
            && column.shift == 0.0
        {
            return self.assign_piece(|local| expand([row.piece, column.piece], centre, radius, local));
        }
        // The pieces are placed in units of the radii.
        if !radius.iter().all(|radius| radius.is_normal()) {
            return false;
        }
        self.placements.clear();
        self.straddles = [rows.len() > 1, columns.len() > 1];
        self.weld = weld;
        if (0..2).any(|k| self.straddles[k] && !axes[k].is_welded_on(&axes[1 - k], centre[1 - k], radius[1 - k])) {
            return false;
        }
        for parts in rows.iter().flat_map(|row| columns.iter().map(move |column| [row, column])) {
            if self.locals.len() == self.placements.len() {
                self.locals.push(Local::default());
            }
            let local = &mut self.locals[self.placements.len()];
            if !expand(parts.map(|p| p.piece), parts.map(|p| p.centre), parts.map(|p| p.radius), local) {
                return false;
            }
            self.placements.push(Placement {
                offset: [0, 1].map(|k| (parts[k].centre + parts[k].shift - centre[k]) / radius[k]),
                ratio: [0, 1].map(|k| parts[k].radius / radius[k]),
                fuzz: [0, 1].map(|k| if parts[k].shift == 0.0 { 0.0 } else { axes[k].fuzz() / radius[k] }),
            });
        }
        self.choose_affine_map();
        true
    }

    fn pieces(&self) -> impl Iterator<Item = (&Local, &Placement)> {
        self.locals.iter().zip(&self.placements)
    }

    /// The middle of the pieces' ranges: any choice is sound, and this one keeps the deviations small.
    fn choose_affine_map(&mut self) {
        fn middle(values: impl Iterator<Item = V4>) -> V4 {
            let empty = (V4::splat(f64::MAX), V4::splat(f64::MIN));
            let (lo, hi) = values.fold(empty, |(lo, hi), value| (lo.min(value), hi.max(value)));
            (lo + hi) * 0.5
        }
        self.origin = self.locals[0].origin;
        self.slopes = [0, 1].map(|k| middle(self.pieces().map(|(local, at)| local.slopes[k] * at.ratio[k].recip())));
        self.value = middle(self.pieces().map(|(local, at)| self.extrapolated(local, at)));
    }

    /// The value at the box's centre that a piece's own centre suggests.
    fn extrapolated(&self, local: &Local, at: &Placement) -> V4 {
        (local.origin - self.origin) + local.value - self.slopes[0] * at.offset[0] - self.slopes[1] * at.offset[1]
    }

    /// Bounds the surface minus the affine map along four directions.
    #[inline]
    pub fn spread(&self, rows: &Rows) -> Spread {
        if self.placements.is_empty() { spread(&self.locals[0], rows) } else { self.piecewise_spread(rows) }
    }

    fn piecewise_spread(&self, rows: &Rows) -> Spread {
        let (mut above, mut under, mut slopes) = (V4::splat(f64::MIN), V4::splat(f64::MIN), [V4::ZERO; 2]);
        let mut magnitude = V4::ZERO;
        for (local, at) in self.pieces() {
            let own = spread(local, rows);
            let mut terms = (local.origin - self.origin).abs() + local.value.abs() + self.value.abs();
            let mut radius = own.value;
            for k in 0..2 {
                let common = self.slopes[k] * at.ratio[k];
                // The ratio, its product, the difference and the row round seven times in all.
                let rounding = rows.bound(local.slopes[k].abs() + common.abs()) * (8.0 * UNIT);
                let difference = rows.apply(local.slopes[k] - common).abs() + rounding;
                slopes[k] = slopes[k].worst((own.slopes[k] + difference) * at.ratio[k].recip());
                radius += difference + rows.bound(self.slopes[k].abs()) * at.fuzz[k];
                terms += self.slopes[k].abs() * at.offset[k].abs();
            }
            let centre = rows.apply(self.extrapolated(local, at) - self.value) + own.bias;
            // A term of the centre is rounded at most seven times on the way to the row, and four times in it.
            radius += rows.bound(terms * (12.0 * UNIT) + V4::splat(self.weld));
            above = above.worst(centre + radius);
            under = under.worst(radius - centre);
            magnitude = magnitude.worst(centre.abs() + radius + own.bias.abs());
        }
        // The hull's centre and radius cancel, which `up` does not cover. Their sums round fewer than 16 times.
        let value = (above + under) * 0.5 + magnitude * (64.0 * UNIT);
        Spread { bias: (above - under) * 0.5, value: value.up(), slopes: slopes.map(V4::up) }
    }
}
