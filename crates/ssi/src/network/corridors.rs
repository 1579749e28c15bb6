//! Strings the fragments of a broad tangential contact into one path, which then stands for all that lies beside it.
//!
//! Where the gap is coarse, a valley is broader than many a tile. Such tiles leave holes in its centre line, and specks
//! or bits of arcs along the true solutions on its two sides.

use certisect_geometry::CurveKind;

use super::components::Sweep;
use super::path::Foot;
use super::{End, Path, Span};
use crate::findings::{Content, Speck};
use crate::fit::{Fitter, Step};
use crate::numeric::{V4, up};
use crate::space::Aabb;
use crate::system::Footing;

/// The most steps in one bridge. The hole about a pole takes a few hundred.
const BRIDGE_STEPS: usize = 2000;
/// How many breadths from the centre line a speck may be. The gap allows a floor below zero as well as walls above.
const SIDES: f64 = 2.0;
/// A longer path beside a corridor is not measured bead by bead, but left to be found as a repeat.
const MAX_BEADS: usize = 8192;

fn breadth(path: &Path) -> f64 {
    path.spans.iter().map(|span| span.breadth).fold(0.0, f64::max)
}

fn footing(span: &Span, end: usize) -> Footing {
    Footing { x: span.params.end(end), position: span.model.end(end) }
}

fn ball(centre: V4, radius: f64) -> Aabb {
    Aabb::around(centre, V4::splat(radius).truncated())
}

struct Builder<'a, 'b> {
    fitter: &'a mut Fitter<'b>,
    fragments: Vec<Option<Path>>,
    index: Sweep,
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
        let exact = self.fitter.limits.tolerance / 8.0;
        let is_ahead = |point: V4| (point - here).dot(heading) >= -(exact + 0.1 * (point - here).length());
        let candidates = self.index.meeting(ball(here, reach)).filter_map(|index| {
            let fragment = self.fragments[index].as_ref()?;
            let foot = fragment.foot(here, reach)?;
            let (point, slope) = fragment.spans[foot.span].model.jet(foot.t);
            let cosine = slope.normalised().dot(heading);
            let end = usize::from(cosine > 0.0);
            let gain = (fragment.position(end) - point).length();
            (cosine.abs() > 0.7 && is_ahead(point) && gain > exact)
                .then(|| ((foot.distance.max(exact), -gain), Onward::Fragment(index, foot, end), point))
        });
        let to_start = (path.position(0) - here).length();
        let closes = to_start <= reach && is_ahead(path.position(0)) && path.bounds().diameter() > 8.0 * reach;
        let all = closes
            .then_some(((to_start.max(exact), f64::MIN), Onward::Start, path.position(0)))
            .into_iter()
            .chain(candidates);
        all.min_by(|a, b| a.0.0.total_cmp(&b.0.0).then(a.0.1.total_cmp(&b.0.1)))
            .map(|(_, onward, point)| (onward, (point - here).dot(heading)))
    }

    fn is_built(&self, at: Footing, breadth: f64) -> bool {
        let near = self.built.iter().filter(|(bounds, _)| bounds.meets(ball(at.position, breadth)));
        near.into_iter().any(|(_, path)| path.foot(at.position, 0.25 * breadth).is_some())
    }

    /// Steps along the valley from the path's end, to where it goes on or to the edge of a surface.
    fn cross_hole(&mut self, path: &Path) -> Option<(Vec<Footing>, Option<Onward>)> {
        let last = &path.spans[path.spans.len() - 1];
        let mut footings = vec![footing(last, 1)];
        let (breadth, exact) = (last.breadth, self.fitter.limits.tolerance / 8.0);
        let (mut heading, mut stride) = (-path.heading(1, 0.25 * breadth), 0.5 * breadth);
        let mut walls = None;
        // Where the walls flatten out, another curve meets this one, and the hole is their junction.
        let mut is_steady = |builder: &Self, heading: V4, bend: V4| {
            let first = || builder.fitter.step_along_valley(footing(last, 1), heading, 0.0, breadth);
            let is_like = |first: V4| bend.dot(first) > 0.5 * bend.dot(bend).max(first.dot(first));
            matches!(*walls.get_or_insert_with(first), Step::Floor(_, first) if is_like(first))
        };
        for _ in 0..BRIDGE_STEPS {
            let here = footings[footings.len() - 1];
            let onward = self.onward(path, here.position, heading, 0.75 * breadth);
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
        let first = next.as_ref().map_or(&path.spans[0], |(_, ahead, _)| &ahead.spans[0]);
        let (target, here) = (footing(first, 0), footings[footings.len() - 1]);
        let along = (target.position - here.position).dot(first.model.jet(-1.0).1.normalised());
        if onward.is_some() && along > self.fitter.limits.tolerance / 8.0 {
            footings.push(target);
        }
        let steps = footings.windows(2).map(|pair| self.fitter.bridge(pair[0], pair[1]));
        let bridge = steps.collect::<Option<Vec<_>>>()?.into_iter().flatten();
        let breadth = path.end_span(1).breadth;
        path.spans.extend(bridge.map(|span| Span { kind: CurveKind::Tangential, may_repeat: true, breadth, ..span }));
        if onward.is_some() {
            let apart = (target.position - path.position(1)).length_up();
            path.end_span(1).adopt(apart);
        }
        path.closed = matches!(onward, Some(Onward::Start));

        let (index, mut ahead, behind) = next?;
        self.fragments[index] = None;
        self.offcuts.extend(behind);
        // A fragment may run on past the corridor's start.
        let start = path.position(0);
        let overshoot = ahead.foot(start, 0.25 * breadth).filter(|_| path.bounds().diameter() > 12.0 * breadth);
        if let Some([Some(before), beyond]) = overshoot.map(|foot| ahead.cut(foot)) {
            ahead = before;
            self.offcuts.extend(beyond);
        }
        path.spans.append(&mut ahead.spans);
        Some(())
    }

    fn corridor_from(&mut self, mut path: Path) -> Path {
        for _ in 0..2 {
            while !path.closed && self.fitter.settings.interrupted().is_none() && self.lengthen(&mut path).is_some() {}
            path.reverse();
        }
        path.ends = [0, 1]
            .map(|end| path.end_span(end).clone())
            .map(|span| End { to_contact: SIDES * span.breadth, ..End::loose(1.5 * span.error) });
        path
    }
}

