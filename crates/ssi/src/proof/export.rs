//! From spans to the B-splines of a result.

use certisect_geometry::parts::Claim;
use certisect_geometry::{CurveKind, IntersectionCurve, NurbsCurve, Segment, parts};
use certisect_interval::counted::{Bound, V4, up};
use certisect_space::Aabb;

use crate::network::joining::Joining;
use crate::network::simplify::simplified;
use crate::proof::bezier::{Bezier, DEGREE};
use crate::proof::path::Path;
use crate::proof::span::Span;
use crate::steer;

/// Makes `span` start exactly where `previous` ends, if that costs little. Otherwise a new segment must start.
fn weld(previous: &Span, span: &mut Span, joining: &Joining) -> bool {
    let kept = V4::from_fn(|k| f64::from(span.has_parameters[k / 2]));
    let jump = (span.params.end(0) - previous.params.end(1)).abs() * kept;
    let (from, to) = (previous.model.end(1), span.model.end(0));
    let apart = if from == to { 0.0 } else { Bound::distance(from, to).get() };
    let cost = apart + if jump == V4::ZERO { 0.0 } else { span.speeds.dot(jump) };
    let error = span.error.get();
    let affordable = error + cost <= joining.tolerance || cost <= steer::FREE_WELD * error;
    // A proved line must not be raised to its neighbour's degree.
    let alike = span.is_line == previous.is_line || !(span.is_arc && previous.is_arc);
    let continuous = alike && span.sources == previous.sources && jump.at_most(span.margin) && affordable;
    if continuous {
        (span.model.0[0], span.params.0[0]) = (previous.model.end(1), previous.params.end(1));
        span.error = Bound::counted(error + cost);
    } else if apart < joining.tolerance {
        // The bound still has to bridge the two segments.
        span.error = span.error.at_least(apart);
    }
    continuous
}

/// How far a span is from running straight and evenly between its ends, in model space and on the surfaces.
fn crookedness(span: &Span) -> f64 {
    let deviation = |curve: &Bezier| {
        let chord = curve.end(1) - curve.end(0);
        let each = (1..DEGREE).map(|i| (curve.0[i] - curve.end(0) - chord * (i as f64 / DEGREE as f64)).abs());
        each.fold(V4::ZERO, V4::max) + curve.rounding()
    };
    let params = deviation(&span.params) * V4::from_fn(|k| f64::from(span.has_parameters[k / 2]));
    if span.is_line {
        deviation(&span.model).length_up()
    } else if params.at_most(span.margin) {
        up(deviation(&span.model).length_up() + span.speeds.dot(params))
    } else {
        f64::INFINITY
    }
}

fn is_straight(spans: &[Span], joining: &Joining) -> bool {
    spans.iter().all(|span| (span.is_line && span.is_arc) || crookedness(span) <= steer::STRAIGHT * joining.tolerance)
}

/// The segment, and the largest error of its spans.
fn segment(spans: &[Span], joining: &Joining) -> Option<(Segment, Bound)> {
    let straight = is_straight(spans, joining);
    let degree = if straight { 1 } else { DEGREE };
    let error = spans
        .iter()
        .map(|span| if straight { span.error + Bound::counted(crookedness(span)) } else { span.error })
        .fold(Bound::ZERO, Bound::max);
    // The knots change nothing about a span's shape. Spaced by length, they make the derivative nearly continuous.
    let total: f64 = spans.iter().map(Span::length).sum();
    let mut knots = vec![0.0; degree + 1];
    for span in spans {
        let end = knots[knots.len() - 1] + span.length().max(steer::LEAST_KNOT_STEP * total).max(1e-100);
        knots.extend(std::iter::repeat_n(end, degree));
    }
    knots.push(knots[knots.len() - 1]);
    let controls = |of: fn(&Span) -> &Bezier| {
        let rest = spans.iter().flat_map(move |span| &of(span).0[DEGREE + 1 - degree..]);
        std::iter::once(&of(&spans[0]).0[0]).chain(rest)
    };
    let on = |side: usize| {
        let points = || controls(|span| &span.params).map(|x| x.half(side)).collect();
        spans[0].has_parameters[side]
            .then(|| NurbsCurve::planar(degree, knots.clone(), points(), None))
            .transpose()
            .ok()
    };
    let (on_a, on_b) = (on(0)?, on(1)?);
    let curve =
        NurbsCurve::new(degree, knots.clone(), controls(|span| &span.model).map(|x| x.xyz()).collect(), None).ok()?;
    Some((
        parts::Segment { a_index: spans[0].sources[0], b_index: spans[0].sources[1], curve, on_a, on_b }.into(),
        error,
    ))
}

