//! Turns the polynomial segments of a finished result into the lines and circles that they follow (*Recognition*).

use std::f64::consts::TAU;

use certisect_geometry::known::KnownKind;
use certisect_geometry::{
    Elementary, ElementaryKind, Frame, Guarantee, Intersection, NurbsCurve, Segment, Settings, Surface,
};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_space::vector as rounded;

use super::body::Body;
use super::carrier::Carrier;
use super::draw::Pen;
use super::template::Style;
use super::trace::Trace;
use super::vector::{Axes, Vector, error, exact, hypot, is_positive, middle, sub};
use crate::proof::bezier::{Bezier, Chebyshev, DEGREE};
use certisect_interval::counted::{V4, below, up, worst};

/// Gives each segment of two elementary surfaces that is a line or a circle its exact spline and its form.
///
/// `surface(side, index)` is the surface that an `a_index` (side 0) or a `b_index` names. A circle is rational and cannot
/// be joined or clipped any more, so this is the last step. A segment stays as it is if its bound would pass the tolerance.
pub fn name_forms<'a>(
    mut found: Intersection,
    surface: impl Fn(usize, usize) -> Option<&'a Surface>,
    settings: &Settings,
) -> Intersection {
    let tolerance = found.tolerance();
    for curve in found.all_curves_mut() {
        let known = curve.claim.error_bound().get();
        let limit =
            if curve.claim.guarantee() == Guarantee::Proved || known <= tolerance { tolerance } else { 1.25 * known };
        for segment in curve.segments.iter_mut().filter(|segment| segment.form().is_none()) {
            let pair = [surface(0, segment.a_index()), surface(1, segment.b_index())];
            let [Some(Surface::Elementary(a)), Some(Surface::Elementary(b))] = pair else { continue };
            if settings.interrupted().is_none()
                && let Some((exact, bound)) = redraw(segment, [a, b], known, settings)
                && bound <= limit
            {
                (*segment, curve.claim) = (exact, curve.claim.raised_to(Bound::counted(bound), tolerance));
            }
        }
    }
    found
}

/// A range of a carrier, and the points in which its spline is to end.
struct Match {
    carrier: Carrier,
    range: [f64; 2],
    ends: [[f64; 3]; 2],
    /// The range and the old spline are within this of each other.
    distance: f64,
}

/// The exact segment, and its error bound if that of the old one is `known`.
fn redraw(segment: &Segment, pair: [&Elementary; 2], known: f64, settings: &Settings) -> Option<(Segment, f64)> {
    let curve = segment.curve();
    let is_bezier =
        curve.knots()[1..curve.knots().len() - 1].chunks(curve.degree()).all(|run| run[0] == run[run.len() - 1]);
    let is_clamped = [curve.knots()[0], curve.knots()[curve.knots().len() - 1]] == curve.domain();
    if curve.weights().is_some() || !is_clamped || !is_bezier {
        return None;
    }
    let bodies = pair.map(Body::new);
    let is_ruled = |body: &Body| body.lathe.is_none_or(|lathe| !lathe.round);
    let slack = 1e-3 * settings.tolerance() + 4.0 * settings.gap();
    let circles = if curve.degree() == DEGREE { circles(segment, pair) } else { Vec::new() };
    let mut on_both = circles.iter().filter(|circle| bodies.iter().all(|body| circle.lies_on(body, slack)));
    let Match { carrier, range, ends, distance } = on_both
        .find_map(|circle| circle.follow(curve, settings.tolerance() + known))
        .or_else(|| bodies.iter().all(is_ruled).then(|| chord(curve, settings.tolerance()))?)?;
    let (style, near) = (Style::Exact, 0.5 * (range[0] + range[1]));
    let goal = style.goal(settings.tolerance());
    let [Some(on_a), Some(on_b)] = bodies.each_ref().map(|body| Trace::new(body, &carrier, near, goal)) else {
        return None;
    };
    let pen = Pen { carrier: &carrier, traces: [on_a, on_b], style, goal };
    let drawn = pen.draw(range, ends, [segment.a_index(), segment.b_index()])?;
    Some((drawn.segment, up(drawn.in_model + worst(drawn.on_surfaces, known + distance))))
}

fn ends_of(curve: &NurbsCurve) -> [[f64; 3]; 2] {
    [curve.control_points()[0], curve.control_points()[curve.control_points().len() - 1]]
}

