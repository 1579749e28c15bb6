//! Turns a chain into splines, and bounds their error as they are finally written.

use crate::chain::{Chain, Link};
use crate::linear::{Cell, Vector, clamped, dot, exactly, hull, length_bound, meet, minus, norm};
use crate::map::Piece;
use crate::search::extent;
use crate::system::{Problem, System};
use crate::taylor::{TERMS, Taylor, upward};
use crate::zeros::ZeroSet;
use certisect_expr::Scalar;
use certisect_geometry::parts::Claim;
use certisect_geometry::{CurveKind, NurbsCurve, parts};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use std::array::from_fn;

/// One Bézier span of the position and of the unknowns.
struct Span<'a> {
    link: Link<'a>,
    points: Vec<Vector>,
    unknowns: Vec<Vector>,
}

/// The overlap that a chain stands for; none if its distance from the shapes cannot be bounded, or not in time.
pub(crate) fn curve(problem: &Problem, chain: &Chain) -> Option<parts::IntersectionCurve> {
    let degree = chain.links.iter().map(|link| degree(link, problem.ulp())).max()?;
    let mut spans = Vec::new();
    chain.links.iter().try_for_each(|&link| fit(problem, link, degree, 0, &mut spans))?;

    let (mut starts, mut jump) = (vec![0], 0.0f64);
    for next in 1..spans.len() {
        let [before, after] = &mut spans[next - 1..=next] else { unreachable!("the range has two spans") };
        if !weld(problem, before, after) {
            starts.push(next);
            jump = jump.max(norm(minus(before.points[degree], after.points[0])));
        }
    }
    if chain.closed {
        jump = jump.max(norm(minus(spans.last()?.points[degree], spans[0].points[0])));
    }
    starts.push(spans.len());

    let (mut error, mut gap) = (0.0f64, 0.0f64);
    for span in &spans {
        if problem.settings.interrupted().is_some() {
            return None;
        }
        let (off_curve, apart) = span.errors(problem.system(span.link.finding.pair))?;
        (error, gap) = (error.max(off_curve), gap.max(apart));
    }
    let segments = starts.windows(2).map(|range| segment(problem, &spans[range[0]..range[1]], degree));
    Some(parts::IntersectionCurve {
        kind: CurveKind::Overlap,
        closed: chain.closed,
        claim: Claim::contact(Bound::counted(upward(error + chain.spread).max(jump)), Bound::counted(gap)),
        ends: [None; 2],
        segments: segments.collect::<Option<_>>()?,
    })
}

fn path(link: &Link) -> [Taylor; 3] {
    link.arc.path.each_ref().map(|model| model.restricted(link.ends[0], link.ends[1]))
}

/// The least degree that loses nothing but rounding.
fn degree(link: &Link, ulp: f64) -> usize {
    let (place, path) = (link.place(), path(link));
    let lost = |from: usize| norm(place.map(|m| m.tail(from))) + dot(link.arc.speeds, path.map(|m| m.tail(from)));
    (1..TERMS).find(|degree| lost(degree + 1) <= 8.0 * ulp).unwrap_or(TERMS - 1)
}

/// The Bézier control points of three polynomials on [−1, 1], cut off at `degree`.
fn control_points(models: &[Taylor; 3], degree: usize) -> Vec<Vector> {
    let mut points = vec![models.map(|model| model.coefficients[degree])];
    // Horner's rule: multiply by τ, whose control points are −1 and 1, and add the next coefficient.
    for order in (0..degree).rev() {
        let count = points.len();
        let raised = |i: usize, k: usize| {
            let (before, after) =
                (if i > 0 { points[i - 1][k] } else { 0.0 }, if i < count { points[i][k] } else { 0.0 });
            (i as f64 * before - (count - i) as f64 * after) / count as f64 + models[k].coefficients[order]
        };
        points = (0..=count).map(|i| from_fn(|k| raised(i, k))).collect();
    }
    points
}

/// Encloses a Bézier curve by de Casteljau's algorithm.
fn enclosed(points: &[Vector]) -> [Taylor; 3] {
    let share = Taylor::line(0.5, 0.5);
    from_fn(|k| {
        let origin = points[points.len() / 2][k];
        let mut row: Vec<Taylor> =
            points.iter().map(|point| Taylor::line(point[k], 0.0).offset(Interval::point(-origin))).collect();
        let rest = Taylor::line(0.5, -0.5);
        while row.len() > 1 {
            row = row.windows(2).map(|pair| pair[0].mul(&rest).add(&pair[1].mul(&share))).collect();
        }
        row[0].offset(Interval::point(origin))
    })
}

