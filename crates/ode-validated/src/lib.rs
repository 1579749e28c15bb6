//! Validated solutions of initial value problems.
//!
//! Given `y' = f(y)` and a box of initial values, an [`Integrator`] proves that every solution exists
//! and is unique, and encloses them all, at the end of each step and throughout it.
//!
//! ```
//! use certisect_expr::Expr;
//! use certisect_interval::Interval;
//! use certisect_ode_validated::{Crossing, Field, Integrator, Options};
//!
//! // A pendulum is released from about 1 radian. When does it first hang straight down?
//! let (angle, speed) = (Expr::variable(0), Expr::variable(1));
//! let field = Field::new(&[speed, -angle.sin()])?;
//! let initial = [Interval::around(1.0, 1e-9), Interval::ZERO];
//! let options = Options::new().stop_at(angle, Crossing::Falling);
//!
//! let mut integrator = Integrator::new(&field, &initial, [0.0, 10.0], &options)?;
//! for step in &mut integrator {
//!     let step = step?;
//!     assert!(step.enclosure()[1].mag() < 1.0, "it is never that fast");
//! }
//! let event = &integrator.events()[0];
//! assert!(event.is_proved() && event.time().contains(1.674_993_916) && event.time().width() < 1e-7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each step has the two phases of Nedialkov's method, as described in chapter 5 of Mukundan's thesis
//! on validated surface intersection (2005). Phase I finds a step size and a box that the solutions
//! cannot leave. Phase II moves the set of solutions by a Taylor series in mean-value form, corrected
//! if you wish by the Hermite–Obreschkoff formula ([`Method`]), in coordinates that turn with the set
//! ([`SetForm`]).
//!
//! # What to expect
//!
//! Enclosures are always true, but not always narrow. The set is kept as a linear image of a box, so a
//! wide set in a nonlinear field is overestimated, in the end without bound: split it. The methods are
//! explicit, so stiff problems take small steps. The field must be analytic along the solutions; at a
//! singularity or a blow-up the integration ends with a [`Failure`].

mod a_priori;
mod error;
mod event;
mod expansion;
mod field;
mod hermite;
mod integrator;
mod jet;
mod matrix;
mod options;
mod range;
mod set;
mod step;

pub use error::{Cause, Error, Failure};
pub use event::{Crossing, Event};
pub use field::Field;
pub use integrator::Integrator;
pub use options::{Method, Options, SetForm};
pub use step::Step;
