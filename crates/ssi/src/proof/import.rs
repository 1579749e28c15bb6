//! From results back to paths, so that results which were clipped elsewhere can be joined.

use certisect_bernstein::blossom;
use certisect_geometry::{Guarantee, Intersection, IntersectionCurve, NurbsCurve, PointKind, Segment};
use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;

use crate::network::{Network, Patch};
use crate::proof::bezier::{Bezier, DEGREE};
use crate::proof::path::{End, Path};
use crate::proof::span::Span;
use crate::proof::speck::Spot;

/// The Bézier form of one knot span, raised to the common degree.
fn bezier(curve: &NurbsCurve, span: usize) -> Bezier {
    let (degree, knots) = (curve.degree(), curve.knots());
    let mut controls = [V4::ZERO; DEGREE + 1];
    controls
        .iter_mut()
        .zip(&curve.control_points()[span - degree..=span])
        .for_each(|(control, &point)| *control = V4::spatial(point));
    blossom::clamp(&mut controls[..=degree], &knots[span - degree..=span + degree + 1], [knots[span], knots[span + 1]]);
    blossom::raise(&mut controls, degree);
    Bezier(controls)
}

/// Bounds the rounding of [`bezier`].
fn rounding(curve: &NurbsCurve, span: usize) -> Bound {
    let hull = Aabb::of_points(curve.control_points()[span - curve.degree()..=span].iter().copied().map(V4::spatial));
    let (levels, magnitude) = (DEGREE + curve.degree(), hull.lo.abs().max(hull.hi.abs()));
    Bound::distance(
        magnitude.zip(hull.hi - hull.lo, |magnitude, spread| blossom::rounding(levels, magnitude, spread).get()),
        V4::ZERO,
    )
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
            error: curve.claim().error_bound() + if is_copied { Bound::ZERO } else { rounding(model, span) },
            gap: curve.claim().gap().unwrap_or(Bound::ZERO),
            speeds: V4::ZERO,
            margin: V4::ZERO,
            room: V4::ZERO,
            tolerance: 0.0,
            breadth: curve.error_bound(),
            sources: [segment.a_index(), segment.b_index()],
            has_parameters: sides.map(|side| side.is_some()),
            kind: curve.kind(),
            is_arc: curve.guarantee() == Guarantee::Proved && keeps_parameters,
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
        Path { spans, closed: curve.is_closed(), is_whole: curve.guarantee() == Guarantee::Proved, ends, part: 0 }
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
            radius: point.claim().error_bound(),
            reach: 0.0,
            gap: point.claim().gap().unwrap_or(Bound::ZERO),
            blur: Bound::ZERO,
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
            Some(boundary) => network.overlaps.push(Patch {
                bounds: Aabb::from(overlap.bounds()),
                gap: overlap.into_parts().gap,
                boundary,
            }),
            None => rest.overlaps.push(overlap),
        }
    }
    network
        .unresolved
        .extend(parts.unresolved.iter().map(|unresolved| (Aabb::from(unresolved.bounds()), unresolved.reason())));
    network
}