/// Appends spans whose control points lie in the pieces' domain, halving the link where forcing them in would bend it.
/// None if it is interrupted.
fn fit<'a>(problem: &Problem, link: Link<'a>, degree: usize, depth: usize, spans: &mut Vec<Span<'a>>) -> Option<()> {
    if problem.settings.interrupted().is_some() {
        return None;
    }
    let (domain, path) = (problem.system(link.finding.pair).domain(), path(&link));
    let unknowns = control_points(&path, degree);
    let outside = |at: Vector| dot(link.arc.speeds, minus(at, clamped(at, domain)).map(f64::abs));
    let on_curve =
        [-1.0, 0.0, 1.0].map(|tau| outside(path.map(|model| model.guess(tau).0))).into_iter().fold(0.0, f64::max);
    if depth < 24 && unknowns.iter().any(|&at| outside(at) > 2.0 * on_curve + problem.settings.gap()) {
        for half in [[link.ends[0], link.tau(0.5)], [link.tau(0.5), link.ends[1]]] {
            fit(problem, link.part(half), degree, depth + 1, spans)?;
        }
    } else {
        let unknowns = unknowns.into_iter().map(|at| clamped(at, domain)).collect();
        spans.push(Span { link, points: control_points(&link.place(), degree), unknowns });
    }
    Some(())
}

/// Gives two spans a common control point, unless a parameter jumps between them.
fn weld(problem: &Problem, before: &mut Span, after: &mut Span) -> bool {
    let [first, second] = [&*before, &*after].map(|span| problem.system(span.link.finding.pair).domain());
    let Some(common) = meet(first, second) else { return false };
    let last = before.points.len() - 1;
    let shared = clamped(before.unknowns[last], common);
    let moved =
        |span: &Span, index: usize| dot(span.link.arc.speeds, minus(span.unknowns[index], shared).map(f64::abs));
    let mismatch = moved(before, last) + moved(after, 0) + norm(minus(before.points[last], after.points[0]));
    let welds = mismatch <= 4.0 * problem.settings.gap();
    if welds {
        (before.unknowns[last], after.unknowns[0], after.points[0]) = (shared, shared, before.points[last]);
    }
    welds
}

impl Span<'_> {
    /// Bounds on how far the span is from the true solutions and from the shapes, and on how far they are apart.
    fn errors(&self, system: System) -> Option<(f64, f64)> {
        let between = |a: &[Taylor; 3], b: &[Taylor; 3]| length_bound(from_fn(|k| a[k].sub(&b[k]).magnitude()));
        let (curve, paths) = (enclosed(&self.points), system.parted(enclosed(&self.unknowns), Taylor::ZERO));
        // Where a shape is not smooth, as at the end of a square root, the hull of the control points must do.
        let around = self.unknowns.iter().map(|&at| exactly(at)).reduce(hull)?;
        let on = |piece: &Piece, side: usize| {
            let models = piece.function().along(&paths[side]);
            let boxed = piece.jet(system.parted(around, Interval::ZERO)[side]).range.map(Taylor::enclosing);
            from_fn(|k| if models[k].is_known() && models[k].radius <= boxed[k].radius { models[k] } else { boxed[k] })
        };
        let first = on(system.first, 0);
        let mut apart = system.second.map_or(0.0, |second| between(&first, &on(second, 1)));
        for set in system.problem.sets {
            apart = upward(apart + distance(set, &first, system.problem, &mut 2_000)?);
        }
        let error = between(&curve, &self.link.place()).max(upward(between(&curve, &first) + apart));
        let useful = (16.0 * system.problem.reach()).max(1e-3 * system.problem.size());
        (error <= useful).then_some((error, apart))
    }
}

/// A distance within which a zero set has a point, from every point of a curve.
fn distance(set: &ZeroSet, curve: &[Taylor; 3], problem: &Problem, budget: &mut usize) -> Option<f64> {
    *budget = budget.checked_sub(1).filter(|_| problem.settings.interrupted().is_none())?;
    let place: Cell = curve.map(|model| model.range());
    let residual = set.equations.along(curve).map(|model| model.magnitude());
    if let Some(distance) = set.regular_distance(place, residual).filter(|&distance| distance <= problem.reach()) {
        return Some(distance);
    }
    if extent(place) <= problem.reach() {
        return set.distance(place, 4.0 * problem.reach());
    }
    let low = distance(set, &curve.map(|model| model.restricted(-1.0, 0.0)), problem, budget)?;
    Some(distance(set, &curve.map(|model| model.restricted(0.0, 1.0)), problem, budget)?.max(low))
}

fn segment(problem: &Problem, spans: &[Span], degree: usize) -> Option<certisect_geometry::Segment> {
    // Knots follow the length, so that the parameter runs at a roughly even speed.
    let (mut knots, mut travelled) = (vec![0.0; degree + 1], 0.0);
    let least = 1e-6 * spans.iter().map(|span| span.link.length()).sum::<f64>().max(f64::MIN_POSITIVE);
    for span in spans {
        travelled += span.link.length().max(least);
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
