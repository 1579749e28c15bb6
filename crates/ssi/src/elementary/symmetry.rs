//! Pairs that one rotation or translation maps to themselves, but for a misalignment that is paid for (*Symmetry*).

use certisect_geometry::{Elementary, ElementaryKind, Frame, Settings};
use certisect_interval::Interval;
use certisect_space::vector as rounded;

use super::body::Body;
use super::carrier::{Branch, Carrier, SKEW};
use super::contact::{BROADEST, widest_gap};
use super::profile::{Point, Profile, cross};
use super::vector::{Axes, add, combine, dot, exact, hypot, is_positive, length, scale, sub};
use certisect_interval::counted::{below, up};

/// Directions whose sine is smaller are tried as parallel. The error bound decides whether they are near enough.
pub(super) const ALIGNED: f64 = 1e-9;

/// How much further than the shapes reach the proofs extend. It is not a round number, so no wall is likely to be there.
const BEYOND: f64 = 1.618;

/// Profiles that stay within the gap for more than this many gaps about an apex are all but tangent there.
const SHARPEST: f64 = 256.0;

/// A guess: a frame about whose z the pair turns, or along whose z it slides.
#[derive(Debug)]
pub(super) struct Symmetry {
    pub turns: bool,
    origin: [f64; 3],
    directions: Directions,
}

#[derive(Debug)]
enum Directions {
    OfSurface(usize),
    New(Frame),
}

/// A surface in the plane of the symmetry.
struct Section {
    profile: Profile,
    /// Bounds the difference between the signed distances of the surface and of the profile.
    shift: f64,
    /// Bounds how far the motion that aligns the surface moves a unit vector.
    tilt: f64,
}

impl Symmetry {
    /// A misalignment of about `gap` is let through, since a contact can pay for that.
    pub fn guess(pair: [&Elementary; 2], gap: f64) -> Option<Self> {
        use ElementaryKind::{Cone, Cylinder, Plane, Sphere, Torus};
        // The surface that says more about the axis comes first.
        let rank = |surface: &Elementary| match surface.kind() {
            Plane => 2 + usize::from(surface.domain().is_none()),
            Sphere { .. } => 1,
            _ => 0,
        };
        let first = usize::from(rank(pair[1]) < rank(pair[0]));
        let (a, b) = (pair[first], pair[1 - first]);
        let (origin, [_, _, axis], [_, _, other]) = (a.frame().origin(), a.frame().axes(), b.frame().axes());
        let (lever, across) = (rounded::sub(b.frame().origin(), origin), rounded::cross(axis, other));
        let radius = match a.kind() {
            Cylinder { radius } | Sphere { radius } | Cone { radius, .. } | Torus { major_radius: radius, .. } => {
                radius
            }
            _ => 0.0,
        };
        let aligned = if radius > gap { ALIGNED.max(gap / radius) } else { ALIGNED };
        let parallel = rounded::norm(across) <= aligned;
        let on_axis = || {
            let scale = radius + rounded::norm(lever) + 1e-5 * rounded::norm(origin);
            rounded::norm(rounded::cross(axis, lever)) <= gap.max(ALIGNED * scale)
        };
        let own = Directions::OfSurface(first);
        let about = |axis: [f64; 3]| Frame::new(origin, rounded::unit(axis)).ok().map(Directions::New);
        let (turns, directions) = match (a.kind(), b.kind()) {
            (Plane, _) if parallel => (true, own),
            (Plane, _) => (false, about(across)?),
            (Sphere { .. }, Plane) => (true, Directions::OfSurface(1 - first)),
            (Sphere { .. }, _) if lever == [0.0; 3] => (true, own),
            (Sphere { .. }, _) => (true, about(lever)?),
            (_, Plane) if parallel => (true, own),
            (Cylinder { .. }, Plane) if rounded::dot(axis, other).abs() <= aligned => (false, own),
            (Cylinder { .. }, Cylinder { .. }) if parallel => (false, own),
            (_, Plane) => return None,
            (_, Sphere { .. }) if on_axis() => (true, own),
            _ if parallel && on_axis() => (true, own),
            _ => return None,
        };
        Some(Self { turns, origin, directions })
    }

