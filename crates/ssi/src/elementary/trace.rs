//! How a carrier runs in the parameters of one surface (*Traces*).

use certisect_interval::Interval;

use super::body::{Body, Lathe, turns_towards};
use super::carrier::{Carrier, Locus, SKEW};
use super::vector::{ZERO, combine, exact, middle, scale};
use certisect_interval::counted::{below, up};

/// The parameters `base`, plus `rate τ` in one of them: a parallel, a meridian or a ruling.
#[derive(Clone, Copy, Debug)]
pub(super) struct Isoline {
    pub base: [f64; 2],
    pub axis: usize,
    /// Plus or minus one for a circle.
    pub rate: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Course {
    /// On a plane the parameters are the first two coordinates.
    Flat,
    Isoline(Isoline),
    /// An ellipse on a cylinder has the angles of this parallel, and its own heights.
    Slanted(Isoline),
    /// A circle that is askew on a sphere or a torus has to be fitted.
    Askew(Lathe),
}

#[derive(Debug)]
pub(super) struct Trace<'a> {
    pub body: &'a Body<'a>,
    /// The carrier in the surface's frame.
    pub local: Locus,
    pub course: Course,
    /// Unless the course is askew, the surface at its parameters is within this of the carrier at the same `τ`.
    pub deviation: f64,
}

impl<'a> Trace<'a> {
    /// The trace that holds about `τ = near`. That matters only for a carrier that passes through the axis.
    pub fn new(body: &'a Body<'a>, carrier: &Carrier, near: f64, goal: f64) -> Option<Self> {
        Self::within(body, carrier, near, (0.5 * goal).min(0.1 * SKEW * carrier.size))
    }

    /// The same, where an isoline may deviate by `leeway`.
    pub fn within(body: &'a Body<'a>, carrier: &Carrier, near: f64, leeway: f64) -> Option<Self> {
        let local = carrier.locus.seen_from(&body.axes);
        let Some(lathe) = body.lathe else {
            let [centre, x, y] = [local.centre, local.x, local.y].map(|[x, y, _]| [x, y, Interval::ZERO]);
            let deviation = carrier.deviation(&local, &Locus { centre, x, y, ..local });
            return Some(Self { body, local, course: Course::Flat, deviation });
        };
        let follow = |locus: &Locus, course: fn(Isoline) -> Course| {
            let isoline = Isoline::guess(&lathe, locus, carrier.size, near)?;
            let deviation = carrier.deviation(locus, &isoline.locus(&lathe));
            below(deviation, leeway).then(|| Self { body, local, course: course(isoline), deviation })
        };
        let slanted = || {
            let [x, y] = [local.x, local.y].map(|[x, y, _]| [x, y, Interval::ZERO]);
            (local.round && body.cylinder_radius().is_some())
                .then(|| follow(&Locus { x, y, ..local }, Course::Slanted))?
        };
        match follow(&local, Course::Isoline).or_else(slanted) {
            Some(trace) => Some(trace),
            None => (lathe.round && local.round).then_some(Self {
                body,
                local,
                course: Course::Askew(lathe),
                deviation: 0.0,
            }),
        }
    }

    /// If a parameter stays on a wall to within `reach` in model space, bounds the carrier's distance from that wall.
    pub fn along_wall(&self, axis: usize, carrier: &Carrier, reach: f64) -> Option<f64> {
        let surface = self.body.surface;
        let value = match self.course {
            Course::Flat => {
                let lever = if carrier.locus.round { 1.0 } else { carrier.size };
                self.local.centre[axis].inflate(up(lever * self.local.x[axis].mag() + self.local.y[axis].mag()))
            }
            // A meridian of a sphere is another isoline after each pole.
            Course::Isoline(isoline) if isoline.axis != axis && (self.is_parallel() || !self.body.is_sphere()) => {
                Interval::point(isoline.base[axis])
            }
            _ => return None,
        };
        let from = |wall: f64| {
            let turns = if surface.is_periodic(axis) { turns_towards(value.mid(), wall) } else { 0.0 };
            up((value + Interval::TAU * turns - wall).mag() * self.body.speeds()[axis])
        };
        let walls = surface.domain().filter(|_| !surface.is_full_turn(axis))?[axis];
        walls
            .into_iter()
            .map(from)
            .find(|&distance| below(distance, reach))
            .map(|distance| up(distance + self.deviation))
    }

    pub fn is_parallel(&self) -> bool {
        matches!(self.course, Course::Isoline(Isoline { axis: 0, .. }))
    }
}

impl Isoline {
    fn guess(lathe: &Lathe, local: &Locus, size: f64, near: f64) -> Option<Self> {
        let (x, y) = (middle(local.x), middle(local.y));
        let [mut base, _] = lathe.invert(middle(local.at(near)), [0.0; 3]);
        let (axis, rate) = match (local.round, lathe.round) {
            (false, false) => (1, x[2]),
            (true, _) if x[2].abs() + y[2].abs() < 0.5 * size => (0, (x[0] * y[1] - x[1] * y[0]).signum()),
            (true, true) => {
                let (sin, cos) = base[0].sin_cos();
                (1, ((x[0] * cos + x[1] * sin) * y[2] - x[2] * (y[0] * cos + y[1] * sin)).signum())
            }
            _ => return None,
        };
        base[axis] -= rate * near;
        (base[0] + base[1]).is_finite().then_some(Self { base, axis, rate })
    }

    /// The surface at these parameters, exactly, in its own frame.
    fn locus(&self, lathe: &Lathe) -> Locus {
        let ([u, v], rate) = (self.base.map(Interval::point), Interval::point(self.rate));
        let ((sin, cos), [distance, height]) = (u.sin_cos(), lathe.profile(v));
        let (outward, upward) = ([cos, sin, Interval::ZERO], exact([0.0, 0.0, 1.0]));
        let (centre, x, y) = if self.axis == 0 {
            (scale(upward, height), scale(outward, distance), scale([-sin, cos, Interval::ZERO], distance * rate))
        } else if lathe.round {
            let out = distance - lathe.base;
            let y = combine(outward, -height * rate, upward, out * rate);
            (scale(outward, Interval::point(lathe.base)), combine(outward, out, upward, height), y)
        } else {
            (combine(outward, distance, upward, height), combine(outward, lathe.rate * rate, upward, rate), ZERO)
        };
        Locus { round: self.axis == 0 || lathe.round, centre, x, y }
    }

    /// The distances from the axis along a carrier of this size.
    pub fn distances(&self, lathe: &Lathe, size: f64) -> Interval {
        let swing = if self.axis == 0 {
            Interval::ZERO
        } else if lathe.round {
            Interval::TAU
        } else {
            Interval::point(size) * self.rate
        };
        lathe.profile(Interval::point(self.base[1]).inflate(swing.mag()))[0]
    }
}
