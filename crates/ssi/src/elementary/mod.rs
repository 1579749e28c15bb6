//! Planes, cylinders, cones, spheres and tori that meet in lines and circles, touch, coincide, or do not meet.
//!
//! [`closed_form`] answers a pair without a search, and declines whenever a step is not clear-cut. [`name_forms`] turns
//! the polynomial curves of a finished result into lines and circles. The proofs are in `docs/proofs/elementary.md`.
#![expect(clippy::disallowed_methods, reason = "trusted core")]

mod apart;
mod body;
mod carrier;
mod circular;
mod clip;
mod coincide;
mod contact;
mod draw;
mod edge;
mod ellipse;
mod fit;
mod form;
mod isolines;
mod itself;
mod limit;
mod meridian;
mod overlap;
mod profile;
mod recognise;
mod symmetry;
mod template;
#[cfg(test)]
mod tests;
mod trace;
mod tube;
mod vector;

use std::borrow::Cow;

use certisect_geometry::parts::Claim;
use certisect_geometry::{
    CurveKind, Elementary, ElementaryKind, Guarantee, Intersection, IntersectionCurve, Settings, Surface, parts,
};
use certisect_interval::counted::Bound;

pub(crate) use contact::widest_gap;
pub use edge::along_edge;
pub(crate) use isolines::along_isolines;
pub(crate) use itself::on_axis;
pub use recognise::name_forms;
pub(crate) use template::Style;

use body::Body;
use carrier::Branch;
use draw::{Pen, Stroke};
use symmetry::Symmetry;
use trace::Trace;

/// The whole intersection of two elementary surfaces, if it is proved to be lines, conics, a touch, overlaps or nothing.
///
/// Only the polynomial style has ellipses, and curves through singular points, which are still to be joined.
pub(crate) fn closed_form(a: &Surface, b: &Surface, settings: &Settings, style: Style) -> Option<Intersection> {
    let (Surface::Elementary(a), Surface::Elementary(b)) = (a, b) else { return None };
    if settings.interrupted().is_some() {
        return None;
    }
    let bodies = [Body::new(a), Body::new(b)];
    branches(&bodies, settings, style)
        .or_else(|| (style == Style::Polynomial).then(|| crossing_contacts(&bodies, settings))?)
        .or_else(|| overlap::shared(&bodies, settings, style))
        .or_else(|| apart::are_apart(&bodies, settings.gap()).then(|| parts::Intersection::new(settings.tolerance())))
        .map(Intersection::from)
}

/// Whether a closed form holds no contact.
pub(crate) fn is_proved(found: &Intersection) -> bool {
    let mut guarantees = found.curves().iter().map(IntersectionCurve::guarantee);
    found.points().is_empty() && found.overlaps().is_empty() && guarantees.all(|own| own == Guarantee::Proved)
}

fn branches(bodies: &[Body; 2], settings: &Settings, style: Style) -> Option<parts::Intersection> {
    let branches = match Symmetry::guess(bodies.each_ref().map(|body| body.surface), settings.gap()) {
        Some(symmetry) => symmetry.branches(bodies, settings)?,
        None => meridian::branches(bodies, settings.gap())
            .or_else(|| Some(vec![tube::branch(bodies, settings)?]))
            .or_else(|| tube::touches(bodies, settings))
            .or_else(|| {
                Some(vec![ellipse::of_plane(bodies, settings.gap()).filter(|_| style == Style::Polynomial)?])
            })?,
    };
    let mut found = parts::Intersection::new(settings.tolerance());
    for branch in &branches {
        match branch.gap {
            None => found.curves.extend(transversal(branch, bodies, settings, style)?),
            Some(_) if branch.carrier.size == 0.0 => found.points.push(contact::touch(branch, bodies, settings)?),
            Some(_) => found.curves.extend(contact::along(branch, contact::TANGENCY, bodies, settings, style)?),
        }
    }
    Some(found)
}

/// Curves that meet in a singular point, and that only joining gives their topology.
fn crossing_contacts(bodies: &[Body; 2], settings: &Settings) -> Option<parts::Intersection> {
    let rulings = || {
        let along = |branch: &Branch| {
            contact::along(branch, (CurveKind::Transversal, &[]), bodies, settings, Style::Polynomial)
        };
        Some(meridian::through_apex(bodies, settings)?.iter().map(along).collect::<Option<Vec<_>>>()?.concat())
    };
    let curves = ellipse::of_equal_pipes(bodies, settings).or_else(rulings)?;
    Some(parts::Intersection { curves, ..parts::Intersection::new(settings.tolerance()) })
}

/// The parts of one transversal branch that are in both domains.
fn transversal(
    branch: &Branch,
    bodies: &[Body; 2],
    settings: &Settings,
    style: Style,
) -> Option<Vec<IntersectionCurve>> {
    let (carrier, goal) = (&branch.carrier, style.goal(settings.tolerance()));
    let trace_at = |body, near| Trace::new(body, carrier, near, goal);
    let mut pen = Pen { carrier, traces: [trace_at(&bodies[0], 0.0)?, trace_at(&bodies[1], 0.0)?], style, goal };
    let arcs = clip::arcs(branch, &pen.traces, [[false; 2]; 2], settings)?;
    let curve = |arc: &clip::Arc| {
        let Stroke { segments, error_bound } = pen.stroke(arc, branch.error, trace_at)?;
        let claim = Claim::proved(Bound::counted(error_bound), settings.tolerance())?;
        Some(
            parts::IntersectionCurve {
                kind: CurveKind::Transversal,
                claim,
                closed: arc.closed,
                ends: [None; 2],
                segments,
            }
            .into(),
        )
    };
    arcs.iter().map(curve).collect()
}

/// The settings under which the general method leaves [`name_forms`] enough of the tolerance for this pair's circles.
pub(crate) fn leaving_room<'a>(a: &Surface, b: &Surface, settings: &'a Settings) -> Cow<'a, Settings> {
    /// A circle is as far from the spline as the spline's bound says, and the two bounds add up.
    const SHARE: f64 = 0.375;
    /// As a fraction of the largest coordinate. A finer tolerance has nothing to spare.
    const FINEST: f64 = 1e-11;
    let (Surface::Elementary(a), Surface::Elementary(b)) = (a, b) else { return Cow::Borrowed(settings) };
    let on_torus = |torus: &Elementary, other: &Elementary| match (torus.kind(), other.kind()) {
        (ElementaryKind::Torus { minor_radius, .. }, ElementaryKind::Cylinder { radius }) => {
            (radius - minor_radius).abs() <= settings.tolerance()
        }
        (kind, _) => matches!(kind, ElementaryKind::Torus { .. }),
    };
    let is_curved = [a, b].iter().any(|surface| surface.kind() != ElementaryKind::Plane);
    let turns = is_curved && Symmetry::guess([a, b], 0.0).is_some_and(|found| found.turns);
    let may_have_circles = turns || on_torus(a, b) || on_torus(b, a);
    if may_have_circles && settings.tolerance() > FINEST * settings.extent().largest_coordinate() {
        Cow::Owned(settings.with_tolerance(SHARE * settings.tolerance()))
    } else {
        Cow::Borrowed(settings)
    }
}
