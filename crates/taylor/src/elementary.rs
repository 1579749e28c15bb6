//! Elementary functions of series, which lets any expression be evaluated on them.

use certisect_expr::{Function, Scalar};
use certisect_interval::Interval;

use crate::Series;
use certisect_interval::counted::{below, excess, up};

impl<const R: usize, const W: usize> Series<R, W> {
    fn without_head(&self) -> Self {
        let mut rest = self.clone();
        rest.set(0, 0, 0.0);
        rest
    }

    /// Horner's rule for the first terms of `sum(coefficient(k) * self^k)`, widened by `tail(terms)`.
    fn substituted_into(&self, mut coefficient: impl FnMut(usize) -> Interval, tail: impl Fn(i32) -> f64) -> Self {
        let top = self.order().max(1);
        let mut coefficients = [Interval::ZERO; 16];
        for k in 0..=top {
            coefficients[k] = coefficient(k);
        }
        let mut sum = Self::constant(0.0, self.order());
        for &coefficient in coefficients[..=top].iter().rev() {
            let (mid, radius) = ball(coefficient);
            sum.multiply_by(self);
            sum.shift(mid);
            sum.widen(radius);
        }
        sum.widen(tail(top as i32 + 1));
        sum
    }

    /// A function whose `k`-th derivative at zero is `derivatives[k % 4]`.
    fn entire(&self, derivatives: [Interval; 4]) -> Self {
        let radius = self.norm();
        let largest = derivatives[0].mag().max(derivatives[1].mag());
        let mut factorial = 1.0; // exact up to 18!
        self.substituted_into(
            |k| {
                factorial *= k.max(1) as f64;
                derivatives[k % 4] / factorial
            },
            |terms| {
                let first = (1..=terms).fold(largest, |term, k| term * radius / f64::from(k));
                let room = excess(1.0, radius / f64::from(terms + 1));
                if room > 0.0 { first / room } else { f64::INFINITY }
            },
        )
    }

    /// The sine and cosine of `angle + self`, without rounding that sum.
    pub fn sin_cos_after(&self, angle: f64) -> (Self, Self) {
        let (sin, cos) = Interval::point(angle).sin_cos();
        (self.entire([sin, cos, -sin, -cos]), self.entire([cos, -sin, -cos, sin]))
    }

    /// A series in `self` whose coefficients are at most one in magnitude.
    fn geometric(&self, coefficient: impl FnMut(usize) -> Interval) -> Self {
        let radius = self.norm();
        if !below(radius, 0.99) {
            return Self::unbounded(self.order());
        }
        self.substituted_into(coefficient, |terms| (0..terms).fold(1.0, |power, _| power * radius) / (1.0 - radius))
    }

    /// `self / head - 1`, for a positive constant term.
    fn relative(&self) -> Self {
        if !below(0.0, self.head()) {
            return Self::unbounded(self.order());
        }
        self.without_head().scale(Interval::point(self.head()).recip())
    }

    fn sqrt(&self) -> Self {
        let mut binomial = Interval::ONE;
        let unit = self.relative().geometric(|k| {
            if k > 0 {
                binomial = binomial * (1.5 - k as f64) / k as f64;
            }
            binomial
        });
        unit.scale(Interval::point(self.head()).sqrt())
    }

    fn log(&self) -> Self {
        let term = |k: usize| Interval::point(if k % 2 == 1 { 1.0 } else { -1.0 }) / k as f64;
        let unit = self.relative().geometric(|k| if k == 0 { Interval::ZERO } else { term(k) });
        unit.offset(Interval::point(self.head()).log())
    }

    /// By the subtraction formula, which holds because the reciprocal keeps `1 + self * head` positive.
    fn atan(&self) -> Self {
        let tangent = self.without_head().div(&self.scaled(self.head()).shifted(1.0));
        let term = |k: usize| Interval::point([0.0, 1.0, 0.0, -1.0][k % 4]) / k.max(1) as f64;
        tangent.geometric(term).offset(Interval::point(self.head()).atan())
    }

    fn asin(&self) -> Self {
        self.div(&self.sqr().neg().shifted(1.0).sqrt()).atan()
    }
}

/// The midpoint and radius of an interval; an empty or unbounded one gets an infinite radius.
fn ball(value: Interval) -> (f64, f64) {
    if value.lo().is_finite() && value.hi().is_finite() { (value.mid(), value.rad()) } else { (0.0, f64::INFINITY) }
}

impl<const R: usize, const W: usize> Scalar for Series<R, W> {
    fn constant(value: Interval, like: &Self) -> Self {
        let (mid, radius) = ball(value);
        Self::constant(mid, like.order()).widened(radius)
    }

    fn add(&self, other: &Self) -> Self {
        self.plus(other)
    }

    fn sub(&self, other: &Self) -> Self {
        self.minus(other)
    }

    fn mul(&self, other: &Self) -> Self {
        self.times(other)
    }

    fn div(&self, other: &Self) -> Self {
        self.times(&other.reciprocal())
    }

    fn neg(&self) -> Self {
        let mut negated = Self::constant(0.0, self.order());
        negated.accumulate(-1.0, self);
        negated.error = self.error;
        negated
    }

    fn sqr(&self) -> Self {
        self.times(self)
    }

    fn scale(&self, factor: Interval) -> Self {
        let (mid, radius) = ball(factor);
        let product = self.scaled(mid);
        if radius == 0.0 { product } else { product.widened(up(radius * self.norm())) }
    }

    fn offset(&self, offset: Interval) -> Self {
        let (mid, radius) = ball(offset);
        self.clone().shifted(mid).widened(radius)
    }

    fn apply(&self, function: Function) -> Self {
        if !self.norm().is_finite() {
            return Self::unbounded(self.order());
        }
        let head = Interval::point(self.head());
        let circular = |phase: usize| {
            let (sin, cos) = head.sin_cos();
            let cycle = [sin, cos, -sin, -cos];
            self.without_head().entire(std::array::from_fn(|k| cycle[(k + phase) % 4]))
        };
        match function {
            Function::Sqrt => self.sqrt(),
            Function::Exp => self.without_head().entire([head.exp(); 4]),
            Function::Log => self.log(),
            Function::Sin => circular(0),
            Function::Cos => circular(1),
            Function::Tan => circular(0).div(&circular(1)),
            Function::Asin => self.asin(),
            Function::Acos => self.asin().neg().offset(Interval::PI * 0.5),
            Function::Atan => self.atan(),
        }
    }
}
