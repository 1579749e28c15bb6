//! Lines and circles in a plane, thickened, and where two of them cross (*Profiles*) or touch (*Tangency*).

use certisect_interval::Interval;
use smallvec::{SmallVec, smallvec};

use super::vector::{hypot, is_positive};

pub(super) type Point = [Interval; 2];
pub(super) type Crossings = SmallVec<[Point; 2]>;

#[derive(Clone, Copy, Debug)]
pub(super) enum Profile {
    /// `normal · p = offset`.
    Line {
        normal: Point,
        offset: Interval,
    },
    Circle {
        centre: Point,
        radius: Interval,
    },
}

/// Where a circle comes nearest to touching another profile.
#[derive(Clone, Copy, Debug)]
pub(super) struct Approach {
    /// On the circle.
    pub point: Point,
    /// Halfway from there to the other profile.
    pub halfway: Point,
    /// Every common point is within this of `point`.
    pub chord: f64,
}

fn dot(a: Point, b: Point) -> Interval {
    a[0] * b[0] + a[1] * b[1]
}

pub(super) fn cross(a: Point, b: Point) -> Interval {
    a[0] * b[1] - a[1] * b[0]
}

/// The two points `from + along a ± across b`, where `b` is `a` turned by a right angle.
fn both_sides(from: Point, a: Point, along: Interval, across: Interval) -> Crossings {
    let side = |across: Interval| [from[0] + a[0] * along - a[1] * across, from[1] + a[1] * along + a[0] * across];
    smallvec![side(-across), side(across)]
}

impl Profile {
    /// The family of the level curves within `margin` of this one.
    pub fn thickened(self, margin: f64) -> Self {
        match self {
            Self::Line { normal, offset } => Self::Line { normal, offset: offset.inflate(margin) },
            Self::Circle { centre, radius } => Self::Circle { centre, radius: radius.inflate(margin) },
        }
    }

    /// The gradient of the signed distance at the points of `at` that are on the family.
    pub fn gradient(&self, at: Point) -> Point {
        match *self {
            Self::Line { normal, .. } => normal,
            Self::Circle { centre, radius } => [0, 1].map(|k| (at[k] - centre[k]) / radius),
        }
    }

    pub fn signed_distance(&self, at: Point) -> Interval {
        match *self {
            Self::Line { normal, offset } => dot(normal, at) - offset,
            Self::Circle { centre, radius } => hypot(at[0] - centre[0], at[1] - centre[1]) - radius,
        }
    }

    /// For all members of the two families. `None` unless this is a circle whose centre is clear of the other profile
    /// and of its centre.
    pub fn approach(&self, other: &Self) -> Option<Approach> {
        let Self::Circle { centre, radius } = *self else { return None };
        // The other profile is at the signed `height` from the centre, in the direction of `lever`.
        let (lever, length, height) = match *other {
            Self::Line { normal, offset } => {
                let length = hypot(normal[0], normal[1]);
                (normal, length, (offset - dot(normal, centre)) / length)
            }
            Self::Circle { centre: far, radius } => {
                let lever = [far[0] - centre[0], far[1] - centre[1]];
                let apart = hypot(lever[0], lever[1]);
                (lever, apart, apart - radius)
            }
        };
        [radius, length, height.abs()].into_iter().all(is_positive).then_some(())?;
        let towards = radius * height.mid().signum();
        let bend = match *other {
            Self::Line { .. } => Interval::ONE,
            Self::Circle { radius, .. } => (radius + length - towards) / (length * 2.0),
        };
        let chord = (radius * (radius - height.abs()) * bend * 2.0).max(Interval::ZERO).sqrt().mag();
        let at = |along: Interval| [0, 1].map(|k| centre[k] + lever[k] / length * along);
        Some(Approach { point: at(towards), halfway: at((towards + height) * 0.5), chord })
    }

    pub fn least_radius(&self) -> f64 {
        match self {
            Self::Line { .. } => f64::INFINITY,
            Self::Circle { radius, .. } => radius.lo(),
        }
    }

    /// One box for each crossing, if every member of one family crosses every member of the other equally often and
    /// never touches it. Crossings further than `reach` from the origin may be left out.
    pub fn crossings(&self, other: &Self, reach: f64) -> Option<Crossings> {
        if self.least_radius() <= 0.0 || other.least_radius() <= 0.0 {
            return None;
        }
        match (*self, *other) {
            (Self::Line { normal: m, offset: c }, Self::Line { normal: n, offset: d }) => {
                let (sine, scaled) = (cross(m, n), [c * n[1] - d * m[1], d * m[0] - c * n[0]]);
                if is_positive(hypot(scaled[0], scaled[1]) - sine.abs() * reach) {
                    return Some(Crossings::new());
                }
                is_positive(sine.abs()).then(|| smallvec![scaled.map(|x| x / sine)])
            }
            (Self::Line { normal, offset }, Self::Circle { centre, radius }) => {
                let length = hypot(normal[0], normal[1]);
                let height = (offset - dot(normal, centre)) / length;
                let depth = radius - height.abs();
                if is_positive(-depth) {
                    return Some(Crossings::new());
                }
                let across = (depth * (radius + height.abs())).sqrt();
                is_positive(depth).then(|| both_sides(centre, normal.map(|x| x / length), height, across))
            }
            (Self::Circle { .. }, Self::Line { .. }) => other.crossings(self, reach),
            (Self::Circle { centre, radius: r }, Self::Circle { centre: far, radius: s }) => {
                let lever = [far[0] - centre[0], far[1] - centre[1]];
                let apart = hypot(lever[0], lever[1]);
                // The three sides of a triangle, each less than the sum of the others.
                let spare = [r + s - apart, apart + r - s, apart + s - r];
                if spare.iter().any(|&spare| is_positive(-spare)) {
                    return Some(Crossings::new());
                }
                let along = ((apart - s) * (apart + s) + r.sqr()) / (apart * 2.0);
                let across = (spare[0] * spare[1] * spare[2] * (r + s + apart)).sqrt() / (apart * 2.0);
                (spare.into_iter().all(is_positive) && is_positive(apart))
                    .then(|| both_sides(centre, lever.map(|x| x / apart), along, across))
            }
        }
    }
}
