//! A polynomial system and the box to search.

use certisect_bernstein::{BallBernstein, Bernstein, Coefficient, MAX_COEFFICIENTS, Power};
use certisect_interval::Interval;
use num_rational::BigRational;
use num_traits::Zero;

use crate::terms::Terms;

/// The most unknowns of a system.
pub const MAX_UNKNOWNS: usize = 64;
/// The most equations of a system.
pub const MAX_EQUATIONS: usize = 256;

/// Why a system cannot be solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no equations, or more than [`MAX_EQUATIONS`].
    #[error("a system needs from 1 to {MAX_EQUATIONS} equations, not {0}")]
    EquationCount(usize),
    /// There are no unknowns, or more than [`MAX_UNKNOWNS`].
    #[error("a system needs from 1 to {MAX_UNKNOWNS} unknowns, not {0}")]
    UnknownCount(usize),
    /// A coefficient is infinite, empty or not a number.
    #[error("equation {0} has a coefficient that is not finite")]
    NotFinite(usize),
    /// The tolerance is not positive.
    #[error("the tolerance must be positive, not {0}")]
    Tolerance(f64),
    /// An equation does not suit the box, or the system is too large.
    #[error(transparent)]
    Polynomial(#[from] certisect_bernstein::Error),
}

/// Polynomial equations, each equal to zero, and a box with one range for each unknown.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) equations: Vec<BallBernstein>,
    pub(crate) exact: Option<Vec<Power<BigRational>>>,
    pub(crate) terms: Option<Terms>,
}

impl System {
    /// A system with exact coefficients.
    ///
    /// The change of basis is exact, and is made again on any part of the box where rounding gets in the way. So neither
    /// an ill-conditioned power form nor a huge box costs accuracy.
    pub fn exact(equations: &[Power<BigRational>], domain: &[[f64; 2]]) -> Result<Self, Error> {
        check_shape(equations.iter().map(Power::degrees), domain)?;
        let mut exact: Vec<_> =
            equations.iter().filter(|equation| !equation.coefficients().iter().all(Zero::is_zero)).cloned().collect();
        if exact.is_empty() {
            exact.push(equations[0].clone());
        }
        // A cell that a small equation excludes never pays for the large ones.
        exact.sort_by_key(|equation| equation.coefficients().len());
        if let Some(degrees) = shared_degrees(exact.iter().map(Power::degrees)) {
            exact = exact.iter().map(|equation| pad(equation, &degrees)).collect::<Result<_, _>>()?;
        }
        let equations: Vec<_> =
            exact.iter().map(|equation| equation.enclose_scaled(domain)).collect::<Result<_, _>>()?;
        let terms = sparse(&equations, || Terms::new(&exact, Zero::is_zero));
        Ok(Self { equations, exact: Some(exact), terms })
    }

    /// A system in the power basis, with float or interval coefficients. Floats are taken as [exact](Self::exact).
    pub fn from_power<T: Coefficient>(equations: &[Power<T>], domain: &[[f64; 2]]) -> Result<Self, Error> {
        check_shape(equations.iter().map(Power::degrees), domain)?;
        check_finite(equations.iter().map(Power::coefficients))?;
        let enclosed: Vec<_> = equations.iter().map(|equation| equation.map(T::enclosure)).collect();
        if enclosed.iter().flat_map(Power::coefficients).all(|coefficient| coefficient.is_point()) {
            let rational = |c: &Interval| BigRational::from_float(c.lo()).unwrap_or_default();
            return Self::exact(&enclosed.iter().map(|equation| equation.map(rational)).collect::<Vec<_>>(), domain);
        }
        // The box is checked before its ends become intervals.
        BallBernstein::new(&Bernstein::constant(domain.len(), 0.0), domain)?;
        let ends: Vec<_> = domain.iter().map(|range| range.map(Interval::point)).collect();
        let converted = enclosed.iter().map(|equation| equation.to_bernstein(&ends));
        let system = Self::from_bernstein(&converted.collect::<Result<Vec<_>, _>>()?, domain)?;
        Ok(Self { terms: sparse(&system.equations, || Terms::new(&enclosed, |c| *c == Interval::ZERO)), ..system })
    }

