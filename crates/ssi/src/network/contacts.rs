//! Turns clusters of specks into contact points, and leads the paths that end in a cluster to its centre.

use certisect_geometry::{CurveKind, Reason};
use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;

use crate::fit::Fitter;
use crate::network::crumbs::{beads, crumble};
use crate::network::joining::Joining;
use crate::network::repeats::drop_repeats;
use crate::network::stitch::stitched;
use crate::network::{Network, components};
use crate::proof::path::Path;
use crate::proof::speck::{Content, Speck, Spot};
use crate::steer;

/// One end of one path.
type EndId = (usize, usize);

/// Accounts for every speck in the error bound of a path or of a spot.
pub(crate) fn gather_specks(fitter: &mut Fitter, mut specks: Vec<Speck>, network: &mut Network) {
    if specks.len() > steer::MAX_SPECKS {
        let reason = fitter.settings.interrupted().unwrap_or(Reason::WorkLimit);
        let boxes = specks.chunks(specks.len() / 256).map(|chunk| (extent_of(chunk.iter()), reason));
        return network.unresolved.extend(boxes);
    }

    // Fragments that only repeat an arc must not count as arms of a junction.
    if network.paths.len() > 1 {
        // A chain that is stuck at both ends may have passed the end of another unseen.
        let is_stuck = |path: &&mut Path| {
            path.ends.iter().all(|end| end.loose) && path.bounds().diameter() <= fitter.limits.point_like
        };
        network.paths.iter_mut().filter(is_stuck).flat_map(Path::spans_mut).for_each(|span| span.may_repeat = true);
        let joining =
            Joining { tolerance: fitter.limits.tolerance, are_settled: false, ..Joining::new(fitter.settings) };
        network.paths = stitched(fitter, drop_repeats(std::mem::take(&mut network.paths), 0, &joining));
    }
    if specks.is_empty() {
        return;
    }
    crumble(fitter, &mut network.paths, &mut specks);
    let limits = fitter.limits;
    let ends: Vec<EndId> = (0..network.paths.len())
        .filter(|&path| !network.paths[path].closed())
        .flat_map(|path| [(path, 0), (path, 1)])
        .collect();
    let of_speck =
        specks.iter().map(|speck| (speck.position, steer::OVERLAPPING * speck.radius.get() + 2.0 * limits.resolution));

    let of_end = ends.iter().map(|&(path, end)| {
        let (path, own) = (&network.paths[path], network.paths[path].ends[end]);
        (path.position(end), own.reach.max(own.to_contact))
    });
    let balls: Vec<(V4, f64)> = of_speck.chain(of_end).collect();
    let boxes: Vec<Aabb> =
        balls.iter().map(|&(centre, reach)| Aabb::around(centre, V4::splat(reach).truncated())).collect();
    let linked = |i: usize, j: usize| i < specks.len() && (balls[i].0 - balls[j].0).length() <= balls[i].1 + balls[j].1;

    let mut absorbed = vec![false; network.paths.len()];
    let (mut strays, mut joined) = (Vec::new(), Vec::new());
    let settings = fitter.settings;
    let groups = components(&boxes, || settings.interrupted().is_none(), linked);
    for group in groups.into_iter().filter(|group| group[0] < specks.len()) {
        if settings.interrupted().is_some() {
            break;
        }
        let around =
            |&index: &usize| if index < specks.len() { boxes[index] } else { Aabb::around(balls[index].0, V4::ZERO) };
        let extent = group.iter().map(around).fold(Aabb::EMPTY, Aabb::union);
        let mut members: Vec<Speck> = group.iter().filter_map(|&index| specks.get(index).copied()).collect();
        let mut incident: Vec<EndId> =
            group.iter().filter_map(|index| index.checked_sub(specks.len())).map(|index| ends[index]).collect();
        for pair in incident.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let path = &network.paths[pair[0].0];
            if path.bounds().diameter() <= steer::OVERLAPPING * extent.diameter() {
                absorbed[pair[0].0] = true;
                let beads = beads(fitter, path);
                members.extend(&beads);
                joined.extend(beads);
            }
        }
        incident.retain(|&(path, _)| !absorbed[path]);
        if incident.is_empty() { strays.push(members) } else { add_junction(fitter, &members, &incident, network) }
    }
    let mut flags = absorbed.into_iter();
    network.paths.retain(|_| flags.next() == Some(false));
    for members in strays.iter().take_while(|_| settings.interrupted().is_none()) {
        add_isolated(fitter, members, network);
    }
    let lost = specks.iter().chain(&joined);
    network.unresolved.extend(settings.interrupted().map(|reason| (extent_of(lost), reason)));
}

