//! Strings the fragments of a broad tangential contact into one path, which then stands for all that lies beside it.
//!
//! Where the gap is coarse, a valley is broader than many a tile. Such tiles leave holes in its centre line, and specks
//! or bits of arcs along the true solutions on its two sides.

use certisect_geometry::CurveKind;
use certisect_interval::counted::{Bound, V4};
use certisect_space::{Aabb, Tree};

use crate::fit::Fitter;
use crate::fit::bridge::Step;
use crate::guess::landing::Footing;
use crate::network::beside::Corridor;
use crate::proof::path::{End, Path};
use crate::proof::span::{Foot, Span};
use crate::proof::speck::{Content, Speck};
use crate::steer;

fn breadth(path: &Path) -> f64 {
    path.spans().iter().map(|span| span.breadth).fold(0.0, f64::max)
}

fn footing(span: &Span, end: usize) -> Footing {
    Footing { x: span.params().end(end), position: span.model().end(end) }
}

/// Whether two valleys bend the same way, and within a factor of two.
fn are_alike(a: V4, b: V4) -> bool {
    a.dot(b) > 0.5 * a.dot(a).max(b.dot(b))
}

struct Builder<'a, 'b> {
    fitter: &'a mut Fitter<'b>,
    fragments: Vec<Option<Path>>,
    index: Tree<Aabb>,
    /// Parts of fragments that were cut off.
    offcuts: &'a mut Vec<Path>,
    /// The corridors so far, with their boxes.
    built: Vec<(Aabb, Path)>,
}

/// Where a corridor goes on.
#[derive(Clone, Copy)]
enum Onward {
    Start,
    /// A fragment from a foot on, towards one of its ends.
    Fragment(usize, Foot, usize),
}

impl Builder<'_, '_> {
    /// The nearest place within `reach` of `here`, and not behind it, from which a fragment leads on, and how far
    /// ahead that is.
    fn onward(&self, path: &Path, here: V4, heading: V4, reach: f64) -> Option<(Onward, f64)> {
        let exact = self.fitter.limits.one_place();
        let is_ahead = |point: V4| (point - here).dot(heading) >= -(exact + steer::SIDEWAYS * (point - here).length());
        let candidates = self.fragments_in(Aabb::ball(here, reach)).into_iter().filter_map(|index| {
            let fragment = self.fragments[index].as_ref()?;
            let foot = fragment.foot(here, reach)?;
            let (point, slope) = fragment.spans()[foot.span].model().jet(foot.t);
            let cosine = slope.normalised().dot(heading);
            let end = usize::from(cosine > 0.0);
            let gain = (fragment.position(end) - point).length();
            (cosine.abs() > steer::ALIGNED && is_ahead(point) && gain > exact)
                .then(|| ((foot.distance.get().max(exact), -gain), Onward::Fragment(index, foot, end), point))
        });
        let to_start = (path.position(0) - here).length();
        let closes =
            to_start <= reach && is_ahead(path.position(0)) && path.bounds().diameter() > steer::LOOP_REACHES * reach;
        let all = closes
            .then_some(((to_start.max(exact), f64::MIN), Onward::Start, path.position(0)))
            .into_iter()
            .chain(candidates);
        all.min_by(|a, b| a.0.0.total_cmp(&b.0.0).then(a.0.1.total_cmp(&b.0.1)))
            .map(|(_, onward, point)| (onward, (point - here).dot(heading)))
    }

    fn fragments_in(&self, bounds: Aabb) -> Vec<usize> {
        self.index.select(|node| node.meets(bounds))
    }

    fn is_built(&self, at: Footing, breadth: f64) -> bool {
        let mut near = self.built.iter().filter(|(bounds, _)| bounds.meets(Aabb::ball(at.position, breadth)));
        near.any(|(_, path)| path.foot(at.position, 0.25 * breadth).is_some())
    }

