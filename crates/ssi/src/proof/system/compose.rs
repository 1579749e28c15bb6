//! The equations and the positions along a curve or a surface in the unknowns, as series.

use std::array::from_fn;

use certisect_enclosure::{Field, Track};
use certisect_interval::counted::{Bound, UNIT, V4};
use certisect_space::Aabb;
use certisect_taylor::Series;

use crate::proof::system::{Pair, Piece, System, half};

/// Where series are centred: in the unknowns, and in model space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Station {
    pub piece: Piece,
    pub centre: V4,
    /// Subtracted from every position, so that what is left is small and rounds little.
    pub anchor: V4,
    /// Pays for a rounding error that shrinks with the offsets.
    pub precise: bool,
}

/// Positions and equations along some offsets from a station. It is filled in place, because series are large.
pub(crate) struct Composition<const R: usize, const W: usize> {
    /// The position minus the anchor on each sheet. Without any sheet, the first is the unknowns themselves.
    pub positions: [[Series<R, W>; 3]; 2],
    pub equations: [Series<R, W>; 3],
}

impl<const R: usize, const W: usize> Composition<R, W> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { positions: [Series::zeros(), Series::zeros()], equations: Series::zeros() }
    }
}

impl System<'_> {
    /// Sets the position on the first (0) or the second (1) side, if it has one.
    pub fn compose_position<const R: usize, const W: usize>(
        &self,
        station: &Station,
        side: usize,
        offsets: &[Series<R, W>; 4],
        composition: &mut Composition<R, W>,
    ) {
        let position = &mut composition.positions[side];
        let sheet = match (self.pair, side) {
            (Pair::Sheets(a, b), _) => [a, b][side],
            (Pair::SheetAndField(sheet, _), 0) => sheet,
            (Pair::Fields(..), 0) => {
                let lever = station.centre - station.anchor;
                *position = from_fn(|k| offsets[k].clone().shifted(lever[k]).widened(lever[k].abs() * UNIT));
                return;
            }
            _ => return,
        };
        let (patch, offsets) = (sheet.patch(half(station.piece, side)), [&offsets[2 * side], &offsets[2 * side + 1]]);
        patch.compose(station.centre.half(side), offsets, station.anchor, station.precise, position);
    }

    /// Sets the equations from the positions, which must be those for the same offsets.
    pub fn compose_equations<const R: usize, const W: usize>(
        &self,
        station: &Station,
        offsets: &[Series<R, W>; 4],
        Composition { positions: [first, second], equations }: &mut Composition<R, W>,
    ) {
        let absolute = || from_fn(|k| first[k].clone().shifted(station.anchor[k]));
        let dummy = |k: usize| offsets[k].clone().shifted(station.centre[k]);
        match self.pair {
            Pair::Sheets(..) => {
                for k in 0..3 {
                    equations[k].clear(first[k].order());
                    equations[k].accumulate(1.0, &first[k]);
                    equations[k].set_error(first[k].error());
                    equations[k].add_scaled(-1.0, &second[k]);
                }
            }
            Pair::SheetAndField(_, field) => *equations = [field.compose(&absolute()), dummy(2), dummy(3)],
            Pair::Fields(f, g) => {
                let position = absolute();
                *equations = [f.compose(&position), g.compose(&position), dummy(3)];
            }
        }
    }

    /// Bounds the distance between the surfaces near `bounds`, where the equations are at most `residual`.
    ///
    /// Infinite at a singular point of an implicit surface.
    pub fn separation(&self, bounds: Aabb, residual: V4) -> Bound {
        self.separation_by(residual, |field, value| field.distance(bounds, value))
    }

    /// The same along a curve in model space, which also holds at most singular points. It is not sought past `limit` there.
    pub fn separation_along(&self, track: impl Fn() -> Track, residual: V4, limit: f64) -> Bound {
        self.separation_by(residual, |field, value| field.distance_along(&track(), value, limit))
    }

    fn separation_by(&self, residual: V4, distance: impl Fn(&Field, f64) -> f64) -> Bound {
        Bound::counted(match self.pair {
            Pair::Sheets(..) => residual.length_up(),
            Pair::SheetAndField(_, field) => distance(field, residual[0]),
            Pair::Fields(f, g) => distance(f, residual[0]) + distance(g, residual[1]),
        })
    }
}
