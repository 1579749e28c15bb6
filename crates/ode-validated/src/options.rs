//! Settings of an integration.

use certisect_expr::Expr;

use crate::field::check_variables;
use crate::{Crossing, Error, Field};

/// Operations times coefficients. Each takes about 100 bytes.
const MAX_SERIES_SIZE: usize = 1 << 21;

/// How the solutions are enclosed at the end of a step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The interval Taylor series in mean-value form.
    #[default]
    Taylor,
    /// The Taylor series as a predictor, and the Hermite–Obreschkoff formula as a corrector.
    ///
    /// At equal order its truncation error is far smaller: by a factor of 92378 at order 20. It pays
    /// when that error, not rounding, decides the width. The tolerance applies to the ends of steps;
    /// within a [`Step`](crate::Step), the remainder is that of the Taylor series.
    HermiteObreschkoff,
}

/// How the set of solutions is carried from step to step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetForm {
    /// A box. A rotating set is wrapped in a larger one at each step, and grows exponentially.
    Box,
    /// A box in orthogonal coordinates that follow its longest edge: Lohner's QR method.
    Qr,
    /// A linear image of the initial box, which is never wrapped, plus a QR box for the errors.
    #[default]
    Doubleton,
}

/// Settings of an integration. They affect its cost and the widths of its results, never their truth.
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) order: usize,
    pub(crate) absolute_tolerance: f64,
    pub(crate) relative_tolerance: f64,
    pub(crate) method: Method,
    pub(crate) set_form: SetForm,
    pub(crate) min_step: f64,
    pub(crate) max_step: f64,
    pub(crate) max_width: f64,
    pub(crate) max_steps: usize,
    pub(crate) events: Vec<(Expr, Crossing)>,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The defaults, which aim at the narrowest enclosures that `f64` allows.
    pub fn new() -> Self {
        Self {
            order: 20,
            absolute_tolerance: 1e-17,
            relative_tolerance: 1e-17,
            method: Method::default(),
            set_form: SetForm::default(),
            min_step: 0.0,
            max_step: f64::INFINITY,
            max_width: f64::INFINITY,
            max_steps: 1_000_000,
            events: Vec::new(),
        }
    }

    /// The power of the step size in the remainder, from 3 to 60. The default is 20.
    ///
    /// A step costs its square. The number of digits wanted is a good choice; for a field of
    /// hundreds of operations, whose steps are limited by overestimation, less is faster.
    #[must_use]
    pub fn order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// The truncation error that a step may add to a variable `y` is `absolute + relative * |y|`.
    /// Both default to 1e-17.
    ///
    /// More is allowed while it is negligible beside the width that the enclosure already has.
    #[must_use]
    pub fn tolerance(self, absolute: f64, relative: f64) -> Self {
        Self { absolute_tolerance: absolute, relative_tolerance: relative, ..self }
    }

    /// The method of phase II.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The form of the set of solutions.
    #[must_use]
    pub fn set_form(self, set_form: SetForm) -> Self {
        Self { set_form, ..self }
    }

    /// Fails rather than take a shorter step, except to land on the final time or an event.
    /// By default only the precision of the time limits it.
    #[must_use]
    pub fn min_step(self, min_step: f64) -> Self {
        Self { min_step, ..self }
    }

    /// The longest step.
    #[must_use]
    pub fn max_step(self, max_step: f64) -> Self {
        Self { max_step, ..self }
    }

    /// Shortens steps so that no side of [`Step::enclosure`](crate::Step::enclosure) is wider than this.
    /// The integration fails once the state alone fills seven eighths of it.
    #[must_use]
    pub fn max_width(self, max_width: f64) -> Self {
        Self { max_width, ..self }
    }

    /// Fails after this many steps. The default is a million.
    #[must_use]
    pub fn max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }

    /// Ends the integration where `condition`, an expression in the field's variables, crosses zero.
    /// Call it again to watch several; see [`Event`](crate::Event).
    #[must_use]
    pub fn stop_at(mut self, condition: Expr, crossing: Crossing) -> Self {
        self.events.push((condition, crossing));
        self
    }

    pub(crate) fn check(&self, field: &Field) -> Result<(), Error> {
        let (absolute, relative) = (self.absolute_tolerance, self.relative_tolerance);
        require((3..=60).contains(&self.order), "the order", "from 3 to 60")?;
        let size = field.tape.operation_count() * (self.order + 1);
        require(size <= MAX_SERIES_SIZE, "the order times the field's operations", "at most two million")?;
        require(absolute > 0.0, "the absolute tolerance", "positive")?;
        require(relative >= 0.0 && relative.is_finite(), "the relative tolerance", "finite and at least 0")?;
        require(self.max_step > 0.0, "the longest step", "positive")?;
        require((0.0..=self.max_step).contains(&self.min_step), "the shortest step", "from 0 to the longest")?;
        require(self.max_width > 0.0, "the greatest width", "positive")?;
        check_variables("event", self.events.iter().map(|(condition, _)| condition), field.variable_count())
    }
}

pub(crate) fn require(holds: bool, name: &'static str, requirement: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Setting { name, requirement }) }
}
