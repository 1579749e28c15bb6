//! All the roots of a system of equations in a box.
//!
//! [`solve`] picks the method. Polynomials go to the interval projected polyhedron solver, after an exact change of
//! basis; anything else goes to interval Newton with branch and prune.
//!
//! ```
//! use certisect::expr::Expr;
//! use certisect::interval::Interval;
//! use certisect::solve::{Options, solve};
//!
//! let equations = [Expr::parse("x^2 + y^2 - 1", &["x", "y"])?, Expr::parse("y - sin(3*x)", &["x", "y"])?];
//! let solutions = solve(&equations, &[Interval::new(-2.0, 2.0); 2], &Options::new())?;
//!
//! assert!(solutions.is_complete() && solutions.roots().iter().all(|root| root.is_unique()));
//! assert_eq!(solutions.roots().len(), 6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;
use std::time::{Duration, Instant};

use certisect_bernstein::{Coefficient, MAX_DEGREE, Power};
use certisect_expr::{Expr, Polynomial, PolynomialError};
use certisect_geometry::{Cancellation, Reason};
use certisect_interval::Interval;
use certisect_solver_ipp as ipp;
use certisect_solver_newton as newton;

/// A system with more Bernstein coefficients than this is solved faster from its expressions.
const MAX_COEFFICIENTS: usize = 1 << 16;

/// Finds every point of `domain`, a range for each variable, at which all the `equations` are zero.
///
/// A point at which an equation has no value is no root. In particular `x^y` has none for x < 0, unless y is a constant
/// whole number: see [`Expr::pow`].
pub fn solve(equations: &[Expr], domain: &[Interval], options: &Options) -> Result<Solutions, Error> {
    let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    let interruption = || match options.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
        true => Some(Reason::Cancelled),
        false => deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Reason::TimeLimit),
    };
    let interrupted = || interruption().is_some();
    let solver = ipp::Solver::new().tolerance(options.tolerance).map_err(|_| Error::Tolerance(options.tolerance))?;
    let by_newton = || branch_and_prune(equations, domain, options.tolerance, &interruption);
    let Some((system, exact)) = polynomial_system(equations, domain, interrupted) else { return by_newton() };

    let found = solver.solve_until(&system, interrupted);
    // Expanding rounded constants can lose what the expressions as written still hold, most of all on a large box.
    let is_wide = |root: &ipp::Root| root.bounds().iter().any(|range| range.width() > options.tolerance);
    let blurred = !exact && found.roots().iter().any(is_wide);
    if (blurred || matches!(found.stop(), Some(ipp::Stop::Precision | ipp::Stop::WorkLimit)))
        && let Ok(second) = by_newton()
        && second.is_complete()
        && unique_roots(&second.roots) >= found.roots().iter().filter(|root| root.is_unique()).count()
    {
        return Ok(second);
    }
    let reason = match found.stop() {
        Some(ipp::Stop::Precision) => Reason::Precision,
        Some(ipp::Stop::Interrupted) => interruption().unwrap_or(Reason::Cancelled),
        _ => Reason::WorkLimit,
    };
    let root = |root: &ipp::Root| Root { bounds: root.bounds().to_vec(), multiplicity: root.multiplicity() };
    Ok(Solutions {
        method: Method::ProjectedPolyhedron,
        roots: found.roots().iter().map(root).collect(),
        unresolved: found.cover().map(|bounds| Unresolved { bounds: bounds.to_vec(), reason }).collect(),
    })
}

fn unique_roots(roots: &[Root]) -> usize {
    roots.iter().filter(|root| root.is_unique()).count()
}

fn branch_and_prune(
    equations: &[Expr],
    domain: &[Interval],
    tolerance: f64,
    interruption: &(impl Fn() -> Option<Reason> + Sync),
) -> Result<Solutions, Error> {
    let (mut system, interrupted) = (newton::ExprSystem::new(equations, domain.len())?, || interruption().is_some());
    let found = newton::Search::new().tolerance(tolerance).solve_until(&mut system, domain, interrupted)?;
    let reason =
        interruption().filter(|_| found.stop() == Some(newton::Stop::Interrupted)).unwrap_or(Reason::WorkLimit);
    let root =
        |root: &newton::Root| Root { bounds: root.bounds().to_vec(), multiplicity: root.is_unique().then_some(1) };
    Ok(Solutions {
        method: Method::BranchAndPrune,
        roots: found.roots().iter().map(root).collect(),
        unresolved: found.unresolved().iter().map(|bounds| Unresolved { bounds: bounds.clone(), reason }).collect(),
    })
}

