//! Turns a route into splines.

use crate::estimates::vague;
use crate::linear::clamped;
use crate::proof::boxes::{Vector, meet};
use crate::proof::model::Models;
use crate::proof::overlap::{Overlap, Span};
use crate::proof::system::Problem;
use crate::route::{Hop, SHORTEST};
use crate::steer::ORDER;
use certisect_geometry::{CurveKind, NurbsCurve, parts};
use certisect_space::vector::{dot, norm, sub};
use std::array::from_fn;

/// A hop is halved at most so often to keep its control points in the domain. By then it is below any gap.
const DEPTH: usize = 24;
/// Terms that move the curve by fewer units in the last place than this are rounding noise.
const NOISE: f64 = 8.0;
/// Spans whose ends differ by at most so many gaps get a common control point.
const WELDED: f64 = 4.0;
/// Each span gets at least this share of the parameter, so that no two knots coincide.
const LEAST_SPAN: f64 = 1e-6;

/// The overlap that a route stands for; none if its distance from the shapes cannot be bounded, or not in time.
pub(crate) fn curve(problem: &Problem, overlap: &Overlap) -> Option<parts::IntersectionCurve> {
    let route = overlap.route();
    let degree = route.hops.iter().map(|hop| degree(hop, problem.ulp())).max()?;
    let mut spans = Vec::new();
    route.hops.iter().try_for_each(|&hop| fit(problem, hop, degree, 0, &mut spans))?;

    let mut starts = vec![0];
    for next in 1..spans.len() {
        let [before, after] = &mut spans[next - 1..=next] else { unreachable!("the range has two spans") };
        if !weld(problem, before, after) {
            starts.push(next);
        }
    }
    starts.push(spans.len());

    let claim = overlap.claim(problem, &spans, (SHORTEST * problem.reach()).max(vague(problem.settings)))?;
    let segments = starts.windows(2).map(|range| segment(problem, &spans[range[0]..range[1]], degree));
    Some(parts::IntersectionCurve {
        kind: CurveKind::Overlap,
        closed: route.closed,
        claim,
        ends: [None; 2],
        segments: segments.collect::<Option<_>>()?,
    })
}

/// The least degree that loses nothing but rounding.
fn degree(hop: &Hop, ulp: f64) -> usize {
    let (place, path) = (hop.place(), hop.arc.path.part(hop.ends));
    let lost = |from: usize| norm(place.tail(from)) + dot(hop.arc.speeds, path.tail(from));
    (1..ORDER).find(|degree| lost(degree + 1) <= NOISE * ulp).unwrap_or(ORDER)
}

/// The Bézier control points of three polynomials on [−1, 1], cut off at `degree`.
fn control_points(path: &Models, degree: usize) -> Vec<Vector> {
    let mut points = vec![path.term(degree)];
    // Horner's rule: multiply by τ, whose control points are −1 and 1, and add the next coefficient.
    for order in (0..degree).rev() {
        let count = points.len();
        let raised = |i: usize, k: usize| {
            let (before, after) =
                (if i > 0 { points[i - 1][k] } else { 0.0 }, if i < count { points[i][k] } else { 0.0 });
            (i as f64 * before - (count - i) as f64 * after) / count as f64 + path.term(order)[k]
        };
        points = (0..=count).map(|i| from_fn(|k| raised(i, k))).collect();
    }
    points
}

/// Appends spans whose control points lie in the pieces' domain, halving the hop where forcing them in would bend it.
/// None if it is interrupted.
fn fit<'a>(problem: &Problem, hop: Hop<'a>, degree: usize, depth: usize, spans: &mut Vec<Span<'a>>) -> Option<()> {
    if problem.settings.interrupted().is_some() {
        return None;
    }
    let (domain, path) = (problem.system(hop.finding.pair).domain(), hop.arc.path.part(hop.ends));
    let unknowns = control_points(&path, degree);
    let outside = |at: Vector| dot(hop.arc.speeds, sub(at, clamped(at, domain)).map(f64::abs));
    let on_curve = [-1.0, 0.0, 1.0].map(|tau| outside(path.guess(tau))).into_iter().fold(0.0, f64::max);
    if depth < DEPTH && unknowns.iter().any(|&at| outside(at) > 2.0 * on_curve + problem.settings.gap()) {
        for half in [[hop.ends[0], hop.tau(0.5)], [hop.tau(0.5), hop.ends[1]]] {
            fit(problem, hop.part(half), degree, depth + 1, spans)?;
        }
    } else {
        let unknowns = unknowns.into_iter().map(|at| clamped(at, domain)).collect();
        spans.push(Span { hop, points: control_points(&hop.place(), degree), unknowns });
    }
    Some(())
}

/// Gives two spans a common control point, unless a parameter jumps between them.
fn weld(problem: &Problem, before: &mut Span, after: &mut Span) -> bool {
    let [first, second] = [&*before, &*after].map(|span| problem.system(span.hop.finding.pair).domain());
    let Some(common) = meet(first, second) else { return false };
    let last = before.points.len() - 1;
    let shared = clamped(before.unknowns[last], common);
    let moved = |span: &Span, index: usize| dot(span.hop.arc.speeds, sub(span.unknowns[index], shared).map(f64::abs));
    let mismatch = moved(before, last) + moved(after, 0) + norm(sub(before.points[last], after.points[0]));
    let welds = mismatch <= WELDED * problem.settings.gap();
    if welds {
        (before.unknowns[last], after.unknowns[0], after.points[0]) = (shared, shared, before.points[last]);
    }
    welds
}

fn segment(problem: &Problem, spans: &[Span], degree: usize) -> Option<certisect_geometry::Segment> {
    // Knots follow the length, so that the parameter runs at a roughly even speed.
    let (mut knots, mut travelled) = (vec![0.0; degree + 1], 0.0);
    let least = LEAST_SPAN * spans.iter().map(|span| span.hop.length()).sum::<f64>().max(f64::MIN_POSITIVE);
    for span in spans {
        travelled += span.hop.length().max(least);
        knots.extend(std::iter::repeat_n(travelled, degree));
    }
    knots.push(travelled);
    let joined = |of: for<'s> fn(&'s Span) -> &'s [Vector]| -> Vec<Vector> {
        of(&spans[0])[..1].iter().chain(spans.iter().flat_map(|span| &of(span)[1..])).copied().collect()
    };
    let unknowns = joined(|span| &span.unknowns);
    let [on_a, on_b] = from_fn(|side| {
        let points = unknowns.iter().map(|&at| problem.parameters(at)[side]).collect::<Option<_>>()?;
        Some(NurbsCurve::planar(degree, knots.clone(), points, None))
    });
    let curve = NurbsCurve::new(degree, knots, joined(|span| &span.points), None).ok()?;
    let (on_a, on_b) = (on_a.transpose().ok()?, on_b.transpose().ok()?);
    Some(parts::Segment { a_index: 0, b_index: 0, curve, on_a, on_b }.into())
}
