//! Boxes and matrices of at most four equations in three unknowns, and bounds of lengths.

use certisect_interval::Interval;
use certisect_interval::counted::{Bound, UNIT};
use certisect_space::vector::{dot, norm, sub};
use std::array::from_fn;

pub(crate) type Vector = [f64; 3];
/// A box in model space, or of unknowns. Unused unknowns are zero.
pub(crate) type Cell = [Interval; 3];
/// One number for each equation. Unused equations are zero.
pub(crate) type Column<T = f64> = [T; 4];
/// Indexed by equation, then unknown.
pub(crate) type Matrix<T = f64> = [[T; 3]; 4];

/// The interval from `-radius` to `radius`; everything if the radius is not a number.
pub(crate) fn symmetric(radius: f64) -> Interval {
    if radius.is_finite() { Interval::new(-radius, radius) } else { Interval::ENTIRE }
}

pub(crate) fn middle<const N: usize>(cell: [Interval; N]) -> [f64; N] {
    cell.map(Interval::mid)
}

pub(crate) fn exactly(point: Vector) -> Cell {
    point.map(Interval::point)
}

pub(crate) fn hull(a: Cell, b: Cell) -> Cell {
    from_fn(|i| a[i].hull(b[i]))
}

pub(crate) fn widened(cell: Cell, margin: f64) -> Cell {
    cell.map(|x| x + symmetric(margin))
}

pub(crate) fn meet(a: Cell, b: Cell) -> Option<Cell> {
    let common: Cell = from_fn(|i| a[i].intersection(b[i]));
    common.iter().all(|x| !x.is_empty()).then_some(common)
}

/// Bounds the length of a vector whose coordinates are at most `sizes`. Scaling first keeps the squares in range.
pub(super) fn length_bound(sizes: Vector) -> Bound {
    let largest = sizes.iter().fold(0.0, |m: f64, x| m.max(x.abs()));
    match sizes.iter().all(|x| x.is_finite()) {
        true if largest == 0.0 => Bound::ZERO,
        // Five roundings under the root count half, and two more whole. `up` would be too coarse for a distance.
        true => Bound::magnitude(Interval::point(norm(sizes.map(|x| x / largest)) * (1.0 + 6.0 * UNIT)) * largest),
        false => Bound::INFINITE,
    }
}

/// The diagonal of a box.
pub(crate) fn extent(place: Cell) -> f64 {
    length_bound(place.map(Interval::width)).get()
}

/// Bounds the distance between any point of `a` and any point of `b`.
pub(crate) fn farthest(a: Cell, b: Cell) -> Bound {
    length_bound(sub(a, b).map(Interval::mag))
}

/// A lower bound of the distance between two boxes.
pub(crate) fn nearest(a: Cell, b: Cell) -> f64 {
    let clearance = exactly(sub(a, b).map(|side| side.mig().min(f64::MAX)));
    dot(clearance, clearance).sqrt().lo()
}