    /// Steps along the valley from the path's end, to where it goes on or to the edge of a surface.
    fn cross_hole(&mut self, path: &Path) -> Option<(Vec<Footing>, Option<Onward>)> {
        let last = &path.spans()[path.spans().len() - 1];
        let mut footings = vec![footing(last, 1)];
        let (breadth, exact) = (last.breadth, self.fitter.limits.one_place());
        let (mut heading, mut stride) = (-path.heading(1, 0.25 * breadth), 0.5 * breadth);
        let mut walls = None;
        // Where the walls flatten out, another curve meets this one, and the hole is their junction.
        let mut is_steady = |builder: &Self, heading: V4, bend: V4| {
            let first = || builder.fitter.step_along_valley(footing(last, 1), heading, 0.0, breadth);

            matches!(*walls.get_or_insert_with(first), Step::Floor(_, first) if are_alike(first, bend))
        };
        for _ in 0..steer::BRIDGE_STEPS {
            let here = footings[footings.len() - 1];
            let onward = self.onward(path, here.position, heading, steer::ONWARD * breadth);
            let step = match onward {
                Some((_, distance)) if distance > exact => 0.5 * distance,
                None if stride >= exact => stride,
                _ => return Some((footings, onward.map(|(onward, _)| onward))),
            };
            match (self.fitter.step_along_valley(here, heading, step, breadth), onward) {
                (Step::Edge, None) => stride *= 0.5,
                (Step::Floor(_, bend), Some((onward, _))) if is_steady(self, heading, bend) => {
                    return Some((footings, Some(onward)));
                }
                (Step::Floor(next, bend), None) if is_steady(self, heading, bend) && !self.is_built(next, breadth) => {
                    if stride == 0.5 * breadth {
                        heading = (next.position - here.position).normalised();
                    }
                    footings.push(next);
                }
                _ => break,
            }
        }
        None
    }

    /// Footings along a valley, for as far as it keeps its shape. They stop short of closing a loop.
    fn follow(&self, start: Footing, mut heading: V4, breadth: f64, mut footings: Vec<Footing>) -> Vec<Footing> {
        let (mut here, mut walls) = (start, None);
        while let Step::Floor(next, bend) = self.fitter.step_along_valley(here, heading, 0.5 * breadth, breadth) {
            let returns = footings.len() > 16 && (footings[0].position - next.position).length() < 2.0 * breadth;
            let is_steady = walls.replace(bend).is_none_or(|last| are_alike(last, bend));
            if returns || !is_steady || footings.len() > 2 * steer::BRIDGE_STEPS || self.is_built(next, breadth) {
                break;
            }
            heading = if footings.is_empty() { heading } else { (next.position - here.position).normalised() };
            footings.push(next);
            here = next;
        }
        footings
    }

    /// A fragment through a speck, for a valley that is too broad for all its tiles.
    fn fragment_through(&mut self, speck: &Speck) -> Option<Path> {
        let (limits, start) = (self.fitter.limits, Footing { x: speck.x, position: speck.position });
        let (heading, breadth) = self.fitter.valley_at(start).filter(|&(_, breadth)| breadth > limits.tolerance)?;
        let mut footings = self.follow(start, heading, breadth, Vec::new());
        footings.reverse();
        let (&turn, before) = footings.split_last()?;
        let heading = before.last().map_or(-heading, |before| (turn.position - before.position).normalised());
        let footings = self.follow(turn, heading, breadth, footings);
        let is_curve = 0.5 * breadth * footings.len() as f64 > limits.point_like.max(8.0 * breadth);
        let spans = is_curve.then(|| self.bridges(&footings, breadth))?.filter(|spans| !spans.is_empty())?;
        Some(Path::new(spans, [End::loose(0.0); 2], 0))
    }

    fn bridges(&mut self, footings: &[Footing], breadth: f64) -> Option<Vec<Span>> {
        let steps: Option<Vec<_>> = footings.windows(2).map(|pair| self.fitter.bridge(pair[0], pair[1])).collect();
        let mut spans = steps?.concat();
        spans
            .iter_mut()
            .for_each(|span| (span.kind, span.may_repeat, span.breadth) = (CurveKind::Tangential, true, breadth));
        Some(spans)
    }

    /// Lengthens a path at its end by one fragment or one bridge. `None` when it has ended.
    fn lengthen(&mut self, path: &mut Path) -> Option<()> {
        let (mut footings, onward) = self.cross_hole(path)?;
        let next = match onward {
            Some(Onward::Fragment(index, foot, end)) => {
                let mut parts = self.fragments[index].as_ref()?.cut(foot);
                let mut ahead = parts[end].take()?;
                if end == 0 {
                    ahead.reverse();
                }
                Some((index, ahead, parts[1 - end].take()))
            }
            _ => None,
        };
        let first = next.as_ref().map_or(&path.spans()[0], |(_, ahead, _)| &ahead.spans()[0]);
        let (target, here) = (footing(first, 0), footings[footings.len() - 1]);
        let along = (target.position - here.position).dot(first.model().jet(-1.0).1.normalised());
        if onward.is_some() && along > self.fitter.limits.one_place() {
            footings.push(target);
        }
        let breadth = path.end_span(1).breadth;
        path.extend(self.bridges(&footings, breadth)?);
        if onward.is_some() {
            let apart = Bound::distance(target.position, path.position(1));
            path.end_span(1).adopt(apart);
        }
        if matches!(onward, Some(Onward::Start)) {
            path.close();
        }

        let (index, mut ahead, behind) = next?;
        self.fragments[index] = None;
        self.offcuts.extend(behind);
        // A fragment may run on past the corridor's start.
        let start = path.position(0);
        let overshoot =
            ahead.foot(start, 0.25 * breadth).filter(|_| path.bounds().diameter() > steer::LOOP_BREADTHS * breadth);
        if let Some([Some(before), beyond]) = overshoot.map(|foot| ahead.cut(foot)) {
            ahead = before;
            self.offcuts.extend(beyond);
        }
        path.extend(ahead.into_spans());
        Some(())
    }

