//! An elementary surface against itself, which it meets only on its axis (*Self-intersection*).

use certisect_geometry::parts::Claim;
use certisect_geometry::{Elementary, Intersection, PointKind, Settings, parts};
use certisect_interval::Interval;
use certisect_interval::counted::{Bound, below, up};

use super::body::{Body, Lathe, turns_towards};
use super::vector::{exact, is_positive, length, middle, sub};

/// The touches in which the profile passes through the axis. `None` if rounding blurs them beyond the tolerance.
pub(crate) fn on_axis(surface: &Elementary, settings: &Settings) -> Option<Intersection> {
    let (body, mut found) = (Body::new(surface), parts::Intersection::new(settings.tolerance()));
    let (Some(lathe), Some([u, [lo, hi]])) = (body.lathe, surface.domain()) else { return Some(found.into()) };
    if body.is_sphere() || is_positive(body.swept[0] - 0.5 * settings.gap()) {
        return Some(found.into());
    }
    // A pole within the tolerance of an edge is no finding.
    let margin = if surface.is_full_turn(1) { -1.0 } else { (0.25 * settings.tolerance() / lathe.pace()).lo() };
    for v in crossings(lathe) {
        let v = if lathe.round { v + Interval::TAU * turns_towards(v.mid(), lo.midpoint(hi)) } else { v };
        if v.hi() < lo + margin || v.lo() > hi - margin {
            continue;
        }
        let centre = body.axes.to_model([Interval::ZERO, Interval::ZERO, lathe.profile(v)[1]]);
        let (position, on) =
            (middle(centre), [0.25, 0.75].map(|share| [u[0] + share * (u[1] - u[0]), v.mid().clamp(lo, hi)]));
        let [error, to_a, to_b] =
            [centre, body.point_at(on[0]), body.point_at(on[1])].map(|point| length(sub(point, exact(position))).mag());
        let (gap, [on_a, on_b]) = (up(to_a + to_b), on.map(Some));
        below(up(error + gap), settings.tolerance()).then_some(())?;
        let claim = Claim::contact(Bound::counted(error + gap), Bound::counted(gap).at_least(settings.gap()));
        let touch =
            parts::IntersectionPoint { kind: PointKind::Touch, claim, position, a_index: 0, b_index: 0, on_a, on_b };
        found.points.push(touch.into());
    }
    Some(found.into())
}

/// Holds the values of `v`, up to whole turns, at which the profile is on the axis, or else nearest to it.
fn crossings(lathe: Lathe) -> Vec<Interval> {
    let ratio = -lathe.base / lathe.rate;
    match lathe.round {
        false => vec![if lathe.rate.contains(0.0) { Interval::ENTIRE } else { ratio }],
        true if lathe.base >= lathe.rate.hi() => vec![Interval::PI],
        true => vec![-ratio.acos(), ratio.acos()],
    }
}
