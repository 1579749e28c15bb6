//! The curves of n polynomial equations in n + 1 unknowns.

use certisect_bernstein::{Bernstein, Coefficient, Power};
use certisect_expr::Expr;
use certisect_geometry::Reason;
use certisect_interval::Interval;
use certisect_solver_newton as newton;
use certisect_ssi::bernstein_curves::{self, CurveSolver, MAX_UNKNOWNS};

use super::polynomials::{MAX_COEFFICIENTS, Polynomials};
use super::{Error, Method, Solutions, Unresolved};

pub(super) fn trace(
    equations: &[Expr],
    domain: &[Interval],
    tolerance: Option<f64>,
    interruption: &(impl Fn() -> Option<Reason> + Sync),
) -> Result<Solutions, Error> {
    if domain.len() != equations.len() + 1 || !(2..=MAX_UNKNOWNS).contains(&domain.len()) {
        return Err(bernstein_curves::Error::Size { equations: equations.len(), unknowns: domain.len() }.into());
    }
    if let Some(unknown) = domain.iter().position(|range| !range.is_finite()) {
        return Err(newton::Error::Range { unknown }.into());
    }
    let ranges: Vec<_> = domain.iter().map(|range| [range.lo(), range.hi()]).collect();
    let interrupted = || interruption().is_some();
    let solutions =
        |curves, unresolved| Solutions { method: Method::Subdivision, roots: Vec::new(), curves, unresolved };
    let converted: Result<Vec<Bernstein<Interval>>, _> = match Polynomials::new(equations, domain.len(), interrupted) {
        Some(Polynomials::Exact(all)) if fit_one_basis(&all) => {
            all.iter().map(|one| one.enclose_scaled(&ranges).map(|balls| balls.to_intervals())).collect()
        }
        Some(Polynomials::Enclosed(all)) if fit_one_basis(&all) => {
            let ends: Vec<_> = ranges.iter().map(|range| range.map(Interval::point)).collect();
            all.iter().map(|one| one.to_bernstein(&ends)).collect()
        }
        _ => {
            let reason = interruption().ok_or(Error::NotPolynomial)?;
            return Ok(solutions(Vec::new(), vec![Unresolved { bounds: domain.to_vec(), reason }]));
        }
    };
    let solver = tolerance.into_iter().fold(CurveSolver::new(), CurveSolver::tolerance);
    let found = solver.solve_until(&converted.map_err(bernstein_curves::Error::from)?, &ranges, interrupted)?;
    let unresolved = |left: &bernstein_curves::Unresolved| {
        let reason = interruption().filter(|_| left.reason() == Reason::Cancelled).unwrap_or(left.reason());
        Unresolved { bounds: left.bounds().to_vec(), reason }
    };
    Ok(solutions(found.curves().to_vec(), found.unresolved().iter().map(unresolved).collect()))
}

/// Whether the equations are still small once each has the highest degree of any in each unknown.
fn fit_one_basis<T: Coefficient>(equations: &[Power<T>]) -> bool {
    let length = |axis: usize| equations.iter().map(|equation| equation.degrees()[axis] + 1).max().unwrap_or(1);
    (0..=equations.len()).map(length).fold(equations.len(), usize::saturating_mul) <= MAX_COEFFICIENTS
}