/// The system in the Bernstein basis and whether it is exact, if it is polynomial, small enough, and valid. The other
/// method takes the rest, and names what is wrong.
fn polynomial_system(
    equations: &[Expr],
    domain: &[Interval],
    interrupted: impl Fn() -> bool,
) -> Option<(ipp::System, bool)> {
    let ranges: Vec<_> = domain.iter().map(|range| [range.lo(), range.hi()]).collect();
    let mut exact = Vec::new();
    for equation in equations.iter().take_while(|_| !interrupted()) {
        match equation.to_polynomial_until(domain.len(), &interrupted) {
            Ok(polynomial) => exact.push(polynomial),
            Err(PolynomialError::Inexact) => {
                let enclose = |equation: &Expr| {
                    equation.to_interval_polynomial_until(domain.len(), &interrupted).ok().filter(|_| !interrupted())
                };
                let enclosed: Vec<_> = equations.iter().map(enclose).collect::<Option<_>>()?;
                return Some((ipp::System::from_power(&dense(&enclosed)?, &ranges).ok()?, false));
            }
            Err(_) => return None,
        }
    }
    let exact = dense(&exact).filter(|all| all.len() == equations.len())?;
    Some((ipp::System::exact(&exact, &ranges).ok()?, true))
}

fn dense<T: Coefficient>(polynomials: &[Polynomial<T>]) -> Option<Vec<Power<T>>> {
    let size = |polynomial: &Polynomial<T>| {
        let mut degrees = polynomial.degrees().into_iter();
        degrees
            .try_fold(1, |size, degree| (degree <= MAX_DEGREE && size <= MAX_COEFFICIENTS).then(|| size * (degree + 1)))
    };
    if polynomials.iter().map(size).sum::<Option<usize>>()? > MAX_COEFFICIENTS {
        return None;
    }
    let convert = |polynomial: &Polynomial<T>| {
        let widen = |exponents: &[u32]| exponents.iter().map(|&exponent| exponent as usize).collect::<Vec<_>>();
        let terms = polynomial.terms().map(|(exponents, coefficient)| (widen(exponents), coefficient.clone()));
        Power::from_terms(polynomial.variable_count(), terms).ok()
    };
    polynomials.iter().map(convert).collect()
}

/// The options of [`solve`].
#[derive(Clone, Debug)]
pub struct Options {
    tolerance: f64,
    time_limit: Option<Duration>,
    cancellation: Option<Cancellation>,
}

impl Default for Options {
    fn default() -> Self {
        Self { tolerance: 1e-8, time_limit: None, cancellation: None }
    }
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The width to which boxes are narrowed, 1e-8 by default. Those of unique roots are usually far narrower.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The time after which the rest of the box is returned as unresolved.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// A switch that has the rest of the box returned as unresolved.
    #[must_use]
    pub fn cancellation(self, cancellation: Cancellation) -> Self {
        Self { cancellation: Some(cancellation), ..self }
    }
}

/// Every root in the box lies in one of [`roots`](Self::roots) or [`unresolved`](Self::unresolved).
#[derive(Clone, Debug, PartialEq)]
pub struct Solutions {
    method: Method,
    roots: Vec<Root>,
    unresolved: Vec<Unresolved>,
}

impl Solutions {
    /// The method that was picked.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The unique roots and the clusters, sorted by their boxes.
    pub fn roots(&self) -> &[Root] {
        &self.roots
    }

    /// Boxes around what was not isolated, such as a curve of roots.
    pub fn unresolved(&self) -> &[Unresolved] {
        &self.unresolved
    }

    /// Whether nothing is unresolved.
    pub fn is_complete(&self) -> bool {
        self.unresolved.is_empty()
    }
}

/// A box that holds exactly one simple root, or a cluster, which may hold any number.
#[derive(Clone, Debug, PartialEq)]
pub struct Root {
    bounds: Vec<Interval>,
    multiplicity: Option<usize>,
}

impl Root {
    /// The box. Around a root on the boundary it may reach a little outside the domain, and the root may lie there.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// Whether the box is proved to hold exactly one root, which is simple.
    pub fn is_unique(&self) -> bool {
        self.multiplicity == Some(1)
    }

    /// The multiplicity of the box's only root, if that is proved. It exceeds 1 only for polynomials in one variable
    /// with rational coefficients.
    pub fn multiplicity(&self) -> Option<usize> {
        self.multiplicity
    }
}

/// A box about whose roots nothing is proved.
#[derive(Clone, Debug, PartialEq)]
pub struct Unresolved {
    bounds: Vec<Interval>,
    reason: Reason,
}

impl Unresolved {
    /// The box.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// What stopped the search there.
    pub fn reason(&self) -> Reason {
        self.reason
    }
}

/// How a system was solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// By [`solver_ipp`](crate::solver_ipp).
    ProjectedPolyhedron,
    /// By [`solver_newton`](crate::solver_newton).
    BranchAndPrune,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ProjectedPolyhedron => "projected polyhedron",
            Self::BranchAndPrune => "branch and prune",
        })
    }
}

/// Why a system was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The tolerance is not positive.
    #[error("the tolerance must be positive, not {0}")]
    Tolerance(f64),
    /// The system is empty or too large, or does not suit the box.
    #[error(transparent)]
    System(#[from] newton::Error),
}
