//! Traces intersection curves with a validated ODE, as in Mukundan's thesis (2005).
//!
//! From a [`Start`], a [`Tracer`] follows one curve and returns a gap-free [`Chain`] of boxes that hold it, in both
//! parameter spaces and in model space. It stops at a singular point, and never strays onto another branch. The
//! surfaces may have interval control points; the chain then holds the curve of every surface that they allow.
//!
//! ```
//! use certisect_geometry::{Elementary, Frame, Options, Shape, Surface};
//! use certisect_ssi::ode::{Direction, IntervalSurface, Stop, Tracer};
//!
//! let pipe = Surface::from(Elementary::cylinder(Frame::default(), 1.0, [-2.0, 2.0])?);
//! let ball = Surface::from(Elementary::sphere(Frame::new([0.0, 1.0, 0.0], [0.0, 1.0, 0.0])?, 0.5)?);
//! let settings = Options::new().resolve(&[Shape::from(pipe.clone())], &[Shape::from(ball.clone())])?;
//! let found = certisect_ssi::intersect(&[pipe.clone()], &[ball.clone()], &settings);
//!
//! let tracer = Tracer::new(&IntervalSurface::new(&pipe)?, &IntervalSurface::new(&ball)?).tolerance(0.01);
//! let start = tracer.start_on(&found.curves()[0])?;
//! let chain = tracer.trace(&start, Direction::Forward)?;
//! assert!(start.is_certified() && chain.stop() == Stop::Closed);
//! assert!(chain.enclosures().iter().all(|enclosure| enclosure.width() <= 0.01));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The number of boxes grows like 1/tolerance. For splines within a small tolerance, intersect with
//! [`Method::Ode`](certisect_geometry::Method::Ode), which builds them from the polynomials of the same steps.
//! `docs/ode-tracing.md` in the repository describes both, and `docs/proofs/ode-tracing.md` has the proofs.
#![expect(clippy::disallowed_methods, reason = "trusted core")]

mod chain;
mod crossing;
mod equations;
mod error;
mod isolate;
mod line;
mod march;
mod spans;
mod start;
mod surface;
mod tracer;

use chain::Cell;
pub use chain::{Chain, Enclosure, Stop};
pub use error::Error;
pub(crate) use spans::traced;
pub use start::Start;
pub use surface::IntervalSurface;
pub use tracer::{Direction, Tracer};
