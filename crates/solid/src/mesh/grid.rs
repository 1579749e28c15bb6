//! Parameter lines between which a surface is about flat.

use certisect_bernstein::blossom::mix;
use certisect_space::ranges::Ranges;
use certisect_space::vector::{cross, distance, dot, norm, scale, sub};

use crate::skin::Skin;
use crate::steer::{CHORD_BEND, FINEST_SAG};

/// The most lines across one parameter.
const MOST_LINES: usize = 100_000;
/// The lines of the other parameter along which the bend is measured.
const SHARES: [f64; 5] = [0.0, 0.27, 0.5, 0.73, 1.0];

/// The values of each parameter, from end to end of the box that the face uses. None if there would be too many.
pub(super) fn lines(skin: &Skin, used: Ranges<2>, tolerance: f64) -> Option<[Vec<f64>; 2]> {
    let across = |axis: usize| {
        let (mut values, mut pending) = (vec![used[axis][0]], vec![used[axis][1]]);
        while let Some(&to) = pending.last() {
            let from = values[values.len() - 1];
            let is_short = to - from < 1e-6 * (used[axis][1] - used[axis][0]);
            if is_short || is_flat(skin, used, axis, [from, to], tolerance) {
                values.extend(pending.pop());
            } else {
                pending.push(from.midpoint(to));
            }
            (values.len() <= MOST_LINES).then_some(())?;
        }
        Some(values)
    };
    Some([across(0)?, across(1)?])
}

fn is_flat(skin: &Skin, used: Ranges<2>, axis: usize, [from, to]: [f64; 2], tolerance: f64) -> bool {
    // Every span is looked into, so that no ripple hides between samples.
    let steps = 4 * skin.inner().spans(axis, [from, to]).len();
    SHARES.into_iter().all(|share| {
        let other = mix(used[1 - axis][0], used[1 - axis][1], share);
        let jet = |step: usize| {
            let value = mix(from, to, step as f64 / steps as f64);
            skin.jet(if axis == 0 { [value, other] } else { [other, value] })
        };
        let (start, end) = (jet(0).0, jet(steps).0);
        let (chord, length) = (sub(end, start), distance(start, end));
        (1..steps).all(|step| {
            let (point, [u, v]) = jet(step);
            let offset = sub(point, start);
            let off = sub(
                offset,
                scale(chord, (dot(offset, chord) / (length * length).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)),
            );
            let (normal, allowed) =
                (cross(u, v), (tolerance / 2.0).min(CHORD_BEND * length).max(FINEST_SAG * tolerance));
            // A line may bend freely within the surface, as long as it does not turn back.
            let is_off = dot(off, normal).abs() > allowed * norm(normal)
                || norm(off) > (2.0 * CHORD_BEND * length).max(tolerance);
            !is_off
        })
    })
}
