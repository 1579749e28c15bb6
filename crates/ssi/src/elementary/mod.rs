//! Planes, cylinders, cones, spheres and tori that meet in lines and circles, or not at all.
//!
//! [`closed_form`] answers a pair without a search, and declines whenever a step is not clear-cut. [`name_forms`] turns
//! the polynomial curves of a finished result into lines and circles. The proofs are in `docs/proofs/elementary.md`.

mod apart;
mod body;
mod carrier;
mod circular;
mod clip;
mod draw;
mod fit;
mod form;
mod limit;
mod meridian;
mod profile;
mod recognise;
mod symmetry;
mod template;
#[cfg(test)]
mod tests;
mod trace;
mod vector;

use std::borrow::Cow;

use certisect_geometry::{
    CurveKind, Elementary, ElementaryKind, Guarantee, Intersection, IntersectionCurve, Settings, Surface, parts,
};

pub use recognise::name_forms;
pub(crate) use template::Style;

use crate::numeric::{below, up, worst};
use body::Body;
use carrier::Branch;
use draw::Pen;
use symmetry::Symmetry;
use trace::Trace;

/// The whole intersection of two elementary surfaces, if it is proved to consist of lines and circles, or of nothing.
pub(crate) fn closed_form(a: &Surface, b: &Surface, settings: &Settings, style: Style) -> Option<Intersection> {
    let (Surface::Elementary(a), Surface::Elementary(b)) = (a, b) else { return None };
    if settings.interrupted().is_some() {
        return None;
    }
    let bodies = [Body::new(a), Body::new(b)];
    let curves =
        curves(&bodies, settings, style).or_else(|| apart::are_apart(&bodies, settings.gap()).then(Vec::new))?;
    Some(parts::Intersection { tolerance: settings.tolerance(), curves, ..Default::default() }.into())
}

fn curves(bodies: &[Body; 2], settings: &Settings, style: Style) -> Option<Vec<IntersectionCurve>> {
    let branches = match Symmetry::guess(bodies.each_ref().map(|body| body.surface)) {
        Some(symmetry) => symmetry.branches(bodies, settings)?,
        None => meridian::branches(bodies, settings.gap())?,
    };
    let mut curves = Vec::new();
    for branch in &branches {
        add_curves(branch, bodies, settings, style, &mut curves)?;
    }
    Some(curves)
}

/// Adds the parts of one branch that are in both domains.
fn add_curves(
    branch: &Branch,
    bodies: &[Body; 2],
    settings: &Settings,
    style: Style,
    curves: &mut Vec<IntersectionCurve>,
) -> Option<()> {
    let (carrier, goal) = (&branch.carrier, style.goal(settings.tolerance()));
    let [Some(on_a), Some(on_b)] = bodies.each_ref().map(|body| Trace::new(body, carrier, 0.0, goal)) else {
        return None;
    };
    let mut pen = Pen { carrier, traces: [on_a, on_b], style, goal };
    for arc in clip::arcs(branch, &pen.traces, settings)? {
        let mut ends: Vec<[f64; 3]> = arc.cuts.iter().map(|&at| vector::middle(carrier.locus.at(at))).collect();
        if arc.closed {
            ends[arc.cuts.len() - 1] = ends[0];
        }
        let (mut segments, mut error_bound) = (Vec::new(), 0.0);
        for (range, ends) in arc.cuts.windows(2).zip(ends.windows(2)) {
            // A meridian of a sphere is another isoline after each pole.
            for trace in pen.traces.iter_mut().filter(|trace| trace.body.is_sphere() && !trace.is_parallel()) {
                *trace = Trace::new(trace.body, carrier, 0.5 * (range[0] + range[1]), goal)?;
            }
            let drawn = pen.draw([range[0], range[1]], [ends[0], ends[1]], [0, 0])?;
            let stray = worst(drawn.on_surfaces, branch.error + arc.end_error);
            error_bound = worst(error_bound, up(drawn.in_model + stray));
            segments.push(drawn.segment);
        }
        if !below(error_bound, settings.tolerance()) {
            return None;
        }
        let (kind, guarantee, closed) = (CurveKind::Transversal, Guarantee::Proved, arc.closed);
        let curve =
            parts::IntersectionCurve { kind, guarantee, closed, error_bound, gap: None, ends: [None; 2], segments };
        curves.push(curve.into());
    }
    Some(())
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
    let turns = is_curved && Symmetry::guess([a, b]).is_some_and(|found| found.turns);
    let may_have_circles = turns || on_torus(a, b) || on_torus(b, a);
    if may_have_circles && settings.tolerance() > FINEST * settings.extent().largest_coordinate() {
        Cow::Owned(settings.with_tolerance(SHARE * settings.tolerance()))
    } else {
        Cow::Borrowed(settings)
    }
}
