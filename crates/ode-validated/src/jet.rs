//! An interval with four derivatives, for the Jacobians of Taylor coefficients.
//!
//! They are most of a step's work and need no last-bit accuracy. So derivatives are midpoints and
//! radii, rounded to nearest, with one bound on the errors of each sum ("Jets" in `docs/proofs/ode-validated.md`).
//! An overflow leaves an infinity or a NaN, which stays, and is read as the whole line.

use std::array::from_fn;

use certisect_expr::{Function, Scalar};
use certisect_interval::Interval;

pub(crate) const LANES: usize = 4;

/// Every radius is at least this. It covers underflow, and its square is still a normal number.
const LEAST_RADIUS: f64 = 1e-150;

#[derive(Clone, Copy, Debug)]
struct Balls<const N: usize> {
    mid: [f64; N],
    radius: [f64; N],
}

type Ball = Balls<1>;

impl Ball {
    #[inline(always)]
    fn around(value: Interval) -> Self {
        let (lo, hi) = (value.lo(), value.hi());
        let mid = 0.5 * (lo + hi);
        let reach = if hi - mid > mid - lo { hi - mid } else { mid - lo };
        Self { mid: [mid], radius: [reach * (1.0 + 2.0 * f64::EPSILON) + LEAST_RADIUS] }
    }
}

impl<const N: usize> Balls<N> {
    #[inline(always)]
    fn lane(&self, lane: usize) -> Interval {
        Interval::around(self.mid[lane], self.radius[lane])
    }

    #[inline(always)]
    fn negated(&self) -> Self {
        Self { mid: self.mid.map(|mid| -mid), radius: self.radius }
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let mid: [f64; N] = from_fn(|i| self.mid[i] + other.mid[i]);
        let radius = |i: usize| self.radius[i] + other.radius[i] + f64::EPSILON * mid[i].abs();
        Self { mid, radius: from_fn(|i| radius(i) * (1.0 + 3.0 * f64::EPSILON)) }
    }

    #[inline(always)]
    fn times(&self, factor: Ball) -> Self {
        let mut sum = Sum::of(1);
        sum.add(factor, self);
        sum.total()
    }
}

/// A sum of products.
struct Sum<const N: usize> {
    partial: Balls<N>,
    /// Twice the relative rounding error that a term can suffer.
    slack: f64,
}

impl<const N: usize> Sum<N> {
    #[inline(always)]
    fn of(terms: usize) -> Self {
        Self { partial: Balls { mid: [0.0; N], radius: [0.0; N] }, slack: terms as f64 * f64::EPSILON }
    }

    #[inline(always)]
    fn add(&mut self, Ball { mid: [mid], radius: [radius] }: Ball, other: &Balls<N>) {
        let (uncertainty, size) = (radius + self.slack * mid.abs(), radius + mid.abs());
        for i in 0..N {
            self.partial.mid[i] += mid * other.mid[i];
            self.partial.radius[i] += uncertainty * other.mid[i].abs() + size * other.radius[i];
        }
    }

