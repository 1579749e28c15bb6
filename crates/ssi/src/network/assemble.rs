//! Classifies the junctions, and strings the paths between them into maximal curves.

use certisect_geometry::parts::Claim;
use certisect_geometry::{
    Bounds, CurveKind, Intersection, IntersectionCurve, IntersectionPoint, PointKind, Reason, parts,
};
use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;
use rayon::prelude::*;

use crate::network::joining::Joining;
use crate::network::junctions::{Junction, find_junctions};
use crate::network::repeats::drop_repeats;
use crate::network::{Network, Patch, components};
use crate::proof::path::Path;
use crate::proof::speck::Spot;
use crate::steer;

pub(crate) fn assemble(network: Network, joining: &Joining) -> Intersection {
    let Network { paths, spots, mut overlaps, mut unresolved, .. } = network;
    let found = paths.iter().map(Path::bounds).chain(overlaps.iter().map(|overlap| overlap.bounds));
    let loose = found.chain(spots.iter().map(|spot| Aabb::of_points([spot.position]))).reduce(Aabb::union);
    let unsettled = Joining { are_settled: false, ..*joining };
    for overlap in &mut overlaps {
        overlap.boundary = drop_repeats(std::mem::take(&mut overlap.boundary), 0, &unsettled);
    }
    // What runs along an overlap's boundary is part of that.
    let counts: Vec<usize> = overlaps.iter().map(|overlap| overlap.boundary.len()).collect();
    let all = overlaps.iter_mut().flat_map(|overlap| std::mem::take(&mut overlap.boundary)).chain(paths).collect();
    let mut rest = drop_repeats(all, counts.iter().sum(), joining).into_iter();
    for (overlap, count) in overlaps.iter_mut().zip(counts) {
        overlap.boundary = rest.by_ref().take(count).collect();
    }
    let rest = rest.filter(|path| !is_fringe(path, &mut overlaps, joining)).collect();
    let (curves, points) = string_together(rest, &spots, &mut overlaps, &mut unresolved, joining);
    let overlaps = overlaps.into_iter().map(|overlap| {
        let error = overlap.boundary.iter().map(|path| path.error().get()).fold(0.0, f64::max);
        let reach = overlap
            .boundary
            .iter()
            .fold(Aabb::EMPTY, |reach, path| reach.union(path.bounds()))
            .inflated(V4::splat(error));
        let bounds = if overlap.boundary.is_empty() { overlap.bounds } else { overlap.bounds.union(reach) };
        let (mut boundary, _) = string_together(overlap.boundary, &[], &mut [], &mut unresolved, joining);
        boundary.iter_mut().for_each(|curve| curve.parts_mut().ends = [None; 2]);
        parts::Overlap { bounds: bounds.into(), gap: overlap.gap, boundary }.into()
    });
    let overlaps = overlaps.collect();
    if let Some(reason) = joining.interrupted().filter(|_| unresolved.is_empty()) {
        // What was found may not have been joined.
        unresolved.extend(loose.map(|bounds| (bounds, reason)));
    }
    parts::Intersection { tolerance: joining.promised(), curves, points, overlaps, unresolved: merged(unresolved) }
        .into()
}

/// One box for each group of boxes that touch and have the same reason.
fn merged(unresolved: Vec<(Aabb, Reason)>) -> Vec<certisect_geometry::Unresolved> {
    // The sweep is quadratic in a crowd, which is thinned first.
    let thinned =
        unresolved.chunk_by(|a, b| a.1 == b.1).flat_map(|run| run.chunks(unresolved.len() / steer::MAX_UNRESOLVED + 1));
    let thinned: Vec<_> =
        thinned.map(|run| (run.iter().fold(Aabb::EMPTY, |hull, (bounds, _)| hull.union(*bounds)), run[0].1)).collect();
    let boxes: Vec<Aabb> = thinned.iter().map(|(bounds, _)| Aabb::from(Bounds::from(*bounds))).collect();
    let groups = components(&boxes, || true, |i, j| thinned[i].1 == thinned[j].1).into_iter();
    let hull = |group: &[usize]| group.iter().fold(Aabb::EMPTY, |hull, &index| hull.union(boxes[index]));
    groups.map(|group| parts::Unresolved { bounds: hull(&group).into(), reason: thinned[group[0]].1 }.into()).collect()
}

fn is_branch(junction: &Junction, paths: &[Path]) -> bool {
    // Within a spot, a path may double back to its centre.
    let inside = junction.spot.map_or(0.0, |spot| 2.0 * spot.reach);
    let heading = |&(path, end): &(usize, usize)| {
        paths[path].heading(end, inside.max(steer::HEADING_ERRORS * paths[path].error().get()))
    };
    match &junction.ends[..] {
        [first, second] => junction.spot.is_some() && heading(first).dot(heading(second)) > steer::CUSP,
        ends => ends.len() > 2,
    }
}

/// Moves the ends of a junction's paths onto it, where that costs little, and makes their bounds cover it.
fn tie(junction: &Junction, paths: &mut [Path], is_point: bool, joining: &Joining) {
    let alone = junction.ends.len() == 1 && junction.spot.is_none();
    for (rank, &(path, end)) in junction.ends.iter().enumerate().filter(|_| !alone) {
        let span = paths[path].end_span(end);
        if (span.model().end(end) - junction.position).length() <= steer::MOVE_SHARE * joining.tolerance {
            span.move_end(end, junction.position);
        }
        let spot = junction.spot.filter(|_| !is_point && rank == 0).map_or(Bound::ZERO, |spot| spot.radius);
        span.adopt(Bound::distance(span.model().end(end), junction.position) + spot);
    }
}

