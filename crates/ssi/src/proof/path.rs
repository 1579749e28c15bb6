//! Fitted curves before they are joined (*Assembly* in `docs/proofs.md`).

use certisect_interval::counted::{Bound, V4};
use certisect_space::Aabb;

use crate::proof::span::{Foot, Span, distance_to_box};
use crate::steer;

#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    /// The curve does not end at a boundary here, so something else should carry on.
    pub loose: bool,
    /// How far away that may start.
    pub reach: f64,
    /// About how far away the contact is that stopped the arc.
    pub to_contact: f64,
    /// The contact point that it is known to end in.
    pub spot: Option<usize>,
}

impl End {
    /// An end at which a curve was cut, or stopped.
    pub fn loose(reach: f64) -> Self {
        Self { loose: true, reach, to_contact: 0.0, spot: None }
    }
}

/// Spans that run head to tail; at least one.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub(super) spans: Vec<Span>,
    pub(super) closed: bool,
    /// It is all of one arc or loop, as the fit made it. Adding or taking away a span ends that.
    pub(super) is_whole: bool,
    pub ends: [End; 2],
    /// Which of the appended networks it came from.
    pub part: usize,
}

getters!(Path; closed: bool; spans: [Span]);

impl Path {
    /// An open path of which no more is claimed than of its spans.
    pub fn new(spans: Vec<Span>, ends: [End; 2], part: usize) -> Self {
        Self { spans, closed: false, is_whole: false, ends, part }
    }

    pub fn spans_mut(&mut self) -> &mut [Span] {
        &mut self.spans
    }

    pub fn into_spans(self) -> Vec<Span> {
        self.spans
    }

    /// The same curve in other spans, which another trusted folder has proved to stand for all that these do.
    pub fn redraw(&mut self, spans: Vec<Span>) {
        self.spans = spans;
    }

    pub fn extend(&mut self, spans: impl IntoIterator<Item = Span>) {
        self.spans.extend(spans);
        self.is_whole = false;
    }

    /// Says that the path's ends have been joined by nearness.
    pub fn close(&mut self) {
        (self.closed, self.is_whole) = (true, false);
    }

    pub fn end_span(&mut self, end: usize) -> &mut Span {
        let index = end * (self.spans.len() - 1);
        &mut self.spans[index]
    }

    pub fn span_at(&self, end: usize) -> &Span {
        &self.spans[end * (self.spans.len() - 1)]
    }

    pub fn position(&self, end: usize) -> V4 {
        self.span_at(end).model.end(end)
    }

    pub fn error(&self) -> Bound {
        self.spans.iter().map(|span| span.error).fold(Bound::ZERO, Bound::max)
    }

    pub fn bounds(&self) -> Aabb {
        self.spans.iter().fold(Aabb::EMPTY, |bounds, span| bounds.union(span.model.bounds()))
    }

    pub fn reverse(&mut self) {
        self.spans.reverse();
        self.spans.iter_mut().for_each(Span::reverse);
        self.ends.reverse();
    }

    /// The parts before and after a foot, unless they are empty. Their new ends are loose.
    pub fn cut(&self, foot: Foot) -> [Option<Self>; 2] {
        let (span, cut) = (&self.spans[foot.span], End::loose(steer::OVERLAPPING * self.spans[foot.span].error.get()));
        let (mut before, mut after) = (self.spans[..foot.span].to_vec(), Vec::new());
        before.extend((foot.t > -1.0).then(|| span.part([-1.0, foot.t])));
        after.extend((foot.t < 1.0).then(|| span.part([foot.t, 1.0])));
        after.extend_from_slice(&self.spans[foot.span + 1..]);
        [(before, [self.ends[0], cut]), (after, [cut, self.ends[1]])]
            .map(|(spans, ends)| (!spans.is_empty()).then_some(Self::new(spans, ends, self.part)))
    }

    /// The nearest point, if it is within `reach`.
    pub fn foot(&self, point: V4, mut reach: f64) -> Option<Foot> {
        let mut best = None;
        for (index, span) in self.spans.iter().enumerate() {
            if distance_to_box(span.model.bounds(), point) <= reach {
                let foot = Foot { span: index, ..span.foot(point) };
                if foot.distance.is_within(reach) {
                    (best, reach) = (Some(foot), foot.distance.get());
                }
            }
        }
        best
    }

    /// The unit direction in which the path leaves one end, over at least `distance` if it is that long.
    pub fn heading(&self, end: usize, distance: f64) -> V4 {
        let (origin, count) = (self.position(end), 8 * self.spans.len());
        let controls = (0..count)
            .map(|k| if end == 0 { k } else { count - 1 - k })
            .map(|k| self.spans[k / 8].model.0[k % 8] - origin);
        controls
            .clone()
            .find(|step| step.length() > distance)
            .or(controls.clone().next_back())
            .unwrap_or_default()
            .normalised()
    }
}
