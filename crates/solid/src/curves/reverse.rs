//! Curves run backwards.

use certisect_geometry::{Form, IntersectionCurve, NurbsCurve, Segment, parts};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::vector::{add, cross, scale};

/// The form of the reversed segment, and a bound on how far rounding moves it.
fn turned(form: Form) -> Option<(Form, Bound)> {
    match form {
        Form::Line { start, end, .. } => Some((Form::line(end, start), Bound::ZERO)),
        Form::Circle { center, axis, x_axis, radius, angle, .. } => {
            let (sin, cos) = Interval::point(angle).sin_cos();
            let last = add(scale(x_axis, cos.mid()), scale(cross(axis, x_axis), sin.mid()));
            let last = if angle == std::f64::consts::TAU { x_axis } else { last };
            let rounding = Bound::magnitude(Interval::point(radius) * (32.0 * f64::EPSILON));
            Some((Form::circle(center, [scale(axis, -1.0), last], radius, angle), rounding))
        }
        _ => None,
    }
}

/// Splines are reversed exactly. A circle's form is rounded, and the claims pay for that.
pub(super) fn reversed(mut curve: IntersectionCurve, tolerance: f64) -> IntersectionCurve {
    let whole = curve.parts_mut();
    let mut rounding = Bound::ZERO;
    let backwards = |segment: Segment| {
        let (form, claim) = (segment.form().and_then(turned), segment.claim());
        // A proved bound that is all but the tolerance keeps its spline alone.
        let bound = claim.unwrap_or(whole.claim).error_bound();
        let form = form.filter(|form| (bound + form.1).is_within(tolerance) || !bound.is_within(tolerance));
        let parts::Segment { a_index, b_index, curve, on_a, on_b } = segment.into_parts();
        let [on_a, on_b] = [on_a, on_b].map(|on| on.map(NurbsCurve::reversed));
        let segment = Segment::from(parts::Segment { a_index, b_index, curve: curve.reversed(), on_a, on_b });
        let bound = form.map_or(bound, |form| bound + form.1);
        rounding = rounding.max(bound);
        let segment = form.into_iter().fold(segment, |segment, form| segment.with_form(form.0));
        claim.into_iter().fold(segment, |segment, claim| segment.with_claim(claim.raised_to(bound, tolerance)))
    };
    whole.segments = std::mem::take(&mut whole.segments).into_iter().rev().map(backwards).collect();
    whole.claim = whole.claim.raised_to(rounding, tolerance);
    whole.ends.reverse();
    curve
}