    /// A system in the Bernstein basis of `domain`.
    pub fn from_bernstein<T: Coefficient>(equations: &[Bernstein<T>], domain: &[[f64; 2]]) -> Result<Self, Error> {
        check_shape(equations.iter().map(Bernstein::degrees), domain)?;
        check_finite(equations.iter().map(Bernstein::coefficients))?;
        let shared = shared_degrees(equations.iter().map(Bernstein::degrees));
        let enclose = |equation: &Bernstein<T>| {
            let elevated = equation.map(T::enclosure).elevate(shared.as_deref().unwrap_or(equation.degrees()))?;
            BallBernstein::new(&elevated, domain)
        };
        Ok(Self { equations: equations.iter().map(enclose).collect::<Result<_, _>>()?, exact: None, terms: None })
    }

    /// The box to search.
    pub fn domain(&self) -> &[[f64; 2]] {
        self.equations[0].domain()
    }
}

/// The terms of a system whose roots may be isolated, if it is quadratic or they are few enough to make up for
/// their wider bounds.
fn sparse(equations: &[BallBernstein], terms: impl FnOnce() -> Option<Terms>) -> Option<Terms> {
    /// The least number of Bernstein coefficients for each coefficient of the centred form.
    const SAVING: usize = 4;
    let size: usize = equations.iter().map(BallBernstein::size).sum();
    let may_pay = (2..=equations.len()).contains(&equations[0].domain().len());
    may_pay.then(terms)?.filter(|terms| terms.is_quadratic || SAVING * terms.len() * equations.len() <= size)
}

fn size(degrees: &[usize]) -> usize {
    degrees.iter().fold(1, |size, degree| size.saturating_mul(degree + 1))
}

fn check_shape<'a>(degrees: impl ExactSizeIterator<Item = &'a [usize]>, domain: &[[f64; 2]]) -> Result<(), Error> {
    if !(1..=MAX_EQUATIONS).contains(&degrees.len()) {
        return Err(Error::EquationCount(degrees.len()));
    }
    if !(1..=MAX_UNKNOWNS).contains(&domain.len()) {
        return Err(Error::UnknownCount(domain.len()));
    }
    let mut total = 0;
    for degrees in degrees {
        if degrees.len() != domain.len() {
            let mismatch = certisect_bernstein::Error::VariableCount { expected: domain.len(), found: degrees.len() };
            return Err(mismatch.into());
        }
        total += size(degrees);
    }
    if total > MAX_COEFFICIENTS { Err(certisect_bernstein::Error::TooManyCoefficients.into()) } else { Ok(()) }
}

fn check_finite<'a, T: Coefficient + 'a>(mut coefficients: impl Iterator<Item = &'a [T]>) -> Result<(), Error> {
    let finite = |coefficient: &T| Some(coefficient.enclosure()).is_some_and(|c| !c.is_empty() && c.is_finite());
    coefficients.position(|row| !row.iter().all(finite)).map_or(Ok(()), |equation| Err(Error::NotFinite(equation)))
}

/// Degrees for all the equations, so that they can be combined coefficient by coefficient, if that costs little.
fn shared_degrees<'a>(degrees: impl ExactSizeIterator<Item = &'a [usize]> + Clone) -> Option<Vec<usize>> {
    /// Below this many coefficients in all, a step's fixed costs outweigh the tensors'.
    const SMALL: usize = 256;
    let variables = degrees.clone().next()?.len();
    let highest: Vec<_> = (0..variables).filter_map(|axis| degrees.clone().map(|own| own[axis]).max()).collect();
    let shared = size(&highest).saturating_mul(degrees.len());
    (shared <= (2 * degrees.map(size).sum::<usize>()).clamp(SMALL, MAX_COEFFICIENTS)).then_some(highest)
}

fn pad(equation: &Power<BigRational>, degrees: &[usize]) -> Result<Power<BigRational>, certisect_bernstein::Error> {
    let positions = equation.degrees().iter().zip(degrees).fold(vec![0], |starts, (&own, &shared)| {
        starts.iter().flat_map(|start| (0..=own).map(move |i| start * (shared + 1) + i)).collect()
    });
    let mut coefficients = vec![BigRational::zero(); size(degrees)];
    for (position, coefficient) in positions.into_iter().zip(equation.coefficients()) {
        coefficients[position] = coefficient.clone();
    }
    Power::new(degrees, coefficients)
}