    /// Every branch that can have a point in both domains.
    pub fn branches(&self, bodies: &[Body; 2], settings: &Settings) -> Option<Vec<Branch>> {
        let directions = match &self.directions {
            Directions::OfSurface(side) => bodies[*side].axes.directions,
            Directions::New(frame) => frame.enclosed_axes(),
        };
        let mut axes = Axes { origin: exact(self.origin), directions };
        let reach = if bodies.iter().all(|body| body.surface.domain().is_none()) {
            let bounds = settings.bounds()?;
            axes.origin = exact(bounds.center());
            length(sub(bounds.intervals(), axes.origin)).mag()
        } else {
            let [a, b] = bodies.each_ref().map(|body| length(sub(body.axes.origin, axes.origin)).mag() + body.reach());
            a.min(b)
        };
        let (gap, reach) = (settings.gap(), up(reach + 2.0 * settings.gap()));
        // Twice as far, since a line may be that far from the origin and then run that far.
        let mut sections = bodies.each_ref().map(|body| self.section(body, &axes, 2.0 * BEYOND * reach));
        // The smaller circle first, since the width of a crossing's box grows with its radius.
        sections.sort_by(|a, b| a.profile.least_radius().total_cmp(&b.profile.least_radius()));
        let crossings = |extra: f64| {
            let [a, b] = sections.each_ref().map(|section| section.profile.thickened(up(section.shift + extra)));
            a.crossings(&b, reach)
        };
        let overshoot = bodies[0].overshoot().max(bodies[1].overshoot());
        let Some(near) = crossings(gap) else {
            return self.tangency(&sections, &axes, BEYOND * reach, overshoot, settings).map(|branch| vec![branch]);
        };
        if near.is_empty() {
            return Some(Vec::new());
        }
        let on = crossings(0.0).filter(|on| on.len() == near.len())?;
        let mut branches = Vec::new();
        for (on, near) in on.into_iter().zip(near) {
            let distance = hypot(near[0], near[1]);
            if is_positive(distance - reach) || (self.turns && is_positive(-near[0])) {
                continue;
            }
            // An apex on the other surface.
            if self.turns && !is_positive(near[0] - overshoot) && below(distance.mag(), BEYOND * reach) {
                let at = [0.0, on[1].mid()];
                let (error, fuzz) = (stray(on, at), up(stray(near, at) + gap));
                branches.push(Branch { carrier: self.carrier(&axes, at, 0.0), error, fuzz, gap: Some(gap) });
                below(fuzz, SHARPEST * widest_gap(settings)).then_some(())?;
                continue;
            }
            let clear = below(distance.mag(), BEYOND * reach) && (!self.turns || is_positive(near[0] - overshoot));
            if !(clear && self.is_transversal(&sections, on)) {
                return None;
            }
            branches.push(self.branch(&axes, [on, near], BEYOND * reach, gap));
        }
        Some(branches)
    }

    /// The section that is valid within `reach` of the origin of `axes`. In a rotation its coordinates are the
    /// distance from the axis and the height, and in a translation they are x and y.
    fn section(&self, body: &Body, axes: &Axes, reach: f64) -> Section {
        let (origin, axis) = (axes.to_local(body.axes.origin), axes.direction_to_local(body.axes.directions[2]));
        let sign = axis[2].mid().signum();
        let tilt = length(sub(axis, exact([0.0, 0.0, sign]))).mag();
        let Some(lathe) = body.lathe else {
            let (normal, tilt) =
                if self.turns { ([0.0, sign].map(Interval::point), tilt) } else { ([axis[0], axis[1]], axis[2].mag()) };
            return Section {
                profile: Profile::Line { normal, offset: dot(axis, origin) },
                shift: up(tilt * reach),
                tilt,
            };
        };
        let tilt = if body.is_sphere() { 0.0 } else { tilt };
        let swing = up(tilt * (reach + length(origin).mag()) + body.overshoot());
        if !self.turns {
            let profile = Profile::Circle { centre: [origin[0], origin[1]], radius: Interval::point(lathe.base) };
            return Section { profile, shift: swing, tilt };
        }
        let profile = if lathe.round {
            Profile::Circle { centre: [Interval::point(lathe.base), origin[2]], radius: lathe.rate }
        } else {
            let normal = [Interval::ONE, lathe.rate * -sign].map(|x| x / lathe.pace());
            Profile::Line { normal, offset: normal[0] * lathe.base + normal[1] * origin[2] }
        };
        Section { profile, shift: up(swing + hypot(origin[0], origin[1]).mag()), tilt }
    }

