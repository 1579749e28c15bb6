//! Spans of the default method as guides, and the runs of them that one integration can follow.

use std::array::from_fn;

use certisect_geometry::CurveKind;
use certisect_interval::Interval;

use crate::ode::Cell;
use crate::proof::bezier::{Bezier, DEGREE};
use crate::proof::span::Span;
use certisect_interval::counted::V4;
use certisect_space::Aabb;

/// A run ends before its lead moves less than this, compared with the fastest parameter.
const STEADY: f64 = 0.35;
/// The most guides in a run, which bounds the work that a failure wastes.
const LONGEST_RUN: usize = 64;

pub(super) struct Guide<'a> {
    pub span: &'a Span,
    /// With zeros for a surface that has no parameters.
    pub params: Bezier,
    /// The arc is within this of `params`.
    margin: V4,
    pub piece: [usize; 4],
    /// The piece's ranges.
    pub walls: Cell,
    /// The same, but unbounded where no other piece follows.
    knots: Cell,
    /// How well each parameter would serve as time: zero if not at all, and negative if it falls.
    merits: [f64; 4],
}

impl<'a> Guide<'a> {
    pub fn new(span: &'a Span, breaks: &[&[f64]]) -> Self {
        let real = |x: V4| V4::from_fn(|k| if k < breaks.len() { x[k] } else { 0.0 });
        let params = Bezier(span.params().0.map(real));
        let middle = params.jet(0.0).0;
        let piece = from_fn(|k| breaks.get(k).map_or(0, |b| b[1..b.len() - 1].partition_point(|&x| x <= middle[k])));
        let walls: Cell =
            from_fn(|k| breaks.get(k).map_or(Interval::ENTIRE, |b| Interval::new(b[piece[k]], b[piece[k] + 1])));
        let knots = from_fn(|k| {
            let is_last = breaks.get(k).is_none_or(|b| piece[k] + 2 == b.len());
            let lo = if piece[k] == 0 { f64::NEG_INFINITY } else { walls[k].lo() };
            Interval::new(lo, if is_last { f64::INFINITY } else { walls[k].hi() })
        });
        let legs: [V4; DEGREE] = from_fn(|i| (params.0[i + 1] - params.0[i]) * real(span.speeds()));
        let merit = |k: usize| {
            let sign = legs[0][k].signum();
            let least = legs.iter().map(|leg| sign * leg[k] / leg.abs().largest()).fold(1.0, f64::min);
            let serves = match span.kind {
                CurveKind::Transversal => span.is_arc(),
                // A contact is compared with its guide time by time, so the guide's lead must move evenly.
                CurveKind::Tangential => {
                    breaks.len() == 4 && legs.iter().all(|leg| (leg[k] - legs[0][k]).abs() < 1e-6 * legs[0][k].abs())
                }
                _ => false,
            };
            if serves && least > 0.0 && legs[0][k] != 0.0 { sign * least } else { 0.0 }
        };
        Self { span, params, margin: real(span.margin()), piece, walls, knots, merits: from_fn(merit) }
    }

    fn continues(&self, previous: &Self) -> bool {
        self.piece == previous.piece
            && self.span.kind == previous.span.kind
            && self.params.end(0) == previous.params.end(1)
    }

    /// As much of the guide's margin as another curve in its piece can have without reaching over a knot.
    pub fn margin_for(&self, params: &Bezier) -> V4 {
        let hull = params.bounds();
        let room = V4::from_fn(|k| (hull.lo[k] - self.knots[k].lo()).min(self.knots[k].hi() - hull.hi[k]));
        self.margin.min(room * 0.5).max(V4::ZERO)
    }

    /// Holds the arc over a range of the guide's parameter.
    pub fn tube(&self, range: [f64; 2]) -> Cell {
        let radius = (self.margin + self.params.rounding()).up();
        let hull: Aabb = self.params.part(range).bounds();
        from_fn(|k| Interval::new(hull.lo[k], hull.hi[k]).inflate(radius[k]))
    }

    /// Whether the arc is proved to be in the interior of `walls` over a range.
    pub fn stays_inside(&self, [from, to]: [f64; 2], walls: &Cell) -> bool {
        let is_inside =
            |range: [f64; 2]| self.tube(range).iter().zip(walls).all(|(side, wall)| side.is_interior(*wall));
        let (mut ranges, mut budget) = (vec![[from, to]], 0..256);
        while let Some([from, to]) = ranges.pop() {
            if !is_inside([from, to]) {
                let middle = 0.5 * (from + to);
                if budget.next().is_none() || !is_inside([middle, middle]) {
                    return false;
                }
                ranges.extend([[from, middle], [middle, to]]);
            }
        }
        true
    }

    /// A parameter near an end at which the arc has come clear of `walls`.
    pub fn clear_of(&self, end: usize, walls: &Cell) -> Option<f64> {
        let at = |depth: f64| (1.0 - depth) * [-1.0, 1.0][end];
        let is_clear = |&depth: &f64| self.stays_inside([at(depth); 2], walls);
        let coarse = (0..=24).rev().map(|power| 0.25f64.powi(power)).find(is_clear)?;
        Some(at([0.33, 0.44, 0.58, 0.76].map(|share| share * coarse).into_iter().find(is_clear).unwrap_or(coarse)))
    }
}

/// The parameter that serves as time along a run, times a sign that makes it grow.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub lead: usize,
    pub sign: f64,
}

impl Course {
    /// The best course through all the guides, and its merit.
    fn best(guides: &[Guide]) -> (Self, f64) {
        let judged = |lead: usize| {
            let sign = guides[0].merits[lead].signum();
            (Self { lead, sign }, guides.iter().map(|guide| sign * guide.merits[lead]).fold(1.0, f64::min))
        };
        (1..4).map(judged).fold(judged(0), |best, other| if other.1 > best.1 { other } else { best })
    }

    pub fn of(guides: &[Guide]) -> Option<Self> {
        let (course, merit) = Self::best(guides);
        (merit > 0.0).then_some(course)
    }

    /// How many of the first guides go together; at least one.
    pub fn longest_run(guides: &[Guide]) -> usize {
        let extends =
            |&last: &usize| guides[last].continues(&guides[last - 1]) && Self::best(&guides[..=last]).1 > STEADY;
        1 + (1..guides.len().min(LONGEST_RUN)).take_while(extends).count()
    }

    pub fn time(self, x: V4) -> f64 {
        self.sign * x[self.lead]
    }
}
