//! Which of two tiles the screen halves, and across which parameter. These are guesses.

use certisect_geometry::Bounds;
use certisect_interval::Interval;
use certisect_space::vector::{cross, norm, sub, unit};

use crate::proof::patchwork::Enclosure;
use crate::proof::tile::{Tile, Tiling};

/// Enclosures that are tight to this share of the resolution, and still meet, are not refined.
const TIGHT: f64 = 1.0 / 4096.0;
/// Tight tiles are still cut down to this share of a window, since they may meet only outside it.
const WINDOW_SHARE: f64 = 0.125;
/// Derivatives that are known to this share of their length, and may still be parallel, are not refined.
const STEADY: f64 = 1e-4;
/// Faces at a smaller angle than this may have been designed to be parallel.
const PARALLEL: f64 = 0.01;

/// The cut that tightens an enclosure most. None if none would help.
pub(crate) fn best_cut(tiles: [&Tile; 2], resolution: f64, window: Option<Bounds>) -> Option<(usize, usize)> {
    let most = |score: &dyn Fn(&Tile, usize) -> f64, least: f64| {
        let all = (0..4).map(|k| (score(tiles[k / 2], k % 2), (k / 2, k % 2)));
        all.filter(|choice| choice.0 > least).max_by(|a, b| a.0.total_cmp(&b.0)).map(|choice| choice.1)
    };
    most(&|tile, axis| tile.excess[axis], TIGHT * resolution)
        .or_else(|| most(&|tile, axis| tile.lengths[axis], WINDOW_SHARE * window?.size()))
}

/// Tiles that touch cannot be parted. They are cut in the way that narrows their derivatives most.
pub(crate) fn steadying_cut(tiling: &mut Tiling, indices: [usize; 2]) -> Option<(usize, usize)> {
    let tiles = indices.map(|index| &tiling.tiles[index]);
    let spreads = tiles.map(|tile| if tile.lengths == [0.0; 2] { 0.0 } else { spread(tile) });
    let side = usize::from(spreads[1] > spreads[0]);
    let lengths = tiles[side].lengths;
    let left_by = |axis: usize| {
        let halves = tiling.halves(indices[side], axis);
        (halves.into_iter().flatten().map(|half| spread(&tiling.tiles[half])).sum::<f64>(), axis)
    };
    let choices = (0..2).filter(|&axis| lengths[axis] > 0.0 && spreads[side] > STEADY).map(left_by);
    choices.min_by(|a, b| a.0.total_cmp(&b.0)).map(|choice| (side, choice.1))
}

/// From the middle of the second tile to that of the first.
pub(crate) fn offset(tiles: [&Tile; 2]) -> [f64; 3] {
    let [a, b] = tiles.map(|tile| tile.bounds.map(Interval::mid));
    sub(a, b)
}

/// How much the derivatives vary on a tile, relative to their lengths.
fn spread(tile: &Tile) -> f64 {
    let of = |slope: &Enclosure| norm(slope.map(Interval::rad)) / norm(slope.map(Interval::mag)).max(f64::MIN_POSITIVE);
    tile.slopes.iter().map(of).sum()
}

pub(crate) fn may_be_parallel(tiles: [&Tile; 2]) -> bool {
    let [a, b] = tiles.map(|tile| {
        let [u, v] = tile.slopes.map(|slope| slope.map(Interval::mid));
        unit(cross(u, v))
    });
    norm(cross(a, b)).partial_cmp(&(spread(tiles[0]) + spread(tiles[1]) + PARALLEL)).is_none_or(|order| order.is_le())
}
