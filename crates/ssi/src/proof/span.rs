//! One polynomial piece of a reported curve, which pays in its bound for whatever is done to it (*Assembly* in `docs/proofs.md`).

use certisect_geometry::CurveKind;
use certisect_interval::counted::{Bound, V4, excess};
use certisect_space::Aabb;

use crate::proof::bezier::{Bezier, DEGREE};
use crate::proof::system::Piece;
use crate::steer;

/// One polynomial piece of a reported curve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(super) model: Bezier,
    pub(super) params: Bezier,
    pub piece: Piece,
    /// The parameters must stay in here.
    pub(super) ranges: Aabb,
    /// The solutions that the span stands for, and the surfaces at its parameters, are within this of `model`.
    pub(super) error: Bound,
    /// How far apart the surfaces can be.
    pub(super) gap: Bound,
    /// Bounds the surfaces' speeds within `margin` of the parameters. The arc of a proved span, as it comes from the
    /// fit, is within `margin` of them too.
    pub(super) speeds: V4,
    pub(super) margin: V4,
    /// How much further than `margin` the speeds hold.
    pub(super) room: V4,
    /// What it was fitted to, which may have been less than was asked for, to leave room for later steps.
    pub tolerance: f64,
    /// How far from the span its own solutions may be, or the surfaces stay within the gap. Unlike `error` it does not
    /// grow as the span takes over from others, so it can decide what is near without feeding on itself.
    pub breadth: f64,
    pub sources: [usize; 2],
    pub has_parameters: [bool; 2],
    pub kind: CurveKind,
    /// Exactly one true arc is within `error` of it, and it is within `error` of that arc.
    pub(super) is_arc: bool,
    /// It runs along a wall or comes from a tile, so a neighbour may have found it too.
    pub may_repeat: bool,
    /// It stands for the line between the ends of `params`, whose other control points are rounded and not paid for.
    pub(super) is_line: bool,
}

/// A point of a span or a path that is near a given one, and a bound of their distance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Foot {
    pub span: usize,
    pub t: f64,
    pub distance: Bound,
}

/// A lower bound of the distance from a point to a box, to rounding.
pub(crate) fn distance_to_box(bounds: Aabb, point: V4) -> f64 {
    (bounds.lo - point).max(point - bounds.hi).max(V4::ZERO).length()
}

getters!(Span; error: Bound, gap: Bound, is_arc: bool, speeds: V4, margin: V4, room: V4; model: Bezier, params: Bezier);

impl Span {
    /// Other curves for the same solutions, whose error and speeds another trusted folder has proved.
    pub fn redrawn(&self, [params, model]: [Bezier; 2], [error, gap]: [Bound; 2], [speeds, margin]: [V4; 2]) -> Self {
        Self { params, model, error, gap, speeds, margin, ..*self }
    }

    /// Raises the bound, for the same solutions.
    pub fn raise(&mut self, error: Bound) {
        self.error = self.error.max(error);
    }

    /// Moves an end in model space.
    pub fn move_end(&mut self, end: usize, position: V4) {
        self.error = self.error + Bound::distance(self.model.end(end), position);
        self.model.0[end * DEGREE] = position;
    }

    /// Exchanges the two surfaces' parameters.
    pub fn mirror(&mut self) {
        self.params.0 = self.params.0.map(V4::mirrored);
        [self.speeds, self.margin, self.room, self.ranges.lo, self.ranges.hi] =
            [self.speeds, self.margin, self.room, self.ranges.lo, self.ranges.hi].map(V4::mirrored);
        self.has_parameters.reverse();
    }

    /// Bounds the distance from every point over `range` to `other`, by pairing their parameters with a polynomial.
    pub fn distance_to(&self, range: [f64; 2], other: &Self, pairing: impl Fn(&Bezier) -> [f64; 8]) -> Bound {
        let part = self.model.part(range);
        Bound::distance(part.distance_to(&other.model, pairing(&part)), V4::ZERO) + self.model.rounding_in_space()
    }

    /// Pays for solutions that are up to `distance` further away in each unknown. Fails beyond the margin, where the
    /// speeds are not known.
    #[must_use]
    pub(super) fn widen(&mut self, distance: V4) -> bool {
        let error = self.error + Bound::counted(self.speeds.dot(distance));
        let is_known = (0..4).all(|k| distance[k] <= self.margin[k] || self.speeds[k] == 0.0) && error.is_finite();
        self.error = if is_known { error } else { self.error };
        is_known
    }

    /// Keeps the parameters in narrower `ranges`, unless the speeds that would pay for that are not known.
    pub fn confine(&mut self, ranges: Aabb) {
        let params = Bezier(self.params.0.map(|control| control.max(ranges.lo).min(ranges.hi)));
        let moved =
            self.params.0.iter().zip(&params.0).fold(V4::ZERO, |most, (&old, &new)| most.max((new - old).abs()));
        if moved != V4::ZERO && moved.up().at_most(self.room) {
            let error = self.error + Bound::counted(self.speeds.dot(moved));
            let room = self.room.zip(moved.up(), excess).max(V4::ZERO);
            *self = Self { params, ranges, error, room, is_arc: false, ..*self };
        }
    }

    /// Makes the span stand for solutions that are within `distance` of it as well.
    pub fn adopt(&mut self, distance: Bound) {
        self.raise(distance);
        self.is_arc = false;
    }

    pub fn reverse(&mut self) {
        (self.model, self.params) = (self.model.reversed(), self.params.reversed());
    }

    /// A cut rounds the parameters, so the part is a contact.
    pub fn part(&self, range: [f64; 2]) -> Self {
        if range == [-1.0, 1.0] {
            return *self;
        }
        let error = self.error + self.model.rounding_in_space();
        Self { model: self.model.part(range), params: self.params.part(range), error, is_arc: false, ..*self }
    }

    /// The centre and the radius of a ball that holds the span's solutions.
    pub fn ball(&self) -> (V4, Bound) {
        let centre = self.model.jet(0.0).0;
        let reach = self.model.0.iter().map(|&control| Bound::distance(control, centre)).fold(Bound::ZERO, Bound::max);
        (centre, reach + self.error)
    }

    /// Whether the point at `t` is on another arc of the same two sheets than a foot on `other`, however near that is.
    pub fn is_elsewhere(&self, t: f64, (other, foot): (&Self, Foot), slack: f64) -> bool {
        let (own, theirs) = (self.params.jet(t).0, other.params.jet(foot.t).0);
        let is_alike =
            self.sources == other.sources && self.ranges.lo == other.ranges.lo && self.ranges.hi == other.ranges.hi;
        // The two ends of a range may be a seam.
        let is_far = |theirs: V4| {
            let shares = (own - theirs).abs() / (self.ranges.hi - self.ranges.lo);
            (0..4).any(|k| self.has_parameters[k / 2] && shares[k].min(1.0 - shares[k]) > steer::ELSEWHERE)
        };
        let is_apart = !foot.distance.is_within(2.0 * (self.breadth + other.breadth) + slack);
        is_alike
            && self.ranges.lo.is_finite()
            && [self.kind, other.kind] == [CurveKind::Transversal; 2]
            // A self-intersection may be found with its two places in either order.
            && (is_apart || [theirs, theirs.mirrored()].into_iter().all(is_far))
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
            if !certisect_interval::counted::below(steer::SMALLEST_PART, step.abs()) || (t + step).clamp(-1.0, 1.0) == t
            {
                break;
            }
            t += step;
        }
        let t = t.clamp(-1.0, 1.0);
        Foot { span: 0, t, distance: Bound::distance(point, self.model.jet(t).0) + self.model.rounding_in_space() }
    }
}
