//! Certified surface–surface intersection.
//!
//! [`intersect`] returns every component of the intersection of two lists of surfaces: proved arcs and loops within
//! the tolerance, contacts where the surfaces are tangent, overlaps, and boxes where it had to give up. An empty
//! result proves that the surfaces are disjoint. [`self_intersect`] does the same for one list against itself.
//! `docs/guarantees.md` in the repository says what each claim means, and `docs/proofs.md` why it holds.
//!
//! ```
//! use certisect_geometry::{Elementary, Frame, Guarantee, Options, Shape, Surface};
//!
//! let ball = Surface::from(Elementary::sphere(Frame::default(), 1.0)?);
//! let floor = Surface::from(Elementary::plane(Frame::new([0.0, 0.0, 0.6], [0.0, 0.0, 1.0])?));
//! let settings = Options::new().tolerance(1e-9).resolve(&[Shape::from(ball.clone())], &[Shape::from(floor.clone())])?;
//!
//! let result = certisect_ssi::intersect(&[ball], &[floor], &settings);
//! let [circle] = result.curves() else { panic!("one circle") };
//! assert!(circle.is_closed() && circle.guarantee() == Guarantee::Proved);
//! assert!((circle.length() - 0.8 * std::f64::consts::TAU).abs() < 1e-8);
//! # Ok::<(), certisect_geometry::Error>(())
//! ```
//!
//! [`bernstein_curves`] is the solver of Bartoň, Elber and Hanniel for any `n` polynomials in `n + 1` unknowns.
//! Surfaces go through it with [`Method::Subdivision`](certisect_geometry::Method::Subdivision). The default method keeps
//! the two apart, and so never builds a tensor in four variables.

pub mod bernstein_curves;
pub mod ode;

mod coincident;
mod elementary;
mod findings;
mod fit;
mod gap;
mod guess;
mod joints;
mod limits;
mod lists;
mod network;
mod overlaps;
mod pair;
mod prepared;
mod proof;
mod search;
mod steer;
mod trace;

#[doc(hidden)]
pub use elementary::{along_edge, name_forms};
#[doc(hidden)]
pub use guess::likeness::{likeness, seems_on};
pub use lists::{intersect, self_intersect};
#[doc(hidden)]
pub use lists::{intersect_plainly, intersect_prepared, join};
#[doc(hidden)]
pub use prepared::Prepared;
#[doc(hidden)]
pub use proof::quadric::distance_to_whole;
