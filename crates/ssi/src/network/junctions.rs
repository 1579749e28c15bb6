//! Finds where paths meet: ends that coincide, spots, and ends that lie on another path.

use certisect_interval::counted::{Bound, V4};
use certisect_space::{Aabb, Sets};

use crate::network::joining::Joining;
use crate::network::meeting_pairs_while;
use crate::proof::path::{End, Path};
use crate::proof::span::{Span, distance_to_box};
use crate::proof::speck::Spot;
use crate::steer;

/// Where paths end together.
#[derive(Debug)]
pub(super) struct Junction {
    pub position: V4,
    pub spot: Option<Spot>,
    /// Paths and which of their ends.
    pub ends: Vec<(usize, usize)>,
    /// How far from `position` something else still belongs to the junction.
    reach: f64,
}

fn reach_of(path: &Path, side: usize, joining: &Joining) -> f64 {
    let (end, error) = (path.ends[side], path.spans()[side * (path.spans().len() - 1)].error().get());
    // Where an arc was lost, ends that are within the error bound of each other cannot be told apart.
    let blur = if error > joining.tolerance && end.reach == 0.0 { error } else { 0.25 * joining.tolerance };
    end.reach.max(joining.reach).max(if end.loose { blur } else { 0.0 })
}

/// Groups ends and spots by nearness.
fn group(paths: &[Path], spots: &[Spot], joining: &Joining) -> Vec<Junction> {
    let ends: Vec<(usize, usize)> =
        (0..paths.len()).filter(|&path| !paths[path].closed()).flat_map(|path| [(path, 0), (path, 1)]).collect();
    let of_spots =
        spots.iter().map(|spot| (spot.position, spot.radius.get().max(joining.reach).max(0.5 * joining.tolerance)));
    let of_ends = ends.iter().map(|&(path, end)| (paths[path].position(end), reach_of(&paths[path], end, joining)));
    let balls: Vec<(V4, f64)> = of_spots.chain(of_ends).collect();
    // Within one network, what belongs to a spot is known. Another network sees the same contact with a different centre.
    let spot_reach = |index: usize| spots.get(index).map_or(0.0, |spot| spot.reach);
    let part =
        |index: usize| spots.get(index).map_or_else(|| paths[ends[index - spots.len()].0].part, |spot| spot.part);
    let boxes: Vec<Aabb> = (0..balls.len())
        .map(|index| Aabb::around(balls[index].0, V4::splat(spot_reach(index).max(balls[index].1)).truncated()))
        .collect();
    let mut sets = Sets::new(balls.len());
    let foreign_reach = |index: usize| spot_reach(index).max(balls[index].1);
    meeting_pairs_while(
        &boxes,
        || joining.goes_on(),
        |i, j| {
            let own = i >= spots.len() && ends[i - spots.len()].0 == ends[j - spots.len()].0;
            let reach = match part(i) == part(j) {
                true => balls[i].1.max(balls[j].1),
                false => foreign_reach(i).max(foreign_reach(j)),
            };
            // A short path is not a loop.
            if (balls[i].0 - balls[j].0).length() <= reach
                && !(own && paths[ends[i - spots.len()].0].bounds().diameter() <= steer::LOOP_REACHES * reach)
            {
                sets.unite(i, j);
            }
        },
    );
    for (index, &(path, end)) in ends.iter().enumerate() {
        if let Some(spot) = paths[path].ends[end].spot {
            sets.unite(spot, spots.len() + index);
        }
    }
    let junction = |group: Vec<usize>| {
        let position = balls[group[0]].0;
        let merged = group.iter().filter_map(|&index| spots.get(index).copied()).reduce(|first, other| Spot {
            radius: first.radius.max(Bound::distance(other.position, first.position) + other.radius),
            blur: first.blur.max(Bound::distance(other.position, first.position) + other.blur),
            ..first
        });
        let reach =
            group.iter().map(|&index| (balls[index].0 - position).length() + balls[index].1).fold(0.0, f64::max);
        let ends = group.iter().filter_map(|index| index.checked_sub(spots.len())).map(|index| ends[index]).collect();
        Junction { position, spot: merged, ends, reach }
    };
    sets.groups().into_iter().map(junction).collect()
}

