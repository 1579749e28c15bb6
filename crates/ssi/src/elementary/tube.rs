//! A ball that fills the tube of a torus (*Ball in a tube*).

use certisect_geometry::Settings;
use certisect_interval::Interval;

use super::body::Body;
use super::carrier::{Branch, Carrier};
use super::contact::{BROADEST, widest_gap};
use super::vector::{combine, hypot, is_positive, length, sub};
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
