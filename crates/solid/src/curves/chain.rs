//! Strings the proved curves of pairs of faces together. See "Sewn curves" in docs/proofs/solid.md.

use certisect_brep::inner::{PairResult, Stitch};
use certisect_geometry::{Bounds, CurveKind, Guarantee, Intersection, IntersectionCurve, PointKind, Settings, parts};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::ranges::{Ranges, around, hull, meet, widened};
use certisect_space::vector::distance;
use certisect_space::{Sets, Tree};

use super::end::End;
use super::reverse::reversed;
use super::side::Side;
use crate::proof::allowance::{ball, length};
use crate::proof::pair::girth;
use crate::steer::{BLURRING_JOINT, CROWDED_JOINT, LOOSE_REACH};

pub(super) struct Stitcher<'a> {
    pub sides: [Side<'a>; 2],
}

/// An item of a pair's result: the index of the pair, and its own.
type Item = [usize; 2];

/// Ends whose boxes hang together.
struct Joint {
    bounds: Ranges<3>,
    /// The ends of the pieces that leave it. The piece of end `k` is `k / 2`.
    ends: Vec<usize>,
    /// The pieces and the touches that lie within it.
    crumbs: Vec<usize>,
    touches: Vec<Item>,
    /// Whether every end is proved, and nothing else is there.
    is_clean: bool,
}

fn is_piece(curve: &IntersectionCurve) -> bool {
    curve.guarantee() == Guarantee::Proved
        && curve.kind() == CurveKind::Transversal
        && !curve.is_closed()
        && curve.ends() == [None; 2]
}

fn bounds_of(curve: &IntersectionCurve) -> Ranges<3> {
    let all = curve.segments().iter().map(|segment| segment.curve().bounds().inflated(curve.error_bound()).ranges());
    all.fold(around([]), hull)
}

impl Stitch for Stitcher<'_> {
    fn key(&self, pair: [usize; 2]) -> [usize; 2] {
        [0, 1].map(|side| self.sides[side].key(pair[side]))
    }

    fn take(
        &self,
        parts: &mut [PairResult],
        named: &dyn Fn(Intersection) -> Intersection,
        settings: &Settings,
    ) -> Vec<IntersectionCurve> {
        let curves = parts.iter().enumerate().flat_map(|(i, part)| (0..part.1.curves().len()).map(move |j| [i, j]));
        let curve = |[i, j]: Item| &parts[i].1.curves()[j];
        let pieces: Vec<Item> = curves.filter(|&item| is_piece(curve(item))).collect();
        let each = pieces.iter().take_while(|_| settings.interrupted().is_none());
        let ends: Vec<End> =
            each.flat_map(|&piece| [0, 1].map(|which| End::new(&self.sides, curve(piece), which, settings))).collect();
        if ends.len() < 2 * pieces.len() {
            return Vec::new();
        }
        let (mut joints, joint_of) =
            joints(&ends, &pieces.iter().map(|&piece| bounds_of(curve(piece))).collect::<Vec<_>>());
        let errors = parts.iter().flat_map(|part| (0..2).filter_map(|side| self.sides[side].place(part.0[side])));
        let reach = LOOSE_REACH
            * (errors.map(|place| place.instance.part.edge_error).fold(0.0, f64::max) + settings.tolerance());
        self.inspect(&mut joints, &ends, parts, reach.max(settings.gap()));

        let (mut is_seen, mut sewn) = (vec![false; pieces.len()], Vec::new());
        let (mut used, mut absorbed) = (Vec::new(), Vec::new());
        joints.iter().flat_map(|joint| &joint.crumbs).for_each(|&crumb| is_seen[crumb] = true);
        for first in 0..pieces.len() {
            let Some((entries, is_closed)) =
                (!is_seen[first]).then(|| follow(first, &joints, &joint_of, &mut is_seen)).flatten()
            else {
                continue;
            };
            let passed =
                || entries.iter().flat_map(|&entry| [entry, entry ^ 1]).map(|end| (end, &joints[joint_of[end]]));
            let inner = || passed().filter(|(_, joint)| joint.ends.len() == 2 || !joint.crumbs.is_empty());
            if !is_closed && entries.len() == 1 {
                continue;
            }
            let reach = |(end, joint): (usize, &Joint)| {
                let sides: [f64; 3] = std::array::from_fn(|k| {
                    (Interval::new(joint.bounds[k][0], joint.bounds[k][1]) - ends[end].position[k]).mag()
                });
                Bound::magnitude(Interval::point(length(sides).min(f64::MAX)))
            };
            let after =
                entries.iter().cycle().skip(1).map(Some).take(entries.len() - usize::from(!is_closed)).chain([None]);
            let with_crumbs = entries.iter().zip(after).flat_map(|(&entry, next)| {
                let crumbs = next.map(|&next| bridge(&joints[joint_of[next]].crumbs, &ends, [entry ^ 1, next]));
                [entry].into_iter().chain(crumbs.into_iter().flatten())
            });
            let oriented = with_crumbs.map(|entry| {
                let mut alone = parts::Intersection::new(settings.tolerance());
                let piece = curve(pieces[entry / 2]).clone();
                alone.curves.push(if entry % 2 == 0 { piece } else { reversed(piece, settings.tolerance()) });
                named(alone.into()).into_parts().curves.remove(0)
            });
            let widest = inner().map(reach).fold(Bound::ZERO, Bound::max);
            let are_models = (0..2).all(|side| self.sides[side].place(parts[pieces[first][0]].0[side]).is_some());
            let is_blurred = are_models && !widest.is_within(BLURRING_JOINT * settings.extent().size());
            let Some(whole) = joined(oriented.collect(), is_closed, widest, settings).filter(|_| !is_blurred) else {
                continue;
            };
            sewn.push(whole);
            used.extend(
                entries
                    .iter()
                    .map(|entry| entry / 2)
                    .chain(inner().flat_map(|(_, joint)| joint.crumbs.clone()))
                    .map(|piece| pieces[piece]),
            );
            absorbed.extend(inner().flat_map(|(_, joint)| joint.touches.clone()));
        }
        used.sort_unstable();
        absorbed.sort_unstable();
        for (i, (_, part)) in parts.iter_mut().enumerate() {
            let mut numbers = 0..;
            part.parts_mut().curves.retain(|_| numbers.next().is_none_or(|j| used.binary_search(&[i, j]).is_err()));
            part.retain_points(
                &(0..part.points().len()).map(|j| absorbed.binary_search(&[i, j]).is_err()).collect::<Vec<_>>(),
            );
        }
        sewn
    }
}

