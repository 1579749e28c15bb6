//! Lets a corridor stand for the specks and the bits of arcs that lie beside it.

use certisect_interval::counted::{Bound, V4};
use certisect_space::{Aabb, Tree};

use crate::proof::path::Path;
use crate::proof::span::{Foot, Span};
use crate::proof::speck::{Content, Speck};
use crate::steer;

/// One corridor, indexed for the question of what lies beside it.
pub(super) struct Corridor<'a> {
    path: &'a mut Path,
    index: Tree<Aabb>,
}

impl<'a> Corridor<'a> {
    pub fn new(path: &'a mut Path) -> Self {
        let reach = |span: &Span| span.model().bounds().inflated(V4::splat(steer::SIDES * span.breadth).truncated());
        Self { index: Tree::new(&path.spans().iter().map(reach).collect::<Vec<_>>()), path }
    }

    /// The foot of a ball that lies beside the corridor, and not more than `overhang` beyond its ends.
    fn foot(&self, centre: V4, radius: Bound, overhang: f64) -> Option<Foot> {
        let (spans, path) = (self.path.spans(), &self.path);
        let feet = self
            .index
            .select(|node| node.meets(Aabb::of_points([centre])))
            .into_iter()
            .map(|span| Foot { span, ..spans[span].foot(centre) });
        let foot = feet.min_by(|a, b| a.distance.get().total_cmp(&b.distance.get()))?;
        let at_end = (foot.span == 0 && foot.t == -1.0) || (foot.span + 1 == spans.len() && foot.t == 1.0);
        let reach = steer::SIDES * spans[foot.span].breadth;
        let beside = foot.distance.is_within(if at_end && !path.closed() { overhang } else { reach })
            && radius.is_within(steer::OUTSKIRTS * reach);
        beside.then_some(Foot { distance: foot.distance + radius, ..foot })
    }

    pub fn absorb_speck(&mut self, speck: &Speck) -> bool {
        // Those about an end may link it to a junction.
        let links = |end: usize| {
            (self.path.position(end) - speck.position).length() <= self.path.ends[end].reach + speck.radius.get()
        };
        let is_free = self.path.closed() || !(links(0) || links(1));
        let Some(foot) = self.foot(speck.position, speck.radius, 0.0).filter(|_| is_free) else { return false };
        if speck.content.may_solve() {
            self.path.spans_mut()[foot.span].adopt(foot.distance);
        }
        true
    }

    /// Where a valley sinks below the gap, its two arcs start beside the corridor. They are cut back to its end, and a
    /// speck there makes the three a junction.
    pub fn meet_arc(&mut self, arc: &mut Path, breadth: f64, specks: &mut Vec<Speck>) {
        for (own, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            if self.path.closed()
                || arc.closed()
                || !arc.ends[end].loose
                || self.foot(arc.position(end), Bound::ZERO, breadth).is_none()
            {
                continue;
            }
            let (tip, span) = (self.path.position(own), *self.path.end_span(own));
            let Some(foot) = arc.foot(tip, steer::SIDES * span.breadth) else { continue };
            let mut parts = arc.cut(foot);
            let Some(rest) = parts[1 - end].take() else { continue };
            if parts[end].as_ref().is_none_or(|beside| self.absorb_path(beside, breadth)) {
                *arc = rest;
                let (x, radius) = (span.params().end(own), foot.distance);
                specks.push(Speck { x, piece: span.piece, position: tip, radius, content: Content::Empty });
            }
        }
    }

    /// Takes over the solutions of a path that lies wholly beside the corridor.
    pub fn absorb_path(&mut self, other: &Path, breadth: f64) -> bool {
        let mut feet = Vec::new();
        for span in other.spans() {
            let beads = (2.0 * span.length() / breadth).ceil().clamp(1.0, 2.0 * steer::MAX_BEADS as f64) as usize;
            if feet.len() + beads > steer::MAX_BEADS {
                return false;
            }
            for bead in 0..beads {
                let (centre, radius) = span.part([bead, bead + 1].map(|k| 2.0 * k as f64 / beads as f64 - 1.0)).ball();
                let Some(foot) = self.foot(centre, radius, breadth) else { return false };
                feet.push(foot);
            }
        }
        feet.into_iter().for_each(|foot| self.path.spans_mut()[foot.span].adopt(foot.distance));
        true
    }
}