/// The line between the ends of a spline, if that is within `limit` of it.
fn chord(curve: &NurbsCurve, limit: f64) -> Option<Match> {
    let ends @ [start, end] = ends_of(curve);
    let (centre, half) = (rounded::scale(rounded::add(start, end), 0.5), 0.5 * rounded::distance(start, end));
    let axes = Axes::new(&Frame::new(centre, rounded::unit(rounded::sub(end, start))).ok()?);
    let stray = |&point: &[f64; 3]| {
        let [x, y, z] = axes.to_local(exact(point));
        up(hypot(x, y).mag() + (z.abs() - half).max(Interval::ZERO).mag())
    };
    let carrier = Carrier::line(axes.origin, axes.directions[2], half);
    let short = [0, 1].map(|k| error(sub(carrier.locus.at([-half, half][k]), exact(ends[k]))));
    let distance = up(curve.control_points().iter().map(stray).fold(0.0, worst) + worst(short[0], short[1]));
    below(distance, limit).then_some(Match { carrier, range: [-half, half], ends, distance })
}

/// A guess.
struct Circle {
    centre: [f64; 3],
    axis: [f64; 3],
    radius: f64,
}

/// The circles through the middle of a segment that the two surfaces could share.
fn circles(segment: &Segment, pair: [&Elementary; 2]) -> Vec<Circle> {
    let mut circles = Vec::new();
    let guesses = [segment.on_a(), segment.on_b()].into_iter().enumerate().filter_map(|(side, on)| {
        let (on, breaks) = (on?, on?.breaks());
        // Where two spans meet, the parameters are those of a solution. Within a span they are only near one.
        let [u, v, _] =
            on.point_at(if breaks.len() > 2 { breaks[breaks.len() / 2] } else { 0.5 * (breaks[0] + breaks[1]) });
        let nearer = (breaks.len() == 2).then(|| towards(pair[1 - side], pair[side], [u, v])).flatten();
        Some([[u, v]].into_iter().chain(nearer).map(move |at| (pair[side], at)))
    });
    for (surface, [u, v]) in guesses.flatten() {
        let frame = surface.frame();
        let mut add = |centre: [f64; 3], [a, b, c]: [f64; 3], radius: f64| {
            let [x, y, z] = frame.axes();
            let axis = std::array::from_fn(|k| a * x[k] + b * y[k] + c * z[k]);
            circles.push(Circle { centre: frame.to_model(centre), axis, radius: radius.abs() });
        };
        let upward = [0.0, 0.0, 1.0];
        match surface.known() {
            KnownKind::Plane | KnownKind::Sphere { .. } => {}
            KnownKind::Cylinder { radius } => add([0.0, 0.0, v], upward, radius),
            KnownKind::Cone { radius, half_angle } => add([0.0, 0.0, v], upward, radius + v * half_angle.tan()),
            KnownKind::Torus { major_radius: major, minor_radius: minor } => {
                add([0.0, 0.0, minor * v.sin()], upward, major + minor * v.cos());
                add([major * u.cos(), major * u.sin(), 0.0], [-u.sin(), u.cos(), 0.0], minor);
                // The two circles of Villarceau.
                for rise in [-1.0, 1.0].map(|sign| sign * (major * major - minor * minor).sqrt()) {
                    let (sin, cos) = (u - (rise * v.sin()).atan2(minor + major * v.cos())).sin_cos();
                    add([minor * cos, minor * sin, 0.0], [minor * sin, -minor * cos, rise], major);
                }
            }
        }
    }
    circles.extend(on_sphere(pair[0], pair[1]).or_else(|| on_sphere(pair[1], pair[0])));
    circles
}

/// One step of Newton's method from a point of `surface` towards `other`, unless they are about tangent there.
fn towards(other: &Elementary, surface: &Elementary, [u, v]: [f64; 2]) -> Option<[f64; 2]> {
    /// Large enough for the differences to be above rounding, and beyond any step that a good fit needs.
    const STEP: f64 = 1e-4;
    let body = Body::new(other);
    let height = |u, v| body.signed_distance(exact(other.frame().to_local(surface.point_at([u, v])))).mid();
    let here = height(u, v);
    let [by_u, by_v] = [height(u + STEP, v), height(u, v + STEP)].map(|there| (there - here) / STEP);
    let [du, dv] = [by_u, by_v].map(|slope| slope * here / (by_u * by_u + by_v * by_v));
    below(du.hypot(dv), STEP).then_some([u - du, v - dv])
}

/// Where a plane or a sphere cuts a sphere.
fn on_sphere(sphere: &Elementary, other: &Elementary) -> Option<Circle> {
    let ElementaryKind::Sphere { radius } = sphere.kind() else { return None };
    let (origin, normal) = (sphere.frame().origin(), other.frame().axes()[2]);
    let lever = rounded::sub(other.frame().origin(), origin);
    let (axis, height) = match other.kind() {
        ElementaryKind::Plane => (normal, rounded::dot(lever, normal)),
        ElementaryKind::Sphere { radius: far } => {
            let apart = rounded::norm(lever);
            (rounded::unit(lever), 0.5 * ((apart - far) * (apart + far) + radius * radius) / apart)
        }
        _ => return None,
    };
    let centre = rounded::add(origin, rounded::scale(axis, height));
    Some(Circle { centre, axis, radius: ((radius - height) * (radius + height)).sqrt() })
}

