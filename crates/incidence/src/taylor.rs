//! Taylor models in one variable τ ∈ [−1, 1]: a polynomial, and a radius that bounds truncation and rounding.

use certisect_expr::{Function, Scalar};
use certisect_interval::Interval;

/// Coefficients kept. Order 12 reaches rounding level on about a fifteenth of the radius of convergence.
pub(crate) const TERMS: usize = 13;
/// The relative error of one rounded operation.
pub(crate) const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// An upper bound of a sum of up to 400 non-negative products that was computed as `sum`.
pub(crate) fn upward(sum: f64) -> f64 {
    // The absolute term covers underflow, and is large enough that its own products are not subnormal.
    sum * (1.0 + 512.0 * f64::EPSILON) + 1e-200
}

/// The interval from `-radius` to `radius`; everything if the radius is not a number.
pub(crate) fn symmetric(radius: f64) -> Interval {
    if radius.is_finite() { Interval::new(-radius, radius) } else { Interval::ENTIRE }
}

/// The functions within `radius` of a polynomial on [−1, 1]. A radius that is not finite says that nothing is known,
/// not even that the function is defined.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Taylor {
    pub coefficients: [f64; TERMS],
    pub radius: f64,
}

impl Taylor {
    pub const ZERO: Self = Self { coefficients: [0.0; TERMS], radius: 0.0 };
    const UNKNOWN: Self = Self { coefficients: [0.0; TERMS], radius: f64::INFINITY };

    /// Exactly `centre + slope·τ`.
    pub fn line(centre: f64, slope: f64) -> Self {
        let mut coefficients = [0.0; TERMS];
        (coefficients[0], coefficients[1]) = (centre, slope);
        Self { coefficients, radius: 0.0 }
    }

    pub fn enclosing(value: Interval) -> Self {
        if value.is_empty() || !value.mag().is_finite() {
            return Self::UNKNOWN;
        }
        Self { radius: (value - value.mid()).mag(), ..Self::line(value.mid(), 0.0) }
    }

    pub fn with_radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    pub fn is_known(&self) -> bool {
        (self.radius + self.tail(0)).is_finite()
    }

    /// A bound on the terms from order `first` on.
    pub fn tail(&self, first: usize) -> f64 {
        upward(self.coefficients[first..].iter().map(|c| c.abs()).sum())
    }

    pub fn magnitude(&self) -> f64 {
        if self.is_known() { upward(self.tail(0) + self.radius) } else { f64::INFINITY }
    }

    pub fn range(&self) -> Interval {
        if !self.is_known() {
            return Interval::ENTIRE;
        }
        symmetric(upward(self.tail(1) + self.radius)) + self.coefficients[0]
    }

    /// The polynomial and its derivative at `tau`, in floats.
    pub fn guess(&self, tau: f64) -> (f64, f64) {
        self.coefficients.iter().rev().fold((0.0, 0.0), |(value, slope), c| (value * tau + c, slope * tau + value))
    }

    /// Every value at `tau`. The model must be known.
    pub fn at(&self, tau: f64) -> Interval {
        self.coefficients.iter().rev().fold(Interval::ZERO, |sum, &c| sum * tau + c) + symmetric(self.radius)
    }

    /// The same functions on the part `[from, to]` of the range, stretched to [−1, 1].
    pub fn restricted(&self, from: f64, to: f64) -> Self {
        let tau = Self::between(from, to);
        let sum = self.coefficients[..self.len()]
            .iter()
            .rev()
            .fold(Self::ZERO, |sum, &c| sum.mul(&tau).offset(Interval::point(c)));
        sum.with_radius(upward(sum.radius + self.radius))
    }

    /// The line from `from` at τ = −1 to `to` at τ = 1.
    pub fn between(from: f64, to: f64) -> Self {
        let (centre, slope) = (0.5 * from + 0.5 * to, 0.5 * to - 0.5 * from);
        Self::line(centre, slope).with_radius(upward(ROUNDOFF * (centre.abs() + slope.abs())))
    }

    fn len(&self) -> usize {
        self.coefficients.iter().rposition(|&c| c != 0.0).map_or(1, |last| last + 1)
    }

