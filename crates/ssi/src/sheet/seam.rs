//! Whether two opposite edges of a sheet are one curve.

use super::Sheet;
use crate::numeric::{Univariate, V4, below, centred};

/// A piece of the edge is halved at most this often.
const MAX_DEPTH: u32 = 7;

/// A bound of the distance between the sheet's two ends along `across`, if that is provably at most `limit`.
pub(super) fn mismatch(sheet: &Sheet, across: usize, limit: f64) -> Option<f64> {
    let along = 1 - across;
    let ordered =
        |across_value, along_value| if across == 0 { (across_value, along_value) } else { (along_value, across_value) };
    let ends = [0, sheet.axes[across].pieces() - 1];
    let mut worst = 0.0f64;
    for index in 0..sheet.axes[along].pieces() {
        let patches = ends.map(|end| sheet.patch(ordered(end, index).into()));
        let mut stack = vec![(sheet.axes[along].range(index), 0)];
        while let Some(([lo, hi], depth)) = stack.pop() {
            let (centre, radius) = centred(lo, hi);
            let points = sheet.axes[across].domain().map(|end| if across == 0 { [end, centre] } else { [centre, end] });
            let [first, last] = [0, 1].map(|k| patches[k].jet(points[k], false));
            if !below(((first.origin - last.origin) + (first.value - last.value)).length(), 2.0 * limit) {
                return None;
            }
            let (fixed, moving) = (Univariate::constant(0.0, 15), Univariate::variable(0, radius, 15));
            let offsets = if across == 0 { [&fixed, &moving] } else { [&moving, &fixed] };
            let (mut a, mut b) = (Univariate::zeros(), Univariate::zeros());
            patches[0].compose(points[0], offsets, first.origin + first.value, true, &mut a);
            patches[1].compose(points[1], offsets, first.origin + first.value, true, &mut b);
            let distance = V4::spatial([0, 1, 2].map(|lane| a[lane].minus(&b[lane]).norm())).length_up();
            if distance <= limit {
                worst = worst.max(distance);
            } else if depth < MAX_DEPTH {
                stack.extend([([lo, centre], depth + 1), ([centre, hi], depth + 1)]);
            } else {
                return None;
            }
        }
    }
    Some(worst)
}