/// Whether a path is what two curves have in common where they touch: at each of its ends they part, and both go on.
fn is_between_touching(paths: &[Path], index: usize, junctions: &[Option<&Junction>; 2]) -> bool {
    let length = paths[index].bounds().diameter();
    junctions.iter().enumerate().all(|(end, junction)| {
        let inward = paths[index].heading(end, length);
        let goes_on = |&&(path, end): &&(usize, usize)| paths[path].heading(end, length).dot(inward) < -steer::TOUCHING;
        junction.is_some_and(|junction| junction.ends.iter().filter(goes_on).count() >= 2)
    })
}

/// Whether a path never leaves one junction, or only links two that different networks have made of one contact.
fn stays_inside(paths: &[Path], path: &Path, [start, end]: [&Junction; 2], joining: &Joining) -> bool {
    let is_shared = |junction: &Junction| {
        junction.ends.len() > 2 && junction.ends.iter().any(|&(other, _)| paths[other].part != path.part)
    };
    let of_spot = |junction: &Junction| junction.spot.map_or(0.0, |spot| spot.reach);
    let blur = match std::ptr::eq(start, end) {
        true => start.reach.max(path.error().get().min(joining.tolerance)),
        false => 0.0,
    };
    let blur = if is_shared(start) && is_shared(end) { blur.max(of_spot(start)).max(of_spot(end)) } else { blur };
    blur > 0.0 && path.bounds().diameter() <= steer::OUTSKIRTS * blur
}

/// Which paths are crumbs, given the junctions `at` their ends: those that stay inside, and short contacts that
/// continue no other path.
fn crumbs(paths: &[Path], at: &[[Option<&Junction>; 2]], joining: &Joining) -> Vec<bool> {
    let is_inside = |(path, [start, end]): (&Path, &[Option<&Junction>; 2])| {
        start.zip(*end).is_some_and(|own| stays_inside(paths, path, own.into(), joining))
    };
    let inside: Vec<bool> = paths.iter().zip(at).map(is_inside).collect();
    let is_passage = |junction: &&Junction| {
        let mut arms = junction.ends.iter().map(|end| end.0).filter(|&path| !inside[path]);
        matches!([arms.next(), arms.next(), arms.next()], [Some(a), Some(b), None] if a != b)
    };
    let is_stray = |index: usize| {
        let (path, own) = (&paths[index], &at[index]);
        let crumb = joining.crumb_at(path.spans().iter().map(|span| span.gap().get()).fold(0.0, f64::max));
        let longest = if is_between_touching(paths, index, own) { joining.touch.max(crumb) } else { crumb };
        path.bounds().diameter() <= longest
            && !own.iter().flatten().any(is_passage)
            && !path.spans().iter().all(Span::is_arc)
    };
    (0..paths.len()).map(|index| inside[index] || is_stray(index)).collect()
}

/// Turns each crumb into a spot, in which all that met its ends now ends. Returns whether there were any.
fn contract_crumbs(paths: &mut Vec<Path>, spots: &mut Vec<Spot>, junctions: &[Junction], joining: &Joining) -> bool {
    let mut at = vec![[None; 2]; paths.len()];
    junctions.iter().for_each(|junction| junction.ends.iter().for_each(|&(path, end)| at[path][end] = Some(junction)));
    let crumbs = crumbs(paths, &at, joining);
    for (index, own) in at.iter().enumerate().filter(|&(index, _)| crumbs[index]) {
        let (path, bounds) = (&paths[index], paths[index].bounds());
        let mut spot = Spot::on(&path.spans()[path.spans().len() / 2], 0.0, path.part);
        spot.radius = spot.radius.max(bounds.farthest_from(spot.position) + path.error());
        for &(path, end) in own.iter().flatten().flat_map(|junction| &junction.ends) {
            paths[path].ends[end].spot = Some(spots.len());
        }
        spots.push(spot);
    }
    let mut flags = crumbs.iter();
    paths.retain(|_| flags.next() == Some(&false));
    crumbs.contains(&true)
}

