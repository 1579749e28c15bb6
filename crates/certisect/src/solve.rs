//! All the roots of a system of equations in a box.
//!
//! [`solve`] picks the method. Polynomials go to the interval projected polyhedron solver, after an exact change of
//! basis; anything else goes to interval Newton with branch and prune. With [`Options::curves`], n polynomials in n + 1
//! unknowns go to [`bernstein_curves`].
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

mod curves;
mod polynomials;

use std::fmt;
use std::time::{Duration, Instant};

use certisect_expr::Expr;
use certisect_geometry::{Cancellation, Reason};
use certisect_interval::Interval;
use certisect_solver_ipp as ipp;
use certisect_solver_newton as newton;
use certisect_ssi::bernstein_curves::{self, Curve};

use polynomials::{MAX_COEFFICIENTS, Polynomials};

const DEFAULT_TOLERANCE: f64 = 1e-8;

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
    let tolerance = options.tolerance.unwrap_or(DEFAULT_TOLERANCE);
    let solver = ipp::Solver::new().tolerance(tolerance).map_err(|_| Error::Tolerance(tolerance))?;
    if options.curves {
        return curves::trace(equations, domain, options.tolerance, &interruption);
    }
    let by_newton = || branch_and_prune(equations, domain, tolerance, &interruption);
    let Some((system, exact)) = polynomial_system(equations, domain, interrupted) else { return by_newton() };

    let found = solver.solve_until(&system, interrupted);
    // Expanding rounded constants can lose what the expressions as written still hold, most of all on a large box.
    let is_wide = |root: &ipp::Root| root.bounds().iter().any(|range| range.width() > tolerance);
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
        curves: Vec::new(),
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
        curves: Vec::new(),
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
    match Polynomials::new(equations, domain.len(), interrupted)? {
        Polynomials::Exact(all) => Some((ipp::System::exact(&all, &ranges).ok()?, true)),
        Polynomials::Enclosed(all) => Some((ipp::System::from_power(&all, &ranges).ok()?, false)),
    }
}

/// The options of [`solve`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    tolerance: Option<f64>,
    curves: bool,
    time_limit: Option<Duration>,
    cancellation: Option<Cancellation>,
}

impl Options {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// The width to which boxes are narrowed, 1e-8 by default. Those of unique roots are usually far narrower.
    ///
    /// For [curves](Self::curves) it is how far a polyline may stray, by default 1e-4 of the box's longest side.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Whether to trace the [curves](Solutions::curves) of n polynomial equations in n + 1 unknowns, which are
    /// otherwise covered by unresolved boxes. Any other system is then an error. Tracing runs in the current rayon pool.
    #[must_use]
    pub fn curves(self, curves: bool) -> Self {
        Self { curves, ..self }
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

/// Every root in the box lies in one of [`roots`](Self::roots) or [`unresolved`](Self::unresolved), or within the error
/// bound of one of the [`curves`](Self::curves) if those were asked for.
#[derive(Clone, Debug, PartialEq)]
pub struct Solutions {
    method: Method,
    roots: Vec<Root>,
    curves: Vec<Curve>,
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

    /// The proved arcs and loops. There are none without [`Options::curves`].
    pub fn curves(&self) -> &[Curve] {
        &self.curves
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
    /// By [`bernstein_curves`].
    Subdivision,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ProjectedPolyhedron => "projected polyhedron",
            Self::BranchAndPrune => "branch and prune",
            Self::Subdivision => "subdivision",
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
    /// Curves were asked for, but the system, the box or the tolerance does not suit that.
    #[error(transparent)]
    Curves(#[from] bernstein_curves::Error),
    /// Curves were asked for, but an equation is no polynomial in the unknowns, or they are too large.
    #[error("curves need polynomials in the unknowns, with at most {MAX_COEFFICIENTS} Bernstein coefficients in all")]
    NotPolynomial,
}