    #[inline(always)]
    fn total(self) -> Balls<N> {
        let growth = 1.0 + (self.slack + 4.0 * f64::EPSILON);
        Balls { mid: self.partial.mid, radius: self.partial.radius.map(|radius| radius * growth + LEAST_RADIUS) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Jet {
    /// Kept as bounds, because a wide ball can reach outside a domain that the values stay in.
    pub value: Interval,
    ball: Ball,
    slopes: Balls<LANES>,
}

impl Jet {
    /// The variable of this lane; a constant if there is no such lane.
    #[inline]
    pub fn variable(value: Interval, lane: usize) -> Self {
        Self::new(value, Balls { mid: from_fn(|i| f64::from(i == lane)), radius: [LEAST_RADIUS; LANES] })
    }

    #[inline(always)]
    fn new(value: Interval, slopes: Balls<LANES>) -> Self {
        Self { value, ball: Ball::around(value), slopes }
    }

    /// The derivatives of `Σ weights[k] terms[k]`.
    pub fn weighted_slopes(terms: &[Self], weights: &[Interval]) -> [Interval; LANES] {
        let mut sum = Sum::of(weights.len());
        terms.iter().zip(weights).for_each(|(term, &weight)| sum.add(Ball::around(weight), &term.slopes));
        let total = sum.total();
        from_fn(|lane| total.lane(lane))
    }
}

impl Scalar for Jet {
    #[inline]
    fn constant(value: Interval, _like: &Self) -> Self {
        Self::variable(value, LANES)
    }
    #[inline]
    fn add(&self, other: &Self) -> Self {
        Self::new(self.value + other.value, self.slopes.plus(&other.slopes))
    }
    #[inline]
    fn sub(&self, other: &Self) -> Self {
        Self::new(self.value - other.value, self.slopes.plus(&other.slopes.negated()))
    }
    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let mut slopes = Sum::of(2);
        slopes.add(self.ball, &other.slopes);
        slopes.add(other.ball, &self.slopes);
        Self::new(self.value * other.value, slopes.total())
    }
    #[inline]
    fn div(&self, other: &Self) -> Self {
        let value = self.value / other.value;
        let numerator = self.slopes.plus(&other.slopes.times(Ball::around(-value)));
        Self::new(value, numerator.times(Ball::around(other.value.recip())))
    }
    #[inline]
    fn neg(&self) -> Self {
        Self { value: -self.value, ball: self.ball.negated(), slopes: self.slopes.negated() }
    }
    #[inline]
    fn sqr(&self) -> Self {
        Self::new(self.value.sqr(), self.slopes.times(self.ball.plus(&self.ball)))
    }
    #[inline]
    fn scale(&self, factor: Interval) -> Self {
        Self::new(self.value * factor, self.slopes.times(Ball::around(factor)))
    }
    #[inline]
    fn offset(&self, term: Interval) -> Self {
        Self::new(self.value + term, self.slopes)
    }
    fn apply(&self, function: Function) -> Self {
        let value = self.value.apply(function);
        Self::new(value, self.slopes.times(Ball::around(function.derivative(&self.value, &value))))
    }
    #[inline]
    fn convolve(a: &[Self], b: &[Self]) -> Self {
        let (mut value, mut slopes) = (Sum::of(a.len()), Sum::of(2 * a.len()));
        for (a, b) in a.iter().zip(b.iter().rev()) {
            value.add(a.ball, &b.ball);
            slopes.add(a.ball, &b.slopes);
            slopes.add(b.ball, &a.slopes);
        }
        let ball = value.total();
        Self { value: ball.lane(0), ball, slopes: slopes.total() }
    }
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn exact(x: f64) -> BigRational {
        BigRational::from_float(x).unwrap()
    }

    /// Compares with the ball itself: its conversion to an interval adds slack that would hide a fault.
    fn holds<const N: usize>(balls: &Balls<N>, value: BigRational) -> bool {
        let (mid, radius) = (exact(balls.mid[0]), exact(balls.radius[0]));
        &mid - &radius <= value && value <= mid + radius
    }

    /// A jet, and a value and a slope at one of its corners.
    fn sample() -> impl Strategy<Value = (Jet, BigRational, BigRational)> {
        let size = prop_oneof![-2.0..-0.5f64, 0.5..2.0f64];
        (size, -2.0..2.0f64, prop::sample::select(vec![0.0, 0.25]), any::<[bool; 2]>()).prop_map(
            |(x, slope, radius, up)| {
                let value = Interval::around(x, radius);
                let jet = Jet::new(value, Balls { mid: [slope; LANES], radius: [radius + LEAST_RADIUS; LANES] });
                let end = if up[0] { value.hi() } else { value.lo() };
                (jet, exact(end), exact(slope) + exact(if up[1] { radius } else { -radius }))
            },
        )
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

        #[test]
        fn slopes_hold_the_exact_derivatives((a, x, dx) in sample(), (b, y, dy) in sample()) {
            prop_assert!(holds(&a.ball, x.clone()));
            prop_assert!(holds(&a.add(&b).slopes, &dx + &dy));
            prop_assert!(holds(&a.sub(&b).slopes, &dx - &dy));
            prop_assert!(holds(&a.mul(&b).slopes, &dx * &y + &x * &dy));
            prop_assert!(holds(&a.div(&b).slopes, (&dx * &y - &x * &dy) / (&y * &y)));
            prop_assert!(holds(&a.sqr().slopes, exact(2.0) * &x * &dx));
            prop_assert!(holds(&a.scale(b.value).slopes, &dx * &y));
            let sum = Jet::convolve(&[a, b, a], &[b, b, a]);
            prop_assert!(holds(&sum.ball, &x * &x + &y * &y + &x * &y));
            prop_assert!(holds(&sum.slopes, exact(2.0) * (&x * &dx + &y * &dy) + &dx * &y + &x * &dy));
        }
    }

    #[test]
    fn underflow_and_overflow_lose_nothing() {
        let scaled = |factor: f64| {
            let jet = Jet::variable(Interval::ONE, 0).scale(Interval::point(factor)).scale(Interval::point(factor));
            Jet::weighted_slopes(&[jet], &[Interval::ONE])[0]
        };
        assert!(scaled(1e-200).hi() > 0.0);
        assert_eq!(scaled(1e200).hi(), f64::INFINITY);
    }
}
