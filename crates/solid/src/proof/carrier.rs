//! Signed distances from planes, cones, spheres and tori. See "Carriers" in docs/proofs/solid.md.

use certisect_interval::Interval;
use certisect_space::vector::{add, cross, dot, norm, scale, sub, unit};

use super::allowance::{ROUNDING, magnitude};
use super::net::{Net, convolved};
use crate::cubic::Position;

/// The function in terms of the distance ρ from the axis and the height z along it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Profile {
    /// z
    Plane,
    /// (ρ − radius) cos − z sin, with a positive cosine. A cylinder has no sine.
    Cone { radius: f64, cos: f64, sin: f64 },
    /// |(ρ, z)| − radius
    Sphere { radius: f64 },
    /// |(ρ − major, z)| − minor
    Torus { major: f64, minor: f64 },
}

impl Profile {
    /// `slope` is the growth of the radius with the height.
    pub fn cone(radius: f64, slope: f64) -> Self {
        let [cos, sin] = unit([1.0, slope]);
        Self::Cone { radius, cos, sin }
    }
}

/// A function that changes by no more than its argument moves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Carrier {
    pub(crate) origin: Position,
    /// Of length one, to rounding.
    pub(crate) axis: Position,
    pub(crate) profile: Profile,
}

impl Carrier {
    pub(crate) fn new(origin: Position, axis: Position, profile: Profile) -> Self {
        Self { origin, axis: unit(axis), profile }
    }

    /// What the carrier adds to the operands of a value.
    pub fn magnitude(&self) -> f64 {
        magnitude(&self.origin)
            + match self.profile {
                Profile::Plane => 0.0,
                Profile::Cone { radius, .. } | Profile::Sphere { radius } => radius.abs(),
                Profile::Torus { major, minor } => major + minor,
            }
    }

    pub(crate) fn is_convex(&self) -> bool {
        !matches!(self.profile, Profile::Torus { .. })
    }

    /// The way from the axis to `point`, which is perpendicular to it however short, and the height.
    fn cylindrical(&self, point: Position) -> (Position, f64) {
        let offset = sub(point, self.origin);
        (cross(self.axis, cross(offset, self.axis)), dot(offset, self.axis))
    }

    /// The signed distance.
    pub fn value(&self, point: Position) -> f64 {
        let offset = sub(point, self.origin);
        let (radial, height) = (|| norm(cross(offset, self.axis)), dot(offset, self.axis));
        match self.profile {
            Profile::Plane => height,
            Profile::Cone { radius, cos, sin } => (radial() - radius) * cos - height * sin,
            Profile::Sphere { radius } => norm(offset) - radius,
            Profile::Torus { major, minor } => norm([radial() - major, height]) - minor,
        }
    }

    /// The gradient, or a subgradient where there is none.
    pub fn gradient(&self, point: Position) -> Position {
        let direction = |vector: Position| if norm(vector) > 0.0 { unit(vector) } else { [0.0; 3] };
        let (radial, height) = self.cylindrical(point);
        match self.profile {
            Profile::Plane => self.axis,
            Profile::Cone { cos, sin, .. } => sub(scale(direction(radial), cos), scale(self.axis, sin)),
            Profile::Sphere { .. } => direction(sub(point, self.origin)),
            Profile::Torus { major, .. } => {
                direction(add(scale(direction(radial), norm(radial) - major), scale(self.axis, height)))
            }
        }
    }

    /// Bounds how far the gradient is from that at `centre`, within `radius` of it. On a cone it turns about the axis.
    pub fn turning(&self, centre: Position, radius: f64) -> f64 {
        let radius = radius + ROUNDING * (self.magnitude() + magnitude(&centre));
        let at = |distance: f64| if distance > 2.0 * radius { radius / (distance - radius) } else { 2.0 };
        let (radial, height) = self.cylindrical(centre);
        match self.profile {
            Profile::Plane => 0.0,
            Profile::Cone { cos, .. } => cos * at(norm(radial)),
            Profile::Sphere { .. } => at(norm([norm(radial), height])),
            Profile::Torus { major, .. } => at(norm(radial)) + at(norm([norm(radial) - major, height])),
        }
    }

    /// A lower bound of the derivative of `sign` times the function along a unit `direction`, on a ball.
    pub fn least_slope(&self, sign: f64, (centre, radius): (Position, f64), direction: Position) -> f64 {
        let (slope, turning) = (sign * dot(self.gradient(centre), direction), self.turning(centre, radius));
        let bound = match self.profile {
            Profile::Cone { cos, sin, .. } => {
                let across = norm(cross(direction, self.axis));
                (slope - turning * across).max(-sign * sin * dot(direction, self.axis) - cos * across)
            }
            _ => slope - turning,
        };
        bound - ROUNDING
    }

