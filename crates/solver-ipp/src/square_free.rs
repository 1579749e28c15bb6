//! Greatest common divisors and repeated factors of polynomials in one unknown, in exact arithmetic.

use certisect_bernstein::Power;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// Remainder sequences are abandoned beyond this many bits in one polynomial, where a step takes about a second.
const MAX_BITS: u64 = 1 << 22;

/// Integer coefficients, lowest power first, of which the last is not zero. Constant factors are of no account.
#[derive(Clone, Debug)]
pub(crate) struct IntegerPolynomial(Vec<BigInt>);

impl IntegerPolynomial {
    pub fn new(coefficients: &[BigRational]) -> Self {
        let common = coefficients.iter().fold(BigInt::one(), |common, c| (c * &common).denom() * common);
        Self(coefficients.iter().map(|c| c.numer() * (&common / c.denom())).collect()).trimmed()
    }

    pub fn to_power(&self) -> Option<Power<BigRational>> {
        Power::new(&[self.0.len().checked_sub(1)?], self.0.iter().cloned().map(BigRational::from).collect()).ok()
    }

    pub fn is_constant(&self) -> bool {
        self.0.len() <= 1
    }

    fn trimmed(mut self) -> Self {
        while self.0.pop_if(|last| last.is_zero()).is_some() {}
        self
    }

    /// The polynomial over the greatest common divisor of its coefficients.
    fn primitive(mut self, interrupted: &dyn Fn() -> bool) -> Option<Self> {
        let Some(mut content) = self.0.last().cloned() else { return Some(self) };
        for coefficient in &self.0 {
            if interrupted() {
                return None;
            }
            let remainder = coefficient % &content;
            if !remainder.is_zero() {
                content = &content / BigRational::new(remainder, content.clone()).denom();
            }
        }
        self.0.iter_mut().for_each(|coefficient| *coefficient /= &content);
        Some(self)
    }

    fn derivative(&self) -> Self {
        Self(self.0.iter().enumerate().skip(1).map(|(power, coefficient)| coefficient * power).collect())
    }

    /// A constant multiple of the remainder by `divisor`, which is not zero.
    fn remainder(mut self, divisor: &Self, interrupted: &dyn Fn() -> bool) -> Option<Self> {
        let Some((leading, lower)) = divisor.0.split_last() else { return Some(self) };
        while self.0.len() > lower.len() {
            if interrupted() {
                return None;
            }
            let top = self.0.pop().unwrap_or_default();
            self.0.iter_mut().for_each(|coefficient| *coefficient *= leading);
            self.0.iter_mut().rev().zip(lower.iter().rev()).for_each(|(coefficient, d)| *coefficient -= &top * d);
        }
        self.trimmed().primitive(interrupted)
    }

    /// The quotient by a primitive factor, which has integer coefficients by Gauss's lemma.
    fn quotient(&self, factor: &Self) -> Self {
        let Some((leading, lower)) = factor.0.split_last() else { return self.clone() };
        let (mut rest, mut quotient) = (self.0.clone(), Vec::new());
        while rest.len() > lower.len() {
            let top = rest.pop().unwrap_or_default() / leading;
            rest.iter_mut().rev().zip(lower.iter().rev()).for_each(|(coefficient, d)| *coefficient -= &top * d);
            quotient.push(top);
        }
        quotient.reverse();
        Self(quotient)
    }

    /// The primitive greatest common divisor, or `None` if it is too costly or `interrupted`.
    pub fn gcd(&self, other: &Self, interrupted: &dyn Fn() -> bool) -> Option<Self> {
        let (mut a, mut b) = (self.clone(), other.clone());
        while !b.0.is_empty() {
            if interrupted() || b.0.iter().map(BigInt::bits).sum::<u64>() > MAX_BITS {
                return None;
            }
            (b, a) = (a.remainder(&b, interrupted)?, b);
        }
        a.primitive(interrupted)
    }

    /// Polynomials with simple roots only: entry k has the roots whose multiplicity exceeds k.
    pub fn layers(&self, interrupted: &dyn Fn() -> bool) -> Option<Vec<Self>> {
        let (mut layers, mut rest) = (Vec::new(), self.clone());
        while !rest.is_constant() {
            let repeated = rest.gcd(&rest.derivative(), interrupted)?;
            layers.push(rest.quotient(&repeated));
            rest = repeated;
        }
        Some(layers)
    }

    /// Whether the polynomial is zero at an end of `[lo, hi]` or differs in sign between them.
    pub fn brackets_root(&self, lo: f64, hi: f64) -> bool {
        let sign = |x: f64| {
            let x = BigRational::from_float(x).unwrap_or_default();
            let horner = |(sum, scale): (BigInt, BigInt), c: &BigInt| (sum * x.numer() + c * &scale, scale * x.denom());
            self.0.iter().rev().fold((BigInt::zero(), BigInt::one()), horner).0.sign()
        };
        sign(lo) * sign(hi) != num_bigint::Sign::Plus
    }
}
