//! Systems of equations.

use std::sync::Arc;

use certisect_expr::{Expr, Tape};
use certisect_interval::Interval;

use crate::error::{Error, check_size};

/// Equations `f(x) = 0`, given by enclosures of `f` and its Jacobian.
///
/// Every proof in this crate rests on these enclosures being true. The methods take `&mut self` so
/// that they can keep scratch space. A Jacobian is stored by rows, one for each equation.
///
/// ```
/// use certisect_interval::Interval;
/// use certisect_solver_newton::{Prover, System};
///
/// struct Dottie;
/// impl System for Dottie {
///     fn unknowns(&self) -> usize {
///         1
///     }
///     fn enclose(&mut self, x: &[Interval], values: &mut [Interval]) {
///         values[0] = x[0].cos() - x[0];
///     }
///     fn enclose_jacobian(&mut self, x: &[Interval], jacobian: &mut [Interval]) -> bool {
///         jacobian[0] = -x[0].sin() - 1.0;
///         true
///     }
/// }
/// let proof = Prover::new().certify(&mut Dottie, &[0.739]).unwrap();
/// assert!(proof.enclosure()[0].width() < 1e-14);
/// ```
pub trait System {
    /// The number of unknowns.
    fn unknowns(&self) -> usize;

    /// The number of equations; by default, as many as there are unknowns.
    fn equations(&self) -> usize {
        self.unknowns()
    }

    /// Encloses the values at every point of the box at which `f` is defined.
    fn enclose(&mut self, region: &[Interval], values: &mut [Interval]);

    /// Encloses the Jacobian at every point of the box.
    ///
    /// Must return false unless `f` is defined and continuously differentiable on the whole box. A
    /// continuous `f` made of such pieces will do, if the enclosure covers all the pieces.
    fn enclose_jacobian(&mut self, region: &[Interval], jacobian: &mut [Interval]) -> bool;

    /// Encloses the values at `centre`, a point of the box, and slopes: for each `x` in the box,
    /// `f(x) − f(centre) = S (x − centre)` with some `S` in `slopes`. Returns false if it cannot.
    ///
    /// The default uses the Jacobian. Narrower slopes make a [`Search`](crate::Search) much faster.
    fn enclose_slopes(
        &mut self,
        region: &[Interval],
        centre: &[Interval],
        values: &mut [Interval],
        slopes: &mut [Interval],
    ) -> bool {
        self.enclose(centre, values);
        self.enclose_jacobian(region, slopes)
    }

    /// Approximates the values and the Jacobian at a point, with NaN where there are none. No proof
    /// depends on it. The default goes through the enclosures, and allocates.
    fn linearize(&mut self, point: &[f64], values: &mut [f64], jacobian: &mut [f64]) {
        let region: Vec<_> = point.iter().map(|&x| Interval::point(x)).collect();
        let mut enclosures = vec![Interval::ENTIRE; values.len() + jacobian.len()];
        let (of_values, of_jacobian) = enclosures.split_at_mut(values.len());
        self.enclose(&region, of_values);
        if !self.enclose_jacobian(&region, of_jacobian) {
            of_jacobian.fill(Interval::EMPTY);
        }
        for (entry, enclosure) in values.iter_mut().chain(jacobian).zip(enclosures) {
            *entry = if enclosure.is_finite() { enclosure.mid() } else { f64::NAN };
        }
    }

    /// Shrinks the box without losing a root, or returns false if it is proved to hold none.
    ///
    /// `values` is scratch space with one entry for each equation. The default only tests the range
    /// of `f`. Override it to use the system's structure. It may also discard roots that you do not
    /// want, although a [`Search`](crate::Search) can still report those.
    fn contract(&mut self, region: &mut [Interval], values: &mut [Interval]) -> bool {
        self.enclose(region, values);
        values.iter().all(|value| value.contains(0.0))
    }
}

/// A [`System`] whose equations are expressions. Clones share the compiled code.
#[derive(Clone, Debug)]
pub struct ExprSystem {
    tape: Arc<Tape>,
    unknowns: usize,
    values: Vec<Interval>,
    interval_scratch: Vec<Interval>,
    float_scratch: Vec<f64>,
}

impl ExprSystem {
    /// The system in which each expression is zero, for variables `0..unknowns`.
    ///
    /// # Errors
    ///
    /// If an expression has another variable, or there are not 1 to 256 equations and unknowns.
    pub fn new(equations: &[Expr], unknowns: usize) -> Result<Self, Error> {
        check_size(equations.len(), unknowns)?;
        if let Some(equation) = equations.iter().position(|equation| equation.variable_count() > unknowns) {
            return Err(Error::UnknownVariable { equation, variable: equations[equation].variable_count() - 1 });
        }
        Ok(Self {
            tape: Arc::new(Tape::new(equations)),
            unknowns,
            values: vec![Interval::ZERO; equations.len()],
            interval_scratch: Vec::new(),
            float_scratch: Vec::new(),
        })
    }
}

impl System for ExprSystem {
    fn unknowns(&self) -> usize {
        self.unknowns
    }

    fn equations(&self) -> usize {
        self.tape.output_count()
    }

    fn enclose(&mut self, region: &[Interval], values: &mut [Interval]) {
        self.tape.evaluate(region, &mut self.interval_scratch, values);
    }

    fn enclose_jacobian(&mut self, region: &[Interval], jacobian: &mut [Interval]) -> bool {
        self.tape.enclose_jacobian(region, &mut self.interval_scratch, &mut self.values, jacobian)
    }

    fn enclose_slopes(
        &mut self,
        region: &[Interval],
        centre: &[Interval],
        values: &mut [Interval],
        slopes: &mut [Interval],
    ) -> bool {
        self.tape.enclose_slopes(region, centre, &mut self.interval_scratch, values, slopes)
    }

    fn linearize(&mut self, point: &[f64], values: &mut [f64], jacobian: &mut [f64]) {
        self.tape.jacobian(point, &mut self.float_scratch, values, jacobian);
    }

    fn contract(&mut self, region: &mut [Interval], _values: &mut [Interval]) -> bool {
        self.tape.contract_to_zeros(region, &mut self.interval_scratch)
    }
}

pub(crate) fn check_problem(system: &(impl crate::System + ?Sized), found: usize, tolerance: f64) -> Result<(), Error> {
    let expected = system.unknowns();
    check_size(system.equations(), expected)?;
    if found != expected {
        return Err(Error::Dimension { expected, found });
    }
    if tolerance >= 0.0 { Ok(()) } else { Err(Error::Tolerance(tolerance)) }
}
