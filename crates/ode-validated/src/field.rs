//! Right-hand sides.

use std::sync::Arc;

use certisect_expr::{Expr, Tape};

use crate::error::{Error, MAX_VARIABLES};

/// The compiled right-hand side of a system of differential equations. Clones share it.
///
/// Expression `i` is the derivative of variable `i`. The variables after the state are the
/// parameters, and then the time, if the field has those.
#[derive(Clone, Debug)]
pub struct Field {
    /// An autonomous system in all the variables: parameters have derivative 0, and time has 1.
    pub(crate) derivatives: Arc<[Expr]>,
    pub(crate) tape: Arc<Tape>,
    dimension: usize,
    parameter_count: usize,
}

impl Field {
    /// The field of `y' = f(y)`.
    ///
    /// # Errors
    ///
    /// If there is no equation or over 128 variables, or an expression has a variable beyond them.
    pub fn new(derivatives: &[Expr]) -> Result<Self, Error> {
        Self::build(derivatives, 0, false)
    }

    /// The field of `y' = f(y, p)`.
    ///
    /// The solutions' dependence on a parameter is tracked like that on an initial value. For a wide
    /// interval that is much tighter than [`Expr::enclosed`], which is cheaper for a narrow one.
    ///
    /// # Errors
    ///
    /// As [`Field::new`].
    pub fn with_parameters(derivatives: &[Expr], parameter_count: usize) -> Result<Self, Error> {
        Self::build(derivatives, parameter_count, false)
    }

    /// The field of `y' = f(y, p, t)`.
    ///
    /// # Errors
    ///
    /// As [`Field::new`].
    pub fn time_dependent(derivatives: &[Expr], parameter_count: usize) -> Result<Self, Error> {
        Self::build(derivatives, parameter_count, true)
    }

    /// The number of state variables.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of parameters.
    pub fn parameter_count(&self) -> usize {
        self.parameter_count
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.derivatives.len()
    }

    fn build(given: &[Expr], parameter_count: usize, has_time: bool) -> Result<Self, Error> {
        let count = parameter_count.saturating_add(given.len() + usize::from(has_time));
        if given.is_empty() || count > MAX_VARIABLES {
            return Err(Error::Size);
        }
        check_variables("equation", given, count)?;
        let mut derivatives = given.to_vec();
        derivatives.resize(given.len() + parameter_count, Expr::constant(0.0));
        derivatives.resize(count, Expr::constant(1.0));
        let tape = Arc::new(Tape::new(&derivatives));
        Ok(Self { derivatives: derivatives.into(), tape, dimension: given.len(), parameter_count })
    }
}

pub(crate) fn check_variables<'a>(
    place: &'static str,
    expressions: impl IntoIterator<Item = &'a Expr>,
    count: usize,
) -> Result<(), Error> {
    match expressions.into_iter().map(Expr::variable_count).enumerate().find(|&(_, used)| used > count) {
        Some((index, used)) => Err(Error::UnknownVariable { place, index, variable: used - 1 }),
        None => Ok(()),
    }
}