impl Circle {
    /// Whether the whole circle seems to be on the surface. It keeps a short piece of another curve from being called
    /// a circle, and no bound rests on it.
    fn lies_on(&self, body: &Body, slack: f64) -> bool {
        const SAMPLES: u32 = 5;
        let Ok(frame) = Frame::new(self.centre, self.axis) else { return false };
        self.radius > 0.0
            && (0..SAMPLES).all(|index| {
                let (sin, cos) = (TAU * f64::from(index) / f64::from(SAMPLES)).sin_cos();
                let local = body.surface.frame().to_local(frame.to_model([self.radius * cos, self.radius * sin, 0.0]));
                // Beyond its apex, a cone is the mirror image of the zero set.
                let nappe = body.lathe.filter(|lathe| !lathe.round && lathe.base + lathe.rate.mid() * local[2] < 0.0);
                let height = nappe.map_or(local[2], |lathe| -2.0 * lathe.base / lathe.rate.mid() - local[2]);
                body.signed_distance(exact([local[0], local[1], height])).mag() <= slack
            })
    }

    /// The arc that Bézier spans of the common degree follow, if they are within `limit` of it.
    fn follow(&self, curve: &NurbsCurve, limit: f64) -> Option<Match> {
        let (old_ends, controls, radius) = (ends_of(curve), curve.control_points(), self.radius);
        let outward = |point: [f64; 3]| rounded::unit(rounded::sub(point, self.centre));
        let sense = |leg: &[[f64; 3]]| rounded::dot(rounded::cross(outward(leg[0]), outward(leg[1])), self.axis);
        let axis = rounded::scale(self.axis, controls.windows(2).map(sense).sum::<f64>().signum());
        let axes = Axes::new(&Frame::with_x_axis(self.centre, axis, outward(old_ends[0])).ok()?);
        let local: Vec<Vector> = controls.iter().map(|&point| axes.to_local(exact(point))).collect();
        let start = local[0][1].atan2(local[0][0]);
        let (mut angle, mut angles, mut stray) = (start, start, 0.0);
        for span in local.windows(DEGREE + 1).step_by(DEGREE) {
            stray = worst(stray, distance_to_circle(span, radius));
            let [x, y, _] = span[0];
            let (mut turn, mut turns) = (Interval::ZERO, Interval::ZERO);
            for &[a, b, _] in &span[1..] {
                turn = (x * b - y * a).atan2(x * a + y * b);
                turns = turns.hull(turn);
            }
            // The control points are in a convex wedge, and the span with them.
            let off_axis = span.iter().all(|&[x, y, _]| is_positive(hypot(x, y)));
            if !(off_axis && below(turns.width(), 3.0) && below(stray, limit)) {
                return None;
            }
            (angles, angle) = (angles.hull(angle + turns), angle + turn);
        }
        let range = [start.mid(), angle.mid()];
        let beyond = worst(range[0] - angles.lo(), angles.hi() - range[1]) + worst(start.rad(), angle.rad());
        let carrier = Carrier::circle(axes.origin, [axes.directions[0], axes.directions[1]], radius);
        // An end that is on the circle to rounding stays, and with it the exact joint with the next segment.
        let ends = [0, 1].map(|end| {
            let new = middle(carrier.locus.at(range[end]));
            let rounding = 1e-14 * (radius + rounded::norm(new));
            if rounded::distance(new, old_ends[end]) <= rounding { old_ends[end] } else { new }
        });
        Some(Match { carrier, range, ends, distance: up(stray + radius * beyond) })
    }
}

/// Bounds the distance of a Bézier span from the circle about the z axis in the plane z = 0.
fn distance_to_circle(span: &[Vector], radius: f64) -> f64 {
    let slack = span.iter().map(|&point| error(sub(point, exact(middle(point))))).fold(0.0, worst);
    let height = span.iter().map(|point| point[2].mag()).fold(0.0, worst);
    let powers = Bezier(std::array::from_fn(|index| V4::spatial(middle(span[index])))).powers();
    let [x, y] = [0, 1].map(|k| powers.series(k).shifted(powers.centre[k]).scaled(radius.recip()));
    let excess = Chebyshev::new(&[x.times(&x).plus(&y.times(&y)).shifted(-1.0)], None).bound()[0];
    // From ρ² - 1 = (ρ - 1)(ρ + 1), with one rounding of the reciprocal.
    let outward = if below(excess, 1.0) { excess / (2.0 - excess) + f64::EPSILON } else { f64::NAN };
    up(radius * outward + height + slack)
}
