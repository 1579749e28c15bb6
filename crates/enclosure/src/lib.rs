//! Surfaces enclosed over any box of their parameters: the layer between shapes and solvers.
//!
//! A [`Sheet`] is a continuous parametric surface as a grid of analytic [`Patch`]es. Over a box, also one that straddles
//! knot lines and seams, it gives a [`Cover`]: an affine map, and a remainder that can be bounded along any direction.
//! Along a curve it gives series. A [`Field`] does the same for an implicit surface. Every rounding error is bounded;
//! `docs/proofs/enclosure.md` in the repository has the arguments.
//!
//! ```
//! use certisect_enclosure::{Cover, Sheet, Welding};
//! use certisect_geometry::{Elementary, Frame};
//!
//! let ball = Elementary::sphere(Frame::default(), 1.0)?.into();
//! let sheet = &Sheet::of_surface(&ball, &Welding::new(1e-14)).expect("nothing stops it")[0];
//!
//! // Within 0.1 of latitude 0.5, and across the seam, the ball is above z = 0.38.
//! let mut cover = Cover::default();
//! assert!(sheet.cover(None, ([0.0, 0.5], [0.1, 0.1]), &mut cover));
//! assert!(cover.image().0.lo[2] > 0.38);
//! # Ok::<(), certisect_geometry::Error>(())
//! ```
#![expect(clippy::disallowed_methods, reason = "trusted core")]

mod axis;
mod build;
mod cones;
mod cover;
mod field;
mod formula;
mod local;
mod offset;
mod patch;
mod plane;
mod polynomial;
mod reach;
mod revolution;
mod seam;
mod sheet;
mod spline;
mod substitution;
#[cfg(test)]
mod tests;

pub use axis::Axis;
pub use cover::Cover;
pub use field::Field;
pub use local::{Spread, SurfaceJet};
pub use patch::Patch;
pub use reach::Track;
pub use seam::Welding;
pub use sheet::Sheet;
