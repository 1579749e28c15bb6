//! Fitted curves before they are joined.

use certisect_geometry::CurveKind;

use crate::bezier::Bezier;
use crate::system::Piece;
use certisect_interval::counted::{V4, up};
use certisect_space::Aabb;

/// One polynomial piece of a reported curve.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub model: Bezier,
    pub params: Bezier,
    pub piece: Piece,
    /// The parameters must stay in here.
    pub ranges: Aabb,
    /// The solutions that the span stands for, and the surfaces at its parameters, are within this of `model`.
    pub error: f64,
    /// For a contact, how far apart the surfaces can be.
    pub gap: f64,
    /// Bounds the surfaces' speeds within `margin` of the parameters. The arc of a proved span, as it comes from the
    /// fit, is within `margin` of them too.
    pub speeds: V4,
    pub margin: V4,
    /// How much further than `margin` the speeds hold.
    pub room: V4,
    /// What it was fitted to, which may have been less than was asked for, to leave room for later steps.
    pub tolerance: f64,
    /// How far from the span its own solutions may be, or the surfaces stay within the gap. Unlike `error` it does not
    /// grow as the span takes over from others, so it can decide what is near without feeding on itself.
    pub breadth: f64,
    pub sources: [usize; 2],
    pub has_parameters: [bool; 2],
    pub kind: CurveKind,
    pub contact: bool,
    /// It runs along a wall or comes from a tile, so a neighbour may have found it too.
    pub may_repeat: bool,
    /// It stands for the line between the ends of `params`, whose other control points are rounded and not paid for.
    pub is_line: bool,
}

/// A point of a span or a path that is near a given one, and a bound of their distance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    pub span: usize,
    pub t: f64,
    pub distance: f64,
}

/// A lower bound of the distance from a point to a box, to rounding.
pub(super) fn distance_to_box(bounds: Aabb, point: V4) -> f64 {
    (bounds.lo - point).max(point - bounds.hi).max(V4::ZERO).length()
}

impl Span {
    /// Pays for solutions that are up to `distance` further away in each unknown. Fails beyond the margin, where the
    /// speeds are not known.
    #[must_use]
    pub fn widen(&mut self, distance: V4) -> bool {
        let error = up(self.error + self.speeds.dot(distance));
        let is_known = (0..4).all(|k| distance[k] <= self.margin[k] || self.speeds[k] == 0.0) && error.is_finite();
        self.error = if is_known { error } else { self.error };
        is_known
    }

    /// Makes the span stand for solutions that are within `distance` of it as well.
    pub fn adopt(&mut self, distance: f64) {
        self.error = self.error.max(distance);
        self.contact = true;
    }

    pub fn reverse(&mut self) {
        (self.model, self.params) = (self.model.reversed(), self.params.reversed());
    }

    /// A cut rounds the parameters, so the part is a contact.
    pub fn part(&self, range: [f64; 2]) -> Self {
        if range == [-1.0, 1.0] {
            return self.clone();
        }
        let error = up(self.error + self.model.rounding().length_up());
        Self { model: self.model.part(range), params: self.params.part(range), error, contact: true, ..self.clone() }
    }

    /// The centre and the radius of a ball that holds the span's solutions.
    pub fn ball(&self) -> (V4, f64) {
        let centre = self.model.jet(0.0).0;
        let reach = self.model.0.iter().map(|&control| (control - centre).length_up()).fold(0.0, f64::max);
        (centre, up(reach + self.error))
    }

    /// The length of the control polygon.
    pub fn length(&self) -> f64 {
        self.model.0.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum()
    }

    pub fn foot(&self, point: V4) -> Foot {
        let (start, chord) = (self.model.end(0), self.model.end(1) - self.model.end(0));
        let mut t = 2.0 * (point - start).dot(chord) / chord.dot(chord) - 1.0;
        for _ in 0..8 {
            t = if t.is_nan() { 0.0 } else { t.clamp(-1.0, 1.0) };
            let (position, slope) = self.model.jet(t);
            let step = (point - position).dot(slope) / slope.dot(slope);
            if !certisect_interval::counted::below(1e-13, step.abs()) || (t + step).clamp(-1.0, 1.0) == t {
                break;
            }
            t += step;
        }
        let t = t.clamp(-1.0, 1.0);
        Foot { span: 0, t, distance: up((point - self.model.jet(t).0).length_up() + self.model.rounding().length_up()) }
    }
}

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
    pub spans: Vec<Span>,
    pub closed: bool,
    pub ends: [End; 2],
    /// Which of the appended networks it came from.
    pub part: usize,
}

impl Path {
    pub fn end_span(&mut self, end: usize) -> &mut Span {
        let index = end * (self.spans.len() - 1);
        &mut self.spans[index]
    }

    pub fn position(&self, end: usize) -> V4 {
        self.spans[end * (self.spans.len() - 1)].model.end(end)
    }

    pub fn error(&self) -> f64 {
        self.spans.iter().map(|span| span.error).fold(0.0, f64::max)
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
        let (span, cut) = (&self.spans[foot.span], End::loose(1.5 * self.spans[foot.span].error));
        let (mut before, mut after) = (self.spans[..foot.span].to_vec(), Vec::new());
        before.extend((foot.t > -1.0).then(|| span.part([-1.0, foot.t])));
        after.extend((foot.t < 1.0).then(|| span.part([foot.t, 1.0])));
        after.extend_from_slice(&self.spans[foot.span + 1..]);
        // Even between two spans, a cut is no end of the true arc.
        before.last_mut().into_iter().chain(after.first_mut()).for_each(|span| span.contact = true);
        [(before, [self.ends[0], cut]), (after, [cut, self.ends[1]])]
            .map(|(spans, ends)| (!spans.is_empty()).then_some(Self { spans, ends, closed: false, part: self.part }))
    }

    /// The nearest point, if it is within `reach`.
    pub fn foot(&self, point: V4, mut reach: f64) -> Option<Foot> {
        let mut best = None;
        for (index, span) in self.spans.iter().enumerate() {
            if distance_to_box(span.model.bounds(), point) <= reach {
                let foot = Foot { span: index, ..span.foot(point) };
                if foot.distance <= reach {
                    (best, reach) = (Some(foot), foot.distance);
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