fn possible(members: &[Speck]) -> impl Iterator<Item = &Speck> + Clone {
    members.iter().filter(|speck| speck.content.may_solve())
}

fn nearest_to(point: V4, candidates: impl Iterator<Item = Speck>) -> Option<Speck> {
    candidates.min_by(|a, b| (a.position - point).length().total_cmp(&(b.position - point).length()))
}

/// The point of tangency, if the cluster has one of them, found once or several times.
fn tangency(members: &[Speck], tolerance: f64) -> Option<Speck> {
    let all = members.iter().filter(|speck| speck.content == Content::Tangency);
    all.clone().next().copied().filter(|_| Aabb::of_points(all.map(|speck| speck.position)).diameter() <= tolerance)
}

/// A spot at a speck, if the surfaces are proved to be close there.
fn spot_at(fitter: &mut Fitter, centre: &Speck, extent: Aabb) -> Option<Spot> {
    let (system, limits) = (fitter.system, fitter.limits);
    let walls = system.piece_box(centre.piece).intersection(system.ranges());
    // The speck's own parameters may be no nearer to each other than its size.
    let projections = system.dependent_pairs().iter().filter(|_| system.active == 4);
    let others = projections.map(|&dependent| system.project(centre.piece, centre.x, dependent).0);
    let mut spot = |x: V4| {
        Spot::at(system, centre.piece, x.max(walls.lo).min(walls.hi), limits.widest_contact(), &mut fitter.work)
    };
    let is_near =
        |spot: &Spot| (spot.position - centre.position).length() <= 2.0 * centre.radius.get() + limits.rounding;
    let spots = spot(centre.x).into_iter().chain(others.filter_map(spot).filter(is_near));
    spots.min_by(|a, b| a.gap.get().total_cmp(&b.gap.get())).map(|spot| Spot { reach: 0.5 * extent.diameter(), ..spot })
}

fn extent_of<'a>(members: impl Iterator<Item = &'a Speck>) -> Aabb {
    members.fold(Aabb::EMPTY, |extent, speck| extent.union(Aabb::ball(speck.position, speck.radius.get())))
}

/// A cluster in which no path ends: a touch, or crumbs beside a path, or nothing at all.
fn add_isolated(fitter: &mut Fitter, members: &[Speck], network: &mut Network) {
    let (limits, extent) = (fitter.limits, extent_of(members.iter()));
    if members.iter().all(|speck| speck.content == Content::Empty) {
        return;
    }
    let solutions = extent_of(possible(members));
    let middle = if solutions.is_empty() { extent } else { solutions }.centre();
    let Some(centre) = tangency(members, limits.tolerance).or_else(|| nearest_to(middle, members.iter().copied()))
    else {
        return;
    };

    let Some(mut spot) = spot_at(fitter, &centre, extent) else {
        return network.unresolved.extend((!solutions.is_empty()).then_some((solutions, Reason::Degenerate)));
    };
    spot.radius = possible(members).fold(spot.radius, |radius, speck| radius.max(speck.farthest_from(spot.position)));
    if !solutions.is_empty() && spot.radius.get() > limits.tolerance.max(2.0 * limits.point_like).max(4.0 * limits.gap)
    {
        network.unresolved.push((solutions, Reason::Degenerate));
        return;
    }
    // Next to an arc the surfaces are within the gap anyway, and that is no contact of its own.
    let beside_arc =
        || network.paths.iter().any(|path| path.foot(spot.position, extent.diameter() + 8.0 * limits.gap).is_some());
    let distance = |other: &Spot| (other.position - spot.position).length();
    if solutions.is_empty()
        && (spot.gap.get() > steer::NEAR_MISS * limits.gap
            || beside_arc()
            || network.spots.iter().any(|other| distance(other) < 0.25 * limits.point_like))
    {
        return;
    }
    // What lies on the outskirts of another contact belongs to it.
    let Some(host) = network
        .spots
        .iter()
        .position(|other| distance(other) <= steer::OUTSKIRTS * (other.reach + spot.reach).max(limits.tolerance))
    else {
        return network.spots.push(spot);
    };
    let incident: Vec<usize> = (0..network.paths.len())
        .filter(|&path| network.paths[path].ends.iter().any(|end| end.spot == Some(host)))
        .collect();
    let mut host_spot = network.spots[host];
    attribute(members, &mut host_spot, &incident, &mut network.paths);
    network.spots[host] = host_spot;
}

