//! The inverse circular functions, all as the angle of a point in the first quadrant.

use super::constants::{ATAN_HALF, HALF_PI};
use super::precise::Precise;
use super::series::ATAN;
use super::{NON_NEGATIVE, TINY, UNIT, normalize};
use crate::Interval;
use crate::rounding::power_of_two;

impl Interval {
    /// The arcsine of the members in [−1, 1].
    pub fn asin(self) -> Self {
        self.intersection(UNIT).map_odd(|x| {
            if x < TINY { Self::ordered(x, x.next_up()) } else { angle(Precise::exact(x), other_leg(x)).enclosure() }
        })
    }

    /// The arccosine of the members in [−1, 1].
    pub fn acos(self) -> Self {
        (-self)
            .intersection(UNIT)
            .map_increasing(|negated| mirrored(angle(other_leg(negated), Precise::exact(negated.abs())), negated > 0.0))
    }

    /// The arctangent.
    pub fn atan(self) -> Self {
        self.map_odd(|x| upper_angle(x, 1.0))
    }

    /// The angles in (−π, π] of the points other than the origin with ordinate in `self` and abscissa in `x`.
    pub fn atan2(self, x: Self) -> Self {
        let upper = upper_angles(self.intersection(NON_NEGATIVE), x);
        if self.lo() < 0.0 { upper.hull(-upper_angles((-self).intersection(NON_NEGATIVE), x)) } else { upper }
    }
}

/// The range of angles over a box in the closed upper half-plane.
fn upper_angles(y: Interval, x: Interval) -> Interval {
    let ([bottom, top], [left, right]) = (y.ends(), x.ends());
    if y.is_empty() || x.is_empty() {
        Interval::EMPTY
    } else if top == 0.0 {
        let on_ray = |present: bool, angle: Interval| if present { angle } else { Interval::EMPTY };
        on_ray(right > 0.0, Interval::ZERO).hull(on_ray(left < 0.0, Interval::PI))
    } else {
        // The angle falls with x. It rises with y on the right of the axis, and falls on the left.
        let least = upper_angle(if right > 0.0 { bottom } else { top }, right);
        let greatest = upper_angle(if left < 0.0 { bottom } else { top }, left);
        Interval::ordered(least.lo(), greatest.hi())
    }
}

/// The angle of `(x, y)` with `y ≥ 0`. They are not both zero, nor both infinite.
fn upper_angle(y: f64, x: f64) -> Interval {
    let quadrant_angle = if y == 0.0 || x.is_infinite() {
        Precise::exact(0.0)
    } else if x == 0.0 || y.is_infinite() {
        HALF_PI
    } else {
        let ((rise, y_exponent), (run, x_exponent)) = (normalize(y), normalize(x.abs()));
        // For a slope t below 2^−60, t − atan t is less than an ulp of t.
        let shallow = |slope: Interval| Interval::ordered(slope.lo().next_down().max(0.0), slope.hi());
        match y_exponent - x_exponent {
            ..-60 => Precise::exact(0.0) + shallow(Interval::point(y) / x.abs()),
            61.. => HALF_PI + -shallow(Interval::point(x.abs()) / y),
            shift => angle(Precise::exact(rise * power_of_two(shift as i32)), Precise::exact(run)),
        }
    };
    mirrored(quadrant_angle, x < 0.0)
}

/// The angle, or its supplement for a point on the left.
fn mirrored(angle: Precise, on_left: bool) -> Interval {
    if on_left { HALF_PI.scaled(1) - angle } else { angle }.enclosure()
}

/// `√(1 − x²)`.
fn other_leg(x: f64) -> Precise {
    (Precise::sum(1.0, -x) * Precise::sum(1.0, x)).sqrt()
}

/// The angle of a point of moderate size in the first quadrant.
fn angle(y: Precise, x: Precise) -> Precise {
    if y.head > x.head {
        return HALF_PI - angle(x, y);
    }
    // Turn back by the angle whose tangent is 0, 1/2 or 1, which leaves a slope of at most 1/4.
    if y.head <= 0.25 * x.head {
        small_atan(y / x)
    } else if y.head <= 0.75 * x.head {
        ATAN_HALF + small_atan((y.scaled(1) - x) / (x.scaled(1) + y))
    } else {
        HALF_PI.scaled(-1) + small_atan((y - x) / (x + y))
    }
}

fn small_atan(slope: Precise) -> Precise {
    let w = slope.enclosure();
    slope + -(w * w.sqr() * ATAN.enclose(w.sqr()))
}