/// Unites the ends whose boxes meet. Also gives the joint of each end.
fn joints(ends: &[End], pieces: &[Ranges<3>]) -> (Vec<Joint>, Vec<usize>) {
    let boxes: Vec<Ranges<3>> = ends.iter().map(|end| end.bounds.unwrap_or(around([end.position]))).collect();
    let (tree, mut sets) = (Tree::new(&boxes), Sets::new(ends.len()));
    for (index, bounds) in boxes.iter().enumerate() {
        let mut count = 0;
        tree.search(
            |other| meet(other, bounds),
            |other| {
                sets.unite(index, other);
                count += 1;
                count < CROWDED_JOINT
            },
        );
    }
    let (groups, mut joint_of) = (sets.groups(), vec![0; ends.len()]);
    groups.iter().enumerate().for_each(|(joint, group)| group.iter().for_each(|&end| joint_of[end] = joint));
    let joint = |group: Vec<usize>| {
        let own = group.iter().map(|&end| boxes[end]).fold(around([]), hull);
        let is_crumb = |end: usize| joint_of[end] == joint_of[end ^ 1] && girth(&pieces[end / 2]) <= 2.0 * girth(&own);
        let crumbs: Vec<usize> =
            group.iter().filter(|&&end| end % 2 == 0 && is_crumb(end)).map(|end| end / 2).collect();
        let is_clean = group.len() < CROWDED_JOINT && group.iter().all(|&end| ends[end].bounds.is_some());
        let bounds = crumbs.iter().map(|&crumb| pieces[crumb]).fold(own, hull);
        Joint {
            bounds,
            ends: group.into_iter().filter(|&end| !is_crumb(end)).collect(),
            crumbs,
            touches: Vec::new(),
            is_clean,
        }
    };
    (groups.into_iter().map(joint).collect(), joint_of)
}

