//! Recognition of polynomials, by expansion into monomials.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use certisect_interval::Interval;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::expr::{Binary, Constant, Expr, Graph, Kind, bits};
use crate::{Function, Scalar};

const MAX_VARIABLES: usize = 64;
const MAX_DEGREE: u32 = 1000;
const MAX_TERMS: usize = 100_000;
const MAX_COEFFICIENT_BITS: u64 = 1 << 16;
/// The work of one operation on a small coefficient.
const TERM_WORK: u64 = 4;
/// It allows a few seconds, and bounds the memory too.
const MAX_WORK: u64 = 3_000_000 * TERM_WORK;
/// About a millisecond passes between two looks at whether the caller has stopped the work.
const WORK_BETWEEN_LOOKS: u64 = 1024 * TERM_WORK;

/// Why an expression was not expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PolynomialError {
    /// A variable is inside a function or a divisor, or a constant may be undefined.
    #[error("the expression is not a polynomial")]
    NotPolynomial,
    /// A constant such as `pi` or `sqrt(2)` is not known as a fraction.
    #[error("a coefficient is not an exact fraction")]
    Inexact,
    /// The expression uses more variables than were asked for.
    #[error("the expression has more variables than the polynomial")]
    TooManyVariables,
    /// The expansion is beyond the limits.
    #[error("the expansion is too large (at most {MAX_VARIABLES} variables, degree {MAX_DEGREE}, {MAX_TERMS} terms)")]
    TooLarge,
}

/// A sparse polynomial in the power basis, with exact or interval coefficients.
#[derive(Clone, Debug, PartialEq)]
pub struct Polynomial<C = BigRational> {
    variable_count: usize,
    terms: Terms<C>,
}

/// Coefficients by exponents. None is exactly zero.
type Terms<C> = BTreeMap<Vec<u32>, C>;

impl<C> Polynomial<C> {
    /// The number of variables.
    pub fn variable_count(&self) -> usize {
        self.variable_count
    }

    /// Each variable's exponent and the coefficient, for the nonzero terms in lexicographic order.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[u32], &C)> {
        self.terms.iter().map(|(exponents, coefficient)| (exponents.as_slice(), coefficient))
    }

    /// The coefficient of a monomial, unless it is zero.
    pub fn coefficient(&self, exponents: &[u32]) -> Option<&C> {
        self.terms.get(exponents)
    }

    /// The highest exponent of each variable.
    pub fn degrees(&self) -> Vec<usize> {
        let degree = |variable: usize| self.terms.keys().map(|exponents| exponents[variable]).max().unwrap_or(0);
        (0..self.variable_count).map(|variable| degree(variable) as usize).collect()
    }

    /// The highest sum of exponents; 0 for a constant, zero included.
    pub fn total_degree(&self) -> usize {
        self.terms.keys().map(|exponents| exponents.iter().sum::<u32>() as usize).max().unwrap_or(0)
    }
}

impl Expr {
    /// Expands the expression exactly, as a polynomial in `variable_count` variables.
    ///
    /// ```
    /// # use certisect_expr::Expr;
    /// let polynomial = Expr::parse("(x - 0.1)*(x + y/3)", &["x", "y"])?.to_polynomial(2)?;
    /// assert_eq!(polynomial.degrees(), [2, 1]);
    /// assert_eq!(polynomial.coefficient(&[0, 1]).unwrap().to_string(), "-1/30");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it is not built from fractions and variables by sums, products, powers and division by
    /// constants, or is too large. The first obstacle is reported.
    pub fn to_polynomial(&self, variable_count: usize) -> Result<Polynomial, PolynomialError> {
        expand(self, variable_count, &|| false)
    }

    /// Like [`Expr::to_polynomial`], but encloses the coefficients, so they may be irrational.
    pub fn to_interval_polynomial(&self, variable_count: usize) -> Result<Polynomial<Interval>, PolynomialError> {
        expand(self, variable_count, &|| false)
    }