/// The point of tangency, or else what is nearest to the middle of the singular specks, or of the ends.
fn choose_centre(members: &[Speck], ends: &[Speck], tolerance: f64) -> Option<Speck> {
    let mean = ends.iter().fold(V4::ZERO, |sum, end| sum + (end.position - ends[0].position))
        * (ends.len() as f64).recip()
        + ends[0].position;
    let singular = extent_of(members.iter().filter(|speck| speck.content == Content::Singular));
    let middle = if singular.is_empty() { mean } else { singular.centre() };
    tangency(members, tolerance).or_else(|| nearest_to(middle, ends.iter().chain(members).copied()))
}

fn add_junction(fitter: &mut Fitter, members: &[Speck], incident: &[EndId], network: &mut Network) {
    let (limits, extent) = (fitter.limits, extent_of(members.iter()));
    let as_speck = |path: &mut Path, end: usize| {
        let span = path.end_span(end);
        Speck {
            x: span.params().end(end),
            piece: span.piece,
            position: span.model().end(end),
            radius: Bound::ZERO,
            content: Content::Empty,
        }
    };
    let ends: Vec<Speck> = incident.iter().map(|&(path, end)| as_speck(&mut network.paths[path], end)).collect();
    let centre = choose_centre(members, &ends, limits.tolerance).filter(|_| {
        extent.diameter()
            <= limits
                .tolerance
                .max(steer::JUNCTION_POINTS * limits.point_like)
                .max(steer::JUNCTION_BLURS * (limits.gap * fitter.system.size).sqrt())
    });
    // In a corner the best centre may have no partner on the other surface, but the end of a path always has one.
    let nearest_end = centre.and_then(|centre| nearest_to(centre.position, ends.iter().copied()));
    let Some(mut spot) = centre.into_iter().chain(nearest_end).find_map(|centre| spot_at(fitter, &centre, extent))
    else {
        return network.unresolved.push((extent, Reason::Degenerate));
    };
    for (&(index, end), start) in incident.iter().zip(&ends) {
        let path = &mut network.paths[index];
        path.ends[end].spot = Some(network.spots.len());
        path.end_span(end).adopt(Bound::ZERO);
        if (start.position - spot.position).length() <= limits.one_place() {
            continue;
        }
        let (kind, may_repeat) = (path.end_span(end).kind, path.end_span(end).may_repeat);
        let mut spans = fitter.connector(start.piece, start.x, spot.position);
        spans.iter_mut().for_each(|span| (span.kind, span.may_repeat) = (kind, may_repeat));
        if end == 0 {
            path.reverse();
        }
        path.extend(spans);
        if end == 0 {
            path.reverse();
        }
    }
    let paths: Vec<usize> = incident.iter().map(|&(path, _)| path).collect();
    attribute(members, &mut spot, &paths, &mut network.paths);
    // Along a tangential curve every point is singular, and none of them is the junction more than another.
    if incident.iter().all(|&(path, end)| network.paths[path].end_span(end).kind == CurveKind::Transversal) {
        let singular = members.iter().filter(|speck| speck.content == Content::Singular);
        spot.blur = singular.map(|speck| speck.farthest_from(spot.position)).fold(Bound::ZERO, Bound::max);
    }
    network.spots.push(spot);
}

/// Charges each speck that may hold a solution to the nearest of a spot and the paths that end in it.
fn attribute(members: &[Speck], spot: &mut Spot, incident: &[usize], paths: &mut [Path]) {
    for speck in possible(members) {
        let mut best = (None, Bound::distance(speck.position, spot.position));
        for &index in incident {
            if let Some(foot) = paths[index].foot(speck.position, best.1.get()) {
                best = (Some((index, foot.span)), foot.distance);
            }
        }
        match best {
            (Some((path, span)), distance) => paths[path].spans_mut()[span].adopt(distance + speck.radius),
            (None, distance) => spot.radius = spot.radius.max(distance + speck.radius),
        }
    }
}