/// One corridor, indexed for the question of what lies beside it.
struct Corridor<'a> {
    path: &'a mut Path,
    index: Sweep,
}

impl<'a> Corridor<'a> {
    fn new(path: &'a mut Path) -> Self {
        let reach = |span: &Span| span.model.bounds().inflated(V4::splat(SIDES * span.breadth).truncated());
        Self { index: Sweep::new(path.spans.iter().map(reach).collect()), path }
    }

    /// The foot of a ball that lies beside the corridor, and not more than `overhang` beyond its ends.
    fn foot(&self, centre: V4, radius: f64, overhang: f64) -> Option<Foot> {
        let (spans, path) = (&self.path.spans, &self.path);
        let feet = self.index.meeting(ball(centre, 0.0)).map(|span| Foot { span, ..spans[span].foot(centre) });
        let foot = feet.min_by(|a, b| a.distance.total_cmp(&b.distance))?;
        let at_end = (foot.span == 0 && foot.t == -1.0) || (foot.span + 1 == spans.len() && foot.t == 1.0);
        let reach = SIDES * spans[foot.span].breadth;
        let beside = foot.distance <= if at_end && !path.closed { overhang } else { reach } && radius <= 4.0 * reach;
        beside.then_some(Foot { distance: up(foot.distance + radius), ..foot })
    }

    fn absorb_speck(&mut self, speck: &Speck) -> bool {
        // Those about an end may link it to a junction.
        let links = |end: usize| {
            (self.path.position(end) - speck.position).length() <= self.path.ends[end].reach + speck.radius
        };
        let is_free = self.path.closed || !(links(0) || links(1));
        let Some(foot) = self.foot(speck.position, speck.radius, 0.0).filter(|_| is_free) else { return false };
        if speck.content.may_solve() {
            self.path.spans[foot.span].adopt(foot.distance);
        }
        true
    }

    /// Where a valley sinks below the gap, its two arcs start beside the corridor. They are cut back to its end, and a
    /// speck there makes the three a junction.
    fn meet_arc(&mut self, arc: &mut Path, breadth: f64, specks: &mut Vec<Speck>) {
        for (own, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            if self.path.closed
                || arc.closed
                || !arc.ends[end].loose
                || self.foot(arc.position(end), 0.0, breadth).is_none()
            {
                continue;
            }
            let (tip, span) = (self.path.position(own), self.path.end_span(own).clone());
            let Some(foot) = arc.foot(tip, SIDES * span.breadth) else { continue };
            let mut parts = arc.cut(foot);
            let Some(rest) = parts[1 - end].take() else { continue };
            if parts[end].as_ref().is_none_or(|beside| self.absorb_path(beside, breadth)) {
                *arc = rest;
                let (x, radius) = (span.params.end(own), foot.distance);
                specks.push(Speck { x, piece: span.piece, position: tip, radius, content: Content::Empty });
            }
        }
    }

    /// Takes over the solutions of a path that lies wholly beside the corridor.
    fn absorb_path(&mut self, other: &Path, breadth: f64) -> bool {
        let mut feet = Vec::new();
        for span in &other.spans {
            let beads = (2.0 * span.length() / breadth).ceil().clamp(1.0, 2.0 * MAX_BEADS as f64) as usize;
            if feet.len() + beads > MAX_BEADS {
                return false;
            }
            for bead in 0..beads {
                let (centre, radius) = span.part([bead, bead + 1].map(|k| 2.0 * k as f64 / beads as f64 - 1.0)).ball();
                let Some(foot) = self.foot(centre, radius, breadth) else { return false };
                feet.push(foot);
            }
        }
        feet.into_iter().for_each(|foot| self.path.spans[foot.span].adopt(foot.distance));
        true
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
    let (fragments, index) = (fragments.into_iter().map(Some).collect(), Sweep::new(boxes));
    let mut builder = Builder { fitter, fragments, index, offcuts: paths, built: Vec::new() };
    for first in order {
        let Some(fragment) = builder.fragments[first].take() else { continue };
        let mut path = builder.corridor_from(fragment);
        if builder.fitter.settings.interrupted().is_none() {
            let (breadth, bounds) = (breadth(&path), path.bounds());
            let mut corridor = Corridor::new(&mut path);
            specks.retain(|speck| !corridor.absorb_speck(speck));
            builder.offcuts.retain(|other| !corridor.absorb_path(other, breadth));
            for arc in builder.offcuts.iter_mut().filter(|other| other.spans[0].kind == CurveKind::Transversal) {
                corridor.meet_arc(arc, breadth, specks);
            }
            for index in builder.index.meeting(bounds.inflated(V4::splat(breadth))) {
                builder.fragments[index].take_if(|other| corridor.absorb_path(other, breadth));
            }
        }
        builder.built.push((path.bounds(), path));
    }
    builder.built.into_iter().map(|(_, path)| path).collect()
}