impl Stitcher<'_> {
    /// Lets joints absorb the touches in them, and marks those at which anything else is, or the faces do not adjoin.
    ///
    /// A curve may stop only where nothing is within `reach`, since it would otherwise be joined on by nearness.
    fn inspect(&self, joints: &mut [Joint], ends: &[End], parts: &[PairResult], reach: f64) {
        let room = |joint: &Joint| if joint.ends.len() == 2 { joint.bounds } else { widened(joint.bounds, [reach; 3]) };
        let rooms: Vec<Ranges<3>> = joints.iter().map(room).collect();
        let tree = Tree::new(&rooms);
        let near = |bounds: Bounds| tree.select(|room| meet(room, &bounds.ranges()));
        for (index, joint) in joints.iter_mut().enumerate() {
            let through = |[a, b]: [usize; 2]| {
                // Crumbs are on faces too small to see, whose edges the two ends cross.
                let by_crumbs = |end: usize| {
                    joint
                        .crumbs
                        .iter()
                        .any(|crumb| (0..2).any(|which| ends[end].continues(&ends[2 * crumb + which], &self.sides)))
                };
                ends[a].continues(&ends[b], &self.sides) || by_crumbs(a) && by_crumbs(b)
            };
            joint.is_clean &= match joint.ends[..] {
                [a, b] => through([a, b]),
                [only] => {
                    ends[only].is_terminal(&self.sides)
                        && near(Bounds::new(joint.bounds)) == [index]
                        && near(Bounds::new(rooms[index])) == [index]
                }
                _ => false,
            };
        }
        for (i, (_, part)) in parts.iter().enumerate() {
            let boxes =
                part.overlaps().iter().map(|it| it.bounds()).chain(part.unresolved().iter().map(|it| it.bounds()));
            boxes.flat_map(near).for_each(|joint| joints[joint].is_clean = false);
            for curve in part.curves().iter().filter(|curve| curve.guarantee() != Guarantee::Proved) {
                for spline in curve.segments().iter().map(|segment| segment.curve()) {
                    for joint in near(spline.bounds().inflated(curve.error_bound())) {
                        let (centre, radius) = ball(rooms[joint]);
                        let away = distance(spline.point_at(spline.parameter_near(centre)), centre);
                        joints[joint].is_clean &= away > 2.0 * (radius + curve.error_bound());
                    }
                }
            }
            for (j, point) in part.points().iter().enumerate() {
                let bounds = Bounds::point(point.position()).inflated(point.error_bound());
                for joint in near(bounds) {
                    let joint = &mut joints[joint];
                    joint.is_clean &= point.kind() == PointKind::Touch && joint.ends.len() == 2;
                    joint.bounds = hull(joint.bounds, bounds.ranges());
                    joint.touches.push([i, j]);
                }
            }
        }
    }
}

/// The ends by which the pieces of a chain are entered, and whether it closes. None unless all its joints are clean.
fn follow(first: usize, joints: &[Joint], joint_of: &[usize], is_seen: &mut [bool]) -> Option<(Vec<usize>, bool)> {
    let next = |end: usize| match &joints[joint_of[end]] {
        Joint { ends, is_clean: true, .. } if ends.len() == 2 => Some(ends[usize::from(ends[0] == end)]),
        _ => None,
    };
    let mut start = 2 * first;
    while let Some(before) = next(start).filter(|before| before / 2 != first) {
        start = before ^ 1;
    }
    let is_closed = next(start).is_some();
    let start = if is_closed { 2 * first } else { start };
    let entries: Vec<usize> =
        std::iter::successors(Some(start), |&entry| next(entry ^ 1).filter(|&entry| entry != start)).collect();
    entries.iter().for_each(|entry| is_seen[entry / 2] = true);
    [start, entries[entries.len() - 1] ^ 1]
        .iter()
        .all(|&end| joints[joint_of[end]].is_clean)
        .then_some((entries, is_closed))
}

/// The ends by which to enter those crumbs that lead from one end towards another. The joint's bound covers the rest.
fn bridge(crumbs: &[usize], ends: &[End], [mut from, to]: [usize; 2]) -> Vec<usize> {
    let (apart, mut entries) = (|a: usize, b: usize| distance(ends[a].position, ends[b].position), Vec::new());
    loop {
        let all = crumbs.iter().flat_map(|crumb| [2 * crumb, 2 * crumb + 1]);
        let helps = all.filter(|&entry| apart(from, entry) + apart(entry ^ 1, to) < apart(from, to));
        let Some(entry) = helps.min_by(|&a, &b| apart(from, a).total_cmp(&apart(from, b))) else { return entries };
        entries.push(entry);
        from = entry ^ 1;
    }
}

/// One curve of proved pieces, whose joints hold nothing further than `joints` from it.
fn joined(
    pieces: Vec<IntersectionCurve>,
    closed: bool,
    joints: Bound,
    settings: &Settings,
) -> Option<IntersectionCurve> {
    (joints.is_finite() && pieces.iter().all(|piece| piece.guarantee() == Guarantee::Proved)).then_some(())?;
    let bound = pieces.iter().map(|piece| piece.claim().error_bound()).fold(joints, Bound::max);
    let claim = pieces.first()?.claim().raised_to(bound, settings.tolerance());
    let segments = pieces.into_iter().flat_map(|piece| {
        let claim = piece.claim();
        piece.into_parts().segments.into_iter().map(move |segment| segment.with_claim(claim))
    });
    let whole = parts::IntersectionCurve {
        kind: CurveKind::Transversal,
        claim,
        closed,
        ends: [None; 2],
        segments: segments.collect(),
    };
    Some(IntersectionCurve::from(whole).sewn())
}