    /// Composes with the function whose Taylor coefficients about any point of an interval are given by `series`.
    fn compose(&self, series: impl Fn(Interval) -> Option<Series>) -> Self {
        if !self.is_known() {
            return Self::UNKNOWN;
        }
        let (Some(at_centre), Some(anywhere)) = (series(Interval::point(self.coefficients[0])), series(self.range()))
        else {
            return Self::UNKNOWN;
        };
        let mut step = *self;
        step.coefficients[0] = 0.0;
        // Lagrange's remainder may stop the series at any order; stop where it is below rounding.
        let (reach, mut power, mut order) = (step.magnitude(), 1.0, 0);
        let remainder = loop {
            (power, order) = (upward(power * reach), order + 1);
            let remainder = upward(power * anywhere[order].mag());
            if order == TERMS || remainder <= ROUNDOFF / 16.0 * at_centre[0].mag() {
                break remainder;
            }
        };
        let sum = at_centre[..order].iter().rev().fold(Self::ZERO, |sum, &c| sum.mul(&step).offset(c));
        sum.with_radius(upward(sum.radius + remainder))
    }
}

type Series = [Interval; TERMS + 1];

/// The series of `p^exponent` for the quadratic `p`, whose first term is `first`.
fn power_series(p: [Interval; 3], exponent: f64, first: Interval) -> Series {
    let mut series = [first; TERMS + 1];
    for k in 1..=TERMS {
        let terms = (1..=k.min(2)).map(|j| p[j] * series[k - j] * (exponent * j as f64 - (k - j) as f64));
        series[k] = terms.fold(Interval::ZERO, |sum, term| sum + term) / (p[0] * k as f64);
    }
    series
}

fn integral(constant: Interval, derivative: Series) -> Series {
    std::array::from_fn(|k| if k == 0 { constant } else { derivative[k - 1] / k as f64 })
}

/// The series whose k-th derivative is `derivative(k)`.
fn from_derivatives(derivative: impl Fn(usize) -> Interval) -> Series {
    let mut factorial = 1.0;
    std::array::from_fn(|k| {
        factorial *= k.max(1) as f64;
        derivative(k) / factorial
    })
}

fn reciprocal_series(x: Interval) -> Option<Series> {
    (!x.contains(0.0)).then(|| power_series([x, Interval::ONE, Interval::ZERO], -1.0, x.recip()))
}

fn series(function: Function, x: Interval) -> Option<Series> {
    let (zero, one) = (Interval::ZERO, Interval::ONE);
    match function {
        Function::Sqrt => (x.lo() > 0.0).then(|| power_series([x, one, zero], 0.5, x.sqrt())),
        Function::Log => reciprocal_series(x).filter(|_| x.lo() > 0.0).map(|slope| integral(x.log(), slope)),
        Function::Exp => {
            let value = x.exp();
            Some(from_derivatives(|_| value))
        }
        Function::Sin | Function::Cos => {
            let (sin, cos) = x.sin_cos();
            let phase = usize::from(matches!(function, Function::Cos));
            Some(from_derivatives(|k| [sin, cos, -sin, -cos][(k + phase) % 4]))
        }
        Function::Tan => {
            // tan′ = 1 + tan²
            let mut series = [x.tan(); TERMS + 1];
            for k in 0..TERMS {
                let square = (0..=k).fold(zero, |sum, j| sum + series[j] * series[k - j]);
                series[k + 1] = (square + f64::from(k == 0)) / (k + 1) as f64;
            }
            series[0].mag().is_finite().then_some(series)
        }
        Function::Atan => {
            let p = x.sqr() + 1.0;
            Some(integral(x.atan(), power_series([p, x * 2.0, one], -1.0, p.recip())))
        }
        Function::Asin | Function::Acos => {
            let p = one - x.sqr();
            let (value, sign) = if matches!(function, Function::Asin) { (x.asin(), one) } else { (x.acos(), -one) };
            (p.lo() > 0.0).then(|| integral(value, power_series([p, x * -2.0, -one], -0.5, sign / p.sqrt())))
        }
    }
}

impl Scalar for Taylor {
    fn constant(value: Interval, _like: &Self) -> Self {
        Self::enclosing(value)
    }

    fn add(&self, other: &Self) -> Self {
        let coefficients = std::array::from_fn(|k| self.coefficients[k] + other.coefficients[k]);
        let sum = Self { coefficients, radius: 0.0 };
        sum.with_radius(upward(self.radius + other.radius + ROUNDOFF * sum.tail(0)))
    }

    fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    fn mul(&self, other: &Self) -> Self {
        let mut full = [0.0; 2 * TERMS];
        let mut sizes = [0.0; 2 * TERMS];
        let right = &other.coefficients[..other.len()];
        for (i, a) in self.coefficients[..self.len()].iter().enumerate() {
            for (j, b) in right.iter().enumerate() {
                full[i + j] += a * b;
                sizes[i + j] += (a * b).abs();
            }
        }
        // Coefficient k is a sum of at most k + 1 rounded products.
        let rounding: f64 = sizes.iter().enumerate().map(|(k, size)| (k + 1) as f64 * size).sum();
        let dropped: f64 = full[TERMS..].iter().map(|c| c.abs()).sum();
        let carried = self.radius * (other.tail(0) + other.radius) + other.radius * self.tail(0);
        Self { coefficients: std::array::from_fn(|k| full[k]), radius: upward(ROUNDOFF * rounding + dropped + carried) }
    }

    fn div(&self, other: &Self) -> Self {
        self.mul(&other.compose(reciprocal_series))
    }

    fn neg(&self) -> Self {
        Self { coefficients: self.coefficients.map(|c| -c), radius: self.radius }
    }

    fn sqr(&self) -> Self {
        self.mul(self)
    }

    fn scale(&self, factor: Interval) -> Self {
        let factor = Self::enclosing(factor);
        let product = Self { coefficients: self.coefficients.map(|c| c * factor.coefficients[0]), radius: 0.0 };
        let carried = self.radius * (factor.coefficients[0].abs() + factor.radius) + factor.radius * self.tail(0);
        product.with_radius(upward(ROUNDOFF * product.tail(0) + carried))
    }

    fn offset(&self, term: Interval) -> Self {
        let (term, mut sum) = (Self::enclosing(term), *self);
        sum.coefficients[0] += term.coefficients[0];
        let rounding = (ROUNDOFF * sum.coefficients[0].abs()).min(self.coefficients[0].abs());
        sum.with_radius(upward(self.radius + term.radius + rounding))
    }

    fn apply(&self, function: Function) -> Self {
        self.compose(|x| series(function, x))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_rational::BigRational;
    use num_traits::Signed;

    #[test]
    fn every_function_is_enclosed_and_tight_on_a_short_range() {
        use Function::*;
        for function in [Sqrt, Exp, Log, Sin, Cos, Tan, Asin, Acos, Atan] {
            for reach in [0.25, 0.015625] {
                let model = Taylor::line(0.5, reach).apply(function);
                for tau in [-1.0, -0.25, 0.0, 0.5, 1.0] {
                    let truth = Scalar::apply(&Interval::point(0.5 + reach * tau), function);
                    assert!(!model.at(tau).intersection(truth).is_empty(), "{function:?} at {tau}");
                }
                assert!(reach > 0.1 || model.radius < 2e-15, "{function:?}: {}", model.radius);
            }
        }
    }

    #[test]
    fn arithmetic_encloses_the_exact_result() {
        let exact = |x: f64| BigRational::from_float(x).unwrap();
        let value = |model: &Taylor, tau: f64| {
            model.coefficients.iter().rev().fold(exact(0.0), |sum, &c| sum * exact(tau) + exact(c))
        };
        for decay in [0.0, 0.01, 0.4] {
            let model = |seed: f64| Taylor {
                coefficients: std::array::from_fn(|k| (seed + 0.1 * (k as f64).sin()) * f64::powi(decay, k as i32)),
                radius: 0.0,
            };
            let (a, b) = (model(0.7), model(0.1 + 1.0 / 3.0));
            for tau in [-1.0, 0.3, 1.0] {
                let (x, y) = (value(&a, tau), value(&b, tau));
                let tenth = Interval::point(0.1);
                let mut cases = vec![(a.add(&b), &x + &y), (a.mul(&b), &x * &y)];
                cases.extend([(a.scale(tenth), &x * exact(0.1)), (a.offset(tenth), &x + exact(0.1))]);
                cases.extend((decay < 0.1).then(|| (a.div(&b), &x / &y)));
                for (model, truth) in cases {
                    assert!((value(&model, tau) - truth).abs() <= exact(model.radius));
                }
            }
        }
    }

    #[test]
    fn leaving_the_domain_is_unknown() {
        let across_zero = Taylor::line(0.1, 0.2);
        assert!(!across_zero.apply(Function::Sqrt).scale(Interval::ZERO).is_known());
        assert!(!across_zero.div(&across_zero).is_known());
        assert!(!Taylor::line(1.5, 0.2).apply(Function::Tan).is_known());
    }
}
