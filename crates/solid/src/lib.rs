//! Solids: faces sewn into shells, with proved volumes, containment and clash checks.
//!
//! A [`Solid`] is the region that closed shells of faces bound. Faces from a file never meet exactly, so sewing proves
//! how wide the slits between them are, and every claim holds for every way of closing those. An [`Assembly`] is many
//! solids, whose instances share their faces.
//!
//! ```
//! use certisect_brep::Face;
//! use certisect_geometry::{Elementary, Frame, Options};
//! use certisect_solid::{Assembly, Location, Relation, Solid};
//!
//! let ball = Solid::new("ball", &[Face::new("skin", Elementary::sphere(Frame::default(), 1.0)?.into())])?;
//! assert!(ball.measures().volume().contains(4.0 * std::f64::consts::PI / 3.0));
//! assert_eq!(ball.locate([0.0, 0.6, 0.7], &Options::new())?, Location::Inside);
//!
//! let other = ball.moved(&Frame::new([2.0, 0.0, 0.0], [0.0, 0.0, 1.0])?)?;
//! let clashes = Assembly::from_iter([ball, other]).clash(0.0, &Options::new())?;
//! assert_eq!(clashes.findings()[0].relation(), Relation::Contact);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assembly;
mod clash;
mod cubic;
mod curves;
mod error;
mod guess;
mod instance;
mod mesh;
mod motion;
mod open;
mod part;
mod probe;
mod proof;
mod sew;
mod skeleton;
mod skin;
mod solid;
mod steer;
mod topology;

pub use assembly::Assembly;
pub use clash::{Clashes, Finding, Relation};
pub use curves::{Region, Section};
pub use error::{FreeEdge, SolidError};
pub use mesh::{Mesh, PlacedMesh};
pub use open::OpenShell;
pub use part::Measures;
pub use probe::{Cast, Hit, Location};
pub use solid::Solid;
pub use topology::{Edge, Shell, Vertex};

/// Faces with their edges, for the crate of Booleans.
#[doc(hidden)]
pub mod inner {
    pub use crate::cubic::jet;
    pub use crate::proof::allowance::{ROUNDING, magnitude, worst};
    pub use crate::proof::carrier::Carrier;
    pub use crate::proof::straight::INTERPOLATION;
    pub use crate::skeleton::{Border, Skeleton, Stretch, carrier, rims_of};
}
