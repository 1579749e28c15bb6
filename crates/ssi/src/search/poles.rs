//! Finds the poles of a sheet, and chooses the caps in which a self-intersection is settled without subdivision.

use certisect_enclosure::Sheet;
use certisect_interval::counted::{V4, below};
use certisect_space::Aabb;

use crate::proof::cap::{Cap, Pole};
use crate::proof::system::{Pair, System};
use crate::steer;

/// The caps in which the sheet meets itself only within `radius` of a pole.
pub(super) fn caps(sheet: &Sheet, radius: f64) -> Vec<Cap> {
    let mut caps = Vec::<Cap>::new();
    for pole in (0..2).flat_map(|across| poles(sheet, across, radius)).take(steer::MAX_POLES) {
        let (axis, pieces) = (&sheet.axes()[pole.across], sheet.axes()[1 - pole.across].pieces());
        let [lo, hi] = axis.range(axis.locate(pole.value));
        let sizes = steer::CAPS.map(|(share, sectors)| ((hi - lo) * share, sectors.div_ceil(pieces).max(2)));
        let sizes = sizes.into_iter().filter(|(_, parts)| parts * pieces <= steer::MAX_SECTORS);
        for cap in sizes.filter_map(|size| Cap::new(sheet, pole, size, radius)) {
            caps.push(cap);
            if caps.last().is_some_and(Cap::is_whole) {
                break;
            }
        }
    }
    caps
}

/// The ranges of the unknowns, less `distance` at each pole of an offset, where its normal is only a limit.
pub(crate) fn short_of_poles(system: &System, distance: f64) -> Option<Aabb> {
    let sheets = match system.pair {
        Pair::Sheets(a, b) => [Some(a), Some(b)],
        Pair::SheetAndField(sheet, _) => [Some(sheet), None],
        Pair::Fields(..) => [None; 2],
    };
    let mut ranges = system.ranges();
    let offsets = (0..4).filter_map(|k| Some((k, sheets[k / 2].filter(|sheet| sheet.patch([0; 2]).is_truncated())?)));
    for (k, sheet) in offsets {
        for pole in poles(sheet, k % 2, 0.0).into_iter().filter(|pole| pole.is_edge) {
            let step = system.steps(system.locate(V4::unit(k) * pole.value), distance)[k];
            match pole.value == sheet.axes()[k % 2].domain()[0] {
                true => ranges.lo[k] = pole.value + step,
                false => ranges.hi[k] = pole.value - step,
            }
        }
    }
    (ranges.lo != system.ranges().lo || ranges.hi != system.ranges().hi).then_some(ranges)
}

/// The values of one parameter at which the other seems not to move the surface, judged along one line.
///
/// A file's digits blur a pole. Where one is likely, at an edge or where the other parameter turns round, it is enough
/// that the whole line is within `radius`.
pub(crate) fn poles(sheet: &Sheet, across: usize, radius: f64) -> Vec<Pole> {
    let (axis, round) = (&sheet.axes()[across], &sheet.axes()[1 - across]);
    let (column, mut poles) = (round.pieces() / 2, Vec::<Pole>::new());
    for row in 0..axis.pieces() {
        let (mut piece, mut at) = ([column; 2], [0.59 * round.range(column)[0] + 0.41 * round.range(column)[1]; 2]);
        piece[across] = row;
        let (patch, [lo, hi]) = (sheet.patch(piece), axis.range(row));
        let mut jet = |value: f64| {
            at[across] = value;
            patch.jet(at, false)
        };
        let sample = |k: usize| (lo + (hi - lo) * (k as f64 / steer::POLE_SAMPLES as f64)).min(hi);
        let mut values = vec![(lo, false)];
        for part in 0..steer::POLE_SAMPLES {
            let mut ends = [part, part + 1].map(sample);
            let first = jet(ends[0]).tangents[1 - across];
            if first.dot(jet(ends[1]).tangents[1 - across]) < 0.0 {
                for _ in 0..f64::MANTISSA_DIGITS {
                    let middle = ends[0].midpoint(ends[1]);
                    ends[usize::from(first.dot(jet(middle).tangents[1 - across]) < 0.0)] = middle;
                }
                values.push((ends[0], true));
            }
            values.push((sample(part + 1), false));
        }
        for (value, turns) in values {
            let (jet, is_near) = (jet(value), |other: f64| (other - value).abs() <= steer::POLE_SPEED * (hi - lo));
            let value = [lo, hi].into_iter().find(|&end| is_near(end)).unwrap_or(value);
            let is_edge = axis.domain().contains(&value);
            let blur = if turns || is_edge { radius / round.width() } else { 0.0 };
            let is_still =
                below(jet.tangents[1 - across].length(), blur.max(steer::POLE_SPEED * patch.pace()[1 - across]));
            if is_still && !poles.last().is_some_and(|last| is_near(last.value)) {
                poles.push(Pole { across, value, position: jet.origin + jet.value, is_edge });
            }
        }
    }
    poles
}