    fn corridor_from(&mut self, mut path: Path) -> Path {
        for _ in 0..2 {
            while !path.closed() && self.fitter.settings.interrupted().is_none() && self.lengthen(&mut path).is_some() {
            }
            path.reverse();
        }
        path.ends = [0, 1].map(|end| *path.end_span(end)).map(|span| End {
            to_contact: steer::SIDES * span.breadth,
            ..End::loose(steer::OVERLAPPING * span.error().get())
        });
        path
    }

    fn add_corridor(&mut self, fragment: Path, specks: &mut Vec<Speck>) {
        let mut path = self.corridor_from(fragment);
        if self.fitter.settings.interrupted().is_none() {
            let (breadth, bounds) = (breadth(&path), path.bounds());
            // Arms that leave a junction sideways start beside its end. Only a coarse gap leaves the valley's own bits there.
            let is_open = !(path.closed() || self.fitter.limits.is_coarse());
            let tips = [0, 1].map(|end| Aabb::ball(path.position(end), path.ends[end].to_contact));
            let is_free = |bounds: Aabb| !(is_open && tips.iter().any(|tip| tip.meets(bounds)));
            let mut corridor = Corridor::new(&mut path);
            let go_on = || self.fitter.settings.interrupted().is_none();
            specks.retain(|speck| {
                !(go_on() && is_free(Aabb::of_points([speck.position])) && corridor.absorb_speck(speck))
            });
            let may_take = |other: &Path| go_on() && is_free(other.bounds());
            self.offcuts.retain(|other| !(may_take(other) && corridor.absorb_path(other, breadth)));
            for arc in
                self.offcuts.iter_mut().filter(|other| other.spans()[0].kind == CurveKind::Transversal && go_on())
            {
                corridor.meet_arc(arc, breadth, specks);
            }
            for index in self.fragments_in(bounds.inflated(V4::splat(breadth))) {
                self.fragments[index].take_if(|other| may_take(other) && corridor.absorb_path(other, breadth));
            }
        }
        self.built.push((path.bounds(), path));
    }
}

/// The corridors that `fragments` make. They take over the `specks` and the `paths` that lie beside them.
pub(crate) fn build_corridors(
    fitter: &mut Fitter,
    fragments: Vec<Path>,
    paths: &mut Vec<Path>,
    specks: &mut Vec<Speck>,
) -> Vec<Path> {
    let boxes: Vec<Aabb> = fragments.iter().map(Path::bounds).collect();
    let mut order: Vec<usize> = (0..boxes.len()).collect();
    order.sort_by(|&a, &b| boxes[b].diameter().total_cmp(&boxes[a].diameter()));
    let (fragments, index) = (fragments.into_iter().map(Some).collect(), Tree::new(&boxes));
    let mut builder = Builder { fitter, fragments, index, offcuts: paths, built: Vec::new() };
    for first in order {
        if let Some(fragment) = builder.fragments[first].take() {
            builder.add_corridor(fragment, specks);
        }
    }
    let limits = builder.fitter.limits;
    let mut tried: Vec<V4> = Vec::new();
    while limits.is_coarse() && tried.len() < steer::MAX_SEEDS && builder.fitter.settings.interrupted().is_none() {
        let is_new = |speck: &&Speck| tried.iter().all(|&old| (old - speck.position).length() > limits.blur);
        let Some(&seed) = specks.iter().filter(|speck| speck.content == Content::NearMiss).find(is_new) else { break };
        tried.push(seed.position);
        if let Some(fragment) = builder.fragment_through(&seed) {
            builder.add_corridor(fragment, specks);
        }
    }
    builder.built.into_iter().map(|(_, path)| path).collect()
}
