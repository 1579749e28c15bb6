//! One result from those of many pairs.

use certisect_geometry::{Guarantee, Intersection, IntersectionPoint, NurbsCurve, PointKind, Settings};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::vector::dot;

/// Joins the curves of `parts` and reports each shared point once. The result depends only on the order of `parts`.
pub(crate) fn merge(mut parts: Vec<Intersection>, settings: &Settings) -> Intersection {
    if parts.len() <= 1 {
        return parts.pop().unwrap_or_else(|| Intersection::empty(settings.tolerance()));
    }
    // Lines and circles that are named are finished: joining takes polynomials, and would drop their forms.
    let is_named = |part: &Intersection| {
        part.curves().iter().flat_map(|curve| curve.segments()).any(|segment| segment.form().is_some())
    };
    let (curved, rest): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| !part.curves().is_empty());
    let (named, mut curved): (Vec<_>, Vec<_>) = curved.into_iter().partition(is_named);
    let mut whole = match curved.len() {
        0 | 1 => curved.pop().unwrap_or_else(|| Intersection::empty(settings.tolerance())),
        _ => certisect_ssi::join(curved, settings.tolerance().max(settings.gap()), settings),
    };
    named.into_iter().for_each(|part| whole.append(part));
    for mut part in rest {
        // After an interruption, shared points stay as their pairs reported them.
        let stays = |point: &IntersectionPoint| {
            settings.interrupted().is_some() || !absorb_at_end(&mut whole, point, settings.gap())
        };
        part.parts_mut().points.retain(stays);
        whole.append(part);
    }
    merge_points(&mut whole, settings);
    whole
}

/// Lets a contact curve that ends at the point stand for it, as where an overlap ends and the next shape begins.
fn absorb_at_end(whole: &mut Intersection, point: &IntersectionPoint, gap: f64) -> bool {
    for curve in whole.parts_mut().curves.iter_mut().map(|curve| curve.parts_mut()) {
        let ends = [curve.segments.first(), curve.segments.last()].into_iter().enumerate();
        let mut distances = ends
            .filter_map(|(side, segment)| exact_end(segment?.curve(), side))
            .map(|end| apart(end, point.position()));
        if curve.claim.guarantee() == Guarantee::Contact
            && let Some(distance) =
                distances.find(|distance| distance.lo() <= curve.claim.error_bound().get() + point.error_bound() + gap)
        {
            curve.claim = curve.claim.weakened(Bound::magnitude(distance + point.error_bound()), 0.0);
            return true;
        }
    }
    false
}

/// The start (`side` 0) or the end of a curve that is clamped there, which makes it a control point.
fn exact_end(curve: &NurbsCurve, side: usize) -> Option<[f64; 3]> {
    let (knots, points, degree) = (curve.knots(), curve.control_points(), curve.degree());
    let index = [0, points.len() - 1][side];
    let (end, support) = (curve.domain()[side], &knots[index..index + degree + 2]);
    (support[1] == end && support[degree] == end && support[[degree + 1, 0][side]] != end).then(|| points[index])
}

/// An enclosure of the distance between two positions.
fn apart(a: [f64; 3], b: [f64; 3]) -> Interval {
    let side = |k: usize| (Interval::point(a[k]) - b[k]).sqr();
    (side(0) + side(1) + side(2)).sqrt()
}

fn pair(point: &IntersectionPoint) -> [usize; 2] {
    [point.a_index(), point.b_index()]
}

/// Lets a point stand for those of other pairs that cannot be told from it.
///
/// The survivor's bound grows to cover theirs. It becomes a contact, since nothing proves that the true points of
/// different pairs are one.
fn merge_points(whole: &mut Intersection, settings: &Settings) {
    let (points, gap) = (&mut whole.parts_mut().points, settings.gap());
    let radii: Vec<f64> = points.iter().map(|point| point.error_bound() + gap).collect();
    // Sweeping along a skew direction keeps points of a coordinate plane or line apart.
    let height = |point: &IntersectionPoint| dot(point.position(), [0.48, 0.6, 0.64]);
    let heights: Vec<f64> = points.iter().map(height).collect();
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&i, &j| heights[i].total_cmp(&heights[j]));
    let widest = radii.iter().copied().fold(0.0, f64::max);

    let mut survivor: Vec<usize> = (0..points.len()).collect();
    for i in (0..points.len()).take_while(|_| settings.interrupted().is_none()) {
        if survivor[i] != i {
            continue;
        }
        let window = radii[i] + widest;
        let nearby = &order[order.partition_point(|&j| heights[j] < heights[i] - window)..];
        for &j in nearby.iter().take_while(|&&j| heights[j] <= heights[i] + window) {
            let distance = apart(points[i].position(), points[j].position());
            if j > i && survivor[j] == j && pair(&points[i]) != pair(&points[j]) && distance.lo() <= radii[i] + radii[j]
            {
                let other = points[j].clone().into_parts();
                let point = points[i].parts_mut();
                let floor = if point.claim.gap().is_some() { 0.0 } else { gap };
                point.claim = point.claim.weakened(Bound::magnitude(distance + other.claim.error_bound().get()), floor);
                if other.kind == PointKind::Branch || point.kind == PointKind::Touch {
                    point.kind = other.kind;
                }
                survivor[j] = i;
            }
        }
    }

    let kept: Vec<usize> = (0..points.len()).filter(|&i| survivor[i] == i).collect();
    *points = kept.iter().map(|&i| points[i].clone()).collect();
    for end in whole.all_curves_mut().flat_map(|curve| curve.ends.iter_mut().flatten()) {
        *end = kept.partition_point(|&i| i < survivor[*end]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use certisect_geometry::{Bounds, Options, parts};

    fn crossing(x: f64, error_bound: f64, a_index: usize) -> Intersection {
        #[expect(clippy::disallowed_methods, reason = "stands in for a solver")]
        let claim = parts::Claim::proved(Bound::ZERO.at_least(error_bound), 1.0).unwrap();
        let point = parts::IntersectionPoint {
            kind: PointKind::Crossing,
            claim,
            position: [x, 0.0, 0.0],
            a_index,
            b_index: 0,
            on_a: None,
            on_b: None,
        };
        parts::Intersection { points: vec![point.into()], ..parts::Intersection::new(1e-6) }.into()
    }

    #[test]
    fn a_merged_point_covers_both_and_claims_only_contact() {
        let settings = Options::new().resolve_within(Bounds::new([[0.0, 1.0]; 3])).unwrap();
        let parts =
            vec![crossing(0.5, 0.125, 0), crossing(2.0, 0.125, 1), crossing(0.25, 0.25, 2), crossing(2.0, 0.125, 1)];
        let whole = merge(parts, &settings);
        let found: Vec<_> = whole.points().iter().map(|p| (p.position()[0], p.error_bound(), p.guarantee())).collect();
        let apart = (2.0, 0.125, Guarantee::Proved);
        assert_eq!(found, [(0.5, 0.5, Guarantee::Contact), apart, apart]);
    }
}
