//! Two domains on one surface, and the rectangles of parameters that they share (*Coincidence*).

use std::f64::consts::FRAC_PI_2;

use certisect_geometry::Settings;
use certisect_interval::Interval;

use super::apart::box_about;
use super::body::{Body, turns_towards};
use super::contact::widest_gap;
use super::vector::{Vector, exact, is_positive, length, sub};
use certisect_interval::counted::{below, up};

/// The second surface is the first with other parameters, to within `gap`.
pub(super) struct Coincidence<'a> {
    /// The surface in whose parameters everything is given. It has a domain.
    pub base: &'a Body<'a>,
    pub other: &'a Body<'a>,
    pub gap: f64,
    /// The ends of the other's ranges of `u` and `v`. `None` where it has none.
    ranges: [Option<[Interval; 2]>; 2],
}

/// A range of one parameter that is in both domains.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    /// The two are equal where the domains only abut.
    pub ends: [f64; 2],
    /// The range is a full turn, and has no ends.
    pub closed: bool,
    /// No value between the ends is further than this from the other's range. All are in the base's.
    pub miss: f64,
    /// Holds the parameter of the true common points.
    pub cover: Interval,
}

impl Side {
    pub fn is_rim(&self) -> bool {
        self.ends[0] == self.ends[1]
    }
}

/// Such a surface is the same in any frame.
fn is_whole_sphere(body: &Body) -> bool {
    let has_poles = |[_, [lo, hi]]: [[f64; 2]; 2]| lo <= -FRAC_PI_2 && hi >= FRAC_PI_2;
    body.is_sphere() && body.surface.is_full_turn(0) && body.surface.domain().is_some_and(has_poles)
}

fn distance(a: Vector, b: Vector) -> f64 {
    length(sub(a, b)).mag()
}

