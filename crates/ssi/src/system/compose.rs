//! The equations and the positions along a curve or a surface in the unknowns, as series.

use std::array::from_fn;

use super::{Pair, Piece, System, half};
use crate::numeric::{Series, V4, up};
use crate::sheet::Sheet;
use crate::space::Aabb;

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

type Triple<const R: usize, const W: usize> = [Series<R, W>; 3];

impl Station {
    fn on<const R: usize, const W: usize>(
        &self,
        sheet: &Sheet,
        side: usize,
        offsets: &[Series<R, W>; 4],
    ) -> Triple<R, W> {
        let offsets = [&offsets[2 * side], &offsets[2 * side + 1]];
        sheet.patch(half(self.piece, side)).compose(self.centre.half(side), offsets, self.anchor, self.precise)
    }
}

impl System<'_> {
    /// The position minus the anchor, on the first (0) or the second (1) surface if that is a sheet.
    ///
    /// Without a sheet, side 0 is the unknowns themselves.
    pub fn position<const R: usize, const W: usize>(
        &self,
        station: &Station,
        side: usize,
        offsets: &[Series<R, W>; 4],
    ) -> Option<Triple<R, W>> {
        match (self.pair, side) {
            (Pair::Sheets(a, b), _) => Some(station.on([a, b][side], side, offsets)),
            (Pair::SheetAndField(sheet, _), 0) => Some(station.on(sheet, 0, offsets)),
            (Pair::Fields(..), 0) => Some(from_fn(|k| {
                let lever = station.centre[k] - station.anchor[k];
                offsets[k].clone().shifted(lever).widened(lever.abs() * crate::numeric::UNIT)
            })),
            _ => None,
        }
    }

    /// The equations, from the results of [`Self::position`] for the same offsets.
    pub fn equations<const R: usize, const W: usize>(
        &self,
        station: &Station,
        offsets: &[Series<R, W>; 4],
        first: &Triple<R, W>,
        second: Option<&Triple<R, W>>,
    ) -> Triple<R, W> {
        let absolute = || from_fn(|k| first[k].clone().shifted(station.anchor[k]));
        let dummy = |k: usize| offsets[k].clone().shifted(station.centre[k]);
        match (self.pair, second) {
            (Pair::Sheets(..), Some(second)) => from_fn(|k| first[k].minus(&second[k])),
            (Pair::Sheets(..), None) => from_fn(|_| Series::unbounded(0)),
            (Pair::SheetAndField(_, field), _) => [field.compose(&absolute()), dummy(2), dummy(3)],
            (Pair::Fields(f, g), _) => {
                let position = absolute();
                [f.compose(&position), g.compose(&position), dummy(3)]
            }
        }
    }

    /// Bounds the distance between the surfaces near `bounds`, where the equations are at most `residual`.
    ///
    /// Infinite at a singular point of an implicit surface.
    pub fn separation(&self, bounds: Aabb, residual: V4) -> f64 {
        match self.pair {
            Pair::Sheets(..) => residual.length_up(),
            Pair::SheetAndField(_, field) => field.distance(bounds, residual[0]),
            Pair::Fields(f, g) => up(f.distance(bounds, residual[0]) + g.distance(bounds, residual[1])),
        }
    }
}
