//! A ball that fills the tube of a torus (*Ball in a tube*), and a cylinder that a ball or another rests on (*Rods*).

use certisect_geometry::Settings;
use certisect_interval::Interval;

use super::body::Body;
use super::carrier::{Branch, Carrier};
use super::contact::{BROADEST, widest_gap};
use super::vector::{Vector, ZERO, add, combine, cross, dot, hypot, is_positive, length, scale, sub};
use certisect_interval::counted::{below, up};

/// The contact along the meridian about the ball's centre.
pub(super) fn branch([a, b]: &[Body; 2], settings: &Settings) -> Option<Branch> {
    let (ball, torus) = if a.is_sphere() { (a, b) } else { (b, a) };
    let radius = ball.lathe.filter(|_| ball.is_sphere())?.rate;
    let tube = torus.lathe.filter(|lathe| lathe.round && is_positive(lathe.base - lathe.rate))?;
    let centre = torus.axes.to_local(ball.axes.origin);
    let [x, y] = [0, 1].map(|k| Interval::point(centre[k].mid()));
    let [cos, sin] = is_positive(hypot(x, y)).then(|| [x, y].map(|own| own / hypot(x, y)))?;
    let core = [cos * tube.base, sin * tube.base, Interval::ZERO];
    let gap = up(length(sub(centre, core)).mag() + (radius - tube.rate).mag());
    let spread = |apart: f64| ((tube.rate * 2.0 + apart) * apart * (tube.rate + tube.base) / tube.base).sqrt().mag();
    let (error, fuzz) = (spread(gap), up(spread(up(gap + settings.gap())) + settings.gap()));
    let [x, y, z] = torus.axes.directions;
    let carrier = Carrier::circle(torus.axes.to_model(core), [combine(x, cos, y, sin), z], tube.rate.mid());
    let is_contact = below(gap, widest_gap(settings)) && below(fuzz, BROADEST * carrier.size);
    is_contact.then_some(Branch { carrier, error, fuzz, gap: Some(gap) })
}

/// Nothing, or one touch, for a cylinder and a ball off its axis or a cylinder askew to it.
pub(super) fn touches([a, b]: &[Body; 2], settings: &Settings) -> Option<Vec<Branch>> {
    let (rod, other) = if a.is_sphere() { (b, a) } else { (a, b) };
    let (radius, lathe) = (Interval::point(rod.cylinder_radius()?), other.lathe?);
    let lever = sub(other.axes.origin, rod.axes.origin);
    let (own, axis) = (rod.axes.directions[2], other.axes.directions[2]);
    if other.is_sphere() {
        let [x, y, z] = rod.axes.direction_to_local(lever);
        let (out, ball) = (hypot(x, y), lathe.rate);
        let height = (out - radius).abs();
        let spread = |extra: f64| {
            let room = ((ball + extra).sqr() - (height - extra).max(Interval::ZERO).sqr()).max(Interval::ZERO);
            (room * ((radius + extra) / out).max(Interval::ONE)).sqrt() + 2.0 * extra
        };
        let place = is_positive(out).then(|| rod.axes.to_model([x / out * radius, y / out * radius, z]))?;
        return touch(place, height - ball, ball.min(radius), spread, settings);
    }
    let (other_radius, across) = (Interval::point(other.cylinder_radius()?), cross(own, axis));
    let sine = length(across);
    let height = is_positive(sine).then(|| dot(lever, across) / sine)?;
    let clearance = height.abs() - radius - other_radius;
    let spread = |extra: f64| {
        let depth = (-clearance + 2.0 * extra).max(Interval::ZERO);
        let [first, second] = [radius, other_radius].map(|radius| ((radius + extra) * depth * 2.0).sqrt());
        (first + second) / sine + depth + 2.0 * extra
    };
    let foot = add(rod.axes.origin, scale(own, dot(cross(lever, axis), across) / sine.sqr()));
    let place = add(foot, scale(across, radius * height.mid().signum() / sine));
    touch(place, clearance, radius.min(other_radius), spread, settings)
}

/// What is within `extra` of both surfaces is within `spread(extra)` of `place`, less `extra`.
fn touch(
    place: Vector,
    clearance: Interval,
    radius: Interval,
    spread: impl Fn(f64) -> Interval,
    settings: &Settings,
) -> Option<Vec<Branch>> {
    if is_positive(clearance - settings.gap()) {
        return Some(Vec::new());
    }
    let (gap, [error, fuzz]) = (clearance.mag(), [0.0, settings.gap()].map(|extra| spread(extra).mag()));
    let branch = Branch { carrier: Carrier::circle(place, [ZERO; 2], 0.0), error, fuzz, gap: Some(gap) };
    (below(gap, widest_gap(settings)) && below(fuzz, BROADEST * radius.lo())).then(|| vec![branch])
}