    /// Like [`Expr::to_polynomial`], but gives up as too large once `interrupted` returns true.
    #[doc(hidden)]
    pub fn to_polynomial_until(
        &self,
        variable_count: usize,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Polynomial, PolynomialError> {
        expand(self, variable_count, interrupted)
    }

    /// The same for [`Expr::to_interval_polynomial`].
    #[doc(hidden)]
    pub fn to_interval_polynomial_until(
        &self,
        variable_count: usize,
        interrupted: &dyn Fn() -> bool,
    ) -> Result<Polynomial<Interval>, PolynomialError> {
        expand(self, variable_count, interrupted)
    }
}

type Expanded<T> = Result<T, PolynomialError>;

trait Coefficient: Clone {
    fn unit() -> Self;
    fn from_constant(constant: &Constant) -> Expanded<Self>;
    fn pi() -> Expanded<Self>;
    fn function(argument: Option<&Self>, function: Function) -> Expanded<Self>;
    fn reciprocal(&self) -> Expanded<Self>;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn vanishes(&self) -> bool;
    fn bits(&self) -> u64;
}

impl Coefficient for BigRational {
    fn unit() -> Self {
        Self::one()
    }
    fn from_constant(constant: &Constant) -> Expanded<Self> {
        constant.exact().ok_or(PolynomialError::Inexact)
    }
    fn pi() -> Expanded<Self> {
        Err(PolynomialError::Inexact)
    }
    fn function(_: Option<&Self>, _: Function) -> Expanded<Self> {
        Err(PolynomialError::Inexact)
    }
    fn reciprocal(&self) -> Expanded<Self> {
        Ok(self.recip())
    }
    // Integers skip the reduction to lowest terms, which is most of the cost.
    fn plus(&self, other: &Self) -> Self {
        if self.is_integer() && other.is_integer() { (self.numer() + other.numer()).into() } else { self + other }
    }
    fn times(&self, other: &Self) -> Self {
        if self.is_integer() && other.is_integer() {
            (self.numer() * other.numer()).into()
        } else if other.is_one() {
            self.clone()
        } else {
            self * other
        }
    }
    fn negated(&self) -> Self {
        -self
    }
    fn vanishes(&self) -> bool {
        self.is_zero()
    }
    fn bits(&self) -> u64 {
        bits(self)
    }
}

impl Coefficient for Interval {
    fn unit() -> Self {
        Self::ONE
    }
    fn from_constant(constant: &Constant) -> Expanded<Self> {
        if constant.enclosure.is_empty() { Err(PolynomialError::NotPolynomial) } else { Ok(constant.enclosure) }
    }
    fn pi() -> Expanded<Self> {
        Ok(Self::PI)
    }
    fn function(argument: Option<&Self>, function: Function) -> Expanded<Self> {
        let argument = argument.copied().unwrap_or(Self::ZERO);
        function.is_defined_on(argument).then(|| argument.apply(function)).ok_or(PolynomialError::NotPolynomial)
    }
    fn reciprocal(&self) -> Expanded<Self> {
        if self.contains(0.0) { Err(PolynomialError::NotPolynomial) } else { Ok(Self::ONE / *self) }
    }
    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }
    fn negated(&self) -> Self {
        -*self
    }
    fn vanishes(&self) -> bool {
        self.mag() == 0.0
    }
    fn bits(&self) -> u64 {
        0
    }
}

fn expand<C: Coefficient>(
    expr: &Expr,
    variable_count: usize,
    interrupted: &dyn Fn() -> bool,
) -> Expanded<Polynomial<C>> {
    if expr.variable_count() > variable_count {
        return Err(PolynomialError::TooManyVariables);
    }
    if variable_count > MAX_VARIABLES {
        return Err(PolynomialError::TooLarge);
    }
    let graph = Graph::new(std::slice::from_ref(expr));
    let mut readers = vec![0usize; graph.nodes.len()];
    for (node, operands) in &graph.nodes {
        operands[..node.kind().operands().count()].iter().for_each(|&operand| readers[operand] += 1);
    }
    let mut expander = Expander { variable_count, work: 0, interrupted };
    let mut values: Vec<Terms<C>> = Vec::with_capacity(graph.nodes.len());
    for &(node, positions) in &graph.nodes {
        // The last reader takes an operand over, so that a long sum is expanded in linear time.
        let mut operands = [Terms::new(), Terms::new()];
        for (operand, &position) in operands.iter_mut().zip(&positions).take(node.kind().operands().count()) {
            readers[position] -= 1;
            *operand = match readers[position] {
                0 => std::mem::take(&mut values[position]),
                _ => expander.mapped(&values[position], C::clone)?,
            };
        }
        values.push(expander.node(node, operands)?);
    }
    Ok(Polynomial { variable_count, terms: values.swap_remove(graph.roots[0]) })
}

struct Expander<'a> {
    variable_count: usize,
    work: u64,
    interrupted: &'a dyn Fn() -> bool,
}

