//! Cuts curves, and charges their claims for the rounding. See "Cutting" in docs/proofs/brep.md.

use certisect_geometry::parts::Claim;
use certisect_geometry::{Bounds, Error, IntersectionCurve, NurbsCurve, Segment, parts};
use certisect_interval::counted::Bound;

use crate::member::Member;

/// Bounds the distance from any part of `curve` to the exact one.
fn rounding(curve: &NurbsCurve) -> Bound {
    let [x, y, z] = curve.part_error();
    x + y + z
}

/// A box that holds everything within `error` of a range of `curve`.
pub(crate) fn bounds_of_part(curve: &NurbsCurve, range: [f64; 2], error: Bound) -> Option<Bounds> {
    Some(curve.part(range).ok()?.bounds().inflated((error + rounding(curve)).get()))
}

/// The open curves that the selected ranges of each segment make.
pub(crate) fn cut(
    curve: &IntersectionCurve,
    selection: &[Vec<[f64; 2]>],
    members: [&Member; 2],
    tolerance: f64,
) -> Result<Vec<IntersectionCurve>, Error> {
    let mut curves: Vec<parts::IntersectionCurve> = Vec::new();
    let (mut starts_at_start, mut runs_on) = (false, false);
    for (index, (segment, ranges)) in curve.segments().iter().zip(selection).enumerate() {
        let [start, end] = segment.curve().domain();
        for &range in ranges {
            if !(runs_on && range[0] == start) {
                starts_at_start |= index == 0 && range[0] == start;
                let (kind, claim, segments) = (curve.kind(), curve.claim(), Vec::new());
                curves.push(parts::IntersectionCurve { kind, claim, closed: false, ends: [None; 2], segments });
            }
            let last = curves.last_mut().expect("the first range starts a curve");
            if range == [start, end] {
                last.segments.push(segment.clone());
            } else {
                last.segments.push(part(segment, range)?);
                last.claim = charged(last.claim, curve.claim().error_bound(), segment, members, tolerance);
            }
        }
        runs_on = ranges.last().is_some_and(|range| range[1] == end);
    }
    if let Some(first) = curves.first_mut().filter(|_| starts_at_start) {
        first.ends[0] = curve.ends()[0];
    }
    if let Some(last) = curves.last_mut().filter(|_| runs_on) {
        last.ends[1] = curve.ends()[1];
    }
    Ok(curves.into_iter().map(IntersectionCurve::from).collect())
}

fn part(segment: &Segment, range: [f64; 2]) -> Result<Segment, Error> {
    let [on_a, on_b] = [segment.on_a(), segment.on_b()].map(|on| on.map(|on| on.part(range)).transpose());
    let (a_index, b_index) = (segment.a_index(), segment.b_index());
    Ok(parts::Segment { a_index, b_index, curve: segment.curve().part(range)?, on_a: on_a?, on_b: on_b? }.into())
}

/// The claim about a curve of which `claim` holds so far, once it has a part of a segment that was within `error`.
fn charged(claim: Claim, error: Bound, segment: &Segment, members: [&Member; 2], tolerance: f64) -> Claim {
    let in_space = error + rounding(segment.curve());
    let drifts = [segment.on_a(), segment.on_b()].into_iter().zip(members).filter_map(|(on, member)| {
        let [u, v, _] = on?.part_error();
        Some(member.drift([u, v]))
    });
    match in_space + drifts.fold(Bound::ZERO, Bound::max) {
        error if error.is_finite() => claim.raised_to(error, tolerance),
        // Only a proved curve promises anything of its parameters.
        _ => claim.weakened(in_space, 2.0 * tolerance),
    }
}
