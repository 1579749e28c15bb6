//! One span of the unit circle, of which every span of an arc is an image (*Drawing*).

use std::array::from_fn;
use std::f64::consts::{FRAC_PI_3, FRAC_PI_4};

use certisect_interval::Interval;
use smallvec::SmallVec;

use super::circular::cos_sin;
use crate::guess::hermite::NODES;
use crate::proof::bezier::{Bezier, Chebyshev, DEGREE, Powers};
use certisect_interval::counted::{UNIT, V4};
use certisect_taylor::Univariate;

/// How circles are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// As polynomials of degree seven, with one knot vector for a segment's three splines, which can be cut and joined.
    Polynomial,
    /// As rational quadratics, with a form.
    Exact,
}

impl Style {
    /// The error that drawing may add. A polynomial leaves room to be turned into a circle afterwards.
    pub(super) fn goal(self, tolerance: f64) -> f64 {
        tolerance / if self == Self::Exact { 2.0 } else { 8.0 }
    }

    /// Half of the widest angle of a span whose error is expected to be below `relative` times the radius.
    pub(super) fn widest_half(self, relative: f64) -> f64 {
        /// The error of a polynomial is about this times the eighth power of half of its angle.
        const FALL: f64 = 1.5e-6;
        if self == Self::Exact {
            FRAC_PI_3 * (1.0 + 1e-9)
        } else {
            (relative / FALL).powf(0.125).min(FRAC_PI_4 * (1.0 + 1e-9))
        }
    }
}

/// The unit circle at the angle `θ(t)`, for `|t| <= 1`. That is `2 atan(rate t)` if it is exact, or else `rate t`.
#[derive(Debug)]
pub(super) struct Template {
    pub style: Style,
    rate: f64,
    /// `θ(1)`.
    pub half: Interval,
    pub controls: SmallVec<[[Interval; 2]; 8]>,
    /// That of the middle control point of a rational quadratic.
    pub weight: f64,
    /// Bounds the distance of the spline at `t` from the circle at `θ(t)`.
    pub error: f64,
}

impl Template {
    /// For angles from about `-half` to `half`, which is at most 1.05.
    pub fn new(style: Style, half: f64) -> Self {
        if style == Style::Exact {
            let rate = (0.5 * half).tan();
            let tangent = Interval::point(rate);
            let [cos, sin] = [Interval::ONE - tangent.sqr(), tangent * 2.0].map(|x| x / (tangent.sqr() + 1.0));
            let controls = SmallVec::from_slice(&[[cos, -sin], [cos.recip(), Interval::ZERO], [cos, sin]]);
            return Self {
                style,
                rate,
                half: tangent.atan() * 2.0,
                controls,
                weight: cos.mid(),
                error: 2.0 * cos.rad(),
            };
        }
        let nodes = NODES.map(|t| (half * t).sin_cos());
        let points = nodes.map(|(sin, cos)| V4([cos, sin, 0.0, 0.0]));
        let curve = Bezier::hermite(points, nodes.map(|(sin, cos)| V4([-sin, cos, 0.0, 0.0]) * half));
        let controls = curve.0.iter().map(|control| control.half(0).map(Interval::point)).collect();
        let mut template = Self { style, rate: half, half: Interval::point(half), controls, weight: 1.0, error: 0.0 };
        let (powers, circle) = (curve.powers(), template.series(0.0, 1.0));
        let misses: [Univariate; 2] = from_fn(|k| powers.series(k).shifted(powers.centre[k]).minus(&circle[k]));
        template.error = Chebyshev::new(&misses, None).bound().length_up();
        template
    }

    /// A control point of `θ(t)` in the polynomial style.
    pub fn angle(&self, index: usize) -> Interval {
        self.half * (2.0 * index as f64 - DEGREE as f64) / DEGREE as f64
    }

    /// The cosine and sine of `θ(t)`, and its derivative, rounded.
    pub fn jet(&self, t: f64) -> [f64; 3] {
        let x = self.rate * t;
        match self.style {
            Style::Exact => [1.0 - x * x, 2.0 * x, 2.0 * self.rate].map(|value| value / (1.0 + x * x)),
            Style::Polynomial => [x.cos(), x.sin(), self.rate],
        }
    }

    /// `W cos θ`, `W sin θ` and a function `W >= 1`, over `t = middle ± radius`.
    pub fn series(&self, middle: f64, radius: f64) -> [Univariate; 3] {
        if self.style == Style::Exact {
            let x = Univariate::variable(0, radius, Univariate::MAX_ORDER).shifted(middle).scaled(self.rate);
            let square = x.times(&x);
            return [square.scaled(-1.0).shifted(1.0), x.scaled(2.0), square.shifted(1.0)];
        }
        let terms = from_fn(|power| V4::splat(self.rate * [middle, radius, 0.0][power.min(2)]));
        let error = V4::splat(2.0 * UNIT * self.rate);
        let [cos, sin, ..] = cos_sin(&Powers { centre: V4::ZERO, terms, error });
        [cos, sin, Univariate::constant(1.0, Univariate::MAX_ORDER)]
    }
}
