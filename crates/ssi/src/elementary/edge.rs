//! A line or a circle that two coincident surfaces both hold, for an edge of their faces (*Edges*).

use super::trace::Trace;
use certisect_geometry::parts::Claim;
use certisect_geometry::{Elementary, Frame, IntersectionCurve, Settings};
use certisect_interval::counted::{Bound, up};

use super::body::Body;
use super::carrier::{Branch, Carrier};
use super::contact::{TANGENCY, along};
use super::template::Style;
use super::vector::{Axes, length, sub};

/// The parts in both domains of the axis of `frame`, or of the circle about it that has a `radius`.
///
/// Their error bounds hold the surfaces at their parameters, and whatever is within `stray` of the line or the circle.
/// `None` unless both surfaces follow it to about that.
pub fn along_edge(
    pair: [&Elementary; 2],
    (frame, radius): (&Frame, Option<f64>),
    stray: f64,
    settings: &Settings,
) -> Option<Vec<IntersectionCurve>> {
    let (bodies, Axes { origin, directions: [x, y, z] }) = (pair.map(Body::new), Axes::new(frame));
    let reach = |body: &Body| length(sub(body.axes.origin, origin)).mag() + body.reach();
    let carrier = match radius {
        Some(radius) => Carrier::circle(origin, [x, y], radius),
        None => Carrier::line(origin, z, 1.618 * reach(&bodies[0]).min(reach(&bodies[1]))),
    };
    let branch = Branch { carrier, error: stray, fuzz: up(2.0 * stray), gap: Some(stray) };
    let mut curves = along(&branch, TANGENCY, &bodies, &settings.with_gap(stray), Style::Polynomial)?;
    // Drawing bounds the distance to each surface that has parameters, and proves the gap with it.
    let unbounded = bodies.iter().filter(|body| body.surface.domain().is_none());
    let height: Option<f64> = unbounded.map(|plane| Some(Trace::within(plane, &carrier, 0.0, stray)?.deviation)).sum();
    for curve in &mut curves {
        let error_bound = curve.claim().error_bound() + Bound::counted(height?);
        curve.parts_mut().claim = Claim::contact(error_bound, error_bound * 2.0);
    }
    Some(curves)
}
