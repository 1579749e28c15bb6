//! The exact lines, circles and ellipses that stand for an intersection.

use certisect_interval::Interval;

use super::vector::{Axes, Vector, ZERO, add, combine, error, scale, sub};
use certisect_interval::counted::up;

/// The curve `centre + x cos τ + y sin τ`, or `centre + x τ` if it is not round.
#[derive(Clone, Copy, Debug)]
pub(super) struct Locus {
    pub round: bool,
    pub centre: Vector,
    pub x: Vector,
    pub y: Vector,
}

impl Locus {
    pub fn at(&self, at: f64) -> Vector {
        self.over(Interval::point(at))
    }

    pub fn over(&self, at: Interval) -> Vector {
        if self.round {
            let (sin, cos) = at.sin_cos();
            self.place([cos, sin])
        } else {
            add(self.centre, scale(self.x, at))
        }
    }

    /// The image of a point of the unit circle's plane.
    pub fn place(&self, [a, b]: [Interval; 2]) -> Vector {
        add(self.centre, combine(self.x, a, self.y, b))
    }

    /// The same circle with `τ` counted from the angle that has this sine and cosine.
    pub fn turned(&self, (sin, cos): (Interval, Interval)) -> Self {
        Self { x: combine(self.x, cos, self.y, sin), y: combine(self.y, cos, self.x, -sin), ..*self }
    }

    pub fn seen_from(&self, axes: &Axes) -> Self {
        let y = if self.round { axes.direction_to_local(self.y) } else { ZERO };
        Self { round: self.round, centre: axes.to_local(self.centre), x: axes.direction_to_local(self.x), y }
    }
}

/// A true circle or ellipse, or a line at unit speed over `|τ| <= size`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Carrier {
    pub locus: Locus,
    /// The greatest radius, or half of the length.
    pub size: f64,
}

impl Carrier {
    /// `x` and `y` enclose exactly orthonormal directions.
    pub fn circle(centre: Vector, [x, y]: [Vector; 2], radius: f64) -> Self {
        let [x, y] = [x, y].map(|direction| scale(direction, Interval::point(radius)));
        Self { locus: Locus { round: true, centre, x, y }, size: radius }
    }

    /// `direction` encloses a unit vector.
    pub fn line(centre: Vector, direction: Vector, half_length: f64) -> Self {
        Self { locus: Locus { round: false, centre, x: direction, y: ZERO }, size: half_length }
    }

    pub fn speed(&self) -> f64 {
        if self.locus.round { self.size } else { 1.0 }
    }

    /// Bounds the distance, at equal `τ` within this carrier's range, between two curves of its kind.
    pub fn deviation(&self, a: &Locus, b: &Locus) -> f64 {
        let lever = if self.locus.round { 1.0 } else { self.size };
        up(error(sub(a.centre, b.centre)) + lever * error(sub(a.x, b.x)) + error(sub(a.y, b.y)))
    }
}

/// The most by which the unit tangents of a [`Branch`] and of its carrier differ.
pub(super) const SKEW: f64 = 1e-4;

/// One smooth transversal component `X(τ)` of the intersection of the two whole surfaces (*Branches*), or a contact
/// (*Tangency*). A contact on a circle of radius zero is a touch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub carrier: Carrier,
    /// `X(τ)`, or whatever the surfaces share at `τ` of a contact, is within this of the carrier at `τ`.
    pub error: f64,
    /// Wherever the surfaces come within the gap about this branch, both are within this of the carrier.
    pub fuzz: f64,
    /// For a contact, bounds the sum of the two surfaces' distances from any point of the carrier.
    pub gap: Option<f64>,
}

impl Branch {
    /// How far the drawing of a contact may be off, as when it takes a near pole for one that is on the carrier.
    pub fn play(&self, gap_option: f64) -> Option<f64> {
        self.gap.map(|gap| gap.max(gap_option.min(self.error)))
    }
}
