//! Touches and curves along which two surfaces are within the gap (*Contacts*).

use std::f64::consts::TAU;

use certisect_geometry::parts::Claim;
use certisect_geometry::{CurveKind, IntersectionCurve, IntersectionPoint, PointKind, Settings, parts};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;

use super::body::{Body, turns_towards};
use super::carrier::Branch;
use super::clip::{self, Arc, Seams};
use super::draw::{Pen, Stroke};
use super::template::Style;
use super::trace::Trace;
use super::vector::{exact, length, middle, sub};
use crate::limits::rounding_gap;
use certisect_interval::counted::{below, up, worst};

/// The bounds of a misalignment that is only rounding come to less than this many default gaps.
const ROUNDINGS: f64 = 8.0;

/// A tangency that is within the gap over more than this share of a radius is too broad for a curve or a point.
pub(super) const BROADEST: f64 = 0.125;

/// An isoline's deviation sums the coordinates of three coefficients, so it can be this many times the true distance.
const OVERSTATED: f64 = 4.0;

/// The greatest bound of a distance that still makes a contact.
pub(crate) fn widest_gap(settings: &Settings) -> f64 {
    settings.gap().max(ROUNDINGS * rounding_gap(settings))
}

/// The point of a contact without length, if both domains come within the gap of it.
pub(super) fn touch(branch: &Branch, bodies: &[Body; 2], settings: &Settings) -> Option<IntersectionPoint> {
    let centre = branch.carrier.locus.centre;
    let position = middle(centre);
    let [(on_a, to_a), (on_b, to_b)] = bodies.each_ref().map(|body| foot(body, position));
    let gap = up(to_a + to_b);
    let error_bound = worst(up(branch.error + length(sub(centre, exact(position))).mag()), gap);
    let claim = Claim::contact(Bound::counted(error_bound), Bound::counted(gap));
    let point =
        parts::IntersectionPoint { kind: PointKind::Touch, claim, position, a_index: 0, b_index: 0, on_a, on_b };
    below(gap, widest_gap(settings)).then(|| point.into())
}

/// A guess of the parameters nearest to a point, in the domain, and a bound of the distance there.
fn foot(body: &Body, position: [f64; 3]) -> (Option<[f64; 2]>, f64) {
    let local = body.axes.to_local(exact(position));
    let Some(domain) = body.surface.domain() else { return (None, local[2].mag()) };
    let guess =
        body.lathe.map_or([local[0], local[1]].map(Interval::mid), |lathe| lathe.invert(middle(local), [0.0; 3])[0]);
    let at = [0, 1].map(|k| {
        let [lo, hi] = domain[k];
        let turns = if body.surface.is_periodic(k) { turns_towards(guess[k], 0.5 * (lo + hi)) } else { 0.0 };
        (guess[k] + TAU * turns).clamp(lo, hi)
    });
    (Some(at), length(sub(body.point_at(at), exact(position))).mag())
}

/// What a tangency is, and that nothing cuts it.
pub(super) const TANGENCY: (CurveKind, &[f64]) = (CurveKind::Tangential, &[]);

/// The parts of a contact that are in both domains, or run along their edges. They end at each of the angles `stops`.
pub(super) fn along(
    branch: &Branch,
    (kind, stops): (CurveKind, &[f64]),
    bodies: &[Body; 2],
    settings: &Settings,
    style: Style,
) -> Option<Vec<IntersectionCurve>> {
    let mut pen = ContactPen::new(branch, 0.0, bodies, settings, style)?;
    let on_walls = |trace: &Trace| [0, 1].map(|axis| trace.along_wall(axis, &branch.carrier, widest_gap(settings)));
    let walls = pen.traces().each_ref().map(on_walls);
    let gap = up(branch.gap? + walls.iter().flatten().flatten().sum::<f64>());
    below(gap, OVERSTATED * widest_gap(settings)).then_some(())?;
    // The points that prove the gap must be in the domains too.
    let branch = Branch { error: up(branch.error + gap), fuzz: up(branch.fuzz + gap), ..*branch };
    let arcs = clip::arcs(&branch, pen.traces(), walls.map(|walls| walls.map(|wall| wall.is_some())), settings)?;
    let arcs = if stops.is_empty() { arcs } else { Seams::new(&branch, pen.traces(), settings).stopped(arcs, stops) };
    arcs.iter().map(|arc| Some(curve(kind, arc.closed, gap, pen.stroke(arc, branch.error)?))).collect()
}

pub(super) fn curve(kind: CurveKind, closed: bool, gap: f64, stroke: Stroke) -> IntersectionCurve {
    let (claim, segments) = (Claim::contact(Bound::counted(stroke.error_bound), Bound::counted(gap)), stroke.segments);
    parts::IntersectionCurve { kind, claim, closed, ends: [None; 2], segments }.into()
}

/// Draws a carrier that is off the surfaces by up to a gap, which may be more than the tolerance.
pub(super) struct ContactPen<'a> {
    pen: Pen<'a>,
    /// How far an isoline may be from the carrier.
    leeway: f64,
}

impl<'a> ContactPen<'a> {
    /// The traces hold about `τ = near`.
    pub fn new(
        branch: &'a Branch,
        near: f64,
        bodies: &'a [Body<'a>; 2],
        settings: &Settings,
        style: Style,
    ) -> Option<Self> {
        let (carrier, goal) = (&branch.carrier, style.goal(settings.tolerance()));
        let off = OVERSTATED * branch.play(settings.gap())?;
        let leeway = 0.5 * goal + off;
        let [a, b] = bodies.each_ref().map(|body| Trace::within(body, carrier, near, leeway));
        Some(Self { pen: Pen { carrier, traces: [a?, b?], style, goal: goal + off }, leeway })
    }

    pub fn traces(&self) -> &[Trace<'a>; 2] {
        &self.pen.traces
    }

    /// `None` if the parameters do not follow the carrier, as when a seam was missed.
    pub fn stroke(&mut self, arc: &Arc, stray: f64) -> Option<Stroke> {
        let (carrier, leeway) = (self.pen.carrier, self.leeway);
        let stroke = self.pen.stroke(arc, stray, |body, near| Trace::within(body, carrier, near, leeway))?;
        below(stroke.error_bound, 2.0 * (self.pen.goal + stray + arc.end_error)).then_some(stroke)
    }
}