/// The most spans in one segment, which keeps it within the limit on control points.
const SEGMENT_SPANS: usize = certisect_geometry::limits::CONTROL_POINTS / (DEGREE + 1);

/// The curve of a path. `Err` holds its solutions if it makes no valid spline, or has neither a proof nor a gap.
pub(crate) fn curve(path: Path, ends: [Option<usize>; 2], joining: &Joining) -> Result<IntersectionCurve, Aabb> {
    let Path { mut spans, closed, is_whole, .. } = path;
    let mut starts = vec![0];
    for index in 1..spans.len() {
        let (before, after) = spans.split_at_mut(index);
        if index - starts[starts.len() - 1] == SEGMENT_SPANS || !weld(&before[index - 1], &mut after[0], joining) {
            starts.push(index);
        }
    }
    // A loop that was cut open in the middle of a segment starts at a real jump instead.
    if let (true, Some(&last)) = (closed && starts.len() > 1, starts.last()) {
        let (first, rest) = spans.split_at_mut(1);
        if rest.len() < SEGMENT_SPANS && weld(&rest[rest.len() - 1], &mut first[0], joining) {
            let moved = spans.len() - last;
            spans.rotate_right(moved);
            starts.pop();
            starts.iter_mut().skip(1).for_each(|start| *start += moved);
        }
    }
    starts.push(spans.len());
    // A proved arc's spans are as long as they can be already.
    let has_contact = !(is_whole && spans.iter().all(|span| span.is_arc));
    let runs = starts.windows(2).map(|pair| &spans[pair[0]..pair[1]]);
    let segments: Option<Vec<_>> = runs
        .map(|run| match has_contact && !is_straight(run, joining) {
            true => segment(&simplified(run, || joining.goes_on()), joining),
            false => segment(run, joining),
        })
        .collect();
    let gap = spans.iter().map(|span| span.gap).fold(Bound::ZERO, Bound::max).at_least(joining.gap);
    let Some(segments) = segments.filter(|_| gap.is_finite()) else {
        return Err(spans
            .iter()
            .fold(Aabb::EMPTY, |hull, span| hull.union(span.model.bounds().inflated(V4::splat(span.error.get())))));
    };
    let error_bound = segments.iter().map(|(_, error)| *error).fold(Bound::ZERO, Bound::max);
    let proof = Claim::proved(error_bound, joining.promised()).filter(|_| !has_contact);
    let length_of = |kind: CurveKind| spans.iter().filter(|span| span.kind == kind).map(Span::length).sum::<f64>();
    let kinds = [CurveKind::Overlap, CurveKind::Tangential, CurveKind::Transversal];
    let curve = parts::IntersectionCurve {
        kind: if proof.is_none() {
            kinds.into_iter().max_by(|&a, &b| length_of(a).total_cmp(&length_of(b)))
        } else {
            None
        }
        .unwrap_or(CurveKind::Transversal),
        claim: proof.unwrap_or(Claim::contact(error_bound, gap)),
        closed,
        ends,
        segments: segments.into_iter().map(|(segment, _)| segment).collect(),
    };
    Ok(curve.into())
}
