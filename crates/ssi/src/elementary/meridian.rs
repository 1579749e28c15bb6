//! A plane through the axis of a cone or a torus (*Meridians*).

use certisect_geometry::Settings;
use certisect_interval::Interval;

use super::body::{Body, Lathe};
use super::carrier::{Branch, Carrier, SKEW};
use super::contact::widest_gap;
use super::symmetry::ALIGNED;
use super::vector::{Vector, add, combine, dot, hypot, is_positive, scale};
use certisect_interval::counted::{below, up};

/// The two profiles in which the plane cuts the other surface, if that keeps clear of its axis.
pub(super) fn branches(bodies: &[Body; 2], gap: f64) -> Option<Vec<Branch>> {
    let (plane, body, lathe) = match [0, 1].map(|side| bodies[side].lathe) {
        [None, Some(lathe)] => (&bodies[0], &bodies[1], lathe),
        [Some(lathe), None] => (&bodies[1], &bodies[0], lathe),
        _ => return None,
    };
    let normal = body.axes.direction_to_local(plane.axes.directions[2]);
    if !below(normal[2].mag(), ALIGNED) {
        return None;
    }
    let [_, [lo, hi]] = body.surface.domain()?;
    let middle = 0.5 * (lo + hi);
    // A ruling goes on past the domain, so that it can be seen to leave, but stops short of the apex.
    let spare = (0.0618 * (hi - lo)).min(0.5 * body.swept[0].lo() / lathe.rate.mag());
    let half_length = (0.5 * (hi - lo) + spare) * lathe.pace().mid();
    let (distance, height) = if lathe.round {
        (Interval::point(lathe.base).inflate(lathe.rate.mag()), Interval::ZERO.inflate(lathe.rate.mag()))
    } else {
        let v = Interval::ZERO.inflate(half_length) / lathe.pace() + middle;
        let holds_domain =
            is_positive(Interval::point(half_length) / lathe.pace() - (Interval::new(lo, hi) - middle).abs() - gap);
        holds_domain.then(|| lathe.profile(v).into())?
    };
    let flat = hypot(normal[0], normal[1]);
    let miss = (dot(normal, body.axes.to_local(plane.axes.origin)) - normal[2] * height).abs() / flat;
    let (error, fuzz) = (up(2.0 * miss.mag()), up(2.0 * miss.mag() + 4.0 * gap));
    let radius = distance.lo();
    if !(is_positive(distance) && below(error / radius + normal[2].mag(), 0.1 * SKEW) && below(fuzz, 0.5 * radius)) {
        return None;
    }
    let [x, y, z] = body.axes.directions;
    let branch = |side: f64| {
        let outward = combine(x, normal[1] / flat * -side, y, normal[0] / flat * side);
        let carrier = if lathe.round {
            let centre = add(body.axes.origin, scale(outward, Interval::point(lathe.base)));
            Carrier::circle(centre, [outward, z], lathe.rate.mid())
        } else {
            ruling(body, &lathe, outward, middle, half_length)
        };
        Branch { carrier, error, fuzz, gap: None }
    };
    Some(vec![branch(-1.0), branch(1.0)])
}

/// The two rulings in which a plane through the axis cuts a cone that ends at its apex, as contacts.
pub(super) fn through_apex([a, b]: &[Body; 2], settings: &Settings) -> Option<[Branch; 2]> {
    let (plane, cone) = if a.lathe.is_none() { (a, b) } else { (b, a) };
    let lathe = cone.lathe.filter(|lathe| plane.lathe.is_none() && !lathe.round && cone.surface.is_full_turn(0))?;
    let (normal, [_, [lo, hi]]) = (cone.axes.direction_to_local(plane.axes.directions[2]), cone.surface.domain()?);
    let (middle, heights) = (lo.midpoint(hi), Interval::new(lo, hi).inflate(0.0618 * (hi - lo)));
    let flat = hypot(normal[0], normal[1]);
    let gap = ((dot(normal, cone.axes.to_local(plane.axes.origin)) - normal[2] * heights) / flat).mag();
    let error = up(2.0 * gap + cone.overshoot());
    let is_pointed = below(cone.swept[0].lo(), settings.gap()) && below(normal[2].mag(), ALIGNED);
    (is_pointed && below(error, 2.0 * widest_gap(settings))).then_some(())?;
    Some([-1.0, 1.0].map(|side| {
        let outward = combine(
            cone.axes.directions[0],
            normal[1] / flat * -side,
            cone.axes.directions[1],
            normal[0] / flat * side,
        );
        let carrier = ruling(cone, &lathe, outward, middle, 0.55 * (hi - lo) * lathe.pace().mid());
        Branch { carrier, error, fuzz: up(error + 4.0 * settings.gap()), gap: Some(gap) }
    }))
}

/// The line of a cone in a direction from its axis, about the height `middle`.
fn ruling(cone: &Body, lathe: &Lathe, outward: Vector, middle: f64, half_length: f64) -> Carrier {
    let ([distance, height], z) = (lathe.profile(Interval::point(middle)), cone.axes.directions[2]);
    let direction = combine(outward, lathe.rate / lathe.pace(), z, lathe.pace().recip());
    Carrier::line(add(cone.axes.origin, combine(outward, distance, z, height)), direction, half_length)
}
