//! The range of one parameter or coordinate, and where a branch crosses its walls (*Walls*).

use std::f64::consts::{FRAC_PI_2, PI};

use certisect_interval::Interval;
use smallvec::SmallVec;

use super::body::turns_towards;
use super::carrier::{Branch, Locus, SKEW};
use super::trace::{Course, Isoline, Trace};
use super::vector::{Vector, dot, hypot, is_positive, middle};
use certisect_interval::counted::{below, up};

/// The least sine of the angle at which a carrier may cross a wall. The branch then crosses it too, and only once.
const STEEP: f64 = 10.0 * SKEW;

/// The one `τ` at which the branch crosses a wall, and those at which it is within the fuzz of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crossing {
    pub on: Interval,
    pub near: Interval,
}

pub(super) type Crossings = SmallVec<[Crossing; 4]>;

#[derive(Debug)]
enum Measure {
    /// One coordinate of a curve.
    Coordinate(Locus, usize),
    /// The angle of a curve about the z axis.
    Longitude(Locus),
    /// An angle that is within `error` of `base + rate τ` on the branch, and within `fuzz` about it.
    Angle { base: f64, rate: f64, error: f64, fuzz: f64 },
}

#[derive(Debug)]
pub(super) struct Limit {
    measure: Measure,
    walls: [Interval; 2],
    /// The two walls are one seam, which limits nothing.
    pub is_seam: bool,
}

impl Limit {
    pub fn on_coordinate(locus: Locus, axis: usize, walls: [f64; 2]) -> Self {
        Self { measure: Measure::Coordinate(locus, axis), walls: walls.map(Interval::point), is_seam: false }
    }

    /// The limits of `u` and `v` on a surface that has them. `None` if they cannot be followed along the branch.
    pub fn of_domain(trace: &Trace, domain: [[f64; 2]; 2], branch: &Branch) -> Option<[Self; 2]> {
        let (body, local) = (trace.body, trace.local);
        let Some(lathe) = body.lathe else { return Some([0, 1].map(|k| Self::on_coordinate(local, k, domain[k]))) };
        let angular = |axis: usize, measure: Measure| Self {
            measure,
            walls: domain[axis].map(Interval::point),
            is_seam: body.surface.is_full_turn(axis),
        };
        let height = || {
            // A pole bounds nothing.
            let is_pole = |v: f64| lathe.round && v.abs() >= FRAC_PI_2;
            let wall = |v: f64| if is_pole(v) { lathe.rate * v * 2.0 } else { lathe.profile(Interval::point(v))[1] };
            Self { measure: Measure::Coordinate(local, 2), walls: domain[1].map(wall), is_seam: false }
        };
        let isoline = match trace.course {
            Course::Isoline(isoline) if isoline.axis == 0 || !body.is_sphere() => isoline,
            Course::Slanted(parallel) => parallel,
            _ => return body.is_sphere().then(|| [angular(0, Measure::Longitude(local)), height()]),
        };
        // A point within a tenth of the radius of another has an angle within twice their distance over the radius.
        let angle = |axis: usize, radius: Interval| {
            let [error, fuzz] =
                [branch.error, branch.fuzz].map(|stray| up(2.0 * (stray + trace.deviation) / radius.lo()));
            let rate = if axis == isoline.axis { isoline.rate } else { 0.0 };
            (is_positive(radius) && (branch.gap.is_some() || below(error, STEEP)) && below(fuzz, 0.2))
                .then(|| angular(axis, Measure::Angle { base: isoline.base[axis], rate, error, fuzz }))
        };
        // A contact may end in an apex, where a full turn limits nothing.
        let unlimited = || {
            Some(angular(0, Measure::Longitude(local)))
                .filter(|own| own.is_seam && branch.gap.is_some() && !local.round)
        };
        let around = angle(0, isoline.distances(&lathe, branch.carrier.size)).or_else(unlimited)?;
        Some([around, if body.surface.is_periodic(1) { angle(1, lathe.rate)? } else { height() }])
    }

    /// Every crossing of a wall, for a circle up to whole turns. `None` if the branch may graze one.
    pub fn crossings(&self, branch: &Branch) -> Option<Crossings> {
        let mut all = Crossings::new();
        for wall in self.walls {
            match self.measure {
                Measure::Coordinate(Locus { centre, x, y, .. }, k) => {
                    all.extend(zeros([centre[k] - wall, x[k], y[k]], branch)?);
                }
                Measure::Longitude(locus) => {
                    for (crossing, out) in meridian_crossings(locus, wall, branch)? {
                        is_positive(out.abs()).then(|| all.extend(is_positive(out).then_some(crossing)))?;
                    }
                }
                Measure::Angle { rate: 0.0, .. } => {}
                Measure::Angle { base, rate, error, fuzz } => {
                    let at = (wall - base) * rate;
                    all.push(Crossing { on: at.inflate(error), near: at.inflate(fuzz) });
                }
            }
        }
        Some(all)
    }