fn point(junction: &Junction, paths: &mut [Path], kind: PointKind, joining: &Joining) -> Option<IntersectionPoint> {
    let of_first_end = |paths: &mut [Path]| {
        let &(path, end) = junction.ends.first()?;
        Some(Spot::on(paths[path].end_span(end), [-1.0, 1.0][end], 0))
    };
    let spot = junction.spot.or_else(|| of_first_end(paths))?;
    let on = |side: usize| spot.has_parameters[side].then(|| spot.x.half(side));
    let point = parts::IntersectionPoint {
        kind,
        position: spot.position.xyz(),
        claim: Claim::contact(
            junction
                .ends
                .iter()
                .map(|&(path, end)| paths[path].end_span(end).error())
                .fold(spot.radius.max(spot.blur), Bound::max),
            spot.gap.at_least(joining.gap),
        ),
        a_index: spot.sources[0],
        b_index: spot.sources[1],
        on_a: on(0),
        on_b: on(1),
    };
    Some(point.into())
}

/// What follows an end of a path.
#[derive(Clone, Copy)]
enum Next {
    Nothing,
    Point(usize),
    Path(usize, usize),
}

fn string_together(
    mut paths: Vec<Path>,
    spots: &[Spot],
    overlaps: &mut [Patch],
    lost: &mut Vec<(Aabb, Reason)>,
    joining: &Joining,
) -> (Vec<IntersectionCurve>, Vec<IntersectionPoint>) {
    let junctions = find_junctions(&mut paths, spots, joining);
    let (mut points, mut next) = (Vec::new(), vec![[Next::Nothing; 2]; paths.len()]);
    for junction in &junctions {
        let branch = is_branch(junction, &paths);
        tie(junction, &mut paths, branch, joining);
        if let [(a, a_end), (b, b_end)] = junction.ends[..]
            && !branch
        {
            (next[a][a_end], next[b][b_end]) = (Next::Path(b, b_end), Next::Path(a, a_end));
        } else if branch || (junction.ends.is_empty() && !is_on_overlap(junction, overlaps, joining)) {
            junction.ends.iter().for_each(|&(path, end)| next[path][end] = Next::Point(points.len()));
            points.extend(point(
                junction,
                &mut paths,
                if branch { PointKind::Branch } else { PointKind::Touch },
                joining,
            ));
        }
    }

    let mut remaining: Vec<Option<Path>> = paths.into_iter().map(Some).collect();
    let starts = (0..remaining.len()).flat_map(|path| [(path, 0), (path, 1)]);
    let open = starts.clone().filter(|&(path, end)| !matches!(next[path][end], Next::Path(..)));
    let mut strings = Vec::new();
    for (first, first_end) in open.chain(starts) {
        let mut string: Option<Path> = None;
        let (mut step, mut last) = (Next::Path(first, first_end), Next::Nothing);
        while let Next::Path(index, end) = step {
            let Some(mut path) = remaining[index].take() else { break };
            if end == 1 {
                path.reverse();
            }
            match &mut string {
                Some(string) => string.extend(path.into_spans()),
                None => string = Some(path),
            }
            step = next[index][1 - end];
            last = step;
        }
        let ends =
            [next[first][first_end], last].map(|end| if let Next::Point(point) = end { Some(point) } else { None });
        if let Next::Path(..) = next[first][first_end] {
            string.iter_mut().for_each(Path::close);
        }
        strings.extend(string.map(|string| (string, ends)));
    }
    if !joining.goes_on() {
        // What would have carried an open curve on may not have been found, or joined.
        strings.iter_mut().filter(|(string, _)| !string.closed()).for_each(|(string, _)| string.extend([]));
    }
    let is_long = strings.iter().map(|(string, _)| string.spans().len()).sum::<usize>() >= steer::PARALLEL_SPANS;
    let export = |(string, ends)| crate::proof::export::curve(string, ends, joining);
    let exported: Vec<_> = match is_long {
        true => strings.into_par_iter().with_max_len(1).map(export).collect(),
        false => strings.into_iter().map(export).collect(),
    };
    let curves =
        exported.into_iter().filter_map(|curve| curve.map_err(|bounds| lost.push((bounds, Reason::Precision))).ok());
    (curves.collect(), points)
}

/// Whether a contact lies wholly where the surfaces peel apart beside an overlap's boundary, whose box then takes it in.
fn is_fringe(path: &Path, overlaps: &mut [Patch], joining: &Joining) -> bool {
    let bounds = path.bounds();
    let is_short =
        bounds.diameter() <= joining.fringe && path.spans().iter().all(|span| span.kind == CurveKind::Tangential);
    let is_beside = |edge: &Path| edge.foot(bounds.centre(), joining.fringe).is_some();
    let host =
        overlaps.iter_mut().find(|overlap| is_short && joining.goes_on() && overlap.boundary.iter().any(is_beside));
    host.map(|overlap| overlap.bounds = overlap.bounds.union(bounds.inflated(V4::splat(path.error().get())))).is_some()
}

/// Whether a lone spot is on an overlap's boundary, whose box then takes it in.
fn is_on_overlap(junction: &Junction, overlaps: &mut [Patch], joining: &Joining) -> bool {
    let Some(spot) = junction.spot.filter(|_| joining.goes_on()) else { return false };
    let reach = spot.radius.get() + spot.reach + joining.tolerance.max(joining.fringe) + joining.reach;
    let host = overlaps
        .iter_mut()
        .find(|overlap| overlap.boundary.iter().any(|path| path.foot(spot.position, reach).is_some()));
    host.map(|overlap| overlap.bounds = overlap.bounds.union(Aabb::ball(spot.position, spot.radius.get()))).is_some()
}
