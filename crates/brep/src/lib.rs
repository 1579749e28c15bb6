//! Certified intersection of trimmed faces and of models made of them.
//!
//! A [`Face`] is a surface and a region of its parameters. Unless two faces are proved apart, their surfaces are
//! intersected whole, with proofs; the curves are then cut to the regions and joined from face to face. The edges of a
//! CAD file never lie exactly on its surfaces, so where a curve ends is known only to within [`Face::edge_error`].
//!
//! ```
//! use certisect_brep::{Boundary, Face, Model, Outline};
//! use certisect_geometry::{Elementary, ElementaryKind, Frame, NurbsCurve, Options};
//!
//! let corners = vec![[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0], [0.0, 0.0, 0.0]];
//! let edges = NurbsCurve::new(1, vec![0.0, 0.0, 1.0, 2.0, 3.0, 3.0], corners, None)?;
//! let outline = Outline::new(1e-6).with_boundary(Boundary::in_space(vec![edges]));
//! let sheet = Elementary::new(ElementaryKind::Plane, Frame::default(), [[0.0, 1.0]; 2])?;
//! let model = Model::new(vec![Face::trimmed("triangle", sheet.into(), &outline)?]);
//!
//! let knife = Elementary::plane(Frame::new([1.0, 0.0, 0.0], [1.0, 0.0, 0.0])?);
//! let section = model.intersect_shapes(&[knife.into()], &Options::new())?;
//! for curve in section.curves() {
//!     assert!((curve.length() - 3.0).abs() < 1e-6);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod absorb;
mod body;
mod build;
mod chart;
mod clip;
mod edges;
mod face;
mod guess;
mod halving;

mod member;
mod model;
mod outline;
mod overlap;
mod pairs;
mod proof;
mod steer;
mod stitch;
mod stretch;
mod survey;

pub use body::Body;
pub use face::Face;
pub use model::Model;
pub use outline::{Boundary, FaceError, Outline, Sense};

/// The parameters and enclosures of a face, for the crates of solids and Booleans.
#[doc(hidden)]
pub mod inner {
    pub use crate::build::flat::{crosses_ray, follow};
    pub use crate::chart::{Chart, Pole};
    pub use crate::guess::{Simplex, area, interpolate};
    pub use crate::proof::patchwork::Affine;
    pub use crate::proof::view::{Cover, Link, Trimmed};
    pub use crate::stitch::{PairResult, Stitch};
    pub use certisect_ssi::likeness;
}