impl<'a> Coincidence<'a> {
    pub fn new([a, b]: &'a [Body<'a>; 2], settings: &Settings) -> Option<Self> {
        Self::based_on(a, b, settings).or_else(|| Self::based_on(b, a, settings))
    }

    fn based_on(base: &'a Body<'a>, other: &'a Body<'a>, settings: &Settings) -> Option<Self> {
        base.surface.domain()?;
        let origin = base.axes.to_local(other.axes.origin);
        let (gap, ranges) = match (base.lathe, other.lathe) {
            (None, None) => Self::of_planes(base, other, origin)?,
            (Some(own), Some(its)) if base.is_sphere() && is_whole_sphere(other) => {
                // The `f64` for a pole stops short of it by less than this.
                let cap = its.rate.mag() * f64::EPSILON;
                (up(length(origin).mag() + (own.rate - its.rate).mag() + cap), [None; 2])
            }
            _ if is_whole_sphere(base) => return None,
            _ => Self::of_lathes(base, other, origin)?,
        };
        below(gap, widest_gap(settings)).then_some(Self { base, other, gap, ranges })
    }

    /// One plane holds the base's domain, or their edges are parallel.
    fn of_planes(base: &Body, other: &Body, origin: Vector) -> Option<(f64, [Option<[Interval; 2]>; 2])> {
        let seen = box_about(base, other)?;
        let holds =
            |domain: &[[f64; 2]; 2]| (0..2).all(|k| seen[k].is_subset(Interval::new(domain[k][0], domain[k][1])));
        let Some(domain) = other.surface.domain().filter(|domain| !holds(domain)) else {
            return Some((seen[2].mag(), [None; 2]));
        };
        let (mut gap, mut ranges) = (origin[2].mag(), [None; 2]);
        for (direction, range) in other.axes.directions.into_iter().zip(domain) {
            let direction = base.axes.direction_to_local(direction);
            let axis = usize::from(direction[1].mag() > direction[0].mag());
            let (sign, mut ideal) = (direction[axis].mid().signum(), [0.0; 3]);
            ideal[axis] = sign;
            gap += distance(direction, exact(ideal)) * range[0].abs().max(range[1].abs());
            ranges[axis] = Some(mapped(range, origin[axis], sign));
        }
        ranges.iter().all(Option::is_some).then_some((up(gap), ranges))
    }

    /// The axes are one line, so `u` differs by a turn, and `v` by a slide if the profile is straight.
    fn of_lathes(base: &Body, other: &Body, origin: Vector) -> Option<(f64, [Option<[Interval; 2]>; 2])> {
        let (own, its, domain) = (base.lathe?, other.lathe?, other.surface.domain()?);
        (own.round == its.round && base.is_sphere() == other.is_sphere()).then_some(())?;
        let [x, y, z] = other.axes.directions.map(|direction| base.axes.direction_to_local(direction));
        let (sign, turn) = (z[2].mid().signum(), Interval::point(x[1].mid().atan2(x[0].mid())));
        let ((sin, cos), slide) = (turn.sin_cos(), if own.round { 0.0 } else { origin[2].mid() });
        let across = distance(x, [cos, sin, Interval::ZERO]) + distance(y, [-sin * sign, cos * sign, Interval::ZERO]);
        let misaligned = distance(origin, exact([0.0, 0.0, slide]))
            + across * other.swept[0].mag()
            + distance(z, exact([0.0, 0.0, sign])) * other.swept[1].mag();
        let unlike = if own.round {
            (Interval::point(own.base) - its.base).abs() + (own.rate - its.rate).abs()
        } else {
            own.rate * slide + own.base - its.base + (own.rate * sign - its.rate) * other.swept[1]
        };
        let offsets = [turn, Interval::point(slide)];
        let ranges = [0, 1].map(|k| (!other.surface.is_full_turn(k)).then(|| mapped(domain[k], offsets[k], sign)));
        Some((up(misaligned + unlike.mag()), ranges))
    }

    /// The sides in `u` and `v` of every rectangle in which the domains come within the gap.
    pub fn rectangles(&self, settings: &Settings) -> Option<Vec<[Side; 2]>> {
        let (lathe, mut all) = (self.base.lathe, Vec::new());
        for v in self.sides(1, lathe.filter(|lathe| lathe.round).map(|lathe| lathe.rate), settings)? {
            let us = self.sides(0, lathe.map(|lathe| lathe.profile(v.cover)[0]), settings)?;
            all.extend(us.into_iter().map(|u| [u, v]));
        }
        Some(all)
    }

    /// `radius` is that of the circles on which the parameter is an angle.
    fn sides(&self, axis: usize, radius: Option<Interval>, settings: &Settings) -> Option<Vec<Side>> {
        let (surface, speed) = (self.base.surface, self.base.speeds()[axis]);
        let (own @ [from, to], closed) = (surface.domain()?[axis], surface.is_full_turn(axis));
        // A round profile that reaches beyond the axis is folded back over itself.
        let beyond = |body: &Body| if axis == 1 && radius.is_some() { (-body.swept[0].lo()).max(0.0) } else { 0.0 };
        let stray = up(3.0 * self.gap + 2.0 * beyond(self.base).max(beyond(self.other)));
        // How far apart the two parameters of a common point can be, and those of points within the gap.
        let [slip, blur] = [stray, up(stray + settings.gap())].map(|stray| match radius {
            None => stray,
            Some(radius) if below(10.0 * stray, radius.mig()) => up(2.0 * stray / radius.mig()),
            Some(_) => f64::INFINITY,
        });
        let whole = Side { ends: own, closed, miss: 0.0, cover: Interval::new(from, to).inflate(slip) };
        let Some([lo, hi]) = self.ranges[axis] else { return Some(vec![whole]) };
        let nearest = turns_towards((lo + hi).mid() / 2.0, 0.5 * (from + to));
        let turns: &[f64] = match (surface.is_periodic(axis), closed) {
            (false, _) => &[0.0],
            (true, true) => &[nearest],
            (true, false) => &[nearest - 1.0, nearest, nearest + 1.0],
        };
        let mut sides = Vec::new();
        for shift in turns.iter().map(|&turns| Interval::TAU * turns) {
            let [from, to] = if closed { [f64::MIN, f64::MAX] } else { own };
            let (start, end) = ((lo + shift).max(Interval::point(from)), (hi + shift).min(Interval::point(to)));
            let (ends, miss) = if is_positive(start - end - blur) {
                continue;
            } else if below((end - start).mag() * speed, widest_gap(settings)) {
                let at = start.hull(end).mid().clamp(from, to);
                ([at; 2], (start.hull(end) - at).mag())
            } else if is_positive(end - start) {
                ([start.mid(), end.mid()], start.width().max(end.width()))
            } else if blur.is_finite() {
                return None;
            } else {
                continue;
            };
            let cover = if blur.is_finite() { start.hull(end).inflate(slip) } else { Interval::ENTIRE };
            sides.push(Side { ends, closed: false, miss, cover });
        }
        // At a pole or an apex the angle tells nothing apart, so one region has to cover it all.
        (blur.is_finite() || matches!(sides[..], [side] if !side.is_rim())).then_some(sides)
    }
}

/// The ends of the image of a range under `offset + sign t`, in order.
fn mapped([lo, hi]: [f64; 2], offset: Interval, sign: f64) -> [Interval; 2] {
    if sign > 0.0 { [offset + lo, offset + hi] } else { [offset - hi, offset - lo] }
}