    /// A lower bound of the distance from the places where the gradient jumps, for the points of a ball at which the
    /// function is within `near` of zero.
    pub fn smoothness(&self, (centre, extent): (Position, f64), near: f64) -> f64 {
        let distance = match self.profile {
            Profile::Plane => f64::INFINITY,
            Profile::Cone { radius, cos, sin } => {
                radius + (self.cylindrical(centre).1 * sin - extent * sin.abs() - near) / cos
            }
            Profile::Sphere { radius } => radius - near,
            Profile::Torus { major, minor } => minor.min(major - minor) - near,
        };
        distance / 2.0
    }

    /// Encloses the function on the patch of `net`, but for the allowance. It is tightest at values near `level`.
    pub(crate) fn range(&self, net: &Net, level: f64) -> Interval {
        let weights = net.scaled_weights();
        let local: Vec<(Position, f64)> = net.points.iter().map(|&point| self.cylindrical(point)).collect();
        let hull = |values: &mut dyn Iterator<Item = f64>, largest: f64| {
            let mut all = values.map(|x| if x.is_finite() { Interval::point(x) } else { Interval::ENTIRE });
            all.by_ref().fold(Interval::EMPTY, Interval::hull).inflate(ROUNDING * largest)
        };
        let heights = hull(&mut local.iter().map(|point| point.1), 0.0);
        let widest = local.iter().map(|point| dot(point.0, point.0)).fold(0.0, f64::max);
        // The squares of the weight, of the distance from the axis and of a linear function of the height.
        let squares = |linear: &dyn Fn(f64) -> f64| {
            let values: Vec<f64> = local.iter().map(|point| linear(point.1)).collect();
            convolved(net.counts, |i, j| {
                let weight = weights[i] * weights[j];
                [weight, weight * dot(local[i].0, local[j].0), weight * values[i] * values[j]]
            })
        };
        let radials = |squares: &[[f64; 3]]| hull(&mut squares.iter().map(|sum| sum[1] / sum[0]), widest).sqrt();
        let range = match self.profile {
            Profile::Plane => heights,
            Profile::Sphere { radius } => {
                let squares = squares(&|height| height);
                hull(&mut squares.iter().map(|sum| (sum[1] + sum[2]) / sum[0]), widest + heights.sqr().hi()).sqrt()
                    - radius
            }
            Profile::Cone { radius, sin: 0.0, .. } => radials(&squares(&|_| 0.0)) - radius,
            Profile::Cone { radius, cos, sin } => {
                let on_level = |height: f64| radius + (level + height * sin) / cos;
                let (squares, own) = (squares(&on_level), hull(&mut local.iter().map(|point| on_level(point.1)), 0.0));
                let excess = hull(&mut squares.iter().map(|sum| (sum[1] - sum[2]) / sum[0]), widest + own.sqr().hi());
                let roots = [-excess.lo(), excess.hi()].map(|side| Interval::point(side.max(0.0)).sqrt().hi());
                let (sum, crude) = (radials(&squares) + own.abs(), Interval::new(-roots[0], roots[1]));
                let beyond = if sum.lo() > 0.0 { (excess / sum).intersection(crude) } else { crude };
                (beyond + Interval::new(0.0, -2.0 * own.lo().min(0.0))) * cos + level
            }
            Profile::Torus { major, minor } => {
                let (squares, tube) = (squares(&|height| height), (minor + level).max(0.0));
                let power = |sum: &[f64; 3]| sum[1] + sum[2] + (major * major - tube * tube) * sum[0];
                let quartic = convolved(net.counts.map(|count| 2 * count - 1), |i, j| {
                    let (a, b) = (&squares[i], &squares[j]);
                    [a[0] * b[0], power(a) * power(b) - 4.0 * major * major * a[1] * b[0]]
                });
                let largest = (widest + heights.sqr().hi() + major * major + tube * tube).powi(2);
                let excess = hull(&mut quartic.iter().map(|sum| sum[1] / sum[0]), 2.0 * largest);
                let (radial, tube) = (radials(&squares), Interval::point(tube).sqr());
                let (far, crude) =
                    ((radial + major).sqr() + heights.sqr() - tube, (radial - major).sqr() + heights.sqr());
                if far.lo() > 0.0 { (excess / far + tube).intersection(crude) } else { crude }.sqrt() - minor
            }
        };
        if range.is_empty() { Interval::ENTIRE } else { range.inflate(net.error + ROUNDING * level.abs()) }
    }
}