    /// Whether the branch at `τ`, and everything within the fuzz of it, is between the walls or is not.
    pub fn admits(&self, at: f64, branch: &Branch) -> Option<bool> {
        let [lo, hi] = self.walls;
        let angle = match self.measure {
            Measure::Coordinate(locus, k) => {
                let value = locus.at(at)[k].inflate(branch.fuzz);
                return decide(is_positive((value - lo).min(hi - value)), is_positive((lo - value).max(value - hi)));
            }
            Measure::Longitude(locus) => {
                let [x, y, _] = locus.at(at).map(|x| x.inflate(branch.fuzz));
                is_positive(hypot(x, y)).then_some(())?;
                if x.mid() > 0.0 { y.atan2(x) } else { (-y).atan2(-x) + Interval::PI }
            }
            Measure::Angle { base, rate, fuzz, .. } => (Interval::point(at) * rate + base).inflate(fuzz),
        };
        let between = |lo: Interval, hi: Interval| {
            let angle = angle + Interval::TAU * turns_towards(angle.mid(), (lo + hi).mid() / 2.0);
            is_positive((angle - lo).min(hi - angle))
        };
        decide(between(lo, hi), between(hi, lo + Interval::TAU))
    }
}

/// A guess of where a parameter jumps along the carrier. Drawing fails if one is missing.
pub(super) fn jumps(trace: &Trace, branch: &Branch) -> SmallVec<[f64; 4]> {
    let (surface, locus) = (trace.body.surface, trace.local);
    let seam = |axis: usize| surface.domain().filter(|_| surface.is_full_turn(axis)).map(|domain| domain[axis][0]);
    if let Course::Isoline(Isoline { base, axis, rate }) | Course::Slanted(Isoline { base, axis, rate }) = trace.course
        && (axis == 0 || !trace.body.is_sphere())
    {
        return seam(axis).map(|seam| (seam - base[axis]) * rate).into_iter().collect();
    }
    let Some(seam) = seam(0).filter(|_| trace.body.is_sphere()) else { return SmallVec::new() };
    let off_axis = |at: f64| {
        let [x, y, _] = middle(locus.at(at));
        x.hypot(y)
    };
    // A pole can only be the highest or the lowest point.
    let top = locus.y[2].mid().atan2(locus.x[2].mid());
    let mut jumps: SmallVec<_> = [top, top + PI].into_iter().filter(|&at| off_axis(at) <= branch.fuzz).collect();
    for (crossing, out) in meridian_crossings(locus, Interval::point(seam), branch).into_iter().flatten() {
        jumps.extend(is_positive(out).then(|| crossing.on.mid()));
    }
    jumps
}

/// Where a circle crosses the plane through the z axis at a longitude, and how far out from the axis on that side.
fn meridian_crossings(
    locus: Locus,
    longitude: Interval,
    branch: &Branch,
) -> Option<impl Iterator<Item = (Crossing, Interval)>> {
    let ((sin, cos), fuzz) = (longitude.sin_cos(), branch.fuzz);
    let side = |vector: Vector| vector[1] * cos - vector[0] * sin;
    let out = move |crossing: Crossing| dot(locus.over(crossing.near), [cos, sin, Interval::ZERO]).inflate(fuzz);
    Some(
        zeros([locus.centre, locus.x, locus.y].map(side), branch)?
            .into_iter()
            .map(move |crossing| (crossing, out(crossing))),
    )
}

fn decide(inside: bool, outside: bool) -> Option<bool> {
    (inside || outside).then_some(inside)
}

/// Where the signed distance from a plane vanishes, which on the carrier is `mean + x cos τ + y sin τ` or `mean + x τ`.
fn zeros([mean, x, y]: [Interval; 3], branch: &Branch) -> Option<SmallVec<[Crossing; 2]>> {
    let Branch { carrier, error, fuzz, .. } = *branch;
    let swing = if carrier.locus.round { hypot(x, y) } else { x.abs() * carrier.size };
    if is_positive(mean.abs() - swing - fuzz) {
        return Some(SmallVec::new());
    }
    if !carrier.locus.round {
        let [on, near] = [error, fuzz].map(|stray| -mean.inflate(stray) / x);
        return is_positive(x.abs() - STEEP).then(|| SmallVec::from_slice(&[Crossing { on, near }]));
    }
    let slope = swing.sqr() - mean.inflate(fuzz).sqr();
    if !is_positive(slope - (Interval::point(carrier.size) * STEEP).sqr()) {
        return None;
    }
    let peak = if x.mid() > 0.0 { y.atan2(x) } else { (-y).atan2(-x) + Interval::PI };
    let [on, near] = [error, fuzz].map(|stray| (-mean.inflate(stray) / swing).acos());
    Some([-1.0, 1.0].map(|side| Crossing { on: peak + on * side, near: peak + near * side }).into())
}