/// Makes the paths that pass through a junction end in it. Returns whether there were any.
///
/// Such a path is cut. If it ends nearby anyway, a lone end in the junction is made to reach that end.
fn meet_passers(paths: &mut Vec<Path>, junctions: &[Junction], several_parts: bool, joining: &Joining) -> bool {
    let mut changed = false;
    let mut boxes: Vec<Aabb> = paths.iter().map(Path::bounds).collect();
    let errors: Vec<f64> = paths.iter().map(|path| path.error().get()).collect();
    let suspect = |junction: &Junction, paths: &[Path]| {
        junction.ends.len() != 2
            && (several_parts || junction.ends.iter().any(|&(path, end)| paths[path].ends[end].loose))
    };
    let suspects: Vec<&Junction> =
        junctions.iter().filter(|junction| !junction.ends.is_empty() && suspect(junction, paths)).collect();
    for junction in suspects.into_iter().take_while(|_| joining.goes_on()) {
        for index in 0..paths.len() {
            let reach = junction.reach + errors.get(index).copied().unwrap_or_else(|| paths[index].error().get());
            if distance_to_box(boxes[index], junction.position) > reach {
                continue;
            }
            let path = &paths[index];
            let [to_start, to_finish] = [0, 1].map(|end| (path.position(end) - junction.position).length());
            let to_end = to_start.min(to_finish);
            if !path.closed() && to_end <= steer::OUTSKIRTS * reach {
                if let [(lone, end)] = junction.ends[..]
                    && lone != index
                    && path.foot(junction.position, reach).is_some()
                {
                    let end = &mut paths[lone].ends[end];
                    (end.reach, changed) = (end.reach.max(steer::OVERLAPPING * to_end), true);
                }
                continue;
            }
            let Some(foot) = path.foot(junction.position, reach) else { continue };
            let (cut, [head, tail]) = (End::loose(steer::OVERLAPPING * reach), path.cut(foot));
            paths[index] = match (head, tail) {
                (head, tail) if path.closed() => {
                    let spans = tail.into_iter().chain(head).flat_map(Path::into_spans).collect();
                    Path::new(spans, [cut; 2], path.part)
                }
                (Some(mut head), Some(mut tail)) => {
                    (head.ends[1], tail.ends[0]) = (cut, cut);
                    boxes.push(head.bounds());
                    paths.push(head);
                    tail
                }
                _ => continue,
            };
            changed = true;
        }
    }
    changed
}

/// Lets a path stand for the spots that lie on it.
fn absorb_spots(paths: &mut [Path], junctions: &mut Vec<Junction>, joining: &Joining) {
    let mut boxes: Option<Vec<(Aabb, f64)>> = None;
    junctions.retain(|junction| {
        let Some(spot) = junction.spot.filter(|_| junction.ends.is_empty() && joining.goes_on()) else { return true };
        let boxes = boxes.get_or_insert_with(|| paths.iter().map(|path| (path.bounds(), path.error().get())).collect());
        let near = (0..paths.len())
            .filter(|&index| distance_to_box(boxes[index].0, spot.position) <= junction.reach + boxes[index].1);
        let feet =
            near.filter_map(|index| Some((index, paths[index].foot(spot.position, junction.reach + boxes[index].1)?)));
        let Some((index, foot)) = feet.min_by(|a, b| a.1.distance.get().total_cmp(&b.1.distance.get())) else {
            return true;
        };
        paths[index].spans_mut()[foot.span].adopt(foot.distance + spot.radius);
        false
    });
}

/// The junctions of the paths, which are cut and thinned out on the way.
pub(super) fn find_junctions(paths: &mut Vec<Path>, spots: &[Spot], joining: &Joining) -> Vec<Junction> {
    let several_parts = paths.iter().any(|path| path.part != paths[0].part);
    let mut spots = spots.to_vec();
    let mut junctions = group(paths, &spots, joining);
    if meet_passers(paths, &junctions, several_parts, joining) {
        junctions = group(paths, &spots, joining);
    }
    // A new spot can draw both ends of another short path together.
    while joining.goes_on() && contract_crumbs(paths, &mut spots, &junctions, joining) {
        junctions = group(paths, &spots, joining);
    }
    absorb_spots(paths, &mut junctions, joining);
    junctions
}
