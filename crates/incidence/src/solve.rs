//! The general solver: search, then overlaps, then points.

use crate::finding::Finding;
use crate::proof::boxes::{Cell, exactly, hull, meet, nearest, widened};
use crate::proof::injective::Injectivity;
use crate::proof::map::Map;
use crate::proof::overlap::Overlap;
use crate::proof::system::Problem;
use crate::proof::zeros::ZeroSet;
use crate::search::{resume, search};
use crate::{overlap, points, route};
use certisect_geometry::{Bounds, Curve, Guarantee, Intersection, Reason, Settings, Shape, parts};
use certisect_interval::Interval;
use std::collections::HashSet;

/// An overlap takes in what is within so many reaches: one for a joint on either side, and one for itself.
const ABSORBED: f64 = 3.0;

/// Intersects two shapes that are not both surfaces.
pub(crate) fn pair(a: &Shape, b: &Shape, settings: &Settings) -> Intersection {
    mapped_pair([a, b], [Map::new(a, settings).as_ref(), Map::new(b, settings).as_ref()], settings)
}

/// The same, with the map of each shape that has parameters.
pub(crate) fn mapped_pair([a, b]: [&Shape; 2], maps: [Option<&Map>; 2], settings: &Settings) -> Intersection {
    let zeros = |shape| ZeroSet::new(shape).expect("a shape without parameters has equations");
    let solved = |first: &Map, second, sets: &[ZeroSet]| solve(&Problem::new(first, second, sets, settings), None);
    match (maps[0], maps[1]) {
        (Some(a), Some(b)) if a.dimension() <= b.dimension() => solve(&Problem::new(a, Some(b), &[], settings), None),
        (Some(a), Some(b)) => solve(&Problem::new(b, Some(a), &[], settings), None).swapped(),
        (Some(a), None) => solved(a, None, &[zeros(b)]),
        (None, Some(b)) => solved(b, None, &[zeros(a)]).swapped(),
        (None, None) => {
            let sets = [zeros(a), zeros(b)];
            match search_box(&sets, settings) {
                Some(region) => solved(&Map::region(region), None, &sets),
                None => Intersection::empty(settings.tolerance()),
            }
        }
    }
}

/// The box in which zero sets are intersected, flattened if one of them is planar.
pub(crate) fn search_box(sets: &[ZeroSet], settings: &Settings) -> Option<Cell> {
    let height = if sets.iter().any(|set| set.planar) { Interval::ZERO } else { Interval::ENTIRE };
    meet(settings.bounds().unwrap_or(settings.extent()).intervals(), [Interval::ENTIRE, Interval::ENTIRE, height])
}

/// Intersects a curve with itself; none if it has no parameter.
pub(crate) fn single(curve: &Curve, settings: &Settings) -> Option<Intersection> {
    let map = Map::new(&curve.clone().into(), settings)?;
    let diagonal = Injectivity::new(&map, curve, settings.gap())?;
    Some(solve(&Problem::new(&map, Some(&map), &[], settings), Some(&diagonal)))
}

pub(crate) fn solve(problem: &Problem, diagonal: Option<&Injectivity>) -> Intersection {
    let (settings, mut cover) = (problem.settings, search(problem, diagonal));
    let mut result = parts::Intersection::new(settings.tolerance());
    let mut overlaps: Vec<_> = route::overlaps(problem, &cover.findings).into_iter().map(Overlap::new).collect();
    let limit = ABSORBED * problem.reach();
    // A proof that fails after an interruption may have failed because of it.
    let blame = |reason| settings.interrupted().unwrap_or(reason);

    cover.postponed.retain(|&(_, _, place)| {
        settings.interrupted().is_some() || !overlaps.iter_mut().any(|overlap| overlap.absorbs_box(place, limit))
    });
    let finer = resume(problem, diagonal, &cover.postponed, &mut cover.unresolved);

    let hops: HashSet<*const Finding> =
        overlaps.iter().flat_map(|overlap| &overlap.route().hops).map(|hop| hop.finding as _).collect();
    let mut rest: Vec<&Finding> = Vec::new();
    for finding in cover.findings.iter().chain(&finer) {
        let is_hop = hops.contains(&std::ptr::from_ref(finding));
        let absorbed = settings.interrupted().is_none()
            && overlaps.iter_mut().any(|overlap| overlap.absorbs(finding, limit, settings));
        match finding.core {
            Some(core) if is_hop && !absorbed => cover.unresolved.push((core.place, blame(Reason::Precision))),
            _ if is_hop || absorbed => {}
            _ => rest.push(finding),
        }
    }
    for overlap in &overlaps {
        match overlap::curve(problem, overlap) {
            Some(curve) => result.curves.push(curve.into()),
            None => cover.unresolved.extend(overlap.cover().map(|place| (place, blame(Reason::Degenerate)))),
        }
    }

    let mut found = Vec::new();
    for cluster in points::clusters(problem, &rest) {
        if let Some(reason) = settings.interrupted() {
            cover.unresolved.extend(cluster.iter().map(|finding| (finding.cover(), reason)));
            continue;
        }
        let on_overlap =
            |finding: &&Finding| overlaps.iter().any(|overlap| overlap.route().passes(finding.halo, limit));
        let apart = cluster.iter().all(|finding| finding.core.is_none());
        if apart && cluster.iter().any(on_overlap) {
            continue;
        }
        match points::point(problem, &cluster) {
            Ok(Some(parts::IntersectionPoint { on_a: Some([s, _]), on_b: Some([t, _]), .. }))
                if apart && diagonal.is_some_and(|curve| points::closes_in(curve, s, t)) => {}
            Ok(point) => found.extend(point),
            Err(place) => cover.unresolved.push((place, blame(Reason::Degenerate))),
        }
    }
    result.points = in_order(found);
    result.unresolved = merged(&cover.unresolved, settings);
    result.into()
}

/// Sorts the points along the first shape. Two proofs that may be about the same point count as contacts.
pub(crate) fn in_order(mut points: Vec<parts::IntersectionPoint>) -> Vec<certisect_geometry::IntersectionPoint> {
    let balls: Vec<Cell> =
        points.iter().map(|point| widened(exactly(point.position), point.claim.error_bound().get())).collect();
    for group in points::groups(&balls, || false) {
        let proved: Vec<usize> =
            group.into_iter().filter(|&i| points[i].claim.guarantee() == Guarantee::Proved).collect();
        for &i in proved.iter().filter(|&&i| proved.iter().any(|&j| i != j && nearest(balls[i], balls[j]) == 0.0)) {
            let claim = &mut points[i].claim;
            *claim = claim.weakened(claim.error_bound(), 2.0 * claim.error_bound().get());
        }
    }
    let key = |point: &parts::IntersectionPoint| (point.on_a, point.on_b, point.position);
    points.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
    points.into_iter().map(Into::into).collect()
}

/// One box for each connected group of unresolved boxes.
pub(crate) fn merged(boxes: &[(Cell, Reason)], settings: &Settings) -> Vec<certisect_geometry::Unresolved> {
    let places: Vec<Cell> = boxes.iter().map(|(place, _)| *place).collect();
    let unresolved = |group: Vec<usize>| {
        let bounds = Bounds::from_intervals(group.iter().map(|&i| places[i]).fold(places[group[0]], hull));
        parts::Unresolved { bounds, reason: boxes[group[group.len() - 1]].1 }.into()
    };
    points::groups(&places, || settings.interrupted().is_some()).into_iter().map(unresolved).collect()
}