    /// Whether the true normals over the box of a crossing stay so near the profiles' that the branch is unique, and
    /// its tangent within [`SKEW`] of the carrier's.
    fn is_transversal(&self, [a, b]: &[Section; 2], at: Point) -> bool {
        let [first, second] = [a, b].map(|section| section.profile.thickened(section.shift));
        let sine = cross(first.gradient(at), second.gradient(at)).mig();
        let radius = first.least_radius().min(second.least_radius());
        let radius = if self.turns { radius.min(at[0].lo()) } else { radius };
        let sway = a.tilt + b.tilt + 4.0 * (a.shift + b.shift + at[0].width() + at[1].width()) / radius;
        below(up(sway), 0.1 * SKEW * sine)
    }

    fn branch(&self, axes: &Axes, [on, near]: [Point; 2], half_length: f64, gap: f64) -> Branch {
        let at = on.map(Interval::mid);
        let carrier = self.carrier(axes, at, half_length);
        Branch { carrier, error: stray(on, at), fuzz: up(stray(near, at) + gap), gap: None }
    }

    /// The contact of two profiles that touch to within the gap, no further than `reach` from the origin (*Tangency*).
    fn tangency(
        &self,
        sections: &[Section; 2],
        axes: &Axes,
        reach: f64,
        overshoot: f64,
        settings: &Settings,
    ) -> Option<Branch> {
        let [a, b] = sections;
        let mut at = a.profile.approach(&b.profile)?.halfway.map(Interval::mid);
        let is_touch = self.turns && at[0].abs() <= settings.gap();
        if is_touch {
            at[0] = 0.0;
        }
        let spread = |extra: f64| {
            let [a, b] = sections.each_ref().map(|section| section.profile.thickened(up(section.shift + extra)));
            a.approach(&b).map(|approach| up(stray(approach.point, at) + approach.chord + extra))
        };
        let (error, fuzz, point) = (spread(0.0)?, spread(settings.gap())?, at.map(Interval::point));
        let gap = up(sections.iter().map(|section| section.profile.signed_distance(point).mag() + section.shift).sum());
        let radius = if self.turns && !is_touch { at[0] - overshoot } else { f64::INFINITY };
        let is_narrow = below(fuzz, BROADEST * radius.min(a.profile.least_radius()));
        let is_in_reach = below(up(hypot(point[0], point[1]).mag() + fuzz), reach);
        (below(gap, widest_gap(settings)) && is_narrow && is_in_reach).then(|| Branch {
            carrier: self.carrier(axes, at, reach),
            error,
            fuzz,
            gap: Some(gap),
        })
    }

    /// The orbit of a point of the plane of the symmetry.
    fn carrier(&self, axes: &Axes, at: [f64; 2], half_length: f64) -> Carrier {
        let [x, y, z] = axes.directions;
        if self.turns {
            Carrier::circle(add(axes.origin, scale(z, Interval::point(at[1]))), [x, y], at[0])
        } else {
            let centre = add(axes.origin, combine(x, Interval::point(at[0]), y, Interval::point(at[1])));
            Carrier::line(centre, z, half_length)
        }
    }
}

/// No point of the box is further from `at`.
fn stray(bounds: Point, at: [f64; 2]) -> f64 {
    hypot(bounds[0] - at[0], bounds[1] - at[1]).mag()
}