impl Expander<'_> {
    fn node<C: Coefficient>(&mut self, node: &Expr, [a, b]: [Terms<C>; 2]) -> Expanded<Terms<C>> {
        match node.kind() {
            Kind::Variable(index) => {
                let exponents = (0..self.variable_count).map(|variable| u32::from(variable == *index)).collect();
                Ok(Terms::from([(exponents, C::unit())]))
            }
            Kind::Constant(constant) => Ok(self.constant(C::from_constant(constant)?)),
            Kind::Pi => Ok(self.constant(C::pi()?)),
            Kind::Neg(_) => self.mapped(&a, C::negated),
            Kind::Binary(Binary::Add, ..) => self.sum(a, b),
            Kind::Binary(Binary::Sub, ..) => {
                let b = self.mapped(&b, C::negated)?;
                self.sum(a, b)
            }
            Kind::Binary(Binary::Mul, ..) => self.product(&a, &b),
            Kind::Binary(Binary::Div, ..) => self.product(&a, &self.reciprocal(&b)?),
            Kind::Powi(_, exponent) => {
                let base = if *exponent < 0 { self.reciprocal(&a)? } else { a };
                self.power(&base, exponent.unsigned_abs())
            }
            Kind::Apply(function, _) => Ok(self.constant(C::function(constant_term(&a)?, *function)?)),
        }
    }

    fn constant<C: Coefficient>(&self, value: C) -> Terms<C> {
        if value.vanishes() { Terms::new() } else { Terms::from([(vec![0; self.variable_count], value)]) }
    }

    fn reciprocal<C: Coefficient>(&self, terms: &Terms<C>) -> Expanded<Terms<C>> {
        Ok(self.constant(constant_term(terms)?.ok_or(PolynomialError::NotPolynomial)?.reciprocal()?))
    }

    fn mapped<C: Coefficient>(&mut self, terms: &Terms<C>, map: impl Fn(&C) -> C) -> Expanded<Terms<C>> {
        terms.iter().map(|(exponents, value)| self.charge(value).map(|()| (exponents.clone(), map(value)))).collect()
    }

    fn sum<C: Coefficient>(&mut self, a: Terms<C>, b: Terms<C>) -> Expanded<Terms<C>> {
        let (mut sum, shorter) = if a.len() < b.len() { (b, a) } else { (a, b) };
        for (exponents, value) in shorter {
            self.accumulate(&mut sum, exponents, value)?;
        }
        Ok(sum)
    }

    fn product<C: Coefficient>(&mut self, a: &Terms<C>, b: &Terms<C>) -> Expanded<Terms<C>> {
        if (a.len() as u64) * (b.len() as u64) * TERM_WORK > MAX_WORK - self.work {
            return Err(PolynomialError::TooLarge);
        }
        let mut product = Terms::new();
        for (left_exponents, left) in a {
            for (right_exponents, right) in b {
                let exponents: Vec<u32> = left_exponents.iter().zip(right_exponents).map(|(i, j)| i + j).collect();
                if exponents.iter().any(|&exponent| exponent > MAX_DEGREE) {
                    return Err(PolynomialError::TooLarge);
                }
                self.accumulate(&mut product, exponents, left.times(right))?;
            }
        }
        Ok(product)
    }

    fn power<C: Coefficient>(&mut self, base: &Terms<C>, exponent: u32) -> Expanded<Terms<C>> {
        let mut power = self.constant(C::unit());
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = self.product(&power, &power)?;
            if exponent >> bit & 1 == 1 {
                power = self.product(base, &power)?;
            }
        }
        Ok(power)
    }

    fn accumulate<C: Coefficient>(&mut self, terms: &mut Terms<C>, exponents: Vec<u32>, value: C) -> Expanded<()> {
        self.charge(&value)?;
        match terms.entry(exponents) {
            Entry::Vacant(entry) => {
                entry.insert(value);
            }
            Entry::Occupied(mut entry) => {
                self.charge(entry.get())?;
                *entry.get_mut() = entry.get().plus(&value);
                if entry.get().vanishes() {
                    entry.remove();
                }
            }
        }
        if terms.len() > MAX_TERMS { Err(PolynomialError::TooLarge) } else { Ok(()) }
    }

    /// Reducing a fraction takes time quadratic in its length.
    fn charge(&mut self, value: &impl Coefficient) -> Expanded<()> {
        let (bits, looks) = (value.bits(), self.work / WORK_BETWEEN_LOOKS);
        self.work += TERM_WORK + self.variable_count as u64 / 4 + bits / 16 + (bits / 192).pow(2);
        let stopped = self.work / WORK_BETWEEN_LOOKS > looks && (self.interrupted)();
        if stopped || bits > MAX_COEFFICIENT_BITS || self.work > MAX_WORK {
            Err(PolynomialError::TooLarge)
        } else {
            Ok(())
        }
    }
}

/// The value of a constant polynomial; `None` is zero.
fn constant_term<C>(terms: &Terms<C>) -> Expanded<Option<&C>> {
    if terms.keys().flatten().any(|&exponent| exponent > 0) {
        return Err(PolynomialError::NotPolynomial);
    }
    Ok(terms.values().next())
}
