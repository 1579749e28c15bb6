//! A cylinder that a plane cuts at a slant, or an equal cylinder whose axis meets its own (*Ellipses*).

use std::f64::consts::PI;

use certisect_geometry::{CurveKind, IntersectionCurve, Settings};
use certisect_interval::Interval;
use certisect_interval::counted::{below, up};

use super::body::Body;
use super::carrier::{Branch, Carrier, Locus};
use super::contact::{BROADEST, along, widest_gap};
use super::template::Style;
use super::vector::{Vector, add, combine, cross, dot, is_positive, length, scale, sub};

/// The least cosine between a plane's normal and the axis. A longer ellipse is left to the general method.
const LEAST_COSINE: f64 = 0.1;

/// The ellipse at the cylinder's own angles, and the cosine between the axis and the unit `normal`.
fn section(cylinder: &Body, point: Vector, normal: Vector) -> Option<(Carrier, Interval)> {
    let (radius, [x, y, z]) = (Interval::point(cylinder.cylinder_radius()?), cylinder.axes.directions);
    let [along_x, along_y, cosine] = cylinder.axes.direction_to_local(normal);
    is_positive(cosine.abs() - LEAST_COSINE).then_some(())?;
    let centre = add(cylinder.axes.origin, scale(z, dot(normal, sub(point, cylinder.axes.origin)) / cosine));
    let [x, y] = [(x, along_x), (y, along_y)].map(|(axis, lean)| combine(axis, radius, z, -radius * lean / cosine));
    let size = (radius / cosine).mag();
    Some((Carrier { locus: Locus { round: true, centre, x, y }, size }, cosine.abs()))
}

/// The one branch of a cylinder and a plane.
pub(super) fn of_plane([a, b]: &[Body; 2], gap: f64) -> Option<Branch> {
    let (plane, cylinder) = if a.lathe.is_none() { (a, b) } else { (b, a) };
    plane.lathe.is_none().then_some(())?;
    let (carrier, cosine) = section(cylinder, plane.axes.origin, plane.axes.directions[2])?;
    let fuzz = up((Interval::point(2.0 * gap) / cosine + 2.0 * gap).mag());
    below(fuzz, BROADEST * cylinder.cylinder_radius()?).then_some(Branch { carrier, error: 0.0, fuzz, gap: None })
}

/// The two ellipses of two cylinders, as contacts that are cut where they cross.
pub(super) fn of_equal_pipes(bodies: &[Body; 2], settings: &Settings) -> Option<Vec<IntersectionCurve>> {
    let ([first, second], [radius, other]) = (bodies, [bodies[0].cylinder_radius()?, bodies[1].cylinder_radius()?]);
    let ([a, b], lever) =
        ([first, second].map(|body| body.axes.directions[2]), sub(second.axes.origin, first.axes.origin));
    let across = cross(a, b);
    let sine = length(across);
    is_positive(sine - LEAST_COSINE).then_some(())?;
    let height = Interval::point((dot(cross(lever, b), across) / sine.sqr()).mid());
    let gap = up(length(cross(sub(scale(a, height), lever), b)).mag() + (Interval::point(radius) - other).mag());
    below(gap, widest_gap(settings)).then_some(())?;
    let [x, y, _] = first.axes.direction_to_local(across).map(Interval::mid);
    let crossings = [0.0, PI].map(|turn| y.atan2(x) + turn);
    let mut curves = Vec::new();
    for normal in [sub(a, b), add(a, b)] {
        let (carrier, cosine) =
            section(first, add(first.axes.origin, scale(a, height)), scale(normal, length(normal).recip()))?;
        let spread = |extra: f64| {
            let apart = Interval::point(gap) + 2.0 * extra;
            (((apart * (apart + 2.0 * radius) / (sine * 2.0)).sqrt() + extra) / cosine + 2.0 * extra).mag()
        };
        let branch = Branch { carrier, error: spread(0.0), fuzz: spread(settings.gap()), gap: Some(gap) };
        below(branch.fuzz, BROADEST * radius).then_some(())?;
        curves.extend(along(&branch, (CurveKind::Transversal, &crossings), bodies, settings, Style::Polynomial)?);
    }
    Some(curves)
}
