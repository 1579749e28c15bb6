//! Cells, and the reasons besides the thick line for which one may be dropped (*Cover* in `docs/proofs.md`).

use certisect_interval::counted::{Rows, UNIT, V4, four, up};
use certisect_space::{Aabb, Region};

use crate::guess::newton::dual_basis;
use crate::proof::system::enclose::{Affine, Workspace};
use crate::proof::system::{Pair, Piece, System};

/// A box of the unknowns within one piece.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub bounds: Aabb,
    pub piece: Piece,
}

/// The proof that a cell or a tile needs no more thought: it has no solution, or none that is not on a chain.
///
/// Tests return it as their error, so that `?` drops the cell.
#[derive(Debug)]
pub(crate) struct Settled(pub(super) ());

impl Settled {
    #[inline]
    pub(super) fn when(is_proved: bool) -> Result<(), Self> {
        if is_proved { Err(Self(())) } else { Ok(()) }
    }
}

impl Cell {
    /// The cell cut down to `bounds`. A side that only the gap lets it reach stays as a wall.
    #[inline]
    pub fn within(self, bounds: Aabb) -> Self {
        Self { bounds: self.bounds.clamped(bounds), ..self }
    }

    /// Settles a cell on which plain intervals keep the surfaces more than `gap` apart.
    pub fn exclude_plainly(self, system: &System, gap: f64, work: &mut Workspace) -> Result<(), Settled> {
        Settled::when(system.is_plainly_empty(self.bounds, self.piece, gap, work))
    }

    /// The same for the cell that was linearised last, if its expansions are poor.
    pub fn exclude_coarsely(self, system: &System, gap: f64, work: &Workspace) -> Result<(), Settled> {
        Settled::when(system.is_coarsely_empty(self.bounds, self.piece, gap, work))
    }

    /// The box that holds both halves of a self-intersection's cell, in the first half, and whether the second was moved
    /// across a seam for that.
    pub fn both_halves(self, system: &System) -> (Aabb, bool) {
        let (other, centre) =
            (Aabb { lo: self.bounds.lo.mirrored(), hi: self.bounds.hi.mirrored() }, self.bounds.centre());
        let shift = system.near(centre.mirrored(), centre) - centre.mirrored();
        let moved = Aabb { lo: other.lo + shift, hi: other.hi + shift }.inflated(system.fuzz * 2.0);
        (self.bounds.union(if shift == V4::ZERO { other } else { moved }), shift != V4::ZERO)
    }

    /// Settles a self-intersection's cell whose halves lie in a box that has been settled.
    pub fn exclude_within(
        self,
        system: &System,
        (centre, radius): ([f64; 2], [f64; 2]),
        _: &Settled,
    ) -> Result<(), Settled> {
        let (both, _) = self.both_halves(system);
        Settled::when((0..2).all(|k| up((both.hi[k] - centre[k]).max(centre[k] - both.lo[k])) <= radius[k]))
    }

    /// Settles a self-intersection's cell that is the mirror image of others, or whose solutions are on the diagonal or
    /// make loops no longer than `shortest`.
    pub fn exclude_trivial(self, system: &System, shortest: f64, work: &mut Workspace) -> Result<(), Settled> {
        Settled::when(self.piece[..2] == self.piece[2..] && self.bounds.lo[0] > self.bounds.hi[2])?;
        let (both, radius) = (self.both_halves(system).0.region(), self.bounds.region().radius);
        let is_close = both.radius.at_most((radius + radius.mirrored()) * 2.0 + system.fuzz * 4.0);
        if is_close { self.exclude_loopless(system, shortest, work) } else { Ok(()) }
    }

    /// Settles a self-intersection's cell if the box about both its halves holds no loop longer than `shortest`.
    pub fn exclude_loopless(self, system: &System, shortest: f64, work: &mut Workspace) -> Result<(), Settled> {
        let (both, is_moved) = self.both_halves(system);
        let piece = (!is_moved && self.piece[..2] == self.piece[2..]).then_some([self.piece[0], self.piece[1]]);
        let both = both.region();
        let centre = if piece.is_some() { both.centre } else { system.wrap(both.centre) };
        let region = (centre.half(0), (both.radius + system.fuzz * 2.0).half(0));
        Settled::when(system.has_no_loop(piece, region, shortest, work))
    }

    /// Settles a self-intersection's cell that lies within `radius` of a pole, where nothing is searched.
    pub fn exclude_pole(self, system: &System, radius: f64) -> Result<(), Settled> {
        let region = system.region_about(self.bounds);
        let at_pole = |size: f64| system.is_at_own_pole(region.centre, radius - size);
        let size = || Some(system.image(&region, Some(self.piece), &mut Workspace::default())?.1 * region.radius);
        Settled::when(at_pole(0.0) && size().is_some_and(|size| at_pole((size[0] + size[1]).max(size[2] + size[3]))))
    }
}

/// Contracts a singular cell along the surfaces, which the thick line cannot.
pub(crate) fn side_by_side(
    system: &System,
    affine: &Affine,
    region: Region,
    gap: f64,
    work: &Workspace,
) -> Result<Aabb, Settled> {
    let columns = &affine.columns;
    let [s, t, _] = dual_basis(columns[2], columns[3]);
    let rows = match system.pair {
        Pair::Sheets(..) => {
            let [u, v, _] = dual_basis(columns[0], columns[1]);
            [u, v, s, t]
        }
        // Each equation alone, twice; any row can narrow any unknown.
        _ => [V4::unit(0), V4::unit(0), V4::unit(1), V4::unit(1)],
    };
    let rows = Rows::new(rows);
    let remainder = system.remainder(affine, &rows, work);
    let (value, images) = (rows.apply(affine.value) + remainder.bias, four(|k| rows.apply(columns[k])));
    let reach =
        images.iter().fold(remainder.value + rows.lengths(affine.scale) * gap, |sum, image| sum + image.abs()).up();
    let (mut lo, mut hi) = (-V4::ONE, V4::ONE);
    for row in 0..4 {
        if value[row].abs() > reach[row] {
            return Err(Settled(()));
        }
        let axis = if system.active == 4 { row } else { V4::from_fn(|k| images[k][row].abs()).largest_lane() };
        let pivot = images[axis][row];
        let (centre, radius) = (-value[row] / pivot, up((reach[row] - pivot.abs()) / pivot.abs()));
        // This covers the centre's sum and quotient, the pivot's share of `reach`, and the two ends.
        let radius = radius + 8.0 * UNIT * (centre.abs() + 1.0);
        if radius.is_finite() {
            (lo[axis], hi[axis]) = (lo[axis].max(centre - radius), hi[axis].min(centre + radius));
        }
    }
    Ok(region.part(lo.min(hi), hi.max(lo)))
}

#[cfg(test)]
mod tests;
