//! From results back to paths, so that results which were clipped elsewhere can be joined.

use certisect_geometry::{Guarantee, Intersection, IntersectionCurve, NurbsCurve, PointKind, Segment};

use super::{End, Network, Patch, Path, Span, Spot};
use crate::bezier::{Bezier, DEGREE};
use certisect_interval::counted::{UNIT, V4, up};
use certisect_space::Aabb;

/// The blossom of the knot span that starts at knot `span`.
fn blossom(curve: &NurbsCurve, span: usize, argument: impl Fn(usize) -> f64) -> V4 {
    let (degree, knots) = (curve.degree(), curve.knots());
    let mut row: Vec<V4> =
        curve.control_points()[span - degree..=span].iter().map(|&point| V4::spatial(point)).collect();
    for level in 1..=degree {
        for i in (level..=degree).rev() {
            let (start, end) = (knots[span - degree + i], knots[span + 1 + i - level]);
            let weight = (argument(level) - start) / (end - start);
            row[i] = if weight == 1.0 { row[i] } else { row[i - 1] + (row[i] - row[i - 1]) * weight };
        }
    }
    row[degree]
}

/// The Bézier form of one knot span, raised to the common degree.
fn bezier(curve: &NurbsCurve, span: usize) -> Bezier {
    let (degree, knots) = (curve.degree(), curve.knots());
    let mut controls = [V4::ZERO; DEGREE + 1];
    for (index, control) in controls.iter_mut().enumerate().take(degree + 1) {
        *control = blossom(curve, span, |level| knots[span + usize::from(level <= index)]);
    }
    for raised in degree + 1..=DEGREE {
        controls[raised] = controls[raised - 1];
        for i in (1..raised).rev() {
            controls[i] = controls[i] + (controls[i - 1] - controls[i]) * (i as f64 / raised as f64);
        }
    }
    Bezier(controls)
}

/// Bounds the rounding of [`bezier`]: seven levels of convex combinations, each with five roundings of a difference
/// and one of a point.
fn rounding(curve: &NurbsCurve, span: usize) -> f64 {
    let hull = Aabb::of_points(curve.control_points()[span - curve.degree()..=span].iter().copied().map(V4::spatial));
    ((hull.lo.abs().max(hull.hi.abs()) + (hull.hi - hull.lo) * 5.0) * (DEGREE as f64 * UNIT)).length_up()
}

/// Whether [`bezier`] only copies control points.
fn is_copied(curve: &NurbsCurve, span: usize) -> bool {
    let knots = curve.knots();
    curve.degree() == DEGREE && knots[span + 1 - DEGREE] == knots[span] && knots[span + 1] == knots[span + DEGREE]
}

fn spans<'a>(curve: &'a IntersectionCurve, segment: &'a Segment) -> impl Iterator<Item = Span> + 'a {
    let (model, sides) = (segment.curve(), [segment.on_a(), segment.on_b()]);
    let knot_spans =
        (model.degree()..model.control_points().len()).filter(|&span| model.knots()[span] < model.knots()[span + 1]);
    knot_spans.map(move |span| {
        let [a, b] = sides.map(|side| side.map_or(Bezier([V4::ZERO; 8]), |side| bezier(side, span)));
        let (is_copied, is_line) = (is_copied(model, span), model.degree() == 1);
        // With no speeds known, nothing can pay for rounding the parameters. Only a proved curve makes a claim of them.
        let keeps_parameters = is_copied || is_line || sides.iter().all(Option::is_none);
        Span {
            model: bezier(model, span),
            params: Bezier(std::array::from_fn(|i| V4([a.0[i][0], a.0[i][1], b.0[i][0], b.0[i][1]]))),
            piece: [0; 4],
            ranges: Aabb::EVERYTHING,
            error: up(curve.error_bound() + if is_copied { 0.0 } else { rounding(model, span) }),
            gap: curve.gap().unwrap_or(0.0),
            speeds: V4::ZERO,
            margin: V4::ZERO,
            room: V4::ZERO,
            tolerance: 0.0,
            breadth: curve.error_bound(),
            sources: [segment.a_index(), segment.b_index()],
            has_parameters: sides.map(|side| side.is_some()),
            kind: curve.kind(),
            contact: curve.guarantee() != Guarantee::Proved || !keeps_parameters,
            may_repeat: curve.guarantee() != Guarantee::Proved,
            is_line,
        }
    })
}

/// `None` unless the three splines of each segment are polynomial, of low degree, and share their knots.
fn path(curve: &IntersectionCurve, spots: &[Option<usize>]) -> Option<Path> {
    let fits = |segment: &Segment| {
        let all = [Some(segment.curve()), segment.on_a(), segment.on_b()];
        all.into_iter()
            .flatten()
            .all(|own| own.weights().is_none() && own.degree() <= DEGREE && own.knots() == segment.curve().knots())
    };
    let ends = curve.ends().map(|point| End {
        loose: false,
        reach: 0.0,
        to_contact: 0.0,
        spot: point.and_then(|point| *spots.get(point)?),
    });
    (curve.segments().iter().all(fits) && !curve.segments().is_empty()).then(|| {
        let spans = curve.segments().iter().flat_map(|segment| spans(curve, segment)).collect();
        Path { spans, closed: curve.is_closed(), ends, part: 0 }
    })
}

/// The network of a result. What it cannot express is added to `rest` as it is.
pub(crate) fn import(result: Intersection, rest: &mut Intersection) -> Network {
    let (parts, rest) = (result.into_parts(), rest.parts_mut());
    let mut network = Network::default();
    let mut spots = Vec::new();
    for point in parts.points {
        spots.push((point.kind() != PointKind::Crossing).then_some(network.spots.len()));
        if point.kind() == PointKind::Crossing {
            rest.points.push(point);
            continue;
        }
        let [[u, v], [s, t]] = [point.on_a(), point.on_b()].map(Option::unwrap_or_default);
        network.spots.push(Spot {
            position: V4::spatial(point.position()),
            radius: point.error_bound(),
            reach: 0.0,
            gap: point.gap().unwrap_or(0.0),
            blur: 0.0,
            part: 0,
            x: V4([u, v, s, t]),
            sources: [point.a_index(), point.b_index()],
            has_parameters: [point.on_a().is_some(), point.on_b().is_some()],
        });
    }
    for mut curve in parts.curves {
        match path(&curve, &spots) {
            Some(path) => network.paths.push(path),
            None => {
                curve.parts_mut().ends = [None; 2];
                rest.curves.push(curve);
            }
        }
    }
    for overlap in parts.overlaps {
        match overlap.boundary().iter().map(|curve| path(curve, &[])).collect() {
            Some(boundary) => {
                network.overlaps.push(Patch { bounds: Aabb::from(overlap.bounds()), gap: overlap.gap(), boundary })
            }
            None => rest.overlaps.push(overlap),
        }
    }
    network
        .unresolved
        .extend(parts.unresolved.iter().map(|unresolved| (Aabb::from(unresolved.bounds()), unresolved.reason())));
    network
}
